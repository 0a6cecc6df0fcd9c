//! The figure with the result drawn over it, as a PNG.

use std::io::Cursor;

use image::{ImageFormat, RgbImage};

use super::{ExportError, overlay};
use crate::project::Project;

pub fn render(project: &Project) -> Result<Vec<u8>, ExportError> {
    encoded(&overlay::draw(&project.load_picture().map_err(ExportError::of)?, project))
}

pub fn encoded(image: &RgbImage) -> Result<Vec<u8>, ExportError> {
    let mut bytes = Cursor::new(Vec::new());
    image.write_to(&mut bytes, ImageFormat::Png).map_err(ExportError::of)?;
    Ok(bytes.into_inner())
}
