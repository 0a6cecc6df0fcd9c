//! Finding the long, thin, nearly level lines of dark ink: solid, dashed or dotted.

use std::ops::Range;

use image::RgbImage;
use rayon::prelude::*;

use crate::picture::Color;
use crate::picture::prepare::canvas::middling;
use crate::picture::prepare::rows::{ink_on, without_ink};
use crate::progress::{Progress, Stopped};

/// The tangent of about one degree.
const STEEPEST: f64 = 0.02;
/// A scanned line wanders by up to so many pixels, and is followed in strips of so many columns.
const WANDER: isize = 2;
const STRIP: usize = 48;
/// The least share of its length that a dotted line covers.
const SPARSEST: f64 = 0.15;
const SHORTEST_PIECE: usize = 24;
const MOST_CRESTS: usize = 200_000;
/// Far above the lines of the finest graph paper. A picture with more is a texture, and only its first are taken.
const MOST_RULES: usize = 2_000;

#[derive(Clone)]
pub struct Rule {
    /// The row of its middle, for every column of the picture.
    pub rows: Vec<i32>,
    /// How many rows it takes on each side of that.
    pub above: usize,
    pub below: usize,
    /// The columns in which it runs.
    pub pieces: Vec<Range<usize>>,
    /// How much darker than the paper its middle is, by channel.
    pub depth: [f32; 3],
    /// The sum of its ink across it.
    pub weight: f32,
    /// Differences below this are the paper's grain.
    pub grain: u8,
}

impl Rule {
    pub fn ends(&self) -> [f64; 2] {
        [self.pieces.first().map_or(0, |piece| piece.start), self.pieces.last().map_or(0, |piece| piece.end)]
            .map(|x| x as f64)
    }

    pub fn length(&self) -> f64 {
        self.ends()[1] - self.ends()[0]
    }

    pub fn middle_at(&self, x: f64) -> f64 {
        f64::from(self.rows[(x as usize).min(self.rows.len() - 1)]) + 0.5
    }

    pub fn looks_like(&self, other: &Self) -> bool {
        let hue = |depth: [f32; 3]| depth.map(|level| level / depth[0].max(depth[1]).max(depth[2]).max(1.0));
        let has_its_hue = hue(self.depth).iter().zip(hue(other.depth)).all(|(a, b)| (a - b).abs() <= 0.35);
        has_its_hue && self.weight.max(other.weight) <= 1.7 * self.weight.min(other.weight)
    }
}

/// The ink that is thin from top to bottom.
struct Ridges<'a> {
    image: &'a RgbImage,
    paper: RgbImage,
    ink: Vec<u8>,
    width: usize,
    height: isize,
    grain: u8,
    thickest: usize,
}

pub fn rules(image: &RgbImage, thickest: usize, shortest: f64, progress: &Progress) -> Result<Vec<Rule>, Stopped> {
    let paper = without_ink(image, (0, thickest.div_ceil(2)), progress)?;
    let ink = ink_on(&paper, image);
    let grain = quantile(ink.iter().step_by(7).copied(), 0.5).saturating_mul(3).max(12);
    let ridges =
        Ridges { image, paper, ink, width: image.width() as usize, height: image.height() as isize, grain, thickest };
    let slope = ridges.slope(progress)?;
    let drop: Vec<_> = (0..ridges.width).map(|x| ridges.drop(slope, x)).collect();
    let count = |y: isize| drop.iter().enumerate().filter(|&(x, drop)| ridges.is_crest(x, y + drop)).count();
    let counts: Vec<_> = (-1..=ridges.height).into_par_iter().map(count).collect();
    let is_peak = |c: &[usize]| c[1] > c[0] && c[1] >= c[2] && (c[0] + c[1] + c[2]) as f64 >= SPARSEST * shortest;
    let mut found: Vec<Rule> = Vec::new();
    for (y, _) in (0..).zip(counts.windows(3)).filter(|(_, near)| is_peak(near)) {
        progress.reach(0.0)?;
        let rule = ridges.rule_along(ridges.followed(drop.iter().map(|drop| y + drop).collect()), shortest);
        let is_new = |rule: &Rule| {
            let shared = |last: &Rule| rule.rows.iter().zip(&last.rows).filter(|(a, b)| a.abs_diff(**b) <= 1).count();
            found.last().is_none_or(|last| shared(last) < ridges.width / 2)
        };
        found.extend(rule.filter(is_new).filter(|_| found.len() < MOST_RULES));
    }
    Ok(found)
}

