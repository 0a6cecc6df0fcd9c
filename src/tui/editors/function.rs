//! The function editor.

use std::cell::Cell;
use std::path::Path;
use std::process::Command;
use std::rc::Rc;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, List, ListState, Paragraph, StatefulWidget, Widget, Wrap};

use super::code_area::CodeArea;
use super::form::closing;
use super::names::{self, Name};
use super::shelf;
use crate::axes::{Kind, Library};
use crate::dtc::{Braces, Program};
use crate::files;
use crate::text::printable;
use crate::tui::app::{App, Outcome, Request};
use crate::tui::guide::with_keys;
use crate::tui::keys::control;
use crate::tui::overlays::{Flow, Overlay, Question};
use crate::tui::theme;

const MORE_KEYS: &str = "`Ctrl-f` formats  `Ctrl-b` other braces  `Ctrl-e` $EDITOR  `Ctrl-u` undoes";
const SHOWN_COMPLETIONS: usize = 7;

/// What is wrong with the text, and its line and column from 0.
struct Fault {
    message: String,
    place: (usize, usize),
    /// A call of an unknown function is allowed, since that may be written next.
    is_fatal: bool,
}

struct Editor {
    edited: String,
    original: String,
    code: CodeArea,
    braces: Braces,
    known: Vec<Name>,
    fault: Option<Fault>,
    completions: Vec<Name>,
    chosen: ListState,
    from_outside: Rc<Cell<Option<String>>>,
    is_done: Rc<Cell<bool>>,
}

pub fn open(app: &mut App, name: &str) -> Outcome {
    let layers = app.project().environment().layers;
    let existing = layers.code(Kind::Function, name);
    // A new function takes the style of those that the person has.
    let braces = existing
        .iter()
        .chain(layers.user.functions.values())
        .next()
        .map_or(Braces::default(), |code| Braces::used_in(code));
    let gap = if braces == Braces::SameLine { " " } else { "\n" };
    let mut code =
        CodeArea::new(&existing.clone().unwrap_or_else(|| format!("function {name}(v){gap}{{\n    return v;\n}}")));
    if existing.is_none() {
        code.go_to(0, "function ".len() + name.len());
    }
    let (from_outside, is_done) = Default::default();
    let mut editor = Editor {
        edited: if existing.is_some() { name.into() } else { String::new() },
        original: code.text(),
        code,
        braces,
        known: names::known(&layers),
        fault: None,
        completions: Vec::new(),
        chosen: ListState::default(),
        from_outside,
        is_done,
    };
    editor.review();
    app.open(editor);
    Ok(())
}

