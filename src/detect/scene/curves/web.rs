//! The middle lines of all curves of a plot as one web: pieces that run from left to right, and the ways from one to the next.

use rustc_hash::FxHashMap;

use super::super::{Map, Marker, Scene};
use super::look::{Cut, LineLook};
use crate::geometry::Pixel;
use crate::raster::{Branch, Raster, branches};
use crate::sequence::{least, sort_by_number};
use crate::trace::polyline::{Vicinity, heading, length, subdivided};

/// A piece has one look, and about so many points.
const PIECE: usize = 44;
/// A line turns back once it has gone this far the other way.
const TURN: f64 = 3.5;
/// A shorter branch between two junctions is part of a crossing, and so is one up to `LONGEST_SHARED` into which
/// two lines run from each side.
const LONGEST_KNOT: f64 = 9.0;
const LONGEST_SHARED: f64 = 150.0;
const WIDEST_GAP: f64 = 110.0;
/// What a turn of one radian costs, in pixels of line.
const BEND: f64 = 26.0;
const MOST_BRANCHES: usize = 4000;

pub struct Piece {
    pub path: Vec<Pixel>,
    pub cuts: Vec<Option<Cut>>,
    pub look: Option<LineLook>,
    /// What it is worth to a curve that it fits: its width, and a little of its height.
    pub worth: f64,
    /// The kinds of the markers on it.
    pub markers: Vec<usize>,
    /// The same for both of the pieces that run up and down one upright stretch.
    pub ink: usize,
    pub run: usize,
}

/// A way from the end of one piece to the start of another.
pub struct Link {
    pub from: usize,
    pub cost: f64,
    pub via: Vec<Pixel>,
}

pub struct Web {
    pub pieces: Vec<Piece>,
    /// Those that lead to each piece.
    pub links: Vec<Vec<Link>>,
    /// Each piece comes after those that lead to it.
    pub order: Vec<usize>,
}

/// A stretch of a branch that does not turn back.
struct Run {
    path: Vec<Pixel>,
    junctions: [Option<usize>; 2],
    pieces: std::ops::Range<usize>,
}

/// Where a path ends, a place a little way back that is clear of the junction, and the way out from there.
#[derive(Clone, Copy)]
pub struct End {
    pub at: Pixel,
    base: Pixel,
    pub heading: Pixel,
}

impl End {
    /// Side 0 is the start.
    pub fn of(path: &[Pixel], side: usize) -> Self {
        let last = path.len() - 1;
        let point = |steps: usize| path[if side == 0 { steps.min(last) } else { last.saturating_sub(steps) }];
        let back = (5 + path.len() / 30).min(9).min(path.len() / 3);
        Self { at: point(0), base: point(back), heading: (point(back) - point(back + 8 + 2 * back)).unit() }
    }

    /// How much a line turns that goes on from this end into another, in radians.
    pub fn bend(self, other: Self) -> f64 {
        let chord = (other.base - self.base).unit();
        let angle = |from: Pixel, to: Pixel| from.cross(to).atan2(from.dot(to));
        let (first, second) = (angle(self.heading, chord), angle(chord, -other.heading));
        // An even bend is likelier than a step aside, which says little over a short way.
        0.8 * (first + second).abs() + 0.8 * (first - second).abs() * (self.base.distance(other.base) / 16.0).min(1.0)
    }
}

