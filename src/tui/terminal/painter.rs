//! A frame as few bytes: only the cells that changed, and of their style only the part that did.

use std::io::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Position;
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::abilities::Look;
use super::graphics::Graphics;
use super::palette::reduced;
use crate::settings::preferences::{ColorDepth, DisplayMode};
use crate::tui::view::{IMAGE_CELL, Image};

/// Terminals that know these show a frame whole, or not at all.
const BEGIN_FRAME: &[u8] = b"\x1b[?2026h";
const END_FRAME: &[u8] = b"\x1b[?2026l";
const MODIFIERS: [(Modifier, u8); 6] = [
    (Modifier::BOLD, 1),
    (Modifier::DIM, 2),
    (Modifier::ITALIC, 3),
    (Modifier::UNDERLINED, 4),
    (Modifier::REVERSED, 7),
    (Modifier::CROSSED_OUT, 9),
];

#[derive(Default)]
pub struct Painter {
    /// What the terminal shows, if that is known.
    shown: Option<(Buffer, Look)>,
    graphics: Graphics,
    owes_images: bool,
}

impl Painter {
    /// The next frame is painted whole.
    pub fn forget(&mut self) {
        self.shown = None;
    }

    /// Tmux does not bring back images that it only passed on.
    pub fn forget_images(&mut self) {
        self.shown
            .take_if(|(_, look)| look.in_tmux && matches!(look.display, DisplayMode::Sixel | DisplayMode::Iterm2));
    }

    /// Whether the last frame left its images to the next one.
    pub fn owes_images(&self) -> bool {
        self.owes_images
    }

    /// Frees the images that the terminal holds.
    pub fn farewell(&mut self) -> Vec<u8> {
        self.graphics.reset().into_bytes()
    }

    pub fn paint(&mut self, mut frame: Buffer, images: &[Image], look: Look) -> Vec<u8> {
        let mut pen = Pen::default();
        frame.content.iter_mut().for_each(|cell| adapt(cell, look));
        let before =
            self.shown.take().filter(|shown| shown.0.area == frame.area && shown.1 == look).map(|shown| shown.0);
        self.owes_images = before.is_none() && look.in_tmux && !images.is_empty();
        let images = if self.owes_images { &[] } else { images };
        let before = before.unwrap_or_else(|| {
            pen.bytes.extend(self.farewell());
            pen.bytes.extend(b"\x1b[m\x1b[2J");
            Buffer::empty(frame.area)
        });
        let sequences = self.graphics.update(&mut frame, images, look);
        for (x, y, cell) in before.diff(&frame) {
            let (at, old) = (Position::new(x, y), &before[(x, y)]);
            if cell.symbol() != IMAGE_CELL {
                pen.write(at, cell, old.symbol() == IMAGE_CELL);
            } else if *old != Cell::EMPTY {
                // The text would stay under the image, and tmux would bring it back.
                pen.write(at, &Cell::EMPTY, false);
            }
        }
        for (position, sequence) in sequences {
            pen.go(position);
            pen.bytes.extend(b"\x1b[m".iter().chain(sequence.as_bytes()));
            pen.position = None;
        }
        self.shown = Some((frame, look));
        if pen.bytes.is_empty() { Vec::new() } else { [BEGIN_FRAME, &pen.bytes, b"\x1b[m", END_FRAME].concat() }
    }
}

/// Makes a cell one that this terminal can show, so that changes it could not show are not sent.
fn adapt(cell: &mut Cell, look: Look) {
    if look.colors == ColorDepth::None && cell.bg != Color::Reset {
        cell.modifier |= Modifier::REVERSED;
    }
    (cell.fg, cell.bg) = (reduced(cell.fg, look.colors), reduced(cell.bg, look.colors));
    if look.colors == ColorDepth::Ansi16 && cell.bg != Color::Reset {
        // Bold would turn black into grey.
        cell.modifier -= Modifier::BOLD;
    }
    if cell.symbol().contains(char::is_control) {
        cell.set_char('?');
    } else if look.display == DisplayMode::Ascii && !cell.symbol().is_ascii() {
        cell.set_char(ascii_for(cell.symbol()));
    }
}

