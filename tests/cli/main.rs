//! The subcommands, through the real program.

mod auto;
mod charts;
mod choice;
mod desk;
mod shapes;
mod trace;
