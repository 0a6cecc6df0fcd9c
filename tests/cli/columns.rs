//! `unplot columns`, and the computed columns of exports.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use crate::desk::Desk;

/// The output of a run without complaint, with `|` for a tab.
#[track_caller]
fn columns(input: &str, arguments: &[&str]) -> String {
    let outcome = Desk::new().pipe(input, &[&["columns"], arguments].concat());
    assert_eq!((outcome.status, outcome.errors.as_str()), (0, ""), "{arguments:?}");
    outcome.out.replace('\t', "|")
}

fn counting(last: usize) -> String {
    (1..=last).map(|number| format!("{number}\n")).collect()
}

/// Each has dm's own spelling first.
#[test]
fn the_examples_in_the_text_of_the_dm_manual() {
    let data = "3 4 5 1 10\n120 8 2 6 20\n";
    let examples: [(&str, &[&str], &str); 20] = [
        ("s3 s1 s4", &["s3", "s1", "s4"], "5|3|1\n2|120|6\n"),
        ("x1+x2 x3-x4", &["x1+x2", "x3-x4"], "7|4\n128|-4\n"),
        ("x1*x1+x2*x2 x3*x3", &["x1*x1+x2*x2", "x3*x3"], "25|25\n14464|4\n"),
        ("if x1 >= 100 then INPUT else NEXT", &["x1 >= 100 ? INPUT : NEXT"], "120 8 2 6 20\n"),
        ("s2 s3 s1", &["s2", "s3", "s1"], "4|5|3\n8|2|120\n"),
        ("\"I am a string\"", &["\"I am a string\""], "I am a string\nI am a string\n"),
        ("x1+x2 x1/x2", &["x1+x2", "x1/x2"], "7|0.75\n128|15\n"),
        ("x1+x2+x3 (x1+x2+x3)/3", &["x1+x2+x3", "(x1+x2+x3)/3"], "12|4\n130|43.333333333333336\n"),
        ("x1+x2+x3 y1/3", &["x1+x2+x3", "y1/3", "--digits", "6"], "12|4\n130|43.3333\n"),
        ("Xx1+x2+x3 y1/2", &["x1+x2+x3;", "y1/2"], "6\n65\n"),
        ("x[N] x[1]", &["x[N]", "x[1]"], "10|3\n20|120\n"),
        ("\"abcde\" <= 'eeek!'", &["\"abcde\" <= \"eeek!\""], "1\n1\n"),
        ("len 'five'", &["sizeof \"five\""], "4\n4\n"),
        ("\"abcdefg\"[4]", &["(int)\"abcdefg\"[3]"], "100\n100\n"),
        ("s1[1] = '3'[1]", &["s1[0] == '3'"], "1\n0\n"),
        ("'2' C s1  '2' !C s1", &["contains(s1, \"2\")", "!contains(s1, \"2\")"], "0|1\n1|0\n"),
        (
            "number(s1) number('1.5') number('a')",
            &["isNumber(s1)", "isNumber(\"1.5\")", "isNumber(\"a\")"],
            "1|2|0\n1|2|0\n",
        ),
        ("y1+x1", &["y1+x1"], "3\n123\n"),
        ("y1+x5", &["y1+x5"], "10\n30\n"),
        ("s1 s2 y3+x5", &["s1", "s2", "y3+x5"], "3|4|10\n120|8|30\n"),
    ];
    for (spelling, arguments, expected) in examples {
        assert_eq!(columns(data, arguments), expected, "dm {spelling}");
    }
}

#[test]
fn the_conditions_of_the_dm_manual() {
    assert_eq!(columns("1 2 3\n3 2 1\n1 3 2\n", &["x1 < x2 && x2 < x3 || x1 > x2 && x2 > x3"]), "1\n1\n0\n");
    assert_eq!(columns("good line\na bad line\n", &["contains(INPUT, \"bad\") ? KILL : INPUT"]), "good line\n");
    let ratio = "N >= 3 && x3 != 0 ? x2/x3 : \"bad line\"";
    assert_eq!(columns("1 2 4\n1 2\n1 2 0\n", &[ratio]), "0.5\nbad line\nbad line\n");
    let middle = columns(&counting(30), &["INLINE >= 10 && INLINE <= 20 ? INPUT : SKIP"]);
    assert_eq!(middle, counting(20)[counting(9).len()..]);
    let long = "a".repeat(101) + "\n";
    assert_eq!(columns(&format!("{}{long}", &long[1..]), &["sizeof INPUT > 100 ? INPUT : SKIP"]), long);
}

