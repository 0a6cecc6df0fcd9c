//! Scatter plots whose markers are letters or digits. Each sign is a series, and its name.

use super::{Plot, Proposal};
use crate::detect::reading::{Geometry, SeriesKind, Spot};
use crate::detect::scene::{Map, Outline};
use crate::detect::text::{Phrase, Word, read_label};
use crate::doubt::{Kind, Subject};
use crate::extent::Rect;
use crate::geometry::Pixel;
use crate::progress::Stopped;
use crate::raster::{Raster, Touch, apart, by_lightness, components};
use crate::sequence::{Order, least, share, sort_by_number};

/// Markers are read as these, so they tell nothing.
const LIKE_MARKERS: &str = "oO0QDcxXvVlI1iAYnu";
const SURE: f64 = 0.85;
/// A sign is at least and at most so high.
const HEIGHT: [f64; 2] = [6.0, 30.0];
/// So many places are tried before all are.
const TRIED_FIRST: usize = 8;
const FEWEST: usize = 8;
const MOST: usize = 1500;

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let (mut proposal, scene) = (Proposal::default(), plot.scene);
    if plot.scales.sides.iter().any(|it| it.numbers.is_none()) {
        return Ok(proposal);
    }
    let is_inside = |at: &Pixel| plot.shows(*at) && plot.panel.plot.contains(*at);
    let peaks = scene.markers.iter().filter(|it| it.sureness > 0.3 && it.look.original.is_none()).map(|it| it.at);
    let notes = plot.notes.iter().filter(|it| it.text().len() < 3).map(|it| it.outline.middle);
    let places: Vec<Pixel> = peaks.chain(notes).filter(is_inside).take(MOST).collect();
    let first: Vec<Option<Word>> =
        places.iter().step_by(1 + places.len() / TRIED_FIRST).map(|&at| sign_at(plot, at)).collect();
    let is_telling = |word: &Word| !LIKE_MARKERS.contains(word.text());
    if first.len() < 4 || share(&first, Option::is_some) < 0.6 || share(first.iter().flatten(), is_telling) < 0.3 {
        return Ok(proposal);
    }
    let (mut signs, mut unread) = (Vec::<Word>::new(), Vec::new());
    for at in places {
        plot.progress.reach(0.8)?;
        if !signs.iter().any(|it| it.bounds().grown(1.5).contains(at)) {
            match sign_at(plot, at) {
                Some(sign) if signs.iter().all(|it| it.outline != sign.outline) => signs.push(sign),
                Some(_) => {}
                None => unread.push(at),
            }
        }
    }
    sort_by_number(&mut signs, |it| it.outline.middle.x);
    signs.order_by_key(|it| it.text().to_owned());
    // Letters beside markers, lines or bars are their labels.
    let has_lines = share(plot.panel.plot.spread(80), |at| scene.maps.odds(Map::Curve, at) > 0.6) > 0.002;
    let has_blocks = scene.blocks.iter().any(|it| it.sureness > 0.7 && is_inside(&it.rect.middle()));
    if 3 * unread.len() > signs.len() || signs.len() < FEWEST || has_lines || has_blocks {
        return Ok(proposal);
    }
    for own in signs.chunk_by(|a, b| a.text() == b.text()) {
        let spots = own.iter().map(|it| Spot { at: plot.at(it.outline.middle), ..Spot::default() }).collect();
        let color = by_lightness(own[0].bounds().spread(8).map(|at| scene.sheet.color(at)).collect(), 0.1);
        proposal.add(plot, Phrase::of(vec![&own[0]]).as_ref(), color, SeriesKind::Markers, Geometry::Points(spots));
    }
    for &at in unread.iter().take(1) {
        proposal.doubt(plot, Kind::MissedMarker, Subject::Figure, at);
    }
    (proposal.is_whole, proposal.ink) = (true, f64::MAX);
    Ok(proposal)
}

/// The letter or digit that stands by itself at a place.
fn sign_at(plot: &Plot, at: Pixel) -> Option<Word> {
    let (sheet, side) = (&plot.scene.sheet, 2 * HEIGHT[1] as usize);
    let (ground, (left, top)) = (sheet.ground(at, HEIGHT[1] / 2.0), (at - Pixel::new(HEIGHT[1], HEIGHT[1])).index());
    let is_inked = |x: usize, y: usize| {
        let at = Pixel::center_of(left + x as i32, top + y as i32);
        apart(sheet.color(at), ground) > 100.0 && plot.scene.maps.odds(Map::Axis, at) < 0.3
    };
    let patches = components(&Raster::from_fn(side, side, |x, y| is_inked(x, y).into()), Touch::Corners, |it| it > 0);
    let boxes = patches.iter().map(|it| Rect::from(it.bounds.moved(left, top)));
    let ink = least(boxes.filter(|it| it.grown(1.5).contains(at)), |it| -it.area())?;
    let (length, height) = (ink.x.length(), ink.y.length());
    let outline = Outline { middle: ink.middle(), way: Pixel::new(1.0, 0.0), length, height };
    let is_sized = (HEIGHT[0]..HEIGHT[1]).contains(&height) && length < 1.6 * height;
    let word = is_sized.then(|| read_label(outline, sheet)).flatten()?;
    let is_sign = word.text().len() == 1 && word.text().starts_with(|it: char| it.is_ascii_alphanumeric());
    (is_sign && word.sureness > SURE).then_some(word)
}
