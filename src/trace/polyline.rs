//! Paths as lists of points.

use rustc_hash::FxHashMap;

use crate::geometry::Pixel;

/// The same path with points at most `step` apart. Its own points stay, and so its corners do.
pub fn subdivided(path: &[Pixel], step: f64) -> Vec<Pixel> {
    let pieces = path.windows(2).flat_map(|pair| {
        let count = (pair[0].distance(pair[1]) / step - 0.25).ceil().max(1.0);
        (0..count as usize).map(move |index| pair[0].lerp(pair[1], index as f64 / count))
    });
    let mut points: Vec<_> = pieces.chain(path.last().copied()).collect();
    points.dedup();
    points
}

/// The cubic from `from` to `to` with these directions of travel there, at about one point a pixel.
pub fn cubic(from: Pixel, leaving: Pixel, to: Pixel, arriving: Pixel) -> Vec<Pixel> {
    let length = from.distance(to);
    let (out, back) = (from + leaving * (length / 3.0), to - arriving * (length / 3.0));
    let count = length.ceil().max(1.0);
    let point = |step: usize| {
        let t = step as f64 / count;
        let middle = out.lerp(back, t);
        from.lerp(out, t).lerp(middle, t).lerp(middle.lerp(back.lerp(to, t), t), t)
    };
    (0..=count as usize).map(point).collect()
}

/// The direction at a point, judged from `reach` points before it to as many after.
pub fn heading(path: &[Pixel], index: usize, reach: usize) -> Pixel {
    (path[(index + reach).min(path.len() - 1)] - path[index.saturating_sub(reach)]).unit()
}

pub fn length(path: &[Pixel]) -> f64 {
    path.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// The index of the point nearest to `at`, and its distance.
pub fn nearest(path: &[Pixel], at: Pixel) -> (usize, f64) {
    let distances = path.iter().map(|point| point.distance(at)).enumerate();
    distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, f64::MAX))
}

/// The angle between two directions, from 0 to π.
pub fn angle_between(a: Pixel, b: Pixel) -> f64 {
    a.cross(b).abs().atan2(a.dot(b))
}

/// Tells quickly whether a place is within a radius of some points.
pub struct Vicinity {
    radius: f64,
    squares: FxHashMap<(i32, i32), Vec<Pixel>>,
}

impl Vicinity {
    pub fn new(points: &[Pixel], radius: f64) -> Self {
        let mut vicinity = Self { radius, squares: FxHashMap::default() };
        vicinity.add(points);
        vicinity
    }

    pub fn add(&mut self, points: &[Pixel]) {
        for &point in points {
            self.squares.entry((point * (0.5 / self.radius)).index()).or_default().push(point);
        }
    }

    pub fn holds(&self, at: Pixel) -> bool {
        self.around(at).next().is_some()
    }

    /// The points within the radius of a place.
    pub fn around(&self, at: Pixel) -> impl Iterator<Item = &Pixel> {
        let (column, row) = (at * (0.5 / self.radius) - Pixel::new(0.5, 0.5)).index();
        let squares = [(0, 0), (1, 0), (0, 1), (1, 1)]
            .into_iter()
            .filter_map(move |(x, y)| self.squares.get(&(column + x, row + y)));
        squares.flatten().filter(move |point| point.distance(at) <= self.radius)
    }
}
