//! The formats of export.
