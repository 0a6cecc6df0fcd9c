//! Giving a point the error bars that the picture shows.

use super::{Anchor, End, ErrorTracing, Errors, Kept, Point};
use crate::axes::{Axis, Mapping, Value, ValueError};
use crate::detect::{marker_radius, whiskers};
use crate::doubt::Kind;
use crate::geometry::Pixel;
use crate::picture::Picture;

/// A step of one pixel along an axis, towards its higher values.
pub fn axis_direction(mapping: &Mapping, axis: Axis, at: Pixel) -> Result<Pixel, ValueError> {
    let (value, worth) = (mapping.value(at)?, mapping.pixel_worth(at)?);
    let further = match axis {
        Axis::X => Value { x: value.x + worth.x, ..value },
        Axis::Y => Value { y: value.y + worth.y, ..value },
    };
    Ok((mapping.pixel(further)? - mapping.pixel(value)?).unit())
}

impl Point {
    /// With the error bar along Y that the picture shows for its marker, and any doubt about it.
    pub fn with_traced_bar(
        &self,
        picture: &Picture,
        tracing: ErrorTracing,
        mapping: &Mapping,
    ) -> Result<(Self, Option<Kept>), ValueError> {
        if tracing == ErrorTracing::None {
            return Ok((self.clone(), None));
        }
        let radius = marker_radius(picture, self.at).unwrap_or(0.0);
        let found = whiskers(picture, self.at, axis_direction(mapping, Axis::Y, self.at)?, radius);
        let is_half = tracing == ErrorTracing::Asymmetric && found.ends.iter().flatten().count() == 1;
        let crowded = |end| Kept { kind: Kind::CrowdedErrorBar, at: Some(end), about: Anchor::Point(self.at) };
        let doubt = found.doubt.map(crowded).or(is_half.then(|| Kept::about_point(Kind::HalfErrorBar, self.at)));
        Ok((self.with_ends(found.ends, Axis::Y, tracing, mapping)?, doubt))
    }

    /// With a bar in the form of `tracing`, from the ends that are seen.
    pub(super) fn with_ends(
        &self,
        ends: [Option<Pixel>; 2],
        axis: Axis,
        tracing: ErrorTracing,
        mapping: &Mapping,
    ) -> Result<Self, ValueError> {
        let mut seen = [None; 2];
        for end in ends.into_iter().flatten() {
            let change = mapping.change(axis, self.at, end)?;
            seen[if change > 0.0 { End::Upper } else { End::Lower } as usize] = Some(change.abs());
        }
        let joined = |join: fn(f64, f64) -> f64| seen.into_iter().flatten().reduce(join).map(Errors::Symmetric);
        let errors = match tracing {
            ErrorTracing::None => None,
            ErrorTracing::Min => joined(f64::min),
            ErrorTracing::Mean => joined(f64::midpoint),
            ErrorTracing::Max => joined(f64::max),
            ErrorTracing::Asymmetric => {
                (seen != [None; 2]).then(|| Errors::Asymmetric(seen.map(|error| error.unwrap_or(0.0))))
            }
        };
        self.with_errors(axis, errors, mapping)
    }
}
