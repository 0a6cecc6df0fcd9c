//! Placing the marks, hints and regions that guide a trace.

use crossterm::event::{KeyCode, KeyEvent};

use crate::geometry::{Pixel, Region};
use crate::trace::Hint;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::marks::Mark;
use crate::tui::overlays::{Flow, Overlay, looking_only};
use crate::tui::view::{Pin, Scene, Stroke};
use crate::tui::workbench::points;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Action, "start", "Start the curve here", |app, _| place(app, Mark::Start)).keys(&["s"]),
    Command::new(Menu::Action, "end", "End the curve here", |app, _| place(app, Mark::End)).keys(&["e"]),
    Command::new(
        Menu::Action,
        "color",
        "Take the curve's colour here, and make the trace go through this place",
        |app, _| place(app, Mark::Color),
    )
    .keys(&["c"])
    .aliases(&["colour"]),
    Command::new(Menu::Action, "direction", "Leave the start towards the cursor, or at an angle", direction)
        .takes("[DEGREES|auto]")
        .keys(&["d"]),
    Command::new(Menu::Action, "hint", "Make the trace come here, and go straight to a second place", |app, typed| {
        span(app, typed, Kind::Hint)
    })
    .takes("[PX,PY:PX,PY]")
    .keys(&["i"]),
    Command::new(Menu::Action, "within", "Keep the trace in a region", |app, typed| {
        pick_region(app, typed, stay_within)
    })
    .takes("[PX,PY:PX,PY...]")
    .keys(&["r"]),
    Command::new(Menu::Action, "ignore", "Ignore the ink in a region", |app, typed| pick_region(app, typed, ignore))
        .takes("[PX,PY:PX,PY...]")
        .keys(&["R"]),
    Command::new(Menu::Cursor, "next", "Go to the next point, or in trace mode the next hint", |app, _| visit(app, 1))
        .keys(&["n"]),
    Command::new(Menu::Cursor, "previous", "Go to the previous point or hint", |app, _| visit(app, -1)).keys(&["p"]),
    Command::new(Menu::Cursor, "current", "Go back to the present point or hint", |app, _| visit(app, 0)).keys(&["."]),
];

fn place(app: &mut App, mark: Mark) -> Outcome {
    let (at, series) = (app.aim_mark(mark)?, app.series_index());
    app.edit(&format!("place {}", mark.name()), |project| mark.put(project, series, Some(at)));
    app.tab = super::controls::TAB.title;
    Ok(())
}

fn direction(app: &mut App, typed: &str) -> Outcome {
    let way = app.aim.cursor - app.series().marks.start.ok_or("place the start first")?;
    let degrees = match typed {
        "auto" => None,
        "" => (way.length() >= 1.0).then(|| (-way.y).atan2(way.x).to_degrees().round() + 0.0),
        _ => Some(typed.parse().ok().filter(|degrees: &f64| degrees.is_finite()).ok_or("give degrees, or auto")?),
    };
    app.edit_series("set the start's direction", |series| series.marks.direction = degrees);
    app.say(degrees.map_or("the trace leaves the start the best way".into(), |degrees| {
        format!("the trace leaves the start at {degrees}°")
    }));
    Ok(())
}

#[derive(Default)]
struct PresentHint(Option<usize>);

fn visit(app: &mut App, step: isize) -> Outcome {
    if points::is_on(app) { points::visit(app, step) } else { visit_hint(app, step) }
}

fn visit_hint(app: &mut App, step: isize) -> Outcome {
    let count = app.series().marks.hints.len();
    if count == 0 {
        return Err(format!("there are no hints: add one with {}", app.key("hint")).into());
    }
    let present = &mut app.state_mut::<PresentHint>().0;
    let index = present.map_or(step.min(0), |index| index as isize + step).rem_euclid(count as isize) as usize;
    *present = Some(index);
    app.reveal(app.series().marks.hints[index].from);
    app.say(format!("hint {} of {count}", index + 1));
    Ok(())
}

