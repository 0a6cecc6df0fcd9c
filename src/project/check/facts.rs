//! A report in words.

use super::report::{CalibrationReport, Level, PictureState, Range, Report, SeriesReport};
use crate::number;
use crate::text::counted;

/// The units of time, in the milliseconds that dates count.
const TIMES: [(f64, &str); 5] = [(86_400e3, "days"), (3_600e3, "hours"), (60e3, "minutes"), (1e3, "s"), (0.0, "ms")];

impl Report {
    /// Such as "1 warning, 2 series, 640 points".
    pub fn headline(&self) -> String {
        let found = [Level::Error, Level::Warning].into_iter().filter(|&level| self.count(level) > 0);
        let mut parts: Vec<_> = found.map(|level| counted(self.count(level), &level.to_string())).collect();
        if parts.is_empty() {
            parts.push("ok".into());
        }
        if self.picture.is_some() {
            parts.push(format!("{} series", self.series.iter().filter(|series| series.count > 0).count()));
            parts.push(counted(self.series.iter().map(|series| series.count).sum(), "point"));
        }
        parts.join(", ")
    }

    /// A line for the picture, each calibration, the code and each series.
    pub fn facts(&self) -> Vec<String> {
        let picture = self.picture.iter().map(|picture| {
            let name = picture.path.rsplit(['/', '\\']).next().filter(|name| !name.is_empty());
            match (name.map(|name| format!("{name}, ")).unwrap_or_default(), picture.state) {
                (name, state @ (PictureState::Missing | PictureState::Unreadable)) => format!("picture: {name}{state}"),
                (name, state) => format!("picture: {name}{} x {}, {state}", picture.size.width, picture.size.height),
            }
        });
        let code = self.dtc.iter().map(|code| match (code.definitions, code.compiles) {
            (0, true) => "DTC: none of its own".into(),
            (count, true) => format!("DTC: {}, compiles", counted(count, "definition")),
            (count, false) => format!("DTC: {}, does not compile", counted(count, "definition")),
        });
        let calibrations = self.calibrations.iter().map(calibration);
        picture.chain(calibrations).chain(code).chain(self.series.iter().map(series)).collect()
    }
}

fn calibration(report: &CalibrationReport) -> String {
    let start = format!("{}: {}", report.name, report.axes);
    let Some(quality) = report.quality else { return format!("{start}, does not work") };
    let [x, y] = [(report.pixel_x, report.is_time[0]), (report.pixel_y, report.is_time[1])].map(|(ends, is_time)| {
        match ends.map(|ends| ends.map(|worth| amount(worth, is_time))) {
            Some([least, most]) if least == most => least,
            Some([least, most]) => format!("{least} to {most}"),
            None => "unknown".into(),
        }
    });
    format!("{start}, quality {:.0}%, a pixel is {x} in X and {y} in Y", quality * 100.0)
}

fn amount(worth: f64, is_time: bool) -> String {
    match TIMES.iter().find(|(unit, _)| is_time && worth >= *unit) {
        Some((unit, name)) => {
            let count = worth / unit.max(1.0);
            format!("{} {name}", number::text(number::rounded(count, count / 100.0)))
        }
        None => number::text(worth),
    }
}

fn series(report: &SeriesReport) -> String {
    let span = |name: &str, range: &Option<Range>| {
        range.as_ref().map(|range| format!(", {name} {} to {}", range.min_text, range.max_text)).unwrap_or_default()
    };
    format!("{}: {}{}{}", report.name, counted(report.count, "point"), span("X", &report.x), span("Y", &report.y))
}
