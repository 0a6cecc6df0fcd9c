//! Numbers from paths.

use serde_json::{Value, json};

use super::files::{CURVE, LINEAR, assert_exact, auto, dot, place, polyline, series, svg};
use crate::desk::Desk;

const RED: &str = "stroke='red'";

fn read(labels: [&str; 5], content: &str) -> Value {
    let desk = Desk::new();
    desk.write("figure.svg", &svg(labels, content));
    auto(&desk, &["figure.svg"])
}

#[test]
fn a_curve_comes_back_from_under_another_and_from_under_the_legend() {
    let over = [CURVE[0], CURVE[1], CURVE[2], (9.0, 5.0)];
    let grid: String = [25.0, 50.0, 75.0].map(|y| polyline(&[(0.0, y), (10.0, y)], "stroke='#ccc'")).concat();
    let legend = "<rect x='270' y='40' width='85' height='50' fill='#fff' stroke='#000'/>\
        <path d='M275 55h40' stroke='red'/><text x='320' y='59'>cold</text>\
        <path d='M275 75h40' stroke='blue'/><text x='320' y='79'>warm</text>";
    let answer =
        read(LINEAR, &(grid + &polyline(&CURVE, RED) + &polyline(&over, "stroke='blue' stroke-width='5'") + legend));
    assert_exact(&series(&answer), &[&CURVE, &over]);
    assert_eq!(answer["warnings"], json!([]));
    assert_eq!([&answer["series"][0]["name"], &answer["series"][1]["name"]], ["cold", "warm"]);
}

#[test]
fn a_curve_ends_where_it_is_clipped_and_a_break_is_a_warning() {
    let answer = read(
        LINEAR,
        &polyline(&[(-1.0, 0.0), (1.0, 80.0), (3.0, 120.0), (5.0, 40.0)], "stroke='red' clip-path='url(#plot)'"),
    );
    assert_exact(&series(&answer), &[&[(0.0, 40.0), (1.0, 80.0), (2.0, 100.0), (3.5, 100.0), (5.0, 40.0)]]);
    assert!(answer["warnings"][0].as_str().unwrap().contains("leaves the plot"), "{answer}");
}

#[test]
fn raised_exponents_make_a_logarithmic_axis() {
    let labels = ["−2", "−1", "0", "1", "2"].map(|it| format!("10<tspan dy='-5' font-size='8'>{it}</tspan>"));
    let answer = read(labels.each_ref().map(String::as_str), &polyline(&[(1.0, 25.0), (5.0, 75.0), (9.0, 62.5)], RED));
    assert_exact(&series(&answer), &[&[(1.0, 0.1), (5.0, 10.0), (9.0, 10_f64.sqrt())]]);
}

#[test]
fn a_factor_and_an_offset_above_the_axis_count() {
    let answer = read(LINEAR, &(polyline(&CURVE, RED) + "<text x='60' y='25'>1e−1+2e3</text>"));
    assert_exact(&series(&answer), &[&CURVE.map(|(x, y)| (x, 2000.0 + y / 10.0))]);
}

#[test]
fn a_second_x_axis_is_a_warning() {
    let tick = |step: u32| {
        format!(
            "<path d='M{0} 30v-4' stroke='#000'/><text x='{0}' y='22' text-anchor='middle'>{1}</text>",
            60 + 75 * step,
            100 * step + 300
        )
    };
    let answer = read(LINEAR, &(polyline(&CURVE, RED) + &(0..5).map(tick).collect::<String>()));
    assert_exact(&series(&answer), &[&CURVE]);
    assert!(answer["warnings"][0].as_str().unwrap().contains("which of two axes"), "{answer}");
}

#[test]
fn markers_that_hide_each_other_are_all_read_with_their_error_bars() {
    let points = [(2.0, 30.0), (2.01, 30.1), (5.0, 60.0), (8.0, 41.5)];
    let bars = points.map(|(x, y)| polyline(&[(x, y - 4.0), (x, y + 7.5)], RED)).concat();
    let legend = dot((7.0, 90.0), "red") + "<text x='280' y='54'>measured</text>";
    let answer = read(LINEAR, &(bars + &points.map(|at| dot(at, "red")).concat() + &legend));
    assert_exact(&series(&answer), &[&points]);
    let errors = ["e1", "e2"].map(|key| answer["series"][0]["points"][2][key].as_f64().unwrap());
    assert!((errors[0] - 7.5).abs() + (errors[1] - 4.0).abs() < 0.01, "{errors:?}");
    assert_eq!(answer["warnings"], json!([]));
}

