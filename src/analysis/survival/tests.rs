//! Simulated trials, drawn to the precision of a picture and rebuilt.

use fastrand::Rng;

use super::*;
use crate::sequence::median;

/// Of a plot of 700 by 450 pixels.
const PIXEL: (f64, f64) = (60.0 / 700.0, 1.0 / 450.0);

/// Patients join for 30 months and are followed until month 60, unless they drop out.
fn arm(random: &mut Rng, count: usize, hazard: f64) -> Vec<Patient> {
    let patient = |_| {
        let [event, dropout] = [hazard, 0.008].map(|rate| -(1.0 - random.f64()).ln() / rate);
        let censoring = dropout.min(60.0 - 30.0 * random.f64());
        Patient { time: event.min(censoring), has_event: event < censoring }
    };
    let mut patients: Vec<_> = (0..count).map(patient).collect();
    patients.sort_by(|a, b| a.time.total_cmp(&b.time));
    patients
}

/// Drops and marks within a pixel of each other merge, and each level is up to a quarter of a pixel off.
fn drawn(random: &mut Rng, patients: &[Patient], has_marks: bool) -> Figure {
    let mut corners = vec![(0.0, 1.0)];
    for (time, level) in estimate(patients).0 {
        let level = level + (random.f64() - 0.5) * PIXEL.1 / 2.0;
        match corners[1..].last_mut() {
            Some(last) if time - last.0 < PIXEL.0 => last.1 = level,
            _ => corners.push((time, level)),
        }
    }
    corners.push((patients[patients.len() - 1].time, corners[corners.len() - 1].1));
    let mut marks: Vec<_> = patients.iter().filter(|it| has_marks && !it.has_event).map(|it| it.time).collect();
    marks.dedup_by(|later, first| *later - *first < 2.0 * PIXEL.0);
    Figure { corners, marks, pixel: PIXEL, is_in_percent: false }
}

fn at_risk(patients: &[Patient], time: f64) -> u32 {
    patients.iter().filter(|patient| patient.time >= time).count() as u32
}

fn table(patients: &[Patient]) -> Vec<(f64, u32)> {
    (0..=6).map(|index| f64::from(index) * 10.0).map(|time| (time, at_risk(patients, time))).collect()
}

/// By the events that each arm has, against those that the log-rank test expects of it.
fn hazard_ratio(arms: [&[Patient]; 2]) -> f64 {
    let [first, second] = arms.map(|own| {
        let events = arms.concat().into_iter().filter(|patient| patient.has_event);
        let share = |time| f64::from(at_risk(own, time)) / f64::from(at_risk(arms[0], time) + at_risk(arms[1], time));
        own.iter().filter(|patient| patient.has_event).count() as f64 / events.map(|it| share(it.time)).sum::<f64>()
    });
    first / second
}

#[test]
fn simulated_trials_come_back() {
    let mut random = Rng::with_seed(1);
    for has_marks in [true, false] {
        let mut errors = Vec::new();
        for _ in 0..20 {
            let count = random.usize(50..=500);
            let arms = [0.025, 0.04].map(|hazard| arm(&mut random, count, hazard));
            let rebuilt = arms.each_ref().map(|arm| {
                let rebuilt = rebuild(&drawn(&mut random, arm, has_marks), &table(arm), None).unwrap();
                assert_eq!(table(&rebuilt.patients), table(arm));
                assert!(rebuilt.patients.is_sorted_by_key(|patient| patient.time));
                let [miss, _] = estimate(arm).misses(&estimate(&rebuilt.patients), [0.0, arm[count - 1].time]);
                assert!(miss < 0.005 && rebuilt.report.mean_miss < 0.005, "{miss}, {}", rebuilt.report);
                rebuilt.patients
            });
            errors.push((hazard_ratio([&rebuilt[0], &rebuilt[1]]) / hazard_ratio([&arms[0], &arms[1]]) - 1.0).abs());
        }
        assert!(median(errors.clone()).unwrap() < 0.01, "{errors:?}");
    }
}

/// Ten patients: two events at 2, one censored at 3, events at 5 and 8, and five censored at 12.
fn small() -> Figure {
    let corners = vec![(0.0, 1.0), (2.0, 0.8), (5.0, 0.8 * 6.0 / 7.0), (8.0, 0.8 * 5.0 / 7.0), (12.0, 0.8 * 5.0 / 7.0)];
    Figure { corners, marks: vec![3.0], pixel: (0.02, 0.002), is_in_percent: false }
}

