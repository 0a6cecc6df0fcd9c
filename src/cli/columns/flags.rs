//! The flags that add columns to an export, and filter its rows.

use crate::project::Project;

#[derive(clap::Args, Default)]
pub struct ColumnFlags {}

impl ColumnFlags {
    pub fn apply(&self, _project: &mut Project) {}
}
