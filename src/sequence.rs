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

pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}

/// The share of the items that pass a test. Zero of none.
pub fn share<T>(items: impl IntoIterator<Item = T>, mut passes: impl FnMut(T) -> bool) -> f64 {
    mean(items.into_iter().map(|item| f64::from(u8::from(passes(item))))).unwrap_or(0.0)
}

/// The first of the items with the lowest cost.
pub fn least<T>(items: impl IntoIterator<Item = T>, mut cost: impl FnMut(&T) -> f64) -> Option<T> {
    let mut best: Option<(f64, T)> = None;
    for item in items {
        let own = cost(&item);
        if best.as_ref().is_none_or(|(lowest, _)| own < *lowest) {
            best = Some((own, item));
        }
    }
    best.map(|(_, item)| item)
}

/// Works out each number once, and keeps the order of equals.
pub fn sort_by_number<T>(items: &mut [T], key: impl FnMut(&T) -> f64) {
    let keys: Vec<f64> = items.iter().map(key).collect();
    let swaps = swaps_to_sort(keys.len(), &mut |a, b| keys[a].total_cmp(&keys[b]));
    swaps.into_iter().enumerate().for_each(|(index, other)| items.swap(index, other));
}

/// For each row of costs a column of its own, or none at the cost `most`, with a low sum: the cheapest pairs first,
/// and then every exchange that pays.
pub fn assigned(costs: &[Vec<f64>], most: f64) -> Vec<Option<usize>> {
    let cells = costs.iter().enumerate().flat_map(|(row, costs)| (0..costs.len()).map(move |column| (row, column)));
    let mut pairs: Vec<(usize, usize)> = cells.filter(|&(row, column)| costs[row][column] < most).collect();
    sort_by_number(&mut pairs, |&(row, column)| costs[row][column]);
    let cost = |row: usize, column: Option<usize>| column.map_or(most, |column| costs[row][column].min(most));
    let mut columns = vec![None; costs.len()];
    for _ in 0..4 {
        for &(row, column) in &pairs {
            let (own, holder) = (columns[row], columns.iter().position(|&taken| taken == Some(column)));
            let loss = holder.map_or(0.0, |holder| cost(holder, own) - cost(holder, Some(column)));
            if own != Some(column) && cost(row, Some(column)) + loss < cost(row, own) - 1e-9 {
                holder.inspect(|&holder| columns[holder] = own.filter(|&own| costs[holder][own] < most));
                columns[row] = Some(column);
            }
        }
    }
    columns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cheapest_pair_gives_way_where_the_sum_gains() {
        assert_eq!(assigned(&[vec![0.1, 0.2], vec![0.3, 2.0], vec![5.0, 5.0]], 3.0), [Some(1), Some(0), None]);
    }
}
