//! Several series, and several calibrations.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Paragraph, Widget};

use super::list::{self, Kind, with_name};
use super::points::counted;
use crate::detect::reading::SeriesKind;
use crate::picture::Color;
use crate::project::{Data, Project, Series, Sign, Word};
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::guide::with_keys;
use crate::tui::tabs::{self, Tab};
use crate::tui::view::{Pin, Scene};
use crate::tui::{review, theme};

pub const TAB: Tab = Tab { title: "Series", draw };

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Series, "series", "List the series, or work on another", series)
        .takes("[NAME|N|next|previous]")
        .keys(&["$", ") next", "( previous"])
        .completes(|app, start| starting(start, app.project().series_names())),
    Command::new(Menu::Series, "series-new", "Start another series on the same axes", add)
        .takes("[NAME]")
        .keys(&["Ctrl-n"]),
    Command::new(Menu::Series, "series-rename", "Rename this series", |app, typed| {
        rename(app, app.series_index(), typed)
    })
    .takes("[NAME]"),
    Command::new(Menu::Series, "series-color", "Choose the colour that this series is drawn in", |app, typed| {
        recolor(app, app.series_index(), typed)
    })
    .takes("[#RRGGBB|auto]"),
    Command::new(Menu::Series, "series-hide", "Hide or show this series; it is exported either way", |app, _| {
        hide(app, app.series_index())
    }),
    Command::new(Menu::Series, "series-delete", "Delete this series", |app, _| delete(app, app.series_index())),
    Command::new(Menu::Series, "calibration", "List the calibrations, or give this series another", |app, typed| {
        if typed.is_empty() {
            list::open(app, &CALIBRATIONS)
        } else {
            assign(app, app.project().find_calibration(typed)?)
        }
    })
    .takes("[NAME|N]")
    .keys(&["%"])
    .completes(|app, start| starting(start, app.project().calibration_names())),
    Command::new(Menu::Series, "calibration-new", "Calibrate another panel, for a new series", |app, name| {
        add_calibration(app, name, false)
    })
    .takes("[NAME]"),
    Command::new(
        Menu::Series,
        "second-y-axis",
        "Calibrate another Y axis on this X axis, for a new series",
        |app, name| add_calibration(app, name, true),
    )
    .takes("[NAME]"),
    Command::new(Menu::Series, "calibration-rename", "Rename this series' calibration", |app, typed| {
        rename_calibration(app, app.series().calibration, typed)
    })
    .takes("[NAME]"),
    Command::new(Menu::Series, "calibration-delete", "Delete a calibration that no data uses", |app, typed| {
        let index = if typed.is_empty() { app.series().calibration } else { app.project().find_calibration(typed)? };
        delete_calibration(app, index)
    })
    .takes("[NAME|N]")
    .completes(|app, start| starting(start, app.project().calibration_names())),
];

const SERIES: Kind = Kind {
    title: "Series",
    rows: series_rows,
    current: App::series_index,
    choose: ("picks", work_on),
    deeds: &[
        ('n', "new", |app, _| add(app, "")),
        ('r', "rename", |app, index| rename(app, index, "")),
        ('c', "colour", |app, index| recolor(app, index, "")),
        ('h', "hide", hide),
        ('m', "merge", |app, index| review::merge_into(app, index, "")),
        ('d', "delete", delete),
    ],
};

const CALIBRATIONS: Kind = Kind {
    title: "Calibrations",
    rows: calibration_rows,
    current: |app| app.series().calibration,
    choose: ("uses it", assign),
    deeds: &[
        ('n', "new panel", |app, _| add_calibration(app, "", false)),
        ('y', "second Y", |app, _| add_calibration(app, "", true)),
        ('r', "rename", |app, index| rename_calibration(app, index, "")),
        ('d', "delete", delete_calibration),
    ],
};

