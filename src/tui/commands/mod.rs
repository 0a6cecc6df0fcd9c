//! The command table, which drives the keys, the `:` line, the menus, the help and the reference page.

mod axes;
mod csv;
pub mod dates;
pub mod file;
mod general;
#[cfg(test)]
mod reference;
mod survival;

use std::collections::BTreeSet;

use strum::{Display, VariantArray};

use super::app::{App, Outcome};
use super::extension::{EXTENSIONS, Extension};
use super::overlays::Prompt;
use super::tabs;

pub const EXTENSION: Extension = Extension {
    commands: &[file::COMMANDS, general::COMMANDS, axes::COMMANDS, survival::COMMANDS],
    tabs: &[tabs::AXES],
    opened: file::opened,
    ..Extension::NONE
};

/// Where a command is listed. Those of `Cursor` and `View` must leave the project alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, VariantArray)]
pub enum Menu {
    File,
    Edit,
    Axes,
    Profiles,
    Cursor,
    View,
    Action,
    Data,
    Series,
    Help,
}

/// Gives what may be meant by the text so far, each in full.
pub type Completer = fn(&App, &str) -> Vec<String>;

pub struct Command {
    pub menu: Menu,
    pub name: &'static str,
    pub help: &'static str,
    pub run: fn(&mut App, &str) -> Outcome,
    /// As shown to a person, such as `[FILE]`. Empty for a command that takes none.
    pub arguments: &'static str,
    /// Each is the name of a key, and then any arguments that it gives: `"h left"`.
    pub keys: &'static [&'static str],
    pub aliases: &'static [&'static str],
    pub complete: Completer,
}

impl Command {
    pub const fn new(menu: Menu, name: &'static str, help: &'static str, run: fn(&mut App, &str) -> Outcome) -> Self {
        Self { menu, name, help, run, arguments: "", keys: &[], aliases: &[], complete: |_, _| Vec::new() }
    }

    pub const fn takes(self, arguments: &'static str) -> Self {
        Self { arguments, ..self }
    }

    pub const fn keys(self, keys: &'static [&'static str]) -> Self {
        Self { keys, ..self }
    }

    pub const fn aliases(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    pub const fn completes(self, complete: Completer) -> Self {
        Self { complete, ..self }
    }

    pub fn line(&self, arguments: &str) -> String {
        format!("{} {arguments}", self.name).trim_end().into()
    }
}

pub fn all() -> impl Iterator<Item = &'static Command> {
    EXTENSIONS.into_iter().flat_map(|extension| extension.commands).copied().flatten()
}

/// Each menu that has commands, with them.
pub fn menus() -> Vec<(Menu, Vec<&'static Command>)> {
    let filled = Menu::VARIANTS.iter().map(|&menu| (menu, all().filter(|command| command.menu == menu).collect()));
    filled.filter(|(_, commands): &(_, Vec<_>)| !commands.is_empty()).collect()
}

/// The first word and the rest, both trimmed.
pub fn first_word(text: &str) -> (&str, &str) {
    text.trim().split_once(char::is_whitespace).map_or((text.trim(), ""), |(word, rest)| (word, rest.trim_start()))
}

/// The command of a line, and its arguments.
pub fn parse(line: &str) -> Result<(&'static Command, &str), String> {
    let (name, arguments) = first_word(line.trim_start().trim_start_matches(':'));
    let command = all().find(|command| command.name == name || command.aliases.contains(&name));
    match command.ok_or_else(|| format!("there is no command `{name}`"))? {
        command if command.arguments.is_empty() && !arguments.is_empty() => Err(format!("`{name}` takes no arguments")),
        command => Ok((command, arguments)),
    }
}

/// Those of `words` that begin with `start`.
pub fn starting<T: Into<String>>(start: &str, words: impl IntoIterator<Item = T>) -> Vec<String> {
    words.into_iter().map(Into::into).filter(|word| word.starts_with(start)).collect()
}

fn complete_line(app: &App, line: &str) -> Vec<String> {
    match (line.split_once(' '), parse(line)) {
        (None, _) => starting(line, all().map(|command| command.name).collect::<BTreeSet<_>>()),
        (Some((name, start)), Ok((command, _))) => {
            (command.complete)(app, start).iter().map(|arguments| format!("{name} {arguments}")).collect()
        }
        (Some(_), Err(_)) => Vec::new(),
    }
}

/// The lines that were typed after `:`, oldest first.
#[derive(Default)]
struct TypedLines(Vec<String>);

impl App {
    pub fn execute(&mut self, line: &str) -> Outcome {
        let (command, arguments) = parse(line)?;
        (command.run)(self, arguments)
    }

    /// Opens the `:` line with this text on it.
    pub fn ask_command(&mut self, start: &str) {
        let run = |app: &mut App, line: &str| {
            if !line.is_empty() {
                app.state_mut::<TypedLines>().0.push(line.into());
                let outcome = app.execute(line);
                app.report(outcome);
            }
            Ok(())
        };
        let explain = |line: &str| {
            let (command, _) = parse(first_word(line).0).ok()?;
            Some(format!(":{}   {}", command.line(command.arguments), command.help))
        };
        let earlier = self.state_mut::<TypedLines>().0.clone();
        self.open(Prompt::new(":", run).filled(start).completes(complete_line).explains(explain).recalls(earlier));
    }
}
