//! The person's preferences: the defaults of `config/`, patched by a file of their own.

use std::path::Path;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantNames};

use super::clicks::Click;
pub use super::config::config_folder;
use super::config::{ConfigError, parse, read_config, read_text, write_entries};
use crate::picture::Color;
use crate::project::ErrorTracing;

const DEFAULTS: &str = include_str!("../../config/preferences.ron");
const FILE_NAME: &str = "preferences.ron";

/// The first two may share a click, and so may the next two: on a mark it drags, and elsewhere it makes a point.
const CLICK_ACTIONS: [&str; 6] =
    ["new_point_click", "drag_click", "new_traced_click", "drag_traced_click", "error_bar_click", "fetch_dump_click"];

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

/// Which points and marks have their values written beside them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, Display, EnumString, VariantNames)]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "kebab-case")]
pub enum Values {
    Cursor,
    Always,
}

/// The value of a preference, as a person types it.
pub trait Setting: Sized {
    fn read(text: &str) -> Result<Self, String>;
    fn show(&self) -> String;
    /// Values to go through with the arrow keys.
    fn offers() -> Vec<String>;
}

impl Setting for String {
    fn read(text: &str) -> Result<Self, String> {
        Ok(text.into())
    }

    fn show(&self) -> String {
        self.clone()
    }

    fn offers() -> Vec<String> {
        Vec::new()
    }
}

impl Setting for Click {
    fn read(text: &str) -> Result<Self, String> {
        text.parse()
    }

    fn show(&self) -> String {
        self.to_string()
    }

    fn offers() -> Vec<String> {
        Self::usual().map(String::from).collect()
    }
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

    fn offers() -> Vec<String> {
        vec!["on".into(), "off".into()]
    }
}

impl Setting for Color {
    fn read(text: &str) -> Result<Self, String> {
        text.parse()
    }

    fn show(&self) -> String {
        self.to_string()
    }

