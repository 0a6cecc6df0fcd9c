use super::with_points;
use crate::project::ErrorTracing;
use crate::trace::{Choice, Control};
use crate::tui::keymap::Keymap;
use crate::tui::tests::{CALIBRATE, Driver};

#[test]
fn each_section_fits_the_smallest_screen() {
    let mut driver = with_points();
    driver.keys(",");
    for section in ["general", "colours", "keys", "mouse", "data", "trace", "dtc"] {
        insta::assert_snapshot!(section, driver.screen());
        driver.keys("<Tab>");
    }
}

#[test]
fn changes_show_at_once_and_cancel_takes_all_back() {
    let mut driver = Driver::traced();
    let (project, preferences) = (driver.app.project().clone(), driver.app.preferences.clone());
    let file = driver.read("config/preferences.ron");
    driver.keys(",<Tab><Enter>#123456<Enter><Tab><Delete><Tab><Tab><Enter>count=5<Enter><Tab>lll");
    assert_eq!(driver.app.preferences.cursor_color.to_string(), "#123456");
    assert_eq!((driver.rows().len(), driver.app.series().controls.get(Control::LookBack)), (5, 8));
    let app = &driver.keys("<Esc>").app;
    assert_eq!((&app.preferences, &app.keymap, app.project()), (&preferences, &Keymap::default(), &project));
    assert_eq!(driver.read("config/preferences.ron"), file);
}

#[test]
fn ok_writes_only_what_changed_and_keeps_comments() {
    let own = "// mine\n(\n    grid: true, // useful\n    snap: false,\n)\n";
    let mut driver = Driver::start(Some("example.png"), &[("config/preferences.ron", own)]);
    driver.keys("Z,jjj<Enter><Tab><Right>o").sees("saved the preferences");
    let expected = "// mine\n(\n    grid: true, // useful\n    cursor_color: \"#ffffff\",\n)\n";
    assert_eq!(driver.read("config/preferences.ron"), expected);
}

#[test]
fn a_file_with_a_mistake_is_left_as_it_is() {
    let wrong = "(\n  grid: true,\n  error_bar_click: \"Left\",\n)";
    let mut driver = Driver::start(Some("example.png"), &[("config/preferences.ron", wrong)]);
    driver.sees("line 3: drag_click and error_bar_click cannot be the same click");
    driver.keys(",jjj<Enter>o").sees("for this run only").keys("l").sees("snap off");
    assert_eq!(driver.read("config/preferences.ron"), wrong);
}

#[test]
fn a_key_in_use_is_explained_before_it_is_given() {
    let mut driver = Driver::new();
    driver.keys(":preferences keys<Enter><Enter>x").sees("x runs :x-ref").keys("n<Enter>xy<Enter><F9>o");
    assert_eq!(driver.read("config/keys.ron"), "{\n    \"x\": \"open\",\n    \"F9\": \"open\",\n}\n");
    driver.restart("example.png", None).keys("x").sees("Open a picture");
}

#[test]
fn profiles_are_saved_loaded_renamed_renewed_and_deleted() {
    let mut driver = Driver::new();
    driver.keys(CALIBRATE).keys(":set error-tracing mean<Enter>:choose count=7<Enter>@nlab<Enter>nlast<Enter>");
    insta::assert_snapshot!("profiles", driver.sees("cannot be the name").keys("<Esc>").screen());
    driver.keys("<Esc>:q!<Enter>").restart("example.png", None).sees("a tick of the X axis");
    driver.keys("@<Enter>").sees("check them").sees("good");
    assert_eq!(driver.app.preferences.error_tracing, ErrorTracing::Mean);
    driver.keys(":choose all<Enter>@wyrbench<Enter>s<Esc>:q!<Enter>").restart("example.png", None);
    assert!(
        driver.sees("loaded the profile bench").app.series().choice == Choice::All
            && !driver.app.document.is_modified()
    );
    driver.keys(":profile-delete bench<Enter>y:profile bench<Enter>").sees("there is no profile `bench`");
    assert_eq!(driver.app.preferences.start_profile, "none");
}

#[test]
fn the_last_settings_place_no_references_on_a_picture_of_another_size() {
    let mut driver = Driver::new();
    image::RgbImage::new(50, 40).save(driver.path("other.png")).unwrap();
    driver.keys(CALIBRATE).keys(":choose count=7<Enter>").restart("other.png", Some("last")).sees("are not placed");
    assert_eq!(driver.app.series().choice, Choice::Count("7".into()));
    assert!(driver.app.mapping().is_err() && driver.app.calibration().y_refs[1].value == "100");
}
