//! Points mode, and the present point, which the cursor and the table share.

use std::cell::RefCell;
use std::mem::{Discriminant, discriminant};
use std::ops::Range;

use super::{bars, table};
use crate::axes::{Axis, Value, split_pair};
use crate::detect::Want;
use crate::geometry::Pixel;
use crate::project::points::{Points, fitting_index, nearest};
use crate::project::{Data, Point, TableError};
use crate::tui::aim::Precision;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::file::is_exported;
use crate::tui::commands::{Command, Menu};
use crate::tui::marks::Mark;

/// A new point this many pixels from another is taken for the same.
const SAME_PLACE: f64 = 0.01;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Data, "points-mode", "Switch between trace mode and points mode", switch_mode)
        .takes("[on|off]")
        .keys(&["P"]),
    Command::new(Menu::Data, "point", "Add a point here or at a value, and switch to points mode", point)
        .takes("[X,Y]")
        .keys(&["*"]),
    Command::new(Menu::Data, "add-point", "In points mode, add a point here", |app, _| {
        require_mode(app)?;
        point(app, "")
    })
    .keys(&["Enter"]),
    Command::new(Menu::Data, "insert-point", "Add a point here or at a value, between its neighbours", |app, typed| {
        let at = place(app, typed)?;
        add(app, at, fitting_index(&all(app)?, at), typed.is_empty())
    })
    .takes("[X,Y]")
    .keys(&["Insert", "^"]),
];

type WorkedOut = Result<Points, TableError>;

#[derive(Default)]
struct State {
    is_on: bool,
    present: usize,
    /// The other end of the selected rows.
    anchor: Option<usize>,
    /// The series, how many there are, and its kind of data at the last tick. The mode follows when they change.
    subject: Option<((usize, usize), Discriminant<Data>)>,
    /// Where the cursor was when the present point was last chosen.
    cursor: Pixel,
    /// The points of a trace, for a revision and a series.
    of_trace: RefCell<Option<((u64, usize), WorkedOut)>>,
}

pub fn is_on(app: &App) -> bool {
    app.state::<State>().is_some_and(|state| state.is_on)
}

pub fn require_mode(app: &App) -> Outcome {
    if is_on(app) {
        Ok(())
    } else {
        Err(format!("this is trace mode: {} is points mode", app.key("points-mode")).into())
    }
}

pub fn turn_on(app: &mut App) {
    app.state_mut::<State>().is_on = true;
    app.tab = table::TAB.title;
}

/// The points of the series at hand. A trace stays a trace until one of them is changed.
pub fn all(app: &App) -> Result<Points, TableError> {
    let work_out = || app.project().points_of(app.series());
    let (Data::Traced(_), Some(state)) = (&app.series().data, app.state::<State>()) else { return work_out() };
    let (mut cache, key) = (state.of_trace.borrow_mut(), (app.document.history.revision(), app.series_index()));
    cache.take_if(|cached| cached.0 != key);
    cache.get_or_insert_with(|| (key, work_out())).1.clone()
}

/// The present point with its index.
pub fn present(app: &App) -> Outcome<(usize, Point)> {
    let points = all(app)?;
    let index = app.state::<State>().map_or(0, |state| state.present).min(points.len().saturating_sub(1));
    Ok((
        index,
        points.get(index).cloned().ok_or_else(|| format!("there are no points: add one with {}", app.key("point")))?,
    ))
}

/// The selected rows, which are the present one if no range is selected.
pub fn selection(app: &App) -> Outcome<Range<usize>> {
    let (index, last) = (present(app)?.0, all(app)?.len() - 1);
    let anchor = app.state::<State>().and_then(|state| state.anchor).map_or(index, |anchor| anchor.min(last));
    Ok(index.min(anchor)..index.max(anchor) + 1)
}

pub fn anchor(app: &mut App) -> &mut Option<usize> {
    &mut app.state_mut::<State>().anchor
}

/// Makes a point the present one, and leaves the cursor where it is.
pub fn select(app: &mut App, index: usize) {
    let cursor = app.aim.cursor;
    let state = app.state_mut::<State>();
    (state.present, state.cursor) = (index, cursor);
}

/// Makes a point the present one, or else the last, and takes the cursor there.
pub fn go_to(app: &mut App, index: usize) -> Outcome {
    select(app, index);
    let (index, point) = present(app)?;
    app.move_cursor(point.at, Precision::Exact);
    select(app, index);
    Ok(())
}

/// Changes the points of the series at hand, in points mode.
pub fn edit<T>(app: &mut App, label: &str, change: impl FnOnce(&mut Points) -> T) -> Outcome<T> {
    let mut points = all(app)?;
    let result = change(&mut points);
    app.edit_series(label, |series| (series.data, series.visible) = (Data::Points(points), true));
    turn_on(app);
    Ok(result)
}

