//! Learning what the line looks like: its width, its colour and its dashes.

use super::dashes::Dashes;
use super::field::Field;
use super::graph::{Graph, Stance};
use super::ink::Ink;
use super::polyline::{heading, nearest, subdivided};
use super::request::{Controls, Marks};
use super::search::Anchor;
use super::section::Section;
use crate::geometry::{Pixel, distances_along};
use crate::picture::Picture;
use crate::raster::{apart, hue_difference, rgb};
use crate::sequence::{Order, quantile};

/// Cells of line on each side of the mark from which its style is learnt.
const SAMPLE: f64 = 90.0;

/// The graph for the line through `spot`, judged from a short walk along it.
pub fn explore<'a>(picture: &'a Picture, mut ink: Ink, spot: Pixel, marks: &'a Marks, controls: Controls) -> Graph<'a> {
    let mut sample = Vec::new();
    // The mark may be on a marker or a crossing, where the first guess at the width is far off.
    for _ in 0..3 {
        sample = walk_both_ways(&mut Graph::lenient(Field::new(picture, ink, marks), controls), spot);
        let guess = ink.width;
        ink = measured(picture, ink, &sample, &sample);
        if (0.75..1.33).contains(&(ink.width / guess)) {
            break;
        }
    }
    graph_for(Field::new(picture, ink, marks), &sample, controls)
}

/// The graph for a line of which `sample` is a piece.
pub fn graph_for<'a>(mut field: Field<'a>, sample: &[Pixel], controls: Controls) -> Graph<'a> {
    let cells: Vec<_> = sample.iter().map(|&at| field.to_cells(at)).collect();
    let expected = field.expected_level();
    let mut levels = Vec::new();
    for &at in &cells {
        let near = field.nodes_near(at, 1.2).into_iter().map(|id| f64::from(field.node(id).level));
        levels.extend(near.reduce(f64::max).filter(|&level| level > 0.0));
    }
    // In a dense grid most nodes are on crossings, and higher than the line.
    let crest = quantile(levels, 0.55).map_or(expected, |level| (level as f32).min(1.1 * expected));
    let dashes = Dashes::along(&mut field, &cells, crest);
    let crest = if dashes.is_some() { crest } else { crest.max(0.9 * expected) };
    Graph::new(field, crest, dashes, controls)
}

/// The ink with its width and colour as they are along `sample`, and its spread of hue as it is along `whole`.
pub fn measured(picture: &Picture, ink: Ink, sample: &[Pixel], whole: &[Pixel]) -> Ink {
    let free = |path: &[Pixel], most: usize| {
        let path = subdivided(path, 1.0);
        let reach = (0.6 * ink.width + 1.5) as usize;
        let indices = (0..path.len()).step_by(1 + path.len() / most);
        let sections = indices.map(|index| Section::across(picture, &ink, path[index], heading(&path, index, reach)));
        sections.filter(|section| section.is_free).collect::<Vec<_>>()
    };
    let mut near = free(sample, 250);
    near.retain(Section::is_single);
    let strength = |section: &Section| f64::from(section.share.own);
    let Some(strong) = quantile(near.iter().map(strength), 0.75).filter(|_| near.len() >= 6) else { return ink };
    near.retain(|section| strength(section) > 0.75 * strong);
    let cores: Vec<_> = near.iter().map(|section| rgb(picture.color_at(section.middle))).collect();
    let bold = quantile(cores.iter().map(|&core| f64::from(apart(core, ink.paper))), 0.5).unwrap_or(0.0) as f32;
    let channel = |i: usize| {
        quantile(cores.iter().filter(|&&core| apart(core, ink.paper) >= bold).map(|core| f64::from(core[i])), 0.5)
    };
    let color = [0, 1, 2].map(|i| channel(i).map_or(ink.color[i], |level| level as f32));
    let rescale = f64::from(apart(ink.color, ink.paper) / apart(color, ink.paper).max(1.0));
    let width = quantile(near.iter().map(|section| section.width * rescale), 0.45).unwrap_or(ink.width);
    let strays =
        free(whole, 300).into_iter().map(|section| f64::from(hue_difference(section.color, color, section.behind)));
    let spread = quantile(strays, 0.75).map_or(ink.spread, |stray| (0.08 + 2.2 * stray as f32).min(0.36));
    Ink { color, width: width.clamp(0.6, 100.0), spread, ..ink }
}

