//! The marks and the controls, each on a drawing where it matters.

use proptest::prelude::*;

use super::polyline::{length, nearest};
use super::*;
use crate::geometry::Region;
use crate::picture::sketch::{BLACK, BLUE, RED, Sketch};

/// Its corners, its width and its colour.
type Line<'a> = (&'a [(f64, f64)], f64, [u8; 3]);

fn drawn(lines: &[Line]) -> Picture {
    let mut sketch = Sketch::new(400, 300, 0.0);
    lines.iter().for_each(|&(path, width, color)| sketch.line(path, width, color));
    sketch.picture()
}

fn between(start: (f64, f64), end: (f64, f64)) -> Marks {
    Marks { start: Some(Pixel::new(start.0, start.1)), end: Some(Pixel::new(end.0, end.1)), ..Marks::default() }
}

fn traced(picture: &Picture, marks: &Marks) -> Trace {
    trace(picture, marks, Controls::default(), &Progress::default()).unwrap()
}

fn traced_with(picture: &Picture, marks: &Marks, control: Control, setting: u8) -> Trace {
    trace(picture, marks, Controls::default().with(control, setting), &Progress::default()).unwrap()
}

fn miss(trace: &Trace, x: f64, y: f64) -> f64 {
    nearest(&trace.path, Pixel::new(x, y)).1
}

fn has(trace: &Trace, is_kind: impl Fn(DoubtKind) -> bool) -> bool {
    trace.doubts.iter().any(|doubt| is_kind(doubt.kind))
}

fn circle() -> Vec<(f64, f64)> {
    (0..=180).map(|step| (Pixel::new(200.0, 150.0) + Pixel::toward(f64::from(step) * 2.0) * 100.0).into()).collect()
}

#[test]
fn rough_marks_give_the_middle_of_the_line() {
    let (from, to) = (Pixel::new(30.0, 250.3), Pixel::new(370.0, 60.8));
    let trace = traced(&drawn(&[(&[from.into(), to.into()], 3.0, RED)]), &between((28.0, 246.5), (372.0, 64.0)));
    assert!(trace.path.iter().all(|at| (*at - from).cross((to - from).unit()).abs() < 0.1));
    assert!(trace.path[0].distance(from) < 1.5 && trace.path[trace.path.len() - 1].distance(to) < 1.5);
    assert_eq!((trace.ink, trace.doubts), (Color(RED), vec![]));
}

#[test]
fn the_direction_at_the_start_picks_the_way_round() {
    let picture = drawn(&[(&circle(), 2.0, BLUE)]);
    let toward =
        |degrees| traced(&picture, &Marks { direction: Some(degrees), ..between((100.0, 150.0), (200.0, 50.0)) });
    assert!((length(&toward(90.0).path) - 157.0).abs() < 3.0);
    assert!((length(&toward(270.0).path) - 471.0).abs() < 3.0);
}

#[test]
fn the_colour_mark_is_a_place_to_pass_unless_it_is_in_a_legend() {
    let picture = drawn(&[(&circle(), 2.0, BLUE), (&[(340.0, 280.0), (380.0, 280.0)], 2.0, BLUE)]);
    let by =
        |x, y| traced(&picture, &Marks { color_at: Some(Pixel::new(x, y)), ..between((100.0, 150.0), (200.0, 50.0)) });
    assert!(miss(&by(300.0, 150.0), 200.0, 250.0) < 1.0);
    assert!((length(&by(360.0, 280.0).path) - 157.0).abs() < 3.0);
}

#[test]
fn a_closed_curve_is_followed_all_the_way_round() {
    let trace = traced(&drawn(&[(&circle(), 2.0, BLACK)]), &between((100.0, 150.0), (100.0, 150.0)));
    assert!((length(&trace.path) - 628.0).abs() < 4.0);
}

#[test]
fn hints_bind_the_trace_in_any_order() {
    let picture = drawn(&[(&circle(), 2.0, BLUE)]);
    let hints = ["300,150:270,80", "200,250"].map(|hint| hint.parse().unwrap()).to_vec();
    let trace = traced(&picture, &Marks { hints, ..between((100.0, 150.0), (200.0, 50.0)) });
    // The first hint is a chord of the circle.
    assert!(miss(&trace, 200.0, 250.0) < 1.0 && miss(&trace, 285.0, 115.0) < 1.5);
    assert!(nearest(&trace.path, Pixel::new(200.0, 250.0)).0 < nearest(&trace.path, Pixel::new(300.0, 150.0)).0);
}

