//! The recogniser: a small network that slides along a label. benches/glyphs/train.py makes its weights.

use std::sync::LazyLock;

/// The first is the gap between two glyphs, `?` is any other letter, and `$` any sign of a currency.
const SYMBOLS: &str = " 0123456789.,-+e×%kM$?⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const SYMBOL_COUNT: usize = 33;
/// The height of a strip, and the blank rows and columns around the ink in it.
pub const ROWS: usize = 20;
pub const MARGIN: usize = 2;
pub const SIDE: usize = 4;
const WINDOW: usize = 8;
const STRIDE: usize = 2;
const CHANNELS: usize = 96;
const DILATIONS: [usize; 3] = [1, 2, 3];
/// How many readings of a label are kept.
const BEAM: usize = 6;
const UNLIKELY: f32 = 0.002;

pub type Column = [f32; ROWS];

/// One thing that a label may say.
#[derive(Clone, Debug)]
pub struct Reading {
    pub text: String,
    pub probability: f32,
}

/// A row of weights for each input, and a last one for the bias.
struct Layer<const OUTPUTS: usize>(Vec<[f32; OUTPUTS]>);

impl<const OUTPUTS: usize> Layer<OUTPUTS> {
    fn unpack(bytes: &mut &[u8], inputs: usize) -> Self {
        let (steps, rest) = bytes.split_at(4 * OUTPUTS);
        let (counts, rest) = rest.split_at((inputs + 1) * OUTPUTS);
        *bytes = rest;
        let (steps, _) = steps.as_chunks::<4>();
        let row = |counts: &[u8]| std::array::from_fn(|i| f32::from(counts[i] as i8) * f32::from_le_bytes(steps[i]));
        Self(counts.chunks(OUTPUTS).map(row).collect())
    }

    fn apply(&self, parts: &[&[f32]]) -> [f32; OUTPUTS] {
        let mut sums = self.0[self.0.len() - 1];
        let inputs = parts.iter().copied().flatten();
        for (input, weights) in inputs.zip(&self.0).filter(|(input, _)| **input != 0.0) {
            sums.iter_mut().zip(weights).for_each(|(sum, weight)| *sum += input * weight);
        }
        sums
    }
}

struct Network {
    first: Layer<CHANNELS>,
    middle: [Layer<CHANNELS>; DILATIONS.len()],
    last: Layer<SYMBOL_COUNT>,
}

static NETWORK: LazyLock<Network> = LazyLock::new(|| {
    let bytes = &mut &include_bytes!("weights.bin")[..];
    Network {
        first: Layer::unpack(bytes, WINDOW * ROWS),
        middle: DILATIONS.map(|_| Layer::unpack(bytes, 3 * CHANNELS)),
        last: Layer::unpack(bytes, CHANNELS),
    }
});

/// What a strip of levels from 0 to 1 may say, the likeliest first.
pub fn recognise(strip: &[Column]) -> Vec<Reading> {
    let padding = [[0.0; ROWS]; (WINDOW - STRIDE) / 2];
    let padded = [&padding, strip, &padding, &padding[..1]].concat();
    let start = |window: &[Column]| NETWORK.first.apply(&[window.as_flattened()]).map(|sum| sum.max(0.0));
    let mut frames: Vec<[f32; CHANNELS]> = padded.windows(WINDOW).step_by(STRIDE).map(start).collect();
    for (layer, reach) in NETWORK.middle.iter().zip(DILATIONS) {
        let at = |index: usize| &frames.get(index).unwrap_or(&[0.0; CHANNELS])[..];
        let next = |index: usize| {
            let sums = layer.apply(&[at(index.wrapping_sub(reach)), at(index), at(index + reach)]);
            std::array::from_fn(|channel| frames[index][channel] + sums[channel].max(0.0))
        };
        frames = (0..frames.len()).map(next).collect();
    }
    decode(frames.iter().map(|frame| probabilities(NETWORK.last.apply(&[frame]))))
}

fn probabilities(scores: [f32; SYMBOL_COUNT]) -> [f32; SYMBOL_COUNT] {
    let best = scores.into_iter().fold(f32::MIN, f32::max);
    let odds = scores.map(|score| (score - best).exp());
    let total: f32 = odds.iter().sum();
    odds.map(|odds| odds / total)
}

/// A beam search. Frames in a row that show one symbol are one glyph, unless a gap parts them.
fn decode(frames: impl Iterator<Item = [f32; SYMBOL_COUNT]>) -> Vec<Reading> {
    // Each text has its probability of ending in a gap, and that of ending within its last glyph.
    let mut beam = vec![(String::new(), [1.0_f32, 0.0])];
    for frame in frames {
        let mut next: Vec<(String, [f32; 2])> = Vec::new();
        let mut add = |text: String, ending: usize, probability: f32| {
            let index = next.iter().position(|(known, _)| *known == text).unwrap_or(next.len());
            if index == next.len() {
                next.push((text, [0.0; 2]));
            }
            next[index].1[ending] += probability;
        };
        for (symbol, probability) in SYMBOLS.chars().zip(frame).filter(|(_, probability)| *probability > UNLIKELY) {
            for (text, [in_gap, in_glyph]) in &beam {
                if symbol == ' ' {
                    add(text.clone(), 0, probability * (in_gap + in_glyph));
                } else if text.ends_with(symbol) {
                    add(text.clone(), 1, probability * in_glyph);
                    add(format!("{text}{symbol}"), 1, probability * in_gap);
                } else {
                    add(format!("{text}{symbol}"), 1, probability * (in_gap + in_glyph));
                }
            }
        }
        next.sort_by(|(_, a), (_, b)| (b[0] + b[1]).total_cmp(&(a[0] + a[1])));
        next.truncate(BEAM);
        beam = next;
    }
    let readings = beam.into_iter().map(|(text, [in_gap, in_glyph])| Reading { text, probability: in_gap + in_glyph });
    readings.filter(|reading| reading.probability > UNLIKELY).collect()
}
