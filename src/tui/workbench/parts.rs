//! Making and correcting bars and boxes: their ends, hinges and whiskers.

use crossterm::event::{KeyCode, KeyEvent};
use strum::{VariantArray, VariantNames};

use super::points;
use crate::axes::Axis;
use crate::detect::reading::SeriesKind;
use crate::geometry::Pixel;
use crate::picture::edge_near;
use crate::project::shapes::axis_direction;
use crate::project::{Part, Point};
use crate::tui::aim::Precision;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, first_word, starting};
use crate::tui::overlays::{Flow, Overlay, looking_only};
use crate::tui::view::{Pin, Scene};

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Data, "add-bar", "Add a bar by its end and its base", |app, _| Placing::open(app, &BAR)),
    Command::new(Menu::Data, "add-box", "Add a box by its five values, from the lowest", |app, _| {
        Placing::open(app, &BOX)
    }),
    Command::new(
        Menu::Data,
        "part",
        "Put a part of the present bar, box or band here or at a value, or remove it",
        part,
    )
    .takes("base|from|to|low|q1|q3|high [VALUE|none]")
    .completes(|_, start| starting(start, Part::VARIANTS.iter().map(Part::to_string))),
    Command::new(Menu::Series, "series-kind", "Say what this series is, and whether its values lie along X", set_kind)
        .takes("KIND [lying]")
        .completes(|_, start| starting(start, SeriesKind::VARIANTS.iter().copied())),
];

/// The place of the edge or line at the cursor that lies across an axis. The cursor goes there.
pub fn aim_at_edge(app: &mut App, axis: Axis, name: &str) -> Outcome<Pixel> {
    let cursor = app.aim.cursor;
    let way = app.mapping().ok().and_then(|mapping| axis_direction(&mapping, axis, cursor).ok());
    let way = way.unwrap_or(Pixel::toward(if axis == Axis::X { 0.0 } else { 90.0 }));
    match edge_near(app.pyramid()?.picture(), cursor, way, app.reach()).filter(|_| app.preferences.snap) {
        Some(at) => {
            app.move_cursor(at, Precision::Exact);
            app.say(format!("{name} snapped to the edge at {at}"));
        }
        None if app.preferences.snap => app.warn(format!("found no edge to snap to: {name} is at {cursor}")),
        None => app.say(format!("{name} is at {cursor}")),
    }
    Ok(app.aim.cursor)
}

fn set_kind(app: &mut App, typed: &str) -> Outcome {
    let (name, rest) = first_word(typed);
    let kind: SeriesKind = name.parse().map_err(|_| format!("the kinds are {}", SeriesKind::VARIANTS.join(", ")))?;
    if !["", "lying"].contains(&rest) {
        return Err("after the kind comes `lying`, or nothing".into());
    }
    if kind == SeriesKind::Sectors && points::all(app)?.iter().any(|point| point.details().percent.is_none()) {
        return Err("these points have no shares of a pie: start a new series for sectors".into());
    }
    app.edit_series("change the kind of a series", |series| {
        series.is_lying = rest == "lying";
        series.stated_kind = Some(kind);
    });
    app.say(format!("{} is {}", app.series().name, format!("{kind} {rest}").trim_end()));
    Ok(())
}

fn part(app: &mut App, typed: &str) -> Outcome {
    let ((name, value), kind) = (first_word(typed), app.series().kind());
    let Some(part) = name.parse().ok().filter(|part| Part::of(kind).contains(part)) else {
        return Err(match Vec::from_iter(Part::of(kind).iter().map(Part::to_string)).join(", ") {
            none if none.is_empty() => {
                format!("{kind} have no parts: {} makes them bars or boxes", app.key("series-kind"))
            }
            names => format!("the parts of {kind} are {names}"),
        }
        .into());
    };
    if !value.is_empty() {
        return put_value(app, part, value);
    }
    let (index, point) = points::present(app)?;
    let at = aim_at_edge(app, part.axis(app.series()), name)?;
    points::replace(app, &format!("place {part}"), index, point.with_part(part, Some(at)))?;
    points::select(app, index);
    Ok(())
}

