//! DTC's `format`. Unlike in C, `e` is plain notation and `f` is scientific.

use super::machine::Value;

const MOST_DECIMALS: u64 = 400;
const WIDEST_FIELD: usize = 10_000;
/// Plain notation gives way to scientific from here on.
const LARGEST_PLAIN: f64 = 1e14;
/// Digits written beyond those wanted, so that rounding happens once, here, and takes halves away from zero.
const GUARD_DIGITS: usize = 25;

/// `form` is an optional width and an optional `+`, then a letter. A negative precision drops trailing zeros.
pub fn format_number(number: Value, form: &str, precision: i64) -> Result<String, String> {
    let bad_form =
        || format!("`{form:.40}` is no number format: write a width, a + if wanted, and one of d o x X e E f F g G");
    let letter = form.chars().next_back().filter(char::is_ascii).ok_or_else(bad_form)?;
    let width = form[..form.len() - 1].replacen('+', "", 1);
    let width: isize = if width.is_empty() { 0 } else { width.parse().map_err(|_| bad_form())? };
    if width.unsigned_abs() > WIDEST_FIELD {
        return Err(format!("a field can be {WIDEST_FIELD} characters wide at most"));
    }
    let value = number.as_number().ok_or_else(|| format!("{} is not a number", number.kind()))?;
    let whole = || number.as_int().or_else(|| (value as i128).try_into().ok()).ok_or("integer overflow");
    let mut text = match letter {
        'd' => whole()?.to_string(),
        'o' => format!("{:o}", whole()?),
        'x' => format!("{:x}", whole()?),
        'X' => format!("{:X}", whole()?),
        'e' | 'f' | 'g' => float(value, letter, precision)?,
        'E' | 'F' | 'G' => float(value, letter.to_ascii_lowercase(), precision)?.to_uppercase(),
        _ => return Err(bad_form()),
    };
    if form.contains('+') && !text.starts_with('-') {
        text.insert(0, '+');
    }
    Ok(if width < 0 { format!("{text:<0$}", width.unsigned_abs()) } else { format!("{text:>0$}", width as usize) })
}

fn float(value: f64, letter: char, precision: i64) -> Result<String, String> {
    if precision.unsigned_abs() > MOST_DECIMALS {
        return Err(format!("the precision can be {MOST_DECIMALS} at most"));
    }
    let (size, decimals) = (value.abs(), precision.unsigned_abs() as usize);
    let suits_plain = size == 0.0 || (0.01..libm::pow(10.0, decimals as f64 + 1.0)).contains(&size);
    let (mut digits, exponent) = match letter {
        'e' | 'g' if size < LARGEST_PLAIN && (letter == 'e' || suits_plain) => {
            (rounded(&format!("{size:.*}", decimals + GUARD_DIGITS)), String::new())
        }
        _ => scientific(size, decimals),
    };
    if precision < 0 {
        let kept = digits.trim_end_matches('0');
        digits.truncate(kept.len() + usize::from(kept.ends_with('.')));
    }
    let sign = if value < 0.0 && digits.contains(|c| ('1'..='9').contains(&c)) { "-" } else { "" };
    Ok(format!("{sign}{}{exponent}", digits.trim_end_matches('.')))
}

fn scientific(size: f64, decimals: usize) -> (String, String) {
    let long = format!("{size:.*e}", decimals + GUARD_DIGITS);
    let (mantissa, exponent) = long.split_once('e').unwrap_or((&long, "0"));
    let (digits, exponent) = (rounded(mantissa), exponent.parse().unwrap_or(0));
    match digits.starts_with("10") {
        true => (format!("1.{}", "0".repeat(decimals)), format!("e{}", exponent + 1)),
        false => (digits, format!("e{exponent}")),
    }
}

/// Rounds away the guard digits.
fn rounded(long: &str) -> String {
    let (kept, guard) = long.split_at(long.len() - GUARD_DIGITS);
    let mut digits: Vec<_> = kept.chars().collect();
    let mut carry = guard >= "5";
    for digit in digits.iter_mut().rev().filter(|digit| **digit != '.') {
        if carry {
            carry = *digit == '9';
            *digit = if carry { '0' } else { char::from(*digit as u8 + 1) };
        }
    }
    carry.then_some('1').into_iter().chain(digits).collect()
}
