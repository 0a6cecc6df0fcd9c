//! The paths of a drawing as runs of points.

use kurbo::{CubicBez, ParamCurve, PathEl, Point, QuadBez, Rect};

use super::drawing::{Paint, Shape, Stroke};
use crate::geometry::Pixel;

/// Places that are closer than this are one place, written with few digits.
pub const SAME: f64 = 0.06;
/// For all the Bézier curves of a drawing together.
const MOST_POINTS: usize = 16_000_000;

/// A part of a path that is drawn without lifting the pen.
#[derive(Clone, Debug, PartialEq)]
pub struct Piece {
    /// At least one. A closed piece ends with its first.
    pub points: Vec<Pixel>,
    pub bounds: Rect,
    pub clip: Rect,
    pub fill: Option<Paint>,
    pub stroke: Option<Stroke>,
    /// Its own number, and that of its shape, in the order of painting.
    pub index: usize,
    pub shape: usize,
}

pub fn pixel(point: Point) -> Pixel {
    Pixel::new(point.x, point.y)
}

pub fn point(at: Pixel) -> Point {
    Point::new(at.x, at.y)
}

impl Piece {
    pub fn first(&self) -> Pixel {
        self.points[0]
    }

    pub fn last(&self) -> Pixel {
        self.points[self.points.len() - 1]
    }

    pub fn center(&self) -> Pixel {
        pixel(self.bounds.center())
    }

    pub fn size(&self) -> f64 {
        self.bounds.size().max_side()
    }

    pub fn shown(&self) -> Rect {
        self.bounds.intersect(self.clip)
    }

    pub fn is_closed(&self) -> bool {
        self.points.len() > 3 && self.first().distance(self.last()) < SAME
    }

    /// 0 for a level line, and 1 for an upright one.
    pub fn direction(&self) -> Option<usize> {
        let (width, height) = (self.bounds.width(), self.bounds.height());
        (width.min(height) < SAME && width.max(height) >= SAME).then_some(usize::from(height > width))
    }

    /// Whether it runs only level and upright.
    pub fn is_square(&self) -> bool {
        self.points.windows(2).all(|pair| (pair[0].x - pair[1].x).abs().min((pair[0].y - pair[1].y).abs()) < SAME)
    }

    pub fn is_rectangle(&self) -> bool {
        let Rect { x0, y0, x1, y1 } = self.bounds;
        let is_corner = |at: &Pixel| (at.x - x0).min(x1 - at.x).max((at.y - y0).min(y1 - at.y)) < SAME;
        self.is_closed() && self.points.len() < 9 && self.is_square() && self.points.iter().all(is_corner)
    }

    /// Of its filling and of its line.
    pub fn paints(&self) -> [Option<Paint>; 2] {
        [self.fill, self.stroke.map(|stroke| stroke.paint)]
    }
}

pub(super) fn pieces(shapes: &[Shape]) -> Vec<Piece> {
    let elements = shapes.iter().flat_map(|shape| shape.path.elements());
    let curves = elements.filter(|element| matches!(element, PathEl::QuadTo(..) | PathEl::CurveTo(..))).count();
    let most_steps = (MOST_POINTS / curves.max(1)).clamp(1, 1000);
    let mut pieces = Vec::new();
    for (number, shape @ &Shape { fill, stroke, clip, .. }) in shapes.iter().enumerate() {
        for mut points in runs(shape, most_steps).into_iter().filter(|run| run.len() > 1) {
            points.extend(stroke.is_none().then_some(points[0]));
            points.dedup_by(|a, b| a.distance(*b) < 1e-4);
            let bounds = points.iter().fold(Rect::from_points(points[0], points[0]), |all, &at| all.union_pt(at));
            if bounds.overlaps(clip) {
                // SVG fills by default, also a tick, which has nothing to fill.
                let fill = fill.filter(|_| stroke.is_none() || points.len() > 2);
                let points = points.into_iter().map(pixel).collect();
                pieces.push(Piece { points, bounds, clip, fill, stroke, index: pieces.len(), shape: number });
            }
        }
    }
    pieces
}

fn runs(shape: &Shape, most_steps: usize) -> Vec<Vec<Point>> {
    let (mut runs, mut run) = (Vec::new(), Vec::new());
    let flattened = |curve: CubicBez| {
        let length = curve.p0.distance(curve.p1) + curve.p1.distance(curve.p2) + curve.p2.distance(curve.p3);
        // Markers that differ only in size get the same number of points.
        let steps = if length < 40.0 { 8 } else { length as usize }.min(most_steps);
        (1..=steps).map(move |step| curve.eval(step as f64 / steps as f64))
    };
    for &element in shape.path.elements() {
        let from = run.last().copied().unwrap_or_default();
        match element {
            PathEl::MoveTo(to) => runs.push(std::mem::replace(&mut run, vec![to])),
            PathEl::LineTo(to) => run.push(to),
            PathEl::QuadTo(by, to) => run.extend(flattened(QuadBez::new(from, by, to).raise())),
            PathEl::CurveTo(first, second, to) => run.extend(flattened(CubicBez::new(from, first, second, to))),
            PathEl::ClosePath => run.extend(run.first().copied()),
        }
    }
    runs.push(run);
    runs
}
