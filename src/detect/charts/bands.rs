//! The filled band around a line.

use super::inks::Channels;
use super::{Plot, Proposal, lines, rims};
use crate::detect::reading::{Geometry, SeriesKind, Span};
use crate::detect::scene::Area;
use crate::doubt::{Kind, Subject};
use crate::geometry::Pixel;
use crate::progress::Stopped;
use crate::raster::{Rgb, apart, by_lightness, chroma, dot, hue_difference, lightness, minus, rgb};
use crate::sequence::{least, runs, share};

/// A step of colour counts in full from here on.
const EDGE: f32 = 16.0;
/// Two fills whose hues differ by less cannot be told apart.
const ALIKE: f32 = 0.12;
/// Pixels from one cut across a band to the next.
const PITCH: usize = 2;
/// An edge moves so far from its line between two cuts at the first cost for each pixel, and further at the second.
const DRIFT: usize = 3;
const DRIFTING: f64 = 0.12;
const JUMPING: f64 = 5.0;
/// An edge is at least so far from its line, and at most this share of the plot's height.
const NEAREST: usize = 3;
const FURTHEST: f64 = 0.45;
/// A band has so much evidence for both its edges, on average.
const LEAST_EVIDENCE: f64 = 0.32;
/// A stretch of an edge that is not seen is a doubt from this share of its length on.
const LONG_UNSEEN: f64 = 0.12;

struct Edge {
    /// At each cut.
    reaches: Vec<usize>,
    evidence: Vec<f64>,
    merit: f64,
}

struct Band {
    series: usize,
    middle: Vec<Pixel>,
    /// Above and below.
    edges: [Edge; 2],
    /// For each of those, the evidence at each cut and reach.
    tables: [Vec<Vec<f64>>; 2],
    color: Rgb,
}

/// Curves and markers, of which the curves that lie in bands come with those.
pub fn around_lines(plot: &Plot) -> Result<Proposal, Stopped> {
    let (mut proposal, sheet) = (lines::propose(plot)?, &plot.scene.sheet);
    if plot.request.kind.is_some_and(|kind| kind != SeriesKind::Band) || !plot.beneath.is_empty() {
        return Ok(proposal);
    }
    let (mut bands, fills) = (Vec::new(), std::cell::OnceCell::new());
    for (series, found) in proposal.series.iter().enumerate() {
        let Geometry::Path(_, trace) = &found.geometry else { continue };
        let middle = cuts(&trace.path.iter().map(|&at| sheet.view.to_raster(at)).collect::<Vec<_>>());
        let is_tinted = |at: Pixel| apart(sheet.color(at), sheet.paper) > EDGE;
        // A wide line is no band, and nor is its blurred edge.
        let is_fill =
            |at: Pixel| is_tinted(at) && apart(sheet.color(at), rgb(sheet.true_color(rgb(found.color)))) > 2.0 * EDGE;
        let is_within = |cut: usize| {
            let aside = crate::trace::polyline::heading(&middle, cut, 3).normal();
            let filled = |way: f64| (4..12).filter(|&it| is_fill(middle[cut] + aside * (way * f64::from(it)))).count();
            filled(-1.0).min(filled(1.0)) > 2
        };
        if share(0..middle.len(), is_within) > 0.4 {
            let fills = fills.get_or_init(|| fills_of(plot));
            let color = rgb(sheet.true_color(rgb(found.color)));
            // A trace may go on along the grid, beyond its band.
            let is_filled = |at: &Pixel| apart(fills.color(*at), ground(plot, &|at| fills.color(at))) > 0.5 * EDGE;
            let [before, after] = [middle.iter().position(is_filled), middle.iter().rev().position(is_filled)];
            let [before, after] =
                [before, after].map(|bare| bare.filter(|&bare| 20 * bare < middle.len()).unwrap_or(0));
            let middle = middle[before..middle.len() - after].to_vec();
            bands.extend(band(plot, fills, series, middle, color));
        }
    }
    share_out_edges(&mut bands, sheet.paper);
    let mut outlines = Vec::new();
    for band in &bands {
        let [high, low] = [0, 1].map(|side| rims::exact(plot, &band.edge(side), [1.0, -1.0][side]));
        outlines.extend(rims::outline(&high, &low));
        let span =
            |cut: usize| Span { middle: plot.at(band.middle[cut]), low: plot.at(low[cut]), high: plot.at(high[cut]) };
        let series = &mut proposal.series[band.series];
        series.geometry = Geometry::Band(crate::geometry::Axis::Y, (0..band.middle.len()).map(span).collect());
        series.kind = SeriesKind::Band;
        // The tracer takes the edges for other ways.
        proposal.doubts.retain(|it| {
            (&it.kind, it.subject) != (&Kind::CloseCall, Subject::Series(band.series)) || band.meets(&bands)
        });
        band.doubt(&mut proposal, plot, &bands);
    }
    rims::drop_what_is_on(&mut proposal, plot, &outlines);
    Ok(proposal)
}