pub fn color(app: &App, series: &Series) -> Color {
    let usual =
        if matches!(series.data, Data::Traced(_)) { app.preferences.trace_color } else { app.preferences.point_color };
    series.mark_color.unwrap_or(usual)
}

fn pointer(is_current: bool) -> Span<'static> {
    Span::styled(if is_current { "►" } else { " " }, theme::KEY)
}

/// Over the tabs, while digits name series.
pub fn draw_numbered(app: &App, buffer: &mut Buffer) {
    if !app.areas().tabs.is_empty() {
        let (inside, mut rows) = (theme::focused("Series", app.areas().tabs, buffer), series_rows(app));
        rows.drain(..(app.series_index() + 1).saturating_sub(inside.height.into()));
        Paragraph::new(rows).render(inside, buffer);
    }
}

/// Each curve's number on it. They stand at different shares of the way, since curves often run together.
pub fn pin_numbers(app: &App, scene: &mut Scene) {
    let count = app.project().series.len();
    for (index, series) in app.shown_series() {
        let Data::Traced(traced) = &series.data else { continue };
        let at = traced.path.get(traced.path.len() * (count + 2 * index + 1) / (4 * count));
        scene.pins.extend(at.map(|&at| Pin::new(at, (index + 1).to_string(), color(app, series))));
    }
}

fn series_rows(app: &App) -> Vec<Line<'static>> {
    let paper = app.picture.as_ref().map_or(Color::WHITE, |pyramid| pyramid.paper());
    let row = |(index, series): (usize, &Series)| {
        let mut facts = vec![match &series.data {
            Data::Empty => "empty".into(),
            Data::Traced(_) => "traced".into(),
            Data::Points(points) => counted(points.len()),
        }];
        facts.extend((!series.visible).then(|| "hidden".into()));
        let calibration = app.project().calibration_of(series);
        let is_only = || app.project().other_axis_for(index).is_none() && !calibration.plot.panel.is_empty();
        let home = || if is_only() { format!("panel {}", calibration.plot.panel) } else { calibration.name.clone() };
        facts.extend((app.project().calibrations.len() > 1).then(home));
        let sample = match series.kind() {
            SeriesKind::Curve | SeriesKind::Steps => "─",
            SeriesKind::Markers => "●",
            _ => "█",
        };
        Line::from(vec![
            pointer(index == app.series_index()),
            Span::styled(format!("{} ", index + 1), theme::FAINT),
            Span::styled(Sign::of(index).glyph().to_string(), Style::new().fg(theme::rgb(color(app, series)))),
            // Its ink on the figure's paper.
            series
                .color
                .map_or(" ".into(), |ink| Span::styled(sample, Style::new().fg(theme::rgb(ink)).bg(theme::rgb(paper)))),
            " ".into(),
            Span::raw(printable(&series.name)),
            Span::styled(printable(&format!("  {}", facts.join(", "))), theme::FAINT),
        ])
    };
    app.project().series.iter().enumerate().map(row).collect()
}

fn calibration_rows(app: &App) -> Vec<Line<'static>> {
    let project = app.project();
    let row = |index: usize| {
        let calibration = &project.calibrations[index];
        let facts = format!(
            "  panel {}, {}, {} series",
            project.panel_of(index),
            calibration.axes,
            project.users_of(index).count()
        );
        let (name, facts) = (Span::raw(printable(&calibration.name)), Span::styled(printable(&facts), theme::FAINT));
        Line::from(vec![pointer(index == app.series().calibration), " ".into(), name, facts])
    };
    (0..project.calibrations.len()).map(row).collect()
}

fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let mut lines = series_rows(app);
    lines.drain(..(app.series_index() + 1).saturating_sub(area.height.into()));
    lines.push(Line::default());
    for (line, effect) in
        [("series", "edits the list"), ("series-new", "starts another"), ("calibration", "calibrations")]
    {
        lines.push(with_keys(&format!(" `{}` {effect}", app.key(line))));
    }
    Paragraph::new(lines).render(area, buffer);
}

