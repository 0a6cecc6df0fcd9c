//! Numbers as people type them, respelled for the parser of arithmetic.

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
const SEPARATORS: [char; 4] = ['.', ',', ' ', '\''];

/// Gives plain operators, decimal points, and no separators of thousands.
pub fn arithmetic(text: &str) -> Result<String, String> {
    let plain = plain_characters(text.trim());
    if dated_translator(&plain).is_some() {
        return Err(format!(
            "`{plain}` looks like a date or a time: give this axis the translator `date`, `datetime` or `time`"
        ));
    }
    let mut out = String::new();
    // For each open bracket, whether commas in it separate arguments or cells.
    let mut brackets = Vec::new();
    let mut rest = &plain[..];
    while let Some(c) = rest.chars().next() {
        let length = match c {
            '0'..='9' => {
                let length = digits_length(rest, !brackets.contains(&true));
                out.push_str(&one_number(&rest[..length])?);
                rest = &rest[length..];
                if let Some(power) = rest.trim_start().strip_prefix(['x', 'X']).filter(|power| is_power_of_ten(power)) {
                    out.push('*');
                    rest = power;
                }
                continue;
            }
            'a'..='z' | 'A'..='Z' | '_' => {
                rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(rest.len())
            }
            '"' => crate::dtc::tokens(rest).next().map_or(1, |string| string.text.len()),
            '(' | '[' => {
                brackets.push(c == '[' || out.trim_end().ends_with(|c: char| c.is_ascii_alphanumeric() || c == '_'));
                1
            }
            ')' | ']' => brackets.pop().map_or(1, |_| 1),
            // DTC would take the rest for a comment.
            '/' if rest[1..].starts_with(['/', '*']) => return Err(format!("`{plain}` is not a number")),
            _ => c.len_utf8(),
        };
        out.push_str(&rest[..length]);
        rest = &rest[length..];
    }
    Ok(out)
}

/// The value of a number with the prefix of a unit after it, or a percent sign, as in `10k`, `2.5µ` and `100%`.
pub fn suffixed(code: &str) -> Option<f64> {
    // No K and no T, which are more often kelvin and tesla.
    const POWERS: [(&str, i32); 8] =
        [("p", -12), ("n", -9), ("uµμ", -6), ("m", -3), ("%", 0), ("k", 3), ("M", 6), ("G", 9)];
    let (signs, power) = POWERS.into_iter().find(|(signs, _)| code.ends_with(|sign| signs.contains(sign)))?;
    let digits = code.strip_suffix(|sign| signs.contains(sign))?;
    // Through decimal text, so that it is the very number that `2.5e-6` is.
    let value = if power == 0 { digits.trim_end().parse() } else { format!("{digits}e{power}").parse() };
    value.ok().filter(|value: &f64| value.is_finite())
}

fn plain_characters(text: &str) -> String {
    let mut out = String::new();
    let mut is_raised = false;
    for c in text.chars() {
        let raised = SUPERSCRIPTS.chars().zip("0123456789-+".chars()).find(|(high, _)| *high == c);
        if raised.is_some() && !is_raised {
            out.push('^');
        }
        is_raised = raised.is_some();
        out.push(match c {
            '−' | '–' | '‒' | '‐' | '‑' => '-',
            '×' | '⋅' | '∙' => '*',
            // Between digits it may be a decimal point, as old journals set it, so there it is left to fail.
            '·' if text.split('·').skip(1).all(is_product) => '*',
            '÷' | '⁄' => '/',
            '’' => '\'',
            _ if c.is_whitespace() => ' ',
            _ => raised.map_or(c, |(_, low)| low),
        });
    }
    out
}

/// Whether what follows a raised dot is a factor, not decimals.
fn is_product(after: &str) -> bool {
    !after.starts_with(|c: char| c.is_ascii_digit()) || is_power_of_ten(after)
}

fn is_power_of_ten(text: &str) -> bool {
    let exponent = text.trim_start().strip_prefix("10").map(str::trim_start);
    exponent.is_some_and(|rest| rest.starts_with("**") || rest.starts_with(|c| c == '^' || SUPERSCRIPTS.contains(c)))
}

/// The translator for a text that is made of digits as a date or a time is.
pub fn dated_translator(text: &str) -> Option<&'static str> {
    match text.split_once([' ', 'T']) {
        Some((day, clock)) => (looks_like_date(day) && clock.contains(':')).then_some("datetime"),
        None => looks_like_date(text).then_some(if text.contains(':') { "time" } else { "date" }),
    }
}

