//! The steps that prepare the picture.

use super::extension::Extension;

pub const EXTENSION: Extension = Extension::NONE;
