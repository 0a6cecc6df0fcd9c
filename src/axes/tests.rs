//! Calibrations, from references to values.

use std::sync::Arc;

use proptest::prelude::*;

use super::*;
use crate::geometry::{Pixel, Size};

const SIZE: Size = Size { width: 800, height: 600 };

fn three(axes: &str, refs: [(f64, f64, &str, &str); 3]) -> Result<Mapping, CalibrationError> {
    let refs = refs.map(|(px, py, x, y)| Reference { at: Some(Pixel::new(px, py)), x: x.into(), y: y.into() });
    Mapping::new(&Calibration { axes: axes.into(), mode: Mode::ThreePoints, refs, ..Default::default() })
}

fn four(axes: &str, refs: [(f64, f64, &str); 4]) -> Result<Mapping, CalibrationError> {
    let [x1, x2, y1, y2] = refs.map(|(x, y, value)| AxisReference { at: Some(Pixel::new(x, y)), value: value.into() });
    Mapping::new(&Calibration {
        axes: axes.into(),
        x_refs: [x1, x2].into(),
        y_refs: [y1, y2].into(),
        ..Default::default()
    })
}

fn assert_maps(mapping: &Mapping, at: (f64, f64), x: f64, y: f64) {
    let at = Pixel::new(at.0, at.1);
    let value = mapping.value(at).unwrap();
    assert!((value.x / x - 1.0).abs() < 1e-9 && (value.y / y - 1.0).abs() < 1e-9, "{value:?}");
    assert!(mapping.pixel(value).unwrap().distance(at) < 1e-6);
}

#[test]
fn three_references_fix_linear_log_and_polar_axes() {
    let refs = [(0.0, 200.0, "1", "1e-19"), (200.0, 200.0, "100", "1e-19"), (0.0, 0.0, "1", "1e-17")];
    assert_maps(&three("linear", refs).unwrap(), (100.0, 100.0), 50.5, 5.05e-18);
    assert_maps(&three("loglog", refs).unwrap(), (100.0, 100.0), 10.0, 1e-18);
    let polar = three("polar-deg", [(200.0, 100.0, "4", "0"), (100.0, 0.0, "4", "90"), (0.0, 100.0, "4", "180")]);
    assert_maps(&polar.unwrap(), (100.0, 150.0), 2.0, 270.0);
}

#[test]
fn four_references_follow_a_tilt() {
    let mapping = four("linear", [(100.0, 310.0, "1"), (300.0, 330.0, "3"), (10.0, 200.0, "1"), (30.0, 0.0, "3")]);
    assert_maps(&mapping.unwrap(), (220.0, 120.0), 2.0, 2.0);
}

#[test]
fn useless_references_are_refused_with_the_reason() {
    let message = |result: Result<Mapping, CalibrationError>| result.err().unwrap().to_string();
    let in_line = three("linear", [(0.0, 0.0, "0", "0"), (50.0, 50.0, "1", "0"), (99.0, 99.0, "0", "1")]);
    assert_eq!(message(in_line), "the references are on one line");
    let values = three("linear", [(0.0, 0.0, "0", "0"), (50.0, 0.0, "1", "1"), (0.0, 99.0, "2", "2")]);
    assert_eq!(message(values), "the references' values are on one line");
    let close = four("linear", [(0.0, 0.0, "0"), (1.0, 0.0, "1"), (0.0, 0.0, "0"), (0.0, 90.0, "1")]);
    assert_eq!(message(close), "references X1 and X2 are too close together");
    let square = [(0.0, 0.0, "1"), (90.0, 0.0, "2"), (0.0, 0.0, "0"), (0.0, 90.0, "1")];
    assert!(message(four("logy", square)).contains("zero"));
    assert!(message(four("polar-deg", square)).contains("use three references"));
}

#[test]
fn quality_falls_as_references_close_in_or_slant() {
    let size = Size { width: 800, height: 600 };
    let rate = |span: f64, slant: f64| {
        let refs = [(50.0, 500.0, "0"), (50.0 + span, 500.0, "1"), (50.0, 500.0, "0"), (50.0 + slant, 100.0, "1")];
        four("linear", refs).unwrap().quality(size)
    };
    assert_eq!(rate(600.0, 0.0), Quality { score: 1.0, warning: None });
    assert!(rate(12.0, 0.0).score < 0.2 && rate(12.0, 0.0).warning.unwrap().contains("close"));
    assert!(rate(600.0, 200.0).warning.unwrap().contains("right angle"));
}

fn with_library(text: &str) -> Environment {
    let layers = Layers { user: Arc::new(ron::from_str(text).unwrap()), ..Default::default() };
    Environment { layers, ..Default::default() }
}

