//! Wiping out one level line, and mending what crossed it.
//!
//! Ink in the line's band that is not the line's stays. Ink that the line hid is drawn anew, between the places where
//! it touches the band from above and from below.

use std::ops::Range;

use image::{Rgb, RgbImage};

use super::find::{Rule, quantile, runs};
use crate::picture::Color;
use crate::picture::prepare::canvas::middling;

/// The paper's colour is taken anew for each so many columns, from three times as many.
const BLOCK: usize = 24;
/// Ink differs from the paper, or from the line, by at least this.
const FAINTEST_INK: u8 = 32;

type Levels = [f32; 3];

fn levels(color: Color) -> Levels {
    color.0.map(f32::from)
}

fn blend(a: Levels, b: Levels, share: f32) -> Levels {
    [0, 1, 2].map(|c| a[c] + (b[c] - a[c]) * share)
}

fn distance(a: Levels, b: Levels) -> f32 {
    (0..3).map(|c| (a[c] - b[c]).abs()).fold(0.0, f32::max)
}

/// Ink that touches the band.
struct Contact {
    columns: Range<usize>,
    /// How many columns it moves with each row on its way in, if that can be told.
    drift: Option<f32>,
}

fn middle(columns: &Range<usize>) -> f32 {
    (columns.start + columns.end) as f32 / 2.0
}

/// The row just above the band, or just below.
struct Bank {
    colors: Vec<Color>,
    paper: Vec<Color>,
    contacts: Vec<Contact>,
    faintest: u8,
}

impl Bank {
    /// `pixel` takes a column, and a number of rows further from the band.
    fn new(width: usize, faintest: u8, pixel: impl Fn(usize, i32) -> Color) -> Self {
        let colors: Vec<_> = (0..width).map(|x| pixel(x, 0)).collect();
        let around =
            |start: usize| middling(&mut colors[start.saturating_sub(BLOCK)..width.min(start + 2 * BLOCK)].to_vec());
        let paper: Vec<_> =
            (0..width).step_by(BLOCK).flat_map(|start| [around(start).unwrap_or_default(); BLOCK]).collect();
        let is_ink = |x: usize, depth: i32| pixel(x, depth).difference(paper[x]) >= faintest;
        let contact = |columns: Range<usize>| {
            let (mut last, mut drift) = (columns.clone(), None);
            for depth in 1..=2 {
                let reach = 3 * last.len() + 6;
                let near = runs(last.start.saturating_sub(reach)..width.min(last.end + reach), |x| is_ink(x, depth));
                let touching = near.into_iter().filter(|run| run.start <= last.end && run.end >= last.start);
                // A much longer run is the next line of the grid.
                let Some(next) = touching.max_by_key(Range::len).filter(|run| run.len() < reach) else { break };
                (drift, last) = (Some((middle(&columns) - middle(&next)) / depth as f32), next);
            }
            Contact { columns, drift }
        };
        let contacts = runs(0..width, |x| is_ink(x, 0)).into_iter().map(contact).collect();
        Self { colors, paper, contacts, faintest }
    }

    fn bare(&self, x: usize) -> Levels {
        levels(if self.colors[x].difference(self.paper[x]) < self.faintest / 2 {
            self.colors[x]
        } else {
            self.paper[x]
        })
    }

    /// Between the centres of pixels, a blend.
    fn sample(&self, x: f32) -> Levels {
        let x = (x - 0.5).max(0.0);
        let at = |column: usize| levels(self.colors[column.min(self.colors.len() - 1)]);
        blend(at(x as usize), at(x as usize + 1), x.fract())
    }

    /// The contact on this bank that continues one on the other, `rows` away.
    fn partner(&self, of: &Contact, rows: f32) -> Option<usize> {
        let expected = middle(&of.columns) + of.drift.unwrap_or(0.0) * rows;
        let after = self.contacts.partition_point(|contact| middle(&contact.columns) < expected);
        let miss = |index: usize| {
            let other = &self.contacts[index];
            let doubt =
                of.drift.map_or(of.columns.len().min(other.columns.len()) as f32, |drift| 0.4 * drift.abs() + 0.3);
            let miss = (middle(&other.columns) - expected).abs();
            let allowed = doubt * rows + (of.columns.len() + other.columns.len()) as f32 / 2.0;
            // Two curves that come in from opposite sides do not continue each other.
            let is_against = of.drift.zip(other.drift).is_some_and(|(a, b)| a * b > 1.0);
            (miss <= allowed && !is_against).then_some((index, miss))
        };
        let near = after.saturating_sub(1)..self.contacts.len().min(after + 1);
        near.filter_map(miss).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }
}

/// The rows that the line takes, as they are to be.
struct Band {
    paper: Vec<Vec<Levels>>,
    rows: Vec<Vec<Levels>>,
    /// The columns in which other ink shows through the line.
    is_crossed: Vec<bool>,
}

