//! Radar charts: a series for each polygon, with a point on each spoke.

use super::inks::{Inks, line_color};
use super::{Plot, Proposal, word_doubt};
use crate::axes::{Calibration, Mode, Reference};
use crate::detect::layout::Web;
use crate::detect::reading::{Geometry, SeriesKind, Spot};
use crate::doubt::{Doubt, Kind, Subject};
use crate::extent::Interval;
use crate::geometry::{Axis, Pixel};
use crate::number;
use crate::progress::Stopped;
use crate::raster::{Bounds, Raster, Rgb, color_difference};
use crate::sequence::{assigned, least, mean, share};
use crate::trace::polyline::Vicinity;

/// The places on a spoke that are tried first, and on a side of a polygon that are looked at.
const REACHES: usize = 90;
const SAMPLES: usize = 20;
/// What the ink of another series counts, which may hide a side.
const HIDDEN: f64 = 0.3;
/// A polygon shows its own ink along so much of its length, and ink of some kind along so much of each side.
const LEAST_OWN: f64 = 0.4;
const LEAST_INKED: f64 = 0.55;
const MOST_OF_A_COLOR: usize = 4;

struct Polygon {
    /// How far out it is on each spoke.
    reaches: Vec<f64>,
    color: Rgb,
    /// The spokes after which its side is hardly seen.
    faint: Vec<usize>,
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let mut proposal = Proposal::default();
    let Some(web) = &plot.panel.web else { return Ok(proposal) };
    let is_of_web = |at: Pixel, _| {
        let (step, reach) = (at - web.middle, web.reach(at));
        web.rings.iter().any(|ring| (ring - reach).abs() < 2.0)
            || web.spokes.iter().any(|(way, _)| step.dot(*way) > 0.0 && step.cross(*way).abs() < 1.5)
    };
    let inks = Inks::of(plot, plot.panel.plot.grown(0.06 * web.radius()), &is_of_web);
    let (mut polygons, mut taken) = (Vec::new(), Vicinity::new(&[], 4.0));
    for (ink, (lines, &color)) in inks.lines.iter().zip(&inks.colors).enumerate() {
        let mut lines = lines.clone();
        for round in 0..MOST_OF_A_COLOR {
            plot.progress.reach(0.9)?;
            let Some(polygon) = polygon(web, &inks, &lines, color) else { break };
            let path: Vec<Pixel> = sides(web, &polygon.reaches)
                .flat_map(|[from, to]| along(from, to, from.distance(to) as usize + 1))
                .collect();
            // Under a clear fill, a line has a second colour.
            let is_listed = round == 0 && ink < plot.entries.len();
            let is_along_spokes = polygon.reaches.iter().any(|&reach| reach < 4.0) && !polygon.faint.is_empty();
            let is_new = share(&path, |&at| !taken.holds(at) && inks.cover(&lines, at) > HIDDEN) > LEAST_OWN;
            if !is_listed && (!is_new || is_along_spokes) {
                break;
            }
            path.iter().for_each(|&at| lines.clear(Bounds::around(at - inks.bounds.corner(), 2.5)));
            taken.add(&path);
            polygons.push(polygon);
        }
    }
    let costs = |it: &Polygon| plot.entries.iter().map(|entry| color_difference(line_color(entry), it.color)).collect();
    let named = assigned(&polygons.iter().map(costs).collect::<Vec<_>>(), 1.0);
    for (polygon, entry) in polygons.iter().zip(&named) {
        // At the very centre a point would be on no spoke.
        let place = |spoke: usize| web.middle + web.spokes[spoke].0 * polygon.reaches[spoke].max(0.3);
        let spot = |spoke: usize| {
            let label = web.spokes[spoke].1.as_ref().map(|name| name.text.clone());
            Spot { at: plot.at(place(spoke)), label, ..Spot::default() }
        };
        let (name, spots) = (entry.map(|it| &plot.entries[it].name), (0..web.spokes.len()).map(spot).collect());
        let series = proposal.add(plot, name, polygon.color, SeriesKind::Markers, Geometry::Points(spots));
        for &spoke in &polygon.faint {
            proposal.doubt(plot, Kind::UnsureMarker, Subject::Point(series, spoke), place(spoke));
        }
        if polygons.iter().filter(|other| other.color == polygon.color).count() > 1 {
            proposal.doubt(plot, Kind::UnsureSeries, Subject::Series(series), place(0));
        }
    }
    for (spoke, (way, name)) in web.spokes.iter().enumerate().filter(|_| !polygons.is_empty()) {
        match name {
            Some(name) => proposal.doubts.extend(word_doubt(name, Subject::Point(0, spoke), plot.scene)),
            None => proposal.doubt(plot, Kind::Unnamed, Subject::Point(0, spoke), web.middle + *way * web.radius()),
        }
    }
    proposal.calibration = Some(calibration(plot, web, &mut proposal.doubts));
    proposal.take_whole(plot.panel.plot);
    Ok(proposal)
}

