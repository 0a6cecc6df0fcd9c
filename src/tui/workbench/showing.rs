//! Points, error bars and values over the picture, and the switches for what shows.

use std::collections::HashSet;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;

use super::{points, series};
use crate::axes::Axis;
use crate::detect::reading::SeriesKind;
use crate::geometry::Pixel;
use crate::picture::Color;
use crate::project::points::Points;
use crate::project::{Data, End, Point, Series, Sign};
use crate::settings::preferences::{DisplayMode, Setting, Values};
use crate::text::printable;
use crate::tui::app::App;
use crate::tui::commands::{Command, Menu};
use crate::tui::marks::Mark;
use crate::tui::theme;
use crate::tui::view::{Pin, Scene, Stroke, toggle};

/// Of more bars in view than this, an even share is drawn: they would only hide each other.
const MOST_BARS: usize = 400;
/// So many points in view are tried for a label.
const MOST_LABELS: usize = 400;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::View, "indicators", "Show or hide the references and the trace's marks", |app, _| {
        toggle(app, "showing the indicators", |preferences| &mut preferences.indicators)
    })
    .keys(&["~"]),
    Command::new(Menu::View, "dump", "Show or hide the dump, for the mouse", |app, _| {
        toggle(app, "the dump", |preferences| &mut preferences.dump)
    }),
    Command::new(
        Menu::View,
        "values",
        "Write values beside every point and mark, or at the cursor only",
        |app, typed| {
            app.preferences.values = match (typed, app.preferences.values) {
                ("", Values::Cursor) => Values::Always,
                ("", Values::Always) => Values::Cursor,
                _ => Values::read(typed)?,
            };
            app.say(if app.preferences.values == Values::Always {
                "values show always"
            } else {
                "values show at the cursor"
            });
            Ok(())
        },
    )
    .takes("[cursor|always]"),
];

/// Each visible series that shows as single points.
fn shown(app: &App) -> impl Iterator<Item = (usize, &Series, Points)> {
    app.shown_series().filter_map(|(index, series)| match &series.data {
        Data::Points(points) => Some((index, series, points.clone())),
        _ if index == app.series_index() && points::is_on(app) => Some((index, series, points::all(app).ok()?)),
        _ => None,
    })
}

fn thinned<T>(all: Vec<T>, most: usize) -> impl Iterator<Item = T> {
    let step = all.len().div_ceil(most).max(1);
    all.into_iter().step_by(step)
}

pub fn decorate(app: &App, scene: &mut Scene) {
    let viewport = app.viewport();
    for (index, series, points) in shown(app) {
        let (color, sign) = (series.mark_color.unwrap_or(app.preferences.point_color), Sign::of(index));
        if !matches!(series.kind(), SeriesKind::Curve | SeriesKind::Markers | SeriesKind::Cells) {
            let drawn: Vec<_> = thinned(points.iter().collect(), MOST_BARS).collect();
            let lines = series.outlines(&drawn, app.mapping_of(series).ok().as_deref(), viewport.cell.x);
            scene.strokes.extend(lines.into_iter().map(|line| Stroke::new(line, color, '=')));
        }
        scene.dots.extend(points.iter().map(|point| (point.at, color)));
        if !matches!(app.display(), DisplayMode::Kitty | DisplayMode::Sixel | DisplayMode::Iterm2) {
            // A dot is a part of a cell, and is lost on ink. A few points can have whole cells.
            let most = usize::from(viewport.area.width);
            let in_view = points.iter().filter(|point| viewport.cell_of(point.at).is_some());
            let pins: Vec<_> = in_view.take(most + 1).map(|point| Pin::new(point.at, sign.glyph(), color)).collect();
            scene.pins.extend(if pins.len() <= most { pins } else { Vec::new() });
        } else if index > 0 {
            let in_view = points.iter().filter(|point| viewport.cell_of(point.at).is_some());
            for at in thinned(in_view.map(|point| point.at).collect(), MOST_BARS) {
                let place =
                    |line: Vec<Pixel>| line.into_iter().map(|step| at + step * (0.7 * viewport.cell.x)).collect();
                scene
                    .strokes
                    .extend(sign.lines().into_iter().map(|line| Stroke::new(place(line), color, sign.glyph())));
            }
        }
        let is_in_view = |point: &&Point| {
            point.rough_ends().flat_map(|end| [end, point.at]).any(|at| viewport.cell_of(at).is_some())
        };
        for point in thinned(points.iter().filter(is_in_view).collect(), MOST_BARS) {
            add_bars(app, series, point, color, scene);
        }
    }
    if let (true, Ok((_, point))) = (points::is_on(app) && app.series().visible, points::present(app)) {
        add_bars(app, app.series(), &point, series::color(app, app.series()), scene);
    }
}