/// A plot without its lines, its grid and its lettering.
pub fn fills_of(plot: &Plot) -> Channels {
    Channels::of(&plot.scene.sheet, plot.panel.room.grown(4.0)).without_dark_lines(3).without_light_lines(2)
}

/// The shading of a panel, or else the paper.
pub fn ground(plot: &Plot, color: &dyn Fn(Pixel) -> Rgb) -> Rgb {
    let frame = plot.panel.plot;
    let top = by_lightness(frame.x.spread(30).map(|x| color(Pixel::new(x, frame.y.from + 6.0))).collect(), 0.6);
    let is_listed = plot.entries.iter().any(|entry| entry.line.is_none() && apart(entry.filling.color, top) < EDGE);
    if lightness(top) > 185.0 && chroma(top) < 20.0 && !is_listed { top } else { plot.scene.sheet.paper }
}

/// Places on a path that goes from left to right. None of one that turns back.
fn cuts(path: &[Pixel]) -> Vec<Pixel> {
    let mut cuts: Vec<Pixel> = path.first().copied().into_iter().collect();
    let mut behind = 0;
    for (index, &at) in path.iter().enumerate() {
        let gone = at.x - cuts[cuts.len() - 1].x;
        behind += usize::from(gone < -2.0 * PITCH as f64);
        cuts.extend((gone > PITCH as f64 - 0.3 || gone > 0.3 && index + 1 == path.len()).then_some(at));
    }
    if 8 * behind > path.len() { Vec::new() } else { cuts }
}

/// A band is a tint of its line's colour, or grey.
fn band(plot: &Plot, fills: &Channels, series: usize, middle: Vec<Pixel>, own: Rgb) -> Option<Band> {
    let (paper, count) = (ground(plot, &|at| fills.color(at)), (FURTHEST * plot.panel.plot.y.length()) as usize);
    // The ends of a band are cut off upright, and blurred.
    let inner = crate::extent::Interval::of(middle.iter().map(|at| at.x))?.grown(-3.0);
    let steps = [-1.0, 1.0].map(|way| {
        let cut = |at: &Pixel| {
            let color = |reach: f64| fills.color(Pixel::new(at.x.clamp(inner.from, inner.to), at.y + way * reach));
            let is_open = |reach: &usize| plot.panel.room.contains(*at + Pixel::new(0.0, way * *reach as f64));
            let step = |reach: usize| [1.0, 2.5].map(|off| (color(reach as f64 - off), color(reach as f64 + off)));
            (0..count).take_while(is_open).map(step).collect::<Vec<_>>()
        };
        middle.iter().map(cut).collect::<Vec<_>>()
    });
    let beside = by_lightness(middle.iter().map(|&at| fills.color(at)).collect(), 0.7);
    let with_color = |color: Rgb| {
        let tables =
            steps.each_ref().map(|cuts| cuts.iter().map(|cut| evidence(cut, color, paper, count)).collect::<Vec<_>>());
        let mut edges = [0, 1].map(|side| edge(&tables[side], None));
        // Of several edges of its colour, its own are about equally far from it.
        let wider = usize::from(edges[1].reaches.iter().sum::<usize>() > edges[0].reaches.iter().sum());
        for side in [wider, 1 - wider] {
            edges[side] = edge(&tables[side], Some(&edges[1 - side].reaches));
        }
        let weaker = edges.iter().map(|it| it.evidence.iter().sum::<f64>()).fold(f64::MAX, f64::min);
        (weaker / middle.len() as f64, edges, color, tables)
    };
    let tried = [(own, 1.0), ([100.0; 3], 0.9), (beside, 0.8)].map(|(color, odds)| (with_color(color), odds));
    let ((evidence, edges, color, tables), _) = least(tried, |((evidence, ..), odds)| -evidence * odds)?;
    let band = Band { series, middle, edges, tables, color };
    let is_seen =
        share(&band.middle, |&at| plot.scene.maps.area_odds(Area::Band, at + Pixel::new(0.0, 4.0)) > 0.12) > 0.4;
    let is_tinted = share(&band.middle, |&at| apart(fills.color(at), paper) > EDGE) > 0.7;
    // A line among others, or a wide one, is as dark as what is left of it.
    let is_pale = lightness(beside) > lightness(own) + 15.0 || apart(beside, own) > 4.0 * EDGE;
    (is_tinted
        && is_pale
        && evidence > LEAST_EVIDENCE * if is_seen || plot.is_asked_for(SeriesKind::Band) { 1.0 } else { 1.7 })
    .then_some(band)
}