pub fn wipe(image: &mut RgbImage, rule: &Rule) {
    let (width, height) = (image.width() as usize, rule.above + 1 + rule.below);
    let row_of = |x: usize, row: i32| rule.rows[x] - rule.above as i32 + row;
    let last_row = image.height() as i32 - 1;
    let pixel = |x: usize, row: i32| Color(image.get_pixel(x as u32, row_of(x, row).clamp(0, last_row) as u32).0);
    let faintest = rule.grain.saturating_mul(2).max(FAINTEST_INK);
    let upper = Bank::new(width, faintest, |x, depth| pixel(x, -1 - depth));
    let lower = Bank::new(width, faintest, |x, depth| pixel(x, height as i32 + depth));
    let share = |row: usize| (row + 1) as f32 / (height + 1) as f32;
    let bare = |row| (0..width).map(|x| blend(upper.bare(x), lower.bare(x), share(row))).collect();
    let paper: Vec<Vec<_>> = (0..height).map(bare).collect();
    let mut band = Band { rows: paper.clone(), paper, is_crossed: vec![false; width] };
    band.keep_other_ink(rule, faintest.into(), |x, row| levels(pixel(x, row as i32)));
    band.mend(&upper, &lower);
    for (x, row) in rule.pieces.iter().cloned().flatten().flat_map(|x| (0..height).map(move |row| (x, row))) {
        if let Some(pixel) = image.get_pixel_mut_checked(x as u32, row_of(x, row as i32) as u32) {
            *pixel = Rgb(band.rows[row][x].map(|level| (level + 0.5) as u8));
        }
    }
}

impl Band {
    fn keep_other_ink(&mut self, rule: &Rule, faintest: f32, pixel: impl Fn(usize, usize) -> Levels) {
        let (height, depth) = (self.rows.len(), rule.depth);
        let (square, deepest) = (depth.iter().map(|d| d * d).sum::<f32>().max(1.0), distance(depth, [0.0; 3]));
        // How much of the line's ink a pixel has, and how far its colour is from any such blend.
        let parts = |x: usize, row: usize| {
            let (paper, color) = (self.paper[row][x], pixel(x, row));
            let share = ((0..3).map(|c| (paper[c] - color[c]) * depth[c]).sum::<f32>() / square).max(0.0);
            (share * deepest, distance(color, [0, 1, 2].map(|c| paper[c] - share * depth[c])))
        };
        let total = |x: usize| (0..height).map(|row| parts(x, row).0).sum::<f32>();
        let inked: Vec<_> = rule.pieces.iter().cloned().flatten().filter(|&x| total(x) >= rule.weight / 3.0).collect();
        let usual: Vec<_> =
            (0..height).map(|row| quantile(inked.iter().map(|&x| parts(x, row).0 as u32), 0.5)).collect();
        for x in rule.pieces.iter().cloned().flatten() {
            // The sum across the line is the same however it falls on the pixels.
            let is_heavier = total(x) > 1.4 * rule.weight + faintest;
            for (row, &usual) in usual.iter().enumerate() {
                let (ink, stray) = parts(x, row);
                if stray > faintest || is_heavier && ink > usual as f32 + faintest {
                    (self.rows[row][x], self.is_crossed[x]) = (pixel(x, row), true);
                }
            }
        }
    }

    fn paint(&mut self, x: usize, row: usize, color: Levels) {
        let Some((&paper, present)) = self.paper[row].get(x).zip(self.rows[row].get_mut(x)) else { return };
        if distance(color, paper) > distance(*present, paper) {
            *present = color;
        }
    }

    fn mend(&mut self, upper: &Bank, lower: &Bank) {
        let rows = (self.rows.len() + 1) as f32;
        let down = upper.contacts.iter().enumerate().filter_map(|(index, it)| Some([index, lower.partner(it, rows)?]));
        let up = lower.contacts.iter().enumerate().filter_map(|(index, it)| Some([upper.partner(it, rows)?, index]));
        let pairs: Vec<_> = down.chain(up).collect();
        let mut is_paired = [upper, lower].map(|bank| vec![false; bank.contacts.len()]);
        for &[above, below] in &pairs {
            self.bridge([upper, lower], [&upper.contacts[above].columns, &lower.contacts[below].columns]);
            (is_paired[0][above], is_paired[1][below]) = (true, true);
        }
        for ((bank, is_paired), row) in [upper, lower].into_iter().zip(is_paired).zip([0, self.rows.len() - 1]) {
            let loose: Vec<_> = bank.contacts.iter().zip(is_paired).filter(|it| !it.1).map(|it| it.0).collect();
            loose.windows(2).for_each(|pair| self.close_bend(bank, pair[0], pair[1], row));
        }
    }

    /// Slides the ink's cross-section from one bank to the other.
    fn bridge(&mut self, banks: [&Bank; 2], contacts: [&Range<usize>; 2]) {
        let [above, below] = contacts.map(|columns| (columns.start as f32 - 1.0, columns.end as f32 + 1.0));
        for row in 0..self.rows.len() {
            let share = (row + 1) as f32 / (self.rows.len() + 1) as f32;
            let (from, to) = (above.0 + (below.0 - above.0) * share, above.1 + (below.1 - above.1) * share);
            for x in from.round() as usize..to.round() as usize {
                let along = (x as f32 + 0.5 - from) / (to - from);
                let sample = |bank: &Bank, (from, to): (f32, f32)| bank.sample(from + (to - from) * along);
                self.paint(x, row, blend(sample(banks[0], above), sample(banks[1], below), share));
            }
        }
    }

    /// A curve that dips under the line and comes back on the same side.
    fn close_bend(&mut self, bank: &Bank, left: &Contact, right: &Contact, row: usize) {
        let (Some(into), Some(out)) = (left.drift, right.drift) else { return };
        let gap = left.columns.end..right.columns.start;
        let is_hidden = gap.clone().filter(|&x| self.is_crossed[x]).count() < gap.len() / 2;
        if into >= 1.0
            && out <= -1.0
            && gap.len() as f32 <= 4.0 * (into - out) * (self.rows.len() as f32).sqrt()
            && is_hidden
        {
            let color = blend(bank.sample(middle(&left.columns)), bank.sample(middle(&right.columns)), 0.5);
            gap.for_each(|x| self.paint(x, row, color));
        }
    }
}
