//! Markers that a line joins are one series, and the line tells which they are: also one that is faint, misjudged, or
//! under a marker of another series.

use super::Plot;
use super::kinds::MarkerKind;
use crate::detect::scene::{Curve, LineLook, Map, Marker, MarkerLook};
use crate::extent::Interval;
use crate::geometry::Pixel;
use crate::raster::apart;
use crate::sequence::{least, mean, share, sort_by_number};
use crate::trace::polyline::{Vicinity, nearest, subdivided};

/// A cloud of more has no lines.
const MOST_MARKERS: usize = 700;
const MOST_OF_A_KIND: usize = 12;
/// Two markers are joined if this share of the straight way between them is drawn, and the map takes at least the
/// other share of a whole chain for a curve.
const DRAWN: f64 = 0.72;
const ON_THE_MAP: f64 = 0.3;

/// Markers from left to right, each joined to the next.
pub struct Chain {
    pub kind: usize,
    pub markers: Vec<Marker>,
    /// The indices of those that were not seen, but lie under a marker of another series.
    pub hidden: Vec<usize>,
    pub look: Option<LineLook>,
}

impl Chain {
    pub fn path(&self) -> Vec<Pixel> {
        subdivided(&self.markers.iter().map(|it| it.at).collect::<Vec<_>>(), 1.0)
    }
}

/// A line from an earlier marker.
struct Tie {
    from: usize,
    drawn: f64,
    on_the_map: f64,
    look: Option<LineLook>,
}

struct Node {
    marker: Marker,
    /// `None` for a peak that is too faint to be a marker by itself.
    kind: Option<usize>,
    ties: Vec<Tie>,
    uses: u32,
}

/// The markers of the chains are taken out of their kinds.
pub fn chains(plot: &Plot, kinds: &mut [MarkerKind], curves: &[Curve]) -> Vec<Chain> {
    let mut chains = drawn_chains(kinds, curves);
    let mut nodes = nodes(plot, kinds);
    let mut open: Vec<usize> = (0..kinds.len()).filter(|&kind| kinds[kind].look.original.is_none()).collect();
    sort_by_number(&mut open, |&kind| {
        -(kinds[kind].markers.len() as f64) - 100.0 * f64::from(kinds[kind].entry.is_some())
    });
    let mut found: Vec<(usize, Vec<usize>, Option<LineLook>)> = Vec::new();
    for round in 0..MOST_OF_A_KIND {
        open.retain(|&kind| {
            let (first, _) = best_way(&nodes, kind, &kinds[kind].look, None);
            let look = line_look(&nodes, &first, kind);
            let (way, on_the_map) = best_way(&nodes, kind, &kinds[kind].look, look);
            let own = way.iter().filter(|&&node| nodes[node].kind == Some(kind) && nodes[node].uses == 0).count();
            let is_new = share(&way, |&node| nodes[node].uses == 0) > 0.4 || kinds[kind].entry.is_some() && round == 0;
            let is_chain = way.len() > 1
                && own >= if round == 0 { 2 - usize::from(kinds[kind].entry.is_some()) } else { 3 }
                && is_new
                && on_the_map > ON_THE_MAP;
            if is_chain {
                way.iter().for_each(|&node| nodes[node].uses += 1);
                found.push((kind, way, look));
            }
            is_chain
        });
    }
    // A fitted line passes some markers by chance.
    let is_joined = |kind: usize| share(nodes.iter().filter(|it| it.kind == Some(kind)), |it| it.uses > 0) > 0.55;
    found.retain(|(kind, ..)| is_joined(*kind));
    for (index, (kind, way, look)) in found.iter().enumerate() {
        let is_another_s = |node: usize| {
            let has = |(other, it): (usize, &(usize, Vec<usize>, _))| {
                other != index
                    && it.1.contains(&node)
                    && (nodes[node].kind == Some(it.0) && (it.0 != *kind || other < index))
            };
            found.iter().enumerate().any(has)
        };
        let hidden = (0..way.len()).filter(|&at| is_another_s(way[at])).collect();
        chains.push(Chain {
            kind: *kind,
            markers: way.iter().map(|&node| nodes[node].marker).collect(),
            hidden,
            look: *look,
        });
    }
    let taken = Vicinity::new(&chains.iter().flat_map(|it| &it.markers).map(|it| it.at).collect::<Vec<_>>(), 0.01);
    kinds
        .iter_mut()
        .filter(|kind| kind.look.original.is_none())
        .for_each(|kind| kind.markers.retain(|it| !taken.holds(it.at)));
    take_the_rest(&mut chains, kinds);
    chains
}

