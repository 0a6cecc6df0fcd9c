//! The plots of a picture, found in its vector art if it has any, and else among its pixels.

use std::cell::OnceCell;

use super::frame::{Panel, drawn_panels, panels};
use super::ink::papers;
use super::read::Word;
use super::series::{Canvas, Contents, series};
use super::shapes::Scope;
use super::sheet::Sheet;
use super::upright::View;
use super::vector::{self, Art};
use crate::picture::Picture;
use crate::progress::{Progress, Stopped};

pub struct Figure<'a> {
    picture: &'a Picture,
    pub panels: Vec<Panel>,
    /// From the places of the panels to the picture.
    pub view: View,
    pub unit: f64,
    words: Vec<Word>,
    /// Vector art seldom needs it.
    sheet: OnceCell<Sheet>,
    art: Option<Art<'a>>,
}

impl<'a> Figure<'a> {
    pub fn of(picture: &'a Picture, progress: &Progress) -> Result<Self, Stopped> {
        let (paper, other) = papers(picture);
        let seen = |paper| Self::seen(picture, Sheet::new(picture, paper), progress);
        let (mut best, papers) = match Self::drawn(picture, progress)? {
            Some(drawn) => (drawn, [Some(paper), other]),
            None => (seen(paper)?, [other, None]),
        };
        // Against whichever paper shows more of the axes.
        for paper in papers.into_iter().flatten() {
            let next = (best.merit() < Some(2)).then(|| seen(paper)).transpose()?;
            best = next.filter(|next| next.merit() > best.merit()).unwrap_or(best);
        }
        Ok(best)
    }

    fn seen(picture: &'a Picture, sheet: Sheet, progress: &Progress) -> Result<Self, Stopped> {
        let ((panels, words), Sheet { view, unit, .. }) = (panels(&sheet, picture, progress)?, &sheet);
        Ok(Self { picture, panels, view: *view, unit: *unit, words, sheet: sheet.into(), art: None })
    }

    fn drawn(picture: &'a Picture, progress: &Progress) -> Result<Option<Self>, Stopped> {
        let Some(drawing) = picture.drawing().filter(|drawing| !drawing.pieces().is_empty()) else { return Ok(None) };
        let (art, lattice, sheet) = (Art::new(drawing), vector::lattice(picture, drawing), OnceCell::new());
        let rendered = || sheet.get_or_init(|| Sheet::as_it_is(picture));
        let typed = (vector::words(drawing), art.has_outlined_text);
        let (panels, words) = drawn_panels(&lattice, typed, rendered, &|at| art.is_in_name(at), picture, progress)?;
        let figure = Self { picture, panels, view: View::SAME, unit: lattice.unit, words, sheet, art: Some(art) };
        // A plot that is made of pixels may have a frame or some labels drawn over it.
        Ok(Some(figure).filter(|figure| figure.panels.iter().any(|panel| panel.is_anchored)))
    }

    fn merit(&self) -> Option<usize> {
        self.panels.iter().map(Panel::axes_read).max()
    }

    /// Of a panel, or of the whole picture.
    fn canvas(&self, panel: Option<&Panel>) -> Option<Canvas<'a>> {
        let sheet = self.sheet.get_or_init(|| Sheet::as_it_is(self.picture));
        let whole = [sheet.ink().width, sheet.ink().height].map(|size| [0.0, size as f64]);
        Canvas::new(self.picture, sheet, panel.map_or(whole, |panel| panel.area), &self.words)
    }

    /// Of a panel, or of the whole picture.
    pub fn contents(&self, panel: Option<&Panel>, progress: &Progress) -> Result<Contents, Stopped> {
        let drawn = self.art.as_ref().zip(panel).map(|(art, panel)| art.contents(panel, &self.panels, progress));
        if let Some(contents) = drawn.transpose()?.flatten() {
            return Ok(contents);
        }
        let mut contents = self.canvas(panel).map(|canvas| series(&canvas, progress)).transpose()?.unwrap_or_default();
        if self.art.is_some() && !contents.series.is_empty() {
            contents.warnings.push("the series were not found among the paths, and were read from the pixels".into());
        }
        Ok(contents)
    }

    /// Where a panel's markers and bars are.
    pub fn scope(&self, panel: &Panel) -> Option<Scope> {
        match &self.art {
            Some(art) => Some(art.scope(panel, &self.panels)),
            None => Some(self.canvas(Some(panel))?.scope()),
        }
    }

    pub fn unread(&self) -> Option<String> {
        self.art.as_ref()?.unread(&self.panels)
    }
}
