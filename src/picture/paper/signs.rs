//! Glyphs that are not what their font calls them: markers, and the signs of TeX.

use kurbo::{BezPath, PathEl, Point, Rect, Shape};

use crate::picture::drawing::parts;

/// Whether a glyph is a marker and no writing. Its outline is in ems.
pub fn is_marker(text: &str, outline: &BezPath) -> bool {
    let ink = outline.bounding_box().size();
    let is_stout = ink.min_side() > 0.3 && ink.min_side() > 0.75 * ink.max_side();
    let contours = || parts(outline).filter(|part| part.len() > 2);
    match text.parse() {
        _ if ink.min_side() == 0.0 => false,
        Ok(sign) if is_marker_sign(sign) => true,
        // Fonts of symbols hide their signs there.
        Ok('\u{e000}'..='\u{f8ff}') => is_stout && contours().all(is_convex),
        // No letter is a solid disc, square or triangle.
        _ => is_stout && contours().count() == 1 && contours().all(is_convex),
    }
}

pub fn is_marker_sign(sign: char) -> bool {
    matches!(sign, '■'..='◿' | '★' | '☆' | '♦' | '♢' | '⚪' | '⚫' | '✖'..='✜' | '❍'..='❖' | '⬛'..='⬪')
}

/// By its corners and the handles of its curves.
fn is_convex(contour: &[PathEl]) -> bool {
    let points_of = |element: &PathEl| match *element {
        PathEl::MoveTo(to) | PathEl::LineTo(to) => vec![to],
        PathEl::QuadTo(by, to) => vec![by, to],
        PathEl::CurveTo(first, second, to) => vec![first, second, to],
        PathEl::ClosePath => Vec::new(),
    };
    let mut points: Vec<Point> = contour.iter().flat_map(points_of).collect();
    points.extend(points.first().copied());
    points.dedup_by(|a, b| a.distance(*b) < 1e-3);
    let mut sides: Vec<_> = points.windows(2).map(|pair| pair[1] - pair[0]).collect();
    sides.extend(sides.first().copied());
    let turning: f64 = sides.windows(2).map(|it| it[0].cross(it[1]).atan2(it[0].dot(it[1])).abs()).sum();
    turning < std::f64::consts::TAU + 0.6
}

/// Computer Modern keeps its signs at the codes of other characters, and many files pass those on. The ink tells.
pub fn corrected(text: String, ink: Option<Rect>) -> String {
    let Some(ink) = ink else { return text };
    let (is_dot, is_square) = (ink.size().max_side() < 0.2, (0.85..1.18).contains(&(ink.width() / ink.height())));
    let is_on_math_axis = (0.2..0.3).contains(&ink.center().y);
    match &*text {
        "¡" | "\0" if is_on_math_axis && ink.height() < 0.1 => "−",
        "¢" | "\u{1}" if is_on_math_axis && is_dot => "·",
        "£" | "\u{2}" if is_on_math_axis && is_square => "×",
        "§" | "\u{6}" if is_square => "±",
        "±" | "\u{e}" if is_on_math_axis && ink.y0 > 0.03 && ink.height() < 0.42 => "∘",
        ":" if is_dot => ".",
        ";" if ink.y1 < 0.2 => ",",
        _ => return text,
    }
    .into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solid_shape_is_a_marker_whatever_its_code() {
        let disc = kurbo::Circle::new((0.4, 0.35), 0.35).to_path(0.001);
        let ring = BezPath::from_iter(disc.iter().chain(kurbo::Circle::new((0.4, 0.35), 0.3).path_elements(0.001)));
        let [stem, dot] = [0.7, 0.1].map(|height| Rect::new(0.0, 0.0, 0.1, height).to_path(0.1));
        assert!(is_marker("l", &disc) && is_marker("", &disc) && is_marker("○", &ring));
        assert!(!is_marker("O", &ring) && !is_marker("l", &stem) && !is_marker(".", &dot));
    }

    #[test]
    fn a_pound_is_told_from_the_times_of_tex() {
        let [pound, times] = [Rect::new(0.03, 0.0, 0.54, 0.72), Rect::new(0.15, 0.01, 0.63, 0.49)];
        assert_eq!([pound, times].map(|ink| corrected("£".into(), Some(ink))), ["£", "×"]);
    }
}
