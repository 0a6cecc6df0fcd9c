//! Working the numbers: columns, fits, spectra and measures.

pub mod columns;
