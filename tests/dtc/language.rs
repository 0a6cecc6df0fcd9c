//! `unplot dtc`.

use crate::{Desk, in_repository};

#[test]
fn every_case_gives_its_output_or_its_error() {
    let desk = Desk::new();
    for (code, expected) in include_str!("cases.tsv").lines().map(|line| line.split_once('\t').unwrap()) {
        match expected.strip_prefix('!') {
            None => assert_eq!(desk.output(&["dtc", "-e", code]), format!("{expected}\n"), "{code}"),
            Some(part) => {
                let errors = desk.failure(1, &["dtc", "-e", code]).to_lowercase();
                assert!(errors.lines().next().unwrap().contains(&part.to_lowercase()), "{code}: {errors}");
            }
        }
    }
}

#[test]
fn files_run_before_the_code_and_errors_name_their_place() {
    let desk = Desk::new();
    desk.write("a.dtc", "k = 3;\nfunction part(n) {\n\treturn k / n;\n}\n");
    assert_eq!(desk.output(&["dtc", "a.dtc", "-e", "-part(1) + precision() * parameter(\"Look Back\")"]), "17\n");
    let errors = desk.failure(1, &["dtc", "a.dtc", "-e", "part(0)"]);
    assert!(errors.starts_with("error: division by zero\n --> a.dtc:3:11\n") && errors.ends_with(" ^\n"), "{errors}");
    assert!(desk.failure(1, &["dtc", "missing.dtc"]).contains("missing.dtc"));
    let told = desk.run(&["dtc", "-e", "message(\"\\033[2J\")"]);
    assert_eq!((told.out.as_str(), told.errors.as_str()), ("", "message: \u{fffd}[2J\n"));
}

#[test]
fn piped_code_runs_as_a_program_or_line_by_line() {
    let desk = Desk::new();
    assert_eq!(desk.pipe("if(0)\n  1;\nelse\n  2;\n", &["dtc"]).out, "2\n");
    assert_eq!(desk.pipe("a = 2\nfunction f(v) {\n return v * a\n}\nf(4)\n", &["dtc"]).out, "2\n8\n");
}

#[test]
fn the_time_limit_ends_code_that_catches_everything() {
    let stubborn = "for(;;) try { setRuntime(99); for(;;); } catch(m);";
    assert!(Desk::new().failure(1, &["dtc", "--time-limit", "0.2", "-e", stubborn]).contains("time limit"));
}

#[test]
fn formatting_rewrites_a_file_only_when_asked_and_valid() {
    let desk = Desk::new();
    desk.write("a.dtc", "if(a){b=1}");
    assert_eq!(desk.output(&["dtc", "--format", "a.dtc"]), "if(a)\n{\n    b = 1;\n}\n");
    desk.write("bad.dtc", "if(");
    desk.failure(1, &["dtc", "--format", "--write", "a.dtc", "bad.dtc"]);
    assert_eq!((desk.read("a.dtc"), desk.read("bad.dtc")), ("if(a){b=1}".into(), "if(".into()));
    desk.output(&["dtc", "--format", "--write", "--braces", "same-line", "a.dtc"]);
    assert_eq!(desk.read("a.dtc"), "if(a) {\n    b = 1;\n}\n");
}

#[test]
fn the_library_keeps_what_is_added_and_a_damaged_one_is_left_alone() {
    let (desk, calendar) = (Desk::new(), in_repository("tests/dtc/calendar.dtc"));
    assert!(desk.output(&["dtc", "--add", &calendar]).starts_with("added 3 functions and 2 constants"));
    assert_eq!(desk.output(&["dtc", "-e", "toRoman(fromRoman(\"28.ii\") + 1)"]), "1.III\n");
    assert!(desk.output(&["dtc", "--list"]).contains("toRoman              yours    (count)"));
    assert!(desk.failure(1, &["dtc", "--no-library", "-e", "toRoman(1)"]).contains("not defined"));
    desk.write("unplot/library.ron", "(\nconstants: oops");
    assert!(desk.failure(1, &["dtc", "--add", &calendar]).contains("line 2"));
    assert_eq!(desk.read("unplot/library.ron"), "(\nconstants: oops");
}

#[test]
fn the_inverse_test_says_where_a_system_fails() {
    let desk = Desk::new();
    desk.write(
        "own.ron",
        r#"(systems: [(name: "own", forward: ("x * x", "y"), reverse: ("sqrt(x)", "y"), from: (-5, 0), to: (5, 1))])"#,
    );
    assert!(
        desk.failure(1, &["dtc", "--library", "own.ron", "--test-axes", "own"])
            .contains("x = -4, y = 0.1 comes back as x = 4")
    );
    assert!(desk.output(&["dtc", "--test-axes", "weibull"]).contains("inverse"));
}
