//! What rows hold beyond X, Y and their errors.

use serde::{Deserialize, Serialize};

use super::row::{Row, row};
use crate::axes::{Axis, Calibration, Mapping, Shown, Value, ValueError};
use crate::number;
use crate::project::{Part, Point, Series};

/// Of a value that is measured and not placed, such as that of a colour.
const DIGITS: u8 = 6;

/// In the order of their columns, and with their names in JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, strum::IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
pub enum Key {
    /// These four are columns only. The category is that on X, or else that on Y; the next is for rows with both.
    Panel,
    Kind,
    Category,
    YCategory,
    XText,
    YText,
    Base,
    From,
    To,
    Low,
    Q1,
    Q3,
    High,
    Censored,
    Z,
    Size,
    /// A sample size of the point's own.
    N,
    /// The kind of a doubt about the point. A row may have several.
    Doubt,
}

impl Key {
    pub fn name(self) -> &'static str {
        self.into()
    }

    pub fn name_on(axis: Axis) -> Self {
        if axis == Axis::X { Self::XText } else { Self::YText }
    }
}

impl From<Part> for Key {
    fn from(part: Part) -> Self {
        [Self::Base, Self::From, Self::To, Self::Low, Self::Q1, Self::Q3, Self::High][part as usize]
    }
}

/// Makes the rows of one series.
pub struct Rows<'a> {
    series: &'a Series,
    categories: [Vec<&'a str>; 2],
    /// Sectors have none.
    mapping: Option<&'a Mapping>,
}

impl<'a> Rows<'a> {
    pub fn new(series: &'a Series, calibration: &'a Calibration, mapping: Option<&'a Mapping>) -> Self {
        let mapping = mapping.filter(|_| series.needs_calibration());
        Self { series, categories: Axis::BOTH.map(|axis| calibration.categories(axis)), mapping }
    }

    pub fn of(&self, index: usize, point: &Point, exact_x: Option<f64>) -> Result<Row, ValueError> {
        let (details, number) = (point.details(), |value: f64| number::significant(value, DIGITS));
        let mut row = match (self.mapping, details.percent) {
            (Some(mapping), _) => row(mapping, point, exact_x)?,
            (None, Some(percent)) => {
                Row { at: point.at.rounded(), ..Row::plain(Value { x: (index + 1) as f64, y: number(percent) }) }
            }
            (None, None) => return Err(ValueError(format!("the point at {} has no value yet", point.at))),
        };
        for axis in Axis::BOTH {
            let own = Some(details.label.as_str()).filter(|it| !it.is_empty() && axis != self.series.value_axis());
            let name = own.or_else(|| self.category(axis, row.value.along(axis))).filter(|name| !name.is_empty());
            row.further.extend(name.map(|name| (Key::name_on(axis), Shown::Text(name.into()))));
        }
        if let Some(mapping) = self.mapping {
            for (&part, &at) in &details.parts {
                let (axis, there) = (part.axis(self.series), Row::of(&Point::new(at), mapping)?);
                row.further.push((part.into(), Shown::Number(there.number(axis))));
            }
        }
        row.further.extend(details.censored.then(|| (Key::Censored, Shown::Text("true".into()))));
        let numbers = [(Key::Z, details.z.map(number)), (Key::Size, details.size.map(number))];
        let numbers = numbers.into_iter().chain([(Key::N, details.sample_size.map(f64::from))]);
        row.further.extend(numbers.filter_map(|(key, value)| Some((key, Shown::Number(value?)))));
        Ok(row)
    }

    fn category(&self, axis: Axis, value: f64) -> Option<&str> {
        let index = (value.round() as usize).checked_sub(1).filter(|_| self.mapping.is_some())?;
        self.categories[axis as usize].get(index).copied()
    }
}

impl Row {
    /// What a translator gives if that is a number, and else the value itself.
    pub fn number(&self, axis: Axis) -> f64 {
        match self.shown[axis as usize] {
            Shown::Number(number) => number,
            Shown::Text(_) => self.value.along(axis),
        }
    }

    /// Whether it has a name on an axis where its value shows as a number.
    pub(super) fn hides_its_name(&self, axis: Axis) -> bool {
        self.get(Key::name_on(axis)).is_some() && matches!(self.shown[axis as usize], Shown::Number(_))
    }

    /// The columns that it fills, besides those of every row.
    pub(super) fn columns(&self) -> impl Iterator<Item = Key> {
        self.further.iter().filter_map(|(key, _)| match key {
            Key::YText if self.get(Key::XText).is_some() => Some(Key::YCategory),
            Key::XText | Key::YText => Some(Key::Category),
            Key::N | Key::Doubt => None,
            key => Some(*key),
        })
    }
}
