//! A whole picture made ready to be read: of a handy size, upright, with its straight lines found.

use rayon::prelude::*;

use super::ink::{Bounds, contrast, ink, magnification, papers};
use super::lattice::Lattice;
use super::raster::Raster;
use super::upright::{View, upright};
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};

/// A picture is shrunk by a whole factor for as long as the side of a square of its area stays above this.
const LEAST_SIDE: f64 = 1400.0;

pub struct Sheet {
    pub view: View,
    pub lattice: Lattice,
    pub unit: f64,
    pub paper: Color,
}

impl Sheet {
    pub fn new(picture: &Picture, paper: Color) -> Self {
        let whole = Bounds::of(picture);
        let side = (f64::from(whole.width()) * f64::from(whole.height())).sqrt();
        let factor = ((side / LEAST_SIDE) as i32).clamp(1, whole.width().min(whole.height()));
        let ink = if factor == 1 { ink(picture, whole, paper) } else { shrunk_ink(picture, factor as usize, paper) };
        let (ink, view) = upright(ink, View::new(Pixel::default(), factor.into()));
        let unit = (magnification(picture) / f64::from(factor)).max(1.0);
        Self { view, lattice: Lattice::new(ink, unit, 50.0 * unit), unit, paper }
    }

    /// For the rendering of vector art, which is upright and has a handy size.
    pub fn as_it_is(picture: &Picture) -> Self {
        let (paper, unit) = (papers(picture).0, magnification(picture));
        let lattice = Lattice::new(ink(picture, Bounds::of(picture), paper), unit, 50.0 * unit);
        Self { view: View::SAME, lattice, unit, paper }
    }

    pub fn ink(&self) -> &Raster {
        &self.lattice.ink[0]
    }
}

fn shrunk_ink(picture: &Picture, factor: usize, paper: Color) -> Raster {
    let full_width = picture.size().width as usize;
    let (width, height) = (full_width / factor, picture.size().height as usize / factor);
    let (pixels, _) = picture.pixels().as_raw().as_chunks::<3>();
    let mut levels = vec![0; width * height];
    levels.par_chunks_mut(width).zip(pixels.par_chunks(full_width * factor)).for_each(|(levels, rows)| {
        let mut sums = vec![0_u32; full_width];
        for row in rows.chunks(full_width) {
            sums.iter_mut().zip(row).for_each(|(sum, &color)| *sum += u32::from(contrast(Color(color), paper)));
        }
        for (level, sums) in levels.iter_mut().zip(sums.chunks(factor)) {
            *level = (sums.iter().sum::<u32>() / (factor * factor) as u32) as u8;
        }
    });
    Raster { width, height, levels }
}
