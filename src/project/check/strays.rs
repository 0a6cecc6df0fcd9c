//! Points and stretches in a wrong place, and how they are told.

use serde::Serialize;

use crate::geometry::Pixel;
use crate::project::{Data, Series};
use crate::sequence::runs;
use crate::trace::polyline::length;

/// A finding names so many places. The lists of the report have them all.
const NAMED_PLACES: usize = 5;

/// A point in a wrong place, or the start of such a stretch of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub struct Stray {
    /// The number of a single point, from 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub point: Option<usize>,
    pub px: f64,
    pub py: f64,
    /// Of a stretch, in pixels.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub length: Option<f64>,
}

/// Each single point that is flagged, or each flagged stretch of a trace.
pub fn strays(series: &Series, places: &[Pixel], flags: &[bool]) -> Vec<Stray> {
    let at = |index: usize| {
        let Pixel { x: px, y: py } = places[index].rounded();
        Stray { point: None, px, py, length: None }
    };
    if !matches!(series.data, Data::Traced(_)) {
        let flagged = (0..flags.len()).filter(|&index| flags[index]);
        return flagged.map(|index| Stray { point: Some(index + 1), ..at(index) }).collect();
    }
    let stretch = |run: std::ops::Range<usize>| {
        let length = length(&places[run.clone()]).round().max(1.0);
        Stray { length: Some(length), ..at(run.start) }
    };
    runs(flags.len(), |index| flags[index]).into_iter().map(stretch).collect()
}

pub fn lists(strays: &[Stray], stray: &Stray) -> bool {
    strays.binary_search_by_key(&stray.point, |other| other.point).is_ok()
}

pub fn told(strays: &[Stray], place: &str) -> Option<String> {
    let named = strays.iter().take(NAMED_PLACES).map(|stray| match (stray.point, Pixel::new(stray.px, stray.py)) {
        (Some(number), at) => format!("point {number} at {at}"),
        (None, at) => format!("{} px from {at}", stray.length.unwrap_or_default()),
    });
    let mut named = named.collect::<Vec<_>>().join("; ");
    if strays.len() > NAMED_PLACES {
        named += &format!("; and {} more", strays.len() - NAMED_PLACES);
    }
    Some(match (strays.first()?.point, strays.len()) {
        (None, _) => format!("the trace runs {place} for {named}"),
        (Some(_), 1) => format!("{named} is {place}"),
        (Some(_), count) => format!("{count} points are {place}: {named}"),
    })
}
