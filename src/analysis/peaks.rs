//! The summits of a curve.

use super::curve::Curve;

pub struct Peak {
    /// In the curve. That of a flat top is its middle.
    pub index: usize,
    /// How far one must go down from it to reach higher ground or an end, on the side where that is less.
    pub prominence: f64,
    /// At half of the prominence.
    pub width: f64,
}

/// The ends of the curve are no peaks. `work` is told of the steps spent.
pub fn find<E>(
    curve: &Curve,
    least_prominence: f64,
    mut work: impl FnMut(usize) -> Result<(), E>,
) -> Result<Vec<Peak>, E> {
    let (x, y) = (&curve.x, &curve.y);
    let before = lowest_since_higher(y.iter().copied());
    let after = lowest_since_higher(y.iter().rev().copied());
    let (mut peaks, mut end) = (Vec::new(), 0);
    for top in y.chunk_by(|a, b| a == b) {
        let first = end;
        end += top.len();
        let index = (first + end - 1) / 2;
        let prominence = y[index] - before[index].max(after[y.len() - 1 - index]);
        if first == 0 || end == y.len() || y[first - 1] > top[0] || y[end] > top[0] || prominence < least_prominence {
            continue;
        }
        let level = y[index] - prominence / 2.0;
        let left = (0..first).rfind(|&i| y[i] <= level).unwrap_or(0);
        let right = (end..y.len()).find(|&i| y[i] <= level).unwrap_or(end);
        work(right - left)?;
        let crossing = |low: usize, high: usize| x[low] + (x[high] - x[low]) * (level - y[low]) / (y[high] - y[low]);
        peaks.push(Peak { index, prominence, width: crossing(right, right - 1) - crossing(left, left + 1) });
    }
    Ok(peaks)
}

/// For each value, the lowest since the last one that is higher than it.
fn lowest_since_higher(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut higher: Vec<(f64, f64)> = Vec::new();
    let lowest = |value: f64| {
        let mut lowest = value;
        while let Some((_, valley)) = higher.pop_if(|(height, _)| *height <= value) {
            lowest = lowest.min(valley);
        }
        higher.push((value, lowest));
        lowest
    };
    values.map(lowest).collect()
}