#[derive(Clone, Copy)]
enum Kind {
    Hint,
    /// With what is done with it.
    Region(fn(&mut App, Region) -> Outcome),
}

/// Takes a typed region, or else lets the cursor draw one.
pub fn pick_region(app: &mut App, typed: &str, then: fn(&mut App, Region) -> Outcome) -> Outcome {
    span(app, typed, Kind::Region(then))
}

fn span(app: &mut App, typed: &str, kind: Kind) -> Outcome {
    app.pyramid()?;
    match (typed, kind) {
        ("", Kind::Hint) => {
            let from = app.aim_mark(Mark::Hint(app.series().marks.hints.len()))?;
            app.open(Span { kind, corners: vec![from] });
        }
        ("", _) => app.open(Span { kind, corners: vec![app.aim.cursor] }),
        (_, Kind::Hint) => add_hint(app, typed.parse()?),
        (_, Kind::Region(then)) => then(app, typed.parse()?)?,
    }
    Ok(())
}

fn add_hint(app: &mut App, hint: Hint) {
    app.state_mut::<PresentHint>().0 = Some(app.series().marks.hints.len());
    app.edit_series("add a hint", |series| series.marks.hints.push(hint));
}

fn stay_within(app: &mut App, region: Region) -> Outcome {
    app.edit_series("add a region", |series| series.marks.within = Some(region));
    Ok(())
}

fn ignore(app: &mut App, region: Region) -> Outcome {
    app.edit_series("add a region", |series| series.marks.ignore.push(region));
    Ok(())
}

/// A hint or a region that has its first place, and whose last follows the cursor.
struct Span {
    kind: Kind,
    corners: Vec<Pixel>,
}

impl Span {
    fn region(&self, cursor: Pixel) -> Region {
        match self.corners[..] {
            [first] => Region::Rectangle(first, cursor),
            _ => Region::Polygon(self.corners.iter().copied().chain([cursor]).collect()),
        }
    }
}

impl Overlay for Span {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let (first, cursor) = (self.corners[0], app.aim.cursor);
        let is_done = key.code == KeyCode::Enter
            || matches!(app.keymap.line(key), Some("hint" | "within" | "ignore" | "not-data"));
        match self.kind {
            _ if key.code == KeyCode::Esc => {}
            Kind::Hint if is_done => {
                let end = Mark::HintEnd(app.series().marks.hints.len());
                let to = if cursor == first { first } else { app.aim_mark(end)? };
                add_hint(app, Hint { from: first, to });
            }
            _ if is_done && self.corners.len() == 1 && (first.x == cursor.x || first.y == cursor.y) => {
                return Err("the region is empty: move to its opposite corner".into());
            }
            Kind::Region(then) if is_done => then(app, self.region(cursor))?,
            Kind::Region(_) if key.code == KeyCode::Char(' ') => {
                self.corners.push(cursor);
                return Ok(Flow::Stay);
            }
            _ => return Ok(looking_only(key, app)),
        }
        Ok(Flow::Close)
    }

    fn guide(&self, _: &App) -> String {
        match self.kind {
            Kind::Hint => "Move to where the trace goes on, or stay to make it come by  `Enter` ends",
            _ => "Move to the opposite corner  `Space` adds a corner  `Enter` ends  `Esc` cancels",
        }
        .into()
    }

    fn decorate(&self, app: &App, scene: &mut Scene) {
        let (first, cursor, preferences) = (self.corners[0], app.aim.cursor, &app.preferences);
        if matches!(self.kind, Kind::Hint) {
            scene.strokes.push(Stroke::new(vec![first, cursor], preferences.hint_color, '~'));
            scene.pins.push(Pin::new(first, "H", preferences.hint_color));
        } else {
            scene.strokes.push(Stroke::closed(self.region(cursor).outline(), preferences.region_color, ':'));
        }
    }
}
