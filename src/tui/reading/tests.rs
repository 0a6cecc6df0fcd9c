//! Tests that type the keys which read a figure.

use std::fs::read_to_string;

use super::warnings;
use crate::axes::Value;
use crate::project::{Data, ErrorBar, Point, Project};
use crate::tui::tests::{CALIBRATE, Driver, assert_near, sample};

/// How far the charts' markers are drawn from their true places, since they are put on whole pixels.
const SNAPPED: f64 = 1.5;
const BARS_Y: &str = ":goto 102,454<Enter>:y-ref 1 -40<Enter>:goto 102,42.2<Enter>:y-ref 2 120<Enter>";

/// With the preferences of a first run.
fn reading_on_open() -> Driver {
    Driver::start(Some("example.png"), &[("config/preferences.ron", "")])
}

fn chart(name: &str) -> Driver {
    Driver::start(sample(&format!("../tests/cli/charts/{name}/image.png")).to_str(), &[])
}

/// A chart whose axes meet at `(left, bottom)`, each from 0 to 1.
fn calibrated(name: &str, [left, bottom, right, top]: [f64; 4]) -> Driver {
    let mut driver = chart(name);
    driver.keys(&format!(
        ":goto {left},{bottom}<Enter>:x-ref 1 0<Enter>:y-ref 1 0<Enter>\
         :goto {right},{bottom}<Enter>:x-ref 2 1<Enter>:goto {left},{top}<Enter>:y-ref 2 1<Enter>"
    ));
    driver
}

fn points(driver: &Driver) -> Vec<Point> {
    if let Data::Points(points) = &driver.app.series().data { points.iter().cloned().collect() } else { Vec::new() }
}

fn assert_has_the_axes_of_the_example(driver: &Driver) {
    assert_near(driver.app.mapping().unwrap().pixel(Value { x: 5.0, y: 50.0 }).ok(), (430.5, 260.5), 0.3);
}

#[test]
fn the_offer_shows_what_was_read_and_is_taken_in_one_step() {
    let mut driver = reading_on_open();
    let blank = driver.app.project().clone();
    assert!(!driver.app.is_busy());
    driver.keys("ll").sees("Read X 0 to 10, Y 0 to 100, linear axes, 2 series").sees("& takes").sees("X2=10");
    assert!(*driver.app.project() == blank && driver.app.wake_at().is_none());
    driver.keys("&").sees("2 series");
    assert_has_the_axes_of_the_example(&driver);
    assert!(driver.path_traced().len() > 300 && !driver.app.series().trace_is_outdated());
    assert_eq!(driver.keys("u").app.project(), &blank);
}

#[test]
fn the_offer_gives_way_to_work_by_hand_which_is_replaced_only_on_request() {
    let mut driver = reading_on_open();
    assert!(!driver.keys(":goto 100.5,480.5<Enter>x7<Enter>l").sees("a far tick").screen().contains("Read X"));
    driver.keys("&").sees("replaces all").keys("n");
    assert_eq!(driver.app.calibration().x_refs[0].value, "7");
    assert_has_the_axes_of_the_example(driver.keys("&y"));
}

#[test]
fn keys_typed_before_the_reading_ends_wait_for_it() {
    let mut driver = reading_on_open();
    driver.burst(":open example.png<Enter>").burst("&:export data.csv<Enter>").settle().sees("exported");
    assert!(read_to_string(driver.path("data.csv")).unwrap().contains("slow loop,"));
}

#[test]
fn axes_of_ones_own_stay_and_so_do_the_series_of_other_axes() {
    let mut driver = Driver::traced();
    driver
        .keys(":second-y-axis<Enter>:goto 100.5,480.5<Enter>:y-ref 1 5<Enter>:goto 100.5,40.5<Enter>:y-ref 2 6<Enter>");
    let before = driver.app.project().clone();
    let after = driver.keys("&").sees("read 2 series on your axes").app.project().clone();
    let places = |project: &Project| {
        Vec::from_iter(project.calibrations.iter().map(|it| (it.x_refs.clone(), it.y_refs.clone())))
    };
    assert_eq!((places(&after), &after.series[0]), (places(&before), &before.series[0]));
    assert_eq!(after.users_of(1).filter(|series| series.has_data()).count(), 2);
    assert_eq!(driver.keys("&").app.project().series.len(), 3);
    driver.keys(":series 1<Enter>&").sees("replaces the series");
}

