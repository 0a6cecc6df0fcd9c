//! A list to choose from, narrowed by typing.

use crossterm::event::{KeyCode, KeyEvent, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{List, ListState, StatefulWidget, Widget};

use super::prompt::Accept;
use super::{Field, Flow, Overlay};
use crate::sequence::Order;
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::theme;

#[derive(Clone)]
pub struct Item {
    pub name: String,
    pub detail: String,
    /// Choosing it only puts its name on the line, as with a folder.
    pub leads_on: bool,
}

impl Item {
    pub fn new(name: impl Into<String>, detail: impl Into<String>) -> Self {
        Self { name: name.into(), detail: detail.into(), leads_on: false }
    }
}

const MOST_HEIGHT: u16 = 18;

type Source = Box<dyn Fn(&App, &str) -> Vec<Item>>;

pub struct Chooser {
    title: String,
    field: Field,
    source: Source,
    /// The items, with the text that they were found for.
    found: Option<(String, Vec<Item>)>,
    list: ListState,
    /// Where the list was last drawn.
    area: Rect,
    accept: Accept,
    height: u16,
}

impl Chooser {
    /// `source` gives the items for the text so far. `accept` gets the chosen name, or the text if nothing fits it.
    pub fn new(
        title: impl Into<String>,
        source: impl Fn(&App, &str) -> Vec<Item> + 'static,
        accept: impl FnMut(&mut App, &str) -> Outcome + 'static,
    ) -> Self {
        let (source, accept) = (Box::new(source), Box::new(accept));
        Self {
            title: title.into(),
            field: Field::default(),
            source,
            found: None,
            list: ListState::default(),
            area: Rect::ZERO,
            height: MOST_HEIGHT,
            accept,
        }
    }

    pub fn of(title: &str, items: Vec<Item>, accept: impl FnMut(&mut App, &str) -> Outcome + 'static) -> Self {
        // A short list leaves the picture in view.
        let height = (items.len().max(1) + 3).min(MOST_HEIGHT.into()) as u16;
        let source = move |_: &App, text: &str| {
            let text = text.to_lowercase();
            let mut items: Vec<_> =
                items.iter().filter(|item| item.name.to_lowercase().contains(&text)).cloned().collect();
            items.order_by_key(|item| item.name.to_lowercase() != text);
            items
        };
        Self { height, ..Self::new(title, source, accept) }
    }

    fn items(&mut self, app: &App) -> &[Item] {
        let text = self.field.text();
        if self.found.take_if(|(searched, _)| searched != text).is_some() || self.list.selected().is_none() {
            self.list = ListState::default().with_selected(Some(0));
        }
        &self.found.get_or_insert_with(|| (text.into(), (self.source)(app, text))).1
    }
}

impl Overlay for Chooser {
    fn takes_text(&self) -> bool {
        true
    }

    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let last = self.items(app).len().saturating_sub(1);
        let index = self.list.selected().unwrap_or(0);
        let item = self.items(app).get(index).cloned();
        let mut step = |by: isize| self.list.select(Some(index.saturating_add_signed(by).min(last)));
        match (key.code, item) {
            (KeyCode::Esc, _) => return Ok(Flow::Close),
            (KeyCode::Char(':'), _) if self.field.text().is_empty() => {
                app.ask_command("");
                return Ok(Flow::Close);
            }
            (KeyCode::Up, _) => step(-1),
            (KeyCode::Down, _) => step(1),
            (KeyCode::PageUp, _) => step(-10),
            (KeyCode::PageDown, _) => step(10),
            (KeyCode::Tab, Some(item)) | (KeyCode::Enter, Some(item @ Item { leads_on: true, .. })) => {
                self.field = Field::new(&item.name);
            }
            (KeyCode::Enter, item) => {
                (self.accept)(app, item.as_ref().map_or(self.field.text().trim(), |item| &item.name))?;
                return Ok(Flow::Close);
            }
            _ => self.field.key(key),
        }
        Ok(Flow::Stay)
    }

    fn paste(&mut self, text: &str, _: &mut App) -> Outcome<Flow> {
        self.field.paste(text);
        Ok(Flow::Stay)
    }

    fn mouse(&mut self, event: MouseEvent, app: &mut App) -> Outcome<Flow> {
        let row = self.list.offset() + usize::from(event.row.saturating_sub(self.area.y));
        let is_on_item = self.area.contains(Position::new(event.column, event.row)) && row < self.items(app).len();
        match event.kind {
            MouseEventKind::ScrollUp => self.key(KeyCode::Up.into(), app),
            MouseEventKind::ScrollDown => self.key(KeyCode::Down.into(), app),
            MouseEventKind::Down(_) if is_on_item => {
                self.list.select(Some(row));
                self.key(KeyCode::Enter.into(), app)
            }
            _ => Ok(Flow::Stay),
        }
    }

    fn guide(&self, _: &App) -> String {
        "Type to narrow the list  `Up` `Down` select  `Enter` chooses  `Esc` cancels".into()
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let inside =
            theme::popup(&self.title, (app.screen.width * 2 / 3).clamp(78, 110), self.height, app.areas().body, buffer)
                .inner(Margin::new(1, 0));
        let [line, rest] = Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(inside);
        self.area = rest;
        self.field.draw("> ", "", line, buffer);
        let items = self.items(app);
        let width = items.iter().map(|item| item.name.chars().count()).max().unwrap_or(0).min(40);
        let row = |item: &Item| {
            let name = Span::raw(format!("{:width$}  ", printable(&item.name)));
            Line::from(vec![name, Span::styled(item.detail.clone(), theme::FAINT)])
        };
        match items.iter().map(row).collect::<Vec<_>>() {
            rows if rows.is_empty() => Line::styled("nothing fits", theme::FAINT).render(rest, buffer),
            rows => {
                StatefulWidget::render(List::new(rows).highlight_style(theme::SELECTED), rest, buffer, &mut self.list)
            }
        }
    }
}
