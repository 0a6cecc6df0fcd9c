//! Telling the rows above a table's data apart: names, units, and data with a typing mistake.

const MISSING: [&str; 5] = ["", "nan", "na", "n/a", "#n/a"];
const PREFIXES: [&str; 14] = ["", "f", "p", "n", "µ", "μ", "u", "m", "c", "d", "h", "k", "M", "G"];
const SCALED_UNITS: [&str; 26] = [
    "m", "g", "s", "A", "K", "mol", "M", "Hz", "N", "Pa", "J", "W", "C", "V", "F", "Ω", "Ohm", "S", "T", "H", "L", "l",
    "eV", "bar", "Gy", "Wh",
];
const OTHER_UNITS: [&str; 36] = [
    "%", "-", "°", "°c", "°f", "degc", "deg", "rad", "min", "h", "hr", "hours", "sec", "seconds", "d", "days", "yr",
    "years", "db", "dbm", "ppm", "ppb", "rpm", "psi", "atm", "torr", "mmhg", "a.u", "au", "counts", "cps", "ft", "in",
    "lb", "å", "ohm",
];

/// Whether a cell says, as programs do, that its value is missing.
pub fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

pub fn are_units<'a>(cells: impl IntoIterator<Item = &'a str>) -> bool {
    let mut filled = cells.into_iter().map(|cell| cell.trim_start_matches(['#', ' '])).filter(|cell| !cell.is_empty());
    filled.next().is_some_and(is_unit) && filled.all(is_unit)
}

fn is_unit(cell: &str) -> bool {
    let is_simple = |part: &str| {
        let is_scaled = |prefix: &&str| part.strip_prefix(prefix).is_some_and(|unit| SCALED_UNITS.contains(&unit));
        PREFIXES.iter().any(is_scaled) || OTHER_UNITS.contains(&part.trim_end_matches('.').to_lowercase().as_str())
    };
    let is_power = |sign: char| sign.is_numeric() || "^-⁻".contains(sign);
    let mut parts = cell.strip_prefix("1/").unwrap_or(cell).split(['/', '*', '·', ' ']);
    cell.starts_with(['(', '[']) && cell.ends_with([')', ']'])
        || parts.all(|part| is_simple(part) || is_simple(part.trim_end_matches(is_power)))
}

/// Whether a cell is a number, or would be but for a slip such as `l.5`, `2O` or `3..1`.
pub fn is_meant_as_number(cell: &str) -> bool {
    let is_digit = |sign: char| sign.is_ascii_digit() || "lIOo".contains(sign);
    let digits = cell.trim_start_matches(['-', '+', '−', '.']);
    let strays = digits.chars().filter(|&sign| !is_digit(sign) && !".,".contains(sign)).count();
    let is_word = !digits.contains(|sign: char| sign.is_ascii_digit()) && !["l", "O"].contains(&digits);
    cell.parse::<f64>().is_ok_and(f64::is_finite) || digits.starts_with(is_digit) && strays <= 1 && !is_word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_are_told_from_names() {
        assert!(are_units(["V", "", "ms", "kg m⁻³", "1/s", "m/s^2", "[arb.]", "°C", "%", "a.u."]));
        assert!([["x", "y"], ["t", "V"], ["time", "s"], ["", ""]].iter().all(|cells| !are_units(*cells)));
    }

    #[test]
    fn slips_are_told_from_names() {
        assert!(["1.5e-3", "l.5", "2O", "3..1", "-4x", "l"].iter().all(|cell| is_meant_as_number(cell)));
        assert!(["x1", "I", "oil", "1/min", "2theta"].iter().all(|cell| !is_meant_as_number(cell)));
    }
}
