//! Keys typed into each pane.

use proptest::prelude::*;
use ratatui::style::Color;

use super::outside::edit_outside;
use crate::axes::{Axis, Library};
use crate::formats::Format;
use crate::tui::app::Request;
use crate::tui::dispatch::Input;
use crate::tui::tests::{CALIBRATE, Driver, inputs};

fn with_library(text: &str) -> Driver {
    Driver::start(Some("example.png"), &[("config/library.ron", text)])
}

fn library(driver: &Driver) -> Library {
    Library::of_user(&driver.path("config")).unwrap()
}

#[test]
fn a_function_is_written_with_completion_and_help_and_then_used() {
    let mut driver = Driver::new();
    driver.keys(":function<Enter>").sees("✗ 1:10 expected the name of a function");
    driver.keys("angle").sees("✓ valid").keys("<Down><Down><End><Backspace><Backspace>at<Tab><Down>");
    insta::assert_snapshot!(driver.screen());
    driver
        .keys("<Enter>v, ")
        .sees("atan2(x, y)  The angle whose tangent")
        .keys("0) * dg(1);")
        .sees("dg() is not defined yet");
    driver.keys("<Ctrl-g><Delete><Delete>deg").sees("✓ valid").sees("deg(angle)");
    let frame = driver.frame();
    let colors = [Color::Magenta, Color::Cyan, Color::Yellow];
    assert!(colors.iter().all(|color| frame.content[160..400].iter().any(|cell| cell.fg == *color)));
    driver.keys("<Ctrl-s>").sees("kept 1 function");
    assert_eq!(library(&driver).functions["angle"], "function angle(v)\n{\n    return atan2(v, 0) * deg(1);\n}");
    assert_eq!(top_value(driver.keys(CALIBRATE).keys(":y-ref 2 angle(1)<Enter>")), 90.0);
}

/// At the top of the Y axis. A warning about its label covers the readout.
fn top_value(driver: &Driver) -> f64 {
    driver.app.mapping().unwrap().value(crate::geometry::Pixel::new(100.5, 40.5)).unwrap().y.round()
}

#[test]
fn invalid_code_is_not_saved_and_changes_are_not_dropped_unasked() {
    let mut driver = Driver::new();
    driver.keys(":function f<Enter><Down><Down><End> 1 +<Up><Up><Ctrl-s>").sees("Error: expected a value");
    driver.keys("2").sees("✓ valid").keys("<Esc>").sees("Discard").keys("n").sees("2}").keys("<Esc>y").sees("Next:");
    assert!(library(&driver).is_empty());
}

