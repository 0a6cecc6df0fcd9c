//! The real binary on a pseudo-terminal.

mod job;
mod profiles;
mod pty;
mod recovering;
mod restoring;
mod seeing;
