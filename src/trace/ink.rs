//! The colour of the line, and how much of it any pixel holds.

use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::raster::{Bounds, Rgb, apart, blended, chroma, dot, hue_difference, minus, paper, rgb};

/// Colours nearer than this to the paper are not ink.
const FAINTEST: f32 = 28.0;
/// Foreign ink this far from the paper hides whatever lies under it.
const OPAQUE: f32 = 130.0;
/// The paper is the commonest colour within so many pixels of the mark.
const PAPER_REACH: f64 = 58.0;
/// Stray colour that any pixel may have.
const GRAIN: f32 = 7.0;

/// Ink with more chroma than this is not black or grey.
pub const TINTED: f32 = 22.0;

#[derive(Clone, Copy, Debug)]
pub struct Ink {
    pub color: Rgb,
    pub paper: Rgb,
    /// The line's width in pixels, as if all its ink had the full colour.
    pub width: f64,
    /// The [`hue_difference`] at which a pixel counts half.
    pub spread: f32,
    /// Scales how far a colour may stray, in hue and in strength.
    pub tolerance: f32,
}

/// What a pixel holds, each from 0 to about 1.
#[derive(Clone, Copy, Default)]
pub struct Share {
    pub own: f32,
    pub foreign: f32,
}

impl Ink {
    /// The ink nearest to a mark, and a pixel in the thick of it. Its width is a first guess.
    /// `ends` are the start and end marks, which tell a coloured curve from the axis that the mark also touches.
    pub fn near(picture: &Picture, mark: Pixel, ends: &[Pixel], tolerance: f32) -> Option<(Self, Pixel)> {
        let size = picture.size();
        let scale = (f64::from(size.width.min(size.height)) / 1000.0).max(1.0);
        let paper = rgb(paper(picture.pixels(), Bounds::around(mark, PAPER_REACH * scale)));
        let color = |at: Pixel| rgb(picture.color_at(at));
        let spot = [3.0, 6.0, 12.0].into_iter().find_map(|reach| boldest(picture, mark, reach * scale, paper))?;
        let spot = deepest(picture, spot, paper);
        let chroma = |at: Pixel| chroma(minus(color(at), paper));
        let is_at_the_ends = |spot: &Pixel| {
            let is_alike = |at: Pixel| chroma(at) > TINTED && hue_difference(color(at), color(*spot), paper) < 0.3;
            ends.iter().all(|&end| pixels_within(end, 9.0 * scale).any(is_alike))
        };
        let colorful = (chroma(spot) < 2.5 * TINTED && is_on_a_rule(picture, spot, paper, scale))
            .then(|| pixels_within(mark, 8.0 * scale).max_by(|a, b| chroma(*a).total_cmp(&chroma(*b))))
            .flatten();
        let spot =
            colorful.filter(|&at| chroma(at) > TINTED.max(2.0 * chroma(spot))).filter(is_at_the_ends).unwrap_or(spot);
        let mut ink = Self { color: rgb(picture.color_at(spot)), paper, width: 1.0, spread: 0.25, tolerance };
        ink.width = (0..12)
            .map(|turn| ink.thickness(picture, spot, Pixel::toward(f64::from(turn) * 15.0)))
            .fold(f64::MAX, f64::min);
        Some((ink, spot))
    }

    pub fn contrast(&self) -> f32 {
        apart(self.color, self.paper)
    }

    pub fn as_color(&self) -> Color {
        Color(self.color.map(|channel| channel.round() as u8))
    }

    /// Splits a colour that lies on `behind` into this ink and other ink.
    pub fn share(&self, color: Rgb, behind: Rgb) -> Share {
        let behind = if apart(behind, self.color) < 0.3 * apart(self.paper, self.color) { self.paper } else { behind };
        let (step, full) = (minus(color, behind), minus(self.color, behind));
        let amount = dot(step, full) / dot(full, full).max(1.0);
        let contrast = dot(step, step).sqrt();
        let stray = (dot(step, step) - amount.max(0.0).powi(2) * dot(full, full)).max(0.0).sqrt();
        let off_hue = stray / ((GRAIN + self.spread * contrast) * self.tolerance);
        // A hairline never shows its full colour, so elsewhere it can be much stronger than at the mark.
        let strongest = if self.width < 2.0 { 1.9 } else { 1.25 };
        let too_strong = (amount - strongest).max(0.0) / (0.15 * self.tolerance);
        let likeness = 1.0 / (1.0 + off_hue.powi(4) + too_strong.powi(2));
        Share { own: amount.clamp(0.0, strongest) * likeness, foreign: (1.0 - likeness) * (contrast / OPAQUE).min(1.0) }
    }

