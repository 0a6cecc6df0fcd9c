//! Which strands make one curve: those that go on smoothly from each other, and look alike.

use std::f64::consts::PI;

use super::strand::{Look, Strand, strands};
use crate::geometry::Pixel;
use crate::raster::Raster;
use crate::raster::Sets;
use crate::sequence::median;

/// Two ends are left apart if joining them costs more.
const DEAREST: f64 = 1.6;
/// A strand shows its look from this length on, in units.
const TELLING: f64 = 28.0;
/// A layer of more strands than this is a texture, of which only the longest are tried.
const MOST_STRANDS: usize = 500;
const MOST_CHAINS: usize = 80;

/// A curve, roughly.
#[derive(Clone)]
pub struct Chain {
    /// From left to right, with jumps where the curve is hidden or tangled.
    pub path: Vec<Pixel>,
    /// Of the parts that were seen.
    pub length: f64,
    pub look: Look,
    /// Its longest strand.
    pub clear: Vec<Pixel>,
}

struct End {
    at: Pixel,
    /// A little way back, where the strand is clear of the junction, and the way out from there.
    base: Pixel,
    heading: Pixel,
    knot: Option<usize>,
}

/// The middle lines of the curves of one ink, to about a pixel. `any` is the ink of all colours, which may hide them.
pub fn rough_paths(ink: &Raster, any: &Raster, unit: f64) -> Vec<Vec<Pixel>> {
    let (strands, own) = strands(ink, unit);
    chains(strands, &own, &own.clone().joined(any), unit).into_iter().map(|chain| chain.path).collect()
}

/// `own` is the ink that the strands are the middle of, and `any` is that of all colours.
fn chains(mut strands: Vec<Strand>, own: &Raster, any: &Raster, unit: f64) -> Vec<Chain> {
    strands.sort_by(|a, b| b.length.total_cmp(&a.length));
    strands.truncate(MOST_STRANDS);
    strands.retain(|strand| strand.length >= 3.0 || strand.branch.ends.iter().all(Option::is_some));
    let width = median(strands.iter().take(5).map(|strand| strand.look.width)).unwrap_or(1.0);
    let knots = knots(&mut strands, width, unit);
    let ends: Vec<End> = strands
        .iter()
        .flat_map(|strand| [0, 1].map(|side| end(strand, side, width, unit, |junction| knots[junction])))
        .collect();
    let mut links = Vec::new();
    for (a, b) in (0..ends.len()).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|(a, b)| a / 2 != b / 2) {
        let telling = (strands[a / 2].length.min(strands[b / 2].length) / (TELLING * unit)).min(1.0).powi(2);
        let unlike = || 0.6 * telling * strands[a / 2].look.difference(strands[b / 2].look).min(2.0);
        links.extend(
            cost(&ends[a], &ends[b], own, any, unit)
                .map(|cost| (cost + unlike(), a, b))
                .filter(|link| link.0 < DEAREST),
        );
    }
    let piece = |Strand { branch, length, look }| Chain { path: branch.path.clone(), length, look, clear: branch.path };
    let mut chains = threaded(strands.into_iter().map(piece).collect(), &matching(links, ends.len()));
    for _ in 0..2 {
        chains.sort_by(|a, b| b.length.total_cmp(&a.length));
        chains.truncate(MOST_CHAINS);
        let partners = successions(&chains, any, width, unit);
        chains = threaded(chains, &partners);
    }
    chains
}

fn end(strand: &Strand, side: usize, width: f64, unit: f64, knot_of: impl Fn(usize) -> usize) -> End {
    let (path, junction) = (&strand.branch.path, strand.branch.ends[side]);
    let point =
        |steps: usize| path[if side == 0 { steps.min(path.len() - 1) } else { (path.len() - 1).saturating_sub(steps) }];
    let back = ((if junction.is_some() { 2.0 * width + 3.0 } else { 1.0 }) as usize).min(path.len() / 3);
    let heading = (point(back) - point(back + (10.0 * unit + width) as usize)).unit();
    End { at: point(0), base: point(back), heading, knot: junction.map(knot_of) }
}

