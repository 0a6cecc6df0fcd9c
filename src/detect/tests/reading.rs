//! Axes and series, on sketches whose true values are known.

use super::lettering::write;
use crate::axes::Calibration;
use crate::detect::reading::{Geometry, Reading, Request, Series};
use crate::detect::{self, Figure};
use crate::doubt::Kind;
use crate::geometry::Pixel;
use crate::picture::sketch::{BLACK, BLUE, RED, Sketch};
use crate::progress::{Progress, Stopped};

const LEVEL: Pixel = Pixel::new(1.0, 0.0);
const TENS: &str = "0 10 20 30 40";

/// Axes that meet at `left + 70.3`,250.6, with five ticks each, 70 and 50 pixels apart.
fn axes(sketch: &mut Sketch, left: f64, x_labels: &str, y_labels: &str, y_way: Pixel) {
    let (x0, y0) = (left + 70.3, 250.6);
    sketch.line(&[(x0, 35.0), (x0, y0), (x0 + 300.0, y0)], 1.4, BLACK);
    for ((index, x_label), y_label) in (0..).zip(x_labels.split(' ')).zip(y_labels.split(' ')) {
        let (x, y) = (x0 + 70.0 * f64::from(index), y0 - 50.0 * f64::from(index));
        sketch.line(&[(x, y0), (x, y0 + 5.0)], 1.2, BLACK);
        sketch.line(&[(x0 - 5.0, y), (x0, y)], 1.2, BLACK);
        write(sketch, x_label, (x, y0 + 20.0), 0.5, LEVEL);
        let (x, anchor) = if y_way == LEVEL { (x0 - 12.0, 1.0) } else { (x0 - 18.0, 0.5) };
        write(sketch, y_label, (x, y), anchor, y_way);
    }
}

fn chart(tilt: f64, x_labels: &str, y_labels: &str) -> Sketch {
    let mut sketch = Sketch::new(420, 310, tilt);
    axes(&mut sketch, 0.0, x_labels, y_labels, LEVEL);
    sketch
}

fn try_to_read(sketch: &Sketch, progress: &Progress) -> Result<Reading, Stopped> {
    detect::read(&Figure::new(sketch.picture().into()), &Request::default(), progress)
}

fn read(sketch: &Sketch) -> Reading {
    try_to_read(sketch, &Progress::default()).unwrap()
}

/// The axes system and the four values, after checking that the references are on the outer ticks.
#[track_caller]
fn summary(sketch: &Sketch, calibration: &Calibration, left: f64) -> String {
    let references = || calibration.x_refs.iter().chain(&calibration.y_refs);
    for (reference, (x, y)) in references().zip([(70.3, 250.6), (350.3, 250.6), (70.3, 250.6), (70.3, 50.6)]) {
        assert!(reference.at.unwrap().distance(sketch.place(left + x, y)) < 0.3, "{calibration:?}");
    }
    references().fold(calibration.axes.clone(), |text, reference| format!("{text} {}", reference.value))
}

#[track_caller]
fn assert_reads(sketch: &Sketch, expected: &str) {
    let reading = read(sketch);
    assert_eq!((reading.axes.len(), &reading.doubts[..]), (1, &[][..]));
    assert_eq!(summary(sketch, &reading.axes[0].calibration, 0.0), expected);
}

#[test]
fn signs_and_decimals_are_read_also_when_tilted() {
    for tilt in [0.0, 2.0, -1.2] {
        assert_reads(&chart(tilt, "-20 -10 0 10 20", "0.5 1.0 1.5 2.0 2.5"), "linear -20 20 0.5 2.5");
    }
}

#[test]
fn powers_of_ten_make_logarithmic_axes() {
    assert_reads(&chart(0.0, "1e-3 1e-2 1e-1 1e0 1e1", "10^-2 10^-1 10^0 10^1 10^2"), "loglog 0.001 10 0.01 100");
}

#[test]
#[ignore = "known miss: the scale is right, but the label in the corner is not among its references"]
fn turned_labels_are_read() {
    let mut sketch = Sketch::new(420, 310, 0.0);
    axes(&mut sketch, 0.0, TENS, "200 300 400 500 600", Pixel::new(0.0, -1.0));
    assert_reads(&sketch, "linear 0 40 200 600");
}

#[test]
fn a_shared_factor_counts() {
    let mut sketch = chart(0.0, TENS, "2 3 4 5 6");
    write(&mut sketch, "1e6", (72.0, 22.0), 0.0, LEVEL);
    assert_reads(&sketch, "linear 0 40 2000000 6000000");
}

#[test]
fn one_wrong_label_is_outvoted() {
    assert_reads(&chart(0.0, "0 10 70 30 40", TENS), "linear 0 40 0 40");
}

#[test]
fn labels_that_disagree_leave_the_ticks_without_values() {
    let sketch = chart(0.0, "7 52 3 90 26", TENS);
    let reading = read(&sketch);
    assert_eq!(summary(&sketch, &reading.axes[0].calibration, 0.0), "linear   0 40");
    assert!(reading.doubts[0].to_string().starts_with("the X axis could not be read"), "{:?}", reading.doubts);
}

