//! Working the numbers: columns, fits, spectra and measures.

pub mod columns;
mod curve;
pub mod fit;
pub mod functions;
pub mod measure;
mod peaks;
mod spectrum;
pub mod statistics;

pub use functions::FUNCTIONS;
