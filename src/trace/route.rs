//! The whole route, leg by leg: from the start, by every hint and by the colour mark, to the end.

use super::doubt::{Doubt, DoubtKind};
use super::graph::{Graph, Stance};
use super::hints::{self, Chain, Reach, exit};
use super::polyline::{Vicinity, heading, length, nearest, subdivided};
use super::request::Hint;
use super::search::{Anchor, Search, Tree, Waypoint, places};
use super::style;
use super::{POOR_FIT, detours};
use crate::geometry::Pixel;
use crate::progress::{Progress, Stopped};

/// A stretch that was searched for. Between two legs lie hints, which are taken as they are.
#[derive(Clone)]
pub struct Leg {
    pub from: Anchor,
    pub to: Anchor,
    pub route: Vec<Waypoint>,
    pub doubts: Vec<Doubt>,
    pub arrives: bool,
    /// The hints that follow it.
    pub hinted: Chain,
}

impl Leg {
    fn new(from: Anchor, to: Anchor, route: Vec<Waypoint>, arrives: bool) -> Self {
        Self { from, to, route, doubts: Vec::new(), arrives, hinted: Vec::new() }
    }

    /// For a mark that is at a hint.
    fn standing(at: Pixel) -> Self {
        Self::new(Anchor::at(at), Anchor::at(at), vec![Waypoint { at, misfit: 0.0, turning: 0.0 }], true)
    }
}

/// How badly the ink along the legs fits the line.
pub fn misfit(legs: &[Leg]) -> f32 {
    let of =
        |leg: &Leg| if leg.arrives { leg.route.iter().map(|waypoint| waypoint.misfit).sum() } else { f32::INFINITY };
    legs.iter().map(of).sum()
}

pub struct Planner<'a, 'b> {
    pub graph: &'a mut Graph<'b>,
    /// Where the ink of the colour mark is.
    pub color_spot: Option<Pixel>,
    pub progress: &'a Progress,
}

impl Planner<'_, '_> {
    /// Only the last leg can fail to arrive.
    pub fn legs(&mut self, start: Anchor, end: Pixel, hints: &[Hint]) -> Result<Vec<Leg>, Stopped> {
        let mut legs = self.by_hints(start, end, hints)?;
        let is_closed = hints.is_empty() && start.at.distance(end) < 10.0 * self.graph.field.cell;
        let away_from_start = |spot: &Pixel| !is_closed || spot.distance(start.at) > 25.0 * self.graph.field.cell;
        let spot = self.color_spot.filter(away_from_start).or_else(|| is_closed.then(|| self.some_way_on(start))?);
        if let Some(spot) = spot {
            self.pass(&mut legs, spot, is_closed)?;
        }
        Ok(legs)
    }

    /// The cheapest route, without second thoughts.
    pub fn roughly(&mut self, from: Anchor, end: Pixel) -> Result<Leg, Stopped> {
        let to = Anchor::at(end);
        let tree = self.search(from, &[to], 0.0, None)?;
        let route = tree.arrival.map(|(_, label, _)| tree.route_to(label, self.graph)).unwrap_or_default();
        Ok(Leg::new(from, to, route, tree.arrival.is_some()))
    }

    /// Hints come in any order. The nearest along the ink is mostly the next, but the frame can lead to a later one.
    fn by_hints(&mut self, start: Anchor, end: Pixel, hints: &[Hint]) -> Result<Vec<Leg>, Stopped> {
        let (width, cell) = (self.graph.field.ink.width, self.graph.field.cell);
        let reach = Reach { aside: width / 2.0 + cell, onward: width / 2.0 + 3.0 * cell };
        let chains = hints::chains(hints, reach);
        let legs = self.through(start, chains.clone(), end, reach, false)?;
        let ordered: Vec<_> =
            hints::shortest_order(start.at, &chains, end).into_iter().map(|it| chains[it].clone()).collect();
        if ordered.iter().zip(&legs).all(|(chain, leg)| leg.hinted.first() == chain.first()) {
            return Ok(legs);
        }
        let other = self.through(start, ordered, end, reach, true)?;
        let long = |legs: &[Leg]| legs.iter().map(|leg| length(&places(&leg.route))).sum::<f64>();
        Ok(if long(&other) < 0.9 * long(&legs) && misfit(&other) <= misfit(&legs) + POOR_FIT { other } else { legs })
    }

    fn through(
        &mut self,
        mut from: Anchor,
        mut left: Vec<Chain>,
        end: Pixel,
        reach: Reach,
        is_ordered: bool,
    ) -> Result<Vec<Leg>, Stopped> {
        let (mut legs, cell) = (Vec::<Leg>::new(), self.graph.field.cell);
        let mut covered = Vicinity::new(&[], 1.5 * cell);
        while !left.is_empty() {
            let entrances: Vec<_> = left.iter().take(if is_ordered { 1 } else { usize::MAX }).map(|it| it[0]).collect();
            let (mut next, distance) = nearest(&entrances, from.at);
            let mut leg = Leg::standing(from.at);
            if distance > reach.onward {
                let goals: Vec<_> = entrances.into_iter().map(Anchor::at).collect();
                if goals.len() > 1 {
                    next = self.search(from, &goals, 0.0, Some(&covered))?.arrival.map_or(next, |(goal, ..)| goal);
                }
                leg = self.leg(from, goals[next], Some(&covered))?;
            }
            leg.hinted = left.remove(next);
            if !leg.arrives {
                // A hint binds even where no ink leads to it; the review reports the gap.
                leg.route.push(Waypoint { at: leg.hinted[0], misfit: 0.0, turning: 0.0 });
                leg.arrives = true;
            }
            covered.add(&subdivided(&places(&leg.route), cell));
            let step = leg.hinted.windows(2).last().map(|pair| pair[1] - pair[0]).filter(|step| step.length() > 1.0);
            from = Anchor { at: exit(&leg.hinted), heading: step.map(Pixel::unit), may_turn: true };
            legs.push(leg);
        }
        let last_step = legs.last().and_then(|leg| leg.hinted.windows(2).last());
        let is_at_end = last_step.is_some_and(|pair| end.distance(end.nearest_on(pair[0], pair[1])) <= reach.onward);
        let covered = (!legs.is_empty()).then_some(&covered);
        legs.push(if is_at_end { Leg::standing(end) } else { self.leg(from, Anchor::at(end), covered)? });
        Ok(legs)
    }

