//! From text to a time.

use jiff::ToSpan;
use jiff::civil::{Date, DateTime, Time};
use jiff::tz::{Offset, TimeZone};

use super::{MONTHS, Piece, UTC_IN_FULL, WEEKDAYS, offset, pieces, week_of_year};

/// Years of two digits from this one on are of the 1900s, and the others of the 2000s.
const FIRST_SHORT_YEAR: i64 = 69;
/// In so many years every day of the year falls on every day of the week.
const CALENDAR_CYCLE: i16 = 28;

#[derive(Default)]
struct Fields {
    year: Option<i64>,
    month: Option<i64>,
    day: Option<i64>,
    weekday: Option<i64>,
    weekday_in_month: Option<i64>,
    day_of_year: Option<i64>,
    week: Option<i64>,
    before_christ: bool,
    /// With its pattern letter.
    hour: Option<(char, i64)>,
    afternoon: Option<bool>,
    minute: i64,
    second: i64,
    millisecond: i64,
    offset: Option<Offset>,
    zone_name: Option<String>,
}

/// Letter case does not matter. Parts that the format leaves out are the first from 1 January 1970 that fit.
pub fn read(text: &str, format: &str, zone: &TimeZone) -> Result<i64, String> {
    let fields = Fields::scan(text.trim(), &pieces(format.trim())?);
    let fields = fields.ok_or_else(|| format!("the date `{text:.80}` does not match the format `{format}`"))?;
    let no_such = |what: &str| format!("the date `{text:.80}` names a {what} that does not exist");
    let (date, time) = (fields.date().ok_or_else(|| no_such("day"))?, fields.time().ok_or_else(|| no_such("time"))?);
    fields.instant(date.to_datetime(time), zone).ok_or_else(|| no_such("time or a time zone"))
}

impl Fields {
    fn scan(mut rest: &str, pieces: &[Piece]) -> Option<Self> {
        let is_numeric = |piece: Option<&Piece>| match piece {
            Some(&Piece::Field(letter, count)) => !"EaGzZ".contains(letter) && (letter != 'M' || count < 3),
            _ => false,
        };
        let mut fields = Self::default();
        for (index, piece) in pieces.iter().enumerate() {
            match *piece {
                Piece::Literal(' ') => rest = rest.trim_start(),
                Piece::Literal(c) => {
                    rest = rest.strip_prefix(|found: char| found.to_lowercase().eq(c.to_lowercase()))?
                }
                Piece::Field(letter, count) if is_numeric(Some(piece)) => {
                    // Numbers that touch, as in yyyyMMdd, are told apart by their widths.
                    let widest = if is_numeric(pieces.get(index + 1)) { count } else { 9 };
                    let (digits, after) =
                        rest.split_at(rest.bytes().take(widest).take_while(u8::is_ascii_digit).count());
                    fields.take_number(letter, digits.parse().ok()?, count <= 2 && digits.len() == 2);
                    rest = after;
                }
                Piece::Field(letter, _) => fields.take_word(letter, &mut rest)?,
            }
        }
        rest.is_empty().then_some(fields)
    }

    fn take_number(&mut self, letter: char, number: i64, is_short: bool) {
        match letter {
            'y' if is_short => self.year = Some(number + if number >= FIRST_SHORT_YEAR { 1900 } else { 2000 }),
            'y' => self.year = Some(number),
            'M' => self.month = Some(number),
            'd' => self.day = Some(number),
            'F' => self.weekday_in_month = Some(number),
            'D' => self.day_of_year = Some(number),
            'w' => self.week = Some(number),
            'm' => self.minute = number,
            's' => self.second = number,
            'S' => self.millisecond = number,
            _ => self.hour = Some((letter, number)),
        }
    }

    fn take_word(&mut self, letter: char, rest: &mut &str) -> Option<()> {
        match letter {
            'M' => self.month = Some(one_of(&MONTHS, rest)? + 1),
            'E' => self.weekday = Some(one_of(&WEEKDAYS, rest)?),
            'a' => self.afternoon = Some(one_of(&["AM", "PM"], rest)? == 1),
            'G' => self.before_christ = one_of(&["AD", "BC"], rest)? == 1,
            _ => {
                let is_utc = one_of(&[UTC_IN_FULL, "UTC", "GMT"], rest).is_some();
                if let Some((offset, after)) = offset(rest) {
                    (self.offset, *rest) = (Some(offset), after);
                } else if is_utc {
                    self.offset = Some(Offset::UTC);
                } else {
                    let length =
                        rest.bytes().take_while(|byte| byte.is_ascii_alphabetic() || b"/_".contains(byte)).count();
                    (self.zone_name, *rest) = (Some(rest[..length].into()), &rest[length..]);
                }
            }
        }
        Some(())
    }

