//! Points, series, menus, preferences, profiles, the mouse and recovery.

use super::extension::Extension;

pub const EXTENSION: Extension = Extension::NONE;
