//! Laying the evenly divided plane over the picture, through the references.

use super::notation::Notation;
use super::pieces::{Knot, Pieces};
use super::quality::Anchors;
use super::system::{Plane, System};
use super::{Axis, Calibration, CalibrationError, References, Value};
use crate::geometry::Pixel;
use crate::picture::prepare::Warp;

/// The plane is `base + gradient · (pixel - origin)`, axis by axis.
pub struct Fit {
    pub anchors: Anchors,
    origin: Pixel,
    base: Plane,
    pub gradient: [Pixel; 2],
    /// The values that were given in pairs.
    pub given: Vec<Value>,
    /// From a picture in perspective to the one square on that the plane lies on, and back.
    pub lens: Option<[Warp; 2]>,
}

impl Fit {
    pub fn through_three(
        system: &mut System,
        notation: &Notation,
        calibration: &Calibration,
    ) -> Result<Self, CalibrationError> {
        let (mut at, mut plane) = ([Pixel::default(); 3], [[0.0; 2]; 3]);
        let mut given = Vec::new();
        for (index, reference) in calibration.refs.iter().enumerate() {
            let name = (index + 1).to_string();
            at[index] = reference.at.ok_or_else(|| CalibrationError::NotPlaced(name.clone()))?;
            let x = notation.reference(&name, Axis::X, &reference.x)?;
            let value = Value { x, y: notation.reference(&name, Axis::Y, &reference.y)? };
            given.push(value);
        }
        system.refer_to(&given);
        for (index, &value) in given.iter().enumerate() {
            let name = (index + 1).to_string();
            plane[index] = system.to_plane(value).map_err(|cause| CalibrationError::BadValue { name, cause })?;
        }
        let anchors = Anchors::three(at)?;
        let rise = |axis: usize| [plane[1][axis] - plane[0][axis], plane[2][axis] - plane[0][axis]];
        let ([u1, u2], [v1, v2]) = (rise(0), rise(1));
        // Each axis is scaled by itself, since their units may be many decades apart.
        let sine = (u1 / u1.hypot(u2)) * (v2 / v1.hypot(v2)) - (u2 / u1.hypot(u2)) * (v1 / v1.hypot(v2));
        if sine.is_nan() || sine.abs() < 1e-9 {
            return Err(CalibrationError::ValuesInLine);
        }
        let [first, second] = anchors.duals();
        let gradient = [first * u1 + second * u2, first * v1 + second * v2];
        Ok(Self { anchors, origin: at[0], base: plane[0], gradient, given, lens: None })
    }

    pub fn through_four(
        system: &mut System,
        notation: &Notation,
        calibration: &Calibration,
    ) -> Result<Self, CalibrationError> {
        let Calibration { x_refs, y_refs, .. } = calibration;
        let xs = [notation.placed("X1", Axis::X, &x_refs[0])?, notation.placed("X2", Axis::X, &x_refs[1])?];
        if system.definition.scale_bar && y_refs.iter().all(|reference| reference.at.is_none()) {
            return Self::along_scale_bar(system, xs);
        }
        let ys = [notation.placed("Y1", Axis::Y, &y_refs[0])?, notation.placed("Y2", Axis::Y, &y_refs[1])?];
        let given = [0, 1].map(|index| Value { x: xs[index].1, y: ys[index].1 });
        system.first = given[0];
        let spread = |index: usize| {
            let name = format!("X{0} or Y{0}", index + 1);
            system.to_plane(given[index]).map_err(|cause| CalibrationError::BadValue { name, cause })
        };
        let (first, second) = (spread(0)?, spread(1)?);
        let anchors = Anchors::four(xs.map(|x| x.0), ys.map(|y| y.0))?;
        if let Some((_, letter)) = [(0, 'X'), (1, 'Y')].into_iter().find(|&(axis, _)| first[axis] == second[axis]) {
            return Err(CalibrationError::SameValue(format!("{letter}1"), format!("{letter}2")));
        }
        let duals = anchors.duals();
        let gradient = [0, 1].map(|axis| duals[axis] * (second[axis] - first[axis]));
        let origin = xs[0].0;
        let base = [first[0], first[1] + gradient[1].dot(origin - ys[0].0)];
        Ok(Self { anchors, origin, base, gradient, given: given.into(), lens: None })
    }