    /// What lies behind a line here: the most paper-like colour that encloses the place from two sides.
    /// So a shaded band is background, and its edge is not a line.
    pub fn behind(&self, picture: &Picture, at: Pixel) -> Rgb {
        let (column, row) = at.index();
        let mut best = (f32::MAX, self.paper);
        for reach in [1.0, 1.7, 3.5].map(|times| ((self.width + 2.0) * times) as i32) {
            for (x, y) in [(reach, 0), (0, reach), (reach, reach), (reach, -reach)] {
                let [a, b] = [1, -1].map(|side| rgb(picture.color(column + side * x, row + side * y)));
                let [from_a, from_b] = [a, b].map(|color| dot(minus(color, self.paper), minus(color, self.paper)));
                if from_a.max(from_b) < best.0 {
                    best = if from_a > from_b { (from_a, a) } else { (from_b, b) };
                }
                if best.0 < GRAIN * GRAIN {
                    return best.1;
                }
            }
        }
        best.1
    }

    /// The share of a colour that was seen at this place.
    pub fn share_of(&self, picture: &Picture, color: Rgb, at: Pixel) -> Share {
        let step = minus(color, self.paper);
        if dot(step, step) < GRAIN * GRAIN { Share::default() } else { self.share(color, self.behind(picture, at)) }
    }

    pub fn share_at(&self, picture: &Picture, at: Pixel) -> Share {
        self.share_of(picture, blended(picture.pixels(), at), at)
    }

    /// How much ink a straight cut through `spot` meets.
    fn thickness(&self, picture: &Picture, spot: Pixel, along: Pixel) -> f64 {
        let own =
            |steps: i32| self.share(blended(picture.pixels(), spot + along * (f64::from(steps) * 0.5)), self.paper).own;
        let side = |sign: i32| (1..200).map(|steps| own(sign * steps)).take_while(|&own| own > 0.4).sum::<f32>();
        f64::from(own(0) + side(1) + side(-1)) * 0.5 + 0.3
    }
}

fn pixels_within(center: Pixel, reach: f64) -> impl Iterator<Item = Pixel> {
    let ((column, row), span) = (center.index(), reach.ceil() as i32);
    let square = (-span..=span).flat_map(move |y| (-span..=span).map(move |x| Pixel::center_of(column + x, row + y)));
    square.filter(move |at| at.distance(center) <= reach)
}

/// Whether a straight level or upright line leads away from here.
fn is_on_a_rule(picture: &Picture, at: Pixel, paper: Rgb, scale: f64) -> bool {
    let is_inked = |at: Pixel| pixels_within(at, 1.2).any(|near| apart(rgb(picture.color_at(near)), paper) > FAINTEST);
    let ways = [0.0, 90.0, 180.0, 270.0].map(Pixel::toward);
    ways.into_iter().any(|way| (1..=12).all(|step| is_inked(at + way * (f64::from(step) * 3.0 * scale))))
}

/// The pixel that is most plainly ink, preferring the near to the far.
fn boldest(picture: &Picture, mark: Pixel, reach: f64, paper: Rgb) -> Option<Pixel> {
    let contrast = |at: Pixel| apart(rgb(picture.color_at(at)), paper);
    let strongest = pixels_within(mark, 2.0 * reach).map(contrast).fold(0.0, f32::max);
    let merit = |at: Pixel| {
        let color = picture.color_at(at).0;

        let nearness = 1.0 / (1.0 + (at.distance(mark) / reach).powi(2) as f32);
        // Of two lines near the mark, the bolder is more likely the curve than the grid.
        let is_alike = |near: &Pixel| hue_difference(rgb(picture.color_at(*near)), rgb(Color(color)), paper) < 0.15;
        let bulk = pixels_within(at, 1.5).filter(is_alike).map(|near| contrast(near).min(contrast(at))).sum::<f32>()
            / contrast(at);
        contrast(at).min(170.0) * nearness * bulk
    };
    let inked = pixels_within(mark, reach).filter(|&at| contrast(at) > FAINTEST.max(0.25 * strongest));
    inked.max_by(|a, b| merit(*a).total_cmp(&merit(*b)))
}

/// Climbs from the soft edge of a line to its full colour.
fn deepest(picture: &Picture, mut spot: Pixel, paper: Rgb) -> Pixel {
    let color = |at: Pixel| rgb(picture.color_at(at));
    for _ in 0..3 {
        let here = color(spot);
        let same_ink = pixels_within(spot, 1.5).filter(|&at| hue_difference(color(at), here, paper) < 0.17);
        let bolder = same_ink.filter(|&at| apart(color(at), paper) > 1.04 * apart(here, paper));
        spot = bolder.max_by(|a, b| apart(color(*a), paper).total_cmp(&apart(color(*b), paper))).unwrap_or(spot);
    }
    spot
}