/// Lines that cross at a slant share a strand between two junctions. Takes those out, and gives each junction
/// the number of the knot that it is part of.
fn knots(strands: &mut Vec<Strand>, width: f64, unit: f64) -> Vec<usize> {
    let count = strands.iter().flat_map(|strand| strand.branch.ends).flatten().max().map_or(0, |last| last + 1);
    let mut arrivals = vec![Vec::new(); count];
    for (index, strand) in strands.iter().enumerate() {
        for end in [0, 1].map(|side| end(strand, side, width, unit, |junction| junction)) {
            end.knot.into_iter().for_each(|junction| arrivals[junction].push((index, end.heading)));
        }
    }
    let is_shared = |index: usize, strand: &Strand| {
        let forks = |junction: usize| {
            let (own, others): (Vec<&(usize, Pixel)>, Vec<_>) =
                arrivals[junction].iter().partition(|arrival| arrival.0 == index);
            others.len() >= 2 && others.iter().all(|other| other.1.dot(own[0].1) < -0.6)
        };
        let [Some(a), Some(b)] = strand.branch.ends else { return false };
        strand.length < 3.0 * width + 7.0 * unit || strand.length < 160.0 * unit && forks(a) && forks(b)
    };
    let (mut sets, mut index) = (Sets::of(count), 0);
    strands.retain(|strand| {
        let shared = is_shared(index, strand);
        index += 1;
        if let (true, [Some(a), Some(b)]) = (shared, strand.branch.ends) {
            sets.join(a, b);
        }
        !shared
    });
    (0..count).map(|junction| sets.root(junction)).collect()
}

/// How much of the straight line between two places has no ink near it.
fn blank(ink: &Raster, from: Pixel, to: Pixel) -> f64 {
    let (length, side) = (from.distance(to), (to - from).unit().normal());
    let reach = (1 + (length / 25.0) as i32).min(8);
    let is_blank =
        |at: Pixel| (-reach..=reach).map(|step| (at + side * f64::from(step)).index()).all(|(x, y)| ink.at(x, y) == 0);
    (1..length as i32).filter(|&step| is_blank(from.lerp(to, f64::from(step) / length))).count() as f64
}

fn cost(a: &End, b: &End, own: &Raster, any: &Raster, unit: f64) -> Option<f64> {
    let (is_knotted, distance) = (a.knot.is_some() && a.knot == b.knot, a.at.distance(b.at));
    if !is_knotted && distance > 120.0 * unit {
        return None;
    }
    let chord = (b.base - a.base).unit();
    let angle = |from: Pixel, to: Pixel| from.cross(to).atan2(from.dot(to));
    let (first, second) = (angle(a.heading, chord), angle(chord, -b.heading));
    // An even bend costs less than a step aside, which says little over a short way.
    let aside = (first - second).abs() * (a.base.distance(b.base) / (14.0 * unit)).min(1.0);
    let bends = 0.75 * (first + second).abs().min(PI) + 0.9 * aside;
    if is_knotted || bends > DEAREST {
        return Some(bends);
    }
    let (open, hidden) = (blank(any, a.at, b.at), blank(own, a.at, b.at));
    let in_knots = f64::from(u8::from(a.knot.is_some()) + u8::from(b.knot.is_some()));
    Some(bends + 0.1 + 0.2 * in_knots + (open / 22.0 + hidden / 400.0 + (distance - hidden) / 70.0) / unit)
}

/// The partner of each end: the cheapest links first, then any exchange of partners that lowers the sum.
fn matching(mut links: Vec<(f64, usize, usize)>, count: usize) -> Vec<Option<usize>> {
    links.sort_by(|a, b| a.0.total_cmp(&b.0));
    let gains: std::collections::HashMap<_, _> = links.iter().map(|&(cost, a, b)| ((a, b), DEAREST - cost)).collect();
    let gain = |a: Option<usize>, b: Option<usize>| {
        a.zip(b).and_then(|(a, b)| gains.get(&(a.max(b), a.min(b)))).copied().unwrap_or(0.0)
    };
    let mut partners = vec![None; count];
    for _ in 0..4 {
        for &(cost, a, b) in &links {
            let (old_a, old_b) = (partners[a], partners[b]);
            let swapped = gain(old_a, old_b);
            if old_a != Some(b) && DEAREST - cost + swapped > gain(Some(a), old_a) + gain(Some(b), old_b) + 1e-9 {
                for (end, other) in [(old_a, old_b), (old_b, old_a)] {
                    end.into_iter().for_each(|end| partners[end] = other.filter(|_| swapped > 0.0));
                }
                (partners[a], partners[b]) = (Some(b), Some(a));
            }
        }
    }
    partners
}

