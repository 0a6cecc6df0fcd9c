//! The flags that add columns to an export, and filter its rows.

use crate::analysis::columns::{Columns, Formula};
use crate::project::Project;

#[derive(clap::Args, Default)]
#[command(
    next_help_heading = "Computed columns, in DTC with x, y, e1, e2, px, py, series and the names of `unplot columns`"
)]
pub struct ColumnFlags {
    /// Add a column, like 'power = x * y'. Those given replace the project's
    #[arg(long = "column", value_name = "[NAME=]EXPR", value_parser = formula, allow_hyphen_values = true)]
    computed: Vec<String>,
    /// Keep only the rows for which this is true, like 'y > 0'
    #[arg(long = "where", value_name = "CONDITION", value_parser = formula, allow_hyphen_values = true)]
    filter: Option<String>,
    /// Leave out the project's computed columns and its filter
    #[arg(long)]
    no_columns: bool,
}

impl ColumnFlags {
    pub fn apply(&self, project: &mut Project) {
        let columns = &mut project.columns;
        if self.no_columns {
            *columns = Columns::default();
        }
        if !self.computed.is_empty() {
            columns.computed.clone_from(&self.computed);
        }
        self.filter.iter().for_each(|filter| columns.filter.clone_from(filter));
    }
}

fn formula(text: &str) -> Result<String, String> {
    Formula::parse(text).map(|_| text.into()).map_err(|error| error.message().into())
}
