//! The console: what was printed, and under it what is being typed.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::style::Style;
use ratatui::text::Line;
use ratatui::widgets::{Paragraph, Widget};

use super::{Calculation, calculation, state};
use crate::dtc::{Braces, ErrorKind, Program};
use crate::project::scripting::{Printed, Voice};
use crate::tui::app::{App, Outcome};
use crate::tui::editors::code_area::CodeArea;
use crate::tui::editors::code_editor::CodeEditor;
use crate::tui::editors::names::Name;
use crate::tui::keys::control;
use crate::tui::theme;

const WELCOME: &str = "Type DTC and press Enter. For example:
  s = series()
  f = fit(s, \"exponential+c\")
  overlay(f)
  plot(derivative(smooth(s)))
  slider(\"a\", 0, 5); plot(x => sin(a * x))";

pub struct Console {
    pub editor: CodeEditor,
    /// How far back the entry is that was recalled, and what had been typed before that.
    recalled: usize,
    draft: String,
    /// How many rows of the output are hidden below.
    pub scrolled: usize,
    height: usize,
}

impl Console {
    pub fn new(known: Vec<Name>) -> Self {
        let editor = CodeEditor::new(CodeArea::new(""), Braces::SameLine, known);
        Self { editor, recalled: 0, draft: String::new(), scrolled: 0, height: 0 }
    }

    fn set(&mut self, text: &str) {
        self.editor.code = CodeArea::new("");
        self.editor.paste(text);
    }

    pub fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome {
        let (text, entries) = (self.editor.code.text(), &calculation(app).entries);
        let entry = |back: usize| entries.get(entries.len().checked_sub(back)?);
        let may_recall = !text.contains('\n') || entry(self.recalled) == Some(&text);
        match key.code {
            _ if self.editor.is_completing() => self.editor.key(key, app)?,
            KeyCode::Enter if !self.goes_on(&text) => {
                self.set("");
                (self.recalled, self.scrolled) = (0, 0);
                state::enter(app, &text);
            }
            KeyCode::Up | KeyCode::Down if may_recall => {
                if self.recalled == 0 {
                    self.draft = text;
                }
                let step = if key.code == KeyCode::Up { 1 } else { -1 };
                self.recalled = self.recalled.saturating_add_signed(step).min(entries.len());
                self.set(&entry(self.recalled).unwrap_or(&self.draft).clone());
            }
            KeyCode::PageUp => self.scrolled += self.height.max(2) - 1,
            KeyCode::PageDown => self.scrolled = self.scrolled.saturating_sub(self.height.max(2) - 1),
            _ if key == control('l') => calculation(app).printer.lines().clear(),
            _ if key == control('u') => self.set(""),
            _ if key == control('e') => self.editor.key(KeyCode::End.into(), app)?,
            _ => self.editor.key(key, app)?,
        }
        Ok(())
    }

    /// Code that is not finished gets another line, unless the last one was left empty.
    fn goes_on(&self, text: &str) -> bool {
        let is_unfinished = Program::parse("the console", text).is_err_and(|it| it.kind() == ErrorKind::Unfinished);
        is_unfinished && text.rsplit('\n').next().is_some_and(|last| !last.trim().is_empty())
    }

    /// Gives the place of the cursor, if it has the keys.
    pub fn draw(&mut self, state: &Calculation, has_keys: bool, area: Rect, buffer: &mut Buffer) -> Option<Position> {
        let typed = if has_keys {
            self.editor.code.text().split('\n').count().min(usize::from(area.height / 2).max(1))
        } else {
            0
        };
        let [output, input] = Layout::vertical([Fill(1), Length(typed as u16)]).areas(area);
        self.height = output.height.into();
        let lines = state.printer.lines();
        let rows = lines.iter().rev().flat_map(|printed| rows_of(printed, output.width).into_iter().rev());
        let mut rows: Vec<_> = rows.take(self.scrolled + self.height).collect();
        self.scrolled = self.scrolled.min(rows.len().saturating_sub(self.height));
        rows.drain(..self.scrolled);
        rows.reverse();
        if lines.is_empty() && has_keys {
            rows =
                theme::wrapped(WELCOME, output.width).into_iter().map(|row| Line::styled(row, theme::FAINT)).collect();
        }
        let gap = self.height.saturating_sub(rows.len()) as u16;
        Paragraph::new(rows).render(Rect { y: output.y + gap, height: output.height - gap, ..output }, buffer);
        if input.is_empty() {
            return None;
        }
        let cursor = self.editor.code.draw(None, input, buffer);
        buffer.set_stringn(input.x, input.y, "  >", input.width.into(), theme::KEY.not_dim());
        Some(cursor)
    }
}

fn rows_of(printed: &Printed, width: u16) -> Vec<Line<'static>> {
    let (label, style) = match printed.voice {
        Voice::Entry => ("", theme::KEY.not_bold()),
        Voice::Plain => ("", Style::new()),
        Voice::Warning => ("Warning: ", theme::WARNING),
        Voice::Error => ("Error: ", theme::ERROR),
    };
    let rows = theme::wrapped(&format!("{label}{}\n", printed.text), width);
    rows.into_iter().map(|row| Line::styled(row, style)).collect()
}
