//! The shapes and viewports of an SVG, in double precision.

use kurbo::{Affine, BezPath, Ellipse, Rect, Shape, Size, Vec2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, PointsParser, SimplePathSegment, SimplifyingPathParser, ViewBox};

use super::values::length;

/// Of a round shape, as a share of its size.
const TOLERANCE: f64 = 1e-3;

/// `None` for an element that is no shape. Percentages are of `viewport`.
pub fn outline(node: Node, viewport: Size) -> Option<BezPath> {
    let of = |name: &str, whole| node.attribute(name).map_or(Some(0.0), |text| length(text, whole));
    let point = |x, y| Some((of(x, viewport.width)?, of(y, viewport.height)?));
    let oval = |radii: (f64, f64)| {
        let unit = Ellipse::new((0.0, 0.0), (1.0, 1.0), 0.0).to_path(TOLERANCE);
        let mut path = Affine::scale_non_uniform(radii.0, radii.1).then_translate(point("cx", "cy")?.into()) * unit;
        path.close_path();
        Some(path)
    };
    let mut path = BezPath::new();
    match node.tag_name().name() {
        "rect" => return Some(Rect::from_origin_size(point("x", "y")?, point("width", "height")?).to_path(TOLERANCE)),
        "circle" => return oval(of("r", viewport.to_vec2().hypot() / 2_f64.sqrt()).map(|radius| (radius, radius))?),
        "ellipse" => return oval(point("rx", "ry")?),
        "line" => {
            path.move_to(point("x1", "y1")?);
            path.line_to(point("x2", "y2")?);
        }
        name @ ("polyline" | "polygon") => {
            let mut points = PointsParser::from(node.attribute("points")?);
            path.move_to(points.next()?);
            points.for_each(|to| path.line_to(to));
            (name == "polygon").then(|| path.close_path());
        }
        "path" => {
            for segment in SimplifyingPathParser::from(node.attribute("d")?).map_while(Result::ok) {
                match segment {
                    SimplePathSegment::MoveTo { x, y } => path.move_to((x, y)),
                    SimplePathSegment::LineTo { x, y } => path.line_to((x, y)),
                    SimplePathSegment::Quadratic { x1, y1, x, y } => path.quad_to((x1, y1), (x, y)),
                    SimplePathSegment::CurveTo { x1, y1, x2, y2, x, y } => path.curve_to((x1, y1), (x2, y2), (x, y)),
                    SimplePathSegment::ClosePath => path.close_path(),
                }
            }
        }
        _ => return None,
    }
    Some(path)
}

/// What an `svg` element opens.
pub struct Viewport {
    /// In the plane around it.
    pub bounds: Rect,
    /// From the plane within to that around.
    pub transform: Affine,
    /// What percentages within are of.
    pub size: Size,
}

impl Viewport {
    /// `outer` is `None` for the root.
    pub fn of(node: Node, outer: Option<Size>) -> Self {
        let view = node.attribute("viewBox").and_then(|text| text.parse::<ViewBox>().ok());
        let view = view.map(|ViewBox { x, y, w, h }| Rect::from_origin_size((x, y), (w, h)));
        let whole = outer.or(view.map(|view| view.size())).unwrap_or(Size::new(100.0, 100.0));
        let of = |name: &str, whole| node.attribute(name).and_then(|text| length(text, whole));
        let corner =
            [("x", whole.width), ("y", whole.height)].map(|(name, whole)| outer.and(of(name, whole)).unwrap_or(0.0));
        let size = Size::new(
            of("width", whole.width).unwrap_or(whole.width),
            of("height", whole.height).unwrap_or(whole.height),
        );
        let bounds = Rect::from_origin_size((corner[0], corner[1]), size);
        let Some(view) = view else {
            return Self { bounds, transform: Affine::translate(bounds.origin().to_vec2()), size };
        };
        let aspect: AspectRatio =
            node.attribute("preserveAspectRatio").and_then(|text| text.parse().ok()).unwrap_or_default();
        let (x, y) = (size.width / view.width(), size.height / view.height());
        let even = if aspect.slice { x.max(y) } else { x.min(y) };
        let (x, y) = if aspect.align == Align::None { (x, y) } else { (even, even) };
        let [across, down] = shares(aspect.align);
        let slack = Vec2::new((size.width - x * view.width()) * across, (size.height - y * view.height()) * down);
        let transform = Affine::translate(-view.origin().to_vec2()).then_scale_non_uniform(x, y);
        Self { bounds, transform: transform.then_translate(bounds.origin().to_vec2() + slack), size: view.size() }
    }
}

/// How much of the spare room lies to the left, and above.
fn shares(align: Align) -> [f64; 2] {
    match align {
        Align::None | Align::XMinYMin => [0.0, 0.0],
        Align::XMidYMin => [0.5, 0.0],
        Align::XMaxYMin => [1.0, 0.0],
        Align::XMinYMid => [0.0, 0.5],
        Align::XMidYMid => [0.5, 0.5],
        Align::XMaxYMid => [1.0, 0.5],
        Align::XMinYMax => [0.0, 1.0],
        Align::XMidYMax => [0.5, 1.0],
        Align::XMaxYMax => [1.0, 1.0],
    }
}
