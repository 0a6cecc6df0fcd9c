//! The whole route, leg by leg: from the start, by every hint and by the colour mark, to the end.

use super::detours;
use super::doubt::{Doubt, DoubtKind};
use super::graph::{Graph, Stance};
use super::polyline::{Vicinity, heading, nearest, subdivided};
use super::request::Hint;
use super::search::{Anchor, Search, Tree, Waypoint, places};
use super::style;
use crate::geometry::Pixel;
use crate::progress::{Progress, Stopped};

/// A stretch that was searched for. Between two legs lies a hint, which is taken as it is.
#[derive(Clone)]
pub struct Leg {
    pub from: Anchor,
    pub to: Anchor,
    pub route: Vec<Waypoint>,
    pub doubts: Vec<Doubt>,
    pub arrives: bool,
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
        let mut legs = self.by_hints(start, Anchor::at(end), hints)?;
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
        Ok(Leg { from, to, route, doubts: Vec::new(), arrives: tree.arrival.is_some() })
    }

    /// Hints come in any order, so each leg goes to the one that is nearest along the ink.
    fn by_hints(&mut self, mut from: Anchor, end: Anchor, hints: &[Hint]) -> Result<Vec<Leg>, Stopped> {
        let (mut legs, mut left) = (Vec::<Leg>::new(), hints.to_vec());
        let mut covered = Vicinity::new(&[], 1.5 * self.graph.field.cell);
        while !left.is_empty() {
            let goals: Vec<_> = left.iter().map(|hint| Anchor::at(hint.from)).collect();
            let tree = self.search(from, &goals, 0.0, Some(&covered))?;
            let entrances: Vec<_> = goals.iter().map(|goal| goal.at).collect();
            let next = tree.arrival.map_or_else(|| nearest(&entrances, from.at).0, |(goal, ..)| goal);
            let hint = left.remove(next);
            let mut leg = self.leg(from, goals[next], Some(&covered))?;
            if !leg.arrives {
                // A hint binds even where no ink leads to it; the review reports the gap.
                leg.route.push(Waypoint { at: hint.from, misfit: 0.0, turning: 0.0 });
                leg.arrives = true;
            }
            covered.add(&subdivided(&places(&leg.route), self.graph.field.cell));
            legs.push(leg);
            from = Anchor {
                at: hint.to,
                heading: (hint.from.distance(hint.to) > 1.0).then(|| (hint.to - hint.from).unit()),
            };
        }
        legs.push(self.leg(from, end, (!legs.is_empty()).then_some(&covered))?);
        Ok(legs)
    }

    /// Leads the route by `spot` if that lies on the curve between start and end, and not in a legend or beyond them.
    fn pass(&mut self, legs: &mut [Leg], spot: Pixel, is_closed: bool) -> Result<(), Stopped> {
        let cell = self.graph.field.cell;
        let distances = legs.iter().map(|leg| nearest(&subdivided(&places(&leg.route), cell), spot).1).enumerate();
        let Some((index, distance)) = distances.min_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(()) };
        if distance < self.graph.field.ink.width + 5.0 * cell {
            return Ok(());
        }
        let old = &legs[index];
        let mut first = self.leg(old.from, Anchor::at(spot), None)?;
        if !first.arrives {
            return Ok(());
        }
        let covered = Vicinity::new(&subdivided(&places(&first.route), cell), 1.5 * cell);
        let arriving = is_closed.then(|| heading(&places(&first.route), first.route.len() - 1, 2));
        let mut second = self.leg(Anchor { at: spot, heading: arriving }, old.to, Some(&covered))?;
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
        legs[index] = Leg { to: second.to, arrives: second.arrives, ..first };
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
            return Ok(Leg { from, to, route: self.best_effort(&forward, to.at), doubts: Vec::new(), arrives: false });
        };
        let (goals, opposite, progress) = (&[from.reversed()], Some(&forward), self.progress);
        let backward = Search { from: to.reversed(), goals, margin: detours::MARGIN, covered, opposite, progress }
            .run(self.graph)?;
        let route = forward.route_to(label, self.graph);
        let (route, close_calls) = detours::reconsider(self.graph, route, [&forward, &backward], self.color_spot);
        let doubts = close_calls.into_iter().map(|at| Doubt { at, kind: DoubtKind::CloseCall }).collect();
        Ok(Leg { from, to, route, doubts, arrives: true })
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
