//! From the spelling of a label to its value.

use crate::detect::text::Spelling;
use crate::text::unraised;

/// The cost of taking `1,000` for one, or `1.000` for a thousand.
const CONTINENTAL: f64 = 2.0;
/// The cost of taking a letter for the digit that it looks like, and of the less usual meaning of a prefix.
const LOOK_ALIKE: f64 = 1.0;
const UNUSUAL_PREFIX: f64 = 3.5;
const PREFIXES: [(char, i32); 11] = [
    ('f', -15),
    ('p', -12),
    ('n', -9),
    ('µ', -6),
    ('μ', -6),
    ('u', -6),
    ('m', -3),
    ('k', 3),
    ('K', 3),
    ('M', 6),
    ('G', 9),
];

/// A value that a label may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Numeral {
    pub value: f64,
    /// Minus the logarithm of its probability.
    pub cost: f64,
    /// Written as a raised power.
    pub is_power: bool,
}

/// Every value that these spellings allow, the likeliest first. `values` gives those of one, each with its cost.
pub fn numerals(spellings: &[Spelling], values: fn(&str) -> Vec<(f64, f64)>) -> Vec<Numeral> {
    let mut found: Vec<Numeral> = Vec::new();
    for spelling in spellings {
        for (value, cost) in values(&spelling.text) {
            let cost = cost - spelling.probability.ln();
            match found.iter_mut().find(|known| known.value == value) {
                Some(known) => known.cost = -((-known.cost).exp() + (-cost).exp()).ln(),
                None => found.push(Numeral {
                    value,
                    cost,
                    is_power: spelling.text.chars().any(|it| unraised(it).is_some()),
                }),
            }
        }
    }
    crate::sequence::sort_by_number(&mut found, |numeral| numeral.cost);
    found
}

/// What all the labels of an axis share: each stands for `label * factor + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shared {
    pub factor: f64,
    pub offset: f64,
}

impl Shared {
    pub const NONE: Self = Self { factor: 1.0, offset: 0.0 };
}

/// With one sign for each meaning, and without blanks.
fn plain(text: &str) -> String {
    let sign = |sign: char| match sign {
        '−' | '–' | '—' => '-',
        'E' => 'e',
        'x' | 'X' | '*' | '·' => '×',
        other => other,
    };
    text.chars().filter(|it| !it.is_whitespace()).map(sign).collect()
}

/// Reads `1e6`, `×10⁶`, `+1.99e3` or `1e-5+2.5`.
pub fn shared(text: &str) -> Option<Shared> {
    let text = plain(text).replace('l', "1").replace(['c', 'o', 'θ'], "e");
    let text = text.trim_matches(['(', ')']);
    let starts_offset = |&(index, c): &(usize, char)| "+-".contains(c) && !text[..index].ends_with('e');
    let (factor, offset) =
        text.split_at(text.char_indices().find(starts_offset).map_or(text.len(), |(index, _)| index));
    let value = |text: &str| Some(crate::sequence::least(signed(text, 0)?, |it| it.1)?.0);
    let factor = match factor.trim_start_matches(['×', '.']) {
        "" if offset.starts_with('+') || offset.contains(['e', '×']) => 1.0,
        power if power.starts_with("1e") || power.starts_with("10") && power.ends_with(|c| unraised(c).is_some()) => {
            value(power)?
        }
        power if factor.starts_with('×') && power.trim_end_matches('0') == "1" => value(power)?,
        _ => return None,
    };
    Some(Shared { factor, offset: if offset.is_empty() { 0.0 } else { value(offset)? } })
}

/// The numbers that a text may mean, each with its cost. It may have a currency before it and a unit after it.
pub fn numbers(text: &str) -> Vec<(f64, f64)> {
    // A tick may be taken for a last sign.
    let text = text.trim().trim_end_matches(['-', '=', '·', ' ']).replace(['$', '€', '£', '¥'], "");
    let number = text.trim_end_matches(|it: char| it.is_alphabetic() || "%‰°/ ".contains(it));
    let unit = &text[number.len()..];
    let mut found = signed(&plain(number), 0).unwrap_or_default();
    // An O after digits is one of them far more often than a unit.
    if unit.starts_with(['O', 'o']) {
        found.iter_mut().for_each(|(_, cost)| *cost += 3.0 * LOOK_ALIKE);
    }
    if let Some(&(prefix, exponent)) = PREFIXES.iter().find(|(prefix, _)| unit.trim().starts_with(*prefix)) {
        // `2m` is two thousandths, but `2 m` and `2mm` are two of a unit, unless other labels say otherwise.
        let is_bare = unit.len() == prefix.len_utf8() || exponent > 0 && unit.trim().len() == 1;
        found.iter_mut().for_each(|(_, cost)| *cost += if is_bare { UNUSUAL_PREFIX } else { 0.0 });
        let prefixed = signed(&plain(number), exponent).into_iter().flatten();
        found.extend(prefixed.map(|(value, cost)| (value, cost + if is_bare { 0.0 } else { UNUSUAL_PREFIX / 2.0 })));
    }
    let digit = |letter: char| {
        "OoDθσΘlI|".chars().position(|it| it == letter).map_or(letter, |index| if index < 6 { '0' } else { '1' })
    };
    let digits: String = text.chars().map(digit).collect();
    if digits != text {
        found.extend(
            signed(&plain(digits.trim_end_matches('%')), 0)
                .into_iter()
                .flatten()
                .map(|(value, cost)| (value, cost + LOOK_ALIKE)),
        );
    }
    found
}

