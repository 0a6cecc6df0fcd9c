//! The usual statistics. The caller sees to it that there are enough values.

/// The least and the greatest.
pub fn extent(values: &[f64]) -> (f64, f64) {
    values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &value| (low.min(value), high.max(value)))
}

pub fn mean(values: &[f64]) -> f64 {
    let around = |center: f64| center + values.iter().map(|value| value - center).sum::<f64>() / values.len() as f64;
    // The second pass takes out what the first lost by rounding.
    around(around(0.0))
}

/// Of a sample, so with one less than their number below the line.
pub fn covariance(a: &[f64], b: &[f64]) -> f64 {
    let (mean_a, mean_b) = (mean(a), mean(b));
    a.iter().zip(b).map(|(a, b)| (a - mean_a) * (b - mean_b)).sum::<f64>() / (a.len() as f64 - 1.0)
}

pub fn deviation(values: &[f64]) -> f64 {
    covariance(values, values).sqrt()
}

pub fn correlation(a: &[f64], b: &[f64]) -> f64 {
    (covariance(a, b) / deviation(a) / deviation(b)).clamp(-1.0, 1.0)
}

/// Between two values it goes in a straight line.
pub fn quantile(mut values: Vec<f64>, share: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    let place = share * (values.len() - 1) as f64;
    let (below, above) = (values[place.floor() as usize], values[place.ceil() as usize]);
    below + (above - below) * place.fract()
}

/// The middle of each of so many equal bins, and how many values it holds.
pub fn histogram(values: &[f64], bins: usize) -> (Vec<f64>, Vec<f64>) {
    let (low, high) = match extent(values) {
        (low, high) if low == high => (low - 0.5, high + 0.5),
        extent => extent,
    };
    let mut counts = vec![0.0; bins];
    for value in values {
        counts[(((value - low) * bins as f64 / (high - low)) as usize).min(bins - 1)] += 1.0;
    }
    ((0..bins).map(|bin| low + (high - low) * (bin as f64 + 0.5) / bins as f64).collect(), counts)
}
