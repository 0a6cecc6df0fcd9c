//! References against the figure's own labels, through the real program.

use crate::desk::{Desk, Outcome, in_repository};

const RIGHT: &str = "--y-ref 100.5,480.5=0 --y-ref 100.5,40.5=100";

/// Traces the sample with its true X references, and these further flags.
fn trace(desk: &Desk, flags: &str) -> Outcome {
    let line = "--x-ref 100.5,480.5=0 --x-ref 760.5,480.5=10 --start 133.5,410.5 --end 727.5,225.3 --points count=3";
    let picture = in_repository("samples/example.png");
    desk.run(&Vec::from_iter(["trace", &picture].into_iter().chain(line.split(' ')).chain(flags.split(' '))))
}

#[test]
fn each_fault_is_named_and_the_true_references_are_not() {
    let desk = Desk::new();
    assert_eq!(trace(&desk, RIGHT).errors, "");
    for (flags, warning) in [
        ("--y-ref 100.5,480.5=0 --y-ref 100.5,40.5=1000", "reference Y2 is 1000, but the label there reads 100"),
        ("--y-ref 100.5,480.5=100 --y-ref 100.5,40.5=0", "reference Y1 is 100, but the label there reads 0"),
        ("--y-ref 100.5,480.5=0 --y-ref 100.5,44.5=100", "reference Y2 is 4 px from the tick of 100"),
        ("--y-ref 100.5,480.5=0 --y-ref 104.5,40.5=100", "reference Y2 is 4 px from the tick of 100"),
        ("--axes logy --y-ref 100.5,392.5=20 --y-ref 100.5,40.5=100", "the Y axis are on a linear scale"),
    ] {
        let outcome = trace(&desk, flags);
        assert!(outcome.status == 0 && outcome.errors.contains(warning), "{flags}: {}", outcome.errors);
    }
}

#[test]
fn check_finds_a_value_that_was_changed_unless_it_was_accepted() {
    let desk = Desk::new();
    trace(&desk, &format!("{RIGHT} --save right.ron"));
    desk.write("wrong.ron", &desk.read("right.ron").replace("value: \"100\"", "value: \"-100\""));
    let report = desk.run(&["check", "--strict", "wrong.ron"]);
    assert!(report.status == 1 && report.out.contains("reference Y2 is -100"), "{}", report.out);
    assert!(report.out.contains("quality 0%"));
    let kelvin = "--y-ref 100.5,480.5=273 --y-ref 100.5,40.5=373 --accept-references --save kelvin.ron";
    assert_eq!(trace(&desk, kelvin).errors, "");
    assert!(!desk.output(&["check", "--strict", "kelvin.ron"]).contains("reference"));
}

#[test]
fn check_tells_which_axis_it_could_not_compare() {
    let desk = Desk::new();
    trace(&desk, "--axes reciprocal-y --y-ref 100.5,392.5=20 --y-ref 100.5,40.5=100 --save other.ron");
    assert!(desk.output(&["check", "--strict", "other.ron"]).contains("axes 1 was not compared"));
}

#[test]
fn the_corners_of_a_frame_in_perspective_are_offered_and_saved() {
    let (desk, picture) = (Desk::new(), in_repository("tests/cli/cases/axes/perspective/figure.jpg"));
    let read = desk.run(&["auto", &picture, "--save", "read.ron"]);
    assert!(desk.read("read.ron").contains("perspective:"));
    assert_eq!(desk.run(&["export", "read.ron"]).out, read.out);
    let given = "--x-ref 81,470=300 --x-ref 792,477=700 --y-ref 81,470=0 --y-ref 108,37=25 --like 128,385";
    let markers =
        |more: &[&str]| desk.run(&[&["markers", &picture], &Vec::from_iter(given.split(' '))[..], more].concat());
    let warned = markers(&[]).errors;
    let corners = warned.split("its corners are ").nth(1).and_then(|rest| rest.split(", ").next()).expect(&warned);
    let square = markers(&["--frame", corners]);
    assert!(square.status == 0 && !square.errors.contains("perspective"), "{}", square.errors);
    assert_eq!(markers(&["--frame", "0,0:9,9:9,0:0,9"]).status, 2);
}
