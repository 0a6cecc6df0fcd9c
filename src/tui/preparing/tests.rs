//! The pane, and marks that stay on their ink.

use crate::geometry::Pixel;
use crate::project::{Data, ErrorBar, Point};
use crate::tui::tests::{CALIBRATE, Driver, assert_near};

/// The example project, which is traced already.
fn traced() -> Driver {
    let project = std::fs::read_to_string(crate::tui::tests::sample("example.ron")).unwrap();
    Driver::start(Some("example.ron"), &[("example.ron", &project)])
}

impl Driver {
    fn steps(&self) -> Vec<&str> {
        self.app.project().prepare.code.iter().map(String::as_str).collect()
    }

    fn shown_size(&self) -> (u32, u32) {
        let size = self.app.pyramid().unwrap().picture().size();
        assert_eq!(size, self.app.project().picture.size);
        (size.width, size.height)
    }

    fn values(&self, places: &[Pixel]) -> Vec<Pixel> {
        let mapping = self.app.mapping().unwrap();
        places.iter().map(|&at| mapping.value(at).unwrap()).map(|value| Pixel::new(value.x, value.y)).collect()
    }
}

#[test]
fn a_step_is_chosen_previewed_changed_and_undone() {
    let mut driver = Driver::new();
    let paper = |driver: &Driver| driver.app.pyramid().unwrap().picture().color(1, 1).0[0];
    driver.keys(":prepare crop(0, 0, 200, 150)<Enter><Ctrl-e>acontrast<Enter>-25");
    assert_eq!(paper(&driver), 192);
    insta::assert_snapshot!("form", driver.keys("<Tab><Right>").screen());
    insta::assert_snapshot!("list", driver.keys("<Enter>").screen());
    assert_eq!(driver.steps()[1], "contrast(-25, 130)");
    driver.keys("<Enter>999").sees("must be from").keys("<Enter>").sees("Step 2: contrast").keys("<Esc>");
    assert_eq!(driver.steps()[1], "contrast(-25, 130)");
    assert_eq!(paper(driver.keys(" ")), 255);
    assert_eq!(paper(driver.keys("u")), 193);
    assert_eq!((paper(driver.keys("u")), driver.steps().len()), (255, 1));
}

#[test]
fn a_cancelled_step_leaves_no_trace() {
    let mut driver = traced();
    let before = (driver.app.project().clone(), driver.shown_size());
    assert_ne!(driver.keys(":prepare rotate<Enter>").shown_size(), before.1);
    driver.keys("<Esc><Esc>");
    assert_eq!((driver.app.project().clone(), driver.shown_size()), before);
    assert!(driver.app.overlays.is_empty() && driver.app.document.history.undo().is_none());
}

#[test]
fn marks_stay_on_their_ink_and_values_stay_through_undo_and_reopening() {
    let mut driver = traced();
    let (before, size, values) =
        (driver.app.project().clone(), driver.shown_size(), driver.values(&driver.path_traced()));
    driver.keys(":prepare crop(60, 20, 790, 510); resize(0.7); rotate(8); flip()<Enter>");
    assert_eq!(driver.app.message, None);
    let (moved, picture) = (driver.app.project().clone(), driver.app.pyramid().unwrap().picture().clone());
    let (marks, path) = (&moved.series[0].marks, driver.path_traced());
    assert!(path.iter().chain(&marks.start).chain(&marks.end).all(|&at| picture.color_at(at).luma() < 200));
    assert!(driver.values(&path).iter().zip(&values).all(|(a, b)| a.distance(*b) < 1e-3));
    assert!(!moved.series[0].trace_is_outdated());
    assert_eq!((driver.keys("u").app.project().clone(), driver.shown_size()), (before, size));
    driver.keys("U:write<Enter>").restart("example.ron", None);
    assert!(*driver.app.pyramid().unwrap().picture() == picture && !driver.app.document.is_modified());
    assert_eq!(driver.app.project().series, moved.series);
}

