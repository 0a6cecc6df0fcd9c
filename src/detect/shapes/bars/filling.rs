//! The colour and the hatching of a bar.

use std::ops::Range;

use super::chart::Chart;
use crate::sequence::median;
use crate::trace::ink::{Rgb, apart};

#[derive(Clone, Copy)]
pub struct Filling {
    pub mean: Rgb,
    /// How much the colour changes along the level, the upright and the two diagonals.
    pub grain: [f32; 4],
}

impl Filling {
    pub fn roughness(&self) -> f32 {
        self.grain.into_iter().fold(0.0, f32::max)
    }

    pub fn is_hatched(&self) -> bool {
        self.roughness() > 22.0
    }

    /// Above one for two series.
    pub fn difference(&self, other: &Self) -> f32 {
        if !self.is_hatched() && !other.is_hatched() {
            return apart(self.mean, other.mean) / 24.0;
        }
        let shape = |filling: &Self| filling.grain.map(|grain| grain / (filling.roughness() + 10.0));
        let unlike = shape(self).into_iter().zip(shape(other)).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        (apart(self.mean, other.mean) / 55.0).max(unlike / 0.38)
    }
}

impl Chart {
    pub fn filling(&self, columns: &Range<usize>, rows: &[usize]) -> Filling {
        // The middle is left to the error bar.
        let middle = (columns.start + columns.end) as f64 / 2.0;
        let is_clear = |&column: &usize| {
            (column as f64 + 0.5 - middle).abs() > 2.5 * self.unit || (columns.len() as f64) < 9.0 * self.unit
        };
        let places = rows
            .iter()
            .step_by(1 + rows.len() / 60)
            .flat_map(|&row| columns.clone().filter(is_clear).map(move |column| (column, row)));
        let (low, high) = (rows[0].min(rows[rows.len() - 1]), rows[0].max(rows[rows.len() - 1]));
        let (mut colors, mut grain) = (Vec::new(), [0.0; 4]);
        for (column, row) in places {
            let color = self.color(column, row);
            let (next, above, below) =
                ((column + 1).min(columns.end - 1), (row + 1).min(high), row.saturating_sub(1).max(low));
            let next = if is_clear(&next) { next } else { column };
            let others = [(next, row), (column, above), (next, above), (next, below)];
            grain.iter_mut().zip(others).for_each(|(sum, (x, y))| *sum += apart(color, self.color(x, y)));
            colors.push(color);
        }
        let count = colors.len().max(1) as f32;
        let mut filling = Filling {
            mean: [0, 1, 2].map(|i| colors.iter().map(|color| color[i]).sum::<f32>() / count),
            grain: grain.map(|sum| sum / count),
        };
        if !filling.is_hatched() {
            filling.mean =
                [0, 1, 2].map(|i| median(colors.iter().map(|color| f64::from(color[i]))).unwrap_or(0.0) as f32);
        }
        filling
    }
}
