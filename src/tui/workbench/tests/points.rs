use super::with_points;
use crate::geometry::Pixel;
use crate::project::{Data, Point};
use crate::tui::tests::{CALIBRATE, Driver, assert_near};

#[test]
fn a_trace_becomes_single_points_with_the_same_values() {
    let mut driver = Driver::traced();
    let traced = driver.keys(":choose output=1<Enter>").csv();
    driver.keys("<Enter>").sees("this is trace mode").keys("P").sees("with 9 points");
    assert!(matches!(driver.app.series().data, Data::Traced(_)), "looking changes nothing");
    driver.keys("nnn").sees("point 3 of 9").keys("<Delete>").sees("the trace is now 8 points");
    let kept: Vec<_> = traced.lines().filter(|line| !line.starts_with("3,")).collect();
    assert_eq!(driver.csv().lines().collect::<Vec<_>>(), kept);
    assert_eq!(driver.keys("u").sees("TRACE").csv(), traced);
}

#[test]
fn tracing_again_asks_before_it_discards_edits() {
    let mut driver = Driver::traced();
    let edited = driver.keys(":point 5,5<Enter>").csv();
    assert_eq!(driver.keys(":goto 400,300<Enter>et").sees("replaces the single points").keys("n").csv(), edited);
    driver.keys("uts").sees("traced");
    assert!(matches!(driver.app.project().series[..], [ref first, _] if matches!(first.data, Data::Points(_))));
}

#[test]
fn points_are_added_at_the_cursor_moved_and_nudged() {
    let mut driver = Driver::new();
    driver.keys(CALIBRATE).keys("SP").sees("and press Enter").keys(":goto 430.5,260.5<Enter><Enter>");
    driver.keys(":point<Enter>").sees("point 1 is there already");
    assert_near(Some(driver.rows()[0].at), (430.5, 260.5), 0.001);
    driver.keys("m<Ctrl-Right><Ctrl-Right><Ctrl-Up><Enter>");
    assert_near(Some(driver.rows()[0].at), (432.5, 259.5), 0.001);
    driver.keys("mll<Esc>u");
    assert_near(Some(driver.rows()[0].at), (430.5, 260.5), 0.001);
}

#[test]
fn stepping_takes_the_cursor_along_and_the_cursor_picks_a_point() {
    let mut driver = with_points();
    driver.keys("n").sees("point 1 of 3").keys("pp").sees("point 2 of 3").keys("LL.");
    assert_near(Some(driver.app.aim.cursor), (496.5, 216.5), 0.3);
    assert_eq!(driver.keys(":goto-value 2,20<Enter><Delete>").xs(), [6.0, 4.0]);
}

#[test]
fn points_are_inserted_reordered_and_sorted() {
    let mut driver = with_points();
    assert_eq!(driver.keys("<<>").xs(), [2.0, 4.0, 6.0]);
    assert_eq!(driver.keys(":insert-point 3,35<Enter>").xs(), [2.0, 3.0, 4.0, 6.0]);
    assert_eq!(driver.keys(":select 1-2<Enter>>>>").xs(), [4.0, 6.0, 2.0, 3.0]);
    assert_eq!(driver.keys(":sort<Enter>:sort reverse<Enter>").xs(), [6.0, 4.0, 3.0, 2.0]);
    driver.keys(":delete-points 2-9<Enter>").sees("from 1 to 4");
}

#[test]
fn the_table_edits_values() {
    let mut driver = with_points();
    insta::assert_snapshot!("points_tab", driver.screen());
    driver.keys(";<Up>7.25<Enter><Right><Enter>3*11<Enter><Right>2<Enter><Right>1.5<Enter>");
    insta::assert_snapshot!("table", driver.screen());
    assert_eq!(driver.csv(), "x,y,e1,e2\n2,20,0,0\n7.25,33,2,1.5\n4,50,0,0\n");
    assert_near(Some(driver.app.aim.cursor), (579.0, 335.3), 0.3);
    driver.keys("<Enter>oops<Enter>").sees("not a number").keys("<Esc><Delete>hh44<Enter>");
    assert_eq!(driver.csv(), "x,y,e1\n2,20,0\n7.25,44,2\n4,50,0\n");
}

#[test]
fn the_table_sorts_and_takes_ranges() {
    let mut driver = with_points();
    assert_eq!(driver.keys(";s").xs(), [2.0, 4.0, 6.0]);
    assert_eq!(driver.keys("s").sees("falling X").xs(), [6.0, 4.0, 2.0]);
    assert_eq!(driver.keys("<Home>vj").sees("2 selected").keys("d").xs(), [2.0]);
    driver.keys("u<End><Shift-Up>mnoise<Enter>").sees("moved 2 points to noise");
    assert_eq!(driver.csv(), "series,x,y\nseries 1,6,60\nnoise,4,50\nnoise,2,20\n");
    assert!(driver.keys("d").app.overlays.is_empty());
}

#[test]
fn the_table_takes_a_hundred_thousand_points() {
    let mut driver = with_points();
    let points = (0..100_000).map(|index| Point::new(Pixel::new(100.5 + f64::from(index) * 0.0066, 300.0)));
    driver.app.edit_series("fill", |series| series.data = Data::Points(points.collect()));
    driver.keys(";g77777<Enter>").sees("77778").keys("x2.5<Enter>").sees("25001").keys("<End>").sees("100000");
    driver.keys("vg11<Enter>d").sees("deleted 99990 points").keys("u").sees("100000 points");
}

#[test]
fn data_hints_and_marks_are_cleared() {
    let mut driver = Driver::traced();
    driver.keys(":hint 300,300<Enter>:clear-hints<Enter>").sees("cleared the hints");
    driver.keys(":clear-hints<Enter>").sees("nothing of that").keys(":clear-data<Enter>:reset-marks<Enter>");
    let series = driver.sees("a tick of the X axis").app.series();
    assert_eq!((&series.data, &series.marks), (&Data::Empty, &Default::default()));
}

#[test]
fn values_and_indicators_show_as_asked() {
    let mut driver = with_points();
    assert!(!driver.sees("4, 50").screen().contains("2, 20"));
    driver.keys(":values<Enter>").sees("2, 20").sees("0, 100");
    assert!(!driver.keys("~").screen().contains("0, 100"));
}