impl Web {
    /// `markers` are those of the plot, each with its kind.
    pub fn new(scene: &Scene, mask: Raster, corner: Pixel, markers: &[(Marker, usize)]) -> Self {
        let mut all = branches(mask, 5.0);
        sort_by_number(&mut all, |branch| -branch.length());
        all.truncate(MOST_BRANCHES);
        all.retain(|branch| branch.path.len() > 1);
        all.iter_mut().for_each(|branch| branch.path = smoothed(&branch.path, corner));
        let (crossings, open) = sorted(all);
        let mut web = Self { pieces: Vec::new(), links: Vec::new(), order: Vec::new() };
        let (mut runs, in_the_way) = (Vec::new(), Obstacles::new(markers));
        for (path, junctions) in open.iter().flat_map(monotone) {
            let first = web.pieces.len();
            web.add_run(scene, &path, junctions, &in_the_way, runs.len());
            let (pieces, step) = (first..web.pieces.len(), path[path.len() - 1] - path[0]);
            let is_spur = junctions[0].is_some() != junctions[1].is_some() && step.x < 0.15 * step.y.abs();
            let is_upright = step.x < TURN || is_spur;
            let back = is_upright.then(|| reversed(&path));
            runs.push(Run { path, junctions, pieces: pieces.clone() });
            if let Some(path) = back {
                pieces.clone().rev().for_each(|index| web.add_reversed(index, index + 1 < pieces.end));
                runs.push(Run { path, junctions: [junctions[1], junctions[0]], pieces: pieces.end..web.pieces.len() });
                // The two sides of a narrow peak are one line on the map, which a curve goes up and comes down again.
                let (from, to) = if junctions[0].is_some() {
                    (pieces.end - 1, pieces.end)
                } else {
                    (web.pieces.len() - 1, pieces.start)
                };
                web.links[to].extend((junctions[0].is_some() != junctions[1].is_some()).then(|| Link {
                    from,
                    cost: 1.0,
                    via: Vec::new(),
                }));
            }
        }
        web.link(scene, &runs, &crossings, &in_the_way.middles);
        web.order_pieces();
        web.forgive_forced_bends();
        web
    }

    fn add_run(
        &mut self,
        scene: &Scene,
        path: &[Pixel],
        junctions: [Option<usize>; 2],
        obstacles: &Obstacles,
        run: usize,
    ) {
        let knots: Vec<Pixel> =
            [path[0], path[path.len() - 1]].into_iter().zip(junctions).filter_map(|(at, it)| it.map(|_| at)).collect();
        let is_clear = |at: Pixel| knots.iter().all(|knot| knot.distance(at) > 3.5);
        let is_free =
            |at: Pixel| is_clear(at) && !obstacles.bodies.holds(at) && scene.maps.odds(Map::Whisker, at) < 0.5;
        let cuts = Cut::along(&scene.sheet, path, is_free);
        let size = path.len().div_ceil(path.len().div_ceil(PIECE));
        for (index, (path, cuts)) in path.chunks(size).zip(cuts.chunks(size)).enumerate() {
            let (step, ink) = (path[path.len() - 1] - path[0], self.pieces.len());
            let is_on = |marker: &Marker| {
                (marker.at.x - path[0].x).abs() < size as f64 * 1.5 + 4.0
                    && path.iter().any(|at| at.distance(marker.at) < 2.5)
            };
            let markers = obstacles
                .markers
                .iter()
                .filter(|(it, _)| is_clear(it.at) && is_on(it))
                .map(|(_, kind)| *kind)
                .collect();
            let worth = 0.75 * step.x.abs() + 0.25 * length(path);
            self.pieces.push(Piece {
                path: path.to_vec(),
                cuts: cuts.to_vec(),
                look: LineLook::of(cuts),
                worth,
                markers,
                ink,
                run,
            });
            self.links.push(Vec::from_iter((index > 0).then(|| Link { from: ink - 1, cost: 0.0, via: Vec::new() })));
        }
    }

    fn add_reversed(&mut self, index: usize, goes_on: bool) {
        let piece = &self.pieces[index];
        let back =
            Piece { path: reversed(&piece.path), cuts: piece.cuts.clone(), markers: piece.markers.clone(), ..*piece };
        self.links.push(Vec::from_iter(goes_on.then(|| Link {
            from: self.pieces.len() - 1,
            cost: 0.0,
            via: Vec::new(),
        })));
        self.pieces.push(back);
    }

