//! Pies and doughnuts: the share of each sector by its angle, and its name from a label or the legend.

use std::f64::consts::TAU;

use super::{Plot, Proposal, word_doubt};
use crate::detect::reading::{Geometry, Sector, SeriesKind};
use crate::detect::scene::{Scene, Sheet};
use crate::detect::text::{Phrase, Word};
use crate::doubt::{Kind, Subject};
use crate::extent::{Interval, Rect};
use crate::geometry::Pixel;
use crate::progress::Stopped;
use crate::raster::{Rgb, Sets, apart, by_lightness, color_difference};
use crate::sequence::{assigned, least, median, quantile, runs, share, sort_by_number};

/// Steps of the whole turn, and the fewest of a sector. A narrower stretch is a line between two.
const STEPS: usize = 1440;
const NARROWEST: usize = 7;
/// The least step between two colours.
const APART: f32 = 22.0;
/// A printed share may be this far from the measured one, in percent.
const ROUNDING: f64 = 1.0;
/// In pixels: a wider gap between two sectors means that one is pulled out.
const WIDEST_LINE: f64 = 4.5;

struct Pie<'a> {
    scene: &'a Scene,
    middle: Pixel,
    /// The radii between which it has its colours, with some room on both sides.
    ring: Interval,
    radius: f64,
}

/// Its turns are clockwise from the top.
#[derive(Clone, Copy)]
struct Arc {
    turns: Interval,
    color: Rgb,
}

fn toward(turn: f64) -> Pixel {
    Pixel::new((TAU * turn).sin(), -(TAU * turn).cos())
}

fn turn_of(step: Pixel) -> f64 {
    (step.x.atan2(-step.y) / TAU).rem_euclid(1.0)
}

pub fn propose(plot: &Plot) -> Result<Proposal, Stopped> {
    let mut proposal = Proposal::default();
    let Some((pie, is_circle)) = Pie::in_box(plot.panel.plot, plot.scene).filter(|_| plot.panel.web.is_none()) else {
        return Ok(proposal);
    };
    let plain = pie.plain_arcs();
    let (arcs, is_exploded) = pie.sectors(&plain);
    let is_square = plot.panel.plot.shorter_side() > 0.88 * plot.panel.plot.longer_side();
    if arcs.len() < 2 || !(is_circle || is_exploded && is_square) {
        return Ok(proposal);
    }
    let (labels, names) = (labels(plot, &pie), swatches(plot, &pie));
    let by_color = |arc: &Arc| names.iter().map(|it| color_difference(it.1, arc.color)).collect();
    let listed = assigned(&arcs.iter().map(by_color).collect::<Vec<_>>(), 0.7);
    let names: Vec<Option<Phrase>> = if share(&listed, Option::is_some) > 0.6 {
        listed.iter().map(|entry| entry.map(|it| names[it].0.clone())).collect()
    } else {
        let named: Vec<&Label> = labels.iter().filter(|it| !it.name.text.is_empty()).collect();
        let costs = |arc: &Arc| named.iter().map(|it| pie.remoteness(arc, it.name.bounds)).collect();
        let chosen = assigned(&arcs.iter().map(costs).collect::<Vec<_>>(), 1.0);
        chosen.into_iter().map(|label| label.map(|it| named[it].name.clone())).collect()
    };
    let place = |arc: &Arc| pie.middle + toward(arc.turns.middle()) * pie.ring.at(0.75);
    let sector = |(arc, name): (&Arc, &Option<Phrase>)| Sector {
        at: plot.at(place(arc)),
        percent: (1e4 * arc.turns.length()).round() / 100.0,
        label: name.as_ref().map(|it| without_share(&it.text).0),
    };
    let geometry = Geometry::Sectors(arcs.iter().zip(&names).map(sector).collect());
    let series = proposal.add(plot, None, arcs[0].color, SeriesKind::Sectors, geometry);
    for (point, (arc, name)) in arcs.iter().zip(&names).enumerate() {
        let subject = Subject::Point(series, point);
        proposal.doubts.extend(name.as_ref().and_then(|name| word_doubt(name, subject, plot.scene)));
        if name.is_none() && names.iter().any(Option::is_some) {
            proposal.doubt(plot, Kind::Unnamed, subject, place(arc));
        }
    }
    for (label, printed) in labels.iter().filter_map(|label| Some((label, label.percent?))) {
        let point = least(0..arcs.len(), |&index| pie.remoteness(&arcs[index], label.name.bounds)).unwrap_or(0);
        let off = 100.0 * arcs[point].turns.length() - printed;
        // On a dark sector, the first digit is easily missed.
        let lacks_digit = printed < 10.0 && off > 0.0 && (off - 10.0 * (off / 10.0).round()).abs() < ROUNDING;
        if off.abs() > ROUNDING && !lacks_digit {
            let kind = Kind::ContradictedShare { label: format!("{printed}%") };
            proposal.doubt(plot, kind, Subject::Point(series, point), label.name.bounds.middle());
        }
    }
    if let Some(at) = pie.unexplained(&arcs).filter(|_| !is_exploded) {
        proposal.doubt(plot, Kind::LeftOver, Subject::Series(series), at);
    }
    proposal.take_whole(plot.panel.plot);
    Ok(proposal)
}

