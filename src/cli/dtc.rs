//! `unplot dtc`.

use super::failure::Failure;

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<(), Failure> {
    Err(Failure::Usage("nothing to run".into()))
}
