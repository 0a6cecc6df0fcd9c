//! Which points of a traced path become data. The path itself is kept, so the choice can change at any time.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::axes::{Axis, Mapping, Value, ValueError};
use crate::geometry::{Pixel, distances_along, simplified};
use crate::number;

const MOST_POINTS: usize = 2_000_000;
/// A step that lies this many pixels beyond an end of the path still counts as reached.
const END_SLACK: f64 = 0.75;

/// Distances and values are kept as typed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Choice {
    #[default]
    All,
    /// So many pixels apart along the X axis.
    Input(String),
    /// So many pixels apart along the path.
    InputPath(String),
    /// At each multiple of a step in X.
    Output(String),
    /// So far apart along the path, in the units of the axes.
    OutputPath(String),
    /// So many points, evenly spread along the path.
    Count(String),
    /// So many steps in each decade of X.
    PerDecade(String),
    /// At these values of X, separated by `;`.
    At(String),
    /// The fewest points that stay within so many pixels of the path.
    Fewest(String),
}

/// One way of choosing, for menus and help.
pub struct Way {
    pub name: &'static str,
    pub help: &'static str,
    pub make: fn(String) -> Choice,
}

pub const WAYS: [Way; 9] = [
    Way { name: "all", help: "every traced point, about one a pixel", make: |_| Choice::All },
    Way { name: "input", help: "so many pixels apart along the X axis", make: Choice::Input },
    Way { name: "input-path", help: "so many pixels apart along the path", make: Choice::InputPath },
    Way { name: "output", help: "at each multiple of this step in X", make: Choice::Output },
    Way { name: "output-path", help: "so far apart along the path, in the axes' units", make: Choice::OutputPath },
    Way { name: "count", help: "so many points, evenly along the path", make: Choice::Count },
    Way { name: "per-decade", help: "so many steps in each decade of X", make: Choice::PerDecade },
    Way { name: "at", help: "at these X values, separated by ;", make: Choice::At },
    Way { name: "fewest", help: "the fewest points within so many pixels", make: Choice::Fewest },
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Chosen {
    pub at: Pixel,
    /// The X that was asked for, free of rounding.
    pub exact_x: Option<f64>,
}

#[derive(Debug, Default)]
pub struct Selection {
    pub points: Vec<Chosen>,
    pub warning: Option<String>,
}

impl Choice {
    /// The name of the way, and what was typed for it.
    pub fn parts(&self) -> (&'static str, &str) {
        let (index, typed) = match self {
            Self::All => (0, ""),
            Self::Input(typed) => (1, typed.as_str()),
            Self::InputPath(typed) => (2, typed.as_str()),
            Self::Output(typed) => (3, typed.as_str()),
            Self::OutputPath(typed) => (4, typed.as_str()),
            Self::Count(typed) => (5, typed.as_str()),
            Self::PerDecade(typed) => (6, typed.as_str()),
            Self::At(typed) => (7, typed.as_str()),
            Self::Fewest(typed) => (8, typed.as_str()),
        };
        (WAYS[index].name, typed)
    }

    pub fn apply(&self, path: &[Pixel], mapping: &Mapping) -> Result<Selection, ValueError> {
        let (name, typed) = self.parts();
        let amount = || match mapping.read_number(typed)? {
            amount if amount > 0.0 => Ok(amount),
            _ => Err(ValueError(format!("the choice of points `{name}` needs a number above zero, not `{typed}`"))),
        };
        let whole = || match amount()? {
            count if count.fract() == 0.0 => Ok(count),
            _ => Err(ValueError(format!("the choice of points `{name}` needs a whole number, not `{typed}`"))),
        };
        if path.is_empty() {
            return Ok(Selection::default());
        }
        let runs = mapping.unbroken(path);
        let path = &runs.concat();
        let plain = |points: Vec<Pixel>| points.into_iter().map(|at| Chosen { at, exact_x: None }).collect();
        let values = |run: &[Pixel]| run.iter().map(|&at| mapping.value(at)).collect::<Result<Vec<_>, _>>();
        let passings = |targets: &[f64]| -> Result<Vec<Chosen>, ValueError> {
            let of_run = |run: &&[Pixel]| crossings(run, &values(run)?, targets, mapping);
            let all = runs.iter().map(of_run).collect::<Result<Vec<_>, _>>()?;
            Ok(all.into_iter().flatten().filter(|point| mapping.part(point.at).is_ok()).collect())
        };
        let mut warning = None;
        let points: Vec<Chosen> = match self {
            _ if path.is_empty() => Vec::new(),
            Self::All => plain(path.to_vec()),
            Self::Fewest(_) => {
                let tolerance = amount()?;
                plain(
                    runs.iter()
                        .flat_map(|run| simplified(run, tolerance).into_iter().map(|index| run[index]))
                        .collect(),
                )
            }
            Self::InputPath(_) => plain(spaced(path, &joined(&runs, |run| Ok(distances_along(run)))?, amount()?)?),
            Self::Input(_) => plain(spaced(path, &joined(&runs, |run| pixels_along_x(run, mapping))?, amount()?)?),
            Self::OutputPath(_) => {
                let in_plane = |run: &[Pixel]| {
                    Ok(distances_along(&Vec::from_iter(values(run)?.iter().map(|value| Pixel::new(value.x, value.y)))))
                };
                plain(spaced(path, &joined(&runs, in_plane)?, amount()?)?)
            }
            Self::Count(_) => {
                let (along, count) = (joined(&runs, |run| Ok(distances_along(run)))?, whole()?);
                let length = along[along.len() - 1];
                let step = if count > 1.0 && length > 0.0 { length / (count - 1.0) } else { f64::MAX };
                plain(spaced(path, &along, step)?)
            }
            Self::Output(_) => {
                let ((low, high), step) = (x_range(&values(path)?), amount()?);
                let targets =
                    counted(low / step, high / step)?.map(|count| number::rounded(count * step, step * 1e-12));
                passings(&targets.collect::<Vec<_>>())?
            }
            Self::PerDecade(_) => {
                let ((low, high), steps) = (x_range(&values(path)?), whole()?);
                if low * high <= 0.0 {
                    return Err(ValueError("steps per decade need X values that are all on one side of zero".into()));
                }
                let (near, far) = (low.abs().min(high.abs()), low.abs().max(high.abs()));
                let powers = counted(near.log10() * steps, far.log10() * steps)?.map(|count| 10f64.powf(count / steps));
                let mut targets: Vec<_> = powers.map(|x| number::rounded(x, x * 1e-9).copysign(low)).collect();
                targets.sort_by(f64::total_cmp);
                passings(&targets)?
            }
            Self::At(_) => {
                let mut targets = typed.split(';').map(|x| mapping.read(Axis::X, x)).collect::<Result<Vec<_>, _>>()?;
                targets.sort_by(f64::total_cmp);
                targets.dedup();
                let points = passings(&targets)?;
                targets.retain(|&x| points.iter().all(|point| point.exact_x != Some(x)));
                let shown = targets.into_iter().map(|x| mapping.show(Axis::X, x, 0.0).map(|shown| shown.to_string()));
                let missed = shown.collect::<Result<Vec<_>, _>>()?;
                warning = (!missed.is_empty()).then(|| format!("the curve does not reach x = {}", missed.join(", ")));
                points
            }
        };
        if points.is_empty() {
            warning.get_or_insert_with(|| format!("the choice `{self}` leaves no points"));
        }
        Ok(Selection { points, warning })
    }
}

fn too_many() -> ValueError {
    ValueError(format!("that choice gives more than {MOST_POINTS} points: take a larger step"))
}

/// The whole numbers from just below `low` to just above `high`.
fn counted(low: f64, high: f64) -> Result<impl Iterator<Item = f64>, ValueError> {
    let count = high.ceil() - low.floor();
    let within = count <= MOST_POINTS as f64;
    within.then(|| (0..=count as usize).map(move |index| low.floor() + index as f64)).ok_or_else(too_many)
}

fn x_range(values: &[Value]) -> (f64, f64) {
    values.iter().fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value.x), high.max(value.x)))
}

