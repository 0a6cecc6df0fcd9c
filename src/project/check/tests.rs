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
    project.calibrations[0].x_refs = [reference(60.3, 250.6, "0"), reference(300.3, 250.6, "12")];
    project.calibrations[0].y_refs = [reference(60.3, 250.6, "1"), reference(60.3, 50.6, "101")];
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
