//! Small projects of each program, whole and damaged.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::*;
use crate::formats::Format;

const DTF: &str = include_str!("../../../tests/cli/foreign/points.dtf");
const DIG: &str = include_str!("../../../tests/cli/foreign/curves.dig");
const WPD: &str = include_str!("../../../tests/cli/foreign/project.json");

/// The CSV, and then the warnings.
fn exported(file: impl AsRef<[u8]>) -> Result<String, String> {
    let (project, _) = parse(file.as_ref())?;
    let table = project.table().map_err(|error| error.to_string())?;
    let csv = Format::Csv.render(&project, &table).map_err(|error| error.to_string())?;
    Ok(text::decode(&csv) + &Vec::from_iter(table.warnings.iter().map(ToString::to_string)).join("\n"))
}

#[track_caller]
fn assert_tells(file: impl AsRef<[u8]>, words: &str) {
    let (Ok(told) | Err(told)) = exported(file);
    assert!(told.contains(words), "`{words}` is not in:\n{told}");
}

/// A WebPlotDigitizer project with one point. Each mark is `px, py, dx, dy`.
fn one_point(settings: &str, marks: &[(i32, i32, &str, &str)], (x, y): (i32, i32)) -> String {
    let mark =
        |(px, py, dx, dy): &(i32, i32, &str, &str)| format!(r#"{{"px":{px},"py":{py},"dx":"{dx}","dy":"{dy}"}}"#);
    let marks = marks.iter().map(mark).collect::<Vec<_>>().join(",");
    format!(
        r#"{{"axesColl":[{{"name":"a",{settings},"calibrationPoints":[{marks}]}}],
            "datasetColl":[{{"name":"s","axesName":"a","data":[{{"x":{x},"y":{y}}}]}}]}}"#
    )
}

fn archive(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, content) in members {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        archive.append_data(&mut header, name, *content).unwrap();
    }
    archive.into_inner().unwrap()
}

#[test]
fn encodings_and_line_endings_change_nothing() {
    for file in [DTF, DIG, WPD] {
        let windows = format!("\u{feff}{}", file.replace('\n', "\r\n"));
        let wide: Vec<_> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for other in [windows.into_bytes(), wide, file.replace('\n', "\r").into_bytes()] {
            assert_eq!(exported(other).unwrap(), exported(file).unwrap());
        }
    }
}

