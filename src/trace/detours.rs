//! Second thoughts on a route. The search sees a few cells at a time, which cannot tell two lines apart where they
//! cross at a narrow angle. So each other way between two of the route's junctions is weighed against it as a whole.

use std::ops::Range;

use super::graph::Graph;
use super::junction;
use super::polyline::{Vicinity, length, nearest, subdivided};
use super::search::{Tree, Waypoint, places};
use crate::geometry::Pixel;
use crate::sequence::Order;

/// Other routes are looked at up to this much above the cost of the best.
pub const MARGIN: f32 = 16.0;
const MOST_DETOURS: usize = 16;
const MOST_ATTEMPTS: usize = 150;
/// A detour that is worse by less than this is a close call.
const CLOSE: f32 = 2.0;
/// How much the search's own opinion counts beside the junctions.
const MISFIT_WEIGHT: f32 = 0.5;

/// A way that leaves a route and comes back to it.
type Detour = Vec<Waypoint>;

/// The best route, and the places where another is nearly as good. It still passes `keep` if it did.
pub fn reconsider(
    graph: &Graph,
    mut route: Vec<Waypoint>,
    trees: [&Tree; 2],
    keep: Option<Pixel>,
) -> (Vec<Waypoint>, Vec<Pixel>) {
    let mut detours = find(graph, &route, trees);
    let mut close_calls = Vec::new();
    for _ in 0..MOST_DETOURS {
        let weighed = detours.iter().enumerate().filter_map(|(index, detour)| {
            let span = span_of(graph, &route, detour)?;
            Some((loss(graph, &route, span.clone(), detour, keep)?, index, span))
        });
        let mut weighed: Vec<_> = weighed.collect();
        weighed.order_by(|a, b| a.0.total_cmp(&b.0));
        close_calls =
            weighed.iter().filter(|(loss, ..)| *loss < CLOSE).map(|(_, index, _)| detours[*index][0].at).collect();
        match weighed.into_iter().next() {
            Some((loss, index, span)) if loss < -0.2 => {
                let taken = std::mem::take(&mut detours[index]);
                detours[index] = route.splice(span, taken).collect();
            }
            _ => break,
        }
    }
    (route, close_calls)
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
    meetings.order_by(|a, b| a.0.total_cmp(&b.0));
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

/// How much worse the route would be with the detour. `None` if it is no real alternative.
fn loss(
    graph: &Graph,
    route: &[Waypoint],
    span: Range<usize>,
    detour: &[Waypoint],
    keep: Option<Pixel>,
) -> Option<f32> {
    let changed = [&route[..span.start], detour, &route[span.end..]].concat();
    let [old, new] = [route, &changed].map(|route| subdivided(&places(route), graph.field.cell));
    if keep.is_some_and(|keep| nearest(&new, keep).1 > nearest(&old, keep).1 + 2.0 * graph.field.cell) {
        return None;
    }
    let mut junctions = vec![detour.first()?.at, detour.last()?.at];
    junctions.dedup_by(|a, b| a.distance(*b) < 8.0 * graph.field.cell);
    let weigh = |path: &[Pixel], piece: &[Waypoint]| {
        let misfit: f32 = piece.iter().skip(1).map(|waypoint| waypoint.misfit + waypoint.turning).sum();
        MISFIT_WEIGHT * misfit + junctions.iter().map(|&at| junction::cost(&graph.field, path, at)).sum::<f32>()
    };
    Some(weigh(&new, detour) - weigh(&old, &route[span]))
}
