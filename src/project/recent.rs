//! The files that were opened or saved lately.

use std::path::{Path, PathBuf};

use super::config::{ConfigError, read_config, write_config};

const FILE_NAME: &str = "recent.ron";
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