fn rows(figure: &Figure, table: &str) -> String {
    let patients = rebuild(figure, &parse_table(table).unwrap(), None).unwrap().patients;
    Vec::from_iter(patients.iter().map(|it| format!("{}{}", it.time, if it.has_event { "" } else { "+" }))).join(" ")
}

#[test]
fn a_small_arm_is_exact_as_survival_or_incidence_and_in_percent() {
    let with = |level: fn(f64) -> f64, is_in_percent| {
        let corners = small().corners.iter().map(|&(time, own)| (time, level(own))).collect();
        Figure { corners, is_in_percent, ..small() }
    };
    for figure in
        [small(), with(|it| 100.0 * it, false), with(|it| 1.0 - it, false), with(|it| 100.0 - 100.0 * it, true)]
    {
        for table in ["0=10", "0=10,6=6,12=5,18=0"] {
            assert_eq!(rows(&figure, table), "2 2 3+ 5 8 12+ 12+ 12+ 12+ 12+");
        }
    }
}

#[test]
fn a_drop_at_a_time_of_the_table_comes_after_it() {
    let mut figure = small();
    figure.corners[1].0 = 1.995;
    assert!(rows(&figure, "0=10,2=10,4=7").starts_with("2 2 3+ 5"));
}

#[test]
fn the_total_of_events_tells_the_censoring() {
    let mut random = Rng::with_seed(2);
    let patients = arm(&mut random, 200, 0.03);
    let (figure, events) = (drawn(&mut random, &patients, false), estimate(&patients).0.len());
    let blind = rebuild(&figure, &[(0.0, 200)], None).unwrap();
    assert!(blind.report.events > events + 10 && blind.warnings[0].contains("too many events"));
    let told = rebuild(&figure, &[(0.0, 200)], Some(events as u32)).unwrap();
    assert_eq!((told.report.events, told.warnings.len()), (events, 0));
    let true_median = estimate(&patients).0.into_iter().find(|step| step.1 <= 0.5).unwrap().0;
    assert!((told.report.median.unwrap() - true_median).abs() < 1.0);
}

#[test]
fn numbers_that_cannot_be_true_are_refused_with_their_interval() {
    let refusal = |table, events| parse_table(table).and_then(|table| rebuild(&small(), &table, events)).unwrap_err();
    assert_eq!(refusal("0=10,6=6,9=7", None), "between 6 and 9 the number at risk rises from 6 to 7");
    assert!(refusal("0=100,4=70,10=69", None).starts_with("between 4 and 10 the curve falls so far that at most 51"));
    assert!(refusal("0=10,20=3", None).starts_with("between 0 and 20 the curve ends at 12"));
    assert!(refusal("0=10,4=0", None).starts_with("between 0 and 4 all patients leave"));
    assert!(refusal("4=7", None).contains("needed at 0"));
    assert!(refusal("0=10,6=6", Some(9)).contains("only 4 events"));
    assert!(refusal("0=100,9=50", Some(9)).contains("before 9 already"));
    for table in ["", "0=0", "0=1.5", "nan=3", "0=5,0=4", "0=2000000"] {
        assert!(parse_table(table).is_err(), "{table}");
    }
    let curve = |corners| rebuild(&Figure { corners, ..small() }, &[(0.0, 10)], None).unwrap_err();
    assert!(curve(vec![(0.0, 1.0), (2.0, 0.5), (4.0, 0.7)]).contains("turns back at 4"));
    assert!(curve(vec![(0.0, 0.6), (2.0, 0.5)]).contains("starts at 0.6"));
}

proptest::proptest! {
    #[test]
    fn any_table_is_met_or_refused(
        counts in proptest::collection::vec(0..40_u32, 1..6),
        step in 0.001..8.0,
        events in proptest::option::of(0..50_u32),
    ) {
        let mut counts = counts;
        counts.sort_by(|a, b| b.cmp(a));
        let table: Vec<_> = (0..).map(|index| f64::from(index) * step).zip(counts).collect();
        if let Ok(Rebuilt { patients, .. }) = rebuild(&small(), &table, events) {
            proptest::prop_assert!(table.iter().all(|&(time, count)| at_risk(&patients, time) == count));
        }
    }
}