#[test]
fn the_table_of_the_dm_manual() {
    let three = |value| format!("format({value}, \"e\", 3)");
    let table = columns(&counting(10), &["x1", &three("1/x1"), "x1*x1", &three("sqrt(x1)"), &three("ln(x1)")]);
    let expected = "1|1.000|1|1.000|0.000 2|0.500|4|1.414|0.693 3|0.333|9|1.732|1.099 4|0.250|16|2.000|1.386 \
        5|0.200|25|2.236|1.609 6|0.167|36|2.449|1.792 7|0.143|49|2.646|1.946 8|0.125|64|2.828|2.079 \
        9|0.111|81|3.000|2.197 10|0.100|100|3.162|2.303 ";
    assert_eq!(table.replace('\n', " "), expected);
}

#[test]
fn the_special_names_of_dm() {
    let data = "1 2\n\n3 4 5\n6\n7\n";
    assert_eq!(columns(data, &["x1 == 6 ? SKIP : INLINE", "OUTLINE", "N", "SUM"]), "1|0|2|3\n3|1|3|12\n5|2|1|7\n");
    assert_eq!(columns(data, &["x1 == 6 ? EXIT : s1", "N > 2 ? x3 : NIL", "y2"]), "1|0\n3|5|5\n");
    let random = |flags: &[&str]| columns(data, &[&["RAND", "RAND == y1 && RAND >= 0 && RAND < 1"], flags].concat());
    assert_eq!(random(&[]).matches("|1\n").count(), 4);
    assert_eq!(random(&["--seed", "4"]), random(&["--seed", "4"]));
    assert_ne!(random(&[]), random(&[]));
}

#[test]
fn expressions_come_from_a_file_and_flags_stand_anywhere() {
    let desk = Desk::new();
    desk.write("sums.dtc", "// Squares\nfunction square(v)\n{\n    return v * v;\n}\n\nk = square(x1);\ny2 + k\n");
    assert_eq!(desk.pipe("2\n3\n", &["columns", "-f", "sums.dtc", "k"]).out, "4\t4\n13\t9\n");
    desk.write("bad.dtc", "x1\nx1 +* 2\n");
    assert!(desk.failure(1, &["columns", "-f", "bad.dtc"]).contains("bad.dtc, line 2"));
    assert!(desk.failure(2, &["columns", "x1;"]).contains("nothing to print"));
    assert_eq!(
        columns("title\n#\n1.5|2\n", &["-floor(x1)", "--skip", "1", "-x2", "--comments", "--separator", "|"]),
        "-1|-2\n"
    );
    let top = ["--begin", "top = 0", "top = max(top, x1);", "--where", "x1 < 9", "--end", "top", "--end", "OUTLINE"];
    assert_eq!(columns("3\n9\n5\n4\n", &top), "5|3\n");
    assert_eq!(columns("3 a\n9 b\n", &["--where", "x1 > 5"]), "9 b\n");
}

#[test]
fn a_title_above_the_header_is_passed_over() {
    assert_eq!(columns("Run 3;\n\nsep=;\nt;v\n1,5;2\n", &["-H", "t * v"]), "t * v\n3\n");
    assert_eq!(columns("name\nab\ncd\n", &["-H", "upper(s1)"]), "upper(s1)\nAB\nCD\n");
}

#[test]
fn what_dtc_reads_otherwise_than_people_do_is_told() {
    for (code, told) in [("exp(-x1**2)", "(-x)"), (r#"matches(s1, "\d")"#, "twice"), ("5/9 * x1", "fraction")] {
        assert!(Desk::new().pipe("2\n", &["columns", code]).errors.contains(told), "{code}");
    }
    assert!(Desk::new().pipe("v\n2\n", &["columns", "-H", "v = 2 * v", "v + 1"]).errors.contains("rename"));
}

#[test]
fn a_bad_cell_ends_the_run_and_names_its_line() {
    let outcome = Desk::new().pipe("1 2\n\n3 x\n4 5\n", &["columns", "x1", "x2"]);
    assert_eq!((outcome.status, outcome.out.as_str()), (1, "1\t2\n"));
    assert_eq!(outcome.errors, "error: line 3: column 2 is `x`, which is not a number (in `x2`)\n");
}

#[test]
fn each_line_is_answered_at_once_and_a_closed_pipe_ends_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_unplot"));
    command.args(["columns", "--no-library", "x1 * 2"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let (mut input, mut answer) = (child.stdin.take().unwrap(), String::new());
    input.write_all(b"21\n").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut answer).unwrap();
    assert_eq!(answer, "42\n");
    while input.write_all(b"1\n").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
