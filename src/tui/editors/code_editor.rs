//! Typing code, with completion, help, formatting and a check of its syntax.

use std::cell::Cell;
use std::rc::Rc;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, List, ListState, StatefulWidget, Widget};

use super::code_area::CodeArea;
use super::names::{self, Name};
use super::outside::{edit_outside, users_editor};
use crate::dtc::{Braces, Program};
use crate::text::printable;
use crate::tui::app::{App, Outcome, Request};
use crate::tui::keys::control;
use crate::tui::theme;

pub const AMONG_COMPLETIONS: &str = "`Up` `Down` select  `Enter` takes it  `Esc` goes on typing";
const SHOWN_COMPLETIONS: usize = 7;

/// What is wrong with the text, and its line and column from 0.
struct Fault {
    message: String,
    place: (usize, usize),
    /// A call of an unknown function is allowed, since that may be written next.
    is_fatal: bool,
}

pub struct CodeEditor {
    pub code: CodeArea,
    pub known: Vec<Name>,
    braces: Braces,
    fault: Option<Fault>,
    completions: Vec<Name>,
    chosen: ListState,
    from_outside: Rc<Cell<Option<String>>>,
}

impl CodeEditor {
    pub fn new(code: CodeArea, braces: Braces, known: Vec<Name>) -> Self {
        let (completions, chosen, from_outside) = Default::default();
        let mut editor = Self { code, known, braces, fault: None, completions, chosen, from_outside };
        editor.review();
        editor
    }

    /// While it is, Esc, Enter and the arrows are its own.
    pub fn is_completing(&self) -> bool {
        !self.completions.is_empty()
    }

    pub fn stop_completing(&mut self) {
        self.completions.clear();
    }

    pub fn has_fault(&self) -> bool {
        self.fault.is_some()
    }

    pub fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome {
        if key.modifiers.contains(control('s').modifiers) {
            self.stop_completing();
        }
        match key.code {
            _ if self.is_completing() => self.key_among_completions(key),
            KeyCode::Tab if !self.code.word_before_cursor().is_empty() => {
                self.offer_completions();
                if self.completions.len() == 1 {
                    self.complete();
                }
            }
            _ if key == control('g') => self.go_to_fault(),
            _ if key == control('f') => self.format(self.braces)?,
            _ if key == control('b') => {
                self.format(if self.braces == Braces::OwnLine { Braces::SameLine } else { Braces::OwnLine })?
            }
            _ if key == control('e') => {
                let (text, result) = (self.code.text(), self.from_outside.clone());
                let edit = move |_: &mut App| edit_outside(&users_editor(), &text).map(|text| result.set(Some(text)));
                app.requests.push_back(Request::Suspend(Box::new(edit)));
            }
            _ => self.code.key(key),
        }
        self.review();
        Ok(())
    }

    pub fn paste(&mut self, text: &str) {
        self.stop_completing();
        self.code.insert(text);
        self.review();
    }

    /// Takes what the person's own editor has left.
    pub fn tick(&mut self) {
        if let Some(text) = self.from_outside.take() {
            self.code.replace(&text);
            self.review();
        }
    }

