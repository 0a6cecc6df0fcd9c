//! `unplot columns`.

mod flags;

use std::ffi::OsString;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

pub use flags::ColumnFlags;

use super::dtc::{CodeFlags, interpreter};
use super::failure::{Failure, tell};
use crate::analysis::columns::{Formula, Plan, Stream, StreamError, Wishes};
use crate::files;

const NAMES_AND_EXAMPLES: &str = "Names:
  x1, x[i]    a column as a float       N, SUM           the line's cells: how many, and their sum
  s1, s[i]    a column as a string      INLINE, OUTLINE  the line's number; lines printed so far
  y1, y[i]    an expression's last      INPUT, RAND      the whole line; a random float below 1
              value, 0 at first         SKIP, NIL, EXIT  drop the line; print no cell; stop

Examples:
  unplot columns s3 s1 < data                       pick columns
  unplot columns 'x1 + x2' 'y2 + x1' < data         a sum, and a running sum
  unplot columns 'x1 >= 100 ? INPUT : SKIP' < data  pick lines
  unplot columns 'y1 + x2;' --end y1 < data         only the total
  unplot export a.ron | unplot columns --header x 'ratio = y / x'";

#[derive(clap::Args)]
#[command(after_help = NAMES_AND_EXAMPLES)]
pub struct Arguments {
    /// DTC for each column of the output. One that ends in ; is computed but not printed
    #[arg(value_name = "EXPR", required_unless_present_any = ["file", "filter", "end"])]
    expressions: Vec<String>,
    /// Take expressions from this file, one on each line, before any others
    #[arg(short, long)]
    file: Option<PathBuf>,
    /// Keep only the lines for which this is true
    #[arg(long = "where", value_name = "CONDITION", allow_hyphen_values = true)]
    filter: Option<String>,
    /// Run this before the first line, to set variables
    #[arg(long, value_name = "CODE", allow_hyphen_values = true)]
    begin: Vec<String>,
    /// Print this after the last line; several make one line
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    end: Vec<String>,
    /// Round floats to so many significant digits [default: all that tell them apart]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=17))]
    digits: Option<u8>,
    /// Make RAND give the same numbers in every run with this seed
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    input: InputFlags,
    #[command(flatten)]
    code: CodeFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The table on standard input")]
struct InputFlags {
    /// The first line names the columns. Expressions can use the names, and the output gets a header too
    #[arg(short = 'H', long)]
    header: bool,
    /// Leave out so many lines at the start
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    skip: usize,
    /// Leave out the lines that start with #
    #[arg(long)]
    comments: bool,
    /// Between the cells: comma, semicolon, tab, space (any run of blanks) or one sign [default: as the first line shows]
    #[arg(long, value_name = "SIGN", value_parser = separator)]
    separator: Option<char>,
    /// Read 1,5 as 1.5 [default: only between semicolons]
    #[arg(long)]
    decimal_comma: bool,
    /// Take only a point for the decimal mark
    #[arg(long, conflicts_with = "decimal_comma")]
    decimal_point: bool,
}

fn separator(text: &str) -> Result<char, &'static str> {
    let named =
        [("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("space", ' ')].into_iter().find(|(name, _)| *name == text);
    named
        .map(|(_, sign)| sign)
        .or(text.parse().ok().filter(char::is_ascii))
        .ok_or("give comma, semicolon, tab, space or one sign")
}

/// Puts a space before an expression like `-x1`, so that it is not taken for a flag, while flags may still follow it.
pub fn shielded(mut words: Vec<OsString>) -> Vec<OsString> {
    for index in (2..words.len()).filter(|_| words[1] == "columns").collect::<Vec<_>>() {
        let is_expression =
            |word: &&str| word.starts_with('-') && !word.starts_with("--") && !["-", "-f", "-h", "-H"].contains(word);
        if let Some(word) = words[index].to_str().filter(is_expression).filter(|_| words[index - 1] != "--time-zone") {
            words[index] = format!(" {word}").into();
        }
    }
    words
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let (plan, input) = (plan(&arguments)?, &arguments.input);
    plan.doubts().for_each(|doubt| tell("warning", &doubt));
    let setting = arguments.code.setting()?;
    let mut interpreter = interpreter(&setting.blank_project().environment());
    interpreter.machine.random.seed(arguments.seed.unwrap_or_else(|| fastrand::u64(..)));
    let stream = Stream {
        plan,
        wishes: Wishes {
            separator: input.separator.map(|separator| separator as u8),
            decimal_mark: input.decimal_comma.then_some(b',').or(input.decimal_point.then_some(b'.')),
        },
        skipped: input.skip,
        has_header: input.header,
        has_comments: input.comments,
        digits: arguments.digits,
        is_for_terminal: io::stdout().is_terminal(),
    };
    if io::stdin().is_terminal() {
        tell("note", "reading the table from the keyboard, until Ctrl-D");
    }
    let warning = stream.run(interpreter, io::stdin().lock(), io::stdout().lock()).map_err(|error| match error {
        StreamError::Failed(cause) => Failure::Failed(cause),
        StreamError::Output(error) => Failure::output(error),
    })?;
    warning.iter().for_each(|warning| tell("warning", warning));
    Ok(())
}

fn plan(arguments: &Arguments) -> Result<Plan, Failure> {
    let parsed = |texts: &[String]| texts.iter().map(|text| Formula::parse(text)).collect::<Result<Vec<_>, _>>();
    let mut columns = arguments.file.as_deref().map(read).transpose()?.unwrap_or_default();
    columns.extend(parsed(&arguments.expressions)?);
    if columns.is_empty() && arguments.filter.is_some() && arguments.end.is_empty() {
        columns.push(Formula::parse("INPUT")?);
    }
    let filter = arguments.filter.as_deref().map(Formula::parse).transpose()?;
    let plan = Plan { columns, filter, openings: parsed(&arguments.begin)?, closings: parsed(&arguments.end)? };
    if plan.shown().next().is_none() && !plan.closings.iter().any(|formula| formula.is_shown) {
        return Err(Failure::usage("there is nothing to print: an expression that ends in `;` is only computed"));
    }
    Ok(plan)
}

fn read(path: &Path) -> Result<Vec<Formula>, Failure> {
    let text = files::read_text(path).map_err(|error| files::unreadable(path, &error));
    let formulas = Formula::parse_lines(&text.map_err(Failure::Failed)?);
    formulas.map_err(|cause| Failure::Failed(format!("{}, {cause}", path.display())))
}