/// A measure along each run in turn, to which the gaps between them add nothing.
fn joined(
    runs: &[&[Pixel]],
    measure: impl Fn(&[Pixel]) -> Result<Vec<f64>, ValueError>,
) -> Result<Vec<f64>, ValueError> {
    let mut along = Vec::new();
    for run in runs {
        let start = along.last().copied().unwrap_or(0.0);
        along.extend(measure(run)?.into_iter().map(|distance| start + distance));
    }
    Ok(along)
}

/// Points at every `step` of `along`, a measure that never falls, from the start of the path.
fn spaced(path: &[Pixel], along: &[f64], step: f64) -> Result<Vec<Pixel>, ValueError> {
    let length = along[along.len() - 1];
    let place = |distance: f64| {
        let after = along.partition_point(|&reached| reached < distance).min(path.len() - 1);
        let before = after.saturating_sub(1);
        let span = along[after] - along[before];
        path[before].lerp(path[after], if span > 0.0 { (distance - along[before]) / span } else { 0.0 })
    };
    Ok(counted(0.0, (length / step + 1e-9).floor())?.map(|count| place(count * step)).collect())
}

/// How many pixels the path has travelled along the X axis, whichever way that axis runs.
fn pixels_along_x(path: &[Pixel], mapping: &Mapping) -> Result<Vec<f64>, ValueError> {
    let mut along = vec![0.0];
    for pair in path.windows(2) {
        let worth = mapping.pixel_worth(pair[0].lerp(pair[1], 0.5))?.x;
        let change = (mapping.value(pair[1])?.x - mapping.value(pair[0])?.x).abs();
        along.push(along[along.len() - 1] + (change / worth).min(pair[0].distance(pair[1])));
    }
    Ok(along)
}

