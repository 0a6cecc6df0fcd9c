//! Asking the terminal what it can show, outside the interface.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use image::RgbImage;
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;

use super::abilities::Abilities;
use super::device::HEARS_REPLIES;
use super::host::System;
use super::input::{Event, Parser, Reply};
use super::link::STATUS_REQUEST;
use super::tty::{Signal, Tty};
use crate::picture::Color;
use crate::settings::preferences::{ColorDepth, DisplayMode, Preferences};
use crate::tui::view::Shapes;

/// All that a silent terminal costs.
const PATIENCE: Duration = Duration::from_millis(600);
const USUAL_COLUMNS: u16 = 80;

/// Standard output, as a place for a picture.
pub struct Screen {
    /// Neither this nor `colors` is `Auto`.
    pub display: DisplayMode,
    pub colors: ColorDepth,
    /// In pixels.
    pub cell: (u16, u16),
    pub columns: u16,
    /// `None` for a pipe or a file.
    pub rows: Option<u16>,
    /// Whether the terminal has replied, and so may be asked more.
    pub answers: bool,
}

impl Screen {
    /// What is given holds anywhere. The preferences hold only for a terminal.
    pub fn probe(display: Option<DisplayMode>, colors: Option<ColorDepth>, preferences: &Preferences) -> Self {
        let mut abilities = Abilities::of_environment(&System);
        let is_terminal = io::stdout().is_terminal();
        let (mut area, mut answers) = (None, false);
        if let Some(Ok(mut tty)) = is_terminal.then(Tty::open) {
            let (size, cell) = tty.size();
            (area, abilities.measured_cell) = (Some(size), cell);
            answers = may_ask(&abilities) && ask(&mut tty, &mut abilities).unwrap_or(false);
            tty.leave();
            while let Some(signal) = tty.device.take_signal() {
                if let Signal::End(number) = signal {
                    let _ = signal_hook::low_level::emulate_default_handler(number);
                }
            }
            tty.device.release_signals();
        }
        let colors = match colors.or(is_terminal.then_some(preferences.colors)) {
            Some(ColorDepth::Auto) | None if is_terminal || display == Some(DisplayMode::HalfBlocks) => {
                abilities.colors()
            }
            Some(ColorDepth::Auto) | None => ColorDepth::None,
            Some(colors) => colors,
        };
        let display = match display.or(is_terminal.then_some(preferences.display)) {
            Some(DisplayMode::Auto) | None if colors == ColorDepth::None => {
                if abilities.modes(colors)[0] == DisplayMode::Braille {
                    DisplayMode::Braille
                } else {
                    DisplayMode::Ascii
                }
            }
            Some(DisplayMode::Auto) | None => abilities.modes(colors)[0],
            Some(display) => display,
        };
        let (columns, rows) = (area.map_or(USUAL_COLUMNS, |area| area.width), area.map(|area| area.height));
        Self { display, colors, cell: abilities.cell_size(), columns, rows, answers }
    }
}

/// Tmux would not keep real pixels in its scrollback, so there is nothing to learn in it.
fn may_ask(abilities: &Abilities) -> bool {
    HEARS_REPLIES && !abilities.in_tmux && !abilities.questions().is_empty() && is_free_to_read()
}

/// A job in the background is stopped when it reads. And lines that were typed ahead belong to the shell.
#[cfg(unix)]
fn is_free_to_read() -> bool {
    let is_behind = rustix::termios::tcgetpgrp(io::stdout()).is_ok_and(|group| group != rustix::process::getpgrp());
    !is_behind && rustix::io::ioctl_fionread(io::stdout()).is_ok_and(|waiting| waiting == 0)
}

#[cfg(not(unix))]
fn is_free_to_read() -> bool {
    false
}

/// Tells whether the terminal replied in time.
fn ask(tty: &mut Tty, abilities: &mut Abilities) -> io::Result<bool> {
    tty.make_raw()?;
    // The line is cleared of whatever a terminal may print of the questions.
    tty.write(&[&abilities.questions(), STATUS_REQUEST, b"\r\x1b[K"].concat())?;
    let (mut parser, until, mut answers) = (Parser::default(), Instant::now() + PATIENCE, false);
    while Instant::now() < until {
        for event in parser.feed(&tty.device.listen(Some(until))?.bytes) {
            match event {
                Event::Reply(Reply::Status) => return Ok(true),
                Event::Reply(reply) => {
                    abilities.learn(reply);
                    answers = true;
                }
                _ => {}
            }
        }
    }
    Ok(answers)
}

/// An image of 2 x 4 pixels a character, in Braille or ASCII and without colours.
pub fn as_text(image: &RgbImage, paper: Color, display: DisplayMode) -> String {
    let area = Rect::new(0, 0, (image.width() / 2) as u16, (image.height() / 4) as u16);
    let shapes = if display == DisplayMode::Ascii { Shapes::Ascii } else { Shapes::Braille };
    let mut buffer = Buffer::empty(area);
    shapes.draw(image, paper, false, area, &mut buffer);
    let line = |cells: &[Cell]| cells.iter().map(Cell::symbol).collect::<String>().trim_end().to_owned() + "\n";
    buffer.content.chunks(area.width.max(1).into()).map(line).collect()
}