    /// Gives the place of the cursor.
    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer) -> Position {
        self.code.draw(self.fault.as_ref().map(|fault| fault.place), area, buffer)
    }

    fn review(&mut self) {
        let text = self.code.text();
        self.fault = match Program::parse("the code", &text) {
            Err(error) => {
                let (line, column) = error.position().unwrap_or((1, 1));
                Some(Fault { message: error.message().into(), place: (line - 1, column - 1), is_fatal: true })
            }
            Ok(_) if let Some(bracket) = names::nameless_function(&text) => {
                let (line, column) = bracket.span.position_in(&text);
                Some(Fault {
                    message: "expected the name of a function".into(),
                    place: (line - 1, column - 1),
                    is_fatal: true,
                })
            }
            Ok(_) => names::first_unknown_call(&text, &self.known).map(|call| {
                let (line, column) = call.span.position_in(&text);
                Fault {
                    message: format!("{}() is not defined yet", call.text),
                    place: (line - 1, column - 1),
                    is_fatal: false,
                }
            }),
        };
    }

    fn go_to_fault(&mut self) {
        self.fault.iter().for_each(|fault| self.code.go_to(fault.place.0, fault.place.1));
    }

    pub fn formatted(&mut self) -> Outcome<String> {
        let program = Program::parse("the code", &self.code.text()).inspect_err(|_| self.go_to_fault());
        Ok(program.map_err(|error| error.message().to_owned())?.formatted(self.braces))
    }

    fn format(&mut self, braces: Braces) -> Outcome {
        self.braces = braces;
        let formatted = self.formatted()?;
        self.code.replace(&formatted);
        Ok(())
    }

    fn offer_completions(&mut self) {
        self.chosen = ListState::default().with_selected(Some(0));
        self.completions = match self.code.word_before_cursor() {
            "" => Vec::new(),
            start => names::completions(start, &self.code.text(), &self.known),
        };
    }

    fn complete(&mut self) {
        if let Some(name) = std::mem::take(&mut self.completions).get(self.chosen.selected().unwrap_or(0)) {
            let rest = name.name.strip_prefix(self.code.word_before_cursor()).unwrap_or_default();
            self.code.insert(&format!("{rest}{}", if name.parameters.is_some() { "(" } else { "" }));
        }
    }

    fn key_among_completions(&mut self, key: KeyEvent) {
        let (count, index) = (self.completions.len(), self.chosen.selected().unwrap_or(0));
        match key.code {
            KeyCode::Esc => self.completions.clear(),
            KeyCode::Enter => self.complete(),
            KeyCode::Down | KeyCode::Tab => self.chosen.select(Some((index + 1) % count)),
            KeyCode::Up | KeyCode::BackTab => self.chosen.select(Some((index + count - 1) % count)),
            _ => {
                self.code.key(key);
                self.offer_completions();
            }
        }
    }

    pub fn draw_completions(&mut self, cursor: Position, within: Rect, buffer: &mut Buffer) {
        if !self.is_completing() {
            return;
        }
        let rows: Vec<_> = self.completions.iter().map(|name| format!(" {} ", name.signature())).collect();
        let width = rows.iter().map(|row| row.len().min(60)).max().unwrap_or(0) as u16 + 2;
        let height = rows.len().min(SHOWN_COMPLETIONS) as u16 + 2;
        let y = if cursor.y + 1 + height <= within.bottom() { cursor.y + 1 } else { cursor.y.saturating_sub(height) };
        let area = Rect::new(
            cursor.x.saturating_sub(self.code.word_before_cursor().len().min(60) as u16 + 2),
            y,
            width,
            height,
        )
        .clamp(within);
        Clear.render(area, buffer);
        StatefulWidget::render(
            List::new(rows).block(theme::pane()).highlight_style(theme::SELECTED),
            area,
            buffer,
            &mut self.chosen,
        );
    }

    pub fn status(&self) -> Line<'static> {
        let Some(Fault { message, place: (line, column), is_fatal }) = &self.fault else {
            return Line::styled("✓ valid", theme::GOOD);
        };
        let (sign, style) = if *is_fatal { ("✗", theme::ERROR) } else { ("✓ valid, but at", theme::WARNING) };
        Line::styled(printable(&format!("{sign} {}:{} {message}", line + 1, column + 1)), style)
    }

    pub fn help(&self) -> Line<'static> {
        let chosen = self.completions.get(self.chosen.selected().unwrap_or(0)).cloned();
        let name = chosen.or_else(|| names::explained(&self.code.text(), self.code.place(), &self.known));
        name.map_or_else(Line::default, |name| {
            let heading = if name.help.starts_with(&name.name) { String::new() } else { name.signature() + "  " };
            Line::from(vec![Span::styled(heading, theme::HEADING), Span::raw(printable(&name.help))])
        })
    }
}
