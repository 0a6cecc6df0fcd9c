//! Heat maps: the value of each cell by the colour bar.

use super::{Plot, Proposal};
use crate::detect::layout::{OFF_THE_BAR, cell_count};
use crate::detect::reading::{Cell, Geometry, SeriesKind};
use crate::detect::scene::Area;
use crate::doubt::{Doubt, Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::number::significant;
use crate::progress::Stopped;
use crate::raster::{Rgb, apart, by_lightness, mean_color};
use crate::sequence::share;

/// A map without cells is sampled so many times along each side.
const SAMPLES: usize = 40;
/// A cell whose colour is closer than this to the paper's may be empty.
const BLANK: f32 = 4.0;
const DOUBTS_OF_A_KIND: usize = 5;

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let (mut proposal, frame, sheet) = (Proposal::default(), plot.panel.plot, &plot.scene.sheet);
    let is_seen = share(frame.spread(20), |at| plot.scene.maps.area_odds(Area::Cells, at) > 0.25) > 0.4;
    let Some(colors) = &plot.scales.colors else {
        let is_meant = plot.is_asked_for(SeriesKind::Cells) || is_seen && plot.panel.color_bar.is_some();
        if is_meant {
            proposal.doubt(plot, Kind::UnreadColorBar, Subject::Figure, frame.middle());
            proposal.take_whole(frame);
        }
        return Ok(proposal);
    };
    let listed = |color: Rgb| {
        let off_paper = apart(color, sheet.paper);
        colors.value_of(color).filter(|&(_, miss)| miss < OFF_THE_BAR.min(off_paper + BLANK).into())
    };
    let is_painted = |at: Pixel| apart(sheet.color(at), sheet.paper) > BLANK && listed(sheet.color(at)).is_some();
    let is_bold = |at: Pixel| apart(sheet.color(at), sheet.paper) > 2.0 * OFF_THE_BAR;
    let is_covered = share(frame.spread(20), is_painted) > 0.6 && share(frame.spread(20), is_bold) > 0.3;
    if !is_seen && !is_covered && !plot.is_asked_for(SeriesKind::Cells) {
        return Ok(proposal);
    }
    let counts = Axis::BOTH.map(|axis| count(plot, axis));
    let [columns, rows] = counts.map(|count| count.unwrap_or(SAMPLES));
    let (width, height) = (frame.x.length() / columns as f64, frame.y.length() / rows as f64);
    let (mut cells, mut doubts) = (Vec::new(), Vec::new());
    let middles = frame.y.spread(rows).flat_map(|y| frame.x.spread(columns).map(move |x| Pixel::new(x, y)));
    for at in middles.filter(|&at| plot.shows(at)) {
        // Its value may be written in it.
        let inside = Rect { x: Interval::around(at.x, 0.4 * width), y: Interval::around(at.y, 0.4 * height) };
        let seen: Vec<Rgb> = inside.spread(7).map(|at| sheet.color(at)).collect();
        let usual = by_lightness(seen.clone(), 0.5);
        let is_usual = |color: &Rgb| apart(*color, usual) < 0.5 * OFF_THE_BAR;
        let color = mean_color(seen.iter().copied().filter(is_usual));
        let Some((value, _)) = listed(color) else {
            doubts.push((Kind::UnlistedColor, None, at));
            continue;
        };
        let is_mixed = counts.iter().all(Option::is_some) && width.min(height) > 8.0 && share(&seen, is_usual) < 0.45;
        let faults = [
            (colors.has_twice(color), Kind::DoubledColor),
            (is_mixed, Kind::MixedCell),
            (apart(color, sheet.paper) < BLANK && counts.iter().all(Option::is_some), Kind::BlankCell),
        ];
        doubts.extend(faults.into_iter().filter(|it| it.0).map(|(_, kind)| (kind, Some(cells.len()), at)));
        cells.push(Cell { at: plot.at(at), z: significant(value, 4) });
    }
    if cells.is_empty() {
        return Ok(proposal);
    }
    let series = proposal.add(plot, None, sheet.color(frame.middle()), SeriesKind::Cells, Geometry::Cells(cells));
    for (kind, cell, at) in doubts {
        if proposal.doubts.iter().filter(|it| it.kind == kind).count() < DOUBTS_OF_A_KIND {
            proposal.doubt(plot, kind, cell.map_or(Subject::Series(series), |cell| Subject::Point(series, cell)), at);
        }
    }
    let is_unsure = colors.numbers.doubts.iter().any(|(kind, _)| !matches!(kind, Kind::FarSideAxis { .. }));
    if let Some(side) = plot.panel.color_bar.as_ref().filter(|_| is_unsure) {
        let [from, to] = colors.numbers.ends.map(|(_, value)| crate::number::text(value));
        let doubt: Doubt = Kind::UnsureColorBar { from, to }.about(Subject::Series(series));
        proposal.doubts.push(doubt.at(plot.at(side.place(side.span.middle()))));
    }
    proposal.take_whole(frame);
    Ok(proposal)
}

/// By the lines between the cells, or else by their names.
fn count(plot: &Plot, axis: Axis) -> Option<usize> {
    let scale = plot.scales.along(axis);
    let named = scale.numbers.is_none().then_some(scale.categories.all.len()).filter(|&count| count > 1);
    cell_count(plot.panel.plot, axis, plot.scene).or(named)
}