    /// The plane then counts pixels along each axis, and the pieces give the values.
    pub fn in_pieces(notation: &Notation, calibration: &Calibration) -> Result<(Self, [Pieces; 2]), CalibrationError> {
        let is_log = calibration.logarithmic().ok_or_else(|| CalibrationError::NoPieces(calibration.axes.clone()))?;
        let placed = |axis: Axis| {
            let references = calibration.references(axis);
            if references.len().max(calibration.gaps(axis).len()) > References::MOST {
                return Err(CalibrationError::TooMany(axis));
            }
            (1..).zip(references).map(|(number, it)| notation.placed(&format!("{axis}{number}"), axis, it)).collect()
        };
        let placed: [Vec<(Pixel, f64)>; 2] = [placed(Axis::X)?, placed(Axis::Y)?];
        let ends = placed.each_ref().map(|placed| farthest_apart(placed));
        let anchors = Anchors::four(ends[0], ends[1])?;
        let duals = anchors.duals();
        let gradient = [0, 1].map(|axis| duals[axis] * ends[axis][0].distance(ends[axis][1]));
        let fit = Self { anchors, origin: ends[0][0], base: [0.0; 2], gradient, given: Vec::new(), lens: None };
        let pieces = |axis: Axis| {
            let position = |at: Pixel| fit.plane(at)[axis as usize];
            let knot = |(number, &(at, value)): (usize, &(Pixel, f64))| Knot { number, position: position(at), value };
            let gaps: Vec<_> = calibration.gaps(axis).iter().map(|edges| edges.map(position)).collect();
            Pieces::new(axis, (1..).zip(&placed[axis as usize]).map(knot).collect(), &gaps, is_log[axis as usize])
        };
        let pieces = [pieces(Axis::X)?, pieces(Axis::Y)?];
        Ok((fit, pieces))
    }

    /// X runs to the right and Y up, whichever way the bar lies. Y is zero at the bar's first end.
    fn along_scale_bar(system: &mut System, ends: [(Pixel, f64); 2]) -> Result<Self, CalibrationError> {
        let ([start, end], given) = (ends.map(|(at, _)| at), ends.map(|(_, x)| Value { x, y: 0.0 }));
        let anchors = Anchors::four([start, end], [start, start + (end - start).normal()])?;
        system.first = given[0];
        let spread = |value| {
            system.to_plane(value).map_err(|cause| CalibrationError::BadValue { name: "X1 or X2".into(), cause })
        };
        let (base, far) = (spread(given[0])?, spread(given[1])?);
        let scale = (far[0] - base[0]).abs() / start.distance(end);
        if scale == 0.0 {
            return Err(CalibrationError::SameValue("X1".into(), "X2".into()));
        }
        let gradient = [Pixel::new(scale, 0.0), Pixel::new(0.0, -scale)];
        Ok(Self { anchors, origin: start, base, gradient, given: given.into(), lens: None })
    }

    /// A place beyond the horizon becomes no number, and so has no value.
    fn through_lens(&self, way: usize, at: Pixel) -> Pixel {
        self.lens.as_ref().map_or(at, |lens| lens[way].apply(at).unwrap_or(Pixel::new(f64::NAN, f64::NAN)))
    }

    pub fn plane(&self, at: Pixel) -> Plane {
        let at = self.through_lens(0, at);
        [0, 1].map(|axis| self.base[axis] + self.gradient[axis].dot(at - self.origin))
    }

    pub fn pixel(&self, plane: Plane) -> Pixel {
        let lengths = self.gradient.map(|gradient| gradient.x.hypot(gradient.y));
        let [along_u, along_v] = [0, 1].map(|axis| self.gradient[axis] * (1.0 / lengths[axis]));
        let [u, v] = [0, 1].map(|axis| (plane[axis] - self.base[axis]) / lengths[axis]);
        self.through_lens(
            1,
            self.origin + (along_u.normal() * v - along_v.normal() * u) * (1.0 / along_u.cross(along_v)),
        )
    }

    /// How many times as long as wide a circle of the plane is in the picture.
    pub fn stretch(&self) -> f64 {
        let [u, v] = self.gradient;
        let (turning, mirroring) = ((u.x + v.y).hypot(u.y - v.x), (u.x - v.y).hypot(u.y + v.x));
        (turning + mirroring) / (turning - mirroring).abs()
    }
}

/// The places of the outermost references, that of the lower value first.
fn farthest_apart(placed: &[(Pixel, f64)]) -> [Pixel; 2] {
    let farthest_from = |from: (Pixel, f64)| {
        placed.iter().copied().max_by(|a, b| a.0.distance(from.0).total_cmp(&b.0.distance(from.0))).unwrap_or(from)
    };
    let one = farthest_from(placed.first().copied().unwrap_or_default());
    let other = farthest_from(one);
    if one.1 < other.1 { [one.0, other.0] } else { [other.0, one.0] }
}
