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
    /// As the figure prints it, so series of two panels may share it.
    pub fn shown_name(&self) -> &str {
        self.printed_name.as_deref().unwrap_or(&self.name)
    }

    /// Whether it has more of a name than its number.
    pub fn is_named(&self) -> bool {
        self.name.strip_prefix("series ").is_none_or(|number| number.parse::<usize>().is_err())
    }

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
        self.series.push(Series {
            name,
            mark_color: self.rarest_mark_color(),
            calibration: like.calibration,
            controls: like.controls,
            choice: like.choice.clone(),
            ..Series::default()
        });
        Ok(self.series.len() - 1)
    }

    pub(super) fn free_calibration_name(&self) -> String {
        free_name("axes", &self.calibration_names(), "").unwrap_or_default()
    }

    fn rarest_mark_color(&self) -> Option<Color> {
        let uses = |color: &Color| self.series.iter().filter(|series| series.mark_color == Some(*color)).count();
        MARK_COLORS.into_iter().min_by_key(uses)
    }

    /// Series of different panels may share a name.
    pub fn rename_series(&mut self, index: usize, name: &str) -> Result<(), String> {
        let panel = self.panel_of(self.series[index].calibration);
        let is_rival = |series: &Series| series.shown_name() == name && self.panel_of(series.calibration) == panel;
        if self.series[index].shown_name() == name {
            return Ok(());
        }
        if self.series.iter().any(is_rival) {
            return Err(format!("the name `{name}` is taken"));
        }
        let name = if name.is_empty() { free_name("series", &self.series_names(), "")? } else { name.into() };
        self.give_name(index, name);
        Ok(())
    }

    /// Where another series has the name, this one is also told by its panel or its number.
    pub(super) fn give_name(&mut self, index: usize, name: String) {
        let others = || self.series.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, series)| series);
        let panel = self.panel_of(self.series[index].calibration);
        let is_elsewhere = others().any(|it| it.shown_name() == name && self.panel_of(it.calibration) != panel);
        let by_panel = is_elsewhere.then(|| format!("{name} (panel {panel})"));
        let numbered = (index + 1..).map(|number| format!("{name} (series {number})"));
        let mut choices = [name.clone()].into_iter().chain(by_panel).chain(numbered);
        let own = choices.find(|choice| others().all(|series| series.name != *choice)).unwrap_or_default();
        self.series[index].printed_name = (own != name).then_some(name);
        self.series[index].name = own;
    }

    /// A calibration's letter or number. Those made by hand are counted, and share a panel if they share their X axis.
    pub fn panel_of(&self, index: usize) -> String {
        let x_places = |calibration: &Calibration| -> Vec<_> { calibration.x_refs.iter().map(|it| it.at).collect() };
        let own = &self.calibrations[index];
        if !own.plot.panel.is_empty() {
            return own.plot.panel.clone();
        }
        let is_shared = |other: &Calibration| {
            own.mode == Mode::FourPoints && own.x_refs[0].at.is_some() && x_places(other) == x_places(own)
        };
        let first = self.calibrations[..index].iter().position(is_shared).unwrap_or(index);
        let starts_panel =
            |at: &usize| *at == 0 || x_places(&self.calibrations[at - 1]) != x_places(&self.calibrations[*at]);
        (1 + (0..first).filter(starts_panel).count()).to_string()
    }

    /// Each once, in their order.
    pub fn panels(&self) -> Vec<String> {
        let mut panels = Vec::new();
        for panel in (0..self.calibrations.len()).map(|index| self.panel_of(index)) {
            if !panels.contains(&panel) {
                panels.push(panel);
            }
        }
        panels
    }

    /// By its letter in either case, or by its number.
    pub fn find_panel(&self, typed: &str) -> Result<String, String> {
        let panels = self.panels();
        let names: Vec<_> = panels.iter().map(String::as_str).collect();
        let lettered = names.iter().position(|name| name.eq_ignore_ascii_case(typed));
        Ok(panels[lettered.map_or_else(|| find("panel", &names, typed), Ok)?].clone())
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
                let mut plot = present.plot.clone();
                (plot.titles[1], plot.categories[1]) = Default::default();
                let (y_refs, y_gaps, y_translator) = Default::default();
                Calibration { name, y_refs, y_gaps, y_translator, plot, ..present.clone() }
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
        self.forget_doubts_about(index);
        for series in self.series.iter_mut().filter(|series| series.calibration >= index) {
            series.calibration = series.calibration.saturating_sub(1);
        }
        Ok(())
    }

    pub fn users_of(&self, calibration: usize) -> impl Iterator<Item = &Series> {
        self.series.iter().filter(move |series| series.calibration == calibration)
    }
}
