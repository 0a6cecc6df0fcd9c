//! From readings of every kind to a project, its file and its exports.

use serde_json::{Value as Json, json};

use crate::axes::{Axis, AxisReference, Calibration};
use crate::detect::reading::{
    Axes, Bar, BoxAndWhiskers, Cell, ErrorEnds, Geometry, Reading, Sector, Series, SeriesKind, Span, Spot,
};
use crate::doubt::{Kind, Subject};
use crate::formats::Format;
use crate::geometry::{Pixel, Region, Size};
use crate::picture::Color;
use crate::project::csv_form::Layout;
use crate::project::{ErrorKind, ErrorTracing, Place, Project, Taking, Word, storage};

/// The place of these values.
fn at(x: f64, y: f64) -> Pixel {
    Pixel::new(100.0 * x, 1000.0 - 100.0 * y)
}

fn axes(panel: &str, categories: &[&str]) -> Axes {
    let reference = |x, y, value: &str| AxisReference { at: Some(at(x, y)), value: value.into() };
    let x_refs = [reference(0.0, 0.0, "0"), reference(10.0, 0.0, "10")].into();
    let y_refs = [reference(0.0, 0.0, "0"), reference(0.0, 10.0, "10")].into();
    Axes {
        panel: panel.into(),
        plot: Some(Region::Rectangle(at(0.0, 0.0), at(10.0, 10.0))),
        calibration: Calibration { x_refs, y_refs, ..Calibration::default() },
        y_title: "CO₂ (µg)".into(),
        x_categories: categories.iter().map(|&name| name.into()).collect(),
        ..Axes::default()
    }
}

fn series(kind: SeriesKind, geometry: Geometry) -> Series {
    Series { axes: 0, name: None, color: Color([0; 3]), kind, geometry, at_risk: Vec::new() }
}

/// Each with its errors upward and downward, of which 0 is not seen.
fn markers(name: &str, points: &[[f64; 4]]) -> Series {
    let spot = |&[x, y, up, down]: &[f64; 4]| {
        let [up, down] = [up, -down].map(|by| (by != 0.0).then(|| at(x, y + by)));
        Spot { at: at(x, y), errors: ErrorEnds { up, down, ..ErrorEnds::default() }, ..Spot::default() }
    };
    Series {
        name: Some(name.into()),
        ..series(SeriesKind::Markers, Geometry::Points(points.iter().map(spot).collect()))
    }
}

fn blank() -> Project {
    let mut project = Project::new(Default::default());
    (project.picture.size, project.picture.path) = (Size { width: 1000, height: 1000 }, "/figures/a.png".into());
    project
}

/// As it opens again from its file.
fn taken(reading: Reading) -> Project {
    let mut project = blank();
    project.take(reading, &Place::Whole(0).into()).unwrap();
    let again = storage::from_text(&storage::to_text(&project).unwrap()).unwrap();
    assert_eq!(again, project);
    again
}

fn of(categories: &[&str], series: Vec<Series>) -> Reading {
    Reading { axes: vec![axes("A", categories)], series, doubts: Vec::new() }
}

fn export(project: &Project, format: Format) -> String {
    String::from_utf8(format.render(project, &format.table_of(project).unwrap()).unwrap()).unwrap()
}

fn json_of(project: &Project) -> Json {
    serde_json::from_str(&export(project, Format::Json)).unwrap()
}

fn one_box(x: f64) -> Series {
    let [low, q1, median, q3, high] = [1.0, 2.0, 3.0, 5.0, 8.0].map(|y| at(x, y));
    series(SeriesKind::Boxes, Geometry::Boxes(Axis::Y, vec![BoxAndWhiskers { label: None, low, q1, median, q3, high }]))
}

#[test]
fn boxes_and_their_outliers_reach_every_export_with_their_names() {
    let project = taken(of(&["low, dry", "wet"], vec![one_box(1.2), markers("far", &[[2.0, 9.0, 0.0, 0.0]])]));
    assert_eq!(
        export(&project, Format::Csv),
        "series,x,y,kind,category,low,q1,q3,high\nseries 1,1.2,3,boxes,\"low, dry\",1,2,5,8\nfar,2,9,markers,wet,,,,\n"
    );
    let point = json!({"x": 1.2, "y": 3.0, "px": 120.0, "py": 700.0, "x_text": "low, dry", "low": 1.0, "q1": 2.0, "q3": 5.0, "high": 8.0});
    assert_eq!(
        json_of(&project)["series"][0],
        json!({"name": "series 1", "kind": "boxes", "panel": "A", "y_title": "CO₂ (µg)", "points": [point]})
    );
    let text = export(&project, Format::Text);
    assert!(
        text.contains("Y CO₂ (µg)\n") && text.ends_with("far, 2.0, 9.0, markers, wet, NaN, NaN, NaN, NaN\n"),
        "{text}"
    );
    let lost = Format::WpdJson.table_of(&project).unwrap().warnings.remove(0);
    assert!(lost.kind == "lost-in-export" && lost.text.contains("q1, q3") && lost.text.contains("titles"), "{lost}");
}

