//! What is proposed for one axis: two references, and every doubt about them.

use super::axis::Axis;
use super::labels::{across, outside};
use crate::detect::lattice::place;
use crate::detect::read::{Reading, Shared, Word, shared};
use crate::detect::upright::View;
use crate::geometry::Pixel;
use crate::number;

#[derive(Clone, Debug, PartialEq)]
pub struct AxisReading {
    /// Two ticks far apart, in the picture: the left or the lower one first.
    pub ticks: [Pixel; 2],
    /// `None` where the labels could not be read, or do not agree.
    pub values: Option<[f64; 2]>,
    pub is_log: bool,
    /// Each completes "the X axis ...".
    pub doubts: Vec<String>,
}

/// `words` are the level ones that are no axis's labels.
pub fn reading(axis: &Axis, area: [[f64; 2]; 2], words: &[&Word], view: View) -> AxisReading {
    let mut ends = [axis.points[0].1, axis.points[axis.points.len() - 1].1];
    if axis.direction() == 1 {
        ends.reverse();
    }
    let mut doubts = doubts(axis, ends, view);

    let mut values = ends;
    for word in words.iter().filter(|word| is_at_far_end(axis, area, word)) {
        let at = view.to_picture(word.outline.at(0.5));
        match likeliest_shared(word) {
            Some((Shared { factor, offset }, probability)) if !axis.scale.is_log && values == ends => {
                values = ends.map(|value| value * factor + offset);
                // No other label bears it out.
                if probability < 0.9 || offset != 0.0 && probability < 0.98 {
                    doubts.push(format!(
                        "has a factor or offset at {at} that is hard to read, and was taken as {}",
                        word.text()
                    ));
                }
            }
            _ if !axis.scale.is_log && resembles_factor(word.text()) => {
                doubts.push(format!("may have a factor or offset at {at}, which was left out"))
            }
            _ => {}
        }
    }
    let resolution = (values[1] - values[0]).abs() * 1e-9;
    AxisReading {
        ticks: ends.map(|value| view.to_picture(axis.place(axis.scale.position_of(value))).rounded()),
        values: Some(if values == ends { ends } else { values.map(|value| number::rounded(value, resolution)) }),
        is_log: axis.scale.is_log,
        doubts,
    }
}

/// A doubt about numbers in the row of an axis's labels that are beyond its scale, as below zero on an axis that is
/// logarithmic on both sides.
pub fn further_labels<'a>(
    axis: &Axis,
    area: [[f64; 2]; 2],
    words: impl Iterator<Item = &'a Word>,
    view: View,
) -> Option<String> {
    let is_beyond = |word: &&Word| {
        let (along, [low, high]) = (axis.labels.position(word), across(word, axis.direction()));
        let is_in_row =
            outside(axis.labels.band(), low.midpoint(high)) == 0.0 && outside(area[axis.direction()], along) == 0.0;
        is_in_row && outside(axis.labels.span(), along) > axis.labels.size && word.is_number()
    };
    let at = view.to_picture(words.filter(is_beyond).nth(1)?.outline.at(0.5));
    Some(format!("has further labels, as at {at}, that do not fit the others"))
}

fn doubts(axis: &Axis, [first, last]: [f64; 2], view: View) -> Vec<String> {
    let mut doubts = Vec::new();
    let (from, to) = (number::text(first), number::text(last));
    if axis.labels.vote.voters.len() == 2 {
        doubts.push(format!("has only two labels, read as {from} and {to}, so nothing bears them out"));
    } else if axis.labels.vote.is_contested {
        doubts.push(format!("has labels that can be read in two ways, and was taken to run from {from} to {to}"));
    } else if first > last && first * last >= 0.0 {
        doubts.push(format!("runs backward, from {from} to {to}: see that no minus sign was missed"));
    }
    // One in the middle is simply outvoted. One at an end may lie beyond a break in the axis.
    let is_telling =
        |word: &&Word| outside(axis.labels.span(), axis.labels.position(word)) > 0.0 && word.numerals[0].cost < 0.1;

    if let Some(word) = axis.dissenters().find(is_telling).or(axis.dissenters().nth(1)) {
        let at = view.to_picture(word.outline.at(0.5));
        doubts.push(format!(
            "has a label at {at}, read as {}, that does not fit the others",
            number::text(word.numerals[0].value)
        ));
    }
    let worst = axis.points.iter().map(|&point| axis.scale.miss(point)).fold(0.0, f64::max);
    if !axis.is_anchored {
        doubts.push("has no ticks at its labels, so the middles of the labels were used".into());
    } else if worst > 1.5 {
        doubts.push(format!("has ticks up to {:.1} px off an even scale", worst * view.scale()));
    }
    doubts
}

/// Whether a word stands where programs put a shared factor: above the Y axis, or at the right end of the X axis.
fn is_at_far_end(axis: &Axis, area: [[f64; 2]; 2], word: &Word) -> bool {
    let (size, direction) = (axis.labels.size, axis.direction());
    let ([start, end], [low, high]) = (word.outline.range(place(direction, 1.0, 0.0)), across(word, direction));
    let ([first, last], middle) = (axis.labels.span(), (low + high) / 2.0);
    let is_near = if direction == 0 {
        // A bare power beside the axis is the lowest label of another one.
        let highest =
            axis.across() + if word.text().starts_with("10") && axis.rule.is_some() { 0.5 } else { -1.5 } * size;
        end > last.min(area[0][1] - 3.0 * size) - size
            && start < area[0][1] + 3.0 * size
            && (highest..axis.labels.band()[1] + 4.0 * size).contains(&middle)
    } else {
        let lowest = if axis.rule.is_some() { area[1][0] } else { first };
        (area[1][0] - 3.0 * size..lowest + 0.5 * size).contains(&end)
            && outside([low, high], axis.across()) < 3.0 * size
    };
    is_near && (0.5..1.9).contains(&(word.outline.height() / size))
}

fn likeliest_shared(word: &Word) -> Option<(Shared, f32)> {
    // A stray letter among its symbols makes a reading far less sure.
    let meaning = |reading: &Reading| {
        let trust = 0.3_f32.powi(reading.text.matches('?').count() as i32);
        Some((shared(&reading.text.replace("?e", "e").replace("e?", "e"))?, reading.probability * trust))
    };
    let meanings = || word.readings.iter().filter_map(meaning);
    let (best, _) = meanings().next()?;
    let total: f32 = meanings().map(|(_, probability)| probability).sum();
    let support: f32 = meanings().filter(|(meaning, _)| *meaning == best).map(|(_, probability)| probability).sum();
    // Readings that mean nothing speak against it only a little.
    (total > 0.1).then_some((best, support / (total + 0.1 * (1.0 - total))))
}

fn resembles_factor(text: &str) -> bool {
    let digits = text.chars().filter(|c| c.is_numeric()).count();
    let has_symbol = text.contains(|c: char| !c.is_ascii_digit() && !".,-".contains(c));
    digits >= 2 && 2 * digits >= text.chars().count() && (has_symbol || text.starts_with('1') && digits <= 3)
}