#[test]
fn regions_keep_the_trace_in_and_out() {
    let picture = drawn(&[(&circle(), 2.0, BLUE)]);
    let region = |text: &str| text.parse::<Region>().unwrap();
    let marks = between((100.0, 150.0), (300.0, 150.0));
    assert!(
        miss(&traced(&picture, &Marks { within: Some(region("0,140:400,300")), ..marks.clone() }), 200.0, 250.0) < 1.0
    );
    assert!(miss(&traced(&picture, &Marks { ignore: vec![region("0,180:400,300")], ..marks }), 200.0, 50.0) < 1.0);
}

#[test]
fn an_ignored_label_is_bridged() {
    let picture = drawn(&[(&[(30.0, 200.0), (370.0, 115.0)], 2.0, BLACK), (&[(200.0, 152.0)], 16.0, BLACK)]);
    let ignore = vec!["188,135:212,170".parse().unwrap()];
    assert!(miss(&traced(&picture, &Marks { ignore, ..between((30.0, 200.0), (370.0, 115.0)) }), 200.0, 157.5) < 0.7);
}

#[test]
fn a_line_that_breaks_off_misses_its_end_and_says_where() {
    let picture = drawn(&[(&[(30.0, 200.0), (150.0, 170.0)], 2.0, RED), (&[(300.0, 132.5), (370.0, 115.0)], 2.0, RED)]);
    let trace = traced(&picture, &between((30.0, 200.0), (370.0, 115.0)));
    let last = trace.doubts.last().unwrap();
    assert!(last.kind == DoubtKind::MissedEnd && last.at.distance(Pixel::new(150.0, 170.0)) < 4.0, "{last}");
}

#[test]
fn two_equal_ways_are_a_close_call() {
    let bulge = |side: f64| -> Vec<_> {
        (30..=370)
            .map(|x| (f64::from(x), 150.0 + side * 50.0 * (-((f64::from(x) - 200.0) / 45.0).powi(2)).exp()))
            .collect()
    };
    let trace =
        traced(&drawn(&[(&bulge(1.0), 2.0, RED), (&bulge(-1.0), 2.0, RED)]), &between((30.0, 150.0), (370.0, 150.0)));
    assert!(has(&trace, |kind| kind == DoubtKind::CloseCall), "{:?}", trace.doubts);
}

#[test]
fn an_end_on_another_curve_is_doubted() {
    let picture =
        drawn(&[(&[(30.0, 250.0), (370.0, 50.0)], 2.0, BLACK), (&[(30.0, 50.0), (370.0, 250.0)], 2.0, BLACK)]);
    let trace = traced(&picture, &between((30.0, 250.0), (370.0, 250.0)));
    assert!(trace.doubts.iter().any(|doubt| doubt.at.distance(Pixel::new(200.0, 150.0)) < 6.0), "{:?}", trace.doubts);
}

#[test]
fn a_trace_along_the_axis_is_doubted() {
    let mut sketch = Sketch::new(400, 300, 0.0);
    sketch.axes();
    assert!(has(&traced(&sketch.picture(), &between((80.0, 250.0), (350.0, 250.0))), |kind| kind == DoubtKind::Rule));
}

#[test]
fn a_larger_box_jumps_wider_gaps() {
    let picture = drawn(&[(&[(30.0, 200.0), (170.0, 165.0)], 2.0, RED), (&[(200.0, 157.5), (370.0, 115.0)], 2.0, RED)]);
    let boxed = |setting| traced_with(&picture, &between((30.0, 200.0), (370.0, 115.0)), Control::BoxSize, setting);
    assert!(has(&boxed(0), |kind| kind == DoubtKind::MissedEnd));
    assert!(
        !has(&boxed(5), |kind| kind == DoubtKind::MissedEnd)
            && has(&boxed(5), |kind| matches!(kind, DoubtKind::Gap(_)))
    );
}

#[test]
fn a_higher_tolerance_lets_more_colours_take_part() {
    let picture =
        drawn(&[(&[(30.0, 200.0), (370.0, 115.0)], 3.0, RED), (&[(30.0, 100.5), (370.0, 100.5)], 3.0, [214, 100, 20])]);
    let marks = between((30.0, 200.0), (370.0, 115.0));
    let inked = |setting| {
        let view =
            taking_part(&picture, &marks, Controls::default().with(Control::Tolerance, setting), &Progress::default());
        let view = view.unwrap();
        [(200, 157), (200, 100), (200, 20)].map(|(x, y)| view.color(x, y) == Color(BLACK))
    };
    assert_eq!((inked(2), inked(10)), ([true, false, false], [true, true, false]));
}

/// A slope with a square notch in it, so many pixels wide and deep.
fn notched(width: f64, depth: f64) -> Picture {
    let path = [
        (30.0, 160.0),
        (200.0, 150.0),
        (200.0, 150.0 + depth),
        (200.0 + width, 150.0 + depth),
        (200.0 + width, 149.5),
        (370.0, 140.0),
    ];
    drawn(&[(&path, 1.5, RED)])
}

