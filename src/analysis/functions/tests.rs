//! The expected numbers are those of NumPy and SciPy.

use super::FUNCTIONS;
use crate::dtc::{Error, Machine, Program};

const DATA: &str = "x = [0, 1, 2.5, 3, 4, 6, 7, 7.5, 9]; y = [2, 5, 3, 8, 9, 4, 7, 1, 6]; even = range(9);";

fn numbers(code: &str) -> Result<Vec<f64>, Error> {
    let mut machine = Machine::default();
    machine.add_table(FUNCTIONS);
    let value = machine.run(&Program::parse("the test", &format!("{DATA} {code}"))?)?;
    machine.numbers(value)
}

#[track_caller]
fn gives(code: &str, wanted: &[f64]) {
    let found = numbers(code).unwrap();
    let is_near = found.len() == wanted.len() && found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 1e-6);
    assert!(is_near, "{code} gives {found:?}");
}

#[test]
fn statistics() {
    gives("[mean(y), median(y), variance(y), stdev(y), quantile(y, 0.3)]", &[5.0, 5.0, 7.5, 2.738613, 3.4]);
    gives("[correlation(x, y), variance([1e9 + 1, 1e9 + 2, 1e9 + 3])]", &[0.103172, 1.0]);
    gives("h = histogram(y, 3); h.y + [h.x[1]]", &[3.0, 3.0, 3.0, 5.0]);
}

#[test]
fn curves_with_uneven_steps() {
    gives("interpolate(x, y, [0.5, 5]) + interpolate(x, y, [0.5, 5], \"spline\")", &[3.5, 6.5, 4.279504, 4.260128]);
    gives(
        "smooth(even, y, 5)",
        &[2.428571, 3.485714, 4.971429, 7.228571, 7.628571, 6.657143, 3.828571, 3.714286, 5.171429],
    );
    gives("derivative(x, y)", &[4.733333, 1.266667, 7.166667, 7.0, -0.166667, 1.166667, -7.0, -8.166667, 14.833333]);
    gives("runningIntegral({x: x, y: y}).y", &[0.0, 3.5, 9.5, 12.25, 20.75, 33.75, 39.25, 41.25, 46.5]);
    gives("[integral(x, y), integral(x, y, 0.5, 1), integral(reverse(x), reverse(y))]", &[46.5, 2.125, 46.5]);
    gives("derivative([2, 1, 1, 0], [4, 0, 2, 0])", &[4.0, 2.0, 2.0, 0.0]);
    gives("p = peaks(even, y); p.index + p.prominence + p.width", &[1.0, 4.0, 6.0, 2.0, 7.0, 3.0, 0.833333, 2.2, 0.75]);
    gives(
        "peaks(reverse(x), reverse(y), 5).index + between(x, y, 3, 4).y + sortByX([2, 1], [5, 6]).y",
        &[4.0, 8.0, 9.0, 6.0, 5.0],
    );
}

#[test]
fn transforms_of_any_length() {
    gives("t = fft([2, 5, 3, 8, 9]); [t.re[0], t.re[1], t.im[1], t.im[2]]", &[27.0, -2.572949, 6.743152, -2.404142]);
    gives("ifft(fft(y)).re", &[2.0, 5.0, 3.0, 8.0, 9.0, 4.0, 7.0, 1.0, 6.0]);
    gives("t = range(0, 2, 0.05); p = peaks(spectrum(t, map(t, v => 3 * sin(8 * pi * v)))); p.x + p.y", &[4.0, 3.0]);
}

#[test]
fn measures() {
    gives("c = [[0, 0], [3, 0], [3, 4]]; [distance(c[0], c[2]), pathLength(c), area(c)]", &[5.0, 7.0, 6.0]);
    gives("[deg(angle([1, 0], [0, 0], [-1, 1]))]", &[135.0]);
}

#[test]
fn fits_of_formulas_functions_and_ready_made_models_agree() {
    let all = "[fit(x, y, \"line\"), fit(x, y, \"p + q * x\"), fit({x: x, y: y}, (t, p, q) => p + q * t, {q: 3})]";
    let found =
        numbers(&format!("fold({all}, [], (all, f) => all + values(f.values) + values(f.errors) + [predict(f, 20)])"));
    let found = found.unwrap();
    assert!((5..15).all(|index| (found[index] - found[index % 5]).abs() < 1e-8), "{found:?}");
    gives(
        "f = fit([0, 1], [1, 4], \"polynomial:0\", {}, {errors: [1, 2], absolute: 1}); [f.values.c0, f.errors.c0 ** 2]",
        &[1.6, 0.8],
    );
}

#[test]
fn bad_arguments_are_named() {
    for (code, cause) in [
        ("interpolate(x, y, 10)", "10 is outside the data"),
        ("integral([0, 2, 1], [1, 1, 1])", "X turns back at 2"),
        ("smooth(x, y, 4)", "odd number"),
        ("derivative(x, [1])", "as many Y as X"),
        ("derivative([1, 1], [1, 2])", "two different X"),
        ("mean([])", "1 or more values"),
        ("fft([])", "some values"),
        ("histogram(y, 1e15)", "memory"),
        ("correlation([1, 1], [1, 2])", "vary"),
        ("angle([0, 0], [0, 0], [1, 1])", "on the corner"),
        ("area([[0, 0], [1, 1], [1, 0], [0, 1]])", "sides cross"),
        ("fit(x, y, \"line\", {}, {wieghted: 0})", "no option `wieghted`"),
        ("fit([], [], \"gaussian\")", "too few points"),
        ("predict({}, 1)", "the result of fit()"),
    ] {
        assert!(numbers(code).is_err_and(|error| error.message().contains(cause)), "{code}: {:?}", numbers(code));
    }
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config::with_cases(48))]
    #[test]
    fn odd_points_give_numbers_or_an_error(points in proptest::collection::vec((0..7_usize, 0..7_usize), 0..7)) {
        const ODD: [&str; 7] = ["-1.7e308", "-1", "0", "5e-324", "1", "1.0000000000000002", "1.7e308"];
        let rows: Vec<_> = points.iter().map(|&(x, y)| format!("[{}, {}]", ODD[x], ODD[y])).collect();
        let points = format!("p = [{}]; s = sortByX(map(p, r => r[0]), map(p, r => r[1]));", rows.join(", "));
        for call in [
            "smooth(s).y", "derivative(s).y", "peaks(s).width", "spectrum(s).y", "histogram(s.y).x", "[stdev(s.y)]",
            "[interpolate(s, 0, \"spline\")]", "fit(s, \"line\").y", "fit(s, \"power\").y", "fit(s, \"logistic\").y",
            "fit(s, \"a * x + b\").y",
        ] {
            let result = numbers(&format!("{points} {call}"));
            proptest::prop_assert!(result.iter().flatten().all(|it| it.is_finite()));
        }
    }
}

#[test]
fn a_vertical_step_keeps_its_area() {
    gives("[integral([0, 0, 10, 10], [0, 5, 5, 0]), interpolate([10, 10, 0, 0], [0, 5, 7, 0], 5)]", &[50.0, 6.0]);
}

#[test]
fn a_fit_does_not_follow_a_variable_that_changes_later() {
    let error =
        numbers("c = 1; f = fit(x, y, \"a * x + c\", {a: 1}); predict(f, 1); c = 100; predict(f, x)").unwrap_err();
    assert!(error.message().contains("has changed since"), "{}", error.message());
}
