//! Polar axes: angles in degrees around a circle, and the radius along one spoke.

use super::numeral::{Numeral, numbers, numerals};
use super::vote::{Ballot, Fit, Vote, vote};
use crate::axes::{Calibration, Mode, Reference};
use crate::detect::layout::glyphs::{lines, signs};
use crate::detect::scene::Sheet;
use crate::detect::text::{Word, read_label};
use crate::doubt::Kind;
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::number;
use crate::raster::apart;
use crate::sequence::{least, mean, median, quantile, sort_by_number};

const FEWEST_ANGLES: usize = 4;
const MOST_NUMBERS: usize = 120;
const SMALLEST_RADIUS: f64 = 50.0;
/// A ring is looked for on so many rays, and stands out by at least so much on many of them.
const RAYS: u32 = 47;
const FAINTEST_RING: f64 = 7.0;
/// The ink of a ring or a spoke reaches so far from it.
const ON_GRID: f64 = 3.0;
/// The angle 0 is taken to be on a multiple of 15° if its labels put it within so many degrees of one.
const ASKEW: f64 = 3.0;

#[derive(Clone, Debug)]
pub struct Polar {
    pub center: Pixel,
    pub radius: f64,
    /// Where the angle 0 lies, in degrees anticlockwise from the right, and 1 if angles go that way too.
    zero: f64,
    sense: f64,
    /// From the distance to the centre to the radius.
    fit: Fit,
    outermost: f64,
    grid: Grid,
    pub doubts: Vec<Kind>,
}

#[derive(Clone, Debug)]
struct Grid {
    rings: Vec<f64>,
    /// A step along each.
    spokes: Vec<Pixel>,
    /// How far its colour is from the paper's.
    contrast: f64,
}

impl Grid {
    fn of(center: Pixel, radius: f64, zero: f64, sheet: &Sheet) -> Self {
        let along = || Interval::between(0.3 * radius, 0.95 * radius).spread(25);
        let is_drawn = |way: &Pixel| {
            let strength = |at: f64| stands_out(center + *way * at, way.normal(), sheet);
            quantile(along().map(strength), 0.55).is_some_and(|it| it > FAINTEST_RING)
        };
        let spokes: Vec<Pixel> =
            (0..144).map(|step| Pixel::toward(zero + 2.5 * f64::from(step))).filter(is_drawn).collect();
        let rings = rings(center, radius, sheet);
        let on_rings =
            rings.iter().filter(|&&it| it < radius - ON_GRID).flat_map(|&ring| rays().map(move |ray| ray * ring));
        let places = on_rings.chain(spokes.iter().flat_map(|&way| along().map(move |at| way * at)));
        let contrast =
            quantile(places.map(|step| apart(sheet.color(center + step), sheet.paper).into()), 0.85).unwrap_or(0.0);
        Self { rings, spokes, contrast }
    }
}

/// The circle that the labels of the angles stand on.
struct Dial {
    center: Pixel,
    /// From there to the label of 0.
    arm: Pixel,
    sense: f64,
    /// The indices of their words.
    words: Vec<usize>,
}

/// A word's index, its place and its value.
type Angle = (usize, Pixel, f64);

fn turned(step: Pixel, degrees: f64) -> Pixel {
    let by = Pixel::toward(degrees);
    step * by.x + step.normal() * by.y
}

impl Dial {
    /// By least squares.
    fn through(angles: &[Angle], sense: f64) -> Option<Self> {
        let average = |term: &dyn Fn(&Angle) -> Pixel| {
            angles.iter().fold(Pixel::default(), |sum, it| sum + term(it)) * (1.0 / angles.len() as f64)
        };
        let (middle, lean) = (average(&|it| it.1), average(&|it| Pixel::toward(sense * it.2)));
        let spread = Some(1.0 - lean.dot(lean)).filter(|&spread| spread > 0.2)?;
        let arm = average(&|it| turned(it.1 - middle, -sense * it.2)) * (1.0 / spread);
        let center = middle - average(&|it| turned(arm, sense * it.2));
        Some(Self { center, arm, sense, words: angles.iter().map(|it| it.0).collect() })
    }

