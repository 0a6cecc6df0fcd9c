//! The pattern of a broken line.

use super::field::Field;
use super::polyline::subdivided;
use crate::geometry::Pixel;
use crate::sequence::{quantile, runs};

/// Cells between the samples from which a pattern is read.
const STEP: f64 = 0.5;

/// All lengths are in cells.
#[derive(Clone, Debug)]
pub struct Dashes {
    pub gap: f32,
    /// The dashes that were seen, shortest first.
    lengths: Vec<f32>,
}

impl Dashes {
    /// The pattern along a path given in cells, or `None` for a solid line.
    pub fn along(field: &mut Field, path: &[Pixel], crest: f32) -> Option<Self> {
        let levels: Vec<_> = subdivided(path, STEP).into_iter().map(|at| field.level(at)).collect();
        let step = super::polyline::length(path) / levels.len().max(1) as f64;
        let gaps = runs(levels.len(), |index| levels[index].own + levels[index].foreign < 0.45 * crest);
        let gap = quantile(gaps.iter().map(|gap| gap.len() as f64 * step), 0.7)?;
        let mut lengths: Vec<_> =
            gaps.windows(2).map(|pair| ((pair[1].start - pair[0].end) as f64 * step) as f32).collect();
        lengths.sort_by(f32::total_cmp);
        // Crossing lines join dashes, so the longest few say nothing.
        lengths.truncate(lengths.len() - lengths.len() / 5);
        let regular = gaps.iter().filter(|seen| (seen.len() as f64 * step - gap).abs() < 0.35 * gap + 1.0).count();
        let blank: usize = gaps.iter().map(|gap| gap.len()).sum();
        (regular >= 4 && blank * 14 > levels.len()).then_some(Self { gap: gap as f32, lengths })
    }

    /// The widest gap that still belongs to the pattern.
    pub fn widest_gap(&self) -> f32 {
        1.4 * self.gap + 1.5
    }

    /// The longest run of ink that still belongs to the pattern.
    pub fn longest_dash(&self) -> f32 {
        1.25 * self.lengths.last().copied().unwrap_or(0.0) + 2.0
    }

    /// From 0 for a dash of a length that was seen, to 1 for a strange one.
    pub fn strangeness(&self, length: f32) -> f32 {
        let misses = self.lengths.iter().map(|seen| (length - seen).abs() - 0.12 * seen - 1.0);
        (misses.fold(f32::MAX, f32::min) / 2.0).clamp(0.0, 1.0)
    }
}
