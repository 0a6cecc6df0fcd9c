//! A calibration as the person gave it: marks in pixels, and values as typed.

use serde::{Deserialize, Serialize};

use super::translator::name_and_format;
use super::{Axis, Kind, Layer, Layers, Needs, Plot, References, log_system};
use crate::geometry::Pixel;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mode {
    /// Three references, each with both values.
    ThreePoints,
    /// Two or more references on each axis, each with one value.
    #[default]
    FourPoints,
}

/// A place of which both values are known.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Reference {
    pub at: Option<Pixel>,
    pub x: String,
    pub y: String,
}

/// A place of which one value is known.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct AxisReference {
    pub at: Option<Pixel>,
    pub value: String,
}

/// It keeps the references of both modes, so that switching loses nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Calibration {
    pub name: String,
    /// The name of the axes system.
    pub axes: String,
    /// `NAME` or `NAME:FORMAT`, and empty for none.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub x_translator: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    pub y_translator: String,
    pub mode: Mode,
    pub refs: [Reference; 3],
    pub x_refs: References,
    pub y_refs: References,
    /// The two edges of each gap in a broken axis. The scale of either side goes on as far as its edge.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub x_gaps: Vec<[Pixel; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub y_gaps: Vec<[Pixel; 2]>,
    /// The corners of a frame that is seen in perspective, clockwise from the top left.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub perspective: Option<[Pixel; 4]>,
    /// Values keep digits far below a pixel, so that they equal those of the program that a project came from.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub all_digits: bool,
    #[serde(skip_serializing_if = "Plot::is_unknown")]
    pub plot: Plot,
}

impl Default for Calibration {
    fn default() -> Self {
        Self {
            name: "axes 1".into(),
            axes: "linear".into(),
            x_translator: String::new(),
            y_translator: String::new(),
            mode: Mode::default(),
            refs: Default::default(),
            x_refs: Default::default(),
            y_refs: Default::default(),
            x_gaps: Vec::new(),
            y_gaps: Vec::new(),
            perspective: None,
            all_digits: false,
            plot: Plot::default(),
        }
    }
}

impl Calibration {
    pub fn has_places(&self) -> bool {
        let singles = self.x_refs.iter().chain(&self.y_refs).map(|reference| reference.at);
        self.refs.iter().map(|reference| reference.at).chain(singles).any(|at| at.is_some())
    }

    /// The values stay, but for those of an axis's third and later references.
    pub fn forget_places(&mut self) {
        self.refs.iter_mut().for_each(|reference| reference.at = None);
        self.perspective = None;
        for axis in Axis::BOTH {
            self.references_mut(axis).forget_places();
            self.gaps_mut(axis).clear();
        }
    }

    /// Of its references in both modes, and of the edges of its gaps.
    pub fn marks_mut(&mut self) -> impl Iterator<Item = &mut Pixel> {
        let singles = self.x_refs.iter_mut().chain(&mut self.y_refs).map(|reference| &mut reference.at);
        let references = self.refs.iter_mut().map(|reference| &mut reference.at).chain(singles).flatten();
        references.chain(self.x_gaps.iter_mut().chain(&mut self.y_gaps).flatten())
    }

    /// The place and the typed value of each reference that counts for an axis in its mode.
    pub fn typed(&self, axis: Axis) -> Vec<(Option<Pixel>, &str)> {
        match self.mode {
            Mode::ThreePoints => self.refs.iter().map(|it| (it.at, [&it.x, &it.y][axis as usize].as_str())).collect(),
            Mode::FourPoints => self.references(axis).iter().map(|it| (it.at, it.value.as_str())).collect(),
        }
    }

    /// One of [`Calibration::typed`].
    pub fn typed_mut(&mut self, axis: Axis, index: usize) -> Option<(&mut Option<Pixel>, &mut String)> {
        match self.mode {
            Mode::ThreePoints => {
                self.refs.get_mut(index).map(|it| (&mut it.at, if axis == Axis::X { &mut it.x } else { &mut it.y }))
            }
            Mode::FourPoints => self.references_mut(axis).get_mut(index).map(|it| (&mut it.at, &mut it.value)),
        }
    }

    /// Whether X and Y are logarithmic, if each is that or linear.
    pub fn logarithmic(&self) -> Option<[bool; 2]> {
        [[false, false], [true, false], [false, true], [true, true]].into_iter().find(|&it| log_system(it) == self.axes)
    }

