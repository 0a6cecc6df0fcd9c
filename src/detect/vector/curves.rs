//! Curves, and the lines that are none: frame, grid, ticks, arrows, and what only joins markers.

use kurbo::Rect;
use rustc_hash::FxHashSet;

use super::plot::Plot;
use super::rules::straights;
use super::{errors, legend, range};
use crate::detect::ink::chroma;
use crate::detect::rules::Rule;
use crate::detect::series::{Found, Points, Shape, Spot};
use crate::geometry::Pixel;
use crate::picture::drawing::gap;
use crate::picture::pieces::{Piece, SAME, point};
use crate::trace::drawn::{Line, lines};
use crate::trace::polyline::Vicinity;
use crate::trace::{Marks, Trace};

/// A shorter line, as a share of the plot's width, is no curve unless it has many points.
const SHORTEST: f64 = 0.12;
const MOST_CURVES: usize = 500;
/// How far from the plot's edge its frame may be.
const EDGE: f64 = 3.5;
const LONGEST_TICK: f64 = 30.0;

pub fn take_frame_and_grid(plot: &mut Plot) {
    let (area, paper) = (plot.area, plot.paper);
    let spans = |direction: usize, rule: &Rule| range(area, direction).iter().all(|&edge| rule.spans(edge, EDGE));
    let is_outer = |direction: usize, rule: &Rule| {
        let [low, high] = range(area, 1 - direction);
        !(low + EDGE..high - EDGE).contains(&rule.across)
    };
    let is_long = |piece: &&Piece| {
        piece.direction().is_some_and(|it| piece.size() > 0.5 * (range(area, it)[1] - range(area, it)[0]))
    };
    let long: Vec<&Piece> = plot.pieces.iter().copied().filter(is_long).take(1000).collect();
    let is_repeated = |piece: &Piece| {
        let is_copy = |other: &&&Piece| {
            let offset = other.center() - piece.center();
            (other.stroke, other.direction()) == (piece.stroke, piece.direction())
                && (other.size() - piece.size()).abs() < 1.0
                && offset.x.abs().min(offset.y.abs()) < 0.5
        };
        is_long(&piece) && long.iter().filter(is_copy).count() >= 3
    };
    let is_furniture = |piece: &&Piece| {
        let (sides, is_grey) = (straights(piece, paper), chroma(plot.color(piece)) < 40);
        let is_rule = |(direction, rule): &(usize, Rule)| {
            let is_guide = *direction == 1 || is_grey && piece.points.len() <= 5;
            is_grey && is_outer(*direction, rule) || sides.len() == 1 && spans(*direction, rule) && is_guide
        };
        // A band from side to side.
        let is_band = piece.is_rectangle() && piece.fill.is_some() && sides.iter().any(|(it, rule)| spans(*it, rule));
        !sides.is_empty() && (sides.iter().all(is_rule) || is_band || is_repeated(piece))
    };
    let taken: Vec<&Piece> = plot.pieces.iter().copied().filter(is_furniture).collect();
    let rules: Vec<&Piece> = taken.iter().copied().filter(|it| it.size() > LONGEST_TICK).take(400).collect();
    plot.remove(taken);
    // A grid line may stop short of a legend.
    plot.pieces.retain(|piece| {
        let is_grid = |rule: &&Piece| rule.stroke == piece.stroke && area.inset(-EDGE).contains(rule.shown().center());
        let is_faint = piece.stroke.is_some_and(|stroke| stroke.dashes[1] > 0.0 || stroke.paint.color.luma() > 90);
        !(piece.direction().is_some() && is_faint && touches_edge(piece.shown(), area) && rules.iter().any(is_grid))
    });
    plot.rules = rules;
}

fn touches_edge(bounds: Rect, area: Rect) -> bool {
    !area.inset(-EDGE).contains_rect(bounds)
}

/// A line that only joins the points of its error bars is added to `points`.
pub fn take(plot: &mut Plot, points: &mut Vec<Points>) -> Vec<Found> {
    take_ticks(plot);
    take_arrows(plot);
    let markers: Vec<&Points> = points.iter().filter(|points| points.shape == Shape::Markers).collect();
    let pairs = markers.iter().flat_map(|points| points.spots.windows(2));
    let halfway = Vicinity::new(&pairs.map(|pair| pair[0].at.lerp(pair[1].at, 0.5)).collect::<Vec<_>>(), 0.15);
    plot.pieces.retain(|piece| !(piece.points.len() == 2 && halfway.holds(piece.center())));
    let (mut found, mut taken) = (Vec::new(), Vec::new());
    let mut lines = lines(plot.pieces.iter().copied());
    lines.retain(|line| is_curve(line, plot));
    if lines.len() > MOST_CURVES {
        plot.warnings
            .push(format!("there are {} curves, of which only the first {MOST_CURVES} were read", lines.len()));
    }
    for line in lines.into_iter().take(MOST_CURVES) {
        taken.extend(line.pieces.iter().copied());
        if points.iter_mut().any(|points| is_joined_by(points, &line)) {
            continue;
        }
        if let Some(corners) = with_error_bars(&line, plot) {
            points.push(corners);
        } else if let Some(trace) = line.trace() {
            // A line may be drawn twice, for a halo or a shadow.
            found.retain(|(old, _): &(Trace, _)| old.path != trace.path);
            found.push((trace, legend::name(plot, line.pieces[0], true)));
        }
    }
    plot.remove(taken);
    found.into_iter().map(|(trace, name)| Found::Curve(Box::new(marks(&trace)), trace, name)).collect()
}