#[test]
fn points_error_bars_hints_and_the_cursor_move_too() {
    let mut driver = Driver::new();
    let at = Pixel::new(300.0, 200.0);
    let point = |at: Pixel, up: Pixel| Point {
        more: None,
        at,
        y_error: Some(ErrorBar::Asymmetric(at + up * 20.0, at - up * 5.0)),
        x_error: Some(ErrorBar::Symmetric(at + up.normal() * 9.0)),
    };
    driver.app.edit_series("set up", |series| {
        series.data = Data::Points([point(at, Pixel::new(0.0, -1.0))].into_iter().collect());
        (series.marks.hints, series.marks.direction) = (vec!["300,200:310,200".parse().unwrap()], Some(10.0));
    });
    driver.keys(":goto 300,200<Enter>:prepare crop(200, 100, 400, 250); rotate(90)<Enter>");
    let series = driver.app.series();
    assert_eq!(
        series.data,
        Data::Points([point(Pixel::new(100.0, 100.0), Pixel::new(-1.0, 0.0))].into_iter().collect())
    );
    assert_eq!((&series.marks.hints, series.marks.direction), (&vec!["100,100:100,90".parse().unwrap()], Some(100.0)));
    assert_near(Some(driver.app.aim.cursor), (100.0, 100.0), 0.001);
}

#[test]
fn a_change_of_values_and_a_lost_mark_are_told() {
    let mut driver = traced();
    driver
        .keys(":prepare perspective(120, 60, 740, 40, 760, 480, 100, 480, 10, 200, 150)<Enter>")
        .sees("the values changed by up to");
    driver.keys("u:prepare crop(0, 0, 400, 500)<Enter>").sees("outside the picture");
}

#[test]
fn a_box_is_picked_and_follows_its_ink_when_an_earlier_step_goes() {
    let mut driver = Driver::new();
    driver.keys(":prepare crop(50, 20, 350, 220)<Enter>:goto 40,30<Enter>:prepare selectRectangle<Enter>");
    driver.sees("a corner of the box").keys("<Enter><Ctrl-Right><Ctrl-Down><Ctrl-Down><Enter>aerase<Enter><Enter>");
    assert_eq!(driver.steps()[1..], ["selectRectangle(40, 30, 41, 32)", "erase(\"paper\")"]);
    driver.keys("kkd");
    assert_eq!(driver.steps()[0], "selectRectangle(90, 50, 91, 52)");
    driver.keys("J").sees("no region is selected");
}

#[test]
fn code_is_completed_and_previewed() {
    let mut driver = Driver::new();
    driver.keys(":prepare crop(0, 0, 90, 60)<Enter><Ctrl-e>acode<Enter>resi<Tab>").sees("resize(factor = 2)");
    assert_eq!(driver.keys("0.5)").shown_size(), (45, 30));
    assert_eq!(driver.keys("<Ctrl-s>").steps(), ["crop(0, 0, 90, 60)", "resize(0.5)"]);
}

#[test]
fn esc_stops_an_endless_step() {
    let mut driver = Driver::new();
    driver.burst(":prepare while(1) blur(9);<Enter><Esc>").settle().sees("stopped preparing");
    assert!(driver.steps().is_empty() && driver.app.picture.is_some());
}

#[test]
fn a_project_whose_step_fails_opens_and_can_be_mended() {
    let mut driver = Driver::new();
    driver.keys(CALIBRATE).keys(":prepare gamma(2)<Enter>:write a.ron<Enter>");
    let text = std::fs::read_to_string(driver.path("a.ron")).unwrap();
    std::fs::write(driver.path("a.ron"), text.replace("gamma", "gamut")).unwrap();
    driver.restart("a.ron", None).sees("step 1, `gamut(2)`").sees("mend the picture's steps");
    assert!(driver.keys("<Ctrl-e>d").app.picture.is_some() && driver.app.mapping().is_ok());
}
