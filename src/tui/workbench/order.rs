//! Rows of points: going to them, selecting, deleting, moving and sorting.

use std::ops::Range;

use super::points::{self, counted};
use crate::axes::Axis;
use crate::project::points::{cut, nearest_in_x, reorder, sorted};
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::overlays::{Chooser, Item, Prompt};

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Data, "goto-point", "Go to a point by its number", goto_point).takes("[N]"),
    Command::new(Menu::Data, "goto-x", "Go to the point that is nearest to a value of X", goto_x).takes("[X]"),
    Command::new(Menu::Data, "select", "Select points by their numbers", select).takes("[FROM-TO|all|none]"),
    Command::new(Menu::Data, "delete-points", "Delete the selected points, or those of these numbers", delete)
        .takes("[FROM-TO]"),
    Command::new(Menu::Data, "move-points", "Move the selected points to another series, or a new one", move_points)
        .takes("[SERIES]")
        .completes(|app, start| starting(start, app.project().series_names())),
    Command::new(Menu::Data, "reorder", "Give the selected points another place in the order", move_in_order)
        .takes("earlier|later|N")
        .keys(&["< earlier", "> later"]),
    Command::new(Menu::Data, "sort", "Sort the points by a value, or reverse their order", |app, typed| {
        sort(app, typed, false)
    })
    .takes("[x|y|reverse]")
    .completes(|_, start| starting(start, ["x", "y", "reverse"])),
];

fn index_of(app: &App, typed: &str) -> Outcome<usize> {
    points::present(app)?;
    let count = points::all(app)?.len();
    let index = typed.trim().parse::<usize>().ok().and_then(|number| number.checked_sub(1));
    Ok(index.filter(|&index| index < count).ok_or_else(|| format!("give a point's number, from 1 to {count}"))?)
}

fn rows_of(app: &App, typed: &str) -> Outcome<Range<usize>> {
    let (from, to) = typed.split_once('-').unwrap_or((typed, typed));
    let (from, to) = (index_of(app, from)?, index_of(app, to)?);
    Ok(from.min(to)..from.max(to) + 1)
}

fn ask(app: &mut App, label: &str, accept: fn(&mut App, &str) -> Outcome) -> Outcome {
    points::present(app)?;
    app.open(Prompt::new(label, move |app, typed| if typed.is_empty() { Ok(()) } else { accept(app, typed) }));
    Ok(())
}

fn show(app: &mut App, index: usize) -> Outcome {
    points::turn_on(app);
    points::go_to(app, index)
}

fn goto_point(app: &mut App, typed: &str) -> Outcome {
    if typed.is_empty() { ask(app, "Go to point: ", goto_point) } else { show(app, index_of(app, typed)?) }
}

fn goto_x(app: &mut App, typed: &str) -> Outcome {
    let x = match (app.calibrated()?, typed) {
        (_, "") => return ask(app, "Go to X: ", goto_x),
        (mapping, _) => mapping.read(Axis::X, typed)?,
    };
    let (project, calibration, all) = (app.project().clone(), app.calibration().clone(), points::all(app)?);
    let work = move |_: &_| -> Outcome<_> { Ok(nearest_in_x(&all, x, &project.mapping(&calibration)?)?) };
    app.jobs.run("searching", work, |app, found| show(app, found?.unwrap_or(0)));
    Ok(())
}

fn select(app: &mut App, typed: &str) -> Outcome {
    let rows = match typed {
        "" => return ask(app, "Select points FROM-TO: ", select),
        "all" => 0..points::all(app)?.len().max(1),
        "none" => points::present(app).map(|(index, _)| index..index + 1)?,
        _ => rows_of(app, typed)?,
    };
    show(app, rows.end - 1)?;
    *points::anchor(app) = (rows.len() > 1).then_some(rows.start);
    app.say(format!("selected {}", counted(rows.len())));
    Ok(())
}

/// Goes on at the row that took the place of those that left, if there is any.
fn after_leaving(app: &mut App, rows: &Range<usize>) {
    *points::anchor(app) = None;
    let _ = points::go_to(app, rows.start);
}

fn delete(app: &mut App, typed: &str) -> Outcome {
    let rows = if typed.is_empty() { points::selection(app)? } else { rows_of(app, typed)? };
    let count = counted(rows.len());
    points::edit(app, &format!("delete {count}"), |points| cut(points, rows.clone()))?;
    app.say(format!("deleted {count}"));
    after_leaving(app, &rows);
    Ok(())
}

fn move_points(app: &mut App, name: &str) -> Outcome {
    let (rows, from, mut project) = (points::selection(app)?, app.series_index(), app.project().clone());
    if name.is_empty() {
        project.add_series("", from)?;
        let is_new = |index: usize| if index + 1 == project.series.len() { "a new series" } else { "" };
        let others = project.series.iter().enumerate().filter(|(index, _)| *index != from);
        let items = others.map(|(index, series)| Item::new(&series.name, is_new(index))).collect();
        app.open(Chooser::of("Move to a series, or type a new name", items, move_points));
        return Ok(());
    }
    let to = project.find_series(name).or_else(|_| project.add_series(name, from))?;
    if to == from {
        return Err("the points are in that series already".into());
    }
    project.move_points(from, rows.clone(), to)?;
    app.say(format!("moved {} to {}", counted(rows.len()), project.series[to].name));
    if project.series[to].calibration != project.series[from].calibration {
        app.warn("that series has another calibration, so their values have changed");
    }
    app.edit("move points", |present| *present = project);
    after_leaving(app, &rows);
    Ok(())
}

fn move_in_order(app: &mut App, typed: &str) -> Outcome {
    points::require_mode(app)?;
    let (rows, present) = (points::selection(app)?, points::present(app)?.0);
    let to = match typed {
        "earlier" => rows.start.saturating_sub(1),
        "later" => rows.start + 1,
        _ => index_of(app, typed)?,
    };
    let to = points::edit(app, "reorder points", |points| reorder(points, rows.clone(), to))?;
    let follow = |index: usize| index.min(rows.end - 1) - rows.start + to;
    *points::anchor(app) = points::anchor(app).map(follow);
    app.say(format!("point {} is now point {}", present + 1, follow(present) + 1));
    points::go_to(app, follow(present))
}

/// The present point stays the same one.
pub fn sort(app: &mut App, typed: &str, may_fall: bool) -> Outcome {
    let (present, all) = (points::present(app)?.1, points::all(app)?);
    let axis = match typed {
        "" | "x" => Some(Axis::X),
        "y" => Some(Axis::Y),
        "reverse" => None,
        _ => return Err("sort by x or y, or reverse".into()),
    };
    let (project, calibration) = (app.project().clone(), app.calibration().clone());
    let work = move |_: &_| -> Outcome<_> {
        let Some(axis) = axis else { return Ok((all.into_iter().rev().collect(), "reversed the points".into())) };
        let (points, falls) = sorted(&all, axis, &project.mapping(&calibration)?, may_fall)?;
        Ok((points, format!("sorted by {} {axis:?}", if falls { "falling" } else { "rising" })))
    };
    app.jobs.run("sorting", work, move |app, result| {
        let (new, told) = result?;
        let index = new.iter().position(|point| *point == present).unwrap_or(0);
        points::edit(app, "sort the points", |points| *points = new)?;
        *points::anchor(app) = None;
        app.say(told);
        points::go_to(app, index)
    });
    Ok(())
}
