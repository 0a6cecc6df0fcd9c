//! `unplot auto`.

use serde_json::Value;

use crate::desk::{Desk, in_repository};

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

/// The values of one series.
fn points(series: &Value) -> Vec<[f64; 2]> {
    series["points"]
        .as_array()
        .unwrap()
        .iter()
        .map(|point| ["x", "y"].map(|key| point[key].as_f64().unwrap()))
        .collect()
}

/// The example without the labels of its X axis.
fn unlabelled(desk: &Desk) {
    let mut image = image::open(in_repository("samples/example.png")).unwrap().to_rgb8();
    image.enumerate_pixels_mut().filter(|(_, y, _)| *y > 488).for_each(|(_, _, pixel)| pixel.0 = [255; 3]);
    image.save(desk.path("bare.png")).unwrap();
}

#[test]
fn the_example_is_read_without_any_help_and_saved_as_a_project() {
    let (desk, picture) = (Desk::new(), in_repository("samples/example.png"));
    let text = desk.output(&["auto", &picture, "--format", "json", "--save", "example.ron"]);
    let answer = json(&text);
    let curves: [fn(f64) -> f64; 2] =
        [|x| 60.0 - 52.0 * (-0.33 * x).exp() * (1.45 * (x - 0.5)).cos(), |x| 5.0 + 68.0 * (1.0 - (-0.22 * x).exp())];
    assert_eq!(answer["series"].as_array().unwrap().len(), 2);
    for (index, curve) in curves.into_iter().enumerate() {
        let points = points(&answer["series"][index]);
        assert!((points[0][0] - 0.5).abs() < 0.04 && (points[points.len() - 1][0] - 9.5).abs() < 0.04);
        assert!(points.iter().all(|[x, y]| (y - curve(*x)).abs() < 1.0), "series {index}");
    }
    assert_eq!(desk.output(&["export", "example.ron", "--format", "json"]), text);
}

#[test]
fn unread_axes_are_asked_for_with_flags_that_then_work() {
    let desk = Desk::new();
    unlabelled(&desk);
    let message = desk.failure(1, &["auto", "bare.png"]);
    let flags = message[message.find("--axes").unwrap()..].replacen("VALUE", "0", 1).replacen("VALUE", "10", 1);
    let arguments: Vec<&str> =
        ["auto", "bare.png", "--format", "json"].into_iter().chain(flags.split_whitespace()).collect();
    let [x, y] = points(&json(&desk.output(&arguments))["series"][0])[0];
    assert!((x - 0.5).abs() < 0.04 && (y - 15.9).abs() < 0.5, "{x}, {y}");
}

#[test]
fn of_several_pictures_one_that_fails_does_not_stop_the_others() {
    let desk = Desk::new();
    std::fs::copy(in_repository("samples/example.png"), desk.path("good.png")).unwrap();
    desk.write("broken.png", "not a picture");
    let outcome = desk.run(&["auto", "broken.png", "good.png", "--points", "count=3"]);
    assert_eq!(outcome.status, 1);
    assert!(outcome.errors.contains("broken.png was left out"), "{}", outcome.errors);
    let names: Vec<&str> = outcome.out.lines().filter_map(|line| line.split(',').next()).collect();
    assert_eq!(names, [&["series"][..], &["good.png: fast loop"; 3], &["good.png: slow loop"; 3]].concat());
}

#[test]
fn a_picture_without_a_plot_is_refused() {
    let desk = Desk::new();
    image::RgbImage::new(40, 30).save(desk.path("black.png")).unwrap();
    assert!(desk.failure(1, &["auto", "black.png"]).contains("no axes were found"));
}

#[test]
fn error_bars_take_the_form_that_is_asked_for() {
    let (desk, picture) = (Desk::new(), in_repository("tests/cli/charts/errorbars/image.png"));
    let first_row = |mode: &str| -> Vec<f64> {
        let csv = desk.run(&["auto", &picture, "--error-bars", mode]).out;
        csv.lines().nth(1).unwrap().split(',').filter_map(|cell| cell.parse().ok()).collect()
    };
    let [x, y, up, down] = first_row("asymmetric")[..] else { panic!("no bar has two halves") };
    assert_eq!((first_row("none"), first_row("max")), (vec![x, y], vec![x, y, up.max(down)]));
}

#[test]
fn the_words_of_a_picture_are_listed_or_read_by_region() {
    let (desk, picture) = (Desk::new(), in_repository("samples/example.png"));
    let all = desk.output(&["words", &picture]);
    assert!(["text,px,py,sureness\n", "\n100,", "\n10,"].iter().all(|row| all.contains(row)), "{all}");
    let asked = desk.output(&["words", &picture, "--within", "50,28:98,54", "--within", "300,440:330,470"]);
    let texts: Vec<_> = asked.lines().map(|row| row.split(',').next().unwrap()).collect();
    assert_eq!(texts, ["text", "100", ""]);
}

#[test]
fn an_interval_that_ends_in_an_arrow_is_a_doubt() {
    let picture = in_repository("tests/cli/cases/bars/forest-summary/figure.png");
    let answer = json(&Desk::new().run(&["auto", &picture, "--format", "json"]).out);
    let kinds: Vec<_> = answer["doubts"].as_array().unwrap().iter().map(|doubt| &doubt["kind"]).collect();
    assert_eq!(kinds, ["open-interval"]);
}

#[test]
fn a_picture_that_is_no_chart_gives_no_numbers() {
    let (desk, mut random) = (Desk::new(), fastrand::Rng::with_seed(1));
    let blots = image::RgbImage::from_fn(20, 15, |_, _| image::Rgb([random.u8(..), random.u8(..), random.u8(..)]));
    image::imageops::resize(&blots, 500, 375, image::imageops::FilterType::CatmullRom)
        .save(desk.path("a.png"))
        .unwrap();
    let message = desk.failure(1, &["auto", "a.png"]);
    assert!(message.contains("no axes were found"), "{message}");
}