/// Each place where the path passes one of the sorted `targets` in X, in the path's order.
fn crossings(path: &[Pixel], values: &[Value], targets: &[f64], mapping: &Mapping) -> Result<Vec<Chosen>, ValueError> {
    let mut points: Vec<Chosen> = Vec::new();
    // A steep stretch wavers about its X, which is still one passing until the path has left by a pixel.
    let mut lingering_at = None;
    let mut add = |x: f64, at: Pixel, lingering_at: &mut Option<f64>| {
        if lingering_at.replace(x) != Some(x) {
            let exact = mapping.value(at).and_then(|value| mapping.pixel(Value { x, y: value.y }));
            points.push(Chosen { at: exact.unwrap_or(at), exact_x: Some(x) });
        }
        if points.len() > MOST_POINTS { Err(too_many()) } else { Ok(()) }
    };
    let between =
        |low: f64, high: f64| &targets[targets.partition_point(|&x| x < low)..targets.partition_point(|&x| x <= high)];
    let (low, high) = x_range(values);
    let just_beyond = |index: usize| -> Result<Option<f64>, ValueError> {
        let (x, slack) = (values[index].x, mapping.pixel_worth(path[index])?.x * END_SLACK);
        let outside = between(x - slack, x + slack).iter().copied().filter(|&target| target < low || target > high);
        Ok(outside.min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs())))
    };
    if let Some(x) = just_beyond(0)? {
        add(x, extended(path.iter().zip(values), x), &mut lingering_at)?;
    }
    for (index, pair) in values.windows(2).enumerate() {
        let (from, to) = (pair[0].x, pair[1].x);
        if let Some(x) = lingering_at
            && (from - x).abs() > mapping.pixel_worth(path[index])?.x
        {
            lingering_at = None;
        }
        let mut passed = between(from.min(to), from.max(to)).to_vec();
        if to < from {
            passed.reverse();
        }
        for x in passed {
            let share = if to == from { 0.0 } else { (x - from) / (to - from) };
            add(x, path[index].lerp(path[index + 1], share), &mut lingering_at)?;
        }
    }
    if let Some(x) = just_beyond(path.len() - 1)? {
        add(x, extended(path.iter().zip(values).rev(), x), &mut lingering_at)?;
    }
    Ok(points)
}

/// The place at `x` on the straight continuation of a path beyond its first point, a few pixels at most.
fn extended<'a>(mut inward: impl Iterator<Item = (&'a Pixel, &'a Value)>, x: f64) -> Pixel {
    let Some((&tip, tip_value)) = inward.next() else { return Pixel::default() };
    let Some((&inner, inner_value)) = inward.find(|(at, _)| at.distance(tip) >= 3.0) else { return tip };
    let share = (x - tip_value.x) / (inner_value.x - tip_value.x);
    if (-1.0..0.0).contains(&share) { tip.lerp(inner, share) } else { tip }
}

impl fmt::Display for Choice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.parts() {
            (name, "") => out.write_str(name),
            (name, typed) => write!(out, "{name}={typed}"),
        }
    }
}

impl FromStr for Choice {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        let (name, typed) = text.trim().split_once(['=', ' ']).unwrap_or((text.trim(), ""));
        let Some(way) = WAYS.iter().find(|way| way.name == name) else {
            return Err(format!(
                "`{name}` is not a choice of points; there are {}",
                WAYS.map(|way| way.name).join(", ")
            ));
        };
        match ((way.make)(typed.trim().into()), typed.trim()) {
            (Self::All, "") => Ok(Self::All),
            (Self::All, _) => Err("`all` takes no value".into()),
            (_, "") => Err(format!("`{name}` needs a value, as in {name}=10: {}", way.help)),
            (choice, _) => Ok(choice),
        }
    }
}
