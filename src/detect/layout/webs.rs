//! The panels of radar charts: named spokes around a centre, and rings that are round or run straight between them.

use super::color_bars::is_number;
use super::panels::Panel;
use super::side::{Label, Side};
use crate::detect::scene::{Lettering, Outline, Roles, Scene};
use crate::detect::text::{self, Phrase, Word};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::raster::{Bounds, Component, Hump, Raster, Touch, apart, chroma, components, lightness};
use crate::sequence::{least, mean, quantile, share, sort_by_number};

const SMALLEST_RADIUS: f64 = 45.0;
const MOST_SPOKES: usize = 24;
/// Pixels along the side of a cell of the raster in which webs are looked for.
const GRAIN: usize = 2;
/// How far the centre may be off before it is fitted.
const SLACK: f64 = 5.0;
/// No place counts for more than the first in the evidence of a line, whose mean must reach the second.
const BOLD: f64 = 20.0;
const FAINTEST: f64 = 3.5;

#[derive(Clone, Debug)]
pub struct Web {
    pub middle: Pixel,
    /// The way and the name of each, clockwise from the top.
    pub spokes: Vec<(Pixel, Option<Phrase>)>,
    /// How far out on the spokes each is, the outermost last.
    pub rings: Vec<f64>,
    is_straight: bool,
}

impl Web {
    /// How far out on the spokes the ring is that would pass a place.
    pub fn reach(&self, at: Pixel) -> f64 {
        let step = at - self.middle;
        if !self.is_straight {
            return step.length();
        }
        let sides = (0..self.spokes.len()).map(|index| self.side(index));
        sides.map(|side| step.dot(side) / side.dot(side)).fold(0.0, f64::max)
    }

    /// From the centre to the middle of the side after a spoke, of a ring that is one pixel out.
    fn side(&self, index: usize) -> Pixel {
        self.spokes[index].0.lerp(self.spokes[(index + 1) % self.spokes.len()].0, 0.5)
    }

    pub fn radius(&self) -> f64 {
        self.rings.last().copied().unwrap_or(0.0)
    }
}

/// In a panel of one, the side along Y stands for the spokes: it runs up from the centre, with the labels of the rings.
pub fn radar_charts(scene: &Scene, words: &[Word]) -> Vec<Panel> {
    let sheet = &scene.sheet;
    let [width, height] = Axis::BOTH.map(|axis| sheet.bounds[axis].to as usize / GRAIN);
    let is_inked = |x: usize, y: usize| {
        let cell = Rect::around(Pixel::center_of(x as i32, y as i32) * GRAIN as f64, GRAIN as f64 / 2.0);
        cell.spread(GRAIN).any(|at| apart(sheet.color(at), sheet.paper) > 20.0)
    };
    let mut ink = Raster::from_fn(width, height, |x, y| u8::from(is_inked(x, y)));
    for word in words.iter().filter(|word| word.sureness > 0.6) {
        let corners = word.bounds().grown(0.25 * word.outline.height).corners();
        Rect::of(corners.map(|at| at * (1.0 / GRAIN as f64))).into_iter().for_each(|cells| ink.clear(cells.into()));
    }
    let patches = components(&ink.dilated(1), Touch::Corners, |level| level > 0);
    let is_large =
        |it: &&Component| f64::from(it.bounds.width().min(it.bounds.height())) > 1.5 * SMALLEST_RADIUS / GRAIN as f64;
    let mut panels: Vec<Panel> = Vec::new();
    for patch in patches.iter().filter(is_large) {
        let places =
            patch.pixels().filter(|&(x, y)| ink.at(x, y) > 0).map(|(x, y)| Pixel::center_of(x, y) * GRAIN as f64);
        let rim = rim(places.collect(), Rect::from(patch.bounds).middle() * GRAIN as f64);
        let found = least(circles(&rim).into_iter().filter_map(|circle| web(&rim, circle, scene, words)), |it| {
            -(it.spokes.len() as f64)
        });
        let Some(web) = found.filter(|web| panels.iter().all(|it| !it.plot.contains(web.middle))) else { continue };
        let plot = Rect::around(web.middle, web.radius());
        let sides = [Side::bare(Axis::X, plot.x, plot.y.to), radial_side(&web, scene, words)];
        let room = plot.grown(0.15 * web.radius());
        panels.push(Panel { is_round: true, room, sides, web: Some(web), ..Panel::anywhere(plot) });
    }
    panels
}

