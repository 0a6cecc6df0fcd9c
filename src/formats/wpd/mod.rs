//! WebPlotDigitizer's projects: JSON of versions 3 and 4, alone or in a tar archive with the picture.

mod archive;
mod axes;
mod read;
mod recorder;
mod schema;
mod write;

pub use archive::parse as parse_archive;
pub use read::parse as parse_json;
pub use write::{doubts, render_archive, render_json};