/// The corners of a line in a file are the exact places of its markers, which are only judged by their middles.
fn drawn_chains(kinds: &mut [MarkerKind], curves: &[Curve]) -> Vec<Chain> {
    let mut chains = Vec::new();
    for (curve, corners) in curves.iter().filter_map(|curve| Some((curve, curve.corners()?))) {
        let shown: Vec<Pixel> =
            corners.iter().copied().filter(|&it| corners.len() < 500 && nearest(&curve.path, it).1 < 1.0).collect();
        let index_at = |kind: &MarkerKind, at: Pixel| {
            least(0..kind.markers.len(), |&it| kind.markers[it].at.distance(at))
                .filter(|&it| kind.markers[it].at.distance(at) < 2.0)
        };
        let Some(kind) =
            kinds.iter().position(|kind| shown.len() > 1 && shown.iter().all(|&at| index_at(kind, at).is_some()))
        else {
            continue;
        };
        let taken =
            |at: Pixel| index_at(&kinds[kind], at).map(|index| Marker { at, ..kinds[kind].markers.remove(index) });
        chains.push(Chain {
            kind,
            markers: shown.into_iter().filter_map(taken).collect(),
            hidden: Vec::new(),
            look: Some(curve.look),
        });
    }
    chains
}

/// From left to right.
fn nodes(plot: &Plot, kinds: &[MarkerKind]) -> Vec<Node> {
    let sure =
        kinds.iter().enumerate().flat_map(|(kind, it)| it.markers.iter().map(move |marker| (*marker, Some(kind))));
    let mut all: Vec<(Marker, Option<usize>)> = sure.filter(|(marker, _)| marker.look.original.is_none()).collect();
    let places: Vec<Pixel> = all.iter().map(|it| it.0.at).collect();
    let Some(size) = crate::sequence::median(all.iter().map(|it| it.0.look.size)).filter(|_| all.len() <= MOST_MARKERS)
    else {
        return Vec::new();
    };
    let (near, bodies) = (Vicinity::new(&places, 0.5 * size + 1.0), Vicinity::new(&places, 0.55 * size + 1.0));
    all.extend(
        plot.scene
            .markers
            .iter()
            .filter(|it| plot.shows(it.at) && !near.holds(it.at))
            .take(MOST_MARKERS / 3)
            .map(|it| (*it, None)),
    );
    sort_by_number(&mut all, |(marker, _)| marker.at.x);
    let node = |(to, &(marker, kind)): (usize, &(Marker, Option<usize>))| {
        let is_before = |from: &usize| {
            (0.25 * size + 1.0..0.7 * plot.panel.plot.x.length()).contains(&(marker.at.x - all[*from].0.at.x))
        };
        let ties = (0..to)
            .rev()
            .filter(is_before)
            .filter_map(|from| tie(plot, from, [all[from].0.at, marker.at], &bodies))
            .take(30)
            .collect();
        Node { marker, kind, ties, uses: 0 }
    };
    all.iter().enumerate().map(node).collect()
}

fn tie(plot: &Plot, from: usize, [start, end]: [Pixel; 2], bodies: &Vicinity) -> Option<Tie> {
    let (scene, length, aside) = (plot.scene, start.distance(end), (end - start).unit().normal());
    // A line may be rounded a little between its markers.
    let seen = |share: f64| {
        let (at, slack) = (start.lerp(end, share), 1.0 + (6.0 * share * (1.0 - share)).min(0.04 * length));
        let places = [0.0, -0.5, 0.5, -1.0, 1.0].map(|side| at + aside * (side * slack));
        let odds = places.iter().map(|&at| scene.maps.odds(Map::Curve, at)).fold(0.0, f64::max);
        let is_on_rule = || scene.maps.odds_near(Map::Axis, at, 1) > 0.3 && aside.x.abs() < 0.03;
        let is_inked =
            || places[..3].iter().any(|&at| apart(scene.sheet.color(at), scene.sheet.ground(at, 6.0)) > 45.0);
        (
            odds,
            if odds > 0.18 || is_on_rule() {
                1.0
            } else if odds > 0.03 && is_inked() {
                0.9
            } else {
                0.0
            },
        )
    };
    let is_free = |share: &f64| !bodies.holds(start.lerp(end, *share));
    if [0.3, 0.5, 0.7].into_iter().filter(is_free).filter(|&share| seen(share).1 == 0.0).count() > 1 {
        return None;
    }
    let shares = Interval::between(0.0, 1.0).spread((length / 3.0).clamp(3.0, 40.0) as usize);
    let samples: Vec<(f64, f64)> = shares.filter(is_free).map(seen).collect();
    let (on_the_map, drawn) = match samples.len() {
        // Markers that touch leave nothing of their line to see.
        0 if length < 30.0 => (seen(0.5).0, 0.8),
        _ => (mean(samples.iter().map(|it| it.0))?, mean(samples.iter().map(|it| it.1))?),
    };
    let look = || LineLook::along(&scene.sheet, &subdivided(&[start, end], 1.0), |at| !bodies.holds(at));
    (drawn >= DRAWN).then(|| Tie { from, drawn, on_the_map, look: look() })
}

