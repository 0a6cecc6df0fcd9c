//! The steps, run as code on small pictures.

mod cleaning;
mod lists;
mod moving;

use std::sync::Arc;

use image::{Rgb, RgbImage};

use super::*;
use crate::dtc::{self, Machine, Program};
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::picture::sketch::{BLACK, RED, Sketch};
use crate::progress::Progress;

impl Runner for Machine {
    fn machine(&mut self) -> &mut Machine {
        self
    }

    fn run(&mut self, program: &Program) -> Result<(), dtc::Error> {
        Machine::run(self, program).map(drop)
    }
}

fn drafts(code: &str) -> Vec<Draft> {
    split("test", code).unwrap().into_iter().map(Draft::from).collect()
}

fn attempt(picture: &Picture, drafts: &[Draft]) -> Result<Prepared, StepError> {
    run(&Arc::new(picture.clone()), drafts, Some(&[]), &mut Machine::default(), &Progress::default())
}

#[track_caller]
fn prepared(picture: &Picture, code: &str) -> Prepared {
    attempt(picture, &drafts(code)).unwrap_or_else(|error| panic!("{error}"))
}

fn greys(width: u32, height: u32, level: impl Fn(u32, u32) -> u8) -> Picture {
    Picture::new(RgbImage::from_fn(width, height, |x, y| Rgb([level(x, y); 3]))).unwrap()
}

/// The red of each pixel after some steps.
#[track_caller]
fn levels(picture: &Picture, code: &str) -> Vec<u8> {
    prepared(picture, code).picture.pixels().pixels().map(|pixel| pixel.0[0]).collect()
}

/// How much ink there is, in black pixels, and where its centre lies.
fn ink(picture: &Picture) -> (f64, Pixel) {
    let weighed = picture.pixels().enumerate_pixels().map(|(x, y, pixel)| {
        let weight = f64::from(255 - pixel.0[1]) / 255.0;
        (weight, Pixel::center_of(x as i32, y as i32) * weight)
    });
    let (total, moment) = weighed.fold((0.0, Pixel::default()), |a, b| (a.0 + b.0, a.1 + b.1));
    (total, moment * (1.0 / total))
}

const DOT: Pixel = Pixel::new(23.3, 17.8);

fn dot() -> Picture {
    let mut sketch = Sketch::new(64, 48, 0.0);
    sketch.line(&[DOT.into()], 7.0, BLACK);
    sketch.picture()
}
