//! The numbers that a project gives, with every doubt about them.

mod facts;
mod further;
mod gaps;
mod row;

use std::collections::BTreeSet;

pub use self::facts::{Calibrated, Facts, Warning};
pub use self::further::{Key, Rows};
use self::gaps::Gaps;
pub use self::row::Row;
use super::{Anchor, Data, Kept, Point, Project, Series};
use crate::axes::{Axis, CalibrationError, Mapping, Shown, ValueError};
use crate::detect::reading::SeriesKind;
use crate::doubt::{Doubt, Gravity, Kind, Subject};

/// A point whose error is this many times that of the references gets a warning.
const MOST_LEVERAGE: f64 = 20.0;
/// So many rows, spread over a series, are checked against faults in the user's definitions.
const CHECKED_ROWS: usize = 200;
const MOST_ROWS: usize = 3_000_000;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    pub series: Vec<SeriesTable>,
    pub warnings: Vec<Warning>,
    /// Remarks that ask for no action.
    pub notes: Vec<String>,
    pub calibrations: Vec<Calibrated>,
    /// Whether each row starts with the name of its series.
    pub names_series: bool,
    /// The names of the computed columns.
    pub computed: Vec<String>,
    /// The columns that come after those.
    pub further: BTreeSet<Key>,
    /// Whether it is a part of a table that has errors along X.
    pub has_x_errors: bool,
    /// Whether it holds every figure of a paper.
    pub is_paper: bool,
}