    fn date(&self) -> Option<Date> {
        let year =
            self.year.map(|year| i16::try_from(if self.before_christ { 1 - year } else { year })).transpose().ok()?;
        let years = year.map_or(1970..1970 + CALENDAR_CYCLE, |year| year..year.saturating_add(1));
        let start =
            Date::new(years.start, self.month.unwrap_or(1).try_into().ok()?, self.day.unwrap_or(1).try_into().ok()?);
        if let Some(date) = start.ok().filter(|&date| self.fits(date)) {
            return Some(date);
        }
        // Most impossible days end here, which spares the search.
        Date::new(1972, self.month.unwrap_or(1).try_into().ok()?, self.day.unwrap_or(1).try_into().ok()?).ok()?;
        let days = Date::new(years.start, 1, 1).ok()?.series(1.day());
        days.take_while(|date| years.contains(&date.year())).find(|&date| self.fits(date))
    }

    fn fits(&self, date: Date) -> bool {
        let agrees = |wanted: Option<i64>, found: i64| wanted.is_none_or(|wanted| wanted == found);
        agrees(self.month, date.month().into())
            && agrees(self.day, date.day().into())
            && agrees(self.weekday, date.weekday().to_sunday_zero_offset().into())
            && agrees(self.weekday_in_month, (i64::from(date.day()) + 6) / 7)
            && agrees(self.day_of_year, date.day_of_year().into())
            && agrees(self.week, week_of_year(date))
    }

    fn time(&self) -> Option<Time> {
        let half_day = if self.afternoon == Some(true) { 12 } else { 0 };
        let hour = match self.hour {
            None => half_day,
            Some(('h', hour @ 0..=12) | ('K', hour @ 0..=11)) => hour % 12 + half_day,
            Some(('k', hour @ 1..=24) | ('H', hour @ 0..=23)) => hour % 24,
            _ => return None,
        };
        if self.afternoon.is_some_and(|afternoon| afternoon != (hour >= 12)) {
            return None;
        }
        let [hour, minute, second] = [hour, self.minute, self.second].map(|part| i8::try_from(part).unwrap_or(i8::MAX));
        Time::new(hour, minute, second, (self.millisecond * 1_000_000).try_into().ok()?).ok()
    }

    fn instant(&self, civil: DateTime, usual: &TimeZone) -> Option<i64> {
        let named = self.zone_name.as_deref();
        let zone = match (self.offset, named) {
            (Some(offset), _) => TimeZone::fixed(offset),
            (_, Some("Z" | "z")) => TimeZone::UTC,
            (_, Some(name)) if name.contains('/') => TimeZone::get(name).ok()?,
            _ => usual.clone(),
        };
        // When the clocks go back an hour comes twice, and an abbreviation tells which is meant.
        let abbreviation = named.filter(|name| !name.contains('/') && !name.eq_ignore_ascii_case("z"));
        let readings = [zone.to_ambiguous_timestamp(civil).earlier(), zone.to_ambiguous_timestamp(civil).later()];
        let instant = readings.into_iter().flatten().find(|&instant| {
            zone.to_datetime(instant) == civil
                && abbreviation
                    .is_none_or(|name| zone.to_offset_info(instant).abbreviation().eq_ignore_ascii_case(name))
        });
        instant.map(|instant| instant.as_millisecond())
    }
}

/// Takes one of the names, whole or as its first three or four letters, and gives its index.
fn one_of(names: &[&str], rest: &mut &str) -> Option<i64> {
    let begins = |name: &str| rest.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    let matching = |name: &str| {
        let short = if name == "September" && begins("Sept") { 4 } else { name.len().min(3) };
        [name.len(), short].into_iter().find(|&length| begins(&name[..length]))
    };
    let (index, length) = (0..).zip(names).find_map(|(index, name)| Some((index, matching(name)?)))?;
    *rest = &rest[length..];
    Some(index)
}
