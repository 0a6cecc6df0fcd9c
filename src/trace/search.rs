//! The cheapest routes from one anchor, over nodes and headings together.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::field::NodeId;
use super::graph::{Graph, Stance};
use super::polyline::Vicinity;
use crate::geometry::Pixel;
use crate::progress::{Progress, Stopped};

const HEADINGS: usize = 16;
/// The cost of each cell between a mark and the node that stands for it. More than any travel on ink.
const OFF_MARK: f32 = 1.5;
/// The cost of each move over ground that an earlier leg has covered.
const RETRACING: f32 = 4.0;
/// Ends the search on a picture that is all ink.
const MOST_LABELS: usize = 3_000_000;

/// A place that a route must touch.
#[derive(Clone, Copy)]
pub struct Anchor {
    /// In pixels.
    pub at: Pixel,
    /// The direction of travel there, if it is known.
    pub heading: Option<Pixel>,
    /// Whether the route may leave at a right angle to that, as where a hint ends at a corner.
    pub may_turn: bool,
}

impl Anchor {
    pub fn at(at: Pixel) -> Self {
        Self { at, heading: None, may_turn: false }
    }

    pub fn reversed(self) -> Self {
        Self { heading: self.heading.map(|heading| -heading), ..self }
    }

    /// The nodes that can stand for this place, and the cost of each.
    pub fn footholds(self, graph: &mut Graph) -> Vec<(NodeId, f32)> {
        let at = graph.field.to_cells(self.at);
        let near =
            [8.0, 30.0].into_iter().map(|radius| graph.field.nodes_near(at, radius)).find(|near| !near.is_empty());
        let cost = |id: NodeId| {
            let node = graph.field.node(id);
            (id, OFF_MARK * node.at.distance(at) as f32 + 3.0 * (0.6 - node.level / graph.crest).max(0.0))
        };
        near.unwrap_or_default().into_iter().map(cost).collect()
    }
}

/// The best way found to one node at one heading.
#[derive(Clone, Copy)]
pub struct Label {
    pub stance: Stance,
    pub cost: f32,
    pub misfit: f32,
    turning: f32,
    parent: Option<u32>,
}

/// A point of a route.
#[derive(Clone, Copy)]
pub struct Waypoint {
    /// In pixels.
    pub at: Pixel,
    /// What the ink and the turning cost on the move that led here.
    pub misfit: f32,
    pub turning: f32,
}

impl Label {
    pub fn waypoint(&self, graph: &Graph) -> Waypoint {
        Waypoint { at: graph.field.place(self.stance.node), misfit: self.misfit, turning: self.turning }
    }
}

pub struct Tree {
    pub labels: Vec<Label>,
    /// For each node and heading, one more than the index of its label.
    slots: Vec<[u32; HEADINGS]>,
    /// The goal that was cheapest to reach, the label that reaches it, and the whole cost.
    pub arrival: Option<(usize, usize, f32)>,
}

pub struct Search<'a> {
    pub from: Anchor,
    pub goals: &'a [Anchor],
    /// How far beyond the cost of arrival to go on looking, for other routes.
    pub margin: f32,
    pub covered: Option<&'a Vicinity>,
    /// The search from the other end, which tells where a good route can lie.
    pub opposite: Option<&'a Tree>,
    pub progress: &'a Progress,
}

