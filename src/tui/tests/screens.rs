use proptest::prelude::*;

use super::{Driver, inputs};
use crate::tui::dispatch::Input;
use crate::tui::keymap::Keymap;

#[test]
fn the_first_screen() {
    insta::assert_snapshot!(Driver::new().screen());
}

#[test]
fn the_help_lists_keys_and_scrolls() {
    Driver::new().keys("?").sees("Ctrl-s").keys("<End>").sees(":command-line").keys("<Esc>").sees("Next:");
}

#[test]
fn the_command_line_completes_explains_and_recalls() {
    let mut driver = Driver::new();
    driver
        .keys(":got<Tab>")
        .sees("goto-value")
        .keys(" ")
        .sees(":goto [PX,PY]")
        .keys("10,20<Enter>l:<Up><Enter>")
        .sees("px 10.0,20.0");
    driver.keys(":fly<Enter>").sees("there is no command `fly`").keys(":undo 3<Enter>").sees("takes no arguments");
}

#[test]
fn esc_and_a_letter_in_one_burst_are_two_keys() {
    Driver::new().keys("?<Alt-x>").sees("Value at X1");
}

fn any_key() -> impl Strategy<Value = Input> {
    let bound = Keymap::default().bindings.into_iter().filter(|(_, line)| !["suspend", "redraw"].contains(&&**line));
    let keys = bound.map(|(key, _)| Input::Key(key)).chain(inputs(&"<Enter><Esc>".repeat(8)));
    prop::sample::select(keys.collect::<Vec<_>>())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_keys_at_any_size_leave_a_screen(
        keys in prop::collection::vec(any_key(), 60),
        (width, height) in (0..110_u16, 0..30_u16),
    ) {
        let mut driver = Driver::traced();
        driver.resize(width, height);
        for key in keys {
            driver.app.input(key);
            driver.app.requests.clear();
            prop_assert_eq!(driver.settle().frame().area.width, width);
        }
    }
}
