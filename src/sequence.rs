//! Order, ranks and runs in a sequence.

use std::cmp::Ordering;
use std::ops::Range;

/// Stable sorting that is compiled once. The standard sorts are compiled anew for every closure, at some 10 KB each,
/// so they are for the few places where sorting itself takes the time.
pub trait Order<T> {
    fn order_by(&mut self, compare: impl FnMut(&T, &T) -> Ordering);

    /// Works out each key once.
    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K);
}

impl<T> Order<T> for [T] {
    fn order_by(&mut self, mut compare: impl FnMut(&T, &T) -> Ordering) {
        let swaps = swaps_to_sort(self.len(), &mut |a, b| compare(&self[a], &self[b]));
        swaps.into_iter().enumerate().for_each(|(index, other)| self.swap(index, other));
    }

    fn order_by_key<K: Ord>(&mut self, key: impl FnMut(&T) -> K) {
        let keys: Vec<K> = self.iter().map(key).collect();
        let swaps = swaps_to_sort(keys.len(), &mut |a, b| keys[a].cmp(&keys[b]));
        swaps.into_iter().enumerate().for_each(|(index, other)| self.swap(index, other));
    }
}

/// For each index in turn, the one to swap it with.
fn swaps_to_sort(count: usize, compare: &mut dyn FnMut(usize, usize) -> Ordering) -> Vec<usize> {
    let mut sources: Vec<usize> = (0..count).collect();
    sources.sort_by(|&a, &b| compare(a, b));
    for index in 0..count {
        // What was before this index has been swapped away.
        while sources[index] < index {
            sources[index] = sources[sources[index]];
        }
    }
    sources
}

/// The one of the values below which this share of them lies.
pub fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<_> = values.into_iter().collect();
    let last = values.len().checked_sub(1)?;
    Some(*values.select_nth_unstable_by(((last as f64 * share).round() as usize).min(last), f64::total_cmp).1)
}

pub fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    quantile(values, 0.5)
}

/// The ranges of consecutive indices below `count` for which `holds`.
pub fn runs(count: usize, holds: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = Vec::new();
    for index in (0..count).filter(|&index| holds(index)) {
        match runs.last_mut() {
            Some(run) if run.end == index => run.end += 1,
            _ => runs.push(index..index + 1),
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn the_order_is_that_of_the_standard_stable_sort(items: Vec<(u8, u8)>) {
            let (mut compared, mut keyed, mut standard) = (items.clone(), items.clone(), items);
            compared.order_by(|a, b| (a.0 / 16).cmp(&(b.0 / 16)));
            keyed.order_by_key(|item| item.0 / 16);
            standard.sort_by_key(|item| item.0 / 16);
            assert_eq!((&compared, &keyed), (&standard, &standard));
        }
    }
}
