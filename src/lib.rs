//! unplot turns the picture of a graph back into numbers.

mod analysis;
mod axes;
mod cli;
mod detect;
mod doubt;
mod dtc;
mod extent;
mod fault;
mod files;
mod formats;
#[cfg(any(test, fuzzing))]
pub mod fuzzing;
mod geometry;
mod number;
mod picture;
mod progress;
mod project;
mod raster;
mod sequence;
mod settings;
mod text;
mod trace;
mod tui;

pub use cli::run;
