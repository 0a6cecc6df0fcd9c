//! A question that one letter answers.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Margin;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::{Flow, Overlay};
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::guide::with_keys;
use crate::tui::{keys, theme};

type Answered = Box<dyn FnOnce(&mut App, char) -> Outcome>;

pub struct Question {
    text: String,
    /// Each letter, with what it does.
    answers: &'static [(char, &'static str)],
    answered: Option<Answered>,
}

impl Question {
    /// Esc closes it without an answer, and so does `:`, which goes on to a command.
    pub fn new(
        text: impl Into<String>,
        answers: &'static [(char, &'static str)],
        answered: impl FnOnce(&mut App, char) -> Outcome + 'static,
    ) -> Self {
        Self { text: printable(&text.into()), answers, answered: Some(Box::new(answered)) }
    }
}

impl Overlay for Question {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        match keys::typed(key).map(|letter| letter.to_ascii_lowercase()) {
            Some(letter) if self.answers.iter().any(|answer| answer.0 == letter) => {
                let outcome = self.answered.take().map_or(Ok(()), |answered| answered(app, letter));
                app.report(outcome);
            }
            // The letters of a command must not be taken for an answer.
            Some(':') => app.ask_command(""),
            _ if key.code == KeyCode::Esc => {}
            _ => return Ok(Flow::Stay),
        }
        Ok(Flow::Close)
    }

    fn guide(&self, _: &App) -> String {
        self.answers.iter().map(|(letter, effect)| format!("`{letter}` {effect}  ")).collect::<String>()
            + "`Esc` cancels"
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let width = app.screen.width.min(58);
        let mut lines: Vec<_> = theme::wrapped(&self.text, width - 4).into_iter().map(Line::from).collect();
        lines.extend([Line::default(), with_keys(&self.guide(app))]);
        let inside = theme::popup("Question", width, lines.len() as u16 + 2, app.areas().body, buffer);
        Paragraph::new(lines).render(inside.inner(Margin::new(1, 0)), buffer);
    }
}
