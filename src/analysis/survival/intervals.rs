//! Events and censorings, from each time of the table to the next.
//!
//! Given how many are censored in an interval and when, each drop tells its events. That number is sought which
//! leaves as many at risk as the table says.

use super::Patient;
use super::curve::Curve;
use crate::number;

/// Marks hide each other, but so many patients to a mark mean that most were not seen.
const MOST_TO_A_MARK: u32 = 4;
/// So many numbers of censorings on each side of a guess are tried too.
const NEIGHBOURS: u32 = 12;

struct Interval<'a> {
    curve: &'a Curve,
    span: [f64; 2],
    drops: &'a [(f64, f64)],
    marks: &'a [f64],
    /// At its start: the number at risk, and the level of the rebuilt curve.
    at_risk: u32,
    level: f64,
}

#[derive(Default)]
struct Outcome {
    patients: Vec<Patient>,
    events: u32,
    level: f64,
    /// The sum of the squared distances from the figure's levels, in pixels.
    misfit: f64,
}

pub fn patients(curve: &Curve, table: &[(f64, u32)], total: Option<u32>) -> Result<Vec<Patient>, String> {
    let (mut patients, mut level, mut events) = (Vec::new(), 1.0, 0);
    for (index, &(from, at_risk)) in table.iter().enumerate() {
        let next = table.get(index + 1);
        let until = next.map_or(f64::INFINITY, |next| next.0);
        let [first, last] = [from, until].map(|time| curve.steps.0.partition_point(|step| step.0 < time));
        let marks = [from, until].map(|time| curve.marks.partition_point(|&mark| mark < time));
        let (drops, marks) = (&curve.steps.0[first..last], &curve.marks[marks[0]..marks[1]]);
        let interval = Interval { curve, span: [from, until.min(curve.end)], drops, marks, at_risk, level };
        let outcome = match (next, total) {
            (Some(&(_, remaining)), _) => interval.leaving(at_risk - remaining),
            (None, Some(total)) => interval.last_with(total, events)?,
            (None, None) => interval.last_after(&patients),
        };
        (level, events) = (outcome.level, events + outcome.events);
        patients.extend(outcome.patients);
    }
    patients.resize(table[0].1 as usize, Patient { time: curve.end, has_event: false });
    Ok(patients)
}

/// The least number up to `most` for which something holds that then goes on holding, or else `most`.
fn least(most: u32, holds: impl Fn(u32) -> bool) -> u32 {
    let (mut low, mut high) = (0, most);
    while low < high {
        let middle = low.midpoint(high);
        if holds(middle) { high = middle } else { low = middle + 1 }
    }
    low
}

/// The one of least cost, and of those the first.
fn best(outcomes: impl Iterator<Item = (f64, Outcome)>) -> Outcome {
    outcomes.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or_default().1
}

impl Interval<'_> {
    /// On the marks, or evenly where there are none.
    fn censoring_times(&self, count: u32) -> Vec<f64> {
        let (marks, [from, to]) = (self.marks.len() as u32, self.span);
        let marked = if count <= marks.saturating_mul(MOST_TO_A_MARK) { count } else { marks };
        let share = |index: u32, count: u32| (f64::from(index) + 0.5) / f64::from(count);
        let on_marks = (0..marked).map(|index| self.marks[(share(index, marked) * f64::from(marks)) as usize]);
        let evenly = (0..count - marked).map(|index| from + (to - from) * share(index, count - marked));
        let mut times: Vec<_> = on_marks.chain(evenly).collect();
        times.sort_by(f64::total_cmp);
        times
    }

    fn run(&self, censored: u32, most_events: u32) -> Outcome {
        let mut outcome = Outcome { level: self.level, ..Outcome::default() };
        let mut times = self.censoring_times(censored).into_iter().peekable();
        let mut censor_before = |limit: f64, patients: &mut Vec<Patient>| {
            while let Some(time) = times.next_if(|&time| time < limit && patients.len() < self.at_risk as usize) {
                let rounded = self.curve.rounded(time);
                // Rounding must not move a patient past a drop, or out of the interval.
                let earliest = patients.last().map_or(self.span[0], |patient| patient.time);
                let time = if (earliest..limit.min(self.span[1])).contains(&rounded) { rounded } else { time };
                patients.push(Patient { time: time.max(earliest), has_event: false });
            }
        };
        for &(time, level) in self.drops {
            censor_before(time, &mut outcome.patients);
            let at_risk = self.at_risk - outcome.patients.len() as u32;
            let wanted = (f64::from(at_risk) * (1.0 - level / outcome.level)).round() as u32;
            let events = wanted.min(at_risk).min(most_events - outcome.events);
            outcome.level *= 1.0 - f64::from(events) / f64::from(at_risk.max(1));
            outcome.events += events;
            outcome.misfit += ((outcome.level - level) / self.curve.pixel.1.max(1e-6)).powi(2);
            outcome.patients.extend((0..events).map(|_| Patient { time, has_event: true }));
        }
        censor_before(f64::INFINITY, &mut outcome.patients);
        outcome
    }

    /// With exactly so many patients leaving.
    fn leaving(&self, count: u32) -> Outcome {
        let first = least(count, |censored| self.run(censored, u32::MAX).events + censored >= count);
        // One more censoring may take the place of one event, so several numbers can fit the table.
        let outcomes = (first..=count.min(first + 2)).map(|censored| self.run(censored, count - censored));
        best(
            outcomes
                .filter(|outcome| outcome.patients.len() == count as usize)
                .map(|outcome| (outcome.misfit, outcome)),
        )
    }

    /// The last interval has no number to meet. Censoring goes by the marks or at the earlier rate, as far as the
    /// heights of the drops agree.
    fn last_after(&self, earlier: &[Patient]) -> Outcome {
        let [from, to] = self.span;
        let censored = earlier.iter().filter(|patient| !patient.has_event).count() as f64;
        let guess = match self.curve.marks.is_empty() {
            false => self.marks.len() as u32,
            true if earlier.is_empty() => return self.run(0, u32::MAX),
            true => (censored * (to - from) / (from - self.curve.start)).round() as u32,
        };
        let guess = guess.min(self.at_risk - 1);
        let tried = |censored: u32| {
            let outcome = self.run(censored, u32::MAX);
            (outcome.misfit + f64::from(censored.abs_diff(guess)).powi(2) / f64::from(guess + 1), outcome)
        };
        best((guess.saturating_sub(NEIGHBOURS)..=self.at_risk.min(guess + NEIGHBOURS)).map(tried))
    }

    /// The last interval, where all intervals together have `total` events.
    fn last_with(&self, total: u32, earlier: u32) -> Result<Outcome, String> {
        let (wanted, slack) = (total.saturating_sub(earlier), 2 + total / 20);
        let (most, from) = (earlier + self.run(0, u32::MAX).events, number::text(self.span[0]));
        if earlier > total.saturating_add(slack) {
            return Err(format!("there are {earlier} events before {from} already, so there cannot be {total} in all"));
        } else if total > most + slack {
            return Err(format!("even without censoring after {from} there are only {most} events, not {total}"));
        }
        let first = least(self.at_risk, |censored| self.run(censored, u32::MAX).events <= wanted);
        // A total that is a little off must not cost the curve its drops.
        let tried = |censored: u32| {
            let outcome = self.run(censored, u32::MAX);
            (outcome.misfit + (10.0 * f64::from(outcome.events.abs_diff(wanted))).powi(2), outcome)
        };
        Ok(best((first.saturating_sub(NEIGHBOURS)..=self.at_risk.min(first + NEIGHBOURS)).map(tried)))
    }
}
