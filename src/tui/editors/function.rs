//! The function editor.

use std::cell::Cell;
use std::rc::Rc;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin};
use ratatui::widgets::{Paragraph, Widget, Wrap};

use super::code_area::CodeArea;
use super::code_editor::{AMONG_COMPLETIONS, CodeEditor};
use super::form::closing;
use super::{names, shelf};
use crate::axes::{Kind, Library};
use crate::dtc::{Braces, Program};
use crate::tui::app::{App, Outcome};
use crate::tui::guide::with_keys;
use crate::tui::keys::control;
use crate::tui::overlays::{Flow, Overlay, Question};
use crate::tui::theme;

const MORE_KEYS: &str = "`Ctrl-f` formats  `Ctrl-b` other braces  `Ctrl-e` $EDITOR  `Ctrl-u` undoes";

struct Editor {
    edited: String,
    original: String,
    editor: CodeEditor,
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
    app.open(Editor {
        edited: if existing.is_some() { name.into() } else { String::new() },
        original: code.text(),
        editor: CodeEditor::new(code, braces, names::known(&layers, &[])),
        is_done: Rc::default(),
    });
    Ok(())
}

impl Editor {
    fn save(&mut self, app: &mut App) -> Outcome {
        self.editor.stop_completing();
        let program = Program::parse("the function", &self.editor.formatted()?)?;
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
        if self.editor.code.text() == self.original {
            return Flow::Close;
        }
        let (answers, close) = (&[('y', "discards"), ('n', "goes back")], closing(self.is_done.clone()));
        let answered = move |app: &mut App, answer| if answer == 'y' { close(app) } else { Ok(()) };
        app.open(Question::new("Discard the changes to this function?", answers, answered));
        Flow::Stay
    }
}

impl Overlay for Editor {
    fn takes_text(&self) -> bool {
        true
    }

    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        match key.code {
            KeyCode::Esc if !self.editor.is_completing() => return Ok(self.leave(app)),
            _ if key == control('s') => self.save(app)?,
            _ => self.editor.key(key, app)?,
        }
        Ok(Flow::Stay)
    }

    fn paste(&mut self, text: &str, _: &mut App) -> Outcome<Flow> {
        self.editor.paste(text);
        Ok(Flow::Stay)
    }

    fn tick(&mut self, _: &mut App) -> Outcome<Flow> {
        self.editor.tick();
        Ok(if self.is_done.get() { Flow::Close } else { Flow::Stay })
    }

    fn guide(&self, _: &App) -> String {
        match (self.editor.is_completing(), self.editor.has_fault()) {
            (true, _) => AMONG_COMPLETIONS,
            (_, true) => "`Ctrl-g` goes to the error  `Tab` completes  `Ctrl-s` saves  `Esc` closes",
            (_, false) => "`Tab` completes  `Ctrl-s` saves in your library  `Esc` closes",
        }
        .into()
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let inside = theme::popup("Function", 120, 50, app.areas().body, buffer).inner(Margin::new(1, 0));
        let (line, rest) = (Constraint::Length(1), Constraint::Fill(1));
        let [code, status, help, keys] = Layout::vertical([rest, line, Constraint::Length(2), line]).areas(inside);
        let cursor = self.editor.draw(code, buffer);
        self.editor.status().render(status, buffer);
        Paragraph::new(self.editor.help()).wrap(Wrap { trim: true }).render(help, buffer);
        with_keys(MORE_KEYS).render(keys, buffer);
        self.editor.draw_completions(cursor, code, buffer);
    }
}