#[test]
fn bars_are_read_at_their_ends() {
    let bar = |at: (f64, f64)| {
        let (x, y) = place(at);
        format!("<rect x='{}' y='{y}' width='20' height='{}' fill='teal'/>", x - 10.0, 230.0 - y)
    };
    assert_exact(&series(&read(LINEAR, &CURVE.map(bar).concat())), &[&CURVE]);
}

#[test]
fn what_is_not_understood_is_a_warning() {
    let answer = read(LINEAR, &(polyline(&CURVE, RED) + "<path d='M200 60l60 10l-20 5l10 30z' fill='navy'/>"));
    assert!(answer["warnings"][0].as_str().unwrap().contains("is in no series"), "{answer}");
}

#[test]
fn rough_marks_trace_a_hidden_curve_exactly() {
    let desk = Desk::new();
    desk.write(
        "figure.svg",
        &svg(LINEAR, &(polyline(&CURVE, RED) + "<rect x='100' y='60' width='200' height='130' fill='#fff'/>")),
    );
    let project = auto(&desk, &["figure.svg"]);
    let points = project["series"][0]["points"].as_array().unwrap();
    let at =
        |point: &Value, off: f64| format!("{},{}", point["px"].as_f64().unwrap() + off, point["py"].as_f64().unwrap());
    let reference = |index: usize| format!("{}={},{}", at(&points[index], 0.0), CURVE[index].0, CURVE[index].1);
    let command = format!(
        "trace figure.svg --ref {} --ref {} --ref {} --start {} --end {} --points fewest=0.01 --format json",
        reference(0),
        reference(1),
        reference(4),
        at(&points[0], 1.5),
        at(&points[4], -1.5)
    );
    let answer = serde_json::from_str(&desk.output(&command.split(' ').collect::<Vec<_>>())).unwrap();
    assert_exact(&series(&answer), &[&CURVE]);
}

#[test]
fn paths_outlast_a_crop_but_not_an_erasure() {
    let desk = Desk::new();
    desk.write(
        "figure.svg",
        &svg(LINEAR, &(polyline(&CURVE, RED) + "<rect x='100' y='60' width='99' height='130' fill='#fff'/>")),
    );
    assert_exact(&series(&auto(&desk, &["figure.svg", "--prepare", "crop(30, 40, 1300, 880)"])), &[&CURVE]);
    let erased = desk.run(&["auto", "figure.svg", "--prepare", "selectRectangle(205, 105, 1200, 765); erase()"]);
    assert!(erased.errors.contains("no series was found"), "{}", erased.errors);
}

#[test]
fn an_axis_that_is_logarithmic_only_in_part_is_a_warning() {
    let labels = ["−5", "0", "10", "100", "1000"];
    let desk = Desk::new();
    desk.write("figure.svg", &svg(labels, &polyline(&CURVE, RED)));
    assert!(desk.run(&["auto", "figure.svg"]).errors.contains("label"));
}

#[test]
fn a_legend_in_one_row_adds_no_point() {
    let (low, high) = ([(1.0, 10.0), (4.0, 20.0), (8.0, 15.0)], [(2.0, 50.0), (5.0, 60.0), (9.0, 45.0)]);
    let data = low.map(|at| dot(at, "red")).concat() + &high.map(|at| dot(at, "blue")).concat();
    let entry =
        |x: f64, color, name| dot((x, 90.0), color) + &format!("<text x='{}' y='54'>{name}</text>", 70.0 + 30.0 * x);
    let answer = read(LINEAR, &(data + &entry(4.0, "red", "low") + &entry(5.7, "blue", "high")));
    assert_exact(&series(&answer), &[&low, &high]);
}
