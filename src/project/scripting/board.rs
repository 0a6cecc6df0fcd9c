//! The plots and controls that scripts have put up.

use std::sync::Arc;

use crate::analysis::measure;
use crate::dtc::Value;
use crate::number;
use crate::sequence::Order;

/// A page or an entry of the console.
#[derive(Debug)]
pub struct Script {
    /// Scripts are counted as they are first run.
    pub number: usize,
    pub page: Option<String>,
    /// None for the action of a button, which is never repeated.
    pub text: Option<String>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Place {
    #[default]
    Pane,
    Figure,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Line,
    Dots,
}

#[derive(Debug)]
pub struct Plot {
    pub name: String,
    pub look: Look,
    /// Y is not a number where a function has a gap.
    pub points: Vec<measure::Place>,
    /// The ends of each error bar.
    pub bars: Vec<[measure::Place; 2]>,
}

/// What one script has drawn in one place.
#[derive(Clone)]
pub struct Plots {
    pub by: Arc<Script>,
    pub all: Vec<Arc<Plot>>,
    /// For X and Y, in the pane.
    pub is_logarithmic: [bool; 2],
    /// Whose calibration places them on the figure.
    pub series: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    Slider { value: f64, from: f64, to: f64, step: f64 },
    Checkbox(bool),
    Number(f64),
    Text(String),
    Button(Value),
}

#[derive(Clone)]
pub struct Control {
    /// Of its variable, or the label of a button.
    pub name: String,
    pub setting: Setting,
    pub by: Arc<Script>,
}

#[derive(Clone, Default)]
pub struct Board {
    pub(super) plots: [Option<Plots>; 2],
    pub controls: Vec<Control>,
    /// Where a script last drew.
    pub latest: Place,
}

impl Board {
    pub fn plots(&self, place: Place) -> Option<&Plots> {
        self.plots[place as usize].as_ref()
    }

    pub fn is_empty(&self) -> bool {
        self.owners().is_empty()
    }

    /// The scripts that put up anything here, the oldest first.
    pub(super) fn owners(&self) -> Vec<Arc<Script>> {
        let of_plots = self.plots.iter().flatten().map(|plots| &plots.by);
        let mut owners: Vec<_> = of_plots.chain(self.controls.iter().map(|control| &control.by)).cloned().collect();
        owners.order_by_key(|script| script.number);
        owners.dedup_by_key(|script| script.number);
        owners
    }
}

impl Setting {
    /// Moves a slider by so many steps, and turns a check box on for any to the right and off for any to the left.
    pub fn turn(&mut self, steps: f64) {
        match self {
            Self::Slider { value, from, to, step } => {
                *value = number::rounded(*value + steps * *step, *step * 1e-6).clamp(*from, *to);
            }
            Self::Checkbox(is_on) => *is_on = steps > 0.0,
            _ => {}
        }
    }

    /// A slider takes a number beyond its ends too, since it must not show another value than its variable has.
    pub fn set_number(&mut self, number: f64) {
        match self {
            Self::Slider { value, .. } | Self::Number(value) => *value = number,
            Self::Checkbox(is_on) => *is_on = number != 0.0,
            Self::Text(_) | Self::Button(_) => {}
        }
    }

    pub fn number(&self) -> Option<f64> {
        match *self {
            Self::Slider { value, .. } | Self::Number(value) => Some(value),
            Self::Checkbox(is_on) => Some(f64::from(u8::from(is_on))),
            Self::Text(_) | Self::Button(_) => None,
        }
    }
}
