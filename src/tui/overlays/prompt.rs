//! A question on the bottom line that is answered by typing.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::{Field, Flow, Overlay};
use crate::geometry::Pixel;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::Completer;
use crate::tui::guide::with_keys;
use crate::tui::marks::Mark;
use crate::tui::theme;
use crate::tui::view::Scene;

pub(super) type Accept = Box<dyn FnMut(&mut App, &str) -> Outcome>;

pub struct Prompt {
    label: String,
    field: Field,
    accept: Accept,
    suggestion: String,
    complete: Completer,
    explain: fn(&str) -> Option<String>,
    /// What Tab goes through, and which of them is on the line.
    completions: Option<(Vec<String>, usize)>,
    earlier: Vec<String>,
    recalled: usize,
    reference: Option<(Mark, Pixel)>,
    /// How many steps to the right its close-up has been slid.
    slid: i32,
}

impl Prompt {
    /// It stays open for a correction if `accept` fails.
    pub fn new(label: impl Into<String>, accept: impl FnMut(&mut App, &str) -> Outcome + 'static) -> Self {
        Self {
            label: label.into(),
            field: Field::default(),
            accept: Box::new(accept),
            suggestion: String::new(),
            complete: |_, _| Vec::new(),
            explain: |_| None,
            completions: None,
            earlier: Vec::new(),
            recalled: 0,
            reference: None,
            slid: 0,
        }
    }

    pub fn filled(self, text: &str) -> Self {
        Self { field: Field::new(text), ..self }
    }

    /// The answer if nothing is typed. Tab or Right takes it for editing.
    pub fn suggests(self, suggestion: String) -> Self {
        Self { suggestion, ..self }
    }

    pub fn completes(self, complete: Completer) -> Self {
        Self { complete, ..self }
    }

    /// A line of help for the text so far.
    pub fn explains(self, explain: fn(&str) -> Option<String>) -> Self {
        Self { explain, ..self }
    }

    /// Earlier answers for Up and Down, oldest first.
    pub fn recalls(self, earlier: Vec<String>) -> Self {
        Self { recalled: earlier.len(), earlier, ..self }
    }

    /// Shows the surroundings of a reference close up, so that its value can be read.
    pub fn shows_label_of(self, mark: Mark, at: Pixel) -> Self {
        Self { reference: Some((mark, at)), ..self }
    }

    fn recall(&mut self, step: isize) {
        self.recalled = self.recalled.saturating_add_signed(step).min(self.earlier.len());
        self.field = Field::new(self.earlier.get(self.recalled).map_or("", String::as_str));
    }
}

impl Overlay for Prompt {
    fn takes_text(&self) -> bool {
        true
    }

    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let (completions, text) = (self.completions.take(), self.field.text().trim());
        match key.code {
            KeyCode::Esc => return Ok(Flow::Close),
            KeyCode::Enter => {
                (self.accept)(app, if text.is_empty() { &self.suggestion } else { text })?;
                return Ok(Flow::Close);
            }
            KeyCode::Tab | KeyCode::Right if text.is_empty() && !self.suggestion.is_empty() => {
                self.field = Field::new(&self.suggestion);
            }
            KeyCode::Tab => {
                let next = completions.map(|(all, index)| ((index + 1) % all.len(), all));
                let (index, all) = next.unwrap_or_else(|| (0, (self.complete)(app, self.field.text())));
                if let Some(completion) = all.get(index) {
                    self.field = Field::new(completion);
                }
                self.completions = (all.len() > 1).then_some((all, index));
            }
            KeyCode::Up if self.earlier.is_empty() => self.slid -= 1,
            KeyCode::Down if self.earlier.is_empty() => self.slid += 1,
            KeyCode::Up => self.recall(-1),
            KeyCode::Down => self.recall(1),
            _ => self.field.key(key),
        }
        Ok(Flow::Stay)
    }

    fn paste(&mut self, text: &str, _: &mut App) -> Outcome<Flow> {
        self.field.paste(text);
        Ok(Flow::Stay)
    }

    fn guide(&self, _: &App) -> String {
        String::new()
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let areas = app.areas();
        self.field.draw(&format!(" {}", self.label), &self.suggestion, areas.guide, buffer);
        let help = match (&self.completions, (self.explain)(self.field.text())) {
            (Some((all, index)), _) => Line::styled(format!(" {}", all[*index..].join("  ")), theme::FAINT),
            (None, Some(help)) => Line::styled(format!(" {help}"), theme::FAINT),
            (None, None) if self.reference.is_some() => {
                with_keys(" `Enter` accepts  `Up` `Down` slide the close-up  `Esc` cancels")
            }
            (None, None) => with_keys(" `Enter` accepts  `Tab` completes  `Esc` cancels"),
        };
        help.render(areas.message, buffer);
    }

    fn decorate(&self, app: &App, scene: &mut Scene) {
        if let Some((mark, at)) = self.reference {
            scene.show_label_of(mark, at, self.slid, app);
        }
    }
}
