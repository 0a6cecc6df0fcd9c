//! The frame, the grid and the ticks of a plot.

use crate::detect::ink::{Bounds, chroma};
use crate::detect::lattice::place;
use crate::detect::raster::Raster;
use crate::detect::rules::Rule;
use crate::detect::sheet::Sheet;
use crate::geometry::Pixel;
use crate::picture::Picture;

pub struct Furniture<'a> {
    picture: &'a Picture,
    sheet: &'a Sheet,
    /// Each with its direction.
    rules: Vec<(usize, &'a Rule)>,
}

impl<'a> Furniture<'a> {
    /// The rules that run from side to side of an area, and the pieces of such.
    pub fn new(picture: &'a Picture, sheet: &'a Sheet, area: [[f64; 2]; 2]) -> Self {
        let mut furniture = Self { picture, sheet, rules: Vec::new() };
        for (direction, rules) in sheet.lattice.rules.iter().enumerate() {
            let ([from, to], [low, high]) = (area[direction], area[1 - direction]);
            let slack = 8.0 * sheet.unit + 0.01 * (to - from);
            let inside = rules
                .iter()
                .filter(|rule| (low - slack..high + slack).contains(&rule.across) && rule.to > from && rule.from < to);
            let inside: Vec<(&Rule, bool)> =
                inside.map(|rule| (rule, furniture.is_coloured(direction, rule))).collect();
            let reaches = |rule: &Rule| usize::from(rule.from < from + slack) + usize::from(rule.to > to - slack);
            // Axes may stand off from their grid, whose lines then still end together.
            let is_whole = |rule: &Rule| {
                let ends_alike = |(other, is_coloured): &&(&Rule, bool)| {
                    (rule.from - other.from).abs().max((rule.to - other.to).abs()) < 3.0 && !is_coloured
                };
                reaches(rule) == 2
                    || rule.length() > 0.85 * (to - from) && inside.iter().filter(ends_alike).count() >= 4
            };
            let whole: Vec<(&Rule, bool)> = inside.iter().copied().filter(|(rule, _)| is_whole(rule)).collect();
            for &(rule, is_coloured) in &inside {
                let is_side = (rule.across - low).min(high - rule.across) < slack
                    && rule.length() > 0.5 * (to - from)
                    && reaches(rule) > 0;
                let is_alike = |other: &&(&Rule, bool)| {
                    (0.6..1.35).contains(&(rule.weight() / other.0.weight())) && other.1 == is_coloured
                };
                let mut in_line = inside.iter().filter(|(other, _)| (other.across - rule.across).abs() < 1.0);
                let is_piece =
                    in_line.any(|(piece, _)| reaches(piece) > 0) && (reaches(rule) > 0 || rule.strength < 110.0);
                let is_grid = is_piece && whole.iter().filter(is_alike).count() >= 2 + usize::from(is_coloured);
                if is_grid || is_side && reaches(rule) == 2 || (is_side || is_whole(rule)) && !is_coloured {
                    furniture.rules.push((direction, rule));
                }
            }
        }
        furniture
    }

    fn has(&self, rule: &Rule) -> bool {
        self.rules.iter().any(|&(_, own)| std::ptr::eq(own, rule))
    }

