//! Mouse clicks, by the names that preferences give them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use strum::{Display, EnumString, VariantArray};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(ascii_case_insensitive)]
pub enum Button {
    Left,
    Middle,
    Right,
}

const MODIFIERS: [&str; 3] = ["Ctrl", "Alt", "Shift"];

/// A button with whether Ctrl, Alt and Shift are held, such as `Ctrl-Left`, or `none`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Click(pub Option<(Button, [bool; 3])>);

impl Click {
    /// Those with at most one modifier.
    pub fn usual() -> impl Iterator<Item = Self> {
        let held = [None, Some(0), Some(1), Some(2)].map(|only| [0, 1, 2].map(|index| Some(index) == only));
        let clicks = held.into_iter().flat_map(|held| Button::VARIANTS.iter().map(move |&it| Self(Some((it, held)))));
        [Self(None)].into_iter().chain(clicks)
    }
}

impl FromStr for Click {
    type Err = String;
    fn from_str(text: &str) -> Result<Self, String> {
        if text == "none" {
            return Ok(Self(None));
        }
        let unknown = || format!("`{text}` is not a click: write it like Left, Ctrl-Right, Alt-Shift-Middle or none");
        let (mut parts, mut held) = (text.rsplit('-'), [false; 3]);
        let button = parts.next().and_then(|name| name.parse().ok()).ok_or_else(unknown)?;
        for part in parts {
            held[MODIFIERS.iter().position(|name| name.eq_ignore_ascii_case(part)).ok_or_else(unknown)?] = true;
        }
        Ok(Self(Some((button, held))))
    }
}

impl fmt::Display for Click {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Some((button, held)) = self.0 else { return out.write_str("none") };
        MODIFIERS.iter().zip(held).filter(|(_, is_held)| *is_held).try_for_each(|(name, _)| write!(out, "{name}-"))?;
        write!(out, "{button}")
    }
}

impl TryFrom<String> for Click {
    type Error = String;
    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Click> for String {
    fn from(click: Click) -> Self {
        click.to_string()
    }
}
