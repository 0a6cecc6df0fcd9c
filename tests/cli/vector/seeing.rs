//! What is read is what a viewer shows.

use serde_json::json;

use super::files::{CURVE, LINEAR, Points, assert_exact, auto, dot, place, polyline, series, svg};
use crate::desk::Desk;

#[track_caller]
fn read(file: &str) -> Vec<Points> {
    let desk = Desk::new();
    desk.write("figure.svg", file);
    let answer = auto(&desk, &["figure.svg"]);
    assert_eq!(answer["warnings"], json!([]));
    series(&answer)
}

fn dots(points: &[(f64, f64)], color: &str) -> String {
    points.iter().map(|&at| dot(at, color)).collect()
}

#[test]
fn a_curve_ends_at_a_mask_a_shaped_clip_or_a_patch() {
    let line = |style: &str| {
        polyline(&[(1.0, 10.0), (5.0, 50.0), (9.0, 50.0)], &format!("stroke='red' stroke-width='0.001' {style}"))
    };
    let contents = [
        format!(
            "<mask id='m'><rect width='400' height='270' fill='#fff'/><rect x='270' width='99' height='270'/></mask>{}",
            line("mask='url(#m)'")
        ),
        format!("<clipPath id='c'><path d='M0 0H400L270 130L140 260H0z'/></clipPath>{}", line("clip-path='url(#c)'")),
        line("") + "<rect x='270' y='100' width='80' height='60' fill='#fff'/>",
    ];
    for content in contents {
        assert_exact(&read(&svg(LINEAR, &content)), &[&[(1.0, 10.0), (5.0, 50.0), (7.0, 50.0)]]);
    }
}

#[test]
fn markers_come_back_from_under_a_legend_but_not_from_under_a_patch() {
    let covered = dots(&CURVE, "red") + "<rect x='280' y='35' width='75' height='40' fill='#fff'/>";
    assert_exact(&read(&svg(LINEAR, &covered)), &[&CURVE[..4]]);
    let legend = dot((7.6, 82.0), "red") + "<text x='296' y='70'>cold</text>";
    assert_exact(&read(&svg(LINEAR, &(covered + &legend))), &[&CURVE]);
}

#[test]
fn glyphs_of_shapes_are_markers() {
    let glyph =
        |at| format!("<text x='{}' y='{}' fill='red' text-anchor='middle'>●</text>", place(at).0, place(at).1 + 2.9);
    let found = read(&svg(LINEAR, &CURVE.map(glyph).concat())).concat();
    let is_near =
        |(found, meant): (&(f64, f64), (f64, f64))| (found.0 - meant.0).abs() < 0.01 && (found.1 - meant.1).abs() < 0.2;
    assert!(found.len() == CURVE.len() && found.iter().zip(CURVE).all(is_near), "{found:?}");
}

#[test]
fn variables_reach_through_a_use_and_a_new_value_spoils_no_other() {
    let content = format!(
        "<style>@media screen {{ g:nth-of-type(1) > use {{ --ink: hwb(0 0% 0%); rx: calc(1px * (2 + 1)); stroke: var(--ink, none) }} }}</style>\
         <defs>{}</defs><g><use href='#c' y='10' style='transform: translateY(calc(-20px / 2))'/></g>",
        polyline(&CURVE, "id='c' style='stroke: var(--ink)'")
    );
    assert_exact(&read(&svg(LINEAR, &content)), &[&CURVE]);
}

#[test]
fn milliseconds_since_1970_keep_their_digits_under_a_clip() {
    let points: String = CURVE.iter().map(|(x, y)| format!("{},{y} ", 1.7e12 + x * 3e9)).collect();
    let content = format!(
        "<clipPath id='c'><rect x='1.7e12' width='3e10' height='100'/></clipPath>\
         <g transform='translate(60 230) scale(1e-8 -2) translate(-1.7e12)' clip-path='url(#c)'>\
         <polyline points='{points}' fill='none' stroke='red' vector-effect='non-scaling-stroke'/></g>"
    );
    assert_exact(&read(&svg(LINEAR, &content)), &[&CURVE]);
}

#[test]
fn a_view_box_may_be_far_from_the_origin() {
    let points: String = CURVE.iter().map(|&at| format!("{},{} ", 1e9 + place(at).0, place(at).1)).collect();
    let content = format!("<svg viewBox='1e9 0 400 270'><polyline points='{points}' fill='none' stroke='red'/></svg>");
    assert_exact(&read(&svg(LINEAR, &content)), &[&CURVE]);
}

#[test]
fn what_cannot_be_drawn_is_named() {
    let desk = Desk::new();
    let content = polyline(&CURVE, "stroke='red'")
        + "<path d='M0 0h9' stroke='lab(from red l a b)' style='transform: translate(1em)'/>\
           <image width='9' height='9' href='data:image/png;base64,AAAA'/>";
    desk.write("figure.svg", &svg(LINEAR, &content));
    let told = auto(&desk, &["figure.svg"])["warnings"].to_string();
    assert!(
        ["cannot be decoded", "the colour `lab(", "a transform of a `path`"].iter().all(|it| told.contains(it)),
        "{told}"
    );
}