/// The entries of the legend, and any other word outside the pie that has a patch of colour before it.
fn swatches(plot: &Plot, pie: &Pie) -> Vec<(Phrase, Rgb)> {
    let sheet = &plot.scene.sheet;
    let swatch = |word: &Word| {
        let (bounds, height) = (word.bounds(), word.outline.height);
        let patches = Interval::between(0.5, 3.0)
            .spread(12)
            .map(|it| Rect::around(Pixel::new(bounds.x.from - it * height, bounds.y.middle()), 0.2 * height));
        let is_plain = |patch: &Rect| {
            patch
                .spread(3)
                .all(|at| !is_blank(sheet, at) && apart(sheet.color(at), sheet.color(patch.middle())) < 2.0 * APART)
        };
        let patch = patches.filter(is_plain).find(|it| it.middle().distance(pie.middle) > 1.1 * pie.radius)?;
        Some((Phrase::of(vec![word])?, sheet.color(patch.middle())))
    };
    let seen: Vec<(Phrase, Rgb)> =
        plot.words.iter().filter(|word| word.outline.is_level()).filter_map(swatch).collect();
    let is_of = |name: &Phrase, word: &Phrase| name.bounds.contains(word.bounds.middle());
    let color = |name: &Phrase| seen.iter().find(|it| is_of(name, &it.0)).map(|it| it.1);
    let listed =
        plot.entries.iter().map(|entry| (entry.name.clone(), color(&entry.name).unwrap_or(entry.filling.color)));
    listed
        .chain(seen.iter().filter(|it| !plot.entries.iter().any(|entry| is_of(&entry.name, &it.0))).cloned())
        .collect()
}

/// What is written in or beside a sector.
struct Label {
    name: Phrase,
    percent: Option<f64>,
}

/// A text without the percentage in it, and that.
fn without_share(text: &str) -> (String, Option<f64>) {
    let Some((before, after)) = text.split_once('%') else { return (text.into(), None) };
    let before = before.trim_end();
    let name = before.trim_end_matches(|it: char| it.is_ascii_digit() || ".,".contains(it));
    let number = before[name.len()..].trim_start_matches(',').replace(',', ".");
    let rest = format!("{} {}", name.trim_end_matches([' ', '(', ',', ';', ':']), after.trim_start_matches([' ', ')']));
    (rest.trim().into(), number.parse().ok().filter(|_| !number.starts_with('.')))
}

