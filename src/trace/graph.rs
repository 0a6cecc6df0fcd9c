//! The moves between nodes, and what each costs. One cell of blind travel costs about one.

use std::f32::consts::{FRAC_PI_2, PI};
use std::rc::Rc;

use super::dashes::Dashes;
use super::field::{Field, NodeId};

use super::request::{Control, Controls};
use crate::geometry::Pixel;

/// Costs for a cell of travel.
const ON_INK: f32 = 0.003;
const UNDER_OTHER_INK: f32 = 0.3;
const BLIND: f32 = 1.2;
const BETWEEN_DASHES: f32 = 0.04;
const SOLID_FOR_DASHES: f32 = 0.3;
/// Level and upright lines are more often the frame or the grid than the curve.
const ALONG_A_RULE: f32 = 0.07;
/// The cost of leaving the ink at all.
const LEAP: f32 = 3.0;
/// The further cost of leaving the ink where it goes on.
const DESERTION: f32 = 14.0;
/// The share of a turn's cost that is waived where the ink itself turns.
const FORCED_TURN: f32 = 0.97;

/// Where a search stands: at a node, with a past.
#[derive(Clone, Copy)]
pub struct Stance {
    pub node: NodeId,
    /// No step at all leaves every direction open.
    pub heading: Pixel,
    /// Cells of ink since the last gap.
    pub run: f32,
}

#[derive(Clone, Copy)]
pub struct Move {
    pub to: Stance,
    pub cost: f32,
    /// The parts of the cost that are due to the ink and to turning. The rest is for distance.
    pub misfit: f32,
    pub turning: f32,
}

/// A straight way between two nodes.
#[derive(Clone, Copy)]
struct Link {
    to: NodeId,
    direction: Pixel,
    length: f32,
    misfit: f32,
    /// Whether this is the line going on, by its own pattern.
    is_natural: bool,
    /// The cells of ink before the first gap and after the last, if there is a gap.
    ends: Option<(f32, f32)>,
}

pub struct Graph<'a> {
    pub field: Field<'a>,
    /// The level of the line's crest.
    pub crest: f32,
    pub dashes: Option<Dashes>,
    /// Scales the cost of blind travel, which is low until it is known whether the line is dashed.
    blindness: f32,
    /// What the controls make of the costs of turning and of leaving the ink, and the share of a forced turn that is waived.
    stiffness: f32,
    reluctance: f32,
    waiver: f32,
    /// The cost of any move, which a long look ahead brings in to favour long strides.
    haste: f32,
    /// The way that every route must go, if there is one. A toll on travel that way is fair to all routes,
    /// while one across it would tax peaks.
    main_way: Option<Pixel>,
    controls: Controls,
    links: Vec<Option<Rc<[Link]>>>,
}

impl<'a> Graph<'a> {
    /// For a first look at a line of unknown pattern.
    pub fn lenient(field: Field<'a>, controls: Controls) -> Self {
        let crest = field.expected_level();
        Self { blindness: 0.12, main_way: None, ..Self::new(field, crest, None, controls) }
    }

    pub fn new(field: Field<'a>, crest: f32, dashes: Option<Dashes>, controls: Controls) -> Self {
        let span = field.marks.start.zip(field.marks.end).map_or(Pixel::default(), |(start, end)| end - start);
        let main_way = (span.y.abs() < 2.0 * span.x.abs()).then_some(Pixel::new(1.0, 0.0));
        Self {
            field,
            crest,
            dashes,
            blindness: 1.0,
            stiffness: controls.factor(Control::Direction, 4.0),
            reluctance: 1.0 / controls.factor(Control::LookAhead, 30.0),
            waiver: FORCED_TURN
                .powf(controls.factor(Control::Direction, 30.0) * controls.factor(Control::LookBack, 100.0)),
            main_way,
            haste: (controls.factor(Control::LookAhead, 2.0) - 1.0).max(0.0),
            controls,
            links: Vec::new(),
        }
    }

    /// The longest ordinary move, in cells.
    pub fn stride(&self) -> f64 {
        let plain =
            (4.5 + 0.5 * self.field.width()) * f64::from(self.controls.factor(Control::LookAhead, 3.0)).max(0.7);
        self.dashes.as_ref().map_or(plain, |dashes| plain.max(f64::from(dashes.widest_gap()) + 2.5))
    }

