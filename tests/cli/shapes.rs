//! `unplot markers` and `unplot bars`: the modes of error bars, and categories.

use serde_json::Value;

use crate::desk::{Desk, Outcome, in_repository};

/// Runs a subcommand on the chart of a family, with the references of these axes.
fn run(subcommand: &str, family: &str, axes: &[&str], more: &[&str]) -> Outcome {
    let folder = in_repository(&format!("tests/cli/charts/{family}"));
    let case: Value = serde_json::from_slice(&std::fs::read(format!("{folder}/case.json")).unwrap()).unwrap();
    let mut words = vec![subcommand.to_owned(), format!("{folder}/{}", case["image"].as_str().unwrap())];
    for axis in axes {
        let references = case[format!("{axis}_refs")].as_array().unwrap().iter();
        words.extend(references.map(|it| format!("--{axis}-ref={},{}={}", it[0], it[1], it[2])));
    }
    words.extend(case["series"][0].get("color_at").map(|at| format!("--like={},{}", at[0], at[1])));
    Desk::new().run(&words.iter().map(String::as_str).chain(more.iter().copied()).collect::<Vec<_>>())
}

fn column(outcome: &Outcome, name: &str) -> Vec<String> {
    let mut rows = outcome.out.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let index = rows.next().and_then(|header| header.iter().position(|it| *it == name)).expect(&outcome.errors);
    rows.map(|row| row[index].to_owned()).collect()
}

#[test]
fn symmetric_modes_join_the_halves_of_an_error_bar() {
    let errors = |mode: &str, name: &str| -> Vec<f64> {
        let outcome = run("markers", "errorbars", &["x", "y"], &["--error-bars", mode]);
        column(&outcome, name).iter().map(|cell| cell.parse().unwrap()).collect()
    };
    let (up, down) = (errors("asymmetric", "e1"), errors("asymmetric", "e2"));
    for (mode, join) in [("min", f64::min as fn(f64, f64) -> f64), ("mean", f64::midpoint), ("max", f64::max)] {
        let joined = errors(mode, "e1");
        assert!(
            joined.len() > 5 && (0..joined.len()).all(|i| (joined[i] / join(up[i], down[i]) - 1.0).abs() < 0.01),
            "{mode}"
        );
    }
    assert!(run("markers", "errorbars", &["x", "y"], &[]).out.starts_with("x,y\n"));
}

#[test]
fn markers_without_error_bars_are_a_warning_when_those_are_asked_for() {
    assert!(run("markers", "scatter", &["x", "y"], &["--error-bars=max"]).errors.contains("no error bar is seen on"));
}

#[test]
fn one_value_axis_numbers_the_categories_or_names_them() {
    let numbered = run("bars", "sideways", &["x"], &[]);
    assert_eq!(column(&numbered, "y"), ["1", "2", "3", "4", "5"].repeat(2));
    assert_eq!(column(&numbered, "x"), column(&run("bars", "sideways", &["x", "y"], &[]), "x"));
    let named = run("bars", "negative", &["y"], &["--names=Mon,Tue,Wed,Thu,Fri,Sat,Sun"]);
    assert_eq!((column(&named, "x").join(" "), named.errors.as_str()), ("Mon Tue Wed Thu Fri Sat Sun".into(), ""));
}

#[test]
fn what_does_not_fit_the_bars_is_refused() {
    assert!(run("bars", "negative", &["y"], &["--names=a,b"]).errors.contains("7 categories were found, but 2 named"));
    assert!(run("bars", "sideways", &["y"], &[]).errors.contains("references of the X axis"));
}

#[test]
fn auto_with_a_calibration_gives_the_numbers_of_bars() {
    for (family, axes) in [("bars", &["y"][..]), ("sideways", &["x"]), ("negative", &["x", "y"])] {
        let [auto, bars] = ["auto", "bars"].map(|subcommand| run(subcommand, family, axes, &[]).out);
        assert!(bars.lines().count() > 5, "{family}");
        assert_eq!(auto, bars, "{family}");
    }
}

#[test]
fn a_chart_of_bars_has_no_boxes() {
    let outcome = run("boxes", "negative", &["y"], &[]);
    assert_eq!((outcome.status, outcome.errors.trim()), (1, "error: no boxes were found"));
}
