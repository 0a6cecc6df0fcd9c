//! Lists of steps: their code, their mistakes, and running them again.

use super::*;

#[test]
fn code_splits_into_statements_with_their_comments() {
    let code = "blur(1); // soft\n// first\ntwice();; while(0); function twice() { invert(); }\n// grey()";
    let steps = ["function twice() { invert(); }", "blur(1); // soft", "// first\ntwice()", "while(0);", "// grey()"];
    assert_eq!(split("test", code).unwrap(), steps);
    for step in &steps[..4] {
        assert!(!is_on(&switched(step, false)) && switched(&switched(step, false), true) == *step);
    }
}

#[test]
fn places_follow_their_ink_when_an_earlier_step_changes() {
    let after = |first: &str, code: &str| {
        let placed = Draft { code: code.into(), placed_on: Some(Warp::default()) };
        attempt(&dot(), &[first.to_owned().into(), placed]).unwrap().steps().code.remove(1)
    };
    assert_eq!(after("crop(5, 3, 60, 40)", "selectWand(23, 17, 9); // dot"), "selectWand(18, 14, 9); // dot");
    assert_eq!(after("flip()", "// crop(4, 5, 30, 40)"), "// crop(34, 5, 60, 40)");
    assert!(after("rotate(20)", "selectEllipse(4, 5, 30, 40)").starts_with("selectPolygon([["));
    assert_eq!(after("flip()", "crop(0, 0, width() / 2, 9)"), "crop(0, 0, width() / 2, 9)");
}

#[test]
fn a_run_that_resumes_gives_what_a_whole_run_does() {
    let earlier = prepared(&dot(), "rotate(10); selectEllipse(9, 9, 40, 40); n = 2; blur(n)");
    for code in ["rotate(10); selectEllipse(9, 9, 40, 40); n = 2; thicken(n)", "rotate(10)", "rotate(11); invert()"] {
        let resumed =
            run(&Arc::new(dot()), &drafts(code), Some(&earlier.stages), &mut Machine::default(), &Progress::default());
        let (resumed, whole) = (resumed.unwrap(), prepared(&dot(), code));
        assert!(resumed.picture == whole.picture && resumed.map == whole.map, "{code}");
    }
}

#[test]
fn mistakes_are_named() {
    for (code, cause) in [
        ("crop(70, 0, 90, 9)", "none of the picture, which is 64 by 48"),
        ("median(1.5)", "a whole number from 1 to 20"),
        ("flip(\"up\")", "\"horizontal\" or \"vertical\""),
        ("levels(200, 100)", "black must be below white"),
        ("perspective(0, 0, 9, 9, 9, 0, 0, 9)", "four-sided"),
        ("perspective(0, 0, 9, 0, 9, 9, 0, 9, 100, 99999, 2)", "the limit is"),
        ("kernel([[1, 2]])", "odd number"),
        ("kernel([])", "odd number"),
        ("selectPolygon([[1, 2], [3, 4]])", "from 3 to"),
        ("selectPolygon([[1, 2, 3]])", "[x, y]"),
        ("selectWand(-1, 5)", "outside the picture"),
        ("selectRectangle(1e30, 0, 1, 1)", "not a position"),
        ("erase()", "no region"),
        ("getPixel(64, 0)", "outside the picture"),
        ("setPixel(0, 0, \"mauve\")", "needs a colour"),
    ] {
        let error = attempt(&dot(), &drafts(code)).err().map(|error| error.cause).unwrap_or_default();
        assert!(error.contains(cause), "{code}: {error}");
    }
}

/// A call of each step with its first parameter at both ends of its range.
fn extremes() -> impl Iterator<Item = String> {
    STEPS.iter().flat_map(|step| {
        let mut written = Written::new(step);
        let count = if step.places == Places::Polygon { 4 } else { step.places.names().len() / 2 };
        let square = [(0.0, 0.0), (2.0, 2.0), (2.0, 0.0), (2.0, 2.0), (0.0, 2.0)].map(|(x, y)| Pixel::new(x, y));
        written.set_places(&if count == 4 { [&square[..1], &square[2..]].concat() } else { square[..count].to_vec() });
        [true, false].map(|is_least| {
            if let Some(Kind::Number { least, most, .. }) = step.parameters.first().map(|it| it.kind) {
                written.set(0, if is_least { least } else { most }.to_string());
            }
            written.to_string()
        })
    })
}

#[test]
fn every_step_copes_with_the_smallest_pictures() {
    for (width, height) in [(1, 1), (1, 70), (70, 1), (3, 2)] {
        for code in extremes() {
            let result = attempt(&greys(width, height, |x, y| if (x + y) % 7 == 0 { 0 } else { 255 }), &drafts(&code));
            let cause = result.err().map(|error| error.cause);
            assert!(
                cause.as_ref().is_none_or(|it| it.contains("no pixels") || it.contains("no region")),
                "{code}: {cause:?}"
            );
        }
    }
}

#[test]
fn every_step_can_be_stopped() {
    let progress = Progress::default();
    progress.stop();
    for code in extremes().filter(|code| !["erase(\"paper\")", "selectInverse()"].contains(&code.as_str())) {
        let result = run(&Arc::new(dot()), &drafts(&code), None, &mut Machine::default(), &progress);
        assert!(result.is_err_and(|error| error.cause.ends_with("stopped")), "{code}");
    }
}
