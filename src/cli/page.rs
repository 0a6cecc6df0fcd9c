//! The flags that choose a page, and a figure on it.

use crate::picture::Selection;

#[derive(clap::Args, Clone, Default)]
pub struct PageFlags {
    /// The page of a PDF or a TIFF, from 1
    #[arg(long, value_name = "N", value_parser = Selection::read_page)]
    page: Option<u32>,
    /// The figure on the page, from 1 in reading order, or `all` for the whole page
    #[arg(long, value_name = "N", value_parser = Selection::read_figure)]
    figure: Option<u32>,
}

impl PageFlags {
    pub fn selection(&self) -> Selection {
        Selection::of(self.page, self.figure)
    }
}
