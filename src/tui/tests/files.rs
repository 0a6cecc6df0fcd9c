use std::fs;

use super::{CALIBRATE, Driver, MARK};

#[test]
fn without_a_file_the_picker_opens_one() {
    let mut driver = Driver::start(None, &[("notes.txt", "words")]);
    insta::assert_snapshot!(driver.screen());
    driver.keys("notes<Enter>").sees("cannot open").sees("notes.txt");
    driver.keys("ocon<Enter>../exa<Enter>").sees("a tick of the X axis");
}

#[test]
fn a_saved_project_opens_as_it_was() {
    let mut driver = Driver::traced();
    let project = driver.app.project().clone();
    driver.sees("●").keys("<Ctrl-s><Enter>").sees("example.ron").keys(":open example.png<Enter>");
    assert_ne!(*driver.app.project(), project);
    driver.keys(":open example.r<Tab><Enter>");
    assert_eq!(*driver.app.project(), project);
    assert!(driver.keys("q").app.has_quit);
}

#[test]
fn unsaved_work_is_asked_about() {
    let mut driver = Driver::new();
    driver.keys(CALIBRATE).keys(":open example.png<Enter>").sees("unsaved changes").keys("<Esc>").sees("good");
    assert!(!driver.keys("q<Esc><Ctrl-c>yno/such/folder.ron<Enter>").sees("cannot save").app.has_quit);
    assert!(driver.keys(":quit<Enter>y<Enter>").app.has_quit && driver.path("example.ron").exists());
    assert!(Driver::new().keys(CALIBRATE).keys("q:quit!<Enter>").app.has_quit);
}

#[test]
fn an_export_replaces_no_other_file_unasked() {
    let mut driver = Driver::start(Some("example.png"), &[("old.csv", "precious")]);
    driver.keys("E").sees("no points yet").keys(CALIBRATE).keys(MARK).keys("t");
    driver.keys(":export example.png<Enter>").sees("the picture itself");
    driver.keys(":export old.csv<Enter>").sees("Replace it?").keys("n");
    assert_eq!(fs::read_to_string(driver.path("old.csv")).unwrap(), "precious");
    driver.keys(":export old.csv<Enter>yE<Enter>").sees("points to old.csv").keys("Edata.tsv<Enter>");
    assert!(fs::read_to_string(driver.path("old.csv")).unwrap().starts_with("x,y\n"));
    assert!(fs::read_to_string(driver.path("data.tsv")).unwrap().starts_with("x\ty\n"));
}

#[test]
fn a_project_without_its_picture_still_exports() {
    let mut driver = Driver::traced();
    driver.keys(":write work.ron<Enter>");
    fs::remove_file(driver.path("example.png")).unwrap();
    driver.keys(":open work.ron<Enter>").sees("example.png").keys("s").sees("there is no picture");
    driver.keys("E<Enter>").sees("points to work.csv");
}

#[test]
fn the_persons_files_patch_keys_and_preferences() {
    let files = [("config/keys.ron", r#"{"F5": "x-ref", "x": ""}"#), ("config/preferences.ron", "(snap: false)")];
    let mut driver = Driver::start(Some("example.png"), &files);
    assert!(driver.sees("and press F5").sees("snap off").keys("x").app.overlays.is_empty());
    driver.keys("<F5>").sees("Value at X1");
}

#[test]
fn a_mistake_in_the_keys_is_told_with_its_line() {
    let mut driver = Driver::start(Some("example.png"), &[("config/keys.ron", "{\n\"x\": \"explode\"}")]);
    driver.sees("keys.ron is not used: line 2").sees("no command `explode`").keys("x").sees("Value at X1");
}

#[test]
fn the_configuration_of_version_1_opens() {
    let saved = |name: &str| {
        let text = std::fs::read_to_string(super::sample(&format!("../tests/cli/version-1/unplot/{name}"))).unwrap();
        (format!("config/{name}"), text)
    };
    let files = ["preferences.ron", "keys.ron", "profiles.ron", "library.ron"].map(saved);
    let mut driver = Driver::start(Some("example.png"), &files.each_ref().map(|(name, text)| (&**name, &**text)));
    assert!(
        driver.app.message.iter().all(|(tone, _)| *tone == crate::tui::app::Tone::Plain),
        "{:?}",
        driver.app.message
    );
    driver.keys(":profile lab<Enter>").sees("good").keys(":axes mel<Enter>").sees("mel");
}
