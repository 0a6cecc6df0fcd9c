//! Finding the parameters with the least squares, and making sure of them.

use std::cell::RefCell;

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt, MinimizationReport, TerminationReason};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

use super::linear::{self, Solution, length};
use super::slope::{self, Slope};
use super::{Observations, listed};
use super::{POOR, variation};
use crate::dtc::{Error, ErrorKind};
use crate::number;

/// Steps of one search, for each parameter.
const PATIENCE: usize = 400;
const SEARCHES: usize = 3;
/// Short searches from around the start, in case the first has ended in a shallow valley.
const OTHER_STARTS: usize = 12;
const MOST_CELLS_TO_RETRY: usize = 5_000;
const POLISHING_STEPS: usize = 8;
/// The relative error of derivatives while searching, and for the result.
const ROUGH: f64 = 1e-10;
const FINE: f64 = 1e-13;
/// At a minimum the next step is below this share of the standard errors.
const SETTLED: f64 = 1e-3;
/// Beyond this the arithmetic cannot tell a parameter from a mix of the others.
const MOST_INFLATION: f64 = 1e11;
/// A derivative that is no better than this has met a corner of the model.
const CORNER: f64 = 1e-9;
/// Where the model has no value, the search is told that it is very bad there.
const REPELLING: f64 = 1e140;

/// The value at each X, for these parameters.
pub type Evaluate<'a> = dyn FnMut(&[f64]) -> Result<Vec<f64>, Error> + 'a;

pub struct Minimum {
    pub parameters: Vec<f64>,
    /// The covariance for absolute errors is this times its transpose.
    pub spread: Vec<Vec<f64>>,
    pub has_corner: bool,
    /// As a share of the size of the data. Only a search has it.
    misfit: f64,
}

/// The model and the data, both divided by the errors and by the size of the data.
struct Weighted<'a> {
    model: &'a mut Evaluate<'a>,
    weights: Vec<f64>,
    target: Vec<f64>,
    /// The last good step for each derivative.
    steps: Vec<f64>,
    /// What ended a search from outside, such as the time limit.
    halt: Option<Error>,
}

/// The problem around one set of parameters, taken as linear.
struct Look {
    parameters: Vec<f64>,
    misfit: f64,
    /// How much of the misfit rounding alone can cause.
    noise: f64,
    slope_errors: Vec<f64>,
    step: Solution,
}

impl Weighted<'_> {
    fn values(&mut self, parameters: &[f64]) -> Result<Option<Vec<f64>>, Error> {
        match (self.model)(parameters) {
            Ok(mut values) => {
                values.iter_mut().zip(&self.weights).for_each(|(value, weight)| *value *= weight);
                Ok(values.iter().all(|value| value.abs() < REPELLING).then_some(values))
            }
            Err(error) if error.kind() == ErrorKind::Run => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn slopes(&mut self, parameters: &[f64], here: &[f64], goal: f64) -> Result<Vec<Slope>, Error> {
        let slope = |index: usize| {
            let (mut varied, step) = (parameters.to_vec(), self.steps[index]);
            let mut model = |value| {
                varied[index] = value;
                self.values(&varied)
            };
            let slope = slope::find(&mut model, parameters[index], here, step, goal)?;
            self.steps[index] = slope.step;
            Ok(slope)
        };
        (0..parameters.len()).map(slope).collect()
    }

    fn look(&mut self, parameters: Vec<f64>) -> Result<Option<Look>, Error> {
        let Some(here) = self.values(&parameters)? else { return Ok(None) };
        let (columns, slope_errors): (Vec<_>, _) =
            self.slopes(&parameters, &here, FINE)?.into_iter().map(|slope| (slope.values, slope.error)).unzip();
        let residuals: Vec<_> = self.target.iter().zip(&here).map(|(target, here)| target - here).collect();
        let terms: f64 = columns.iter().zip(&parameters).map(|(column, value)| length(column) * value.abs()).sum();
        let (noise, step) = (16.0 * f64::EPSILON * (1.0 + terms), linear::solve(&columns, &residuals));
        Ok(Some(Look { parameters, misfit: length(&residuals), noise, slope_errors, step }))
    }

    fn descended(&mut self, start: Vec<f64>, patience: usize) -> Result<(Vec<f64>, MinimizationReport<f64>), Error> {
        let problem = Problem { weighted: RefCell::new(&mut *self), parameters: DVector::from_vec(start) };
        let (problem, report) = LevenbergMarquardt::new().with_patience(patience).minimize(problem);
        let reached = problem.parameters.as_slice().to_vec();
        self.halt.take().map_or(Ok((reached, report)), Err)
    }

    /// The sum of squares is flat at its minimum, so the last digits come from Gauss-Newton steps that ignore it.
    fn polished(&mut self, parameters: Vec<f64>) -> Result<Look, Error> {
        let mut look = self.look(parameters)?.ok_or("the fit does not converge: the model has no finite value")?;
        for _ in 0..POLISHING_STEPS {
            if look.step.explained < 1e-11 * look.misfit {
                break;
            }
            match self.look(look.parameters.iter().zip(&look.step.coefficients).map(|(a, b)| a + b).collect())? {
                Some(next)
                    if next.step.explained < look.step.explained
                        && next.misfit <= look.misfit * (1.0 + 1e-9) + look.noise =>
                {
                    look = next;
                }
                _ => break,
            }
        }
        Ok(look)
    }
}

struct Problem<'a, 'b> {
    weighted: RefCell<&'b mut Weighted<'a>>,
    parameters: DVector<f64>,
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_, '_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, parameters: &DVector<f64>) {
        self.parameters.clone_from(parameters);
    }

    fn params(&self) -> DVector<f64> {
        self.parameters.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        let mut weighted = self.weighted.borrow_mut();
        let values = weighted.values(self.parameters.as_slice()).map_err(|error| weighted.halt = Some(error)).ok()?;
        Some(DVector::from_vec(match values {
            Some(values) => values.iter().zip(&weighted.target).map(|(value, target)| value - target).collect(),
            None => vec![REPELLING; weighted.target.len()],
        }))
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let (mut weighted, parameters) = (self.weighted.borrow_mut(), self.parameters.as_slice());
        let here = weighted.values(parameters).map_err(|error| weighted.halt = Some(error)).ok()??;
        let slopes = weighted.slopes(parameters, &here, ROUGH).map_err(|error| weighted.halt = Some(error)).ok()?;
        Some(DMatrix::from_vec(
            here.len(),
            parameters.len(),
            slopes.into_iter().flat_map(|slope| slope.values).collect(),
        ))
    }
}

