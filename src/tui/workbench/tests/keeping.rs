//! No work is lost.

use std::fs;

use proptest::prelude::*;

use super::with_points;
use crate::project::Document;
use crate::tui::tests::{CALIBRATE, Driver, MARK};

#[test]
fn lost_work_is_offered_until_it_is_taken_or_discarded() {
    let mut driver = with_points();
    let work = driver.app.project().clone();
    insta::assert_snapshot!("offer", driver.restart("example.png", None).keys(":set display braille<Enter>").screen());
    driver.keys("q").restart("example.png", None).keys(":goto 5,5<Enter>:recover<Enter>").sees("recovered");
    assert_eq!(*driver.app.project(), work);
    driver.restart("example.png", None).keys(":recover discard<Enter>:recover<Enter>").sees("no unsaved work");
}

#[test]
fn work_after_saving_is_offered_for_the_project_and_for_its_picture() {
    let mut driver = with_points();
    driver.keys(":save-as work<Enter>:point 9,9<Enter>").restart("example.png", None).sees("unsaved work");
    assert_eq!(driver.restart("work.ron", None).keys(":recover<Enter><Ctrl-s>").xs(), [2.0, 6.0, 4.0, 9.0]);
    assert!(!driver.restart("work.ron", None).screen().contains("unsaved work"));
    driver.keys("<Delete>:point 8,8<Enter>:quit!<Enter>").restart("work.ron", None);
    assert_eq!(fs::read_dir(driver.path(".state/recovery")).unwrap().count(), 0);
}

#[test]
fn work_follows_a_renamed_folder_but_not_a_copy() {
    let mut driver = Driver::new();
    for folder in ["old", "copy"] {
        fs::create_dir(driver.path(folder)).unwrap();
        fs::copy(driver.path("example.png"), driver.path(folder).join("a.png")).unwrap();
    }
    driver.restart("old/a.png", None).keys(CALIBRATE).keys(":point 2,20<Enter>");
    assert!(!driver.restart("copy/a.png", None).screen().contains("unsaved work"));
    fs::rename(driver.path("old"), driver.path("new")).unwrap();
    assert_eq!(driver.restart("new/a.png", None).keys(":recover<Enter>:write new/a.ron<Enter>").xs(), [2.0]);
    assert!(driver.read("new/a.ron").contains("path: \"a.png\""));

    fs::rename(driver.path("new"), driver.path("newer")).unwrap();
    driver.keys(":point 3,30<Enter>").restart("newer/a.ron", None);
    assert_eq!(driver.keys(":recover<Enter>").xs(), [2.0, 3.0]);
}

#[test]
fn a_state_folder_that_cannot_be_made_is_told_of_all_along() {
    let mut driver = Driver::start(Some("example.png"), &[(".state", "a file is in the way")]);
    driver.sees("would not outlive a hang-up").keys(CALIBRATE).keys("l").sees("No autosave");
}

#[test]
fn a_file_that_changed_on_disk_is_asked_about() {
    let mut driver = with_points();
    let theirs = driver.keys(":write work.ron<Enter>").read("work.ron").replace("series 1", "theirs");
    fs::write(driver.path("work.ron"), &theirs).unwrap();
    driver.keys("<Delete><Ctrl-s>").sees("has changed on disk").keys("n:wq<Enter><Esc>");
    assert!(driver.read("work.ron") == theirs && !driver.app.has_quit);
    driver.keys("<Ctrl-s>yu<Ctrl-s>").sees("saved");
}

#[test]
fn a_read_only_file_stays_and_so_does_the_work() {
    let mut driver = with_points();
    let old = driver.keys(":write work.ron<Enter>").read("work.ron");
    let mut permissions = fs::metadata(driver.path("work.ron")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(driver.path("work.ron"), permissions).unwrap();
    driver.keys("<Delete>:wq<Enter>").sees("it is read-only; your work is still here");
    assert!(driver.read("work.ron") == old && driver.xs() == [2.0, 6.0] && !driver.app.has_quit);
}

#[test]
fn recent_files_come_first() {
    let mut driver = with_points();
    driver.keys(":write work.ron<Enter>").restart("example.png", None).keys("<Ctrl-o>");
    assert_eq!(driver.sees("recent").keys("<Down><Enter>").xs(), [2.0, 6.0, 4.0]);
}

/// Keys that each finish whatever they open.
fn any_edit() -> impl Strategy<Value = String> {
    let plain = [
        "P",
        "*",
        "^",
        "n",
        "p",
        "<Delete>",
        "<<>",
        ">",
        "u",
        "U",
        ")",
        "<Ctrl-n>",
        "mllk<Enter>",
        "Ykk<Enter>",
        "Xllahh<Enter>",
        ":sort y<Enter>",
        ":sort reverse<Enter>",
        ":select 2-3<Enter>",
        ":move-points other<Enter>",
        ":delete-points<Enter>",
        ":error-bar 2,3<Enter>",
        ":error-bar symmetric<Enter>",
        ":x-error-bar none<Enter>",
        ":series-rename \"é\\ )<Enter>",
        ":series-hide<Enter>",
        ":series-delete<Enter>",
        ":series-color #abcdef<Enter>",
        ":second-y-axis<Enter>",
        ":calibration 1<Enter>",
        ":calibration-delete 2<Enter>",
        ":axes logx<Enter>",
        ":references<Enter>",
        ":y-ref 2 1e3<Enter>",
        ":choose count=6<Enter>",
        ":clear-data<Enter>",
        ":reset-marks axes<Enter>",
        ":profile-save p<Enter>",
        ":profile p<Enter>",
        ",<Shift-Tab><Shift-Tab><Shift-Tab>jlo",
    ];
    prop_oneof![
        6 => prop::sample::select(plain.to_vec()).prop_map(String::from),
        1 => (0.0..800.0, 0.0..500.0).prop_map(|(x, y): (f64, f64)| format!(":goto {x},{y}<Enter>*")),
        1 => (-1.0..11.0).prop_map(|x: f64| format!(":point 5,5<Enter>;{x}<Enter>")),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_edits_are_undone_redone_saved_and_opened_whole(edits in prop::collection::vec(any_edit(), 1..30)) {
        let mut driver = Driver::new();
        let first = driver.app.project().clone();
        driver.burst(CALIBRATE).burst(MARK).burst("t:choose count=12<Enter>").settle();
        for edit in edits {
            driver.burst(&edit).settle().burst("<Esc><Esc><Esc>");
        }
        let (last, path) = (driver.app.project().clone(), driver.path("work.ron"));
        driver.burst(":write work.ron<Enter>");
        let opened = Document::open(&path).unwrap();
        prop_assert_eq!(opened.project(), &last);

        let history = &mut driver.app.document.history;
        let steps = std::iter::from_fn(|| history.undo()).count();
        prop_assert_eq!(history.project(), &first);
        (0..steps).for_each(|_| _ = history.redo());
        prop_assert_eq!(history.project(), &last);
    }
}
