//! The forms of tables, and the exports that are no tables.

use std::fs;
use std::io::Read;

use serde_json::Value as Json;

use crate::desk::Desk;
use crate::foreign::{WPD, desk_with};

const AWKWARD: &str = "=SUM(1;2) \"a\"\nb";

fn two_series() -> Desk {
    let desk = Desk::new();
    desk.write("a.json", &WPD.replace(r#", {"x": 400, "y": 180, "metadata": {"label": "rye"}, "value": [22]}"#, ""));
    desk
}

fn json(desk: &Desk, arguments: &[&str]) -> Json {
    serde_json::from_str(&desk.run(&[&["export"], arguments].concat()).out).unwrap()
}

/// One member of a zip archive, in which no directory is needed to find it.
fn unzipped(archive: &[u8], name: &str) -> String {
    let start = archive.windows(name.len()).position(|window| window == name.as_bytes()).unwrap();
    let extra = usize::from(u16::from_le_bytes([archive[start - 2], archive[start - 1]]));
    let mut text = String::new();
    flate2::read::DeflateDecoder::new(&archive[start + name.len() + extra..]).read_to_string(&mut text).unwrap();
    text
}

#[test]
fn the_form_of_csv_is_chosen_and_kept() {
    let desk = two_series();
    let wide = "rate x;rate y;yield x;yield y\n1;10;wheat;15\n4,5;100;;\n";
    assert_eq!(
        desk.output(&["export", "a.json", "--decimal-comma", "--layout", "side-by-side", "--save", "a.ron"]),
        wide
    );
    assert_eq!(desk.output(&["export", "a.ron"]), wide);
    assert!(desk.output(&["export", "a.ron", "--separator", ","]).ends_with("\n\"4,5\",100,,\n"));
    assert!(desk.output(&["export", "a.ron", "--format", "tsv"]).ends_with("\n4,5\t100\t\t\n"));
    assert_eq!(
        desk.output(&["export", "a.ron", "--separator", "|", "--decimal-point", "--layout", "long"]),
        "series|x|y\nrate|1|10\nrate|4.5|100\nyield|wheat|15\n"
    );
    assert!(desk.failure(2, &["export", "a.ron", "--separator", "."]).contains("no number holds"));
}

#[test]
fn a_name_stays_text_in_every_format() {
    let desk = Desk::new();
    desk.write("a.json", &WPD.replace("\"rate\"", &Json::from(AWKWARD).to_string()));
    for (format, layout) in [("csv", "long"), ("tsv", "long"), ("text", "long"), ("csv", "side-by-side")] {
        let out = desk.output(&["export", "a.json", "--format", format, "--layout", layout]);
        assert!(out.contains("\"'=SUM(1;2) \"\"a\"\"\nb"), "{out}");
    }
    assert_eq!(json(&desk, &["a.json", "--format", "json"])["series"][0]["name"], AWKWARD);
    assert_eq!(json(&desk, &["a.json", "--format", "wpd-json"])["datasetColl"][0]["name"], AWKWARD);

    desk.output(&["export", "a.json", "-o", "a.xlsx"]);
    let workbook = fs::read(desk.path("a.xlsx")).unwrap();
    assert!(unzipped(&workbook, "xl/sharedStrings.xml").contains(AWKWARD));
    let sheet = unzipped(&workbook, "xl/worksheets/sheet1.xml");
    assert!(sheet.contains(r#"<c r="B3"><v>4.5</v></c>"#) && !sheet.contains("<f>"), "{sheet}");
}

#[test]
fn a_webplotdigitizer_project_gives_the_same_values_again() {
    for name in ["example", "filter", "polar", "daylight"] {
        let (project, picture) = (format!("{name}.ron"), format!("{name}.png"));
        let desk = desk_with(&[&project, &picture]);
        assert_eq!(desk.run(&["export", &project, "-o", "a.tar"]).status, 0);
        fs::remove_file(desk.path(&picture)).unwrap();
        let [ours, theirs] = [&project, "a.tar"].map(|file| json(&desk, &[file, "--format", "json"]));
        let [ours, theirs] = [&ours, &theirs].map(|export| export["series"][0]["points"].as_array().unwrap());
        assert_eq!(ours.len(), theirs.len());
        for (a, b, axis) in ours.iter().zip(theirs).flat_map(|(a, b)| [(a, b, "x"), (a, b, "y")]) {
            let [a, b] = [a, b].map(|point| point[axis].as_f64().unwrap());
            assert!((a - b).abs() <= 1e-4 * a.abs().max(10.0), "{name}: {a} became {b}");
        }
        assert!(desk.run(&["export", "a.tar", "--format", "png", "-o", "b.png"]).status == 0, "it holds its picture");
    }
}

#[test]
fn axes_that_webplotdigitizer_lacks_are_told() {
    let desk = desk_with(&["mel.ron"]);
    assert!(desk.run(&["export", "mel.ron", "-o", "a.wpd.json"]).errors.contains("so it will give pixels"));
    assert!(desk.read("a.wpd.json").contains("ImageAxes"));
    assert!(desk.failure(1, &["export", "mel.ron", "-o", "a.tar"]).contains("wpd-json needs no picture"));
}

#[test]
fn a_png_shows_the_result_and_the_compared_values() {
    let desk = desk_with(&["example.ron", "example.png"]);
    desk.write("theirs.csv", "Run 3\r\nt;v\r\n5,0;95\r\n50;50\r\n");
    desk.output(&["export", "example.ron", "-o", "plain.png"]);
    let told = desk.run(&["export", "example.ron", "-o", "both.png", "--compare", "theirs.csv"]).errors;
    assert!(told.contains("v: 1 point, a median") && told.contains("1 outside the picture"), "{told}");
    let [figure, plain, both] =
        ["example", "plain", "both"].map(|it| image::open(desk.path(&format!("{it}.png"))).unwrap());
    let differ = |a: &image::DynamicImage, b: &image::DynamicImage, (x, y): (u32, u32)| {
        a.crop_imm(x - 8, y - 8, 16, 16).to_rgb8() != b.crop_imm(x - 8, y - 8, 16, 16).to_rgb8()
    };
    let (on_curve, compared) = ((331, 191), (430, 62));
    assert!(differ(&figure, &plain, on_curve) && !differ(&figure, &plain, compared));
    assert!(differ(&plain, &both, compared) && !differ(&plain, &both, on_curve));
    assert!(desk.failure(2, &["export", "example.ron", "--compare", "theirs.csv"]).contains("needs a PNG"));
    assert!(desk.failure(1, &["export", "example.ron", "-o", "example.png"]).contains("the picture itself"));
}

#[test]
fn saving_over_a_project_keeps_the_old_one_and_says_so() {
    let (desk, example) = (Desk::new(), crate::desk::in_repository("samples/example.ron"));
    let save = ["export", &example, "--save", "work.ron"];
    assert_eq!(desk.output(&save), desk.output(&save));
    let corrected = desk.read("work.ron").replace("series 1", "corrected");
    desk.write("work.ron", &corrected);
    assert!(desk.run(&save).errors.contains("kept the old file as work.ron.bak"));
    assert!(desk.read("work.ron.bak") == corrected && desk.read("work.ron") != corrected);
}
