//! Where a tick's label is, so that a close-up can hold all of it.

use crate::axes::Axis;
use crate::geometry::Pixel;
use crate::picture::Pyramid;

const INK: u8 = 90;

/// The top-left and bottom-right corners of a box around the tick at `at` and the writing beside it.
pub fn surroundings(pyramid: &Pyramid, at: Pixel, axis: Option<Axis>) -> (Pixel, Pixel) {
    let size = pyramid.picture().size();
    let whole = Pixel::new(size.width.into(), size.height.into());
    let unit = (whole.length() / 1000.0).max(0.7);
    // Labels are below and to the left, except at the top and right edges.
    let (outward, along) = match axis {
        Some(Axis::X) => (Pixel::new(0.0, if at.y < 0.25 * whole.y { -1.0 } else { 1.0 }), Pixel::new(1.0, 0.0)),
        Some(Axis::Y) => (Pixel::new(if at.x > 0.75 * whole.x { 1.0 } else { -1.0 }, 0.0), Pixel::new(0.0, 1.0)),
        None => return (at + Pixel::new(-48.0, -12.0) * unit, at + Pixel::new(22.0, 30.0) * unit),
    };
    let place = |out: i32, aside: i32| at + outward * out.into() + along * aside.into();
    let is_ink = |out: i32, aside: i32| {
        let at = place(out, aside);
        size.contains(at) && pyramid.picture().color_at(at).difference(pyramid.paper()) > INK
    };
    let units = |count: f64| (count * unit).ceil() as i32;
    // Digits lie further apart than the rows of one digit do.
    let (gap_out, gap_along) = if axis == Some(Axis::X) { (units(2.0), units(7.0)) } else { (units(7.0), units(2.0)) };
    let row_has_ink = |out: i32| (-units(9.0)..=units(9.0)).any(|aside| is_ink(out, aside));
    let beyond_tick = (1..units(30.0)).find(|&out| !row_has_ink(out));
    let near = beyond_tick.and_then(|from| (from..units(45.0)).find(|&out| row_has_ink(out)));
    let (far, before, after) = near.map_or((units(40.0), units(22.0), units(22.0)), |near| {
        let far = near + run(units(80.0), gap_out, |step| row_has_ink(near + step));
        let side = |sign: i32| {
            run(units(45.0), gap_along, |step| step < units(6.0) || (near..=far).any(|out| is_ink(out, sign * step)))
        };
        (far, side(-1), side(1))
    });
    let margin = units(2.0);
    let (a, b) = (place(-margin, -before - margin), place(far + margin, after + margin));
    (Pixel::new(a.x.min(b.x), a.y.min(b.y)), Pixel::new(a.x.max(b.x), a.y.max(b.y)))
}

/// The last step with ink before a gap wider than `gap`.
fn run(longest: i32, gap: i32, has_ink: impl Fn(i32) -> bool) -> i32 {
    (0..longest).fold(0, |last, step| if step - last <= gap + 1 && has_ink(step) { step } else { last })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::tests::Driver;

    #[test]
    fn the_box_holds_the_whole_label_and_not_the_axis_title() {
        let pyramid = Driver::new().app.picture.unwrap();
        let (from, to) = surroundings(&pyramid, Pixel::new(100.5, 40.5), Some(Axis::Y));
        assert!((52.0..59.0).contains(&from.x) && from.y < 34.0 && (48.0..56.0).contains(&to.y), "{from} {to}");
        let (from, to) = surroundings(&pyramid, Pixel::new(496.5, 480.5), Some(Axis::X));
        assert!(from.x < 492.0 && to.x > 502.0 && (504.0..512.0).contains(&to.y), "{from} {to}");
    }
}
