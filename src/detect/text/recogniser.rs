//! Reading one line of text from its pixels.

use rten_tensor::prelude::*;

use crate::detect::scene::network::{Network, Planes, softmax};
use crate::detect::scene::{Outline, Sheet};
use crate::raster::lightness;
use crate::sequence::{least, quantile, sort_by_number};

static NETWORK: Network = Network::new(include_bytes!("recogniser.onnx"));
/// The network's outputs, after the first, which is "no symbol here".
const SYMBOLS: &str = include_str!("symbols.txt");

/// A strip has so many rows, with a margin above and below the ink and some columns beside it, and is a little squeezed.
const ROWS: usize = 24;
const MARGIN: f64 = 3.0;
const SIDE: f64 = 5.0;
const SQUEEZE: f64 = 0.9;
const MOST_COLUMNS: usize = 2400;
/// How many spellings are followed at once.
const BEAM: usize = 6;

#[derive(Clone, Debug, PartialEq)]
pub struct Spelling {
    pub text: String,
    pub probability: f64,
}

#[derive(Default)]
pub struct Recognised {
    /// The likeliest first.
    pub spellings: Vec<Spelling>,
    /// Where each symbol of the plainest spelling is, from 0 at the start of the line to 1 at its end.
    pub symbols: Vec<(char, f64)>,
    /// The mean probability of those symbols.
    pub sureness: f64,
}

pub fn recognise(sheet: &Sheet, outline: &Outline) -> Recognised {
    let down = outline.height / (ROWS as f64 - 2.0 * MARGIN);
    let across = down / SQUEEZE;
    let columns = ((outline.length / across + 2.0 * SIDE) as usize).min(MOST_COLUMNS);
    let corner = outline.at(0.0) - outline.way * (SIDE * across) - outline.way.normal() * (ROWS as f64 / 2.0 * down);
    let place = |index: usize| {
        corner
            + outline.way * (((index % columns) as f64 + 0.5) * across)
            + outline.way.normal() * (((index / columns) as f64 + 0.5) * down)
    };
    let levels =
        (0..ROWS * columns).map(|index| lightness(sheet.mean_color(place(index), 0.7 * down)).into()).collect();
    let outputs = NETWORK.run(&Planes::from_data([1, 1, ROWS, columns], as_ink(levels, columns))).unwrap_or_default();
    let Some(odds) = outputs.first() else { return Recognised::default() };
    let [_, count, _, steps] = odds.shape();
    let step = |step: usize| {
        let mut odds: Vec<f32> = (0..count).map(|symbol| odds[[0, symbol, 0, step]]).collect();
        softmax(&mut odds);
        odds.into_iter().map(f64::from).enumerate().filter(|(_, odds)| *odds > 0.004).collect::<Vec<_>>()
    };
    let steps: Vec<Vec<(usize, f64)>> = (0..steps).map(step).collect();
    let plainest: Vec<(usize, f64)> =
        steps.iter().map(|step| least(step.iter().copied(), |it| -it.1).unwrap_or_default()).collect();
    let (mut symbols, mut sum, mut start) = (Vec::new(), 0.0, 0.0);
    for run in plainest.chunk_by(|a, b| a.0 == b.0) {
        if let Some(symbol) = symbol(run[0].0) {
            symbols.push((symbol, (2.0 * start + run.len() as f64 - SIDE) * across / outline.length));
            sum += run.iter().map(|it| it.1).fold(0.0, f64::max);
        }
        start += run.len() as f64;
    }
    Recognised { spellings: spellings(&steps), sureness: sum / symbols.len().max(1) as f64, symbols }
}

fn symbol(output: usize) -> Option<char> {
    SYMBOLS.chars().nth(output.checked_sub(1)?)
}

/// From 0 for the ground to 1 for the fullest ink, be that dark or light.
fn as_ink(levels: Vec<f64>, columns: usize) -> Vec<f32> {
    let rank = |share: f64| quantile(levels.iter().copied(), share).unwrap_or(0.0);
    let rim = levels[..columns].iter().chain(&levels[levels.len() - columns..]).copied();
    let rim = quantile(rim, 0.5).unwrap_or(0.0);
    let (ground, full) =
        if rank(0.98) - rim > 1.5 * (rim - rank(0.02)) { (rank(0.25), rank(1.0)) } else { (rank(0.75), rank(0.0)) };
    let depth = (full - ground).abs().max(1.0).copysign(full - ground);
    levels.iter().map(|level| ((level - ground) / depth).clamp(-0.3, 1.0) as f32).collect()
}

/// Sums over all the ways in which a spelling can be spread along the steps (Graves and others, 2006).
fn spellings(steps: &[Vec<(usize, f64)>]) -> Vec<Spelling> {
    // The outputs so far, and their probability with a gap at the end and without.
    let mut beam: Vec<(Vec<usize>, [f64; 2])> = vec![(Vec::new(), [1.0, 0.0])];
    for step in steps {
        let mut next: Vec<(Vec<usize>, [f64; 2])> = Vec::new();
        let mut add = |outputs: Vec<usize>, ending: usize, probability: f64| {
            let index = next.iter().position(|(known, _)| *known == outputs).unwrap_or(next.len());
            next.extend((index == next.len()).then_some((outputs, [0.0; 2])));
            next[index].1[ending] += probability;
        };
        for ((outputs, [gapped, open]), &(output, odds)) in
            beam.iter().flat_map(|it| step.iter().map(move |odds| (it, odds)))
        {
            let longer = || [&outputs[..], &[output]].concat();
            match output {
                0 => add(outputs.clone(), 0, (gapped + open) * odds),
                _ if outputs.last() == Some(&output) => {
                    add(outputs.clone(), 1, open * odds);
                    add(longer(), 1, gapped * odds);
                }
                _ => add(longer(), 1, (gapped + open) * odds),
            }
        }
        sort_by_number(&mut next, |(_, [gapped, open])| -(gapped + open));
        next.truncate(BEAM);
        beam = next;
    }
    let spelling = |(outputs, [gapped, open]): (Vec<usize>, [f64; 2])| Spelling {
        text: outputs.into_iter().filter_map(symbol).collect::<String>().trim().into(),
        probability: gapped + open,
    };
    beam.into_iter().map(spelling).filter(|it| it.probability > 0.0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_symbol_counts_twice_only_across_a_gap() {
        let one = SYMBOLS.chars().position(|symbol| symbol == '1').unwrap() + 1;
        let found = spellings(&[vec![(one, 1.0)], vec![(0, 0.7), (one, 0.3)], vec![(one, 1.0)]]);
        assert_eq!(
            found,
            [Spelling { text: "11".into(), probability: 0.7 }, Spelling { text: "1".into(), probability: 0.3 }]
        );
    }
}
