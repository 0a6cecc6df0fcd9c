//! Reading arguments in turn, since one map with `x` and `y` may stand for two arrays.

use crate::analysis::curve::Curve;
use crate::analysis::measure::Place;
use crate::dtc::{Call, Error, Value};

const MOST_WARNINGS: usize = 1_000;

pub struct Arguments<'a, 'b> {
    pub call: &'a mut Call<'b>,
    next: usize,
}

/// As many X as Y.
pub struct Points {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// What they came in, unless they came as two arrays.
    pub map: Option<Value>,
}

impl<'a, 'b> Arguments<'a, 'b> {
    pub fn of(call: &'a mut Call<'b>) -> Self {
        Self { call, next: 0 }
    }

    /// The index of the next argument, which must be there.
    pub fn take(&mut self, wanted: &str) -> Result<usize, Error> {
        self.optional()
            .ok_or_else(|| format!("{}() needs {wanted} as argument {}", self.call.name(), self.next + 1).into())
    }

    pub fn optional(&mut self) -> Option<usize> {
        let index = self.call.has(self.next).then_some(self.next)?;
        self.next += 1;
        Some(index)
    }

    pub fn number(&mut self) -> Result<Option<f64>, Error> {
        self.optional().map(|index| self.call.number(index)).transpose()
    }

    pub fn string(&mut self) -> Result<Option<String>, Error> {
        self.optional().map(|index| self.call.string(index)).transpose()
    }

    /// A whole number from `least` up.
    pub fn count(&mut self, least: usize, usual: usize) -> Result<usize, Error> {
        let Some(index) = self.optional() else { return Ok(usual) };
        match self.call.number(index)? {
            count if count.fract() == 0.0 && count >= least as f64 => Ok(count as usize),
            _ => {
                Err(format!("{}() needs a whole number from {least} up as argument {}", self.call.name(), index + 1)
                    .into())
            }
        }
    }

    pub fn points(&mut self) -> Result<Points, Error> {
        const WANTED: &str = "an array of X, or a map with x and y";
        let index = self.take(WANTED)?;
        let (x, y, map) = match self.call.value(index) {
            map @ Value::Map(_) => match (self.column(map, "x")?, self.column(map, "y")?) {
                (Some(x), Some(y)) => (x, y, Some(map)),
                _ => return Err(format!("{}() needs a map that has x and y", self.call.name()).into()),
            },
            Value::Array(_) => {
                let second = self.take("an array of Y")?;
                (self.call.numbers(index)?, self.call.numbers(second)?, None)
            }
            _ => return Err(self.call.wrong(index, WANTED)),
        };
        self.call.work(10 * x.len())?;
        self.as_many(&x, &y, "Y")?;
        Ok(Points { x, y, map })
    }

    pub fn column(&mut self, map: Value, key: &str) -> Result<Option<Vec<f64>>, Error> {
        self.call.machine.field(map, key).map(|array| self.call.machine.numbers(array)).transpose()
    }

    /// The errors upward and downward that came with these points.
    pub fn errors_of(&mut self, points: &Points) -> Result<Option<[Vec<f64>; 2]>, Error> {
        let Some(map) = points.map else { return Ok(None) };
        let Some(up) = self.column(map, "e1")? else { return Ok(None) };
        let down = self.column(map, "e2")?.unwrap_or_else(|| up.clone());
        self.as_many(&points.x, &up, "errors")?;
        self.as_many(&points.x, &down, "errors")?;
        Ok(Some([up, down]))
    }

    /// The doubts that came with these points.
    pub fn warnings_of(&mut self, points: &Points) -> Result<Vec<String>, Error> {
        let machine = &mut self.call.machine;
        let Some(warnings) = points.map.and_then(|map| machine.field(map, "warnings")) else { return Ok(Vec::new()) };
        let cells = machine.cells(warnings)?;
        cells.into_iter().take(MOST_WARNINGS).map(|cell| Ok(format!("{:.2000}", machine.text(cell)?))).collect()
    }

    pub fn as_many(&self, x: &[f64], others: &[f64], name: &str) -> Result<(), Error> {
        if x.len() == others.len() {
            return Ok(());
        }
        Err(format!("{}() needs as many {name} as X, and has {} for {}", self.call.name(), others.len(), x.len())
            .into())
    }

    pub fn end(&self) -> Result<(), Error> {
        if self.call.has(self.next) {
            Err(format!("{}() has too many arguments", self.call.name()).into())
        } else {
            Ok(())
        }
    }

    /// The result of the call, as a map of arrays.
    pub fn columns(&mut self, columns: &[(&str, &[f64])]) -> Result<Value, Error> {
        self.end()?;
        let array = |(key, numbers): &(&str, &[f64])| Ok((key.to_string(), self.call.machine.new_numbers(numbers)?));
        let entries = columns.iter().map(array).collect::<Result<Vec<_>, Error>>()?;
        Ok(self.call.machine.new_map(entries))
    }

    /// New Y for these points: in a map with their X and their doubts if they came in one, and otherwise alone.
    pub fn new_y(&mut self, points: &Points, y: &[f64]) -> Result<Value, Error> {
        self.end()?;
        if points.map.is_some() {
            self.derived(points, &[("x", &points.x), ("y", y)])
        } else {
            self.call.machine.new_numbers(y)
        }
    }

    /// A map of these columns, with the doubts about the points that they were made from.
    pub fn derived(&mut self, points: &Points, columns: &[(&str, &[f64])]) -> Result<Value, Error> {
        let machine = &mut self.call.machine;
        let column = |&(key, values)| Ok((key, machine.new_numbers(values)?));
        let mut entries = columns.iter().map(column).collect::<Result<Vec<(&str, _)>, Error>>()?;
        entries
            .extend(["traced", "warnings"].into_iter().filter_map(|key| Some((key, machine.field(points.map?, key)?))));
        Ok(machine.new_map(entries))
    }
}

impl Points {
    pub fn curve(&self) -> Result<Curve, Error> {
        Ok(Curve::new(&self.x, &self.y)?)
    }

    pub fn places(&self) -> Vec<Place> {
        self.x.iter().zip(&self.y).map(|(&x, &y)| [x, y]).collect()
    }
}

/// An argument like `[3, 4]`.
pub fn place(call: &mut Call, index: usize) -> Result<Place, Error> {
    let place = call.numbers(index).ok().and_then(|numbers| numbers.try_into().ok());
    place.ok_or_else(|| format!("{}() needs a point like [3, 4] as argument {}", call.name(), index + 1).into())
}
