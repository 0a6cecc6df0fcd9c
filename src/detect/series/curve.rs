//! From rough curves to traced ones.

use rayon::prelude::*;

use super::canvas::Canvas;
use super::chain::Chain;
use super::dots::Kind;
use super::{Found, rub_out};
use crate::detect::ink::Bounds;
use crate::detect::raster::Raster;
use crate::geometry::Region;
use crate::geometry::{Pixel, simplified};
use crate::progress::{Progress, Stopped};
use crate::sequence::quantile;
use crate::trace::polyline::convex_hull;
use crate::trace::{Controls, Marks, TraceError, trace};

/// A shorter line, as a share of the plot's width, is taken for an arrow or the like.
const SHORTEST: f64 = 0.12;
const MOST_CURVES: usize = 24;
/// Among more curves than this, the tracer would search them all for each.
const CROWD: usize = 12;

/// Whether a chain is long enough, and neither an error bar nor a row of markers.
pub fn is_curve(chain: &Chain, kinds: &[Kind], canvas: &Canvas) -> bool {
    let bounds = chain.path.iter().map(|&at| Bounds::around(at, 0.0)).reduce(Bounds::union).unwrap_or_default();
    let is_wide = f64::from(bounds.width()) > 18.0 * canvas.unit
        && f64::from(bounds.extent()) > SHORTEST * canvas.ink.width as f64;
    let free = || chain.path.iter().filter(|&&at| !kinds.iter().any(|kind| kind.covers(at))).count();
    let jumps = chain.path.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>() - chain.length;
    let is_shading = chain.look.width > 4.0 * canvas.unit && chain.look.weight < 100.0 * chain.look.width;
    is_wide
        && !is_shading
        && chain.clear.len() as f64 > 14.0 * canvas.unit
        && jumps < 1.5 * chain.length
        && 3 * free() > chain.path.len()
}

/// A chain may go on from its last marker along the error bar.
pub fn cut_error_bars(chain: &mut Chain, kinds: &[Kind]) {
    for _ in 0..2 {
        let tip = chain.start();
        let upright = chain.path.iter().take_while(|at| (at.x - tip.x).abs() < 6.0).count();
        let bar = || chain.path[..upright].iter().copied().enumerate();
        let marker =
            kinds.iter().flat_map(|kind| &kind.places).find(|place| bar().any(|(_, at)| at.distance(**place) < 4.0));
        let nearest =
            marker.and_then(|marker| bar().min_by(|a, b| a.1.distance(*marker).total_cmp(&b.1.distance(*marker))));
        chain.path.drain(..nearest.map_or(0, |(index, _)| index));
        chain.path.reverse();
    }
}

/// Whether a chain ends at markers and turns only at markers.
pub fn only_connects(chain: &Chain, kind: &Kind) -> bool {
    let corners: Vec<Pixel> = simplified(&chain.path, 2.0).into_iter().map(|index| chain.path[index]).collect();
    let is_marked = |at: &Pixel| kind.places.iter().any(|place| place.distance(*at) < 2.0 * kind.radius + 4.0);
    corners.iter().all(is_marked)
}