    fn among(words: &[Word], taken: &[Polar]) -> Option<Self> {
        let angle = |(index, word): (usize, &Word)| {
            let (value, at) = (numerals(&word.spellings, numbers).first()?.value, word.outline.middle);
            let is_free = taken.iter().all(|it| it.center.distance(at) > it.radius + 4.0 * word.outline.height);
            (value.abs() <= 360.0 && value % 5.0 == 0.0 && is_free).then_some((index, at, value))
        };
        let all: Vec<Angle> = words.iter().enumerate().filter_map(angle).take(MOST_NUMBERS).collect();
        let agreeing = |dial: Self| {
            let is_there = |it: &&Angle| {
                (dial.center + turned(dial.arm, dial.sense * it.2)).distance(it.1) < 1.3 * words[it.0].outline.height
            };
            let own: Vec<Angle> = all.iter().filter(is_there).copied().collect();
            let lean = own.iter().fold(Pixel::default(), |sum, it| sum + Pixel::toward(it.2));
            let is_round = own.len() >= FEWEST_ANGLES && lean.length() < 0.45 * own.len() as f64;
            (is_round && dial.arm.length() > SMALLEST_RADIUS).then(|| Self::through(&own, dial.sense))?
        };
        let pairs = (0..all.len()).flat_map(|a| (0..a).flat_map(move |b| [(a, b, 1.0), (a, b, -1.0)]));
        let dials = pairs.filter_map(|(a, b, sense)| agreeing(Self::through(&[all[a], all[b]], sense)?));
        least(dials, |it| -(it.words.len() as f64))
    }
}

fn rays() -> impl Iterator<Item = Pixel> + Clone {
    (0..RAYS).map(|ray| Pixel::toward(2.0 + 360.0 * f64::from(ray) / f64::from(RAYS)))
}

/// By how much a ring stands out from the ground on both its sides, for much of its way round.
fn ring_strength(center: Pixel, radius: f64, sheet: &Sheet) -> f64 {
    quantile(rays().map(|ray| stands_out(center + ray * radius, ray, sheet)), 0.55).unwrap_or(0.0)
}

/// From the ground on both sides of it along a step.
fn stands_out(at: Pixel, step: Pixel, sheet: &Sheet) -> f64 {
    let [inner, own, outer] = [-3.0, 0.0, 3.0].map(|off| sheet.color(at + step * off));
    apart(own, inner).min(apart(own, outer)).into()
}

/// The centre and the radius of the ring that is about there.
fn fitted_ring(mut center: Pixel, mut radius: f64, sheet: &Sheet) -> (Pixel, f64) {
    for _ in 0..4 {
        let off = |ray: Pixel| {
            let color = |off: f64| sheet.color(center + ray * (radius + off));
            let level = |off: f64| f64::from(apart(color(off), color(-3.5)).min(apart(color(off), color(3.5))));
            let offs = Interval::around(0.0, 2.5).spread(15);
            let sum: f64 = offs.clone().map(level).sum();
            (sum > 3.0 * FAINTEST_RING).then(|| (ray, offs.map(|off| off * level(off)).sum::<f64>() / sum))
        };
        let offs: Vec<(Pixel, f64)> = rays().filter_map(off).collect();
        let usual = median(offs.iter().map(|it| it.1)).unwrap_or(0.0);
        let pull = |axis: Axis| mean(offs.iter().map(|(ray, off)| 2.0 * ray[axis] * (off - usual).clamp(-1.0, 1.0)));
        center = center + Pixel::new(pull(Axis::X).unwrap_or(0.0), pull(Axis::Y).unwrap_or(0.0));
        radius += usual;
    }
    (center, radius)
}