    /// The longest jump from a dead end, in cells.
    pub fn reach(&self) -> f64 {
        (40.0 * f64::from(self.controls.factor(Control::BoxSize, 5.0))).max(self.stride())
    }

    /// The cells of path over which the heading is judged.
    pub fn memory(&self) -> f64 {
        2.5 * f64::from(self.controls.factor(Control::LookBack, 8.0))
    }

    /// Fills `moves` with every way on. Leaps are slow to find, and can be left out.
    pub fn moves(&mut self, from: Stance, may_leap: bool, moves: &mut Vec<Move>) {
        let links = self.links_of(from.node);
        let is_hidden = self.field.node(from.node).level == 0.0;
        let natural = links.iter().filter(|link| link.is_natural || (is_hidden && link.ends.is_none()));
        let straightest =
            natural.map(|link| link.direction).max_by(|a, b| a.dot(from.heading).total_cmp(&b.dot(from.heading)));
        let least_turn = straightest.map(|direction| turn(from.heading, direction));
        // Any stretch of ink is part of some curve, so a bend says nothing unless there was a straighter way.
        let waived = least_turn.map_or(0.0, turn_cost) * self.waiver;

        let leaps = if may_leap && least_turn.is_none_or(|turn| turn > 0.5) { self.leaps(from) } else { Vec::new() };
        let memory = self.memory();
        let goes_on =
            links.iter().any(|link| link.is_natural && link.length > 2.5 && link.direction.dot(from.heading) > -0.6);
        let desertion = if goes_on && !is_hidden && self.field.node(from.node).level > 0.5 * self.crest {
            DESERTION * self.blindness * self.reluctance
        } else {
            0.0
        };
        moves.clear();
        for link in links.iter().chain(&leaps) {
            let angle = turn(from.heading, link.direction);
            let turning =
                (turn_cost(angle) - if link.is_natural || is_hidden { waived } else { 0.0 }).max(0.0) * self.stiffness;
            let (run, off_pattern) = self.rhythm(from.run, link);
            // A corner wipes out the past.
            let past = memory * (1.0 - f64::from(angle) / (0.48 * memory).max(1.2)).max(0.0);
            let heading = (from.heading * past + link.direction * f64::from(link.length)).unit();
            let misfit = link.misfit + off_pattern + if link.is_natural { 0.0 } else { desertion };
            moves.push(Move {
                to: Stance { node: link.to, heading, run },
                cost: misfit + turning + self.haste + ON_INK * link.length,
                misfit,
                turning,
            });
        }
    }

    /// The run of ink after a link, and the cost of breaking the pattern of dashes on it.
    fn rhythm(&self, run: f32, link: &Link) -> (f32, f32) {
        let Some(dashes) = &self.dashes else { return (0.0, 0.0) };
        let longer = run + link.ends.map_or(link.length, |(before, _)| before);
        let overrun = SOLID_FOR_DASHES * (longer - dashes.longest_dash().max(run)).max(0.0);
        match link.ends {
            Some((_, after)) => (after, overrun + 0.7 * dashes.strangeness(longer)),
            None => (longer, overrun),
        }
    }

    fn links_of(&mut self, node: NodeId) -> Rc<[Link]> {
        if let Some(Some(links)) = self.links.get(node as usize) {
            return links.clone();
        }
        let near = self.field.nodes_near(self.field.node(node).at, self.stride());
        let links: Rc<[Link]> = near.into_iter().filter(|&to| to != node).map(|to| self.link(node, to)).collect();
        self.links.resize(self.links.len().max(node as usize + 1), None);
        self.links[node as usize] = Some(links.clone());
        links
    }

    /// Long jumps ahead, to the few nodes that are best in line.
    fn leaps(&mut self, from: Stance) -> Vec<Link> {
        let (at, stride, reach) = (self.field.node(from.node).at, self.stride(), self.reach());
        let ahead = self.field.nodes_near(at + from.heading * (reach / 2.0), reach * 0.55);
        let rated = ahead.into_iter().filter_map(|to| {
            let (node, step) = (self.field.node(to), self.field.node(to).at - at);
            let (forward, aside) = (step.dot(from.heading), step.cross(from.heading).abs());
            let is_ahead = node.level > 0.45 * self.crest && step.length() > stride && aside <= 0.6 * forward + 1.0;
            (is_ahead && step.length() <= reach).then_some((forward + 6.0 * aside, to))
        });
        let mut rated: Vec<_> = rated.collect();
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        rated.into_iter().take(8).map(|(_, to)| self.link(from.node, to)).collect()
    }

