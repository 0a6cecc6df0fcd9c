//! A picture as it is read: upright, of a handy size, and dark on light.

use std::sync::Arc;

use image::RgbImage;
use rayon::prelude::*;

use super::upright::{View, slope};
use crate::extent::{Interval, Rect};
use crate::geometry::{Pixel, Region};
use crate::picture::prepare::Warp;
use crate::picture::{Color, Picture};
use crate::raster::{self, Bounds, Rgb};
use crate::sequence::share;

/// All places between the scene and the reading are on the sheet. Its colours come from the picture itself, so what
/// is fitted to them has the picture's full resolution.
pub struct Sheet {
    pub picture: Arc<Picture>,
    pub view: View,
    pub bounds: Rect,
    pub paper: Rgb,
    /// Whether the picture is light on dark, and so shown as its negative.
    is_negative: bool,
}

/// A heat map or an area may fill most of a picture with one pale tint, which is no shading of its panel.
fn paper(picture: &Picture) -> Color {
    /// Shadings have less chroma.
    const TINTED: f32 = 12.0;
    const FILLED: f64 = 0.3;
    let (likely, other) = raster::papers(picture.pixels());
    let is_likely = |at: Pixel| raster::apart(raster::blended(picture.pixels(), at), raster::rgb(likely)) < TINTED;
    let is_ground = raster::chroma(raster::rgb(likely)) < TINTED || likely.luma() < 100;
    let is_rare = || {
        share(Rect::from(Bounds::of(picture.pixels())).spread(40), is_likely)
            < if is_ground { 0.6 * FILLED } else { FILLED }
    };
    other.filter(|other| other.luma() > likely.luma().max(245) && is_rare()).unwrap_or(likely)
}

impl Sheet {
    /// `scale` is the picture's pixels for each of the sheet's, and `right` the way that the figure's text runs.
    pub fn new(picture: Arc<Picture>, scale: f64, right: Pixel) -> Self {
        Self::through(picture, None, scale, right)
    }

    /// `lens` makes a picture in perspective square on.
    pub fn through(picture: Arc<Picture>, lens: Option<Warp>, scale: f64, right: Pixel) -> Self {
        let size = picture.size();
        let whole =
            Rect { x: Interval::between(0.0, size.width.into()), y: Interval::between(0.0, size.height.into()) };
        let window = lens.and_then(|lens| Rect::of(whole.corners().iter().filter_map(|&at| lens.apply(at))));
        let window = window.filter(|it| it.area() < 2.0 * whole.area()).unwrap_or(whole);
        let paper = paper(&picture);
        let is_negative = paper.luma() < 100;
        let diagonal = Pixel::new(window.x.length(), window.y.length());
        let extent = |way: Pixel| ((diagonal.x * way.x).abs() + (diagonal.y * way.y).abs()) / scale;
        let (width, height) = (extent(right), extent(right.normal()));
        let corner = window.middle() - (right * width + right.normal() * height) * (0.5 * scale);
        let bounds = Rect { x: Interval::between(0.0, width.max(1.0)), y: Interval::between(0.0, height.max(1.0)) };
        let paper = raster::rgb(paper).map(|level| if is_negative { 255.0 - level } else { level });
        Self { picture, view: View::turned(corner, right * scale).through(lens), bounds, paper, is_negative }
    }

    /// The same, turned so that the straight lines of a tilted scan are level and upright, with its pixels.
    pub fn straightened(self) -> (Self, RgbImage) {
        let pixels = self.pixels();
        let tilt = match self.picture.drawing() {
            Some(drawing) if !drawing.pieces().is_empty() => 0.0,
            _ if self.view.lens().is_some() => 0.0,
            _ => slope(&raster::ink(&pixels, Bounds::of(&pixels), raster::color(self.paper))),
        };
        if tilt == 0.0 {
            return (self, pixels);
        }
        let right = self.view.right();
        let turned = Self::new(self.picture, self.view.scale(), (right + right.normal() * tilt).unit());
        let pixels = turned.pixels();
        (turned, pixels)
    }

    fn pixels(&self) -> RgbImage {
        let (width, height) = (self.bounds.x.to.round() as u32, self.bounds.y.to.round() as u32);
        if self.view.is_same() && !self.is_negative {
            return self.picture.pixels().clone();
        }
        let mut pixels = RgbImage::new(width, height);
        pixels.par_chunks_mut(3 * width as usize).enumerate().for_each(|(y, row)| {
            for (x, pixel) in row.as_chunks_mut().0.iter_mut().enumerate() {
                *pixel = raster::color(self.mean_color(Pixel::center_of(x as i32, y as i32), 1.0)).0;
            }
        });
        pixels
    }

    /// Paper beyond the picture's edge, which in a photograph is as light as it is at that edge.
    pub fn color(&self, at: Pixel) -> Rgb {
        let at = self.view.to_picture(at);
        if !self.picture.size().contains(at) && self.view.lens().is_none() {
            return self.paper;
        }
        let color = raster::blended(self.picture.pixels(), at);
        if self.is_negative { color.map(|level| 255.0 - level) } else { color }
    }

    /// Of a square with this side.
    pub fn mean_color(&self, at: Pixel, side: f64) -> Rgb {
        let count = ((side * self.view.scale() - 0.3).ceil() as usize).min(4);
        if count <= 1 {
            return self.color(at);
        }
        let steps = Interval::around(0.0, side / 2.0).spread(count);
        raster::mean_color(steps.clone().flat_map(|y| steps.clone().map(move |x| self.color(at + Pixel::new(x, y)))))
    }

    /// What lies behind the ink around a place: the middling colour of a ring.
    pub fn ground(&self, at: Pixel, radius: f64) -> Rgb {
        let ring = (0..16).map(|step| self.color(at + Pixel::toward(22.5 * f64::from(step) + 8.0) * radius));
        raster::by_lightness(ring.collect(), 0.7)
    }

    /// A colour of the sheet as the picture has it.
    pub fn true_color(&self, color: Rgb) -> Color {
        raster::color(if self.is_negative { color.map(|level| 255.0 - level) } else { color })
    }

    pub fn to_picture(&self, at: Pixel) -> Pixel {
        self.view.to_picture(at).rounded()
    }

    pub fn region(&self, rect: Rect) -> Region {
        match rect.corners().map(|corner| self.to_picture(corner)) {
            [first, second, third, _] if first.y == second.y => Region::Rectangle(first, third),
            tilted => Region::Polygon(tilted.into()),
        }
    }
}