fn calibration(plot: &Plot, web: &Web, doubts: &mut Vec<Doubt>) -> Calibration {
    let numbers = plot.scales.along(Axis::Y).numbers.as_ref().filter(|it| !it.fit.is_log);
    let (inner, outer) = match numbers {
        Some(numbers) => {
            let of_rings = numbers.doubts.iter().filter(|(kind, _)| !matches!(kind, Kind::UnreadFactor { .. }));
            doubts.extend(of_rings.map(|(kind, _)| kind.clone().about(Subject::Calibration(0))));
            let (position, value) = numbers.ends[1];
            let (reach, inner) = (web.middle.y - position, numbers.value_at(web.middle.y));
            // The centre is mostly at a round value, which the rings give only to within a pixel or so.
            let pixel = ((value - inner) / reach).abs();
            let round = number::rounded(inner, 10_f64.powf((20.0 * pixel).log10().round()));
            (
                if (round - inner).abs() < 2.0 * pixel { round } else { number::rounded(inner, pixel / 10.0) },
                (reach, value),
            )
        }
        None => {
            doubts.push(Kind::UnreadRings.about(Subject::Calibration(0)).at(plot.at(web.middle)));
            (0.0, (web.radius(), 1.0))
        }
    };
    let reference = |spoke: usize, (reach, value): (f64, f64)| Reference {
        at: Some(plot.at(web.middle + web.spokes[spoke].0 * reach)),
        x: (spoke + 1).to_string(),
        y: number::text(value),
    };
    let refs = [reference(web.spokes.len() - 1, (0.0, inner)), reference(0, outer), reference(1, outer)];
    Calibration { axes: "radar".into(), mode: Mode::ThreePoints, refs, ..Calibration::default() }
}

fn along(from: Pixel, to: Pixel, count: usize) -> impl Iterator<Item = Pixel> + Clone {
    Interval::between(0.0, 1.0).spread(count).map(move |share| from.lerp(to, share))
}

fn side(web: &Web, spoke: usize, reaches: [f64; 2]) -> [Pixel; 2] {
    [0, 1].map(|end| web.middle + web.spokes[(spoke + end) % web.spokes.len()].0 * reaches[end])
}

fn sides(web: &Web, reaches: &[f64]) -> impl Iterator<Item = [Pixel; 2]> {
    (0..reaches.len()).map(|spoke| side(web, spoke, [reaches[spoke], reaches[(spoke + 1) % reaches.len()]]))
}

/// The one that has the most of these lines.
fn polygon(web: &Web, inks: &Inks, lines: &Raster, color: Rgb) -> Option<Polygon> {
    let (count, wide) = (web.spokes.len(), lines.dilated(1));
    let reaches: Vec<f64> = Interval::between(0.0, 1.05 * web.radius()).spread(REACHES).collect();
    let level = |raster: &Raster, at: Pixel| {
        let (x, y) = (at - inks.bounds.corner()).index();
        f64::from(raster.at(x, y)) / 255.0
    };
    // A short side near the centre is easily on some ink, so length counts a little.
    let merit = |[from, to]: [Pixel; 2]| {
        let seen =
            along(from, to, SAMPLES).map(|at| level(&wide, at).max(HIDDEN * level(&inks.all, at)) - 0.5 * HIDDEN);
        seen.sum::<f64>() * from.distance(to).sqrt()
    };
    let merits = |spoke: usize| {
        let pairs = reaches.iter().flat_map(|&to| reaches.iter().map(move |&from| [from, to]));
        pairs.map(|ends| merit(side(web, spoke, ends))).collect::<Vec<_>>()
    };
    let merits: Vec<Vec<f64>> = (0..count).map(merits).collect();
    // Of three rounds, the middle one depends on neither the start nor the end.
    let (mut best, mut sources) = (vec![0.0; REACHES], Vec::new());
    for merits in merits.iter().cycle().take(3 * count) {
        let way_to = |row: &[f64]| {
            least((0..REACHES).map(|from| (from, best[from] + row[from])), |it| -it.1).unwrap_or_default()
        };
        let (from, sums): (Vec<usize>, Vec<f64>) = merits.chunks(REACHES).map(way_to).unzip();
        best = sums;
        sources.push(from);
    }
    let (mut index, mut found) = (least(0..REACHES, |&index| -best[index])?, vec![0.0; count]);
    for (step, from) in sources.iter().enumerate().skip(count).rev() {
        index = from[index];
        found[step % count] = reaches[index];
    }
    let exact = |[from, to]: [Pixel; 2]| {
        let normal = (to - from).unit().normal();
        let across = |at: Pixel| {
            [-0.8, 0.0, 0.0, 0.8].map(|aside| {
                inks.cover(lines, at + normal * aside).max(HIDDEN * inks.cover(&inks.all, at + normal * aside))
            })
        };
        mean(along(from, to, 3 * SAMPLES).flat_map(across)).unwrap_or(0.0)
    };
    for spoke in (0..count).cycle().take(3 * count) {
        let (before, after) = ((spoke + count - 1) % count, (spoke + 1) % count);
        let merit =
            |&own: &f64| exact(side(web, before, [found[before], own])) + exact(side(web, spoke, [own, found[after]]));
        found[spoke] = least(Interval::around(found[spoke], 3.1).spread(31), |own| -merit(own))?.max(0.0);
    }
    let seen =
        |raster: &Raster, [from, to]: [Pixel; 2]| share(along(from, to, 3 * SAMPLES), |at| level(raster, at) > 0.3);
    let length: f64 = sides(web, &found).map(|[from, to]| from.distance(to)).sum();
    let own = sides(web, &found).map(|it| seen(&wide, it) * it[0].distance(it[1])).sum::<f64>() / length;
    let any = inks.all.dilated(1);
    let faint = sides(web, &found)
        .enumerate()
        .filter(|(_, it)| seen(&any, *it) < LEAST_INKED || seen(&wide, *it) < 0.1)
        .map(|it| it.0)
        .collect();
    (own > LEAST_OWN && length > 0.8 * web.radius()).then_some(Polygon { reaches: found, color, faint })
}
