//! Adding, naming and removing series and calibrations.

use super::{Data, Project, Series};
use crate::axes::{Calibration, Mode};
use crate::picture::Color;

/// For the second series and later ones: bright, and unlike the usual inks of charts.
const MARK_COLORS: [Color; 6] = [
    Color([0x00, 0xc8, 0xff]),
    Color([0xd0, 0x40, 0xff]),
    Color([0x8c, 0xdc, 0x00]),
    Color([0xff, 0x50, 0xa0]),
    Color([0xe6, 0xc8, 0x00]),
    Color([0x70, 0x70, 0xff]),
];

impl Series {
    pub fn has_data(&self) -> bool {
        match &self.data {
            Data::Empty => false,
            Data::Traced(_) => true,
            Data::Points(points) => !points.is_empty(),
        }
    }
}

/// The index of a name, or of a number from 1.
fn find(kind: &str, names: &[&str], typed: &str) -> Result<usize, String> {
    let numbered = || typed.parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < names.len());
    let found = names.iter().position(|&name| name == typed).or_else(numbered);
    found.ok_or_else(|| format!("there is no {kind} `{typed}`; there are {}", names.join(", ")))
}

/// The typed name if it is free, and for none the first free one such as `series 2`.
fn free_name(stem: &str, names: &[&str], typed: &str) -> Result<String, String> {
    if typed.is_empty() {
        let mut numbered = (names.len() + 1..).map(|number| format!("{stem} {number}"));
        return Ok(numbered.find(|name| !names.contains(&name.as_str())).unwrap_or_default());
    }
    if names.contains(&typed) { Err(format!("the name `{typed}` is taken")) } else { Ok(typed.into()) }
}

impl Project {
    pub fn series_names(&self) -> Vec<&str> {
        self.series.iter().map(|series| series.name.as_str()).collect()
    }

    pub fn calibration_names(&self) -> Vec<&str> {
        self.calibrations.iter().map(|calibration| calibration.name.as_str()).collect()
    }

    pub fn find_series(&self, typed: &str) -> Result<usize, String> {
        find("series", &self.series_names(), typed)
    }

    pub fn find_calibration(&self, typed: &str) -> Result<usize, String> {
        find("calibration", &self.calibration_names(), typed)
    }

    /// Adds an empty series with the calibration and settings of another, and gives its index.
    pub fn add_series(&mut self, name: &str, like: usize) -> Result<usize, String> {
        let (name, like) = (free_name("series", &self.series_names(), name)?, &self.series[like]);
        let uses = |color: &Color| self.series.iter().filter(|series| series.mark_color == Some(*color)).count();
        self.series.push(Series {
            name,
            mark_color: MARK_COLORS.into_iter().min_by_key(uses),
            calibration: like.calibration,
            controls: like.controls,
            choice: like.choice.clone(),
            ..Series::default()
        });
        Ok(self.series.len() - 1)
    }

    pub fn rename_series(&mut self, index: usize, name: &str) -> Result<(), String> {
        if self.series[index].name != name {
            self.series[index].name = free_name("series", &self.series_names(), name)?;
        }
        Ok(())
    }

    /// The only series gives way to an empty one.
    pub fn remove_series(&mut self, index: usize) {
        let removed = self.series.remove(index);
        if self.series.is_empty() {
            self.series.push(Series { calibration: removed.calibration, ..Series::default() });
        }
    }

    /// Adds a calibration, and gives the index of a series that uses it: this one if it is empty and its own
    /// calibration has another user, else a new one. So no value changes, and no calibration is left unused.
    pub fn add_calibration(&mut self, name: &str, series: usize, shares_x: bool) -> Result<usize, String> {
        let (name, old) = (free_name("axes", &self.calibration_names(), name)?, self.series[series].calibration);
        let present = &self.calibrations[old];
        let calibration = match (shares_x, present.mode) {
            (false, _) => Calibration { name, ..Calibration::default() },
            (true, Mode::FourPoints) => {
                Calibration { name, y_refs: Default::default(), y_translator: String::new(), ..present.clone() }
            }
            (true, Mode::ThreePoints) => {
                return Err("only a calibration by four references can share its X axis".into());
            }
        };
        let is_spare = !self.series[series].has_data() && self.users_of(old).count() > 1;
        let series = if is_spare { series } else { self.add_series("", series)? };
        self.series[series].calibration = self.calibrations.len();
        self.calibrations.push(calibration);
        Ok(series)
    }

    pub fn rename_calibration(&mut self, index: usize, name: &str) -> Result<(), String> {
        if self.calibrations[index].name != name {
            self.calibrations[index].name = free_name("axes", &self.calibration_names(), name)?;
        }
        Ok(())
    }

    /// Refuses one that gives a series its values.
    pub fn remove_calibration(&mut self, index: usize) -> Result<(), String> {
        if let Some(user) = self.users_of(index).find(|series| series.has_data()) {
            return Err(format!("`{}` uses it: give that series another calibration, or delete it", user.name));
        }
        if self.calibrations.len() == 1 {
            return Err("it is the only calibration".into());
        }
        self.calibrations.remove(index);
        for series in self.series.iter_mut().filter(|series| series.calibration >= index) {
            series.calibration = series.calibration.saturating_sub(1);
        }
        Ok(())
    }

    pub fn users_of(&self, calibration: usize) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(move |series| series.calibration == calibration)
    }
}
