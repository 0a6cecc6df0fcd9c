//! The console, scratch pages and plots.

use super::extension::Extension;

pub const EXTENSION: Extension = Extension::NONE;
