//! Following one curve through a picture, and choosing points on it.
//!
//! The tracer learns the line's look at the colour mark (`style`), reduces the ink to a graph (`field`, `graph`),
//! finds the cheapest route through it (`search`, `route`), weighs the other routes (`detours`), centres the result
//! (`center`), and looks it over for doubts (`review`).

mod bridge;
mod center;
mod choice;
mod dashes;
mod detours;
mod dots;
mod doubt;
pub mod drawn;
mod field;
mod graph;
mod hints;
mod ink;
mod junction;
mod peaks;
pub mod polyline;
mod request;
mod review;
mod rings;
mod route;
mod search;
mod section;
mod style;
#[cfg(test)]
mod tests;
mod views;

pub use choice::{Choice, WAYS};
pub use doubt::{Doubt, DoubtKind};
pub use request::{Control, Controls, Hint, Marks};
pub use views::{Replay, replay, taking_part};

use self::field::Field;
use self::graph::Graph;
use self::ink::Ink;
use self::route::{Leg, Planner, misfit};
use self::search::{Anchor, places};
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::progress::{Progress, Stopped};
use crate::raster::{Bounds, paper, rgb};
use crate::sequence::{Order, share};

/// A route with more misfit than this may have been sought with the wrong idea of the line.
const POOR_FIT: f32 = 40.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// The middle of the line from start to end, at about one point a pixel.
    pub path: Vec<Pixel>,
    /// In the order of the path.
    pub doubts: Vec<Doubt>,
    pub ink: Color,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TraceError {
    #[error("the {0} mark is not placed yet")]
    NotPlaced(&'static str),
    #[error("the {0} mark at {1} is outside the picture")]
    Outside(&'static str, Pixel),
    #[error("there is no line near the {0} mark at {1}")]
    NoInk(&'static str, Pixel),
    #[error(transparent)]
    Stopped(#[from] Stopped),
}

pub fn trace(picture: &Picture, marks: &Marks, controls: Controls, progress: &Progress) -> Result<Trace, TraceError> {
    drawn::trace(picture, marks).map_or_else(|| follow(picture, marks, controls, progress).map(|(trace, _)| trace), Ok)
}

/// The middle of the line that a route follows to within a pixel or two, and has about this colour and width.
/// It climbs the narrow peaks that the route has cut short, unless their ink `is_furniture`.
pub fn along(
    picture: &Picture,
    route: &[Pixel],
    marks: &Marks,
    (color, width): (Color, f64),
    is_furniture: &dyn Fn(Pixel) -> bool,
) -> Trace {
    let around = Bounds::around(marks.color_at.unwrap_or(route[0]), 60.0 * width.max(1.0).sqrt());
    let guess = Ink {
        color: rgb(color),
        paper: rgb(paper(picture.pixels(), around)),
        width: width.max(1.0),
        spread: 0.25,
        tolerance: 1.0,
    };
    let mut field = Field::new(picture, style::measured(picture, guess, route, route), marks);
    let (ends, (mut climbed, _)) = ([marks.start, marks.end], peaks::climbed(&mut field, route));
    let known = polyline::Vicinity::new(route, width + 2.0);
    let stretches = climbed.chunk_by(|a, b| known.holds(*a) == known.holds(*b));
    let is_line = |stretch: &&[Pixel]| known.holds(stretch[0]) || share(*stretch, |&at| is_furniture(at)) < 0.5;
    climbed = stretches.filter(is_line).flatten().copied().collect();
    let route = if climbed.len() > 1 { climbed } else { route.to_vec() };
    let rings = rings::along(&field, &polyline::subdivided(&route, 1.0), ends);
    let path = center::centered(&field, &route, &rings, ends, Controls::default());
    Trace { path: path.into_iter().map(Pixel::rounded).collect(), doubts: Vec::new(), ink: field.ink.as_color() }
}

/// The graph for the marked line, and the place where its ink was taken.
fn study<'a>(picture: &'a Picture, marks: &'a Marks, controls: Controls) -> Result<(Graph<'a>, Pixel), TraceError> {
    let (name, mark) = if marks.color_at.is_some() { ("colour", marks.color_at) } else { ("start", marks.start) };
    let mark = placed(picture, name, mark)?;
    let ends: Vec<_> = marks.start.into_iter().chain(marks.end).filter(|&end| picture.size().contains(end)).collect();
    let found = Ink::near(picture, mark, &ends, controls.factor(Control::Tolerance, 4.0));
    let (ink, spot) = found.ok_or(TraceError::NoInk(name, mark))?;
    Ok((style::explore(picture, ink, spot, marks, controls), spot))
}

fn placed(picture: &Picture, name: &'static str, mark: Option<Pixel>) -> Result<Pixel, TraceError> {
    let mark = mark.ok_or(TraceError::NotPlaced(name))?;
    if picture.size().contains(mark) { Ok(mark) } else { Err(TraceError::Outside(name, mark)) }
}

fn follow<'a>(
    picture: &'a Picture,
    marks: &'a Marks,
    controls: Controls,
    progress: &Progress,
) -> Result<(Trace, Graph<'a>), TraceError> {
    let start = Anchor {
        at: placed(picture, "start", marks.start)?,
        heading: marks.direction.map(Pixel::toward),
        may_turn: false,
    };
    let end = placed(picture, "end", marks.end)?;
    for at in marks.hints.iter().flat_map(|hint| [hint.from, hint.to]) {
        placed(picture, "hint", Some(at))?;
    }
    let (mut graph, spot) = study(picture, marks, controls)?;
    if start.footholds(&mut graph).is_empty() {
        return Err(TraceError::NoInk("start", start.at));
    }
    let color_spot = marks.color_at.map(|_| spot);
    let plan = |graph: &mut Graph| Planner { graph, color_spot, progress }.legs(start, end, &marks.hints);
    let mut legs = plan(&mut graph)?;

    // The first look followed whatever line was easiest. The route knows better which one is meant.
    let relearnt = |ink: Ink, legs: &[Leg], cell: f64| {
        let route: Vec<_> = legs.iter().flat_map(|leg| places(&leg.route)).collect();
        let sample = style::around(&route, spot, cell);
        style::graph_for(Field::new(picture, style::measured(picture, ink, &sample, &route), marks), &sample, controls)
    };
    let mut better = relearnt(graph.field.ink, &legs, graph.field.cell);
    if better.field.ink.contrast() < 0.55 * graph.field.ink.contrast() {
        // The route has strayed onto a pale grid, which teaches nothing.
        better = study(picture, marks, controls)?.0;
    } else if style::differs(&graph, &better) {
        legs = plan(&mut better)?;
    }
    if misfit(&legs) > POOR_FIT && (better.dashes.is_none() || graph.dashes.is_none()) {
        // Wide gaps between dashes hide the pattern from a short walk, but not from a route that forgives gaps.
        let mut lenient = Graph::lenient(Field::new(picture, graph.field.ink, marks), controls);
        let forgiving = Planner { graph: &mut lenient, color_spot, progress }.roughly(start, end)?;
        let mut dashed = relearnt(graph.field.ink, &[forgiving], graph.field.cell);
        if dashed.dashes.is_some() {
            let other = plan(&mut dashed)?;
            if misfit(&other) < misfit(&legs) {
                (better, legs) = (dashed, other);
            }
        }
    }
    let trace = finished(&mut better, legs, controls);
    progress.reach(1.0)?;
    Ok((trace, better))
}

fn finished(graph: &mut Graph, legs: Vec<Leg>, controls: Controls) -> Trace {
    let (mut path, mut doubts, mut hinted) = (Vec::<Pixel>::new(), Vec::new(), Vec::new());
    for leg in legs {
        let ends = [Some(leg.from.at), leg.arrives.then_some(leg.to.at)];
        let (route, spurs) = peaks::climbed(&mut graph.field, &places(&leg.route));
        doubts.extend(spurs.into_iter().map(|at| Doubt { at, kind: DoubtKind::Spur }));
        let rings = rings::along(&graph.field, &polyline::subdivided(&route, 1.0), ends);
        let mut piece = center::centered(&graph.field, &route, &rings, ends, controls);
        if piece.is_empty() {
            piece.push(leg.from.at);
        }
        // Either way round a hollow marker leads through its middle.
        let is_moot =
            |doubt: &Doubt| doubt.kind == DoubtKind::CloseCall && rings.iter().any(|ring| ring.is_near(doubt.at));
        doubts.extend(leg.doubts.into_iter().filter(|doubt| !is_moot(doubt)));
        doubts.extend(review::doubts(graph, &piece, ends));
        if !leg.arrives {
            doubts.extend(piece.last().map(|&at| Doubt { at, kind: DoubtKind::MissedEnd }));
        }
        if let Some(last) = path.pop() {
            path.extend(polyline::subdivided(&[&[last], &hinted[..], &[piece.remove(0)]].concat(), 1.0));
        }
        path.extend(piece);
        // The ends of a hint give way to the middle of the line.
        hinted = leg.hinted.get(1..leg.hinted.len().saturating_sub(1)).unwrap_or_default().to_vec();
    }
    doubts.order_by_key(|doubt| polyline::nearest(&path, doubt.at).0);
    doubts.dedup_by(|later, first| {
        later.kind != DoubtKind::MissedEnd && later.at.distance(first.at) < 12.0 * graph.field.cell
    });
    doubts.iter_mut().for_each(|doubt| doubt.at = doubt.at.rounded());
    Trace { path: path.into_iter().map(Pixel::rounded).collect(), doubts, ink: graph.field.ink.as_color() }
}
