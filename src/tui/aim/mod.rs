//! Aiming: the cursor, and the snapping that makes a rough place exact.

mod carry;
mod jump;
mod movement;

use std::time::Instant;

pub use self::jump::names as tag_names;
pub use self::movement::direction;
use super::app::{App, Outcome};
use super::commands::{Command, Menu};
use super::extension::Extension;
use super::marks::Mark;
use super::view::toggle;
use crate::detect::{Target, Want, snap};
use crate::geometry::Pixel;

pub const EXTENSION: Extension = Extension {
    commands: &[movement::COMMANDS, jump::COMMANDS, carry::COMMANDS, COMMANDS],
    opened,
    picture_changed,
    tick,
    wake_at: carry::next_flash,
    decorate: carry::decorate,
    ..Extension::NONE
};

const COMMANDS: &[Command] = &[Command::new(Menu::Cursor, "snap", "Turn snapping off or on", |app, _| {
    toggle(app, "snapping", |preferences| &mut preferences.snap)
})
.keys(&["S"])];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, strum::Display, strum::EnumString)]
#[strum(serialize_all = "lowercase")]
pub enum Step {
    #[default]
    Cell,
    Pixel,
    /// Of a pixel.
    Tenth,
}

/// How well the cursor's last move can have hit what was meant, and so how far a mark may snap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Precision {
    /// By cells, or by the mouse.
    #[default]
    Rough,
    Typed,
    Exact,
}

#[derive(Default)]
pub struct Aim {
    pub cursor: Pixel,
    pub precision: Precision,
    pub step: Step,
    /// What the cursor last snapped or jumped to.
    pub target: Option<Target>,
    /// The middle of the view, as far as the picture's edges allow.
    pub center: Pixel,
    /// How many times the whole picture's size is doubled.
    pub zoom: i32,
    pub loupe_zoom: usize,
    /// Where the last slide ended, and which way forward was there.
    slid: Option<(Pixel, Pixel)>,
    /// A place that flashes, and since when.
    flash: Option<(Pixel, Instant)>,
}

fn opened(app: &mut App) -> Outcome {
    let center = app.extent() * 0.5;
    app.aim = Aim { cursor: center, center, ..Aim::default() };
    jump::forget(app);
    Ok(())
}

fn picture_changed(app: &mut App) -> Outcome {
    (app.aim.target, app.aim.slid) = (None, None);
    jump::forget(app);
    Ok(())
}

/// Keeps the cursor in view. The view moves by a large part at a time, so that most steps redraw little.
fn tick(app: &mut App) -> Outcome {
    let (viewport, cursor) = (app.viewport(), app.aim.cursor);
    let (center, extent) = (viewport.center(), viewport.extent());
    let follow = |center: f64, cursor: f64, extent: f64| match (cursor - center) / extent {
        off if off.abs() < 0.46 => center,
        _ => cursor,
    };
    app.aim.center = Pixel::new(follow(center.x, cursor.x, extent.x), follow(center.y, cursor.y, extent.y));
    carry::end_flash(app);
    Ok(())
}

impl App {
    /// Moves the cursor, as far as the picture reaches. The view follows.
    pub fn move_cursor(&mut self, to: Pixel, precision: Precision) {
        let whole = self.extent();
        (self.aim.cursor, self.aim.precision) =
            (Pixel::new(to.x.clamp(0.0, whole.x), to.y.clamp(0.0, whole.y)).rounded(), precision);
    }

    /// How many pixels from the cursor something may be, and still be meant.
    pub fn reach(&self) -> f64 {
        let unit = (self.extent().length() / 1200.0).max(1.0);
        match self.aim.precision {
            Precision::Rough => (1.2 * self.viewport().cell.y).max(6.0 * unit),
            Precision::Typed => 10.0 * unit,
            Precision::Exact => 3.0 * unit,
        }
    }

    /// The exact place for something at the cursor. The cursor goes there, and the message tells what it is.
    pub fn aim_at(&mut self, want: Want, name: &str) -> Outcome<Pixel> {
        let (pyramid, cursor) = (self.pyramid()?, self.aim.cursor);
        if !self.preferences.snap {
            self.say(format!("{name} is at {cursor}"));
            return Ok(cursor);
        }
        self.aim.target = snap(pyramid.picture(), cursor, self.reach(), want);
        match self.aim.target {
            Some(target) => {
                self.move_cursor(target.at, Precision::Exact);
                self.say(format!("{name} snapped to the {} at {}", target.kind, target.at));
            }
            None if self.aim.precision == Precision::Rough => {
                self.warn(format!("found nothing to snap to: {name} is at {cursor}, only as exact as the cursor"));
            }
            None => self.say(format!("{name} is at {cursor}, with nothing to snap to")),
        }
        Ok(self.aim.cursor)
    }

    pub fn aim_mark(&mut self, mark: Mark) -> Outcome<Pixel> {
        if let Some(axis) = mark.edge(self.series()) {
            return super::workbench::parts::aim_at_edge(self, axis, &mark.name());
        }
        mark.want().map_or(Ok(self.aim.cursor), |want| self.aim_at(want, &mark.name()))
    }

    /// Of several in one place, the one that was last found, or else the first.
    pub fn mark_at_cursor(&self) -> Outcome<Mark> {
        let distance = |(mark, at): &(Mark, Pixel)| {
            at.distance(self.aim.cursor) + if carry::was_found(self, *mark) { 0.0 } else { 1e-6 }
        };
        let nearest = Mark::placed(self).into_iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let near = nearest.filter(|found| distance(found) <= self.reach().max(self.viewport().cell.y));
        Ok(near.ok_or_else(|| format!("there is no mark at the cursor: find one with {}", self.key("find")))?.0)
    }

    /// Takes the cursor to a place, which flashes.
    pub fn reveal(&mut self, at: Pixel) {
        self.move_cursor(at, Precision::Exact);
        self.aim.flash = Some((self.aim.cursor, Instant::now()));
    }
}
