//! The flags that prepare a picture.

use super::failure::Failure;
use crate::picture::Picture;
use crate::project::Document;

#[derive(clap::Args, Clone, Default)]
pub struct PrepareFlags {}

impl PrepareFlags {
    /// Puts the steps in the document, and gives the prepared picture.
    pub fn apply(&self, _document: &mut Document, original: Picture) -> Result<Picture, Failure> {
        Ok(original)
    }
}