fn series(app: &mut App, typed: &str) -> Outcome {
    let (index, count) = (app.series_index(), app.project().series.len());
    match (app.project().find_series(typed), typed) {
        (_, "") => list::open(app, &SERIES),
        (Err(_), "next") => work_on(app, (index + 1) % count),
        (Err(_), "previous") => work_on(app, (index + count - 1) % count),
        (found, _) => work_on(app, found?),
    }
}

pub fn work_on(app: &mut App, index: usize) -> Outcome {
    app.selected_series = index;
    app.say(format!("working on {}", app.series().name));
    Ok(())
}

/// An edit that leaves the project alone if it fails.
pub fn try_edit<T>(app: &mut App, label: &str, change: impl FnOnce(&mut Project) -> Result<T, String>) -> Outcome<T> {
    let mut changed = app.project().clone();
    let result = change(&mut changed)?;
    app.edit(label, |project| *project = changed);
    Ok(result)
}

fn add(app: &mut App, name: &str) -> Outcome {
    let like = app.series_index();
    let index = try_edit(app, "add a series", |project| project.add_series(name, like))?;
    app.tab = TAB.title;
    work_on(app, index)
}

fn rename(app: &mut App, index: usize, typed: &str) -> Outcome {
    review::reword(app, Word::Name(index), typed)
}

fn recolor(app: &mut App, index: usize, typed: &str) -> Outcome {
    let old = app.project().series[index].mark_color.map_or("auto".into(), String::from);
    with_name(app, typed, ("Colour, as #rrggbb or auto: ", &old), move |app, typed| {
        let color = (typed != "auto").then(|| typed.parse()).transpose()?;
        app.edit("colour a series", |project| project.series[index].mark_color = color);
        Ok(())
    })
}

fn hide(app: &mut App, index: usize) -> Outcome {
    let Series { name, visible, .. } = &app.project().series[index];
    let told = format!("{name} {}", if *visible { "is hidden, and still exported" } else { "shows" });
    app.edit("hide or show a series", |project| project.series[index].visible ^= true);
    app.say(told);
    Ok(())
}

pub fn delete(app: &mut App, index: usize) -> Outcome {
    let (name, current) = (app.project().series[index].name.clone(), app.series_index());
    app.edit(&format!("delete {name}"), |project| project.discard_series(index));
    app.selected_series = current - usize::from(index < current);
    app.say(format!("deleted {name}; {} brings it back", app.key("undo")));
    Ok(())
}

pub fn assign(app: &mut App, index: usize) -> Outcome {
    let changes_values = app.series().has_data() && app.series().calibration != index;
    let series = app.series_index();
    app.edit("use another calibration", |project| project.give_calibration(series, index));
    app.say(format!("{} uses {}", app.series().name, app.calibration().name));
    if changes_values {
        app.warn("so its values have changed");
    }
    app.tab = tabs::AXES.title;
    Ok(())
}

fn add_calibration(app: &mut App, name: &str, shares_x: bool) -> Outcome {
    let series = app.series_index();
    app.selected_series =
        try_edit(app, "add a calibration", |project| project.add_calibration(name, series, shares_x))?;
    app.say(format!("working on {}, with the new calibration {}", app.series().name, app.calibration().name));
    app.tab = tabs::AXES.title;
    Ok(())
}

fn rename_calibration(app: &mut App, index: usize, typed: &str) -> Outcome {
    let old = app.project().calibrations[index].name.clone();
    with_name(app, typed, ("Name of the calibration: ", &old), move |app, name| {
        try_edit(app, "rename a calibration", |project| project.rename_calibration(index, name))
    })
}

fn delete_calibration(app: &mut App, index: usize) -> Outcome {
    let name = app.project().calibrations[index].name.clone();
    try_edit(app, &format!("delete {name}"), |project| project.remove_calibration(index))?;
    app.say(format!("deleted {name}"));
    Ok(())
}
