//! `unplot auto` and `unplot apply` on many pictures.

use std::fs;

use image::{Rgb, RgbImage};
use serde_json::Value;

use crate::desk::{Desk, in_repository};

const AXES: [&str; 8] = ["--x-ref", "30,130=0", "--x-ref", "190,130=8", "--y-ref", "30,130=0", "--y-ref", "30,10=12"];

/// A small frame, in which a red line runs through y = `level` + x / 4.
fn draw(desk: &Desk, name: &str, level: f64) {
    let image = RgbImage::from_fn(200, 150, |column, row| {
        let within =
            |from: u32, to: u32| (30 - from..190 + to).contains(&column) && (10 - from..130 + to).contains(&row);
        let y = level + (f64::from(column) - 29.5) / 80.0;
        let cover = (1.6 - (130.0 - 10.0 * y - f64::from(row) - 0.5).abs()).clamp(0.0, 1.0);
        let is_inner = (31..189).contains(&column) && (11..129).contains(&row);
        match () {
            _ if within(1, 1) && !is_inner => Rgb([0; 3]),
            _ if (45..175).contains(&column) => {
                Rgb([255, (255.0 - 255.0 * cover) as u8, (255.0 - 255.0 * cover) as u8])
            }
            _ => Rgb([255; 3]),
        }
    });
    fs::create_dir_all(desk.path(name).parent().unwrap()).unwrap();
    image.save(desk.path(name)).unwrap();
}

fn auto<'a>(arguments: &[&'a str]) -> Vec<&'a str> {
    [&["auto"], arguments, &AXES].concat()
}

#[track_caller]
fn assert_level(csv: &str, level: f64) {
    assert!(csv.lines().count() > 2, "{csv}");
    for line in csv.lines().skip(1) {
        let numbers: Vec<f64> = line.rsplit(',').take(2).map(|number| number.parse().unwrap()).collect();
        assert!((numbers[0] - level - numbers[1] / 4.0).abs() < 0.1, "{line} is not at {level}");
    }
}