#[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct SeriesTable {
    /// No other series of the table has it.
    pub name: String,
    pub facts: Facts,
    pub rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum TableError {
    #[error("the axes are not calibrated: {0}")]
    Calibration(#[from] CalibrationError),
    #[error(transparent)]
    Value(#[from] ValueError),
    #[error("there are no points yet: trace a curve, or place points")]
    NoData,
    #[error("the series have more points than the limit of {} million in all", MOST_ROWS / 1_000_000)]
    TooLarge,
    #[error("{0}")]
    Columns(String),
}

impl Project {
    /// The values of every series that has any, with the computed columns and without the rows that the filter refuses.
    pub fn table(&self) -> Result<Table, TableError> {
        let filled: Vec<_> = self.series.iter().filter(|series| series.has_data()).collect();
        if filled.is_empty() {
            return Err(TableError::NoData);
        }
        let mut table = Table { names_series: filled.len() > 1, calibrations: self.calibrated(), ..Default::default() };
        let (shared, mut room) = (self.own_doubts(), MOST_ROWS);
        shared.iter().for_each(|doubt| table.tell(doubt, &self.owner_of(doubt.subject), None));
        for series in filled {
            let ((mut rows, doubts), mut facts) = (self.rows_of(series)?, self.facts_of(series, &shared));
            room = room.checked_sub(rows.len()).ok_or(TableError::TooLarge)?;
            let owner = if table.names_series { format!("{}: ", series.name) } else { String::new() };
            doubts.iter().for_each(|kept| table.tell(&kept.as_doubt(Subject::Figure), &owner, Some(series)));
            note_doubts(&doubts, &mut rows, &mut facts);
            table.series.push(SeriesTable { name: series.name.clone(), facts, rows });
        }
        self.compute_columns(&mut table).map_err(TableError::Columns)?;
        table.further = table.further_columns();
        // Calibrations that were made by hand need not be panels, and a translator shows its names in X or Y.
        let plots = || self.calibrations.iter().map(|calibration| &calibration.plot);
        let has_names = plots().flat_map(|plot| &plot.categories).any(|names| !names.is_empty())
            || table.rows().any(|row| Axis::BOTH.into_iter().any(|axis| row.hides_its_name(axis)));
        table.further.retain(|key| match key {
            Key::Panel => plots().any(|plot| !plot.panel.is_empty()),
            Key::Category | Key::YCategory => has_names,
            _ => true,
        });
        Ok(table)
    }

    /// The values of one of this project's series, and the doubts that go with them.
    pub fn rows_of(&self, series: &Series) -> Result<(Vec<Row>, Vec<Kept>), TableError> {
        let calibration = self.calibration_of(series);
        let mapping = series.needs_calibration().then(|| self.mapping(calibration)).transpose()?;
        let maker = Rows::new(series, calibration, mapping.as_ref());
        let weak = mapping.as_ref().and_then(|mapping| mapping.quality(self.picture.size).warning);
        let mut doubts = Vec::from_iter(weak.map(|text| Kept::new(Kind::WeakCalibration { text }, None)));
        let mut gaps = Gaps::of(mapping.as_ref());
        let rows: Vec<_> = match (&series.data, &mapping) {
            (Data::Points(points), _) => points
                .iter()
                .enumerate()
                .filter_map(|(index, point)| Some(maker.of(index, &gaps.spared(point)?, None)))
                .collect::<Result<_, _>>()?,
            (Data::Traced(traced), Some(mapping)) => {
                gaps.look_along(&traced.path);
                let selection = series.choice.apply(&traced.path, mapping)?;
                doubts.extend(selection.warning.map(|text| Kept::new(Kind::ChoiceOfPoints { text }, None)));
                let rows = selection.points.iter().map(|chosen| maker.of(0, &Point::new(chosen.at), chosen.exact_x));
                rows.collect::<Result<_, _>>()?
            }
            _ => Vec::new(),
        };
        doubts.extend(gaps.doubts);
        if let Some(mapping) = &mapping {
            let farthest = rows.iter().map(|row| (mapping.leverage(row.at), row.at)).max_by(|a, b| a.0.total_cmp(&b.0));
            doubts.extend(farthest.filter(|(leverage, _)| *leverage > MOST_LEVERAGE).map(|(leverage, at)| {
                Kept::new(Kind::FarFromReferences { factor: leverage.round() as u32 }, Some(at))
            }));
            let faults = doubts_about_definitions(mapping, &rows);
            doubts.extend(faults.map(|text| Kept::new(Kind::FaultyDefinition { text }, None)));
        }
        doubts.extend(series.trace_is_outdated().then(|| Kept::new(Kind::OutdatedTrace, None)));
        doubts.extend(series.open_doubts().into_iter().map(|(kept, _)| kept));
        Ok((rows, doubts))
    }
}

/// A doubt about a point, or about a few numbers at a place, is that of the nearest row. Others are about all.
fn note_doubts(doubts: &[Kept], rows: &mut [Row], facts: &mut Facts) {
    for kept in doubts.iter().filter(|kept| kept.kind.gravity() > Gravity::Note) {
        let place = match kept.about {
            Anchor::Point(at) => Some(at),
            _ => kept.at.filter(|_| kept.kind.gravity() == Gravity::Point),
        };
        match place.and_then(|at| rows.iter_mut().min_by(|a, b| a.at.distance(at).total_cmp(&b.at.distance(at)))) {
            Some(row) => row.further.push((Key::Doubt, Shown::Text(kept.kind.name().into()))),
            None => facts.doubts.push(kept.kind.name().into()),
        }
    }
}

fn doubts_about_definitions(mapping: &Mapping, rows: &[Row]) -> impl Iterator<Item = String> {
    let checked = || rows.iter().step_by(rows.len().div_ceil(CHECKED_ROWS).max(1));
    let of_translator = |axis| {
        checked().filter(|_| mapping.is_translated(axis)).find_map(|row| {
            let worth = mapping.pixel_worth(row.at).ok()?.along(axis);
            mapping.doubt_about_translation(axis, row.value.along(axis), worth)
        })
    };
    let of_system = checked().find_map(|row| mapping.check_round_trip(row.at).err()).map(|error| error.0);
    [of_system, of_translator(Axis::X), of_translator(Axis::Y)].into_iter().flatten()
}

impl Table {
    /// Adds these sentences as plain doubts.
    pub fn warn(&mut self, warnings: impl IntoIterator<Item = String>) {
        self.warnings.extend(warnings.into_iter().map(Warning::from));
    }

    pub fn tell(&mut self, doubt: &Doubt, owner: &str, series: Option<&Series>) {
        let warning = Warning::new(doubt, owner, series);
        if doubt.is_note() { self.notes.push(warning.text) } else { self.warnings.push(warning) }
    }

    /// For a table that joins others. `owner` goes before the words of each warning and note.
    pub fn attribute_doubts(&mut self, owner: &str) {
        let texts = self.warnings.iter_mut().map(|warning| &mut warning.text).chain(&mut self.notes);
        texts.for_each(|text| text.insert_str(0, owner));
    }

    /// Puts another table after this one.
    pub fn join(&mut self, other: Self) {
        self.series.extend(other.series);
        self.warnings.extend(other.warnings);
        self.notes.extend(other.notes);
        self.calibrations.extend(other.calibrations);
        self.further.extend(other.further);
        (self.names_series, self.computed) = (true, other.computed);
    }

    /// Curves and markers have the same columns, so a table of those alone does not tell its kinds.
    pub fn further_columns(&self) -> BTreeSet<Key> {
        let all = || self.series.iter().map(|series| &series.facts);
        let differ = |differs: fn(&Facts, &Facts) -> bool| all().zip(all().skip(1)).any(|(a, b)| differs(a, b));
        let is_special = |facts: &Facts| !matches!(facts.kind, Some(SeriesKind::Curve | SeriesKind::Markers));
        let mut keys = BTreeSet::new();
        keys.extend(self.rows().flat_map(Row::columns));
        keys.extend(differ(|a, b| a.panel != b.panel).then_some(Key::Panel));
        keys.extend((differ(|a, b| a.kind != b.kind) && all().any(is_special)).then_some(Key::Kind));
        keys
    }

    pub fn rows(&self) -> impl Iterator<Item = &Row> {
        self.series.iter().flat_map(|series| &series.rows)
    }

    /// How many error values every row gets along an axis: two if any bar is asymmetric, one if there is any bar at all.
    pub fn error_columns(&self, axis: Axis) -> usize {
        self.fullest_row(axis).map_or(0, |row| row.bar(axis).iter().flatten().count())
    }

    /// The row with the most error values along an axis.
    pub fn fullest_row(&self, axis: Axis) -> Option<&Row> {
        self.rows().max_by_key(|row| row.bar(axis).iter().flatten().count())
    }
}
