//! The doubts that a project keeps, so that every export repeats them.

use super::{Project, Series};

impl Series {
    /// Those of the tracer, and those about points that were found.
    pub fn kept_warnings(&self) -> impl Iterator<Item = String> {
        self.doubts.iter().map(ToString::to_string).chain(self.warnings.iter().cloned())
    }

    pub fn dismiss_warnings(&mut self) {
        (self.doubts, self.warnings) = Default::default();
    }
}

impl Project {
    /// Keeps those that it does not have yet.
    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    /// Its own, and then those of each series. Where there are several series, they are named.
    pub fn kept_warnings(&self) -> Vec<String> {
        let mut all = self.warnings.clone();
        for series in &self.series {
            let owner = if self.series.len() > 1 { format!("{}: ", series.name) } else { String::new() };
            all.extend(series.kept_warnings().map(|warning| format!("{owner}{warning}")));
        }
        all
    }
}
