//! Moving the cursor and the view.

use super::{Precision, Step};
use crate::axes::{Axis, Value, split_pair};
use crate::detect::{next_ink, slide};
use crate::geometry::Pixel;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::overlays::Prompt;

/// Zooming ends when a cell is narrower than this many pixels.
const FINEST_CELL: f64 = 0.3;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Cursor, "move", "Move by one step", |app, way| step(app, way, app.aim.step, false))
        .takes("DIRECTION")
        .keys(&["Left left", "Down down", "Up up", "Right right", "h left", "j down", "k up", "l right"]),
    Command::new(Menu::Cursor, "move-far", "Move by a large step", |app, way| step(app, way, app.aim.step, true))
        .takes("DIRECTION")
        .keys(&[
            "H left",
            "J down",
            "K up",
            "L right",
            "Shift-Left left",
            "Shift-Down down",
            "Shift-Up up",
            "Shift-Right right",
        ]),
    Command::new(Menu::Cursor, "nudge", "Move by one pixel", |app, way| step(app, way, Step::Pixel, false))
        .takes("DIRECTION")
        .keys(&["Ctrl-Left left", "Ctrl-Down down", "Ctrl-Up up", "Ctrl-Right right"]),
    Command::new(Menu::Cursor, "step", "Make a step a cell, a pixel or a tenth of a pixel", choose_step)
        .takes("[cell|pixel|tenth]")
        .keys(&["f"]),
    Command::new(Menu::Cursor, "goto", "Go to a position in pixels", goto).takes("[PX,PY]").keys(&["G"]),
    Command::new(Menu::Cursor, "goto-value", "Go to a value of the axes", goto_value).takes("[X,Y]").keys(&["V"]),
    Command::new(Menu::Cursor, "hop", "Hop to the next ink: right, left, down, up", hop)
        .takes("DIRECTION")
        .keys(&["w right", "b left", "W down", "B up"]),
    Command::new(Menu::Cursor, "slide", "Slide along the curve, back or forward, by so many steps", slide_along)
        .takes("STEPS")
        .keys(&["[ -1", "] 1", "{ -8", "} 8"]),
    Command::new(Menu::View, "zoom", "Zoom in or out at the cursor, or show the whole picture", zoom)
        .takes("in|out|whole")
        .keys(&["+ in", "= in", "- out", "0 whole"]),
    Command::new(Menu::View, "pan", "Move the view by half its size: left, down, up, right", pan)
        .takes("DIRECTION")
        .keys(&["Home left", "PageDown down", "PageUp up", "End right"]),
];

pub fn direction(name: &str) -> Outcome<Pixel> {
    match name {
        "left" => Ok(Pixel::new(-1.0, 0.0)),
        "right" => Ok(Pixel::new(1.0, 0.0)),
        "up" => Ok(Pixel::new(0.0, -1.0)),
        "down" => Ok(Pixel::new(0.0, 1.0)),
        _ => Err("give a direction: left, right, up or down".into()),
    }
}

fn scaled(way: Pixel, by: Pixel) -> Pixel {
    Pixel::new(way.x * by.x, way.y * by.y)
}

fn step(app: &mut App, way: &str, step: Step, is_large: bool) -> Outcome {
    let (way, from, viewport) = (direction(way)?, app.aim.cursor, app.viewport());
    match step {
        Step::Cell => {
            // From the middle of its cell, so that rounding never makes the cursor skip one or stay.
            let middle = viewport.cell_of(from).map_or(from, |cell| viewport.pixel_of(cell));
            let cells = if is_large { Pixel::new(8.0, 4.0) } else { Pixel::new(1.0, 1.0) };
            let to = from + way * way.dot(middle - from) + scaled(scaled(way, cells), viewport.cell);
            app.move_cursor(to, Precision::Rough);
        }
        Step::Pixel => app.move_cursor(from + way * if is_large { 8.0 } else { 1.0 }, Precision::Exact),
        Step::Tenth => app.move_cursor(from + way * if is_large { 0.5 } else { 0.1 }, Precision::Exact),
    }
    Ok(())
}

