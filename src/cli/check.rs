//! `unplot check`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::batch::{Workers, inputs};
use super::dtc::CodeFlags;
use super::failure::Failure;
use super::writing::print;
use crate::dtc::Allowance;
use crate::formats;
use crate::project::check::{Report, Subject};
use crate::text::counted;
use crate::text::printable;

const EXAMPLES: &str = "Examples:
  unplot check figure.ron
  unplot check --strict --brief projects/";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// Projects of unplot or of another digitizer, or folders of them
    #[arg(required = true, value_name = "PROJECT")]
    projects: Vec<PathBuf>,
    #[arg(long, default_value = "text")]
    format: Form,
    /// Exit with status 1 on a warning too
    #[arg(long)]
    strict: bool,
    /// Print only each project's line, and what is wrong
    #[arg(long)]
    brief: bool,
    #[command(flatten)]
    workers: Workers,
    #[command(flatten)]
    code: CodeFlags,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Form {
    Text,
    Json,
}

#[derive(Serialize)]
struct Entry<'a> {
    path: &'a str,
    status: &'a str,
    #[serde(flatten)]
    report: &'a Report,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let (setting, inputs) = (arguments.code.setting()?, inputs::projects(&arguments.projects));
    let check = |input: &inputs::Input| {
        let _allowance = Allowance::of(setting.time_limit);
        let mut document = formats::open(input.file()?).map_err(Failure::failed)?;
        document.history.amend(|project| setting.apply(project));
        Ok(Subject::of(&document).check().0)
    };
    // How many have each level, and those that wait for an earlier one to be printed.
    let (mut counts, mut waiting) = ([0; 3], BTreeMap::new());

    arguments.workers.run(&inputs, check, |index, report| {
        let report = match report {
            Err(Failure::Failed(cause)) => Report::of_failure(cause),
            other => other?,
        };
        waiting.insert(index, report);
        while let Some((index, report)) = waiting.remove_entry(&counts.iter().sum::<usize>()) {
            counts[report.level() as usize] += 1;
            let text = match arguments.format {
                Form::Text => told(&inputs[index].path, &report, arguments.brief),
                Form::Json => json(&inputs[index].path, &report, index == 0)?,
            };
            print(&text)?;
        }
        Ok(())
    })?;
    let [ok, warned, failed] = counts;
    let end = match (arguments.format, inputs.len()) {
        (Form::Json, _) => format!("\n],\"ok\":{ok},\"with_warnings\":{warned},\"with_errors\":{failed}}}\n"),
        (Form::Text, 1) => String::new(),
        (Form::Text, count) => {
            format!("{}: {ok} ok, {warned} with warnings, {failed} with errors\n", counted(count, "project"))
        }
    };
    print(&end)?;
    if failed > 0 || arguments.strict && warned > 0 { Err(Failure::Reported) } else { Ok(()) }
}

/// The project's line, and below it the facts and the findings.
pub fn told(path: &Path, report: &Report, is_brief: bool) -> String {
    let head = format!("{}: {}", path.display(), report.headline());
    let facts = report.facts().into_iter().filter(|_| !is_brief);
    let below = facts.chain(report.findings.iter().map(ToString::to_string)).map(|line| format!("  {line}"));
    // A name with a line break in it must not pass for a line of the report.
    std::iter::once(head).chain(below).map(|line| printable(&line).replace('\n', " ") + "\n").collect()
}

fn json(path: &Path, report: &Report, is_first: bool) -> Result<String, Failure> {
    let entry =
        Entry { path: &path.to_string_lossy(), status: ["ok", "warning", "error"][report.level() as usize], report };
    let start = if is_first { "{\"projects\":[" } else { "," };
    Ok(format!("{start}\n{}", serde_json::to_string(&entry).map_err(Failure::failed)?))
}
