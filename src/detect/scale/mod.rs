//! The fourth stage: what the labels of each side mean. A side may be read both as numbers and as categories, and
//! what is drawn on it decides.

mod colors;
mod dates;
mod numbers;
mod numeral;
mod pieces;
mod polar;
mod second_look;
mod vote;

pub use self::colors::Colors;
pub use self::dates::typed as typed_dates;
pub use self::numbers::{Mark, Numbers};
pub use self::polar::Polar;
pub use self::second_look::{Look, look_along, relabel, trust_runs};
pub use self::vote::Fit;

use super::layout::{Panel, Side};
use super::scene::Scene;
use super::text::{Phrase, Word};
use crate::geometry::Axis;
use crate::sequence::{least, share};

#[derive(Clone, Debug, Default)]
pub struct Categories {
    /// The position and the name of each, from the left or from the top.
    pub all: Vec<(f64, Option<Phrase>)>,
}

impl Categories {
    fn of(side: &Side) -> Self {
        let mut all: Vec<(f64, Option<Phrase>)> = Vec::new();
        let pitch = side.pitch().unwrap_or(1.0);
        let is_ticked = share(&side.labels, |label| label.tick.is_some()) > 0.7;
        for label in &side.labels {
            let position = label.tick.filter(|_| is_ticked).unwrap_or(label.position);
            // One whose label was not found still counts.
            if let Some(&(last, _)) = all.last().filter(|(last, _)| ((position - last) / pitch - 2.0_f64).abs() < 0.12)
            {
                all.push((position.midpoint(last), None));
            }
            all.push((position, Some(label.phrase.clone())));
        }
        Self { all }
    }

    pub fn nearest(&self, position: f64) -> Option<usize> {
        least(0..self.all.len(), |&index| (self.all[index].0 - position).abs())
    }

    /// The values of those whose names are numbers.
    pub fn values(&self) -> Vec<f64> {
        let names = self.all.iter().filter_map(|(_, name)| name.as_ref());
        names
            .filter(|name| !name.text.contains(char::is_alphabetic))
            .filter_map(|name| Some(numeral::numbers(&name.text).first()?.0))
            .collect()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Scale {
    pub numbers: Option<Numbers>,
    pub categories: Categories,
}

/// Those of one panel.
#[derive(Clone, Debug, Default)]
pub struct Scales {
    pub sides: [Scale; 2],
    pub opposite: [Option<Numbers>; 2],
    pub colors: Option<Colors>,
    pub polar: Option<Polar>,
}

impl Scales {
    pub fn of(panel: &Panel, words: &[Word], scene: &Scene) -> Self {
        let numbers = |side: &Side| Numbers::of(side, panel.plot, words, scene);
        let sides =
            panel.sides.each_ref().map(|side| Scale { numbers: numbers(side), categories: Categories::of(side) });
        let other = |axis: Axis| {
            let other = numbers(panel.opposite[axis as usize].as_ref()?)?;
            let is_same = |own: &Numbers| {
                other.ends.iter().all(|&(position, value)| (own.position_of(value) - position).abs() < 3.0)
            };
            (!sides[axis as usize].numbers.as_ref().is_some_and(is_same)).then_some(other)
        };
        let colors = panel.color_bar.as_ref().and_then(|side| Some(Colors::of(side, numbers(side)?, &scene.sheet)));
        Self { opposite: Axis::BOTH.map(other), sides, colors, polar: None }
    }

    pub fn along(&self, axis: Axis) -> &Scale {
        &self.sides[axis as usize]
    }
}
