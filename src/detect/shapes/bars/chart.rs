//! A plot turned so that its bars stand upright, with its upright edges and the rows on which they end.

use std::ops::Range;

use crate::detect::ink::{Bounds, contrast, magnification, paper};
use crate::detect::shapes::Scope;
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::trace::ink::{Rgb, apart, blended, dot, minus, rgb};

/// The least difference of colour that makes an edge.
pub const EDGE: f32 = 28.0;

/// The plot, turned so that its bars rise with the rows.
pub struct Chart {
    colors: Vec<Rgb>,
    edges: Vec<bool>,
    pub width: usize,
    pub height: usize,
    origin: Pixel,
    pub onward: Pixel,
    pub outward: Pixel,
    pub cell: f64,
    pub unit: f64,
    pub paper: Rgb,
}

impl Chart {
    pub fn new(picture: &Picture, scope: &Scope, onward: Pixel, outward: Pixel) -> Self {
        let (part, unit) = (scope.bounds(picture, 4.0), magnification(picture));
        let cell = (unit / 1.6).floor().max(1.0);
        let (width, height) =
            if onward.x.abs() > 0.7 { (part.width(), part.height()) } else { (part.height(), part.width()) };
        let origin = part.center() - onward * (f64::from(width) / 2.0) - outward * (f64::from(height) / 2.0);
        let [width, height] = [width, height].map(|pixels| (f64::from(pixels) / cell) as usize);
        let paper = paper_of(picture, scope);
        let mut chart = Self {
            colors: Vec::new(),
            edges: Vec::new(),
            width,
            height,
            origin,
            onward,
            outward,
            cell,
            unit: unit / cell,
            paper,
        };
        let color =
            |index: usize| blended(picture, chart.place((index % width) as f64 + 0.5, (index / width) as f64 + 0.5));
        chart.colors = (0..width * height).map(color).collect();
        chart.edges = chart.find_edges();
        chart
    }

    pub fn place(&self, column: f64, row: f64) -> Pixel {
        self.origin + (self.onward * column + self.outward * row) * self.cell
    }

    pub fn color(&self, column: usize, row: usize) -> Rgb {
        self.colors[row.min(self.height - 1) * self.width + column.min(self.width - 1)]
    }

    /// Finds the upright edges: where the colour changes from one column to the next, and in the same way for some
    /// rows on, which it does not in hatching.
    fn find_edges(&self) -> Vec<bool> {
        let span = (12.0 * self.unit) as usize;
        let step = |column: usize, row: usize| {
            change([column.saturating_sub(1), column, column + 1].map(|column| self.color(column, row)))
        };
        let is_edge = |index: usize| {
            let (column, row) = (index % self.width, index / self.width);
            let here = step(column, row);
            let is_kept =
                |rows: Range<usize>| rows.filter(|&row| agrees(here, step(column, row))).count() * 10 >= span * 7;
            agrees(here, here) && (is_kept(row..row + span) || is_kept((row + 1).saturating_sub(span)..row + 1))
        };
        (0..self.width * self.height).map(is_edge).collect()
    }

    pub fn is_edge(&self, column: usize, row: usize) -> bool {
        self.edges[row * self.width + column]
    }

    /// The rows on which most upright edges end.
    pub fn baselines(&self) -> Vec<usize> {
        let mut votes = vec![0.0_f32; self.height + 1];
        let mut edges = vec![0..0; self.width];
        let slack = (3.0 * self.unit) as usize;
        for row in 0..=self.height + slack + 1 {
            for (column, edge) in edges.iter_mut().enumerate() {
                if row < self.height && self.is_edge(column, row) {
                    *edge = (if edge.end > edge.start { edge.start } else { row })..row + 1;
                } else if row > edge.end + slack {
                    // An edge goes on where a grid line crosses it.
                    if edge.len() as f64 > 9.0 * self.unit {
                        votes[edge.start] += 1.0;
                        votes[edge.end] += 1.0;
                    }
                    *edge = 0..0;
                }
            }
        }
        let reach = (2.0 * self.unit) as usize;
        let near = |row: usize| row.saturating_sub(reach)..(row + reach + 1).min(votes.len());
        let mut rows: Vec<_> =
            (0..votes.len()).map(|row| (votes[near(row)].iter().sum::<f32>() + 0.1 * votes[row], row)).collect();
        rows.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut best = Vec::<usize>::new();
        for (_, row) in rows.into_iter().take_while(|(votes, _)| *votes >= 2.0) {
            if best.len() < 6 && best.iter().all(|other| other.abs_diff(row) > 3 * reach) {
                best.extend(near(row).max_by(|&a, &b| votes[a].total_cmp(&votes[b])));
            }
        }
        best
    }
}

/// From the first of three neighbours to the second, or to the third where the edge is blurred.
pub fn change([a, b, c]: [Rgb; 3]) -> Rgb {
    if apart(a, b) >= 0.8 * apart(a, c) { minus(b, a) } else { minus(c, a).map(|level| 0.8 * level) }
}

/// Whether the second change is an edge, and goes the way of the first.
pub fn agrees(first: Rgb, second: Rgb) -> bool {
    dot(second, second) >= EDGE * EDGE && dot(first, second) > 0.3 * dot(first, first)
}

/// Bars can cover most of a plot, but not its margin, nor all of its top.
fn paper_of(picture: &Picture, scope: &Scope) -> Rgb {
    let part = scope.bounds(picture, 0.0);
    let top = paper(picture, Bounds { bottom: part.top + (part.height() / 6).max(1), ..part });
    let outside = paper(picture, Bounds { right: 4, ..Bounds::of(picture) });
    rgb(if contrast(top, outside) < 45 { top } else { outside })
}
