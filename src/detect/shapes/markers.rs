//! All the markers that are like one example.

use super::example::{Example, Layers};
use super::stencil::{Stencil, Taken};
use super::{Scope, ShapeError};
use crate::detect::raster::Raster;
use crate::detect::vector::exact_markers;
use crate::geometry::Pixel;
use crate::picture::{Color, Picture};
use crate::progress::{Progress, Stopped};
use crate::sequence::quantile;
use crate::trace::ink::{apart, blended};
use crate::trace::polyline::Vicinity;

/// A larger marker is sought in a shrunken picture.
const WIDEST: f64 = 17.0;
/// The misfit allowed beyond what the best markers have.
const LEEWAY: f64 = 0.13;
/// A marker must show this share of ink that its neighbours do not explain.
const NOVELTY: f64 = 0.13;

pub struct Markers {
    /// From left to right.
    pub places: Vec<Pixel>,
    pub radius: f64,
    pub color: Color,
    pub warnings: Vec<String>,
}

/// Half the size of the marker at a place, if there is one.
pub fn marker_radius(picture: &Picture, at: Pixel) -> Option<f64> {
    Example::at(picture, at).map(|example| example.radius)
}

pub fn markers(picture: &Picture, like: Pixel, scope: &Scope, progress: &Progress) -> Result<Markers, ShapeError> {
    if let Some(drawn) = exact_markers(picture, like, scope) {
        return Ok(drawn);
    }
    let example = picture
        .size()
        .contains(like)
        .then(|| Example::at(picture, like))
        .flatten()
        .ok_or(ShapeError::NoMarker(like))?;
    let part = scope.bounds(picture, 2.0 * example.radius + 8.0);
    let part = if part.contains(like) { part } else { Scope::default().bounds(picture, 0.0) };
    let layers = example.paint.layers(picture, part, (2.0 * example.radius / WIDEST).ceil() as i32);
    let mut search =
        Search { picture, example: &example, stencil: Stencil::of(&example, &layers), layers, scope, progress };
    let mut candidates = search.candidates(0.0)?;
    let is_whole = |at: Pixel| search.stencil.novelty(&search.layers, &Taken::default(), at) > 0.62;
    let whole: Vec<_> =
        candidates.iter().filter(|(at, misfit)| *misfit < 1.5 * LEEWAY && is_whole(*at)).take(25).collect();
    let close = whole.get(3).map_or(LEEWAY, |(_, misfit)| 1.3 * misfit + 0.03);
    let best: Vec<_> = whole.iter().filter(|(_, misfit)| *misfit < close).map(|(at, _)| *at).collect();
    if best.len() >= 3 {
        search.stencil = search.stencil.refined(&search.layers.own, &best);
        candidates = search.candidates(0.5)?;
    }
    let allowed = LEEWAY
        + 1.5 * quantile(candidates.iter().take(best.len()).map(|(_, misfit)| *misfit), 0.6).unwrap_or(0.0).min(0.06);

    let (found, doubtful) = search.explain(candidates, allowed)?;

    let anchor = search.stencil.anchor();
    let placed = |cells: Vec<Pixel>| {
        cells.into_iter().map(|at| search.layers.to_picture(at + anchor).rounded()).collect::<Vec<_>>()
    };
    let (mut places, doubtful) = (placed(found), placed(doubtful));
    places.sort_by(|a, b| a.x.total_cmp(&b.x));
    let mut warnings = Vec::new();
    if places.len() < 2 {
        warnings.push(format!("no other marker is like the one at {like}"));
    }
    if !doubtful.is_empty() {
        let listed: Vec<_> = doubtful.iter().take(8).map(Pixel::to_string).collect();
        let more = if doubtful.len() > listed.len() {
            format!(" and {} more places", doubtful.len() - listed.len())
        } else {
            String::new()
        };
        warnings.push(format!("something nearly like the marker was left out at {}{more}", listed.join("; ")));
    }
    let color = example.paint.inks[example.paint.inks.len() - 1].as_color();
    Ok(Markers { places, radius: example.radius, color, warnings })
}

struct Search<'a> {
    picture: &'a Picture,
    example: &'a Example,
    layers: Layers,
    stencil: Stencil,
    scope: &'a Scope,
    progress: &'a Progress,
}