#[test]
fn bars_bands_steps_and_bubbles_have_their_own_columns() {
    let csv = |kind, geometry| export(&taken(of(&[], vec![series(kind, geometry)])), Format::Csv);
    let bar = Bar {
        end: at(6.0, 1.5),
        base: Some(at(2.0, 1.5)),
        edges: Some([at(6.0, 2.0), at(6.0, 1.0)]),
        ..Bar::default()
    };
    assert_eq!(csv(SeriesKind::Bars, Geometry::Bars(Axis::X, vec![bar])), "x,y,base,from,to\n6,1.5,2,1,2\n");
    let span = Span { middle: at(1.0, 4.0), low: at(1.0, 3.0), high: at(1.0, 6.0) };
    assert_eq!(csv(SeriesKind::Band, Geometry::Band(Axis::Y, vec![span])), "x,y,low,high\n1,4,3,6\n");
    let spots = vec![
        Spot { at: at(1.0, 9.0), ..Spot::default() },
        Spot { at: at(2.0, 9.0), is_censored: true, ..Spot::default() },
    ];
    assert_eq!(csv(SeriesKind::Steps, Geometry::Points(spots)), "x,y,censored\n1,9,\n2,9,true\n");
    let bubble =
        Spot { at: at(1.0, 2.0), z: Some(0.5), size: Some(14.0), label: Some("Oslo".into()), ..Spot::default() };
    assert_eq!(csv(SeriesKind::Markers, Geometry::Points(vec![bubble])), "x,y,category,z,size\n1,2,Oslo,0.5,14\n");
}

#[test]
fn a_pie_needs_no_calibration_and_a_heat_map_makes_a_matrix() {
    let sector = |percent, label: &str| Sector { at: at(percent / 10.0, 5.0), percent, label: Some(label.into()) };
    let pie = series(SeriesKind::Sectors, Geometry::Sectors(vec![sector(70.0, "Sea"), sector(30.0, "Land")]));
    assert_eq!(
        export(&taken(Reading { series: vec![pie], ..Reading::default() }), Format::Csv),
        "x,y,category\n1,70,Sea\n2,30,Land\n"
    );
    let cells = [(1.0, 2.0, 5.0), (2.0, 2.0, 6.0), (2.0, 1.0, 8.0)].map(|(x, y, z)| Cell { at: at(x, y), z });
    let mut reading = of(&["a", "b"], vec![series(SeriesKind::Cells, Geometry::Cells(cells.into()))]);
    reading.axes[0].y_categories = vec!["c".into(), "d".into()];
    let mut map = taken(reading);
    assert!(export(&map, Format::Csv).starts_with("x,y,category,y_category,z\n1,2,a,d,5\n"));
    map.csv_form.layout = Layout::SideBySide;
    assert_eq!(export(&map, Format::Csv), ",a,b\nd,5,6\nc,,8\n");
}

#[test]
fn series_of_two_panels_share_their_printed_name() {
    let mut reading = of(&[], [0, 1].map(|axes| Series { axes, ..markers("Placebo", &[[1.0, 2.0, 0.0, 0.0]]) }).into());
    reading.axes.push(axes("B", &[]));
    let mut project = taken(reading);
    assert_eq!(export(&project, Format::Csv), "series,x,y,panel\nPlacebo,1,2,A\nPlacebo (panel B),1,2,B\n");
    assert_eq!(json_of(&project)["series"][1]["name"], "Placebo");
    project.keep_panel(&project.find_panel("b").unwrap());
    assert_eq!((project.panels(), project.series.len(), project.series[0].calibration), (vec!["B".into()], 1, 0));
}

