//! Legends: their frames, and the samples beside their words.

use crate::detect::ink::Bounds;
use crate::detect::lattice::Lattice;
use crate::detect::rules::Rule;

/// The boxes within a plot that hold text: two level lines of one length, joined at their ends.
pub fn legend_boxes(lattice: &Lattice, plot: Bounds, text: &[Bounds]) -> Vec<Bounds> {
    let slack = 8.0 * lattice.unit;
    let is_inner = |rule: &&Rule| rule.solid && rule.length() < 0.8 * f64::from(plot.width());
    let levels: Vec<&Rule> = lattice.rules[0].iter().filter(is_inner).collect();
    let mut boxes = Vec::new();
    for (index, top) in levels.iter().enumerate() {
        let matches = |bottom: &&&Rule| (bottom.from - top.from).abs().max((bottom.to - top.to).abs()) < slack / 2.0;
        for bottom in levels[index + 1..].iter().filter(matches) {
            let inside = Bounds {
                left: top.from as i32,
                top: top.across as i32,
                right: top.to as i32,
                bottom: bottom.across as i32,
            };
            let is_joined = |x: f64| {
                let is_side = |side: &Rule| {
                    (side.across - x).abs() < slack
                        && (side.from - top.across).abs().max((side.to - bottom.across).abs()) < slack
                };
                lattice.rules[1].iter().any(is_side)
            };
            let written: i32 =
                text.iter().filter(|&&text| inside.holds(text)).map(|text| text.width() * text.height()).sum();
            // The sides of a legend of one or two lines are too short to be rules.
            let is_box = is_joined(top.from) && is_joined(top.to)
                || f64::from(inside.height()) < 7.5 * slack && top.width < 2.0 * lattice.unit;
            if is_box && 14 * written > inside.width() * inside.height() {
                boxes.push(inside.grown((0.6 * slack) as i32));
            }
        }
    }
    boxes
}

/// The boxes of the samples: small patches on the middle line of a word, just before or after it. The sure ones
/// come first, and then those that may as well be data.
pub fn keys(text: &[Bounds], patches: &[Bounds]) -> (Vec<Bounds>, Vec<Bounds>) {
    let loose: Vec<Bounds> =
        patches.iter().copied().filter(|&patch| !text.iter().any(|text| text.grown(2).holds(patch))).collect();
    let beside = |word: Bounds, is_before: bool| {
        let size = word.height();
        let (left, right) =
            if is_before { (word.left - 8 * size, word.left) } else { (word.right, word.right + 8 * size) };
        let lane = Bounds { left, right, top: word.top - size / 3, bottom: word.bottom + size / 3 };
        let is_centred =
            |patch: &Bounds| lane.holds(*patch) && (patch.center().y - word.center().y).abs() < 0.4 * f64::from(size);
        let gap = |a: Bounds, b: Bounds| (a.left - b.right).max(b.left - a.right);
        let mut pieces: Vec<Bounds> = loose.iter().copied().filter(is_centred).collect();
        pieces.sort_by_key(|&piece| gap(piece, word));
        let first = *pieces.first().filter(|&&first| gap(first, word) < 3 * size)?;
        Some(
            pieces
                .into_iter()
                .fold(first, |key, piece| if gap(key, piece) < size { key.union(piece) } else { key })
                .grown(2),
        )
    };
    let found: Vec<Bounds> =
        text.iter().flat_map(|&word| [beside(word, true), beside(word, false)]).flatten().collect();
    // One marker beside a word may be a point with its name. Samples are lines, or stand below or beside each other.
    let is_stacked = |key: &Bounds| {
        let is_next = |other: &Bounds| {
            (other.center().x - key.center().x).abs() < 3.0
                && (4.0..60.0_f64.max(4.0 * f64::from(key.height())))
                    .contains(&(other.center().y - key.center().y).abs())
        };
        let is_in_row = |other: &Bounds| {
            let apart = other.center() - key.center();
            apart.y.abs() < 1.5 && apart.x.abs() > 3.0 * f64::from(key.width())
        };
        found.iter().any(|other| is_next(other) || is_in_row(other))
    };
    found.iter().copied().partition(|key| 2 * key.width() > 3 * key.height() || is_stacked(key))
}
