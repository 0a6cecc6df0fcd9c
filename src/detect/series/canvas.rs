//! The ink of one plot that may be data: without its frame, grid, ticks, text and legend.

use super::legend::{keys, legend_boxes};
use crate::detect::components::{Touch, components};
use crate::detect::ink::{Bounds, contrast, is_grey, paper};
use crate::detect::lattice::place;
use crate::detect::raster::Raster;
use crate::detect::read::Word;
use crate::detect::rules::Rule;
use crate::detect::sheet::Sheet;
use crate::detect::upright::View;
use crate::geometry::{Pixel, Region};
use crate::picture::{Color, Picture};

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
    /// In the picture: the legends with a frame, and the samples of all legends.
    pub legends: Vec<Region>,
    pub keys: Vec<Region>,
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
        let furniture = furniture(picture, sheet, area);
        let is_furniture = |rule: &Rule| furniture.iter().any(|&other| std::ptr::eq(other, rule));
        sheet.lattice.erase(&mut ink, is_furniture);
        sheet.lattice.erase_ticks(&mut ink, is_furniture);

        let text: Vec<Bounds> = words.iter().filter(|word| word.is_text()).map(|word| word.outline.bounds()).collect();
        let text: Vec<Bounds> = text.into_iter().filter(|text| text.intersection(part).is_some()).collect();
        let boxes = legend_boxes(&sheet.lattice, plot, &text);
        boxes.iter().for_each(|&legend| ink.clear(legend));
        let mut ink = ink.cropped(part);
        let faintest = (2 * sheet.ink().faintest()).clamp(36, 75);
        let patches = components(&ink, Touch::Corners, |level| level >= faintest);
        let places: Vec<Bounds> = patches.iter().map(|patch| patch.bounds.moved(part.left, part.top)).collect();
        // Dashes are far lower than the words that they form.
        let is_lettered = |word: &Bounds| {
            let inner = patches.iter().zip(&places).filter(|(_, place)| word.grown(2).holds(**place));
            inner
                .map(
                    |(patch, place)| {
                        if 20 * place.height() >= 9 * word.height() { patch.area() } else { -2 * patch.area() }
                    },
                )
                .sum::<i32>()
                > 0
        };
        let text: Vec<Bounds> = text.into_iter().filter(is_lettered).collect();
        let keys = keys(&text, &places);
        for (patch, &place) in patches.iter().zip(&places) {
            let is_written = text.iter().chain(&keys).any(|text| text.grown(2).holds(place));
            if is_written || is_tick(place, is_furniture, sheet) || place.intersection(plot).is_none() {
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
            legends: regions(&boxes),
            keys: regions(&keys),
        })
    }

    pub fn color_at(&self, at: Pixel) -> Color {
        self.picture.color_at(self.view.to_picture(at))
    }

    /// The colour of the strongest ink within `reach` of a place.
    pub fn boldest_near(&self, at: Pixel, reach: f64) -> Color {
        let Bounds { left, top, right, bottom } = Bounds::around(at, reach);
        let (x, y) = (top..bottom)
            .flat_map(|y| (left..right).map(move |x| (x, y)))
            .max_by_key(|&(x, y)| self.ink.at(x, y))
            .unwrap_or_default();
        self.color_at(Pixel::center_of(x, y))
    }

    /// All of it, in the picture.
    pub fn region(&self) -> Region {
        region(self.ink.bounds(), self.view)
    }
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

/// The rules that are frame or grid: those that run from side to side, and the pieces of such.
fn furniture<'a>(picture: &Picture, sheet: &'a Sheet, area: [[f64; 2]; 2]) -> Vec<&'a Rule> {
    let mut found = Vec::new();
    for (direction, rules) in sheet.lattice.rules.iter().enumerate() {
        let ([from, to], [low, high]) = (area[direction], area[1 - direction]);
        let slack = 8.0 * sheet.unit + 0.01 * (to - from);
        let inside = || {
            rules
                .iter()
                .filter(|rule| (low - slack..high + slack).contains(&rule.across) && rule.to > from && rule.from < to)
        };
        let is_coloured = |rule: &Rule| {
            let color =
                |along: f64| picture.color_at(sheet.view.to_picture(place(direction, along, rule.across_at(along))));
            (0..9).filter(|&i| !is_grey(color(rule.from + rule.length() * (f64::from(i) + 0.5) / 9.0))).count() > 6
        };
        let reaches = |rule: &Rule| usize::from(rule.from < from + slack) + usize::from(rule.to > to - slack);
        // Axes may stand off from their grid, whose lines then still end together.
        let ends_with = |a: &Rule, b: &Rule| (a.from - b.from).abs().max((a.to - b.to).abs()) < 3.0 && !is_coloured(b);
        let is_whole = |rule: &Rule| {
            reaches(rule) == 2
                || rule.length() > 0.85 * (to - from) && inside().filter(|other| ends_with(rule, other)).count() >= 4
        };
        let whole: Vec<&Rule> = inside().filter(|rule| is_whole(rule)).collect();
        for rule in inside() {
            let is_side = (rule.across - low).min(high - rule.across) < slack
                && rule.length() > 0.5 * (to - from)
                && reaches(rule) > 0;
            let is_alike = |other: &&&Rule| {
                (0.6..1.35).contains(&(rule.weight() / other.weight())) && is_coloured(other) == is_coloured(rule)
            };
            let in_line = || inside().filter(|other| (other.across - rule.across).abs() < 1.0);
            let is_piece = in_line().any(|piece| reaches(piece) > 0) && (reaches(rule) > 0 || rule.strength < 110.0);
            let is_grid = is_piece && whole.iter().filter(is_alike).count() >= 2 + 2 * usize::from(is_coloured(rule));
            if is_grid || (is_side || is_whole(rule)) && !is_coloured(rule) {
                found.push(rule);
            }
        }
    }
    found
}

/// Whether a patch is a tick, or the ragged edge of a line that was rubbed out.
fn is_tick(patch: Bounds, is_furniture: impl Fn(&Rule) -> bool, sheet: &Sheet) -> bool {
    let size = Pixel::new(patch.width().into(), patch.height().into());
    let mut near = sheet.lattice.through(patch.center(), size.x.max(size.y) / 2.0 + 3.0);
    near.any(|(direction, rule)| {
        let (size, middle) = (place(direction, size.x, size.y), place(direction, patch.center().x, patch.center().y));
        let offset = (middle.y - rule.across_at(middle.x)).abs();
        let stands_on_it =
            size.x < rule.width + 2.5 && size.y < 24.0 * sheet.unit && offset < (size.y + rule.width) / 2.0 + 2.5;
        let lies_on_it = offset + size.y / 2.0 < rule.width / 2.0 + 2.0;
        is_furniture(rule) && (lies_on_it || stands_on_it && !sheet.lattice.is_grid(direction, rule))
    })
}
