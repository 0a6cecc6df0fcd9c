//! One line of text being typed.

use crossterm::event::{Event, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Clear, Paragraph, Widget};
use tui_input::backend::crossterm::to_input_request;
use tui_input::{Input, InputRequest};

use crate::tui::keys::{alt, control};
use crate::tui::theme;

#[derive(Clone, Default)]
pub struct Field(Input);

impl Field {
    pub fn new(text: &str) -> Self {
        let mut field = Self::default();
        field.paste(text);
        field
    }

    pub fn text(&self) -> &str {
        self.0.value()
    }

    pub fn key(&mut self, key: KeyEvent) {
        let request = match key {
            _ if key == alt('b') => Some(InputRequest::GoToPrevWord),
            _ if key == alt('f') => Some(InputRequest::GoToNextWord),
            _ if key == alt('d') => Some(InputRequest::DeleteNextWord),
            _ if key == control('d') => Some(InputRequest::DeleteNextChar),
            _ => to_input_request(&Event::Key(key)),
        };
        request.and_then(|request| self.0.handle(request));
    }

    pub fn paste(&mut self, text: &str) {
        for character in text.trim_end_matches(['\r', '\n']).chars().take(4096) {
            self.0.handle(InputRequest::InsertChar(if character.is_control() { ' ' } else { character }));
        }
    }

    /// `placeholder` shows while it is empty.
    pub fn draw(&self, label: &str, placeholder: &str, area: Rect, buffer: &mut Buffer) {
        Clear.render(area, buffer);
        let label = Line::styled(label, theme::HEADING);
        let indent = (label.width() as u16).min(area.width * 2 / 3);
        label.render(Rect { width: indent, ..area }, buffer);
        let area = Rect { x: area.x + indent, width: area.width - indent, ..area };
        let scroll = self.0.visual_scroll(usize::from(area.width.saturating_sub(1)));
        let text = if self.text().is_empty() { Line::styled(placeholder, theme::FAINT) } else { self.text().into() };
        Paragraph::new(text).scroll((0, scroll as u16)).render(area, buffer);
        let column = area.x.saturating_add(self.0.visual_cursor().saturating_sub(scroll) as u16);
        buffer.set_style(Rect::new(column, area.y, 1, 1).intersection(area), theme::SELECTED);
    }
}