/// Times a power of ten.
fn signed(text: &str, shift: i32) -> Option<Vec<(f64, f64)>> {
    let sign = if text.starts_with('-') { "-" } else { "" };
    let text = text.strip_prefix(['-', '+']).unwrap_or(text);
    let (digits, exponent) = if let Some(first) = text.find(|it| unraised(it).is_some()) {
        let exponent: i8 = text[first..].chars().map(unraised).collect::<Option<String>>()?.parse().ok()?;
        match (&text[..first], text[..first].strip_suffix("10")) {
            ("2", _) => {
                return Some(vec![(2_f64.powi(exponent.into()) * if sign.is_empty() { 1.0 } else { -1.0 }, 0.0)]);
            }
            (_, Some("")) => ("1", exponent),
            (_, mantissa) => (mantissa?.strip_suffix(['×', '.'])?, exponent),
        }
    } else if let Some((digits, exponent)) = text.split_once('e') {
        (digits, exponent.parse().ok()?)
    } else {
        (text, 0)
    };
    let value = |(plain, cost): (String, f64)| {
        Some((format!("{sign}{plain}e{}", i32::from(exponent) + shift).parse().ok()?, cost))
    };
    decimals(digits).into_iter().map(value).collect()
}

/// The ways to write these digits, points and commas as a plain decimal, each with its cost.
fn decimals(text: &str) -> Vec<(String, f64)> {
    let groups: Vec<&str> = text.split(['.', ',']).collect();
    let (first, rest) = (groups[0], &groups[1..]);
    if text.is_empty() || !groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit())) {
        return Vec::new();
    }
    let padded = first.len() > 1 && first.starts_with('0');
    let in_thousands = |rest: &[&str]| {
        (1..=3).contains(&first.len()) && !first.starts_with('0') && rest.iter().all(|group| group.len() == 3)
    };
    match rest {
        // An hour or a month, or else the point was lost.
        [] if padded => vec![(text.into(), 1.0), (format!("0.{}", &text[1..]), 1.0)],
        [] => vec![(text.into(), 0.0)],
        _ if padded => Vec::new(),
        [""] if !first.is_empty() => vec![(first.into(), 0.5)],
        [_] if in_thousands(rest) => {
            let costs = if text.contains(',') { [0.0, CONTINENTAL] } else { [CONTINENTAL, 0.0] };
            [groups.concat(), groups.join(".")].into_iter().zip(costs).collect()
        }
        [_] => vec![(groups.join("."), 0.0)],
        [middle @ .., last] if in_thousands(middle) && text.contains('.') && text.contains(',') && last.len() != 3 => {
            vec![(format!("{first}{}.{last}", middle.concat()), 0.0)]
        }
        _ if in_thousands(rest) => vec![(groups.concat(), 0.0)],
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn likeliest(text: &str) -> Option<f64> {
        numerals(&[Spelling { text: text.into(), probability: 1.0 }], numbers).first().map(|numeral| numeral.value)
    }

    #[test]
    fn labels_are_read_in_every_notation() {
        let plain = [("-0.5", -0.5), (".25", 0.25), ("0,125", 0.125), ("2,5", 2.5), ("1,500", 1500.0), ("1.500", 1.5)];
        let long = [("1,200,000", 1.2e6), ("1,200.5", 1200.5), ("1e-3", 1e-3), ("2.5e+04", 2.5e4), ("10⁻¹²", 1e-12)];
        let dressed = [("3×10⁴", 3e4), ("-10²", -100.0), ("40%", 40.0), ("$20k", 2e4), ("1.5M", 1.5e6)];
        let units = [
            ("2⁵", 32.0),
            ("10µ", 1e-5),
            ("2m", 2e-3),
            ("2 m", 2.0),
            ("−20dB", -20.0),
            ("5 min", 5.0),
            ("-3O", -30.0),
            ("12 500", 12500.0),
        ];
        for (text, value) in plain.into_iter().chain(long).chain(dressed).chain(units) {
            assert_eq!(likeliest(text), Some(value), "{text}");
        }
        for text in ["", "-", ".", "1.2.3", "1?", "e5", "3³", "1-2", "10⁻", "1e999"] {
            assert_eq!(likeliest(text), None, "{text}");
        }
    }

    #[test]
    fn a_shared_factor_or_offset_is_told_from_a_plain_number() {
        let cases = [("1e6", 1e6, 0.0), ("×10⁻³", 1e-3, 0.0), ("+2.015e3", 1.0, 2015.0), ("1e-5+2.5", 1e-5, 2.5)];
        for (text, factor, offset) in cases {
            assert_eq!(shared(text), Some(Shared { factor, offset }), "{text}");
        }
        assert!(["", "10", "2.5", "-5", "100"].into_iter().all(|text| shared(text).is_none()));
    }
}
