//! Looking the finished path over for places that a person should check.

use super::doubt::{Doubt, DoubtKind};
use super::graph::Graph;
use super::polyline::runs;
use crate::geometry::Pixel;

pub fn doubts(graph: &mut Graph, path: &[Pixel]) -> Vec<Doubt> {
    let cell = graph.field.cell;
    let levels: Vec<_> = path.iter().map(|&at| graph.field.level(at * (1.0 / cell))).collect();
    let crest = graph.crest;
    let mut doubts = Vec::new();
    let pattern = graph.dashes.as_ref().map_or(0.0, |dashes| f64::from(dashes.widest_gap()));
    for gap in runs(path.len(), |index| levels[index].own + levels[index].foreign < 0.3 * crest) {
        if gap.len() as f64 > (14.0 + 1.5 * pattern) * cell {
            doubts.push(Doubt { at: path[gap.start + gap.len() / 2], kind: DoubtKind::Gap(gap.len() as u32) });
        }
    }
    doubts
}