#[test]
fn a_folder_gives_one_table_in_the_order_of_names() {
    let desk = Desk::new();
    ["in/c.png", "in/a/z.png", "in/b.bmp", "in/.hidden.png"].into_iter().for_each(|name| draw(&desk, name, 3.0));
    desk.write("in/notes.txt", "no picture");
    desk.write("in/broken.png", "no picture");
    let outcome = desk.run(&auto(&["in", "--format", "json", "--jobs", "3"]));
    let answer: Value = serde_json::from_str(&outcome.out).unwrap();
    let names: Vec<_> = answer["series"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect();
    assert_eq!(names.join(" ").replace('\\', "/"), "in/a/z.png: series 1 in/b.bmp: series 1 in/c.png: series 1");
    assert!(answer["warnings"].to_string().contains("broken.png was left out"));
    assert!(outcome.status == 1 && outcome.errors.contains("4 pictures: 3 read"), "{}", outcome.errors);
}

#[test]
fn pictures_of_one_stem_never_share_a_file() {
    let desk = Desk::new();
    let names = ["a/fig.png", "a/fig.bmp", "b/fig.png"];
    for (name, level) in names.into_iter().zip([2.0, 4.0, 6.0]) {
        draw(&desk, name, level);
        // Each in a run of its own, as on several machines.
        assert_eq!(desk.run(&auto(&[name, "--out-dir", "work/out", "--projects"])).status, 0);
    }
    for (name, level) in names.into_iter().zip([2.0, 4.0, 6.0]) {
        assert_level(&desk.read(&format!("work/out/{name}.csv")), level);
        assert_level(&desk.run(&["export", &format!("work/out/{name}.ron")]).out, level);
    }
    draw(&desk, "work/b/fig.png", 8.0);
    assert!(desk.failure(1, &auto(&["work/b", "--out-dir", "work/out"])).contains("holds the data of"));
    assert_level(&desk.read("work/out/b/fig.png.csv"), 6.0);
    assert_eq!(desk.run(&auto(&["b", "work/b", "b/fig.png", "--out-dir", "work/both"])).status, 0);
    assert_level(&desk.read("work/both/b/fig.png-2.csv"), 8.0);
}

#[test]
fn a_second_run_skips_only_what_would_come_out_the_same() {
    let desk = Desk::new();
    ["in/a.png", "in/b.png"].into_iter().for_each(|name| draw(&desk, name, 3.0));
    desk.write("in/c.png", "broken");
    let run = |more: &[&str]| desk.run(&auto(&[&["in", "--out-dir", "out", "--skip-done"], more].concat())).errors;
    assert!(run(&[]).contains("c.png was left out"));
    draw(&desk, "in/c.png", 3.0);
    assert!(run(&["-j", "1"]).contains("3 pictures: 1 read, 2 skipped"));
    draw(&desk, "in/a.png", 5.0);
    fs::remove_file(desk.path("out/in/b.png.csv")).unwrap();
    assert!(run(&[]).contains("2 read, 1 skipped"));
    assert_level(&desk.read("out/in/a.png.csv"), 5.0);
    desk.write("in/c.png", "broken again");
    let errors = run(&["--points", "count=3"]);
    assert!(!errors.contains("skipped") && errors.contains("c.png.csv is from an earlier run"), "{errors}");
}

#[test]
fn a_batch_is_refused_before_it_would_lose_anything() {
    let desk = Desk::new();
    ["a.png", "b.png"].into_iter().for_each(|name| draw(&desk, name, 3.0));
    assert!(desk.failure(2, &auto(&[".", "--save", "all.ron"])).contains("--projects"));
    assert!(desk.failure(1, &auto(&[".", "--format", "csv", "-o", "b.png"])).contains("a picture itself"));
    assert!(desk.failure(1, &auto(&[".", "--out-dir", "a.png"])).contains("cannot write a.png"));
}

#[test]
fn a_template_finds_its_series_where_it_has_moved_to() {
    let desk = Desk::new();
    draw(&desk, "first.png", 3.0);
    draw(&desk, "other.png", 7.0);
    desk.run(&auto(&["first.png", "--points", "count=5", "--save", "first.ron"]));
    desk.write("first.ron", &desk.read("first.ron").replace("series 1", "heat"));
    let outcome = desk.run(&["apply", "first.ron", "other.png", "--save", "other.ron"]);
    assert_level(&outcome.out, 7.0);
    assert!(outcome.out.lines().count() == 6 && !outcome.errors.contains("layout"), "{}", outcome.errors);
    assert!(desk.read("other.ron").contains("\"heat\""));
    draw(&desk, "first.png", 4.0);
    assert!(desk.failure(1, &["apply", "first.ron", "other.png"]).contains("has changed"));
}

#[test]
fn an_axis_that_differs_from_the_templates_is_warned_of_on_every_run() {
    let desk = Desk::new();
    draw(&desk, "first.png", 3.0);
    desk.run(&auto(&["first.png", "--save", "first.ron"]));
    let mut image = image::open(desk.path("first.png")).unwrap().to_rgb8();
    (60..68).for_each(|row| image.put_pixel(12, row, Rgb([0; 3])));
    image.save(desk.path("marked.png")).unwrap();
    for _ in 0..2 {
        let errors = desk.run(&["apply", "first.ron", "marked.png", "--out-dir", "out", "--skip-done"]).errors;
        assert!(errors.contains("the Y axis looks different") && !errors.contains("X axis"), "{errors}");
    }
    assert!(desk.read("out/marked.png.warnings.txt").contains("its values may be wrong"));
}

#[test]
fn a_shifted_plot_gets_its_axes_from_its_own_labels() {
    let desk = Desk::new();
    let image = image::open(in_repository("samples/example.png")).unwrap().to_rgb8();
    let shifted = RgbImage::from_fn(800, 560, |column, row| *image.get_pixel(column.saturating_sub(14), row));
    shifted.save(desk.path("shifted.png")).unwrap();
    let outcome = desk.run(&["apply", &in_repository("samples/example.ron"), "shifted.png"]);
    assert!(outcome.errors.contains("the X axis was taken from this picture's labels"), "{}", outcome.errors);
    assert!(outcome.out.lines().count() > 10);
    for (x, y) in outcome.out.lines().skip(1).filter_map(|line| line.split_once(',')) {
        let [x, y] = [x, y].map(|number| number.parse::<f64>().unwrap());
        assert!((y - 60.0 + 52.0 * (-0.33 * x).exp() * (1.45 * (x - 0.5)).cos()).abs() < 1.0, "{x}, {y}");
    }
}
