//! Files as people really save them give what clean ones give.

use std::fs;

use crate::desk::{Desk, in_repository};

/// Values are pixels.
const MARKS: &str = "--start 10,61.7 --end 140,31.1 --x-ref 0,99=0 --x-ref 150,99=150 --y-ref 0,99=99 --y-ref 0,0=0";

fn trace(picture: &str) -> Vec<&str> {
    ["trace", picture].into_iter().chain(MARKS.split(' ')).collect()
}

/// How far the trace is from the curve that `benches/make_forms.py` draws, as a root mean square.
fn error_of(csv: &str) -> f64 {
    let square = |line: &str| {
        let (x, y) = line.split_once(',').unwrap();
        let [x, y] = [x, y].map(|value| value.parse::<f64>().unwrap());
        ((y - 50.0 - 30.0 * (x / 25.0).sin()) / (1.2 * (x / 25.0).cos()).hypot(1.0)).powi(2)
    };
    let squares: Vec<_> = csv.lines().skip(1).map(square).collect();
    assert!(squares.len() > 100);
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

#[test]
fn every_form_of_picture_gives_the_curve() {
    let (desk, folder) = (Desk::new(), in_repository("tests/cli/pictures"));
    let clean = desk.output(&trace(&format!("{folder}/clean.png")));
    let names: Vec<_> = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    assert_eq!(names.len(), 17);
    for name in names.iter().map(|name| name.to_str().unwrap()) {
        let outcome = desk.run(&trace(&format!("{folder}/{name}")));
        assert_eq!((outcome.status, outcome.errors.as_str()), (0, ""), "{name}");
        let error = error_of(&outcome.out);
        assert!(error < if name.starts_with("fax") { 0.2 } else { 0.1 }, "{name}: {error}");
        if ["16-bit.png", "interlaced.png", "lzw.tif"].contains(&name) {
            assert_eq!(outcome.out, clean, "{name}");
        }
    }
}

#[test]
fn the_name_of_a_picture_does_not_matter() {
    let (desk, original) = (Desk::new(), in_repository("tests/cli/pictures/clean.png"));
    let clean = desk.output(&trace(&original));
    for name in ["figure.jpg", "figure", "figure.ron", "mesure n° 2 (été).PNG"] {
        fs::copy(&original, desk.path(name)).unwrap();
        assert_eq!(desk.output(&trace(name)), clean, "{name}");
    }
}

#[test]
fn a_piped_picture_is_kept_in_its_project() {
    let (desk, original) = (Desk::new(), in_repository("tests/cli/pictures/clean.png"));
    let piped = desk.pipe(fs::read(&original).unwrap(), &[trace("-"), vec!["--save", "piped.ron"]].concat());
    assert_eq!(piped.out, desk.output(&trace(&original)));
    assert_eq!(desk.output(&["export", "piped.ron"]), piped.out);
}

fn encodings(text: &str) -> [(&'static str, Vec<u8>); 6] {
    let windows = text.replace('\n', "\r\n");
    let units = |mark: &str| format!("{mark}{windows}").encode_utf16().collect::<Vec<_>>().into_iter();
    [
        ("CRLF", windows.clone().into()),
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("UTF-16", units("\u{feff}").flat_map(u16::to_le_bytes).collect()),
        ("big-endian UTF-16", units("\u{feff}").flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 without a mark", units("").flat_map(u16::to_le_bytes).collect()),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&windows).0.into()),
    ]
}

#[test]
fn a_project_may_come_from_windows() {
    let desk = Desk::new();
    fs::create_dir(desk.path("données")).unwrap();
    fs::copy(in_repository("samples/example.png"), desk.path("données/example.png")).unwrap();
    let project = fs::read_to_string(in_repository("samples/example.ron")).unwrap();
    let project = project.replace("example.png", r"données\\example.png").replace("series 1", "5 µm");
    desk.write("clean.ron", &project);
    let clean = desk.output(&["export", "clean.ron", "--format", "json"]);
    assert!(clean.contains("5 µm"));
    for (form, bytes) in encodings(&project) {
        fs::write(desk.path("saved.ron"), bytes).unwrap();
        assert_eq!(desk.output(&["export", "saved.ron", "--format", "json"]), clean, "{form}");
    }
}

#[test]
fn code_and_the_library_may_come_from_windows() {
    let desk = Desk::new();
    fs::create_dir(desk.path("unplot")).unwrap();
    let libraries = encodings("// Größen\n(constants: {\"unit\": r#\"\"µm\"\"#})\n");
    for ((form, library), (_, script)) in libraries.into_iter().zip(encodings("// ±\n\"5 ± 1 \" +\n  unit;\n")) {
        fs::write(desk.path("unplot/library.ron"), library).unwrap();
        fs::write(desk.path("script.dtc"), script).unwrap();
        assert_eq!(desk.output(&["dtc", "script.dtc"]), "5 ± 1 µm\n", "{form}");
    }
}