    /// Whether several straight edges that are none of these lines end on one baseline, as the sides of bars do.
    pub fn leaves_bar_sides(&self, plot: Bounds) -> bool {
        let (unit, turned) =
            (self.sheet.unit, Bounds { left: plot.top, top: plot.left, right: plot.bottom, bottom: plot.right });
        [plot, turned].into_iter().enumerate().any(|(direction, plot)| {
            let ink = &self.sheet.lattice.ink[direction];
            let mut ends: Vec<(i32, i32)> = Vec::new();
            for y in plot.top..plot.bottom {
                let is_on = |&(way, rule): &(usize, &Rule)| {
                    way == direction && (rule.across - f64::from(y)).abs() < rule.width / 2.0 + 2.5
                };
                let is_edge = |x: i32| ink.at(x, y - 1).abs_diff(ink.at(x, y + 1)) > 24;
                let (mut start, is_free) = (plot.left, !self.rules.iter().any(is_on));
                for x in (plot.left..=plot.right).filter(|&x| is_free && (x == plot.right || !is_edge(x))) {
                    // The flat top of a curve is an edge too, but drifts through the row.
                    let is_steady = || {
                        let step = |share: i32| {
                            ink.at(start + (x - start) * share / 8, y - 1)
                                .max(ink.at(start + (x - start) * share / 8, y + 1))
                        };
                        let level = |share: i32| ink.at(start + (x - start) * share / 8, y);
                        [1, 2, 6, 7]
                            .iter()
                            .filter(|&&share| step(share).abs_diff(step(4)).max(level(share).abs_diff(level(4))) < 14)
                            .count()
                            >= 3
                    };
                    if f64::from(x - start) > 14.0 * unit && is_steady() {
                        ends.extend([(start, y), (x, y)]);
                    }
                    start = x + 1;
                }
            }
            let mut all: Vec<i32> = ends.iter().map(|end| end.1).collect();
            all.dedup_by(|next, kept| *next - *kept < 5);
            ends.sort_unstable();
            ends.iter().enumerate().any(|(index, first)| {
                let mut rows: Vec<i32> =
                    ends[index..].iter().take_while(|end| end.0 <= first.0 + 2).map(|end| end.1).collect();
                rows.sort_unstable();
                rows.dedup_by(|next, kept| *next - *kept < 5);
                rows.len() >= 4.max(all.len() / 3)
            })
        })
    }

    /// Whether a place on the sheet has more colour than what lies behind it.
    fn is_tinted(&self, at: Pixel) -> bool {
        let chroma = |at: Pixel| chroma(self.picture.color_at(self.sheet.view.to_picture(at)));
        let behind = |step: Pixel| chroma(at + step * self.sheet.unit).max(chroma(at - step * self.sheet.unit));
        chroma(at) > 40 && chroma(at) - 40 > behind(Pixel::new(6.0, 6.0)).min(behind(Pixel::new(6.0, -6.0)))
    }

    fn is_coloured(&self, direction: usize, rule: &Rule) -> bool {
        let places = (0..40).map(|index| rule.from + rule.length() * (f64::from(index) + 0.5) / 40.0);
        places.filter(|&along| self.is_tinted(place(direction, along, rule.across_at(along)))).count() > 32
    }

    /// A coloured curve that runs along a grey line stays.
    pub fn erase(&self, ink: &mut Raster) {
        let before = ink.clone();
        self.sheet.lattice.erase(ink, |rule| self.has(rule));
        self.sheet.lattice.erase_ticks(ink, |rule| self.has(rule));
        for &(direction, rule) in self.rules.iter().filter(|(direction, rule)| !self.is_coloured(*direction, rule)) {
            let (reach, across_way) = ((rule.width / 2.0 + 2.0) as i32, place(direction, 0.0, 1.0));
            for along in (rule.from as i32..rule.to as i32).map(|along| f64::from(along) + 0.5) {
                let cut = (-reach..=reach)
                    .map(|step| place(direction, along, rule.across_at(along)) + across_way * f64::from(step));
                let level = |at: Pixel| before.at(at.index().0, at.index().1);
                for at in cut.filter(|&at| level(at) > 0 && self.is_tinted(at)) {
                    ink.raise(at.index().0, at.index().1, level(at));
                }
            }
        }
    }

    /// Whether a patch is a tick, or the ragged edge of a line that was rubbed out.
    pub fn left(&self, patch: Bounds) -> bool {
        let (Sheet { lattice, unit, .. }, size) = (self.sheet, Pixel::new(patch.width().into(), patch.height().into()));
        lattice.through(patch.center(), size.x.max(size.y) / 2.0 + 3.0).any(|(direction, rule)| {
            let (size, middle) =
                (place(direction, size.x, size.y), place(direction, patch.center().x, patch.center().y));
            let offset = (middle.y - rule.across_at(middle.x)).abs();
            let stands_on_it =
                size.x < rule.width + 2.5 && size.y < 24.0 * unit && offset < (size.y + rule.width) / 2.0 + 2.5;
            let lies_on_it = offset + size.y / 2.0 < rule.width / 2.0 + 2.0;
            self.has(rule) && (lies_on_it || stands_on_it && !lattice.is_grid(direction, rule))
        })
    }
}
