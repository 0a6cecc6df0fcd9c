//! Each parser as a function of any bytes, which must return without a panic. `tests/fuzz` runs them under libFuzzer,
//! and the test below on seeded changes to good input.

use std::time::Duration;

use jiff::tz::TimeZone;

use crate::dtc::{Allowance, Braces, Machine, Program, dates};
use crate::formats::{self, Format};
use crate::picture::{PictureFile, Selection};
use crate::project::{Project, storage};
use crate::text::decode;

/// Input may hold endless loops, which are no fault.
fn briefly() -> Allowance {
    Allowance::of(Duration::from_millis(20))
}

pub fn dtc(bytes: &[u8]) {
    let _allowance = briefly();
    let result = Program::parse("input", &decode(bytes)).and_then(|program| {
        let tidy = program.formatted(Braces::OwnLine);
        let again = Program::parse("tidy", &tidy).map(|program| program.formatted(Braces::OwnLine));
        assert_eq!(again.ok(), Some(tidy), "formatting twice changes nothing");
        let mut machine = Machine::default();
        let value = machine.run(&program)?;
        machine.text(value)
    });
    result.map_err(|error| error.report()).ok();
}

/// A format, a line break, and a text or a number of milliseconds.
pub fn date(bytes: &[u8]) {
    let input = decode(bytes);
    let (format, text) = input.split_once('\n').unwrap_or(("yyyy-MM-dd", &input));
    let zone = dates::time_zone(text).unwrap_or(TimeZone::UTC);
    let read = [dates::read, dates::understand].map(|read| read(text, format, &zone).ok().map(|time| time as f64));
    for time in read.into_iter().chain([text.parse().ok()]).flatten() {
        dates::write(time, format, &zone).ok();
        dates::rounded(time, format, &zone).ok();
    }
}

pub fn number(bytes: &[u8]) {
    let _allowance = briefly();
    let text = decode(bytes);
    crate::axes::split_pair(&text).ok();
    text.parse::<crate::trace::Choice>().ok();
    text.parse::<crate::geometry::Region>().ok();
    if let Ok(number) = Project::new(Default::default()).environment().number(&text) {
        assert!(number.is_finite());
    }
}

pub fn table(bytes: &[u8]) {
    formats::values::Values::parse(bytes).ok();
}

pub fn project(bytes: &[u8]) {
    let _allowance = briefly();
    storage::from_text(&decode(bytes)).inspect(export_and_save).ok();
}

/// A project of DataThief, WebPlotDigitizer or Engauge.
pub fn foreign(bytes: &[u8]) {
    let _allowance = briefly();
    formats::import::parse(bytes).map(|(project, _)| export_and_save(&project)).ok();
}

fn export_and_save(project: &Project) {
    if let Ok(table) = project.table() {
        for format in [Format::Csv, Format::Json, Format::Text, Format::WpdJson] {
            format.doubts(project, &table);
            format.render(project, &table).ok();
        }
    }
    if let Ok(text) = storage::to_text(project) {
        assert_eq!(storage::from_text(&text).err(), None, "what is saved opens again");
    }
}

pub fn picture(bytes: &[u8]) {
    PictureFile { path: "input".into(), bytes: bytes.into() }.decode(&Selection::default()).ok();
}

#[cfg(test)]
mod tests {
    use std::panic::catch_unwind;
    use std::path::Path;

    use fastrand::Rng;

    const PIECES: [&str; 14] =
        ["-", "0", "1e999", "NaN", "9223372036854775807", "\"", "(", "]", ",", "\n", "\\", "é", "\u{1b}", "<a>"];

    /// Each file of a folder, or the first cell of each line of a file.
    fn seeds(place: &str) -> Vec<Vec<u8>> {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(place);
        let Ok(entries) = path.read_dir() else {
            let text = std::fs::read_to_string(path).unwrap();
            return text.lines().map(|line| line.split('\t').next().unwrap().replace('⏎', "\n").into()).collect();
        };
        let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect();
        paths.sort();
        paths.iter().map(|path| std::fs::read(path).unwrap()).collect()
    }

    fn changed(seeds: &[Vec<u8>], random: &mut Rng) -> Vec<u8> {
        let mut bytes = random.choice(seeds).unwrap().clone();
        for _ in 0..random.usize(1..4) {
            let start = random.usize(..=bytes.len());
            let end = (start + random.usize(..4)).min(bytes.len());
            let other = random.choice(seeds).unwrap();
            let piece = match random.u8(..4) {
                0 => Vec::new(),
                1 => (start..end).map(|_| random.u8(..)).collect(),
                2 => random.choice(PIECES).unwrap().into(),
                _ => other.iter().skip(random.usize(..=other.len())).take(random.usize(..24)).copied().collect(),
            };
            bytes.splice(start..end, piece);
        }
        bytes
    }

    fn survives(parser: fn(&[u8]), places: &[&str], rounds: usize) {
        let seeds: Vec<_> = places.iter().flat_map(|place| self::seeds(place)).collect();
        let mut random = Rng::with_seed(1);
        for input in (0..rounds).map(|_| changed(&seeds, &mut random)) {
            assert!(catch_unwind(|| parser(&input)).is_ok(), "on {:?}", String::from_utf8_lossy(&input));
        }
    }

    #[test]
    fn code_survives_changes() {
        survives(super::dtc, &["tests/dtc/cases.tsv", "tests/dtc/corners.tsv", "tests/dtc/additions.tsv"], 3000);
    }

    #[test]
    fn typed_values_survive_changes() {
        survives(super::date, &["tests/fuzz/seeds/date.txt"], 5000);
        survives(super::number, &["tests/fuzz/seeds/number.txt"], 2000);
        survives(super::table, &["tests/fuzz/seeds/table.txt"], 3000);
    }

    #[test]
    fn projects_survive_changes() {
        survives(super::project, &["tests/cli/version-1"], 1000);
        survives(super::foreign, &["tests/cli/foreign"], 1000);
    }

    #[test]
    fn pictures_survive_changes() {
        survives(super::picture, &["tests/cli/pictures"], 300);
    }
}
