//! The subcommands, through the real program.

mod audit;
mod auto;
mod batches;
mod cases;
mod charts;
mod checks;
mod choice;
mod columns;
mod desk;
mod docs;
mod exports;
mod fitting;
mod foreign;
mod forms;
mod installed;
mod misses;
mod papers;
mod pieces;
mod preparing;
mod refusals;
mod released;
mod shapes;
mod steadiness;
mod survival;
mod trace;
mod vector;
