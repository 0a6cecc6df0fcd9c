//! Tables as people save them.

use std::io::{self, Read};

use super::*;
use crate::axes::Environment;

/// Gives so many bytes at a time, as a slow pipe does.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.1.min(buffer.len());
        self.0.read(&mut buffer[..count])
    }
}

fn stream(expressions: &[&str]) -> Stream {
    let columns = expressions.iter().map(|text| Formula::parse(text).unwrap()).collect();
    Stream { plan: Plan { columns, ..Plan::default() }, ..Stream::default() }
}

/// The output with `|` for a tab, and then any warning or error. It must not depend on how the input arrives.
#[track_caller]
fn outcome(stream: &Stream, input: impl AsRef<[u8]>) -> String {
    let [whole, slow] = [usize::MAX, 1].map(|step| {
        let mut out = Vec::new();
        let ending = match stream.run(Environment::default().interpreter(), Trickle(input.as_ref(), step), &mut out) {
            Ok(warning) => warning.unwrap_or_default(),
            Err(StreamError::Failed(cause)) => cause,
            Err(error) => panic!("{error:?}"),
        };
        String::from_utf8(out).unwrap().replace('\t', "|") + &ending
    });
    assert_eq!(whole, slow);
    whole
}

#[track_caller]
fn assert_refuses(stream: &Stream, input: &str, part: &str) {
    let outcome = outcome(stream, input);
    assert!(outcome.contains(part), "{input:?} gave {outcome:?}");
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_table() {
    let text = "1 µm\r\n\r\n2.5 °C";
    let wide =
        |bytes: fn(u16) -> [u8; 2]| "\u{feff}".encode_utf16().chain(text.encode_utf16()).flat_map(bytes).collect();
    let inputs: [Vec<u8>; 7] = [
        text.into(),
        format!("\u{feff}{text}\r\n").into(),
        text.replace("\r\n", "\r").into(),
        text.replace("\r\n", "\n").into(),
        b"1 \xb5m\n \t\n2.5 \xb0C\n".into(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
    ];
    for input in inputs {
        assert_eq!(outcome(&stream(&["INLINE", "2 * x1", "s2"]), input), "1|2|µm\n3|5|°C\n");
    }
    assert_refuses(&stream(&["x1"]), "1\0\n\0", "UTF-16 without a byte-order mark");
}

#[test]
fn the_first_line_shows_the_separator() {
    let inputs = [
        "  1.5 \t2\n",
        "1.5   2",
        "1.5\t2",
        "1.5 2\t9",
        "1.5,2\n,,\n",
        "1.5, 2",
        "\"1.5\" , \"2\"",
        "1.5;2",
        "1,5;2\n;\n",
        "+15e-1,2.,a b",
    ];
    for input in inputs {
        assert_eq!(outcome(&stream(&["x1", "x2"]), input), "1.5|2\n", "{input:?}");
    }
    assert_eq!(outcome(&stream(&["x1 + x2"]), "1,5\n2,5\n"), "6\n7\n");
    assert_eq!(outcome(&stream(&["s1", "x2", "N"]), "Run 1\t−5\t\n"), "Run 1|-5|3\n");
    assert_eq!(outcome(&stream(&["s1", "x2"]), "\"a, \"\"b\"\"\",3\n5\" nail,4"), "a, \"b\"|3\n5\" nail|4\n");
}

#[test]
fn a_number_that_could_be_misread_is_refused() {
    let first = stream(&["x1"]);
    for (input, cause) in [
        ("1,5", "--decimal-comma if it is one number, or --separator comma"),
        ("1,5 2,5", "--decimal-comma"),
        ("1,5\t2,5", "--decimal-comma"),
        ("\"1,5\",2", "--decimal-comma"),
        ("1,234.5 7", "between thousands"),
        ("1.234,5;7", "between thousands"),
        ("1 234\t7", "between thousands"),
        ("1.234;7,5", "between thousands"),
        ("1\nnan", "1\nline 2: column 1 is `nan`, which is not a number"),
        ("1e999", "not a number"),
        ("12abc", "not a number"),
        ("1\t2\n\t3", "line 2: column 1 is empty"),
        ("1.0,\"a\nb\"", "quote is not closed"),
        ("time volt\n1 2", "--header"),
        ("# made today\n1 2", "--comments"),
    ] {
        assert_refuses(&first, input, cause);
    }
    let commas = Stream { wishes: Wishes { decimal_mark: Some(b','), separator: None }, ..stream(&["x1 + x2"]) };
    for input in ["1,5 2,25", "1,5\t2,25", "\"1,5\",\"2,25\""] {
        assert_eq!(outcome(&commas, input), "3.75\n");
    }
    assert_refuses(&commas, "1.500 2", "has a point");
}

#[test]
fn a_header_names_the_columns_of_both_tables() {
    let headed = |expressions| Stream { has_header: true, ..stream(expressions) };
    let table = "name,x,\"T (K)\"\na b,2,300\n";
    let all = headed(&["name", "s3", "x = 2 * x", "half = x[\"T (K)\"] / 2", "\"T (°C)\" = half + x2"]);
    assert_eq!(outcome(&all, table), "name|T (K)|x|half|T (°C)\na b|300|4|150|152\n");
    assert_eq!(outcome(&headed(&["x > 1 ? INPUT : SKIP"]), table), table);
    assert_refuses(&headed(&["x + y"]), "x,y\n1,5,2,5", "decimal commas need semicolons");
    assert_refuses(&headed(&["a + 0"]), "Sample name a b\ns 1 2", "it has 3 cells, and the header has 4");
    assert_refuses(&headed(&["a"]), "a,a\n1,2", "two columns are named `a`");
    assert_refuses(&headed(&["N"]), "t,N\n1,2", "x[\"N\"]");
    assert_refuses(&headed(&["x2"]), "x2,x1\n1,2", "meaning of its own");
}

#[test]
fn the_header_is_found_under_any_title_and_above_units() {
    let product = Stream { has_header: true, ..stream(&["t * v"]) };
    for table in [
        "Run 3, cold\nt,v\n2,3",
        "2024 results\nby A. Smith, B. Jones, and others\nt;v\n2;3",
        "Decay of the sample\nt v\n2 3",
        "Second run\nt v\ns mV\n2 3",
        "Run A, cold, dry\nname,t,v\nfirst,2,3",
        "t\tv\n[s]\t[V]\n2\t3",
    ] {
        assert_eq!(outcome(&product, table), "t * v\n6\n", "{table:?}");
    }
    for slip in ["t,v\nl,O.5\n2,3", "t,v\n1o,2o\n2,3", "t,v\nNA,NA\n2,3", "name,t,v\na,soon,high\nb,2,3"] {
        assert_refuses(&product, slip, "line 2");
    }
}

#[test]
fn a_point_between_semicolons_may_mark_thousands() {
    assert!(outcome(&stream(&["x2"]), "1;950\n2;1.000").contains("`1.000` in line 2 is ambiguous"));
    assert_eq!(outcome(&stream(&["x2"]), "1;950\n2;1.000\n3;0.5"), "950\n1\n0.5\n");
}

#[test]
fn words_are_read_only_and_fail_with_their_cause() {
    for (expression, cause) in [
        ("x3", "line 1: there is no column 3: the line has 2 cells (in `x3`)"),
        ("x[0]", "from 1 up"),
        ("s[1.5]", "from 1 up"),
        ("y2", "no y2"),
        ("x1 = 5; x1", "can only be read"),
        ("x1 / 0", "division by zero"),
    ] {
        assert_refuses(&stream(&[expression]), "1 2", cause);
    }
    assert_refuses(&stream(&["s1;", "y1"]), "1 2", "y1 is no number");
    assert_eq!(outcome(&stream(&["try x3; catch(m) -1", "map(1..N, i => x[i] / 2)"]), "1 2"), "-1|[0.5, 1.0]\n");
    assert_refuses(&stream(&["SUM"]), "a 1 2", "3\nSUM leaves out cells that are words, such as `a` in line 1");
    assert_refuses(&stream(&["SUM"]), "1 2x", "not a number");
}

#[test]
fn a_division_of_ints_is_doubted() {
    let doubts = |text| Formula::parse(text).unwrap().doubt().is_some();
    assert!(["5/9 * x1", "x1 ** (1/3)", "INLINE / 2", "1/N"].into_iter().all(doubts));
    assert!(!["x1 * 5/9", "5.0/9", "10/2", "SUM/N", "(float)N/2", "1/2**3", "x[1]/2"].into_iter().any(doubts));
}

#[test]
fn a_cell_is_read_as_the_library_would_read_it() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..20_000 {
        let cell: String = (0..random.usize(..20))
            .filter_map(|_| random.choice(*b"01234567890123456789..-e").map(char::from))
            .collect();
        let expected = cell.parse().ok().filter(|number: &f64| number.is_finite());
        assert_eq!(layout::number(cell.as_bytes(), b'.').map(f64::to_bits), expected.map(f64::to_bits), "{cell}");
    }
}

#[test]
fn any_bytes_give_rows_or_an_error_and_an_endless_line_ends() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..500 {
        let input: Vec<_> =
            (0..random.usize(..24)).filter_map(|_| random.choice(*b"12.,; \t\"\"\r\na\xff\xfe")).collect();
        let stream = Stream { has_header: random.bool(), ..stream(&["N", "s[N]", "INPUT", "SUM"]) };
        outcome(&stream, input);
    }
    let endless = stream(&["N"]).run(Environment::default().interpreter(), io::repeat(b'1'), io::sink());
    assert!(matches!(endless, Err(StreamError::Failed(cause)) if cause.contains("line 1 is longer than the limit")));
}
