//! Bars: rectangles of unequal lengths on one line.

use kurbo::Rect;
use rustc_hash::FxHashMap;

use super::plot::Plot;
use super::{legend, range};
use crate::detect::lattice::place;
use crate::detect::series::{Points, Shape, Spot};
use crate::geometry::Pixel;
use crate::picture::pieces::Piece;
use crate::trace::polyline::Vicinity;

/// Edges that are this close are one.
const FLUSH: f64 = 0.3;

/// A rectangle, which may be filled and outlined by two pieces.
#[derive(Clone)]
struct Block<'a> {
    pieces: Vec<&'a Piece>,
    bounds: Rect,
    shown: Rect,
}

pub fn take(plot: &mut Plot) -> Vec<Points> {
    let mut blocks = blocks(plot);
    let readings = [0, 1].into_iter().filter_map(|along| Some((along, baseline(&blocks, along, plot.area)?)));
    let Some((along, (_, base))) = readings.max_by_key(|(_, (count, _))| *count) else { return Vec::new() };
    blocks.extend(flat_blocks(plot, &blocks, along, base));
    let middle = |block: &Block| range(block.bounds, 1 - along).iter().sum::<f64>() / 2.0;
    let mut outward: Vec<&Block> = blocks.iter().collect();
    let distance = |block: &Block| (range(block.shown, along).iter().sum::<f64>() / 2.0 - base).abs();
    outward.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
    let (mut tops, mut bars) = (FxHashMap::default(), Vec::new());
    let (mut stacked, mut cut) = (None, None);
    for block in outward {
        let shown = range(block.shown, along);
        let far = usize::from(shown[0] + shown[1] > 2.0 * base);
        let (end, column) = (range(block.bounds, along)[far], (middle(block).round() as i64, far));
        let at = place(along, end, middle(block));
        let stands_on = |level: f64| (shown[1 - far] - level).abs() < FLUSH;
        if !stands_on(base) && !tops.get(&column).copied().is_some_and(stands_on) {
            continue;
        }
        stacked = stacked.or((!stands_on(base)).then_some(at));
        cut = cut.or(((end - shown[far]).abs() > 1.0).then(|| place(along, shown[far], middle(block))));
        tops.insert(column, end);
        bars.push((block, Spot::new(at)));
    }
    plot.warnings.extend(stacked.map(|at| {
        format!("the bars are stacked, as at {at}: each value is where its bar ends, and includes those below")
    }));
    plot.warnings.extend(cut.map(|at| format!("the bar at {at} goes on beyond the plot")));
    plot.remove(bars.iter().flat_map(|(block, _)| block.pieces.iter().copied()));
    legend::take(plot);
    bars.sort_by_key(|(block, _)| block.pieces[0].index);
    let shape = if along == 1 { Shape::UprightBars } else { Shape::SidewaysBars };
    let is_flat =
        |points: &Points| points.spots.iter().all(|spot| (place(along, spot.at.x, spot.at.y).x - base).abs() < FLUSH);
    let (mut series, mut known) = (Vec::<Points>::new(), FxHashMap::default());
    for (block, spot) in &bars {
        let index = *known.entry(block.pieces[0].paints()).or_insert(series.len());
        if index == series.len() {
            let (color, name) = (plot.color(block.pieces[0]), legend::name(plot, block.pieces[0], false));
            series.push(Points { shape, color, spots: Vec::new(), name });
        }
        series[index].spots.push(*spot);
    }
    // The outlines of bars of no length may be drawn apart from their fillings.
    let feet: Vec<Pixel> =
        series.iter().filter(|it| !is_flat(it)).flat_map(|it| &it.spots).map(|spot| spot.at).collect();
    let feet = Vicinity::new(&feet, FLUSH);
    series.retain(|points| !is_flat(points) || points.spots.iter().any(|spot| !feet.holds(spot.at)));
    // A colour for each category is one series.
    if stacked.is_none() && 2 * series.len() > bars.len() {
        series =
            vec![Points { spots: bars.iter().map(|(_, spot)| *spot).collect(), name: None, ..series.swap_remove(0) }];
    }
    for points in &mut series {
        points.spots.sort_by(|a, b| place(along, a.at.x, a.at.y).y.total_cmp(&place(along, b.at.x, b.at.y).y));
        points.spots.dedup_by(|a, b| a.at.distance(b.at) < FLUSH);
    }
    series
}

