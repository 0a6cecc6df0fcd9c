//! Steps that move pixels, and those that must not.

use super::*;

#[test]
fn the_map_of_each_step_leads_to_the_ink() {
    let start = ink(&dot()).1;
    let steps = "crop(5, 3, 50, 40); rotate(); rotate(-17.5); flip(); flip(\"vertical\"); resize(2.3); resize(0.4); \
        perspective(4, 5, 58, 2, 61, 44, 2, 40); { rotate(30); crop(8, 8, 70, 60); flip(); resize(1.5); }";
    for step in drafts(steps) {
        let Prepared { picture, map, .. } = prepared(&dot(), &step.code);
        let miss = ink(&picture).1.distance(map.apply(start).unwrap());
        assert!(miss < 0.05 && map != Warp::default(), "{}: {miss}", step.code);
    }
}

#[test]
fn filters_leave_the_ink_where_it_is() {
    for step in drafts("blur(2); sharpen(); median(); thicken(3); thin(); flatten(); threshold(); kernel([[1, 1, 1]])")
    {
        let result = prepared(&dot(), &step.code);
        assert!(ink(&result.picture).1.distance(DOT) < 0.3 && result.warnings().count() == 0, "{}", step.code);
    }
}

#[test]
fn quarter_turns_and_flips_lose_nothing() {
    let picture = greys(3, 2, |x, y| (10 * (3 * y + x)) as u8);
    assert_eq!(levels(&picture, "rotate(90)"), [20, 50, 10, 40, 0, 30]);
    assert_eq!(levels(&picture, "flip()"), [20, 10, 0, 50, 40, 30]);
    assert_eq!(levels(&picture, "flip(); flip(\"vertical\"); rotate(180)"), levels(&picture, ""));
}

#[test]
fn shrinking_keeps_a_hairline() {
    let picture = greys(60, 60, |x, _| if x == 31 { 0 } else { 255 });
    assert!((ink(&prepared(&picture, "resize(0.2)").picture).0 * 25.0 - 60.0).abs() < 6.0);
}

#[test]
fn straightening_finds_the_tilt_of_the_axes_and_not_of_a_curve() {
    for tilt in [-6.3, 0.7] {
        let mut sketch = Sketch::new(400, 300, tilt);
        sketch.axes();
        sketch.line(&[(70.0, 200.0), (370.0, 170.0)], 2.5, RED);
        let map = prepared(&sketch.picture(), "straighten()").map;
        let [left, right] = [60.0, 380.0].map(|x| map.apply(sketch.place(x, 250.0)).unwrap());
        assert!((left.y - right.y).abs() < 0.3, "{tilt}: {left} {right}");
    }
}

#[test]
fn straightening_turns_nothing_without_cause() {
    let mut sketch = Sketch::new(400, 300, 0.0);
    sketch.axes();
    assert!(*prepared(&sketch.picture(), "straighten()").picture == sketch.picture());
    let level = image::load_from_memory(include_bytes!("../../../../samples/example.png")).unwrap().into_rgb8();
    assert!(prepared(&crate::picture::Picture::new(level).unwrap(), "straighten()").map == Warp::default());
    let result = prepared(&dot(), "straighten()");
    assert!(result.map == Warp::default() && result.warnings().any(|it| it.contains("no straight lines")));
}

#[test]
fn a_region_moves_with_its_pixels() {
    assert_eq!(ink(&prepared(&dot(), "selectEllipse(15, 10, 31, 26); rotate(40); erase()").picture).0, 0.0);
}
