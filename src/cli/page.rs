//! The flags that choose a page, and a figure on it.

use crate::picture::Selection;

#[derive(clap::Args, Clone, Default)]
pub struct PageFlags {}

impl PageFlags {
    pub fn selection(&self) -> Selection {
        Selection::default()
    }
}
