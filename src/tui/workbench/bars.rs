//! Making and adjusting error bars.

use crossterm::event::{KeyCode, KeyEvent};

use super::points;
use crate::axes::{Axis, split_pair};
use crate::detect::Want;
use crate::detect::reading::SeriesKind;
use crate::geometry::Pixel;
use crate::number;
use crate::project::ErrorTracing;
use crate::project::{End, ErrorBar, Errors, Point, Row};
use crate::tui::aim::Precision;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::overlays::{Flow, Overlay, looking_only};

const ARGUMENTS: &str = "[ERROR|UP,DOWN|symmetric|asymmetric|none]";
const WORDS: [&str; 3] = ["symmetric", "asymmetric", "none"];

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Data, "error-bar", "Make, adjust or remove the point's error bar along Y", |app, typed| {
        bar(app, Axis::Y, typed)
    })
    .takes(ARGUMENTS)
    .keys(&["Y"])
    .completes(|_, start| starting(start, WORDS)),
    Command::new(Menu::Data, "x-error-bar", "Make, adjust or remove the point's error bar along X", |app, typed| {
        bar(app, Axis::X, typed)
    })
    .takes(ARGUMENTS)
    .keys(&["X"])
    .completes(|_, start| starting(start, WORDS)),
];

/// The point with the error bar that the picture shows for it, if the preferences ask for that.
pub fn traced(app: &mut App, point: Point) -> Point {
    let tracing = app.preferences.error_tracing;
    let (Ok(pyramid), Ok(mapping), true) = (app.pyramid(), app.calibrated(), tracing != ErrorTracing::None) else {
        return point;
    };
    match point.with_traced_bar(pyramid.picture(), tracing, &mapping) {
        Ok((traced, _)) if traced.y_error.is_none() => {
            app.warn(format!("no error bar is seen at {}", point.at));
            point
        }
        Ok((traced, doubt)) => {
            doubt.into_iter().for_each(|doubt| app.warn(doubt.to_string()));
            traced
        }
        Err(error) => {
            app.warn(error.to_string());
            point
        }
    }
}

/// Traces the error bar of a point that has just been moved, in the same step of undo.
pub fn trace_moved(app: &mut App, index: usize) {
    let Some(point) = points::all(app).ok().and_then(|points| points.get(index).cloned()) else { return };
    if app.series().kind() == SeriesKind::Boxes {
        return;
    }
    let (new, series) = (traced(app, point.clone()), app.series_index());
    if new != point {
        app.document.history.amend(|project| _ = project.change_points(series, |points| points[index] = new));
    }
}

/// Typed, it applies to every selected point.
fn bar(app: &mut App, axis: Axis, typed: &str) -> Outcome {
    let (mapping, rows) = (app.calibrated()?, points::selection(app)?);
    if typed.is_empty() {
        return Adjust::open(app, axis);
    }
    let change = |point: Point| -> Outcome<Point> {
        let read = |end, typed: &str| point.read_error(axis, end, typed, &mapping);
        let errors = match (typed, split_pair(typed)) {
            ("none", _) => None,
            ("symmetric", _) => point.errors(axis, &mapping)?.map(Errors::symmetric),
            ("asymmetric", _) => return Ok(point.made_asymmetric(axis, &mapping)?),
            (_, Ok((up, down))) => Some(Errors::Asymmetric([read(End::Upper, &up)?, read(End::Lower, &down)?])),
            (_, Err(_)) => Some(Errors::Symmetric(read(End::Upper, typed)?)),
        };
        Ok(point.with_errors(axis, errors, &mapping)?)
    };
    let mut changed = points::all(app)?;
    for index in rows {
        changed[index] = change(changed[index].clone())?;
    }
    points::edit(app, "change an error bar", |points| *points = changed)?;
    app.say(describe(app, axis));
    Ok(())
}