    fn offers() -> Vec<String> {
        let colors = "#ff3030 #ff7a00 #ffe100 #2ecc71 #00d0a0 #00c8ff #3060ff #9a6bff #e6007e #ffffff #808080 #000000";
        colors.split(' ').map(String::from).collect()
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

            fn offers() -> Vec<String> {
                Self::VARIANTS.iter().map(|&name| name.into()).collect()
            }
        }
    )*};
}
named_settings!(DisplayMode, ColorDepth, ErrorTracing, Values);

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

            pub fn offers(name: &str) -> Vec<String> {
                match name {
                    $(stringify!($name) => <$kind>::offers(),)*
                    _ => Vec::new(),
                }
            }

            /// Each name with its value as RON.
            fn entries(&self) -> Vec<(String, String)> {
                vec![$((stringify!($name).into(), ron::to_string(&self.$name).unwrap_or_default()),)*]
            }

            fn take_changes(&mut self, before: &Self, after: &Self) {
                $(if before.$name != after.$name {
                    self.$name.clone_from(&after.$name);
                })*
            }

            fn assign(&mut self, name: &str, value: &str) -> Result<(), String> {
                match name {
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
    /// The profile that a new picture starts with: none, last or a name
    start_profile: String,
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
    /// Show the references and the marks of the trace
    indicators: bool,
    /// Show the dump, to drag points and hints from and to drop them on
    dump: bool,
    /// Write values beside the point at the cursor, or always beside every point and mark
    values: Values,
    /// Try to read the axes and the series of a picture as it opens
    read_on_open: bool,
    /// The error bar that a placed or moved point takes from the picture: none, min, mean, max or asymmetric
    error_tracing: ErrorTracing,
    /// Use the mouse; most terminals then select text with Shift held
    mouse: bool,
    /// Adds a point, in points mode
    new_point_click: Click,
    /// Drags a mark, a point or the end of an error bar
    drag_click: Click,
    /// Adds a point and traces its error bar
    new_traced_click: Click,
    /// Drags a point and traces its error bar
    drag_traced_click: Click,
    /// Pulls an error bar out of a point, or makes a symmetric one asymmetric
    error_bar_click: Click,
    /// Shows the dump here
    fetch_dump_click: Click,
    /// The cursor
    cursor_color: Color,
    /// Reference R1 or X1
    ref1_color: Color,
    /// Reference R2 or X2
    ref2_color: Color,
    /// Reference R3 or Y1
    ref3_color: Color,
    /// Reference Y2
    ref4_color: Color,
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
    /// The text of values beside points
    values_color: Color,
    /// What lies behind that text
    background_color: Color,
}

impl Default for Preferences {
    fn default() -> Self {
        parse(DEFAULTS).expect("the built-in preferences are valid")
    }
}

impl Preferences {
    /// The defaults, patched by `preferences.ron` in this folder if it is there.
    pub fn load(folder: &Path) -> Result<Self, ConfigError> {
        let path = folder.join(FILE_NAME);
        let preferences = read_config(&path)?.into_iter().fold(Self::default(), Self::patched);
        let conflict = CLICK_ACTIONS.iter().find_map(|&name| Some((name, preferences.rival_of(name)?)));
        let Some((first, second)) = conflict else { return Ok(preferences) };
        let names_one = |line: &str| [first, second].iter().any(|name| line.contains(&format!("{name}:")));
        let line = read_text(&path)?.lines().position(names_one).unwrap_or(0) + 1;
        Err(ConfigError::Read { path, cause: format!("line {line}: {first} and {second} cannot be the same click") })
    }

    /// Writes to the person's file what differs from `before`. The rest of the file stays.
    pub fn save_changes(&self, before: &Self, folder: &Path) -> Result<(), ConfigError> {
        let (stored, defaults) = (Self::load(folder)?, Self::default().entries());
        let mut wanted = stored.clone();
        wanted.take_changes(before, self);
        let own = |all: &Self| all.entries().into_iter().filter(|it| !defaults.contains(it)).collect::<Vec<_>>();
        let is_right = |text: &str| parse(text).is_ok_and(|patch| Self::default().patched(patch) == wanted);
        write_entries(&folder.join(FILE_NAME), ['(', ')'], &own(&stored), &own(&wanted), is_right)
    }

    /// Sets one by name. A click is taken from any action that cannot share it, which is told.
    pub fn set(&mut self, name: &str, value: &str) -> Result<Option<String>, String> {
        let name = name.replace('-', "_");
        self.assign(&name, value)?;
        let mut robbed = Vec::new();
        while let Some(rival) = self.rival_of(&name) {
            self.assign(rival, "none")?;
            robbed.push(rival);
        }
        let told = || format!("one click cannot do both: {value} is taken from {}", robbed.join(" and "));
        Ok((!robbed.is_empty()).then(told))
    }

    /// In the order of [`CLICK_ACTIONS`].
    fn clicks(&self) -> [Click; 6] {
        [
            self.new_point_click,
            self.drag_click,
            self.new_traced_click,
            self.drag_traced_click,
            self.error_bar_click,
            self.fetch_dump_click,
        ]
    }

    /// Another action that has the click of this one, and may not.
    pub fn rival_of(&self, name: &str) -> Option<&'static str> {
        let (own, clicks) = (CLICK_ACTIONS.iter().position(|&action| action == name)?, self.clicks());
        let may_share = |other: usize| other == own || (other < 4 && other / 2 == own / 2);
        let rival =
            (0..clicks.len()).find(|&it| clicks[own].0.is_some() && clicks[it] == clicks[own] && !may_share(it));
        rival.map(|index| CLICK_ACTIONS[index])
    }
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
        before.list().iter().for_each(|(name, value, _)| assert_eq!(preferences.set(name, value), Ok(None)));
        assert_eq!(preferences, before);
        assert!(preferences.set("display", "vga").unwrap_err().contains("half-blocks"));
    }
}
