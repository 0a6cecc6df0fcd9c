//! The Fourier transform.

use rustfft::num_complex::Complex64;
use rustfft::{FftDirection, FftPlannerScalar};

use super::curve::Curve;

/// Any length will do. The inverse divides by it.
pub fn transform(real: &[f64], imaginary: &[f64], direction: FftDirection) -> (Vec<f64>, Vec<f64>) {
    let mut cells: Vec<_> = real.iter().zip(imaginary).map(|(&re, &im)| Complex64::new(re, im)).collect();
    FftPlannerScalar::new().plan_fft(cells.len(), direction).process(&mut cells);
    let divisor = if direction == FftDirection::Inverse { cells.len() as f64 } else { 1.0 };
    cells.iter().map(|cell| (cell.re / divisor, cell.im / divisor)).unzip()
}

/// The cosines that add up to a curve.
pub struct Spectrum {
    /// In cycles for each unit of X.
    pub frequency: Vec<f64>,
    pub amplitude: Vec<f64>,
    /// In radians, at the least X.
    pub phase: Vec<f64>,
}

/// The curve is first read at as many even steps as it has points.
pub fn of(curve: &Curve) -> Result<Spectrum, String> {
    let (count, (first, last)) = (curve.x.len(), curve.range());
    let step = (last - first) / (count - 1) as f64;
    let even =
        (0..count).map(|index| curve.linear((first + step * index as f64).min(last))).collect::<Result<Vec<_>, _>>()?;
    let (real, imaginary) = transform(&even, &vec![0.0; count], FftDirection::Forward);
    let sides = |index: usize| if index == 0 || 2 * index == count { 1.0 } else { 2.0 };
    let half = || 0..=count / 2;
    Ok(Spectrum {
        frequency: half().map(|index| index as f64 / (count as f64 * step)).collect(),
        amplitude: half()
            .map(|index| sides(index) * libm::hypot(real[index], imaginary[index]) / count as f64)
            .collect(),
        phase: half().map(|index| libm::atan2(imaginary[index], real[index])).collect(),
    })
}
