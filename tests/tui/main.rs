//! The real binary on a pseudo-terminal.

mod job;
mod pty;
mod restoring;
mod seeing;
