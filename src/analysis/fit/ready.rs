//! The models that need no formula and no starting values.
//!
//! Each is fitted around the middle of the data, where it is well conditioned even if X is a year, and the result is
//! then restated in the usual parameters.

use super::Observations;
use super::linear::{dot, length};
use super::search::{self, Minimum};
use crate::analysis::statistics::extent;
use crate::dtc::Error;

/// Each with its formula in short.
pub const NAMES: [(&str, &str); 11] = [
    ("line", "c0 + c1 x"),
    ("polynomial:2", "c0 + c1 x + c2 x²"),
    ("polynomial:3", "or any degree up to 20"),
    ("exponential", "a exp(b x)"),
    ("exponential+c", "the same, plus c"),
    ("power", "a x ** b"),
    ("power+c", "the same, plus c"),
    ("gaussian", "a peak a high at mu, sigma wide"),
    ("gaussian+c", "the same, plus c"),
    ("logistic", "a / (1 + exp(-k (x - x0)))"),
    ("logistic+c", "the same, plus c"),
];
const HIGHEST_DEGREE: usize = 20;
/// Starting values are tried on about so many points.
const SAMPLE: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ready {
    Polynomial(usize),
    /// `a` times the shape, with `c` added if there is an offset.
    Scaled {
        shape: Shape,
        has_offset: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Exponential,
    Power,
    Gaussian,
    Logistic,
}

impl Ready {
    /// `None` if the text is no such name, and so a formula.
    pub fn named(text: &str) -> Result<Option<Self>, String> {
        let name = text.replace(' ', "").to_lowercase();
        let (stem, has_offset) = name.strip_suffix("+c").map_or((&*name, false), |stem| (stem, true));
        let shape = match stem {
            "exponential" => Shape::Exponential,
            "power" => Shape::Power,
            "gaussian" => Shape::Gaussian,
            "logistic" => Shape::Logistic,
            _ if name == "line" => return Ok(Some(Self::Polynomial(1))),
            _ if name.split(':').next() == Some("polynomial") => {
                let degree = name.split_once(':').and_then(|(_, degree)| degree.trim_end_matches(".0").parse().ok());
                let degree = degree.filter(|degree| *degree <= HIGHEST_DEGREE);
                let wanted = || format!("give the polynomial a degree from 0 to {HIGHEST_DEGREE}, as in polynomial:3");
                return Ok(Some(Self::Polynomial(degree.ok_or_else(wanted)?)));
            }
            _ => return Ok(None),
        };
        Ok(Some(Self::Scaled { shape, has_offset }))
    }

    pub fn names(self) -> Vec<String> {
        match self {
            Self::Polynomial(degree) => (0..=degree).map(|power| format!("c{power}")).collect(),
            Self::Scaled { shape, has_offset } => {
                ["a"].iter().chain(shape.names()).chain(has_offset.then_some(&"c")).map(|&name| name.into()).collect()
            }
        }
    }

    /// In DTC.
    pub fn formula(self) -> String {
        let term = |power| match power {
            0 => "c0".into(),
            1 => "c1 * x".into(),
            _ => format!("c{power} * x ** {power}"),
        };
        match self {
            Self::Polynomial(degree) => (0..=degree).map(term).collect::<Vec<String>>().join(" + "),
            Self::Scaled { shape, has_offset } => {
                format!("{}{}", shape.formula(), if has_offset { " + c" } else { "" })
            }
        }
    }

    pub fn value(self, x: f64, parameters: &[f64]) -> f64 {
        match self {
            Self::Polynomial(_) => parameters.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient),
            Self::Scaled { shape, has_offset } => {
                let offset = if has_offset { parameters[parameters.len() - 1] } else { 0.0 };
                parameters[0] * shape.value(x, &parameters[1..]) + offset
            }
        }
    }

    /// Gives the model at each X too. `given` has any starting values, and `work` is told of the steps spent.
    pub fn fit(
        self,
        data: &Observations,
        given: &[(String, f64)],
        work: &mut dyn FnMut(usize) -> Result<(), Error>,
    ) -> Result<(Minimum, Vec<f64>), Error> {
        let (low, high) = extent(&data.x);
        let (middle, radius) = (low.midpoint(high), Some(high / 2.0 - low / 2.0).filter(|r| *r > 0.0).unwrap_or(1.0));
        let moved = |x: f64| match self {
            Self::Polynomial(_) => (x - middle) / radius,
            Self::Scaled { shape: Shape::Exponential, .. } => x - middle,
            Self::Scaled { shape: Shape::Power, .. } => x / middle,
            Self::Scaled { .. } => x,
        };
        let x: Vec<_> = data.x.iter().map(|&x| moved(x)).collect();
        let mut evaluate = |parameters: &[f64]| {
            work(20 * x.len())?;
            Ok(x.iter().map(|&x| self.value(x, parameters)).collect())
        };
        let mut minimum = match self {
            Self::Polynomial(degree) => {
                let powers: Vec<_> =
                    (0..=degree as i32).map(|power| x.iter().map(|x| x.powi(power)).collect()).collect();
                search::solve_linear(&powers, data)?
            }
            Self::Scaled { shape: Shape::Power, .. } if low < 0.0 || high == 0.0 => {
                return Err(format!("a power needs X above zero, and there is {low}").into());
            }
            Self::Scaled { shape, has_offset } => {
                let start = shape.start(&x, data, has_offset, given)?;
                search::minimize(&mut evaluate, data, &self.names(), start)?
            }
        };
        let fitted = x.iter().map(|&x| self.value(x, &minimum.parameters)).collect();
        match self {
            Self::Polynomial(_) => expand(&mut minimum, middle, radius),
            Self::Scaled { shape: Shape::Exponential, .. } => rescale(&mut minimum, middle)?,
            Self::Scaled { shape: Shape::Power, .. } => rescale(&mut minimum, libm::log(middle))?,
            Self::Scaled { shape: Shape::Gaussian, .. } if minimum.parameters[2] < 0.0 => {
                minimum.parameters[2] *= -1.0;
                minimum.spread[2].iter_mut().for_each(|cell| *cell *= -1.0);
            }
            Self::Scaled { .. } => {}
        }
        Ok((minimum, fitted))
    }
}