/// The outermost place in each degree.
fn rim(places: Vec<Pixel>, middle: Pixel) -> Vec<Pixel> {
    let mut rim = [middle; 360];
    for at in places {
        let degree = ((at.y - middle.y).atan2(at.x - middle.x).to_degrees() + 180.0) as usize % rim.len();
        rim[degree] = if at.distance(middle) > rim[degree].distance(middle) { at } else { rim[degree] };
    }
    rim.into()
}

/// The middle and the radius of the smallest circle around them, which is that of a regular polygon too.
fn enclosing(places: &[Pixel]) -> Option<(Pixel, f64)> {
    let furthest = |from: Pixel| least(places, |at| -(**at - from).dot(**at - from)).copied();
    let mut middle = *places.first()?;
    for round in 1..1000 {
        middle = middle.lerp(furthest(middle)?, 1.0 / f64::from(round + 1));
    }
    Some((middle, furthest(middle)?.distance(middle)))
}

/// The circles that may be around a web. A label that was not seen as one may stick out of its rim.
fn circles(rim: &[Pixel]) -> Vec<(Pixel, f64)> {
    /// In degrees.
    const WIDEST_LABEL: usize = 16;
    let (mut rim, mut circles) = (rim.to_vec(), Vec::new());
    while let Some((middle, radius)) = enclosing(&rim).filter(|it| it.1 > SMALLEST_RADIUS && circles.len() < 4) {
        circles.push((middle, radius));
        // It is the only one of the outermost places that its neighbours fall short of.
        let reach = |index: usize| rim[index % rim.len()].distance(middle);
        let excess = |index: usize| {
            reach(index) - reach(index + WIDEST_LABEL / 2).max(reach(index + rim.len() - WIDEST_LABEL / 2))
        };
        let Some(worst) = least((0..rim.len()).filter(|&it| reach(it) > radius - 1.5), |&it| -excess(it)) else {
            break;
        };
        let (lower, count) = (radius - excess(worst), rim.len());
        for index in (0..WIDEST_LABEL).map(|it| (worst + count + it - WIDEST_LABEL / 2) % count) {
            rim[index] = middle + (rim[index] - middle).unit() * rim[index].distance(middle).min(lower);
        }
    }
    circles
}

/// How much darker a place is than its two sides, or minus how much lighter.
fn ridge(scene: &Scene, at: Pixel, across: Pixel) -> f64 {
    let light = |aside: f64| f64::from(lightness(scene.sheet.color(at + across * aside)));
    let [one, other] = [light(-2.5) - light(0.0), light(2.5) - light(0.0)];
    if one * other > 0.0 { one.abs().min(other.abs()).min(BOLD).copysign(one) } else { 0.0 }
}

/// How far aside of a line from the centre a spoke runs.
fn spoke(scene: &Scene, middle: Pixel, radius: f64, way: Pixel) -> Option<f64> {
    let places = Interval::between(0.25 * radius, 0.97 * radius).spread(37);
    let strength = |aside: f64| {
        mean(places.clone().map(|reach| ridge(scene, middle + way * reach + way.normal() * aside, way.normal())))
            .map_or(0.0, f64::abs)
    };
    let asides: Vec<f64> = Interval::around(0.0, SLACK + 2.0).spread(4 * (SLACK as usize + 2)).collect();
    let profile: Vec<f64> = asides.iter().map(|&aside| strength(aside)).collect();
    let top = least(0..profile.len(), |&index| -profile[index]).filter(|&top| profile[top] > FAINTEST)?;
    Hump::near(&profile, top).map(|hump| asides[0] + 0.5 * (hump.center - 0.5))
}

