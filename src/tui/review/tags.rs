//! Letter tags beside places, each with a line to its own. They cover none of the places.

use std::collections::HashSet;

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::layout::Position;

use crate::geometry::Pixel;
use crate::picture::Color;
use crate::project::Sign;
use crate::tui::aim::tag_names;
use crate::tui::app::{App, Outcome};
use crate::tui::keys;
use crate::tui::overlays::Flow;
use crate::tui::view::{Pin, Scene, Stroke};

/// Where a tag may stand, in columns and rows from its place, the best first.
const SEATS: [(i16, i16); 12] =
    [(0, -1), (0, 1), (2, 0), (-2, 0), (2, -1), (-2, -1), (2, 1), (-2, 1), (0, -2), (0, 2), (4, 0), (-4, 0)];

pub struct Tag<T> {
    pub of: T,
    text: String,
    at: Pixel,
    seat: Pixel,
    color: Color,
}

/// For those in view that there is room for.
pub fn laid_out<T>(app: &App, places: impl Iterator<Item = (T, Pixel, Color)>) -> Vec<Tag<T>> {
    let viewport = app.viewport();
    let in_view: Vec<_> = places.filter_map(|place| Some((viewport.cell_of(place.1)?, place))).collect();
    let (covered, mut taken): (HashSet<_>, _) = (in_view.iter().map(|it| it.0).collect(), HashSet::new());
    let tag = |(text, (cell, (of, at, color))): (String, (Position, _))| {
        let width = text.len() as u16;
        let seat = |(dx, dy)| Some(Position::new(cell.x.checked_add_signed(dx)?, cell.y.checked_add_signed(dy)?));
        let cells = |seat: Position| (seat.x..seat.x + width).map(move |x| Position::new(x, seat.y));
        let is_free = |it: Position| viewport.area.contains(it) && !covered.contains(&it) && !taken.contains(&it);
        let seat = SEATS.into_iter().filter_map(seat).find(|&seat| cells(seat).all(is_free))?;
        taken.extend((seat.x.saturating_sub(1)..=seat.x + width).map(|x| Position::new(x, seat.y)));
        Some(Tag { of, text, at, seat: viewport.pixel_of(seat), color })
    };
    tag_names(in_view.len()).zip(in_view).filter_map(tag).collect()
}

/// The letters of a tag so far.
#[derive(Default)]
pub struct Typed(String);

impl Typed {
    pub fn is_for(key: KeyEvent) -> bool {
        keys::typed(key).is_some_and(|letter| letter.is_ascii_lowercase())
    }

    /// Gives what the tag is of, once it is whole.
    pub fn take<T>(&mut self, key: KeyEvent, tags: Vec<Tag<T>>) -> Outcome<Option<T>> {
        let typed: String = std::mem::take(&mut self.0).chars().chain(keys::typed(key)).collect();
        let tag = tags.into_iter().find(|tag| tag.text.starts_with(&typed));
        let tag = tag.ok_or_else(|| format!("there is no tag `{typed}`"))?;
        if tag.text == typed {
            return Ok(Some(tag.of));
        }
        self.0 = typed;
        Ok(None)
    }

    pub fn draw<T>(&self, tags: Vec<Tag<T>>, scene: &mut Scene) {
        for Tag { text, at, seat, color, .. } in tags.into_iter().filter(|tag| tag.text.starts_with(&self.0)) {
            scene.strokes.push(Stroke::new(vec![at, seat], color, '.'));
            scene.dots.push((at, color));
            scene.pins.push(Pin { has_ring: false, ..Pin::new(seat, text, color) });
        }
    }

    /// For a key that is no tag and no answer. Backspace undoes, since `u` is a tag.
    pub fn other_key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        self.0.clear();
        if key.code == KeyCode::Backspace { app.execute("undo").map(|()| Flow::Stay) } else { Ok(leave(key, app)) }
    }
}

/// A key that is more than a look ends the mode, and acts.
pub fn leave(key: KeyEvent, app: &mut App) -> Flow {
    if app.keymap.only_looks(key) || matches!(app.keymap.line(key), Some("undo" | "redo")) {
        return Flow::Pass;
    }
    if key.code != KeyCode::Esc {
        let outcome = app.press(key);
        app.report(outcome);
    }
    Flow::Close
}

/// Takes away the labels of references, marks and doubts.
pub fn clear_labels(scene: &mut Scene) {
    scene.pins.retain(|pin| pin.text.chars().all(Sign::is_glyph));
}

/// The series that a digit names.
pub fn series_of(key: KeyEvent, app: &App) -> Option<usize> {
    keys::index_of(key).filter(|&index| index < app.project().series.len())
}

/// Such as `` `1`-`3` ``.
pub fn digits(app: &App) -> String {
    match app.project().series.len().min(keys::MOST_INDICES) {
        1 => "`1`".into(),
        count => format!("`1`-`{count}`"),
    }
}
