//! Finding files: completion of paths, and the file picker.

use std::path::{Path, PathBuf};

use super::{Chooser, Item};
use crate::settings::recent;
use crate::tui::app::{App, Outcome};

/// These are listed first. Any other file can be opened too, since it is told by its content.
const USUAL_EXTENSIONS: [&str; 16] = [
    "png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "pdf", "svg", "svgz", "ron", "dtf", "dig", "tar", "json",
];

const RECENT_IN_PICKER: usize = 4;

/// The folder of a typed path, with its last slash, and the rest.
fn split(typed: &str) -> (&str, &str) {
    typed.split_at(typed.rfind('/').map_or(0, |slash| slash + 1))
}

/// The names in a folder, sorted, with a slash after those of folders. Hidden ones only if `start` asks for them.
fn names(app: &App, folder: &str, start: &str) -> Vec<String> {
    let entries = app.folders.resolve(folder).join(".").read_dir().into_iter().flatten().flatten();
    let name = |entry: std::fs::DirEntry| {
        Some(entry.file_name().into_string().ok()? + if entry.path().is_dir() { "/" } else { "" })
    };
    let mut names: Vec<_> =
        entries.filter_map(name).filter(|name| !name.starts_with('.') || start.starts_with('.')).collect();
    names.sort();
    names
}

pub fn complete_path(app: &App, typed: &str) -> Vec<String> {
    let (folder, start) = split(typed);
    names(app, folder, start)
        .iter()
        .filter(|name| name.starts_with(start))
        .map(|name| format!("{folder}{name}"))
        .collect()
}

/// The latest first, each by the shortest path that can be typed for it.
pub fn recent_files(app: &App) -> Vec<Item> {
    let bases = [(app.folders.working.join(".").canonicalize().ok(), ""), (std::env::home_dir(), "~/")];
    let item = |path: PathBuf| {
        let shortened = |(base, lead): &(Option<PathBuf>, &str)| {
            Some(format!("{lead}{}", path.strip_prefix(base.as_ref()?).ok()?.display()))
        };
        Item::new(bases.iter().find_map(shortened).unwrap_or_else(|| path.display().to_string()), "recent")
    };
    app.folders.state.iter().flat_map(|folder| recent::list(folder)).map(item).collect()
}

pub fn file_picker(open: fn(&mut App, &str) -> Outcome) -> Chooser {
    let source = |app: &App, typed: &str| {
        let (folder, part) = split(typed);
        let mut names = names(app, folder, part);
        names.push("../".into());
        names.retain(|name| name.to_lowercase().contains(&part.to_lowercase()));
        names.sort_by_key(|name| {
            let extension = Path::new(name).extension().unwrap_or_default();
            let is_usual = USUAL_EXTENSIONS.iter().any(|usual| extension.eq_ignore_ascii_case(usual));
            (name.trim_end_matches('/') != part, !is_usual, !name.ends_with('/'))
        });
        let here =
            names.iter().map(|name| Item { leads_on: name.ends_with('/'), ..Item::new(format!("{folder}{name}"), "") });
        let recent = if typed.is_empty() { recent_files(app) } else { Vec::new() };
        recent.into_iter().take(RECENT_IN_PICKER).chain(here).collect()
    };
    Chooser::new("Open a picture or a project", source, open)
}