impl Search<'_> {
    pub fn run(&self, graph: &mut Graph) -> Result<Tree, Stopped> {
        let mut tree = Tree { labels: Vec::new(), slots: Vec::new(), arrival: None };
        let mut queue = BinaryHeap::new();
        let offer = |tree: &mut Tree, queue: &mut BinaryHeap<_>, label: Label| {
            if let Some(index) = tree.improve(label) {
                // Costs are never negative, and such floats are ordered as their bits are.
                queue.push(Reverse((label.cost.to_bits(), index)));
            }
        };
        for (node, cost) in self.from.footholds(graph) {
            let stance = Stance { node, heading: self.from.heading.unwrap_or_default(), run: 0.0 };
            offer(&mut tree, &mut queue, Label { stance, cost, misfit: 0.0, turning: 0.0, parent: None });
        }
        let mut landings = rustc_hash::FxHashMap::<NodeId, Vec<(usize, f32)>>::default();
        for (goal, anchor) in self.goals.iter().enumerate() {
            anchor
                .footholds(graph)
                .into_iter()
                .for_each(|(node, cost)| landings.entry(node).or_default().push((goal, cost)));
        }
        let (mut moves, mut nearest) = (Vec::new(), 0.0_f32);
        while let Some(Reverse((bits, index))) = queue.pop() {
            let label = tree.labels[index as usize];
            if bits != label.cost.to_bits() {
                continue;
            }
            if tree.arrival.is_some_and(|(.., cost)| label.cost > cost + self.margin) || tree.labels.len() > MOST_LABELS
            {
                break;
            }
            let here = graph.field.place(label.stance.node);
            if let Some(goal) = self.goals.first() {
                nearest = nearest.max(1.0 - (here.distance(goal.at) / self.from.at.distance(goal.at).max(1.0)) as f32);
            }
            self.progress.reach(0.9 * nearest)?;
            for &(goal, landing) in landings.get(&label.stance.node).into_iter().flatten() {
                let against = self.goals[goal].heading.is_some_and(|heading| heading.dot(label.stance.heading) < 0.0);
                let cost = label.cost + landing + if against { 1000.0 } else { 0.0 };
                if tree.arrival.is_none_or(|(.., best)| cost < best) {
                    tree.arrival = Some((goal, index as usize, cost));
                }
            }
            let node = label.stance.node;
            if self.opposite.is_some_and(|tree| {
                tree.cheapest(node, None) + label.cost > tree.arrival.map_or(0.0, |best| best.2) + self.margin
            }) {
                continue;
            }
            // A label far dearer than another that goes much the same way can lead to nothing better.
            let handicap = label.cost - tree.cheapest(node, Some(label.stance.heading));
            if handicap > 5.0 {
                continue;
            }
            graph.moves(label.stance, handicap < 0.5 && label.cost < tree.cheapest(node, None) + 6.0, &mut moves);
            for step in &moves {
                let there = graph.field.place(step.to.node);
                if self.turns_back(&label, here, there, graph.field.cell) {
                    continue;
                }
                let extra = if self.covered.is_some_and(|covered| covered.holds(there)) { RETRACING } else { 0.0 };
                let (cost, misfit) = (label.cost + step.cost + extra, step.misfit + extra);
                offer(
                    &mut tree,
                    &mut queue,
                    Label { stance: step.to, cost, misfit, turning: step.turning, parent: Some(index) },
                );
            }
        }
        Ok(tree)
    }

    /// A direction at the start is a gate: no route passes the start against it.
    fn turns_back(&self, label: &Label, here: Pixel, there: Pixel, cell: f64) -> bool {
        self.from.heading.is_some_and(|heading| {
            let is_near =
                label.parent.is_none() || self.from.at.nearest_on(here, there).distance(self.from.at) < 4.0 * cell;
            is_near && (there - here).unit().dot(heading) < if self.from.may_turn { -0.6 } else { 0.0 }
        })
    }
}

impl Tree {
    /// Keeps a label if it is the best for its node and heading, and gives its index.
    fn improve(&mut self, label: Label) -> Option<u32> {
        let node = label.stance.node as usize;
        if self.slots.len() <= node {
            self.slots.resize(node + 1, [0; HEADINGS]);
        }
        let slot = &mut self.slots[node][sector(label.stance.heading)];
        match slot.checked_sub(1) {
            Some(index) if self.labels[index as usize].cost <= label.cost => return None,
            Some(index) => self.labels[index as usize] = label,
            None => {
                self.labels.push(label);
                *slot = self.labels.len() as u32;
            }
        }
        Some(*slot - 1)
    }

    /// The indices of a node's labels.
    pub fn labels_at(&self, node: NodeId) -> impl Iterator<Item = usize> {
        self.slots.get(node as usize).into_iter().flatten().filter_map(|slot| Some(slot.checked_sub(1)? as usize))
    }

    /// The least cost of getting to a node, at any heading or at one within about 50 degrees of this.
    fn cheapest(&self, node: NodeId, heading: Option<Pixel>) -> f32 {
        let labels = self.labels_at(node).map(|index| &self.labels[index]);
        let alike = labels.filter(|label| {
            heading.is_none_or(|heading| heading == label.stance.heading || heading.dot(label.stance.heading) > 0.65)
        });
        alike.map(|label| label.cost).fold(f32::INFINITY, f32::min)
    }

    /// A label and those that led to it, the latest first.
    pub fn lineage(&self, label: usize) -> impl Iterator<Item = &Label> {
        std::iter::successors(self.labels.get(label), |label| self.labels.get(label.parent? as usize))
    }

    pub fn route_to(&self, label: usize, graph: &Graph) -> Vec<Waypoint> {
        let mut route: Vec<_> = self.lineage(label).map(|label| label.waypoint(graph)).collect();
        route.reverse();
        route
    }
}

/// One of the [`HEADINGS`], without the cost of an arc tangent.
fn sector(heading: Pixel) -> usize {
    let diamond = heading.y / (heading.x.abs() + heading.y.abs()).max(1e-9);
    let quarters = if heading.x >= 0.0 { 4.0 + diamond } else { 2.0 - diamond };
    (quarters * (HEADINGS / 4) as f64 + 0.5) as usize % HEADINGS
}

pub fn places(route: &[Waypoint]) -> Vec<Pixel> {
    route.iter().map(|waypoint| waypoint.at).collect()
}