/// For each reach, how much the step there is like leaving a fill of this colour. A step is its colours before and
/// after, close by and further off.
fn evidence(cut: &[[(Rgb, Rgb); 2]], color: Rgb, paper: Rgb, count: usize) -> Vec<f64> {
    let cosine = |a: Rgb, b: Rgb| dot(a, b) / (dot(a, a) * dot(b, b)).sqrt().max(1.0);
    let of_step = |&[(near_in, near_out), (inside, outside)]: &[(Rgb, Rgb); 2]| {
        let (step, size) = (minus(outside, inside), apart(outside, inside));
        if size < 0.25 * EDGE || apart(inside, paper) < 0.3 * EDGE {
            return 0.0;
        }
        // It may lie over another band, or under it.
        let likeness = cosine(step, minus(outside, color)).max(cosine(step, minus(paper, color)));
        let sharpness = (apart(near_out, near_in) / size).min(1.0).sqrt();
        f64::from(
            (size / EDGE).min(1.0) * sharpness * (0.15 * likeness.max(0.0) + 0.85 * ((likeness - 1.0) / 0.03).exp()),
        )
    };
    (0..count).map(|reach| cut.get(reach).filter(|_| reach >= NEAREST).map_or(0.0, of_step)).collect()
}

/// The smooth one with the most evidence, which is near the reaches `like` if that costs little.
fn edge(table: &[Vec<f64>], like: Option<&[usize]>) -> Edge {
    let count = table.first().map_or(0, Vec::len);
    let (mut sums, mut sources) = (vec![0.0; count], Vec::new());
    for (cut, evidence) in table.iter().enumerate() {
        let best = least(0..count, |&reach| -sums[reach]).unwrap_or(0);
        let way_to = |reach: usize| {
            let near = (reach.saturating_sub(DRIFT)..count.min(reach + DRIFT + 1))
                .map(|from| (from, sums[from] - DRIFTING * from.abs_diff(reach) as f64));
            let (from, sum) = least(near.chain([(best, sums[best] - JUMPING)]), |it| -it.1).unwrap_or_default();
            let odd = like.map_or(0.5 * reach as f64 / count as f64, |like| {
                0.3 * ((reach + 4) as f64 / (like[cut] + 4) as f64).ln().powi(2).min(1.0)
            });
            (from, sum + evidence[reach] - odd)
        };
        let from: Vec<usize>;
        (from, sums) = (0..count).map(way_to).unzip();
        sources.push(from);
    }
    let (mut reach, mut reaches) = (least(0..count, |&reach| -sums[reach]).unwrap_or(0), vec![0; table.len()]);
    for (cut, from) in sources.iter().enumerate().rev() {
        (reaches[cut], reach) = (reach, from.get(reach).copied().unwrap_or(0));
    }
    let merit = sums.iter().copied().fold(f64::MIN, f64::max);
    let evidence = table.iter().zip(&reaches).map(|(cut, &reach)| cut.get(reach).copied().unwrap_or(0.0)).collect();
    Edge { reaches, evidence, merit }
}