fn take_ticks(plot: &mut Plot) {
    let (area, rules) = (plot.area, &plot.rules);
    let is_tick = |piece: &Piece| {
        let is_thin = piece.direction().is_some() || piece.is_rectangle() && piece.bounds.size().min_side() < 4.0;
        let is_on_axis = |rule: &&Piece| rule.direction().is_some() && gap(rule.bounds, piece.bounds) < 0.5;
        is_thin && piece.size() < LONGEST_TICK && (touches_edge(piece.bounds, area) || rules.iter().any(is_on_axis))
    };
    // A curve that is drawn segment by segment has level ones too.
    let lines = lines(plot.pieces.iter().copied());
    let parts = lines.iter().filter(|line| line.pieces.len() > 4).flat_map(|line| &line.pieces);
    let parts: FxHashSet<usize> = parts.map(|piece| piece.index).collect();
    plot.pieces.retain(|piece| parts.contains(&piece.index) || !is_tick(piece));
}

fn take_arrows(plot: &mut Plot) {
    let is_arrow = |shaft: &Piece, head: &Piece| {
        let is_at = |tip: Pixel| head.bounds.inflate(4.0, 4.0).contains(point(tip));

        let is_v = head.points.len() == 3 && (head.first() - head.points[1]).dot(head.last() - head.points[1]) > 0.0;
        (is_v || head.is_closed() && head.points.len() <= 5)
            && head.size() < LONGEST_TICK.min(shaft.size())
            && shaft.last().distance(head.first()) > SAME
            && (is_at(shaft.first()) || is_at(shaft.last()))
    };
    let is_straight = |it: &Piece| it.points.iter().all(|at| at.distance(at.nearest_on(it.first(), it.last())) < 0.5);
    let pairs = plot.pieces.windows(2).flat_map(|pair| [[pair[0], pair[1]], [pair[1], pair[0]]]);
    let (arrows, curved): (Vec<_>, Vec<_>) =
        pairs.filter(|[shaft, head]| is_arrow(shaft, head)).partition(|[shaft, _]| is_straight(shaft));
    let head = curved.iter().find(|[shaft, head]| !head.is_closed() && shaft.stroke == head.stroke);
    plot.warnings.extend(
        head.map(|[_, head]| format!("the curve that ends in an arrowhead at {} may be no data", head.center())),
    );
    plot.remove(arrows.into_iter().flatten());
}

fn is_curve(line: &Line, plot: &Plot) -> bool {
    let (shown, width) = (line.shown(), plot.area.width());
    let least = if line.points().nth(10).is_some() { SHORTEST / 3.0 } else { SHORTEST };
    let within = shown.intersect(plot.area.inflate(EDGE, EDGE)).size();
    shown.size().max_side() > least * width
        && shown.width() > SAME
        && within.width + within.height > 0.6 * (shown.width() + shown.height())
        && plot.area.inflate(EDGE, EDGE).contains(shown.center())
        && !line.pieces[0].is_rectangle()
}

/// Whether a line turns only at the markers, which then learn their exact places from it.
fn is_joined_by(points: &mut Points, line: &Line) -> bool {
    let mut corners: Vec<Pixel> = line.points().collect();
    corners.dedup_by(|a, b| a.distance(*b) < SAME);
    if points.shape != Shape::Markers || corners.len() > 2 * points.spots.len() + 4 {
        return false;
    }
    let is_near = |(spot, corner): (&Spot, &Pixel)| spot.at.distance(*corner) < 3.0;
    if corners.len() == points.spots.len() && points.spots.iter().zip(&corners).all(is_near) {
        // A marker is placed by a guess at its middle, which is wrong for all of them alike.
        let offset = corners[0] - points.spots[0].at;
        if points.spots.iter().zip(&corners).all(|(spot, corner)| (spot.at + offset).distance(*corner) < 0.2) {
            points.spots.iter_mut().zip(corners).for_each(|(spot, corner)| spot.at = corner);
            return true;
        }
    }
    let near = Vicinity::new(&points.spots.iter().map(|spot| spot.at).collect::<Vec<_>>(), 0.3);
    corners.retain(|&at| line.pieces[0].clip.inset(-1.0).contains(point(at)));
    corners.len() > 2 && corners.iter().all(|&at| near.holds(at))
}

fn with_error_bars(line: &Line, plot: &mut Plot) -> Option<Points> {
    let spots: Vec<Spot> = line.points().map(Spot::new).collect();
    let mut points = Points {
        shape: Shape::Markers,
        color: line.stroke.paint.color,
        spots,
        name: legend::name(plot, line.pieces[0], true),
    };
    let uprights = plot.pieces.iter().filter(|piece| piece.direction() == Some(1)).count();
    (2 * uprights > points.spots.len() && line.pieces.len() == 1).then(|| errors::take(plot, &mut points))?;
    points.spots.iter().any(|spot| spot.error_ends != [None; 2]).then_some(points)
}

/// Those that give the same trace again.
fn marks(trace: &Trace) -> Marks {
    let path = &trace.path;
    let (start, end) = (path.first().copied(), path.last().copied());
    Marks { start, end, color_at: path.get(path.len() / 2).copied(), ..Marks::default() }
}
