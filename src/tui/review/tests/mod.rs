//! Tests that correct a figure by its keys.

mod mending;
mod rereading;

use crate::axes::Axis;
use crate::doubt::{Doubt, Kind, Subject};
use crate::geometry::Pixel;
use crate::picture::sketch::{BLUE, RED, Sketch};
use crate::tui::tests::{CALIBRATE, Driver, sample};

/// Those of a sketch, on which 60 px are 1 in X and 50 px are 10 in Y.
const AXES: &str = ":goto 60.3,250.6<Enter>:x-ref 1 0<Enter>:y-ref 1 0<Enter>\
    :goto 300.3,250.6<Enter>:x-ref 2 4<Enter>:goto 60.3,50.6<Enter>:y-ref 2 40<Enter>";

fn on_sketch(draw: impl FnOnce(&mut Sketch)) -> Driver {
    let (mut driver, mut sketch) = (Driver::new(), Sketch::new(400, 300, 0.0));
    sketch.axes();
    draw(&mut sketch);
    sketch.picture().pixels().save(driver.path("sketch.png")).unwrap();
    driver.restart("sketch.png", None).keys(AXES);
    driver
}

/// One of the figures with known values, with its reading taken.
fn case(name: &str) -> Driver {
    let mut driver = Driver::start(sample(&format!("../tests/cli/cases/{name}")).to_str(), &[]);
    driver.keys("&");
    driver
}

/// Two series, of three points and of one.
fn doubting(doubts: Vec<Doubt>) -> Driver {
    let mut driver = Driver::new();
    driver
        .keys(CALIBRATE)
        .keys(":point 2,20<Enter>:point 4,50<Enter>:point 6,60<Enter>:series-new b<Enter>:point 8,10<Enter>");
    driver.app.edit("read", |project| doubts.into_iter().for_each(|doubt| project.keep(doubt)));
    driver.settle();
    driver
}

fn counts(driver: &Driver) -> Vec<usize> {
    driver.app.project().series.iter().map(|series| series.places().len()).collect()
}

/// The numbers of the first row, to a tenth.
fn first_row(driver: &mut Driver) -> Vec<f64> {
    driver.keys(":export rows.csv<Enter>");
    let text = std::fs::read_to_string(driver.path("rows.csv")).unwrap();
    let cells = text.lines().nth(1).unwrap().split(',');
    cells.filter_map(|cell| cell.parse().ok()).map(|number: f64| (number * 10.0).round() / 10.0).collect()
}

#[test]
fn doubts_come_gravest_first_and_one_key_settles_each() {
    let wrong = Kind::ContradictedReference { axis: Axis::Y, number: 2, typed: "100".into(), label: "100.0".into() };
    let of_points = [0, 1, 2].map(|point| Kind::MissingErrorBar.about(Subject::Point(0, point)));
    let mut driver = doubting(of_points.into_iter().chain([wrong.about(Subject::Axis(0, Axis::Y))]).collect());
    driver
        .sees(" 4 doubts ")
        .sees("settle 4 doubts with !")
        .keys("!")
        .sees("doubt 1 of 4: reference Y2 is 100, but the label");
    assert_eq!(driver.keys("v").app.calibration().y_refs[1].value, "100.0");
    driver
        .sees("doubt 1 of 3: series 1: no error bar is seen at x 2, y 20")
        .keys("!")
        .sees("doubt 2 of 3")
        .sees("x 4, y 50");
    assert_eq!(counts(driver.keys("2")), [2, 2]);
    assert_eq!(counts(driver.sees("x 6, y 60").keys("d")), [1, 2]);
    assert!(driver.keys("y").sees("no doubts are left").app.overlays.is_empty());
    assert_eq!(counts(driver.keys("uuu").sees(" 3 doubts ")), [3, 1]);
    driver.keys(":doubt previous<Enter>:doubt accept<Enter>").sees("accepted").sees(" 2 doubts ");
}

#[test]
fn a_word_in_doubt_shows_enlarged_and_is_retyped() {
    let mut driver =
        doubting(vec![Kind::UnsureWord { word: "b".into() }.about(Subject::Series(1)).at(Pixel::new(72.0, 40.0))]);
    driver.keys("!").sees("was read as `b`").sees("as printed").keys("r").sees("as printed").keys("Treated<Enter>");
    assert_eq!(driver.sees("no doubts are left").app.project().series_names(), ["series 1", "Treated"]);
    driver
        .keys(":y-title<Enter>")
        .sees("as printed")
        .keys("Signal<Enter>:error-kind se all<Enter>:sample-size 4<Enter>");
    driver
        .keys(":error-bar 3<Enter>:csv tidy<Enter>:export tidy.csv<Enter>:sample-size 0<Enter>")
        .sees("not a sample size");
    let text = std::fs::read_to_string(driver.path("tidy.csv")).unwrap();
    assert!(text.ends_with("example.png,,,1,Treated,markers,,8,10,,Signal,3,3,se,4,6,\n"), "{text}");
}

