use std::sync::mpsc;

use ratatui::style::Color;

use super::{CALIBRATE, Driver, MARK, assert_near};
use crate::geometry::Pixel;
use crate::trace::{Control, Controls};

#[test]
fn keys_typed_during_work_act_in_order_after_it() {
    let mut driver = Driver::new();
    let (release, held) = mpsc::channel::<()>();
    driver.app.jobs.run("waiting", move |_| held.recv(), |_, _| Ok(()));
    driver.burst(CALIBRATE).burst(MARK).burst("t:export data.csv<Enter>").sees("waiting ░");
    assert!(!driver.app.document.is_modified());
    drop(release);
    driver.settle().sees("points to data.csv");
}

#[test]
fn esc_stops_work_and_drops_its_result() {
    let mut driver = Driver::new();
    let work = |progress: &crate::progress::Progress| while progress.reach(0.5).is_ok() {};
    driver.app.jobs.run("spinning", work, |_, ()| panic!("a stopped job has finished"));
    driver.burst("<Esc>").settle().sees("stopped spinning");
}

#[test]
fn work_behind_the_keys_shows_and_ends_on_esc() {
    let (mut driver, (ended, end)) = (Driver::new(), mpsc::channel());
    let work = move |progress: &crate::progress::Progress| {
        while progress.reach(0.0).is_ok() {
            std::thread::yield_now();
        }
        ended.send(())
    };
    driver.app.jobs.start("musing", work, |_, _| panic!("a stopped job has finished"));
    driver.app.jobs.show("musing");
    driver.burst(":goto 10,20<Enter>?<Esc>").sees("px 10.0,20.0").sees("musing ░");
    driver.burst("<Esc>").sees("stopped musing");
    assert_eq!(end.recv(), Ok(()));
}

#[test]
fn a_fault_in_work_is_an_error_and_no_more() {
    let mut driver = Driver::traced();
    driver.app.jobs.run("failing", |_| panic!("on purpose"), |_, ()| Ok(()));
    driver.settle().sees("failing failed").keys("E<Enter>").sees("exported");
}

#[test]
fn the_trace_follows_a_mark_while_it_is_carried() {
    let mut driver = Driver::traced();
    let before = driver.app.project().clone();
    driver.keys("m{{");
    assert_near(driver.path_traced().last().copied(), driver.app.aim.cursor.into(), 1.5);
    assert!(driver.app.aim.cursor.x < 600.0);
    assert_eq!(*driver.keys("<Esc>").app.project(), before);
    assert_ne!(*driver.keys(":find E<Enter>m{{<Enter>").app.project(), before);
    assert_eq!(*driver.keys("u").app.project(), before);
}

#[test]
fn an_export_waits_for_the_trace_of_a_new_mark() {
    let mut driver = Driver::traced();
    driver.burst(":goto 266,119<Enter>e:export half.csv<Enter>").settle();
    let text = std::fs::read_to_string(driver.path("half.csv")).unwrap();
    assert!(["2.4", "2.5"].iter().any(|x| text.lines().last().unwrap().starts_with(x)), "{text}");
}

#[test]
fn controls_change_and_reset() {
    let mut driver = Driver::traced();
    insta::assert_snapshot!(driver.keys(":display ascii<Enter>Cjll").screen());
    driver.keys("<Enter>:controls tolerance 3<Enter>");
    let expected = Controls::default().with(Control::BoxSize, 7).with(Control::Tolerance, 3);
    assert!(driver.app.series().controls == expected && !driver.app.series().trace_is_outdated());
    assert_eq!(driver.keys("Cr<Enter>").app.series().controls, Controls::default());
}

#[test]
fn a_hint_binds_the_trace_and_can_be_visited_and_removed() {
    let mut driver = Driver::traced();
    let passes_peak = |driver: &Driver| driver.path_traced().iter().any(|at| at.y < 125.0);
    assert!(!passes_peak(driver.keys("G211,201<Enter>iG340,208<Enter><Enter>")));
    assert!(passes_peak(driver.keys("G400,400<Enter>n").sees("hint 1 of 1").keys("<Delete>")));
}

#[test]
fn a_region_cuts_the_trace_short_and_the_doubt_is_one_key_away() {
    let mut driver = Driver::traced();
    driver.keys("!").sees("no doubts").keys("G110,60<Enter>r<Enter>").sees("the region is empty");
    driver.keys("G400,450<Enter><Enter>").sees("Warning").sees("check each doubt").keys("!").sees("doubt 1 of");
    assert_eq!(driver.app.aim.cursor, driver.app.series().doubts[0].at);
    assert!(driver.path_traced().iter().all(|at| at.x < 403.0));
    driver.keys("uG200,60<Enter>RG220,60<Enter> G220,90<Enter><Enter>");
    assert!(driver.app.series().marks.ignore[0].contains(Pixel::new(218.0, 65.0)));
}

#[test]
fn the_choice_of_points_needs_no_new_trace() {
    let mut driver = Driver::traced();
    driver.keys("Noutput<Enter>0<Enter>").sees("above zero").keys("<Backspace>1<Enter>").sees("gives 9 points");
    driver.keys(":choose count=4<Enter>E<Enter>").sees("exported 4 points");
}

#[test]
fn the_ink_view_shows_only_the_curves_own_pixels() {
    let mut driver = Driver::new();
    let has_blue = |driver: &mut Driver| {
        let is_blue = |color: Color| matches!(color, Color::Rgb(red, _, blue) if blue.saturating_sub(red) > 60);
        driver.frame().content.iter().any(|cell| is_blue(cell.fg))
    };
    assert!(has_blue(driver.keys("I").sees("place the start").keys(MARK)));
    assert!(!has_blue(driver.keys("I")) && driver.screen().contains('▄'));
    assert!(has_blue(driver.keys("I")));
}

#[test]
fn the_replay_walks_the_trace_and_changes_nothing() {
    let mut driver = Driver::new();
    let before = driver.keys(MARK).app.project().clone();
    driver.keys("Tk").sees("Step 1 of").keys("l").sees("Step 2 of").keys(&"j".repeat(50));
    assert_near(Some(driver.app.aim.cursor), (727.5, 225.3), 2.0);
    assert_eq!(*driver.keys("<Esc>").app.project(), before);
}
