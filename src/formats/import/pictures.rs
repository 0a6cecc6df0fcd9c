//! Finding the picture of a project that does not hold it.

use std::path::{Path, PathBuf};

use crate::files::folder_of;
use crate::project::relink::is_named_as_picture;

/// The path is that of the author's machine, so the same name beside the project comes first.
pub fn named(named: &str, project: &Path) -> PathBuf {
    let named = named.replace('\\', "/");
    let name = named.rsplit('/').next().unwrap_or_default();
    let beside = folder_of(project).join(name);
    // A network path would make Windows connect to whichever host the file names.
    let is_local = !named.starts_with("//") && !named.starts_with("/??");
    let original = is_local.then(|| folder_of(project).join(&named));
    // Windows and macOS do not mind the case of letters.
    let is_alike = |path: &PathBuf| path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name));
    let alike = std::iter::once_with(|| pictures_beside(project).into_iter().find(is_alike)).flatten();
    std::iter::once(beside.clone()).chain(original).chain(alike).find(|path| has_content(path)).unwrap_or(beside)
}

/// The picture with the project's name, or else, with a warning, the only one in its folder.
pub fn beside(project: &Path) -> (PathBuf, Option<String>) {
    let pictures = pictures_beside(project);
    let stem = project.file_stem().unwrap_or_default().to_string_lossy();
    let stem = stem.strip_suffix(".wpd").unwrap_or(&stem);
    match (pictures.iter().find(|picture| picture.file_stem().is_some_and(|own| own == stem)), &pictures[..]) {
        (Some(namesake), _) => (namesake.clone(), None),
        (None, [only]) => {
            let name = only.file_name().unwrap_or_default().display();
            (only.clone(), Some(format!("the project names no picture, so {name} is taken, the only one beside it")))
        }
        _ => (project.with_file_name(format!("{stem}.png")), None),
    }
}

/// Not so a device, a pipe, or one of the kernel's files, which have no size and may never end.
fn has_content(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.len() > 0)
}

fn pictures_beside(project: &Path) -> Vec<PathBuf> {
    let entries = folder_of(project).read_dir().into_iter().flatten().flatten().map(|entry| entry.path());

    let mut pictures: Vec<_> = entries.filter(|path| is_named_as_picture(path)).collect();
    pictures.sort();
    pictures
}