pub fn quantile<T: Ord + Copy + Default>(values: impl Iterator<Item = T>, share: f64) -> T {
    let mut values: Vec<_> = values.collect();
    let Some(last) = values.len().checked_sub(1) else { return T::default() };
    *values.select_nth_unstable((last as f64 * share) as usize).1
}

/// The stretches in which something holds.
pub fn runs(columns: Range<usize>, holds: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
    joined(columns.filter(|&x| holds(x)).map(|x| x..x + 1), 0)
}

fn joined(pieces: impl IntoIterator<Item = Range<usize>>, widest_gap: usize) -> Vec<Range<usize>> {
    let mut all: Vec<Range<usize>> = Vec::new();
    for piece in pieces {
        match all.last_mut() {
            Some(last) if piece.start - last.end <= widest_gap => last.end = piece.end,
            _ => all.push(piece),
        }
    }
    all
}

impl Ridges<'_> {
    #[inline]
    fn at(&self, x: usize, y: isize) -> u8 {
        if (0..self.height).contains(&y) { self.ink[y as usize * self.width + x] } else { 0 }
    }

    fn color(&self, image: &RgbImage, x: usize, y: isize) -> Color {
        Color(image.get_pixel(x as u32, y.clamp(0, self.height - 1) as u32).0)
    }

    #[inline]
    fn is_crest(&self, x: usize, y: isize) -> bool {
        let here = self.at(x, y);
        here >= self.grain && here >= self.at(x, y - 1) && here > self.at(x, y + 1)
    }

    /// How many rows a line of this slope is lower in this column than in the middle one.
    fn drop(&self, slope: f64, x: usize) -> isize {
        (slope * (x as f64 - self.width as f64 / 2.0)).round() as isize
    }

    /// The slope along which the most crests line up.
    fn slope(&self, progress: &Progress) -> Result<f64, Stopped> {
        let in_row = |y: isize| (0..self.width).filter(move |&x| self.is_crest(x, y)).map(move |x| (x, y));
        let count: usize = (0..self.height).into_par_iter().map(|y| in_row(y).count()).sum();
        let crests: Vec<_> = (0..self.height).flat_map(in_row).step_by(1 + count / MOST_CRESTS).collect();
        let most = (STEEPEST * self.width as f64) as isize;
        let scored = (-most..=most).into_par_iter().map(|rise| {
            progress.reach(0.0)?;
            let (slope, mut counts) =
                (rise as f64 / self.width as f64, vec![0_u64; (self.height + 2 * most + 2) as usize]);
            let drops: Vec<_> = (0..self.width).map(|x| self.drop(slope, x)).collect();
            crests.iter().for_each(|&(x, y)| counts[(y - drops[x] + most + 1) as usize] += 1);
            Ok((counts.iter().map(|count| count * count).sum::<u64>(), -rise.abs(), rise))
        });
        let best = scored.collect::<Result<Vec<_>, _>>()?.into_iter().max().unwrap_or_default();
        Ok(best.2 as f64 / self.width as f64)
    }

    /// Bends a straight line to the crests near it.
    fn followed(&self, straight: Vec<isize>) -> Vec<isize> {
        let best_offset = |(strip, rows): (usize, &[isize])| {
            let crests =
                |offset: isize| (strip * STRIP..).zip(rows).filter(|&(x, y)| self.is_crest(x, y + offset)).count();
            let scores =
                (-WANDER..=WANDER).map(|offset| (crests(offset) as isize * (4 - offset.abs()), -offset.abs(), offset));
            scores.max().unwrap_or_default().2
        };
        let offsets: Vec<_> = straight.chunks(STRIP).enumerate().map(best_offset).collect();
        let steady =
            |strip: usize| quantile((0..5).map(|i| offsets[(strip + i).saturating_sub(2).min(offsets.len() - 1)]), 0.5);
        let offsets: Vec<_> = (0..offsets.len()).map(steady).collect();
        straight.iter().enumerate().map(|(x, y)| y + offsets[x / STRIP]).collect()
    }

    fn rule_along(&self, rows: Vec<isize>, shortest: f64) -> Option<Rule> {
        let darkest = |x: usize| [0, -1, 1].map(|step| rows[x] + step).into_iter().min_by_key(|&y| !self.at(x, y));
        let peaks: Vec<_> = (0..self.width).map(|x| darkest(x).unwrap_or_default()).collect();
        let peak = |x: usize| self.at(x, peaks[x]);
        let level = quantile((0..self.width).map(peak).filter(|&level| level >= self.grain), 0.5);
        let least = (level / 3).max(self.grain - self.grain / 4);
        let usual = |image: &RgbImage, columns: &[usize]| {
            middling(&mut columns.iter().map(|&x| self.color(image, x, peaks[x])).collect::<Vec<_>>())
        };
        let paper = usual(&self.paper, &(0..self.width).filter(|&x| peak(x) >= least).collect::<Vec<_>>())?;
        // Where other ink crosses, the line is not thin, but it is not broken either.
        let is_covered = |x: usize| {
            let color = self.color(self.image, x, rows[x]);
            peak(x) >= least || (0..3).any(|c| paper.0[c].saturating_sub(color.0[c]) >= least.max(48))
        };
        let pieces = self.pieces(runs(0..self.width, is_covered), |x| peak(x) >= least);
        let columns = || pieces.iter().cloned().flatten();
        let hits: Vec<_> = columns().filter(|&x| peak(x) >= least).collect();
        let length = columns().count() as f64;
        if length < shortest || (hits.len() as f64) < SPARSEST * length {
            return None;
        }
        let profile = |offset: isize| quantile(hits.iter().map(|&x| self.at(x, rows[x] + offset)), 0.85);
        let side = |way: isize| {
            let levels: Vec<_> = (0..=self.thickest as isize + 1).map(|step| profile(way * step)).collect();
            let faintest = (level / 10).max(self.grain * 2 / 3);
            // It ends at the paper, or where the next line begins.
            levels.windows(3).take_while(|l| l[1] >= faintest && !(l[1] < l[0] / 2 && l[2] / 2 > l[1])).count()
        };
        let (above, below) = (side(-1), side(1));
        let beside = [-1 - above as isize, 1 + below as isize].map(|offset| {
            columns()
                .filter(|&x| self.color(self.image, x, rows[x] + offset).difference(paper) >= least.max(48))
                .count()
        });
        // Lettering is broken like a dashed line, but has ink beside it.
        let is_solid = columns().filter(|&x| is_covered(x)).count() as f64 >= 0.9 * length;
        if above + below > self.thickest + 1 || !is_solid && beside[0].max(beside[1]) as f64 > 0.25 * length {
            return None;
        }
        let across =
            |&x: &usize| (rows[x] - above as isize..=rows[x] + below as isize).map(|y| u32::from(self.at(x, y))).sum();
        let color = usual(self.image, &hits)?;
        Some(Rule {
            weight: quantile::<u32>(hits.iter().map(across), 0.5) as f32,
            depth: [0, 1, 2].map(|c| f32::from(paper.0[c]) - f32::from(color.0[c])),
            rows: rows.iter().map(|&y| y as i32).collect(),
            above,
            below,
            pieces,
            grain: self.grain,
        })
    }

    /// Joins dots and dashes, and drops what is too short to be more than a label.
    fn pieces(&self, marks: Vec<Range<usize>>, is_thin: impl Fn(usize) -> bool) -> Vec<Range<usize>> {
        let gaps = || marks.windows(2).map(|pair| pair[1].start - pair[0].end).filter(|&gap| gap <= 5 * self.thickest);
        let is_dashed = gaps().count() * 40 > marks.iter().map(Range::len).sum();
        let widest_gap = if is_dashed { quantile(gaps(), 0.75) * 2 + 1 } else { 2 };
        let trimmed =
            |piece: Range<usize>| Some(piece.clone().find(|&x| is_thin(x))?..piece.rev().find(|&x| is_thin(x))? + 1);
        let pieces = joined(marks, widest_gap).into_iter().filter_map(trimmed);
        let shortest = SHORTEST_PIECE.max(self.width / 25);
        joined(pieces.filter(|piece| piece.len() >= shortest), shortest)
    }
}
