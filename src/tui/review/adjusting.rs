//! Correcting the present point with single keys. A bar's end or a part of a box goes from line to line of the picture.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;

use super::{picking, tags};
use crate::axes::Axis;
use crate::detect::reading::SeriesKind;
use crate::geometry::Pixel;
use crate::picture::next_edge;
use crate::project::{Part, Series};
use crate::tui::aim::{Precision, direction};
use crate::tui::app::{App, Outcome};
use crate::tui::commands::first_word;
use crate::tui::keys;
use crate::tui::marks::Mark;
use crate::tui::overlays::{Flow, Overlay};
use crate::tui::view::{Pin, Scene};
use crate::tui::workbench::{points, series};

/// In pixels.
const LARGE_STEP: f64 = 4.0;
/// From the point itself upward, and round from the bottom.
const PARTS: [Option<Part>; 8] = [
    None,
    Some(Part::Q3),
    Some(Part::High),
    Some(Part::Low),
    Some(Part::Q1),
    Some(Part::Base),
    Some(Part::From),
    Some(Part::To),
];

pub fn open_at(app: &mut App, series: usize, point: usize) -> Outcome {
    app.selected_series = series;
    points::tick(app);
    points::go_to(app, point)?;
    open(app)
}

/// On the part of the present point that is nearest to the cursor.
pub fn open(app: &mut App) -> Outcome {
    let (index, _) = points::present(app)?;
    let distance =
        |&part: &Option<Part>| mark(index, part).place(app).map_or(f64::MAX, |at| at.distance(app.aim.cursor));
    let part = crate::sequence::least(parts(app.series()), distance).flatten();
    points::turn_on(app);
    let adjusting = Adjusting { part, is_copying: false };
    adjusting.show(app)?;
    app.open(adjusting);
    Ok(())
}

fn parts(series: &Series) -> Vec<Option<Part>> {
    PARTS.into_iter().filter(|part| part.is_none_or(|part| Part::of(series.kind()).contains(&part))).collect()
}

fn mark(index: usize, part: Option<Part>) -> Mark {
    part.map_or(Mark::Point(index), |part| Mark::Part(index, part))
}

struct Adjusting {
    /// It stays from one point to the next, since a reading often makes the same mistake in each.
    part: Option<Part>,
    is_copying: bool,
}

impl Adjusting {
    /// A part that the point lacks starts from the point.
    fn at_hand(&self, app: &App) -> Outcome<(Mark, Pixel)> {
        let (index, point) = points::present(app)?;
        let mark = mark(index, self.part);
        Ok((mark, mark.place(app).unwrap_or(point.at)))
    }

    fn show(&self, app: &mut App) -> Outcome {
        let ((mark, at), (index, _)) = (self.at_hand(app)?, points::present(app)?);
        app.move_cursor(at, Precision::Exact);
        points::select(app, index);
        let lack = if mark.place(app).is_none() { ", which it lacks" } else { "" };
        app.say(format!("{}: {}{lack}", app.series().name, mark.name()));
        Ok(())
    }

    fn step(&self, app: &mut App, command: &str, way: Pixel) -> Outcome {
        let ((mark, from), series) = (self.at_hand(app)?, app.series_index());
        let is_whisker = matches!(self.part, Some(Part::Low | Part::High));
        let to = match (command, mark.edge(app.series())) {
            ("move", Some(axis)) if way[axis] != 0.0 => {
                next_edge(app.pyramid()?.picture(), from, way, is_whisker).ok_or("there is no more line that way")?
            }
            ("move-far", _) => from + way * LARGE_STEP,
            _ => from + way,
        };
        app.edit(&format!("move {}", mark.name()), |project| mark.put(project, series, Some(to.rounded())));
        Ok(())
    }

    fn turn(&mut self, app: &App, by: isize) {
        let all = parts(app.series());
        let index = all.iter().position(|&part| part == self.part).unwrap_or(0);
        self.part = all[(index as isize + by).rem_euclid(all.len() as isize) as usize];
    }
}

/// Gives the present point to a series. With `stays` that gets a copy of its place, for a marker that hides another.
fn give(app: &mut App, home: usize, stays: bool) -> Outcome {
    let ((index, point), from) = (points::present(app)?, app.series_index());
    if home == from {
        return Err("the point is in that series already".into());
    }
    series::try_edit(app, if stays { "copy a point" } else { "move a point" }, |project| match stays {
        true => project.insert_point(home, crate::project::Point::new(point.at)).map(drop),
        false => project.move_point(from, index, home),
    })?;
    app.say(format!("{} to {}", if stays { "copied" } else { "moved" }, app.project().series[home].name));
    Ok(())
}

impl Overlay for Adjusting {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let line = app.keymap.line(key).unwrap_or_default().to_owned();
        match (tags::series_of(key, app), keys::typed(key), first_word(&line)) {
            (Some(home), ..) if self.is_copying => return give(app, home, true).map(|()| Flow::Stay),
            (Some(home), ..) => {
                give(app, home, false)?;
                return Ok(picking::resume(app));
            }
            (_, Some('d'), _) => {
                let (index, _) = points::present(app)?;
                points::edit(app, "remove a point", |points| points.remove(index))?;
                return Ok(picking::resume(app));
            }
            (_, Some('c'), _) => self.is_copying ^= true,
            _ if key.code == KeyCode::Enter => return Ok(Flow::Close),
            (.., ("tab", way)) => self.turn(app, if way == "previous" { -1 } else { 1 }),
            (.., (way @ ("next" | "previous"), _)) => {
                let (index, count) = (points::present(app)?.0, points::all(app)?.len());
                points::select(app, (index + if way == "next" { 1 } else { count - 1 }) % count);
            }
            (.., (command @ ("move" | "move-far" | "nudge"), way)) => self.step(app, command, direction(way)?)?,
            (.., (command @ ("undo" | "redo"), _)) => app.execute(command)?,
            _ => return Ok(tags::leave(key, app)),
        }
        self.show(app).map(|()| Flow::Stay)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        Ok(if points::present(app).is_ok() { Flow::Stay } else { Flow::Close })
    }

    fn guide(&self, app: &App) -> String {
        let (series, digits) = (app.series(), tags::digits(app));
        if self.is_copying {
            return format!("{digits} gives that series a point here too  `c` ends copying  `Esc` leaves");
        }
        let others = format!("`{}` `{}` next  `d` removes  {digits} to series", app.key("next"), app.key("previous"));
        match (series.kind(), series.value_axis()) {
            (SeriesKind::Bars | SeriesKind::Boxes, Axis::X) => {
                format!("`Left` `Right` next line  `Tab` part  {others}")
            }
            (SeriesKind::Bars | SeriesKind::Boxes, _) => format!("`Up` `Down` next line  `Tab` part  {others}"),
            _ => format!("Arrows move it  {others}  `c` copies to one"),
        }
    }

    fn has_labels(&self) -> bool {
        true
    }

    fn decorate(&self, app: &App, scene: &mut Scene) {
        tags::clear_labels(scene);
        if let (Some(_), Ok((mark, at))) = (self.part, self.at_hand(app)) {
            scene.pins.push(Pin::new(at, mark.label(), app.preferences.point_color));
        }
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        series::draw_numbered(app, buffer);
    }
}
