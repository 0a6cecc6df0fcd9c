//! Finding a picture that has moved.

use std::path::{Path, PathBuf};

use super::PictureLink;

/// Where the picture is now, if it is not where the link says. `folder` holds the project.
pub fn find_moved(_link: &PictureLink, _folder: &Path) -> Option<PathBuf> {
    None
}