    fn link(&mut self, from: NodeId, to: NodeId) -> Link {
        let (start, end) = (self.field.node(from), self.field.node(to));
        let span = end.at - start.at;
        let (length, direction) = (span.length() as f32, span.unit());
        let count = (length * if self.dashes.is_some() { 1.5 } else { 1.0 }).ceil().max(1.0) as usize;
        let step = length / count as f32;
        let (mut hidden, mut blind, mut off_center, mut lowest) = (0.0, 0.0, 0.0, f32::MAX);
        let mut gap = None::<(usize, usize)>;
        let crest = self.crest.min(start.level.max(end.level).max(0.5 * self.crest));
        for index in 0..count {
            let level = self.field.level(start.at + span * ((index as f64 + 0.5) / count as f64));
            let (own, any) = (level.own / crest, (level.own + level.foreign) / crest);
            let [seen, covered] = [own, any].map(|level| ((level - 0.3) / 0.3).clamp(0.0, 1.0));
            hidden += (covered - seen) * step;
            blind += (1.0 - covered) * step;
            off_center += (0.8 - own).clamp(0.0, 0.2) * seen * step;
            lowest = lowest.min(level.own + level.foreign);
            if any < 0.45 {
                gap = Some((gap.map_or(index, |(first, _)| first), index));
            }
        }
        let pattern = self.dashes.as_ref().map_or(0.0, Dashes::widest_gap);
        let unexplained = (blind - pattern).max(0.0);
        let skipping = self.blindness * self.reluctance;
        let mut misfit = UNDER_OTHER_INK * hidden + BETWEEN_DASHES * (blind - unexplained);
        misfit += skipping * (BLIND * unexplained + LEAP * (unexplained / 1.5).min(1.0));
        let fair = self.main_way.map_or(1.0, |way| 0.04 + 0.96 * way.dot(direction).abs() as f32);
        let inked = (length - hidden - blind).max(0.0);
        let level = (start.level + end.level) / 2.0 / self.crest;
        let is_own = start.level > 0.0 && end.level > 0.0;
        // The ends of dashes are rounded off by the blur, which says nothing about their width.
        let thinnest = if self.dashes.is_some() || self.blindness < 1.0 { 0.6 } else { 0.86 };
        if is_own {
            misfit += inked
                * (1.1 * (thinnest - level).max(0.0) + 0.25 * fair * self.blindness * (level - 1.2).clamp(0.0, 0.4));
        }
        if self.dashes.is_none() {
            misfit += off_center * fair.max(0.3) * self.controls.factor(Control::Center, 6.0);
        }
        let slant = direction.x.abs().min(direction.y.abs()) as f32;
        if slant < 0.075 {
            let is_ruled = [from, to].into_iter().all(|node| self.field.is_on_a_rule(node, direction.x.abs() < 0.5));
            let toll = ALONG_A_RULE * (2.0 - self.blindness) * length * fair * if is_ruled { 1.0 } else { 0.15 };
            misfit += (toll + 0.3 * hidden) * (1.5 - slant / 0.05).min(1.0);
        }
        let ends = gap.map(|(first, last)| (first as f32 * step, (count - 1 - last) as f32 * step));
        // A dip is the valley between two strokes that touch.
        let dips = self.dashes.is_none() && lowest < 0.72 * start.level.min(end.level).min(self.crest);
        let is_natural = end.level > 0.5 * self.crest && !dips && unexplained < 0.4 && hidden < 2.5;
        Link { to, direction, length, misfit, is_natural, ends }
    }
}

fn turn(heading: Pixel, direction: Pixel) -> f32 {
    if heading == Pixel::default() { 0.0 } else { arc_cosine(heading.dot(direction) as f32) }
}

/// Within 0.02, and several times faster than the exact one.
fn arc_cosine(cosine: f32) -> f32 {
    let acute = (1.0 - cosine.abs()).max(0.0).sqrt() * (FRAC_PI_2 - 0.16 * cosine.abs());
    if cosine < 0.0 { PI - acute } else { acute }
}

/// Slight bends are free, and a right angle costs about nine.
fn turn_cost(angle: f32) -> f32 {
    let angle = (angle - 0.05).max(0.0);
    if angle < 0.6 { 4.0 * angle * angle } else { 8.0 * angle.min(2.0) - 3.36 }
}
