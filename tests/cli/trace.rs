//! `unplot trace` and `unplot export`: formats, projects and exit statuses.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::desk::{Desk, in_repository};

const CALIBRATION: &str = "--x-ref 100.5,480.5=0 --x-ref 760.5,480.5=10 --y-ref 100.5,480.5=0 --y-ref 100.5,40.5=100";
const MARKS: &str = "--start 133,410 --end 727,225";

/// A desk with the example on it, as figure.png.
pub fn desk() -> Desk {
    let desk = Desk::new();
    std::fs::copy(in_repository("samples/example.png"), desk.path("figure.png")).unwrap();
    desk
}

pub fn tracing(more: &str) -> Vec<&str> {
    ["trace figure.png", CALIBRATION, MARKS, more].into_iter().flat_map(str::split_whitespace).collect()
}

pub fn rows(csv: &str) -> Vec<[f64; 2]> {
    assert_eq!(csv.lines().next(), Some("x,y"));
    let row = |line: &str| <[&str; 2]>::from(line.split_once(',').unwrap()).map(|cell| cell.parse().unwrap());
    csv.lines().skip(1).map(row).collect()
}

/// The example's red curve.
pub fn level(x: f64) -> f64 {
    60.0 - 52.0 * (-0.33 * x).exp() * (1.45 * (x - 0.5)).cos()
}

/// Whether a point is within a fifth of a pixel of that curve, or within one where the blue curve covers it.
pub fn is_on_the_curve(&[x, y]: &[f64; 2]) -> bool {
    let slope = (level(x + 1e-6) - level(x)) / 1e-6 * 4.4 / 66.0;
    (y - level(x)).abs() * 4.4 / slope.hypot(1.0) < if (4.6..5.2).contains(&x) { 1.0 } else { 0.2 }
}

#[test]
fn three_references_and_four_give_the_true_values() {
    let three = format!("trace figure.png {MARKS} --ref 100.5,480.5=0,0 --ref 760.5,480.5=10,0 --ref 100.5,40.5=0;100");
    for words in [tracing(""), three.split(' ').collect()] {
        let rows = rows(&desk().output(&words));
        assert!(rows.len() > 600 && rows.iter().all(is_on_the_curve));
    }
}

#[test]
fn the_extension_of_the_output_picks_the_format() {
    let desk = desk();
    desk.output(&tracing("--points at=2 -o data.tsv"));
    desk.output(&tracing("--points at=2 -o data.json"));
    assert!(desk.read("data.tsv").starts_with("x\ty\n2\t75."));
    let json: Value = serde_json::from_str(&desk.read("data.json")).unwrap();
    let point = &json["series"][0]["points"][0];
    assert_eq!((point["x"].as_f64(), point["px"].as_f64()), (Some(2.0), Some(232.5)));
    assert_eq!(json["warnings"], Value::Array(Vec::new()));
}

#[test]
fn a_saved_project_gives_the_same_numbers_after_a_move() {
    let desk = desk();
    let traced = desk.output(&tracing("--save figure.ron"));
    std::fs::create_dir(desk.path("moved")).unwrap();
    for name in ["figure.ron", "figure.png"] {
        std::fs::rename(desk.path(name), desk.path("moved").join(name)).unwrap();
    }
    assert_eq!(desk.output(&["export", "moved/figure.ron"]), traced);
    assert_eq!(desk.output(&["moved/figure.ron"]), traced);
}

#[test]
fn a_changed_picture_is_a_warning() {
    let desk = desk();
    desk.output(&tracing("--save figure.ron"));
    std::fs::copy(in_repository("samples/filter.png"), desk.path("figure.png")).unwrap();
    let outcome = desk.run(&["export", "figure.ron"]);
    assert!(outcome.status == 0 && outcome.errors.contains("changed"), "{}", outcome.errors);
}

#[test]
fn a_missed_end_fails_but_prints_what_there_is() {
    let outcome = desk().run(&tracing("--ignore 400,0:600,500 --format json"));
    let json: Value = serde_json::from_str(&outcome.out).unwrap();
    assert_eq!(outcome.status, 1);
    assert!(json["series"][0]["points"].as_array().unwrap().len() > 300);
    assert!(
        outcome.errors.contains("short of the end mark")
            && json["warnings"].to_string().contains("short of the end mark")
    );
}

#[test]
fn wrong_usage_is_status_two_and_names_the_cause() {
    let desk = desk();
    assert!(desk.failure(2, &tracing("--axes logx")).contains("log"));
    assert!(desk.failure(2, &tracing("--ref 1,1=0,0")).contains("--ref three times"));
    assert!(desk.failure(2, &tracing("--hint here")).contains("PX,PY"));
    assert!(desk.failure(2, &tracing("--box-size 11")).contains("0 to 10"));
}

#[test]
fn bad_files_are_status_one_and_are_named() {
    let desk = desk();
    desk.write("notes.ron", "(version: 1, picture: 3)");
    assert!(desk.failure(1, &["export", "notes.ron"]).contains("notes.ron"));
    assert!(desk.failure(1, &["export", "absent.ron"]).contains("absent.ron"));
    let whole = std::fs::read(desk.path("figure.png")).unwrap();
    std::fs::write(desk.path("figure.png"), &whole[..whole.len() / 2]).unwrap();
    let message = desk.failure(1, &tracing(""));
    assert!(message.contains("figure.png") && message.contains("cut short"), "{message}");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let desk = desk();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(env!("CARGO_BIN_EXE_unplot"));
    command.args(tracing("")).current_dir(desk.path("")).env("XDG_CONFIG_HOME", desk.path(""));
    let output = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn the_sample_projects_hold_their_true_data() {
    for name in ["example", "filter", "spectrum"] {
        let truth = rows(&std::fs::read_to_string(in_repository(&format!("samples/{name}-true.csv"))).unwrap());
        let [x, y] = truth[truth.len() / 5];
        let found = rows(&Desk::new().output(&[
            "export",
            &in_repository(&format!("samples/{name}.ron")),
            &format!("--points=at={x}"),
        ]));
        assert!((found[0][1] / y - 1.0).abs() < 0.01, "{name}: {found:?} for {y}");
    }
}

#[test]
fn hints_that_overlap_and_overshoot_the_end_make_no_detour() {
    let picture = in_repository("samples/example.png");
    let marks = "--x-ref 100.5,480.5=0 --x-ref 760.5,480.5=10 --y-ref 100.5,480.5=0 --y-ref 100.5,40.5=100 \
        --start 133,410 --end 727,225 --hint 712,226:733,225 --hint 695,226.5:716,226";
    let out = Desk::new().run(&[&["trace", &picture][..], &marks.split(' ').collect::<Vec<_>>()].concat()).out;
    let xs: Vec<f64> = out.lines().skip(1).map(|line| line.split(',').next().unwrap().parse().unwrap()).collect();
    assert!(xs.is_sorted() && (xs[xs.len() - 1] - 9.5).abs() < 0.03, "{xs:?}");
}