/// The outermost ring within the labels, whose lettering is `size` high.
fn rim(dial: &Dial, size: f64, sheet: &Sheet) -> Option<(Pixel, f64)> {
    let radii = Interval::between(dial.arm.length() - 3.5 * size - 6.0, dial.arm.length() - 0.5 * size);
    let rings =
        Rect::around(dial.center, 4.5).spread(6).flat_map(|center| radii.steps().map(move |radius| (center, radius)));
    let rings = rings.map(|(center, radius)| (center, radius, ring_strength(center, radius, sheet)));
    let (center, radius, _) = least(rings, |it| -it.2).filter(|it| it.2 > FAINTEST_RING)?;
    Some(fitted_ring(center, radius, sheet))
}

fn rings(center: Pixel, radius: f64, sheet: &Sheet) -> Vec<f64> {
    let radii: Vec<f64> = Interval::between(8.0, radius + 2.0).steps().collect();
    let strengths: Vec<f64> = radii.iter().map(|&it| ring_strength(center, it, sheet)).collect();
    let runs = crate::sequence::runs(radii.len(), |index| strengths[index] > FAINTEST_RING);
    runs.into_iter().map(|run| fitted_ring(center, radii[run.start].midpoint(radii[run.end - 1]), sheet).1).collect()
}

/// The vote of the numbers along the spoke that has most, with the distance of each voter from the centre.
fn spoke(labels: &[Word], center: Pixel, size: f64) -> Option<(Vote, Vec<f64>)> {
    let values = labels.iter().map(|it| (it.outline.middle - center, numerals(&it.spellings, numbers)));
    let all: Vec<(Pixel, Vec<Numeral>)> = values.filter(|it| !it.1.is_empty()).take(MOST_NUMBERS).collect();
    let along = |seed: &(Pixel, _)| {
        let way = seed.0.unit();
        let own = all.iter().filter(|(step, _)| step.cross(way).abs() < 1.5 * size && step.dot(way) > -size);
        let mut ballots: Vec<Ballot> = own.map(|(step, values)| (step.dot(way), &values[..])).collect();
        sort_by_number(&mut ballots, |it| it.0);
        let vote = vote(&ballots, 0.5 * size + 1.0).filter(|it| it.cost() < it.voters.len() as f64)?;
        let distances = vote.voters.iter().map(|(index, _)| ballots[*index].0).collect();
        Some((vote, distances))
    };
    least(all.iter().filter_map(along), |(vote, _)| -vote.score() + 0.1 * f64::from(vote.scale.is_log))
}