/// The part of a route around the place where it is nearest to `spot`.
pub fn around(route: &[Pixel], spot: Pixel, cell: f64) -> Vec<Pixel> {
    let along = distances_along(route);
    let middle = along.get(nearest(route, spot).0).copied().unwrap_or(0.0);
    route.iter().zip(along).filter(|(_, along)| (along - middle).abs() < SAMPLE * cell).map(|(&at, _)| at).collect()
}

/// Whether a search might go another way in one graph than in the other.
pub fn differs(a: &Graph, b: &Graph) -> bool {
    let is_alike = |a: f64, b: f64, share: f64| (a / b).ln().abs() < share;
    let gap = |graph: &Graph| graph.dashes.as_ref().map_or(1e-3, |dashes| f64::from(dashes.gap) * graph.field.cell);
    let (first, second) = (a.field.ink, b.field.ink);
    !(is_alike(a.crest.into(), b.crest.into(), 0.12)
        && is_alike(first.width, second.width, 0.12)
        && is_alike(first.spread.into(), second.spread.into(), 0.3)
        && is_alike(gap(a), gap(b), 0.3))
}

fn walk_both_ways(graph: &mut Graph, spot: Pixel) -> Vec<Pixel> {
    let Some((node, _)) = Anchor::at(spot).footholds(graph).into_iter().min_by(|a, b| a.1.total_cmp(&b.1)) else {
        return vec![spot];
    };
    let attempts = (0..6).map(|turn| {
        let heading = Pixel::toward(f64::from(turn) * 30.0);
        let mut halves = [heading, -heading].map(|heading| walk(graph, Stance { node, heading, run: 0.0 }, SAMPLE));
        halves.order_by(|a, b| a.1.total_cmp(&b.1));
        let [(mut path, good), (other, poor)] = halves;
        // At the end of a curve one half has nothing to follow but the frame or the grid.
        if poor < 2.0 * good + 1.0 {
            path.reverse();
            path.extend(other.into_iter().skip(1));
        }
        (path, good + 0.3 * poor)
    });
    attempts.min_by(|a, b| a.1.total_cmp(&b.1)).map(|(path, _)| path).unwrap_or_default()
}

/// Takes the cheapest way on for so many cells, never back. Gives the path in pixels, and its cost, which counts
/// the first cells most: they decide which line the mark is on.
pub fn walk(graph: &mut Graph, mut stance: Stance, cells: f64) -> (Vec<Pixel>, f32) {
    let (mut path, mut moves) = (vec![graph.field.place(stance.node)], Vec::new());
    let (mut length, mut cost) = (0.0, 0.0);
    let weight = |length: f64| 1.0 / (1.0 + length as f32 / 15.0);
    while length < cells {
        graph.moves(stance, true, &mut moves);
        let (here, cell) = (graph.field.place(stance.node), graph.field.cell);
        let rated = moves.iter().filter_map(|step| {
            let there = graph.field.place(step.to.node);
            let is_new = path.iter().all(|seen| seen.distance(there) > 1.4 * cell)
                && (there - here).unit().dot(stance.heading) > -0.5;
            let stride = here.distance(there) / cell;
            (is_new && step.misfit < 4.0).then_some((step.cost + 0.3 / stride as f32, stride, step))
        });
        let Some((_, stride, step)) = rated.min_by(|a, b| a.0.total_cmp(&b.0)) else {
            return (path, cost + 0.1 * (cells - length) as f32 * weight(length + 15.0));
        };
        cost += step.cost * weight(length);
        length += stride;
        stance = step.to;
        path.push(graph.field.place(stance.node));
    }
    (path, cost)
}
