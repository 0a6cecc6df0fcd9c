//! Small charts with exactly known positions, for tests.

use image::{Rgb, RgbImage};

use crate::geometry::Pixel;
use crate::picture::Picture;

pub const BLACK: [u8; 3] = [0; 3];
pub const RED: [u8; 3] = [214, 39, 40];
pub const BLUE: [u8; 3] = [31, 119, 180];

pub struct Sketch {
    image: RgbImage,
    tilt: f64,
}

impl Sketch {
    /// White paper, on which all that is drawn is turned by `tilt` degrees.
    pub fn new(width: u32, height: u32, tilt: f64) -> Self {
        Self { image: RgbImage::from_pixel(width, height, Rgb([255; 3])), tilt }
    }

    /// Where a place of the drawing is in the picture.
    pub fn place(&self, x: f64, y: f64) -> Pixel {
        let middle = Pixel::new(self.image.width().into(), self.image.height().into()) * 0.5;
        let right = Pixel::toward(self.tilt);
        middle + right * (x - middle.x) + right.normal() * (y - middle.y)
    }

    /// A line with round ends. One of a single place is a disc.
    pub fn line(&mut self, path: &[(f64, f64)], width: f64, color: [u8; 3]) {
        let path: Vec<Pixel> = path.iter().chain(path.last()).map(|&(x, y)| self.place(x, y)).collect();
        let mut cover = std::collections::HashMap::new();
        for pair in path.windows(2) {
            let range = |a: f64, b: f64| (a.min(b) - width - 1.0) as u32..(a.max(b) + width + 2.0) as u32;
            for (x, y) in range(pair[0].x, pair[1].x).flat_map(|x| range(pair[0].y, pair[1].y).map(move |y| (x, y))) {
                let at = Pixel::center_of(x as i32, y as i32);
                let share: &mut f64 = cover.entry((x, y)).or_default();
                *share = share.max(width / 2.0 + 0.5 - at.distance(at.nearest_on(pair[0], pair[1]))).min(1.0);
            }
        }
        for ((x, y), share) in cover {
            if let Some(Rgb(pixel)) = self.image.get_pixel_mut_checked(x, y) {
                *pixel = [0, 1, 2]
                    .map(|i| (f64::from(pixel[i]) * (1.0 - share) + f64::from(color[i]) * share).round() as u8);
            }
        }
    }

    /// Two axes that meet at 60.3,250.6, with ticks every 60 pixels to the right and every 50 upward.
    pub fn axes(&mut self) {
        self.line(&[(60.3, 30.0), (60.3, 250.6), (380.0, 250.6)], 1.4, BLACK);
        for index in 0..5 {
            let (x, y) = (60.3 + 60.0 * f64::from(index), 250.6 - 50.0 * f64::from(index));
            self.line(&[(x, 250.6), (x, 256.0)], 1.2, BLACK);
            self.line(&[(55.0, y), (60.3, y)], 1.2, BLACK);
        }
    }

    pub fn picture(&self) -> Picture {
        Picture::new(self.image.clone()).expect("a sketch has pixels")
    }
}
