//! Dates and times as people write them.

use jiff::tz::TimeZone;

use super::{Piece, WEEKDAYS, pieces, read};

const DAY: i64 = 86_400_000;
/// These see the text with one space for each run of separators.
const YEAR_FIRST: [&str; 6] = ["yyyy M d", "yyyy MMM d", "yyyy M", "yyyy MMM", "yyyyMMdd", "yyyy"];
const YEAR_LAST: [&str; 5] = ["d MMM yyyy", "MMM d yyyy", "MMM yyyy", "M yyyy", "d MMM yy"];
const SWAPPABLE: [&str; 2] = ["d M yyyy", "M d yyyy"];
const TIMES: [&str; 5] = ["H:mm", "H:mm:ss", "h:mm a", "h:mm:ss a", "h a"];

/// Reads a date in `format`, or else in any common spelling that can be read in only one way.
pub fn understand(text: &str, format: &str, zone: &TimeZone) -> Result<i64, String> {
    let text = text.trim();
    let letters: Vec<_> = pieces(format)?.into_iter().filter_map(Piece::letter).collect();
    let has = |letter| letters.contains(&letter);
    let has_full_year = text.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() >= 4);
    let exact = read(text, format, zone);
    if let Ok(time) = exact
        && (has_full_year || !format.contains("yyy"))
    {
        // Without a year it would be read as in 1972, two years away from the days around it.
        if !has('y') && time > 400 * DAY {
            return Err(format!("`{text}` needs a year: type the dates in full, like 2024-02-29"));
        }
        return Ok(time);
    }
    let (day, clock) = split_clock(text);
    if day.is_empty() && !has('y') && !has('d') {
        return time_of_day(clock, zone)
            .ok_or_else(|| format!("`{text}` is not a time: write it like 18:30 or 6:30 pm"));
    }
    let unknown =
        || format!("`{text}` is not a date that exists and is spelled in a known way: write it like 2024-03-21");
    let words = plain_words(day);
    let first_is_year = words.split(' ').next().is_some_and(|word| word.len() >= 4);
    let midnight = |format: &&str| read(&words, format, &TimeZone::UTC).ok();
    let known = if first_is_year { &YEAR_FIRST[..] } else { &[] }.iter().chain(&YEAR_LAST);
    let known =
        known.filter(|format| has_full_year != format.ends_with(" yy")).filter(|format| fits_width(format, &words));
    let date = match (known.into_iter().find_map(midnight), SWAPPABLE.each_ref().map(midnight)) {
        (Some(date), _) => date,
        (None, [None, None]) if ["d MMM", "MMM d"].iter().any(|format| midnight(format).is_some()) => {
            return Err(format!("`{text}` has no year: add one, or take the translator `day-month`"));
        }
        (None, [None, None]) => return Err(unknown()),
        // A format that gives the order has the last word.
        _ if has('d') && letters.first() != Some(&'y') && !format.contains("MMM") => {
            return Err(exact.err().unwrap_or_else(|| format!("`{text}` needs a year of four digits")));
        }
        (None, [Some(date), None] | [None, Some(date)]) if has_full_year => date,
        (None, [Some(first), Some(second)]) if has_full_year && first == second => first,
        _ => return Err(ambiguous(text, day, has_full_year)),
    };
    let date = super::write(date as f64, "yyyy-MM-dd", &TimeZone::UTC)?;
    at_clock(&date, if clock.is_empty() { "0:00" } else { clock }, zone).ok_or_else(unknown)
}

fn ambiguous(text: &str, day: &str, has_full_year: bool) -> String {
    let between = day.chars().find(|c| !c.is_ascii_digit()).unwrap_or('/');
    let year = if has_full_year { "yyyy" } else { "yy" };
    let [first, second] = [format!("d{between}M{between}{year}"), format!("M{between}d{between}{year}")];
    format!(
        "in `{text}` the day and the month could be swapped: write it like 2024-03-21, or give the format with the translator date:{first} or date:{second}"
    )
}

/// Keeps a long number, which may be milliseconds or a compact date, from passing as a year.
fn fits_width(format: &str, words: &str) -> bool {
    match format {
        "yyyyMMdd" => words.len() == 8,
        _ => words.split(' ').all(|word| word.len() <= 4 || word.starts_with(char::is_alphabetic)),
    }
}