#[test]
fn an_axis_without_labels_needs_only_two_values() {
    let mut driver = Driver::new();
    let mut picture = image::open(sample("example.png")).unwrap().to_rgb8();
    picture.enumerate_pixels_mut().filter(|(x, y, _)| *x < 90 && *y < 490).for_each(|it| it.2.0 = [255; 3]);
    picture.save(driver.path("bare.png")).unwrap();
    driver.restart("bare.png", None).keys("&").sees("Value at Y1").keys("<Esc>").sees("press & to type the values");
    driver.keys("u&<Enter>").sees("type the value");
    for _ in 0..2 {
        let value = ((480.5 - driver.app.aim.cursor.y) / 4.4).round();
        driver.keys(&format!("{value}<Enter>"));
    }
    assert_has_the_axes_of_the_example(driver.sees("2 series"));
    assert!(!driver.screen().contains("could not be read"));
    assert!(!driver.keys("u").app.series().has_data());
}

#[test]
fn a_picture_without_axes_is_left_alone() {
    let mut driver = Driver::new();
    image::RgbImage::from_pixel(200, 100, [255; 3].into()).save(driver.path("blank.png")).unwrap();
    driver.restart("blank.png", None).keys("&").sees("no axes were found");
    assert!(!driver.keys("l").sees("Next: go to a tick").app.document.is_modified());
}

#[test]
fn warnings_too_many_for_a_message_can_all_be_read() {
    let mut driver = Driver::new();
    let many = (1..=40).map(|number| format!("something is amiss at place {number}."));
    driver.app.edit("read", |project| project.warn(many));
    warnings::tell(&mut driver.app);
    driver.sees("place 1.").sees(":warnings lists all 40").keys("l").sees("has 40 warnings");
    driver.keys(":warnings<Enter><End>").sees("place 40.");
    assert!(!driver.keys("<Esc>").screen().contains("40 warnings"));
    driver
        .keys(":clear-warnings<Enter>:warnings<Enter>")
        .sees("no warnings")
        .keys("u:warnings<Enter>")
        .sees("place 1.");
}

#[test]
fn each_kind_of_marker_becomes_a_series_within_the_regions() {
    let mut driver = calibrated("scatter", [141.6, 646.7, 896.8, 60.2]);
    driver.keys("G666,126<Enter>M").sees("found 25 markers, as series 1");
    assert_near(Some(points(&driver)[0].at), (182.23, 507.5), SNAPPED);
    driver.keys(":ignore 700,60:900,640<Enter>G274,314<Enter>M").sees("found 17 markers, as series 2");
    assert_eq!(driver.keys("u").app.project().series.len(), 1);
    driver.keys("G200,200<Enter>M").sees("there is no marker");
}

#[test]
fn error_bars_come_with_the_markers_or_afterwards() {
    let mut driver = calibrated("errorbars", [93.6, 419.7, 592.8, 39.0]);
    driver.keys(":trace-error-bars<Enter>").sees("no single points").keys("G191,287<Enter>M");
    assert!(points(&driver).iter().all(|point| point.y_error.is_none()));
    driver.keys(":trace-error-bars<Enter>").sees("12 of 12 points");
    let Some(ErrorBar::Asymmetric(top, bottom)) = points(&driver)[0].y_error else { panic!("it is not asymmetric") };
    assert_near(Some(top), (113.57, 288.05), SNAPPED);
    assert_near(Some(bottom), (113.57, 358.99), SNAPPED);
    assert_eq!(points(driver.keys(":trace-error-bars none<Enter>"))[0].y_error, None);
    driver.keys("G191,287<Enter>M");
    assert_eq!(driver.app.project().series.len(), 1);
    let mut driver = calibrated("errorbars", [93.6, 419.7, 592.8, 39.0]);
    driver.keys(":set error_tracing max<Enter>G191,287<Enter>M");
    assert!(matches!(points(&driver)[11].y_error, Some(ErrorBar::Symmetric(_))));
}

#[test]
fn bars_need_one_axis_and_take_names() {
    let mut driver = chart("bars");
    driver.keys(":bars<Enter>").sees("their value axis").keys(BARS_Y);
    driver.keys(":bars a,b<Enter>").sees("8 categories were found, but 2 named");
    driver.keys(":bars a,b,c,d,e,f,g,h<Enter>").sees("found 16 bars, as 2 series").keys(":export bars.csv<Enter>");
    let text = read_to_string(driver.path("bars.csv")).unwrap();
    assert!(text.lines().nth(1).unwrap().starts_with("series 1,a,53."), "{text}");
    assert!(driver.keys("u").app.mapping().is_err());
    Driver::new().keys(CALIBRATE).keys(":bars a<Enter>").sees("numbered categories");
}
