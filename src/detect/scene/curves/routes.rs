//! Which pieces of the web make one curve: again and again, the route that explains the most ink of one look.

use super::look::LineLook;
use super::web::{Piece, Web};
use crate::progress::{Progress, Stopped};
use crate::sequence::least;

const MOST_ROUTES: usize = 120;
/// A route has at least this much ink that no other passes, in pixels.
const LEAST_OWN: f64 = 12.0;
/// What a marker of a route's own kind is worth to it, and what one of another kind costs, in pixels of line.
const MARKER: f64 = 14.0;

pub struct Route {
    pub pieces: Vec<usize>,
    pub style: Style,
    /// How much of it no earlier route passes.
    pub own: f64,
}

#[derive(Clone, Copy)]
pub struct Style {
    pub look: LineLook,
    pub marker: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Claim {
    Free,
    /// A route passes that does not look like it, as a curve does under another.
    Passed,
    Explained,
}

impl Style {
    fn of(web: &Web, pieces: &[usize]) -> Option<Self> {
        let pieces = || pieces.iter().map(|&piece| &web.pieces[piece]);
        let kinds: Vec<usize> = pieces().flat_map(|piece| &piece.markers).copied().collect();
        let marker = least(kinds.iter().copied(), |kind| -(kinds.iter().filter(|other| *other == kind).count() as f64));
        let cuts: Vec<_> = pieces().flat_map(|piece| &piece.cuts).copied().collect();
        // Close markers leave nothing of their line to see.
        Some(Self { look: LineLook::of(&cuts).or(marker.map(|_| LineLook::default()))?, marker })
    }

    fn misfit(&self, piece: &Piece) -> f64 {
        match piece.look.filter(|_| self.look.count > 0) {
            Some(look) => look.difference(&self.look) * (look.count as f64 / 10.0).min(1.0).sqrt(),
            None => 0.6,
        }
    }

