//! The predefined functions. Their tables feed the interpreter, completion, help and the reference page.

mod collections;
mod math;
mod matrix;
mod pattern;
mod text;
mod time;

use std::fmt;

use super::error::Error;
use super::machine::{Call, Value};

/// Each table with its title.
pub static SECTIONS: [(&str, &[Builtin]); 7] = [
    ("Mathematics", math::TABLE),
    ("Arrays and maps", collections::TABLE),
    ("Strings", text::TABLE),
    ("Regular expressions", pattern::TABLE),
    ("Matrices", matrix::TABLE),
    ("Dates", time::TABLE),
    ("Running code", RUNNING),
];

static RUNNING: &[Builtin] = &[
    Builtin::new("error", &["text"], "Raises an error with this message, which try can catch.", |call| {
        Err(format!("{:.LONGEST_ERROR$}", call.machine.text(call.value(0))?).into())
    }),
    Builtin::new(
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

const LONGEST_ERROR: usize = 2_000;

/// How a function is called, and what for.
#[derive(Clone, Copy, Debug)]
pub struct Signature {
    pub name: &'static str,
    /// `x?` and `x = 5` may be left out, and `xs...` stands for any number of arguments.
    pub parameters: &'static [&'static str],
    pub help: &'static str,
}

impl Signature {
    /// The least and the most arguments.
    pub fn counts(&self) -> (usize, usize) {
        let least = self.parameters.iter().take_while(|parameter| Self::bare(parameter) == **parameter).count();
        let is_open = self.parameters.last().is_some_and(|last| last.ends_with("..."));
        (least, if is_open { usize::MAX } else { self.parameters.len() })
    }

    /// The name of a parameter without its marks.
    pub fn bare(parameter: &str) -> &str {
        parameter.split(['?', '=', '.']).next().unwrap_or_default().trim_end()
    }
}

impl fmt::Display for Signature {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}({})", self.name, self.parameters.join(", "))
    }
}

pub type Run = fn(&mut Call) -> Result<Value, Error>;

pub struct Builtin {
    pub signature: Signature,
    /// None for `eval`, which the machine does itself.
    pub(super) run: Option<Run>,
}

impl Builtin {
    pub const fn new(name: &'static str, parameters: &'static [&'static str], help: &'static str, run: Run) -> Self {
        Self { signature: Signature { name, parameters, help }, run: Some(run) }
    }
}

pub fn signatures() -> impl Iterator<Item = Signature> {
    SECTIONS.iter().flat_map(|(_, table)| table.iter().map(|builtin| builtin.signature))
}

fn truth(holds: bool) -> Result<Value, Error> {
    Ok(Value::Int(holds.into()))
}
