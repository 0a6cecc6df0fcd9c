//! Which key runs which command: the defaults of the command table, patched by the person's `keys.ron`.

use std::collections::BTreeMap;
use std::path::Path;

use crossterm::event::KeyEvent;
use serde::Deserialize;

use super::app::{App, Outcome};
use super::commands::{self, Command, Menu};
use super::keys;
use crate::settings::config::{parse, read_config, write_entries};

const FILE_NAME: &str = "keys.ron";

type Patch = BTreeMap<KeyName, CommandLine>;

/// Keys with their command lines. The first key of a command is the one to name.
#[derive(Clone, Debug, PartialEq)]
pub struct Keymap {
    pub bindings: Vec<(KeyEvent, String)>,
}

// These two are checked while the file is read, so that a mistake is reported with its line.
#[derive(Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(try_from = "String")]
struct KeyName(String);

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct CommandLine(String);

impl TryFrom<String> for KeyName {
    type Error = String;
    fn try_from(name: String) -> Result<Self, String> {
        keys::parse(&name).map(|_| Self(name))
    }
}

impl TryFrom<String> for CommandLine {
    type Error = String;
    fn try_from(line: String) -> Result<Self, String> {
        if line.is_empty() {
            return Ok(Self(line));
        }
        let (command, arguments) = commands::parse(&line)?;
        Ok(Self(command.line(arguments)))
    }
}

impl Default for Keymap {
    fn default() -> Self {
        let of = |command: &'static Command| {
            command.keys.iter().map(|binding| {
                let (key, arguments) = commands::first_word(binding);
                (keys::parse(key).expect("the default keys are valid"), command.line(arguments))
            })
        };
        Self { bindings: commands::all().flat_map(of).collect() }
    }
}

impl Keymap {
    pub fn load(folder: &Path) -> Outcome<Self> {
        Self::patched(read_config(&folder.join(FILE_NAME))?.unwrap_or_default())
    }

    fn patched(patch: Patch) -> Outcome<Self> {
        let mut keymap = Self::default();
        for (key, line) in patch {
            keymap.bind(keys::parse(&key.0)?, &line.0);
        }
        Ok(keymap)
    }

    /// Each key that does something else than in `other`, with its line here.
    fn differences(&self, other: &Self) -> Vec<(KeyEvent, &str)> {
        let freed = other.bindings.iter().filter(|(key, _)| self.line(*key).is_none()).map(|(key, _)| (*key, ""));
        let bound = self.bindings.iter().filter(|(key, line)| other.line(*key) != Some(line));
        bound.map(|(key, line)| (*key, line.as_str())).chain(freed).collect()
    }

    /// Writes to the person's file what differs from `before`. The rest of the file stays.
    pub fn save_changes(&self, before: &Self, folder: &Path) -> Outcome {
        let (stored, usual) = (Self::load(folder)?, Self::default());
        let mut wanted = stored.clone();
        self.differences(before).into_iter().for_each(|(key, line)| wanted.bind(key, line));
        let quoted = |text: &str| ron::to_string(text).unwrap_or_default();
        let own = |all: &Self| -> Vec<_> {
            all.differences(&usual).into_iter().map(|(key, line)| (quoted(&keys::name(key)), quoted(line))).collect()
        };
        let is_right = |text: &str| {
            parse(text).is_ok_and(|patch| Self::patched(patch).is_ok_and(|read| read.differences(&wanted).is_empty()))
        };
        Ok(write_entries(&folder.join(FILE_NAME), ['{', '}'], &own(&stored), &own(&wanted), is_right)?)
    }

    /// An empty line frees the key.
    pub fn bind(&mut self, key: KeyEvent, line: &str) {
        if self.line(key) != Some(line) {
            self.bindings.retain(|(bound, _)| *bound != key);
            self.bindings.splice(..0, (!line.is_empty()).then(|| (key, line.into())));
        }
    }

    pub fn line(&self, key: KeyEvent) -> Option<&str> {
        self.bindings.iter().find(|(bound, _)| *bound == key).map(|(_, line)| line.as_str())
    }

    /// The names of all keys that run a command, with whatever arguments.
    pub fn keys_of(&self, command: &Command) -> Vec<String> {
        let own = self.bindings.iter().filter(|(_, line)| commands::first_word(line).0 == command.name);
        own.map(|(key, _)| keys::name(*key)).collect()
    }

    /// Whether the key only moves the cursor or the view, which it may do under an overlay too.
    pub fn only_looks(&self, key: KeyEvent) -> bool {
        let command = self.line(key).and_then(|line| commands::parse(line).ok());
        command.is_some_and(|(command, _)| matches!(command.menu, Menu::Cursor | Menu::View))
    }
}

impl App {
    /// What to press for a command line: its key, or else the line itself.
    pub fn key(&self, line: &str) -> String {
        let bound = self.keymap.bindings.iter().find(|(_, bound)| bound == line);
        bound.map_or_else(|| format!(":{line}"), |(key, _)| keys::name(*key))
    }
}
