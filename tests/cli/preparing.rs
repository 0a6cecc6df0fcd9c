//! `--prepare` and `unplot prepare`.

use image::{Rgb, RgbImage};
use serde_json::Value;

use crate::desk::Desk;
use crate::trace::{desk, is_on_the_curve, rows, tracing};

type Place = [f64; 2];

/// A chart whose frame reaches 150 to each side and 100 up and down, photographed from a corner.
mod photo {
    use super::*;

    const MIDDLE: Place = [230.0, 170.0];
    const RECEDING: Place = [0.0009, -0.0007];
    const TILT: f64 = 0.09;

    pub fn curve(x: f64) -> f64 {
        70.0 * (x / 38.0).sin() * (-(x + 150.0) / 400.0).exp() + 8.0
    }

    /// How far a place of the page is from the curve.
    pub fn miss([x, y]: Place) -> f64 {
        (y - curve(x)).abs() / ((curve(x + 1e-4) - curve(x)) / 1e-4).hypot(1.0)
    }

    fn turned([x, y]: Place, angle: f64) -> Place {
        [x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos()]
    }

    pub fn of_page([x, y]: Place) -> Place {
        let [u, v] = turned([x, y].map(|it| it / (1.0 + RECEDING[0] * x + RECEDING[1] * y)), TILT);
        [MIDDLE[0] + u, MIDDLE[1] - v]
    }

    fn on_page([x, y]: Place) -> Place {
        let [u, v] = turned([x - MIDDLE[0], MIDDLE[1] - y], -TILT);
        [u, v].map(|it| it / (1.0 - RECEDING[0] * u - RECEDING[1] * v))
    }

    /// Yellowed paper under a shadow, with a brown stain as dark as the ink is elsewhere, a grid and grain.
    pub fn take() -> RgbImage {
        let mut random = fastrand::Rng::with_seed(9);
        RgbImage::from_fn(440, 340, |column, row| {
            let [x, y] = on_page([f64::from(column) + 0.5, f64::from(row) + 0.5]);
            let cover = |distance: f64, width: f64| (width / 2.0 + 0.5 - distance.abs()).clamp(0.0, 1.0);
            let beyond = (x.abs() - 150.0).max(y.abs() - 100.0);
            let to_grid = [x, y].map(|it| (it - (it / 50.0).round() * 50.0).abs());
            let inside = if beyond < 0.0 { 1.0 } else { 0.0 };
            let inks = [
                0.85 * cover(beyond, 2.0),
                0.6 * inside * cover(to_grid[0].min(to_grid[1]), 1.3),
                0.7 * inside * cover(miss([x, y]), 2.4),
            ];
            let light = (1.0 - inks.into_iter().fold(0.0, f64::max)) * (0.8 + x / 900.0);
            let stain = (((x - 40.0).hypot(y - 30.0) - 60.0) / -14.0).clamp(0.0, 1.0);
            let grain = 8.0 * (random.f64() - 0.5);
            Rgb([(245.0, 0.4), (232.0, 0.52), (200.0, 0.65)]
                .map(|(paper, loss)| (paper * light * (1.0 - loss * stain) + grain) as u8))
        })
    }
}

fn run(desk: &Desk, words: &str, code: &str) -> String {
    desk.output(&words.split(' ').chain(["--prepare", code]).collect::<Vec<_>>())
}

fn picture(desk: &Desk, name: &str) -> RgbImage {
    image::open(desk.path(name)).unwrap().into_rgb8()
}

#[test]
fn a_chart_in_perspective_on_stained_paper_is_traced_to_within_a_pixel() {
    let desk = Desk::new();
    photo::take().save(desk.path("photo.png")).unwrap();
    let corners = [[-150.0, 100.0], [150.0, 100.0], [150.0, -100.0], [-150.0, -100.0]];
    let trace = |place: &dyn Fn(Place) -> Place, code: &str| {
        let at = |page: Place| format!("{:.1},{:.1}", place(page)[0], place(page)[1]);
        let references: String = corners[1..].iter().map(|&[x, y]| format!(" --ref {}={x},{y}", at([x, y]))).collect();
        let [start, end] = [-143.0, 143.0].map(|x| at([x, photo::curve(x)]));
        let words = format!("trace photo.png{references} --start {start} --end {end}");
        let outcome = desk.run(&words.split(' ').chain(["--prepare", code]).collect::<Vec<_>>());
        let rows = rows(&outcome.out);
        (rows.iter().copied().map(photo::miss).fold(0.0, f64::max), rows, outcome.errors)
    };
    let seen = corners.map(photo::of_page).as_flattened().iter().map(|it| format!("{it:.1}, ")).collect::<String>();
    let steps = format!("perspective({seen}10, 300, 200); flatten(); removeGrid()");
    let (worst, rows, errors) = trace(&|[x, y]| [x + 180.0, 120.0 - y], &steps);
    println!("prepared: {worst:.2} px");
    assert!(worst < 1.0 && errors.is_empty(), "{worst} px: {errors}");
    assert!(
        rows[0][0] < -142.0
            && rows[rows.len() - 1][0] > 142.0
            && rows.windows(2).all(|pair| (pair[1][0] - pair[0][0]).abs() < 2.0)
    );
    let (unprepared, ..) = trace(&photo::of_page, "");
    println!("unprepared: {unprepared:.2} px");
    assert!(unprepared > 5.0, "{unprepared} px");
}

