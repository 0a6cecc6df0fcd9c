//! The straight lines of a figure in both directions, and the places where they meet.

use super::rules::{Rule, rules};
use super::target::TargetKind;
use super::ticks::{Tick, majors, ticks};
use crate::geometry::Pixel;
use crate::raster::Raster;
use crate::sequence::quantile;

/// A shorter line, in units, is no axis.
pub const LONG: f64 = 80.0;

/// Arrays hold the level lines first, then the upright ones, for which the ink is transposed.
pub struct Lattice {
    pub ink: [Raster; 2],
    pub rules: [Vec<Rule>; 2],
    pub unit: f64,
}

#[derive(Clone, Copy)]
pub struct Junction {
    pub at: Pixel,
    pub kind: TargetKind,
    pub major: bool,
    /// Of the line that a tick is on.
    pub direction: Option<usize>,
}

/// The place at these coordinates along and across the lines of one direction.
pub fn place(direction: usize, along: f64, across: f64) -> Pixel {
    if direction == 0 { Pixel::new(along, across) } else { Pixel::new(across, along) }
}

impl Lattice {
    pub fn new(upright_ink: Raster, unit: f64, shortest: f64) -> Self {
        let transposed = upright_ink.transposed();
        let ink = [upright_ink, transposed];
        Self { rules: [0, 1].map(|direction| rules(&ink[direction], unit, shortest)), ink, unit }
    }

    /// A tick is drawn like its axis, so what stands on a faint grid line is something else.
    fn own_ticks(&self, direction: usize, rule: &Rule) -> Vec<Tick> {
        ticks(&self.ink[direction], rule, self.unit)
            .into_iter()
            .filter(|tick| tick.weight < 2.5 * rule.weight())
            .collect()
    }

    /// Each rule with its direction.
    pub fn all(&self) -> impl Iterator<Item = (usize, &Rule)> {
        self.rules.iter().enumerate().flat_map(|(direction, rules)| rules.iter().map(move |rule| (direction, rule)))
    }

    /// The rules that may be axes or sides of a frame.
    pub fn axes(&self) -> impl Iterator<Item = (usize, &Rule)> {
        self.all().filter(|(direction, rule)| rule.length() > LONG * self.unit && !self.is_grid(*direction, rule))
    }

    /// The rules whose edge is within `slack` of a place.
    pub fn through(&self, at: Pixel, slack: f64) -> impl Iterator<Item = (usize, &Rule)> {
        self.all().filter(move |(direction, rule)| {
            let Pixel { x: along, y: across } = place(*direction, at.x, at.y);
            rule.spans(along, 1.0) && (rule.across_at(along) - across).abs() < rule.width / 2.0 + slack
        })
    }

    /// Corners, crossings and ticks.
    pub fn junctions(&self) -> Vec<Junction> {
        let (mut found, mut bare_ends) = (Vec::new(), Vec::new());
        // In a dense grid only the heavier lines count as major.
        let heavy = self
            .rules
            .each_ref()
            .map(|rules| quantile(rules.iter().map(Rule::weight), 0.92).filter(|_| rules.len() > 20));
        for level in &self.rules[0] {
            for upright in &self.rules[1] {
                let is_heavy = |direction: usize| {
                    heavy[direction].is_none_or(|heavy| [level, upright][direction].weight() > 0.8 * heavy)
                };
                let meeting = self.meeting(level, upright);
                found.extend(meeting.map(|met| Junction {
                    major: met.major && met.direction.is_none_or(|on| is_heavy(1 - on)),
                    ..met
                }));
            }
        }
        for (direction, rules) in self.rules.iter().enumerate() {
            for rule in rules.iter().filter(|rule| rule.solid && !self.is_grid(direction, rule)) {
                let ends = [rule.from + rule.width / 2.0, rule.to - rule.width / 2.0];
                for along in
                    ends.into_iter().filter(|along| (3.0..self.ink[direction].width as f64 - 3.0).contains(along))
                {
                    let at = place(direction, along, rule.across_at(along));
                    bare_ends.push(Junction {
                        at,
                        kind: TargetKind::AxisEnd,
                        major: false,
                        direction: Some(direction),
                    });
                }
                let ticks = self.own_ticks(direction, rule);
                let crossed = |tick: &Tick| {
                    let mut others =
                        self.rules[1 - direction].iter().filter(|other| other.spans(rule.across, 3.0 * self.unit));
                    others.any(|other| (other.across_at(rule.across) - tick.along).abs() < 1.0 + other.width / 2.0)
                };
                for (tick, major) in ticks.iter().zip(majors(&ticks, self.unit)).filter(|(tick, _)| !crossed(tick)) {
                    let at = place(direction, tick.along, rule.across_at(tick.along));
                    if tick.length(self.unit) > 0.0 {
                        found.push(Junction { at, kind: TargetKind::Tick, major, direction: Some(direction) });
                    }
                }
            }
        }
        bare_ends.retain(|end| found.iter().all(|other| other.at.distance(end.at) > 10.0 * self.unit));
        [found, bare_ends].concat()
    }