pub fn replace(app: &mut App, label: &str, index: usize, point: Point) -> Outcome {
    edit(app, label, |points| points.get_mut(index).into_iter().for_each(|old| *old = point.clone()))
}

pub fn opened(app: &mut App) {
    *app.state_mut() = State::default();
}

pub fn tick(app: &mut App) {
    follow_data(app);
    if app.overlays.is_empty() {
        follow_cursor(app);
    }
}

fn follow_data(app: &mut App) {
    let (series, kind) = ((app.series_index(), app.project().series.len()), discriminant(&app.series().data));
    let before = app.state_mut::<State>().subject.replace((series, kind));
    if before == Some((series, kind)) {
        return;
    }
    let is_same_series = before.is_some_and(|before| before.0 == series);
    match &app.series().data {
        Data::Points(points) => {
            if is_same_series && before.is_some_and(|before| before.1 != discriminant(&Data::Empty)) {
                app.say(format!("the trace is now {}", counted(points.len())));
            }
            turn_on(app);
        }
        Data::Traced(_) => app.state_mut::<State>().is_on = false,
        Data::Empty => {}
    }
    if !is_same_series {
        select(app, 0);
        *anchor(app) = None;
    }
}

/// A point that the cursor comes to becomes the present one.
pub fn follow_cursor(app: &mut App) {
    let cursor = app.aim.cursor;
    if !is_on(app) || std::mem::replace(&mut app.state_mut::<State>().cursor, cursor) == cursor {
        return;
    }
    let reach = app.reach().max(app.viewport().cell.y);
    if let Some((index, _)) = all(app).ok().and_then(|points| nearest(&points, cursor)).filter(|it| it.1 <= reach) {
        select(app, index);
    }
    *anchor(app) = None;
}

pub fn counted(count: usize) -> String {
    crate::text::counted(count, "point")
}

fn switch_mode(app: &mut App, typed: &str) -> Outcome {
    let wanted = match typed {
        "" => !is_on(app),
        _ => crate::settings::preferences::Setting::read(typed)?,
    };
    if wanted {
        let count = all(app)?.len();
        turn_on(app);
        app.say(format!("points mode, with {}", counted(count)));
    } else {
        app.state_mut::<State>().is_on = false;
        app.tab = "Trace";
        app.say("trace mode");
    }
    Ok(())
}

fn place(app: &mut App, typed: &str) -> Outcome<Pixel> {
    if typed.is_empty() {
        return match Mark::Point(0).edge(app.series()) {
            Some(axis) => super::parts::aim_at_edge(app, axis, "the point"),
            None => app.aim_at(Want::Marker, "the point"),
        };
    }
    let (mapping, (x, y)) = (app.calibrated()?, split_pair(typed)?);
    Ok(mapping.pixel(Value { x: mapping.read(Axis::X, &x)?, y: mapping.read(Axis::Y, &y)? })?)
}

fn point(app: &mut App, typed: &str) -> Outcome {
    let at = place(app, typed)?;
    add(app, at, all(app)?.len(), typed.is_empty())
}

pub fn add(app: &mut App, at: Pixel, index: usize, may_trace: bool) -> Outcome {
    if let Some(same) = all(app)?.iter().position(|point| point.at.distance(at) < SAME_PLACE) {
        turn_on(app);
        app.warn(format!("point {} is there already", same + 1));
        return go_to(app, same);
    }
    let point = if may_trace { bars::traced(app, Point::new(at)) } else { Point::new(at) };
    let point = point.with_details(|it| it.percent = (!app.series().needs_calibration()).then_some(0.0));
    edit(app, "add a point", |points| points.insert(index, point))?;
    *anchor(app) = None;
    go_to(app, index)
}

/// Goes so many points on, round the ends. From elsewhere the first step is to the present point itself.
pub fn visit(app: &mut App, step: isize) -> Outcome {
    let ((index, point), count) = (present(app)?, all(app)?.len());
    let is_away =
        index == 0 && app.project().picture.size.contains(point.at) && point.at.distance(app.aim.cursor) > 0.01;
    let step = if is_away { step.min(0) } else { step };
    let index = (index as isize + step).rem_euclid(count as isize) as usize;
    go_to(app, index)?;
    app.reveal(app.aim.cursor);
    *anchor(app) = None;
    app.tab = table::TAB.title;
    app.say(format!("point {} of {count}", index + 1));
    Ok(())
}

pub fn next_step(app: &App) -> Option<String> {
    if !is_on(app) || app.mapping().is_err() && app.series().needs_calibration() || is_exported(app) {
        return None;
    }
    let [add, jump, bar, table, export] = ["add-point", "jump", "error-bar", "table", "export"].map(|it| app.key(it));
    Some(match app.series().has_data() {
        false => format!("go to a point (arrows or `{jump}`) and press `{add}`"),
        true => format!("`{add}` adds a point  `{bar}` error bar  `{table}` table  `{export}` exports"),
    })
}
