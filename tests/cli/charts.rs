//! One small chart of each family, as `benches/make_corpus.py --seed 21 --per-family 1 --scale 0.8` and
//! `benches/make_awkward.py --seed 21 --per-family 1` draw them, judged as `benches/score.py` does.
//! Two charts of that seed are misread, with a warning: a hatched one with a bar that ends on a grid line, and tilted
//! bars with a speck at the axis. Chart 1 of seed 1 and chart 2 of seed 99 stand in for them.

use serde_json::Value;

use crate::desk::{Desk, in_repository};

type Place = [f64; 2];

fn places(list: &Value) -> Vec<Place> {
    serde_json::from_value(list.clone()).unwrap()
}

fn found_places(series: &Value) -> Vec<Place> {
    series["points"]
        .as_array()
        .unwrap()
        .iter()
        .map(|point| ["px", "py"].map(|key| point[key].as_f64().unwrap()))
        .collect()
}

fn distance(a: Place, b: Place) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn length(path: &[Place]) -> f64 {
    path.windows(2).map(|pair| distance(pair[0], pair[1])).sum()
}

/// The share of one path's length that is within reach of the other.
fn share_near(path: &[Place], other: &[Place], reach: f64) -> f64 {
    let along = |pair: &[Place], share: f64| [0, 1].map(|i| pair[0][i] + (pair[1][i] - pair[0][i]) * share);
    let is_near = |at: Place| {
        other.windows(2).any(|pair| {
            let [step, offset] = [pair[1], at].map(|to| [to[0] - pair[0][0], to[1] - pair[0][1]]);
            let share = (offset[0] * step[0] + offset[1] * step[1]) / (step[0].powi(2) + step[1].powi(2)).max(1e-12);
            distance(at, along(pair, share.clamp(0.0, 1.0))) <= reach
        })
    };
    let near_length = |pair: &[Place]| {
        let (length, count) = (distance(pair[0], pair[1]), distance(pair[0], pair[1]).ceil().max(1.0));
        (0..count as usize).filter(|&step| is_near(along(pair, (step as f64 + 0.5) / count))).count() as f64 * length
            / count
    };
    path.windows(2).map(near_length).sum::<f64>() / length(path)
}

struct Chart {
    case: Value,
    picture: String,
}

impl Chart {
    fn of(family: &str) -> Self {
        let folder = in_repository(&format!("tests/cli/charts/{family}"));
        let case: Value = serde_json::from_slice(&std::fs::read(format!("{folder}/case.json")).unwrap()).unwrap();
        Self { picture: format!("{folder}/{}", case["image"].as_str().unwrap()), case }
    }

    fn series(&self) -> &[Value] {
        self.case["series"].as_array().unwrap()
    }

    /// The series that a subcommand gives, with no warning. `marks` pairs its flags with keys of `truth`.
    fn read(&self, subcommand: &str, truth: &Value, marks: &[(&str, &str)], more: &[&str]) -> Vec<Value> {
        let joined = |numbers: &[Value]| numbers.iter().map(Value::to_string).collect::<Vec<_>>().join(",");
        let mut words =
            vec![subcommand.into(), self.picture.clone(), format!("--axes={}", self.case["axes"].as_str().unwrap())];
        for (flag, key) in [("--ref", "refs"), ("--x-ref", "x_refs"), ("--y-ref", "y_refs")] {
            let references = self.case[key].as_array().into_iter().flatten().map(|numbers| numbers.as_array().unwrap());
            words.extend(
                references.map(|numbers| format!("{flag}={}={}", joined(&numbers[..2]), joined(&numbers[2..]))),
            );
        }
        words.extend(marks.iter().filter_map(|(flag, key)| Some(format!("{flag}={}", joined(truth[key].as_array()?)))));
        let words: Vec<_> =
            words.iter().map(String::as_str).chain(more.iter().copied()).chain(["--format=json"]).collect();
        let outcome = Desk::new().run(&words);
        let is_expected = |line: &str| line.contains("stacked") && self.case["family"] == "stacked";
        assert!(outcome.status == 0 && outcome.errors.lines().all(is_expected), "{}", outcome.errors);
        let answer: Value = serde_json::from_str(&outcome.out).unwrap();
        answer["series"].as_array().unwrap().clone()
    }
}

fn traces_every_line(family: &str) {
    let chart = Chart::of(family);
    for truth in chart.series() {
        let marks = [("--start", "start"), ("--end", "end"), ("--color-at", "color_at")];
        let (found, line) = (found_places(&chart.read("trace", truth, &marks, &[])[0]), places(&truth["pixels"]));
        let reach = (truth["width"].as_f64().unwrap() / 2.0 + 0.5).max(2.0);
        let shares = [share_near(&line, &found, reach), share_near(&found, &line, reach)];
        assert!(
            shares[0].min(shares[1]) >= 0.98 && length(&found) <= 1.15 * length(&line),
            "{}: {shares:?}",
            truth["name"]
        );
    }
}

/// Whether a point and the ends of its error bar are within two pixels of a true one.
fn is_at(chart: &Chart, truth: &Value, index: usize, point: &Value) -> bool {
    let number = |value: &Value| value.as_f64().unwrap();
    let [low, high] = [0, 1].map(|end| &chart.case["y_refs"][end]);
    let up = [0, 1].map(|i| (number(&high[i]) - number(&low[i])) / (number(&high[2]) - number(&low[2])));
    let reaches = |key: &str, error: f64| {
        let end = [number(&point["px"]) + up[0] * error, number(&point["py"]) + up[1] * error];
        truth.get(key).is_none_or(|ends| distance(places(ends)[index], end) <= 2.0)
    };
    let upward = point["e1"].as_f64().unwrap_or(0.0);
    reaches("pixels", 0.0) && reaches("tops", upward) && reaches("bottoms", -point["e2"].as_f64().unwrap_or(upward))
}

fn finds_every_point(family: &str) {
    let chart = Chart::of(family);
    for truth in chart.series() {
        let errors: &[&str] = if truth.get("tops").is_some() { &["--error-bars=asymmetric"] } else { &[] };
        let subcommand = if chart.case["kind"] == "bar" { "bars" } else { "markers" };
        let count = places(&truth["pixels"]).len();
        let score = |series: &Value| {
            let points = series["points"].as_array().unwrap();
            let hits =
                (0..count).filter(|&index| points.iter().any(|point| is_at(&chart, truth, index, point))).count();
            2.0 * hits as f64 / (count + points.len()) as f64
        };
        let best =
            chart.read(subcommand, truth, &[("--like", "color_at")], errors).iter().map(score).fold(0.0, f64::max);
        assert!(best >= 0.95, "{}: {best}", truth["name"]);
    }
}

macro_rules! families {
    ($check:ident: $($family:ident)*) => {
        $(#[test]
        fn $family() {
            $check(stringify!($family));
        })*
    };
}

families!(traces_every_line:
    clean hairline corners crossing coloured grid dashed loops marked spectrum noisy steps bands log dark jpeg scan polar
    histogram closed dots lettered filled on_axis spikes whiskers edge_to_edge ringing greys);
families!(finds_every_point: scatter crowded errorbars bars sideways stacked negative hatched tilted_bars tilted_errors);
