//! A step as code: a loop over pixels, a function of one's own, or several steps at once.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout};
use ratatui::widgets::{Paragraph, Widget};

use super::pane::{frame, paragraph};
use super::trial::Trial;
use crate::picture::prepare::{is_on, split};
use crate::tui::app::{App, Outcome};
use crate::tui::editors::code_area::CodeArea;
use crate::tui::editors::names::{self, Name};
use crate::tui::keys::control;
use crate::tui::overlays::Flow;
use crate::tui::theme;

pub struct Script {
    trial: Trial,
    code: CodeArea,
    original: String,
    known: Vec<Name>,
    syntax_error: Option<crate::dtc::Error>,
    /// Esc was the last key, and did not close for the sake of what was typed.
    is_leaving: bool,
}

impl Script {
    pub fn new(app: &App, index: usize, code: Option<&str>) -> Self {
        let known = names::known(&app.project().environment().layers, &[crate::project::built_ins::PREPARING]);
        let (trial, original) = (Trial::begin(app, index, code.is_none()), code.unwrap_or_default().to_owned());
        Self { trial, code: CodeArea::new(&original), original, known, syntax_error: None, is_leaving: false }
    }

    pub fn index(&self) -> usize {
        self.trial.index
    }

    fn preview(&mut self, app: &mut App) {
        let text = self.code.text();
        let steps = split("the step", &text);
        self.syntax_error = steps.as_ref().err().cloned();
        match steps {
            Ok(_) if !is_on(&text) && !text.trim().is_empty() => self.trial.try_code(app, vec![text]),
            Ok(steps) => self.trial.try_code(app, steps),
            Err(_) => {}
        }
    }

    fn completions(&self) -> Vec<Name> {
        let word = self.code.word_before_cursor();
        if word.is_empty() { Vec::new() } else { names::completions(word, &self.code.text(), &self.known) }
    }

    /// As far as all that fit agree.
    fn complete(&mut self) {
        let (found, typed) = (self.completions(), self.code.word_before_cursor().len());
        let Some(first) = found.first() else { return self.code.insert("    ") };
        let shared = |name: &Name| name.name.bytes().zip(first.name.bytes()).take_while(|(a, b)| a == b).count();
        self.code.insert(first.name.get(typed..found.iter().map(shared).min().unwrap_or(typed)).unwrap_or_default());
        if found.len() == 1 && first.parameters.is_some() {
            self.code.insert("(");
        }
    }

    pub fn paste(&mut self, text: &str, app: &mut App) {
        self.code.insert(text);
        self.preview(app);
    }

    pub fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let was_leaving = std::mem::take(&mut self.is_leaving);
        match key.code {
            KeyCode::Esc if was_leaving || self.code.text() == self.original => return Ok(self.trial.cancel(app)),
            KeyCode::Esc => {
                self.is_leaving = true;
                app.warn("Esc again discards the changes, and Ctrl-s keeps them");
            }
            _ if key == control('s') => match &self.syntax_error {
                Some(error) => return Err(error.message().into()),
                None => self.trial.accept(app),
            },
            KeyCode::Tab => self.complete(),
            _ => self.code.key(key),
        }
        self.preview(app);
        Ok(Flow::Stay)
    }

    pub fn tick(&mut self, app: &mut App) -> Flow {
        self.trial.tick(app)
    }

    pub fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let area = frame(app, &format!("Step {}, as code", self.trial.index + 1), buffer);
        let [text, below] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(7.min(area.height / 2))]).areas(area);
        let fault =
            self.syntax_error.as_ref().and_then(|error| error.position()).map(|(line, column)| (line - 1, column - 1));
        self.code.draw(fault, text, buffer);
        let (status, style) = match &self.syntax_error {
            Some(error) => (error.message().to_owned(), theme::WARNING),
            None => self.trial.status(app),
        };
        let help = match (&self.completions()[..], names::explained(&self.code.text(), self.code.place(), &self.known))
        {
            (several @ [_, _, ..], _) => {
                several.iter().take(20).map(|it| it.name.as_str()).collect::<Vec<_>>().join(" ")
            }
            ([name], _) => format!("{} {}", name.signature(), name.help),
            (_, name) => name.map_or(String::new(), |name| format!("{} {}", name.signature(), name.help)),
        };
        Paragraph::new([paragraph(&status, style, area), paragraph(&help, theme::FAINT, area)].concat())
            .render(below, buffer);
    }
}
