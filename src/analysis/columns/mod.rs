//! Computed columns and filters of rows, after dm: for exports, and for any table that comes a line at a time.

mod calculation;
mod formula;
mod heading;
mod layout;
mod lines;
mod row;
mod stream;
#[cfg(test)]
mod tests;
mod words;

use serde::{Deserialize, Serialize};

pub use calculation::{Calculation, Cell, Plan, Verdict};
pub use formula::Formula;
pub use layout::Wishes;
pub use stream::{Stream, StreamError};

use crate::dtc;

/// What a project adds to its exports.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Columns {
    /// Each as typed, like `power = x * y`.
    pub computed: Vec<String>,
    /// The condition that a row must meet. Empty for none.
    pub filter: String,
}

impl Columns {
    pub fn code(&self) -> impl Iterator<Item = &str> {
        self.computed.iter().chain([&self.filter]).map(String::as_str).filter(|code| !code.trim().is_empty())
    }

    pub fn plan(&self) -> Result<Plan, dtc::Error> {
        let filter = Some(&self.filter).filter(|code| !code.trim().is_empty()).map(|code| Formula::parse(code));
        let columns = self.computed.iter().map(|code| Formula::parse(code)).collect::<Result<_, _>>()?;
        Ok(Plan { columns, filter: filter.transpose()?, ..Plan::default() })
    }
}
