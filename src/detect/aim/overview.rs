//! A whole picture made ready to be searched: of a handy size, upright, with its straight lines found.

use rayon::prelude::*;

use super::lattice::Lattice;
use crate::detect::scene::upright::{View, upright};
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::raster::Raster;
use crate::raster::{Bounds, contrast, ink, magnification};

/// A picture is shrunk by a whole factor for as long as the side of a square of its area stays above this.
const LEAST_SIDE: f64 = 1400.0;

pub struct Overview {
    pub view: View,
    pub lattice: Lattice,
    pub unit: f64,
}

impl Overview {
    pub fn new(picture: &Picture, paper: Color) -> Self {
        let whole = Bounds::of(picture.pixels());
        let side = (f64::from(whole.width()) * f64::from(whole.height())).sqrt();
        let factor = ((side / LEAST_SIDE) as i32).clamp(1, whole.width().min(whole.height()));
        let ink =
            if factor == 1 { ink(picture.pixels(), whole, paper) } else { shrunk_ink(picture, factor as usize, paper) };
        let (ink, view) = upright(ink, View::new(Pixel::default(), factor.into()));
        let unit = (magnification(picture.pixels()) / f64::from(factor)).max(1.0);
        Self { view, lattice: Lattice::new(ink, unit, 50.0 * unit), unit }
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
