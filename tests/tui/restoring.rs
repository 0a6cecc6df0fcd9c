//! However unplot leaves, the shell gets its terminal back.

use rustix::process::Signal;

use crate::pty::{Terminal, sample};

#[test]
fn after_a_signal() {
    for signal in [Signal::TERM, Signal::INT, Signal::HUP] {
        let mut terminal = Terminal::start(&[&sample("example.png")]);
        assert!(terminal.sees("Next:").signal(signal).is_restored().exit().signal().is_some());
    }
}

#[test]
fn around_ctrl_z() {
    let mut terminal = Terminal::start(&[&sample("example.png")]);
    terminal.sees("Next:").send("\x1a").is_restored();
    // Again and again, since a signal that comes before the process has stopped does nothing.
    terminal.until("the screen", |terminal| terminal.signal(Signal::CONT).emulator.screen().alternate_screen());
    assert!(terminal.sees("Next:").send("q").is_restored().exit().success());
}
