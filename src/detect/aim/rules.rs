//! Long straight lines in upright ink: axes, frames and grids. They are found in rows; transpose for the others.

use crate::raster::{Hump, Raster};
use crate::raster::{Run, Sets};
use crate::sequence::{median, quantile};

#[derive(Clone, Debug)]
pub struct Rule {
    /// Where it starts and ends, along its length.
    pub from: f64,
    pub to: f64,
    /// Where its centre line is, halfway along.
    pub across: f64,
    pub slope: f64,
    pub width: f64,
    pub strength: f64,
    /// Not dashed or dotted.
    pub solid: bool,
}

impl Rule {
    pub fn length(&self) -> f64 {
        self.to - self.from
    }

    pub fn middle(&self) -> f64 {
        (self.from + self.to) / 2.0
    }

    /// The ink in a cut across it.
    pub fn weight(&self) -> f64 {
        self.strength * self.width
    }

    pub fn across_at(&self, along: f64) -> f64 {
        self.across + self.slope * (along - self.middle())
    }

    pub fn spans(&self, along: f64, slack: f64) -> bool {
        (self.from - slack..=self.to + slack).contains(&along)
    }
}

/// The level lines that are at least `shortest` long, from the top down. `unit` is the picture's magnification.
pub fn rules(ink: &Raster, unit: f64, shortest: f64) -> Vec<Rule> {
    let (thin, faintest) = (ink.level_strokes((4.0 * unit) as usize), ink.faintest());
    let mut found = with_gaps(ink, &thin, faintest, unit, (5.0 * unit) as usize, shortest);
    // Long dashes, or a hairline that scanning has broken up.
    for long in with_gaps(ink, &thin, faintest, unit, (16.0 * unit) as usize, 4.0 * shortest) {
        let is_part = |part: &Rule| {
            long.spans(part.middle(), 0.0)
                && (long.across_at(part.middle()) - part.across).abs() < 1.5 + long.width / 2.0
        };
        let parts = || found.iter().filter(|part| is_part(part));
        let enough = if parts().all(|part| part.solid && part.length() > 2.0 * shortest) { 0.7 } else { 0.85 };
        if parts().map(Rule::length).sum::<f64>() < enough * long.length() {
            found.retain(|part| !is_part(part));
            found.push(long);
        }
    }
    // JPEG leaves faint echoes beside a strong line.
    let all = found.clone();
    let echoes = |rule: &Rule, other: &Rule| {
        rule.strength < 0.2 * other.strength
            && (rule.across - other.across).abs() < 7.0 + other.width / 2.0
            && other.spans(rule.middle(), 0.0)
    };
    found.retain(|rule| !all.iter().any(|other| echoes(rule, other)));
    found.sort_by(|a, b| a.across.total_cmp(&b.across));
    found
}

fn with_gaps(ink: &Raster, thin: &Raster, faintest: u8, unit: f64, widest_gap: usize, shortest: f64) -> Vec<Rule> {
    let reach = (4.0 * unit) as usize;
    let mut runs = Vec::new();
    let mut sets = Sets::default();
    for y in 0..ink.height {
        for run in runs_in(ink, thin, y, faintest, widest_gap).filter(|run| f64::from(run.right - run.left) >= shortest)
        {
            let index = sets.add();
            for (other, above) in
                runs.iter().enumerate().rev().take_while(|(_, above): &(_, &Run)| above.y >= run.y - 1)
            {
                let shared = above.right.min(run.right) - above.left.max(run.left);
                if above.y < run.y && 2 * shared > (run.right - run.left).min(above.right - above.left) {
                    sets.join(other, index);
                }
            }
            runs.push(run);
        }
    }
    let mut found = Vec::new();
    for mut group in sets.groups(runs) {
        // The strongest row leads, and explains its neighbours. What is left is another line close by.
        let weight = |run: &Run| {
            thin.row(run.y as usize)[run.left as usize..run.right as usize].iter().map(|&l| u64::from(l)).sum::<u64>()
        };
        group.sort_by_cached_key(weight);
        while let Some(mut lead) = group.pop() {
            // A line that drifts out of its row goes on in the next.
            let length = lead.right - lead.left;
            for run in group.iter().rev().filter(|run| (run.y - lead.y).abs() <= 1 + unit as i32) {
                if run.left < lead.right && run.right > lead.left && 3 * (run.right - run.left) > length {
                    (lead.left, lead.right) = (lead.left.min(run.left), lead.right.max(run.right));
                }
            }
            let rule = measured(ink, lead, reach as i32 + 2, f64::from(faintest), shortest);
            let (across, width) =
                rule.as_ref().map_or((f64::from(lead.y) + 0.5, 0.0), |rule| (rule.across, rule.width));
            let apart = |run: &Run| (f64::from(run.y) + 0.5 - across).abs() > width / 2.0 + 1.5;
            group.retain(|run| apart(run) || run.right <= lead.left || run.left >= lead.right);
            let is_new = |rule: &Rule| {
                let middle = rule.middle();
                !found.iter().any(|old: &Rule| {
                    old.spans(middle, 0.0) && (old.across_at(middle) - rule.across).abs() < 1.0 + old.width / 2.0
                })
            };
            found.extend(rule.filter(is_new));
        }
    }
    found
}

