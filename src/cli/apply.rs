//! `unplot apply`.

use super::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<(), Failure> {
    Err(Failure::failed("this subcommand is not built yet"))
}
