//! What version 1 of the formats saved must open in every later one. The files in `version-1/` are never changed.

use std::fs;

use crate::desk::{Desk, in_repository};

fn saved(name: &str) -> String {
    fs::read_to_string(in_repository(&format!("tests/cli/version-1/{name}"))).unwrap()
}

#[test]
fn a_project_opens_whole_and_gives_its_numbers() {
    let desk = Desk::new();
    desk.write("full.ron", &saved("full.ron"));
    let first = desk.run(&["export", "full.ron", "--save", "again.ron"]);
    assert_eq!((first.status, &first.out), (0, &saved("full.csv")));
    assert!(
        ["of the project", "of a series", "nearly as good"].iter().all(|it| first.errors.contains(it)),
        "{}",
        first.errors
    );
    assert_eq!(desk.run(&["export", "again.ron"]).out, first.out);
    assert_eq!(desk.run(&["export", "again.ron", "--format", "text"]).out, saved("full.txt"));
    assert!(["plot(series())", "version: 1,"].iter().all(|text| desk.read("again.ron").contains(text)));
    let json = desk.run(&["export", "again.ron", "--format", "json"]).out;
    assert!(json.contains(r#"{"kind":"plain","text":"a warning of the project"}"#), "{json}");
    assert!(desk.run(&["check", "again.ron"]).out.contains("1240 x 920, embedded"));
}

#[test]
fn a_library_and_a_profile_open() {
    let desk = Desk::new();
    fs::create_dir(desk.path("unplot")).unwrap();
    ["unplot/library.ron", "unplot/profiles.ron"].iter().for_each(|name| desk.write(name, &saved(name)));
    assert_eq!(desk.output(&["dtc", "-e", "toMel(6300)"]), "2595.0\n");
    let picture = in_repository("samples/example.png");
    let traced = desk.output(&[
        "trace",
        &picture,
        "--profile",
        "lab",
        "--start",
        "133,410",
        "--end",
        "727,225",
        "--points",
        "at=4",
    ]);
    assert!(traced.starts_with("x,y\n4,55.0"), "{traced}");
}
