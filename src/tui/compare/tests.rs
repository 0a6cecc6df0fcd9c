//! Tables and foreign projects in the interface.

use std::fs;

use super::placed;
use crate::tui::tests::{CALIBRATE, Driver, assert_near};

const WPD: &str = include_str!("../../../tests/cli/foreign/project.json");

#[test]
fn compared_values_follow_the_calibration() {
    let mut driver = Driver::start(Some("example.png"), &[("a.csv", "x;y\n2,5;50\n"), ("bad.csv", "x,y\n1,2\n3,4o\n")]);
    let first = |driver: &Driver| placed(&driver.app).next().and_then(|placed| placed.points.first().copied());
    driver.keys(CALIBRATE).keys(":compare bad.csv<Enter>").sees("line 3, column 2: `4o` is not a number");
    driver.keys(":open a.csv<Enter>").sees("1 point");
    assert_near(first(&driver), (265.5, 260.5), 0.3);
    driver.keys(":goto 760.5,480.5<Enter>:x-ref 2 5<Enter>");
    assert_near(first(&driver), (430.5, 260.5), 0.3);
    assert_eq!(first(driver.keys(":compare-off<Enter>")), None);
}

#[test]
fn the_form_of_tables_is_chosen_and_undone() {
    let mut driver = Driver::start(Some("example.json"), &[("example.json", WPD)]);
    let exported = |driver: &mut Driver| fs::read_to_string(driver.keys(":export a.csv<Enter>").path("a.csv")).unwrap();
    driver.keys(":csv decimal-comma<Enter>:csv<Enter>side<Enter>").sees("semicolon, decimal-comma, side-by-side");
    assert!(exported(&mut driver).ends_with("\n4,5;100;rye;22\n"));
    assert!(exported(driver.keys("uu")).ends_with("\nyield,rye,22\n"));
}

#[test]
fn a_foreign_project_is_saved_beside_its_file() {
    let mut driver = Driver::start(Some("example.json"), &[("example.json", WPD)]);
    assert!(driver.app.picture.is_some());
    driver
        .keys(":write example.json<Enter>")
        .sees("imported project itself")
        .keys("<Ctrl-s><Enter>")
        .sees("example.ron");
    driver.keys(":export-as json<Enter><Enter>").sees("to example-result.json");
    assert_eq!(fs::read_to_string(driver.path("example.json")).unwrap(), WPD);
}
