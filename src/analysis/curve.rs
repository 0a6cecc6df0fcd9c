//! Y as a function of X, known at points that need not be evenly spaced.

use super::statistics::mean;
use crate::number;

/// At least two points, with X rising.
pub struct Curve {
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// For each point as it was given, its index here.
    places: Vec<usize>,
    /// The Y at which the curve comes to each X, and leaves it. They differ at a step.
    sides: Vec<[f64; 2]>,
}

impl Curve {
    /// Points that share an X, as on a steep part of a trace, count as one at their mean.
    /// X may rise or fall, but a curve that turns back has no one Y for each X.
    pub fn new(x: &[f64], y: &[f64]) -> Result<Self, String> {
        let is_falling = x.first() > x.last();
        if let Some(turn) = x.windows(2).position(|pair| pair[0] != pair[1] && (pair[0] > pair[1]) != is_falling) {
            let at = number::text(x[turn]);
            return Err(format!(
                "X turns back at {at} (index {turn}): take a part of the curve, or order it with sortByX()"
            ));
        }
        let mut curve = Self { x: Vec::new(), y: Vec::new(), places: Vec::new(), sides: Vec::new() };
        for same in x.chunk_by(|a, b| a == b) {
            let first = curve.places.len();
            curve.places.extend(same.iter().map(|_| curve.x.len()));
            curve.x.push(same[0]);
            curve.sides.push([y[first], y[first + same.len() - 1]]);
            curve.y.push(mean(&y[first..first + same.len()]));
        }
        if is_falling {
            curve.x.reverse();
            curve.y.reverse();
            curve.sides.as_flattened_mut().reverse();
            curve.places.iter_mut().for_each(|place| *place = curve.x.len() - 1 - *place);
        }
        if curve.x.len() < 2 { Err("it takes at least two different X".into()) } else { Ok(curve) }
    }

    /// From one value for each point here to one for each point as it was given.
    pub fn as_given(&self, values: &[f64]) -> Vec<f64> {
        self.places.iter().map(|&place| values[place]).collect()
    }

    pub fn given_index(&self, index: usize) -> usize {
        let is_falling = self.places[0] > 0;
        self.places.partition_point(|&place| if is_falling { place > index } else { place < index })
    }

    pub fn range(&self) -> (f64, f64) {
        (self.x[0], self.x[self.x.len() - 1])
    }

    fn step(&self, index: usize) -> f64 {
        self.x[index + 1] - self.x[index]
    }

    fn slope(&self, index: usize) -> f64 {
        (self.y[index + 1] - self.y[index]) / self.step(index)
    }

    /// The index of the point before this X, and how far it is from there to the next.
    fn locate(&self, x: f64) -> Result<(usize, f64), String> {
        let (first, last) = self.range();
        let slack = (last - first) * 1e-12;
        if !(first - slack..=last + slack).contains(&x) {
            let [x, first, last] = [x, first, last].map(number::text);
            return Err(format!("{x} is outside the data, which go from {first} to {last}"));
        }
        let index = self.x.partition_point(|&known| known <= x).clamp(1, self.x.len() - 1) - 1;
        Ok((index, (x - self.x[index]) / self.step(index)))
    }

    pub fn linear(&self, x: f64) -> Result<f64, String> {
        let (index, share) = self.locate(x)?;
        Ok(match share {
            ..=0.0 => self.y[index],
            1.0.. => self.y[index + 1],
            _ => self.chord(index, share),
        })
    }

    fn chord(&self, index: usize, share: f64) -> f64 {
        self.sides[index][1] * (1.0 - share) + self.sides[index + 1][0] * share
    }

    /// The natural cubic spline through the points.
    pub fn spline(&self) -> impl Fn(f64) -> Result<f64, String> {
        let last = self.x.len() - 1;
        // The second derivatives, from their tridiagonal system.
        let (mut bends, mut upper) = (vec![0.0; last + 1], vec![0.0; last + 1]);
        for i in 1..last {
            let pivot = 2.0 * (self.step(i - 1) + self.step(i)) - self.step(i - 1) * upper[i - 1];
            upper[i] = self.step(i) / pivot;
            bends[i] = (6.0 * (self.slope(i) - self.slope(i - 1)) - self.step(i - 1) * bends[i - 1]) / pivot;
        }
        (1..last).rev().for_each(|i| bends[i] -= upper[i] * bends[i + 1]);
        move |x| {
            let (i, share) = self.locate(x)?;
            let bulge = |share: f64, bend: f64| (share * share - 1.0) * share * bend * self.step(i).powi(2) / 6.0;
            Ok(self.y[i] * (1.0 - share)
                + self.y[i + 1] * share
                + bulge(1.0 - share, bends[i])
                + bulge(share, bends[i + 1]))
        }
    }

    /// The value and the slope at a point, of the polynomial that fits the `window` points around it best.
    /// For even steps that is the filter of Savitzky and Golay.
    pub fn local_fit(&self, index: usize, window: usize, degree: usize) -> [f64; 2] {
        let window = window.min(self.x.len());
        let first = index.saturating_sub(window / 2).min(self.x.len() - window);
        let part = first..first + window;
        polynomial_at(&self.x[part.clone()], &self.y[part], index - first, degree.min(window - 1))
    }

    /// By trapezoids, from the least X to each.
    pub fn running_integral(&self) -> Vec<f64> {
        let mut sums = vec![0.0];
        (1..self.x.len()).for_each(|i| sums.push(sums[i - 1] + self.step(i - 1) * self.chord(i - 1, 0.5)));
        sums
    }

    pub fn integral(&self, from: f64, to: f64) -> Result<f64, String> {
        let sums = self.running_integral();
        let up_to = |x: f64| {
            let (index, share) = self.locate(x)?;
            Ok::<_, String>(sums[index] + (x - self.x[index]) * self.chord(index, share / 2.0))
        };
        Ok(up_to(to)? - up_to(from)?)
    }
}

/// By polynomials that are orthogonal on these points, so that there are no equations to solve.
fn polynomial_at(x: &[f64], y: &[f64], index: usize, degree: usize) -> [f64; 2] {
    let span = (x[x.len() - 1] - x[0]).max(f64::MIN_POSITIVE);
    let t: Vec<_> = x.iter().map(|other| (other - x[index]) / span).collect();
    let (mut earlier, mut present) = (vec![0.0; x.len()], vec![1.0; x.len()]);
    let (mut earlier_slope, mut present_slope, mut earlier_norm) = (0.0, 0.0, 1.0);
    let (mut value, mut slope) = (y[index], 0.0);
    for _ in 0..=degree {
        let (mut norm, mut center, mut share) = (0.0, 0.0, 0.0);
        for ((basis, t), height) in present.iter().zip(&t).zip(y) {
            norm += basis * basis;
            center += t * basis * basis;
            share += (height - y[index]) * basis;
        }
        value += share / norm * present[index];
        slope += share / norm * present_slope;
        let (center, ratio) = (center / norm, norm / earlier_norm);
        (earlier_slope, present_slope) =
            (present_slope, present[index] - center * present_slope - ratio * earlier_slope);
        (0..x.len()).for_each(|i| earlier[i] = (t[i] - center) * present[i] - ratio * earlier[i]);
        std::mem::swap(&mut earlier, &mut present);
        earlier_norm = norm;
    }
    [value, slope / span]
}
