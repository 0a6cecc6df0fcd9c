//! Labels that are dates or times of day.

use jiff::civil::Date;

pub const DAY: f64 = 86_400_000.0;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];

/// The moments that a text may mean, in milliseconds since 1970, each with its cost. A month stands for its first
/// day, and a time alone for one on the first day of 1970.
pub fn moments(text: &str) -> Vec<(f64, f64)> {
    let text = text.to_lowercase();
    let (times, days): (Vec<&str>, Vec<&str>) = text.split_whitespace().partition(|part| part.contains(':'));
    let Some(time) = times.first().map_or(Some(0.0), |time| time_of_day(time)) else { return Vec::new() };
    if days.is_empty() {
        return Vec::from_iter(times.first().map(|_| (time, 0.0)));
    }
    let parts: Vec<&str> = days
        .iter()
        .flat_map(|part| part.split(['-', '−', '–', '/', '.', ',', '\'']))
        .filter(|it| !it.is_empty())
        .collect();
    let named =
        |part: &str| MONTHS.iter().position(|month| part.len() >= 3 && month.starts_with(part)).map(|it| it as i8 + 1);
    let year = |part: &str| match (part.len(), part.parse::<i16>().ok()?) {
        (4, year @ 1700..2200) => Some(year),
        (2, year) => Some(year + if year < 50 { 2000 } else { 1900 }),
        _ => None,
    };
    let date = |year_part: &str, month: &str, day: &str| {
        let date = Date::new(year(year_part)?, named(month).or(month.parse().ok())?, day.parse().ok()?).ok()?;
        Some(date.duration_since(Date::constant(1970, 1, 1)).as_millis() as f64 + time)
    };
    let meanings = match parts[..] {
        [year, month]
            if year.len() == 4
                && (month.len() == 2 || named(month).is_some())
                && named(year).is_none()
                && !text.contains(['.', ',']) =>
        {
            vec![date(year, month, "1")]
        }
        [month, year]
            if named(month).is_some() && (year.len() == 4 || !text.contains(' ') || text.contains('\''))
                || year.len() == 4 && text.contains('/') =>
        {
            vec![date(year, month, "1")]
        }
        [year, month, day] if year.len() == 4 && named(year).is_none() => vec![date(year, month, day)],
        [first, second, year] => vec![date(year, second, first), date(year, first, second)],
        _ => Vec::new(),
    };
    meanings.into_iter().flatten().map(|moment| (moment, 0.0)).collect()
}

fn time_of_day(text: &str) -> Option<f64> {
    let parts: Vec<u8> = text.split(':').map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let is_time = parts.len() <= 3
        && parts[0] < 24
        && parts[1..].iter().all(|&part| part < 60)
        && text.split(':').skip(1).all(|it| it.len() == 2);
    is_time.then(|| parts.iter().zip([3.6e6, 6e4, 1e3]).map(|(&part, unit)| f64::from(part) * unit).sum())
}

/// The translator for an axis between these moments, and each as that reads it.
pub fn typed(moments: &[f64]) -> (&'static str, Vec<String>) {
    let is_brief = (moments[0] - moments[moments.len() - 1]).abs() < 30.0 * DAY;
    let (translator, format) = match moments.iter().all(|moment| (0.0..DAY).contains(moment)) {
        true => ("time", "%H:%M:%S"),
        false if is_brief || moments.iter().any(|moment| moment % DAY != 0.0) => ("datetime", "%Y-%m-%d %H:%M:%S"),
        false => ("date", "%Y-%m-%d"),
    };
    let text = |&moment: &f64| {
        jiff::Timestamp::from_millisecond(moment as i64).map(|it| it.strftime(format).to_string()).unwrap_or_default()
    };
    (translator, moments.iter().map(text).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn meanings(text: &str) -> Vec<String> {
        moments(text)
            .into_iter()
            .map(|(moment, _)| typed(&[moment, moment + 99.0 * DAY * f64::from(moment > DAY)]).1.remove(0))
            .collect()
    }

    #[test]
    fn dates_are_read_in_the_usual_forms() {
        for text in
            ["2021-03", "Mar 2021", "March 2021", "Mar-21", "2021-03-01", "1 Mar 2021", "Mar 1, 2021", "03/2021"]
        {
            assert_eq!(meanings(text), ["2021-03-01"], "{text}");
        }
        assert_eq!(meanings("3/4/2021"), ["2021-04-03", "2021-03-04"]);
        assert_eq!(meanings("18:30"), ["18:30:00"]);
        assert!(["2021", "Mar", "10-20", "1:2", "2021-13", "1999.05"].into_iter().all(|text| moments(text).is_empty()));
    }
}
