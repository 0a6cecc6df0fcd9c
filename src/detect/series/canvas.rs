//! The ink of one plot that may be data: without its frame, grid, ticks, text and legend.

use super::furniture::Furniture;
use super::legend::{keys, legend_boxes};
use crate::detect::components::{Component, Touch, components};
use crate::detect::ink::{Bounds, contrast, paper};
use crate::detect::raster::Raster;
use crate::detect::read::Word;
use crate::detect::shapes::Scope;
use crate::detect::sheet::Sheet;
use crate::detect::upright::View;
use crate::geometry::{Pixel, Region};
use crate::picture::{Color, Picture};
use crate::sequence::median;

/// Half the width of the widest line or marker, in units.
const REACH: f64 = 9.0;
/// Markers on the frame reach this far beyond it, in units.
const OVERHANG: f64 = 9.0;

pub struct Canvas<'a> {
    pub picture: &'a Picture,
    pub ink: Raster,
    pub view: View,
    pub unit: f64,
    pub paper: Color,
    /// The least ink that is not noise.
    pub faintest: u8,
    pub may_have_bars: bool,
    /// In the picture: the legends with a frame, and the samples of all legends.
    pub legends: Vec<Region>,
    keys: Vec<Region>,
    /// Around each lone patch that stands beside a word.
    pub named: Vec<Region>,
}

impl<'a> Canvas<'a> {
    pub fn new(picture: &'a Picture, sheet: &Sheet, area: [[f64; 2]; 2], words: &[Word]) -> Option<Self> {
        let (unit, [[left, right], [top, bottom]]) = (sheet.unit, area);
        let plot = Bounds { left: left as i32, top: top as i32, right: right as i32 + 1, bottom: bottom as i32 + 1 };
        let part = plot.grown((OVERHANG * unit) as i32).intersection(sheet.ink().bounds())?;
        let corners = corners(plot, sheet.view).map(|corner| Bounds::around(corner, 0.0));
        let paper = paper(picture, corners.into_iter().reduce(Bounds::union)?);
        let mut ink = if contrast(paper, sheet.paper) < 45 {
            sheet.ink().strokes((REACH * unit) as usize)
        } else {
            let level =
                |x, y| contrast(picture.color_at(sheet.view.to_picture(Pixel::center_of(x as i32, y as i32))), paper);
            Raster::from_fn(sheet.ink().width, sheet.ink().height, level).strokes((REACH * unit) as usize)
        };
        let furniture = Furniture::new(picture, sheet, area);
        furniture.erase(&mut ink);

        let labels = words.iter().filter(|word| word.is_number() && !plot.contains(word.outline.at(0.5)));
        let tallest = median(labels.map(|word| 2.5 * word.outline.height())).or(Some(f64::MAX));
        let text: Vec<Bounds> = words.iter().filter(|word| word.is_text()).map(|word| word.outline.bounds()).collect();
        let text: Vec<Bounds> = text
            .into_iter()
            .filter(|text| text.intersection(part).is_some() && Some(f64::from(text.height())) < tallest)
            .collect();
        let boxes = legend_boxes(&sheet.lattice, plot, &text);
        boxes.iter().for_each(|&legend| ink.clear(legend));
        let mut ink = ink.cropped(part);
        let faintest = (2 * sheet.ink().faintest()).clamp(36, 75);
        let patches = components(&ink, Touch::Corners, |level| level >= faintest);
        let places: Vec<Bounds> = patches.iter().map(|patch| patch.bounds.moved(part.left, part.top)).collect();
        let text: Vec<Bounds> =
            text.into_iter().filter(|&word| is_lettered(word, patches.iter().zip(places.iter().copied()))).collect();
        let (keys, named) = keys(&text, &places);
        for (patch, &place) in patches.iter().zip(&places) {
            let is_written = text.iter().chain(&keys).any(|text| text.grown(2).holds(place));
            if is_written || furniture.left(place) || place.intersection(plot).is_none() {
                patch.pixels().for_each(|(x, y)| ink.clear(Bounds::around(Pixel::center_of(x, y), 1.0)));
            }
        }
        let regions = |all: &[Bounds]| all.iter().map(|&bounds| region(bounds, sheet.view)).collect();
        Some(Self {
            picture,
            ink,
            view: sheet.view.from(part.corner()),
            unit,
            paper,
            faintest,
            may_have_bars: furniture.leaves_bar_sides(plot),
            legends: regions(&boxes),
            keys: regions(&keys),
            named: regions(&named),
        })
    }

    pub fn color_at(&self, at: Pixel) -> Color {
        self.picture.color_at(self.view.to_picture(at))
    }

    /// Where its markers and bars are.
    pub fn scope(&self) -> Scope {
        Scope { within: Some(self.region()), ignore: [&self.legends[..], &self.keys].concat() }
    }

    /// All of it, in the picture.
    pub fn region(&self) -> Region {
        region(self.ink.bounds(), self.view)
    }
}

/// Whether the patches in a word are letters: most of their ink stands tall on one baseline. Dashes, dots and
/// markers can look like a word to the recogniser, but do not do that.
fn is_lettered<'a>(word: Bounds, patches: impl Iterator<Item = (&'a Component, Bounds)>) -> bool {
    let inner: Vec<(i32, Bounds)> =
        patches.filter(|(_, place)| word.grown(2).holds(*place)).map(|(patch, place)| (patch.area(), place)).collect();
    let is_tall = |place: Bounds| place.height() >= 5 && 20 * place.height() >= 9 * word.height();
    let standing_with = |first: Bounds| {
        let is_level = |place: Bounds| {
            (place.bottom - first.bottom).abs().min((place.top - first.top).abs()) <= 1 + word.height() / 12
        };
        inner.iter().filter(|(_, place)| is_tall(*place) && is_level(*place)).map(|(area, _)| area).sum::<i32>()
    };
    let all: i32 = inner.iter().map(|(area, _)| area).sum();
    9 * all > word.width() * word.height() && inner.iter().any(|(_, first)| 5 * standing_with(*first) > 3 * all)
}

fn region(bounds: Bounds, view: View) -> Region {
    match corners(bounds, view) {
        [first, second, third, _] if first.y == second.y => Region::Rectangle(first, third),
        tilted => Region::Polygon(tilted.into()),
    }
}

fn corners(Bounds { left, top, right, bottom }: Bounds, view: View) -> [Pixel; 4] {
    [(left, top), (right, top), (right, bottom), (left, bottom)]
        .map(|(x, y)| view.to_picture(Pixel::new(x.into(), y.into())).rounded())
}
