//! The panes for DTC, axes systems, translators and the export's form.

use super::extension::Extension;

pub const EXTENSION: Extension = Extension::NONE;
