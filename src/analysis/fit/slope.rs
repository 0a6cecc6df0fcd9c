//! The derivative of a model by one parameter.
//!
//! Standard errors are only as good as this, and no rule for the step suits both a rate of 1e-9 and a peak at 1e9
//! that is 1 wide. So steps are tried until one is good by its own estimate of its error.

use super::linear::length;
use crate::dtc::Error;

const FACTOR: f64 = 8.0;
/// In each direction.
const MOST_TRIES: usize = 24;
/// Below this error the best step is near, so a direction in which it grows can be left.
const PROMISING: f64 = 1e-4;

pub struct Slope {
    pub values: Vec<f64>,
    /// Relative, and infinite if the parameter changes nothing.
    pub error: f64,
    pub step: f64,
}

/// The model with this value of the parameter, or `None` where it has none.
pub type Varied<'a> = dyn FnMut(f64) -> Result<Option<Vec<f64>>, Error> + 'a;

pub fn first_step(parameter: f64) -> f64 {
    (if parameter.is_normal() { parameter.abs() } else { 1.0 }).log2().floor().exp2() / 1024.0
}

/// `here` is the model at `parameter`. The search starts from `step`, and ends at an error below `goal`.
pub fn find(model: &mut Varied, parameter: f64, here: &[f64], step: f64, goal: f64) -> Result<Slope, Error> {
    let flat = Slope { values: vec![0.0; here.len()], error: f64::INFINITY, step };
    let mut best = with_step(model, parameter, here, step)?.unwrap_or(flat);
    // The last step, its factor, and how often it was no better.
    let mut directions = [(step, 1.0 / FACTOR, 0), (step, FACTOR, 0)];
    for _ in 0..MOST_TRIES {
        for (step, factor, misses) in &mut directions {
            if best.error < goal || *misses == 2 {
                continue;
            }
            *step *= *factor;
            match with_step(model, parameter, here, *step)? {
                Some(slope) if slope.error < best.error => best = slope,
                _ => *misses += usize::from(best.error < PROMISING),
            }
        }
    }
    Ok(best)
}

/// Central differences over a step and its half, extrapolated to no step.
fn with_step(model: &mut Varied, parameter: f64, here: &[f64], step: f64) -> Result<Option<Slope>, Error> {
    if step < 4.0 * f64::EPSILON * parameter.abs() {
        return Ok(None);
    }
    let places = [-1.0, -0.5, 0.5, 1.0].map(|share| parameter + share * step);
    let mut around = Vec::new();
    for place in places {
        let Some(values) = model(place)? else { return Ok(None) };
        around.push(values);
    }
    let difference = |low: usize, high: usize| -> Vec<f64> {
        around[high].iter().zip(&around[low]).map(|(a, b)| (a - b) / (places[high] - places[low])).collect()
    };
    let (wide, narrow) = (difference(0, 3), difference(1, 2));
    let gap: Vec<_> = narrow.iter().zip(&wide).map(|(narrow, wide)| narrow - wide).collect();
    let bend: Vec<_> = here.iter().enumerate().map(|(i, here)| (around[0][i] - here) + (around[3][i] - here)).collect();
    let change = length(&narrow) * step;
    let unevenness = (length(&gap) * step / change).max((length(&bend) / change / 4.0).powi(2));
    let error = unevenness * unevenness + f64::EPSILON * (1.0 + length(here) / change);
    let values = narrow.iter().zip(&gap).map(|(narrow, gap)| narrow + gap / 3.0).collect();
    Ok((error < 1.0).then_some(Slope { values, error, step }))
}
