//! One small chart of each family, as `benches/make_corpus.py --seed 21 --per-family 1 --scale 0.8` and
//! `benches/make_awkward.py --seed 21 --per-family 1` draw them, judged as `benches/score.py` does.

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
        let answer: Value = serde_json::from_str(&Desk::new().output(&words)).unwrap();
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