fn square(axes: &str, values: [&str; 4]) -> Calibration {
    let places = [(0.0, 400.0), (400.0, 400.0), (0.0, 400.0), (0.0, 0.0)];
    let [x1, x2, y1, y2] =
        [0, 1, 2, 3].map(|i| AxisReference { at: Some(Pixel::new(places[i].0, places[i].1)), value: values[i].into() });
    Calibration { axes: axes.into(), x_refs: [x1, x2].into(), y_refs: [y1, y2].into(), ..Default::default() }
}

#[test]
fn special_papers_give_their_known_values() {
    let middle = |axes, values, x, y| assert_maps(&Mapping::new(&square(axes, values)).unwrap(), (200.0, 200.0), x, y);
    middle("loglog", ["-1", "-100", "−1e-3", "-10"], -10.0, -0.1);
    middle("arrhenius", ["200", "600", "1", "100"], 300.0, 10.0);
    middle("reciprocal-y", ["0", "2", "1", "3"], 1.0, 1.5);
    middle("probability-percent", ["0", "2", "50", "97.72498680518208"], 1.0, 84.134_474_606_854_3);
    middle("logit", ["0", "2", "0.5", "0.9"], 1.0, 0.75);
    middle("weibull", ["1", "100", "1 - exp(-1)", "1 - exp(-4)"], 10.0, 1.0 - (-2.0_f64).exp());
    let corners = [(0.0, 400.0, "0", "0"), (400.0, 400.0, "100", "0"), (200.0, 100.0, "0", "100")];
    assert_maps(&three("ternary", corners).unwrap(), (200.0, 250.0), 25.0, 50.0);
    let refusal = |axes, values| Mapping::new(&square(axes, values)).err().unwrap().to_string();
    assert!(refusal("logx", ["-1", "10", "0", "1"]).contains("cross zero"));
    assert!(refusal("probability", ["0", "1", "10", "90"]).contains("probability-percent"));
    assert!(refusal("ternary", ["0", "1", "0", "1"]).contains("depend on each other"));
}

#[test]
fn polar_axes_turn_either_way_and_may_start_from_any_radius() {
    let compass = |axes, centre, rim, east| {
        three(axes, [(200.0, 200.0, centre, "0"), (200.0, 0.0, rim, "0"), (400.0, 200.0, rim, east)]).unwrap()
    };
    assert_maps(&compass("polar-deg", "0", "4", "90"), (100.0, 200.0), 2.0, 270.0);
    assert_maps(&compass("polar-rad", "0", "4", "-pi/2"), (100.0, 200.0), 2.0, std::f64::consts::FRAC_PI_2);
    assert_maps(&compass("polar-deg-logr", "0.1", "10", "90"), (200.0, 300.0), 1.0, 180.0);
    assert_maps(&compass("polar-deg-offset", "-40", "0", "90"), (200.0, 300.0), -20.0, 180.0);
    assert_eq!(compass("polar-deg", "0", "4", "90").quality(SIZE).warning, None);
    assert!(compass("polar-deg", "0", "4", "60").quality(SIZE).warning.unwrap().contains("stretch"));
    let across_north =
        compass("polar-deg", "0", "4", "90").change(Axis::Y, Pixel::new(100.0, 100.0), Pixel::new(300.0, 100.0));
    assert!((across_north.unwrap() - 90.0).abs() < 1e-6);
}

#[test]
fn a_scale_bar_calibrates_a_map_whichever_way_it_lies() {
    let mut calibration = Calibration { y_refs: Default::default(), ..square("map", ["0", "10", "", ""]) };
    calibration.x_refs[1].at = Some(Pixel::new(60.0, 320.0));
    assert_maps(&Mapping::new(&calibration).unwrap(), (200.0, 100.0), 20.0, 30.0);
}

#[test]
fn expressions_that_are_not_inverse_are_found() {
    let environment = with_library(
        r#"(systems: [(name: "wrong", forward: ("x", "ln(y)"), reverse: ("x", "10 ** y")),
                     (name: "even", forward: ("x * x", "y"), reverse: ("sqrt(x)", "y"))])"#,
    );
    let (definition, layer) = environment.system("wrong").unwrap();
    let fault = System::new(definition, layer, &environment).unwrap().test().unwrap_err();
    assert_eq!(
        fault,
        "the reverse of y does not undo the forward: x = 1.9, y = 1.9 comes back as x = 1.9, y = 4.383832"
    );
    let mapping = |axes, values| Mapping::within(&square(axes, values), &environment);
    assert!(mapping("wrong", ["0", "1", "1", "10"]).err().unwrap().to_string().contains("not each other's inverse"));
    assert!(
        mapping("even", ["-1", "-3", "0", "1"]).unwrap().quality(SIZE).warning.unwrap().contains("reads back as x = 1")
    );
}

