//! The projects of other digitizers.

use std::fs;

use crate::desk::{Desk, in_repository};

const DTF: &str = include_str!("foreign/points.dtf");
const DIG: &str = include_str!("foreign/curves.dig");
pub const WPD: &str = include_str!("foreign/project.json");
const POINTS: &str = "x,y\n10,10\n100,1000\n";

pub fn desk_with(samples: &[&str]) -> Desk {
    let desk = Desk::new();
    for name in samples {
        fs::copy(in_repository(&format!("samples/{name}")), desk.path(name)).unwrap();
    }
    desk
}

#[test]
fn each_is_told_by_its_content_and_exports_without_its_picture() {
    let desk = Desk::new();
    for (file, values) in [
        (DTF, POINTS),
        (DIG, "series,x,y\ndecay (axes 1),1,100\ndecay (axes 1),5,10\nlobe (axes 2),7,-90.000000005\n"),
        (WPD, "series,x,y\nrate,1,10\nrate,4.5,100\nyield,wheat,15\nyield,rye,22\n"),
    ] {
        desk.write("mystery.bin", file);
        assert_eq!(desk.output(&["mystery.bin"]), values);
        assert_eq!(desk.output(&["export", "mystery.bin", "--save", "own.ron"]), values);
        assert_eq!(desk.output(&["export", "own.ron"]), values);
        std::fs::remove_file(desk.path("own.ron")).unwrap();
    }
    desk.write("other.json", r#"{"series": []}"#);
    assert!(desk.failure(1, &["export", "other.json"]).contains("not a project of unplot, DataThief"));
}

#[test]
fn a_curve_is_traced_again_from_its_marks() {
    let desk = desk_with(&["example.dtf", "example.png", "example.ron"]);
    let outcome = desk.run(&["export", "example.dtf", "--points", "at=2;5;9"]);
    assert!(outcome.status == 0 && outcome.errors.contains("traced again"), "{}", outcome.errors);
    let ys = |csv: &str| csv.lines().skip(1).map(|row| row.split_once(',').unwrap().1.parse().unwrap()).collect();
    let [theirs, ours]: [Vec<f64>; 2] =
        [ys(&outcome.out), ys(&desk.output(&["export", "example.ron", "--points", "at=2;5;9"]))];
    assert!(theirs.len() == 3 && theirs.iter().zip(&ours).all(|(a, b)| (a - b).abs() < 0.05), "{theirs:?} {ours:?}");

    fs::remove_file(desk.path("example.png")).unwrap();
    let errors = desk.failure(1, &["export", "example.dtf"]);
    assert!(errors.contains("cannot be traced again") && errors.contains("example.png"), "{errors}");
}

#[test]
fn a_picture_is_found_from_a_windows_path_in_any_letter_case() {
    let desk = desk_with(&["example.png"]);
    desk.write("points.dtf", DTF);
    desk.output(&["export", "points.dtf", "-o", "beside.png"]);
    fs::create_dir(desk.path("figures")).unwrap();
    fs::rename(desk.path("example.png"), desk.path("figures/a.png")).unwrap();
    desk.write("points.dtf", &DTF.replace(r"C:\Figures\Example.PNG", r"figures\a.png"));
    desk.output(&["export", "points.dtf", "-o", "below.png"]);
    assert_eq!(fs::read(desk.path("beside.png")).unwrap(), fs::read(desk.path("below.png")).unwrap());
}

#[test]
fn a_guessed_picture_is_told_where_it_counts() {
    let desk = desk_with(&["example.png"]);
    desk.write("project.json", WPD);
    desk.output(&["export", "project.json"]);
    assert!(desk.run(&["export", "project.json", "--save", "own.ron"]).errors.contains("example.png is taken"));
}

#[test]
fn the_foreign_file_is_never_replaced() {
    let desk = Desk::new();
    for (name, file) in [("a.dtf", DTF), ("a.dig", DIG), ("a.json", WPD)] {
        desk.write(name, file);
        for flag in ["--save", "-o"] {
            let errors = desk.failure(1, &["export", name, "--format", "csv", flag, &format!("./{name}")]);
            assert!(errors.contains("imported project itself"), "{errors}");
        }
        assert_eq!(desk.read(name), file);
    }
}

#[test]
fn an_unknown_axes_system_is_asked_for() {
    let desk = Desk::new();
    desk.write("a.dtf", &DTF.replace("Log X - Log Y", "My own"));
    assert!(desk.failure(1, &["export", "a.dtf"]).contains("--axes"));
    assert_eq!(desk.run(&["export", "a.dtf", "--axes", "loglog"]).out, POINTS);
}

#[test]
fn an_archive_writes_nothing() {
    let (desk, mut archive) = (Desk::new(), tar::Builder::new(Vec::new()));
    for (name, content) in [("p/wpd.json", WPD), ("../escaped", "words")] {
        let mut header = tar::Header::new_gnu();
        header.as_old_mut().name[..name.len()].copy_from_slice(name.as_bytes());
        header.set_size(content.len() as u64);
        header.set_cksum();
        archive.append(&header, content.as_bytes()).unwrap();
    }
    fs::create_dir(desk.path("inner")).unwrap();
    fs::write(desk.path("inner/a.tar"), archive.into_inner().unwrap()).unwrap();
    assert!(desk.run(&["export", "inner/a.tar"]).out.contains("rate,4.5,100"));
    assert_eq!(["", "inner"].map(|folder| fs::read_dir(desk.path(folder)).unwrap().count()), [1, 1]);
}

#[cfg(unix)]
#[test]
fn a_pipe_is_not_read_as_the_picture() {
    let desk = Desk::new();
    assert!(std::process::Command::new("mkfifo").arg(desk.path("Example.PNG")).status().unwrap().success());
    desk.write("a.dtf", DTF);
    assert_eq!(desk.output(&["export", "a.dtf"]), POINTS);
    assert!(desk.failure(1, &["export", "a.dtf", "-o", "a.png"]).contains("not an ordinary file"));
}
