//! The table of points. Only the rows that show are worked out, so its length does not matter.

use std::ops::Range;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::columns::Column;
use super::{order, points};
use crate::axes::Axis;
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::overlays::{Flow, Overlay, Prompt};
use crate::tui::tabs::Tab;
use crate::tui::{keys, review, theme};

pub const TAB: Tab = Tab { title: "Points", draw: |app, area, buffer| _ = draw(app, None, area, buffer) };

pub const COMMANDS: &[Command] = &[Command::new(Menu::Data, "table", "Edit the points in their table", |app, _| {
    points::turn_on(app);
    points::go_to(app, points::present(app)?.0)?;
    app.open(Editor::default());
    Ok(())
})
.keys(&[";"])];

const EDITOR_WIDTH: u16 = 44;

/// The rows that show, with the present one in the middle.
fn window(app: &App, area: Rect) -> Range<usize> {
    let (count, height) = (points::all(app).map_or(0, |all| all.len()), usize::from(area.height.saturating_sub(1)));
    let present = points::present(app).map_or(0, |(index, _)| index);
    let first = present.saturating_sub(height / 2).min(count.saturating_sub(height));
    first..count.min(first + height)
}

/// Gives each column that shows, with the screen column at which it ends.
fn draw(app: &App, editing: Option<usize>, area: Rect, buffer: &mut Buffer) -> Vec<(usize, u16)> {
    let (present, all, selected) = match (points::present(app), points::all(app), points::selection(app)) {
        (Ok((present, _)), Ok(all), Ok(selected)) => (present, all, selected),
        (present, ..) => {
            let text = theme::wrapped(&present.err().map(|it| it.0).unwrap_or_default(), area.width.saturating_sub(2));
            Paragraph::new(text.join("\n")).render(area.inner(Margin::new(1, 0)), buffer);
            return Vec::new();
        }
    };
    let (kinds, shown) = (Column::all(app), window(app, area));
    let rows: Vec<_> = shown.clone().map(|index| Column::cells(app, &kinds, index, &all[index])).collect();
    let is_in_pixels = app.mapping().is_err() && app.series().needs_calibration();
    let heading =
        |column: usize| format!("{}{}", if is_in_pixels && column < 2 { "p" } else { "" }, kinds[column].heading());
    let widest = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let digits = all.len().to_string().len();
    let mut columns: Vec<_> = (0..kinds.len())
        .filter(|&column| editing.is_some() || widest(column) > 0)
        .map(|column| (column, widest(column).max(heading(column).len()).max(3) + 1))
        .collect();
    let room = usize::from(area.width).saturating_sub(digits + 1);
    let used =
        |columns: &[(usize, usize)], last| columns.iter().filter(|it| it.0 <= last).map(|it| it.1).sum::<usize>();
    while editing.is_some_and(|wanted| used(&columns, wanted) > room && columns[0].0 < wanted) {
        columns.remove(0);
    }
    // A number that is cut short would be another number.
    let fitting = columns.iter().filter(|it| used(&columns, it.0) <= room).count();
    let more = if fitting < columns.len() { "›" } else { "" };
    columns.truncate(fitting);
    let line = |number: String, cell: &dyn Fn(usize) -> (String, Style), style: Style| {
        let cells = columns.iter().flat_map(|&(column, width)| {
            let (text, style) = cell(column);
            [Span::raw(" "), Span::styled(format!("{text:>0$}", width - 1), style)]
        });
        Line::from_iter([Span::styled(format!(" {number:>digits$}"), theme::FAINT)].into_iter().chain(cells))
            .style(style)
    };
    let mut lines = vec![line("#".into(), &|column| (heading(column), Style::new()), theme::HEADING)];
    for (index, row) in shown.zip(&rows) {
        let is_lit = points::is_on(app) && selected.contains(&index) && (editing.is_none() || selected.len() > 1);
        let is_edited = |column| index == present && editing == Some(column);
        let cell = |column: usize| {
            (row[column].clone(), if is_edited(column) { theme::KEY.patch(theme::SELECTED) } else { Style::new() })
        };
        let number = (index + 1).to_string();
        lines.push(line(number, &cell, if is_lit { theme::SELECTED } else { Style::new() }));
    }
    Paragraph::new(lines).render(area, buffer);
    Line::from(Span::styled(more, theme::KEY))
        .right_aligned()
        .render(Rect { x: area.x + 1, height: 1, ..area }, buffer);
    columns.iter().map(|it| (it.0, area.x + (digits + 1 + used(&columns, it.0)) as u16)).collect()
}

fn inside(app: &App) -> Rect {
    app.areas().tabs.inner(Margin::new(1, 1))
}

/// A click goes to its row, and the wheel goes through the rows.
pub fn mouse(app: &mut App, event: MouseEvent) -> Outcome {
    let (area, index) = (inside(app), points::present(app)?.0);
    let row = event.row.checked_sub(area.y + 1).and_then(|offset| window(app, area).nth(offset.into()));
    let index = match (event.kind, row) {
        (MouseEventKind::Down(_), Some(row)) => row,
        (MouseEventKind::ScrollUp, _) => index.saturating_sub(3),
        (MouseEventKind::ScrollDown, _) => index + 3,
        _ => return Ok(()),
    };
    points::turn_on(app);
    points::go_to(app, index)
}

#[derive(Default)]
struct Editor {
    column: usize,
    /// Whether the selection grows with each move, without Shift.
    is_selecting: bool,
    column_ends: Vec<(usize, u16)>,
}

