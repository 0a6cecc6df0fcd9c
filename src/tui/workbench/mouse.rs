//! The mouse: the six click actions, dragging, the wheel and the dump.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{dump, menus, points, series, table};
use crate::axes::Axis;
use crate::geometry::Pixel;
use crate::project::ErrorTracing;
use crate::project::{End, Point};
use crate::settings::clicks::{Button, Click};
use crate::trace::Hint;
use crate::tui::aim::Precision;
use crate::tui::app::{App, Outcome};
use crate::tui::marks::Mark;
use crate::tui::overlays::{Flow, Overlay};
use crate::tui::tabs;

pub fn click_of(button: MouseButton, modifiers: KeyModifiers) -> Click {
    let button = match button {
        MouseButton::Left => Button::Left,
        MouseButton::Middle => Button::Middle,
        MouseButton::Right => Button::Right,
    };
    Click(Some((
        button,
        [KeyModifiers::CONTROL, KeyModifiers::ALT, KeyModifiers::SHIFT].map(|it| modifiers.contains(it)),
    )))
}

pub fn act(app: &mut App, event: MouseEvent) -> Outcome {
    let (cell, areas) = (Position::new(event.column, event.row), app.areas());
    let is_press = matches!(event.kind, MouseEventKind::Down(_));
    if is_press {
        app.message = None;
    }
    if app.viewport().area.contains(cell) && app.picture.is_some() {
        return on_picture(app, event, cell);
    }
    // Under a mode only the picture answers, as only the cursor's keys do.
    match app.tab {
        _ if !app.overlays.is_empty() => Ok(()),
        _ if is_press && areas.title.contains(cell) => menus::open_at(app, cell.x),
        _ if !areas.tabs.contains(cell) => Ok(()),
        _ if is_press && cell.y == areas.tabs.y => {
            tabs::title_at(app, cell.x).map_or(Ok(()), |it| tabs::select(app, it))
        }
        title if title == table::TAB.title => table::mouse(app, event),
        title if title == series::TAB.title && is_press => app.execute("series"),
        title if is_press && [tabs::AXES.title, ""].contains(&title) => {
            let references = Mark::references(app.calibration());
            match (cell.y - areas.tabs.y).checked_sub(2).map(|row| references.get(usize::from(row))) {
                None => app.execute("axes"),
                Some(mark) => mark.map_or(Ok(()), |mark| app.execute(&format!("find {}", mark.label()))),
            }
        }
        _ => Ok(()),
    }
}

fn on_picture(app: &mut App, event: MouseEvent, cell: Position) -> Outcome {
    match event.kind {
        MouseEventKind::ScrollUp => zoom(app, cell, "zoom in"),
        MouseEventKind::ScrollDown => zoom(app, cell, "zoom out"),
        MouseEventKind::ScrollLeft => app.execute("pan left"),
        MouseEventKind::ScrollRight => app.execute("pan right"),
        MouseEventKind::Down(button) if app.overlays.is_empty() => press(app, click_of(button, event.modifiers), cell),
        MouseEventKind::Down(_) | MouseEventKind::Drag(_) => {
            point_at(app, cell);
            Ok(())
        }
        _ => Ok(()),
    }
}

fn point_at(app: &mut App, cell: Position) {
    let area = app.viewport().area;
    let inside = Position::new(cell.x.min(area.right() - 1).max(area.x), cell.y.min(area.bottom() - 1).max(area.y));
    app.move_cursor(app.viewport().pixel_of(inside), Precision::Rough);
}

/// The place under the pointer stays there.
fn zoom(app: &mut App, cell: Position, line: &str) -> Outcome {
    point_at(app, cell);
    app.execute(line)?;
    let viewport = app.viewport();
    app.aim.center = viewport.center() + (app.aim.cursor - viewport.pixel_of(cell));
    Ok(())
}

