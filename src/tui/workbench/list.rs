//! A list of named things, with a key for each thing that can be done to one.

use crossterm::event::{KeyCode, KeyEvent, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;
use ratatui::widgets::{List, ListState, StatefulWidget, Widget};

use crate::tui::app::{App, Outcome};
use crate::tui::overlays::{Flow, Overlay, Prompt};
use crate::tui::{keys, theme};

/// Gets the index of the selected row.
type Deed = fn(&mut App, usize) -> Outcome;

pub struct Kind {
    pub title: &'static str,
    pub rows: fn(&App) -> Vec<Line<'static>>,
    /// The row to select whenever this changes, such as that of the series at hand.
    pub current: fn(&App) -> usize,
    /// What Enter does before it closes the list.
    pub choose: (&'static str, Deed),
    pub deeds: &'static [(char, &'static str, Deed)],
}

pub fn open(app: &mut App, kind: &'static Kind) -> Outcome {
    let current = (kind.current)(app);
    app.open(Manager { kind, current, list: ListState::default().with_selected(Some(current)), inside: Rect::ZERO });
    Ok(())
}

/// Asks for a name, unless one was typed.
pub fn with_name(
    app: &mut App,
    typed: &str,
    (label, suggestion): (&str, &str),
    accept: impl Fn(&mut App, &str) -> Outcome + 'static,
) -> Outcome {
    if !typed.is_empty() {
        return accept(app, typed);
    }
    app.open(Prompt::new(label, accept).suggests(suggestion.into()));
    Ok(())
}

struct Manager {
    kind: &'static Kind,
    current: usize,
    list: ListState,
    inside: Rect,
}

impl Overlay for Manager {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let last = (self.kind.rows)(app).len().saturating_sub(1);
        let index = self.list.selected().unwrap_or(0).min(last);
        let deed = self.kind.deeds.iter().find(|deed| keys::typed(key) == Some(deed.0));
        match (key.code, deed) {
            (_, Some((.., deed))) => deed(app, index)?,
            (KeyCode::Esc | KeyCode::Char('q'), _) => return Ok(Flow::Close),
            (KeyCode::Enter, _) => return (self.kind.choose.1)(app, index).map(|()| Flow::Close),
            (KeyCode::Up | KeyCode::Char('k'), _) => self.list.select(Some(index.saturating_sub(1))),
            (KeyCode::Down | KeyCode::Char('j'), _) => self.list.select(Some((index + 1).min(last))),
            _ if matches!(app.keymap.line(key), Some("undo" | "redo" | "command-line")) => return Ok(Flow::Pass),
            _ if let Some(row) = keys::index_of(key) => self.list.select(Some(row.min(last))),
            _ if app.keymap.line(key) == Some("export") => return app.press(key).map(|()| Flow::Close),
            _ => {}
        }
        Ok(Flow::Stay)
    }

    /// A click selects, and a second one chooses.
    fn mouse(&mut self, event: MouseEvent, app: &mut App) -> Outcome<Flow> {
        let row = Some(self.list.offset() + usize::from(event.row.saturating_sub(self.inside.y)));
        match event.kind {
            MouseEventKind::ScrollUp => return self.key(KeyCode::Up.into(), app),
            MouseEventKind::ScrollDown => return self.key(KeyCode::Down.into(), app),
            MouseEventKind::Down(_) if !self.inside.contains(Position::new(event.column, event.row)) => {
                return Ok(Flow::Close);
            }
            MouseEventKind::Down(_) if row == self.list.selected() => return self.key(KeyCode::Enter.into(), app),
            MouseEventKind::Down(_) => self.list.select(row),
            _ => {}
        }
        Ok(Flow::Stay)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        let current = (self.kind.current)(app);
        if std::mem::replace(&mut self.current, current) != current {
            self.list.select(Some(current));
        }
        Ok(Flow::Stay)
    }

    fn guide(&self, _: &App) -> String {
        let deeds: String = self.kind.deeds.iter().map(|(key, effect, _)| format!("  `{key}` {effect}")).collect();
        format!("`Enter` {}{deeds}  `Esc` closes", self.kind.choose.0)
    }

    fn side_width(&self) -> u16 {
        40
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        self.inside = theme::focused(self.kind.title, app.areas().tabs, buffer);
        match (self.kind.rows)(app) {
            rows if rows.is_empty() => Line::styled(" none yet", theme::FAINT).render(self.inside, buffer),
            rows => {
                self.list.select(self.list.selected().or(Some(0)));
                let list = List::new(rows).highlight_style(theme::SELECTED);
                StatefulWidget::render(list, self.inside, buffer, &mut self.list);
            }
        }
    }
}