impl Editor {
    fn column(&self, app: &App) -> Column {
        Column::all(app).get(self.column).copied().unwrap_or(Column::Value(Axis::X))
    }

    fn ask(&self, app: &mut App, start: &str) -> Outcome {
        let ((index, point), column) = (points::present(app)?, self.column(app));
        if column == Column::Category {
            return review::reword(app, app.project().name_of_point(app.series_index(), index), "");
        }
        if app.series().needs_calibration() {
            app.calibrated()?;
        }
        let old = Column::cells(app, &[column], index, &point).concat();
        let (label, kept) = (format!("{} of point {}: ", column.heading(), index + 1), old.clone());
        let accept = move |app: &mut App, typed: &str| if typed == kept { Ok(()) } else { column.put(app, typed) };
        app.open(Prompt::new(label, accept).suggests(old).filled(start));
        Ok(())
    }

    fn step(&self, app: &mut App, by: isize, extends: bool) -> Outcome {
        let index = points::present(app)?.0;
        let anchor = points::anchor(app);
        *anchor = (extends || self.is_selecting).then(|| anchor.unwrap_or(index));
        points::go_to(app, index.saturating_add_signed(by))
    }
}

impl Overlay for Editor {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let (page, extends) = (inside(app).height.max(2) as isize - 1, key.modifiers.contains(KeyModifiers::SHIFT));
        let column = self.column(app);
        self.is_selecting &= points::anchor(app).is_some();
        match (key.code, keys::typed(key)) {
            (KeyCode::Esc, _) if points::anchor(app).take().is_some() => {}
            (KeyCode::Esc, _) | (_, Some('q' | ';')) => {
                *points::anchor(app) = None;
                return Ok(Flow::Close);
            }
            (KeyCode::Up, _) | (_, Some('k')) => self.step(app, -1, extends)?,
            (KeyCode::Down, _) | (_, Some('j')) => self.step(app, 1, extends)?,
            (KeyCode::PageUp, _) => self.step(app, -page, extends)?,
            (KeyCode::PageDown, _) => self.step(app, page, extends)?,
            (KeyCode::Home, _) => self.step(app, isize::MIN, extends)?,
            (KeyCode::End, _) => self.step(app, isize::MAX, extends)?,
            (KeyCode::Left | KeyCode::BackTab, _) | (_, Some('h')) => self.column = self.column.saturating_sub(1),
            (KeyCode::Right | KeyCode::Tab, _) | (_, Some('l')) => {
                self.column = (self.column + 1).min(Column::all(app).len() - 1)
            }
            (KeyCode::Enter, _) => self.ask(app, "")?,
            (_, Some(first @ ('0'..='9' | '-' | '.'))) => self.ask(app, &first.to_string())?,
            (_, Some('v' | ' ')) => {
                self.is_selecting = !self.is_selecting;
                self.step(app, 0, false)?;
            }
            (KeyCode::Delete | KeyCode::Backspace, _) if column.is_optional() && points::anchor(app).is_none() => {
                column.put(app, "none")?;
            }
            (KeyCode::Delete | KeyCode::Backspace, _) | (_, Some('d')) => app.execute("delete-points")?,
            (_, Some('a')) => app.execute("select all")?,
            (_, Some('m')) => app.execute("move-points")?,
            (_, Some('s')) => order::sort(app, if column.axis() == Axis::X { "x" } else { "y" }, true)?,
            (_, Some('g')) => app.execute("goto-point")?,
            (_, Some('x')) => app.execute("goto-x")?,
            (_, Some('i')) => app.ask_command("insert-point "),
            _ => {
                let command = app.keymap.line(key).and_then(|line| line.split(' ').next()).unwrap_or_default();
                let passes = "undo redo reorder next previous write export copy command-line zoom series help";
                return Ok(if passes.split(' ').any(|name| name == command) { Flow::Pass } else { Flow::Stay });
            }
        }
        Ok(Flow::Stay)
    }

    fn mouse(&mut self, event: MouseEvent, app: &mut App) -> Outcome<Flow> {
        if !inside(app).contains(Position::new(event.column, event.row)) {
            return Ok(if matches!(event.kind, MouseEventKind::Down(_)) { Flow::Close } else { Flow::Stay });
        }
        if let (MouseEventKind::Down(_), Some(hit)) =
            (event.kind, self.column_ends.iter().find(|it| event.column < it.1))
        {
            self.column = hit.0;
        }
        mouse(app, event).map(|()| Flow::Stay)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        if points::present(app).is_err() {
            return Ok(Flow::Close);
        }
        self.column = self.column.min(Column::all(app).len() - 1);
        points::turn_on(app);
        Ok(Flow::Stay)
    }

    fn guide(&self, app: &App) -> String {
        match points::selection(app).map_or(1, |rows| rows.len()) {
            1 if !self.is_selecting => {
                "`Enter` edits  `v` selects  `d` deletes  `i` inserts  `s` sorts  `g` row  `x` X  `Esc` leaves".into()
            }
            count => {
                format!("{count} selected  `a` all  `d` deletes  `m` to a series  `<` `>` reorder  `Esc` deselects")
            }
        }
    }

    fn side_width(&self) -> u16 {
        EDITOR_WIDTH
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let count = points::counted(points::all(app).map_or(0, |all| all.len()));
        let title = format!("{}: {count}", printable(&app.series().name));
        self.column_ends = draw(app, Some(self.column), theme::focused(&title, app.areas().tabs, buffer), buffer);
    }
}
