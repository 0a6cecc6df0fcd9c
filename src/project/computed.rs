//! The computed columns and the filter of a project's exports.

use super::{Project, Row, SeriesTable, Table};
use crate::analysis::columns::{Calculation, Cell, Plan, Verdict};
use crate::axes::{Axis, Shown};
use crate::dtc::Value;
use crate::number;

const MOST_COLUMNS: usize = 200;
/// Of all computed cells together, in bytes.
const MOST_ROOM: usize = 512 << 20;
/// A float holds these in full. Further digits would show only the noise of rounding.
const DIGITS: u8 = 15;
/// What an export may call its own columns.
const TAKEN_NAMES: [&str; 7] = ["series", "x", "y", "e1", "e2", "xe1", "xe2"];

impl Project {
    /// Adds the columns to a table of this project, and drops the rows that its filter refuses.
    pub(super) fn compute_columns(&self, table: &mut Table) -> Result<(), String> {
        if self.columns.code().next().is_none() {
            return Ok(());
        }
        if self.columns.computed.len() > MOST_COLUMNS {
            return Err(format!("there are more computed columns than the limit of {MOST_COLUMNS}"));
        }
        let plan = self.columns.plan().map_err(|error| format!("the computed columns: {}", error.report()))?;
        table.computed = names(&plan)?;
        table.warn(plan.doubts());
        let (errors, mut room) = ([Axis::Y, Axis::X].map(|axis| table.error_columns(axis)), MOST_ROOM);
        for series in &mut table.series {
            let owner = if table.names_series { format!("{}: ", series.name) } else { String::new() };
            self.compute_series(&plan, errors, series, &mut room).map_err(|cause| format!("{owner}{cause}"))?;
        }
        if table.rows().next().is_none() {
            table.warn(["the filter leaves no rows".into()]);
        }
        Ok(())
    }

    /// Each series starts anew, so that a running sum is its own.
    fn compute_series(
        &self,
        plan: &Plan,
        errors: [usize; 2],
        series: &mut SeriesTable,
        room: &mut usize,
    ) -> Result<(), String> {
        let headings = [&["x", "y"], &["e1", "e2"][..errors[0]], &["xe1", "xe2"][..errors[1]]].concat();
        let mut interpreter = self.environment().interpreter();
        let name = interpreter.machine.new_string(&series.name);
        interpreter.machine.set_global("series", name);
        let mut calculation = Calculation::new(plan, interpreter, headings.into_iter().map(String::from).collect())?;
        calculation.run_all(|rows| {
            for (number, mut row) in (1..).zip(std::mem::take(&mut series.rows)) {
                let ([e1, e2], [xe1, xe2]) = (row.errors(Axis::Y), row.errors(Axis::X));
                // These serve where the table has no such column.
                for (name, value) in
                    [("px", row.at.x), ("py", row.at.y), ("e1", e1), ("e2", e2), ("xe1", xe1), ("xe2", xe2)]
                {
                    rows.machine.set_global(name, Value::Float(value));
                }
                let mut computed = Vec::new();
                let verdict = rows.run(number, &cells(&row, errors), |cell| computed.extend(shown(cell, room)));
                match verdict.map_err(|cause| format!("row {number}, where x is {}: {cause}", row.text(Axis::X)))? {
                    _ if *room == 0 => {
                        return Err(format!(
                            "the computed columns are larger than the limit of {} MB",
                            MOST_ROOM >> 20
                        ));
                    }
                    Verdict::Keep => row.computed = computed,
                    Verdict::Skip => continue,
                    Verdict::Exit => break,
                }
                series.rows.push(row);
            }
            Ok(())
        })
    }
}

fn names(plan: &Plan) -> Result<Vec<String>, String> {
    let mut names: Vec<String> = Vec::new();
    for name in plan.shown().map(|formula| formula.name()) {
        if TAKEN_NAMES.contains(&name) || names.iter().any(|earlier| earlier == name) {
            return Err(format!(
                "two columns would be named `{name:.40}`: give the computed one a name of its own, like `a = …`"
            ));
        }
        names.push(name.into());
    }
    Ok(names)
}

/// The exported cells, as text and as numbers. A date's number is its time.
fn cells(row: &Row, errors: [usize; 2]) -> Vec<(String, f64)> {
    let values = [Axis::X, Axis::Y].map(|axis| match row.shown[axis as usize] {
        Shown::Number(number) => (row.text(axis), number),
        Shown::Text(_) => (row.text(axis), row.value.along(axis)),
    });
    let errors =
        [Axis::Y, Axis::X].into_iter().zip(errors).flat_map(|(axis, count)| row.errors(axis).into_iter().take(count));
    values.into_iter().chain(errors.map(|error| (number::text(error), error))).collect()
}

/// None once there is no room left.
fn shown(cell: Cell, room: &mut usize) -> Option<Shown> {
    let length = if let Cell::Text(text) = cell { text.len() } else { 0 };
    *room = room.saturating_sub(size_of::<Shown>() + length);
    (*room > 0).then(|| match cell {
        Cell::Nil => Shown::Text(String::new()),
        Cell::Int(int) => Shown::Number(int as f64),
        Cell::Float(float) => Shown::Number(number::significant(float, DIGITS)),
        Cell::Text(text) => Shown::Text(text.into()),
    })
}
