//! The lists of functions, constants, translators and axes systems.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin};
use ratatui::text::{Line, Span};
use ratatui::widgets::{List, ListState, StatefulWidget, Tabs, Widget};

use super::{definitions, function, output, shelf};
use crate::axes::{Axis, Kind, Layer, Layers};
use crate::sequence::Order;
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::overlays::{Flow, Overlay};
use crate::tui::{keys, theme};

pub const PAGES: [(&str, Kind); 4] = [
    ("functions", Kind::Function),
    ("constants", Kind::Constant),
    ("translators", Kind::Translator),
    ("axes", Kind::System),
];

struct Lists {
    page: usize,
    list: ListState,
    /// While a definition is being edited over it.
    is_hidden: bool,
}

pub fn open(app: &mut App, page: &str) -> Outcome {
    let page = PAGES.iter().position(|(name, _)| name.starts_with(page));
    let page = page.ok_or("the lists are functions, constants, translators and axes")?;
    app.open(Lists::at(page));
    Ok(())
}

/// The person's own first, since those are what they come for.
fn names(layers: &Layers, kind: Kind) -> Vec<&str> {
    let mut names = layers.names(kind);
    names.order_by_key(|name| layers.origin(kind, name) == Some(Layer::BuiltIn));
    names
}

fn edit(app: &mut App, kind: Kind, name: &str) -> Outcome {
    match kind {
        Kind::Function => function::open(app, name),
        Kind::Constant => definitions::open_constant(app, name),
        Kind::Translator => definitions::open_translator(app, name),
        Kind::System => definitions::open_system(app, if name.is_empty() { "linear" } else { name }),
    }
}

impl Overlay for Lists {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let (kind, layers) = (PAGES[self.page].1, app.project().environment().layers);
        let names = names(&layers, kind);
        let index = self.list.selected().unwrap_or(0).min(names.len().saturating_sub(1));
        let name = names.get(index).copied().unwrap_or_default();
        let mut step =
            |by: isize| self.list.select(Some(index.saturating_add_signed(by).min(names.len().saturating_sub(1))));
        match (key.code, keys::typed(key), kind) {
            (KeyCode::Esc, ..) | (_, Some('q'), _) => return Ok(Flow::Close),
            (_, Some(':'), _) => {
                app.ask_command("");
                return Ok(Flow::Close);
            }
            (KeyCode::Up, ..) | (_, Some('k'), _) => step(-1),
            (KeyCode::Down, ..) | (_, Some('j'), _) => step(1),
            (KeyCode::PageUp, ..) => step(-10),
            (KeyCode::PageDown, ..) => step(10),
            (KeyCode::Right | KeyCode::Tab, ..) | (_, Some('l'), _) => self.turn(1),
            (KeyCode::Left | KeyCode::BackTab, ..) | (_, Some('h'), _) => self.turn(PAGES.len() - 1),
            (KeyCode::Enter, ..) | (_, Some('n'), _) => {
                edit(app, kind, if key.code == KeyCode::Enter { name } else { "" })?;
                self.is_hidden = true;
            }
            (KeyCode::Delete, ..) | (_, Some('d'), _) => shelf::delete(app, kind, name)?,
            (_, Some('a'), Kind::System) => return app.execute(&format!("axes {name}")).map(|()| Flow::Close),
            (_, Some('x'), Kind::Translator) => output::choose_translator(app, Axis::X, name)?,
            (_, Some('y'), Kind::Translator) => output::choose_translator(app, Axis::Y, name)?,
            _ => {}
        }
        Ok(Flow::Stay)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        self.is_hidden &= !app.overlays.is_empty();
        Ok(Flow::Stay)
    }

    fn guide(&self, _: &App) -> String {
        let using = match PAGES[self.page].1 {
            Kind::System => "`a` uses it  ",
            Kind::Translator => "`x` `y` use it  ",
            _ => "",
        };
        format!("`Tab` next list  `n` new  `Enter` changes  `d` deletes  {using}`Esc` closes")
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        if self.is_hidden {
            return;
        }
        let inside = theme::popup("Library", 100, 28, app.areas().body, buffer).inner(Margin::new(1, 0));
        let [top, rest] = Layout::vertical([Constraint::Length(2), Constraint::Fill(1)]).areas(inside);
        let pages = Tabs::new(PAGES.map(|(name, _)| name)).select(self.page).highlight_style(theme::SELECTED);
        pages.padding("", "").divider("   ").render(top, buffer);
        let (kind, layers) = (PAGES[self.page].1, app.project().environment().layers);
        let names = names(&layers, kind);
        let width = names.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(24);
        let rows = names.iter().map(|name| {
            let origin = layers.origin(kind, name).unwrap_or(Layer::BuiltIn);
            Line::from(vec![
                Span::raw(printable(&format!("{name:width$}  "))),
                Span::styled(format!("{origin:8}  "), theme::FAINT),
                Span::raw(printable(&layers.library(origin).outline(kind, name))),
            ])
        });
        StatefulWidget::render(List::new(rows).highlight_style(theme::SELECTED), rest, buffer, &mut self.list);
    }
}

impl Lists {
    fn at(page: usize) -> Self {
        Self { page, list: ListState::default().with_selected(Some(0)), is_hidden: false }
    }

    fn turn(&mut self, pages: usize) {
        *self = Self::at((self.page + pages) % PAGES.len());
    }
}
