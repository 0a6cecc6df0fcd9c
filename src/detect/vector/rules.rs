//! The level and upright lines of a drawing.

use super::range;
use crate::detect::ink::{contrast, magnification, papers};
use crate::detect::lattice::{Lattice, place};
use crate::detect::rules::Rule;
use crate::detect::ticks::Tick;
use crate::picture::drawing::{Drawing, Paint};
use crate::picture::pieces::{Piece, SAME};
use crate::picture::{Color, Picture};

/// In each direction, the longest.
const MOST_RULES: usize = 400;
const MOST_STUBS: usize = 20_000;
/// A thinner rectangle is a line.
const THICKEST: f64 = 4.0;

pub fn lattice(picture: &Picture, drawing: &Drawing) -> Lattice {
    let (unit, (middle, rim)) = (magnification(picture), papers(picture));
    let (width, height) = (f64::from(picture.size().width), f64::from(picture.size().height));
    let (mut long, mut stubs) = ([Vec::new(), Vec::new()], [Vec::new(), Vec::new()]);
    let is_border = |piece: &&Piece| piece.shown().width() > 0.97 * width && piece.shown().height() > 0.97 * height;
    for piece in drawing.pieces().iter().filter(|piece| !is_border(piece)) {
        // The feet of bars stand in for an axis that is not drawn.
        let is_bar = piece.is_rectangle() && piece.fill.is_some() && piece.bounds.width() < 0.2 * width;
        for (direction, rule) in straights(piece, rim.unwrap_or(middle)) {
            if rule.length() >= Tick::LONGEST * unit {
                let reach = if is_bar && direction == 0 { 1.15 * rule.length() } else { SAME };
                long[direction].push((rule, reach));
            } else if !piece.is_closed() || piece.stroke.is_none() {
                stubs[direction].push(rule);
            }
        }
    }
    for stubs in &mut stubs {
        // Axes are drawn before the data or after it.
        let excess = stubs.len().saturating_sub(MOST_STUBS);
        stubs.drain((MOST_STUBS / 2).min(stubs.len())..(MOST_STUBS / 2 + excess).min(stubs.len()));
    }
    Lattice::drawn(long.map(|rules| joined(rules, 50.0 * unit)), stubs, unit)
}

/// The level and upright lines that a piece shows, each with its direction.
pub fn straights(piece: &Piece, paper: Color) -> Vec<(usize, Rule)> {
    let rule = |direction: usize, [from, to]: [f64; 2], across: f64, (paint, width): (Paint, f64)| {
        let ([low, high], [first, last]) = (range(piece.clip, 1 - direction), range(piece.clip, direction));
        let (from, to, width) = (from.max(first), to.min(last), width.max(0.5));
        let strength = (f64::from(contrast(paint.color, paper)) * f64::from(paint.opacity) / 255.0).max(20.0);
        let solid = piece.stroke.is_none_or(|stroke| stroke.dashes[1] == 0.0);
        let rule = Rule { from: from - width / 2.0, to: to + width / 2.0, across, slope: 0.0, width, strength, solid };
        (to > from && (low - width..high + width).contains(&across)).then_some((direction, rule))
    };
    let whole = |direction: usize, pen| {
        let [low, high] = range(piece.bounds, 1 - direction);
        Vec::from_iter(rule(direction, range(piece.bounds, direction), low.midpoint(high), pen))
    };
    let (size, is_upright) = (piece.bounds.size(), piece.bounds.height() > piece.bounds.width());
    let pen = match (piece.stroke, piece.fill.filter(|_| piece.is_rectangle())) {
        (Some(stroke), _) if stroke.paint.color != paper || !piece.is_closed() => (stroke.paint, stroke.width),
        (_, Some(fill)) if size.min_side() < THICKEST && size.max_side() > 2.0 * size.min_side() => {
            return whole(usize::from(is_upright), (fill, size.min_side()));
        }
        (_, Some(fill)) if fill.color != paper => (Paint { opacity: 0, ..fill }, 0.0),
        _ => return Vec::new(),
    };
    if let Some(direction) = piece.direction() {
        return whole(direction, pen);
    }
    let sides = piece.points.windows(2).filter_map(|pair| {
        let direction = usize::from((pair[0].x - pair[1].x).abs() < SAME);
        let [a, b] = [pair[0], pair[1]].map(|at| place(direction, at.x, at.y));
        rule(direction, [a.x.min(b.x), a.x.max(b.x)], a.y, pen)
    });
    if piece.is_square() { sides.collect() } else { Vec::new() }
}

/// Lines that continue each other become one. Each comes with the gap that it may leave.
fn joined(mut parts: Vec<(Rule, f64)>, shortest: f64) -> Vec<Rule> {
    parts.sort_by(|a, b| a.0.across.total_cmp(&b.0.across));
    let mut rules: Vec<Rule> = Vec::new();
    for row in parts.chunk_by_mut(|a, b| b.0.across - a.0.across < SAME) {
        row.sort_by(|a, b| a.0.from.total_cmp(&b.0.from));
        let known = rules.len();
        for (part, reach) in row {
            match rules[known..].last_mut().filter(|rule| part.from - rule.to < *reach) {
                Some(rule) => {
                    let heavier = if part.weight() > rule.weight() { &*part } else { &*rule };
                    *rule = Rule { from: rule.from, to: rule.to.max(part.to), ..heavier.clone() };
                }
                None => rules.push(part.clone()),
            }
        }
    }
    rules.retain(|rule| rule.length() >= shortest);
    rules.sort_by(|a, b| b.length().total_cmp(&a.length()));
    rules.truncate(MOST_RULES);
    rules.sort_by(|a, b| a.across.total_cmp(&b.across));
    rules
}