fn labels(plot: &Plot, pie: &Pie) -> Vec<Label> {
    let is_near = |word: &&Word| word.bounds().distance(pie.middle) < 1.4 * pie.radius && word.sureness > 0.4;
    let words: Vec<&Word> = plot.words.iter().filter(is_near).collect();
    let mut lines = Sets::of(words.len());
    for (one, other) in (0..words.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let ([a, b], height) = ([words[one].bounds(), words[other].bounds()], words[one].outline.height);
        let is_stacked = a.y.overlap(b.y) > -0.6 * height && a.x.overlap(b.x) > 0.5 * a.x.length().min(b.x.length());
        let is_beside = a.y.overlap(b.y) > 0.5 * height && a.x.overlap(b.x) > -0.8 * height;
        if is_beside || is_stacked && [one, other].iter().filter(|&&it| words[it].text().contains('%')).count() == 1 {
            lines.join(one, other);
        }
    }
    let label = |phrase: Phrase| {
        let (text, percent) = without_share(&phrase.text);
        let text = if text.contains(char::is_alphanumeric) && (percent.is_some() || !phrase.text.contains('%')) {
            text
        } else {
            String::new()
        };
        Label { percent: percent.filter(|_| phrase.sureness > 0.8), name: Phrase { text, ..phrase } }
    };
    lines.groups(words).into_iter().filter_map(Phrase::of).map(label).collect()
}

impl<'a> Pie<'a> {
    /// Also tells whether its rim is a circle, which that of a tilted pie is not.
    fn in_box(bounds: Rect, scene: &'a Scene) -> Option<(Self, bool)> {
        let sheet = &scene.sheet;
        let (middle, radius, is_circle) = circle(sheet, bounds.middle(), bounds.longer_side() / 2.0)?;
        let middle = if is_circle { middle } else { bounds.middle() };
        let is_hole =
            |reach: &f64| share(0..24, |step| is_blank(sheet, middle + toward(f64::from(step) / 24.0) * *reach)) > 0.7;
        let hole = Interval::between(0.2 * radius, 0.92 * radius).steps().filter(is_hole).last().unwrap_or(0.0);
        let room = if is_circle { 3.0 } else { 0.1 * radius };
        let ring = Interval::between((hole + room).max(0.4 * radius), radius - room);
        Some((Self { scene, middle, ring, radius }, is_circle))
    }

    fn color(&self, turn: f64, reach: f64) -> Rgb {
        self.scene.sheet.color(self.middle + toward(turn) * reach)
    }

    /// The stretches of one colour, without the lines and gaps between them.
    fn plain_arcs(&self) -> Vec<Arc> {
        let color = |step: usize| {
            let places =
                self.ring.spread(21).map(|reach| self.middle + toward((step as f64 + 0.5) / STEPS as f64) * reach);
            let is_free =
                |at: &Pixel| !self.scene.lettering.iter().any(|it| it.outline.bounds().grown(1.0).contains(*at));
            let free: Vec<Pixel> = places.clone().filter(is_free).collect();
            let places = if free.len() > 2 { free } else { places.collect() };
            by_lightness(places.into_iter().map(|at| self.scene.sheet.color(at)).collect(), 0.5)
        };
        let colors: Vec<Rgb> = (0..STEPS).map(color).collect();
        let is_plain = |step: usize| {
            (0..NARROWEST).all(|next| apart(colors[(step + next) % STEPS], colors[step % STEPS]) < APART / 2.0)
        };
        let Some(first) = (0..STEPS).find(|&step| !is_plain(step)) else { return Vec::new() };
        let arc = |run: std::ops::Range<usize>| {
            let steps = first + run.start..first + run.end + NARROWEST - 1;
            let turns = Interval::between(steps.start as f64 / STEPS as f64, steps.end as f64 / STEPS as f64);
            Arc { turns, color: by_lightness(steps.map(|step| colors[step % STEPS]).collect(), 0.5) }
        };
        let mut arcs: Vec<Arc> = runs(STEPS, |step| is_plain(first + step)).into_iter().map(arc).collect();
        arcs.retain(|arc| apart(arc.color, self.scene.sheet.paper) > APART / 2.0 || self.is_white_sector(arc));
        arcs.dedup_by(|later, earlier| self.absorbs(earlier, later));
        if let [first, .., last] = &mut arcs[..]
            && self.absorbs(
                last,
                &Arc { turns: Interval::around(first.turns.middle() + 1.0, first.turns.length() / 2.0), ..*first },
            )
        {
            arcs.remove(0);
        }
        arcs
    }

