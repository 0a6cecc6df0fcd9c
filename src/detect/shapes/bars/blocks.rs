//! The rectangles that stand on a baseline, and on each other.

use std::ops::Range;

use super::chart::{Chart, EDGE, agrees, change};
use super::filling::Filling;
use crate::sequence::median;
use crate::trace::ink::{Rgb, apart, dot, minus};

const MOST_GRID_LINES: usize = 10;

/// One rectangle of one filling.
pub struct Block {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
    pub middle: f64,
    /// Where it ends, to a fraction of a row.
    pub end: f64,
    pub filling: Filling,
    pub is_positive: bool,
    pub is_stacked: bool,
}

impl Chart {
    pub fn blocks(&self, baseline: usize) -> Vec<Block> {
        let clear = (2.5 * self.unit) as usize + 1;
        let up: Vec<usize> = (baseline + clear..self.height).collect();
        let down: Vec<usize> = (0..baseline.saturating_sub(clear)).rev().collect();
        let mut blocks: Vec<_> = [(up, true), (down, false)]
            .iter()
            .flat_map(|(rows, is_positive)| self.blocks_along(rows, *is_positive))
            .collect();
        // No bar passes through its baseline.
        let passes = |up: &Block, down: &Block| {
            up.is_positive
                && !down.is_positive
                && !up.is_stacked
                && !down.is_stacked
                && (up.middle - down.middle).abs() < 3.0
                && up.filling.difference(&down.filling) < 1.0
        };
        if blocks.iter().any(|up| blocks.iter().any(|down| passes(up, down))) {
            blocks.clear();
        }
        blocks.sort_by(|a, b| a.middle.total_cmp(&b.middle));
        blocks
    }

    /// `rows` lead away from the baseline.
    fn blocks_along(&self, rows: &[usize], is_positive: bool) -> Vec<Block> {
        let length = |column: usize| {
            let mut misses = 0;
            let is_edge = |&&row: &&usize| {
                misses = if self.is_edge(column, row) { 0 } else { misses + 1 };
                misses as f64 <= 3.0 * self.unit
            };
            let reached = rows.iter().take_while(is_edge).count();
            let edges = rows[..reached].iter().filter(|&&row| self.is_edge(column, row)).count();
            if edges * 4 >= reached.saturating_sub(misses) * 3 && edges >= 3 {
                reached.saturating_sub(misses - misses.min(1))
            } else {
                0
            }
        };
        let lengths: Vec<_> = (0..self.width).map(length).collect();
        let sides = runs(lengths.iter().map(|&length| length > 0));
        let height = |side: &Range<usize>| lengths[side.clone()].iter().copied().max().unwrap_or(0);
        let is_tick = |index: usize| {
            let is_matched = |other: &Range<usize>| height(other).abs_diff(height(&sides[index])) <= 1;

            let neighbours = [index.wrapping_sub(1), index + 1].map(|index| sides.get(index));
            (height(&sides[index]) as f64) < 7.0 * self.unit && !neighbours.into_iter().flatten().any(is_matched)
        };
        let sides: Vec<_> =
            (0..sides.len()).filter(|&index| !is_tick(index)).map(|index| sides[index].clone()).collect();
        let mut blocks = Vec::new();
        let mut first = 0;
        while first + 1 < sides.len() {
            // Error bars, grid lines and hatching can stand inside a bar, so the widest reading of one top wins.
            let stack = |last: usize| {
                self.stack(
                    &sides[first],
                    &sides[last],
                    &rows[..height(&sides[first]).min(height(&sides[last]))],
                    rows,
                    is_positive,
                )
            };
            let mut best = (first + 1, stack(first + 1));
            for last in first + 2..sides.len().min(first + 14) {
                let [before, after] =
                    [sides[last - 1].start - 1, sides[last - 1].end].map(|column| self.color(column, rows[0]));
                let top = best.1.last().map_or(0, |block| block.rows.end);
                let is_divider = top > 0
                    && height(&sides[last - 1]).abs_diff(top) as f64 <= 4.0 * self.unit
                    && self.is_outlined(&sides[first], &sides[last - 1], rows[0]);
                let is_hopeless = top == 0 && last > first + 4;
                if is_hopeless
                    || apart(before, after) > EDGE && !best.1.iter().any(|block| block.filling.is_hatched())
                    || is_divider
                {
                    break;
                }
                let wider = stack(last);
                if wider.last().is_some_and(|block| top == 0 || block.rows.end.abs_diff(top) <= 1) {
                    best = (last, wider);
                }
            }
            blocks.extend(best.1);
            first = best.0;
        }
        blocks
    }

    /// Whether two sides are lines of one colour, as the outline of a bar is.
    fn is_outlined(&self, left: &Range<usize>, right: &Range<usize>, row: usize) -> bool {
        let boldest = |side: &Range<usize>| {
            side.clone().map(|column| apart(self.color(column, row), self.paper)).fold(0.0, f32::max)
        };
        let inside = apart(self.color(left.end, row), self.paper);
        (boldest(left) - inside).abs() > EDGE && (boldest(left) - boldest(right)).abs() < 0.4 * boldest(left)
    }