fn add_bars(app: &App, series: &Series, point: &Point, color: Color, scene: &mut Scene) {
    let Ok(mapping) = app.mapping_of(series) else { return };
    let half_cap = app.viewport().cell.x * 0.6;
    for (axis, glyph) in [(Axis::Y, '|'), (Axis::X, '-')] {
        for end in End::BOTH {
            let arm = point.arm(axis, end, &mapping);
            if let ([.., before, tip], Some(_)) = (&arm[..], point.end(axis, end, &mapping)) {
                let across = (*tip - *before).unit().normal() * half_cap;
                scene.strokes.push(Stroke::new(vec![*tip - across, *tip + across], color, '+'));
            }
            scene.strokes.push(Stroke::new(arm, color, glyph));
        }
    }
}

/// A label that would cover another is left out. That of the point at the cursor comes first.
pub fn write_values(app: &App, buffer: &mut Buffer) {
    if app.overlays.iter().any(|overlay| overlay.has_labels()) {
        return;
    }
    let (viewport, preferences) = (app.viewport(), &app.preferences);
    let is_at_cursor = |at: &Pixel| viewport.cell_of(*at) == viewport.cell_of(app.aim.cursor);
    let present = points::is_on(app).then(|| points::present(app).ok()).flatten().map(|(_, point)| point.at);
    let mut places: Vec<_> = present.filter(is_at_cursor).map(|at| (app.series(), at)).into_iter().collect();
    if preferences.values == Values::Always {
        let marks = Mark::placed(app).into_iter().filter(|(mark, _)| !matches!(mark, Mark::Bar(..)));
        places.extend(marks.map(|(_, at)| (app.series(), at)));
        for (_, series, points) in shown(app) {
            let in_view = points.iter().map(|point| point.at).filter(|&at| viewport.cell_of(at).is_some());
            places.extend(thinned(in_view.collect(), MOST_LABELS).map(|at| (series, at)));
        }
    }
    let style = Style::reset().fg(theme::rgb(preferences.values_color)).bg(theme::rgb(preferences.background_color));
    let (area, mut taken) =
        (viewport.area, Vec::from_iter(viewport.cell_of(app.aim.cursor).map(|it| Rect::new(it.x, it.y, 1, 1))));
    let mut labelled = HashSet::new();
    for (series, at) in places.into_iter().filter(|it| app.picture.is_some() && labelled.insert(viewport.cell_of(it.1)))
    {
        let values = app.mapping_of(series).ok().and_then(|mapping| mapping.describe(at).ok());
        let (Some(cell), Some([x, y])) = (viewport.cell_of(at), values) else { continue };
        let text = printable(&format!("{x}, {y}"));
        let width = text.chars().count().min(500) as u16;
        // Off the row, where a bar along X would be.
        let row = if cell.y > area.y { cell.y - 1 } else { cell.y + 1 };
        let sides = [Some(cell.x + 2), cell.x.checked_sub(width + 1)].into_iter().flatten();
        let is_free =
            |label: &Rect| area.intersection(*label) == *label && !taken.iter().any(|it| it.intersects(*label));
        if let Some(label) = sides.map(|x| Rect::new(x, row, width, 1)).find(is_free) {
            buffer.set_stringn(label.x, label.y, text, width.into(), style);
            taken.push(Rect { x: label.x.saturating_sub(1), width: width + 2, ..label });
        }
    }
}
