//! Which part of a file is the picture.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Selection {}

impl super::PictureFile {
    /// The picture that was asked for, with the selection that finds the very same pixels again, and any doubt.
    pub fn select(&self, wish: Selection) -> Result<(super::Picture, Selection, Option<String>), super::PictureError> {
        Ok((self.decode(&wish)?, wish, None))
    }
}
