//! Corrections that act on whole series, regions and panels.

use crate::geometry::Region;
use crate::project::Point;
use crate::project::sorting::{Trait, other_kind};
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, first_word, starting};
use crate::tui::overlays::{Chooser, Item};
use crate::tui::tracing::pick_region;
use crate::tui::workbench::{points, series};

const SPLITS: [(&str, &str); 3] =
    [("shape", "by the shape of its markers"), ("color", "by their colour"), ("region", "by a region that you draw")];

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Series, "series-merge", "Make this series a part of another", |app, typed| {
        merge_into(app, app.series_index(), typed)
    })
    .takes("[NAME|N]")
    .completes(|app, start| starting(start, app.project().series_names())),
    Command::new(Menu::Series, "series-split", "Part this series in two, by shape, colour or region", split)
        .takes("[shape|color|region [PX,PY:PX,PY...]]")
        .completes(|_, start| starting(start, SPLITS.map(|(name, _)| name))),
    Command::new(Menu::Series, "other-axis", "Give this series to the other axis of its panel", |app, _| {
        let other = app.project().other_axis_for(app.series_index());
        series::assign(
            app,
            other.ok_or_else(|| format!("this panel has one Y axis: {} adds one", app.key("second-y-axis")))?,
        )
    }),
    Command::new(Menu::Series, "panel", "List the panels, or go to one", panel)
        .takes("[LETTER|N]")
        .completes(|app, start| starting(start, app.project().panels())),
    Command::new(
        Menu::Series,
        "panel-only",
        "Keep the panel at the cursor, or this one, and drop the others",
        panel_only,
    )
    .takes("[LETTER|N]")
    .keys(&["Q"])
    .completes(|app, start| starting(start, app.project().panels())),
    Command::new(
        Menu::Action,
        "not-data",
        "Say that what is in a region is not data, now or when read again",
        |app, typed| pick_region(app, typed, rule_out),
    )
    .takes("[PX,PY:PX,PY...]")
    .keys(&["_"]),
];

pub fn merge_into(app: &mut App, from: usize, typed: &str) -> Outcome {
    if !typed.is_empty() {
        return merge(app, from, app.project().find_series(typed)?);
    }
    let others = app.project().series.iter().enumerate().filter(|(index, _)| *index != from);
    let items: Vec<_> = others.map(|(_, series)| Item::new(&series.name, series.kind().to_string())).collect();
    if items.is_empty() {
        return Err("there is no other series".into());
    }
    app.open(Chooser::of("Merge it into", items, move |app, name| merge(app, from, app.project().find_series(name)?)));
    Ok(())
}

pub fn merge(app: &mut App, from: usize, into: usize) -> Outcome {
    let [source, target] = [from, into].map(|index| app.project().series[index].clone());
    app.selected_series = series::try_edit(app, "merge two series", |project| project.merge_series(from, into))?;
    app.say(format!("merged {} into {}", source.name, target.name));
    if source.calibration != target.calibration {
        app.warn("that series has another calibration, so the values have changed");
    }
    Ok(())
}

fn split(app: &mut App, typed: &str) -> Outcome {
    let by = match first_word(typed) {
        ("", _) => {
            app.open(Chooser::of("Part this series", SPLITS.map(|(name, help)| Item::new(name, help)).into(), split));
            return Ok(());
        }
        ("region", region) => {
            return pick_region(app, region, |app, region| part(app, &|_, point| region.contains(point.at)));
        }
        ("shape", "") => Trait::Shape,
        ("color" | "colour", "") => Trait::Color,
        _ => return Err("a series is parted by shape, color or region".into()),
    };
    let (picture, places) =
        (app.pyramid()?.picture().clone(), Vec::from_iter(points::all(app)?.iter().map(|it| it.at)));
    let alike = format!("its markers are all of one {}", first_word(typed).0);
    app.jobs.run(
        "sorting the markers",
        move |_| other_kind(&picture, &places, by),
        |app, leaves| {
            let leaves = leaves.ok_or(alike)?;
            part(app, &|index, _| leaves.get(index) == Some(&true))
        },
    );
    Ok(())
}

fn part(app: &mut App, leaves: &dyn Fn(usize, &Point) -> bool) -> Outcome {
    let index = app.series_index();
    app.selected_series = series::try_edit(app, "part a series", |project| project.split_series(index, leaves))?;
    app.say(format!("{} went to {}", points::counted(app.series().places().len()), app.series().name));
    Ok(())
}

fn rule_out(app: &mut App, region: Region) -> Outcome {
    let name = app.series().name.clone();
    let changed = app.edit("rule out a region", |project| project.rule_out(&region));
    app.selected_series = app.project().find_series(&name).unwrap_or(0);
    app.say(format!("that is not data, which changes {changed} series; {} undoes that", app.key("undo")));
    Ok(())
}

fn panel(app: &mut App, typed: &str) -> Outcome {
    let project = app.project();
    let users = |panel: &str| {
        Vec::from_iter(
            (0..project.series.len()).filter(|&it| project.panel_of(project.series[it].calibration) == panel),
        )
    };
    if typed.is_empty() {
        let items =
            project.panels().iter().map(|panel| Item::new(panel, format!("{} series", users(panel).len()))).collect();
        app.open(Chooser::of("Panels", items, panel));
        return Ok(());
    }
    let name = project.find_panel(typed)?;
    let first = users(&name).first().copied();
    let calibration = (0..project.calibrations.len()).find(|&index| project.panel_of(index) == name).unwrap_or(0);
    app.selected_series = match first {
        Some(index) => index,
        None => series::try_edit(app, "add a series", |project| {
            project.add_series("", 0).inspect(|&new| project.series[new].calibration = calibration)
        })?,
    };
    let corners = app.calibration().plot.frame.as_ref().map_or_else(|| app.calibration().places(), Region::outline);
    let share = 1.0 / corners.len() as f64;
    corners.into_iter().map(|at| at * share).reduce(|sum, at| sum + at).inspect(|&middle| app.reveal(middle));
    app.say(format!("panel {name}, working on {}", app.series().name));
    Ok(())
}

fn panel_only(app: &mut App, typed: &str) -> Outcome {
    let project = app.project();
    if project.panels().len() == 1 {
        return Err("there is only one panel".into());
    }
    let is_here = |frame: &Region| frame.contains(app.aim.cursor);
    let at_cursor = project.calibrations.iter().rposition(|it| it.plot.frame.as_ref().is_some_and(is_here));
    let here = || Ok(project.panel_of(at_cursor.unwrap_or(app.series().calibration)));
    let name = if typed.is_empty() { here() } else { project.find_panel(typed) }?;
    app.edit("keep one panel", |project| project.keep_panel(&name));
    app.selected_series = 0;
    app.say(format!("kept panel {name} only; {} undoes that", app.key("undo")));
    Ok(())
}