    /// Does nothing to a system that is neither linear nor logarithmic.
    pub fn set_logarithmic(&mut self, axis: Axis, is_log: bool) {
        if let Some(mut both) = self.logarithmic() {
            both[axis as usize] = is_log;
            self.axes = log_system(both).into();
        }
    }

    /// The only axis that has its references, with their places.
    pub fn lone_axis(&self) -> Option<(Axis, [Pixel; 2])> {
        let places = |references: &[AxisReference]| Some([references.first()?.at?, references.last()?.at?]);
        match (self.mode, places(&self.x_refs), places(&self.y_refs)) {
            (Mode::FourPoints, Some(places), None) => Some((Axis::X, places)),
            (Mode::FourPoints, None, Some(places)) => Some((Axis::Y, places)),
            _ => None,
        }
    }

    pub fn references(&self, axis: Axis) -> &[AxisReference] {
        if axis == Axis::X { &self.x_refs } else { &self.y_refs }
    }

    pub fn references_mut(&mut self, axis: Axis) -> &mut References {
        if axis == Axis::X { &mut self.x_refs } else { &mut self.y_refs }
    }

    /// In any order. With more than two, the axis is in pieces between them.
    pub fn set_references(&mut self, axis: Axis, references: Vec<AxisReference>) {
        *self.references_mut(axis) = references.into();
    }

    pub fn gaps(&self, axis: Axis) -> &[[Pixel; 2]] {
        if axis == Axis::X { &self.x_gaps } else { &self.y_gaps }
    }

    pub fn gaps_mut(&mut self, axis: Axis) -> &mut Vec<[Pixel; 2]> {
        if axis == Axis::X { &mut self.x_gaps } else { &mut self.y_gaps }
    }

    /// Whether this axis has more than two references or a gap, whichever mode counts.
    pub fn has_pieces(&self, axis: Axis) -> bool {
        self.references(axis).len() > 2 || !self.gaps(axis).is_empty()
    }

    pub fn is_in_pieces(&self) -> bool {
        self.mode == Mode::FourPoints && Axis::BOTH.into_iter().any(|axis| self.has_pieces(axis))
    }

    /// Of the references that count in its mode.
    pub fn places(&self) -> Vec<Pixel> {
        match self.mode {
            Mode::ThreePoints => self.refs.iter().filter_map(|reference| reference.at).collect(),
            Mode::FourPoints => self.x_refs.iter().chain(&self.y_refs).filter_map(|reference| reference.at).collect(),
        }
    }

    /// Adds the definitions that it uses, in either mode.
    pub fn add_needs(&self, layers: &Layers, needs: &mut Needs) {
        needs.add(layers, Kind::System, &self.axes);
        for (name, _) in
            [&self.x_translator, &self.y_translator].into_iter().filter_map(|choice| name_and_format(choice))
        {
            needs.add(layers, Kind::Translator, name);
        }
        let pairs = self.refs.iter().flat_map(|reference| [&reference.x, &reference.y]);
        let singles = self.x_refs.iter().chain(&self.y_refs).map(|reference| &reference.value);
        pairs.chain(singles).for_each(|typed| needs.add_code(layers, typed, Layer::User));
    }
}

/// Splits a typed `X,Y`, or `X;Y` for values that hold commas. Commas within brackets do not split.
pub fn split_pair(text: &str) -> Result<(String, String), String> {
    let separator = if text.contains(';') { ';' } else { ',' };
    let mut depth = 0;
    let splits = |c: char| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == separator && depth == 0
    };
    match text.split(splits).map(str::trim).collect::<Vec<_>>()[..] {
        [x, y] if !x.is_empty() && !y.is_empty() => Ok((x.into(), y.into())),
        _ => Err(format!("`{text}` is not two values: write X,Y, or X;Y where the values hold commas")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_split_at_one_clear_place() {
        assert_eq!(split_pair("-1, 2"), Ok(("-1".into(), "2".into())));
        assert_eq!(split_pair("0,5;1,5"), Ok(("0,5".into(), "1,5".into())));
        assert_eq!(split_pair("atan2(1,2),3"), Ok(("atan2(1,2)".into(), "3".into())));
        assert!(split_pair("0,5,1").is_err() && split_pair("4").is_err());
    }
}
