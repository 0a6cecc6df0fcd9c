//! Hints that touch each other, as people place them along a stretch that no tracer can follow.

use super::request::Hint;
use crate::geometry::Pixel;
use crate::sequence::Order;

/// Places that the trace passes in straight lines. At least one.
pub type Chain = Vec<Pixel>;

/// In pixels: how near a hint must be to lie on another, and to go on from its end.
#[derive(Clone, Copy)]
pub struct Reach {
    pub aside: f64,
    pub onward: f64,
}

impl Hint {
    fn holds(self, at: Pixel, reach: Reach) -> bool {
        at.distance(at.nearest_on(self.from, self.to)) <= reach.aside
    }

    fn has_direction(self) -> bool {
        self.from.distance(self.to) > 1.0
    }

    /// Whether the other one adds nothing to it. One that runs the other way may be the far side of a narrow peak.
    fn covers(self, other: Self, reach: Reach) -> bool {
        let (way, its_way) = (self.to - self.from, other.to - other.from);
        let is_within = (other.to - self.to).dot(way) <= 0.0 && (other.from - self.from).dot(way) >= 0.0;
        self.has_direction()
            && way.dot(its_way) >= 0.0
            && is_within
            && self.holds(other.from, reach)
            && self.holds(other.to, reach)
    }

    /// Whether a place is where the trace has been once it is at this hint's end.
    fn has_passed(self, at: Pixel, reach: Reach) -> bool {
        self.holds(at, reach) && (at - self.to).dot(self.to - self.from) <= 0.0
    }
}

pub fn chains(hints: &[Hint], reach: Reach) -> Vec<Chain> {
    let is_needed = |&(index, hint): &(usize, &Hint)| {
        let mut others = hints.iter().enumerate().filter(|(other, _)| *other != index);
        !others.any(|(other, it)| it.covers(*hint, reach) && (other < index || !hint.covers(*it, reach)))
    };
    let hints: Vec<Hint> = hints.iter().enumerate().filter(is_needed).map(|(_, hint)| *hint).collect();
    let (mut next, mut has_earlier) = (vec![None; hints.len()], vec![false; hints.len()]);
    for (first, second) in links(&hints, reach) {
        let closes_loop = || std::iter::successors(Some(second), |&index| next[index]).any(|index| index == first);
        if next[first].is_none() && !has_earlier[second] && !closes_loop() {
            (next[first], has_earlier[second]) = (Some(second), true);
        }
    }
    let chain = |first: usize| {
        let (mut chain, mut last) = (Vec::new(), None::<Hint>);
        for hint in std::iter::successors(Some(first), |&index| next[index]).map(|index| hints[index]) {
            chain.extend(Some(hint.from).filter(|&at| last.is_none_or(|last| !last.has_passed(at, reach))));
            chain.push(hint.to);
            last = Some(hint);
        }
        chain.dedup();
        chain
    };
    (0..hints.len()).filter(|&index| !has_earlier[index]).map(chain).collect()
}

/// Each hint with those that could go on from it, the nearest first.
fn links(hints: &[Hint], reach: Reach) -> Vec<(usize, usize)> {
    let mut links: Vec<_> = (0..hints.len()).flat_map(|a| (0..hints.len()).map(move |b| (a, b))).collect();
    let gap = |&(a, b): &(usize, usize)| hints[a].to.distance(hints[b].from);
    links.retain(|link @ &(a, b)| {
        let (first, second) = (hints[a], hints[b]);
        let overlaps = first.holds(second.from, reach) && (second.to - first.to).dot(first.to - first.from) > 0.0;
        a != b && first.has_direction() && second.has_direction() && (gap(link) <= reach.onward || overlaps)
    });
    links.order_by(|a, b| gap(a).total_cmp(&gap(b)));
    links
}

/// The order of the chains that makes the straight ways between them short.
pub fn shortest_order(start: Pixel, chains: &[Chain], end: Pixel) -> Vec<usize> {
    let mut order: Vec<usize> = Vec::new();
    // Each goes in where it adds least, and then once more now that it can see all the others.
    for index in (0..chains.len()).chain(0..chains.len()) {
        order.retain(|&other| other != index);
        let detour = |place: usize| {
            let before = place.checked_sub(1).map_or(start, |place| exit(&chains[order[place]]));
            let after = order.get(place).map_or(end, |&next| chains[next][0]);
            before.distance(chains[index][0]) + exit(&chains[index]).distance(after) - before.distance(after)
        };
        let place = (0..=order.len()).min_by(|&a, &b| detour(a).total_cmp(&detour(b)));
        order.insert(place.unwrap_or(0), index);
    }
    order
}

pub fn exit(chain: &[Pixel]) -> Pixel {
    chain[chain.len() - 1]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hints_that_touch_or_overlap_become_one_in_any_order() {
        let hints = ["20,1:20,30", "5,0:12,0", "80,30:90,30", "0,0:21,0", "20,20:20,45"].map(|it| it.parse().unwrap());
        let found = chains(&hints, Reach { aside: 1.5, onward: 4.0 });
        let places = |places: &[(f64, f64)]| places.iter().map(|&(x, y)| Pixel::new(x, y)).collect::<Vec<_>>();
        let joined = places(&[(0.0, 0.0), (21.0, 0.0), (20.0, 30.0), (20.0, 45.0)]);
        assert_eq!(found, [places(&[(80.0, 30.0), (90.0, 30.0)]), joined]);
        assert_eq!(shortest_order(Pixel::default(), &found, Pixel::new(100.0, 30.0)), [1, 0]);
    }
}
