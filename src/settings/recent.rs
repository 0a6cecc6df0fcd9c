//! The files that were opened or saved lately, and where each project was last exported to.

use std::path::{Path, PathBuf};

use super::config::{ConfigError, read_config, write_config};

const FILE_NAME: &str = "recent.ron";
const EXPORTS_FILE: &str = "exports.ron";
const MOST_EXPORTS: usize = 500;
const MOST_FILES: usize = 20;

/// Those that are still there, the latest first.
pub fn list(state_folder: &Path) -> Vec<PathBuf> {
    let paths: Vec<PathBuf> = read_config(&state_folder.join(FILE_NAME)).ok().flatten().unwrap_or_default();
    paths.into_iter().filter(|path| path.is_file()).collect()
}

pub fn note(state_folder: &Path, file: &Path) -> Result<(), ConfigError> {
    let Ok(file) = file.canonicalize() else { return Ok(()) };
    let earlier = list(state_folder).into_iter().filter(|path| *path != file);
    let paths: Vec<_> = [file.clone()].into_iter().chain(earlier).take(MOST_FILES).collect();
    write_config(&state_folder.join(FILE_NAME), &paths)
}

/// Projects with their exports, the latest first.
fn exports(state_folder: &Path) -> Vec<(PathBuf, PathBuf)> {
    read_config(&state_folder.join(EXPORTS_FILE)).ok().flatten().unwrap_or_default()
}

pub fn export_of(state_folder: &Path, project: &Path) -> Option<PathBuf> {
    let project = project.canonicalize().ok()?;
    let (_, export) = exports(state_folder).into_iter().find(|(own, _)| *own == project)?;
    export.parent()?.is_dir().then_some(export)
}

pub fn note_export(state_folder: &Path, project: &Path, export: &Path) -> Result<(), ConfigError> {
    let (Ok(project), Ok(export)) = (project.canonicalize(), export.canonicalize()) else { return Ok(()) };
    let earlier = exports(state_folder).into_iter().filter(|(own, _)| *own != project);
    let all: Vec<_> = [(project.clone(), export)].into_iter().chain(earlier).take(MOST_EXPORTS).collect();
    write_config(&state_folder.join(EXPORTS_FILE), &all)
}
