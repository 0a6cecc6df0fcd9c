//! Working the numbers: columns, fits, spectra, measures and survival.

pub mod columns;
mod curve;
pub mod fit;
pub mod functions;
pub mod headings;
pub mod measure;
mod peaks;
mod spectrum;
pub mod statistics;
pub mod survival;
pub mod thousands;

pub use functions::FUNCTIONS;
