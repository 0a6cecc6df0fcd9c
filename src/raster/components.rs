//! Connected patches of ink.

use super::{Bounds, Raster};

/// Pixels side by side in one row; `right` is just outside.
#[derive(Clone, Copy)]
pub struct Run {
    pub y: i32,
    pub left: i32,
    pub right: i32,
}

#[derive(Clone)]
pub struct Component {
    pub bounds: Bounds,
    pub runs: Vec<Run>,
}

impl Component {
    pub fn area(&self) -> i32 {
        self.runs.iter().map(|run| run.right - run.left).sum()
    }

    /// The blank between it and another patch.
    pub fn gap_to(&self, other: &Self) -> f64 {
        let squared =
            |a: &Run, b: &Run| (a.left - b.right + 1).max(b.left - a.right + 1).max(0).pow(2) + (a.y - b.y).pow(2);
        let least = self.runs.iter().flat_map(|a| other.runs.iter().map(move |b| squared(a, b))).min();
        f64::from(least.unwrap_or(i32::MAX)).sqrt() - 1.0
    }

    pub fn pixels(&self) -> impl Iterator<Item = (i32, i32)> + Clone + '_ {
        self.runs.iter().flat_map(|run| (run.left..run.right).map(|x| (x, run.y)))
    }
}

/// Whether pixels that share only a corner belong together: they do for ink, and so do not for the holes in it.
#[derive(Clone, Copy, PartialEq)]
pub enum Touch {
    Corners,
    Sides,
}

/// The patches of the pixels whose level passes the test, from the top down.
pub fn components(raster: &Raster, touch: Touch, passes: impl Fn(u8) -> bool) -> Vec<Component> {
    let slack = i32::from(touch == Touch::Corners);
    let (mut runs, mut sets) = (Vec::<Run>::new(), Sets::default());
    let mut above = 0..0;
    for y in 0..raster.height {
        let (row, first, mut x) = (raster.row(y), runs.len(), 0);
        while let Some(skipped) = row[x..].iter().position(|&level| passes(level)) {
            let left = x + skipped;
            x = left + row[left..].iter().take_while(|&&level| passes(level)).count();
            let (run, index) = (Run { y: y as i32, left: left as i32, right: x as i32 }, sets.add());
            while above.start < above.end && runs[above.start].right + slack <= run.left {
                above.start += 1;
            }
            for other in above.clone().take_while(|&other| runs[other].left < run.right + slack) {
                sets.join(other, index);
            }
            runs.push(run);
        }
        above = first..runs.len();
    }
    let bounds = |run: &Run| Bounds { left: run.left, top: run.y, right: run.right, bottom: run.y + 1 };
    let component = |runs: Vec<Run>| Some(Component { bounds: runs.iter().map(bounds).reduce(Bounds::union)?, runs });
    sets.groups(runs).into_iter().filter_map(component).collect()
}

/// Disjoint sets of indices.
#[derive(Default)]
pub struct Sets(Vec<usize>);

impl Sets {
    pub fn of(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn add(&mut self) -> usize {
        self.0.push(self.0.len());
        self.0.len() - 1
    }

    pub fn root(&mut self, mut index: usize) -> usize {
        while self.0[index] != index {
            self.0[index] = self.0[self.0[index]];
            index = self.0[index];
        }
        index
    }

    pub fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.root(a), self.root(b));
        self.0[a.max(b)] = a.min(b);
    }

    /// Sorts one item an index into the sets, keeping their order.
    pub fn groups<T>(mut self, items: impl IntoIterator<Item = T>) -> Vec<Vec<T>> {
        let (mut groups, mut places) = (Vec::<Vec<T>>::new(), vec![0; self.0.len()]);
        for (index, item) in items.into_iter().enumerate() {
            let root = self.root(index);
            if root == index {
                places[root] = groups.len();
                groups.push(Vec::new());
            }
            groups[places[root]].push(item);
        }
        groups
    }
}
