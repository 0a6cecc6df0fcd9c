use proptest::prelude::*;
use ratatui::layout::Rect;
use strum::VariantNames;

use super::{Driver, inputs};
use crate::settings::preferences::DisplayMode;
use crate::tui::dispatch::Input;
use crate::tui::keymap::Keymap;
use crate::tui::terminal::Painter;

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

#[test]
fn real_pixels_survive_a_window_too_small_for_them() {
    for display in ["kitty", "sixel", "iterm2"] {
        let (mut driver, mut painter) = (Driver::new(), Painter::default());
        driver.keys(&format!(":display {display}<Enter>"));
        for (width, height) in [(60, 16), (59, 8), (60, 16)] {
            driver.app.screen = Rect::new(0, 0, width, height);
            assert!(!painted(&mut driver, &mut painter).is_empty());
            assert_eq!(driver.renderer.images.is_empty(), height == 8);
        }
    }
}

fn painted(driver: &mut Driver, painter: &mut Painter) -> Vec<u8> {
    let frame = driver.frame();
    painter.paint(frame, &driver.renderer.images, driver.app.look())
}

#[derive(Clone, Debug)]
enum Happening {
    Key(Input),
    Resize(u16, u16),
}

fn any_happening() -> impl Strategy<Value = Happening> {
    let bound = Keymap::default().bindings.into_iter().filter(|(_, line)| !["suspend", "redraw"].contains(&&**line));
    let keys = bound.map(|(key, _)| Input::Key(key)).chain(inputs(&"<Enter><Esc>".repeat(8)));
    prop_oneof![
        7 => prop::sample::select(keys.collect::<Vec<_>>()).prop_map(Happening::Key),
        1 => (0..110_u16, 0..30_u16).prop_map(|(width, height)| Happening::Resize(width, height)),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_keys_and_resizes_leave_a_screen_in_every_display(
        sessions in prop::collection::vec(prop::collection::vec(any_happening(), 60), DisplayMode::VARIANTS.len()),
    ) {
        for (display, happenings) in DisplayMode::VARIANTS.iter().zip(sessions) {
            let (mut driver, mut painter) = (Driver::traced(), Painter::default());
            driver.keys(&format!(":display {display}<Enter>"));
            for happening in happenings {
                match happening {
                    Happening::Key(key) => driver.app.input(key),
                    Happening::Resize(width, height) => driver.app.screen = Rect::new(0, 0, width, height),
                }
                driver.app.requests.clear();
                driver.finish_work();
                painted(&mut driver, &mut painter);
                let screen = driver.app.screen;
                prop_assert!(driver.renderer.images.iter().all(|it| it.area.is_empty() || screen.union(it.area) == screen));
            }
        }
    }
}
