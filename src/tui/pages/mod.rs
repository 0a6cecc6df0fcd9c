//! Choosing a page of a paper, and a figure on it.

use super::extension::Extension;

pub const EXTENSION: Extension = Extension::NONE;