/// From powers of `(x - middle) / radius` to powers of `x`.
fn expand(minimum: &mut Minimum, middle: f64, radius: f64) {
    let count = minimum.parameters.len();
    let expanded = |coefficients: Vec<f64>| {
        coefficients.iter().rev().fold(vec![0.0; count], |sum, &coefficient| {
            let raised = [coefficient].into_iter().chain(sum.iter().map(|cell| cell / radius));
            raised.zip(&sum).map(|(raised, cell)| raised - cell * (middle / radius)).collect()
        })
    };
    minimum.parameters = expanded(minimum.parameters.clone());
    for column in 0..count {
        let cells = expanded(minimum.spread.iter().map(|row| row[column]).collect());
        minimum.spread.iter_mut().zip(cells).for_each(|(row, cell)| row[column] = cell);
    }
}

/// Takes `a` to `a * exp(-b * shift)`.
fn rescale(minimum: &mut Minimum, shift: f64) -> Result<(), Error> {
    let (a, factor) = (minimum.parameters[0], libm::exp(-minimum.parameters[1] * shift));
    if !(a * factor).is_normal() {
        return Err(
            "`a` is beyond the range of numbers, since X is far from zero: write a model with x - its first value"
                .into(),
        );
    }
    minimum.parameters[0] *= factor;
    minimum.spread[0] = minimum.spread[0]
        .iter()
        .zip(&minimum.spread[1])
        .map(|(of_a, of_b)| factor * (of_a - a * shift * of_b))
        .collect();
    Ok(())
}