fn web(rim: &[Pixel], (mut middle, radius): (Pixel, f64), scene: &Scene, words: &[Word]) -> Option<Web> {
    let extent = |way: Pixel| rim.iter().map(|&at| (at - middle).dot(way)).fold(0.0, f64::max);
    let is_round = share(0..36, |step| extent(Pixel::toward(10.0 * f64::from(step))) > 0.985 * radius - SLACK) > 0.9;
    let around: Vec<&Word> = words
        .iter()
        .filter(|it| (0.8 * radius..1.3 * radius + 10.0).contains(&nearest_of(it.bounds(), middle).distance(middle)))
        .filter(|it| !is_number(it))
        .collect();
    if around.len() < 3 {
        return None;
    }
    let ways =
        |count: usize, first: f64| (0..count).map(move |it| Pixel::toward(first - 360.0 * it as f64 / count as f64));
    let gap = |word: &Word, way: Pixel| {
        nearest_of(word.bounds(), middle + way * (1.1 * radius)).distance(middle + way * (1.1 * radius))
    };
    let merit = |&(count, first): &(usize, f64)| {
        let half = 180.0 / count as f64;
        let has_corners = !is_round
            && ways(count, first).all(|way| extent(way) > radius - SLACK)
            && ways(count, first + half).all(|way| extent(way) < radius * half.to_radians().cos() + SLACK);
        let named = share(ways(count, first), |way| around.iter().any(|word| gap(word, way) < 0.17 * radius));
        if named < 0.7 || around.len() * 3 < count * 2 {
            return 0.0;
        }
        let drawn = if has_corners {
            1.0
        } else {
            share(ways(count, first), |way| spoke(scene, middle, radius, way).is_some())
        };
        count as f64 * (drawn - 0.8)
    };
    // The first spoke points up or to the right, or two lie evenly about the top.
    let tried =
        (3..=MOST_SPOKES).flat_map(|count| [90.0, 0.0, 90.0 - 180.0 / count as f64].map(|first| (count, first)));
    let (merit, (count, first)) = least(tried.map(|it| (merit(&it), it)), |it| -it.0)?;
    if merit <= 0.0 {
        return None;
    }
    let mut ways: Vec<Pixel> = ways(count, first).collect();
    sort_by_number(&mut ways, |way| (way.x.atan2(-way.y) + 0.01).rem_euclid(std::f64::consts::TAU));
    let name = |&way: &Pixel| {
        let is_own = |word: &&&Word| {
            gap(word, way) < 0.17 * radius && ways.iter().all(|&other| gap(word, other) >= gap(word, way))
        };
        let nearest = least(around.iter().filter(is_own), |word| gap(word, way))?;
        let is_part =
            |word: &&Word| word.bounds().shared_area(nearest.bounds().grown(0.7 * nearest.outline.height)) > 0.0;
        Phrase::of(words.iter().filter(is_part).filter(|word| !is_number(word)).collect())
    };
    let spokes = ways.iter().map(|way| (*way, name(way))).collect();
    for _ in 0..3 {
        let asides: Vec<Pixel> =
            ways.iter().filter_map(|&way| Some(way.normal() * spoke(scene, middle, radius, way)?)).collect();
        if 2 * asides.len() > count {
            middle = asides.iter().fold(middle, |sum, &aside| sum + aside * (2.0 / count as f64));
        }
    }
    let with_rings = |is_straight: bool| {
        let web = Web { middle, spokes: Vec::clone(&spokes), rings: Vec::new(), is_straight };
        let (rings, strength) = rings(&web, radius, scene);
        (Web { rings, ..web }, strength)
    };
    least([false, true].map(with_rings), |it| -it.1)
        .map(|it| it.0)
        .filter(|web| web.radius() > 0.6 * radius && web.rings.len() > 1)
}

fn nearest_of(rect: Rect, at: Pixel) -> Pixel {
    Pixel::new(at.x.clamp(rect.x.from, rect.x.to), at.y.clamp(rect.y.from, rect.y.to))
}

/// With the sum of their evidence.
fn rings(web: &Web, radius: f64, scene: &Scene) -> (Vec<f64>, f64) {
    const STEP: f64 = 0.5;
    let count = web.spokes.len();
    let along_side = |index: usize| {
        Interval::between(0.1, 0.9).spread(60 / count + 2).map(move |share| {
            let way = web.spokes[index].0.lerp(web.spokes[(index + 1) % count].0, share);
            if web.is_straight { (way, web.side(index).unit()) } else { (way.unit(), way.unit()) }
        })
    };
    let ways: Vec<(Pixel, Pixel)> = (0..count).flat_map(along_side).collect();
    let strength = |step: usize| {
        let ridges: Vec<f64> =
            ways.iter().map(|&(way, across)| ridge(scene, web.middle + way * (STEP * step as f64), across)).collect();
        // A series may follow a ring for a side or two.
        let sides = ridges.chunks(ridges.len() / count).filter_map(|side| mean(side.iter().copied()));
        quantile(sides.map(f64::abs), 0.4).unwrap_or(0.0)
    };
    let profile: Vec<f64> = (0..((radius + SLACK) / STEP) as usize).map(strength).collect();
    let first = (0.08 * radius / STEP) as usize;
    let rings = crate::sequence::runs(profile.len(), |step| step > first && profile[step] > 0.7 * FAINTEST);
    let middle = |run: &std::ops::Range<usize>| {
        run.clone().map(|step| STEP * step as f64 * profile[step]).sum::<f64>()
            / profile[run.clone()].iter().sum::<f64>()
    };
    (rings.iter().map(middle).collect(), rings.iter().map(|run| profile[run.clone()].iter().sum::<f64>()).sum())
}

