//! A plot taken apart into its fills and the lines on those, and its lines sorted by colour.

use super::Plot;
use crate::detect::legend::Entry;
use crate::detect::scene::Sheet;
use crate::extent::Rect;
use crate::geometry::Pixel;
use crate::raster::{Bounds, Raster, Rgb, apart, chroma, hue, mean_color, minus};
use crate::sequence::{least, quantile, share};

/// A line takes more than this from the colour of its ground, and one that tells its colour more than the second.
const FAINTEST: f32 = 28.0;
const TELLING: f32 = 90.0;
/// Hues that are this far apart are those of two series.
const HUE_STEP: f64 = 0.13;
const MOST_INKS: usize = 8;
/// An ink with less chroma than this share of its strength may be that of the frame, the grid or the lettering.
const GREY: f64 = 0.1;

/// The red, green and blue of a part of the sheet.
pub struct Channels {
    pub bounds: Bounds,
    levels: [Raster; 3],
}

impl Channels {
    pub fn of(sheet: &Sheet, part: Rect) -> Self {
        let bounds = Bounds::from(part);
        let (width, height) = (bounds.width().max(1) as usize, bounds.height().max(1) as usize);
        let place = |index: usize| Pixel::center_of((index % width) as i32, (index / width) as i32) + bounds.corner();
        let colors: Vec<Rgb> = (0..width * height).map(|index| sheet.mean_color(place(index), 1.0)).collect();
        let levels = [0, 1, 2].map(|it| Raster::from_fn(width, height, |x, y| (colors[y * width + x][it] + 0.5) as u8));
        Self { bounds, levels }
    }

    fn changed(&self, change: impl Fn(&Raster) -> Raster) -> Self {
        Self { bounds: self.bounds, levels: self.levels.each_ref().map(change) }
    }

    /// With the ground in the place of what is thinner than about twice `reach`.
    pub fn without_dark_lines(&self, reach: usize) -> Self {
        self.changed(|levels| negative(&negative(&levels.dilated(reach)).dilated(reach)))
    }

    pub fn without_light_lines(&self, reach: usize) -> Self {
        self.changed(|levels| negative(&negative(levels).dilated(reach)).dilated(reach))
    }

    /// Beyond its bounds it has the colour of their nearest pixel.
    pub fn color(&self, at: Pixel) -> Rgb {
        let (at, [first, ..]) = (at - self.bounds.corner(), &self.levels);
        let at = Pixel::new(at.x.clamp(0.5, first.width as f64 - 0.5), at.y.clamp(0.5, first.height as f64 - 0.5));
        self.levels.each_ref().map(|levels| levels.sample(at) as f32)
    }

    fn pixel(&self, x: i32, y: i32) -> Rgb {
        self.levels.each_ref().map(|levels| levels.at(x, y).into())
    }
}

fn negative(raster: &Raster) -> Raster {
    let mut negative = raster.clone();
    negative.levels.iter_mut().for_each(|level| *level = !*level);
    negative
}

/// The colour of the line that an entry's sample shows.
pub fn line_color(entry: &Entry) -> Rgb {
    entry.line.map(|it| it.color).or(entry.marker.map(|it| it.color)).unwrap_or(entry.filling.outline)
}

/// The lines of a plot. The levels of its rasters are the shares of a pixel that a line covers.
pub struct Inks {
    pub bounds: Bounds,
    /// Those of the legend first.
    pub colors: Vec<Rgb>,
    /// For each colour.
    pub lines: Vec<Raster>,
    /// Any ink at all, which may hide a line.
    pub all: Raster,
}

/// A pixel of a line.
struct Speck {
    x: i32,
    y: i32,
    ground: Rgb,
    /// What it takes from the ground, and the most that it or a neighbour takes.
    ink: Rgb,
    peak: f32,
}

fn strength(ink: Rgb) -> f32 {
    apart(ink, [0.0; 3])
}

/// About 1 for the inks of two series. A JPEG leaves a thin line its hue, but takes some of its saturation.
fn unlikeness(seen: Rgb, peak: f32, ink: Rgb) -> f64 {
    let (own, wanted) = (hue(seen), hue(ink));
    let paler = (wanted.length() - own.length()).clamp(0.0, 0.5 * wanted.length());
    let strength = f64::from(peak / strength(ink).max(1.0)).ln();
    ((own.distance(wanted) - 0.6 * paler) / HUE_STEP).hypot(if strength > 0.0 {
        strength / 0.5
    } else {
        strength / 0.9
    })
}

