//! unplot turns the picture of a graph back into numbers.

mod cli;
mod dtc;
mod files;
mod text;

pub use cli::run;