/// Of the lines between those markers of a way that are of this kind.
fn line_look(nodes: &[Node], way: &[usize], kind: usize) -> Option<LineLook> {
    let own = way.windows(2).filter(|pair| pair.iter().all(|&node| nodes[node].kind == Some(kind)));
    let looks: Vec<LineLook> =
        own.filter_map(|pair| nodes[pair[1]].ties.iter().find(|tie| tie.from == pair[0])?.look).take(40).collect();

    least(looks.iter().copied(), |one| {
        looks.iter().map(|other| one.difference(other).min(1.0) * other.count.min(40) as f64).sum()
    })
}

/// The nodes of the way that passes the most markers like these, and how much of it the map takes for a curve.
fn best_way(nodes: &[Node], kind: usize, look: &MarkerLook, line: Option<LineLook>) -> (Vec<usize>, f64) {
    let gain = |node: &Node| match (node.kind, node.uses) {
        (Some(own), 0) if own == kind => 1.0,
        (Some(own), _) if own == kind => 0.1,
        (Some(_), _) => 0.15 + 0.35 * (1.0 - node.marker.look.difference(look)).max(0.0),
        (None, _) => 0.5 * (0.9 - node.marker.look.difference(look)).max(-0.3),
    };
    let mut best: Vec<(f64, Option<&Tie>)> = Vec::new();
    for node in nodes {
        let unlike = |tie: &Tie| {
            tie.look.zip(line).map_or(0.0, |(own, line)| {
                (own.hue_difference(&line).midpoint(own.difference(&line)) - 0.6).clamp(0.0, 1.0)
            })
        };
        let ways = node.ties.iter().map(|tie| {
            (best[tie.from].0 - 0.3 * (1.0 - tie.drawn) - 0.05 * (1.0 - tie.on_the_map) - 0.08 * unlike(tie), Some(tie))
        });
        let (before, tie) = least([(0.0, None)].into_iter().chain(ways), |way| -way.0).unwrap_or_default();
        best.push((before + gain(node), tie));
    }
    let mut way: Vec<usize> =
        std::iter::successors(least(0..nodes.len(), |&node| -best[node].0), |&node| best[node].1.map(|tie| tie.from))
            .collect();
    way.reverse();
    let on_the_map = mean(way.iter().filter_map(|&node| Some(best[node].1?.on_the_map))).unwrap_or(0.0);
    (way, on_the_map)
}

/// Chains of one kind that follow each other are one, whose line was lost. Markers that no chain reached go to the only
/// one of their kind, where that has none at their X.
fn take_the_rest(chains: &mut Vec<Chain>, kinds: &mut [MarkerKind]) {
    let span = |chain: &Chain| Interval::of(chain.markers.iter().map(|it| it.at.x)).unwrap_or_default();
    for (index, kind) in kinds.iter_mut().enumerate().filter(|(_, kind)| kind.look.original.is_none()) {
        let own: Vec<&Chain> = chains.iter().filter(|it| it.kind == index).collect();
        let are_apart =
            own.iter().enumerate().all(|(at, one)| own[..at].iter().all(|other| span(one).overlap(span(other)) < 2.0));
        let Some(look) = own.first().map(|it| it.look).filter(|_| are_apart) else { continue };
        let is_hidden = |chain: &Chain, at: usize| chain.hidden.contains(&at);
        let mut all: Vec<(Marker, bool)> = own
            .iter()
            .flat_map(|it| it.markers.iter().enumerate().map(|(at, marker)| (*marker, is_hidden(it, at))))
            .collect();
        let is_cloud = 3 * kind.markers.len() > all.len() && kind.markers.len() > 3;
        for marker in std::mem::take(&mut kind.markers) {
            match all.iter_mut().find(|(it, _)| (it.at.x - marker.at.x).abs() < 2.5) {
                Some(twin) if twin.1 => *twin = (marker, false),
                Some(_) if !is_cloud => kind.markers.push(marker),
                _ => all.push((marker, false)),
            }
        }
        sort_by_number(&mut all, |(marker, _)| marker.at.x);
        all.dedup_by(|a, b| a.0.at == b.0.at);
        let (hidden, place) =
            ((0..all.len()).filter(|&at| all[at].1).collect(), chains.iter().position(|it| it.kind == index));
        chains.retain(|it| it.kind != index);
        chains.insert(
            place.unwrap_or(0),
            Chain { kind: index, markers: all.into_iter().map(|it| it.0).collect(), hidden, look },
        );
    }
}
