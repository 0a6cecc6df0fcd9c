//! Dates as text, by patterns like `d-MMM-yyyy HH:mm`. Times are milliseconds since 1970, and names are English.

mod read;
mod spelling;
mod write;

use jiff::civil::Date;
use jiff::tz::{Offset, TimeZone};
pub use read::read;
pub use spelling::understand;
pub use write::{rounded, write};

const LONGEST_FORMAT: usize = 1_000;
const PATTERN_LETTERS: &str = "yMEdhKkHmsSazZFDwG";
const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const WEEKDAYS: [&str; 7] = ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
const UTC_IN_FULL: &str = "Coordinated Universal Time";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Piece {
    /// A pattern letter, and how often it is written.
    Field(char, usize),
    Literal(char),
}

impl Piece {
    fn letter(self) -> Option<char> {
        if let Self::Field(letter, _) = self { Some(letter) } else { None }
    }
}

fn pieces(format: &str) -> Result<Vec<Piece>, String> {
    if format.len() > LONGEST_FORMAT {
        return Err(format!("a date format can be {LONGEST_FORMAT} characters long at most"));
    }
    let mut pieces = Vec::new();
    for c in format.chars() {
        match pieces.last_mut() {
            Some(Piece::Field(letter, count)) if *letter == c => *count += 1,
            _ if PATTERN_LETTERS.contains(c) => pieces.push(Piece::Field(c, 1)),
            _ => pieces.push(Piece::Literal(c)),
        }
    }
    Ok(pieces)
}

/// UTC, an offset like `+02:00`, or a name like `Europe/Amsterdam`.
pub fn time_zone(name: &str) -> Result<TimeZone, String> {
    match (name.trim(), offset(name.trim())) {
        ("" | "UTC", _) => Ok(TimeZone::UTC),
        (_, Some((offset, ""))) => Ok(TimeZone::fixed(offset)),
        (name, _) => TimeZone::get(name).map_err(|_| {
            format!("there is no time zone `{name}`: write a name like Europe/Paris, or an offset like +02:00")
        }),
    }
}

/// Reads `+2`, `-0330` or `+02:00`, and gives what follows.
fn offset(text: &str) -> Option<(Offset, &str)> {
    let sign = if text.starts_with('-') { -1 } else { 1 };
    let unsigned = text.strip_prefix(['+', '-'])?;
    let length = unsigned.bytes().take_while(|byte| byte.is_ascii_digit() || *byte == b':').take(5).count();
    let digits: i32 = unsigned[..length].replace(':', "").parse().ok()?;
    let (hours, minutes) = if length > 2 { (digits / 100, digits % 100) } else { (digits, 0) };
    let offset = Offset::from_seconds(sign * (hours * 3600 + minutes * 60)).ok().filter(|_| minutes < 60)?;
    Some((offset, &unsigned[length..]))
}

/// Weeks start on Sunday, and the first is the one that holds 1 January.
fn week_of_year(date: Date) -> i64 {
    let to_saturday = 6 - i64::from(date.weekday().to_sunday_zero_offset());
    let saturday = i64::from(date.day_of_year()) + to_saturday;
    if saturday > date.days_in_year().into() { 1 } else { (saturday + 6) / 7 }
}
