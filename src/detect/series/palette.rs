//! The inks of a plot, each as a layer of its own.
//!
//! How much of a pixel an ink covers changes its strength but not its direction from the paper's colour, so inks are
//! the peaks of a histogram of those directions.

use super::canvas::Canvas;
use crate::detect::raster::Raster;
use crate::geometry::Pixel;
use crate::picture::Color;
use crate::sequence::quantile;

const BINS: usize = 64;
/// Two peaks are one ink unless the valley between them falls below this share of the lower one.
const VALLEY: f64 = 0.4;
/// The fewest pixels along the middle of its strokes that an ink has, in units.
const RAREST: f64 = 25.0;
const MOST_INKS: usize = 16;

pub struct Layer {
    /// Its pixels, up to the half of each stroke's height.
    pub ink: Raster,
    /// The usual level in the middle of its strokes.
    pub strength: f64,
    pub color: Color,
}

pub fn layers(canvas: &Canvas) -> Vec<Layer> {
    let (ink, crests) = (&canvas.ink, canvas.ink.dilated((2.0 * canvas.unit) as usize));
    let is_inked = |&index: &usize| {
        ink.levels[index] >= canvas.faintest && 20 * u16::from(ink.levels[index]) >= 9 * u16::from(crests.levels[index])
    };
    let place = |index: usize| ((index % ink.width) as i32, (index / ink.width) as i32);
    let pixels: Vec<(usize, usize)> =
        (0..ink.levels.len()).filter(is_inked).map(|index| (index, bin(canvas, place(index)))).collect();
    let is_middle = |&&(index, _): &&(usize, usize)| {
        let ((x, y), level) = (place(index), ink.levels[index].saturating_add(4));
        [(1, 0), (0, 1)].iter().any(|(dx, dy)| level >= ink.at(x + dx, y + dy).max(ink.at(x - dx, y - dy)))
            && 4 * u16::from(level) > 3 * u16::from(crests.levels[index])
    };
    let middles: Vec<(usize, usize)> = pixels.iter().filter(is_middle).copied().collect();
    let (owners, count) = basins(middles.iter().map(|(_, bin)| *bin), RAREST * canvas.unit);
    let layer = |owner: usize| {
        let own = middles.iter().filter(|(_, bin)| owners[*bin] == owner);
        let strength = quantile(own.clone().map(|(index, _)| ink.levels[*index].into()), 0.7)?;
        let (x, y) = own.map(|(index, _)| place(*index)).find(|&(x, y)| f64::from(ink.at(x, y)) == strength)?;
        let mut levels = vec![0; ink.levels.len()];
        for &(index, _) in pixels
            .iter()
            .filter(|(index, bin)| owners[*bin] == owner && f64::from(ink.levels[*index]) >= 0.36 * strength)
        {
            levels[index] = ink.levels[index];
        }
        Some(Layer { ink: Raster { levels, ..*ink }, strength, color: canvas.color_at(Pixel::center_of(x, y)) })
    };
    (0..count).filter_map(layer).collect()
}

/// Where the colour of a pixel, with a little of its neighbours', lies on a chart of hue and saturation.
fn bin(canvas: &Canvas, (x, y): (i32, i32)) -> usize {
    let mut sum = [0.0; 3];
    for (dx, dy, weight) in [(0, 0, 3.0), (1, 0, 1.0), (-1, 0, 1.0), (0, 1, 1.0), (0, -1, 1.0)] {
        let (color, level) = (canvas.color_at(Pixel::center_of(x + dx, y + dy)), canvas.ink.at(x + dx, y + dy));
        for ((sum, own), paper) in sum.iter_mut().zip(color.0).zip(canvas.paper.0) {
            *sum += weight * f64::from(level) * (f64::from(own) - f64::from(paper));
        }
    }
    let [red, green, blue] = sum;
    let length = (red * red + green * green + blue * blue).sqrt().max(1.0);
    let chroma = [(red - green) / 2.0_f64.sqrt(), (red + green - 2.0 * blue) / 6.0_f64.sqrt()];
    let [column, row] =
        chroma.map(|part| (((part / length + 1.0) / 2.0 * (BINS - 1) as f64).round() as usize).min(BINS - 1));
    row * BINS + column
}

fn neighbours(bin: usize) -> impl Iterator<Item = usize> {
    let around = |at: usize| at.saturating_sub(1)..(at + 2).min(BINS);
    around(bin / BINS).flat_map(move |row| around(bin % BINS).map(move |column| row * BINS + column))
}

/// For each bin the number of the peak that it belongs to, and how many peaks there are.
fn basins(samples: impl Iterator<Item = usize>, rarest: f64) -> (Vec<usize>, usize) {
    let mut counts = vec![0.0; BINS * BINS];
    samples.for_each(|bin| counts[bin] += 1.0);
    let heights: Vec<f64> =
        (0..counts.len()).map(|bin| counts[bin] + neighbours(bin).map(|near| counts[near]).sum::<f64>()).collect();
    let mut order: Vec<usize> = (0..counts.len()).filter(|&bin| heights[bin] > 0.0).collect();
    order.sort_by(|&a, &b| heights[b].total_cmp(&heights[a]));
    // From the top down, each bin joins its highest neighbour's peak.
    let mut peaks: Vec<Option<usize>> = vec![None; counts.len()];
    for &bin in &order {
        let mut near: Vec<usize> = neighbours(bin).filter(|&near| peaks[near].is_some()).collect();
        near.sort_by(|&a, &b| heights[b].total_cmp(&heights[a]));
        let mut met: Vec<usize> = near.iter().filter_map(|&near| peaks[near]).collect();
        peaks[bin] = met.first().copied().or(Some(bin));
        met.sort_by(|&a, &b| heights[b].total_cmp(&heights[a]));
        for &lower in met
            .iter()
            .filter(|&&lower| lower != met[0] && heights[bin] + 2.0 * heights[bin].sqrt() > VALLEY * heights[lower])
        {
            order
                .iter()
                .for_each(|&other| peaks[other] = peaks[other].map(|peak| if peak == lower { met[0] } else { peak }));
        }
    }
    let is_ink = |&bin: &usize| peaks[bin] == Some(bin) && heights[bin] >= 1.5 * rarest;
    let inks: Vec<usize> = order.iter().copied().filter(is_ink).take(MOST_INKS).collect();
    let owner = |bin: usize| {
        let distance =
            |peak: usize| (peak / BINS).abs_diff(bin / BINS).pow(2) + (peak % BINS).abs_diff(bin % BINS).pow(2);
        let own = inks.iter().position(|&peak| Some(peak) == peaks[bin]);
        own.or_else(|| (0..inks.len()).min_by_key(|&index| distance(inks[index]))).unwrap_or(0)
    };
    ((0..counts.len()).map(owner).collect(), inks.len())
}