/// Of the present point. `none` removes it.
pub fn put_value(app: &mut App, part: Part, typed: &str) -> Outcome {
    let ((index, point), axis, mapping) = (points::present(app)?, part.axis(app.series()), app.calibrated()?);
    let at = (typed != "none").then(|| point.in_line(axis, mapping.read(axis, typed)?, &mapping)).transpose()?;
    points::replace(app, &format!("type {part}"), index, point.with_part(part, at))
}

/// The places of a new bar or box in their order, each with its name. `None` is the point itself.
struct Plan {
    kind: SeriesKind,
    places: &'static [(Option<Part>, &'static str)],
}

const BAR: Plan = Plan { kind: SeriesKind::Bars, places: &[(None, "the bar's end"), (Some(Part::Base), "its base")] };
const BOX: Plan = Plan {
    kind: SeriesKind::Boxes,
    places: &[
        (Some(Part::Low), "the low whisker's end"),
        (Some(Part::Q1), "the lower hinge"),
        (None, "the median"),
        (Some(Part::Q3), "the upper hinge"),
        (Some(Part::High), "the high whisker's end"),
    ],
};

struct Placing {
    plan: &'static Plan,
    placed: Vec<Pixel>,
}

impl Placing {
    fn open(app: &mut App, plan: &'static Plan) -> Outcome {
        app.pyramid()?;
        let series = app.series();
        if series.has_data() && series.kind() != plan.kind {
            let (kind, new) = (series.kind(), app.key("series-new"));
            return Err(format!("this series is {kind}: {new} starts one for {}", plan.kind).into());
        }
        app.open(Self { plan, placed: Vec::new() });
        Ok(())
    }

    fn finish(&self, app: &mut App) -> Outcome<Flow> {
        let placed = || self.plan.places.iter().map(|place| place.0).zip(self.placed.iter().copied());
        let at = placed().find(|(part, _)| part.is_none()).map_or(app.aim.cursor, |(_, at)| at);
        let point =
            Point::new(at).with_details(|it| it.parts.extend(placed().filter_map(|(part, at)| Some((part?, at)))));
        let (index, checkpoint) = (points::all(app)?.len(), app.document.history.checkpoint());
        points::edit(app, "add a point", |points| points.push_back(point))?;
        app.edit_series("add a point", |series| series.set_kind(self.plan.kind));
        app.document.history.join_since(checkpoint, &format!("add to the {}", self.plan.kind));
        points::go_to(app, index).map(|()| Flow::Close)
    }

    /// A bar on the axis has no base.
    fn may_end(&self) -> bool {
        self.plan.kind == SeriesKind::Bars && self.placed.len() == 1
    }
}

impl Overlay for Placing {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        match key.code {
            KeyCode::Esc => return Ok(Flow::Close),
            KeyCode::Backspace => _ = self.placed.pop(),
            KeyCode::Tab if self.may_end() => return self.finish(app),
            KeyCode::Enter => {
                let (axis, name) = (app.series().value_axis(), self.plan.places[self.placed.len()].1);
                self.placed.push(aim_at_edge(app, axis, name)?);
                if self.placed.len() == self.plan.places.len() {
                    return self.finish(app).inspect_err(|_| _ = self.placed.pop());
                }
            }
            _ => return Ok(looking_only(key, app)),
        }
        Ok(Flow::Stay)
    }

    fn guide(&self, _: &App) -> String {
        let end = if self.may_end() { "  `Tab` it stands on the axis" } else { "" };
        format!("Go to {} and press `Enter`{end}  `Esc` cancels", self.plan.places[self.placed.len()].1)
    }

    fn decorate(&self, app: &App, scene: &mut Scene) {
        scene.pins.extend(self.placed.iter().map(|&at| Pin::new(at, "=", app.preferences.point_color)));
    }
}
