//! `--prepare`.
