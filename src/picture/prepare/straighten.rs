//! Turning a scan so that its axes, grid and lines of text lie level and upright.

use rayon::prelude::*;

use super::canvas::{Canvas, Done, has_light_ink, inverted};
use super::reshape::rotate;
use super::rows::{ink_on, without_ink};
use crate::progress::{Progress, Stopped};
use crate::sequence::Order;

const MOST_SPECKS: usize = 60_000;
const FAINTEST_INK: u8 = 24;
/// The best angle must line the ink up this many times as well as most others do.
const LEAST_GAIN: f64 = 3.0;
/// A tilt that moves the picture's far end by fewer pixels is not worth the blur of turning it.
const LEAST_DRIFT: f64 = 0.4;

/// A pixel of thin ink, measured from the middle of the picture.
struct Speck {
    x: f32,
    y: f32,
    weight: f32,
}

pub fn straighten(canvas: &mut Canvas, most: f64) -> Done {
    canvas.check_size()?;
    let extent = libm::hypot(canvas.pixels.width().into(), canvas.pixels.height().into());
    match correction(&specks(canvas)?, extent, most, &canvas.progress)? {
        None => canvas.warn(format!("found no straight lines within {most}° of level, and turned nothing")),
        Some(degrees) if degrees.abs().to_radians() * extent < LEAST_DRIFT => canvas.note("it is level already".into()),
        Some(degrees) => {
            canvas.note(format!("turned it by {degrees}°"));
            rotate(canvas, degrees)?;
        }
    }
    Ok(())
}

fn specks(canvas: &Canvas) -> Result<Vec<Speck>, Stopped> {
    let negative = has_light_ink(&canvas.pixels).then(|| inverted((*canvas.pixels).clone()));
    let image = negative.as_ref().unwrap_or(&canvas.pixels);
    let (width, height) = image.dimensions();
    let reach = (width.max(height) as usize / 400).max(3);
    let ink = ink_on(&without_ink(image, (reach, reach), &canvas.progress)?, image);
    let places = (0..height).flat_map(|y| (0..width).map(move |x| (x, y))).zip(&ink);
    let inked = places.filter(|&((x, y), &level)| level >= FAINTEST_INK && canvas.is_selected(x, y));
    // Thinned at random, since any regular choice has directions of its own.
    let (thinning, mut random) = (1 + inked.clone().count() as u64 / MOST_SPECKS as u64, 0_u64);
    let kept = inked.filter(|_| {
        random = random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (random >> 33) % thinning == 0
    });
    let speck = |((x, y), &level): ((u32, u32), &u8)| Speck {
        x: x as f32 - width as f32 / 2.0,
        y: y as f32 - height as f32 / 2.0,
        weight: level.into(),
    };
    Ok(kept.map(speck).collect())
}

/// The degrees to turn by, if one angle stands out.
fn correction(specks: &[Speck], extent: f64, most: f64, progress: &Progress) -> Result<Option<f64>, Stopped> {
    let scores = |middle: f64, step: f64, count: i32, bin: f64| {
        let angles = (-count..=count).into_par_iter().map(|index| middle + f64::from(index) * step);
        let scored = angles.map(|angle| progress.reach(0.0).map(|()| (angle, alignment(specks, angle, extent, bin))));
        let mut scored = scored.collect::<Result<Vec<_>, _>>()?;
        scored.order_by(|a, b| b.1.total_cmp(&a.1));
        Ok(scored)
    };
    let bin = (extent / 700.0).max(1.5);
    let mut step = (2.0 * bin / extent).to_degrees().min(1.0);
    // A narrow search still needs wrong angles to compare with.
    let rough = scores(0.0, step, (most.max(5.0) / step).ceil() as i32, bin)?;
    let usual = rough[rough.len() / 2].1;
    let best = rough.iter().find(|(angle, _)| angle.abs() <= most + step);
    let Some(&(mut angle, _)) = best.filter(|(_, score)| *score > LEAST_GAIN * usual) else { return Ok(None) };
    for _ in 0..3 {
        step /= 4.0;
        angle = scores(angle, step, 5, 1.0)?[0].0;
    }
    Ok(Some((angle * 1e3).round() / 1e3))
}

/// How sharply the ink piles up in rows and in columns once it is turned. A product, so that one straight curve
/// does not outweigh two axes.
fn alignment(specks: &[Speck], degrees: f64, extent: f64, bin: f64) -> f64 {
    let (sin, cos) = libm::sincos(degrees.to_radians());
    let sharpness = |(along_x, along_y): (f64, f64)| {
        let (along_x, along_y, middle) = ((along_x / bin) as f32, (along_y / bin) as f32, extent / bin / 2.0 + 8.0);
        let mut piles = vec![0.0_f32; 2 * middle as usize + 3];
        for speck in specks {
            let at = speck.x * along_x + speck.y * along_y + middle as f32;
            let (index, share) = (at as usize, at - (at as usize) as f32);
            // Over three piles, so that the blur is the same wherever it falls.
            piles[index] += speck.weight * 0.5 * (1.0 - share) * (1.0 - share);
            piles[index + 1] += speck.weight * (0.5 + share * (1.0 - share));
            piles[index + 2] += speck.weight * 0.5 * share * share;
        }
        // The slope of the smoothed piles. Without smoothing, the pixels' own rows would favour no tilt.
        let slope = |p: &[f32]| p[5] - p[0] + 3.0 * (p[4] - p[1]) + 2.0 * (p[3] - p[2]);
        piles.windows(6).map(|near| f64::from(slope(near))).map(|slope| slope * slope).sum::<f64>()
    };
    sharpness((cos, sin)) * sharpness((-sin, cos))
}
