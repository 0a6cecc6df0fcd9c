//! Tables in the forms that people save.

use super::*;

/// Each series as `name: x y, x y`.
fn read(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    let values = Values::parse(bytes.as_ref())?;
    let mut told = Vec::new();
    for series in values.series()? {
        let point = |&row: &usize| {
            let [x, y] =
                [values.number(row, series.x)?, values.number(row, series.y)?].map(|it| it.unwrap_or(f64::NAN));
            Ok(format!("{x} {y}"))
        };
        let points = series.rows.iter().map(point).collect::<Result<Vec<_>, String>>()?;
        told.push(format!("{}: {}", series.name, points.join(", ")));
    }
    Ok(told.join("; "))
}

#[test]
fn every_usual_form_gives_the_same_numbers() {
    for text in [
        "x,y\n1.5,-2\n3,4e3\n",
        "1.5,-2\r3,4000",
        "\u{feff}X;Y\r\n1,5;−2\r\n;\r\n\r\n3;4.000,0\r\n",
        "sep=|\nx|y\n1.5|-2\n3|4000\n",
        "Run 3, cold\n\nx\ty\n1,5\t-2\n3\t4 000\n",
        "Figure 3, left\n  1.5   -2\n  3\t 4000\n",
        "1,5 -2,0\n3,0 4000,0\n",
        "# x y\n1.5 -2\n# a remark\n3 4000\n",
        "#DataThief /a.png Monday 4-Mar-2013 3:39:25 PM\n1.5, -2.0\n3.0, 4.0e3\n",
        "\"x\",\"y\"\n\"1,5\",\"-2\"\n\"3\",\"4000\"\n",
        "x,y,\n1.5,-2,\n2,NaN,\n3,\"4,000\",\n",
        "1.5,\t-2\n3,\t4000\n",
        "y,x\nV,s\n-2,1.5\n4000,3\n",
        "Run 3, cold\ny,x\nvolts,seconds\nraw,\n-2,1.5\n4000,3\n",
        "sample,x,y\na,1.5,-2\nb,3,4000\n",
        "Decay,,\nn,y,x\n1,-2,1.5\n2,4000,3\n",
    ] {
        assert_eq!(read(text).as_deref(), Ok(": 1.5 -2, 3 4000"), "{text:?}");
    }
    let wide: Vec<u8> = "\u{feff}t\tµ\r\n1\t2\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(wide).unwrap(), "µ: 1 2");
    assert_eq!(read(b"t;\xb5\n1;2,125\n").unwrap(), "µ: 1 2.125");
}

#[test]
fn several_series_are_told_apart() {
    for text in [
        "series,x,y\na,1,2\n'=b,1,6\na,3,4\n",
        "a x,a y,'=b x,'=b y\n1,2,1,6\n3,4,,\n",
        "a,,=b,\nX,Y,X,Y\n1,2,1,6\n3,4,,\n",
        "t,a,=b\n1,2,6\n3,4,\n",
        "a, 1, 2\na, 3, 4\n=b, 1, 6\n",
    ] {
        assert_eq!(read(text).as_deref(), Ok("a: 1 2, 3 4; =b: 1 6"), "{text:?}");
    }
    assert_eq!(read("series,x,y\n#1,1,2\n\"a \"\"b\"\"\nc\",3,4\n").unwrap(), "#1: 1 2; a \"b\"\nc: 3 4");
    assert_eq!(read("T,10,20\n1,2,3\n4,5,6\n").unwrap(), "10: 1 2, 4 5; 20: 1 3, 4 6");
    let series = Values::parse(b"a x,a y,a e1,b x,b y\n1,2,3,4,5\n").unwrap().series().unwrap();
    assert_eq!((series[0].e1, series[0].e2, series[1].e1), (Some(2), None, None));
}

#[test]
fn faults_and_ambiguities_are_named() {
    for (text, cause) in [
        ("x,y\r\n1,2\r\n\r\n3,4o\r\n", "line 4, column 2: `4o` is not a number"),
        ("x,y\nl,2\n3,4\n5,6\n", "line 2, column 1: `l` is not a number"),
        ("x,y\n1o,2o\n3,4\n5,6\n", "line 2, column 1: `1o` is not a number"),
        ("l.5,2\n3,4\n5,6\n", "line 1, column 1: `l.5` is not a number"),
        ("x;y\n1;950\n2;1.000\n", "line 3, column 2: `1.000` is ambiguous"),
        ("x,y\n1,5,2,5\n", "line 2 has 4 values, where the table has 2 columns: decimal commas need"),
        ("1,2\n1,5,2,5\n", "line 2 has 4 values"),
        ("1\t1,234\n2\t5,678\n", "its comma may mark decimals or thousands"),
        ("1,5;1.234\n", "other numbers here have a decimal comma"),
        ("x\n1\n2\n", "needs two columns"),
        ("just words\n", "no rows of numbers"),
        ("PK\x03\x04\0\0", "not text"),
    ] {
        assert!(read(text).is_err_and(|error| error.contains(cause)), "{text:?}: {:?}", read(text));
    }
}

#[test]
fn units_are_no_names_and_samples_no_series() {
    assert_eq!(read("sample,time,volt\n,s,mV\na,1,2\nb,3,4\n").unwrap(), "volt: 1 2, 3 4");
}

#[test]
fn what_may_be_misread_is_a_warning() {
    let told = |text: &str| Values::parse(text.as_bytes()).unwrap().warnings().collect::<String>();
    assert!(told("q1.5,2\n3,4\n5,6\n").contains("line 1 is not taken for data"));
    assert!(told("950;1.000\n975;2.000\n").contains("`1.000` in line 1 is ambiguous"));
    assert_eq!(["T,10,20\n1,2,3\n", "950;1.000\n975;0.125\n", "1.000;2.000\n"].map(told), ["", "", ""]);
}

proptest::proptest! {
    #[test]
    fn any_text_gives_finite_numbers_or_an_error(text in "(x|y|series|[-0-9.,;e#\"é \t\r\n]){0,40}") {
        proptest::prop_assert!(!read(&text).is_ok_and(|told| told.contains("inf")));
    }
}
