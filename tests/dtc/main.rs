//! DTC and all that it drives, through the real program.

#[path = "../cli/desk.rs"]
mod desk;
mod language;
mod prompt;
mod samples;

use desk::{Desk, in_repository};
