//! From the symbols of a label to its value.

use super::network::Reading;

const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
/// The cost of taking `1,000` for one, or `1.000` for a thousand.
const CONTINENTAL: f64 = 2.0;

/// A value that a label may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Numeral {
    pub value: f64,
    /// Minus the logarithm of its probability.
    pub cost: f64,
    /// Written as a raised power of ten.
    pub is_power: bool,
}

/// Every value that these readings allow, the likeliest first.
pub fn numerals(readings: &[Reading]) -> Vec<Numeral> {
    let mut found: Vec<Numeral> = Vec::new();
    for reading in readings {
        for (value, cost) in values(&reading.text).unwrap_or_default() {
            let cost = cost - f64::from(reading.probability).ln();
            match found.iter_mut().find(|known| known.value == value) {
                Some(known) => known.cost = -((-known.cost).exp() + (-cost).exp()).ln(),
                None => found.push(Numeral { value, cost, is_power: reading.text.contains(|c| RAISED.contains(c)) }),
            }
        }
    }
    found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
    found
}

/// A digit or a minus sign as part of an exponent.
pub fn raised(symbol: char) -> Option<char> {
    RAISED.chars().nth("0123456789-".find(symbol)?)
}

/// What all the labels of an axis share: each stands for `label * factor + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shared {
    pub factor: f64,
    pub offset: f64,
}

/// Reads `1e6`, `×10⁶`, `+1.99e3` or `1e-5+2.5`.
pub fn shared(text: &str) -> Option<Shared> {
    let starts_offset = |&(index, c): &(usize, char)| "+-".contains(c) && !text[..index].ends_with('e');
    let (factor, offset) =
        text.split_at(text.char_indices().find(starts_offset).map_or(text.len(), |(index, _)| index));
    let value = |text: &str| Some(values(text)?.into_iter().min_by(|a, b| a.1.total_cmp(&b.1))?.0);
    let factor = match factor.trim_start_matches(['×', '.']) {
        "" if offset.starts_with('+') || offset.contains(['e', '×']) => 1.0,
        power if power.starts_with("1e") || power.starts_with("10") && power.ends_with(|c| RAISED.contains(c)) => {
            value(power)?
        }
        power if factor.starts_with('×') && power.trim_end_matches('0') == "1" => value(power)?,
        _ => return None,
    };
    Some(Shared { factor, offset: if offset.is_empty() { 0.0 } else { value(offset)? } })
}

fn values(text: &str) -> Option<Vec<(f64, f64)>> {
    let text = text.trim_matches('$').trim_end_matches('%');
    let sign = if text.starts_with('-') { "-" } else { "" };
    let text = text.strip_prefix(['-', '+']).unwrap_or(text).trim_start_matches('$');
    let (digits, exponent) = if let Some(first) = text.find(|c| RAISED.contains(c)) {
        let lowered = |raised: char| "0123456789-".chars().nth(RAISED.chars().position(|c| c == raised)?);
        let exponent = text[first..].chars().map(lowered).collect::<Option<String>>()?.parse().ok()?;
        match text[..first].strip_suffix("10")? {
            "" => ("1", exponent),
            mantissa => (mantissa.strip_suffix(['×', '.'])?, exponent),
        }
    } else if let Some((digits, exponent)) = text.split_once('e') {
        (digits, exponent.parse::<i8>().ok()?)
    } else {
        let suffixes = [('k', 3), ('M', 6)].into_iter();
        suffixes
            .filter_map(|(suffix, exponent)| Some((text.strip_suffix(suffix)?, exponent)))
            .next()
            .unwrap_or((text, 0))
    };
    let value = |(plain, cost): (String, f64)| Some((format!("{sign}{plain}e{exponent}").parse().ok()?, cost));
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
        numerals(&[Reading { text: text.into(), probability: 1.0 }]).first().map(|numeral| numeral.value)
    }

    #[test]
    fn labels_are_read_in_every_notation() {
        let plain = [("-0.5", -0.5), (".25", 0.25), ("0,125", 0.125), ("2,5", 2.5), ("1,500", 1500.0), ("1.500", 1.5)];
        let long = [("1,200,000", 1.2e6), ("1,200.5", 1200.5), ("1e-3", 1e-3), ("2.5e+04", 2.5e4), ("10⁻¹²", 1e-12)];
        let dressed = [("3×10⁴", 3e4), ("-10²", -100.0), ("40%", 40.0), ("$20k", 2e4), ("1.5M", 1.5e6)];
        for (text, value) in plain.into_iter().chain(long).chain(dressed) {
            assert_eq!(likeliest(text), Some(value), "{text}");
        }
        for text in ["", "-", ".", "1.2.3", "1?", "e5", "2³", "1-2", "10⁻", "1e999"] {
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
