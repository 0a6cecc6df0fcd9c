//! The row of menus, and the one that hangs open from it.

use crossterm::event::{KeyCode, KeyEvent, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, List, ListState, StatefulWidget, Widget};

use super::entries::{self, Entry};
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{self, Menu};
use crate::tui::overlays::{Flow, Overlay};
use crate::tui::{keys, theme};

/// Each menu with the place of its title.
fn titles(app: &App) -> Vec<(Menu, Rect)> {
    let (row, gap) = (app.areas().title, if app.screen.width >= 100 { 2 } else { 1 });
    let mut x = row.x + 1;
    let place = |(menu, _): (Menu, _)| {
        let area = Rect::new(x, row.y, menu.to_string().len() as u16, 1);
        x = area.right() + gap;
        (menu, area)
    };
    commands::menus().into_iter().map(place).collect()
}

/// Gives the column at which they end.
pub fn draw_titles(app: &App, buffer: &mut Buffer) -> u16 {
    let titles = titles(app);
    titles.iter().for_each(|(menu, area)| Line::from(menu.to_string()).render(*area, buffer));
    titles.last().map_or(0, |(_, area)| area.right())
}

fn title_at(app: &App, column: u16) -> Option<usize> {
    titles(app).iter().position(|(_, area)| (area.x..=area.right()).contains(&column))
}

pub fn open_at(app: &mut App, column: u16) -> Outcome {
    title_at(app, column).into_iter().for_each(|index| app.open(Dropdown::new(app, index)));
    Ok(())
}

pub fn open(app: &mut App, name: &str) -> Outcome {
    let index = titles(app).iter().position(|(menu, _)| name.is_empty() || menu.to_string().eq_ignore_ascii_case(name));
    app.open(Dropdown::new(app, index.ok_or_else(|| format!("there is no menu `{name}`"))?));
    Ok(())
}

struct Dropdown {
    /// Of the menu.
    index: usize,
    entries: Vec<Entry>,
    list: ListState,
    inside: Rect,
}

impl Dropdown {
    fn new(app: &App, index: usize) -> Self {
        let (titles, list) = (titles(app), ListState::default().with_selected(Some(0)));
        let index = index % titles.len();
        Self { index, entries: entries::of(app, titles[index].0), list, inside: Rect::ZERO }
    }

    fn run(&self, app: &mut App, row: usize) -> Outcome<Flow> {
        self.entries.get(row).inspect(|entry| entries::run(app, &entry.line));
        Ok(Flow::Close)
    }
}

impl Overlay for Dropdown {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let (row, count, menus) = (self.list.selected().unwrap_or(0), self.entries.len().max(1), titles(app));
        match (key.code, keys::typed(key)) {
            (KeyCode::Esc | KeyCode::F(10), _) | (_, Some(' ')) => return Ok(Flow::Close),
            (KeyCode::Enter, _) => return self.run(app, row),
            (KeyCode::Left | KeyCode::BackTab, _) | (_, Some('h')) => {
                *self = Self::new(app, self.index + menus.len() - 1)
            }
            (KeyCode::Right | KeyCode::Tab, _) | (_, Some('l')) => *self = Self::new(app, self.index + 1),
            (KeyCode::Up, _) | (_, Some('k')) => self.list.select(Some((row + count - 1) % count)),
            (KeyCode::Down, _) | (_, Some('j')) => self.list.select(Some((row + 1) % count)),
            (KeyCode::Home | KeyCode::PageUp, _) => self.list.select(Some(0)),
            (KeyCode::End | KeyCode::PageDown, _) => self.list.select(Some(count - 1)),
            // A key does what it does without the menu, as the menu shows.
            _ => {
                let Some(line) = app.keymap.line(key).map(String::from) else { return Ok(Flow::Stay) };
                entries::run(app, &line);
                return Ok(Flow::Close);
            }
        }
        Ok(Flow::Stay)
    }

    fn mouse(&mut self, event: MouseEvent, app: &mut App) -> Outcome<Flow> {
        let title =
            title_at(app, event.column).filter(|&index| event.row == app.areas().title.y && index != self.index);
        match (event.kind, title) {
            (MouseEventKind::ScrollUp, _) => return self.key(KeyCode::Up.into(), app),
            (MouseEventKind::ScrollDown, _) => return self.key(KeyCode::Down.into(), app),
            (MouseEventKind::Down(_), Some(index)) => *self = Self::new(app, index),
            (MouseEventKind::Down(_), _) if self.inside.contains(Position::new(event.column, event.row)) => {
                return self.run(app, self.list.offset() + usize::from(event.row - self.inside.y));
            }
            (MouseEventKind::Down(_), _) => return Ok(Flow::Close),
            _ => {}
        }
        Ok(Flow::Stay)
    }

    fn guide(&self, app: &App) -> String {
        format!("Arrows choose  `Enter` runs  `{}` finds a command  `Esc` closes", app.key("palette"))
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let (areas, title) = (app.areas(), titles(app)[self.index].1);
        let widest =
            |text: fn(&Entry) -> &str| self.entries.iter().map(|it| text(it).chars().count()).max().unwrap_or(0);
        let (labels, keys) = (widest(|entry| &entry.label).min(40), widest(|entry| &entry.key));
        let row = |entry: &Entry| {
            let label = format!("{} {:labels$.labels$}  ", if entry.is_checked { '●' } else { ' ' }, entry.label);
            Line::from(vec![Span::raw(label), Span::styled(format!("{:>keys$} ", entry.key), theme::KEY)])
        };
        let whole =
            Rect::new(title.x - 1, areas.body.y, (labels + keys + 7) as u16, self.entries.len().min(999) as u16 + 2);
        let area = whole.clamp(areas.body);
        self.inside = Block::bordered().inner(area);
        Clear.render(area, buffer);
        let list = List::new(self.entries.iter().map(row)).highlight_style(theme::SELECTED);
        StatefulWidget::render(list, self.inside, buffer, &mut self.list);
        let has_more = self.list.offset() + usize::from(self.inside.height) < self.entries.len();
        Block::bordered().title_bottom(if has_more { " ▼ more " } else { "" }).render(area, buffer);
        buffer.set_style(title, theme::SELECTED);
        if let Some(entry) = self.list.selected().and_then(|row| self.entries.get(row)) {
            let name = Span::styled(format!("  :{}", entry.line), theme::FAINT);
            Line::from(vec![format!(" {}", entry.help).into(), name]).render(areas.message, buffer);
        }
    }
}