/// What the small patches of black ink in a web say. Among its lines, the network misses many a lone digit.
fn signs(web: &Web, scene: &Scene) -> Vec<Word> {
    let (sheet, bounds) = (&scene.sheet, Bounds::around(web.middle, 1.15 * web.radius()));
    let is_dark = |at: Pixel| {
        let own = sheet.color(at);
        lightness(own) < 150.0 && chroma(own) < 45.0 && lightness(own) < 0.6 * lightness(sheet.ground(at, 4.0))
    };
    let is_rim_dark =
        share(0..60, |step| is_dark(web.middle + Pixel::toward(6.0 * f64::from(step)) * web.radius())) > 0.4;
    let is_sign = |at: Pixel| is_dark(at) && !(is_rim_dark && (web.reach(at) - web.radius()).abs() < 1.2);
    let place = |x: i32, y: i32| Pixel::center_of(x, y) + bounds.corner();
    let ink = Raster::from_fn(bounds.width() as usize, bounds.height() as usize, |x, y| {
        u8::from(is_sign(place(x as i32, y as i32)))
    });
    let word = |patch: &Component| {
        let rect = Rect::of(patch.pixels().filter(|&(x, y)| ink.at(x, y) > 0).map(|(x, y)| place(x, y)))?.grown(0.8);
        let height =
            Some(rect.y.length()).filter(|it| (6.0..0.2 * web.radius()).contains(it) && rect.x.length() < 5.0 * it)?;
        let outline = Outline {
            middle: rect.middle(),
            way: Pixel::new(1.0, 0.0),
            length: rect.x.length() + 0.3 * height,
            height,
        };
        text::read(&Lettering { outline, roles: Roles::default(), text: None }, sheet, &|_| false).pop()
    };
    components(&ink.dilated(2), Touch::Corners, |level| level > 0).iter().take(60).filter_map(word).collect()
}

fn radial_side(web: &Web, scene: &Scene, seen: &[Word]) -> Side {
    let is_label = |word: &Word| {
        is_number(word)
            && word.sureness > 0.5
            && web.reach(word.outline.middle) < web.radius() + word.outline.length.max(20.0)
    };
    let mut words: Vec<Word> = seen
        .iter()
        .filter(|word| is_label(word))
        .cloned()
        .chain(signs(web, scene).into_iter().filter(is_label))
        .collect();
    sort_by_number(&mut words, |word| -word.sureness - 0.05 * word.text().len() as f64);
    let is_new = |&index: &usize| words[..index].iter().all(|it| it.bounds().shared_area(words[index].bounds()) == 0.0);
    let numbers: Vec<usize> = (0..words.len()).filter(is_new).collect();
    // A label has its middle, a corner or the middle of an edge at its ring, and all have the same.
    let anchors = [0.5, 0.0, 1.0].into_iter().flat_map(|x| [0.5, 1.0, 0.0].map(|y| Pixel::new(x, y)));
    let ring_of = |index: usize, anchor: Pixel| {
        let bounds = words[index].bounds();
        let at = Pixel::new(bounds.x.at(anchor.x), bounds.y.at(anchor.y));
        let is_on_top = bounds.x.distance(web.middle.x) < 1.5 * bounds.y.length() && web.spokes[0].0.y < -0.99;
        let reach = if is_on_top { (web.middle.y - at.y).abs() } else { web.reach(at) };
        least(web.rings.iter().chain(&[0.0]).map(|&ring| (ring, (ring - reach).abs())), |it| it.1).unwrap_or_default()
    };
    let anchor =
        least(anchors, |&anchor| numbers.iter().map(|&index| ring_of(index, anchor).1).sum()).unwrap_or_default();
    let label = |&index: &usize| {
        let position = web.middle.y - ring_of(index, anchor).0;
        Some(Label { phrase: Phrase::of(vec![&words[index]])?, words: Vec::new(), position, tick: Some(position) })
    };
    let mut labels: Vec<Label> = numbers.iter().filter_map(label).collect();
    sort_by_number(&mut labels, |label| label.position - 0.01 * label.phrase.sureness);
    labels.dedup_by(|later, earlier| later.position == earlier.position);
    Side { labels, ..Side::bare(Axis::Y, Interval::between(web.middle.y - web.radius(), web.middle.y), web.middle.x) }
}
