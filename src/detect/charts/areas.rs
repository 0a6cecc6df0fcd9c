//! Area charts, stacked or overlapping, and bands that have no line in them.

use super::bands::{fills_of, ground};
use super::inks::Channels;
use super::{Plot, Proposal, lines, names_beside, rims};
use crate::detect::reading::{Geometry, SeriesKind, Span};
use crate::detect::text::Phrase;
use crate::doubt::{Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::{Axis, Pixel};
use crate::progress::Stopped;
use crate::raster::{Rgb, apart, color_difference, dot, hue_difference, lightness, mean_color, minus};
use crate::sequence::{assigned, least, mean, median, quantile, runs, share, sort_by_number};
use crate::trace::polyline::heading;
use crate::trace::{Marks, Trace};

/// Colours that are closer than this are one fill's.
const SAME: f32 = 15.0;
const MOST_COLORS: usize = 16;
/// The least share of the plot that a colour fills, and of its width that a layer spans.
const LEAST_AREA: f64 = 0.004;
const NARROWEST: f64 = 0.3;
/// A layer is so many pixels thick on average. What is thinner may be a heap of lines or markers.
const THINNEST: f64 = 9.0;
/// Bars and shaded stretches change their height only in jumps. A layer does so much of it gradually.
const GRADUAL: f64 = 0.6;

struct Layer {
    color: Rgb,
    high: Vec<Pixel>,
    low: Vec<Pixel>,
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let (frame, sheet, mut proposal) = (plot.panel.plot, &plot.scene.sheet, Proposal::default());
    if plot.request.like.is_some() || colors(frame, &|at| sheet.color(at), plot).is_empty() {
        return Ok(proposal);
    }
    let fills = fills_of(plot);
    let (mut layers, odd) = layers(plot, &fills);
    let is_of_line = |layer: &Layer| (layer.is_stroke(frame) || layer.has_line(plot, &fills)) && !layer.stands(plot);
    if layers.is_empty() || layers.iter().any(is_of_line) {
        return Ok(proposal);
    }
    sort_by_number(&mut layers, |layer| -mean(layer.high.iter().map(|at| at.y)).unwrap_or(0.0));
    let mut outlines = Vec::new();
    for (layer, name) in layers.iter().zip(names(plot, &layers)) {
        let (high, low) = (rims::exact(plot, &layer.high, 1.0), rims::exact(plot, &layer.low, -1.0));
        outlines.extend(rims::outline(&high, &low));
        let (kind, geometry) = if layer.stands(plot) && !plot.is_asked_for(SeriesKind::Band) {
            let path: Vec<Pixel> = high.iter().map(|&at| plot.at(at)).collect();
            let marks = Marks {
                start: path.first().copied(),
                end: path.last().copied(),
                within: Some(sheet.region(plot.panel.room)),
                ..Marks::default()
            };
            (
                SeriesKind::Curve,
                Geometry::Path(Box::new(marks), Trace { path, doubts: Vec::new(), ink: sheet.true_color(layer.color) }),
            )
        } else if plot.is_asked_for(SeriesKind::Curve) {
            return Ok(Proposal::default());
        } else {
            let span = |cut: usize| Span {
                middle: plot.at(high[cut].lerp(low[cut], 0.5)),
                low: plot.at(low[cut]),
                high: plot.at(high[cut]),
            };
            let cuts = (0..high.len() - 1).step_by(2).chain([high.len() - 1]);
            (SeriesKind::Band, Geometry::Band(Axis::Y, cuts.map(span).collect()))
        };
        proposal.add(plot, name.as_ref(), layer.color, kind, geometry);
    }
    odd.inspect(|&at| proposal.doubt(plot, Kind::LeftOver, Subject::Figure, at));
    let mut over = lines::propose(plot)?;
    rims::drop_what_is_on(&mut over, plot, &outlines);
    for series in &mut over.series {
        series.name.take_if(|name| proposal.series.iter().any(|it| it.name.as_ref() == Some(name)));
    }
    proposal.append(over);
    proposal.take_whole(frame);
    Ok(proposal)
}

/// Those that fill much of a plot, without that of its ground.
fn colors(frame: Rect, color: &dyn Fn(Pixel) -> Rgb, plot: &Plot) -> Vec<Rgb> {
    let is_flat = |&at: &Pixel| Rect::around(at, 2.0).corners().iter().all(|&it| apart(color(it), color(at)) < SAME);
    let places = frame.grown(-3.0).spread(70);
    let fewest = LEAST_AREA * places.clone().count() as f64;
    let mut seen: Vec<Rgb> = places.filter(|&at| plot.shows(at)).filter(is_flat).map(color).collect();
    let ground = ground(plot, color);
    seen.retain(|&it| apart(it, ground).min(apart(it, plot.scene.sheet.paper)) > SAME);
    let mut colors = Vec::new();
    while colors.len() < MOST_COLORS {
        let alike = |seed: Rgb| seen.iter().copied().filter(move |&it| apart(it, seed) < 0.6 * SAME);
        let seed = least(seen.iter().step_by(1 + seen.len() / 60), |&&seed| -(alike(seed).count() as f64));
        let Some(color) =
            seed.filter(|&&seed| alike(seed).count() as f64 > fewest).map(|&seed| mean_color(alike(seed)))
        else {
            break;
        };
        colors.push(color);
        seen.retain(|&it| apart(it, color) > SAME);
    }
    colors
}

/// Whether a colour is that of a clear fill over another, each given as it looks on the paper.
fn is_mix(mix: Rgb, [over, under]: [Rgb; 2], paper: Rgb) -> bool {
    let (added, tint) = (minus(mix, over), minus(under, paper));
    let clearness = dot(added, tint) / dot(tint, tint).max(1.0);
    (0.15..0.95).contains(&clearness) && apart(added, tint.map(|level| level * clearness)) < 0.45 * SAME
}

/// Also gives a place in a large fill that is no layer.
fn layers(plot: &Plot, fills: &Channels) -> (Vec<Layer>, Option<Pixel>) {
    let (frame, paper) = (plot.panel.plot, plot.scene.sheet.paper);
    let colors = colors(frame, &|at| fills.color(at), plot);
    // For each colour, the plain ones that it is made of.
    let mut parts: Vec<Vec<usize>> = (0..colors.len()).map(|it| vec![it]).collect();
    let mut by_depth: Vec<usize> = (0..colors.len()).collect();
    sort_by_number(&mut by_depth, |&it| apart(colors[it], paper).into());
    for (rank, &mix) in by_depth.iter().enumerate() {
        let is_listed = plot.entries.iter().any(|entry| apart(entry.filling.color, colors[mix]) < SAME);
        let pairs = by_depth.iter().flat_map(|&over| by_depth.iter().map(move |&under| [over, under]));
        let are_parts = |pair: &[usize; 2]| {
            !pair.contains(&mix)
                && pair.iter().any(|it| by_depth[..rank].contains(it))
                && hue_difference(colors[pair[0]], colors[pair[1]], paper) > 0.1
                && is_mix(colors[mix], pair.map(|it| colors[it]), paper)
        };
        if let Some([over, under]) = pairs.filter(|_| !is_listed).find(are_parts) {
            parts[mix] = [parts[over].clone(), parts[under].clone()].concat();
        }
    }
    let room = Rect::from(crate::raster::Bounds::from(plot.panel.room));
    let (columns, rows): (Vec<f64>, Vec<f64>) = (room.x.steps().collect(), room.y.steps().collect());
    let class = |at: Pixel| {
        let own = fills.color(at);
        least(0..colors.len(), |&it| apart(colors[it], own).into())
            .filter(|&it| apart(colors[it], own) < (2.0 * SAME).min(0.5 * apart(colors[it], paper)) && plot.shows(at))
    };
    let classes: Vec<Vec<Option<usize>>> =
        columns.iter().map(|&x| rows.iter().map(|&y| class(Pixel::new(x, y))).collect()).collect();
    let (mut layers, mut odd) = (Vec::new(), None);
    for own in (0..colors.len()).filter(|&it| parts[it] == [it]) {
        let cut = |column: &Vec<Option<usize>>| {
            let mut found = runs(rows.len(), |row| column[row].is_some_and(|it| parts[it].contains(&own)));
            // The edge of another fill, or a line of the grid, may cross it.
            found.dedup_by(|later, earlier| {
                later.start - earlier.end < 5 && {
                    earlier.end = later.end;
                    true
                }
            });
            let run = least(found, |run| -(run.len() as f64)).filter(|run| run.len() > 3)?;
            Some(Interval::between(rows[run.start], rows[run.end - 1]).grown(0.5))
        };
        let cuts: Vec<Option<Interval>> = classes.iter().map(cut).collect();
        let mut spans = runs(cuts.len(), |column| cuts[column].is_some());
        let area =
            |span: &std::ops::Range<usize>| cuts[span.clone()].iter().flatten().map(|it| it.length()).sum::<f64>();
        spans.dedup_by(|later, earlier| {
            later.start - earlier.end < 4 && {
                earlier.end = later.end;
                true
            }
        });
        sort_by_number(&mut spans, |span| -area(span));
        for (rank, span) in spans.iter().enumerate().filter(|(_, span)| area(span) > 2.0 * LEAST_AREA * frame.area()) {
            let edge = |end: f64| {
                let place = |column: usize| Some(Pixel::new(columns[column], cuts[column]?.at(end)));
                steadied(&span.clone().filter_map(place).collect::<Vec<_>>())
            };
            let layer = Layer { color: colors[own], high: edge(0.0), low: edge(1.0) };
            let is_wide = span.len() as f64 > NARROWEST * frame.x.length() && area(span) > THINNEST * span.len() as f64;
            if rank == 0 && is_wide && layer.is_gradual() {
                layers.push(layer);
            } else if [&layer.high, &layer.low]
                .iter()
                .any(|edge| Interval::of(edge.iter().map(|at| at.y)).is_some_and(|it| it.length() > 6.0))
            {
                odd = odd.or(Some(layer.high[layer.high.len() / 2].lerp(layer.low[layer.low.len() / 2], 0.5)));
            }
        }
    }
    (layers, odd)
}

/// Without the strays of a column or two. At its ends, where the fill is blurred, it goes on as it does further in.
fn steadied(edge: &[Pixel]) -> Vec<Pixel> {
    const REACH: usize = 2;
    let level = |index: usize| {
        let middle = index.max(REACH + 1).min(edge.len().saturating_sub(REACH + 2));
        median(edge[middle.saturating_sub(REACH)..edge.len().min(middle + REACH + 1)].iter().map(|at| at.y))
    };
    edge.iter().enumerate().map(|(index, at)| Pixel::new(at.x, level(index).unwrap_or(at.y))).collect()
}

impl Layer {
    /// Whether it is a wide line: narrow, and as wide everywhere.
    fn is_stroke(&self, frame: Rect) -> bool {
        /// As a share of the plot's width.
        const WIDEST: f64 = 0.035;
        let width = |cut: usize| (self.low[cut].y - self.high[cut].y).abs() * heading(&self.high, cut, 4).x.abs();
        let [narrow, wide] = [0.3, 0.8].map(|share| quantile((0..self.high.len()).map(width), share).unwrap_or(0.0));
        wide < WIDEST * frame.x.length() && wide < 1.25 * narrow + 2.0
    }
    fn is_gradual(&self) -> bool {
        let (mut all, mut sudden) = (0.0, 0.0);
        for part in self.high.windows(8).chain(self.low.windows(8)) {
            let change = |from: usize, to: usize| (part[to].y - part[from].y).abs();
            let (own, around) = (change(3, 4), change(0, 2).min(change(5, 7)));
            all += own;
            sudden += if own > 1.5 + 2.0 * around { own } else { 0.0 };
        }
        let length = self.high.len() as f64;
        let range = |edge: &[Pixel]| Interval::of(edge.iter().map(|at| at.y)).map_or(0.0, Interval::length);
        range(&self.high).max(range(&self.low)) > 6.0 && sudden < (1.0 - GRADUAL) * all && all < 6.0 * length
    }

    /// Whether it stands on the axis, or on 0.
    fn stands(&self, plot: &Plot) -> bool {
        let zero = plot.scales.along(Axis::Y).numbers.as_ref().map(|it| it.position_of(0.0));
        [plot.panel.plot.y.to]
            .into_iter()
            .chain(zero)
            .any(|level| share(&self.low, |at| (at.y - level).abs() < 3.5) > 0.9)
    }

    /// Whether a line that is not level runs within it for most of its length.
    fn has_line(&self, plot: &Plot, fills: &Channels) -> bool {
        let sheet = &plot.scene.sheet;
        let is_line = |at: Pixel| {
            plot.scene.maps.odds(crate::detect::scene::Map::Curve, at) > 0.3
                && lightness(fills.color(at)) - lightness(sheet.color(at)) > 25.0
        };
        let cuts = self.high.iter().zip(&self.low).step_by(5);
        share(cuts, |(high, low)| {
            Interval::between(high.y, low.y).grown(-4.0).steps().any(|y| is_line(Pixel::new(high.x, y)))
        }) > 0.45
    }
}

fn names(plot: &Plot, layers: &[Layer]) -> Vec<Option<Phrase>> {
    let paper = plot.scene.sheet.paper;
    // A legend may show the colour of which the fill is a tint.
    let cost = |own: Rgb, shown: Rgb| {
        color_difference(own, shown).min(0.5 + 3.0 * f64::from(hue_difference(own, shown, paper)))
    };
    let costs = |layer: &Layer| {
        plot.entries
            .iter()
            .map(|it| cost(layer.color, it.filling.color).min(0.1 + cost(layer.color, super::inks::line_color(it))))
            .collect()
    };
    let named = assigned(&layers.iter().map(costs).collect::<Vec<_>>(), 1.2);
    if named.iter().any(Option::is_some) || layers.len() < 2 {
        return named.into_iter().map(|entry| entry.map(|it| plot.entries[it].name.clone())).collect();
    }
    let distance = |layer: &Layer, bounds: Rect| {
        let cuts = layer.high.iter().zip(&layer.low);
        cuts.map(|(high, low)| {
            0.3 * bounds.x.distance(high.x) + Interval::between(high.y, low.y).distance(bounds.y.middle())
        })
        .fold(f64::MAX, f64::min)
    };
    names_beside(plot, layers, distance)
}
