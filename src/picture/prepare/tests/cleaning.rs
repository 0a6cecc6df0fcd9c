//! Tones, filters, regions and the grid.

use super::*;

#[test]
fn tones_follow_their_formulas() {
    let ramp = greys(4, 1, |x, _| [0, 64, 160, 255][x as usize]);
    for (code, expected) in [
        ("levels(64, 192)", [0, 0, 191, 255]),
        ("gamma(0.5)", [0, 16, 100, 255]),
        ("contrast(25, 128)", [0, 0, 192, 255]),
        ("invert()", [255, 191, 95, 0]),
        ("threshold(161)", [0, 0, 0, 255]),
        ("threshold()", [0, 0, 255, 255]),
        ("kernel([[-1, 0, 1]], 10)", [74, 170, 201, 105]),
        ("setPixel(0, 0, \"#ff0000\"); grey()", [crate::picture::Color([255, 0, 0]).luma(), 64, 160, 255]),
    ] {
        assert_eq!(levels(&ramp, code), expected, "{code}");
    }
}

#[test]
fn the_median_is_that_of_a_plain_sort() {
    let picture = greys(13, 9, |x, y| ((x * 7919 + y * y * 104_729 + x * y * 31) % 256) as u8);
    let sorted = |index: i32| {
        let mut near: Vec<_> =
            (0..25).map(|it| picture.color(index % 13 + it % 5 - 2, index / 13 + it / 5 - 2).0[0]).collect();
        *near.select_nth_unstable(12).1
    };
    assert_eq!(levels(&picture, "median(2)"), (0..13 * 9).map(sorted).collect::<Vec<_>>());
}

#[test]
fn ink_thickens_and_thins_on_light_and_on_dark_paper() {
    let line = greys(24, 24, |x, _| if (10..13).contains(&x) { 0 } else { 255 });
    for (code, width) in [("thicken(2)", 7.0), ("thin()", 1.0), ("invert(); thicken(); invert()", 5.0)] {
        assert_eq!(ink(&prepared(&line, code).picture).0, width * 24.0, "{code}");
    }
}

#[test]
fn flattening_whitens_a_shadow_and_keeps_the_ink_in_it() {
    let picture = greys(200, 40, |x, y| ((240 - 3 * x / 4) / if (19..21).contains(&y) { 3 } else { 1 }) as u8);
    let rows = levels(&picture, "flatten()");
    assert!(rows[..200 * 18].chunks(200).all(|row| row[..185].iter().all(|&level| level > 248)));
    assert!(rows[200 * 19..200 * 21].iter().all(|level| (75..95).contains(level)));
}

#[test]
fn regions_have_their_areas() {
    let blank = greys(60, 50, |_, _| 255);
    for (code, area) in [
        ("selectRectangle(30, 25, 10, 5); invert()", 400.0),
        ("selectEllipse(10, 10, 50, 30); invert()", 200.0 * std::f64::consts::PI),
        ("selectPolygon([[0, 0], [40, 0], [0, 30]]); erase(0)", 600.0),
        ("selectRectangle(-9, -9, 10, 99); selectInverse(); invert()", 2500.0),
        ("selectRectangle(0, 0, 5, 5); selectAll(); invert()", 3000.0),
    ] {
        assert!((ink(&prepared(&blank, code).picture).0 - area).abs() < 6.0, "{code}");
    }
}

#[test]
fn the_wand_follows_a_slanting_hairline_and_does_not_leak_through_it() {
    let picture = greys(20, 20, |x, y| if x == y || (x, y) == (15, 2) { 0 } else { 255 });
    let left = |code| ink(&prepared(&picture, code).picture).0;
    assert_eq!(left("selectWand(3.5, 3.5); erase()"), 1.0);
    assert_eq!(left("selectWand(3.5, 3.5, 32, \"everywhere\"); erase()"), 0.0);
    assert_eq!(left("selectWand(1, 15); erase(0)"), 21.0 + 190.0);
}

#[test]
fn erasing_takes_the_colour_around_the_region() {
    let picture = greys(90, 30, |x, y| {
        if (x, y) == (15, 15) {
            0
        } else if x < 30 {
            200
        } else {
            255
        }
    });
    assert_eq!(levels(&picture, "selectRectangle(12, 12, 18, 18); erase()")[15 * 90 + 15], 200);
}

#[test]
fn scripts_read_the_size_and_read_and_write_pixels() {
    let picture = greys(3, 2, |x, y| (10 * (3 * y + x)) as u8);
    let code =
        "w = width(); for (x = 0; x < w; x++) setPixel(x, height() - 1, [getPixel(x, 0)[1] + brightness(x, 1), 0, 0]);";
    assert_eq!(levels(&picture, code), [0, 10, 20, 30, 50, 70]);
    assert_eq!(levels(&picture, "local edge = 1; crop(edge, edge, width(), height())"), [40, 50]);
}

/// A wave as black as the grid that crosses it, within a frame.
fn chart(tilt: f64, has_grid: bool) -> Picture {
    let mut sketch = Sketch::new(320, 240, tilt);
    for step in (1..7).filter(|_| has_grid).map(f64::from) {
        sketch.line(&[(20.0 + 40.0 * step, 20.0), (20.0 + 40.0 * step, 220.0)], 1.3, BLACK);
        sketch.line(&[(20.0, 20.0 + 28.6 * step), (300.0, 20.0 + 28.6 * step)], 1.3, BLACK);
    }
    sketch.line(&[(20.0, 20.0), (300.0, 20.0), (300.0, 220.0), (20.0, 220.0), (20.0, 20.0)], 1.5, BLACK);
    sketch.line(&wave().collect::<Vec<_>>(), 2.2, BLACK);
    sketch.picture()
}

fn wave() -> impl Iterator<Item = (f64, f64)> {
    (30..290).map(f64::from).map(|x| (x, 120.0 + 80.0 * (x / 30.0).sin()))
}

#[test]
fn a_grid_goes_and_the_curve_that_it_crossed_is_whole() {
    for tilt in [0.0, 0.5] {
        let (result, clean) = (prepared(&chart(tilt, true), "removeGrid()"), chart(tilt, false));
        assert_eq!(result.stages[0].remark.as_ref().unwrap().text, "removed 6 level and 6 upright lines");
        let places = Sketch::new(320, 240, tilt);
        let gaps = wave().filter(|&(x, y)| result.picture.color_at(places.place(x, y)).luma() > 128).count();
        let inside = (30..290).flat_map(|x| (30..210).map(move |y| (x, y)));
        let left =
            inside.filter(|&(x, y)| result.picture.color(x, y).luma() < 128 && clean.color(x, y).luma() == 255).count();
        assert!(gaps == 0 && left < 40, "{tilt}: {gaps} gaps, and {left} pixels of the grid");
        assert!(result.picture.color_at(places.place(160.0, 220.0)).luma() < 128, "the frame stays");
    }
}

#[test]
fn a_chart_without_a_grid_is_left_alone() {
    let result = prepared(&chart(0.0, false), "removeGrid()");
    assert!(*result.picture == chart(0.0, false) && result.warnings().any(|it| it.contains("found no grid")));
}
