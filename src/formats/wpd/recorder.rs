//! The round chart of a recorder, whose paper turns under a pen that swings in an arc.

use std::f64::consts::TAU;

use super::axes::{DAY, Typed};
use super::schema::Axes;
use crate::axes::{Calibration, SystemDefinition};
use crate::formats::import::{Draft, three_points};
use crate::geometry::Pixel;
use crate::number;

/// The centre of the circle through three places.
fn center_of([a, b, c]: [Pixel; 3]) -> Result<Pixel, String> {
    let (b, c) = (b - a, c - a);
    let center = a + (b.normal() * c.dot(c) - c.normal() * b.dot(b)) * (0.5 / b.cross(c));
    (center.x, center.y).try_into().map_err(|_| "three of their points are on one line".into())
}

/// The first three points lie on one arc of the pen, and the last three on the rim. The plane is in pixels.
pub fn calibration(axes: &Axes, draft: &mut Draft) -> Result<Calibration, String> {
    let ([inner, middle, outer, fourth, fifth], marks) = axes.marks()?;
    let [time, start, low, high] =
        [&marks[0].dx, &axes.start_time, &marks[0].dy, &marks[2].dy].map(|value| Typed::read(value, draft));
    let is_clock = matches!(start, Ok(Typed::Time(_)));
    let [time, start, low, high] = [time?, start?, low?, high?].map(Typed::amount);
    let (hub, pivot) = (center_of([outer, fourth, fifth])?, center_of([inner, middle, outer])?);
    let period = if axes.rotation_time.as_deref() == Some("day") { DAY } else { 7.0 * DAY };
    let sense: f64 = if axes.rotation_direction.as_deref() == Some("clockwise") { -1.0 } else { 1.0 };
    let (near, far, apart, arm) =
        (hub.distance(inner), hub.distance(outer), hub.distance(pivot), pivot.distance(inner));
    let (scale, excess) = ((far - near) / (high - low), apart * apart - arm * arm);
    if !scale.is_normal() {
        return Err("their two radii give no scale".into());
    }
    // The bearing of the pivot when the chart starts.
    let bearing = (pivot.y - hub.y).atan2(pivot.x - hub.x) + sense * TAU * (start - time) / period;

    // How far the pen is from the pivot's bearing, seen from the hub, by the law of cosines.
    let swing = |reach: &str| format!("acos((({excess:?}) + {reach} ** 2) / ({:?} * {reach}))", 2.0 * apart);
    let reach = format!("({near:?} + (v - ({low:?})) * ({scale:?}))");
    let angle = format!("({bearing:?}) + ({sense:?}) * ((t - ({start:?})) * {:?} - {})", TAU / period, swing(&reach));
    let distance = "sqrt(x * x + y * y)";
    let turns = format!("((({sense:?}) * (atan2(y, x) - ({bearing:?})) + {}) / {TAU:?})", swing(distance));
    let system = draft.define(SystemDefinition {
        name: format!("recorder-{}", draft.project.library.systems.len() + 1),
        description: "The round chart of an imported project".into(),
        axes: ["t".into(), "v".into()],
        forward: ["cos", "sin"].map(|function| format!("{reach} * {function}({angle})")),
        reverse: [
            format!("({start:?}) + {period:?} * ({turns} - floor({turns}))"),
            format!("({low:?}) + ({distance} - {near:?}) / ({scale:?})"),
        ],
        from: [start, low],
        to: [start + period, high],
        limits: "the pen does not reach there".into(),
        equal_scales: false,
        scale_bar: false,
    });

    let is_day_clock = is_clock && period == DAY;
    if is_clock && !is_day_clock {
        draft.warn("the times of the week's chart have no date, so its days count from 1970-01-01");
    }
    let rim_swing = ((excess + far * far) / (2.0 * apart * far)).acos();
    let on_rim = |share: f64| {
        let moment = ((start + share * period) / 1e3).round() * 1e3;
        let (sin, cos) = (bearing + sense * (TAU * (moment - start) / period - rim_swing)).sin_cos();
        let at = Pixel::try_from((hub.x + far * cos, hub.y + far * sin))?;
        Ok((at, [if is_day_clock { Typed::Time(moment) } else { Typed::Date(moment) }.text()?, number::text(high)]))
    };
    let places = [0.125, 0.5, 0.875].into_iter().map(on_rim).collect::<Result<Vec<_>, String>>()?;
    Ok(Calibration {
        x_translator: if is_day_clock { "time" } else { "datetime" }.into(),
        ..three_points(&system, places)
    })
}