    /// The blocks on top of each other between two sides, which both run along the rows `flanked`.
    fn stack(
        &self,
        left: &Range<usize>,
        right: &Range<usize>,
        flanked: &[usize],
        rows: &[usize],
        is_positive: bool,
    ) -> Vec<Block> {
        let columns = left.end..right.start;
        if (columns.len() as f64) < 2.0 * self.unit {
            return Vec::new();
        }
        let crosses = |index: usize| {
            let [a, b, c] = [index.saturating_sub(1), index, (index + 1).min(rows.len() - 1)].map(|index| rows[index]);
            let changes: Vec<_> =
                columns.clone().map(|column| change([a, b, c].map(|row| self.color(column, row)))).collect();
            let usual = [0, 1, 2].map(|i| changes.iter().map(|change| change[i]).sum::<f32>() / changes.len() as f32);
            changes.iter().filter(|&&change| agrees(usual, change)).count() * 10 >= columns.len() * 7
        };
        let reach = (flanked.len() + (5.0 * self.unit) as usize).min(rows.len());
        let (mut blocks, mut from) = (Vec::<Block>::new(), 0);
        let tops = runs((0..reach).map(|index| index > 0 && crosses(index)));
        for (index, top) in tops.iter().enumerate() {
            let filling = self.filling(&columns, &rows[from..top.start.max(from + 1)]);
            let next =
                tops.get(index + 1).map_or(top.end + (8.0 * self.unit) as usize, |next| next.start).min(rows.len());
            let above = self.filling(&columns, &rows[top.end.min(next - 1)..next]);
            let is_last = top.end as f64 + 4.0 * self.unit >= flanked.len() as f64;
            let is_thin = ((next - top.end.min(next)) as f64) < 3.0 * self.unit && !is_last;
            let is_paper = !filling.is_hatched() && apart(filling.mean, self.paper) < 16.0;
            // So many lines across bare paper are a grid between bars, or where there are none.
            if is_paper && index >= MOST_GRID_LINES {
                break;
            }
            let is_lidded = self.is_lid(left, right, &rows[top.clone()]);
            if (filling.difference(&above) < 1.0 || is_thin) && !(is_paper && is_lidded) {
                continue;
            }
            if is_paper && !(is_lidded && blocks.is_empty()) {
                break;
            }
            let edge = self.edge(&columns, &rows[top.start - 1..(top.end + 1).min(rows.len())]);
            let end =
                if is_positive { rows[top.start - 1] as f64 + edge } else { rows[top.start - 1] as f64 + 1.0 - edge };
            let heights =
                rows[from..top.start.max(from + 1)].iter().step_by(1 + (top.start - from.min(top.start)) / 24);
            let middle = median(heights.map(|&row| self.middle(left, right, row))).unwrap_or(0.0);
            blocks.push(Block {
                columns: columns.clone(),
                rows: from..top.end,
                middle,
                end,
                filling,
                is_positive,
                is_stacked: !blocks.is_empty(),
            });
            from = top.end;
            if from >= rows.len() || is_paper || is_last {
                break;
            }
        }
        blocks
    }

    /// Whether the line in these rows is the top of an outlined bar: as bold as its sides, and not running on past both.
    fn is_lid(&self, left: &Range<usize>, right: &Range<usize>, rows: &[usize]) -> bool {
        let boldest =
            |column: usize| rows.iter().map(|&row| apart(self.color(column, row), self.paper)).fold(0.0, f32::max);
        let lid = boldest((left.end * 2 + right.start) / 3);
        let is_open = |column: usize| boldest(column) < 0.5 * lid;
        lid > 150.0 && [left.start.saturating_sub(2), right.end + 1].into_iter().any(is_open)
            || lid > 250.0 && self.is_outlined(left, right, rows[0])
    }

    /// How many rows from the start of `rows` the top is.
    fn edge(&self, columns: &Range<usize>, rows: &[usize]) -> f64 {
        let edges = columns
            .clone()
            .map(|column| crossing(&rows.iter().map(|&row| self.color(column, row)).collect::<Vec<_>>()));
        median(edges).unwrap_or(0.0)
    }

    fn middle(&self, left: &Range<usize>, right: &Range<usize>, row: usize) -> f64 {
        let side = |first: usize| first as f64 + crossing(&[0, 1, 2, 3].map(|step| self.color(first + step, row)));
        // From the inside, since a grid line may stand close by.
        (side(left.end.saturating_sub(3)) + side(right.start - 1)) / 2.0
    }
}

/// Where the first colour gives way to the last: at the middle of the line between them, if there is one.
fn crossing(colors: &[Rgb]) -> f64 {
    let (first, last) = (colors[0], colors[colors.len() - 1]);
    // What comes after the last colour has been reached is a grid line close by.
    let reached = colors.iter().position(|&color| apart(color, last) < 0.15 * apart(first, last));
    let colors = &colors[..reached.map_or(colors.len(), |index| index + 1)];
    let span = minus(last, first);
    let share = |color: Rgb| (dot(minus(color, first), span) / dot(span, span).max(1.0)).clamp(0.0, 1.0);
    let stray = |color: Rgb| f64::from(apart(color, [0, 1, 2].map(|i| first[i] + span[i] * share(color))));
    let strays: Vec<_> = colors.iter().map(|&color| stray(color)).collect();
    let lines = runs(strays.iter().map(|&stray| stray > f64::from(EDGE) / 2.0));
    let weight = |line: &Range<usize>| strays[line.clone()].iter().sum::<f64>();
    let boldest = lines.into_iter().max_by(|a, b| weight(a).total_cmp(&weight(b)));
    if let Some(line) = boldest.filter(|line| weight(line) > 2.0 * f64::from(EDGE)) {
        line.clone().map(|index| (index as f64 + 0.5) * strays[index]).sum::<f64>() / weight(&line)
    } else {
        colors.iter().map(|&color| f64::from(1.0 - share(color))).sum()
    }
}

/// The ranges of consecutive items that hold.
fn runs(items: impl Iterator<Item = bool>) -> Vec<Range<usize>> {
    let items: Vec<_> = items.collect();
    crate::sequence::runs(items.len(), |index| items[index])
}
