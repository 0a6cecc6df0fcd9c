//! Heat maps: the value of each cell by the colour bar.

use super::{Plot, Proposal};
use crate::detect::reading::{Cell, Geometry, SeriesKind};
use crate::detect::scene::Area;
use crate::doubt::{Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::number::significant;
use crate::progress::Stopped;
use crate::raster::{apart, by_lightness};
use crate::sequence::{median, runs, share};

/// A map without cells is sampled so many times along each side.
const SAMPLES: usize = 40;
/// A colour that is further than this from all of the bar's is not on it.
const OFF_THE_BAR: f64 = 25.0;

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let (mut proposal, frame) = (Proposal::default(), plot.panel.plot);
    let covered = share(frame.spread(20), |at| plot.scene.maps.area_odds(Area::Cells, at) > 0.25);
    let Some(colors) = plot.scales.colors.as_ref().filter(|_| covered > 0.4 || plot.is_asked_for(SeriesKind::Cells))
    else {
        return Ok(proposal);
    };
    let ((columns, width), (rows, height)) = (middles(plot, Axis::X), middles(plot, Axis::Y));
    let (mut cells, mut doubts) = (Vec::new(), Vec::new());
    for at in rows.iter().flat_map(|&y| columns.iter().map(move |&x| Pixel::new(x, y))).filter(|&at| plot.shows(at)) {
        // Its value may be written in it.
        let inside = Rect { x: Interval::around(at.x, 0.38 * width), y: Interval::around(at.y, 0.38 * height) };
        let color = by_lightness(inside.spread(5).map(|at| plot.scene.sheet.color(at)).collect(), 0.5);
        match colors.value_of(color).filter(|(_, miss)| *miss < OFF_THE_BAR) {
            Some((value, _)) => {
                doubts.extend(colors.has_twice(color).then_some((Kind::DoubledColor, at)));
                cells.push(Cell { at: plot.at(at), z: significant(value, 4) });
            }
            None => doubts.push((Kind::UnlistedColor, at)),
        }
    }
    if !cells.is_empty() {
        let series =
            proposal.add(plot, None, plot.scene.sheet.color(frame.middle()), SeriesKind::Cells, Geometry::Cells(cells));
        doubts.into_iter().take(5).for_each(|(kind, at)| proposal.doubt(plot, kind, Subject::Series(series), at));
        (proposal.ink, proposal.areas, proposal.is_whole) = (frame.area(), vec![frame], true);
    }
    Ok(proposal)
}

/// Of the cells along an axis, with their size.
fn middles(plot: &Plot, axis: Axis) -> (Vec<f64>, f64) {
    let (frame, sheet) = (plot.panel.plot, &plot.scene.sheet);
    let places: Vec<f64> = frame[axis].grown(-3.0).steps().collect();
    let is_edge = |index: usize| {
        let color = |off: f64, across: f64| sheet.color(axis.place(places[index] + off, across));
        share(frame[axis.other()].spread(40), |across| apart(color(-1.0, across), color(1.0, across)) > 14.0) > 0.5
    };
    let edges: Vec<f64> =
        runs(places.len(), is_edge).into_iter().map(|run| places[run.start].midpoint(places[run.end - 1])).collect();
    let sides: Vec<f64> = [frame[axis].from].into_iter().chain(edges).chain([frame[axis].to]).collect();
    let pitch =
        median(sides.windows(2).map(|pair| pair[1] - pair[0]).filter(|&size| size > 4.0)).filter(|_| sides.len() > 2);
    let scale = plot.scales.along(axis);
    let named = scale.numbers.is_none().then_some(scale.categories.all.len()).filter(|&count| count > 1);
    let count = pitch.map(|pitch| (frame[axis].length() / pitch).round() as usize).max(named).unwrap_or(SAMPLES).max(1);
    (frame[axis].spread(count).collect(), frame[axis].length() / count as f64)
}
