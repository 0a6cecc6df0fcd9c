//! Aiming, on sketches whose true positions are known.

use crate::detect::*;
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::picture::sketch::{BLACK, BLUE, RED, Sketch};
use crate::progress::Progress;

const ROUGHLY: Pixel = Pixel::new(2.6, -1.9);

fn wave(x: f64) -> f64 {
    140.0 - 50.0 * ((x - 90.0) / 45.0).sin()
}

fn chart(tilt: f64) -> Sketch {
    let mut sketch = Sketch::new(420, 300, tilt);
    sketch.axes();
    sketch.line(&(90..=350).map(|x| (f64::from(x), wave(x.into()))).collect::<Vec<_>>(), 2.5, RED);
    sketch.line(&[(150.4, 210.7)], 9.0, BLUE);
    sketch.line(&[(220.8, 215.2)], 11.0, BLUE);
    sketch.line(&[(220.8, 215.2)], 8.0, [255; 3]);
    sketch
}

#[track_caller]
fn assert_snaps(sketch: &Sketch, (x, y): (f64, f64), want: Want, kind: TargetKind, within: f64) {
    let truth = sketch.place(x, y);
    let target = snap(&sketch.picture(), truth + ROUGHLY, 10.0, want).expect("there is a target");
    assert!(target.kind == kind && target.at.distance(truth) < within, "{target:?} is not the {kind} at {truth:?}");
}

#[test]
fn references_snap_to_ticks_and_corners_also_when_tilted() {
    for sketch in [0.0, 1.7, -3.0].map(chart) {
        assert_snaps(&sketch, (60.3, 250.6), Want::Reference, TargetKind::Corner, 0.2);
        assert_snaps(&sketch, (300.3, 250.6), Want::XReference, TargetKind::Tick, 0.2);
        assert_snaps(&sketch, (60.3, 100.6), Want::YReference, TargetKind::Tick, 0.2);
        assert_snaps(&sketch, (380.0, 250.6), Want::XReference, TargetKind::AxisEnd, 0.8);
    }
}

#[test]
fn references_snap_to_crossings_of_a_faint_grid() {
    let mut sketch = chart(0.0);
    sketch.line(&[(300.3, 30.0), (300.3, 250.0)], 1.0, [200; 3]);
    sketch.line(&[(61.0, 50.6), (380.0, 50.6)], 1.0, [200; 3]);
    assert_snaps(&sketch, (300.3, 50.6), Want::Reference, TargetKind::GridCrossing, 0.2);
}

#[test]
fn ends_snap_to_tips_and_points_to_filled_and_hollow_markers() {
    let sketch = chart(0.0);
    assert_snaps(&sketch, (90.0, wave(90.0)), Want::CurveEnd, TargetKind::LineTip, 0.5);
    assert_snaps(&sketch, (350.0, wave(350.0)), Want::CurveEnd, TargetKind::LineTip, 0.5);
    assert_snaps(&sketch, (150.4, 210.7), Want::Marker, TargetKind::Marker, 0.2);
    assert_snaps(&sketch, (220.8, 215.2), Want::Marker, TargetKind::Marker, 0.2);
    let centre = snap(&sketch.picture(), Pixel::new(161.0, 94.0), 10.0, Want::CurveEnd).unwrap();
    assert!(centre.kind == TargetKind::LineCentre && (centre.at.y - wave(centre.at.x)).abs() < 0.15, "{centre:?}");
}

#[test]
fn blank_paper_and_places_outside_have_no_target() {
    let (picture, speck) = (chart(0.0).picture(), Sketch::new(1, 1, 0.0).picture());
    for want in [Want::Reference, Want::CurveEnd, Want::Line, Want::Marker] {
        assert_eq!(snap(&picture, Pixel::new(280.0, 60.0), 10.0, want), None);
        assert_eq!(snap(&picture, Pixel::new(-1e9, 1e9), 10.0, want), None);
        assert_eq!(snap(&speck, Pixel::new(0.5, 0.5), f64::NAN, want), None);
    }
    assert_eq!(targets(&speck, &Progress::default()), Ok(Vec::new()));
}

#[test]
fn targets_are_the_ticks_tips_and_markers() {
    let found = targets(&chart(1.0).picture(), &Progress::default()).unwrap();
    let count = |kind| found.iter().filter(|target| target.kind == kind).count();
    assert_eq!(
        [TargetKind::Corner, TargetKind::Tick, TargetKind::LineTip, TargetKind::Marker].map(count),
        [1, 8, 2, 2],
        "{found:?}"
    );
}

#[test]
fn the_cursor_hops_from_ink_to_ink() {
    let (picture, down) = (chart(0.0).picture(), Pixel::new(0.0, 1.0));
    let hops: Vec<_> = std::iter::successors(Some(Pixel::new(170.0, 5.0)), |&at| next_ink(&picture, at, down))
        .skip(1)
        .take(5)
        .collect();
    assert!(hops.len() == 2 && (hops[0].y - wave(170.0)).abs() < 0.2 && (hops[1].y - 250.6).abs() < 0.2, "{hops:?}");
}

#[test]
fn the_cursor_slides_through_a_crossing_to_the_tip() {
    let mut sketch = chart(0.0);
    sketch.line(&[(200.0, 170.0), (270.0, 100.0)], 2.0, BLACK);
    let (picture, start) = (sketch.picture(), (Pixel::new(100.0, wave(100.0)), Pixel::new(1.0, 0.0)));
    let places: Vec<_> =
        std::iter::successors(Some(start), |&(at, heading)| slide(&picture, at, heading, 7.0)).take(99).collect();
    assert!(places.iter().all(|(at, _)| (at.y - wave(at.x)).abs() < 1.5), "{places:?}");
    assert!(places.len() < 60 && places[places.len() - 1].0.x > 348.0, "{places:?}");
}

#[test]
fn the_targets_of_the_tutorial_are_found() {
    let found = targets(&example(), &Progress::default()).unwrap();
    let corners = [(100.5, 480.5), (760.5, 480.5), (100.5, 40.5)].map(|at| (at, TargetKind::Corner, 0.2));
    let tips = [(133.5, 410.5), (727.5, 225.3)].map(|at| (at, TargetKind::LineTip, 1.2));
    for ((x, y), kind, within) in corners.into_iter().chain(tips) {
        let is_there = |target: &Target| target.kind == kind && target.at.distance(Pixel::new(x, y)) < within;
        assert!(found.iter().any(is_there), "no {kind} at {x},{y} in {found:?}");
    }
}

#[test]
fn sliding_keeps_to_its_colour_where_curves_graze() {
    let picture = example();
    for (heading, tip) in [(1.0, Pixel::new(727.5, 225.3)), (-1.0, Pixel::new(133.5, 410.5))] {
        for distance in [5.0, 23.0, 126.0] {
            let peak = (Pixel::new(266.0, 119.5), Pixel::new(heading, 0.0));
            let places = std::iter::successors(Some(peak), |&(at, heading)| slide(&picture, at, heading, distance));
            let (last, _) = places.take(300).last().unwrap();
            assert!(last.distance(tip) < 2.5, "steps of {distance} end at {last}, not at {tip}");
        }
    }
}

fn example() -> Picture {
    Picture::new(image::load_from_memory(include_bytes!("../../../samples/example.png")).unwrap().to_rgb8()).unwrap()
}
