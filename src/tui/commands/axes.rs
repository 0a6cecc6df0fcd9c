//! Calibrating: the kind of axes, and the references.

use super::{Command, Menu, first_word, starting};
use crate::axes::{Axis, AxisReference, CalibrationError, Mode, References, split_pair};
use crate::geometry::Pixel;
use crate::tui::app::{App, Outcome};
use crate::tui::marks::Mark;
use crate::tui::overlays::{Chooser, Item, Prompt};
use crate::tui::tabs;

pub const COMMANDS: &[Command] = &[
    Command::new(
        Menu::Axes,
        "x-ref",
        "Put a reference of the X axis here: two, or more for an axis in pieces",
        |app, typed| axis_reference(app, typed, Axis::X),
    )
    .takes("[N [VALUE]]")
    .keys(&["x"]),
    Command::new(
        Menu::Axes,
        "y-ref",
        "Put a reference of the Y axis here: two, or more for an axis in pieces",
        |app, typed| axis_reference(app, typed, Axis::Y),
    )
    .takes("[N [VALUE]]")
    .keys(&["y"]),
    Command::new(Menu::Axes, "ref", "Put one of three references with both values here", |app, typed| {
        reference(app, typed, &[0, 1, 2].map(Mark::Reference))
    })
    .takes("[N [X,Y]]")
    .keys(&["1 1", "2 2", "3 3"]),
    Command::new(Menu::Axes, "x-gap", "Put an edge of a gap in the X axis here", |app, typed| gap(app, typed, Axis::X))
        .takes("[none]"),
    Command::new(Menu::Axes, "y-gap", "Put an edge of a gap in the Y axis here", |app, typed| gap(app, typed, Axis::Y))
        .takes("[none]"),
    Command::new(Menu::Axes, "axes", "Choose the kind of axes: linear, log, polar and more", axes)
        .takes("[NAME]")
        .keys(&["a"])
        .completes(|app, start| starting(start, systems(app).into_iter().map(|item| item.name))),
    Command::new(Menu::Axes, "references", "Calibrate by three references or by four", mode).takes("[3|4]"),
];

/// The number after the last adds a reference.
fn axis_reference(app: &mut App, typed: &str, axis: Axis) -> Outcome {
    let count = app.calibration().references(axis).len() + usize::from(!typed.trim().is_empty());
    let mark = if axis == Axis::X { Mark::X } else { Mark::Y };
    reference(app, typed, &Vec::from_iter((0..count.min(References::MOST)).map(mark)))
}

/// The first edge makes a gap without width, and the second widens it.
fn gap(app: &mut App, typed: &str, axis: Axis) -> Outcome {
    let at = app.aim.cursor;
    match typed {
        "none" => app.edit_calibration("remove the gaps", |calibration| calibration.gaps_mut(axis).clear()),
        "" if app.calibration().mode == Mode::ThreePoints => {
            return Err("a gap needs references along its axis, not three with both values".into());
        }
        "" => app.edit_calibration("place the edge of a gap", |calibration| {
            let gaps = calibration.gaps_mut(axis);
            match gaps.last_mut() {
                Some([first, second]) if first == second => *second = at,
                _ => gaps.push([at; 2]),
            }
        }),
        _ => return Err("it takes `none`, or nothing for an edge at the cursor".into()),
    }
    if app.calibration().gaps(axis).last().is_some_and(|[first, second]| first == second) {
        app.say("now go to the gap's other edge, and do the same there");
    }
    review(app);
    Ok(())
}

/// Without a number it is the first that is not placed, or else the nearest.
fn reference(app: &mut App, typed: &str, marks: &[Mark]) -> Outcome {
    let (number, value) = first_word(typed);
    let distance = |mark: &&Mark| mark.place(app).map_or(-1.0, |at| at.distance(app.aim.cursor));
    let mark = match number {
        "" => marks.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))),
        _ => number.parse::<usize>().ok().and_then(|number| marks.get(number.checked_sub(1)?)),
    };
    let mark = *mark.ok_or_else(|| format!("give the reference's number first, from 1 to {}", marks.len()))?;
    let at = app.aim_mark(mark)?;
    if !value.is_empty() {
        return place(app, mark, at, value);
    }
    let label = match mark {
        Mark::Reference(_) => {
            let names =
                app.project().environment().system(&app.calibration().axes).map(|(system, _)| system.axes.join(","));
            format!(
                "{} at {}: ",
                names.filter(|names| names.starts_with("r,")).as_deref().unwrap_or("X,Y"),
                mark.label()
            )
        }
        _ => format!("Value at {}: ", mark.label()),
    };
    let prompt = Prompt::new(label, move |app, value| place(app, mark, at, value));
    app.open(prompt.suggests(tabs::typed_value(app.calibration(), mark)).shows_label_of(mark, at));
    Ok(())
}

fn place(app: &mut App, mark: Mark, at: Pixel, value: &str) -> Outcome {
    let (x, y) = match mark {
        _ if value.is_empty() => return Err("type the value that the axis has here".into()),
        Mark::Reference(_) => split_pair(value)?,
        _ => (value.to_owned(), value.to_owned()),
    };
    super::dates::take_up(app, mark, value)?;
    app.edit_calibration(&format!("place {}", mark.name()), |calibration| {
        calibration.mode = if matches!(mark, Mark::Reference(_)) { Mode::ThreePoints } else { Mode::FourPoints };
        match mark {
            Mark::X(index) => calibration.x_refs.put(index, AxisReference { at: Some(at), value: x }),
            Mark::Y(index) => calibration.y_refs.put(index, AxisReference { at: Some(at), value: y }),
            Mark::Reference(index) => {
                let reference = &mut calibration.refs[index];
                (reference.at, reference.x, reference.y) = (Some(at), x, y);
            }
            _ => {}
        }
    });
    review(app);
    Ok(())
}

/// Says what is wrong with the calibration, unless that is only that it is not finished.
fn review(app: &mut App) {
    app.tab = tabs::AXES.title;
    let warning = match app.mapping() {
        Ok(mapping) => mapping.quality(app.project().picture.size).warning,
        Err(CalibrationError::NotPlaced(_)) => None,
        Err(error) => Some(error.to_string()),
    };
    warning.into_iter().for_each(|warning| app.warn(warning));
}

fn systems(app: &App) -> Vec<Item> {
    app.project()
        .environment()
        .systems()
        .into_iter()
        .map(|system| Item::new(&system.name, &system.description))
        .collect()
}

fn axes(app: &mut App, name: &str) -> Outcome {
    if name.is_empty() {
        app.open(Chooser::of("Kind of axes", systems(app), axes));
        return Ok(());
    }
    let mut calibration = app.calibration().clone();
    calibration.axes = name.into();
    match app.project().mapping(&calibration) {
        Err(error @ CalibrationError::UnknownSystem { .. }) => return Err(error.into()),
        Err(CalibrationError::NeedsThreePoints(_)) => calibration.mode = Mode::ThreePoints,
        _ => {}
    }
    app.edit_calibration("choose the axes", |present| *present = calibration);
    app.say(format!("the axes are {name}"));
    review(app);
    Ok(())
}

fn mode(app: &mut App, count: &str) -> Outcome {
    let mode = match (count, app.calibration().mode) {
        ("3", _) | ("", Mode::FourPoints) => Mode::ThreePoints,
        ("4", _) | ("", Mode::ThreePoints) => Mode::FourPoints,
        _ => return Err("there are 3 references or 4".into()),
    };
    app.edit_calibration("change the number of references", |calibration| calibration.mode = mode);
    review(app);
    Ok(())
}
