//! The real binary on a pseudo-terminal.
#![cfg(unix)]

mod escapes;
mod job;
mod profiles;
mod pty;
mod recovering;
mod restoring;
mod seeing;
mod showing;
mod tmux;
