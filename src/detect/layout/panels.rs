//! Panels: two sides that meet.

use super::discs::pies;
use super::mosaics::add_heat_maps;
use super::side::Side;
use super::webs::{Web, radar_charts};
use crate::detect::scene::{Area, Map, Scene};
use crate::detect::text::Word;
use crate::extent::{Interval, Rect};
use crate::geometry::Axis;
use crate::sequence::{least, median, share, sort_by_number};

/// The shortest side of a plot.
const SMALLEST: f64 = 35.0;
/// Data reaches so far beyond a side of a plot that has no frame, as a share of its length.
const OVERHANG: f64 = 0.14;

#[derive(Clone, Debug)]
pub struct Panel {
    pub plot: Rect,
    /// Where its data may be.
    pub room: Rect,
    /// Along X and along Y, and any further ones opposite them.
    pub sides: [Side; 2],
    pub opposite: [Option<Side>; 2],
    pub color_bar: Option<Side>,
    pub letter: Option<String>,
    /// Whether it is a pie or a radar chart, and has no axes.
    pub is_round: bool,
    pub web: Option<Web>,
}

impl Panel {
    pub fn side(&self, axis: Axis) -> &Side {
        &self.sides[axis as usize]
    }

    /// For a plot whose frame was not found.
    pub fn anywhere(plot: Rect) -> Self {
        let sides = [Side::bare(Axis::X, plot.x, plot.y.to), Side::bare(Axis::Y, plot.y, plot.x.from)];
        Self {
            plot,
            room: plot,
            sides,
            opposite: [None, None],
            color_bar: None,
            letter: None,
            is_round: false,
            web: None,
        }
    }

    pub fn with_labels(&self) -> Rect {
        let is_own = |bounds: &Rect| self.plot.distance(bounds.middle()) < 0.25 * self.plot.longer_side();
        let words = self.sides.iter().flat_map(|side| side.labels.iter().map(|label| &label.phrase).chain(&side.title));
        words.map(|phrase| phrase.bounds).filter(is_own).fold(self.plot, Rect::union)
    }

    fn new(x: Side, y: Side, scene: &Scene) -> Self {
        let mut plot = Rect { x: x.span, y: y.span };
        for (side, other) in [(&x, &y), (&y, &x)] {
            let (axis, mut span) = (side.axis, side.span);
            span = if other.has_line || span.distance(other.across) > 0.0 {
                span.union(Interval::around(other.across, 0.0))
            } else {
                span
            };
            // The grid and the frame tell how far a side reaches that has no line, or one only between its outer ticks.
            let parallel = scene.rules.iter().filter(|it| it.axis == axis && other.span.grown(4.0).contains(it.across));
            let parallel: Vec<Interval> = parallel
                .map(|it| it.span)
                .filter(|it| it.overlap(span) > 0.6 * span.length() && it.length() < 1.7 * span.length())
                .collect();
            let ends = [0.0, 1.0].map(|end| median(parallel.iter().map(|it| it.at(end))));
            plot[axis] = match ends {
                [Some(from), Some(to)] => span.union(Interval { from, to }),
                _ => span.union(
                    Interval::of(side.labels.iter().map(|it| it.position))
                        .unwrap_or(span)
                        .grown(0.5 * side.pitch().unwrap_or(0.0)),
                ),
            };
        }
        let mut room = plot;
        for axis in Axis::BOTH {
            let beyond = |end: f64| {
                let closes = |it: &crate::detect::scene::Rule| {
                    it.is_axis
                        && it.axis != axis
                        && (it.across - end).abs() < 5.0
                        && it.span.overlap(plot[axis.other()]) > 0.6 * plot[axis.other()].length()
                };
                if scene.rules.iter().any(closes) { 5.0 } else { (OVERHANG * plot[axis].length()).max(5.0) }
            };
            room[axis] =
                Interval { from: plot[axis].from - beyond(plot[axis].from), to: plot[axis].to + beyond(plot[axis].to) };
        }
        Self {
            plot,
            room,
            sides: [x, y],
            opposite: [None, None],
            color_bar: None,
            letter: None,
            is_round: false,
            web: None,
        }
    }

    fn labelled(&self) -> usize {
        self.sides.iter().filter(|side| side.labels.len() > 1).count()
    }

    /// Whether it can be there beside another: apart from it, or as its inset.
    fn fits_with(&self, other: &Self) -> bool {
        let [small, large] = if self.plot.area() < other.plot.area() { [self, other] } else { [other, self] };
        let is_inset = small.labelled() == 2 && large.labelled() > 0 && small.plot.area() < 0.45 * large.plot.area();
        is_inset || self.plot.shared_area(other.plot) < 0.25 * small.plot.area()
    }