/// Splits off the time of day, which starts at the number before the first colon or before `am` or `pm`.
fn split_clock(text: &str) -> (&str, &str) {
    let lower = text.to_ascii_lowercase();
    let marker = || lower.strip_suffix("am").or(lower.strip_suffix("pm")).map(|before| before.trim_end().len());
    let Some(end) = text.find(':').or_else(marker) else { return (text, "") };
    let (day, clock) = text.split_at(text[..end].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    let day = day.strip_suffix('T').filter(|day| day.ends_with(|c: char| c.is_ascii_digit())).unwrap_or(day);
    (day.trim(), clock)
}

/// Without separators, weekdays, and the endings of 1st, 2nd and so on.
fn plain_words(day: &str) -> String {
    let is_filler = |word: &str| {
        let names_weekday = WEEKDAYS.iter().any(|name| word.len() >= 3 && name.to_lowercase().starts_with(word));
        names_weekday || ["", "of", "at", "st", "nd", "rd", "th"].contains(&word)
    };
    let mut spaced = String::new();
    for c in day.to_lowercase().chars() {
        if spaced.ends_with(|last: char| last.is_ascii_digit() != c.is_ascii_digit()) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    spaced.split([' ', '-', '/', '.', ',']).filter(|word| !is_filler(word)).collect::<Vec<_>>().join(" ")
}

/// Hours from 24 on run into the next days, so that an axis can end at 24:00 or pass midnight.
fn time_of_day(clock: &str, zone: &TimeZone) -> Option<i64> {
    match clock.split_once(':').and_then(|(hours, rest)| Some((hours.parse::<u16>().ok()?, rest))) {
        Some((hours @ 24.., rest)) => {
            Some(at_clock("1970-01-01", &format!("{}:{rest}", hours % 24), zone)? + i64::from(hours / 24) * DAY)
        }
        _ => at_clock("1970-01-01", clock, zone),
    }
}

fn at_clock(date: &str, clock: &str, zone: &TimeZone) -> Option<i64> {
    let (clock, fraction) = match clock.split_once('.') {
        Some((whole, rest)) if whole.matches(':').count() == 2 => {
            let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
            (format!("{whole}{after}"), format!("0.{digits}").parse().ok()?)
        }
        _ => (clock.to_owned(), 0.0_f64),
    };
    let text = format!("{date} {clock}");
    let mut formats = TIMES.iter().flat_map(|time| [format!("yyyy-MM-dd {time}"), format!("yyyy-MM-dd {time} z")]);
    Some(formats.find_map(|format| read(&text, &format, zone).ok())? + (fraction * 1000.0).round() as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn understood(text: &str, format: &str) -> String {
        let time = understand(text, format, &TimeZone::UTC);
        time.and_then(|time| super::super::write(time as f64, "yyyy-MM-dd HH:mm:ss.SSS", &TimeZone::UTC))
            .unwrap_or_else(|error| error)
    }

    #[test]
    fn common_spellings_are_understood() {
        let spellings = "2024-03-21|2024/3/21|20240321|21 March 2024|21-mar-2024|Mar 21, 2024|Thursday, March 21st 2024|\
            21.03.2024|3/21/2024|21Mar2024|21-Mar-24|2024-03-21T00:00:00Z|2024-03-21 02:00 +02:00|21 Mar 2024 12 am";
        for text in spellings.split('|') {
            assert_eq!(understood(text, "yyyy-MM-dd"), "2024-03-21 00:00:00.000", "{text}");
        }
        for text in ["2024", "Jan 2024", "January 2024", "2024-01", "1/2024", "01/01/2024"] {
            assert_eq!(understood(text, "yyyy-MM-dd"), "2024-01-01 00:00:00.000", "{text}");
        }
        assert_eq!(understood("6:30:05.25 pm", "HH:mm"), "1970-01-01 18:30:05.250");
        assert_eq!(understood("24:00", "HH:mm"), "1970-01-02 00:00:00.000");
    }

    #[test]
    fn what_could_be_misread_is_refused() {
        for text in ["03/04/2024", "01-02-03", "13/01/24"] {
            assert!(understood(text, "yyyy-MM-dd").contains("could be swapped"), "{text}");
        }
        assert!(understood("03.04.2024", "yyyy-MM-dd").ends_with("date:d.M.yyyy or date:M.d.yyyy"));
        assert_eq!(understood("03/04/2024", "d/M/yyyy"), "2024-04-03 00:00:00.000");
        assert!(understood("12/25/2024", "d/M/yyyy").contains("does not exist"));
        assert!(understood("Mar 21", "yyyy-MM-dd").contains("no year"));
        assert!(understood("29-Feb", "d-MMM").contains("needs a year"));
        for text in ["2023-02-29", "5", "1700000000", "", "12:30"] {
            assert!(understood(text, "yyyy-MM-dd").contains("not a date"), "{text}");
        }
    }
}
