//! Adding what was missed, and correcting single points.

use super::{case, counts, doubting, first_row, on_sketch};
use crate::doubt::{Kind, Subject};
use crate::geometry::Pixel;
use crate::picture::sketch::{BLUE, RED};
use crate::project::Data;
use crate::trace::Trace;
use crate::trace::polyline::nearest;
use crate::tui::tests::{Driver, assert_near};
use crate::tui::view::Scene;

/// The tag whose line ends nearest to a place.
fn tag_at(driver: &Driver, at: Pixel) -> String {
    let scene = Scene::of(&driver.app);
    let leaders = scene.strokes.iter().filter(|stroke| stroke.glyph == '.');
    let leader = crate::sequence::least(leaders, |stroke| stroke.points[0].distance(at)).unwrap();
    scene.pins.iter().find(|pin| pin.at == leader.points[1]).unwrap().text.clone()
}

fn type_tag(driver: &mut Driver, at: Pixel) -> &mut Driver {
    let tag = tag_at(driver, at);
    driver.keys(&tag)
}

#[test]
fn a_missed_marker_goes_to_the_series_that_it_looks_like_or_where_it_is_sent() {
    let mut driver = case("marks/shapes-filled/figure.jpg");
    let (whole, at) = (counts(&driver), driver.app.project().series[1].places()[2]);
    type_tag(driver.keys("<Ctrl-g>2"), at).keys("d");
    assert_eq!(counts(&driver)[1], whole[1] - 1);
    assert_eq!(counts(type_tag(driver.keys("1<Ctrl-t>"), at)), whole);
    assert_near(driver.app.project().series[1].places().get(2).copied(), (at.x, at.y), 1.0);
    assert_eq!(counts(driver.keys("1"))[..2], [whole[0] + 1, whole[1] - 1]);
    assert_eq!(counts(driver.keys("<Ctrl-n>")).last(), Some(&1));
    assert_eq!(counts(driver.keys("<Backspace>")).len(), whole.len());
    assert_eq!(counts(type_tag(&mut driver, at)), whole);
}

#[test]
fn a_missed_bar_of_a_stack_comes_with_its_base() {
    let mut driver = case("bars/stacked/figure.png");
    let bar = |driver: &Driver| driver.app.project().points_of(&driver.app.project().series[1]).unwrap()[3].clone();
    let (old, base) = (bar(&driver), crate::project::Part::Base);
    type_tag(driver.keys("<Ctrl-g>2"), old.at).keys("d<Ctrl-t>");
    assert_eq!(counts(type_tag(&mut driver, old.at.lerp(old.part(base).unwrap(), 0.5))), [5, 5, 5]);
    assert!(bar(&driver).at.distance(old.at) < 1.5);
    assert!(bar(&driver).part(base).unwrap().distance(old.part(base).unwrap()) < 1.5);
}

#[test]
fn a_missed_stretch_goes_on_with_its_curve_and_a_missed_curve_is_a_new_series() {
    let mut driver = Driver::new();
    let whole = driver.keys("&").path_traced();
    let covers = |driver: &Driver| crate::sequence::share(&whole, |&at| nearest(&driver.path_traced(), at).1 < 2.0);
    let (cut, ink) = (2 * whole.len() / 3, driver.app.series().color.unwrap());
    driver.app.edit_series("cut", |series| {
        series.marks.end = Some(whole[cut]);
        series.set_trace(Trace { path: whole[..=cut].to_vec(), doubts: Vec::new(), ink });
    });
    type_tag(driver.keys("<Ctrl-t>"), whole[5 * whole.len() / 6]);
    assert!(counts(&driver).len() == 2 && covers(&driver) > 0.97 && !driver.app.series().trace_is_outdated());
    assert_eq!(counts(driver.keys("<Ctrl-g>1D")).len(), 1);
    type_tag(driver.keys("<Ctrl-t>"), whole[whole.len() / 2]);
    assert!(driver.app.series_index() == 1 && matches!(driver.app.series().data, Data::Traced(_)));
    assert!(covers(&driver) > 0.9, "{}", covers(&driver));
}

#[test]
fn any_point_is_picked_and_then_moved_copied_or_given_away() {
    let mut driver = doubting(Vec::new());
    let at = driver.app.project().series[0].places()[1];
    type_tag(driver.keys("<Ctrl-g>"), at).sees("series 1: point 2").keys("lK");
    assert_near(Some(driver.app.series().places()[1]), (at.x + 1.0, at.y - 4.0), 0.01);
    assert_eq!(counts(driver.keys("c2c")), [3, 2]);
    assert_eq!(counts(driver.keys("n2")), [2, 3]);
    assert_eq!(counts(driver.keys("2M1")), [4]);
    driver.keys("E<Enter>").sees("exported 4 points");
}

#[test]
fn the_parts_of_a_box_go_from_line_to_line() {
    let heights = [225.6, 200.6, 175.6, 125.6, 75.6];
    let mut driver = on_sketch(|sketch| {
        heights.iter().chain(&[150.6, 100.6]).for_each(|&y| sketch.line(&[(105.0, y), (135.0, y)], 1.5, BLUE));
    });
    driver.keys(":add-box<Enter>");
    heights.iter().for_each(|y| _ = driver.keys(&format!("G120.3,{y}<Enter><Enter>")));
    driver.keys("<Ctrl-g><Enter>k<Tab><Tab>").sees("high of point 1").keys("j<Enter>");
    assert_eq!(first_row(&mut driver), [1.0, 20.0, 5.0, 10.0, 25.0, 30.0]);
    assert_eq!(first_row(driver.keys("uu")), [1.0, 15.0, 5.0, 10.0, 25.0, 35.0]);
}

#[test]
fn a_bar_that_was_not_seen_is_inserted_from_its_doubt() {
    let mut driver = on_sketch(|sketch| sketch.line(&[(100.0, 200.6), (260.0, 200.6)], 1.5, RED));
    driver.keys(":add-bar<Enter>G240.3,200<Enter><Enter><Tab>");
    let doubt = Kind::MissingBar.about(Subject::Series(0)).at(Pixel::new(120.3, 250.6));
    driver.app.edit("read", |project| project.keep(doubt));
    assert_eq!(first_row(driver.keys("!ik<Enter>")), [1.0, 10.0]);
    assert!(counts(&driver) == [2] && driver.app.project().queue().is_empty());
}
