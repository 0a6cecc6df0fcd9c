//! Values from a file, laid over the figure.

use super::extension::Extension;

pub const EXTENSION: Extension = Extension::NONE;