#[test]
fn one_axis_puts_boxes_on_their_numbers_and_takes_names() {
    let mut project = blank();
    project.calibrations[0].y_refs = axes("", &[]).calibration.y_refs;
    let named = |names: &str| Taking { names: names.into(), ..Place::Beside(0).into() };
    let (reading, before) = (of(&["", ""], vec![one_box(1.8)]), project.clone());
    assert_eq!(project.take(reading.clone(), &named("a,b,c")), Err("2 categories were found, but 3 named".into()));
    assert_eq!(project, before);
    project.take(reading, &named("a,b")).unwrap();
    project.reword(project.name_of_point(0, 0), "c").unwrap();
    assert_eq!(export(&project, Format::Csv), "x,y,category,low,q1,q3,high\nc,3,c,1,2,5,8\n");
    assert_eq!(json_of(&project)["series"][0]["points"][0]["x"], 2.0);
}

#[test]
fn a_lone_arm_counts_for_both_only_where_none_has_two() {
    let read = |points: &[[f64; 4]], error_bars| {
        let mut project = blank();
        project.take(of(&[], vec![markers("a", points)]), &Taking { error_bars, ..Place::Whole(0).into() }).unwrap();
        (export(&project, Format::Csv), Vec::from_iter(project.doubts().iter().map(|doubt| doubt.kind.name())))
    };
    let (half, whole, bare) = ([1.0, 5.0, 0.0, 1.0], [2.0, 5.0, 2.0, 1.0], [3.0, 5.0, 0.0, 0.0]);
    assert_eq!(read(&[half], None), ("x,y,e1\n1,5,1\n".into(), vec![]));
    let doubts = vec!["half-error-bar", "missing-error-bar"];
    assert_eq!(read(&[half, whole, bare], None), ("x,y,e1,e2\n1,5,0,1\n2,5,2,1\n3,5,0,0\n".into(), doubts));
    assert_eq!(read(&[half, whole], Some(ErrorTracing::Mean)), ("x,y,e1\n1,5,1\n2,5,1.5\n".into(), vec![]));
    assert_eq!(read(&[half, whole, bare], Some(ErrorTracing::None)), ("x,y\n1,5\n2,5\n3,5\n".into(), vec![]));
}

fn doubted() -> Reading {
    let (first, second) = ([[1.0, 5.0, 1.0, 1.0], [2.0, 6.0, 0.5, 1.5]], [[3.0, 2.0, 0.0, 0.0]]);
    let doubts = vec![
        Kind::SeveralPanels { count: 2 }.about(Subject::Figure),
        Kind::UnsureWord { word: "CO₂ (µg)".into() }.about(Subject::Axis(0, Axis::Y)).at(at(0.0, 5.0)),
        Kind::CrowdedErrorBar.about(Subject::Point(0, 1)).at(at(2.0, 6.5)),
        Kind::UnsureAxis.about(Subject::Series(1)).at(at(3.0, 2.0)),
    ];
    Reading { doubts, ..of(&[], vec![markers("a", &first), markers("b", &second)]) }
}

#[test]
fn a_doubt_goes_with_its_cause_and_a_note_is_no_warning() {
    let mut project = taken(doubted());
    let kinds = |project: &Project| Vec::from_iter(project.queue().iter().map(|doubt| doubt.kind.name()));
    assert_eq!(kinds(&project), ["unsure-axis", "crowded-error-bar", "unsure-word"]);
    let answer = json_of(&project);
    assert_eq!((answer["warnings"].as_array().unwrap().len(), answer["notes"].as_array().unwrap().len()), (3, 1));
    let text = &answer["warnings"][1];
    assert_eq!(
        answer["doubts"][1],
        json!({"kind": "crowded-error-bar", "text": text, "series": "a", "px": 200.0, "py": 350.0})
    );
    project.change_points(0, |points| _ = points.pop_front()).unwrap();
    assert_eq!(project.queue()[1].subject, Subject::Point(0, 0));
    project.change_points(0, |points| points[0] = points[0].moved_to(at(2.0, 7.0))).unwrap();
    project.remove_series(1);
    project.reword(Word::Title(0, Axis::Y), "CO₂ (mg)").unwrap();
    assert!(kinds(&project).is_empty() && !storage::to_text(&project).unwrap().contains("Crowded"));
}

#[test]
fn reading_again_keeps_what_was_corrected_deleted_and_accepted() {
    let (mut project, again) = (taken(doubted()), Taking::from(Place::Plot(0)));
    let before = project.clone();
    assert_eq!(project.take(doubted(), &again), Ok(vec![0, 1]));
    assert_eq!(project, before);
    project.rename_series(0, "mine").unwrap();
    project.discard_series(1);
    project.queue().iter().for_each(|doubt| project.accept(doubt));
    assert_eq!(project.take(doubted(), &again), Ok(vec![]));
    assert_eq!((project.series_names(), project.queue()), (vec!["mine"], vec![]));
}

