use base64::prelude::{BASE64_STANDARD, Engine};

use super::with_points;
use crate::tui::app::Request;

#[test]
fn menus_show_keys_and_run_commands() {
    let mut driver = with_points();
    insta::assert_snapshot!("menu", driver.keys(" ").screen());
    assert_eq!(driver.keys("<Right><Enter>").sees("undone").xs(), [2.0, 6.0]);
    driver.keys(":menu data<Enter>").sees("● Points mode").keys("<Esc>:menu axes<Enter><End>").sees("polar-deg");
    driver.keys("P").sees("TRACE");
}

#[test]
fn the_palette_finds_a_command_by_a_few_letters() {
    let mut driver = with_points();
    insta::assert_snapshot!("palette", driver.keys("/errb").screen());
    driver.keys("<Esc>/clrda<Enter>").sees("cleared the data").keys("/about<Enter>").sees(env!("CARGO_PKG_VERSION"));
    driver.keys("<Esc>/set<Enter>").sees(":set NAME");
}

#[test]
fn the_data_goes_to_the_terminals_clipboard() {
    let mut driver = with_points();
    let Some(Request::Send(bytes)) = driver.keys("<Ctrl-y>").app.requests.pop_front() else { panic!("nothing sent") };
    let encoded = bytes.strip_prefix(b"\x1b]52;c;").and_then(|rest| rest.strip_suffix(b"\x07")).unwrap();
    assert_eq!(BASE64_STANDARD.decode(encoded).unwrap(), b"x\ty\n2\t20\n6\t60\n4\t50\n");
    driver.sees("paste to see if it did");
}