fn press(app: &mut App, click: Click, cell: Position) -> Outcome {
    let (preferences, checkpoint) = (app.preferences.clone(), app.document.history.checkpoint());
    if click == preferences.fetch_dump_click && !dump::area(app).contains(cell) {
        dump::fetch(app, cell);
        return Ok(());
    }
    point_at(app, cell);
    points::follow_cursor(app);
    let traces = click == preferences.new_traced_click || click == preferences.drag_traced_click;
    let drags = click == preferences.drag_click || click == preferences.drag_traced_click;
    let makes = click == preferences.new_point_click || click == preferences.new_traced_click;
    let (mark, is_new) = match app.mark_at_cursor().ok() {
        _ if dump::area(app).contains(cell) => (make(app)?, true),
        Some(Mark::Point(index)) if click == preferences.error_bar_click => {
            app.calibrated()?;
            (Mark::Bar(index, Axis::Y, End::Upper), false)
        }
        Some(mark @ Mark::Bar(index, axis, _)) if click == preferences.error_bar_click => {
            let point = points::present(app)?.1.made_asymmetric(axis, &*app.calibrated()?)?;
            points::replace(app, "make an error bar asymmetric", index, point)?;
            (mark, false)
        }
        Some(mark) if drags => (mark, false),
        _ if makes => {
            points::require_mode(app)?;
            (make(app)?, true)
        }
        _ => return Ok(()),
    };
    if traces && matches!(mark, Mark::Point(_)) && preferences.error_tracing == ErrorTracing::None {
        app.warn("no error bar is traced, since the preference error_tracing is none");
    }
    app.open(Drag { mark, is_new, traces, from: cell, has_moved: false, checkpoint });
    Ok(())
}

/// A point at the cursor, or in trace mode a hint.
fn make(app: &mut App) -> Outcome<Mark> {
    let at = app.aim.cursor;
    if points::is_on(app) {
        let index = points::all(app)?.len();
        points::edit(app, "add a point", |points| points.push_back(Point::new(at)))?;
        points::select(app, index);
        return Ok(Mark::Point(index));
    }
    app.edit_series("add a hint", |series| series.marks.hints.push(Hint { from: at, to: at }));
    Ok(Mark::Hint(app.series().marks.hints.len() - 1))
}

/// A mark follows the pointer until the button is let go, all in one step of undo.
struct Drag {
    mark: Mark,
    is_new: bool,
    traces: bool,
    from: Position,
    has_moved: bool,
    checkpoint: usize,
}

impl Drag {
    fn put(&self, app: &mut App, at: Option<Pixel>) {
        let (mark, series) = (self.mark, app.series_index());
        let verb = if at.is_none() {
            "remove"
        } else if self.is_new {
            "add"
        } else {
            "move"
        };
        let label = format!("{verb} {}", mark.name());
        app.edit(&label, |project| mark.put(project, series, at));
        app.document.history.join_since(self.checkpoint, &label);
    }

    fn give_up(&self, app: &mut App) {
        app.jobs.stop(crate::tui::tracing::TRACING);
        app.document.history.roll_back(self.checkpoint);
    }

    fn release(&self, app: &mut App, cell: Position) -> Outcome {
        let is_dumped = dump::area(app).contains(cell);
        if is_dumped && (self.is_new || self.has_moved) {
            self.give_up(app);
            if !self.is_new {
                self.put(app, None);
                app.say(format!("removed {}", self.mark.name()));
            }
        } else if self.is_new || self.has_moved {
            let at = app.aim_mark(self.mark)?;
            self.put(app, Some(at));
            match self.mark {
                Mark::Point(_) if self.traces => self.mark.dropped(app),
                // So that there is an end to drag.
                Mark::Hint(index) if self.is_new => {
                    let to = at + Pixel::new(4.0 * app.viewport().cell.x, 0.0);
                    let to = crate::detect::slide(app.pyramid()?.picture(), at, Pixel::new(1.0, 0.0), to.distance(at))
                        .map_or(to, |slid| slid.0);
                    Self { mark: Mark::HintEnd(index), ..*self }.put(app, Some(to.rounded()));
                }
                _ => {}
            }
        } else if let Some(at) = self.mark.place(app) {
            app.move_cursor(at, Precision::Exact);
        }
        Ok(())
    }
}

impl Overlay for Drag {
    /// Any key ends it, in case the button was let go where the terminal did not see it.
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        if key.code == KeyCode::Esc {
            self.give_up(app)
        } else {
            self.release(app, self.from)?
        }
        Ok(Flow::Close)
    }

    fn mouse(&mut self, event: MouseEvent, app: &mut App) -> Outcome<Flow> {
        let cell = Position::new(event.column, event.row);
        if std::mem::replace(&mut self.from, cell) != cell && !app.viewport().area.is_empty() {
            self.has_moved = true;
            point_at(app, cell);
            self.put(app, Some(app.aim.cursor));
        }
        if !matches!(event.kind, MouseEventKind::Up(_) | MouseEventKind::Down(_)) {
            return Ok(Flow::Stay);
        }
        let outcome = self.release(app, cell);
        app.report(outcome);
        Ok(Flow::Close)
    }

    fn guide(&self, app: &App) -> String {
        let dump = if app.preferences.dump { "  the dump removes it" } else { "" };
        format!("Drag {}{dump}  `Esc` puts back", self.mark.name())
    }
}