impl Inks {
    /// `is_furniture` tells whether grey ink of some strength at a place is that of the frame or the grid.
    pub fn of(plot: &Plot, part: Rect, is_furniture: &dyn Fn(Pixel, f32) -> bool) -> Self {
        /// Wide enough for a heap of marks.
        const REACH: usize = 6;
        let sheet = &plot.scene.sheet;
        let seen = Channels::of(sheet, part.grown(REACH as f64));
        let (bounds, ground) = (seen.bounds, seen.without_dark_lines(REACH).without_light_lines(2));
        let (width, height) = (seen.levels[0].width, seen.levels[0].height);
        let ink = |x: i32, y: i32| minus(ground.pixel(x, y), seen.pixel(x, y)).map(|level| level.max(0.0));
        let halves = Raster::from_fn(width, height, |x, y| (strength(ink(x as i32, y as i32)) / 2.0) as u8);
        let (peaks, inked) = (halves.dilated(1), halves.above((FAINTEST / 2.0) as u8));
        let is_word =
            |word: &&crate::detect::text::Word| word.sureness > 0.8 && word.text().contains(char::is_alphanumeric);
        let words: Vec<Rect> = plot.words.iter().filter(is_word).map(|word| word.bounds().grown(2.0)).collect();
        let (mut specks, mut all) = (Vec::new(), Raster::blank(width, height));
        for (x, y) in inked.inked() {
            let speck =
                Speck { x, y, ground: ground.pixel(x, y), ink: ink(x, y), peak: 2.0 * f32::from(peaks.at(x, y)) };
            let (at, is_grey) =
                (Pixel::center_of(x, y) + bounds.corner(), hue(speck.ink).length() < GREY || chroma(speck.ink) < 12.0);
            all.raise(x, y, (255.0 * strength(speck.ink) / speck.peak.max(1.5 * TELLING)) as u8);
            let is_other = is_grey && (is_furniture(at, speck.peak) || words.iter().any(|it| it.contains(at)));
            specks.extend((part.contains(at) && plot.shows(at) && !is_other).then_some(speck));
        }
        let colors = palette(plot, &specks, part.longer_side());
        let mut lines = vec![Raster::blank(width, height); colors.len()];
        for Speck { x, y, ground, ink, peak } in specks {
            let full = |index: usize| minus(ground, colors[index]).map(|level| level.max(0.0));
            let misfit = |index: &usize| unlikeness(ink, peak, full(*index));
            if let Some(index) =
                least(0..colors.len(), misfit).filter(|it| misfit(it) < 2.0 && peak > 0.33 * strength(full(*it)))
            {
                lines[index].raise(x, y, (255.0 * strength(ink) / strength(full(index)).max(peak)) as u8);
            }
        }
        Self { bounds, colors, lines, all }
    }

    /// Of a raster of these, at a place on the sheet, from 0 to 1.
    pub fn cover(&self, raster: &Raster, at: Pixel) -> f64 {
        raster.sample(at - self.bounds.corner()) / 255.0
    }
}

/// The colours of the legend, and then those of which there is enough for a line.
fn palette(plot: &Plot, specks: &[Speck], size: f64) -> Vec<Rgb> {
    let paper = plot.scene.sheet.paper;
    let mut colors: Vec<Rgb> = Vec::new();
    let fits = |color: Rgb, ink: Rgb, most: f64| unlikeness(ink, strength(ink), minus(paper, color)) < most;
    for color in plot.entries.iter().map(|entry| line_color(entry)).filter(|&it| apart(it, paper) > TELLING) {
        if !colors.iter().any(|&old| fits(old, minus(paper, color), 0.8)) {
            colors.push(color);
        }
    }
    let is_core = |it: &&Speck| it.peak > TELLING && strength(it.ink) > 0.9 * it.peak;
    let mut cores: Vec<&Speck> = specks.iter().filter(is_core).collect();
    while colors.len() < MOST_INKS {
        cores.retain(|it| !colors.iter().any(|&color| unlikeness(it.ink, it.peak, minus(it.ground, color)) < 1.5));
        let sample: Vec<&Speck> = cores.iter().copied().step_by(1 + cores.len() / 300).collect();
        let is_like = |seed: &Speck, it: &Speck| unlikeness(it.ink, it.peak, seed.ink) < 0.8;
        let Some(seed) = least(&sample, |seed| -share(&sample, |it| is_like(seed, it))) else { break };
        let alike: Vec<&Speck> = cores.iter().copied().filter(|it| is_like(seed, it)).collect();
        if (alike.len() as f64) < 0.2 * size {
            break;
        }
        let bold = quantile(alike.iter().map(|it| it.peak.into()), 0.6).unwrap_or(0.0) as f32;
        colors.push(mean_color(alike.iter().filter(|it| it.peak >= bold).map(|it| minus(it.ground, it.ink))));
    }
    colors
}
