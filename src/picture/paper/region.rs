//! The inside of a path, and the stretches of other paths that lie in such a region.

use kurbo::{BezPath, ParamCurve, ParamCurveExtrema, PathEl, PathSeg, Point, Rect, Shape};

use crate::picture::drawing::parts;

/// How closely curves are followed, as a share of the region's size.
const TOLERANCE: f64 = 1e-4;
const MOST_SAMPLES: f64 = 1000.0;
const HALVINGS: usize = 24;

pub struct Region {
    /// Of straight lines, and closed.
    outline: BezPath,
    pub bounds: Rect,
    is_even_odd: bool,
}

impl Region {
    pub fn new(path: &BezPath, is_even_odd: bool, clip: Rect) -> Self {
        let (mut outline, bounds) = (BezPath::new(), path.bounding_box());
        for part in parts(path).filter(|part| part.len() > 1 && matches!(part[0], PathEl::MoveTo(_))) {
            let tolerance = (TOLERANCE * bounds.size().max_side()).max(1e-9);
            kurbo::flatten(part.iter().copied(), tolerance, |element| outline.push(element));
            outline.close_path();
        }
        Self { outline, bounds: bounds.intersect(clip), is_even_odd }
    }

    pub fn of_box(bounds: Rect) -> Self {
        Self::new(&bounds.to_path(1.0), false, bounds)
    }

    /// What one look at it costs.
    pub fn corners(&self) -> usize {
        self.outline.elements().len()
    }

    pub fn contains(&self, at: Point) -> bool {
        let winding = if self.bounds.contains(at) { self.outline.winding(at) } else { 0 };
        if self.is_even_odd { winding % 2 != 0 } else { winding != 0 }
    }
}

/// The stretches of a part of a path on which `holds`, looked at about every `step`. `None` if that is all of it.
pub fn stretches(part: &[PathEl], step: f64, holds: impl Fn(Point) -> bool) -> Option<BezPath> {
    let (mut kept, mut is_whole, mut is_drawing) = (BezPath::new(), true, false);
    for segment in kurbo::segments(part.iter().copied()) {
        let count =
            (ParamCurveExtrema::bounding_box(&segment).size().max_side() / step).ceil().clamp(1.0, MOST_SAMPLES);
        let mut start = holds(segment.start()).then_some(0.0);
        is_whole &= start.is_some();
        let mut keep = |from: f64, to: f64| {
            let stretch = segment.subsegment(from..to);
            if from > 0.0 || !is_drawing {
                kept.move_to(stretch.start());
            }
            kept.push(stretch.as_path_el());
            is_drawing = to == 1.0;
        };
        for index in 1..=count as usize {
            let (before, share) = ((index - 1) as f64 / count, index as f64 / count);
            if holds(segment.eval(share)) != start.is_some() {
                let edge = edge(segment, [before, share], |at| holds(at) == start.is_some());
                match start.take() {
                    Some(from) => keep(from, edge),
                    None => start = Some(edge),
                }
                is_whole = false;
            }
        }
        start.inspect(|&from| keep(from, 1.0));
    }
    (!is_whole).then_some(kept)
}

/// Where between two shares of a segment it stops being as it is at the first.
fn edge(segment: PathSeg, mut ends: [f64; 2], is_as_first: impl Fn(Point) -> bool) -> f64 {
    for _ in 0..HALVINGS {
        let middle = ends[0].midpoint(ends[1]);
        ends[usize::from(!is_as_first(segment.eval(middle)))] = middle;
    }
    ends[0].midpoint(ends[1])
}

/// The middles of the cells of a grid on a box.
pub fn grid(bounds: Rect, side: u32) -> impl Iterator<Item = Point> {
    let along = move |from: f64, to: f64, index: u32| from + (to - from) * (f64::from(index) + 0.5) / f64::from(side);
    (0..side * side)
        .map(move |it| Point::new(along(bounds.x0, bounds.x1, it % side), along(bounds.y0, bounds.y1, it / side)))
}
