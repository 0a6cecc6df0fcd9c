//! What a path on the picture measures, in pixels and in the units of the axes.

use super::Figure;
use crate::analysis::measure::{self, Place};
use crate::geometry::Pixel;
use crate::number;

/// A side that is straight in the picture is bent on other than linear axes, so it is followed in so many pieces.
const PIECES: u32 = 64;

fn digits(value: f64) -> String {
    number::text(number::rounded(value, value.abs() / 1e4))
}

/// Each name with its value. A row without a name is a heading. The step is the last one, and so is the angle.
pub fn measures(path: &[Pixel], figure: Option<&Figure>) -> Vec<(&'static str, String)> {
    let places: Vec<Place> = path.iter().map(|at| [at.x, at.y]).collect();
    let [.., from, to] = places[..] else { return Vec::new() };
    let degrees = |radians: f64| format!("{:.2}°", radians.to_degrees() + 0.0);
    let is_polygon = places.len() > 2;
    let is_crossed = (0..places.len()).any(|side| measure::crosses_an_earlier_side(&places, side));
    let area = |outline: &[Place], unit: &str| match is_crossed {
        true => "none: sides cross".into(),
        false => digits(measure::area(outline)) + unit,
    };
    let mut rows = vec![
        ("", "In the picture".into()),
        ("step", format!("{:.2} px", measure::length(&[from, to]))),
        ("heading", degrees(libm::atan2(from[1] - to[1], to[0] - from[0]))),
    ];
    if let [.., before, _, _] = places[..] {
        rows.push(("length", format!("{:.2} px", measure::length(&places))));
        rows.extend(measure::angle(before, from, to).map(|angle| ("angle", degrees(angle))));
        rows.push(("area", area(&places, " px²")));
    }
    let values = |pixels: &[Pixel]| pixels.iter().map(|&at| figure?.value(at).ok()).collect::<Option<Vec<_>>>();
    let Some([from, to]) = values(&path[path.len() - 2..]).and_then(|ends| <[Place; 2]>::try_from(ends).ok()) else {
        return rows;
    };
    let (run, rise) = (to[0] - from[0], to[1] - from[1]);
    rows.extend([("", "In the units of the axes".into()), ("dx", digits(run)), ("dy", digits(rise))]);
    rows.extend(Some(rise / run).filter(|slope| slope.is_finite()).map(|slope| ("dy / dx", digits(slope))));
    if figure.is_some_and(|figure| figure.has_independent_axes) {
        rows.push(("step", digits(measure::length(&[from, to]))));
        let sides = path.iter().zip(path.iter().cycle().skip(1));
        let pieces =
            sides.flat_map(|(from, &to)| (0..PIECES).map(move |n| from.lerp(to, f64::from(n) / f64::from(PIECES))));
        rows.extend(
            values(&pieces.collect::<Vec<_>>()).filter(|_| is_polygon).map(|outline| ("area", area(&outline, ""))),
        );
    }
    rows
}
