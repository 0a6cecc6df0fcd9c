//! One small chart of each family, as `benches/make_corpus.py --seed 21 --per-family 1 --scale 0.8` and
//! `benches/make_awkward.py --seed 21 --per-family 1` draw them, judged as `benches/score.py` does.
//! `hatched` is chart 1 of seed 1, and `tilted_bars` chart 2 of seed 99. Those of seed 21 are `hatched_on_grid`, with
//! a bar that ends on a grid line, and `tilted_specked`, with a speck at the axis.

use serde_json::Value;

use crate::desk::{Desk, in_repository};
use crate::misses::{judge_all, paired, surprise};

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
        Self::in_folder(&in_repository(&format!("tests/cli/charts/{family}")))
    }

    fn in_folder(folder: &str) -> Self {
        let case: Value = serde_json::from_slice(&std::fs::read(format!("{folder}/case.json")).unwrap()).unwrap();
        Self { picture: format!("{folder}/{}", case["image"].as_str().unwrap()), case }
    }

    fn series(&self) -> &[Value] {
        self.case["series"].as_array().unwrap()
    }

    /// The series that a subcommand gives, with no warning. `marks` pairs its flags with keys of `truth`.
    fn read(
        &self,
        subcommand: &str,
        truth: &Value,
        marks: &[(&str, &str)],
        more: &[&str],
    ) -> Result<Vec<Value>, String> {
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
        if outcome.status != 0 || !outcome.errors.lines().all(is_expected) {
            return Err(outcome.errors);
        }
        let answer: Value = serde_json::from_str(&outcome.out).unwrap();
        Ok(answer["series"].as_array().unwrap().clone())
    }
}

/// `slack` is in pixels.
fn follows(truth: &Value, series: &Value, slack: f64) -> bool {
    let (found, line) = (found_places(series), places(&truth["pixels"]));
    let reach = (truth["width"].as_f64().unwrap() / 2.0 + 0.5).max(2.0) + slack;
    length(&found) <= 1.15 * length(&line)
        && share_near(&line, &found, reach).min(share_near(&found, &line, reach)) >= 0.98
}

fn traces_every_line(chart: &Chart) -> Result<(), String> {
    let marks = [("--start", "start"), ("--end", "end"), ("--color-at", "color_at")];
    chart.series().iter().try_for_each(|truth| {
        match follows(truth, &chart.read("trace", truth, &marks, &[])?[0], 0.0) {
            true => Ok(()),
            false => Err(format!("{} was not followed", truth["name"])),
        }
    })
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

fn has_points(chart: &Chart, truth: &Value, series: &Value) -> bool {
    let (count, points) = (places(&truth["pixels"]).len(), series["points"].as_array().unwrap());
    let hits = (0..count).filter(|&index| points.iter().any(|point| is_at(chart, truth, index, point))).count();
    2.0 * hits as f64 / (count + points.len()) as f64 >= 0.95
}

fn finds_every_point(chart: &Chart) -> Result<(), String> {
    let subcommand = if chart.case["kind"] == "bar" { "bars" } else { "markers" };
    chart.series().iter().try_for_each(|truth| {
        let errors: &[&str] = if truth.get("tops").is_some() { &["--error-bars=asymmetric"] } else { &[] };
        match chart
            .read(subcommand, truth, &[("--like", "color_at")], errors)?
            .iter()
            .any(|it| has_points(chart, truth, it))
        {
            true => Ok(()),
            false => Err(format!("the points of {} were not found", truth["name"])),
        }
    })
}

/// Where the chart's true axes put a point's values.
fn true_place(case: &Value, point: &Value) -> Place {
    let ([x, y], system) = (["x", "y"].map(|key| point[key].as_f64().unwrap()), case["axes"].as_str().unwrap());
    let references = |key: &str| serde_json::from_value::<Vec<Vec<f64>>>(case[key].clone()).unwrap();
    if system == "polar-deg" {
        // The first two references are at 0 and 90 degrees, on one circle.
        let (east, north) = (&references("refs")[0], &references("refs")[1]);
        let (center, radius) = ([north[0], east[1]], x / east[2] * (east[0] - north[0]));
        return [center[0] + radius * y.to_radians().cos(), center[1] - radius * y.to_radians().sin()];
    }
    // The first references of both axes are in the corner.
    let step = |key: &str, value: f64, log: &str| {
        let (ends, even) = (references(key), |it: f64| if [log, "loglog"].contains(&system) { it.ln() } else { it });
        let share = (even(value) - even(ends[0][2])) / (even(ends[1][2]) - even(ends[0][2]));
        [0, 1].map(|i| (ends[1][i] - ends[0][i]) * share)
    };
    [0, 1].map(|i| references("x_refs")[0][i] + step("x_refs", x, "logx")[i] + step("y_refs", y, "logy")[i])
}

/// With no help, every series must come, and no other, with values that are within two pixels of their places.
fn fault_of_auto(folder: &str) -> Option<String> {
    let chart = Chart::in_folder(folder);
    let outcome = Desk::new().run(&["auto", &chart.picture, "--format=json"]);
    let Ok(answer) = serde_json::from_str::<Value>(&outcome.out) else { return Some(outcome.errors.trim().into()) };
    let (wanted, found) = (chart.series(), answer["series"].as_array().unwrap());
    let fits = |a: usize, b: usize| match chart.case["kind"] == "line" {
        true => follows(&wanted[a], &found[b], 1.0),
        false => has_points(&chart, &wanted[a], &found[b]),
    };
    let drifts = found.iter().flat_map(|series| {
        let points = series["points"].as_array().unwrap().iter().zip(found_places(series));
        points.map(|(point, at)| distance(true_place(&chart.case, point), at))
    });
    let (right, drift) = (paired(wanted.len(), found.len(), &fits), drifts.fold(0.0, f64::max));
    (right != wanted.len() || right != found.len() || drift > 2.0)
        .then(|| format!("{right} of {} series right among {}, values {drift:.1} px off", wanted.len(), found.len()))
}

#[test]
fn auto_reads_every_series() {
    judge_all("auto", "tests/cli/charts", &fault_of_auto);
}

macro_rules! families {
    ($check:ident: $($family:ident)*) => {
        $(#[test]
        fn $family() {
            let fault = $check(&Chart::of(stringify!($family))).err();
            assert_eq!(surprise(concat!("guided/", stringify!($family)), fault), None);
        })*
    };
}

families!(traces_every_line:
    clean hairline corners crossing coloured grid dashed loops marked spectrum noisy steps bands log dark jpeg scan polar
    histogram closed dots lettered filled on_axis spikes whiskers edge_to_edge ringing greys);
families!(finds_every_point: scatter crowded errorbars bars sideways stacked negative hatched tilted_bars tilted_errors
    hatched_on_grid tilted_specked);
