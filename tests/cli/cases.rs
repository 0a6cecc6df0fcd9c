//! Small figures and files with known values. `cases/README.md` defines a case.

use regex_lite::RegexBuilder;
use serde_json::Value;

use crate::desk::Desk;
use crate::misses::{judge_all, paired};

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn plain(value: &Value) -> String {
    let text = value.as_str().map_or(value.to_string(), String::from);
    // The minus sign, and the micro sign that looks like the Greek letter.
    text.to_lowercase().replace(char::is_whitespace, "").replace('−', "-").replace('\u{b5}', "\u{3bc}")
}

fn tolerance(within: &Value, key: &str, value: f64) -> f64 {
    let axis = match key {
        "xe1" | "xe2" => "x",
        "e1" | "e2" | "base" | "low" | "q1" | "q3" | "high" => "y",
        _ => key,
    };
    match within.get(key).unwrap_or(&within[axis]) {
        Value::String(percent) => value.abs() * percent.trim_end_matches('%').parse::<f64>().unwrap() / 100.0,
        limit => limit.as_f64().unwrap_or(0.0),
    }
    .max(1e-300)
}

/// Whether every wanted key holds: numbers within their tolerance, text alike, and null for an absent key.
fn agrees(wanted: &Value, got: &Value, within: &Value) -> bool {
    let mut facts =
        wanted.as_object().unwrap().iter().filter(|(key, _)| !["points", "through", "within"].contains(&key.as_str()));
    facts.all(|(key, value)| match (value.as_f64(), &got[key]) {
        (_, own) if value.is_null() || own.is_null() => value == own,
        (Some(number), own) => own.as_f64().is_some_and(|own| (own - number).abs() <= tolerance(within, key, number)),
        (None, own) => plain(value) == plain(own),
    })
}

fn passes_through(wanted: &Value, points: &[Value], within: &Value) -> bool {
    let scaled = |point: &Value| {
        ["x", "y"].map(|key| {
            let value = wanted[key].as_f64().unwrap();
            (point[key].as_f64().unwrap() - value) / tolerance(within, key, value)
        })
    };
    let path: Vec<_> = points.iter().chain(points.last()).map(scaled).collect();
    path.windows(2).any(|pair| {
        let ([x, y], [dx, dy]) = (pair[0], [0, 1].map(|i| pair[1][i] - pair[0][i]));
        let along = (-(x * dx + y * dy) / (dx * dx + dy * dy).max(1e-300)).clamp(0.0, 1.0);
        (x + along * dx).hypot(y + along * dy) <= 1.0
    })
}

fn series_agrees(wanted: &Value, got: &Value, within: &Value) -> bool {
    let (within, own, points) = (wanted.get("within").unwrap_or(within), list(&wanted["points"]), list(&got["points"]));
    let match_one_for_one = || {
        let count = own.len();
        count == points.len() && paired(count, count, &|a, b| agrees(&own[a], &points[b], within)) == count
    };
    let passes = |places: &Value| list(places).iter().all(|place| passes_through(place, points, within));
    agrees(wanted, got, within) && wanted.get("through").map_or_else(match_one_for_one, passes)
}

fn fault(folder: &str) -> Option<String> {
    let desk = Desk::new();
    for file in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), desk.path(file.file_name().to_str().unwrap())).unwrap();
    }
    let case: Value = serde_json::from_str(&desk.read("case.json")).unwrap();
    let run = |words: &Value, more: &[&str]| {
        desk.run(&Vec::from_iter(list(words).iter().filter_map(Value::as_str).chain(more.iter().copied())))
    };
    list(&case["before"]).iter().for_each(|words| _ = run(words, &[]));
    let outcome = run(&case["run"], &["--format", "json"]);
    let answer: Value = serde_json::from_str(&outcome.out).unwrap_or_default();
    let wanted = list(&case["series"]);
    let found: Vec<_> = list(&answer["series"]).iter().filter(|series| !list(&series["points"]).is_empty()).collect();
    let right = paired(wanted.len(), found.len(), &|a, b| series_agrees(&wanted[a], found[b], &case["within"]));
    let names_cause =
        |pattern| RegexBuilder::new(pattern).case_insensitive(true).build().unwrap().is_match(&outcome.errors);
    let is_right = right == wanted.len() && right == found.len() && outcome.status == 0
        || outcome.status <= 1 && case["or_says"].as_str().is_some_and(names_cause);
    let said = outcome.errors.lines().next().unwrap_or("nothing");
    (!is_right).then(|| format!("{right} of {} series right among {}; it said {said}", wanted.len(), found.len()))
}

macro_rules! groups {
    ($($group:ident)*) => {
        $(#[test]
        fn $group() {
            judge_all(stringify!($group), concat!("tests/cli/cases/", stringify!($group)), &fault);
        })*
    };
}

groups!(words marks bars axes kinds files);
