//! Figures with polar, date and user-defined axes, from the picture to the numbers.

use crate::{Desk, in_repository};

fn rows(csv: &str) -> Vec<(&str, f64)> {
    csv.lines().skip(1).map(|line| line.split_once(',').map(|(x, y)| (x, y.parse().unwrap())).unwrap()).collect()
}

fn numbers(csv: &str) -> Vec<[f64; 2]> {
    rows(csv).into_iter().map(|(x, y)| [x.parse().unwrap(), y]).collect()
}

fn truth(name: &str) -> Vec<[f64; 2]> {
    numbers(&std::fs::read_to_string(in_repository(&format!("samples/{name}-true.csv"))).unwrap())
}

/// Each curve must stay within a pixel of the other. `to_pixels` may be off by a shift or a turn.
fn assert_within_a_pixel(found: &[[f64; 2]], truth: &[[f64; 2]], to_pixels: impl Fn([f64; 2]) -> [f64; 2]) {
    let [found, truth] = [found, truth].map(|curve| curve.iter().map(|&point| to_pixels(point)).collect::<Vec<_>>());
    for (points, curve) in [(&found, &truth), (&truth, &found)] {
        for &[x, y] in points {
            let distance = |pair: &[[f64; 2]]| {
                let (dx, dy, px, py) =
                    (pair[1][0] - pair[0][0], pair[1][1] - pair[0][1], x - pair[0][0], y - pair[0][1]);
                let share = ((px * dx + py * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
                (px - share * dx).hypot(py - share * dy)
            };
            let nearest = curve.windows(2).map(distance).fold(f64::MAX, f64::min);
            assert!(nearest < 1.0, "{nearest} px off at {x}, {y}");
        }
    }
}

fn trace(picture: &str, flags: &str) -> Vec<String> {
    ["trace".into(), in_repository(picture)].into_iter().chain(flags.split('|').map(String::from)).collect()
}

fn words(arguments: &[String]) -> Vec<&str> {
    arguments.iter().map(String::as_str).collect()
}

fn daylight(from: &str, to: &str, more: &str) -> Vec<String> {
    let references =
        format!("--x-ref=100.5,480.5={from}|--x-ref=760.5,480.5={to}|--y-ref=100.5,480.5=6|--y-ref=100.5,40.5=18");
    trace("samples/daylight.png", &format!("{references}|--start=109.6,418.4|--end=751.4,424.8|{more}"))
}

/// In hours, of which a pixel is 0.027.
fn assert_daylight(hours: f64, day: f64) {
    let [_, expected] = truth("daylight").into_iter().find(|[x, _]| *x == day).unwrap();
    assert!((hours - expected).abs() < 0.027, "day {day}: {hours}, not {expected}");
}

#[test]
fn a_clockwise_polar_figure_is_traced() {
    let flags = "--axes=polar-deg|--ref=400,44.8=4,0|--ref=635.2,280=4,90|--ref=233.7,446.3=4,225|--start=434.2,86.2|--end=373,126.6";
    let found = numbers(&Desk::new().output(&words(&trace("samples/polar.png", flags))));
    assert_within_a_pixel(&found, &truth("polar"), |[r, phi]| {
        [phi.to_radians().cos(), phi.to_radians().sin()].map(|part| part * r * 58.8)
    });
}

#[test]
fn a_users_system_is_traced_and_travels_with_the_project() {
    let author = Desk::new();
    author.write("unused.dtc", "private = 1;");
    author.output(&["dtc", "--add", &in_repository("samples/mel-axes.ron"), "unused.dtc"]);
    let flags = "--axes=mel|--x-ref=100.5,480.5=0|--x-ref=760.5,480.5=8 000|--y-ref=100.5,480.5=−40|--y-ref=100.5,40.5=0|\
        --start=121.5,382.7|--end=742.2,424.6|--save=mel.ron";
    let csv = author.output(&words(&trace("samples/mel.png", flags)));
    let across = |hertz: f64| (hertz / 700.0).ln_1p();
    assert_within_a_pixel(&numbers(&csv), &truth("mel"), |[hertz, level]| {
        [660.0 * across(hertz) / across(8000.0), 11.0 * level]
    });
    assert!(!author.read("mel.ron").contains("private"));

    let reader = Desk::new();
    reader.write("rival.dtc", "melCorner = 1; function log(v) { return v; }");
    reader.output(&["dtc", "--add", "rival.dtc"]);
    let library = reader.read("unplot/library.ron");
    assert_eq!(reader.output(&["export", author.path("mel.ron").to_str().unwrap()]), csv);
    assert_eq!(reader.read("unplot/library.ron"), library);
}

#[test]
fn a_date_axis_is_typed_stepped_and_exported_in_dates() {
    let desk = Desk::new();
    let csv =
        desk.output(&words(&daylight("1 Jan 2023", "31/12/2023", "--x-translator=date|--points=output=14 * day")));
    let days = rows(&csv).into_iter().map(|(date, hours)| {
        let day = f64::from(date.parse::<jiff::civil::Date>().unwrap().day_of_year() - 1);
        assert_daylight(hours, day);
        day
    });
    let days: Vec<_> = days.collect();
    assert!(days.len() == 25 && days.windows(2).all(|pair| pair[1] - pair[0] == 14.0), "{days:?}");
    assert!(
        desk.failure(2, &words(&daylight("01/02/2023", "31/12/2023", "--x-translator=date")))
            .contains("could be swapped")
    );
    let quoted = "--x-translator=date:d-MMM|--points=at=2023-06-21|--format=text|--precision=1|--no-header|--before-x=\"|--before-y=\"\\t|--line-ending=crlf";
    assert_eq!(desk.output(&words(&daylight("2023-01-01", "2023-12-31", quoted))), "\"21-Jun\"\t16.5\r\n");
}

#[test]
fn a_translator_written_in_dtc_reads_and_writes_the_axis() {
    let desk = Desk::new();
    desk.write("roman.ron", r#"(translators: [(name: "roman", trans: "toRoman(v)", reverse: "fromRoman(v)")])"#);
    desk.output(&["dtc", "--add", &in_repository("tests/dtc/calendar.dtc"), "roman.ron"]);
    let csv = desk.output(&words(&daylight("1.i", "31.XII", "--x-translator=roman|--points=output=100")));
    assert_eq!(rows(&csv).iter().map(|row| row.0).collect::<Vec<_>>(), ["11.IV", "20.VII", "28.X"]);
    rows(&csv).iter().zip([100.0, 200.0, 300.0]).for_each(|(row, day)| assert_daylight(row.1, day));
    let refusal = desk.failure(2, &words(&daylight("1.i", "31.XIII", "--x-translator=roman")));
    assert_eq!(refusal, "error: reference X2: 31.XIII is no Roman date\n");
}

#[test]
fn endless_code_in_a_project_ends_at_the_time_limit() {
    let desk = Desk::new();
    let project = std::fs::read_to_string(in_repository("samples/mel.ron")).unwrap();
    desk.write("endless.ron", &project.replace("return 2595", "for(;;) try for(;;); catch(m); return 2595"));
    assert!(desk.failure(1, &["export", "endless.ron", "--time-limit", "0.2"]).contains("time limit"));
}
