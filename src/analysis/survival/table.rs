//! The table of numbers at risk, and whether it can be true.

use super::curve::{Curve, told};
use crate::number;

const MOST_PATIENTS: u32 = 1_000_000;
const MOST_TIMES: usize = 1_000;

/// Reads `T=N,T=N,...`.
pub fn parse_table(text: &str) -> Result<Vec<(f64, u32)>, String> {
    let entry = |entry: &str| {
        let read =
            entry.split_once('=').and_then(|(time, count)| time.trim().parse().ok().zip(count.trim().parse().ok()));
        read.ok_or_else(|| format!("`{}` is not a time, `=` and a whole number, as in 0=120,6=95", entry.trim()))
    };
    let table = text.split(',').map(entry).collect::<Result<Vec<_>, _>>()?;
    check_table(&table).map(|()| table)
}

pub fn table_text(table: &[(f64, u32)]) -> String {
    Vec::from_iter(table.iter().map(|(time, count)| format!("{}={count}", number::text(*time)))).join(",")
}

fn interval(from: f64, to: f64) -> String {
    format!("between {} and {}", number::text(from), number::text(to))
}

/// All that needs no curve.
pub fn check_table(table: &[(f64, u32)]) -> Result<(), String> {
    if !table.first().is_some_and(|(_, count)| (1..=MOST_PATIENTS).contains(count)) {
        return Err(format!("the first number at risk must be from 1 to {MOST_PATIENTS}"));
    }
    if table.len() > MOST_TIMES || table.iter().any(|(time, _)| !time.is_finite()) {
        return Err(format!("the numbers at risk need times that are numbers, and at most {MOST_TIMES}"));
    }
    for (&(from, before), &(to, after)) in table.iter().zip(&table[1..]) {
        if to <= from {
            return Err(format!("the times must rise, but {} follows {}", number::text(to), number::text(from)));
        } else if after > before {
            return Err(format!("{} the number at risk rises from {before} to {after}", interval(from, to)));
        }
    }
    Ok(())
}

/// The entries that have patients. The curve is made to span them, and to end before the first that has none.
pub fn agreed(table: &[(f64, u32)], curve: &mut Curve) -> Result<Vec<(f64, u32)>, String> {
    let ((time_slack, level_slack), (start, all)) = (curve.slack(), table[0]);
    if start > curve.start + time_slack {
        return Err(format!("the number at risk is needed at {}, where the curve starts", told(curve.start)));
    }
    let (kept, empty) = table.split_at(table.partition_point(|(_, count)| *count > 0));
    for (&(from, before), &(to, after)) in table.iter().zip(&table[1..]) {
        let [high, low] = [from + time_slack, to - time_slack].map(|time| curve.steps.level_before(time));
        // Censoring takes patients and leaves the level, so the level cannot fall faster than their number.
        let most = f64::from(before) * (low + level_slack) / (high - level_slack).max(f64::MIN_POSITIVE);
        let most = most.min(f64::from(all) * (low + level_slack)).ceil();
        let fault = if after > 0 && to > curve.end + time_slack {
            format!("the curve ends at {}, but {after} are still at risk", told(curve.end))
        } else if f64::from(after) > most {
            format!("the curve falls so far that at most {most} of {before} can remain, not {after}")
        } else if after == 0
            && curve.steps.level_before(to + time_slack) > curve.steps.level_before(f64::MAX) + level_slack
        {
            "all patients leave, but the curve falls later too".into()
        } else {
            continue;
        };
        return Err(format!("{} {fault}", interval(from, to)));
    }
    let last = kept[kept.len() - 1].0;
    curve.end = empty.first().map_or(curve.end, |(time, _)| curve.end.min(time - curve.pixel.0 / 10.0)).max(last);
    curve.start = start;
    if curve.end <= curve.start {
        return Err(format!("no patient is at risk after {}, where the curve starts", told(start)));
    }
    // Visits fall on the table's times, and a patient who leaves at one still counts there.
    let visit =
        |time: f64| kept.iter().map(|entry| entry.0).find(|own| (0.0..curve.pixel.0 / 2.0).contains(&(own - time)));
    let interval_start = |time: f64| kept.iter().map(|entry| entry.0).rfind(|&own| own <= time).unwrap_or(start);
    let settled = |time: f64| visit(time).unwrap_or(curve.rounded(time).max(interval_start(time)));
    let steps = curve.steps.0.iter().map(|&(time, level)| (settled(time), level)).collect();
    (curve.steps.0, curve.marks) = (steps, curve.marks.iter().map(|&time| settled(time)).collect());
    Ok(kept.to_vec())
}
