//! Second thoughts on a route. The search sees a few cells at a time, which cannot tell two lines apart where they
//! cross at a narrow angle. So each other way between two of the route's junctions is weighed against it as a whole.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::graph::Graph;
use super::junction;
use super::polyline::{Vicinity, length, nearest, runs, subdivided};
use super::search::{Tree, Waypoint, places};
use crate::geometry::Pixel;

/// Other routes are looked at up to this much above the cost of the best.
pub const MARGIN: f32 = 16.0;
const MOST_DETOURS: usize = 16;
const MOST_ROUNDS: usize = 8;
const MOST_ATTEMPTS: usize = 150;
/// A detour that is worse by less than this is a close call.
const CLOSE: f32 = 2.0;
/// How much the search's own opinion counts beside the junctions.
const MISFIT_WEIGHT: f32 = 0.5;

/// Passing a junction more smoothly than this is free, or routes would shun junctions.
const SMOOTH: f32 = 0.7;

/// A way that leaves a route and comes back to it.
type Detour = Vec<Waypoint>;

struct Weighed {
    route: Vec<Waypoint>,
    weight: f32,
    is_varied: bool,
}

/// The best route, and the places where another is nearly as good. It still passes `keep` if it did.
pub fn reconsider(
    graph: &Graph,
    route: Vec<Waypoint>,
    trees: [&Tree; 2],
    keep: Option<Pixel>,
) -> (Vec<Waypoint>, Vec<Pixel>) {
    let mut detours = find(graph, &route, trees);
    if detours.is_empty() {
        return (route, Vec::new());
    }
    let mut scales = Scales::new(graph, &detours);
    let reach =
        |route: &[Waypoint]| keep.map_or(0.0, |keep| nearest(&subdivided(&places(route), graph.field.cell), keep).1);
    let farthest = reach(&route) + 2.0 * graph.field.cell;
    // Undoing a wrong turn can take two changes of which the first gains nothing, so near misses are tried further.
    let mut known = vec![Weighed { weight: scales.weigh(&route), route, is_varied: false }];
    for _ in 0..MOST_ROUNDS {
        let least = known[0].weight;
        let Some(next) = known.iter_mut().find(|other| !other.is_varied && other.weight < least + 2.0 * CLOSE) else {
            break;
        };
        next.is_varied = true;
        let (route, mut replaced) = (next.route.clone(), Vec::new());
        for detour in &detours {
            let Some(span) = span_of(graph, &route, detour) else { continue };
            let changed = [&route[..span.start], detour, &route[span.end..]].concat();
            if reach(&changed) <= farthest && known.iter().all(|other| parting(graph, &other.route, &changed).is_some())
            {
                known.push(Weighed { weight: scales.weigh(&changed), route: changed, is_varied: false });
                replaced.push(route[span].to_vec());
            }
        }
        detours.extend(replaced.into_iter().take(2 * MOST_DETOURS - detours.len()));
        known.sort_by(|a, b| a.weight.total_cmp(&b.weight));
        known.truncate(MOST_DETOURS);
    }
    let best = known.remove(0);
    let close = known.iter().filter(|other| other.weight < best.weight + CLOSE);
    let close_calls = close.filter_map(|other| parting(graph, &best.route, &other.route)).collect();
    (best.route, close_calls)
}

/// Where one route first leaves the other, if either does.
fn parting(graph: &Graph, a: &[Waypoint], b: &[Waypoint]) -> Option<Pixel> {
    let same = a.iter().zip(b).take_while(|(a, b)| a.at == b.at).count().saturating_sub(1);
    let (a, b) = (&a[same..], &b[same..]);
    let same = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a.at == b.at).count().saturating_sub(1);
    let [a, b] = [a, b].map(|route| subdivided(&places(&route[..route.len() - same]), 2.0 * graph.field.cell));
    let leaves = |from: &[Pixel], other: &[Pixel]| {
        let other = Vicinity::new(other, graph.field.ink.width + 3.0 * graph.field.cell);
        from.iter().copied().find(|&at| !other.holds(at))
    };
    leaves(&a, &b).or_else(|| leaves(&b, &a))
}

/// Weighs whole routes by their ink and by how they pass the junctions.
struct Scales<'a> {
    graph: &'a Graph<'a>,
    junctions: Vec<Pixel>,
    /// By the junction, and the squares in which a route comes and goes.
    passes: FxHashMap<(usize, [(i32, i32); 2]), f32>,
}

