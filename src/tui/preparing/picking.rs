//! Picking the corners or the place of a step with the cursor.

use crossterm::event::{KeyCode, KeyEvent};

use crate::detect::Want;
use crate::geometry::Pixel;
use crate::picture::prepare::{Places, Written, bounds};
use crate::tui::aim::Precision;
use crate::tui::app::{App, Outcome};
use crate::tui::view::{Pin, Scene, Stroke};

const CORNERS: [&str; 4] =
    ["the top left corner", "the top right corner", "the bottom right corner", "the bottom left corner"];

pub struct Picking {
    written: Written,
    picked: Vec<Pixel>,
    /// The cursor starts at each of these in turn, so that `Enter` alone keeps them.
    earlier: Vec<Pixel>,
    /// Whether it has been put at the next of them.
    is_led: bool,
}

pub enum Picked {
    More,
    All(Vec<Pixel>),
    NotMine,
}

impl Picking {
    pub fn new(written: &Written) -> Self {
        Self {
            written: written.clone(),
            picked: Vec::new(),
            earlier: written.places().unwrap_or_default(),
            is_led: false,
        }
    }

    fn kind(&self) -> Places {
        self.written.step.places
    }

    fn wanted(&self) -> &'static str {
        match (self.kind(), self.picked.len()) {
            (Places::Corners, count) => CORNERS[count.min(3)],
            (Places::Box, 0) => "a corner of the box",
            (Places::Box, _) => "the opposite corner",
            (Places::Polygon, 0) => "a corner",
            (Places::Polygon, _) => "the next corner",
            _ => "a pixel of the colour",
        }
    }

    /// Once the picture shows that the places are on.
    pub fn lead(&mut self, app: &mut App) {
        if !std::mem::replace(&mut self.is_led, true) {
            self.earlier.get(self.picked.len()).into_iter().for_each(|&at| app.move_cursor(at, Precision::Exact));
        }
    }

    pub fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Picked> {
        match key.code {
            KeyCode::Backspace | KeyCode::Delete => {
                self.picked.pop().into_iter().for_each(|at| app.move_cursor(at, Precision::Exact));
            }
            KeyCode::Enter if self.picked.last() == Some(&app.aim.cursor) => match self.kind() {
                Places::Polygon if self.picked.len() >= 3 => return Ok(Picked::All(self.picked.clone())),
                _ => return Err(format!("move the cursor to {} first", self.wanted()).into()),
            },
            KeyCode::Enter => {
                app.pyramid()?;
                let snaps = self.kind() == Places::Corners && app.aim.precision != Precision::Exact;
                self.picked.push(if snaps { app.aim_at(Want::Reference, self.wanted())? } else { app.aim.cursor });
                self.is_led = false;
                match self.kind() {
                    Places::Box if self.picked.len() == 2 => return Ok(Picked::All(bounds(&self.picked).into())),
                    Places::Polygon => {}
                    kind if 2 * self.picked.len() == kind.names().len() => return Ok(Picked::All(self.picked.clone())),
                    _ => {}
                }
            }
            _ => return Ok(Picked::NotMine),
        }
        Ok(Picked::More)
    }

    pub fn guide(&self) -> String {
        let more = match self.picked.len() {
            3.. if self.kind() == Places::Polygon => "`Enter` again ends",
            1.. => "`Backspace` goes back",
            _ => "",
        };
        format!("Go to {}, then `Enter`  `Esc` cancels  {more}", self.wanted())
    }

    pub fn decorate(&self, app: &App, scene: &mut Scene) {
        let color = app.preferences.region_color;
        let places = [&self.picked[..], &[app.aim.cursor]].concat();
        scene.strokes.push(Stroke::closed(self.written.outline(&places), color, '+'));
        scene.pins.extend((1..).zip(&self.picked).map(|(number, &at)| Pin::new(at, format!("{number}"), color)));
    }
}