    /// It has an outline, or is too wide for a gap.
    fn is_white_sector(&self, arc: &Arc) -> bool {
        let has_rim = |turn: f64| {
            Interval::around(self.radius, 3.0)
                .steps()
                .any(|reach| !is_blank(&self.scene.sheet, self.middle + toward(turn) * reach))
        };
        arc.turns.length() > 0.06
            || arc.turns.length() * TAU * self.radius > 2.0 * WIDEST_LINE && arc.turns.spread(5).all(has_rim)
    }

    /// Makes the next arc a part of this one, unless another colour or a line from end to end parts them.
    fn absorbs(&self, arc: &mut Arc, next: &Arc) -> bool {
        let between = Interval::between(arc.turns.to, next.turns.from).grown(1.0 / STEPS as f64);
        let is_parted =
            |reach: f64| between.spread(12).any(|turn| apart(self.color(turn, reach), arc.color) > 1.5 * APART);
        let is_line = between.length() * TAU * self.radius < 2.0 * WIDEST_LINE
            || apart(self.color(between.middle(), self.ring.to), self.scene.sheet.paper) < APART;
        let is_same =
            apart(arc.color, next.color) < APART && !(is_line && share(self.ring.spread(20), is_parted) > 0.9);
        if is_same {
            arc.color = if arc.turns.length() > next.turns.length() { arc.color } else { next.color };
            arc.turns = arc.turns.union(next.turns);
        }
        is_same
    }

    /// Clockwise, from the one that is at the top or just after it. Also tells whether one is pulled out.
    fn sectors(&self, plain: &[Arc]) -> (Vec<Arc>, bool) {
        let count = plain.len();
        let before = |index: usize| plain[(index + count - 1) % count];
        let gap = |index: usize| Interval {
            from: before(index).turns.to - f64::from(index == 0),
            to: plain[index].turns.from,
        };
        let borders: Vec<(f64, bool)> =
            (0..count).map(|index| self.border(gap(index), [before(index), plain[index]])).collect();
        let start = |index: usize| borders[index % count].0 + (index / count) as f64;
        let mut arcs: Vec<Arc> = (0..count)
            .map(|index| Arc { turns: Interval::between(start(index), start(index + 1)), ..plain[index] })
            .collect();
        sort_by_number(&mut arcs, |arc| (arc.turns.to - 0.004).rem_euclid(1.0));
        (arcs, borders.iter().any(|it| it.1))
    }

    /// The turn of the border in a gap between two arcs, and whether they stand apart. Their sides are then
    /// parallel to the true border, wherever the middle is.
    fn border(&self, gap: Interval, [one, other]: [Arc; 2]) -> (f64, bool) {
        let cut = |reach: f64| {
            let room = |arc: Arc| (0.5 * arc.turns.length()).min(0.15 * self.radius / (TAU * reach));
            let span = Interval::between(gap.from - room(one), gap.to + room(other));
            let turns: Vec<f64> = span.spread(1 + (3.0 * span.length() * TAU * reach) as usize).collect();
            let colors: Vec<Rgb> = turns.iter().map(|&turn| self.color(turn, reach)).collect();
            let near = (0.45 * apart(one.color, other.color)).clamp(APART / 2.0, 2.0 * APART);
            let end = colors.iter().position(|&it| apart(it, one.color) > near).filter(|&end| end > 0)?;
            let start = colors
                .iter()
                .rposition(|&it| apart(it, other.color) > near)
                .filter(|&start| start + 1 < colors.len())?;
            let width = (turns[start] - turns[end]) * TAU * reach;
            Some((turns[end].midpoint(turns[start]), reach, width))
        };
        let cuts: Vec<(f64, f64, f64)> = self.ring.spread(24).filter_map(cut).collect();
        let (Some(turn), Some(width)) = (median(cuts.iter().map(|it| it.0)), quantile(cuts.iter().map(|it| it.2), 0.3))
        else {
            return (gap.middle(), false);
        };
        let places: Vec<Pixel> = cuts.iter().map(|&(turn, reach, _)| toward(turn) * reach).collect();
        let leans = places
            .iter()
            .zip(&places[places.len() / 2..])
            .map(|(&inner, &outer)| (turn_of(outer - inner) - turn + 0.5).rem_euclid(1.0) - 0.5);
        let lean = median(leans).filter(|_| cuts.len() > 8).unwrap_or(0.0);
        let is_off_middle = lean.abs() * TAU * self.ring.middle() > 2.0 && lean.abs() < 0.05;
        (turn + lean * f64::from(is_off_middle || width > WIDEST_LINE), width > WIDEST_LINE)
    }