#[test]
fn dates_are_typed_and_shown_in_the_time_zone() {
    let mut calibration = square("linear", ["1 Jan 2024", "2024-01-05", "6:00", "6 pm"]);
    (calibration.x_translator, calibration.y_translator) = ("date:d/M/yyyy".into(), "time".into());
    let environment = Environment { time_zone: "+02:00".into(), ..Default::default() };
    let mapping = Mapping::within(&calibration, &environment).unwrap();
    assert_eq!(mapping.describe(Pixel::new(199.0, 200.0)).unwrap(), ["3/1/2024", "12:00:00"]);
    assert_eq!(mapping.read(Axis::X, "2/1/1970"), Ok(22.0 * 3_600_000.0));
}

#[test]
fn an_axis_that_passes_midnight_is_not_read_backwards_unnoticed() {
    let night =
        |end| Mapping::new(&Calibration { x_translator: "time".into(), ..square("linear", ["22:00", end, "0", "1"]) });
    assert!(night("6:00").unwrap().quality(SIZE).warning.unwrap().contains("past midnight"));
    assert_eq!(night("30:00").unwrap().quality(SIZE).warning, None);
    assert_eq!(night("30:00").unwrap().describe(Pixel::new(200.0, 0.0)).unwrap()[0], "02:00:00");
}

#[test]
fn the_users_library_cannot_bend_built_in_or_carried_definitions() {
    let mut environment = with_library(
        r#"(constants: {"k": "2 * half", "half": "3"}, functions: {"log": "function log(v) { return v; }"})"#,
    );
    let carried = r#"(systems: [(name: "own", forward: ("log(x)", "y"), reverse: ("10 ** x", "y"))])"#;
    environment.layers.project = Arc::new(ron::from_str(carried).unwrap());
    for axes in ["logx", "own"] {
        assert_maps(
            &Mapping::within(&square(axes, ["1", "100", "0", "k * log(10)"]), &environment).unwrap(),
            (200.0, 200.0),
            10.0,
            3.0,
        );
    }
}

#[test]
fn a_file_of_code_becomes_a_library() {
    let library =
        |code| Library::from_code(&crate::dtc::Program::parse("test", code).unwrap(), &Environment::default()).unwrap();
    let plain = library("span = 14 * day; // two weeks\n// Doubles.\nfunction twice(v) { return 2 * v; }");
    assert_eq!(plain.constants.into_iter().collect::<Vec<_>>(), [("span".into(), "14 * day".into())]);
    assert_eq!(plain.functions["twice"], "// Doubles.\nfunction twice(v) { return 2 * v; }");
    assert_eq!(library("row = []; for(local i = 0; i < 3; i++) row[i] = i * i;").constants["row"], "[0, 1, 4]");
}

#[test]
fn built_in_constants_leave_a_functions_variables_alone() {
    let code =
        crate::dtc::Program::parse("test", "function f(n) { day = n; if(n) f(n - 1); return day; } f(3)").unwrap();
    assert_eq!(Environment::default().interpreter().run(&code), Ok(crate::dtc::Value::Int(3)));
}

proptest! {
    #[test]
    fn every_built_in_system_makes_the_round_trip(across in 0.001..0.999, up in 0.001..0.999) {
        for definition in &Library::built_in().systems {
            let system = System::new(definition, Layer::BuiltIn, &Environment::default()).unwrap();
            let value = system.within_range([across, up]);
            let back = system.to_value(system.to_plane(value).unwrap()).unwrap();
            prop_assert!((back.x - value.x).hypot(back.y - value.y) < 1e-9, "{}: {value:?} {back:?}", definition.name);
        }
    }
}

#[test]
fn every_built_in_system_passes_the_inverse_test() {
    for definition in &Library::built_in().systems {
        assert_eq!(System::new(definition, Layer::BuiltIn, &Environment::default()).unwrap().test(), Ok(()));
    }
}

#[test]
fn the_manual_names_every_system() {
    for name in Library::built_in().names(Kind::System) {
        assert!(include_str!("../../docs/axes.md").contains(&format!("`{name}`")), "docs/axes.md lacks {name}");
    }
}

#[test]
fn a_polar_radius_may_fall_toward_the_rim() {
    for (axes, [center, rim], halfway) in
        [("polar-deg-offset", ["90", "0"], 45.0), ("polar-deg-logr", ["100", "1"], 10.0)]
    {
        let refs = [((300.0, 300.0), center, "0"), ((300.0, 100.0), rim, "0"), ((500.0, 300.0), rim, "90")];
        let refs = refs.map(|((px, py), x, y)| Reference { at: Some(Pixel::new(px, py)), x: x.into(), y: y.into() });
        let mapping =
            Mapping::new(&Calibration { axes: axes.into(), mode: Mode::ThreePoints, refs, ..Default::default() });
        let (mapping, at) = (mapping.unwrap(), Pixel::new(400.0, 300.0));
        let value = mapping.value(at).unwrap();
        assert!((value.x - halfway).abs() + (value.y - 90.0).abs() < 1e-9, "{value:?}");
        assert!(mapping.pixel(value).unwrap().distance(at) < 1e-9);
    }
}
