//! The keys that edit a text stay in it.

use super::{CALIBRATE, Driver};

#[test]
fn a_prompt_moves_and_deletes_by_words() {
    let mut driver = Driver::new();
    driver.keys(":goto 12 34<Alt-Backspace>56").sees(":goto 12 56");
    driver.keys("<Alt-b><Alt-Left>7<Alt-f>8").sees(":goto 712 856");
    driver.keys("<Alt-d><Ctrl-a><Ctrl-d>").sees(":oto 712 8\n");
}

#[test]
fn no_key_with_alt_leaves_a_prompt_or_an_editor() {
    let mut driver = Driver::new();
    let project = driver.keys(CALIBRATE).keys(":point 5,50<Enter>").app.project().clone();
    for opening in [":", "/", "x", "<Ctrl-o>", ":calculator<Enter>", ":function<Enter>"] {
        let depth = driver.keys(opening).app.overlays.len();
        driver.keys("<Alt-Backspace><Alt-Delete><Alt-u><Alt-d><Alt-Enter><Alt-Left><Ctrl-Alt-n>");
        assert!(depth > 0 && driver.app.overlays.len() == depth && *driver.app.project() == project, "{opening}");
        driver.app.overlays.clear();
    }
    assert_eq!(*driver.keys("<Alt-Backspace>").app.project(), project);
}

#[test]
fn code_is_deleted_by_words() {
    Driver::new().keys(":calculator<Enter>40 + 999<Alt-Backspace>2<Enter>").sees("40 + 2").sees("42");
}

#[test]
fn esc_and_a_colon_in_one_burst_lead_from_a_prompt_to_a_command() {
    Driver::new().keys("x<Alt-:>goto 10,20<Enter>").sees("px 10.0,20.0");
}
