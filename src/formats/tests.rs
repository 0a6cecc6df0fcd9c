//! Exports of small projects.

use super::*;
use crate::axes::AxisReference;
use crate::geometry::Pixel;
use crate::project::{Data, ErrorBar, Point};

/// Both axes span 1000 px, and Y runs down the picture.
fn project(values: [&str; 4], points: &[Point]) -> Project {
    let mut project = Project::new(Default::default());
    let reference = |x, y, index: usize| AxisReference { at: Some(Pixel::new(x, y)), value: values[index].into() };
    project.calibrations[0].x_refs = [reference(0.0, 0.0, 0), reference(1000.0, 0.0, 1)].into();
    project.calibrations[0].y_refs = [reference(0.0, 0.0, 2), reference(0.0, 1000.0, 3)].into();
    project.series[0].data = Data::Points(points.iter().cloned().collect());
    project.picture.path = "/figures/a.png".into();
    project
}

fn point(x: f64, y: f64) -> Point {
    Point::new(Pixel::new(x, y))
}

fn export(format: Format, project: &Project) -> String {
    String::from_utf8(format.render(project, &project.table().unwrap()).unwrap()).unwrap()
}

#[test]
fn text_looks_like_datathiefs_by_default() {
    let text = export(Format::Text, &project(["0", "1e6", "0", "1"], &[point(101.95, 2.2608), point(0.419, 572.0)]));
    let (header, rows) = text.split_once('\n').unwrap();
    assert_eq!(rows, "1.0195e5, 2.261e-3\n419.0, 0.572\n");
    let time = header.strip_prefix("#DataThief /figures/a.png ").unwrap();
    assert!(crate::dtc::dates::read(time, "EEEE d-MMM-yyyy h:mm:ss a", &jiff::tz::TimeZone::UTC).is_ok(), "{time}");
}

#[test]
fn every_row_has_as_many_values_as_the_fullest() {
    let symmetric = Point { y_error: Some(ErrorBar::Symmetric(Pixel::new(100.0, 150.0))), ..point(100.0, 200.0) };
    let ends = ErrorBar::Asymmetric(Pixel::new(300.0, 700.0), Pixel::new(300.0, 300.0));
    let asymmetric = Point { y_error: Some(ends), ..point(300.0, 400.0) };
    let sideways = Point { x_error: Some(ErrorBar::Symmetric(Pixel::new(600.0, 0.0))), ..point(500.0, 0.0) };
    let quoted = |points: &[Point]| {
        let mut project = project(["0", "10", "0", "10"], points);
        project.text_form.fields = ["\"", "\"\\t\"", "\\s+", "\\040-", "\"\\z\\\\"].map(String::from);
        (project.text_form.line_ending, project.text_form.header) = ("\\r\\n".into(), false);
        export(Format::Text, &project)
    };
    assert_eq!(quoted(&[point(0.0, 0.0)]), "\"0.0\"\t\"0.0\"\\\r\n");
    assert_eq!(quoted(&[point(0.0, 0.0), symmetric.clone()]), "\"0.0\"\t\"0.0 +0.0\"\\\r\n\"1.0\"\t\"2.0 +0.5\"\\\r\n");
    assert_eq!(
        quoted(&[symmetric.clone(), asymmetric]),
        "\"1.0\"\t\"2.0 +0.5 -0.5\"\\\r\n\"3.0\"\t\"4.0 +3.0 -1.0\"\\\r\n"
    );
    assert_eq!(
        export(Format::Csv, &project(["0", "10", "0", "10"], &[symmetric, sideways])),
        "x,y,e1,xe1\n1,2,0.5,0\n5,0,0,1\n"
    );
}

#[test]
fn csv_and_json_keep_the_digits_that_text_warns_of_losing() {
    let project = project(["1,000,000", "1 000 001", "0", "2e-19"], &[point(250.0, 500.0)]);
    assert_eq!(export(Format::Csv, &project), "x,y\n1000000.25,1e-19\n");
    assert!(export(Format::Json, &project).contains(r#""x":1000000.25,"y":1e-19,"#));
    assert!(
        Format::Text.doubts(&project, &project.table().unwrap()).unwrap().contains("1000000.25 is written as 1.0e6")
    );
}

#[test]
fn translators_shape_the_values_and_their_faults_are_told() {
    let mut project = project(["2024-01-01", "2024-01-11", "0", "10"], &[point(200.0, 500.0)]);
    let library = r#"(translators: [(name: "milli", trans: "v * 1000", reverse: "eval(v) / 1000.0"),
                                    (name: "lame", trans: "v * 1000", reverse: "v")],
                      functions: {"exportHeader": "function exportHeader() { return precision() + \"\\n\" + parameter(\"Box Size\"); }"})"#;
    project.surroundings.set_library(std::sync::Arc::new(ron::from_str(library).unwrap()));
    (project.calibrations[0].x_translator, project.calibrations[0].y_translator) = ("date".into(), "milli".into());
    assert_eq!(export(Format::Text, &project), "4\n5\n2024-01-03, 5.0\n");
    assert!(
        export(Format::Json, &project)
            .contains(r#""x":1704240000000.0,"y":5.0,"px":200.0,"py":500.0,"x_text":"2024-01-03"}]}],"warnings":[]"#)
    );
    project.series[0].data = Data::Points([point(240.0, 500.0)].into_iter().collect());
    project.calibrations[0].y_translator = "lame".into();
    let warnings = project.table().unwrap().warnings;
    assert!(
        warnings[0].text.contains("2024-01-03 is 40 px from its point") && warnings[1].text.contains("inverse"),
        "{warnings:?}"
    );
}
