//! Bad input gets a short error and status 1, and nothing is lost.

use std::fs;

use crate::desk::{Desk, in_repository};

fn example() -> String {
    fs::read_to_string(in_repository("samples/example.ron")).unwrap()
}

#[track_caller]
fn assert_refused(desk: &Desk, arguments: &[&str], cause: &str) {
    let error = desk.failure(1, arguments);
    assert!(error.contains(cause) && error.lines().count() == 1 && error.len() < 400, "{error}");
}

#[test]
fn a_picture_beyond_the_limit_is_refused_by_its_header() {
    let desk = Desk::new();
    let fields: [u32; 13] = [0, 0, 54, 40, 30_000, 30_000, 1 | (24 << 16), 0, 0, 0, 0, 0, 0];
    fs::write(desk.path("huge.bmp"), [&b"BM"[..], &fields.map(u32::to_le_bytes).concat()].concat()).unwrap();
    assert_refused(&desk, &["auto", "huge.bmp"], "30000 x 30000 pixels is beyond the limit of 300 megapixels");
}

#[test]
fn a_cut_picture_is_never_read_in_part() {
    let desk = Desk::new();
    for entry in fs::read_dir(in_repository("tests/cli/pictures")).unwrap() {
        let bytes = fs::read(entry.unwrap().path()).unwrap();
        fs::write(desk.path("cut"), &bytes[..bytes.len() / 2]).unwrap();
        assert_refused(&desk, &["auto", "cut"], "cut short");
    }
}

#[test]
fn a_file_beyond_the_limit_is_refused_unread() {
    let desk = Desk::new();
    desk.write("huge.ron", "(");
    fs::File::options().write(true).open(desk.path("huge.ron")).unwrap().set_len(3 << 30).unwrap();
    assert_refused(&desk, &["export", "huge.ron"], "larger than the limit");
    assert_refused(&desk, &["dtc", "huge.ron"], "larger than the limit");
}

#[test]
fn deep_nesting_is_refused() {
    let desk = Desk::new();
    desk.write("deep.ron", &format!("(version: 2, novelty: {}", "[(".repeat(200_000)));
    assert_refused(&desk, &["export", "deep.ron"], "line 1");
    desk.write("deep.dtc", &"(\n".repeat(200_000));
    assert!(desk.failure(1, &["dtc", "deep.dtc"]).contains("nested"));
}

#[test]
fn a_newer_project_is_refused_and_left_alone() {
    let desk = Desk::new();
    let newer = example().replace("version: 1,", "version: 3, novelty: (a: [1]),");
    desk.write("newer.ron", &newer);
    assert_refused(&desk, &["export", "newer.ron", "--save", "newer.ron"], "it has format version 3");
    assert_eq!(desk.read("newer.ron"), newer);
}

#[cfg(unix)]
#[test]
fn a_pipe_or_a_device_is_no_picture() {
    let desk = Desk::new();
    assert!(std::process::Command::new("mkfifo").arg(desk.path("pipe")).status().unwrap().success());
    for picture in ["pipe", "/dev/zero", "/dev/stdin"] {
        desk.write("odd.ron", &example().replace("example.png", picture));
        let checked = desk.run(&["check", "odd.ron"]);
        assert!(checked.status == 1 && checked.out.contains("not an ordinary file"), "{}", checked.out);
        let exported = desk.run(&["export", "odd.ron"]);
        assert!(exported.status == 0 && exported.out.lines().count() > 100, "{}", exported.errors);
    }
}