#[test]
fn positions_refer_to_the_prepared_picture_and_a_project_keeps_the_steps() {
    let desk = desk();
    let words = "trace figure.png --x-ref 10.5,450.5=0 --x-ref 670.5,450.5=10 --y-ref 10.5,450.5=0 --y-ref 10.5,10.5=100 \
        --start 43,380 --end 637,195 --save figure.ron";
    let data = run(&desk, words, "crop(90, 30, 780, 500); gamma(0.9)");
    assert!(rows(&data).len() > 600 && rows(&data).iter().all(is_on_the_curve));
    assert_eq!(desk.output(&["export", "figure.ron"]), data);
    run(&desk, "prepare figure.png -o direct.png", "crop(90, 30, 780, 500); gamma(0.9)");
    desk.output(&["prepare", "figure.ron", "-o", "reopened.png"]);
    assert_eq!(picture(&desk, "direct.png").dimensions(), (690, 470));
    assert!(picture(&desk, "direct.png") == picture(&desk, "reopened.png"));
}

#[test]
fn a_project_carries_the_functions_that_its_steps_call() {
    let desk = desk();
    desk.write("mine.dtc", "function clean() { gamma(0.8); }");
    assert_eq!(desk.run(&tracing("--library mine.dtc --prepare clean() --save figure.ron")).status, 0);
    std::fs::remove_file(desk.path("mine.dtc")).unwrap();
    desk.output(&["prepare", "figure.ron", "-o", "reopened.png"]);
    run(&desk, "prepare figure.png -o direct.png", "gamma(0.8)");
    assert!(picture(&desk, "direct.png") == picture(&desk, "reopened.png"));
}

#[test]
fn steps_that_no_longer_fit_the_marks_are_refused() {
    let desk = desk();
    desk.output(&tracing("--prepare crop(0,0,790,500) --save figure.ron"));
    desk.write("figure.ron", &desk.read("figure.ron").replace("crop(0,0", "crop(9,0"));
    assert!(desk.failure(1, &["export", "figure.ron", "-o", "overlay.png"]).contains("no longer put the picture"));
}

#[test]
fn a_warning_of_a_step_comes_with_the_data() {
    let outcome = desk().run(&tracing("--prepare kernel([[1,0,0]]) --format json"));
    let json: Value = serde_json::from_str(&outcome.out).unwrap();
    assert!(json["warnings"][0].as_str().unwrap().contains("moves the ink by 1.0 px"));
    assert_eq!(outcome.errors.matches("lopsided").count(), 1);
}

#[test]
fn mistakes_are_named_and_write_nothing() {
    let desk = desk();
    let failure = |status, code| desk.failure(status, &["prepare", "figure.png", "-o", "out.png", "--prepare", code]);
    assert!(failure(2, "blur(").contains("--prepare"));
    assert!(failure(1, "grey(); blur(99)").contains("step 2, `blur(99)`: blur(): radius must be from 0.2 to 50"));
    assert!(failure(1, "perspective(0,0, 9,0, 9,9, 0,9, 0, 90000, 90000)").contains("the limit is 100 megapixels"));
    assert!(!desk.path("out.png").exists());
    assert!(desk.failure(1, &["prepare", "figure.png", "-o", "figure.png"]).contains("the picture itself"));
    assert!(desk.failure(2, &["prepare", "figure.png", "-o", "out.jpg"]).contains(".png"));
    let endless = ["prepare", "figure.png", "--time-limit", "0.2", "--prepare", "while(1) invert();"];
    assert!(desk.failure(1, &endless).contains("time limit"));
}

#[test]
fn every_command_that_takes_a_picture_has_the_flag() {
    for command in ["trace", "markers", "bars", "auto", "prepare"] {
        assert!(Desk::new().output(&["help", command]).contains("--prepare <CODE>"), "{command}");
    }
    assert!(desk().failure(1, &["figure.png", "--prepare", "erase()"]).contains("no region is selected"));
}