    /// How badly something that is written goes with a sector. Beyond 1 it does not.
    fn remoteness(&self, arc: &Arc, bounds: Rect) -> f64 {
        let turn = turn_of(bounds.middle() - self.middle);
        let off = [0.0, 1.0, -1.0, 2.0].map(|round| arc.turns.distance(turn + round)).into_iter().fold(1.0, f64::min);
        8.0 * off + 0.5 * bounds.distance(self.middle + toward(arc.turns.middle()) * self.radius) / self.radius
    }

    /// A place that has not the colour of its sector, if many have not, as in a second ring.
    fn unexplained(&self, arcs: &[Arc]) -> Option<Pixel> {
        let places = arcs.iter().flat_map(|arc| {
            let turns = arc.turns.spread(1 + (90.0 * arc.turns.length()) as usize);
            turns.flat_map(move |turn| {
                self.ring.spread(8).map(move |reach| (self.middle + toward(turn) * reach, arc.color))
            })
        });
        let places: Vec<(Pixel, Rgb)> =
            places.filter(|(at, _)| !self.scene.lettering.iter().any(|it| it.outline.contains(*at))).collect();
        let odd: Vec<Pixel> = places
            .iter()
            .filter(|(at, own)| apart(self.scene.sheet.color(*at), *own) > 2.0 * APART)
            .map(|it| it.0)
            .collect();
        odd.get(odd.len() / 2).copied().filter(|_| 8 * odd.len() > places.len())
    }
}

fn is_blank(sheet: &Sheet, at: Pixel) -> bool {
    apart(sheet.color(at), sheet.paper) < 1.5 * APART
}

/// The middle and the radius of the rim that is about here, and whether nearly all of it is on that circle.
fn circle(sheet: &Sheet, mut middle: Pixel, mut radius: f64) -> Option<(Pixel, f64, bool)> {
    let mut misses = Vec::new();
    for _ in 0..5 {
        let rim = |turn: f64| {
            let is_inked = |reach: f64| {
                [0.0, 2.0, 4.0, 6.0, 9.0].iter().all(|depth| !is_blank(sheet, middle + toward(turn) * (reach - depth)))
            };
            Interval::between(0.7 * radius, 1.25 * radius)
                .spread(2 * radius as usize)
                .filter(|&reach| is_inked(reach))
                .last()
        };
        let pairs: Vec<(f64, [f64; 2])> = Interval::between(0.0, 0.5)
            .spread(36)
            .filter_map(|turn| Some((turn, [rim(turn)?, rim(turn + 0.5)?])))
            .collect();
        radius = median(pairs.iter().map(|(_, [one, other])| one.midpoint(*other)))?;
        misses = pairs.iter().map(|(_, [one, other])| (one.midpoint(*other) - radius).abs()).collect();
        let fitting: Vec<_> = pairs.iter().zip(&misses).filter(|(_, miss)| **miss < 2.0).map(|it| it.0).collect();
        middle = fitting
            .iter()
            .fold(middle, |sum, (turn, [one, other])| sum + toward(*turn) * ((one - other) / fitting.len() as f64));
    }
    Some((middle, radius, quantile(misses, 0.7)? < 0.01 * radius + 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_parted_from_its_percentage() {
        assert_eq!(without_share("Wind (16.5%)"), ("Wind".into(), Some(16.5)));
        assert_eq!(without_share("Zone 2; 7,5 %"), ("Zone 2".into(), Some(7.5)));
        assert_eq!(without_share("40% Coal"), ("Coal".into(), Some(40.0)));
        assert_eq!(without_share("CO2"), ("CO2".into(), None));
    }
}
