//! The subcommands, through the real program.

mod auto;
mod batches;
mod charts;
mod checks;
mod choice;
mod columns;
mod desk;
mod exports;
mod fitting;
mod foreign;
mod preparing;
mod shapes;
mod trace;
mod vector;
