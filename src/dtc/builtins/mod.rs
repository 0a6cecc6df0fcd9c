//! The predefined functions. This one table feeds the interpreter, completion, help and the reference page.

mod math;
mod text;
mod time;

use math::{of_number, to_int};

use super::error::Error;
use super::machine::{Call, Value};

/// How a function is called, and what for.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    pub name: &'static str,
    pub parameters: &'static [&'static str],
    pub help: &'static str,
}

type Run = fn(&mut Call) -> Result<Value, Error>;

pub struct Builtin {
    pub signature: Signature,
    /// None for `eval`, which the machine does itself.
    pub run: Option<Run>,
}

pub fn signatures() -> impl Iterator<Item = Signature> {
    BUILTINS.iter().map(|builtin| builtin.signature)
}

const fn row(name: &'static str, parameters: &'static [&'static str], help: &'static str, run: Run) -> Builtin {
    Builtin { signature: Signature { name, parameters, help }, run: Some(run) }
}

pub static BUILTINS: &[Builtin] = &[
    row("deg", &["angle"], "The angle in degrees, from radians.", |call| of_number(call, f64::to_degrees)),
    row("rad", &["angle"], "The angle in radians, from degrees.", |call| of_number(call, f64::to_radians)),
    row("ceil", &["value"], "The smallest int that is not below the value.", |call| to_int(call, f64::ceil)),
    row("floor", &["value"], "The largest int that is not above the value.", |call| to_int(call, f64::floor)),
    row("round", &["value"], "The nearest int. Halves go up.", |call| to_int(call, math::round_half_up)),
    row("abs", &["value"], "The value without its sign.", math::abs),
    row("sin", &["angle"], "The sine of an angle in radians.", |call| of_number(call, libm::sin)),
    row("cos", &["angle"], "The cosine of an angle in radians.", |call| of_number(call, libm::cos)),
    row("tan", &["angle"], "The tangent of an angle in radians.", |call| of_number(call, libm::tan)),
    row("asin", &["value"], "The angle with this sine, in radians.", |call| of_number(call, libm::asin)),
    row("acos", &["value"], "The angle with this cosine, in radians.", |call| of_number(call, libm::acos)),
    row("atan", &["value"], "The angle with this tangent, in radians.", |call| of_number(call, libm::atan)),
    row("atan2", &["x", "y"], "The angle whose tangent is x / y, from -pi to pi.", math::atan2),
    row("sqrt", &["value"], "The square root.", |call| of_number(call, f64::sqrt)),
    row("log", &["value"], "The logarithm to base 10.", |call| of_number(call, libm::log10)),
    row("ln", &["value"], "The natural logarithm.", |call| of_number(call, libm::log)),
    row("exp", &["value"], "e to this power.", |call| of_number(call, libm::exp)),
    row("normalCdf", &["z"], "The share of a standard normal distribution that lies below z.", |call| {
        of_number(call, math::normal_cdf)
    }),
    row("normalQuantile", &["share"], "The z below which this share of a standard normal distribution lies.", |call| {
        of_number(call, math::normal_quantile)
    }),
    row("join", &["row", "between"], "The cells of an array as one string, with a text between them.", text::join),
    row(
        "split",
        &["text", "between"],
        "The parts of a text as an array. An empty separator gives each character.",
        text::split,
    ),
    row(
        "format",
        &["number", "form", "precision"],
        "The number as text. The form is a width, a + and one of d o x X e E f F g G.",
        text::format,
    ),
    row("currentTime", &[], "The milliseconds since the start of 1970, UTC.", time::current),
    row(
        "toDate",
        &["time", "format"],
        "A time in milliseconds as text, in a format like \"d-MMM-yyyy HH:mm\".",
        time::to_date,
    ),
    row(
        "fromDate",
        &["date", "format"],
        "The time in milliseconds of a date that is written in this format.",
        time::from_date,
    ),
    row(
        "readDate",
        &["date", "format"],
        "Like fromDate, but also takes any common spelling that has only one reading.",
        time::read_date,
    ),
    row("roundDate", &["time", "format"], "The nearest time that this format shows without loss.", time::round_date),
    row(
        "setRuntime",
        &["seconds"],
        "Lets the code run so long from now, and gives the previous limit.",
        time::set_runtime,
    ),
    Builtin {
        signature: Signature {
            name: "eval",
            parameters: &["text"],
            help: "Runs a text as code that sees the caller's variables, and gives its value.",
        },
        run: None,
    },
];