    fn holds_data(&self, scene: &Scene) -> bool {
        let inside = self.plot.grown(-4.0);
        let is_legend = share(inside.spread(30), |at| scene.maps.area_odds(Area::Sample, at) > 0.5) > 0.04;
        let has_ticks = self.sides.iter().all(|side| side.ticks.len() > 2);
        let has_curve = share(inside.spread(80), |at| scene.maps.odds(Map::Curve, at) > 0.5) > 0.002;
        let has_marks = scene.markers.iter().any(|it| it.sureness > 0.5 && inside.contains(it.at))
            || scene.blocks.iter().any(|it| inside.contains(it.rect.middle()));
        !is_legend && (has_ticks || has_curve || has_marks)
    }
}

/// How well two sides go together as those of one plot.
fn merit(x: &Side, y: &Side) -> Option<f64> {
    let mut merit = 0.0;
    for (side, other) in [(x, y), (y, x)] {
        let gap = side.span.distance(other.across);
        let slack =
            2.5 * side.size.max(other.size) + 8.0 + side.pitch().unwrap_or(0.0) * if side.has_line { 0.6 } else { 1.0 };
        let slack = slack + if side.has_line && other.has_line { 0.0 } else { 0.1 * side.span.length() };
        let inward = ((side.span.at(f64::from(other.outward < 0.0)) - other.across) * -other.outward
            / side.span.length())
        .min(1.0);
        if gap > slack || inward < 0.15 || side.span.length() < 0.6 * SMALLEST {
            return None;
        }
        merit += side.labels.len().min(3) as f64 * if side.is_usual() { 1.0 } else { 0.7 }
            + 0.1 * side.ticks.len().min(3) as f64;
        merit += 0.5 * inward - 0.7 * gap / slack + 0.1 * side.span.length().ln();
    }
    Some(merit)
}

/// The other side of a plot that has only one: along its grid, or else as far as its bars go.
fn missing_side(side: &Side, scene: &Scene) -> Option<Side> {
    let axis = side.axis.other();
    let is_inward = |span: &Interval| (span.middle() - side.across) * side.outward < 0.0;
    let lines = scene.rules.iter().filter(|it| it.axis == axis && side.span.grown(4.0).contains(it.across));
    let lines = lines.map(|it| it.span).filter(|it| it.distance(side.across) < 4.0 * side.size);
    let blocks = scene.blocks.iter().filter(|it| it.rect[side.axis].overlap(side.span) > 0.0).map(|it| it.rect[axis]);
    let markers = scene
        .markers
        .iter()
        .filter(|it| it.sureness > 0.5 && side.span.contains(it.at[side.axis]))
        .map(|it| Interval::around(it.at[axis], 8.0));
    let span = lines
        .chain(blocks)
        .chain(markers)
        .filter(is_inward)
        .reduce(Interval::union)?
        .union(Interval::around(side.across, 0.0));
    Some(Side::bare(axis, span, side.span.at(f64::from(axis == Axis::X))))
}

fn is_color_bar(side: &Side, scene: &Scene) -> bool {
    let filled = |depth: f64| {
        share(side.span.spread(12), |at| {
            scene.maps.area_odds(Area::Cells, side.axis.place(at, side.across - side.outward * depth)) > 0.4
        })
    };
    side.labels.len() > 1
        && filled(6.0).max(filled(10.0)) > 0.6
        && (3..12).any(|step| filled(4.0 * f64::from(step)) < 0.3)
}

/// Whether a panel is only the table of numbers at risk below another.
fn is_table(panel: &Panel, above: &Panel, words: &[Word], scene: &Scene) -> bool {
    let (own, other) = (panel.plot, above.plot);
    let is_count = |word: &&Word| own.contains(word.outline.middle) && word.text().starts_with(char::is_numeric);
    let levels: Vec<f64> = words.iter().filter(is_count).map(|word| word.outline.middle.y).collect();
    let is_in_row = |level: &f64| levels.iter().filter(|other| (*other - level).abs() < 3.0).count() > 2;
    own.y.from > other.y.to
        && own.y.length() < 0.6 * other.y.length()
        && own.x.overlap(other.x) > 0.7 * other.x.length()
        && share(&levels, is_in_row) > 0.8
        && !scene.blocks.iter().any(|block| own.contains(block.rect.middle()))
        && !panel
            .side(Axis::Y)
            .labels
            .iter()
            .any(|label| label.phrase.text.parse::<f64>().is_ok_and(|it| it.fract() != 0.0))
}

