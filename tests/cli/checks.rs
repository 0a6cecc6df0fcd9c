//! `unplot check`, `unplot show` and `unplot relink`.

use std::fs;

use serde_json::Value;

use crate::desk::{Desk, in_repository};

/// With `example.ron` and its picture.
fn desk() -> Desk {
    let desk = Desk::new();
    for name in ["example.ron", "example.png"] {
        fs::copy(in_repository(&format!("samples/{name}")), desk.path(name)).unwrap();
    }
    desk
}

/// Paints a part of the picture white.
fn rub_out(desk: &Desk, columns: std::ops::Range<u32>, rows: std::ops::Range<u32>) {
    let mut image = image::open(desk.path("example.png")).unwrap().to_rgb8();
    let inside = image.enumerate_pixels_mut().filter(|(x, y, _)| columns.contains(x) && rows.contains(y));
    inside.for_each(|(.., pixel)| pixel.0 = [255; 3]);
    image.save(desk.path("example.png")).unwrap();
}

fn first_report(desk: &Desk, path: &str) -> Value {
    serde_json::from_str::<Value>(&desk.run(&["check", path, "--format", "json"]).out).unwrap()["projects"][0].take()
}

#[test]
fn the_samples_are_sound_and_their_library_is_no_project() {
    let text = Desk::new().output(&["check", &in_repository("samples")]);
    assert!(
        text.contains(".dtf: 1 warning")
            && text.ends_with(" 1 with warnings, 0 with errors\n")
            && !text.contains("mel-axes"),
        "{text}"
    );
    assert!(text.contains("picture: example.png, 800 x 560, unchanged"), "{text}");
    assert!(text.contains("a pixel is 0.0152 in X and 0.227 in Y"), "{text}");
}

#[test]
fn json_has_the_count_and_range_of_the_export() {
    let desk = desk();
    let (report, csv) = (first_report(&desk, "example.ron"), desk.output(&["export", "example.ron"]));
    let ys: Vec<f64> = csv.lines().skip(1).map(|line| line.rsplit(',').next().unwrap().parse().unwrap()).collect();
    assert_eq!((&report["status"], &report["dtc"]["compiles"]), (&"ok".into(), &true.into()));
    assert_eq!(report["series"][0]["count"], ys.len());
    assert_eq!(report["series"][0]["y"]["max"], ys.into_iter().fold(0.0, f64::max));
}

#[test]
fn a_changed_picture_is_a_warning_that_fails_only_a_strict_check() {
    let desk = desk();
    rub_out(&desk, 400..460, 50..470);
    let text = desk.output(&["check", "example.ron"]);
    assert!(text.contains("has changed") && text.contains("the trace runs off the ink for"), "{text}");
    assert_eq!(desk.run(&["check", "--strict", "example.ron"]).status, 1);
    let px = first_report(&desk, "example.ron")["series"][0]["off_ink"][0]["px"].as_f64().unwrap();
    assert!((400.0..410.0).contains(&px), "{px}");
}

#[test]
fn damaged_projects_in_a_folder_are_errors_that_stop_no_other() {
    let desk = desk();
    fs::create_dir(desk.path("empty")).unwrap();
    desk.write("cut.ron", &desk.read("example.ron")[..40]);
    desk.write("named.ron", &desk.read("example.ron").replace("series 1", "\\u{1b}[2J\\n"));
    let outcome = desk.run(&["check", ".", "empty", "absent.ron"]);
    assert_eq!(outcome.status, 1);
    assert!(outcome.out.ends_with("5 projects: 2 ok, 0 with warnings, 3 with errors\n"), "{}", outcome.out);
    assert!(outcome.out.starts_with("./cut.ron: 1 error\n") && !outcome.out.contains('\x1b'), "{}", outcome.out);
}

#[test]
fn a_moved_picture_is_found_by_its_content_and_linked_again() {
    let desk = desk();
    fs::rename(desk.path("example.png"), desk.path("renamed.png")).unwrap();
    assert_eq!(first_report(&desk, "example.ron")["picture"]["state"], "moved");
    assert_eq!(desk.output(&["relink", "example.ron"]), "example.ron: linked to renamed.png\n");
    assert_eq!(desk.output(&["relink", "example.ron"]), "example.ron: its picture is in place\n");
    fs::create_dir_all(desk.path("far/away")).unwrap();
    fs::rename(desk.path("renamed.png"), desk.path("far/away/other.png")).unwrap();
    assert_eq!(desk.run(&["check", "example.ron"]).status, 1);
    assert!(desk.failure(1, &["relink", "example.ron"]).contains("renamed.png was not found"));
    desk.output(&["relink", ".", "far/away"]);
    assert!(desk.read("example.ron").contains("\"far/away/other.png\""));
    assert_eq!(first_report(&desk, "example.ron")["picture"]["state"], "unchanged");
}

#[test]
fn a_changed_picture_is_linked_only_on_request() {
    let desk = desk();
    let before = desk.read("example.ron");
    rub_out(&desk, 90..110, 30..50);
    assert!(desk.failure(1, &["relink", "example.ron"]).contains("--accept-changed"));
    assert_eq!(desk.read("example.ron"), before);
    assert!(desk.run(&["relink", "example.ron", "--accept-changed"]).errors.contains("is not the file"));
    assert_eq!(first_report(&desk, "example.ron")["picture"]["state"], "unchanged");
    image::RgbImage::new(40, 30).save(desk.path("small.png")).unwrap();
    assert_eq!(desk.run(&["relink", "example.ron", "small.png", "--accept-changed"]).status, 0);
    assert!(desk.run(&["export", "example.ron"]).errors.contains("marks were placed on a picture of 800 x 560"));
}

#[test]
fn in_a_pipe_a_figure_is_plain_text_unless_colours_are_asked_for() {
    let desk = desk();
    let (text, summary) = (desk.output(&["show", "example.ron"]), desk.output(&["check", "example.ron"]));
    let figure = text.strip_suffix(&summary).unwrap();
    assert!(figure.lines().count() > 20 && figure.lines().all(|line| line.chars().count() <= 80), "{figure}");
    assert!(!figure.contains('\x1b') && figure.chars().filter(|c| !c.is_whitespace()).count() > 300, "{figure}");
    let blocks = desk.output(&["show", "example.png", "--colors", "truecolor", "--display", "kitty", "--width", "20"]);
    assert!(blocks.contains('▄') && blocks.ends_with("example.png: a picture of 800 x 560 pixels\n"), "{blocks}");
}

#[test]
fn without_its_picture_a_project_still_shows_its_summary() {
    let desk = desk();
    fs::remove_file(desk.path("example.png")).unwrap();
    let outcome = desk.run(&["show", "example.ron"]);
    assert!(outcome.status == 1 && outcome.out.contains("is missing") && outcome.out.contains("series 1: "));
}
