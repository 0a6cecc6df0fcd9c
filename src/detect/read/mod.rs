//! Reading the numbers that are written on a sheet.

mod network;
mod numeral;
mod words;

use rayon::prelude::*;

pub use network::Reading;
pub use numeral::{Numeral, Shared, raised, shared};
pub use words::Outline;

use super::components::{Component, Touch, components};
use super::ink::Bounds;
use super::lattice::{LONG, Lattice, place};
use super::raster::Raster;
use super::sheet::Sheet;
use crate::geometry::Pixel;

/// The height of the tallest writing, in units.
const TALLEST: f64 = 56.0;
/// Bounds on the work for a picture full of specks or text.
const MOST_PATCHES: usize = 12_000;
const MOST_WORDS: usize = 3000;

#[derive(Clone, Debug)]
pub struct Word {
    pub outline: Outline,
    pub readings: Vec<Reading>,
    pub numerals: Vec<Numeral>,
}

impl Word {
    /// One that needs no recognising.
    pub fn certain(outline: Outline, text: String) -> Self {
        let readings = vec![Reading { text, probability: 1.0 }];
        Self { outline, numerals: numeral::numerals(&readings), readings }
    }

    pub fn text(&self) -> &str {
        self.readings.first().map_or("", |reading| &reading.text)
    }

    /// Whether it is writing, and not markers or dashes that happen to stand in a row.
    pub fn is_text(&self) -> bool {
        let (glyphs, room) = (
            self.text().chars().filter(|c| c.is_alphanumeric() || *c == '?').count(),
            self.outline.length() / self.outline.height(),
        );
        let is_sure_digit =
            self.numerals.first().is_some_and(|numeral| numeral.cost < 0.1 && numeral.value.abs() > 1.0);
        (glyphs >= 2 && self.text().contains(|c| c != '0') || is_sure_digit)
            && room < 1.15 * self.text().chars().count() as f64
    }

    /// Whether it is a number, or a factor or an offset.
    pub fn is_figures(&self) -> bool {
        self.is_number() || shared(self.text()).is_some()
    }

    /// Whether it is more likely than not a number.
    pub fn is_number(&self) -> bool {
        self.numerals.iter().map(|numeral| (-numeral.cost).exp()).sum::<f64>() > 0.5
    }
}

/// The ink of a sheet that may be writing.
pub struct Writing {
    ink: Raster,
    patches: Vec<Component>,
    tallest: f64,
    /// The ends of the axes and frames, which no word crosses.
    walls: Vec<[Pixel; 2]>,
}

impl Writing {
    /// Only ink at the places that are `wanted` counts.
    pub fn new(sheet: &Sheet, wanted: impl Fn(Pixel) -> bool) -> Self {
        let mut ink = sheet.ink().strokes((7.0 * sheet.unit) as usize);
        sheet.lattice.erase(&mut ink, |rule| rule.length() > LONG * sheet.unit);
        sheet.lattice.erase_ticks(&mut ink, |_| true);
        ink.retain(wanted);
        let (least, tallest) = ((2 * sheet.ink().faintest()).clamp(52, 90), TALLEST * sheet.unit);
        let mut patches = components(&ink, Touch::Corners, |level| level >= least);
        patches.retain(|patch| f64::from(patch.bounds.extent()) < 4.0 * tallest);
        patches.retain(|patch| !is_leftover(patch, &sheet.lattice, least));
        patches.sort_by_cached_key(|patch| -patch.area());
        patches.truncate(MOST_PATCHES);
        let walls = sheet
            .lattice
            .axes()
            .map(|(direction, rule)| [rule.from, rule.to].map(|along| place(direction, along, rule.across_at(along))));
        Self { ink, patches, tallest, walls: walls.collect() }
    }

    /// Without the ink of other words that reaches into its box.
    fn strip(&self, outline: Outline) -> Vec<network::Column> {
        let Some(part) = outline.bounds().grown(3).intersection(self.ink.bounds()) else { return Vec::new() };
        let mut ink = self.ink.cropped(part);
        let is_foreign =
            |patch: &&Component| patch.bounds.intersection(part).is_some() && !outline.holds(patch.bounds.center());
        for (x, y) in self.patches.iter().filter(is_foreign).flat_map(Component::pixels) {
            ink.clear(Bounds::around(Pixel::center_of(x, y) - part.corner(), 1.0));
        }
        outline.strip(|at| ink.sample(at - part.corner()))
    }

    /// The words that run this way and may be as short as a label. Those that are `known` are not read again.
    pub fn words(&self, way: Pixel, widest_gap: f64, known: &[Word]) -> Vec<Word> {
        let mut outlines = words::outlines(&self.patches, way, widest_gap, self.tallest, &self.walls);
        outlines.retain(|outline| outline.length() < 10.0 * outline.height());
        outlines.truncate(MOST_WORDS);
        let read = |outline: Outline| {
            known.iter().find(|word| word.outline == outline).cloned().unwrap_or_else(|| {
                let readings = network::recognise(&self.strip(outline));
                Word { outline, numerals: numeral::numerals(&readings), readings }
            })
        };
        outlines.into_par_iter().map(read).collect()
    }
}

/// Whether a patch is a tick, or the ragged edge of a line that was rubbed out.
fn is_leftover(patch: &Component, lattice: &Lattice, least: u8) -> bool {
    let size = Pixel::new(patch.bounds.width().into(), patch.bounds.height().into());
    lattice.through(patch.bounds.center(), size.length() / 2.0 + 2.0).any(|(direction, rule)| {
        let (Pixel { x: length, y: depth }, middle) = (place(direction, size.x, size.y), patch.bounds.center());
        let Pixel { x: along, y: across } = place(direction, middle.x, middle.y);
        let offset = (across - rule.across_at(along)).abs();
        let is_tick = length < rule.width + 2.5 && offset < (depth + rule.width) / 2.0 + 2.2 && offset > depth / 4.0;
        let is_edge = offset + depth / 2.0 < rule.width / 2.0 + 2.5;
        rule.length() > LONG * lattice.unit
            && 1.3 * rule.strength > f64::from(least)
            && (is_edge || is_tick && !lattice.is_grid(direction, rule))
    })
}
