//! `unplot dtc`.

mod flags;
mod prompt;

use std::path::{Path, PathBuf};

pub use flags::{CodeFlags, Setting};

use super::failure::{Failure, tell};
use super::writing::{print, write};
use crate::axes::{Environment, Interpreter, Kind, Layer, Library, System};
use crate::dtc::{self, Braces, Program, Value};
use crate::project::built_ins;
use crate::settings::preferences::config_folder;
use crate::{files, text};

const EXAMPLES: &str = "Examples:
  unplot dtc -e '2 ** 10'                   print a value
  unplot dtc units.dtc -e 'toKelvin(20)'    run a file, then use it
  unplot dtc --format --write units.dtc     tidy a file
  unplot dtc --add units.dtc                keep its definitions in your library
  unplot dtc --explain matrix               look up built-in functions
  unplot dtc                                open the prompt";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Files to run in order; - is standard input
    files: Vec<PathBuf>,
    /// Code to run after the files. The value of the last expression statement is printed
    #[arg(short = 'e', long = "eval", value_name = "CODE", allow_hyphen_values = true)]
    code: Vec<String>,
    /// Print the code tidily, without running it
    #[arg(long, group = "job")]
    format: bool,
    /// Where the formatter puts an opening brace
    #[arg(long, value_name = "STYLE", default_value = "own-line", requires = "format", value_parser = ["own-line", "same-line"])]
    braces: String,
    /// Put the formatted code back in its files
    #[arg(long, requires_all = ["format", "files"], conflicts_with = "code")]
    write: bool,
    /// Add the definitions of the files (.dtc, or .ron for axes systems and translators) to your library
    #[arg(long, group = "job", requires = "files", conflicts_with = "code")]
    add: bool,
    /// Name every function, constant, translator and axes system in your library and built in
    #[arg(long, group = "job", conflicts_with_all = ["files", "code"])]
    list: bool,
    /// Describe the built-in function of this name, or all whose name or description holds this word
    #[arg(long, group = "job", value_name = "WORD", conflicts_with_all = ["files", "code"])]
    explain: Option<String>,
    /// Test whether an axes system's expressions are each other's inverse
    #[arg(long, group = "job", value_name = "NAME", conflicts_with_all = ["files", "code"])]
    test_axes: Option<String>,
    #[command(flatten)]
    flags: CodeFlags,
}

impl From<dtc::Error> for Failure {
    fn from(error: dtc::Error) -> Self {
        Self::Failed(error.report())
    }
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    if arguments.format {
        return format(&arguments);
    }
    let setting = arguments.flags.setting()?;
    let environment = setting.blank_project().environment();
    match &arguments {
        Arguments { add: true, files, .. } => add(files, environment),
        Arguments { list: true, .. } => list(&environment),
        Arguments { explain: Some(word), .. } => explain(word),
        Arguments { test_axes: Some(name), .. } => test_axes(name, &environment),
        Arguments { files, code, .. } if files.is_empty() && code.is_empty() => {
            prompt::run(interpreter(&environment), setting.time_limit)
        }
        _ => {
            let (programs, mut interpreter) = (programs(&arguments)?, interpreter(&environment));
            let mut last = Value::Nothing;
            for program in &programs {
                last = interpreter.run(program)?;
            }
            print_value(&mut interpreter, last)
        }
    }
}

/// Its messages are told at once.
pub fn interpreter(environment: &Environment) -> Interpreter {
    let mut interpreter = environment.interpreter();
    interpreter.machine.add_table(crate::analysis::FUNCTIONS);
    interpreter.machine.add_function("message", 1, |call| {
        tell("message", &call.machine.text(call.value(0))?);
        Ok(Value::Nothing)
    });
    interpreter
}

fn programs(arguments: &Arguments) -> Result<Vec<Program>, Failure> {
    let given = arguments.code.iter().map(|code| Ok(Program::parse("-e", code)?));
    arguments.files.iter().map(|path| read(path)).chain(given).collect()
}

fn read(path: &Path) -> Result<Program, Failure> {
    Ok(Program::parse(&path.display().to_string(), &read_text(path)?)?)
}

fn read_text(path: &Path) -> Result<String, Failure> {
    // UTF-16 takes twice the room.
    let bytes = files::read_named(path, 2 * dtc::LONGEST_SOURCE as u64).map_err(Failure::Failed)?;
    Ok(text::decode(&bytes))
}

fn print_value(interpreter: &mut Interpreter, value: Value) -> Result<(), Failure> {
    if value == Value::Nothing { Ok(()) } else { print(&(interpreter.machine.text(value)? + "\n")) }
}

fn format(arguments: &Arguments) -> Result<(), Failure> {
    let braces = if arguments.braces == "same-line" { Braces::SameLine } else { Braces::OwnLine };
    let mut programs = programs(arguments)?;
    if programs.is_empty() {
        programs.push(read(Path::new("-"))?);
    }
    for (index, program) in programs.iter().enumerate() {
        write(
            arguments.files.get(index).filter(|_| arguments.write).map(PathBuf::as_path),
            program.formatted(braces).as_bytes(),
        )?;
    }
    Ok(())
}

fn add(files: &[PathBuf], mut environment: Environment) -> Result<(), Failure> {
    let folder = config_folder().ok_or_else(|| Failure::failed("there is no home folder to keep a library in"))?;
    for path in files {
        let added = Library::read(path, &environment).map_err(Failure::Failed)?;
        environment.layers.user =
            Library::change_users(&folder, |library| library.merge(&added)).map_err(Failure::Failed)?.into();
        print(&format!("added {} from {}\n", added.summary(), path.display()))?;
    }
    Ok(())
}

fn list(environment: &Environment) -> Result<(), Failure> {
    let mut out = String::new();
    for kind in Kind::ALL {
        out += &format!("{kind}s:\n");
        for name in environment.layers.names(kind) {
            let origin = environment.layers.origin(kind, name).unwrap_or(Layer::BuiltIn);
            out +=
                format!("  {name:20} {origin:8} {}", environment.layers.library(origin).outline(kind, name)).trim_end();
            out.push('\n');
        }
    }
    print(&out)
}

fn explain(word: &str) -> Result<(), Failure> {
    let (is_name, part) = (built_ins::signatures().any(|function| function.name == word), word.to_lowercase());
    let mut out = String::new();
    for section in built_ins::sections() {
        for function in section.functions {
            let text = format!("{function}\n    {} {}", function.help, section.remark);
            if if is_name { function.name == word } else { text.to_lowercase().contains(&part) } {
                out.extend([text.trim_end(), "\n"]);
            }
        }
    }
    if out.is_empty() { Err(Failure::Failed(format!("no built-in function is about `{word}`"))) } else { print(&out) }
}

fn test_axes(name: &str, environment: &Environment) -> Result<(), Failure> {
    let (definition, layer) =
        environment.system(name).ok_or_else(|| Failure::Usage(format!("there is no axes system `{name}`")))?;
    System::new(definition, layer, environment).and_then(|system| system.test()).map_err(Failure::Failed)?;
    print(&format!("the expressions of {name} are each other's inverse\n"))
}
