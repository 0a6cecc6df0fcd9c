//! What unplot asks a terminal, and what it sends to each kind.

use crate::pty::{Terminal, sample};

const KITTY: &str = "\x1b_Gi=31;OK\x1b\\\x1b_Gi=32;OK\x1b\\\x1bP>|kitty(0.35.2)\x1b\\\x1b[6;20;10t\x1b[?62;c\x1b[0n";
const SIXEL: &str = "\x1bP>|XTerm(379)\x1b\\\x1b[6;17;8t\x1b[?63;1;4c\x1b[0n";
const ITERM2: &str = "\x1bP>|iTerm2 3.5\x1b\\\x1b[6;17;8t\x1b[?62;4c\x1b[0n";
const FRAME_END: &[u8] = b"\x1b[?2026l";

fn start(flags: &[&str], environment: &[(&str, &str)]) -> Terminal {
    let picture = sample("example.png");
    let mut terminal =
        Terminal::start_in(tempfile::tempdir().unwrap(), &[&[picture.as_str()], flags].concat(), environment);
    // The offer of what was read is the last frame that comes unasked.
    terminal.sees("Next:").sees("Read X");
    terminal
}

fn has(terminal: &Terminal, text: &str) -> bool {
    terminal.bytes.windows(text.len()).any(|window| window == text.as_bytes())
}

/// Types keys, and leaves in `bytes` all that they cost until this text shows.
fn step(terminal: &mut Terminal, keys: &str, text: &str) {
    terminal.until("a whole frame", |terminal| terminal.bytes.ends_with(FRAME_END)).bytes.clear();
    terminal.send(keys).sees(text).until("a whole frame", |terminal| terminal.bytes.ends_with(FRAME_END));
}

#[test]
fn a_late_answer_brings_real_pixels_and_a_step_does_not_send_them_again() {
    for (answer, image) in [(KITTY, "a=t,"), (SIXEL, "\x1bP9;"), (ITERM2, "1337;File")] {
        let mut terminal = start(&[], &[]);
        terminal.sees("▄").send(answer).sees("600%").until("an image", |terminal| has(terminal, image));
        let screen = terminal.emulator.screen().contents();
        assert!(screen.contains("px 400.0,280.0") && screen.contains("Next:"), "the answer acted as keys:\n{screen}");
        step(&mut terminal, "\x1b[1;5C", "px 401.0,280.0");
        assert!(has(&terminal, image) && terminal.bytes.len() < 20_000, "{} bytes", terminal.bytes.len());
    }
}

#[test]
fn a_popup_over_real_pixels_leaves_no_text_and_kitty_is_left_no_images() {
    let mut terminal = start(&[], &[]);
    terminal.send(KITTY).sees("600%");
    step(&mut terminal, "?", "Ctrl-s");
    step(&mut terminal, "\x1b", "Next:");
    assert!(
        has(&terminal, "a=p,") && !has(&terminal, "a=t,") && !terminal.emulator.screen().contents().contains("Ctrl-s")
    );
    assert!(has(terminal.send(":quit!\r").is_restored(), "d=I"));
}

#[test]
fn a_flag_overrides_the_answer() {
    let mut terminal = start(&["--display", "ascii", "--colors", "16"], &[]);
    terminal.send(KITTY).send("G5,5\r").sees("px 5.0,5.0");
    assert!(terminal.bytes.is_ascii() && !has(&terminal, "38;") && !has(&terminal, "a=t,"));
}

#[test]
fn colours_follow_the_environment() {
    assert!(has(&start(&[], &[]), "38;2;"));
    let terminal = start(&[], &[("COLORTERM", "")]);
    assert!(has(&terminal, "38;5;") && !has(&terminal, "38;2;"));
    let mut terminal = start(&[], &[("NO_COLOR", "1")]);
    let screen = terminal.sees("⠉").emulator.screen();
    let mut cells = (0..24).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)));
    assert!(cells.all(|cell| cell.fgcolor() == vt100::Color::Default && cell.bgcolor() == vt100::Color::Default));
}

#[test]
fn images_pass_through_tmux() {
    let mut terminal = start(&[], &[("TERM", "tmux-256color")]);
    assert!(has(&terminal, "\x1bPtmux;\x1b\x1b_Gi=31"));
    terminal.send(SIXEL).until("a wrapped image", |terminal| has(terminal, "\x1b[X\x1bPtmux;\x1b\x1b7"));
}