/// Joins pieces whose ends are partners. Piece `n` has the ends `2n` and `2n + 1`.
fn threaded(pieces: Vec<Chain>, partners: &[Option<usize>]) -> Vec<Chain> {
    let (mut chains, mut pieces) = (Vec::new(), pieces.into_iter().map(Some).collect::<Vec<_>>());
    // Closed curves, which have no free end, come last.
    for first in (0..partners.len()).filter(|&end| partners[end].is_none()).chain(0..partners.len()) {
        let (mut next, mut chain) = (Some(first), None::<Chain>);
        while let Some((end, mut piece)) = next.and_then(|end| Some((end, pieces[end / 2].take()?))) {
            if end % 2 == 1 {
                piece.path.reverse();
            }
            match &mut chain {
                Some(chain) => chain.append(piece),
                None => chain = Some(piece),
            }
            next = partners[end ^ 1];
        }
        chains.extend(chain);
    }
    chains.iter_mut().filter(|chain| chain.start().x > chain.end().x).for_each(|chain| chain.path.reverse());
    chains
}

/// Partners for chains of which one takes up, at any angle, where the other leaves off from left to right.
fn successions(chains: &[Chain], any: &Raster, width: f64, unit: f64) -> Vec<Option<usize>> {
    let cost = |left: &Chain, right: &Chain| {
        let (step, slack) = (right.start() - left.end(), 2.0 * width + 8.0 * unit);
        let advances = right.end().x > left.end().x + 2.0 && right.start().x > left.start().x + 2.0;
        if !advances || step.x < -slack || step.x > 250.0 * unit {
            return None;
        }
        let telling = (left.length.min(right.length) / (3.0 * TELLING * unit)).min(1.0);
        let is_covered = |at: Pixel, way: Pixel| blank(any, at, at + way.unit() * (slack + 2.0)) < 0.3 * slack;
        let runs_under = is_covered(left.end(), left.heading(1)) && is_covered(right.start(), right.heading(0));
        let open = blank(any, left.end(), right.start()) * if runs_under { 0.12 } else { 1.0 };
        let cost = (open / 14.0 + step.x.abs() / 300.0 + step.y.abs() / 900.0) / unit
            + 0.5 * telling * left.look.difference(right.look);
        // Long chains go first, so that no stub takes their place.
        (cost < 1.0).then_some(DEAREST - (1.0 - cost) * (0.2 + telling))
    };
    let pairs = (0..chains.len()).flat_map(|left| (0..chains.len()).map(move |right| (left, right)));
    let links = pairs.filter_map(|(left, right)| Some((cost(&chains[left], &chains[right])?, 2 * left + 1, 2 * right)));
    matching(links.map(|(cost, a, b)| (cost, a.max(b), a.min(b))).collect(), 2 * chains.len())
}

impl Chain {
    pub fn start(&self) -> Pixel {
        self.path[0]
    }

    pub fn end(&self) -> Pixel {
        self.path[self.path.len() - 1]
    }

    /// The way out at the start (0) or the end (1).
    pub fn heading(&self, side: usize) -> Pixel {
        let (last, back) = (self.path.len() - 1, 8.min(self.path.len() - 1));
        if side == 0 { self.start() - self.path[back] } else { self.end() - self.path[last - back] }.unit()
    }

    fn append(&mut self, next: Self) {
        self.path.extend(next.path);
        self.length += next.length;
        if next.clear.len() > self.clear.len() {
            (self.clear, self.look) = (next.clear, next.look);
        }
    }
}