/// Where bands of one colour overlap, each edge is that of one only. They choose in the order that suits all best.
fn share_out_edges(bands: &mut [Band], paper: Rgb) {
    const MOST_BANDS: usize = 6;
    let count = bands.len();
    let is_alike =
        |one: &Band, other: &Band| one.series != other.series && hue_difference(one.color, other.color, paper) < ALIKE;
    if count > MOST_BANDS || !bands.iter().any(|one| bands.iter().any(|other| is_alike(one, other))) {
        return;
    }
    for side in [0, 1] {
        let in_order = |(first, step): (usize, usize)| {
            let mut edges: Vec<(usize, Edge)> = Vec::new();
            for index in (0..count).map(|it| (first + it * step) % count) {
                let (band, mut table) = (&bands[index], bands[index].tables[side].clone());
                for (other, taken) in
                    edges.iter().map(|(other, taken)| (&bands[*other], taken)).filter(|it| is_alike(band, it.0))
                {
                    for (cut, at) in
                        (0..table.len()).filter_map(|cut| Some((cut, band.beside(cut, other)?))).collect::<Vec<_>>()
                    {
                        let reach =
                            taken.reaches[at] as f64 + [-1.0, 1.0][side] * (other.middle[at].y - band.middle[cut].y);
                        let near =
                            table[cut].iter_mut().enumerate().filter(|(own, _)| (*own as f64 - reach).abs() < 3.0);
                        near.for_each(|(_, evidence)| *evidence *= 0.4);
                    }
                }
                edges.push((index, edge(&table, Some(&band.edges[1 - side].reaches))));
            }
            edges
        };
        let orders = (0..count).flat_map(|first| [(first, 1), (first, count - 1)]);
        let best = least(orders.map(in_order), |edges| -edges.iter().map(|it| it.1.merit).sum::<f64>());
        best.into_iter().flatten().for_each(|(index, edge)| bands[index].edges[side] = edge);
    }
}

impl Band {
    fn edge(&self, side: usize) -> Vec<Pixel> {
        let place = |(at, &reach): (&Pixel, &usize)| *at + Pixel::new(0.0, [-1.0, 1.0][side] * reach as f64);
        self.middle.iter().zip(&self.edges[side].reaches).map(place).collect()
    }

    /// The cut of another that is at the same X as one of its own.
    fn beside(&self, cut: usize, other: &Self) -> Option<usize> {
        let index = other.middle.partition_point(|at| at.x < self.middle[cut].x);
        (other.series != self.series && (1..other.middle.len()).contains(&index)).then_some(index)
    }

    /// Whether its line touches one that is like it.
    fn meets(&self, all: &[Self]) -> bool {
        let touches = |cut: usize, other: &Self| {
            self.beside(cut, other).is_some_and(|it| other.middle[it].distance(self.middle[cut]) < 4.0)
        };
        all.iter()
            .filter(|other| apart(other.color, self.color) < 4.0 * EDGE)
            .any(|other| (0..self.middle.len()).any(|cut| touches(cut, other)))
    }

    fn doubt(&self, proposal: &mut Proposal, plot: &Plot, all: &[Self]) {
        let (subject, count) = (Subject::Series(self.series), self.middle.len());
        for (side, edge) in self.edges.iter().enumerate() {
            let unseen = runs(count, |cut| edge.evidence[cut] < 0.25)
                .into_iter()
                .find(|run| run.len() as f64 > LONG_UNSEEN * count as f64);
            unseen.inspect(|run| {
                proposal.doubt(plot, Kind::UnseenEdge, subject, self.edge(side)[run.start.midpoint(run.end)])
            });
        }
        let is_alike = |other: &&Self| {
            other.series < self.series && hue_difference(other.color, self.color, plot.scene.sheet.paper) < ALIKE
        };
        let holds = |other: &Self, cut: usize| {
            let Some(index) = self.beside(cut, other) else { return false };
            let down = self.middle[cut].y - other.middle[index].y;
            let side = usize::from(down > 0.0);
            down.abs() < other.edges[side].reaches[index].max(self.edges[1 - side].reaches[cut]) as f64
        };
        if let Some(cut) = (0..count).find(|&cut| all.iter().filter(is_alike).any(|other| holds(other, cut))) {
            proposal.doubt(plot, Kind::MingledBands, subject, self.middle[cut]);
        }
    }
}
