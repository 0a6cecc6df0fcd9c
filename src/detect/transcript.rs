//! The words of a picture, whatever they are for.

use super::Figure;
use super::text::{Phrase, Word};
use crate::geometry::{Pixel, Region};
use crate::progress::{Progress, Stopped};

#[derive(Default)]
pub struct Writing {
    pub text: String,
    pub at: Pixel,
    /// From 0 to 1.
    pub sureness: f64,
}

/// Each line of text, or with regions all that each of them holds, in reading order.
pub fn transcript(figure: &Figure, regions: &[Region], progress: &Progress) -> Result<Vec<Writing>, Stopped> {
    let page = figure.page(progress)?;
    let (sheet, words) = (&page.scene.sheet, page.words.iter());
    let within =
        |region: &Region| words.clone().filter(|it| region.contains(sheet.to_picture(it.outline.middle))).collect();
    let groups: Vec<Vec<&Word>> = if regions.is_empty() {
        words.clone().map(|it| vec![it]).collect()
    } else {
        regions.iter().map(within).collect()
    };
    let writing = |Phrase { text, bounds, sureness }| Writing { text, at: sheet.to_picture(bounds.middle()), sureness };
    Ok(groups.into_iter().map(|group| Phrase::of(group).map(writing).unwrap_or_default()).collect())
}
