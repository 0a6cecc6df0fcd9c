//! Choosing the points of a trace. Each choice is made on the saved project, with no picture to trace again.

use crate::desk::{Desk, in_repository};
use crate::trace::{desk, is_on_the_curve, level, rows, tracing};

fn chosen(choice: &str) -> Vec<[f64; 2]> {
    let desk = desk();
    desk.output(&tracing("--save figure.ron"));
    std::fs::remove_file(desk.path("figure.png")).unwrap();
    let rows = rows(&desk.run(&["export", "figure.ron", "--points", choice]).out);
    assert!(rows.iter().all(is_on_the_curve));
    rows
}

/// The distances between neighbours, with each axis scaled so.
fn steps(rows: &[[f64; 2]], [x_scale, y_scale]: [f64; 2]) -> Vec<f64> {
    assert!(rows.len() > 10);
    rows.windows(2)
        .map(|pair| ((pair[1][0] - pair[0][0]) * x_scale).hypot((pair[1][1] - pair[0][1]) * y_scale))
        .collect()
}

const PIXELS: [f64; 2] = [66.0, 4.4];

#[test]
fn output_distance_lands_on_round_values() {
    let xs: Vec<_> = chosen("output=0.5").iter().map(|row| row[0]).collect();
    assert_eq!(xs, (1..=19).map(|halves| f64::from(halves) / 2.0).collect::<Vec<_>>());
}

#[test]
fn input_distance_counts_pixels_along_the_axis_or_the_path() {
    assert!(steps(&chosen("input=33"), [66.0, 0.0]).iter().all(|step| (step - 33.0).abs() < 0.1));
    assert!(steps(&chosen("input-path=5"), PIXELS).iter().all(|step| (step - 5.0).abs() < 0.1));
}

#[test]
fn output_distance_along_the_path_is_in_the_units_of_the_axes() {
    let steps = steps(&chosen("output-path=2"), [1.0, 1.0]);
    // A step over a peak is shorter as the crow flies.
    assert!(
        steps.iter().all(|&step| step < 2.02)
            && steps.iter().filter(|&&step| step > 1.95).count() * 10 > steps.len() * 8
    );
}

#[test]
fn a_count_runs_from_end_to_end() {
    let rows = chosen("count=7");
    assert!(rows.len() == 7 && (rows[0][0] - 0.5).abs() < 0.02 && (rows[6][0] - 9.5).abs() < 0.02);
}

#[test]
fn the_fewest_points_stay_within_the_tolerance() {
    let rows = chosen("fewest=1");
    assert!(rows.len() < 40);
    for pair in rows.windows(2) {
        let ([x, y], slope) =
            ([0, 1].map(|i| (pair[0][i] + pair[1][i]) / 2.0), (pair[1][1] - pair[0][1]) / (pair[1][0] - pair[0][0]));
        assert!((y - level(x)).abs() * PIXELS[1] / (slope * PIXELS[1] / PIXELS[0]).hypot(1.0) < 1.2);
    }
}

#[test]
fn a_listed_value_that_the_curve_does_not_reach_is_a_warning() {
    let outcome = desk().run(&tracing("--points at=7;2;12"));
    assert_eq!(rows(&outcome.out).iter().map(|row| row[0]).collect::<Vec<_>>(), [2.0, 7.0]);
    assert!(outcome.errors.contains("does not reach x = 12"), "{}", outcome.errors);
}

#[test]
fn steps_per_decade_land_on_the_powers_of_ten() {
    let rows = rows(&Desk::new().output(&["export", &in_repository("samples/filter.ron"), "--points=per-decade=1"]));
    assert_eq!(rows.iter().map(|row| row[0]).collect::<Vec<_>>(), [100.0, 1000.0, 10000.0]);
}

#[test]
fn an_impossible_choice_is_refused() {
    for (choice, cause) in [
        ("--points output=0", "above zero"),
        ("--points count=2.5", "whole number"),
        ("--points output=1e-12", "larger step"),
    ] {
        let outcome = desk().run(&tracing(choice));
        assert!(outcome.status != 0 && outcome.errors.contains(cause), "{}", outcome.errors);
    }
}
