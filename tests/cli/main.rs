//! The subcommands, through the real program.

mod charts;
mod choice;
mod desk;
mod shapes;
mod trace;
