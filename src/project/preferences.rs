//! The person's preferences: the defaults of `config/`, patched by a file of their own.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;
use ron::extensions::Extensions;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use crate::files;
use crate::picture::Color;

const DEFAULTS: &str = include_str!("../../config/preferences.ron");

/// How the picture is put on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantNames)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "kebab-case")]
pub enum DisplayMode {
    Auto,
    Kitty,
    Sixel,
    Iterm2,
    HalfBlocks,
    Quadrants,
    Sextants,
    Braille,
    Ascii,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantNames)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "kebab-case")]
pub enum ColorDepth {
    Auto,
    Truecolor,
    #[strum(to_string = "256", serialize = "ansi256")]
    Ansi256,
    #[strum(to_string = "16", serialize = "ansi16")]
    Ansi16,
    None,
}

/// The value of a preference, as a person types it.
pub trait Setting: Sized {
    fn read(text: &str) -> Result<Self, String>;
    fn show(&self) -> String;
}

impl Setting for bool {
    fn read(text: &str) -> Result<Self, String> {
        match text {
            "on" | "true" => Ok(true),
            "off" | "false" => Ok(false),
            _ => Err(format!("`{text}` is neither on nor off")),
        }
    }

    fn show(&self) -> String {
        if *self { "on" } else { "off" }.into()
    }
}

impl Setting for Color {
    fn read(text: &str) -> Result<Self, String> {
        text.parse()
    }

    fn show(&self) -> String {
        self.to_string()
    }
}

macro_rules! named_settings {
    ($($kind:ty),*) => {$(
        impl Setting for $kind {
            fn read(text: &str) -> Result<Self, String> {
                let unknown = |_| format!("`{text}` is not one of {}", Self::VARIANTS.join(", "));
                text.replace('_', "-").parse().map_err(unknown)
            }

            fn show(&self) -> String {
                self.to_string()
            }
        }
    )*};
}
named_settings!(DisplayMode, ColorDepth);

/// Declares each preference once, for the file, for its patch and for access by name.
macro_rules! preferences {
    ($(#[doc = $help:literal] $name:ident: $kind:ty,)*) => {
        #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
        pub struct Preferences {
            $(#[doc = $help] pub $name: $kind,)*
        }

        #[derive(Deserialize)]
        #[serde(rename = "Preferences", deny_unknown_fields)]
        struct Patch {
            $($name: Option<$kind>,)*
        }

        impl Preferences {
            /// The name, the value and the meaning of each preference.
            pub fn list(&self) -> Vec<(&'static str, String, &'static str)> {
                vec![$((stringify!($name), self.$name.show(), $help.trim()),)*]
            }

            pub fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
                match name.replace('-', "_").as_str() {
                    $(stringify!($name) => self.$name = Setting::read(value)?,)*
                    _ => return Err(format!("there is no preference `{name}`")),
                }
                Ok(())
            }

            fn patched(self, patch: Patch) -> Self {
                Self { $($name: patch.$name.unwrap_or(self.$name),)* }
            }
        }
    };
}

preferences! {
    /// How the picture is drawn
    display: DisplayMode,
    /// How many colours the terminal has
    colors: ColorDepth,
    /// Marks move to the nearest tick, corner, line or marker
    snap: bool,
    /// Show the pixels at the cursor
    loupe: bool,
    /// Show the column beside the picture
    side_pane: bool,
    /// Draw the calibrated grid over the picture
    grid: bool,
    /// The cursor
    cursor_color: Color,
    /// The references of the axes
    reference_color: Color,
    /// The start mark
    start_color: Color,
    /// The end mark
    end_color: Color,
    /// The colour mark
    color_mark_color: Color,
    /// Hints
    hint_color: Color,
    /// The traced line; on ink of a like colour, its opposite is used
    trace_color: Color,
    /// Single points
    point_color: Color,
    /// Places where the tracer is unsure
    doubt_color: Color,
    /// Regions to stay in and to ignore
    region_color: Color,
    /// The calibrated grid
    grid_color: Color,
}

impl Default for Preferences {
    fn default() -> Self {
        parse(DEFAULTS).expect("the built-in preferences are valid")
    }
}

impl Preferences {
    /// The defaults, patched by `preferences.ron` in this folder if it is there.
    pub fn load(folder: &Path) -> Result<Self, ConfigError> {
        let patch = read_config(&folder.join("preferences.ron"))?;
        Ok(patch.into_iter().fold(Self::default(), Self::patched))
    }
}

#[derive(Debug, thiserror::Error)]
#[error("{} is not used: {cause}", path.display())]
pub struct ConfigError {
    path: PathBuf,
    cause: String,
}

/// Where the person's own configuration lives.
pub fn config_folder() -> Option<PathBuf> {
    etcetera::choose_base_strategy().ok().map(|folders| folders.config_dir().join("unplot"))
}

/// Reads one of the person's RON files, which need not exist.
pub fn read_config<T: DeserializeOwned>(path: &Path) -> Result<Option<T>, ConfigError> {
    let failed = |cause| ConfigError { path: path.to_owned(), cause };
    match files::read_text(path) {
        Ok(text) if text.trim().is_empty() => Ok(None),
        Ok(text) => parse(&text).map(Some).map_err(failed),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(failed(files::cause(&error))),
    }
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    let options = ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME);
    options.from_str(text).map_err(|error| format!("line {}: {}", error.span.end.line, error.code))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(text: &str) -> Result<Preferences, String> {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("preferences.ron"), text).unwrap();
        Preferences::load(folder.path()).map_err(|error| error.to_string())
    }

    #[test]
    fn a_file_changes_only_what_it_names() {
        let expected = Preferences { snap: false, colors: ColorDepth::None, ..Default::default() };
        assert_eq!(load("(snap: false, colors: none)"), Ok(expected));
        assert_eq!(load(DEFAULTS), Ok(Preferences::default()));
    }

    #[test]
    fn mistakes_are_reported_with_their_line() {
        for (mistake, named) in [("snip: true", "snip"), ("display: vga", "vga"), ("end_color: \"red\"", "red")] {
            let error = load(&format!("(\n  grid: true,\n  {mistake},\n)")).unwrap_err();
            assert!(error.contains("line 3") && error.contains(named), "{error}");
        }
    }

    #[test]
    fn every_value_reads_back_as_it_is_shown() {
        let mut preferences = Preferences { colors: ColorDepth::Ansi256, ..Default::default() };
        let before = preferences.clone();
        before.list().iter().for_each(|(name, value, _)| preferences.set(name, value).unwrap());
        assert_eq!(preferences, before);
        assert!(preferences.set("display", "vga").unwrap_err().contains("half-blocks"));
    }
}
