//! The language as a whole: its cases, its limits and its properties.

use std::time::Duration;

use proptest::prelude::*;

use super::*;
use crate::progress::Progress;

fn run(code: &str) -> Result<String, Error> {
    let mut machine = Machine::default();
    let value = machine.run(&Program::parse("test", code)?)?;
    machine.text(value)
}

fn cases() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = [
        include_str!("../../tests/dtc/cases.tsv"),
        include_str!("../../tests/dtc/corners.tsv"),
        include_str!("../../tests/dtc/additions.tsv"),
    ];
    files.into_iter().flat_map(str::lines).map(|line| line.split_once('\t').unwrap())
}

fn assert_gives(code: &str, expected: &str) {
    match (run(code), expected.strip_prefix('!')) {
        (Ok(output), None) => assert_eq!(output, expected, "{code:.200}"),
        (Err(error), Some(part)) => {
            assert!(error.message().to_lowercase().contains(&part.to_lowercase()), "{code:.200}: {error}");
        }
        (outcome, _) => panic!("{code:.200} gave {outcome:?}, not {expected}"),
    }
}

#[test]
fn every_case_gives_its_result_before_and_after_formatting() {
    for (code, expected) in cases() {
        assert_gives(code, expected);
        if let Ok(program) = Program::parse("test", code) {
            assert_gives(&program.formatted(Braces::SameLine), expected);
        }
    }
}