/// As arithmetic, 2024-03-21 would be 2000.
fn looks_like_date(text: &str) -> bool {
    [('-', 3), ('/', 3), (':', 2), ('-', 2)].into_iter().any(|(separator, count)| {
        let parts: Vec<_> = text.split(separator).collect();
        let all_digits = parts.iter().all(|part| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit()));
        all_digits
            && parts.len() >= count
            && (separator != '-' || count == 3 || (parts[0].len(), parts[1].len()) == (4, 2))
    })
}

/// The length of a run of digits with single separators between them.
fn digits_length(text: &str, with_commas: bool) -> usize {
    let bytes = text.as_bytes();
    let is_separator = |byte: u8| SEPARATORS.contains(&byte.into()) && (with_commas || byte != b',');
    let belongs = |index: usize| {
        bytes[index].is_ascii_digit()
            || (is_separator(bytes[index]) && bytes.get(index + 1).is_some_and(u8::is_ascii_digit))
    };
    (0..bytes.len()).take_while(|&index| belongs(index)).count()
}

fn one_number(run: &str) -> Result<String, String> {
    let last_mark = run.rfind(['.', ',']).filter(|&place| !run[..place].contains(&run[place..=place]));
    let (whole, fraction) = last_mark.map_or((run, None), |place| (&run[..place], Some(&run[place + 1..])));
    let could_lead = |group: &str| group.len() <= 3 && !group.starts_with('0');
    if let Some(fraction) = fraction
        && run[whole.len()..].starts_with(',')
        && could_lead(whole)
        && fraction.len() == 3
        && !fraction.contains(SEPARATORS)
    {
        return Err(format!("`{run}` can be read in two ways: write {whole}{fraction} or {whole}.{fraction}"));
    }
    let groups: Vec<_> = whole.split(SEPARATORS).collect();
    let is_grouped_well = groups.len() == 1
        || (could_lead(groups[0])
            && groups[1..].iter().all(|group| group.len() == 3)
            && SEPARATORS.iter().filter(|&&separator| whole.contains(separator)).count() == 1);
    let decimals: Vec<_> = fraction.into_iter().flat_map(|fraction| fraction.split(SEPARATORS)).collect();
    if !is_grouped_well || decimals.iter().rev().skip(1).any(|group| group.len() != 3) {
        return Err(format!("`{run}` is not a number: its digits are not in groups of three"));
    }
    Ok(groups.concat() + if fraction.is_some() { "." } else { "" } + &decimals.concat())
}

#[cfg(test)]
mod tests {
    use crate::axes::Environment;

    fn read(text: &str) -> Result<f64, String> {
        Environment::default().number(text).map_err(|error| error.0)
    }

    #[test]
    fn numbers_are_read_as_people_mean_them() {
        let cases = "0,7=0.7|0,700=0.7|1,000,000,000=1e9|1 000=1000|1\u{202f}234,5=1234.5|1.234,5=1234.5|1,234.5=1234.5|\
            1.000.000=1e6|1'000=1000|1.000=1|0.000 001=1e-6|−2.5=-2.5|+3=3|.5=0.5|1E3=1000|1,5e−3=0.0015|10^3=1000|\
            2×10^-3=0.002|2 x 10^3=2000|2·10³=2000|10⁻²=0.01|-10^2=-100|2^3^2=512|1/4=0.25|010=10|08/016=0.5|\
            14 * day=1209600000|hour / minute / 120=0.5|(0,5 + 1) * 2=3|atan2(0,1)=0|99999999999999999999 * 1=1e20|\
            10k=1e4|2.5µ=2.5e-6|2,5μ=2.5e-6|−3m=-0.003|1.1M=1.1e6|100%=100|12,5 %=12.5";
        for (text, value) in cases.split('|').map(|case| case.split_once('=').unwrap()) {
            assert_eq!(read(text), Ok(value.parse().unwrap()), "{text}");
        }
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        assert_eq!(read("-1,000").unwrap_err(), "`1,000` can be read in two ways: write 1000 or 1.000");
        for text in ["2024-03-21", "2024-03", "1/2/2024", "12:30"] {
            assert!(read(text).unwrap_err().contains("translator"), "{text}");
        }
        for text in [
            "", "1 1/2", "1,2,3", "nan", "inf", "1e999", "1/0", "5 kg", "a = 1", "\"5\"", "7//2", "1;2", "5 m", "300K",
            "k", "2·5",
        ] {
            assert!(read(text).unwrap_err().contains("not a number"), "{text}");
        }
    }

    proptest::proptest! {
        #[test]
        fn any_text_gives_a_finite_number_or_an_error(text in "[-0-9.,' ex×·^³⁻/()\"é]{0,12}") {
            proptest::prop_assert!(read(&text).ok().is_none_or(f64::is_finite));
        }
    }
}