#[test]
fn the_tidy_layout_works_out_deviations_and_names_the_doubts_of_each_row() {
    let mut project = taken(doubted());
    project.csv_form.layout = Layout::Tidy;
    (project.series[0].error_kind, project.series[0].sample_size) = (Some(ErrorKind::Se), Some(9));
    project.change_points(0, |points| points[1] = points[1].with_details(|it| it.sample_size = Some(16))).unwrap();
    assert_eq!(
        export(&project, Format::Csv),
        "source,page,figure,panel,series,kind,category,x,y,x_title,y_title,e1,e2,error_kind,n,sd,doubt\n\
         a.png,,,A,a,markers,,1,5,,CO₂ (µg),1,1,se,9,3,unsure-word\n\
         a.png,,,A,a,markers,,2,6,,CO₂ (µg),0.5,1.5,se,16,4,crowded-error-bar unsure-word\n\
         a.png,,,A,b,markers,,3,2,,CO₂ (µg),,,,,,unsure-axis unsure-word\n"
    );
}

#[test]
fn the_second_format_is_written_only_for_what_the_first_cannot_hold() {
    let version = |change: &dyn Fn(&mut Project)| {
        let mut project = blank();
        change(&mut project);
        let text = storage::to_text(&project).unwrap();
        assert_eq!(storage::from_text(&text).as_ref(), Ok(&project));
        if text.contains("version: 1,") { 1 } else { 2 }
    };
    assert_eq!(version(&|project| project.warn(["in words".into()])), 1);
    assert_eq!(version(&|project| project.keep(Kind::NoAxes.about(Subject::Figure))), 2);
    assert_eq!(version(&|project| project.series[0].sample_size = Some(3)), 2);
    assert_eq!(version(&|project| project.series[0].set_kind(SeriesKind::Bars)), 2);
    assert_eq!(version(&|project| project.reword(Word::Title(0, Axis::X), "t").unwrap()), 2);
    assert_eq!(version(&|project| project.csv_form.layout = Layout::Tidy), 2);
}

#[test]
fn error_bars_cross_a_gap_and_nothing_is_given_within_it() {
    let mut broken = axes("", &[]);
    let references = [(0.0, "0"), (4.0, "4"), (6.0, "100"), (10.0, "140")];
    let reference = |(y, value): (f64, &str)| AxisReference { at: Some(at(0.0, y)), value: value.into() };
    broken.calibration.set_references(Axis::Y, references.map(reference).into());
    broken.calibration.gaps_mut(Axis::Y).push([at(0.0, 4.8), at(0.0, 5.2)]);
    let series = vec![markers("A", &[[1.0, 4.5, 2.5, 1.0], [2.0, 5.0, 1.0, 1.0], [3.0, 6.0, 1.0, 1.0]])];
    let mut project = Project::new(Default::default());
    project.take(Reading { axes: vec![broken], series, doubts: Vec::new() }, &Place::Whole(0).into()).unwrap();
    let table = storage::from_text(&storage::to_text(&project).unwrap()).unwrap().table().unwrap();
    let rows: Vec<_> = table.rows().map(|row| (row.value.y, row.e1, row.e2)).collect();
    assert_eq!(rows, [(4.5, Some(105.5), Some(1.0)), (100.0, None, None)]);
    assert_eq!(Vec::from_iter(table.warnings.iter().map(|warning| warning.kind)), ["point-in-gap", "end-in-gap"]);
}

#[test]
fn steps_bring_their_numbers_at_risk() {
    // The axes of these tests run to 10, so this is a curve of incidence in percent.
    let spot = |(x, y, is_censored)| Spot { at: at(x, y), is_censored, ..Spot::default() };
    let spots = [(0.0, 0.0, false), (2.0, 5.0, false), (3.0, 5.0, true), (9.0, 5.0, false)].map(spot);
    let steps =
        Series { at_risk: vec![(0.0, 20), (5.0, 18)], ..series(SeriesKind::Steps, Geometry::Points(spots.into())) };
    let mut project = Project::new(Default::default());
    let reading = Reading { axes: vec![axes("", &[])], series: vec![steps], doubts: Vec::new() };
    project.take(reading, &Place::Whole(0).into()).unwrap();
    let project = storage::from_text(&storage::to_text(&project).unwrap()).unwrap();
    let patients = project.trial(&project.survival_curves()).unwrap().arms.remove(0).rebuilt.patients;
    let rows: Vec<_> = patients.iter().map(|patient| (patient.time, patient.has_event)).collect();
    assert_eq!((rows.len(), &rows[..3]), (20, &[(2.0, true), (3.0, false), (9.0, false)][..]));
}