#[test]
fn errors_point_at_their_cause() {
    let error = run("function f(s)\n{\n    return \"µ\" + s * 2;\n}\nf(\"x\")").unwrap_err();
    assert_eq!(error.position(), Some((3, 20)));
    insta::assert_snapshot!(error.report(), @r#"
    `*` needs numbers, not a string and an int
     --> test:3:20
      |
    3 |     return "µ" + s * 2;
      |                    ^
    "#);
    assert_eq!(run("a = 1;\n  eval(\"1 / 0\")").unwrap_err().position(), Some((2, 3)));
    assert_eq!(run("if(1) {").unwrap_err().kind(), ErrorKind::Unfinished);
}

#[test]
fn deep_nesting_is_refused_and_long_chains_are_not() {
    for (open, close) in
        [("(", ")"), ("[", "]"), ("{", "}"), ("!", ""), ("a=", ""), ("if(1)", ""), ("", "[0]"), ("0?0:", "")]
    {
        assert_gives(&format!("{}1{}", open.repeat(50_000), close.repeat(50_000)), "!too deep");
    }
    let deepest = format!("{}1{}", "[".repeat(195), "]".repeat(195));
    assert_gives(&Program::parse("test", &deepest).unwrap().formatted(Braces::OwnLine), &deepest);
    assert_gives(&format!("0{}", "+1".repeat(100_000)), "100000");
    assert_gives(&format!("{} 7", "if(0) 1; else ".repeat(20_000)), "7");
}

#[test]
fn deep_and_cyclic_arrays_do_no_harm() {
    let build = "setRuntime(600); a = []; b = []; for(i = 0; i < 200000; i++) { a = [a]; b = [b]; }";
    assert_gives(&format!("{build} [a == b, sizeof join([a], \"\")]"), "[1, 400002]");
}

#[test]
fn memory_is_limited_and_garbage_is_not_counted() {
    assert_gives("s = \"x\"; for(;;) try s += s; catch(m);", "!memory");
    assert_gives("setRuntime(600); s = format(1, \"9999d\", 0); a = []; for(i = 0; ; i++) a[i] = s + i;", "!memory");
    let churn = "setRuntime(600); keep = [\"k\"]; s = format(1, \"9999d\", 0); \
        for(i = 0; i < 20000; i++) { a = [s + i]; a[1] = a; } keep";
    assert_gives(churn, "[\"k\"]");
}

#[test]
fn values_outlive_collections_within_built_ins() {
    let churn = "setRuntime(600); function churn() { return repeat(\"x\", 300000); }";
    let emptied =
        "a = map(1..30, i => [\"v\" + i]); r = map(a, function(v) { pop(a); churn(); return v[0] + \"!\"; });";
    assert_gives(&format!("{churn} {emptied} r[0] + r[29]"), "v1!v30!");
    let sorted = "sort(map(1..20, i => \"k\" + i), function(v) { churn(); return reverse(v); })[0..2]";
    assert_gives(&format!("{churn} {sorted}"), r#"["k10", "k20", "k11"]"#);
    let held = "function make(s) { local m = {text: s + s}; return () => m.text; } f = make(\"ab\"); for(i in 1..20) churn(); f()";
    assert_gives(&format!("{churn} {held}"), "abab");
}

#[test]
fn the_limits_reach_into_built_ins() {
    for endless in [
        "map(1..9, function(v) { for(;;) try for(;;); catch(m); })",
        "for(i in 0..9000000000000000000);",
        "do {} while(1)",
        "a = []; a[4000000000] = 1; filter(a, abs)",
    ] {
        let _allowance = Allowance::of(Duration::from_millis(30));
        assert_eq!(run(&format!("try {{ {endless} }} catch(m);")).unwrap_err().kind(), ErrorKind::Halt, "{endless}");
    }
    assert_eq!(run("map([1],\n  v => v / 0)").unwrap_err().position(), Some((2, 10)));
}

#[test]
fn a_host_reads_and_calls_what_code_made() {
    let mut machine = Machine::default();
    machine.run(&Program::parse("test", "k = 2; model = (x, a) => {y: k * a * x}").unwrap()).unwrap();
    let model = machine.global("model").unwrap();
    assert_eq!(machine.parameter_names(model), ["x", "a"]);
    let result = machine.apply(model, &[Value::Int(3), Value::Int(5)]).unwrap();
    assert_eq!(machine.entries(result).unwrap(), [("y".into(), Value::Int(30))]);
}

#[test]
fn the_ceiling_can_be_neither_caught_nor_lifted() {
    let stubborn = "for(;;) try { setRuntime(1000); for(;;); } catch(m);";
    let allowance = Allowance::of(Duration::from_millis(50));
    assert_eq!(run(stubborn).unwrap_err().kind(), ErrorKind::Halt);
    assert_eq!(run("1 + 1").unwrap(), "2", "short work goes on");
    drop(allowance);
    let progress = Progress::default();
    std::thread::scope(|scope| {
        let worker = scope.spawn(|| {
            let _allowance = Allowance::until_stopped(&progress);
            run(stubborn)
        });
        progress.stop();
        assert_eq!(worker.join().unwrap().unwrap_err().message(), "stopped");
    });
}

#[test]
fn a_machine_with_a_hosts_function_runs_on_another_thread() {
    fn shared(_: &(impl Send + Sync)) {}
    let program = Program::parse("test", "twice(v) + 1").unwrap();
    let mut machine = Machine::default();
    machine.add_function("twice", 1, |call| Ok(Value::Int(2 * call.int(0)?)));
    let function = machine.compile(&program, &["v".into()]);
    shared(&(&program, &machine));
    assert_eq!(std::thread::spawn(move || machine.call(function, &[Value::Int(4)])).join().unwrap(), Ok(Value::Int(9)));
}

#[test]
fn the_formatter_has_two_brace_styles() {
    let code = "// Sign\nfunction sign(v){if(v<0){return -1;}else if(v>0)return 1; // plus\nelse{switch(v){case 0:return 0}}}\n\n\nx=sign(/* in */2)";
    let program = Program::parse("test", code).unwrap();
    insta::assert_snapshot!(program.formatted(Braces::OwnLine) + "\n" + &program.formatted(Braces::SameLine));
}

fn expression() -> impl Strategy<Value = String> {
    let atoms =
        ["a", "b", "s", "r", "0", "1", "017", "0x1f", "2.", ".5", "'c'", "\"t // \\\"\"", "a++", "--b", "r[1]", "f(a)"];
    let operators = "+ - * / % ** << >> >>> < <= == != & ^ | && ||".split(' ').collect::<Vec<_>>();
    prop::sample::select(atoms.to_vec()).prop_map(String::from).prop_recursive(4, 24, 3, move |inner| {
        let prefixes = prop::sample::select(vec!["-", "+", "!", "~", "sizeof", "typeof", "(int)", "(string)", "a =", "b +="]);
        prop_oneof![
            3 => (inner.clone(), prop::sample::select(operators.clone()), inner.clone()).prop_map(|(a, o, b)| format!("{a} {o} {b}")),
            2 => (prefixes, inner.clone()).prop_map(|(prefix, a)| format!("{prefix} {a}")),
            1 => inner.clone().prop_map(|a| format!("( {a} /* in */ )")),
            1 => [inner.clone(), inner.clone(), inner.clone()].prop_map(|[a, b, c]| format!("{a} ? {b} : {c}")),
            1 => [inner.clone(), inner.clone()].prop_map(|[a, b]| format!("[{a}, // cell\n{b}]")),
            1 => inner.clone().prop_map(|a| format!("({{k: {a}}} /* key */ .k)")),
            1 => inner.clone().prop_map(|a| format!("map(1..2, v => {a})[1]")),
            1 => inner.clone().prop_map(|a| format!("(function(v = 1) {{ // body\n return {a} }})()")),
            1 => [inner.clone(), inner].prop_map(|[a, b]| format!("s[{a} .. {b}]")),
        ]
    })
}

fn statement() -> impl Strategy<Value = String> {
    let simple = prop_oneof![
        expression().prop_map(|value| format!("try log += {value}; catch(m) log += m;")),
        expression().prop_map(|value| format!("local a = {value}; // behind\n")),
        Just("/* before */ ;\n\n".to_owned()),
    ];
    simple.prop_recursive(3, 12, 3, |inner| {
        let parts = (0..9, expression(), inner.clone(), inner);
        parts.prop_map(|(form, value, first, second)| match form {
            0 => format!("if({value}) {first}"),
            1 => format!("if({value}) {first} /* or */ else /* else */ {second}"),
            2 => format!("{{ // open\n {first} {second} // close\n }}"),
            3 => format!("for(local i = 0; i < 2; i++) {first}"),
            4 => format!("while(n++ < 3) /* head */ {{ {first} continue }}"),
            5 => format!("switch({value}) {{ case 1: {first} break; default: {second} }}"),
            6 => format!("for(k, b in [{value}]) /* each */ {first}"),
            7 => format!("do {{ {first} }} // again\n while(n++ < 3);"),
            _ => format!("try {{ {first} }} // between\n catch(m) {{ {second} }}"),
        })
    })
}

fn comments(code: &str) -> Vec<&str> {
    tokens(code).filter(|token| token.kind == TokenKind::Comment).map(|token| token.text).collect()
}

/// Likely to get past the first token, unlike random characters.
fn token_soup() -> impl Strategy<Value = String> {
    let others =
        "( ) [ ] { } ; , do in => . map = += ++ + - .. ? : a b f eval 1 0 2.5 1e 'c' \"a\" \" /* */ // \n \r \t \\ é"
            .split(' ');
    let words = prop::sample::select(others.chain(KEYWORDS).collect::<Vec<_>>());
    prop::collection::vec(words, 0..14).prop_map(|words| words.join(" "))
}

proptest! {
    #[test]
    fn formatting_keeps_meaning_and_comments(body in prop::collection::vec(statement(), 1..4), same_line: bool) {
        let start = "function f(v) { return v + 1 } a = 1; b = 2; n = 0; s = \"text\"; r = [3, 4]; log = \"\";";
        let code = format!("{start} {} [log, a, b, n]", body.concat());
        let braces = if same_line { Braces::SameLine } else { Braces::OwnLine };
        let formatted = Program::parse("test", &code).unwrap().formatted(braces);
        let outcome = |code: &str| run(code).map_err(|error| error.message().to_owned());
        prop_assert_eq!(outcome(&formatted), outcome(&code));
        prop_assert_eq!(comments(&formatted), comments(&code));
        prop_assert_eq!(&Program::parse("test", &formatted).unwrap().formatted(braces), &formatted);
    }
}

proptest! {
    #![proptest_config(ProptestConfig::with_cases(5_000))]

    #[test]
    fn any_text_runs_or_fails_with_a_place(code in prop_oneof![any::<String>(), token_soup()]) {
        let _allowance = Allowance::of(Duration::from_millis(20));
        if let Ok(program) = Program::parse("test", &code) {
            prop_assert!(Program::parse("test", &program.formatted(Braces::OwnLine)).is_ok());
        }
        if let Err(error) = run(&code) {
            prop_assert!(error.position().is_some() && error.report().contains("test:"), "{}", error.report());
        }
    }

    #[test]
    fn dates_read_back_as_they_were_written(
        time in -3e13..3e13,
        format in prop::sample::select(vec!["yyyyMMddHHmmssSSS", "EEEE d MMMM yyyy h:mm a", "d-MMM", "EE", "D", "yyyy w", "F EE MMM yyyy", "k:mm zz", "G y"]),
    ) {
        let zone = jiff::tz::TimeZone::UTC;
        let text = dates::write(time, format, &zone).unwrap();
        prop_assert_eq!(dates::write(dates::read(&text, format, &zone).unwrap() as f64, format, &zone).unwrap(), text);
    }
}
