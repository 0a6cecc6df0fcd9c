//! `unplot fit`.

use serde_json::Value;

use crate::desk::{Desk, in_repository};

/// Small tables with what SciPy's `curve_fit` makes of them, from `benches/fit_accuracy.py --write-cases`.
const CASES: &str = include_str!("fitting.jsonl");
/// 1 + 2x, and 0.1 more or less.
const LINE: &str = "x,y\n0,1.1\n1,2.9\n2,4.9\n3,7.1\n";

fn fitted(table: &str, arguments: &[&str]) -> Value {
    let outcome = Desk::new().pipe(table, &[&["fit", "-", "--format", "json"], arguments].concat());
    assert_eq!(outcome.status, 0, "{arguments:?}: {}", outcome.errors);
    serde_json::from_str(&outcome.out).unwrap()
}

#[track_caller]
fn assert_close(found: &Value, wanted: f64, share: f64) {
    assert!(found.as_f64().is_some_and(|found| (found / wanted - 1.0).abs() < share), "{found} is not {wanted}");
}

#[track_caller]
fn refusal(table: &str, status: i32, arguments: &[&str]) -> String {
    let desk = Desk::new();
    desk.write("data.csv", table);
    desk.failure(status, &[&["fit", "data.csv"], arguments].concat())
}

#[test]
fn values_and_standard_errors_are_those_of_scipy_to_five_digits() {
    assert_eq!(CASES.lines().count(), 18);
    for case in CASES.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let arguments: Vec<_> = case["arguments"].as_array().unwrap().iter().flat_map(Value::as_str).collect();
        let fit = fitted(case["table"].as_str().unwrap(), &arguments);
        println!("{}", case["name"]);
        for (name, wanted) in case["parameters"].as_object().unwrap() {
            for key in ["value", "error"] {
                assert_close(&fit["parameters"][name][key], wanted[key].as_f64().unwrap(), 1e-5);
            }
        }
        assert_eq!(fit["warnings"], serde_json::json!([]));
    }
}

#[test]
fn a_fit_is_written_as_text_as_json_and_as_residuals() {
    let desk = Desk::new();
    desk.write("data.csv", LINE);
    let text = desk.output(&["fit", "data.csv", "--model", "a + b * x"]);
    assert!(
        text.starts_with("y = a + b * x\n  a = 1 ± 0.118322\n  b = 2 ± 0.0632456\n4 points, not weighted"),
        "{text}"
    );
    desk.output(&["fit", "data.csv", "--model", "line", "-o", "fit.json"]);
    let fit: Value = serde_json::from_str(&desk.read("fit.json")).unwrap();
    assert_close(&fit["residuals"][1], -0.1, 1e-9);
    assert_close(&fit["chi_square"], 0.04, 1e-9);
    let residuals = desk.output(&["fit", "data.csv", "--model", "line", "--format", "csv"]);
    assert!(residuals.starts_with("x,y,fit,residual\n0,1.1,") && residuals.lines().count() == 5, "{residuals}");
    assert!(desk.failure(2, &["fit", "data.csv", "--model", "line", "-o", "data.csv"]).contains("write over"));
    assert_eq!(desk.read("data.csv"), LINE);
}

#[test]
fn columns_and_series_are_chosen_and_never_guessed() {
    let wide = "t;cold;warm;sd\n0;1;10;1\n1;3;13;1\n2;5;16;1\n3;7;99;1e9\n";
    assert!(refusal(wide, 2, &["--model", "line"]).contains("cold, warm, sd"));
    assert_close(&fitted(wide, &["--model", "line", "--series", "cold"])["parameters"]["c1"]["value"], 2.0, 1e-9);
    let weighted = fitted(wide, &["--model", "line", "--y", "warm", "--error", "4"]);
    assert_close(&weighted["parameters"]["c1"]["value"], 3.0, 1e-9);
    let long = "series,x,y\na,0,0\na,1,1\na,2,2\nb,0,0\nb,1,5\nb,2,10\n";
    assert!(refusal(long, 2, &["--model", "line"]).contains("--series"));
    assert_close(&fitted(long, &["--model", "k * x", "--series", "b"])["parameters"]["k"]["value"], 5.0, 1e-9);
}

#[test]
fn error_bars_weigh_unless_they_are_turned_off() {
    let table = "x,y,e1,e2\n0,1,1,1\n1,1,1,1\n2,10,1,3\n";
    let weighted = fitted(table, &["--model", "polynomial:0", "--absolute-errors"]);
    assert_close(&weighted["parameters"]["c0"]["value"], 2.0, 1e-9);
    assert_close(&weighted["parameters"]["c0"]["error"], 2.0 / 3.0, 1e-9);
    assert!(weighted["warnings"][0].as_str().unwrap().contains("asymmetric"));
    assert_close(&fitted(table, &["--model", "polynomial:0", "--no-weights"])["parameters"]["c0"]["value"], 4.0, 1e-9);
    assert!(refusal("x,y,e1\n0,1,1\n1,2,0\n2,3,1\n", 1, &["--model", "line"]).contains("x = 1 has no error"));
}