pub fn minimize<'a>(
    model: &'a mut Evaluate<'a>,
    data: &Observations,
    names: &[String],
    start: Vec<f64>,
) -> Result<Minimum, Error> {
    let size = Some(length(&data.weighted(&data.y))).filter(|size| size.is_normal()).unwrap_or(1.0);
    let weights = data.weighted(&vec![1.0 / size; data.y.len()]);
    let target = data.y.iter().zip(&weights).map(|(y, weight)| y * weight).collect();
    let steps = start.iter().map(|&value| slope::first_step(value)).collect();
    let mut weighted = Weighted { model, weights, target, steps, halt: None };
    let mut best = settled(&mut weighted, names, start.clone())?;
    // Where the model explains little, a deeper valley is another feature of the data, and not what was asked for.
    let explains_most = variation(data).is_some_and(|all| (best.misfit * size / all).powi(2) < 1.0 - POOR);
    let mut random = fastrand::Rng::with_seed(1);
    for _ in (0..OTHER_STARTS).filter(|_| explains_most && data.y.len() * names.len() <= MOST_CELLS_TO_RETRY) {
        let other = start.iter().map(|value| value * (0.75 + 0.5 * random.f64())).collect();
        let (reached, report) = weighted.descended(other, PATIENCE / 20)?;
        if (2.0 * report.objective_function).sqrt() + 1e-9 < 0.5 * best.misfit {
            best = settled(&mut weighted, names, reached).ok().filter(|it| it.misfit < best.misfit).unwrap_or(best);
        }
    }
    best.spread.iter_mut().flatten().for_each(|cell| *cell /= size);
    Ok(best)
}

/// The minimum that a search from these parameters comes to rest in.
fn settled(weighted: &mut Weighted, names: &[String], mut parameters: Vec<f64>) -> Result<Minimum, Error> {
    let freedom = (weighted.target.len() - names.len()).max(1) as f64;
    for _ in 0..SEARCHES {
        let (reached, report) = weighted.descended(parameters, PATIENCE)?;
        let look = weighted.polished(reached)?;
        let undetermined = undetermined(&look, names);
        if !undetermined.is_empty() {
            return Err(format!(
                "the fit does not converge to one answer: {} not determined by the data; try other starting values or fewer parameters",
                listed(&undetermined) + if undetermined.len() == 1 { " is" } else { " are" },
            )
            .into());
        }
        let has_stopped = report.termination != TerminationReason::LostPatience;
        let has_corner = look.slope_errors.iter().any(|&error| error > CORNER);
        let scatter = look.misfit / freedom.sqrt();
        let is_settled = look.step.explained <= SETTLED * scatter + look.noise;
        if has_stopped && (is_settled || has_corner && look.step.explained <= scatter) {
            let Look { parameters, misfit, step, .. } = look;
            return Ok(Minimum { parameters, misfit, spread: step.spread, has_corner: !is_settled });
        }
        parameters = look.parameters;
    }
    let shown = |(name, value): (&String, &f64)| {
        format!("{name} = {}", number::text(number::rounded(*value, value.abs() / 1e3)))
    };
    let reached: Vec<_> = names.iter().zip(&parameters).map(shown).collect();
    Err(format!(
        "the fit does not converge: it gave up at {}; try other starting values or another model",
        reached.join(", ")
    )
    .into())
}

fn undetermined(look: &Look, names: &[String]) -> Vec<String> {
    let those = |flags: Vec<bool>| -> Vec<_> {
        names.iter().zip(flags).filter(|(_, flag)| *flag).map(|(name, _)| name.clone()).collect()
    };
    let idle = those(look.slope_errors.iter().map(|error| error.is_infinite()).collect());
    if !idle.is_empty() {
        return idle;
    }
    let most = MOST_INFLATION.min(0.1 / look.slope_errors.iter().copied().fold(0.0, f64::max));
    those(look.step.inflation.iter().map(|&inflation| inflation > most || inflation.is_nan()).collect())
}

/// For a model that is a sum of these columns.
pub fn solve_linear(columns: &[Vec<f64>], data: &Observations) -> Result<Minimum, Error> {
    let columns: Vec<_> = columns.iter().map(|column| data.weighted(column)).collect();
    let solution = linear::solve(&columns, &data.weighted(&data.y));
    if !solution.inflation.iter().all(|&inflation| inflation < MOST_INFLATION) {
        return Err(
            "the coefficients are not determined by the data: there are too few different X for this degree".into()
        );
    }
    Ok(Minimum { parameters: solution.coefficients, spread: solution.spread, has_corner: false, misfit: 0.0 })
}
