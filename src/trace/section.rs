//! A cut across the line at full resolution: where its middle is, and whether anything disturbs it.

use super::ink::{Ink, Share};
use super::polyline::heading;
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::raster::{Rgb, apart, blended, dot, hue_difference, minus};

/// Samples on each side of the path.
const SIDE: usize = 10;
/// JPEG keeps lightness at full resolution and colour at half or less, so lightness counts for more.
const LIGHTNESS: Rgb = [0.299, 0.587, 0.114];

#[derive(Clone, Copy)]
pub struct Section {
    pub middle: Pixel,
    /// As for [`Ink::width`].
    pub width: f64,
    /// Whether the ink ends on both sides.
    pub is_free: bool,
    /// The colour in the middle, the colour beside the line, and what the first holds.
    pub color: Rgb,
    pub behind: Rgb,
    pub share: Share,
}

impl Section {
    pub fn across(picture: &Picture, ink: &Ink, at: Pixel, heading: Pixel) -> Self {
        let step = (0.8 * ink.width + 2.6) / SIDE as f64;
        let place = |index: f64| at + heading.normal() * ((index - SIDE as f64) * step);
        let colors: [Rgb; 2 * SIDE + 1] = std::array::from_fn(|index| blended(picture.pixels(), place(index as f64)));
        let flanks = [0, 1, 2 * SIDE - 1, 2 * SIDE].map(|index| colors[index]);
        let palest = flanks.into_iter().min_by(|a, b| apart(*a, ink.paper).total_cmp(&apart(*b, ink.paper)));
        let is_ground = |flank: &Rgb| apart(*flank, ink.color) > 0.45 * apart(ink.paper, ink.color);
        let behind = palest.filter(is_ground).unwrap_or_else(|| ink.behind(picture, at));

        let full = minus(ink.color, behind);
        let gauge: Rgb = [0, 1, 2].map(|i| 0.1 * full[i] + 3.0 * dot(full, LIGHTNESS) * LIGHTNESS[i]);
        let amounts = colors.map(|color| dot(minus(color, behind), gauge) / dot(full, gauge).max(1.0));
        let near = (((0.3 * ink.width + 0.7) / step) as usize).max(1);
        let top = (SIDE - near..=SIDE + near).max_by(|&a, &b| amounts[a].total_cmp(&amounts[b])).unwrap_or(SIDE);
        let peak = amounts[top];
        let foot = |sign: isize| {
            let mut index = top;
            while let Some(next) = index.checked_add_signed(sign).filter(|&next| next <= 2 * SIDE) {
                if amounts[index] < 0.03 * peak || (amounts[index] < 0.6 * peak && amounts[next] >= amounts[index]) {
                    break;
                }
                index = next;
            }
            index
        };
        let (first, last) = (foot(-1), foot(1));
        let floor = amounts[first].max(amounts[last]).max(0.0);
        let sum = |weight: &dyn Fn(usize) -> f32| f64::from((first..=last).map(weight).sum::<f32>());
        let above_floor = |index: usize| (amounts[index] - floor).max(0.0);
        let mass = sum(&above_floor);
        let middle = if mass > 0.01 { place(sum(&|index| above_floor(index) * index as f32) / mass) } else { at };
        let color = blended(picture.pixels(), middle);
        let is_other_ink =
            |index: usize| amounts[index] > 0.6 * peak && hue_difference(colors[index], colors[top], behind) > 0.55;
        let is_shared = (first..=last).any(is_other_ink);
        let width = sum(&|index| amounts[index].max(0.0)) * step;
        Self {
            middle,
            width,
            is_free: peak > 0.2 && floor < 0.22 * peak && !is_shared,
            color,
            behind,
            share: ink.share(color, behind),
        }
    }

    /// Whether this is one line, of the ink's colour.
    pub fn is_single(&self) -> bool {
        self.is_free && self.share.own > 0.2 && self.share.own > self.share.foreign
    }

    /// Whether this is the traced line alone, so that its middle can be trusted.
    pub fn is_clean(&self, ink: &Ink) -> bool {
        self.is_single() && (0.55 * ink.width..1.2 * ink.width + 0.25).contains(&self.width)
    }
}

/// A section at each point of a path whose points are about a pixel apart.
pub fn along(picture: &Picture, ink: &Ink, path: &[Pixel]) -> Vec<Section> {
    let reach = (0.6 * ink.width + 1.5) as usize;
    // A thick line changes slowly, so one cut serves for a few points.
    let stride = ((ink.width / 4.5) as usize).max(1);
    let cut = |(piece, points): (usize, &[Pixel])| {
        let (index, at) = (piece * stride + points.len() / 2, points[points.len() / 2]);
        let along = heading(path, index, reach);
        let section = Section::across(picture, ink, at, along);
        let shifted = |point: &Pixel| Section { middle: section.middle + along * (*point - at).dot(along), ..section };
        points.iter().map(shifted).collect::<Vec<_>>()
    };
    path.chunks(stride).enumerate().flat_map(cut).collect()
}
