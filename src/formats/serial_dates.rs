//! Dates as a workbook has them: a count of days, shown through a number format.

use jiff::tz::TimeZone;

use crate::axes::{Library, name_and_format};
use crate::dtc::dates;
use crate::project::Project;

const DAY: f64 = 86_400_000.0;
/// The count of 1970-01-01.
const EPOCH: f64 = 25_569.0;
/// From March 1900, before which spreadsheets disagree, to the year 9999.
const COUNTS: std::ops::Range<f64> = 61.0..2_958_466.0;

/// The patterns in which a project's axes write dates and times.
pub struct SerialDates(Vec<String>);

impl SerialDates {
    pub fn of(project: &Project) -> Self {
        let choices = project.calibrations.iter().flat_map(|it| [&it.x_translator, &it.y_translator]);
        let pattern = |(name, own): (&str, Option<&str>)| {
            let usual = Library::built_in().translator(name).filter(|it| it.trans.starts_with("toDate"))?;
            Some(own.unwrap_or(&usual.format).to_owned())
        };
        let mut patterns: Vec<_> = choices.filter_map(|choice| name_and_format(choice)).filter_map(pattern).collect();
        patterns.dedup();
        Self(patterns)
    }

    /// The count and its number format. A workbook has no time zones, so the clock's reading counts.
    pub fn read(&self, text: &str) -> Option<(f64, &'static str)> {
        self.0.iter().find_map(|pattern| {
            let time = dates::read(text, pattern, &TimeZone::UTC).ok()? as f64;
            dates::write(time, pattern, &TimeZone::UTC).ok().filter(|again| again == text)?;
            let (count, has_clock) = (EPOCH + time / DAY, pattern.contains(['H', 'h', 'k', 'K', 'm', 's']));
            let format = match (pattern.contains("yyyy"), has_clock, pattern.contains('S')) {
                (true, false, _) => "yyyy-mm-dd",
                (true, true, false) => "yyyy-mm-dd hh:mm:ss",
                (true, true, true) => "yyyy-mm-dd hh:mm:ss.000",
                // Without its year a day is no date.
                (false, ..) if pattern.contains(['y', 'M', 'd', 'D', 'E']) => return None,
                (false, _, is_fine) => return Some((time / DAY, if is_fine { "hh:mm:ss.000" } else { "hh:mm:ss" })),
            };
            COUNTS.contains(&count).then_some((count, format))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_and_times_are_counts_of_days() {
        let read = |translator: &str, text| {
            let mut project = Project::new(Default::default());
            project.calibrations[0].x_translator = translator.into();
            SerialDates::of(&project).read(text)
        };
        assert_eq!(read("date", "2024-03-22"), Some((45_373.0, "yyyy-mm-dd")));
        assert_eq!(read("datetime:d/M/yyyy HH:mm", "22/3/2024 18:00"), Some((45_373.75, "yyyy-mm-dd hh:mm:ss")));
        assert_eq!(read("time", "06:00:00"), Some((0.25, "hh:mm:ss")));
        let texts = [("date", "1850-01-01"), ("day-month", "22-Mar"), ("names:2024-03-22", "2024-03-22")];
        assert_eq!(texts.map(|(translator, text)| read(translator, text)), [None; 3]);
    }
}
