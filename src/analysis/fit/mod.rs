//! Least squares: the parameters with which a model comes nearest to the data, and how well they are known.

mod linear;
mod model;
mod ready;
mod report;
mod search;
mod slope;
mod traps;

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use linear::{dot, length};
pub use model::{Model, Start};
pub use ready::NAMES as READY_MODELS;
pub use traps::{negated_base, traps_in};

use super::statistics::extent;
use crate::dtc::{Call, Error, Machine, Program, Signature, Value};
use crate::number;

pub const OF_A_TRACE: &str =
    "the points of a trace are not independent measurements, so the standard errors may be far too small";
pub const OF_X_ERRORS: &str = "the fit does not use the error bars along X";

const MOST_PARAMETERS: usize = 100;
/// Of points times parameters, which is the size of the matrix of derivatives.
const MOST_CELLS: usize = 20_000_000;
/// A search that explains less than this share of the variation may have ended in the wrong valley.
const POOR: f64 = 0.5;

#[derive(Clone, Default)]
pub struct Observations {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// Of each Y, for a weighted fit.
    pub errors: Option<Vec<f64>>,
    /// Whether the errors are standard deviations as they stand. If not, they only weigh the points against each other.
    pub is_absolute: bool,
}

pub struct Parameter {
    pub name: String,
    pub value: f64,
    /// The standard error.
    pub error: f64,
}

pub struct Fit {
    pub formula: String,
    pub parameters: Vec<Parameter>,
    pub covariance: Vec<Vec<f64>>,
    pub data: Observations,
    /// The model at each X.
    pub fitted: Vec<f64>,
    /// The sum of the squared residuals, each divided by its error if there are errors.
    pub chi_square: f64,
    /// None if Y does not vary.
    pub r_squared: Option<f64>,
    pub warnings: Vec<String>,
}

impl Observations {
    /// Takes the errors upward and downward as weights, unless all are zero. Gives a warning if they differ.
    pub fn weigh_by(&mut self, up: &[f64], down: &[f64]) -> Option<String> {
        let errors: Vec<_> = up.iter().zip(down).map(|(up, down)| up.midpoint(*down)).collect();
        self.errors = errors.iter().any(|&error| error != 0.0).then_some(errors);
        (up != down).then(|| "the error bars are asymmetric: each point is weighted by the mean of its two arms".into())
    }

    fn weighted(&self, values: &[f64]) -> Vec<f64> {
        match &self.errors {
            Some(errors) => values.iter().zip(errors).map(|(value, error)| value / error).collect(),
            None => values.to_vec(),
        }
    }

    fn check(&self, parameters: usize) -> Result<(), String> {
        let (points, least) = (self.x.len(), parameters + usize::from(!self.is_absolute));
        if parameters > MOST_PARAMETERS || points.saturating_mul(parameters) > MOST_CELLS {
            return Err(format!(
                "a fit may have {MOST_PARAMETERS} parameters, and {MOST_CELLS} points times parameters"
            ));
        }
        if points < least {
            return Err(format!(
                "too few points: {parameters} parameters and their errors take {least}, and there are {points}"
            ));
        }
        let Some(errors) = &self.errors else {
            return if self.is_absolute {
                Err("absolute errors need error bars, and there are none".into())
            } else {
                Ok(())
            };
        };
        match errors.iter().position(|&error| !(error.is_normal() && error > 0.0)) {
            Some(index) => Err(format!(
                "the point at x = {} has no error above zero, so it cannot be weighted: give it one, or fit without weights",
                number::text(self.x[index])
            )),
            None => Ok(()),
        }
    }
}

