//! Where the line is crossed, hidden, broken or sharply bent, its middle cannot be measured. It is inferred from the
//! firm line on both sides: a smooth span, or a corner where two straight arms meet.

use super::center::{Sample, positions};
use super::field::Field;
use super::polyline::{angle_between, cubic, nearest, subdivided};
use crate::geometry::Pixel;
use crate::sequence::runs;

/// Where the firm line ends, and the direction in which it would go on.
#[derive(Clone, Copy)]
struct Stub {
    at: Pixel,
    heading: Pixel,
}

pub fn mended(field: &Field, mut samples: Vec<Sample>) -> Vec<Pixel> {
    unsettle(&mut samples, field);
    let path = positions(&samples);
    let span = (6.0 + 2.0 * field.ink.width) as usize;
    let (mut mended, mut done) = (Vec::new(), 0);
    for soft in runs(samples.len(), |index| !samples[index].is_firm) {
        mended.extend(&path[done..soft.start]);
        done = soft.end;
        let before = stub(samples[..soft.start].iter().rev().take(span));
        let after = stub(samples[soft.end..].iter().take(span));
        let rough = &path[soft];
        match (before, after) {
            (Some(before), Some(after)) => mended.extend(between(field, before, after, rough)),
            (Some(stub), None) if done == path.len() => mended.extend(onward(field, stub, rough)),
            (None, Some(stub)) if mended.is_empty() => mended.extend(onward(field, stub, rough)),
            _ => mended.extend(rough),
        }
    }
    mended.extend(&path[done..]);
    mended
}

/// Takes the firmness from samples beside a disturbance, which lean towards it, and from those where the path
/// doubles back, which measure two strokes as one.
fn unsettle(samples: &mut [Sample], field: &Field) {
    let path = positions(samples);
    let reach = (1.5 + 0.5 * field.ink.width) as usize;
    for index in reach..path.len().saturating_sub(reach) {
        if angle_between(path[index] - path[index - reach], path[index + reach] - path[index]) > 0.75 {
            samples[index].is_firm = false;
        }
    }
    let rim = (0.5 + 0.3 * field.ink.width) as usize;
    for firm in runs(samples.len(), |index| samples[index].is_firm).into_iter().filter(|firm| firm.len() > 4 + 2 * rim)
    {
        let (head, tail) = (firm.start..firm.start + rim, firm.end - rim..firm.end);
        head.chain(tail).for_each(|index| samples[index].is_firm = false);
    }
}

/// From the samples going away from a soft stretch, as far as they are straight.
fn stub<'a>(away: impl Iterator<Item = &'a Sample>) -> Option<Stub> {
    let mut firm: Vec<_> = away.filter(|sample| sample.is_firm).map(|sample| sample.at).collect();
    let is_straight =
        |firm: &[Pixel]| firm.iter().all(|at| at.distance(at.nearest_on(firm[0], firm[firm.len() - 1])) < 0.45);
    while firm.len() > 2 && !is_straight(&firm) {
        firm.pop();
    }
    let (&at, &far) = (firm.first()?, firm.last()?);
    (at.distance(far) >= 1.9).then(|| Stub { at, heading: (at - far).unit() })
}

/// The points between two stubs. `rough` is where the route went, which a guess must stay near.
fn between(field: &Field, before: Stub, after: Stub, rough: &[Pixel]) -> Vec<Pixel> {
    let turn = angle_between(before.heading, -after.heading);
    let chord = after.at - before.at;
    let corner = (turn > 0.35).then(|| {
        let sine = before.heading.cross(after.heading);
        let (out, back) = (chord.cross(after.heading) / sine, chord.cross(before.heading) / sine);
        let is_ahead = out.min(back) > -0.5 && out + back < 1.5 * rough.len() as f64 + 3.0 * field.ink.width + 4.0;
        is_ahead.then(|| subdivided(&[before.at, before.at + before.heading * out, after.at], 1.0))
    });
    let curve = (turn < 1.3).then(|| cubic(before.at, before.heading, after.at, -after.heading));
    let leeway = 0.75 * field.ink.width + 1.5;
    let rough_whole = [&[before.at], rough, &[after.at]].concat();
    let keeps_near = |guess: &Vec<Pixel>| {
        let near = |from: &[Pixel], to: &[Pixel]| {
            from.iter().step_by(1 + from.len() / 60).all(|&at| nearest(to, at).1 <= leeway)
        };
        near(guess, &rough_whole) && near(&rough_whole, guess)
    };
    let bareness = |path: &[Pixel]| {
        let shares = path.iter().map(|&at| field.ink.share_at(field.picture, at));
        shares.map(|share| (0.75 - share.own - share.foreign).max(0.0)).sum::<f32>()
    };
    let allowed = bareness(&rough_whole) + 0.6 + 0.04 * rough.len() as f32;
    // A short stretch that turns is a corner; a long one is a bend that something else covers.
    let is_short = (rough.len() as f64) < 10.0 + 4.0 * field.ink.width;
    let (first, second) = if is_short || turn > 1.0 { (corner.flatten(), curve) } else { (curve, corner.flatten()) };
    // In a filled marker the route may wander, and any way that stays in the ink is as well founded.
    let is_in_a_blob =
        |guess: &[Pixel]| (rough.len() as f64) < 20.0 + 12.0 * field.ink.width && turn < 2.0 && bareness(guess) < 0.3;
    let fits = |guess: &Vec<Pixel>| is_in_a_blob(guess) || (keeps_near(guess) && bareness(guess) <= allowed);
    let guess = first.into_iter().chain(second).find(|guess| guess.len() >= 2 && fits(guess));
    guess.map_or_else(|| rough.to_vec(), |guess| guess[1..guess.len() - 1].to_vec())
}

/// A soft end of the path, laid on the line that the stub points along if it is near that.
fn onward(field: &Field, stub: Stub, rough: &[Pixel]) -> Vec<Pixel> {
    let laid: Vec<_> = rough.iter().map(|&at| stub.at + stub.heading * (at - stub.at).dot(stub.heading)).collect();
    let is_near = laid.iter().zip(rough).all(|(a, b)| a.distance(*b) < 0.5 * field.ink.width + 1.0);
    let is_in_a_blob = laid.iter().all(|&at| field.own(at) > 0.8);
    let longest = if is_in_a_blob { 12.0 + 6.0 * field.ink.width } else { 8.0 + 3.0 * field.ink.width };
    if (is_near || is_in_a_blob) && (rough.len() as f64) < longest { laid } else { rough.to_vec() }
}