fn ascii_for(symbol: &str) -> char {
    match symbol.chars().next().unwrap_or(' ') {
        '═' => '=',
        '║' => '#',
        '─' | '━' | '−' | '–' | '—' => '-',
        '│' | '┃' => '|',
        '\u{2500}'..='\u{257f}' => '+',
        '░' | '·' | '…' => '.',
        '\u{2580}'..='\u{259f}' | '■' => '#',
        '●' | '•' | '×' => '*',
        '◆' => '%',
        '▼' | '↓' => 'v',
        '▲' | '↑' => '^',
        '►' | '▶' | '›' | '→' => '>',
        '◄' | '◀' | '‹' | '←' => '<',
        '°' | '○' => 'o',
        _ => '?',
    }
}

/// Bytes, with the state in which they leave the terminal.
#[derive(Default)]
struct Pen {
    bytes: Vec<u8>,
    position: Option<Position>,
    foreground: Color,
    background: Color,
    modifier: Modifier,
}

impl Pen {
    fn go(&mut self, to: Position) {
        let _ = match self.position.replace(to) {
            Some(from) if from == to => Ok(()),
            Some(from) if from.y == to.y && from.x < to.x => write!(self.bytes, "\x1b[{}C", to.x - from.x),
            _ => write!(self.bytes, "\x1b[{};{}H", to.y + 1, to.x + 1),
        };
    }

    fn write(&mut self, at: Position, cell: &Cell, covers_image: bool) {
        self.go(at);
        let mut codes = Vec::new();
        if !cell.modifier.contains(self.modifier) {
            (self.foreground, self.background, self.modifier) = Default::default();
            codes.push("0".to_owned());
        }
        let added = MODIFIERS.iter().filter(|(modifier, _)| (cell.modifier - self.modifier).contains(*modifier));
        codes.extend(added.map(|(_, code)| code.to_string()));
        self.modifier = cell.modifier;
        let shows_foreground =
            cell.symbol() != " " || cell.modifier.intersects(Modifier::REVERSED | Modifier::UNDERLINED);
        if shows_foreground && std::mem::replace(&mut self.foreground, cell.fg) != cell.fg {
            codes.push(color_code(cell.fg, 30));
        }
        if std::mem::replace(&mut self.background, cell.bg) != cell.bg {
            codes.push(color_code(cell.bg, 40));
        }
        if !codes.is_empty() {
            let _ = write!(self.bytes, "\x1b[{}m", codes.join(";"));
        }
        if covers_image {
            // Some terminals draw text under an image until its cell is erased.
            self.bytes.extend(b"\x1b[X");
        }
        self.bytes.extend(cell.symbol().as_bytes());
        // Terminals disagree about wide characters, so the position is set anew after one.
        self.position = (cell.symbol().width() == 1).then(|| Position::new(at.x + 1, at.y));
    }
}

/// `base` is 30 for the foreground and 40 for the background.
fn color_code(color: Color, base: u8) -> String {
    use Color::*;
    const DARK: [Color; 8] = [Black, Red, Green, Yellow, Blue, Magenta, Cyan, Gray];
    const LIGHT: [Color; 8] = [DarkGray, LightRed, LightGreen, LightYellow, LightBlue, LightMagenta, LightCyan, White];
    let among = |colors: [Color; 8]| colors.iter().position(|&known| known == color).map(|index| index as u8);
    match color {
        Rgb(red, green, blue) => format!("{};2;{red};{green};{blue}", base + 8),
        Indexed(index) => format!("{};5;{index}", base + 8),
        _ => (base + among(DARK).or(among(LIGHT).map(|index| index + 60)).unwrap_or(9)).to_string(),
    }
}
