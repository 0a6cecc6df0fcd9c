//! The plot that a calibration is for: where it is, and its words.

use serde::{Deserialize, Serialize};

use super::{Axis, Calibration};
use crate::geometry::Region;

/// The start of the translator that shows categories by their names.
const NAMES: &str = "names:";

/// What is not known is empty.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Plot {
    /// Its letter, or else its number.
    pub panel: String,
    pub frame: Option<Region>,
    pub legends: Vec<Region>,
    /// Of X and of Y.
    pub titles: [String; 2],
    /// The names of the whole numbers from 1, on X and on Y.
    pub categories: [Vec<String>; 2],
}

impl Plot {
    pub fn is_unknown(&self) -> bool {
        *self == Self::default()
    }

    pub fn title(&self, axis: Axis) -> &str {
        &self.titles[axis as usize]
    }

    /// Takes from another reading of it what this one lacks. So a word that a person typed stays.
    pub fn complete_from(&mut self, other: Self) {
        let fill = |own: &mut String, other: String| {
            if own.is_empty() {
                *own = other;
            }
        };
        fill(&mut self.panel, other.panel);
        if other.frame.is_some() {
            (self.frame, self.legends) = (other.frame, other.legends);
        }
        self.titles.iter_mut().zip(other.titles).for_each(|(own, other)| fill(own, other));
        for (own, other) in self.categories.iter_mut().zip(other.categories) {
            own.resize(own.len().max(other.len()), String::new());
            own.iter_mut().zip(other).for_each(|(own, other)| fill(own, other));
        }
    }
}

impl Calibration {
    fn translator_mut(&mut self, axis: Axis) -> &mut String {
        if axis == Axis::X { &mut self.x_translator } else { &mut self.y_translator }
    }

    /// Those of its translator, or else those of its plot.
    pub fn categories(&self, axis: Axis) -> Vec<&str> {
        match [&self.x_translator, &self.y_translator][axis as usize].strip_prefix(NAMES) {
            Some(names) => names.split(',').collect(),
            None => self.plot.categories[axis as usize].iter().map(String::as_str).collect(),
        }
    }

    /// Makes the axis show these names, which have commas between, in the place of its numbers.
    pub fn show_names(&mut self, axis: Axis, names: &str) {
        *self.translator_mut(axis) = format!("{NAMES}{names}");
    }

    /// `index` counts from 0.
    pub fn name_category(&mut self, axis: Axis, index: usize, name: &str) -> Result<(), String> {
        let mut names: Vec<String> = self.categories(axis).into_iter().map(String::from).collect();
        names.resize(names.len().max(index + 1), String::new());
        names[index] = name.into();
        match self.translator_mut(axis).starts_with(NAMES) {
            true if name.contains(',') => return Err("the names of the translator `names` cannot hold a comma".into()),
            true => self.show_names(axis, &names.join(",")),
            false => self.plot.categories[axis as usize] = names,
        }
        Ok(())
    }
}
