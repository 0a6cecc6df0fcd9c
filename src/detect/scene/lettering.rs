//! The lines of text on a sheet, before they are read.

use std::f64::consts::{FRAC_PI_2, PI};

use super::maps::{Area, LIKELY, Map, Maps, Roles};
use crate::extent::{Interval, Rect};
use crate::geometry::Pixel;
use crate::raster::{Component, Touch, components};
use crate::sequence::mean;

/// More than this are a page of text or a texture.
const MOST: usize = 1500;
/// Text that is turned by less than this from level or upright is taken to be so, in radians.
const NEARLY_SQUARE: f64 = 0.14;
const FADED: f64 = 0.2;

/// The box around the ink of a line of text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Outline {
    pub middle: Pixel,
    /// A step along the text. For upright text that is upward, until it has been read.
    pub way: Pixel,
    pub length: f64,
    pub height: f64,
}

impl Outline {
    pub fn around(places: impl Iterator<Item = Pixel> + Clone, way: Pixel) -> Option<Self> {
        let range = |way: Pixel| Interval::of(places.clone().map(|at| at.dot(way)));
        let (along, across) = (range(way)?, range(way.normal())?);
        let middle = way * along.middle() + way.normal() * across.middle();
        Some(Self { middle, way, length: along.length(), height: across.length() })
    }

    /// On its middle line, from 0 at the start to 1 at the end.
    pub fn at(&self, share: f64) -> Pixel {
        self.middle + self.way * ((share - 0.5) * self.length)
    }

    pub fn bounds(&self) -> Rect {
        let reach = |along: f64, across: f64| (self.length * along.abs() + self.height * across.abs()) / 2.0;
        let (middle, way) = (self.middle, self.way);
        Rect { x: Interval::around(middle.x, reach(way.x, way.y)), y: Interval::around(middle.y, reach(way.y, way.x)) }
    }

    pub fn contains(&self, at: Pixel) -> bool {
        let step = at - self.middle;
        step.dot(self.way).abs() <= self.length / 2.0 && step.cross(self.way).abs() <= self.height / 2.0
    }

    pub fn is_level(&self) -> bool {
        self.way.x > 0.99
    }

    pub fn is_upright(&self) -> bool {
        self.way.y.abs() > 0.99
    }
}

#[derive(Clone, Debug)]
pub struct Lettering {
    pub outline: Outline,
    pub roles: Roles,
    /// What it says, where the file tells.
    pub text: Option<String>,
}

impl Lettering {
    pub fn new(outline: Outline, text: Option<String>, maps: &Maps) -> Self {
        let places = Interval::between(0.0, 1.0).spread(1 + (outline.length / 4.0).min(200.0) as usize);
        let seen: Vec<Roles> = places.map(|share| maps.facts(outline.at(share)).roles()).collect();
        let odds = |role: fn(&Roles) -> f64| mean(seen.iter().map(role)).unwrap_or(0.0);
        // The network sees a sample only from the start of a long name.
        let start = &seen[..seen.len().min(1 + outline.height as usize / 2)];
        let legend = odds(|it| it.legend).max(mean(start.iter().map(|it| it.legend)).unwrap_or(0.0));
        let rest = (1.0 - legend) / (1.0 - odds(|it| it.legend)).max(1e-3);
        Self {
            outline,
            text,
            roles: Roles { tick: rest * odds(|it| it.tick), title: rest * odds(|it| it.title), legend },
        }
    }
}

pub fn lettering(maps: &Maps) -> Vec<Lettering> {
    let cores = components(maps.map(Map::Text), Touch::Sides, |level| level >= LIKELY - 15);
    let outlines = cores.iter().filter(|core| core.area() >= 5).filter_map(|core| outline(core, maps));
    outlines.take(MOST).map(|outline| Lettering::new(outline, None, maps)).collect()
}

fn outline(core: &Component, maps: &Maps) -> Option<Outline> {
    let places = core.pixels().map(|(x, y)| Pixel::center_of(x, y));
    let sum = |term: &dyn Fn(Pixel) -> Pixel| places.clone().fold(Pixel::default(), |sum, at| sum + term(at));
    let count = f64::from(core.area());
    let middle = sum(&|at| at) * (1.0 / count);
    let height = mean(places.clone().map(|at| maps.facts(at).text_height()))?;
    let doubled = |step: Pixel| Pixel::new(step.x * step.x - step.y * step.y, 2.0 * step.x * step.y);
    // The shape of a long core tells its direction better than the network does.
    let lean = sum(&|at| doubled(at - middle)) * (1.0 / count);
    let told = if lean.length() > 0.3 * height * height { lean } else { sum(&|at| maps.facts(at).doubled_way()) };
    let way = match told.y.atan2(told.x) / 2.0 {
        angle if angle.abs() < NEARLY_SQUARE => Pixel::new(1.0, 0.0),
        angle if angle.abs() > FRAC_PI_2 - 1.5 * NEARLY_SQUARE => Pixel::new(0.0, -1.0),
        angle => Pixel::toward(-angle * 180.0 / PI),
    };
    let core = Outline::around(places, way)?;
    let (length, thickness) = (core.length + 1.0, count / (core.length + 1.0));
    let height = if length > height { height.midpoint(2.0 * thickness) } else { height };
    let middle = middle + way * (core.middle - middle).dot(way);
    // The map fades over a thin first or last sign, but rises again only at the next word.
    let [before, after] = [-1.0, 1.0].map(|side| {
        let odds = |step: i32| maps.odds(Map::Text, middle + way * (side * (length / 2.0 + f64::from(step))));
        let faded = (1..(1.2 * height) as i32).take_while(|&step| odds(step) > FADED).last().unwrap_or(0);
        if (2..=faded).any(|step| odds(step) > 0.5) { 0.0 } else { f64::from(faded - 1).max(0.0) }
    });
    let (middle, length) = (middle + way * ((after - before) / 2.0), length + before + after);
    let whole = Outline { middle, way, length: length + 0.3 * height, height };
    // The core may run on into a legend's sample.
    let is_sample = |step: &i32| maps.area_odds(Area::Sample, whole.at(0.0) + way * f64::from(*step)) > 0.5;
    let taken = (0..(1.2 * height).min(0.4 * length) as i32).take_while(is_sample).count() as f64;
    let taken = if whole.is_level() && taken > 0.25 * height { taken } else { 0.0 };
    (thickness > 0.2 * height).then_some(Outline {
        middle: middle + way * (taken / 2.0),
        length: whole.length - taken,
        ..whole
    })
}
