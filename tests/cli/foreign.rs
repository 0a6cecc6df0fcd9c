//! Other digitizers' projects.