/// The present point's bar in words.
fn describe(app: &App, axis: Axis) -> String {
    let row = app.mapping().ok().zip(points::present(app).ok()).and_then(|(map, it)| Row::of(&it.1, &map).ok());
    let text =
        |error: f64| number::text(number::rounded(error, row.as_ref().map_or(0.0, |it| it.worth.along(axis) / 3.0)));
    match row.as_ref().map(|row| row.bar(axis)) {
        Some([Some(up), Some(down)]) => format!("{axis:?} error +{} -{}", text(up), text(down)),
        Some([Some(both), None]) => format!("{axis:?} error +/-{}", text(both)),
        _ => format!("no {axis:?} error"),
    }
}

/// One end of a bar follows the cursor, all in one step of undo.
struct Adjust {
    index: usize,
    axis: Axis,
    end: End,
    cursor: Pixel,
    checkpoint: usize,
}

impl Adjust {
    fn open(app: &mut App, axis: Axis) -> Outcome {
        let (index, checkpoint) = (points::present(app)?.0, app.document.history.checkpoint());
        let mut adjust = Self { index, axis, end: End::Upper, cursor: app.aim.cursor, checkpoint };
        points::turn_on(app);
        adjust.go_to_end(app)?;
        app.open(adjust);
        Ok(())
    }

    fn go_to_end(&mut self, app: &mut App) -> Outcome {
        let (point, mapping) = (points::present(app)?.1, app.calibrated()?);
        app.move_cursor(point.end(self.axis, self.end, &mapping).unwrap_or(point.at), Precision::Exact);
        self.cursor = app.aim.cursor;
        Ok(())
    }

    fn put(&self, app: &mut App, point: Point) -> Outcome {
        points::replace(app, "change an error bar", self.index, point)?;
        app.document.history.join_since(self.checkpoint, "change an error bar");
        Ok(())
    }

    fn follow(&mut self, app: &mut App) -> Outcome {
        let cursor = app.aim.cursor;
        if std::mem::replace(&mut self.cursor, cursor) == cursor {
            return Ok(());
        }
        let (point, mapping) = (points::present(app)?.1, app.calibrated()?);
        if !matches!(point.bar(self.axis), Some(ErrorBar::Asymmetric(..))) {
            self.end = if mapping.change(self.axis, point.at, cursor)? < 0.0 { End::Lower } else { End::Upper };
        }
        self.put(app, point.with_end(self.axis, self.end, cursor, &mapping)?)
    }

    /// Snapping would undo a nudge.
    fn settle(&mut self, app: &mut App) -> Outcome {
        if app.aim.precision != Precision::Exact {
            app.aim_at(Want::CurveEnd, "the bar's end")?;
        }
        self.follow(app)
    }
}

impl Overlay for Adjust {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let (axis, mapping) = (self.axis, app.calibrated()?);
        let present = |app: &App| points::present(app).map(|(_, point)| point);
        match key.code {
            KeyCode::Esc => app.document.history.roll_back(self.checkpoint),
            KeyCode::Delete | KeyCode::Backspace => self.put(app, present(app)?.with_bar(axis, None))?,
            KeyCode::Enter => self.settle(app)?,
            KeyCode::Char('s') => {
                let point = present(app)?;
                self.put(
                    app,
                    point.with_errors(axis, point.errors(axis, &mapping)?.map(Errors::symmetric), &mapping)?,
                )?;
                return self.go_to_end(app).map(|()| Flow::Stay);
            }
            KeyCode::Char('a') | KeyCode::Tab => {
                present(app)?.bar(axis).ok_or("move to one end of the bar first")?;
                self.settle(app)?;
                self.put(app, present(app)?.made_asymmetric(axis, &mapping)?)?;
                self.end = self.end.other();
                return self.go_to_end(app).map(|()| Flow::Stay);
            }
            _ if matches!(app.keymap.line(key), Some("next" | "previous" | "current")) => return Ok(Flow::Stay),
            _ => return Ok(looking_only(key, app)),
        }
        app.say(describe(app, axis));
        points::go_to(app, self.index).map(|()| Flow::Close)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        points::select(app, self.index);
        self.follow(app)?;
        if app.message.is_none() {
            app.say(format!("point {}: {}", self.index + 1, describe(app, self.axis)));
        }
        Ok(Flow::Stay)
    }

    fn guide(&self, _: &App) -> String {
        "Move to its end  `a` other end alone  `s` symmetric  `Delete` removes  `Enter` ends".into()
    }
}
