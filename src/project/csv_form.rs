//! The form of the exports that are tables: CSV, TSV and XLSX.

use serde::{Deserialize, Serialize};

/// The separators that have a name, since they are awkward to type.
pub const SEPARATORS: [(&str, char); 4] = [("comma", ','), ("semicolon", ';'), ("tab", '\t'), ("space", ' ')];

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct CsvForm {
    /// Of CSV only. `None` is a comma, or a semicolon where decimals have the comma.
    pub separator: Option<Separator>,
    pub decimal_comma: bool,
    pub layout: Layout,
}

/// How several series share one table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Layout {
    /// One below the other, with their names in the first column.
    #[default]
    Long,
    /// Each in columns of its own.
    SideBySide,
    /// One below the other, with the same columns whatever they hold.
    Tidy,
}

/// A character that can be no part of a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Separator(char);

impl CsvForm {
    pub fn separator(&self) -> char {
        self.separator.map_or(if self.decimal_comma { ';' } else { ',' }, Separator::sign)
    }
}

impl Layout {
    pub const NAMES: [&str; 3] = ["long", "side-by-side", "tidy"];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize]
    }

    pub fn named(name: &str) -> Result<Self, String> {
        let found = [Self::Long, Self::SideBySide, Self::Tidy].into_iter().find(|layout| layout.name() == name);
        found.ok_or_else(|| format!("the layouts are {}", Self::NAMES.join(", ")))
    }
}

impl Separator {
    pub fn sign(self) -> char {
        self.0
    }

    pub fn named(text: &str) -> Result<Self, String> {
        let named = SEPARATORS.iter().find(|(name, own)| text == *name || (text, *own) == ("\\t", '\t')).map(|it| it.1);
        let is_apt = |c: &char| matches!(c, ' ' | '\t') || (c.is_ascii_punctuation() && !"\"'.+-#".contains(*c));
        let found = named.or_else(|| text.parse().ok().filter(is_apt)).map(Self);
        found.ok_or_else(|| {
            "a separator is comma, semicolon, tab, space, or one sign that no number holds, like |".into()
        })
    }
}

impl TryFrom<String> for Separator {
    type Error = String;
    fn try_from(text: String) -> Result<Self, String> {
        Self::named(&text)
    }
}

impl From<Separator> for String {
    fn from(Separator(own): Separator) -> Self {
        SEPARATORS.iter().find(|(_, known)| *known == own).map_or(own.into(), |(name, _)| name.to_string())
    }
}
