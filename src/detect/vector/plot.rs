//! Sorting the pieces of one plot.

use kurbo::Rect;
use rustc_hash::FxHashSet;

use super::text::Label;
use super::{bars, curves, errors, legend, markers};
use crate::detect::ink::contrast;
use crate::detect::series::{Contents, Found};
use crate::geometry::Pixel;
use crate::picture::Color;
use crate::picture::drawing::{Drawing, Paint};
use crate::picture::pieces::{Piece, point};
use crate::progress::{Progress, Stopped};

/// Markers and ticks on the frame reach this far beyond it.
const RIM: f64 = 3.0;
const FRAME_SLACK: f64 = 24.0;

pub struct Plot<'a> {
    pub drawing: &'a Drawing,
    pub area: Rect,
    pub paper: Color,
    pub labels: &'a [Label],
    /// Those that are not yet explained, in the order of painting.
    pub pieces: Vec<&'a Piece>,
    /// Those that were found to be frame or grid.
    pub rules: Vec<&'a Piece>,
    /// Those of its legend.
    pub samples: Vec<legend::Sample<'a>>,
    pub warnings: Vec<String>,
}

impl<'a> Plot<'a> {
    pub fn new(drawing: &'a Drawing, area: Rect, pieces: Vec<&'a Piece>, labels: &'a [Label]) -> Self {
        // Labels that are not centred on their ticks reach beyond the frame.
        let is_frame = |piece: &&&Piece| {
            let slack = piece.bounds.union(area).size() - piece.bounds.intersect(area).size();
            piece.is_rectangle() && piece.stroke.is_some() && slack.max_side() < FRAME_SLACK
        };
        let area = pieces.iter().find(is_frame).map_or(area, |frame| frame.bounds);
        let is_behind = |cover: Rect| cover.intersect(area).area() > 0.85 * area.area();
        let backdrop = drawing.shapes.iter().rfind(|shape| shape.cover().is_some_and(is_behind));
        let paper = backdrop.and_then(|shape| shape.fill).map_or(Color::WHITE, |fill| fill.color);
        let mut plot =
            Self { drawing, area, paper, labels, pieces, rules: Vec::new(), samples: Vec::new(), warnings: Vec::new() };
        let is_backdrop = |piece: &Piece| piece.is_rectangle() && is_behind(piece.shown());
        let shows = |piece: &Piece| piece.paints().iter().flatten().any(|paint| paint.color != paper);
        plot.pieces.retain(|piece| shows(piece) && !is_backdrop(piece));
        plot
    }

    pub fn contents(mut self, progress: &Progress) -> Result<Contents, Stopped> {
        let mut points = bars::take(&mut self);
        if points.is_empty() {
            legend::take(&mut self);
        }
        progress.reach(0.6)?;
        points.extend(markers::take(&mut self));
        curves::take_frame_and_grid(&mut self);
        points.iter_mut().for_each(|points| errors::take(&mut self, points));
        progress.reach(0.8)?;
        let mut series = curves::take(&mut self, &mut points);
        for points in &mut points {
            points.spots.iter_mut().for_each(|spot| spot.at = spot.at.rounded());
        }
        series.extend(points.into_iter().map(Found::Points));
        // A name that fits several series says nothing of any.
        let names: Vec<Option<String>> = series.iter_mut().map(|found| found.name().clone()).collect();
        for found in &mut series {
            found.name().take_if(|name| names.iter().flatten().filter(|other| *other == name).count() > 1);
        }
        self.warnings.extend(self.leftover());
        Ok(Contents { series, warnings: self.warnings })
    }

    pub fn holds(&self, at: Pixel) -> bool {
        self.area.inflate(RIM, RIM).contains(point(at))
    }

    pub fn remove<'b>(&mut self, taken: impl IntoIterator<Item = &'b Piece>) {
        let taken: FxHashSet<usize> = taken.into_iter().map(|piece| piece.index).collect();
        self.pieces.retain(|piece| !taken.contains(&piece.index));
    }

    /// The colour by which a piece is known.
    pub fn color(&self, piece: &Piece) -> Color {
        let mut colors = piece.paints().into_iter().flatten().map(|paint| paint.color);
        colors.find(|&color| color != self.paper).unwrap_or(self.paper)
    }

    fn leftover(&self) -> Option<String> {
        let is_pale = |fill: Paint| fill.opacity < 200 || contrast(fill.color, self.paper) < 70;
        let is_shading =
            |piece: &Piece| piece.is_rectangle() && piece.size() > markers::LARGEST && piece.fill.is_some_and(is_pale);
        let is_inner = |piece: &Piece| self.area.inset(-RIM).contains(piece.shown().center());
        let left = || self.pieces.iter().filter(|piece| is_inner(piece) && !is_shading(piece));
        let largest = left().max_by(|a, b| a.size().total_cmp(&b.size()))?;
        let at = largest.points.iter().copied().skip(largest.points.len() / 2).find(|&at| self.holds(at));
        let at = at.unwrap_or(largest.center());
        let is_much = left().map(|piece| piece.size().max(2.0)).sum::<f64>() > 20.0;
        is_much.then(|| format!("some of what is drawn is in no series, the largest part at {at}"))
    }
}
