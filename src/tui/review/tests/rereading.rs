//! Reading a part again, and the corrections on panels and axes.

use super::{case, counts};
use crate::detect::reading::SeriesKind;
use crate::project::Series;
use crate::tui::tests::Driver;

fn kinds(driver: &Driver) -> Vec<SeriesKind> {
    driver.app.project().series.iter().map(Series::kind).collect()
}

#[test]
fn a_panel_is_read_again_as_another_kind_and_a_region_by_itself() {
    let mut driver = case("bars/dots-over-bars/figure.png");
    let dots = driver.app.project().series[1].places();
    assert_eq!(kinds(&driver), [SeriesKind::Bars, SeriesKind::Markers]);
    assert_eq!(kinds(driver.keys(":read-as pie<Enter>").sees("the kinds are curve, markers")).len(), 2);
    assert_eq!(kinds(driver.keys(":read-as markers<Enter>")), [SeriesKind::Markers]);
    assert_eq!(kinds(driver.keys("<Ctrl-x>bars<Enter>")), [SeriesKind::Bars]);

    driver.keys(":read-region 0,0:240,480<Enter>");
    let read = driver.app.project().series[1].places();
    assert_eq!(counts(&driver), [4, dots.iter().filter(|at| at.x < 240.0).count()]);
    assert!(read.len() > 3 && read.iter().all(|at| at.x < 240.0), "{read:?}");
}

#[test]
fn a_series_goes_to_the_other_axis_and_stays_there_when_read_again() {
    let mut driver = case("axes/second-y-colour/figure.jpg");
    let (own, path) = (driver.app.series().calibration, driver.path_traced());
    let axis = |driver: &Driver| driver.app.project().series.iter().find(|it| it.places() == path).unwrap().calibration;
    assert_eq!(axis(driver.keys(":other-axis<Enter>").sees("values have changed")), 1 - own);
    assert_eq!(axis(driver.keys("&").sees("kept 1 that you have corrected")), 1 - own);
    assert_eq!(axis(driver.keys("<Ctrl-g>1A<Esc>")), own);
    Driver::traced().keys(":other-axis<Enter>").sees("has one Y axis");
}

#[test]
fn panels_go_by_their_letters_and_one_key_keeps_one() {
    let mut driver = case("words/panels/figure.png");
    let panel = |driver: &Driver| driver.app.project().panel_of(driver.app.series().calibration);
    assert_eq!(panel(driver.keys(":panel<Enter>").sees("1 series").keys("C<Enter>")), "C");
    assert_eq!(panel(driver.keys(":panel z<Enter>").sees("Error")), "C");
    assert_eq!(panel(driver.keys(":panel b<Enter>")), "B");
    let places = driver.app.series().places();
    // The cursor decides, and not the series at hand.
    driver.keys(":series 1<Enter>Q").sees("kept panel B only");
    assert!(driver.app.project().panels() == ["B"] && counts(&driver) == [places.len()]);
    driver.keys("Q").sees("only one panel").keys("u");
    assert_eq!(driver.app.project().panels(), ["A", "B", "C", "D"]);
    assert!(!driver.screen().contains("the trace is now"));
}
