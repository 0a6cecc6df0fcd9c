//! Small PDF and SVG files with one plot: X from 0 to 10 and Y from 0 to 100 in a frame of 300 by 200.

use serde_json::Value;

use crate::desk::Desk;

pub type Points = Vec<(f64, f64)>;

pub const CURVE: [(f64, f64); 5] = [(0.5, 12.5), (2.25, 71.0), (4.0, 33.3), (7.125, 48.0), (9.5, 90.25)];
pub const LINEAR: [&str; 5] = ["0", "25", "50", "75", "100"];

/// In the SVG.
pub fn place((x, y): (f64, f64)) -> (f64, f64) {
    (60.0 + 30.0 * x, 230.0 - 2.0 * y)
}

pub fn polyline(points: &[(f64, f64)], style: &str) -> String {
    let points: String = points.iter().map(|&it| place(it)).map(|(x, y)| format!("{x},{y} ")).collect();
    format!("<polyline points='{points}' fill='none' {style}/>")
}

pub fn dot(at: (f64, f64), color: &str) -> String {
    let (x, y) = place(at);
    format!("<circle cx='{x}' cy='{y}' r='3' fill='{color}'/>")
}

/// `labels` are those of the Y axis, from the bottom.
pub fn svg(labels: [&str; 5], content: &str) -> String {
    let x_tick = |step: u32| {
        let x = 60 + 60 * step;
        format!("<path d='M{x} 230v4' stroke='#000'/><text x='{x}' y='246' text-anchor='middle'>{}</text>", 2 * step)
    };
    let y_tick = |(step, label): (u32, &str)| {
        let y = 230 - 50 * step;
        format!("<path d='M60 {y}h-4' stroke='#000'/><text x='53' y='{}' text-anchor='end'>{label}</text>", y + 4)
    };
    let ticks: String = (0..=5).map(x_tick).chain((0..).zip(labels).map(y_tick)).collect();
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='400' height='270' font-size='11'>\
         <clipPath id='plot'><rect x='60' y='30' width='300' height='200'/></clipPath>\
         <rect x='60' y='30' width='300' height='200' fill='none' stroke='#000'/>{ticks}{content}</svg>"
    )
}

/// The operators of a plot in a PDF, with its corner so high on the page.
pub fn plot(bottom: u32, points: &[(f64, f64)]) -> String {
    let mut out = format!("q 1 0 0 1 120 {bottom} cm 0 0 300 200 re S\n");
    for step in 0..=4 {
        let (x, y) = (60 * step, 50 * step);
        out += &format!("{x} 0 m {x} -4 l S BT /F 10 Tf {} -15 Td ({}) Tj ET\n", x - 3, 2 * step);
        out += &format!("0 {y} m -4 {y} l S BT /F 10 Tf -24 {} Td ({}) Tj ET\n", y - 3, 25 * step);
    }
    for (index, (x, y)) in points.iter().enumerate() {
        out += &format!("{} {} {}\n", 30.0 * x, 2.0 * y, if index == 0 { "m" } else { "l" });
    }
    out + "1 0 0 RG S Q\n"
}

pub fn line_of_text(bottom: u32, text: &str) -> String {
    format!("BT /F 10 Tf 90 {bottom} Td ({text}) Tj ET\n")
}

/// Each page may draw the form `/X`, whose operators are `form`.
pub fn pdf(pages: &[String], form: &str) -> String {
    let stream = |entries: &str, text: &str| format!("<<{entries}/Length {}>>\nstream\n{text}\nendstream", text.len());
    let resources = "/Resources<</Font<</F 3 0 R>>/XObject<</X 4 0 R>>>>";
    let kids: String = (0..pages.len()).map(|page| format!("{} 0 R ", 5 + 2 * page)).collect();
    let mut objects = vec![
        "<</Type/Catalog/Pages 2 0 R>>".to_owned(),
        format!("<</Type/Pages/Kids[{kids}]/Count {}>>", pages.len()),
        "<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>".to_owned(),
        stream(&format!("/Type/XObject/Subtype/Form/BBox[0 0 600 800]{resources}"), form),
    ];
    for page in pages {
        let contents = objects.len() + 2;
        objects.push(format!("<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 800]{resources}/Contents {contents} 0 R>>"));
        objects.push(stream("", page));
    }
    let (mut out, mut table) = ("%PDF-1.4\n".to_owned(), String::new());
    for (number, object) in (1..).zip(&objects) {
        table += &format!("{:010} 00000 n \n", out.len());
        out += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    let (count, start) = (objects.len() + 1, out.len());
    out + &format!(
        "xref\n0 {count}\n0000000000 65535 f \n{table}trailer\n<</Size {count}/Root 1 0 R>>\nstartxref\n{start}\n%%EOF\n"
    )
}

/// The JSON of `auto`, with only the corners of curves.
pub fn auto(desk: &Desk, arguments: &[&str]) -> Value {
    let outcome = desk.run(&[&["auto", "--points", "fewest=0.01", "--format", "json"], arguments].concat());
    assert_eq!(outcome.status, 0, "{}", outcome.errors);
    serde_json::from_str(&outcome.out).unwrap()
}

pub fn series(answer: &Value) -> Vec<Points> {
    let point = |point: &Value| (point["x"].as_f64().unwrap(), point["y"].as_f64().unwrap());
    let points = |series: &Value| series["points"].as_array().unwrap().iter().map(point).collect();
    answer["series"].as_array().unwrap().iter().map(points).collect()
}

/// To a fiftieth of a pixel.
#[track_caller]
pub fn assert_exact(found: &[Points], expected: &[&[(f64, f64)]]) {
    let is_near = |(a, b): (&(f64, f64), &(f64, f64))| (a.0 - b.0).abs() < 2e-4 && (a.1 - b.1).abs() < 3e-3;
    let is_same = |(a, b): (&Points, &&[(f64, f64)])| a.len() == b.len() && a.iter().zip(*b).all(is_near);
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_same), "{found:?} is not {expected:?}");
}