    fn link(&mut self, scene: &Scene, runs: &[Run], crossings: &[Branch], markers: &Vicinity) {
        let mut ways = FxHashMap::<usize, Vec<(usize, Vec<Pixel>)>>::default();
        for Branch { path, ends } in crossings {
            if let [Some(one), Some(other)] = *ends {
                ways.entry(one).or_default().push((other, path.clone()));
                ways.entry(other).or_default().push((one, reversed(path)));
            }
        }
        let starts: Vec<End> = runs.iter().map(|run| End::of(&run.path, 0)).collect();
        for run in runs {
            let (end, from) = (End::of(&run.path, 1), run.pieces.end - 1);
            let reached = run.junctions[1].map(|junction| reached(junction, end.at, &ways)).unwrap_or_default();
            let mut links = Vec::new();
            for (next, &start) in runs
                .iter()
                .zip(&starts)
                .filter(|(_, start)| (-2.0 * TURN..LONGEST_SHARED).contains(&(start.at.x - end.at.x)))
            {
                if self.pieces[next.pieces.start].run == self.pieces[from].run {
                    continue;
                }
                // Lines have their corners at markers.
                let bend = end.bend(start).min(1.6)
                    * if markers.holds(end.at) || markers.holds(start.at) { 0.5 * BEND } else { BEND };
                let (gap, is_loose) =
                    (end.at.distance(start.at), run.junctions[1].is_none() || next.junctions[0].is_none());
                match next.junctions[0].and_then(|junction| reached.get(&junction)) {
                    Some(via) => links
                        .push((next.pieces.start, Link { from, cost: bend + 0.02 * length(via), via: via.clone() })),
                    None if is_loose && gap < WIDEST_GAP && next.path[next.path.len() - 1].x > end.at.x => {
                        let via = subdivided(&[end.at, start.at], 1.0);
                        let blank: f64 =
                            via.iter().map(|&at| 1.0 - (2.5 * scene.maps.odds_near(Map::Curve, at, 1)).min(1.0)).sum();
                        links.push((
                            next.pieces.start,
                            Link { from, cost: 4.0 + bend * (1.0 + gap / 40.0) + 0.1 * gap + 0.5 * blank, via },
                        ));
                    }
                    None => {}
                }
            }
            sort_by_number(&mut links, |(_, link)| link.cost);
            links.into_iter().take(24).for_each(|(to, link)| self.links[to].push(link));
        }
    }

    /// Upright pieces can make circles, of which this drops one link each.
    fn order_pieces(&mut self) {
        let mut rank = vec![None; self.pieces.len()];
        let mut is_met = vec![false; self.pieces.len()];
        for first in 0..self.pieces.len() {
            let mut stack = Vec::from_iter((!std::mem::replace(&mut is_met[first], true)).then_some(first));
            while let Some(&piece) = stack.last() {
                match least(self.links[piece].iter().filter(|link| !is_met[link.from]), |link| link.cost) {
                    Some(link) => {
                        is_met[link.from] = true;
                        stack.push(link.from);
                    }
                    None => {
                        rank[piece] = Some(self.order.len());
                        self.order.extend(stack.pop());
                    }
                }
            }
        }
        self.links.iter_mut().enumerate().for_each(|(to, links)| links.retain(|link| rank[link.from] < rank[to]));
    }

    /// A corner costs little where neither of its lines has a straighter way to go on.
    fn forgive_forced_bends(&mut self) {
        let mut cheapest = vec![f64::MAX; self.pieces.len()];
        self.links.iter().flatten().for_each(|link| cheapest[link.from] = cheapest[link.from].min(link.cost));
        for links in &mut self.links {
            let arriving = links.iter().map(|link| link.cost).fold(f64::MAX, f64::min);
            links
                .iter_mut()
                .filter(|link| link.via.len() < 12)
                .for_each(|link| link.cost -= 0.85 * arriving.min(cheapest[link.from]));
        }
    }

    pub fn link_between(&self, from: usize, to: usize) -> Option<&Link> {
        self.links[to].iter().find(|link| link.from == from)
    }

    pub fn path_through(&self, pieces: &[usize]) -> Vec<Pixel> {
        let mut path = self.pieces[pieces[0]].path.clone();
        for pair in pieces.windows(2) {
            path.extend(self.link_between(pair[0], pair[1]).into_iter().flat_map(|link| &link.via));
            path.extend(&self.pieces[pair[1]].path);
        }
        subdivided(&path, 1.5)
    }
}

/// The markers, which hide a line's look.
struct Obstacles<'a> {
    markers: &'a [(Marker, usize)],
    middles: Vicinity,
    bodies: Vicinity,
}

impl<'a> Obstacles<'a> {
    fn new(markers: &'a [(Marker, usize)]) -> Self {
        let places: Vec<Pixel> = markers.iter().map(|(marker, _)| marker.at).collect();
        let size = crate::sequence::median(markers.iter().map(|(marker, _)| marker.look.size)).unwrap_or(0.0);
        Self { markers, middles: Vicinity::new(&places, 5.0), bodies: Vicinity::new(&places, 0.6 * size + 1.5) }
    }
}

pub fn reversed(path: &[Pixel]) -> Vec<Pixel> {
    path.iter().rev().copied().collect()
}