impl Fit {
    /// `call` is the call of DTC whose limits the work counts against.
    pub fn new(call: &mut Call, model: &Model, data: Observations) -> Result<Self, Error> {
        data.check(model.names.len())?;
        let (minimum, fitted) = model.minimize(call, &data).map_err(|error| model.explained(error))?;
        let residuals: Vec<_> = data.y.iter().zip(&fitted).map(|(y, fitted)| y - fitted).collect();
        let misfit = length(&data.weighted(&residuals));
        let scale = if data.is_absolute { 1.0 } else { misfit / ((data.x.len() - model.names.len()) as f64).sqrt() };
        let spread: Vec<Vec<_>> =
            minimum.spread.iter().map(|row| row.iter().map(|cell| cell * scale).collect()).collect();
        let parameter = |(index, name): (usize, &String)| Parameter {
            name: name.clone(),
            value: minimum.parameters[index],
            error: length(&spread[index]),
        };
        let mut fit = Self {
            formula: model.formula.clone(),
            parameters: model.names.iter().enumerate().map(parameter).collect(),
            covariance: spread.iter().map(|a| spread.iter().map(|b| dot(a, b)).collect()).collect(),
            r_squared: variation(&data).map(|variation| 1.0 - (misfit / variation).powi(2)),
            chi_square: misfit * misfit,
            warnings: model.warnings.clone(),
            data,
            fitted,
        };
        if !fit.parameters.iter().all(|parameter| parameter.value.is_finite() && parameter.error.is_finite()) {
            return Err("the fit does not converge: its parameters are beyond the range of numbers".into());
        }
        if minimum.has_corner {
            fit.warnings.push("the model has a corner at the best values, so their standard errors are rough".into());
        }
        if let Some(share) = fit.r_squared.filter(|&share| share < POOR && !model.is_linear()) {
            fit.warnings.push(format!(
                "the model explains only {:.0}% of the variation: other starting values may fit better",
                100.0 * share.max(0.0)
            ));
        }
        let again = model.values(call, &minimum.parameters, &fit.data.x)?;
        let lost: Vec<_> = again.iter().zip(&fit.fitted).map(|(again, fitted)| again - fitted).collect();
        if length(&fit.data.weighted(&lost)) > 0.01 * misfit + 1e-9 * length(&fit.data.weighted(&fit.data.y)) {
            fit.warnings
                .push("X is so far from zero that the terms of this formula cancel: subtract a constant from X".into());
        }
        Ok(fit)
    }

    /// For a host that is not running code. The whole fit is one run, so that the host's time limit covers it.
    pub fn on(machine: &mut Machine, model: &str, start: Start, data: Observations) -> Result<Self, Error> {
        let (model, result) = (model.to_owned(), Arc::new(Mutex::new(None)));
        let shared = result.clone();
        machine.define(Signature { name: "fit", parameters: &[], help: "" }, move |call| {
            call.set_runtime(Duration::MAX);
            let model = Model::from_text(call, &model, start.clone())?;
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = Some(Self::new(call, &model, data.clone())?);
            Ok(Value::Nothing)
        });
        machine.run(&Program::parse("the fit", "fit()")?)?;
        let fit = result.lock().unwrap_or_else(PoisonError::into_inner).take();
        Ok(fit.ok_or("the fit has no result")?)
    }

    pub fn degrees_of_freedom(&self) -> usize {
        self.fitted.len() - self.parameters.len()
    }

    /// Each Y less the model.
    pub fn residuals(&self) -> Vec<f64> {
        self.data.y.iter().zip(&self.fitted).map(|(y, fitted)| y - fitted).collect()
    }
}

/// The misfit of the best constant.
fn variation(data: &Observations) -> Option<f64> {
    let ((low, high), weights) = (extent(&data.y), data.weighted(&vec![1.0; data.y.len()]));
    let mean = dot(&data.weighted(&data.y), &weights) / dot(&weights, &weights);
    let variation = length(&data.weighted(&data.y.iter().map(|y| y - mean).collect::<Vec<_>>()));
    (low < high && variation.is_normal()).then_some(variation)
}

/// Such as "a, b and c".
fn listed(names: &[String]) -> String {
    match names {
        [most @ .., last] if !most.is_empty() => format!("{} and {last}", most.join(", ")),
        _ => names.concat(),
    }
}
