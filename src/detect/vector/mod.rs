//! Reading vector art from its paths and its text.
//!
//! Its straight lines (`rules`) and its labels (`text`) go to the usual search for axes. The pieces in each plot are
//! then sorted (`plot`): every step takes those that it knows, and what is left at the end is a warning.

mod bars;
mod curves;
mod errors;
mod exact;
mod legend;
mod markers;
mod outlines;
mod plot;
mod rules;
mod text;

use kurbo::Rect;

pub use exact::{exact_bar, exact_markers, exact_target, exact_whiskers};
pub use rules::lattice;
pub use text::words;

use self::plot::Plot;
use self::text::Label;
use super::frame::Panel;
use super::series::Contents;
use super::shapes::Scope;
use crate::geometry::{Pixel, Region};
use crate::picture::drawing::{Drawing, gap};
use crate::picture::pieces::point;
use crate::picture::pieces::{Piece, pixel};
use crate::progress::{Progress, Stopped};

/// How far beyond its axes a plot's markers may lie, as a share of its size.
const OVERHANG: f64 = 0.15;

/// A drawing, with its writing told from the rest.
pub struct Art<'a> {
    drawing: &'a Drawing,
    labels: Vec<Label>,
    pieces: Vec<&'a Piece>,
    pub has_outlined_text: bool,
}

impl<'a> Art<'a> {
    pub fn new(drawing: &'a Drawing) -> Self {
        let (outlined, pieces) = outlines::parted(drawing.pieces());
        let has_outlined_text = !outlined.is_empty();
        Self { drawing, labels: text::labels(drawing).chain(outlined).collect(), pieces, has_outlined_text }
    }

    /// Whether a place is in a word of letters, which the recogniser might take for digits.
    pub fn is_in_name(&self, at: Pixel) -> bool {
        let is_name = |text: &String| text.chars().all(char::is_alphabetic);
        self.labels
            .iter()
            .any(|it| it.bounds.inflate(2.0, 2.0).contains(point(at)) && it.text.as_ref().is_some_and(is_name))
    }

    fn plot(&self, panel: &Panel, all: &[Panel]) -> Plot<'_> {
        let (area, areas) = (rect(panel), all.iter().map(rect).collect::<Vec<_>>());
        let pieces = self.pieces.iter().copied().filter(|piece| owner(piece, &areas) == Some(area)).collect();
        Plot::new(self.drawing, area, pieces, &self.labels)
    }

    /// A panel without the samples of its legend.
    pub fn scope(&self, panel: &Panel, all: &[Panel]) -> Scope {
        let region = |it: Rect| Region::Rectangle(Pixel::new(it.x0, it.y0), Pixel::new(it.x1, it.y1));
        let mut plot = self.plot(panel, all);
        legend::take(&mut plot);
        let ignore = plot.samples.iter().map(|sample| region(sample.bounds.inflate(2.0, 2.0))).collect();
        Scope { within: Some(region(rect(panel).inflate(10.0, 10.0))), ignore }
    }

    /// The series of one of the panels. `None` if they must be sought among the pixels.
    pub fn contents(&self, panel: &Panel, all: &[Panel], progress: &Progress) -> Result<Option<Contents>, Stopped> {
        let (area, mut contents) = (rect(panel), self.plot(panel, all).contents(progress)?);
        let mut images = self.drawing.images.iter().map(|image| image.bounds.intersect(area));
        if let Some(image) = images.find(|image| image.area() > 0.01 * area.area()) {
            let at = pixel(image.center());
            contents.warnings.push(format!("the part of the plot around {at} is made of pixels, and was not read"));
        }
        Ok(Some(contents).filter(|contents| !contents.series.is_empty()))
    }

    /// Tells of what is beside the panels, and may belong to one or be another.
    pub fn unread(&self, panels: &[Panel]) -> Option<String> {
        self.unread_image(panels).or_else(|| self.unread_bars(panels))
    }

    fn unread_bars(&self, panels: &[Panel]) -> Option<String> {
        let areas: Vec<Rect> = panels.iter().map(rect).collect();
        let stands_beside = |piece: &&&Piece| {
            let is_on_floor = areas.iter().any(|area| (area.y1 - piece.bounds.y1).abs() < 3.0);
            piece.is_rectangle() && piece.fill.is_some() && is_on_floor && owner(piece, &areas).is_none()
        };
        let bar = self.pieces.iter().filter(stands_beside).nth(2)?;
        Some(format!("the bars around {} are beside the axes, and were not read", bar.center()))
    }

    fn unread_image(&self, panels: &[Panel]) -> Option<String> {
        let least = panels.iter().map(|panel| rect(panel).area()).reduce(f64::min)? / 2.0;
        let is_apart = |image: &Rect| panels.iter().all(|panel| !rect(panel).overlaps(*image));
        let image =
            self.drawing.images.iter().map(|image| image.bounds).find(|it| it.area() > least && is_apart(it))?;
        Some(format!("the picture around {} is made of pixels, and was not read", pixel(image.center())))
    }
}

fn rect(panel: &Panel) -> Rect {
    let [[left, right], [top, bottom]] = panel.area;
    Rect::new(left, top, right, bottom)
}

/// The plot that a piece is drawn in. An inset lies in another, and has only what fits in it.
fn owner(piece: &Piece, areas: &[Rect]) -> Option<Rect> {
    let shown = piece.shown();
    let distance = |area: &Rect| gap(*area, Rect::from_center_size(shown.center(), (0.0, 0.0)));
    let is_passing = |area: &Rect| {
        let is_clipped_by = |outer: &Rect| outer.inflate(12.0, 12.0).contains_rect(piece.clip);
        let mut outers = areas.iter().filter(|outer| outer.area() > area.area() && outer.overlaps(area.inset(-12.0)));
        outers
            .any(|outer| !area.inflate(12.0, 12.0).contains_rect(shown) || is_clipped_by(outer) && !is_clipped_by(area))
    };
    let near = areas.iter().filter(|area| distance(area) < OVERHANG * area.size().max_side() && !is_passing(area));
    near.min_by(|a, b| distance(a).total_cmp(&distance(b)).then(a.area().total_cmp(&b.area()))).copied()
}

/// From where to where a box reaches, level (0) or upright (1).
fn range(bounds: Rect, direction: usize) -> [f64; 2] {
    if direction == 0 { [bounds.x0, bounds.x1] } else { [bounds.y0, bounds.y1] }
}
