//! Lines of code being typed, with syntax colours. The text area does the editing, but has no colours, so drawing is done here.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::{Color, Style};
use ratatui_textarea::{CursorMove, DataCursor, TextArea};
use unicode_width::UnicodeWidthChar;

use crate::dtc::{TokenKind, acts_as_keyword, tokens};
use crate::tui::keys::{control, typed};
use crate::tui::theme;

const INDENT: &str = "    ";
const UNDO_STEPS: usize = 2_000;
const PAGE: usize = 12;

pub struct CodeArea {
    area: TextArea<'static>,
    /// The first line and the first column in view.
    scroll: (usize, usize),
}

impl CodeArea {
    pub fn new(text: &str) -> Self {
        let mut area = TextArea::from(text.lines());
        area.set_max_histories(UNDO_STEPS);
        Self { area, scroll: (0, 0) }
    }

    pub fn text(&self) -> String {
        self.area.lines().join("\n")
    }

    /// It can be undone.
    pub fn replace(&mut self, text: &str) {
        let DataCursor(line, column) = self.area.cursor();
        self.area.select_all();
        self.insert(text.trim_end());
        self.go_to(line, column);
    }

    pub fn insert(&mut self, text: &str) {
        self.area.insert_str(text.replace("\r\n", "\n").replace('\r', "\n"));
    }

    /// Both count from 0.
    pub fn go_to(&mut self, line: usize, column: usize) {
        let [line, column] = [line, column].map(|place| u16::try_from(place).unwrap_or(u16::MAX));
        self.area.cancel_selection();
        self.area.move_cursor(CursorMove::Jump(line, column));
    }

    fn line_before_cursor(&self) -> &str {
        let DataCursor(line, column) = self.area.cursor();
        let line = &self.area.lines()[line];
        &line[..line.char_indices().nth(column).map_or(line.len(), |(index, _)| index)]
    }

    /// The cursor as a byte of the text.
    pub fn place(&self) -> usize {
        let above: usize = self.area.lines()[..self.area.cursor().0].iter().map(|line| line.len() + 1).sum();
        above + self.line_before_cursor().len()
    }

    pub fn word_before_cursor(&self) -> &str {
        let before = self.line_before_cursor();
        &before[before.trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_').len()..]
    }

    pub fn key(&mut self, key: KeyEvent) {
        let before = self.line_before_cursor().to_owned();
        match key.code {
            _ if key.code == KeyCode::Enter || key == control('j') => {
                let deeper = if before.trim_end().ends_with('{') { INDENT } else { "" };
                self.insert(&format!("\n{}{deeper}", &before[..before.len() - before.trim_start().len()]));
            }
            _ if typed(key) == Some('}') && before.trim().is_empty() && before.ends_with(INDENT) => {
                INDENT.chars().for_each(|_| _ = self.area.delete_char());
                self.insert("}");
            }
            KeyCode::PageUp => (0..PAGE).for_each(|_| self.area.move_cursor(CursorMove::Up)),
            KeyCode::PageDown => (0..PAGE).for_each(|_| self.area.move_cursor(CursorMove::Down)),
            _ => _ = self.area.input(key),
        }
    }

    /// `fault` is the line and column to mark, from 0. Gives the place of the cursor on the screen.
    pub fn draw(&mut self, fault: Option<(usize, usize)>, area: Rect, buffer: &mut Buffer) -> Position {
        let margin = self.area.lines().len().to_string().len().max(2) + 2;
        let (height, width) = (usize::from(area.height).max(1), usize::from(area.width).saturating_sub(margin).max(1));
        let cursor = (self.area.cursor().0, self.line_before_cursor().chars().map(|c| shown(c).1).sum::<usize>());
        let follow = |first: usize, place: usize, size: usize| first.clamp((place + 1).saturating_sub(size), place);
        self.scroll = (follow(self.scroll.0, cursor.0, height), follow(self.scroll.1, cursor.1, width));
        let (text, selection) = (self.text(), self.area.selection_range());
        let styles = styles(&text);
        let mut start: usize = self.area.lines()[..self.scroll.0].iter().map(|line| line.len() + 1).sum();
        for ((number, line), row) in self.area.lines().iter().enumerate().skip(self.scroll.0).zip(area.rows()) {
            let (sign, style) =
                if fault.is_some_and(|(line, _)| line == number) { ('✗', theme::ERROR) } else { (' ', theme::FAINT) };
            buffer.set_stringn(row.x, row.y, format!("{:1$}{sign}", number + 1, margin - 2), row.width.into(), style);
            let mut column = 0;
            for (index, (byte, c)) in line.char_indices().chain([(line.len(), ' ')]).enumerate() {
                let (symbol, columns) = shown(c);
                let is_selected = selection.is_some_and(|(from, to)| (from..to).contains(&(number, index)));
                let style = match styles.get(start + byte).copied().unwrap_or_default() {
                    style if is_selected || self.area.cursor() == (number, index) => style.patch(theme::SELECTED),
                    _ if fault == Some((number, index)) => theme::ERROR.underlined(),
                    style => style,
                };
                if let Some(x) =
                    usize::checked_sub(column, self.scroll.1).filter(|x| margin + x + columns <= row.width.into())
                {
                    buffer.set_string(row.x + (margin + x) as u16, row.y, symbol.to_string(), style);
                }
                column += columns;
            }
            start += line.len() + 1;
        }
        Position::new(area.x + (margin + cursor.1 - self.scroll.1) as u16, area.y + (cursor.0 - self.scroll.0) as u16)
    }
}

/// What stands for a character on the screen, and how many columns it takes.
fn shown(c: char) -> (char, usize) {
    match (c, c.width()) {
        ('\t', _) => (' ', INDENT.len()),
        (_, Some(width @ 1..)) => (c, width),
        _ => ('\u{fffd}', 1),
    }
}

/// One for each byte.
fn styles(text: &str) -> Vec<Style> {
    let mut styles = vec![Style::new(); text.len()];
    let all: Vec<_> = tokens(text).collect();
    for (index, token) in all.iter().enumerate() {
        let kind = if acts_as_keyword(&all, index) { TokenKind::Keyword } else { token.kind };
        styles[token.span.range()].fill(match kind {
            TokenKind::Keyword => Style::new().fg(Color::Magenta).bold(),
            TokenKind::Number => Style::new().fg(Color::Yellow),
            TokenKind::String | TokenKind::Char => Style::new().fg(Color::Green),
            TokenKind::Comment => theme::FAINT,
            TokenKind::Unclosed | TokenKind::Stray => theme::ERROR,
            TokenKind::Name if text[token.span.end as usize..].starts_with('(') => Style::new().fg(Color::Cyan),
            TokenKind::Name | TokenKind::Symbol => Style::new(),
        });
    }
    styles
}
