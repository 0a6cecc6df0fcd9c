//! Working the numbers: columns, fits, spectra and measures.

pub mod columns;
mod curve;
pub mod fit;
pub mod functions;
pub mod headings;
pub mod measure;
mod peaks;
mod spectrum;
pub mod statistics;
pub mod thousands;

pub use functions::FUNCTIONS;
