//! Finding a mark, picking it up, and dropping it elsewhere.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent};

use super::Precision;
use crate::geometry::Pixel;
use crate::picture::Color;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::marks::Mark;
use crate::tui::overlays::{Flow, Overlay, looking_only};
use crate::tui::view::{Pin, Scene, Stroke};

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Cursor, "find", "Go to the next mark, or to one such as X1 or S; it flashes", find)
        .takes("[MARK]")
        .keys(&["'"])
        .completes(|app, start| starting(start, Mark::placed(app).into_iter().map(|(mark, _)| mark.label()))),
    Command::new(Menu::Edit, "pick-up", "Pick up the mark at the cursor, to move it", pick_up).keys(&["m"]),
];

/// A mark flashes three times through these.
const FLASH_COLORS: [Color; 3] = [Color([0; 3]), Color::WHITE, Color([255, 0, 0])];
const FLASH_PHASE: Duration = Duration::from_millis(90);
const FLASH_PHASES: u32 = 9;

#[derive(Default)]
struct LastFound(Option<Mark>);

pub fn was_found(app: &App, mark: Mark) -> bool {
    app.state::<LastFound>().is_some_and(|last| last.0 == Some(mark))
}

fn find(app: &mut App, label: &str) -> Outcome {
    let marks = Mark::placed(app);
    let after_last = marks.iter().position(|(mark, _)| was_found(app, *mark)).map_or(0, |index| index + 1);
    let mut in_turn = marks.iter().cycle().skip(after_last).take(marks.len());
    let found = in_turn.find(|(mark, _)| label.is_empty() || mark.label().eq_ignore_ascii_case(label));
    let &(mark, at) = found.ok_or_else(|| format!("there is no mark {label}").trim_end().to_owned())?;
    app.state_mut::<LastFound>().0 = Some(mark);
    app.reveal(at);
    app.say(format!("{} is at {at}; {} picks it up", mark.name(), app.key("pick-up")));
    Ok(())
}

fn phase(since: Instant) -> u32 {
    since.elapsed().div_duration_f32(FLASH_PHASE) as u32
}

pub fn next_flash(app: &App) -> Option<Instant> {
    app.aim.flash.map(|(_, since)| since + FLASH_PHASE * (phase(since).min(FLASH_PHASES) + 1))
}

pub fn end_flash(app: &mut App) {
    let cursor = app.aim.cursor;
    app.aim.flash.take_if(|(at, since)| phase(*since) >= FLASH_PHASES || *at != cursor);
}

pub fn decorate(app: &App, scene: &mut Scene) {
    let pin = |(mark, at): (Mark, Pixel)| Pin::new(at, mark.label(), mark.color(&app.preferences));
    scene.pins.extend(Mark::placed(app).into_iter().map(pin));
    if let Some((at, since)) = app.aim.flash {
        let index = phase(since) as usize % FLASH_COLORS.len();
        let radius = app.viewport().cell.y * (2.6 - 0.6 * index as f64);
        let ring = (0..24).map(|step| at + Pixel::toward(f64::from(step) * 15.0) * radius).collect();
        scene.strokes.push(Stroke::closed(ring, FLASH_COLORS[index], 'o'));
    }
}

fn pick_up(app: &mut App, _: &str) -> Outcome {
    let mark = app.mark_at_cursor()?;
    let from = mark.place(app).unwrap_or(app.aim.cursor);
    app.move_cursor(from, Precision::Exact);
    app.open(Carry { mark, last: app.aim.cursor, has_moved: false });
    Ok(())
}

/// The mark follows the cursor, all in one step of undo.
struct Carry {
    mark: Mark,
    last: Pixel,
    has_moved: bool,
}

impl Carry {
    fn follow(&mut self, app: &mut App) {
        let (mark, series, at) = (self.mark, app.series_index(), app.aim.cursor);
        if std::mem::replace(&mut self.last, at) == at {
            return;
        }
        if std::mem::replace(&mut self.has_moved, true) {
            app.document.history.amend(|project| mark.put(project, series, Some(at)));
        } else {
            app.edit(&format!("move {}", mark.name()), |project| mark.put(project, series, Some(at)));
        }
    }
}

impl Overlay for Carry {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        if key.code == KeyCode::Esc {
            if self.has_moved {
                app.jobs.stop(crate::tui::tracing::TRACING);
                app.document.history.retract();
            }
            return Ok(Flow::Close);
        }
        if key.code != KeyCode::Enter && app.keymap.line(key) != Some("pick-up") {
            return Ok(looking_only(key, app));
        }
        // Snapping would undo a nudge.
        if app.aim.precision == Precision::Exact {
            app.say(format!("{} is at {}", self.mark.name(), app.aim.cursor));
        } else {
            app.aim_mark(self.mark)?;
        }
        self.follow(app);
        if self.has_moved {
            self.mark.dropped(app);
        }
        Ok(Flow::Close)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        self.follow(app);
        Ok(Flow::Stay)
    }

    fn guide(&self, app: &App) -> String {
        format!("Move {}  `{}` finer steps  `Enter` drops  `Esc` puts back", self.mark.name(), app.key("step"))
    }
}
