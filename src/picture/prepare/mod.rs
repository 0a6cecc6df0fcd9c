//! Steps that clean a picture before it is traced. Each is DTC code, run on a copy.
//!
//! Results are the same on every machine: they use libm, and no sum depends on how the work is shared among cores.

mod arguments;
mod canvas;
mod filters;
mod grid;
mod host;
mod regions;
mod reshape;
mod rows;
mod run;
mod straighten;
mod table;
#[cfg(test)]
mod tests;
mod tone;
mod warp;
mod written;

use serde::{Deserialize, Serialize};

pub use self::host::signatures;
pub use self::run::{Draft, Prepared, Runner, Stage, StepError, run};
pub use self::table::{Kind, Parameter, Places, STEPS, Step};
pub use self::warp::{Warp, bounds};
pub use self::written::{Written, is_on, plain_number, split, switched};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Steps {
    #[serde(rename = "steps")]
    pub code: Vec<String>,
    /// From the original's positions to those of the marks. It is saved, so that a picture, a function or a version
    /// of unplot that makes the steps give another cannot pass unseen.
    #[serde(skip_serializing_if = "is_identity")]
    pub map: Warp,
}

fn is_identity(map: &Warp) -> bool {
    *map == Warp::default()
}

impl Steps {
    pub fn drafts(&self) -> Vec<Draft> {
        self.code.iter().cloned().map(Draft::from).collect()
    }
}