#[test]
fn every_type_of_webplotdigitizers_axes_gives_its_values() {
    let xy = |[a, b, c, d]: [&'static str; 4]| [(0, 200, a, "0"), (200, 180, b, "0"), (0, 200, "0", c), (0, 0, "0", d)];
    let upright = r#""type":"XYAxes","noRotation":true"#;
    let negative = format!(r#"{upright},"isLogY":true"#);
    let spokes = [(200, 200, "0", "0"), (300, 200, "5", "0"), (200, 0, "9", "90")];
    let corners = [(0, 200, "0", "0"), (200, 200, "0", "0"), (100, 27, "0", "0")];
    let bar = [(0, 0, "0", "0"), (30, 40, "0", "0")];
    for (file, row) in [
        (one_point(r#""type":"XYAxes""#, &xy(["0", "2", "0", "20"]), (100, 100)), "1,9"),
        (one_point(upright, &xy(["0", "2", "0", "20"]), (100, 100)), "1,10"),
        (one_point(&negative, &xy(["0", "2", "-1", "-100"]), (100, 100)), "1,-10"),
        (one_point(upright, &xy(["2024/01/01", "2024/1/2", "0", "20"]), (100, 100)), "2024-01-01 12:00:00,10"),
        (one_point(upright, &xy(["06:00", "07:00", "0", "20"]), (100, 100)), "06:30:00,10"),
        (one_point(r#""type":"PolarAxes","isDegrees":true"#, &spokes, (200, 350)), "7,270"),
        (one_point(r#""type":"PolarAxes","isDegrees":true,"isClockwise":true"#, &spokes, (200, 350)), "7,90"),
        (one_point(r#""type":"TernaryAxes","isRange100":true"#, &corners, (50, 200)), "75,25"),
        (one_point(r#""type":"MapAxes","scaleLength":"5""#, &bar, (120, 70)), "12,7"),
        (one_point(r#""type":"ImageAxes""#, &[], (120, 70)), "120,70"),
    ] {
        assert_tells(file, &format!("x,y\n{row}\n"));
    }
    let old = r#"{"wpd":{"version":[3,8],"axesType":"BarAxes","axesParameters":{"isLog":true},
        "calibration":[{"px":0,"py":200,"dy":"1"},{"px":0,"py":0,"dy":"100"}],"dataSeries":[{"data":[{"x":40,"y":100}]}]}}"#;
    assert_eq!(exported(old).unwrap(), "x,y\n40,10\n");
}

#[test]
fn a_chart_recorder_turns_once_a_day() {
    // The pen swings about 500,200, and the paper turns about 200,200.
    let marks = [
        (212, 116, "2024/01/01", "0"),
        (260, 20, "0", "0"),
        (320, -40, "0", "50"),
        (320, 440, "0", "0"),
        (80, 440, "0", "0"),
    ];
    let settings = r#""type":"CircularChartRecorderAxes","startTime":"2023/12/31 21:00","rotationTime":"day""#;
    assert_tells(one_point(settings, &marks, (320, -40)), "x,y\n2024-01-01 00:00:00,50\n");
    assert_tells(one_point(settings, &marks, (188, 284)), "x,y\n2024-01-01 12:00:00,0\n");
}

#[test]
fn engauges_other_calibrations_give_their_values() {
    let file = |required: u8, coords: &str, axes: &[(i32, i32, i32, i32, &str)]| {
        let point = |(px, py, x, y, only): &(i32, i32, i32, i32, &str)| {
            format!(
                r#"<Point IsXOnly="{only}"><PositionScreen X="{px}" Y="{py}"/><PositionGraph X="{x}" Y="{y}"/></Point>"#
            )
        };
        format!(
            r#"<Document VersionNumber="6.0" AxesPointsRequired="{required}"><Coords {coords}/>
            <Curve><CurvePoints>{}</CurvePoints></Curve><CurvesGraphs><Curve><CurvePoints>
            <Point><PositionScreen X="50" Y="100"/></Point></CurvePoints></Curve></CurvesGraphs></Document>"#,
            axes.iter().map(point).collect::<String>()
        )
    };
    let four = [(9, 200, 0, 0, "False"), (0, 190, 0, 0, "True"), (9, 0, 0, 6, "False"), (200, 190, 7200, 0, "True")];
    assert_tells(file(1, "", &four), "x,y\n1800,3\n");
    assert_tells(file(1, r#"UnitsX="3""#, &four), "x,y\n1970-01-01 00:30:00,3\n");
    assert_tells(file(2, "", &[(0, 0, 0, 0, ""), (100, 0, 4, 0, "")]), "x,y\n2,-4\n");
}

#[test]
fn what_is_left_behind_is_named() {
    let smooth = r#"<Export PointsSelectionFunctions="0"/><CurvesGraphs>"#;
    for (file, words) in [
        (WPD.replace("[1, 10]", "[1.5, 10]"), "`left` give values up to 25.00 px from those stored"),
        (WPD.replace("XYAxes", "SmithAxes"), "their type `SmithAxes` is unknown"),
        (WPD.replace(r#""measurementColl": []"#, r#""measurementColl": [{"type": "Area", "data": [[]]}]"#), "`Area`"),
        (WPD.replace(r#""metadataKeys": []"#, r#""metadataKeys": ["overrides"]"#), "typed over"),
        (WPD.replace(r#""axesName": "left""#, r#""axesName": """#), "rate: it has no axes"),
        (WPD.replace(r#""axesName": "bars""#, r#""axesName": "bars", "file": 1"#), "`yield` were placed on another"),
        (WPD.replace("wheat", "wheat, hard"), "labels are not carried over: `wheat, hard`, `rye`"),
        (WPD.replace(r#""dx": "8""#, r#""dx": "8,5""#), "`8,5` counts as 8"),
        (DIG.replace("<CurvesGraphs>", smooth), "interpolation"),
        (DTF.replace("ytrans\tnone", "ytrans\tfurlongs"), "its translator `furlongs`"),
        (DTF.replace("Log X - Log Y", "Smith chart"), "Smith chart"),
    ] {
        assert_tells(file, words);
    }
}

#[test]
fn damage_and_excess_are_refused_with_their_cause() {
    let whole = archive(&[("p/wpd.json", WPD.as_bytes())]);
    assert_tells(&whole, "the archive lacks its picture image.png");
    assert_tells(&whole[..700], "cut short");
    assert_tells(archive(&[("notes.txt", b"words")]), "holds no WebPlotDigitizer project");
    assert_tells(b"\0\0\xca\xfe\0\0", "Engauge 5");
    for file in [DTF, DIG, WPD] {
        assert_tells(&file[..file.len() / 3], "cut short");
    }
    assert_tells(DTF.replace("320.5", "NaN"), "line 16 holds no position");
    assert_tells(DIG.replace("<!DOCTYPE engauge>", r#"<!DOCTYPE engauge [<!ENTITY a "b">]>"#), "entities");
    assert_tells(DIG.replace("<CurvesGraphs>", &"<a>".repeat(100_000)), "nested deeper");
    assert_tells(WPD.replace("\"1e3\"", &"[".repeat(100_000)), "damaged");
    assert_tells(format!(r#"{{"datasetColl":[{}{{}}]}}"#, "{},".repeat(MOST_SERIES)), "limit of 2000 series");
}

/// Each puts one of these in the place of a few bytes, or of a number.
const SPLINTERS: [&str; 14] =
    ["", "0", "-1", "1e308", "1e-320", "NaN", "null", "\"", "\t", "\n", "<", "[]", "é", "9999/99/9"];

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(8),
        failure_persistence: None,
        ..Default::default()
    })]

    #[test]
    fn a_mutated_file_gives_a_project_or_an_error(
        kind in 0..4_usize,
        changes in prop::collection::vec((any::<Index>(), 0..6_usize, prop::sample::select(&SPLINTERS[..])), 1..4),
    ) {
        let packed = || archive(&[("p/info.json", br#"{"images":["a.png"]}"#), ("p/wpd.json", WPD.as_bytes())]);
        let mut bytes = [DTF, DIG, WPD].get(kind).map_or_else(packed, |file| file.as_bytes().to_vec());
        for (place, length, splinter) in changes {
            let mut start = place.index(bytes.len());
            let mut end = (start + length).min(bytes.len());
            // Most bytes are syntax, whose damage never gets past the parser.
            if length > 1 {
                start += bytes[start..].iter().position(u8::is_ascii_digit).unwrap_or(0);
                end = start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit() || **byte == b'.').count();
            }
            bytes.splice(start..end, splinter.bytes());
        }
        let (Ok(told) | Err(told)) = exported(&bytes);
        prop_assert!(!told.is_empty());
        if let Ok((project, _)) = parse(&bytes) && let Ok(table) = project.table() {
            prop_assert!(table.rows().all(|row| row.value.x.is_finite() && row.value.y.is_finite()));
            _ = Format::WpdJson.render(&project, &table);
        }
    }
}

#[test]
fn a_text_too_long_for_a_workbook_names_its_series() {
    let (project, _) = parse(WPD.as_bytes()).unwrap();
    let mut table = project.table().unwrap();
    table.series[0].rows[0].shown[0] = crate::axes::Shown::Text("long".repeat(9000));
    let error = Format::Xlsx.render(&project, &table).unwrap_err().to_string();
    assert!(error.contains(&format!("a text of `{}` is longer", table.series[0].name)), "{error}");
}

#[test]
fn angles_below_zero_are_a_warning_for_webplotdigitizer() {
    let polar = Polar {
        unit: Polar::DEGREES,
        is_signed: true,
        is_log: false,
        center: 0.0,
        falls: false,
        tau: std::f64::consts::TAU,
    };
    let told = |y: f64| {
        let mut draft = Draft::new(Source::Unnamed);
        let places = [((100.0, 100.0), ["0", "0"]), ((200.0, 100.0), ["1", "0"]), ((100.0, 0.0), ["1", "90"])];
        let places = places.map(|((x, y), values)| (crate::geometry::Pixel::new(x, y), values.map(String::from)));
        let calibration = three_points(&draft.define(polar.system()), places);
        draft.add_calibration(calibration).unwrap();
        let (mut project, _) = draft.finish();
        let point = crate::project::Point::new(crate::geometry::Pixel::new(150.0, y));
        project.series[0].data = crate::project::Data::Points([point].into_iter().collect());
        format!("{:?}", Format::WpdJson.doubts(&project, &project.table().unwrap()))
    };
    assert!(told(150.0).contains("a turn higher") && !told(50.0).contains("turn"));
}
