//! Finding files: completion of paths, and the file picker.

use std::path::Path;

use super::{Chooser, Item};
use crate::tui::app::{App, Outcome};

/// These are listed first. Any other file can be opened too, since it is told by its content.
const USUAL_EXTENSIONS: [&str; 9] = ["png", "jpg", "jpeg", "gif", "bmp", "tif", "tiff", "webp", "ron"];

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
        names
            .iter()
            .map(|name| Item { leads_on: name.ends_with('/'), ..Item::new(format!("{folder}{name}"), "") })
            .collect()
    };
    Chooser::new("Open a picture or a project", source, open)
}
