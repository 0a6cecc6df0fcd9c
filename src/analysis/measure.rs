//! Lengths, angles and areas in a plane, whether of pixels or of values.

pub type Place = [f64; 2];

fn step(from: Place, to: Place) -> Place {
    [to[0] - from[0], to[1] - from[1]]
}

fn cross(a: Place, b: Place) -> f64 {
    a[0] * b[1] - a[1] * b[0]
}

pub fn length(path: &[Place]) -> f64 {
    path.windows(2).map(|pair| step(pair[0], pair[1])).fold(0.0, |sum, [x, y]| sum + libm::hypot(x, y))
}

/// In radians, from 0 to pi. There is none if an arm has no length.
pub fn angle(from: Place, corner: Place, to: Place) -> Option<f64> {
    let (a, b) = (step(corner, from), step(corner, to));
    (from != corner && to != corner).then(|| libm::atan2(cross(a, b).abs(), a[0] * b[0] + a[1] * b[1]))
}

/// Of a polygon. Where its outline crosses itself, loops of opposite sense cancel.
pub fn area(corners: &[Place]) -> f64 {
    let triangle = |pair: &[Place]| cross(step(corners[0], pair[0]), step(corners[0], pair[1]));
    corners.windows(2).map(triangle).sum::<f64>().abs() / 2.0
}

/// Of a polygon, for the side that starts at this corner.
pub fn crosses_an_earlier_side(corners: &[Place], index: usize) -> bool {
    let side = |index: usize| (corners[index], corners[(index + 1) % corners.len()]);
    let parts = |(a, b), (c, d)| cross(step(a, b), step(a, c)) * cross(step(a, b), step(a, d)) < 0.0;
    (0..index).any(|other| parts(side(index), side(other)) && parts(side(other), side(index)))
}