/// Traces the longest first, and leaves out those that lie along what is traced already.
pub fn traced(
    mut chains: Vec<Chain>,
    canvas: &Canvas,
    unexplained: &mut Raster,
    warnings: &mut Vec<String>,
    progress: &Progress,
) -> Result<Vec<Found>, Stopped> {
    chains.sort_by(|a, b| b.length.total_cmp(&a.length));
    let mut clear = unexplained.clone();
    chains.retain(|chain| {
        let is_new = is_new(chain.path.iter().copied(), &clear, canvas);
        rub_out(&mut clear, chain.path.iter().copied().filter(|_| is_new), chain.look.width / 2.0 + 1.0);
        is_new
    });
    // In a texture every trace is slow, and few are of any use.
    let is_dense = 8 * canvas.ink.above(canvas.faintest).inked().count() > canvas.ink.levels.len();
    let most = if is_dense { MOST_CURVES / 4 } else { MOST_CURVES };
    if chains.len() > most {
        warnings
            .push(format!("there seem to be {} curves, of which only the {most} longest were traced", chains.len()));
        chains.truncate(most);
    }
    let follow = |chain: &Chain| {
        let marks = marks(chain, &chains, canvas);
        match trace(canvas.picture, &marks, Controls::default(), &progress.part()) {
            Ok(trace) => Ok(Some((marks, trace))),
            Err(TraceError::Stopped(stopped)) => Err(stopped),
            Err(_) => Ok(None),
        }
    };
    let traces: Vec<_> = chains.par_iter().map(follow).collect::<Result<_, _>>()?;
    let mut found = Vec::new();
    for (chain, (marks, trace)) in chains.iter().zip(traces).filter_map(|(chain, traced)| Some((chain, traced?))) {
        let path = || trace.path.iter().map(|&at| canvas.view.to_raster(at));
        if is_new(path(), unexplained, canvas) {
            rub_out(unexplained, path(), chain.look.width / 2.0 + 1.5);
            for (side, tip) in [chain.start(), chain.end()].into_iter().enumerate() {
                let [from, to] = [Some(tip), hidden_end(chain, side, &chains, canvas)]
                    .map(|at| at.map(|at| canvas.view.to_picture(at)));
                warnings.extend(from.zip(to).map(|(from, to)| {
                    format!("a curve runs into another at {from}, and was taken to go on with it to {to}")
                }));
            }
            found.push((trace.path[0].y, Found::Curve(Box::new(marks), trace, None)));
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(found.into_iter().map(|(_, found)| found).collect())
}

/// Whether enough of the ink along a path is not yet explained.
fn is_new(path: impl Iterator<Item = Pixel>, unexplained: &Raster, canvas: &Canvas) -> bool {
    let inked = path.map(Pixel::index).filter(|&(x, y)| canvas.ink.at(x, y) >= canvas.faintest);
    let (fresh, all) = inked
        .fold((0.0, 0.0), |(fresh, all), (x, y)| (fresh + f64::from(u8::from(unexplained.at(x, y) > 0)), all + 1.0));
    fresh > 0.25 * all || fresh > SHORTEST * canvas.ink.width as f64
}

/// Curves often start (0) or end (1) together, and then one hides the other. Gives that other's end.
fn hidden_end(chain: &Chain, side: usize, all: &[Chain], canvas: &Canvas) -> Option<Pixel> {
    let tip = |chain: &Chain| if side == 0 { chain.start() } else { chain.end() };
    let hides = |other: &&Chain| {
        let (reach, beyond) = (
            other.look.width + chain.look.width + 2.0,
            (tip(other).x - tip(chain).x) * if side == 0 { -1.0 } else { 1.0 },
        );
        (reach..0.3 * canvas.ink.width as f64).contains(&beyond)
            && other.path.iter().any(|at| at.distance(tip(chain)) < reach)
    };
    all.iter().find(hides).map(tip)
}

fn marks(chain: &Chain, all: &[Chain], canvas: &Canvas) -> Marks {
    let inner = &chain.clear[chain.clear.len() / 5..chain.clear.len() - chain.clear.len() / 5];
    let strong = 0.9 * quantile(inner.iter().map(|&at| canvas.ink.sample(at)), 0.85).unwrap_or(0.0);
    let others =
        || all.iter().filter(|&other| !std::ptr::eq(other, chain)).flat_map(|other| other.path.iter().step_by(4));
    let clearance = |at: Pixel| {
        others().map(|other| other.distance(at)).fold(40.0 * canvas.unit, f64::min)
            - 0.01 * at.distance(inner[inner.len() / 2])
    };
    let spots = inner.iter().filter(|&&at| canvas.ink.sample(at) >= strong).step_by(1 + inner.len() / 100);
    let spot = spots.map(|&at| (clearance(at), at)).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, at)| at);
    let placed = |at: Pixel| canvas.view.to_picture(at).rounded();
    let ends =
        [(0, chain.start()), (1, chain.end())].map(|(side, own)| hidden_end(chain, side, all, canvas).unwrap_or(own));
    Marks {
        start: Some(placed(ends[0])),
        end: Some(placed(ends[1])),
        color_at: spot.map(placed),
        within: Some(if all.len() > CROWD { surroundings(chain, ends, canvas) } else { canvas.region() }),
        ignore: canvas.legends.clone(),
        ..Marks::default()
    }
}

/// The convex part of the plot that holds a chain and its ends, with some room.
fn surroundings(chain: &Chain, ends: [Pixel; 2], canvas: &Canvas) -> Region {
    let (room, far) = (20.0 * canvas.unit, Pixel::new(canvas.ink.width as f64, canvas.ink.height as f64));
    let widened = |at: Pixel| {
        [(-room, -room), (room, -room), (room, room), (-room, room)]
            .map(|(x, y)| Pixel::new((at.x + x).clamp(0.0, far.x), (at.y + y).clamp(0.0, far.y)))
    };
    let corners = simplified(&chain.path, room / 4.0).into_iter().map(|index| chain.path[index]).chain(ends);
    let hull = convex_hull(corners.flat_map(widened).collect());
    Region::Polygon(hull.into_iter().map(|at| canvas.view.to_picture(at).rounded()).collect())
}