    fn gain(&self, piece: &Piece, claim: Claim) -> f64 {
        let has_its_hue = piece.look.is_none_or(|look| look.hue_difference(&self.look) < 0.8);
        let likeness = match claim {
            Claim::Explained => -0.04,
            Claim::Free if has_its_hue => (1.0 - self.misfit(piece)).max(0.05),
            _ => (1.0 - self.misfit(piece)).max(-0.15),
        };
        let markers =
            self.marker.map(|own| piece.markers.iter().map(|&kind| if kind == own { 1.0 } else { -0.7 }).sum::<f64>());
        let markers = markers.filter(|&markers| claim != Claim::Explained || markers < 0.0).unwrap_or(0.0);
        piece.worth * likeness + MARKER * markers.clamp(if claim == Claim::Free { -2.0 } else { -0.1 }, 2.0)
    }
}

/// With the pieces that are on none.
pub fn routes(web: &Web, progress: &Progress) -> Result<(Vec<Route>, Vec<usize>), Stopped> {
    let (mut claims, mut routes) = (vec![Claim::Free; web.pieces.len()], Vec::new());
    let mut seeds: Vec<&[Piece]> = web.pieces.chunk_by(|a, b| a.run == b.run).collect();
    let free = |pieces: &mut dyn Iterator<Item = &Piece>, claims: &[Claim]| {
        pieces.filter(|piece| claims[piece.ink] == Claim::Free).map(|piece| piece.worth).sum::<f64>()
    };
    for _ in 0..3 * MOST_ROUTES {
        progress.reach(0.8)?;
        let Some(index) = least(0..seeds.len(), |&index| -free(&mut seeds[index].iter(), &claims)) else { break };
        let seed = seeds.swap_remove(index);
        if free(&mut seed.iter(), &claims) < 0.6 * LEAST_OWN || routes.len() == MOST_ROUTES {
            break;
        }
        // Under another curve a run changes its look, and its middle is the furthest from that.
        let unclaimed: Vec<usize> =
            seed.iter().map(|piece| piece.ink).filter(|&ink| claims[ink] == Claim::Free).collect();
        let Some(mut style) = Style::of(web, &unclaimed) else { continue };
        let mut pieces = Vec::new();
        for _ in 0..2 {
            pieces = best_route(web, &style, &claims);
            let is_own = |piece: &usize| {
                claims[web.pieces[*piece].ink] != Claim::Explained && style.misfit(&web.pieces[*piece]) < 0.9
            };
            style = Style::of(web, &pieces.iter().copied().filter(is_own).collect::<Vec<_>>()).unwrap_or(style);
        }
        let own = free(&mut pieces.iter().map(|&piece| &web.pieces[piece]), &claims);
        if own >= LEAST_OWN {
            for piece in pieces.iter().map(|&piece| &web.pieces[piece]) {
                let is_explained = claims[piece.ink] == Claim::Explained || style.misfit(piece) < 0.8;
                claims[piece.ink] = if is_explained { Claim::Explained } else { Claim::Passed };
            }
            routes.push(Route { pieces, style, own });
            seeds.push(seed);
        }
    }
    untangle(web, &mut routes);
    let left = (0..web.pieces.len()).filter(|&piece| web.pieces[piece].ink == piece && claims[piece] == Claim::Free);
    Ok((routes, left.collect()))
}

fn best_route(web: &Web, style: &Style, claims: &[Claim]) -> Vec<usize> {
    let gains: Vec<f64> = web.pieces.iter().map(|piece| style.gain(piece, claims[piece.ink])).collect();
    let mut best: Vec<(f64, Option<usize>)> = vec![(0.0, None); web.pieces.len()];
    for &piece in &web.order {
        let ways = web.links[piece].iter().map(|link| {
            // A crossing between two stretches of a line is of that line too.
            let across = web.pieces[piece].path[0].x - link.via.first().map_or(f64::MAX, |at| at.x);
            let shared = if gains[piece].min(gains[link.from]) > 0.0 { (0.3 * across).max(0.0) } else { 0.0 };
            (best[link.from].0 - link.cost + shared, Some(link.from))
        });
        let (before, from) = least([(0.0, None)].into_iter().chain(ways), |way| -way.0).unwrap_or_default();
        best[piece] = (before + gains[piece], from);
    }
    let last = least(0..best.len(), |&piece| -best[piece].0);
    let mut route: Vec<usize> = std::iter::successors(last, |&piece| best[piece].1).collect();
    route.reverse();
    route
}

/// Lets two routes exchange their tails wherever both gain by it. The first was free to take the longer tail.
fn untangle(web: &Web, routes: &mut [Route]) {
    let cost = |from: usize, to: usize| web.link_between(from, to).map(|link| link.cost);
    for (one, other) in (0..routes.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let Ok([one, other]) = routes.get_disjoint_mut([one, other]) else { continue };
        let fit = |style: &Style, pieces: &[usize]| {
            pieces.iter().map(|&it| style.gain(&web.pieces[it], Claim::Free)).sum::<f64>()
        };
        let exchanges =
            (1..one.pieces.len()).flat_map(|at| (1..other.pieces.len()).map(move |other_at| (at, other_at)));
        let gain = |(at, other_at): (usize, usize)| {
            let ((head, tail), (other_head, other_tail)) = (one.pieces.split_at(at), other.pieces.split_at(other_at));
            let (last, other_last) = (head[at - 1], other_head[other_at - 1]);
            let links = cost(last, other_tail[0])? + cost(other_last, tail[0])?
                - cost(last, tail[0])?
                - cost(other_last, other_tail[0])?;
            let looks = fit(&one.style, other_tail) + fit(&other.style, tail)
                - fit(&one.style, tail)
                - fit(&other.style, other_tail);
            Some((at, other_at, 0.5 * looks - links)).filter(|(.., gain)| *gain > 2.0)
        };
        if let Some((at, other_at, _)) = least(exchanges.filter_map(gain), |(.., gain)| -gain) {
            let (tail, other_tail) = (one.pieces.split_off(at), other.pieces.split_off(other_at));
            one.pieces.extend(other_tail);
            other.pieces.extend(tail);
        }
    }
}