    /// Whether a rule lies within a frame or a grid, and is no heavier than the lines there.
    pub fn is_grid(&self, direction: usize, rule: &Rule) -> bool {
        let crosses =
            |other: &&Rule| other.spans(rule.across, -10.0 * self.unit) && rule.spans(other.across, 2.0 * self.unit);
        let crossing = || self.rules[1 - direction].iter().filter(crosses).map(Rule::weight);
        crossing().count() >= 3 && quantile(crossing(), 0.8).is_some_and(|usual| rule.weight() < 1.3 * usual)
    }

    /// Rubs out the rules that `chosen` accepts. What crosses them stays whole.
    pub fn erase(&self, ink: &mut Raster, chosen: impl Fn(&Rule) -> bool) {
        for (direction, rules) in self.rules.iter().enumerate() {
            rules.iter().filter(|rule| chosen(rule)).for_each(|rule| erase_rule(ink, direction, rule));
        }
    }

    fn meeting(&self, level: &Rule, upright: &Rule) -> Option<Junction> {
        let y = level.across_at(upright.across);
        let at = Pixel::new(upright.across_at(y), y);
        let slack = |rule: &Rule| if rule.solid { 2.0 } else { 6.0 } * self.unit;
        if !level.spans(at.x, slack(level)) || !upright.spans(at.y, slack(upright)) {
            return None;
        }
        let ends = |rule: &Rule, along: f64, others: &[Rule]| {
            let outward = 1.0_f64.copysign(2.0 * along - rule.from - rule.to);
            let beyond = |other: &Rule| {
                (other.across - along) * outward > 3.0
                    && rule.spans(other.across, self.unit)
                    && other.spans(rule.across, self.unit)
            };
            !rule.spans(along, -14.0 * self.unit) && !others.iter().any(beyond)
        };
        let (kind, direction) = match (ends(level, at.x, &self.rules[1]), ends(upright, at.y, &self.rules[0])) {
            (true, true) => (TargetKind::Corner, None),
            (false, false) => (TargetKind::GridCrossing, None),
            (level_ends, _) => (TargetKind::Tick, Some(usize::from(level_ends))),
        };
        Some(Junction { at, kind, major: kind != TargetKind::GridCrossing, direction })
    }
}

fn erase_rule(ink: &mut Raster, direction: usize, rule: &Rule) {
    const PIECE: i32 = 160;
    let cell = |along: i32, across: i32| if direction == 0 { (along, across) } else { (across, along) };
    let (from, to) = (rule.from as i32 - 1, rule.to as i32 + 1);
    let (pieces, mut levels) = (((to - from) / PIECE).max(1), Vec::new());
    for piece in 0..pieces {
        let stretch = from + (to - from) * piece / pieces..from + (to - from) * (piece + 1) / pieces;
        let (middle, half) = (rule.across_at(f64::from(stretch.start + stretch.end) / 2.0), rule.width / 2.0 + 1.9);
        let rows = (middle - half).round() as i32..(middle + half).round() as i32;
        let level = |ink: &Raster, along: i32, across: i32| {
            let (x, y) = cell(along, across);
            ink.at(x, y)
        };
        let usual = |row: i32| {
            let usual = quantile(
                stretch.clone().step_by(3).map(|along| level(ink, along, row).into()),
                if rule.solid { 0.5 } else { 0.85 },
            );
            let most = if (f64::from(row) + 0.5 - middle).abs() < half - 0.9 { 1.2 * rule.strength } else { 0.0 };
            usual.unwrap_or(0.0).min(most) as u8
        };
        let usuals: Vec<(i32, u8)> = rows.map(|row| (row, usual(row))).collect();
        for along in stretch {
            // More ink than the rule has in a row belongs to something else.
            let other = |&(row, usual): &(i32, u8)| {
                Some(level(ink, along, row)).filter(|&level| level > (1.3 * f64::from(usual) + 24.0) as u8)
            };
            let strongest = usuals.iter().filter_map(other).max().unwrap_or(0);
            let kept = |cell: &(i32, u8)| {
                if f64::from(strongest) > 1.8 * rule.strength { other(cell).unwrap_or(0) } else { strongest }
            };
            levels.clear();
            levels.extend(usuals.iter().map(kept));
            for (&(row, _), &most) in usuals.iter().zip(&levels) {
                let (x, y) = cell(along, row);
                ink.lower(x, y, most);
            }
        }
    }
}