impl Shape {
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Exponential | Self::Power => &["b"],
            Self::Gaussian => &["mu", "sigma"],
            Self::Logistic => &["k", "x0"],
        }
    }

    fn formula(self) -> &'static str {
        match self {
            Self::Exponential => "a * exp(b * x)",
            Self::Power => "a * x ** b",
            Self::Gaussian => "a * exp(-0.5 * ((x - mu) / sigma) ** 2)",
            Self::Logistic => "a / (1 + exp(-k * (x - x0)))",
        }
    }

    fn value(self, x: f64, own: &[f64]) -> f64 {
        match self {
            Self::Exponential => libm::exp(own[0] * x),
            Self::Power => libm::pow(x, own[0]),
            Self::Gaussian => libm::exp(-0.5 * ((x - own[0]) / own[1]).powi(2)),
            Self::Logistic => 1.0 / (1.0 + libm::exp(-own[0] * (x - own[1]))),
        }
    }

    /// The best of a coarse grid of shapes, each with the `a` and `c` that suit it.
    fn start(
        self,
        x: &[f64],
        data: &Observations,
        has_offset: bool,
        given: &[(String, f64)],
    ) -> Result<Vec<f64>, Error> {
        let by_height = |a: &usize, b: &usize| data.y[*a].total_cmp(&data.y[*b]);
        let extremes = [(0..x.len()).min_by(by_height), (0..x.len()).max_by(by_height)].map(|index| index.unwrap_or(0));
        let stride = x.len().div_ceil(SAMPLE);
        // A narrow peak may lie between the points of the sample.
        let is_taken =
            |index: &usize| index.is_multiple_of(stride) || extremes.iter().any(|at| at.abs_diff(*index) < 10);
        let sample: Vec<_> = (0..x.len()).filter(is_taken).collect();
        let sampled = |all: &[f64]| sample.iter().map(|&index| all[index]).collect::<Vec<_>>();
        let (places, y) = (sampled(x), sampled(&data.weighted(&data.y)));
        let weights = sampled(&data.weighted(&vec![1.0; x.len()]));
        let mut grid = vec![Vec::new()];
        for (name, tried) in self.names().iter().zip(self.candidates(x, extremes, has_offset)) {
            let tried = given.iter().find(|(known, _)| known == name).map_or(tried, |(_, value)| vec![*value]);
            grid = grid.iter().flat_map(|own| tried.iter().map(move |&value| [&own[..], &[value]].concat())).collect();
        }
        let rated = grid.into_iter().filter_map(|own| {
            let shape: Vec<_> = places.iter().zip(&weights).map(|(&x, weight)| self.value(x, &own) * weight).collect();
            let (a, c) = scale_and_offset(&shape, &y, has_offset.then_some(&weights));
            let misses: Vec<_> = (0..y.len()).map(|i| y[i] - a * shape[i] - c * weights[i]).collect();
            let start: Vec<_> = [a].into_iter().chain(own).chain(has_offset.then_some(c)).collect();
            (a.is_finite() && c.is_finite()).then(|| (length(&misses), start))
        });
        let best = rated.min_by(|a, b| a.0.total_cmp(&b.0));
        Ok(best.ok_or("the fit does not converge: no starting values of this model come near the data")?.1)
    }

    /// For each of its own parameters.
    fn candidates(self, x: &[f64], extremes: [usize; 2], has_offset: bool) -> Vec<Vec<f64>> {
        let (low, high) = extent(x);
        let doublings =
            |first: f64, count: i32, root: f64| (0..count).map(move |n| first * (f64::from(n) / root).exp2());
        let signed = |sizes: Vec<f64>| sizes.iter().flat_map(|&size| [size, -size]).collect();
        let evenly = (0..=24).map(|step| low + (high - low) * f64::from(step) / 24.0);
        let centers = evenly.chain(extremes.map(|index| x[index])).collect();
        match self {
            Self::Exponential => vec![signed(doublings(0.02 / (high - low), 60, 4.0).collect())],
            Self::Power => vec![signed(doublings(0.02, 48, 4.0).collect())],
            Self::Gaussian => vec![centers, doublings(high - low, 13, -1.0).collect()],
            Self::Logistic => {
                let rates = doublings(1.0 / (high - low), 9, 1.0).collect();
                // With an offset a falling curve is also a rising one with `a` below zero.
                vec![if has_offset { rates } else { signed(rates) }, centers]
            }
        }
    }
}

/// The `a` and `c` with which `a * shape + c * constant` comes nearest to `y`.
fn scale_and_offset(shape: &[f64], y: &[f64], constant: Option<&Vec<f64>>) -> (f64, f64) {
    let level = |values: &[f64]| constant.map_or(0.0, |constant| dot(values, constant) / dot(constant, constant));
    let mean = level(shape);
    let varying: Vec<_> =
        (0..y.len()).map(|i| shape[i] - constant.map_or(0.0, |constant| mean * constant[i])).collect();
    let a = dot(&varying, y) / dot(&varying, &varying);
    (a, level(y) - a * mean)
}
