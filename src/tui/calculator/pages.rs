//! The scratch pages of a project.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::pane::{self, Focus};
use super::{Calculation, calculation, state};
use crate::dtc::Braces;
use crate::project::scripting::{Deed, Voice};
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::editors::code_area::CodeArea;
use crate::tui::editors::code_editor::CodeEditor;
use crate::tui::editors::names::Name;
use crate::tui::theme;
use crate::tui::workbench::list::{self, Kind, with_name};

const FIRST_NAME: &str = "scratch";

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Data, "script", "List the calculator's pages, or write one", |app, name| {
        if name.is_empty() { choose(app) } else { edit(app, name) }
    })
    .takes("[NAME]")
    .completes(names),
    Command::new(Menu::Data, "run", "Run a page of the calculator", |app, name| {
        if name.is_empty() { choose(app) } else { open_and_run(app, name) }
    })
    .takes("[NAME]")
    .completes(names),
];

const PAGES: Kind = Kind {
    title: "Pages",
    rows: |app| {
        let row = |(name, text): (&String, &String)| {
            let start = printable(&format!("  {:.60}", text.lines().next().unwrap_or_default()));
            Line::from(vec![printable(&format!(" {name}")).into(), Span::styled(start, theme::FAINT)])
        };
        app.project().pages.iter().map(row).collect()
    },
    current: |app| {
        let open = app.state::<Calculation>().and_then(|state| state.page.as_ref());
        app.project().pages.keys().position(|name| Some(name) == open).unwrap_or(0)
    },
    choose: ("opens it", |app, index| edit(app, &name_at(app, index)?)),
    deeds: &[('n', "new", |app, _| add(app)), ('r', "rename", rename), ('d', "delete", delete)],
};

fn names(app: &App, start: &str) -> Vec<String> {
    starting(start, app.project().pages.keys())
}

fn name_at(app: &App, index: usize) -> Outcome<String> {
    Ok(app.project().pages.keys().nth(index).ok_or("there is no page yet: press n")?.clone())
}

/// The first page needs no list, and no name.
pub fn choose(app: &mut App) -> Outcome {
    if app.project().pages.is_empty() { edit(app, FIRST_NAME) } else { list::open(app, &PAGES) }
}

/// A new page enters the project with its first letter.
fn edit(app: &mut App, name: &str) -> Outcome {
    calculation(app).page = Some(name.into());
    pane::open(app, Focus::Page);
    Ok(())
}

fn open_and_run(app: &mut App, name: &str) -> Outcome {
    if !app.project().pages.contains_key(name) {
        return Err(format!("there is no page `{name}`; :script lists them").into());
    }
    calculation(app).page = Some(name.into());
    pane::open(app, Focus::Controls);
    run(app, name);
    Ok(())
}

pub fn run(app: &mut App, name: &str) {
    let text = app.project().pages.get(name).cloned().unwrap_or_default();
    calculation(app).printer.note(Voice::Entry, &format!("> page {name}"));
    state::start(app, Deed::RunPage { name: name.into(), text });
}

fn check_free(app: &App, name: &str) -> Outcome {
    if app.project().pages.contains_key(name) { Err(format!("the name `{name}` is taken").into()) } else { Ok(()) }
}

fn add(app: &mut App) -> Outcome {
    let mut numbered = (app.project().pages.len() + 1..).map(|number| format!("{FIRST_NAME} {number}"));
    let free = numbered.find(|name| check_free(app, name).is_ok()).unwrap_or_default();
    with_name(app, "", ("Name of the page: ", &free), |app, name| {
        check_free(app, name)?;
        app.edit("add a page", |project| project.pages.insert(name.into(), String::new()));
        calculation(app).page = Some(name.into());
        Ok(())
    })
}

fn rename(app: &mut App, index: usize) -> Outcome {
    let old = name_at(app, index)?;
    with_name(app, "", ("Name of the page: ", &printable(&old)), move |app, name| {
        if name != old {
            check_free(app, name)?;
            let rename = |pages: &mut std::collections::BTreeMap<_, _>| {
                pages.remove(&old).map(|text| pages.insert(name.to_owned(), text))
            };
            app.edit("rename a page", |project| rename(&mut project.pages));
            calculation(app).page = Some(name.into());
        }
        Ok(())
    })
}

fn delete(app: &mut App, index: usize) -> Outcome {
    let name = name_at(app, index)?;
    app.edit(&format!("delete the page {name}"), |project| project.pages.remove(&name));
    calculation(app).page.take_if(|open| *open == name);
    app.say(format!("deleted {name}; {} brings it back", app.key("undo")));
    Ok(())
}

/// The page that is open.
pub struct Page {
    pub name: String,
    pub editor: CodeEditor,
    /// The text as the project last had it.
    kept: String,
    /// The revision of the project after it was last written to.
    revision: Option<u64>,
}

impl Page {
    pub fn open(app: &App, name: &str, known: Vec<Name>) -> Self {
        let text = app.project().pages.get(name).map_or("", String::as_str);
        let editor = CodeEditor::new(CodeArea::new(text), Braces::used_in(text), known);
        Self { name: name.into(), kept: editor.code.text(), editor, revision: None }
    }

    /// Every letter goes into the project at once, so none can be lost. A stretch of typing is one step to undo.
    pub fn keep(&mut self, app: &mut App) {
        self.editor.tick();
        let text = self.editor.code.text();
        if text == self.kept {
            return;
        }
        self.kept.clone_from(&text);
        let (history, name) = (&mut app.document.history, self.name.clone());
        if self.revision == Some(history.revision()) {
            history.amend(|project| _ = project.pages.insert(name, text));
        } else {
            history.edit(&format!("write the page {name}"), |project| project.pages.insert(name, text));
        }
        self.revision = Some(history.revision());
    }

    /// Gives the place of the cursor.
    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer) -> Position {
        let [code, status] = Layout::vertical([Fill(1), Length(1)]).areas(area);
        self.editor.status().render(status, buffer);
        self.editor.draw(code, buffer)
    }
}