#[test]
fn series_are_merged_parted_and_ruled_out_as_wholes() {
    let mut driver = doubting(Vec::new());
    assert_eq!(counts(driver.keys(":series-merge 1<Enter>")), [4]);
    assert_eq!(counts(driver.keys(":series-split region 0,0:400,560<Enter>")), [2, 2]);
    assert_eq!(driver.keys("\"").app.shown_series().count(), 1);
    assert_eq!(counts(driver.keys("\"G600,400<Enter>_G700,470<Enter><Enter>").sees("not data")), [1, 2]);
    assert_eq!(driver.app.project().request(&crate::project::Place::Plot(0)).ignore.len(), 1);
    assert_eq!(counts(driver.keys("uuu")), [3, 1]);
}

#[test]
fn markers_are_parted_by_their_shape_or_their_colour() {
    let xs = [100.0, 140.0, 180.0, 220.0, 260.0];
    let mut driver = on_sketch(|sketch| {
        for (index, x) in xs.into_iter().enumerate() {
            sketch.line(&[(x, 100.0)], 11.0, if index < 2 { RED } else { BLUE });
            sketch.line(&[(x, 100.0)], if index == 4 { 7.0 } else { -2.0 }, [255; 3]);
        }
    });
    xs.iter().for_each(|x| _ = driver.keys(&format!(":goto {x},100<Enter>*")));
    assert_eq!(counts(driver.keys(":series-split color<Enter>")), [2, 3]);
    assert_eq!(counts(driver.keys(":series-split shape<Enter>")), [2, 2, 1]);
}

#[test]
fn a_box_is_made_and_corrected_in_the_picture_and_in_the_table() {
    let heights = [225.6, 200.6, 175.6, 125.6, 75.6];
    let mut driver = on_sketch(|sketch| {
        heights.iter().chain(&[100.6]).for_each(|&y| sketch.line(&[(105.0, y), (135.0, y)], 1.5, BLUE));
    });
    driver.keys(":add-box<Enter>");
    heights.iter().for_each(|y| _ = driver.keys(&format!("G120.3,{}<Enter><Enter>", y + 3.0)));
    assert_eq!(first_row(&mut driver), [1.0, 15.0, 5.0, 10.0, 25.0, 35.0]);
    driver.keys(":find high<Enter>mG120.3,103<Enter><Enter>").sees("snapped to the edge");
    driver.keys(";ll4<Enter><Esc>:category wet<Enter>");
    assert_eq!(first_row(&mut driver), [1.0, 15.0, 4.0, 10.0, 25.0, 30.0]);
    assert_eq!(first_row(driver.sees("wet").keys("uuu")), [1.0, 15.0, 5.0, 10.0, 25.0, 35.0]);
    assert!(!driver.keys("u").app.series().has_data());
}

#[test]
fn a_bar_has_two_ends_and_moving_one_leaves_the_other() {
    let mut driver = on_sketch(|sketch| sketch.line(&[(100.0, 150.6), (260.0, 150.6)], 50.0, RED));
    driver.keys(":add-bar<Enter>G180.3,121<Enter><Enter>G180.3,172<Enter><Enter>");
    assert_eq!(first_row(&mut driver), [2.0, 25.0, 15.0]);
    assert_eq!(first_row(driver.keys(";l30<Enter><Esc>")), [2.0, 30.0, 15.0]);
    assert_eq!(first_row(driver.keys(":part base none<Enter>:part q1<Enter>").sees("base, from, to")), [2.0, 30.0]);
}

#[test]
fn what_is_unexplained_lacks_the_traced_curve_only() {
    let mut driver = Driver::traced();
    let on_curve = driver.path_traced()[40];
    let rest = crate::tui::view::Scene::of(&driver.keys("<Ctrl-u>").app).picture.unwrap();
    let is_inked = |at: Pixel| rest.picture().color_at(at) != rest.paper();
    assert!(!is_inked(on_curve) && is_inked(Pixel::new(100.5, 300.5)));
    assert!(crate::tui::view::Scene::of(&driver.keys("<Ctrl-u>").app).picture.is_none());
}

#[test]
fn a_project_exports_to_where_it_last_did_or_else_beside_itself() {
    let mut driver = doubting(Vec::new());
    std::fs::create_dir(driver.path("work")).unwrap();
    driver.keys(":write work/a.ron<Enter>E").sees("work/a.csv").keys("out.tsv<Enter>");
    driver.restart("work/a.ron", None).keys("E<Enter>").sees("exported 4 points to out.tsv");
}
