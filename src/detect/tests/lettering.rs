//! Digits as a pen plotter draws them: a font that the recogniser has never seen.

use crate::geometry::Pixel;
use crate::picture::sketch::{BLACK, Sketch};

const HEIGHT: f64 = 11.0;

/// Strokes through a grid of 4 by 8, as pairs of digits with Y upward, and the glyph's advance.
fn glyph(character: char) -> (&'static str, f64) {
    match character {
        '0' => ("10 01 07 18 38 47 41 30 10", 6.0),
        '1' => ("16 38 30", 6.0),
        '2' => ("07 18 38 47 45 01 00 40", 6.0),
        '3' => ("07 18 38 47 45 34 24 34 43 41 30 10 01", 6.0),
        '4' => ("30 38 02 42", 6.0),
        '5' => ("48 08 04 15 35 44 41 30 10 01", 6.0),
        '6' => ("47 38 18 07 01 10 30 41 44 35 15 04", 6.0),
        '7' => ("08 48 10", 6.0),
        '8' => ("14 05 07 18 38 47 45 34 14 03 01 10 30 41 43 34", 6.0),
        '9' => ("01 10 30 41 47 38 18 07 04 13 33 44", 6.0),
        'e' => ("03 43 44 35 15 04 01 10 40", 6.0),
        '-' => ("03 33", 5.0),
        _ => ("00", 2.5),
    }
}

/// Writes text that runs this way, with its place `anchor` (from 0 at the start to 1 at the end) at `x` and its middle line at `y`.
/// What follows a `^` is raised.
pub fn write(sketch: &mut Sketch, text: &str, (x, y): (f64, f64), anchor: f64, way: Pixel) {
    let (plain, raised) = text.split_once('^').unwrap_or((text, ""));
    let glyphs = || plain.chars().map(|c| (glyph(c), 1.0, 0.0)).chain(raised.chars().map(|c| (glyph(c), 0.7, 5.0)));
    let mut pen = -anchor * (glyphs().map(|((_, advance), size, _)| advance * size).sum::<f64>() - 2.0);
    for ((stroke, advance), size, rise) in glyphs() {
        let place = |pair: &str| {
            let [along, up] = [0, 1].map(|index| f64::from(pair.as_bytes()[index] - b'0') * size);
            let step = (way * (pen + along) + way.normal() * (4.0 - up - rise)) * (HEIGHT / 8.0);
            (x + step.x, y + step.y)
        };
        sketch.line(
            &stroke.split(' ').map(place).collect::<Vec<_>>(),
            if stroke.len() == 2 { 2.2 } else { 1.3 },
            BLACK,
        );
        pen += advance * size;
    }
}
