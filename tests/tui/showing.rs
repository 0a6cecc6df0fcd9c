//! `unplot show` and the progress bar, on terminals that answer and on ones that do not.

use crate::pty::{Terminal, sample};

const STATUS_REQUEST: &str = "\x1b[5n";
const ATTRIBUTES_REQUEST: &str = "\x1b[c";

fn count(terminal: &Terminal, text: &str) -> usize {
    String::from_utf8_lossy(&terminal.bytes).matches(text).count()
}

/// Once it has been asked.
fn show() -> Terminal {
    let mut terminal = Terminal::start(&["show", &sample("example.ron")]);
    terminal.until("the questions", |terminal| count(terminal, STATUS_REQUEST) == 1);
    terminal
}

#[track_caller]
fn ends_with(terminal: &mut Terminal, sign: &str) {
    assert!(terminal.sees("series 1: ").exit().success());
    assert!(count(terminal.is_restored(), sign) > 0 && count(terminal, "\x1b[?1049h") == 0);
}

#[test]
fn a_terminal_that_never_answers_gets_blocks() {
    ends_with(&mut show(), "▄");
    ends_with(&mut Terminal::start(&["show", &sample("example.ron"), "--display", "kitty"]), "▄");
}

#[test]
fn a_terminal_that_has_sixels_gets_them() {
    let mut terminal = show();
    terminal.send("\x1b[6;16;8t\x1b[?62;4c\x1b[0n");
    terminal.until("viuer's question", |terminal| count(terminal, ATTRIBUTES_REQUEST) == 2).send("\x1b[?62;4c");
    ends_with(&mut terminal, "q\"1;1;");
}

#[test]
fn a_terminal_that_stops_answering_gets_blocks() {
    ends_with(show().send("\x1b_Gi=31;OK\x1b\\\x1b[?62c\x1b[0n"), "▄");
}

#[test]
fn a_batch_shows_a_bar_and_then_its_summary() {
    let mut terminal = Terminal::start(&["auto", "a.png", "b.png"]);
    assert!(!terminal.sees("2 pictures: 0 read, 2 failed").exit().success());
    assert!(count(&terminal, "0/2 pictures") > 0 && !terminal.emulator.screen().contents().contains("/2 pictures"));
}