    /// Leads the route by `spot` if that lies on the curve between start and end, and not in a legend or beyond them.
    fn pass(&mut self, legs: &mut [Leg], spot: Pixel, is_closed: bool) -> Result<(), Stopped> {
        let cell = self.graph.field.cell;
        let distances = legs.iter().map(|leg| nearest(&subdivided(&places(&leg.route), cell), spot).1).enumerate();
        let Some((index, distance)) = distances.min_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(()) };
        let hinted = legs.iter().map(|leg| nearest(&subdivided(&leg.hinted, cell), spot).1);
        if hinted.fold(distance, f64::min) < self.graph.field.ink.width + 5.0 * cell {
            return Ok(());
        }
        let old = &legs[index];
        let mut first = self.leg(old.from, Anchor::at(spot), None)?;
        if !first.arrives {
            return Ok(());
        }
        let covered = Vicinity::new(&subdivided(&places(&first.route), cell), 1.5 * cell);
        let arriving = is_closed.then(|| heading(&places(&first.route), first.route.len() - 1, 2));
        let mut second = self.leg(Anchor { heading: arriving, ..Anchor::at(spot) }, old.to, Some(&covered))?;
        if is_closed && !second.arrives {
            second = self.leg(Anchor::at(spot), old.to, Some(&covered))?;
        }
        let [there, onward] = [&first, &second].map(|leg| subdivided(&places(&leg.route), cell));
        let is_beyond_an_end =
            !is_closed && (nearest(&there, old.to.at).1.min(nearest(&onward, old.from.at).1) < 4.0 * cell);
        let retraced = onward.iter().take(40).filter(|&&at| covered.holds(at)).count();
        let worst_move = |leg: &Leg| leg.route.iter().map(|waypoint| waypoint.misfit).fold(0.0, f32::max);
        let is_apart = worst_move(&first).min(worst_move(&second)) > worst_move(old) + 15.0;
        if is_beyond_an_end || is_apart {
            return Ok(());
        }
        if is_closed && retraced > 20 {
            first.doubts.push(Doubt { at: spot, kind: DoubtKind::CloseCall });
        } else if retraced > 20 || (old.arrives && !second.arrives) {
            legs[index].doubts.push(Doubt { at: spot, kind: DoubtKind::MissedColorMark });
            return Ok(());
        }
        first.route.extend(second.route);
        first.doubts.extend(second.doubts);
        legs[index] = Leg { to: second.to, arrives: second.arrives, hinted: old.hinted.clone(), ..first };
        Ok(())
    }

    /// A place well along the line from the start, which sends a closed curve on its way round.
    fn some_way_on(&mut self, start: Anchor) -> Option<Pixel> {
        let (node, _) = start.footholds(self.graph).into_iter().min_by(|a, b| a.1.total_cmp(&b.1))?;
        let (path, _) =
            style::walk(self.graph, Stance { node, heading: start.heading.unwrap_or_default(), run: 0.0 }, 150.0);
        let farthest = path.into_iter().max_by(|a, b| a.distance(start.at).total_cmp(&b.distance(start.at)));
        farthest.filter(|at| at.distance(start.at) > 15.0 * self.graph.field.cell)
    }

    fn search(
        &mut self,
        from: Anchor,
        goals: &[Anchor],
        margin: f32,
        covered: Option<&Vicinity>,
    ) -> Result<Tree, Stopped> {
        Search { from, goals, margin, covered, opposite: None, progress: self.progress }.run(self.graph)
    }

    fn leg(&mut self, from: Anchor, to: Anchor, covered: Option<&Vicinity>) -> Result<Leg, Stopped> {
        let forward = self.search(from, &[to], detours::MARGIN, covered)?;
        let Some((_, label, _)) = forward.arrival else {
            return Ok(Leg::new(from, to, self.best_effort(&forward, to.at), false));
        };
        let (goals, opposite, progress) = (&[from.reversed()], Some(&forward), self.progress);
        let backward = Search { from: to.reversed(), goals, margin: detours::MARGIN, covered, opposite, progress }
            .run(self.graph)?;
        let route = forward.route_to(label, self.graph);
        let (route, close_calls) = detours::reconsider(self.graph, route, [&forward, &backward], self.color_spot);
        let doubts = close_calls.into_iter().map(|at| Doubt { at, kind: DoubtKind::CloseCall }).collect();
        Ok(Leg { doubts, ..Leg::new(from, to, route, true) })
    }

    /// The route that gets nearest to a goal that cannot be reached, without straying to do so.
    fn best_effort(&self, tree: &Tree, goal: Pixel) -> Vec<Waypoint> {
        let field = &self.graph.field;
        let lack = |index: &usize| {
            let label = &tree.labels[*index];
            field.place(label.stance.node).distance(goal) / field.cell + 4.0 * f64::from(label.cost)
        };
        let best = (0..tree.labels.len()).min_by(|a, b| lack(a).total_cmp(&lack(b)));
        best.map(|label| tree.route_to(label, self.graph)).unwrap_or_default()
    }
}
