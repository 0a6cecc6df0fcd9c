//! The styles of text. They use the terminal's own colours, and still differ where there are none.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Rect};
use ratatui::style::{Color, Style};
use ratatui::widgets::{Block, Clear, Widget};

pub const FAINT: Style = Style::new().dim();
pub const HEADING: Style = Style::new().bold();
pub const KEY: Style = Style::new().fg(Color::Cyan).bold();
pub const SELECTED: Style = Style::new().reversed();
pub const GOOD: Style = Style::new().fg(Color::Green);
pub const WARNING: Style = Style::new().fg(Color::Yellow).bold();
pub const ERROR: Style = Style::new().fg(Color::Red).bold();

pub fn rgb(color: crate::picture::Color) -> Color {
    let [red, green, blue] = color.0;
    Color::Rgb(red, green, blue)
}

pub fn pane<'a>() -> Block<'a> {
    Block::bordered().border_style(FAINT).title_style(Style::new().not_dim())
}

/// Draws an empty, framed box of at most this size in the middle of `area`, and gives its inside.
pub fn popup(title: &str, width: u16, height: u16, area: Rect, buffer: &mut Buffer) -> Rect {
    focused(title, area.centered(Constraint::Length(width), Constraint::Length(height)), buffer)
}

/// Draws the empty frame of a pane that has the keys, and gives its inside.
pub fn focused(title: &str, area: Rect, buffer: &mut Buffer) -> Rect {
    let block = Block::bordered().title(format!(" {title} ")).title_style(HEADING);
    let inside = block.inner(area);
    Clear.render(area, buffer);
    block.render(area, buffer);
    inside
}

/// A bar of `width` cells, of which this share is filled.
pub fn bar(share: f64, width: usize) -> String {
    let filled = (share.clamp(0.0, 1.0) * width as f64).round() as usize;
    "█".repeat(filled) + &"░".repeat(width - filled)
}

/// Breaks text between words into lines of at most `width` characters.
pub fn wrapped(text: &str, width: u16) -> Vec<String> {
    let width = usize::from(width.max(1));
    let mut lines = Vec::new();
    for paragraph in text.lines() {
        let mut rest: Vec<char> = paragraph.chars().collect();
        while rest.len() > width {
            let space = rest[..=width].iter().rposition(|&c| c == ' ').filter(|&at| at > 0);
            lines.push(rest.drain(..space.unwrap_or(width)).collect());
            rest.drain(..usize::from(space.is_some()));
        }
        lines.push(rest.into_iter().collect());
    }
    lines
}
