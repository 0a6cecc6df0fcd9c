//! The arguments of a step's call, checked against its row of the table.

use super::table::{Kind, Parameter, Places, Step};
use crate::dtc::{Call, Error, Value};
use crate::geometry::Pixel;
use crate::number;
use crate::picture::Color;

enum Given {
    Number(f64),
    Word(&'static str),
    /// `None` for the paper's.
    Color(Option<Color>),
    Kernel(Vec<Vec<f64>>),
}

pub struct Arguments {
    pub places: Vec<Pixel>,
    /// One for each parameter.
    values: Vec<Given>,
}

impl Arguments {
    pub fn read(step: &Step, call: &mut Call) -> Result<Self, Error> {
        let first = step.places.names().len();
        let pairs = match step.places {
            Places::Polygon => call.rows(0)?,
            _ => (0..first / 2)
                .map(|pair| Ok(vec![call.number(2 * pair)?, call.number(2 * pair + 1)?]))
                .collect::<Result<_, Error>>()?,
        };
        let place = |pair: &Vec<f64>| match pair[..] {
            [x, y] => Pixel::try_from((x, y)).map_err(|cause| format!("{}(): {cause}", step.name)),
            _ => Err(format!("{}() needs each corner as [x, y]", step.name)),
        };
        let places = pairs.iter().map(place).collect::<Result<_, _>>()?;
        let values = (first..).zip(step.parameters).map(|(index, parameter)| given(parameter, call, index));
        Ok(Self { places, values: values.collect::<Result<_, _>>()? })
    }

    pub fn places<const COUNT: usize>(&self) -> [Pixel; COUNT] {
        std::array::from_fn(|index| self.places[index])
    }

    pub fn number(&self, index: usize) -> f64 {
        if let Given::Number(number) = self.values[index] { number } else { 0.0 }
    }

    pub fn whole(&self, index: usize) -> usize {
        self.number(index) as usize
    }

    pub fn is_word(&self, index: usize, word: &str) -> bool {
        matches!(self.values[index], Given::Word(given) if given == word)
    }

    pub fn color(&self) -> Option<Color> {
        if let Given::Color(color) = self.values[0] { color } else { None }
    }

    pub fn kernel(&self) -> &[Vec<f64>] {
        if let Given::Kernel(rows) = &self.values[0] { rows } else { &[] }
    }
}

fn given(parameter: &Parameter, call: &mut Call, index: usize) -> Result<Given, Error> {
    let (name, range) = (parameter.name, parameter.range());
    Ok(match parameter.kind {
        Kind::Number { least, most, default, is_whole, .. } => {
            let value = call.number_or(index, default)?;
            if !(least..=most).contains(&value) || is_whole && value.fract() != 0.0 {
                let (kind, value) = (if is_whole { "a whole number " } else { "" }, number::text(value));
                return Err(format!("{}(): {name} must be {kind}from {range}, not {value}", call.name()).into());
            }
            Given::Number(value)
        }
        Kind::Word(words) if !call.has(index) => Given::Word(words[0]),
        Kind::Word(words) => {
            let typed = call.string(index).unwrap_or_default();
            let word = words.iter().find(|word| **word == typed);
            Given::Word(word.ok_or_else(|| format!("{}(): {name} must be {range}", call.name()))?)
        }
        Kind::Color if !call.has(index) || call.string(index).is_ok_and(|word| word == "paper") => Given::Color(None),
        Kind::Color => Given::Color(Some(color(call, index)?)),
        Kind::Kernel => Given::Kernel(call.rows(index)?),
    })
}

/// Levels beyond the range are cut off, since scripts compute them.
pub fn color(call: &mut Call, index: usize) -> Result<Color, Error> {
    let level = |value: f64| (value + 0.5) as u8;
    let color = match call.value(index) {
        Value::String(_) => call.string(index)?.parse().ok(),
        Value::Array(_) => call.numbers(index)?.try_into().ok().map(|levels: [f64; 3]| Color(levels.map(level))),
        value => value.as_number().map(|grey| Color([level(grey); 3])),
    };
    color.ok_or_else(|| {
        format!("{}() needs a colour: \"#rrggbb\", [r, g, b] or a grey from 0 to 255", call.name()).into()
    })
}
