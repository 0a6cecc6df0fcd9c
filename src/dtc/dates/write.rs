//! From a time to text.

use jiff::tz::TimeZone;
use jiff::{Timestamp, Unit, ZonedDateTime};

use super::{MONTHS, Piece, UTC_IN_FULL, WEEKDAYS, pieces, week_of_year};

/// Parts that the format leaves out are dropped, not rounded.
pub fn write(milliseconds: f64, format: &str, zone: &TimeZone) -> Result<String, String> {
    let time = zoned(milliseconds, zone)?;
    let text = pieces(format)?.into_iter().map(|piece| match piece {
        Piece::Literal(c) => c.into(),
        Piece::Field(letter, count) => field(&time, letter, count),
    });
    Ok(text.collect())
}

/// The nearest time that the format shows without loss. One that shows less than days is rounded to a day.
pub fn rounded(milliseconds: f64, format: &str, zone: &TimeZone) -> Result<i64, String> {
    let letters: String = pieces(format)?.into_iter().filter_map(Piece::letter).collect();
    let units = [("S", Unit::Millisecond), ("s", Unit::Second), ("m", Unit::Minute), ("hHkK", Unit::Hour)];
    let finest = units.into_iter().find(|(shown_by, _)| letters.contains(|letter| shown_by.contains(letter)));
    let time = zoned(milliseconds, zone)?;
    Ok(time.round(finest.map_or(Unit::Day, |(_, unit)| unit)).unwrap_or(time).timestamp().as_millisecond())
}

fn zoned(milliseconds: f64, zone: &TimeZone) -> Result<ZonedDateTime, String> {
    let time = Timestamp::from_millisecond(milliseconds.round() as i64);
    let beyond = |_| format!("{milliseconds:e} ms is beyond the dates of the years -9999 to 9999");
    Ok(time.map_err(beyond)?.to_zoned_datetime(zone.clone()))
}

fn field(time: &ZonedDateTime, letter: char, count: usize) -> String {
    let name = |full: &str| if count >= 4 { full.into() } else { full[..3].to_owned() };
    let hour = i64::from(time.hour());
    let year_of_era = i64::from(if time.year() > 0 { time.year() } else { 1 - time.year() });
    let number: i64 = match letter {
        'M' if count >= 3 => return name(MONTHS[time.month() as usize - 1]),
        'E' => return name(WEEKDAYS[time.weekday().to_sunday_zero_offset() as usize]),
        'a' => return if hour < 12 { "AM" } else { "PM" }.into(),
        'G' => return if time.year() > 0 { "AD" } else { "BC" }.into(),
        'z' | 'Z' => return zone_name(time, count >= 4),
        'y' if count == 2 => year_of_era % 100,
        'y' => year_of_era,
        'M' => time.month().into(),
        'd' => time.day().into(),
        'h' => (hour + 11) % 12 + 1,
        'K' => hour % 12,
        'k' => (hour + 23) % 24 + 1,
        'H' => hour,
        'm' => time.minute().into(),
        's' => time.second().into(),
        'S' => time.millisecond().into(),
        'F' => (i64::from(time.day()) + 6) / 7,
        'D' => time.day_of_year().into(),
        _ => week_of_year(time.date()),
    };
    format!("{number:0count$}")
}

fn zone_name(time: &ZonedDateTime, in_full: bool) -> String {
    match time.time_zone().iana_name() {
        Some("UTC") if in_full => UTC_IN_FULL.into(),
        Some(name) if in_full => name.into(),
        _ => time.time_zone().to_offset_info(time.timestamp()).abbreviation().into(),
    }
}
