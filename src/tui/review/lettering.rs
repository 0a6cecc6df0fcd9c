//! Finding a word of the project in the picture, to show it enlarged.

use std::sync::Arc;

use image::imageops;

use crate::axes::{Axis, Calibration};
use crate::geometry::{Pixel, Region};
use crate::picture::Pyramid;
use crate::project::{Point, Word};
use crate::raster::magnification;
use crate::tui::app::App;
use crate::tui::view::CloseUp;

/// How far from the paper's colour ink is.
const INK: u8 = 80;
/// These lengths are in pixels of a figure on a screen. Words of one line are closer than the first.
const WORD_GAP: f64 = 8.0;
const LONGEST_LINE: f64 = 500.0;
const TALLEST_LINE: f64 = 40.0;
/// Ticks end within this of their axis, and its labels and title within the next.
const TICK: f64 = 7.0;
const MARGIN: f64 = 160.0;
/// Labels and title are at least this far apart.
const BAND_GAP: f64 = 4.0;

/// Its top-left and bottom-right corners.
type Bounds = [Pixel; 2];

struct Page<'a> {
    pyramid: &'a Pyramid,
    unit: f64,
}

fn bounds(corners: &[Pixel]) -> Option<Bounds> {
    let extreme =
        |pick: fn(f64, f64) -> f64| corners.iter().copied().reduce(|a, b| Pixel::new(pick(a.x, b.x), pick(a.y, b.y)));
    Some([extreme(f64::min)?, extreme(f64::max)?])
}

/// `at` is where a doubt says that it is.
pub fn of(app: &App, word: Word, at: Option<Pixel>) -> Option<CloseUp> {
    let (pyramid, project) = (app.picture.as_ref()?, app.project());
    let page = Page { pyramid, unit: magnification(pyramid.picture().pixels()) };
    let is_turned = matches!(word, Word::Title(_, Axis::Y));
    let seed = at.or_else(|| match word {
        Word::Title(calibration, axis) => {
            let [from, to] = bounds(&outline(&project.calibrations[calibration]))?;
            page.band(&project.calibrations[calibration], axis, from.lerp(to, 0.5), from.distance(to) / 6.0, 1)
        }
        Word::Category(index, axis, category) => {
            let calibration = &project.calibrations[index];
            let start = Point::new(*calibration.places().first()?);
            let at = start.in_line(axis, (category + 1) as f64, &project.mapping(calibration).ok()?).ok()?;
            page.band(calibration, axis, at, WORD_GAP * page.unit, 0)
        }
        _ => None,
    });
    let legend = || match word {
        Word::Name(series) => bounds(&project.calibration_of(&project.series[series]).plot.legends.first()?.outline()),
        _ => None,
    };
    let [from, to] = match (seed, word) {
        (Some(seed), _) => page.line(seed, is_turned).unwrap_or_else(|| page.window(seed, is_turned)),
        (None, Word::Caption) => return None,
        (None, _) => legend().or_else(|| page.line(app.aim.cursor, false))?,
    };
    let (corner, size) = (from - Pixel::new(2.0, 2.0), to - from + Pixel::new(4.0, 4.0));
    let part =
        imageops::crop_imm(pyramid.picture().pixels(), corner.x as u32, corner.y as u32, size.x as u32, size.y as u32);
    let part = if is_turned { imageops::rotate90(&*part) } else { part.to_image() };
    (!part.is_empty()).then(|| CloseUp { pixels: Arc::new(part), unit: page.unit, scrolled: 0 })
}

fn outline(calibration: &Calibration) -> Vec<Pixel> {
    calibration.plot.frame.as_ref().map_or_else(|| calibration.places(), Region::outline)
}

impl Page<'_> {
    fn is_ink(&self, at: Pixel) -> bool {
        let picture = self.pyramid.picture();
        picture.size().contains(at) && picture.color_at(at).difference(self.pyramid.paper()) > INK
    }

    /// A place in one of the bands of lettering beside an axis, counted outward, within `reach` of being level with `at`.
    fn band(&self, calibration: &Calibration, axis: Axis, at: Pixel, reach: f64, index: usize) -> Option<Pixel> {
        let [from, to] = bounds(&outline(calibration))?;
        let is_on_the_right = calibration.y_refs.iter().all(|it| it.at.is_some_and(|at| at.x > from.x.midpoint(to.x)));
        let (start, outward) = match axis {
            Axis::X => (Pixel::new(at.x, to.y), Pixel::new(0.0, 1.0)),
            Axis::Y if is_on_the_right => (Pixel::new(to.x, at.y), Pixel::new(1.0, 0.0)),
            Axis::Y => (Pixel::new(from.x, at.y), Pixel::new(-1.0, 0.0)),
        };
        let ink_at = |step: u32| {
            let places = (0..reach as i32).flat_map(|aside| [aside, -aside]);
            let mut places =
                places.map(|aside| start + outward * f64::from(step) + outward.normal() * f64::from(aside));
            Some((step, places.find(|&at| self.is_ink(at))?))
        };
        let inked: Vec<_> = ((TICK * self.unit) as u32..(MARGIN * self.unit) as u32).filter_map(ink_at).collect();
        let band = inked.chunk_by(|a, b| f64::from(b.0 - a.0) <= BAND_GAP * self.unit).nth(index)?;
        Some(band[band.len() / 2].1)
    }

    /// For lettering that cannot be told from its surroundings.
    fn window(&self, middle: Pixel, is_turned: bool) -> Bounds {
        let (long, short) = (MARGIN / 2.0 * self.unit, TALLEST_LINE / 3.0 * self.unit);
        let half = if is_turned { Pixel::new(short, long) } else { Pixel::new(long, short) };
        [middle - half, middle + half]
    }

    /// The line of lettering at a place, grown for as long as there is ink beside it.
    fn line(&self, seed: Pixel, is_turned: bool) -> Option<Bounds> {
        let [along, across] = if is_turned {
            [Pixel::new(0.0, 1.0), Pixel::new(1.0, 0.0)]
        } else {
            [Pixel::new(1.0, 0.0), Pixel::new(0.0, 1.0)]
        };
        let steps = |length: f64| (length * self.unit) as i32;
        let place = |along_by: i32, across_by: i32| seed + along * f64::from(along_by) + across * f64::from(across_by);
        let ([mut first, mut last], [mut top, mut bottom]) = ([-steps(3.0), steps(3.0)], [-1, 1]);
        loop {
            let before = [first, last, top, bottom];
            let has_ink = |by: i32| (top..=bottom).any(|down| self.is_ink(place(by, down)));
            first = (first - steps(WORD_GAP)..first)
                .find(|&by| has_ink(by) && last - by < steps(LONGEST_LINE))
                .unwrap_or(first);
            last = (last + 1..=last + steps(WORD_GAP))
                .rfind(|&by| has_ink(by) && by - first < steps(LONGEST_LINE))
                .unwrap_or(last);
            // An axis beside the line is too thin to count.
            let has_ink = |down: i32| (first..=last).filter(|&by| self.is_ink(place(by, down))).nth(2).is_some();
            let may_grow = bottom - top < steps(TALLEST_LINE);
            (top, bottom) =
                (top - i32::from(may_grow && has_ink(top - 1)), bottom + i32::from(may_grow && has_ink(bottom + 1)));
            if before == [first, last, top, bottom] {
                // A curve or a frame is no lettering.
                let is_line = (steps(4.0)..steps(TALLEST_LINE)).contains(&(bottom - top));
                return bounds(&[place(first, top), place(last + 1, bottom + 1)]).filter(|_| is_line);
            }
        }
    }
}
