//! The arrows that point from a curve to its axis.

use crate::detect::charts::Plot;
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::raster::{Raster, apart};
use crate::sequence::{least, mean, runs};

/// Ink differs from the paper by more, which a pale grid does not.
const INK: f32 = 95.0;
/// The longest head, the least and the greatest half of its width, and the shortest shaft.
const LONGEST_HEAD: usize = 20;
const HALF_WIDTHS: [f64; 2] = [2.0, 11.0];
const SHORTEST_SHAFT: usize = 7;
const SHORTEST: usize = 16;
/// An arrow starts at most so far from its series, and less than this share as far as from any other.
const FARTHEST: f64 = 30.0;
const CLEARLY_NEARER: f64 = 0.6;

pub struct Arrow {
    /// The axis that it points along: right or down if `way` is 1.
    pub axis: Axis,
    pub way: f64,
    /// Its head and its shaft, short of the tail.
    pub bounds: Rect,
    tail: Pixel,
}

impl Arrow {
    /// The one that it starts at, among series with these places.
    pub fn series(&self, places: &[Vec<Pixel>]) -> Option<usize> {
        let distances: Vec<f64> =
            places.iter().map(|own| own.iter().map(|at| at.distance(self.tail)).fold(f64::MAX, f64::min)).collect();
        let nearest = least(0..places.len(), |&it| distances[it]).filter(|&it| distances[it] < FARTHEST)?;
        (0..places.len())
            .all(|it| it == nearest || distances[nearest] < CLEARLY_NEARER * distances[it])
            .then_some(nearest)
    }
}

/// Those that point toward either of two axes that face each other.
pub fn arrows(plot: &Plot) -> Vec<Arrow> {
    let doubled = Axis::BOTH.into_iter().filter(|&axis| plot.scales.opposite[axis as usize].is_some());
    doubled.flat_map(|axis| along(plot, axis.other())).collect()
}

fn along(plot: &Plot, axis: Axis) -> Vec<Arrow> {
    let (sheet, part) = (&plot.scene.sheet, plot.panel.plot.grown(-3.0));
    let corner = Pixel::new(part.x.from.round(), part.y.from.round());
    // The rows of the raster run along the axis.
    let place = |at: Pixel| corner + axis.place(at.x, at.y);
    let is_ink = |at: Pixel| apart(sheet.color(at), sheet.paper) > INK && plot.shows(at);
    let level = |x: usize, y: usize| u8::from(is_ink(place(Pixel::center_of(x as i32, y as i32))));
    let ink = Raster::from_fn(1 + part[axis].length() as usize, 1 + part[axis.other()].length() as usize, level);
    let inked = |(x, y): (i32, i32)| ink.bounds().contains(Pixel::center_of(x, y)) && ink.at(x, y) > 0;
    let arrow = |y: i32, [tail, end]: [i32; 2]| {
        let (way, aside) = ((end - tail).signum(), HALF_WIDTHS[1] as i32);
        let window = (-3..(LONGEST_HEAD + SHORTEST_SHAFT) as i32)
            .flat_map(|back| (y - aside..=y + aside).map(move |y| (end - way * back, y)));
        let head: Vec<Pixel> = window.filter(|&it| inked(it)).map(|(x, y)| Pixel::center_of(x, y)).collect();
        let (tip, half) = tip(&head, way.into()).filter(|(tip, _)| (tip.y - f64::from(y) - 0.5).abs() <= 1.0)?;
        // The shaft may bend toward its curve.
        let [up, down] = [-1, 1].map(|side| (1..60).take_while(|step| inked((tail, y + side * step))).count() as i32);
        let bend = if up.min(down) < 3 { down - up } else { 0 };
        let shaft = Interval::between(tip.x + f64::from(2 * way), f64::from(tail + 4 * way));
        let bounds = Rect::of(Rect { x: shaft, y: Interval::around(tip.y, half + 1.5) }.corners().map(place))?;
        let is_word = plot
            .words
            .iter()
            .any(|it| it.sureness > 0.85 && it.text().len() > 1 && it.outline.contains(bounds.middle()));
        (!is_word).then_some(Arrow { axis, way: way.into(), bounds, tail: place(Pixel::center_of(tail, y + bend)) })
    };
    let mut found: Vec<Arrow> = Vec::new();
    for y in 0..ink.height {
        for run in runs(ink.width, |x| ink.row(y)[x] > 0)
            .into_iter()
            .filter(|it| (SHORTEST..ink.width / 2).contains(&it.len()))
        {
            let (first, last) = (run.start as i32, run.end as i32 - 1);
            if let [Some(new), None] | [None, Some(new)] =
                [[first, last], [last, first]].map(|ends| arrow(y as i32, ends))
                && found.iter().all(|old| old.bounds.shared_area(new.bounds) == 0.0)
            {
                found.push(new);
            }
        }
    }
    found
}

/// The left or right end of some ink, and half the width of the head there: if it widens to both sides, and then
/// falls at once to a thin shaft, as no marker on a line does.
fn tip(ink: &[Pixel], way: f64) -> Option<(Pixel, f64)> {
    let end = ink.iter().map(|at| at.x * way).reduce(f64::max)?;
    let middle = mean(ink.iter().filter(|at| end - at.x * way < 1.5).map(|at| at.y))?;
    // How far the ink reaches to either side, at each step back from the end.
    let mut reaches = [[f64::MIN; 2]; LONGEST_HEAD + SHORTEST_SHAFT];
    for at in ink {
        if let Some([one, other]) = reaches.get_mut((end - at.x * way).round() as usize) {
            (*one, *other) = (one.max(at.y - middle), other.max(middle - at.y));
        }
    }
    let half = |length: usize| reaches[length][0].min(reaches[length][1]);
    let is_head = |&length: &usize| {
        let widens = (0..length).all(|before| half(before) <= half(length));
        let (half, is_within) =
            (half(length), |reach: &[f64; 2], most: f64| reach.iter().all(|it| (-1.0..=most).contains(it)));
        (HALF_WIDTHS[0]..=length as f64 / 1.3).contains(&half)
            && widens
            && is_within(&reaches[0], half - 1.0)
            && reaches[..=length].iter().all(|it| is_within(it, half + 1.0))
            && reaches[length / 2][0] + reaches[length / 2][1] < 1.6 * half
            && reaches[length + 2..length + SHORTEST_SHAFT].iter().all(|it| is_within(it, 0.5 * half))
    };
    (3..LONGEST_HEAD).find(is_head).map(|length| (Pixel::new(end * way, middle), half(length)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_head_is_told_from_a_tail_and_from_a_cap_or_a_marker() {
        let with_end = |half: &dyn Fn(i32) -> i32| -> Vec<Pixel> {
            (0..40).flat_map(|x| (-half(x)..=half(x)).map(move |y| Pixel::center_of(x, y))).collect()
        };
        let arrow = with_end(&|x| if x < 8 { x / 2 } else { 0 });
        assert_eq!([-1.0, 1.0].map(|way| tip(&arrow, way)), [Some((Pixel::center_of(0, 0), 3.0)), None]);
        assert_eq!(tip(&with_end(&|x| if x == 0 { 4 } else { 0 }), -1.0), None);
        assert_eq!(tip(&with_end(&|x| (4 - (x - 4).abs()).max(0)), -1.0), None);
    }
}