fn smoothed(path: &[Pixel], corner: Pixel) -> Vec<Pixel> {
    let point = |index: usize| match (index.checked_sub(1), path.get(index + 1)) {
        (Some(before), Some(&after)) => (path[before] + path[index] + after) * (1.0 / 3.0),
        _ => path[index],
    };
    (0..path.len()).map(|index| corner + point(index)).collect()
}

/// The branches that are part of a crossing, and those that a curve is judged by. Deep in a tangle a branch is both.
fn sorted(all: Vec<Branch>) -> (Vec<Branch>, Vec<Branch>) {
    let mut arrivals = FxHashMap::<usize, Vec<(usize, Pixel)>>::default();
    for (index, branch) in all.iter().enumerate() {
        for (side, junction) in branch.ends.iter().enumerate() {
            junction.inspect(|&it| arrivals.entry(it).or_default().push((index, End::of(&branch.path, side).heading)));
        }
    }
    let is_crossing = |(index, branch): (usize, &Branch)| {
        let forks = |side: usize, junction: usize| {
            let own = heading(&branch.path, side * (branch.path.len() - 1), 10) * (2.0 * side as f64 - 1.0);
            arrivals[&junction].iter().filter(|(other, way)| *other != index && way.dot(own) < -0.6).count() >= 2
        };
        let [Some(one), Some(other)] = branch.ends else { return false };
        branch.length() < LONGEST_KNOT || branch.length() < LONGEST_SHARED && forks(0, one) && forks(1, other)
    };
    let are_crossings: Vec<bool> = all.iter().enumerate().map(is_crossing).collect();
    let is_deep = |branch: &Branch| {
        branch.ends.iter().flatten().all(|it| arrivals[it].iter().all(|(other, _)| are_crossings[*other]))
    };
    let chosen = |is_wanted: &dyn Fn(&Branch, bool) -> bool| {
        all.iter()
            .zip(&are_crossings)
            .filter(|(branch, is_crossing)| is_wanted(branch, **is_crossing))
            .map(|(it, _)| it.clone())
            .collect()
    };
    (chosen(&|_, is_crossing| is_crossing), chosen(&|branch, is_crossing| !is_crossing || is_deep(branch)))
}

/// A branch in stretches that each run from left to right, with the junctions at their ends.
fn monotone(branch: &Branch) -> Vec<(Vec<Pixel>, [Option<usize>; 2])> {
    let path = &branch.path;
    let (mut cuts, mut farthest, mut way) = (vec![0], 0, 0.0);
    for (index, at) in path.iter().enumerate() {
        let step = at.x - path[farthest].x;
        if step * way >= 0.0 && way != 0.0 {
            farthest = index;
        } else if step.abs() > TURN {
            cuts.extend((way != 0.0).then_some(farthest));
            (farthest, way) = (index, step.signum());
        }
    }
    cuts.push(path.len() - 1);
    let run = |cut: &[usize]| {
        let ends = [branch.ends[0].filter(|_| cut[0] == 0), branch.ends[1].filter(|_| cut[1] == path.len() - 1)];
        let part = &path[cut[0]..=cut[1]];
        if part[0].x <= part[part.len() - 1].x { (part.to_vec(), ends) } else { (reversed(part), [ends[1], ends[0]]) }
    };
    cuts.windows(2).map(run).collect()
}

/// The junctions that can be reached from one through crossings without going back, each with the shortest way there.
fn reached(start: usize, at: Pixel, ways: &FxHashMap<usize, Vec<(usize, Vec<Pixel>)>>) -> FxHashMap<usize, Vec<Pixel>> {
    const MOST: usize = 40;
    let (mut reached, mut open) = (FxHashMap::default(), vec![(start, vec![at])]);
    while let Some(nearest) = least(0..open.len(), |&index| open[index].1.len() as f64).filter(|_| reached.len() < MOST)
    {
        let (junction, via) = open.swap_remove(nearest);
        if reached.contains_key(&junction) || via.len() as f64 > 1.2 * LONGEST_SHARED {
            continue;
        }
        let onward = ways
            .get(&junction)
            .into_iter()
            .flatten()
            .filter(|(_, path)| path[path.len() - 1].x > path[0].x.max(at.x) - TURN);
        open.extend(onward.map(|(next, path)| (*next, [&via[..], path].concat())));
        reached.insert(junction, via);
    }
    reached
}
