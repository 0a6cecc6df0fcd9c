//! A project's steps of preparation, applied to its picture.

use super::Project;
use crate::picture::Picture;
use crate::progress::Progress;

impl Project {
    /// The picture that the marks refer to.
    pub fn prepared(&self, original: Picture, _progress: &Progress) -> Result<Picture, String> {
        Ok(original)
    }
}