impl Polar {
    pub fn all(words: &[Word], sheet: &Sheet) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        while let Some(polar) = Dial::among(words, &all).and_then(|dial| Self::of(&dial, words, sheet))
            && all.iter().all(|old| old.center.distance(polar.center) > old.radius)
        {
            all.push(polar);
        }
        all
    }

    fn of(dial: &Dial, words: &[Word], sheet: &Sheet) -> Option<Self> {
        let size = median(dial.words.iter().map(|&index| words[index].outline.height))?;
        let (center, radius) = rim(dial, size, sheet)?;
        // The network knows no labels within a plot.
        let is_wanted = |at: Pixel| (at.distance(center) - radius).abs() > 1.5;
        let inked = lines(&signs(Rect::around(center, radius + 2.5 * size), sheet, is_wanted), Pixel::new(1.0, 0.0));
        let inked = inked.into_iter().filter(|it| (0.6..1.5).contains(&(it.height / size))).take(MOST_NUMBERS);
        let mut labels: Vec<Word> =
            inked.filter_map(|it| read_label(it, sheet)).filter(|it| it.sureness > 0.7).collect();
        let missed = words.iter().filter(|word| labels.iter().all(|it| !it.outline.contains(word.outline.middle)));
        labels.extend(missed.cloned().collect::<Vec<_>>());
        let is_angle = |at: Pixel| dial.words.iter().any(|&index| words[index].outline.contains(at));
        labels.retain(|it| !is_angle(it.outline.middle) && it.outline.middle.distance(center) < radius + 2.0 * size);
        let (vote, distances) = spoke(&labels, center, size)?;
        let values = || vote.voters.iter().map(|(_, it)| it.value);
        let seen = (-dial.arm.y).atan2(dial.arm.x).to_degrees();
        let zero = Some((seen / 15.0).round() * 15.0).filter(|round| (round - seen).abs() < ASKEW).unwrap_or(seen);
        let grid = Grid::of(center, radius, zero, sheet);
        let rings = [&[0.0], &grid.rings[..]].concat();
        let ring =
            |distance: f64| least(&rings, |it| (*it - distance).abs()).filter(|it| (*it - distance).abs() < 1.8 * size);
        let on_rings: Vec<(f64, f64)> =
            distances.iter().zip(values()).filter_map(|(&at, value)| Some((*ring(at)?, value))).collect();
        let exact =
            Fit::through(&on_rings, vote.scale.is_log).filter(|fit| on_rings.iter().all(|&it| fit.miss(it) < 1.5));
        let (fit, first, outermost) = (exact.unwrap_or(vote.scale), values().next()?, values().next_back()?);
        let (from, to) = (number::text(first), number::text(outermost));
        let is_borne_out = distances.len() > 2 || fit.position_of(0.0).abs() < 2.0;
        let doubts = match exact {
            None => Some(Kind::NoRings),
            _ if !is_borne_out => Some(Kind::TwoLabels { axis: Axis::X, from, to }),
            _ => vote.is_contested.then_some(Kind::ContestedLabels { axis: Axis::X, from, to }),
        };
        Some(Self { center, radius, zero, sense: dial.sense, fit, outermost, grid, doubts: Vec::from_iter(doubts) })
    }

    /// Whether data may be at a place: within its rim, and on its grid only where bolder ink is.
    pub fn shows(&self, at: Pixel, sheet: &Sheet) -> bool {
        let (step, grid) = (at - self.center, &self.grid);
        let is_on_grid = || {
            grid.rings.iter().any(|ring| (ring - step.length()).abs() < ON_GRID)
                || grid.spokes.iter().any(|way| step.cross(*way).abs() < ON_GRID && step.dot(*way) > 0.0)
        };
        // An open marker has its ink around its middle.
        let is_bold = || {
            Rect::around(at, ON_GRID)
                .spread(5)
                .any(|at| f64::from(apart(sheet.color(at), sheet.paper)) > 1.25 * grid.contrast + 20.0)
        };
        step.length() < self.radius - ON_GRID - 1.0 && (!is_on_grid() || is_bold())
    }

    pub fn calibration(&self, sheet: &Sheet) -> Calibration {
        let middle = self.fit.value_at(0.0);
        let (axes, middle) = match self.fit.is_log {
            false if self.fit.position_of(0.0).abs() < 2.0 && self.outermost > 0.0 => ("polar-deg", 0.0),
            is_log => {
                let worth = (self.fit.value_at(1.0) - middle).abs();
                (if is_log { "polar-deg-logr" } else { "polar-deg-offset" }, number::rounded(middle, worth))
            }
        };
        let reference = |distance: f64, radius: f64, angle: f64| Reference {
            at: Some(sheet.to_picture(self.center + Pixel::toward(self.zero + self.sense * angle) * distance)),
            x: number::text(radius),
            y: number::text(angle),
        };
        let [first, second] =
            [0.0, 90.0].map(|angle| reference(self.fit.position_of(self.outermost), self.outermost, angle));
        let refs = [reference(0.0, middle, 0.0), first, second];
        Calibration { axes: axes.into(), mode: Mode::ThreePoints, refs, ..Calibration::default() }
    }
}
