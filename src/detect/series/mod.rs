//! The series of one plot.
//!
//! What is not data is rubbed out (`canvas`), the rest is parted by colour (`palette`) and thinned (`skeleton`,
//! `strand`), and the pieces are joined into rough curves (`chain`). Those give the marks for the tracer.

mod canvas;
mod chain;
mod curve;
mod dots;
mod furniture;
mod legend;
mod palette;
mod points;
mod skeleton;
mod strand;

use rayon::prelude::*;

pub use canvas::Canvas;
pub use points::{Points, Shape, Spot};
pub use strand::heading_at;

use self::chain::Chain;
use self::dots::Kind;
use super::components::{Touch, components};
use super::ink::{Bounds, chroma, contrast};
use super::raster::Raster;
use crate::geometry::Pixel;
use crate::progress::{Progress, Stopped};
use crate::trace::{Marks, Trace};

#[derive(Clone, Debug, PartialEq)]
pub enum Found {
    /// With its name in the legend.
    Curve(Box<Marks>, Trace, Option<String>),
    Points(Points),
}

impl Found {
    pub fn name(&mut self) -> &mut Option<String> {
        let (Self::Curve(_, _, name) | Self::Points(Points { name, .. })) = self;
        name
    }
}

/// What one plot holds.
#[derive(Default)]
pub struct Contents {
    pub series: Vec<Found>,
    /// About the series as a whole.
    pub warnings: Vec<String>,
}

pub fn series(canvas: &Canvas, progress: &Progress) -> Result<Contents, Stopped> {
    let mut warnings = Vec::new();
    let bars = points::bars(canvas, &mut warnings);
    let any = canvas.ink.above(canvas.faintest);
    let study = |layer: palette::Layer| {
        progress.reach(0.5)?;
        // Among bars, what is grey or of their colours is outlines, hatching and error bars.
        let is_of_bars = |bars: &Points| chroma(layer.color) < 40 || contrast(layer.color, bars.color) < 45;
        if bars.iter().any(is_of_bars) {
            return Ok(Default::default());
        }
        let kinds = dots::kinds(&layer, canvas, progress)?;
        let (strands, own) = strand::strands(&layer.ink, canvas.unit);
        let mut chains = chain::chains(strands, &own, &any.clone().joined(&own), canvas.unit);
        chains.retain(|chain| curve::is_curve(chain, &kinds, canvas));
        chains.iter_mut().for_each(|chain| curve::cut_error_bars(chain, &kinds));
        Ok((kinds, chains))
    };
    let studied: Vec<(Vec<Kind>, Vec<Chain>)> =
        palette::layers(canvas).into_par_iter().map(study).collect::<Result<_, _>>()?;
    let (kinds, chains): (Vec<_>, Vec<_>) = studied.into_iter().unzip();
    let kinds = dots::distinct(kinds.into_iter().flatten().collect());
    let mut chains: Vec<Chain> = chains.into_iter().flatten().collect();
    let mut unexplained = any;
    // Straight lines from marker to marker say no more than the markers do.
    for chain in chains.extract_if(.., |chain| kinds.iter().any(|kind| curve::only_connects(chain, kind))) {
        rub_out(&mut unexplained, chain.path.iter().copied(), chain.look.width / 2.0 + 2.0);
    }
    let mut series = curve::traced(chains, canvas, &mut unexplained, &mut warnings, progress)?;
    for kind in kinds {
        rub_out(&mut unexplained, kind.places.iter().copied(), 1.4 * kind.radius + 2.0);
        let points = points::markers(kind.markers, canvas, &mut warnings);
        for spot in &points.spots {
            for (from, to) in spot
                .error_ends
                .iter()
                .flatten()
                .map(|&end| (canvas.view.to_raster(spot.at), canvas.view.to_raster(end)))
            {
                let steps = from.distance(to).ceil();
                rub_out(
                    &mut unexplained,
                    (0..=steps as i32).map(|step| from.lerp(to, f64::from(step) / steps)),
                    1.4 * kind.radius + 2.0,
                );
            }
        }
        series.push(Found::Points(points));
    }
    warnings.extend(leftover(&unexplained, canvas).filter(|_| bars.is_empty()));
    series.extend(bars.into_iter().map(Found::Points));
    Ok(Contents { series, warnings })
}

/// The middle lines of the curves of one ink, to about a pixel. `any` is the ink of all colours, which may hide them.
pub fn rough_paths(ink: &Raster, any: &Raster, unit: f64) -> Vec<Vec<Pixel>> {
    let (strands, own) = strand::strands(ink, unit);
    chain::chains(strands, &own, &own.clone().joined(any), unit).into_iter().map(|chain| chain.path).collect()
}

fn rub_out(ink: &mut Raster, places: impl Iterator<Item = Pixel>, reach: f64) {
    places.for_each(|at| ink.clear(Bounds::around(at, reach)));
}

fn leftover(unexplained: &Raster, canvas: &Canvas) -> Option<String> {
    let mut patches = components(unexplained, Touch::Corners, |level| level > 0);
    patches.retain(|patch| f64::from(patch.area()) > 5.0 * canvas.unit.powi(2));
    let length: i32 = patches.iter().map(|patch| patch.bounds.extent()).sum();
    let largest = patches.iter().max_by_key(|patch| patch.area())?;
    let (x, y) = largest.pixels().nth(largest.area() as usize / 2)?;
    let is_much = f64::from(length) > 60.0 * canvas.unit || f64::from(largest.bounds.extent()) > 20.0 * canvas.unit;
    is_much.then(|| format!("some ink is in no series, the most at {}", canvas.view.to_picture(Pixel::center_of(x, y))))
}