#[test]
fn a_fit_that_has_no_one_answer_says_so() {
    let step = "x,y\n0,0\n1,0\n2,0\n3,0\n4,0\n5,1\n";
    for (table, model, cause) in [
        (LINE, "a * b * x", "a and b are not determined"),
        (LINE, "a * x + 0 * b", "b is not determined"),
        (step, "a * exp(b * x)", "does not converge"),
        (LINE, "polynomial:3", "too few points"),
        ("x,y\n1,1\n1,2\n1,3\n", "line", "not determined"),
        (LINE, "a * ln(x - 9)", "cannot start from these values"),
        (LINE, "a * x ^ 2", "write ** for a power"),
        (LINE, "gausian", "there is no model `gausian`"),
        (LINE, "a * (x", "expected"),
        ("x,y\n1,2\n2,oops\n3,4\n", "line", "line 3"),
    ] {
        let error = refusal(table, 1, &["--model", model]);
        assert!(error.contains(cause), "{model}: {error}");
    }
    assert!(refusal(LINE, 1, &["--model", "a * x + b", "--start", "a=1"]).contains("`b`, which has no starting value"));
    assert!(refusal(LINE, 1, &["--model", "while(1); a", "--time-limit", "0.1"]).contains("time limit"));
}

#[test]
fn formulas_that_mean_something_else_in_dtc_get_a_warning() {
    for (model, warning) in [
        ("a + b * exp(-x ** 2 / 50)", "(-x) ** 2"),
        ("a + b * x + 1/2", "drops the fraction"),
        ("d * x + e", "`e` is 2.71828"),
    ] {
        let warnings = fitted(LINE, &["--model", model])["warnings"].to_string();
        assert!(warnings.contains(warning), "{model}: {warnings}");
    }
}

#[test]
fn a_project_is_fitted_and_its_warnings_are_repeated() {
    let desk = Desk::new();
    std::fs::copy(in_repository("samples/example.png"), desk.path("example.png")).unwrap();
    let project = std::fs::read_to_string(in_repository("samples/example.ron")).unwrap();
    desk.write("example.ron", &project.replacen("version: 1,", "version: 1, warnings: [\"a label is smudged\"],", 1));
    let model = "c - a * exp(-k * x) * cos(w * (x - 0.5))";
    let outcome =
        desk.run(&["fit", "example.ron", "--model", model, "--start", "c=50,a=50,k=0.5,w=1.5", "--format", "json"]);
    let fit: Value = serde_json::from_str(&outcome.out).unwrap();
    for (name, drawn) in [("c", 60.0), ("a", 52.0), ("k", 0.33), ("w", 1.45)] {
        assert_close(&fit["parameters"][name]["value"], drawn, 0.005);
    }
    for warning in ["a label is smudged", "not independent"] {
        assert!(
            outcome.errors.contains(warning) && fit["warnings"].to_string().contains(warning),
            "{}",
            outcome.errors
        );
    }
}

#[test]
fn the_users_functions_serve_as_models_and_the_analysis_is_in_dtc() {
    let desk = Desk::new();
    desk.write("data.csv", LINE);
    desk.write("mine.dtc", "function ramp(x, a, b) { return a + b * x; }");
    let text = desk.output(&["fit", "data.csv", "--library", "mine.dtc", "--model", "ramp(x, p, q)"]);
    assert!(text.contains("q = 2 ±"), "{text}");
    let code = "round(1000 * fit([0, 1, 2, 3], [1.1, 2.9, 4.9, 7.1], \"ramp(x, p, q)\").values.q) + median([1, 5, 9])";
    assert!(desk.output(&["dtc", "--library", "mine.dtc", "-e", code]).starts_with("2005"));
}

#[test]
fn a_table_with_units_and_a_label_for_each_row_is_one_series() {
    let table = "sample,volt,time\n,V,s\na,3,1\nb,5,2\nc,7,3\nd,9,4\n";
    let arguments = ["fit", "-", "--model", "a * x + 1", "--x", "time", "--y", "volt", "--format", "csv"];
    let outcome = Desk::new().pipe(table, &arguments);
    let pairs = outcome.out.lines().skip(1).map(|row| row.split(',').take(2).collect::<Vec<_>>().join(" "));
    assert_eq!(pairs.collect::<Vec<_>>(), ["1 3", "2 5", "3 7", "4 9"], "{}", outcome.errors);
}