impl<'a> Scales<'a> {
    fn new(graph: &'a Graph<'a>, detours: &[Detour]) -> Self {
        let mut junctions = Vec::<Pixel>::new();
        for end in detours.iter().flat_map(|detour| [detour.first(), detour.last()]).flatten() {
            if junctions.iter().all(|other| other.distance(end.at) > 8.0 * graph.field.cell) {
                junctions.push(end.at);
            }
        }
        Self { graph, junctions, passes: FxHashMap::default() }
    }

    fn weigh(&mut self, route: &[Waypoint]) -> f32 {
        let field = &self.graph.field;
        let path = subdivided(&places(route), field.cell);
        let radius = field.ink.width + 3.0 * field.cell;
        let mut weight = MISFIT_WEIGHT * route.iter().map(|waypoint| waypoint.misfit + waypoint.turning).sum::<f32>();
        for (junction, &at) in self.junctions.iter().enumerate() {
            for pass in runs(path.len(), |index| (path[index] - at).dot(path[index] - at) < 4.0 * radius * radius) {
                let index = pass.start + nearest(&path[pass], at).0;
                let (before, after) =
                    (&path[index.saturating_sub(140)..=index], &path[index..path.len().min(index + 140)]);
                let squares =
                    [before[before.len() / 2], after[after.len() / 2]].map(|at| (field.to_cells(at) * 0.25).index());
                weight += *self
                    .passes
                    .entry((junction, squares))
                    .or_insert_with(|| (junction::cost(field, before, after) - SMOOTH).max(0.0));
            }
        }
        weight
    }
}

/// The cheapest routes through nodes that lie off this one, each cut down to where it differs.
fn find(graph: &Graph, route: &[Waypoint], [forward, backward]: [&Tree; 2]) -> Vec<Detour> {
    let Some((.., best)) = forward.arrival else { return Vec::new() };
    let (cell, path) = (graph.field.cell, subdivided(&places(route), graph.field.cell));
    let on_route = Vicinity::new(&path, 1.2 * cell);
    let mut seen = Vicinity::new(&path, graph.field.ink.width + 3.5 * cell);
    let mut meetings = Vec::new();
    for (index, label) in forward.labels.iter().enumerate() {
        let facing = |other: &usize| backward.labels[*other].stance.heading.dot(label.stance.heading) < -0.85;
        let costs = backward
            .labels_at(label.stance.node)
            .filter(facing)
            .map(|other| (label.cost + backward.labels[other].cost, index, other));
        meetings.extend(costs.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|(cost, ..)| *cost < best + MARGIN));
    }
    meetings.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut detours, mut attempts) = (Vec::new(), 0);
    for (_, ahead, behind) in meetings {
        let via = graph.field.place(forward.labels[ahead].stance.node);
        if seen.holds(via) {
            continue;
        }
        let half = |tree: &Tree, label: usize| {
            let mut half = Vec::new();
            for label in tree.lineage(label) {
                half.push(label.waypoint(graph));
                if half.len() >= 2 && half[half.len() - 2..].iter().all(|waypoint| on_route.holds(waypoint.at)) {
                    half.pop();
                    break;
                }
            }
            half
        };
        let (mut detour, back) = (half(forward, ahead), half(backward, behind));
        detour.reverse();
        detour.extend(back.windows(2).map(|pair| Waypoint { at: pair[1].at, ..pair[0] }));
        let points = subdivided(&places(&detour), cell);
        if doubles_back(&points, cell) {
            seen.add(&[via]);
        } else {
            seen.add(&points);
            detours.push(detour);
        }
        attempts += 1;
        if detours.len() == MOST_DETOURS || attempts == MOST_ATTEMPTS {
            break;
        }
    }
    detours
}

/// Whether a path, with points a cell apart, comes back the way it went.
fn doubles_back(points: &[Pixel], cell: f64) -> bool {
    points.windows(9).any(|window| window[0].distance(window[8]) < 2.0 * cell)
}

/// The part of the route that a detour would replace.
fn span_of(graph: &Graph, route: &[Waypoint], detour: &[Waypoint]) -> Option<Range<usize>> {
    let points = places(route);
    let (first, last) = (nearest(&points, detour.first()?.at), nearest(&points, detour.last()?.at));
    let is_attached = first.1.max(last.1) < graph.stride() * graph.field.cell;
    // A loop can leave a little after the place where it comes back.
    let is_onward = first.0 <= last.0 || length(&points[last.0..=first.0]) < 12.0 * graph.field.cell;
    (is_attached && is_onward).then_some(first.0.min(last.0)..first.0.max(last.0) + 1)
}
