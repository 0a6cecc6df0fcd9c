//! Linear least squares, by QR of the columns scaled to length one.

use nalgebra::{DMatrix, DVector};

/// Stands in for a pivot of zero, so that dependent columns show as a huge inflation.
const SMALLEST_PIVOT: f64 = 1e-18;

pub struct Solution {
    pub coefficients: Vec<f64>,
    /// The covariance for errors of one is this times its transpose.
    pub spread: Vec<Vec<f64>>,
    /// How many times larger each error is than it would be without the other columns.
    pub inflation: Vec<f64>,
    /// The length of the part of the target that the columns can give.
    pub explained: f64,
}

/// Neither overflows nor underflows on the way.
pub fn length(vector: &[f64]) -> f64 {
    match vector.iter().fold(0.0, |most: f64, value| most.max(value.abs())) {
        0.0 => 0.0,
        most => most * vector.iter().map(|value| (value / most) * (value / most)).sum::<f64>().sqrt(),
    }
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// There must be no more columns than rows.
pub fn solve(columns: &[Vec<f64>], target: &[f64]) -> Solution {
    let count = columns.len();
    let lengths: Vec<_> = columns.iter().map(|column| length(column).max(f64::MIN_POSITIVE)).collect();
    let scaled = columns.iter().zip(&lengths).flat_map(|(column, length)| column.iter().map(move |cell| cell / length));
    let qr = DMatrix::from_vec(target.len(), count, scaled.collect()).qr();
    let mut turned = DVector::from_vec(target.to_vec());
    qr.q_tr_mul(&mut turned);
    let (triangle, turned) = (qr.unpack_r(), &turned.as_slice()[..count]);
    let mut inverse = vec![vec![0.0; count]; count];
    for row in (0..count).rev() {
        let pivot = triangle[(row, row)].abs().max(SMALLEST_PIVOT).copysign(triangle[(row, row)]);
        let cell = |column: usize| {
            let known: f64 = (row + 1..=column).map(|k| triangle[(row, k)] * inverse[k][column]).sum();
            if column < row { 0.0 } else { (f64::from(row == column) - known) / pivot }
        };
        inverse[row] = (0..count).map(cell).collect();
    }
    let inflation = inverse.iter().map(|row| length(row)).collect();
    let spread: Vec<Vec<_>> =
        inverse.iter().zip(&lengths).map(|(row, length)| row.iter().map(|cell| cell / length).collect()).collect();
    Solution {
        coefficients: spread.iter().map(|row| dot(row, turned)).collect(),
        spread,
        inflation,
        explained: length(turned),
    }
}
