//! The calculator by its keys.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use crate::tui::dispatch::Input;
use crate::tui::tests::{CALIBRATE, Driver};
use crate::tui::view::Scene;

const PAGE: &str = "slider(\"a\", 0, 10, 2);\ncheckbox(\"twice\");\nfield(\"word\", \"is\");\nbutton(\"zero\", () => a = 0);\n\
    print(\"slope\", word, a);\noverlay(x => a * x);\nplot(x => (1 + twice) * a * x, {name: \"ramp\"});";

fn calibrated() -> Driver {
    let mut driver = Driver::new();
    driver.burst(CALIBRATE).settle();
    driver
}

fn with_page() -> Driver {
    let mut driver = calibrated();
    driver.keys(":script ramp<Enter>").app.input(Input::Paste(PAGE.into()));
    driver
}

/// The Y in pixels at which the first curve over the figure ends.
fn end_of_overlay(driver: &Driver) -> Option<f64> {
    let mut scene = Scene::default();
    super::figure::decorate(&driver.app, &mut scene);
    Some(scene.strokes.first()?.points.last()?.y.round())
}

#[test]
fn the_console_prints_recalls_and_completes() {
    let mut driver = Driver::new();
    driver.keys("<Ctrl-k>n = 6 * 7<Enter>").sees("│42 ");
    driver.keys("n++;<Enter><Up><Enter>print(\"n is\", n)<Enter>").sees("n is 44");
    driver.keys("runningI<Tab>").sees("runningIntegral(x, y?)  The area under a curve");
    driver.keys("<Ctrl-u>for(i in 1..2) {<Enter>print(n * i);<Enter>}<Enter>").sees("│88 ");
    driver.keys("1 / 0<Enter>").sees("Error: division by zero");
    driver.keys("<Esc>:calc n + 1<Enter>").sees("│45 ");
}

#[test]
fn esc_stops_an_endless_script_which_changes_nothing() {
    let mut driver = Driver::new();
    driver.keys("<Ctrl-k>n = 1;<Enter>n = 2; while(1) try for(;;); catch(m);").burst("<Enter>");
    assert!(driver.app.is_busy());
    driver.burst("<Esc>").sees("stopped calculating").keys("n * 111<Enter>").sees("│111 ");
}

#[test]
fn plots_follow_the_controls() {
    let mut driver = with_page();
    driver.keys("<Ctrl-r><Shift-Tab>").sees("slope is 2.0");
    insta::assert_snapshot!(driver.screen());
    driver.keys("<Right><Shift-Right>").sees("slope is 3.1").keys("<Enter>10/2<Enter>").sees("slope is 5.0");
    assert_eq!(end_of_overlay(&driver).map(|y| (y - 260.5).abs() < 1.0), Some(true));
    driver.keys("<Down><Space>").sees("[x] twice").sees("100┤");
    driver.keys("<Down><Enter><Ctrl-u>was<Enter>").sees("slope was 5.0");
    driver.keys("<Down><Enter>").sees("slope was 0.0");
    driver.keys("<Down>").burst("<Right><Right><Right><Left>").settle().sees("slope was 0.2");
    let kind = MouseEventKind::Down(MouseButton::Left);
    driver.app.input(Input::Mouse(MouseEvent { kind, column: 6, row: 16, modifiers: KeyModifiers::NONE }));
    driver.settle().sees("slope was 0.0");
}

#[test]
fn a_large_screen_shows_all_at_once_and_a_tiny_one_does_no_harm() {
    let mut driver = with_page();
    driver.keys("<Ctrl-r>").resize(200, 50);
    for part in ["picture", "plot", "controls", "page ramp", "console"] {
        driver.sees(&format!("┌ {part} "));
    }
    for (width, height) in [(30, 10), (31, 40), (150, 10), (20, 5)] {
        driver.resize(width, height).keys("<Shift-Tab><Shift-Tab>s<Tab><Ctrl-t><Ctrl-u><Shift-Tab>");
    }
}

#[test]
fn pages_are_saved_and_wait_to_be_run() {
    let mut driver = with_page();
    driver.keys("<Ctrl-r><Esc>:write work.ron<Enter>").restart("work.ron", None);
    assert_eq!((driver.app.project().pages["ramp"].as_str(), end_of_overlay(&driver)), (PAGE, None));
    driver.keys(":script<Enter>rline<Enter><Enter>").sees("page line");
    assert_eq!(end_of_overlay(&driver), None);
    driver.keys("<Esc>:run line<Enter>").sees("slope is 2.0").keys("<Ctrl-o>d<Esc>");
    assert!(driver.app.project().pages.is_empty());
    driver.keys("u");
    assert_eq!(driver.app.project().pages["line"], PAGE);
}

#[test]
fn a_new_series_is_one_step_to_undo_however_its_slider_moves() {
    let mut driver = calibrated();
    driver.keys(":calc slider(\"h\", 0, 100); addSeries(\"level\", [1, 9], [h, h])<Enter><Tab><Right><Right><Esc>");
    let table = driver.app.project().table().unwrap();
    assert_eq!((table.series[0].name.as_str(), table.series[0].rows[1].value.y), ("level", 52.0));
    driver.keys("u");
    assert_eq!(driver.app.project().series.len(), 1);
}

#[test]
fn a_model_is_chosen_fitted_and_drawn() {
    let mut driver = calibrated();
    driver.keys(":fit<Enter>").sees("nothing to fit");
    driver.keys(":calc addSeries(\"series 1\", [1, 2, 3, 4], [11, 19, 29, 41])<Enter><Esc>:fit<Enter>line<Enter>");
    driver.sees("c1 = 10 ± 0.632456");
    assert!(end_of_overlay(&driver).is_some());
}

#[test]
fn a_fit_of_a_trace_comes_with_its_warning() {
    Driver::traced().keys(":fit line<Enter>").sees("c1 = ").sees("independent measurements");
}

#[test]
fn a_triangle_is_measured_and_scripts_get_its_corners() {
    let mut driver = calibrated();
    driver.keys("|:goto 100.5,480.5<Enter><Enter>:goto 430.5,480.5<Enter><Enter>:goto 430.5,260.5<Enter>");
    driver.sees("step     220.00 px").sees("angle    90.00°").sees("area     125");
    driver.keys("<Enter><Esc>:calc area(measured())<Enter>").sees("36300.0");
}