fn enters_the_notch(width: f64, depth: f64, control: Control, setting: u8) -> bool {
    let trace = traced_with(&notched(width, depth), &between((30.0, 160.0), (370.0, 140.0)), control, setting);
    miss(&trace, 200.0 + width / 2.0, 150.0 + depth) < 2.0
}

#[test]
fn a_longer_look_ahead_skips_small_detail() {
    assert_eq!([5, 10].map(|setting| enters_the_notch(10.0, 9.0, Control::LookAhead, setting)), [true, false]);
}

#[test]
fn a_higher_direction_is_slower_to_turn() {
    assert_eq!([5, 10].map(|setting| enters_the_notch(10.0, 9.0, Control::Direction, setting)), [true, false]);
}

#[test]
fn a_longer_look_back_shuns_corners() {
    assert_eq!([5, 10].map(|setting| enters_the_notch(10.0, 9.0, Control::LookBack, setting)), [true, false]);
}

#[test]
fn a_lower_center_cuts_the_bends_of_a_thick_line() {
    let picture = drawn(&[(&[(40.0, 250.0), (200.0, 60.0), (360.0, 250.0)], 12.0, RED)]);
    let centered = |setting| {
        miss(&traced_with(&picture, &between((40.0, 250.0), (360.0, 250.0)), Control::Center, setting), 200.0, 60.0)
    };
    assert!(centered(5) < 1.0 && centered(10) < 1.0 && centered(0) > 3.0);
}

#[test]
fn the_replay_advances_along_the_trace_with_its_candidates() {
    let (picture, marks) = (drawn(&[(&circle(), 2.0, BLUE)]), between((100.0, 150.0), (200.0, 50.0)));
    let Replay { trace, steps } = replay(&picture, &marks, Controls::default(), &Progress::default()).unwrap();
    assert!(steps.is_sorted_by_key(|step| step.reached) && steps[steps.len() - 1].reached == trace.path.len());
    let step = &steps[steps.len() / 2];
    let best = step.candidates.iter().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0;
    assert!((best - step.at).dot(step.at - step.tail) > 0.0);
}

#[test]
fn marks_that_cannot_work_are_named() {
    let picture = drawn(&[(&circle(), 2.0, BLUE)]);
    let error =
        |marks: Marks, progress| trace(&picture, &marks, Controls::default(), &progress).unwrap_err().to_string();
    assert_eq!(error(Marks::default(), Progress::default()), "the start mark is not placed yet");
    assert_eq!(
        error(between((100.0, 150.0), (900.0, 5.0)), Progress::default()),
        "the end mark at 900.0,5.0 is outside the picture"
    );
    assert_eq!(
        error(between((5.0, 5.0), (200.0, 50.0)), Progress::default()),
        "there is no line near the start mark at 5.0,5.0"
    );
    let stopped = Progress::default();
    stopped.stop();
    assert_eq!(error(between((100.0, 150.0), (200.0, 50.0)), stopped), "stopped");
}

fn any_place() -> impl Strategy<Value = (f64, f64)> {
    (0.0..=90.0, 0.0..=70.0)
}

proptest! {
    #[test]
    fn any_scribble_gives_a_finite_path_or_an_error(
        lines in prop::collection::vec((prop::collection::vec(any_place(), 1..7), 0.5..9.0, prop::sample::select(&[BLACK, RED, BLUE][..])), 1..4),
        places in prop::collection::vec(any_place(), 4),
        (hinted, colored, direction) in (any::<bool>(), any::<bool>(), prop::option::of(0.0..360.0)),
        settings in prop::array::uniform6(0..=Control::MOST),
    ) {
        let mut sketch = Sketch::new(90, 70, 0.0);
        lines.iter().for_each(|(path, width, color)| sketch.line(path, *width, *color));
        let place = |index: usize| Pixel::new(places[index].0, places[index].1);
        let hints = if hinted { vec![Hint { from: place(1), to: place(2) }] } else { Vec::new() };
        let marks = Marks { direction, hints, color_at: colored.then(|| place(3)), ..between(lines[0].0[0], places[0]) };
        let controls = Control::ALL.into_iter().zip(settings).fold(Controls::default(), |controls, (control, setting)| controls.with(control, setting));
        if let Ok(Replay { trace, .. }) = replay(&sketch.picture(), &marks, controls, &Progress::default()) {
            prop_assert!(!trace.path.is_empty() && trace.path.iter().all(|at| at.length() < 500.0));
        }
    }
}
