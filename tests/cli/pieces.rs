//! Axes in pieces, through the real program.

use crate::desk::{Desk, in_repository};

const BROKEN: &str = "--x-ref 100.1,478.5=0 --x-ref 434.3,478.5=12 --x-ref 538.7,478.5=48 --x-ref 739.2,478.5=72 \
    --y-ref 100.1,478.5=0 --y-ref 100.1,28.1=1.2 --start 116.8,389.6 --end 727.2,338.3 --points at=6;13;30;44;60";

fn xs(csv: &str) -> Vec<&str> {
    csv.lines().skip(1).map(|line| line.split(',').next().unwrap()).collect()
}

#[test]
fn a_gap_that_is_given_keeps_the_curve_up_to_its_edges_and_is_saved() {
    let (desk, picture) = (Desk::new(), in_repository("tests/cli/cases/axes/broken-trace/figure.png"));
    let trace =
        |more: &[&str]| desk.run(&[&["trace", &picture], &Vec::from_iter(BROKEN.split(' '))[..], more].concat());
    let assumed = trace(&[]);
    assert_eq!(xs(&assumed.out), ["6", "60"]);
    assert!(assumed.errors.contains("X axis seems broken"), "{}", assumed.errors);
    let given = trace(&["--x-gap", "476,478.5:489,478.5", "--save", "broken.ron"]);
    assert_eq!(xs(&given.out), ["6", "13", "44", "60"]);
    assert!(!given.errors.contains("seems broken") && desk.read("broken.ron").contains("version: 2"));
    assert_eq!(desk.run(&["export", "broken.ron"]).out, given.out);
    for format in ["png", "wpd-json"] {
        assert_eq!(desk.run(&["export", "broken.ron", "--format", format, "-o", "out"]).status, 0);
    }
    let stray = trace(&["--x-gap", "10,478.5:20,478.5"]);
    assert!(stray.status == 2 && stray.errors.contains("between two references"), "{}", stray.errors);
}
