//! Looking the finished path over for places that a person should check.

use std::ops::Range;

use super::doubt::{Doubt, DoubtKind};
use super::graph::Graph;
use super::ink::{Share, TINTED};
use super::polyline::{Vicinity, angle_between, nearest};
use super::section::{self, Section};
use crate::geometry::{Pixel, simplified};
use crate::raster::{chroma, hue_difference, minus};
use crate::sequence::{quantile, runs};

/// The path has about one point a pixel. `ends` are the marks that it should touch.
pub fn doubts(graph: &mut Graph, path: &[Pixel], ends: [Option<Pixel>; 2]) -> Vec<Doubt> {
    let cell = graph.field.cell;
    let levels: Vec<_> = path.iter().map(|&at| graph.field.level(at * (1.0 / cell))).collect();
    let sections = section::along(graph.field.picture, &graph.field.ink, path);
    let review = Review { graph, path, levels, sections };
    let is_far = |mark: &Pixel| nearest(path, *mark).1 > 0.5 * graph.field.ink.width + 7.0 * cell;
    let far = ends.into_iter().flatten().filter(is_far).map(|at| Doubt { at, kind: DoubtKind::FarMark });
    far.chain(review.gaps())
        .chain(review.tangles())
        .chain(review.changes())
        .chain(review.turns())
        .chain(review.rule())
        .collect()
}

struct Review<'a> {
    graph: &'a Graph<'a>,
    path: &'a [Pixel],
    levels: Vec<Share>,
    sections: Vec<Section>,
}

impl Review<'_> {
    /// The stretches of more than so many cells in which something holds.
    fn stretches(&self, cells: f64, holds: impl Fn(usize) -> bool) -> impl Iterator<Item = Range<usize>> {
        runs(self.path.len(), holds).into_iter().filter(move |run| run.len() as f64 > cells * self.graph.field.cell)
    }

    fn doubt(&self, stretch: Range<usize>, kind: DoubtKind) -> Doubt {
        Doubt { at: self.path[stretch.start + stretch.len() / 2], kind }
    }

    fn gaps(&self) -> Vec<Doubt> {
        let faint = 0.3 * self.graph.crest;
        let pattern = self.graph.dashes.as_ref().map_or(0.0, |dashes| 1.5 * f64::from(dashes.widest_gap()));
        let blind = self.stretches(14.0 + pattern, |index| self.levels[index].own + self.levels[index].foreign < faint);
        let hidden = self.stretches(70.0 + pattern, |index| self.levels[index].own < faint);
        let blind = blind.map(|gap| self.doubt(gap.clone(), DoubtKind::Gap(gap.len() as u32)));
        blind.chain(hidden.map(|gap| self.doubt(gap.clone(), DoubtKind::Hidden(gap.len() as u32)))).collect()
    }

    /// Long stretches inside ink that is much wider than the line.
    fn tangles(&self) -> Vec<Doubt> {
        let is_thick = |index: usize| {
            let section = &self.sections[index];
            !section.is_free && section.width > 2.0 * self.graph.field.ink.width + 1.0 && section.share.own > 0.5
        };
        self.stretches(45.0, is_thick).map(|stretch| self.doubt(stretch, DoubtKind::Tangle)).collect()
    }

    /// Long stretches where the line stands alone, and is much thinner or of another colour.
    fn changes(&self) -> Vec<Doubt> {
        let ink = &self.graph.field.ink;
        let window = (50.0 * self.graph.field.cell) as usize;
        let is_changed = |sections: &[Section]| {
            let free: Vec<_> = sections.iter().filter(|section| section.is_free).collect();
            let width = quantile(free.iter().map(|section| section.width), 0.7).unwrap_or(ink.width);
            let hues = free.iter().map(|section| f64::from(hue_difference(section.color, ink.color, section.behind)));
            let is_other_hue = quantile(hues, 0.2).is_some_and(|hue| hue > 0.06 + 1.1 * f64::from(ink.spread));
            free.len() * 2 > window && (width < 0.66 * ink.width - 0.1 || is_other_hue)
        };
        let changed: Vec<_> = self.sections.chunks(window).map(is_changed).collect();
        let stretches = runs(changed.len(), |index| changed[index]).into_iter();
        stretches
            .map(|run| Doubt { at: self.path[run.start * window + window / 2], kind: DoubtKind::ChangedLine })
            .collect()
    }

    /// A path in black or grey that is little but long level and upright lines.
    fn rule(&self) -> Option<Doubt> {
        let (field, path) = (&self.graph.field, self.path);
        let corners = simplified(path, 1.5 * field.cell);
        let is_rule = |side: &Range<usize>| {
            let step = path[side.end] - path[side.start];
            step.length() > 100.0 * field.cell && step.x.abs().min(step.y.abs()) < 0.02 * step.length()
        };
        let rules: Vec<_> = corners.windows(2).map(|pair| pair[0]..pair[1]).filter(is_rule).collect();
        let turns_back = rules.windows(2).any(|pair| {
            (path[pair[0].end] - path[pair[0].start]).dot(path[pair[1].end] - path[pair[1].start]) < -1e3 * field.cell
        });
        let is_grey = chroma(minus(field.ink.color, field.ink.paper)) < TINTED;
        let is_ruled = is_grey && !turns_back && rules.iter().map(Range::len).sum::<usize>() * 10 > path.len() * 8;
        rules.into_iter().max_by_key(Range::len).filter(|_| is_ruled).map(|rule| self.doubt(rule, DoubtKind::Rule))
    }

    /// Corners at which a line like the traced one goes straight on, and is left behind.
    fn turns(&self) -> Vec<Doubt> {
        let (field, path) = (&self.graph.field, self.path);
        let arm = (field.ink.width + 6.0 * field.cell) as usize;
        let sharpness = |index: usize| angle_between(path[index] - path[index - arm], path[index + arm] - path[index]);
        let traced = Vicinity::new(path, 0.5 * field.ink.width + 1.5 * field.cell);
        let goes_on = |mut at: Pixel, mut heading: Pixel| {
            let (mut alike, mut fresh) = (0, 0);
            for _ in 0..13 {
                let next = at + heading * (2.0 * field.cell);
                let section = Section::across(field.picture, &field.ink, next, heading);
                let is_inked = section.share.own > 0.3 && section.width > 0.62 * field.ink.width;
                let next = if section.is_clean(&field.ink) { next.lerp(section.middle, 0.6) } else { next };
                (heading, at) = ((heading * 3.0 + (next - at).unit()).unit(), next);
                alike += usize::from(is_inked && field.marks.shows(at));
                fresh += usize::from(!traced.holds(at));
            }
            alike == 13 && fresh >= 7
        };
        let bends = runs(path.len().saturating_sub(arm), |index| index >= arm && sharpness(index) > 0.8);
        let corners = bends.into_iter().filter_map(|bend| bend.max_by(|&a, &b| sharpness(a).total_cmp(&sharpness(b))));
        let is_left_behind = |&index: &usize| {
            let ways = [(index - arm, index - arm / 3), (index + arm, index + arm / 3)];
            ways.into_iter().any(|(far, near)| goes_on(path[near], (path[near] - path[far]).unit()))
        };
        corners.filter(is_left_behind).map(|index| Doubt { at: path[index], kind: DoubtKind::Turn }).collect()
    }
}