/// Stretches of thin ink in a row. They go on under whatever covers them, and over short gaps.
fn runs_in<'a>(
    ink: &'a Raster,
    thin: &'a Raster,
    y: usize,
    faintest: u8,
    widest_gap: usize,
) -> impl Iterator<Item = Run> + 'a {
    let (ink, thin) = (ink.row(y), thin.row(y));
    let mut x = 0;
    std::iter::from_fn(move || {
        loop {
            let mut left = x + thin[x..].iter().position(|&level| level >= faintest)?;
            let (start, mut right, mut count, mut sum) = (left, left, 0_usize, 0_usize);
            let covers = |x: usize, sum: usize, count: usize| 5 * usize::from(ink[x]) * count >= 3 * sum;
            x = left;
            while x < ink.len() && x <= right + widest_gap {
                if thin[x] >= faintest {
                    (right, count, sum) = (x + 1, count + 1, sum + usize::from(ink[x]));
                } else if right == x && ink[x] >= faintest.max(60) && covers(x, sum, count) {
                    right = x + 1;
                }
                x += 1;
            }
            while left > 0
                && ink[left - 1] >= faintest.max(60)
                && covers(left - 1, sum, count)
                && start - left < 4 * count
            {
                left -= 1;
            }
            if 6 * count >= right - left {
                return Some(Run { y: y as i32, left: left as i32, right: right as i32 });
            }
        }
    })
}

/// The line along a run, if it is one and not a row of text or a flat piece of a curve.
fn measured(ink: &Raster, run: Run, reach: i32, faintest: f64, shortest: f64) -> Option<Rule> {
    let hump = |left: i32, right: i32, share: f64| {
        let columns = || (left..right).step_by(1 + (right - left) as usize / 48);
        let level = |y| quantile(columns().map(|x| f64::from(ink.at(x, y))), share).unwrap_or(0.0);
        let profile: Vec<f64> = (run.y - reach..=run.y + reach).map(level).collect();
        let hump = Hump::near(&profile, reach as usize).filter(|hump| hump.height >= faintest)?;
        Some(Hump { center: hump.center + f64::from(run.y - reach), ..hump })
    };
    // The lower quantile sees past bars that stand on the line; the upper one sees dots.
    let (share, whole) =
        [0.5, 0.2, 0.8].into_iter().find_map(|share| Some((share, hump(run.left, run.right, share)?)))?;
    let pieces = ((run.right - run.left) / 40).clamp(2, 8);
    let border = |piece: i32| run.left + (run.right - run.left) * piece / pieces;
    let centers: Vec<(f64, f64)> = (0..pieces)
        .filter_map(|i| Some((f64::from(border(i) + border(i + 1)) / 2.0, hump(border(i), border(i + 1), share)?)))
        .filter(|(_, part)| part.width < 1.5 * whole.width + 0.5)
        .map(|(along, part)| (along, part.center))
        .collect();
    let slopes =
        centers.iter().enumerate().flat_map(|(i, a)| centers[..i].iter().map(move |b| (a.1 - b.1) / (a.0 - b.0)));
    let slope = median(slopes).unwrap_or(0.0);
    let middle = f64::from(run.left + run.right) / 2.0;
    let across = median(centers.iter().map(|(along, center)| center - slope * (along - middle)))?;

    let row = |x: i32, offset: f64| (across + slope * (f64::from(x) - middle) + offset).floor() as i32;
    let level = |x: i32, offset: f64| f64::from(ink.at(x, row(x, offset)));
    let drawn = |x: &i32| level(*x, -0.5).max(level(*x, 0.5)) >= 0.45 * whole.height;
    let (left, right) = ((run.left..run.right).find(drawn)?, (run.left..run.right).rfind(drawn)? + 1);
    let (first, last) = without_strays(left, right, reach, drawn);
    let solid = 5 * (last - first) >= 3 * (right - left)
        && (first..last).filter(drawn).count() as f64 >= 0.93 * f64::from(last - first);
    let (left, right) = if solid { (first, last) } else { (left, right) };
    let length = f64::from(right - left);
    let clear = |side: f64, by: f64| {
        let is_clear = |x: &i32| {
            level(*x, side * (whole.width / 2.0 + by)) < level(*x, -0.5).max(level(*x, 0.5)) - 0.5 * whole.height
        };
        (left..right).filter(drawn).filter(is_clear).count() as f64 / (left..right).filter(drawn).count() as f64
    };
    let is_line = if solid {
        clear(-1.0, 2.0).max(clear(1.0, 2.0)) > 0.55
    } else {
        // The feet of a row of letters are in line too.
        length >= 1.5 * shortest && [-1.0, 1.0].into_iter().all(|side| clear(side, 2.0) + clear(side, 4.0) > 1.5)
    };
    let (from, to) = (f64::from(left), f64::from(right));
    let across = across + slope * ((from + to) / 2.0 - middle);
    (is_line && length >= shortest && slope.abs() < 0.02).then_some(Rule {
        from,
        to,
        across,
        slope,
        width: whole.width,
        strength: whole.height,
        solid,
    })
}

/// Cuts off the bits that a gap parts from either end of a solid line: they belong to a label beside it.
fn without_strays(left: i32, right: i32, reach: i32, drawn: impl Fn(&i32) -> bool) -> (i32, i32) {
    let unbroken = |from: i32, step: i32| (0..4 * reach).all(|i| drawn(&(from + i * step)));
    let first = (left..right).find(|&x| unbroken(x, 1)).unwrap_or(left);
    (first, (first..right).rfind(|&x| unbroken(x, -1)).map_or(right, |x| x + 1))
}