impl Search<'_> {
    /// The places that fit better than those around them, the best first.
    fn candidates(&self, done: f32) -> Result<Vec<(Pixel, f64)>, Stopped> {
        let (layers, nothing) = (&self.layers, Taken::default());
        let mut fits = Raster::from_fn(layers.own.width, layers.own.height, |_, _| 0);
        for y in 0..fits.height as i32 {
            self.progress.reach(done + 0.45 * y as f32 / fits.height as f32)?;
            for x in (0..fits.width as i32).filter(|&x| self.stencil.may_be_at(layers, x, y)) {
                fits.raise(x, y, (255.0 - 170.0 * self.stencil.misfit(layers, &nothing, Pixel::center_of(x, y))) as u8);
            }
        }
        let best_near = fits.dilated(1);
        let peaks = fits.inked().filter(|&(x, y)| fits.at(x, y) == best_near.at(x, y) && fits.at(x, y) > 60);
        let peaks = peaks.map(|(x, y)| Pixel::center_of(x, y)).filter(|&at| self.scope.shows(layers.to_picture(at)));
        let mut settled: Vec<_> = peaks
            .map(|at| self.stencil.settled(layers, &nothing, at))
            .filter(|(at, _)| self.has_its_colours(*at))
            .collect();
        settled.sort_by(|a, b| a.1.total_cmp(&b.1));
        let mut seen = Vicinity::new(&[], 0.9);
        settled.retain(|&(at, _)| {
            let is_new = !seen.holds(at);
            seen.add(&[at]);
            is_new
        });
        Ok(settled)
    }

    /// Tells a pale marker from a dark one, and a black rim around red from one around nothing or all black.
    fn has_its_colours(&self, at: Pixel) -> bool {
        let paint = &self.example.paint;
        let Some(face) = paint.inks.get(1) else { return true };
        let colors: Vec<_> =
            self.stencil.bold_steps().map(|step| blended(self.picture, self.layers.to_picture(at + step))).collect();
        colors.iter().filter(|&&color| apart(color, face.color) < 60.0).count() * 8 >= colors.len()
    }

    /// Takes markers one by one, the best first, so that each explains the ink that it lends to its neighbours.
    /// Gives them, and those that only just failed.
    fn explain(&self, mut left: Vec<(Pixel, f64)>, allowed: f64) -> Result<(Vec<Pixel>, Vec<Pixel>), Stopped> {
        let (layers, stencil) = (&self.layers, &self.stencil);
        let reach = 2.0 * self.example.radius / f64::from(layers.cell) + 3.0;
        let (mut found, mut others) = (Vec::new(), Taken::nothing_in(layers));
        let mut rejected = Vec::<(Pixel, f64)>::new();
        while let Some(index) = (0..left.len()).min_by(|&a, &b| left[a].1.total_cmp(&left[b].1)) {
            self.progress.reach(0.95)?;
            let (at, misfit) = left.swap_remove(index);
            if misfit > 3.0 * allowed {
                break;
            }
            // Two that overlap may each fit only once the other is known.
            let neighbours = left.iter().chain(&rejected).map(|other| other.0);
            let mut partners = neighbours.filter(|other| (0.2 * reach..reach).contains(&other.distance(at)));
            if misfit > allowed && !partners.any(|other| self.fit_together([at, other], &others, allowed)) {
                rejected.push((at, misfit));
                continue;
            }
            stencil.stamp(&mut others, at);
            found.push(at);
            left.extend(rejected.extract_if(.., |other| other.0.distance(at) < reach));
            for other in left.iter_mut().filter(|other| other.0.distance(at) < reach) {
                *other = stencil.settled(layers, &others, other.0);
            }
            left.retain(|other| other.0.distance(at) >= reach || stencil.novelty(layers, &others, other.0) > NOVELTY);
        }
        let mut doubtful = Vec::<Pixel>::new();
        for (at, misfit) in rejected {
            if misfit < 1.25 * allowed && doubtful.iter().all(|other| other.distance(at) > reach / 2.0) {
                doubtful.push(at);
            }
        }
        Ok((found, doubtful))
    }

    fn fit_together(&self, [a, b]: [Pixel; 2], others: &Taken, allowed: f64) -> bool {
        let (layers, stencil) = (&self.layers, &self.stencil);
        let fits_beside = |one: Pixel, other: Pixel| {
            let mut others = others.clone();
            stencil.stamp(&mut others, other);
            stencil.misfit(layers, &others, one) < 0.8 * allowed
                && stencil.novelty(layers, &others, one) > 1.5 * NOVELTY
        };
        fits_beside(a, b) && fits_beside(b, a)
    }
}
