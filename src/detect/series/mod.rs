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
mod skeleton;
mod strand;

use rayon::prelude::*;

pub use canvas::Canvas;
pub use strand::heading_at;

use self::chain::Chain;
use self::dots::Kind;
use super::components::{Touch, components};
use super::ink::Bounds;
use super::raster::Raster;
use crate::geometry::Pixel;
use crate::picture::Color;
use crate::progress::{Progress, Stopped};
use crate::trace::{Marks, Trace};

#[derive(Clone, Debug, PartialEq)]
pub enum Found {
    Curve(Box<Marks>, Trace),
    Points(Color, Vec<Pixel>),
}

/// The series, and warnings about them as a whole.
pub fn series(canvas: &Canvas, progress: &Progress) -> Result<(Vec<Found>, Vec<String>), Stopped> {
    let study = |layer: palette::Layer| {
        progress.reach(0.5)?;
        let kinds = dots::kinds(&layer, canvas);
        let (strands, own) = strand::strands(&layer, canvas.unit);
        let mut chains = chain::chains(strands, &own, &canvas.ink.above(canvas.faintest).joined(&own), canvas.unit);
        chains.retain(|chain| curve::is_curve(chain, &kinds, canvas));
        chains.iter_mut().for_each(|chain| curve::cut_error_bars(chain, &kinds));
        Ok((kinds, chains))
    };
    let studied: Vec<(Vec<Kind>, Vec<Chain>)> =
        palette::layers(canvas).into_par_iter().map(study).collect::<Result<_, _>>()?;
    let (kinds, chains): (Vec<_>, Vec<_>) = studied.into_iter().unzip();
    let mut kinds: Vec<Kind> = kinds.into_iter().flatten().collect();
    let mut chains: Vec<Chain> = chains.into_iter().flatten().collect();
    let mut unexplained = canvas.ink.above(canvas.faintest);
    // Straight lines from marker to marker say no more than the markers do.
    for chain in chains.extract_if(.., |chain| kinds.iter().any(|kind| curve::only_connects(chain, kind))) {
        rub_out(&mut unexplained, chain.path.iter().copied(), chain.look.width / 2.0 + 2.0);
    }
    let mut warnings = Vec::new();
    let mut found = curve::traced(chains, canvas, &mut unexplained, &mut warnings, progress)?;
    for kind in &mut kinds {
        rub_out(&mut unexplained, kind.places.iter().copied(), 1.4 * kind.radius + 2.0);
        let color = canvas.boldest_near(kind.places[0], kind.radius);
        kind.places.sort_by(|a, b| a.x.total_cmp(&b.x));
        found.push(Found::Points(color, kind.places.iter().map(|&at| canvas.view.to_picture(at).rounded()).collect()));
    }
    warnings.extend(leftover(&unexplained, canvas));
    Ok((found, warnings))
}

/// The middle lines of the curves of one ink, to about a pixel. `any` is the ink of all colours, which may hide them.
pub fn rough_paths(ink: Raster, strength: f64, any: &Raster, unit: f64) -> Vec<Vec<Pixel>> {
    let (strands, own) = strand::strands(&palette::Layer { ink, strength }, unit);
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