fn blocks<'a>(plot: &Plot<'a>) -> Vec<Block<'a>> {
    // A bar of no length is a line that is closed.
    let is_block = |piece: &&Piece| piece.is_rectangle() || piece.fill.is_some() && piece.direction().is_some();
    let is_inner = |piece: &&Piece| {
        plot.area.inflate(0.1 * plot.area.width(), 0.1 * plot.area.height()).contains(piece.shown().center())
    };
    let mut blocks: Vec<Block> = Vec::new();
    for piece in plot.pieces.iter().copied().filter(is_block).filter(is_inner) {
        let is_its_edge = |block: &&mut Block| {
            let both = block.bounds.union(piece.bounds).size() - block.bounds.intersect(piece.bounds).size();
            piece.fill.is_none() && both.max_side() < 2.0
        };
        let (bounds, shown) = (piece.bounds, piece.shown());
        match blocks.last_mut().filter(is_its_edge) {
            Some(block) => *block = Block { pieces: vec![block.pieces[0], piece], bounds, shown },
            None => blocks.push(Block { pieces: vec![piece], bounds, shown }),
        }
    }
    blocks
}

/// A bar of no length may be only a line on the base. It takes the look of the bars of its colour, or else of the one before it.
fn flat_blocks<'a>(plot: &Plot<'a>, blocks: &[Block<'a>], along: usize, base: f64) -> Vec<Block<'a>> {
    let is_flat = |piece: &&Piece| {
        let is_on_base = (range(piece.bounds, along)[0] - base).abs() < FLUSH;
        piece.fill.is_none() && piece.direction() == Some(1 - along) && is_on_base
    };
    let mut flats: Vec<Block> = Vec::new();
    for piece in plot.pieces.iter().copied().filter(is_flat) {
        let before = blocks.partition_point(|block| block.pieces[0].index < piece.index);
        let model = &blocks[before.saturating_sub(1)];
        let [from, to] = range(model.bounds, 1 - along);
        let is_its_foot = (range(piece.bounds, 1 - along)[0] - from).abs() < FLUSH;
        if (to - from - piece.size()).abs() < FLUSH && !is_its_foot {
            let paint = piece.stroke.map(|stroke| stroke.paint);
            let model = blocks.iter().find(|it| paint.is_some() && it.pieces[0].fill == paint).unwrap_or(model);
            flats.push(Block { pieces: vec![model.pieces[0], piece], bounds: piece.bounds, shown: piece.shown() });
        }
    }
    flats
}

/// The line on which most bars stand that reach in this direction, and how many they are.
fn baseline(blocks: &[Block], along: usize, area: Rect) -> Option<(usize, f64)> {
    let extent = |bounds: Rect, direction: usize| range(bounds, direction)[1] - range(bounds, direction)[0];
    let narrow = blocks.iter().filter(|block| extent(block.shown, 1 - along) < 0.5 * extent(area, 1 - along));
    let mut edges: Vec<(f64, Rect)> =
        narrow.flat_map(|block| range(block.shown, along).map(|edge| (edge, block.shown))).collect();
    edges.sort_by(|a, b| a.0.total_cmp(&b.0));
    let are_bars = |row: &&[(f64, Rect)]| {
        let (first, long) = (row[0].1, row.iter().filter(|(_, it)| extent(*it, along) > 1.2 * extent(*it, 1 - along)));
        let is_marker = |it: &Rect| it.size().max_side() < 30.0 && (it.width() - it.height()).abs() < 1.0;
        let is_wide_apart = |it: &Rect| (range(*it, 1 - along)[0] - range(first, 1 - along)[0]).abs() > FLUSH;
        row[row.len() - 1].0 - row[0].0 < FLUSH
            && row.iter().any(|(_, it)| (extent(*it, along) - extent(first, along)).abs() > 2.0 && is_wide_apart(it))
            && 2 * row.iter().filter(|(_, it)| is_marker(it)).count() < row.len()
            && (row.len() > 2
                || long.count() > 0 && (extent(first, 1 - along) - extent(row[1].1, 1 - along)).abs() < 1.0)
    };
    let rows = edges.chunk_by(|a, b| b.0 - a.0 < FLUSH / 4.0).filter(are_bars);
    rows.map(|row| (row.len(), row[row.len() / 2].0)).max_by_key(|(count, _)| *count)
}
