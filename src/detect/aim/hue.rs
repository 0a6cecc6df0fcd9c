//! Telling one ink from the others, however much of a pixel it covers.

use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::raster::{Bounds, magnification, paper};

/// The direction in which an ink's colour lies from the paper's.
pub struct Hue<'a> {
    picture: &'a Picture,
    paper: Color,
    direction: [f64; 3],
}

impl<'a> Hue<'a> {
    pub fn at(picture: &'a Picture, at: Pixel) -> Self {
        let paper = paper(picture.pixels(), Bounds::around(at, 100.0 * magnification(picture.pixels())));
        Self { picture, paper, direction: direction(picture.color_at(at), paper) }
    }

    /// Allowing for what JPEG does to thin lines.
    pub fn is_at(&self, at: Pixel) -> bool {
        self.cosine(at) > 0.935
    }

    /// Not mixed with another ink.
    pub fn is_pure_at(&self, at: Pixel) -> bool {
        self.cosine(at) > 0.984
    }

    fn cosine(&self, at: Pixel) -> f64 {
        direction(self.picture.color_at(at), self.paper).iter().zip(self.direction).map(|(a, b)| a * b).sum()
    }
}

fn direction(Color(color): Color, Color(paper): Color) -> [f64; 3] {
    let step = [0, 1, 2].map(|channel| f64::from(color[channel]) - f64::from(paper[channel]));
    let length = step.iter().map(|part| part * part).sum::<f64>().sqrt().max(1.0);
    step.map(|part| part / length)
}