/// In reading order.
pub fn panels(sides: Vec<Side>, scene: &Scene, words: &[Word]) -> Vec<Panel> {
    let (color_bars, sides): (Vec<Side>, Vec<Side>) = sides.into_iter().partition(|side| is_color_bar(side, scene));
    let along = |axis: Axis| sides.iter().enumerate().filter(move |(_, side)| side.axis == axis);
    let pairs = along(Axis::X)
        .flat_map(|(x, one)| along(Axis::Y).filter_map(move |(y, other)| Some((merit(one, other)?, [x, y]))));
    let mut pairs: Vec<(f64, [usize; 2])> = pairs.collect();
    // A labelled side alone goes before two bare ones.
    let lone = sides.iter().enumerate().filter(|(_, side)| side.labels.len() > 2);
    pairs.extend(lone.map(|(index, _)| (3.0, [index; 2])));
    sort_by_number(&mut pairs, |(merit, _)| -merit);
    let (mut panels, mut is_taken) = (Vec::<Panel>::new(), vec![false; sides.len()]);
    for (_, [x, y]) in pairs {
        if is_taken[x] || is_taken[y] {
            continue;
        }
        let mut both = [x, y].map(|index| sides[index].clone());
        if x == y {
            let Some(other) = missing_side(&sides[x], scene).filter(|_| {
                panels.iter().all(|it| !it.room.grown(20.0).contains(sides[x].place(sides[x].span.middle())))
            }) else {
                continue;
            };
            let axis = other.axis;
            both[axis as usize] = other;
        }
        let [one, other] = both;
        let panel = Panel::new(one, other, scene);
        let is_plot = panel.plot.shorter_side() > SMALLEST
            && (panel.labelled() == 2 || panel.holds_data(scene) || panel.sides.iter().any(|it| it.labels.len() > 2));
        if is_plot && panels.iter().all(|old| old.fits_with(&panel)) {
            (is_taken[x], is_taken[y]) = (true, true);
            panels.push(panel);
        }
    }
    for side in sides
        .into_iter()
        .zip(is_taken)
        .filter(|(side, is_taken)| {
            !is_taken
                && (side.labels.len() > 2 || side.labels.len() == 2 && side.labels.iter().all(|it| it.tick.is_some()))
        })
        .map(|it| it.0)
    {
        let (axis, end) = (side.axis, f64::from(side.outward > 0.0));
        let off = |panel: &Panel| (panel.plot[axis.other()].at(end) - side.across).abs();
        let is_opposite = |it: &&mut Panel| {
            it.side(axis).outward != side.outward
                && off(it) < 4.0 * side.size
                && it.plot[axis].overlap(side.span) > 0.7 * side.span.length()
        };
        if let Some(panel) = least(panels.iter_mut().filter(is_opposite), |panel| off(panel)) {
            panel.opposite[axis as usize] = Some(side);
        }
    }
    for bar in color_bars {
        if let Some(panel) = least(panels.iter_mut(), |panel| panel.plot.distance(bar.place(bar.span.middle()))) {
            panel.color_bar = Some(bar);
        }
    }
    add_heat_maps(&mut panels, scene, words);
    let all = panels.clone();
    panels.retain(|panel| !all.iter().any(|above| is_table(panel, above, words, scene)));
    let may_be_round = panels.iter().all(|it| it.labelled() < 2);
    for radar in if may_be_round { radar_charts(scene, words) } else { Vec::new() } {
        panels.retain(|it| it.plot.shared_area(radar.room) == 0.0);
        panels.push(radar);
    }
    for pie in if may_be_round && panels.iter().all(|it| it.web.is_none()) { pies(scene) } else { Vec::new() } {
        panels.retain(|it| it.plot.shared_area(pie) == 0.0);
        panels.push(Panel { is_round: true, room: pie.grown(0.3 * pie.longer_side()), ..Panel::anywhere(pie) });
    }
    let bottoms: Vec<f64> = panels.iter().map(|panel| panel.plot.y.to).collect();
    sort_by_number(&mut panels, |panel| {
        1e6 * bottoms.iter().filter(|&&it| it < panel.plot.y.middle()).count() as f64 + panel.plot.x.from
    });
    panels
}

/// A side without labels takes those of the nearest panel in line with it, if their ticks line up.
pub fn share_sides(panels: &mut [Panel], has_words_beside: impl Fn(&Side) -> bool) {
    for (index, axis) in (0..panels.len()).flat_map(|index| Axis::BOTH.map(|axis| (index, axis))) {
        let (own, plot) = (panels[index].side(axis).clone(), panels[index].plot);
        let lines_up = |other: &&Panel| {
            let (side, near) = (other.side(axis), |a: f64, b: f64| (a - b).abs() < 3.0);
            let has_its_ticks = share(&own.ticks, |&tick| side.ticks.iter().any(|&it| near(it, tick))) > 0.7
                && own.ticks.len() + 1 >= side.ticks.len();
            let has_its_length =
                [0.0, 1.0].iter().all(|&end| (other.plot[axis].at(end) - plot[axis].at(end)).abs() < 6.0);
            side.labels.len() > 1 && has_its_length && (has_its_ticks || own.ticks.len() < 2)
        };
        let lender = least(panels.iter().filter(lines_up), |it| {
            it.plot.middle().distance(plot.middle())
                + 1e4 * f64::from((it.side(axis).across - own.across) * own.outward < 0.0)
        });
        if let Some(side) =
            lender.map(|it| it.side(axis).clone()).filter(|_| own.labels.is_empty() && !has_words_beside(&own))
        {
            panels[index].sides[axis as usize] =
                Side { across: own.across, title: own.title.or(side.title.clone()), ..side };
        }
    }
}
