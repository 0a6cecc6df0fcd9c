//! The interface.

use std::path::Path;

pub fn run(_file: Option<&Path>) -> Result<(), String> {
    Err("the interface is not available".into())
}
