//! Checking the open project, and linking its picture again.

use super::extension::Extension;

pub const EXTENSION: Extension = Extension::NONE;
