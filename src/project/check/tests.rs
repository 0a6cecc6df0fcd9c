use std::sync::Arc;

use super::*;
use crate::axes::AxisReference;
use crate::picture::sketch::{BLUE, RED, Sketch};

/// On the axes of a sketch, with single points.
fn checked(draw: impl FnOnce(&mut Sketch), places: &[(f64, f64)], change: impl FnOnce(&mut Project)) -> Report {
    let mut sketch = Sketch::new(400, 300, 0.0);
    sketch.axes();
    draw(&mut sketch);
    let (picture, mut project) = (sketch.picture(), Project::new(Default::default()));
    let reference = |x, y, value: &str| AxisReference { at: Some(Pixel::new(x, y)), value: value.into() };
    project.calibrations[0].x_refs = [reference(60.3, 250.6, "0"), reference(300.3, 250.6, "12")].into();
    project.calibrations[0].y_refs = [reference(60.3, 250.6, "1"), reference(60.3, 50.6, "101")].into();
    project.series[0].data = Data::Points(places.iter().map(|&(x, y)| Point::new(Pixel::new(x, y))).collect());
    project.picture.size = picture.size();
    change(&mut project);
    let mut report = Report::default();
    report.check_content(&project, Some(&picture));
    report
}

#[test]
fn points_off_the_ink_and_outside_are_named_by_their_numbers() {
    let draw = |sketch: &mut Sketch| {
        [(100.0, 100.0), (360.0, 60.0), (20.0, 280.0)].iter().for_each(|&at| sketch.line(&[at], 8.0, RED));
        sketch.line(&[(200.0, 100.0)], 14.0, BLUE);
        sketch.line(&[(200.0, 100.0)], 11.0, [255; 3]);
    };
    let places = [(100.0, 100.0), (200.0, 100.0), (360.0, 60.0), (150.0, 180.0), (20.0, 280.0), (1e9, -1e9)];
    let report = checked(draw, &places, |_| ());
    let numbers = |strays: &[strays::Stray]| strays.iter().filter_map(|stray| stray.point).collect::<Vec<_>>();
    assert_eq!((numbers(&report.series[0].off_ink), numbers(&report.series[0].outside)), (vec![4], vec![5, 6]));
    assert!(report.findings.iter().any(|finding| finding.text == "point 4 at 150.0,180.0 is off the ink"));
}

#[test]
fn a_pixel_of_a_log_axis_has_a_range_of_worths() {
    let report = checked(|_| (), &[(60.3, 250.6)], |project| project.calibrations[0].axes = "logy".into());
    assert!(report.facts()[0].ends_with("a pixel is 0.05 in X and 0.023 to 2.32 in Y"), "{:?}", report.facts());
    assert_eq!(report.level(), Level::Note);
}

#[test]
fn code_that_does_not_compile_and_axes_that_do_not_work_are_errors() {
    let report = checked(
        |_| (),
        &[(60.3, 250.6)],
        |project| {
            Arc::make_mut(&mut project.library).functions.insert("bad".into(), "function bad() {\n return (; }".into());
            project.calibrations[0].x_refs[1].value = "0".into();
        },
    );
    let texts: Vec<_> = report.findings.iter().map(ToString::to_string).collect();
    assert!(texts[0].starts_with("error: the function `bad` does not compile: line 2"), "{texts:?}");
    assert!(texts[1].starts_with("error: axes 1 does not work"), "{texts:?}");
}

fn texts(report: &Report) -> String {
    report.findings.iter().map(|finding| format!("{finding}\n")).collect()
}

#[test]
fn doubled_and_shared_points_missing_errors_and_unexplained_ink_are_found() {
    let places = [(100.0, 100.0), (150.0, 120.0), (200.0, 100.0), (200.2, 100.0)];
    let draw = |sketch: &mut Sketch| {
        places.iter().for_each(|&at| sketch.line(&[at], 8.0, RED));
        sketch.line(&[(100.0, 230.0), (200.0, 180.0), (300.0, 220.0)], 2.0, BLUE);
    };
    let told = texts(&checked(draw, &places, |project| {
        project.calibrations[0].plot.frame = "60,30:380,250".parse().ok();
        let bar = |point: &mut Point| point.y_error = Some(crate::project::ErrorBar::Symmetric(point.at * 0.99));
        project.change_points(0, |points| points.iter_mut().skip(1).for_each(bar)).unwrap();
        project.add_series("again", 0).unwrap();
        project.series[1].data = Data::Points(places[..2].iter().map(|&(x, y)| Point::new(Pixel::new(x, y))).collect());
    }));
    for finding in [
        "warning: series 1: point 4 at 200.2,100.0 is doubled",
        "warning: series 1: point 1 at 100.0,100.0 has no error bar",
        "warning: again: point 1 at 100.0,100.0 is in `series 1` too, and so for 1 more",
        "note: some ink is in no series",
    ] {
        assert!(told.contains(finding), "{told}");
    }
}

#[test]
fn a_box_is_checked_in_all_its_five_values() {
    let draw = |sketch: &mut Sketch| {
        [200.0, 170.0, 150.0, 120.0, 80.0].iter().for_each(|&y| sketch.line(&[(135.0, y), (165.0, y)], 1.5, BLUE));
    };
    let told = |heights: [f64; 4]| {
        texts(&checked(draw, &[(150.0, 150.0)], |project| {
            project.calibrations[0].plot.frame = "60,30:380,250".parse().ok();
            project.series[0].set_kind(SeriesKind::Boxes);
            let parts =
                crate::project::Part::of(SeriesKind::Boxes).iter().copied().zip(heights.map(|y| Pixel::new(150.0, y)));
            project.change_points(0, |points| points[0] = points[0].with_details(|it| it.parts.extend(parts))).unwrap();
        }))
    };
    assert_eq!(told([200.0, 170.0, 120.0, 80.0]), "");
    assert!(told([200.0, 120.0, 170.0, 80.0]).contains("out of order"));
    assert!(told([200.0, 170.0, 100.0, 80.0]).contains("off the ink"));
}