#[test]
fn the_editor_formats_in_both_styles_and_can_undo_that() {
    let mut driver = with_library(r#"(functions: {"f": "function f(a){if(a){return 1}}"})"#);
    driver.keys(":function f<Enter><Ctrl-f>").sees("if(a) {").keys("<Ctrl-b>").sees(" 4      {");
    driver.keys("<Ctrl-u><Ctrl-u>").sees("if(a) {");
    driver.app.input(Input::Paste("// \x1b[2J\r\n".into()));
    driver.sees("// \u{fffd}[2J");
}

#[test]
fn the_text_goes_out_to_an_editor_and_comes_back() {
    assert_eq!(edit_outside("printf 'more' >>", "text").ok().as_deref(), Some("text\nmore"));
    assert!(edit_outside("false", "text").unwrap_err().0.contains("as it was"));
    let mut driver = Driver::new();
    assert!(matches!(driver.keys(":function<Enter><Ctrl-e>").app.requests.front(), Some(Request::Suspend(_))));
}

#[test]
fn a_constant_is_added_changed_and_deleted() {
    let mut driver = Driver::new();
    driver.keys("D<Tab>ntop<Tab>nowhere").sees("✗ nowhere not defined").keys("<Enter>").sees("Constant");
    driver.keys("<Ctrl-u>50 * 4").sees("top = 200");
    insta::assert_snapshot!(driver.screen());
    driver.keys("<Enter>");
    insta::assert_snapshot!(driver.screen());
    assert_eq!(top_value(driver.keys("<Esc>").keys(CALIBRATE).keys(":y-ref 2 top<Enter>")), 200.0);
    assert_eq!(top_value(driver.keys("D<Tab><Enter><Down>0<Enter><Esc>")), 2000.0);
    assert_eq!(top_value(driver.keys("u")), 200.0);
    driver.keys("U");
    driver.keys("D<Tab>n").keys("top<Tab>1<Enter>").sees("Replace?").keys("n<Esc>");
    driver.keys("dy").sees("keeps a copy").keys("<Down>d").sees("is built in").keys("<Esc>");
    assert_eq!(top_value(&driver), 2000.0);
    assert!(library(&driver).is_empty());
}

#[test]
fn a_translator_is_tried_and_then_chosen() {
    let mut driver = Driver::new();
    driver
        .keys(CALIBRATE)
        .keys(":library tr<Enter>nlap<Tab><Tab><Ctrl-u>\"L\" + round(v)<Tab>[1..-1]<Tab><Tab><Ctrl-u>L7");
    insta::assert_snapshot!(driver.screen());
    driver
        .keys("<Enter>x<Esc>:goto 100.5,480.5<Enter>:x-ref 1 L2<Enter>:goto 760.5,480.5<Enter>:x-ref 2 L9<Enter>")
        .sees("x L9");
    driver
        .keys(":x-translator<Enter>date<Enter>")
        .sees("`L2` is not a date")
        .keys(":y-translator what<Enter>")
        .sees("no translator `what`");
}

#[test]
fn an_axes_system_is_previewed_tested_and_used() {
    let mut driver = Driver::new();
    driver.keys(CALIBRATE).keys("Aroot<Down><Down><Down><Down><Down><Ctrl-u>sqrt(y)").sees("does not undo the forward");
    driver.keys("<Enter>").sees("Axes system").keys("<Down><Down> * y");
    insta::assert_snapshot!(driver.screen());
    driver.keys("<Enter>:axes root<Enter>:goto 100.5,260.5<Enter>").sees("y 25 ");
    insta::assert_snapshot!(driver.keys(":axes-edit polar-deg<Enter>").screen());
}

#[test]
fn the_output_is_defined_with_a_preview() {
    let mut driver = Driver::traced();
    driver
        .keys(":choose output=2<Enter>O\"<Down><Ctrl-u>\"\\t<Down><Down><Down><Down><Right><Down><Ctrl-u>x")
        .sees("✗ the precision");
    driver.keys("<Backspace>1<Down><Space>");
    insta::assert_snapshot!(driver.screen());
    let project = driver.keys("<Enter>").app.project();
    let text = Format::Text.render(project, &project.table().unwrap()).unwrap();
    assert!(text.starts_with(b"\"2.0\"\t75.3\r\n"), "{}", String::from_utf8_lossy(&text));
    assert_eq!(driver.keys("u").app.project().text_form.precision, 4);
    Driver::new().keys("O").sees("made-up rows").sees("0.5, 12.3457").keys("<Esc>").sees("Next:");
}

#[test]
fn a_dtc_file_adds_to_the_library() {
    let mut driver =
        Driver::start(Some("example.png"), &[("a.dtc", "k = 2; function f() { return k; }"), ("bad.dtc", "k = ;")]);
    driver.keys(":open a.dtc<Enter>").sees("kept 1 function and 1 constant").sees("example.png");
    driver.keys(":library-add bad.dtc<Enter>").sees("bad.dtc:1:5");
    assert_eq!(library(&driver).constants["k"], "2");
}

#[test]
fn a_message_shows_for_as_long_as_the_code_gives_it() {
    let mut driver =
        with_library(r#"(translators: [(name: "t", trans: "if(v > 5) message(\"beyond five\"); v", reverse: "v")])"#);
    driver
        .keys(CALIBRATE)
        .keys(":x-translator t<Enter>:goto 700,300<Enter>")
        .sees("Warning: beyond five")
        .keys("h")
        .sees("beyond five");
    assert!(!driver.keys(":goto 200,300<Enter>").screen().contains("beyond five"));
}

#[test]
fn endless_code_leaves_the_interface_working() {
    let endless = "for(;;) try { setRuntime(9999); for(;;); } catch(m);";
    let mut driver = with_library(&format!(
        r#"(translators: [(name: "t", trans: "{endless}", reverse: "v")], systems: [(name: "s", forward: ("{endless}", "y"), reverse: ("x", "y"))])"#
    ));
    driver.keys(CALIBRATE).keys(":x-translator t<Enter>").keys(&"l".repeat(50)).sees("time limit");
    assert!(driver.app.mapping().unwrap().show(Axis::Y, 1.0, 0.1).is_ok());
    driver.keys(":axes s<Enter>").sees("time limit").keys("A").sees("ran past the");
    driver.burst("<Enter><Esc>").settle().sees("stopped checking").keys("<Esc>uu").sees("y 100");
}

fn any_key() -> impl Strategy<Value = Input> {
    let keys = "ndxya(){}\"1 ;é漢<Enter><Tab><Up><Down><Left><Right><Shift-Left><Shift-Up><PageDown><Backspace><Delete><End>\
        <Ctrl-s><Ctrl-f><Ctrl-b><Ctrl-g><Ctrl-u><Ctrl-r><Ctrl-k><Ctrl-x><Ctrl-y>";
    prop::sample::select([inputs(keys), vec![Input::Paste("a\tb\r\n\u{301}".into())]].concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 10, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_keys_in_any_pane_at_any_size_leave_a_screen(
        pane in prop::sample::select(vec!["F", "F", "D", "A", "O", "D<Tab>n", "D<Tab><Tab><Enter>"]),
        keys in prop::collection::vec(any_key(), 40),
        (width, height) in (28..90_u16, 9..26_u16),
    ) {
        let mut driver = Driver::new();
        driver.resize(width, height).keys(pane);
        for key in keys {
            driver.app.input(key);
            prop_assert_eq!(driver.settle().frame().area.width, width);
        }
    }
}