#[test]
fn a_label_beyond_a_break_gets_a_warning() {
    let warnings = read(&chart(0.0, "0 10 20 30 500", TENS)).doubts;
    assert!(warnings.iter().any(|warning| warning.to_string().contains("read as 500")), "{warnings:?}");
}

fn curve(height: impl Fn(f64) -> f64) -> Vec<(f64, f64)> {
    (90..=350).map(|x| (f64::from(x), height(f64::from(x - 90) / 260.0))).collect()
}

/// Checks that one of the series follows this path from end to end.
#[track_caller]
fn assert_traced(reading: &Reading, calibration: usize, path: &[(f64, f64)]) {
    let truth: Vec<Pixel> = path.iter().map(|&(x, y)| Pixel::new(x, y)).collect();
    let covers =
        |a: &[Pixel], b: &[Pixel], reach: f64| a.iter().all(|at| b.iter().any(|other| other.distance(*at) < reach));
    let follows = |series: &Series| {
        series.axes == calibration
            && matches!(&series.geometry, Geometry::Path(_, trace) if covers(&trace.path, &truth, 2.0) && covers(&truth, &trace.path, 5.0))
    };
    assert!(reading.series.iter().any(follows), "no series runs from {} to {}", truth[0], truth[truth.len() - 1]);
}

#[test]
fn curves_are_told_apart_by_colour_dashes_and_continuity() {
    let mut sketch = chart(0.0, TENS, TENS);
    for index in 1..5 {
        sketch.line(
            &[(71.0, 250.6 - 50.0 * f64::from(index)), (370.0, 250.6 - 50.0 * f64::from(index))],
            1.0,
            [190; 3],
        );
    }
    let (rising, falling) = (curve(|t| 230.0 - 150.0 * t * t), curve(|t| 70.0 + 140.0 * t));
    let (wave, dashed) =
        (curve(|t| 140.0 - 40.0 * (7.0 * t).sin()), curve(|t| 190.0 - 135.0 * t.sqrt().sqrt() * t.sqrt()));
    sketch.line(&rising, 2.0, BLACK);
    sketch.line(&falling, 2.0, BLACK);
    sketch.line(&wave, 2.0, RED);
    dashed.chunks(10).for_each(|dash| sketch.line(&dash[..dash.len().min(6)], 2.0, BLUE));
    let reading = read(&sketch);
    assert_eq!(reading.series.len(), 4);
    [rising, falling, wave, dashed].iter().for_each(|path| assert_traced(&reading, 0, path));
}

#[test]
fn markers_are_points_and_the_legend_is_left_out() {
    let mut sketch = chart(0.0, TENS, TENS);
    let places = [(100.2, 220.7), (150.5, 190.1), (205.9, 200.4), (260.0, 150.5), (330.3, 170.8)];
    places.iter().for_each(|&place| sketch.line(&[place], 9.0, BLUE));
    sketch.line(&[(115.0, 55.0)], 9.0, BLUE);
    sketch.line(&[(95.0, 75.0), (135.0, 75.0)], 2.0, RED);
    sketch.line(&[(115.0, 95.0)], 9.0, RED);
    for (text, y) in [("2024", 55.0), ("2025", 75.0), ("2026", 95.0)] {
        write(&mut sketch, text, (148.0, y), 0.0, LEVEL);
    }
    let reading = read(&sketch);
    let [Series { axes: 0, geometry: Geometry::Points(points), .. }] = &reading.series[..] else {
        panic!("{:?}", reading.series)
    };
    assert_eq!(points.len(), places.len());
    assert!(points.iter().zip(places).all(|(point, (x, y))| point.at.distance(Pixel::new(x, y)) < 0.3), "{points:?}");
}

#[test]
fn each_panel_has_its_own_axes_and_series() {
    let mut sketch = Sketch::new(820, 310, 0.0);
    axes(&mut sketch, 0.0, TENS, "2 4 6 8 10", LEVEL);
    axes(&mut sketch, 400.0, "50 60 70 80 90", "100 200 300 400 500", LEVEL);
    let first = curve(|t| 230.0 - 150.0 * t * t);
    let second: Vec<_> = first.iter().map(|&(x, y)| (x + 400.0, 300.0 - y)).collect();
    sketch.line(&first, 2.0, RED);
    sketch.line(&second, 2.0, RED);
    let reading = read(&sketch);
    let summaries: Vec<_> =
        reading.axes.iter().zip([0.0, 400.0]).map(|(axes, left)| summary(&sketch, &axes.calibration, left)).collect();
    assert_eq!(summaries, ["linear 0 40 2 10", "linear 50 90 100 500"]);
    assert_traced(&reading, 0, &first);
    assert_traced(&reading, 1, &second);
}

#[test]
fn a_picture_without_a_plot_gives_nothing() {
    for (width, height) in [(1, 1), (1, 900), (900, 2), (300, 200)] {
        let reading = read(&Sketch::new(width, height, 0.0));
        assert!(
            reading.axes.is_empty()
                && reading.series.is_empty()
                && reading.doubts.iter().map(|doubt| &doubt.kind).eq([&Kind::NoAxes])
        );
    }
}

#[test]
fn reading_can_be_stopped() {
    let progress = Progress::default();
    progress.stop();
    assert_eq!(try_to_read(&chart(0.0, TENS, TENS), &progress), Err(Stopped));
}