fn choose_step(app: &mut App, name: &str) -> Outcome {
    app.aim.step = match (name, app.aim.step) {
        ("", Step::Cell) => Step::Pixel,
        ("", Step::Pixel) => Step::Tenth,
        ("", Step::Tenth) => Step::Cell,
        _ => name.parse().map_err(|_| "a step is a cell, a pixel or a tenth")?,
    };
    let of_what = if app.aim.step == Step::Tenth { " of a pixel" } else { "" };
    app.say(format!("a step is a {}{of_what}", app.aim.step));
    Ok(())
}

fn go(app: &mut App, to: Pixel) -> Outcome {
    let whole = app.extent();
    if !((0.0..=whole.x).contains(&to.x) && (0.0..=whole.y).contains(&to.y)) {
        return Err(format!("{to} is outside the picture, which is {} by {} pixels", whole.x, whole.y).into());
    }
    app.move_cursor(to, Precision::Typed);
    Ok(())
}

fn goto(app: &mut App, typed: &str) -> Outcome {
    let accept = |app: &mut App, typed: &str| go(app, typed.parse()?);
    if typed.is_empty() {
        app.open(Prompt::new("Go to PX,PY: ", accept));
        return Ok(());
    }
    accept(app, typed)
}

fn goto_value(app: &mut App, typed: &str) -> Outcome {
    let mapping = app.mapping().map_err(|error| format!("the axes are not calibrated: {error}"))?;
    let accept = move |app: &mut App, typed: &str| {
        let (x, y) = split_pair(typed)?;
        go(app, mapping.pixel(Value { x: mapping.read(Axis::X, &x)?, y: mapping.read(Axis::Y, &y)? })?)
    };
    if typed.is_empty() {
        app.open(Prompt::new("Go to X,Y: ", accept));
        return Ok(());
    }
    accept(app, typed)
}

fn hop(app: &mut App, way: &str) -> Outcome {
    let found = next_ink(app.pyramid()?.picture(), app.aim.cursor, direction(way)?);
    // Exact along the way only, so a mark still snaps as far as before.
    app.move_cursor(found.ok_or("there is no more ink that way")?, app.aim.precision);
    Ok(())
}

fn slide_along(app: &mut App, steps: &str) -> Outcome {
    let steps = f64::from(steps.parse::<i16>().map_err(|_| "give a number of steps, below zero to go back")?);
    let (picture, cursor) = (app.pyramid()?.picture(), app.aim.cursor);
    let (from, forward) = app.aim.slid.filter(|slid| slid.0 == cursor).unwrap_or_else(|| {
        let on_line = crate::detect::snap(picture, cursor, app.reach(), crate::detect::Want::Line);
        // Rightward, and upward on an upright line.
        (on_line.map_or(cursor, |target| target.at), Pixel::new(1.0, -0.05))
    });
    let length = match app.aim.step {
        Step::Cell => app.viewport().cell.x,
        Step::Pixel => 1.0,
        Step::Tenth => 0.1,
    };
    let slid = slide(picture, from, forward * steps.signum(), length * steps.abs());
    let (to, heading) = slid.ok_or("there is no curve here that goes on that way")?;
    app.move_cursor(to, Precision::Exact);
    app.aim.slid = Some((app.aim.cursor, heading * steps.signum()));
    Ok(())
}

fn zoom(app: &mut App, how: &str) -> Outcome {
    app.aim.zoom = match how {
        "in" => app.aim.zoom + i32::from(app.viewport().cell.x > FINEST_CELL),
        "out" => (app.aim.zoom - 1).max(0),
        "whole" => 0,
        _ => return Err("zoom in, out or whole".into()),
    };
    app.aim.center = app.aim.cursor;
    Ok(())
}

/// The cursor goes along, and keeps its place on the screen.
fn pan(app: &mut App, way: &str) -> Outcome {
    let before = app.viewport();
    app.aim.center = before.center() + scaled(direction(way)?, before.extent() * 0.5);
    app.move_cursor(app.aim.cursor + (app.viewport().origin - before.origin), Precision::Rough);
    Ok(())
}
