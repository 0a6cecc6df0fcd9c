//! Finding by how much a scan is tilted, and turning it upright.

use crate::geometry::Pixel;
use crate::picture::prepare::Warp;
use crate::raster::Raster;

/// The tangent of the largest tilt that is looked for, about 7°.
const STEEPEST: f64 = 0.12;
const MOST_EDGES: usize = 12_000;

/// From places in an upright raster to places in the picture.
#[derive(Clone, Copy, Debug)]
pub struct View {
    origin: Pixel,
    /// One step to the right in the raster.
    right: Pixel,
    /// From a picture in perspective to the one square on that the two above refer to, and back.
    lens: Option<[Warp; 2]>,
}

#[expect(clippy::wrong_self_convention, reason = "with a lens it is too large to copy for each pixel")]
impl View {
    /// The view of a raster that has its corner at `origin` and one pixel for `scale` of the picture's.
    pub fn new(origin: Pixel, scale: f64) -> Self {
        Self::turned(origin, Pixel::new(scale, 0.0))
    }

    /// A step of one of the picture's pixels along the raster's rows.
    pub fn right(self) -> Pixel {
        self.right.unit()
    }

    /// The picture's pixels for each of the raster's.
    pub fn scale(self) -> f64 {
        self.right.length()
    }

    /// `right` is one step along the raster's rows.
    pub fn turned(origin: Pixel, right: Pixel) -> Self {
        Self { origin, right, lens: None }
    }

    pub fn through(self, lens: Option<Warp>) -> Self {
        Self { lens: lens.map(|warp| [warp, warp.inverse()]), ..self }
    }

    pub fn lens(&self) -> Option<Warp> {
        self.lens.map(|[warp, _]| warp)
    }

    #[inline]
    fn warped(&self, way: usize, at: Pixel) -> Pixel {
        /// Stands for what is beyond the horizon.
        const NOWHERE: Pixel = Pixel::new(-1e6, -1e6);
        self.lens.as_ref().map_or(at, |lens| lens[way].apply(at).unwrap_or(NOWHERE))
    }

    pub fn is_same(self) -> bool {
        (self.origin, self.right) == (Pixel::default(), Pixel::new(1.0, 0.0)) && self.lens.is_none()
    }

    pub fn to_raster(&self, at: Pixel) -> Pixel {
        let at = self.warped(0, at);
        Pixel::new((at - self.origin).dot(self.right), self.right.cross(at - self.origin))
            * (1.0 / self.right.dot(self.right))
    }

    pub fn to_picture(&self, at: Pixel) -> Pixel {
        self.warped(1, self.origin + self.right * at.x + self.right.normal() * at.y)
    }
}

/// The ink with its straight lines level and upright. It is resampled only if they are not so already.
pub fn upright(ink: Raster, view: View) -> (Raster, View) {
    let slope = slope(&ink);
    if slope == 0.0 {
        return (ink, view);
    }
    let right = Pixel::new(1.0, slope).unit();
    let size = Pixel::new(ink.width as f64, ink.height as f64);
    let grown = size + Pixel::new(size.y, size.x) * slope.abs();
    let turn = View::turned((size - right * grown.x - right.normal() * grown.y) * 0.5, right);
    let level = |x, y| (ink.sample(turn.to_picture(Pixel::center_of(x as i32, y as i32))) + 0.5) as u8;
    let turned = Raster::from_fn(grown.x as usize, grown.y as usize, level);
    (turned, View::turned(view.to_picture(turn.origin), right * view.right.x))
}

/// The slope at which the edges of the ink pile up most sharply, rows and columns alike.
pub fn slope(ink: &Raster) -> f64 {
    let extent = ink.width.max(ink.height) as f64;
    let edges = [edges(ink, 1.0), edges(&ink.transposed(), -1.0)];
    // A long strip has no room for much tilt, and its length would count twice in the search.
    let steepest = STEEPEST.min(2.0 * ink.width.min(ink.height) as f64 / extent);
    let margin = (extent * STEEPEST * 2.0 + 2.0).ceil();
    let mut piles = vec![0.0_f32; (extent + 2.0 * margin) as usize + 2];
    let mut sharpness = |slope: f64, thinning: usize| {
        let one_way = |edges: &Vec<[f32; 3]>| {
            piles.fill(0.0);
            for &[along, across, step] in edges.iter().step_by(thinning) {
                let at = across - along * slope as f32 + margin as f32;
                let (index, share) = (at as usize, at - (at as usize) as f32);
                piles[index] += step * (1.0 - share);
                piles[index + 1] += step * share;
            }
            // Smoothed, or whole-pixel positions would favour no tilt at all.
            piles.windows(3).map(|near| f64::from(near[0] + 2.0 * near[1] + near[2]).powi(2)).sum::<f64>()
        };
        edges.iter().map(one_way).sum::<f64>()
    };
    let mut best_of = |center: f64, step: f64, count: i32, thinning: usize| {
        let tried =
            (-count..=count).map(|i| center + f64::from(i) * step).map(|slope| (slope, sharpness(slope, thinning)));
        tried.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
    };
    let step = (3.0 / extent).min(0.02);
    let (rough, _) = best_of(0.0, step, (steepest / step) as i32, 1 + edges[0].len().max(edges[1].len()) / 3000);
    let (fine, tilted) = best_of(rough, step / 6.0, 5, 1);
    let (_, level) = best_of(0.0, 0.0, 0, 1);
    // A straight piece of a curve can outweigh the axes, but then they still show at no tilt.
    if fine.abs() * extent < 0.7 || tilted < level * (1.03 + 8.0 * fine.abs()) { 0.0 } else { fine }
}

/// The level edges, as their place along (times `sense`), their place across, and the step of the ink there.
fn edges(ink: &Raster, sense: f32) -> Vec<[f32; 3]> {
    let (least, stride) = (ink.faintest().max(16), 1 + ink.width / 300);
    let mut edges = Vec::new();
    for y in 1..ink.height {
        let pairs = ink.row(y).iter().zip(ink.row(y - 1)).enumerate().step_by(stride);
        for (x, (&level, &above)) in pairs.filter(|(_, (level, above))| level.abs_diff(**above) >= least) {
            let step = f32::from(level) - f32::from(above);
            edges.push([x as f32 * sense, y as f32, step.abs().sqrt().copysign(step)]);
        }
    }
    let thinning = 1 + edges.len() / MOST_EDGES;
    edges.retain(|edge| (edge[0].abs() as usize / stride).is_multiple_of(thinning));
    edges
}