impl Editor {
    fn review(&mut self) {
        let text = self.code.text();
        self.fault = match Program::parse("the function", &text) {
            Err(error) => {
                let (line, column) = error.position().unwrap_or((1, 1));
                Some(Fault { message: error.message().into(), place: (line - 1, column - 1), is_fatal: true })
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

    fn formatted(&mut self) -> Outcome<String> {
        let program = Program::parse("the function", &self.code.text()).inspect_err(|_| self.go_to_fault());
        Ok(program.map_err(|error| error.message().to_owned())?.formatted(self.braces))
    }

    fn format(&mut self, braces: Braces) -> Outcome {
        self.braces = braces;
        let formatted = self.formatted()?;
        self.code.replace(&formatted);
        Ok(())
    }

    fn save(&mut self, app: &mut App) -> Outcome {
        let program = Program::parse("the function", &self.formatted()?)?;
        let (environment, edited, close) =
            (app.project().environment(), self.edited.clone(), closing(self.is_done.clone()));
        app.jobs.run(
            "checking",
            move |_| Library::from_code(&program, &environment),
            move |app, library| match library? {
                library if library.is_empty() => Err("the text defines no function".into()),
                library => shelf::keep(app, library, &edited, close),
            },
        );
        Ok(())
    }

    fn leave(&self, app: &mut App) -> Flow {
        if self.code.text() == self.original {
            return Flow::Close;
        }
        let (answers, close) = (&[('y', "discards"), ('n', "goes back")], closing(self.is_done.clone()));
        let answered = move |app: &mut App, answer| if answer == 'y' { close(app) } else { Ok(()) };
        app.open(Question::new("Discard the changes to this function?", answers, answered));
        Flow::Stay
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

    fn draw_completions(&mut self, cursor: Position, within: Rect, buffer: &mut Buffer) {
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

    fn status(&self) -> Line<'static> {
        let Some(Fault { message, place: (line, column), is_fatal }) = &self.fault else {
            return Line::styled("✓ valid", theme::GOOD);
        };
        let (sign, style) = if *is_fatal { ("✗", theme::ERROR) } else { ("✓ valid, but at", theme::WARNING) };
        Line::styled(printable(&format!("{sign} {}:{} {message}", line + 1, column + 1)), style)
    }

    fn help(&self) -> Line<'static> {
        let chosen = self.completions.get(self.chosen.selected().unwrap_or(0)).cloned();
        let name = chosen.or_else(|| names::explained(&self.code.text(), self.code.place(), &self.known));
        name.map_or_else(Line::default, |name| {
            let heading = if name.help.starts_with(&name.name) { String::new() } else { name.signature() + "  " };
            Line::from(vec![Span::styled(heading, theme::HEADING), Span::raw(printable(&name.help))])
        })
    }
}

/// Lets the person's editor change the text. `editor` is a line for the shell, which may hold arguments.
pub fn edit_outside(editor: &str, text: &str) -> Outcome<String> {
    // Closed, since Windows lets no editor replace a file that is open.
    let path = tempfile::Builder::new().prefix("unplot-").suffix(".dtc").tempfile()?.into_temp_path();
    std::fs::write(&path, format!("{text}\n"))?;
    let status = in_shell(editor, &path).status()?;
    if !status.success() {
        return Err(format!("`{editor}` ended with {status}, so the text is as it was").into());
    }
    Ok(files::read_text(&path)?)
}

#[cfg(not(windows))]
fn in_shell(line: &str, file: &Path) -> Command {
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("{line} \"$1\"")).arg("sh").arg(file);
    command
}

#[cfg(windows)]
fn in_shell(line: &str, file: &Path) -> Command {
    use std::os::windows::process::CommandExt;
    // With /S, cmd takes off the outer quotes and leaves all others.
    let mut command = Command::new("cmd");
    command.raw_arg(format!("/S /C \"{line} \"{}\"\"", file.display()));
    command
}

fn users_editor() -> String {
    let set = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|editor| !editor.trim().is_empty()));
    set.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.into())
}

impl Overlay for Editor {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        if !self.completions.is_empty() && key.modifiers.contains(control('s').modifiers) {
            self.completions.clear();
        }
        match key.code {
            _ if !self.completions.is_empty() => self.key_among_completions(key),
            KeyCode::Esc => return Ok(self.leave(app)),
            KeyCode::Tab if !self.code.word_before_cursor().is_empty() => {
                self.offer_completions();
                if self.completions.len() == 1 {
                    self.complete();
                }
            }
            _ if key == control('s') => self.save(app)?,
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
        Ok(Flow::Stay)
    }

    fn paste(&mut self, text: &str, _: &mut App) -> Outcome<Flow> {
        self.completions.clear();
        self.code.insert(text);
        self.review();
        Ok(Flow::Stay)
    }

    fn tick(&mut self, _: &mut App) -> Outcome<Flow> {
        if let Some(text) = self.from_outside.take() {
            self.code.replace(&text);
            self.review();
        }
        Ok(if self.is_done.get() { Flow::Close } else { Flow::Stay })
    }

    fn guide(&self, _: &App) -> String {
        match (self.completions.is_empty(), &self.fault) {
            (false, _) => "`Up` `Down` select  `Enter` takes it  `Esc` goes on typing",
            (_, Some(_)) => "`Ctrl-g` goes to the error  `Tab` completes  `Ctrl-s` saves  `Esc` closes",
            (_, None) => "`Tab` completes  `Ctrl-s` saves in your library  `Esc` closes",
        }
        .into()
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let inside = theme::popup("Function", 120, 50, app.areas().body, buffer).inner(Margin::new(1, 0));
        let (line, rest) = (Constraint::Length(1), Constraint::Fill(1));
        let [code, status, help, keys] = Layout::vertical([rest, line, Constraint::Length(2), line]).areas(inside);
        let cursor = self.code.draw(self.fault.as_ref().map(|fault| fault.place), code, buffer);
        self.status().render(status, buffer);
        Paragraph::new(self.help()).wrap(Wrap { trim: true }).render(help, buffer);
        with_keys(MORE_KEYS).render(keys, buffer);
        if !self.completions.is_empty() {
            self.draw_completions(cursor, code, buffer);
        }
    }
}
