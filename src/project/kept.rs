//! A doubt as a project keeps it: with its owner, which is a series or else the project.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::model::is_default;
use crate::doubt::{Doubt, Kind, Subject};
use crate::geometry::{Axis, Pixel};
use crate::picture::prepare::Prepared;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
pub struct Kept {
    pub kind: Kind,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<Pixel>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub about: Anchor,
}

/// Which part of its owner a doubt is about.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Anchor {
    #[default]
    Whole,
    Calibration(usize),
    Axis(usize, Axis),
    /// By its place, so that the doubt outlives sorting, and goes when the point is moved or removed.
    Point(Pixel),
}

impl Kept {
    pub fn new(kind: Kind, at: Option<Pixel>) -> Self {
        Self { kind, at, about: Anchor::Whole }
    }

    pub fn about_point(kind: Kind, point: Pixel) -> Self {
        Self { kind, at: Some(point), about: Anchor::Point(point) }
    }

    /// Its text, if that is all there is to it. Format version 1 holds no others.
    pub fn as_text(&self) -> Option<&str> {
        match (&self.kind, self.at, self.about) {
            (Kind::Plain { text } | Kind::Preparation { text }, None, Anchor::Whole) => Some(text),
            _ => None,
        }
    }

    pub(super) fn as_doubt(&self, subject: Subject) -> Doubt {
        Doubt { kind: self.kind.clone(), subject, at: self.at }
    }
}

impl From<String> for Kept {
    fn from(text: String) -> Self {
        Self::new(Kind::Plain { text }, None)
    }
}

impl From<&str> for Kept {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl fmt::Display for Kept {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.as_doubt(Subject::Figure).fmt(out)
    }
}

impl Serialize for Kept {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        match self.as_text() {
            Some(text) => out.serialize_str(text),
            None => Self::serialize(self, out),
        }
    }
}

impl<'de> Deserialize<'de> for Kept {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct TextOrValue;
        impl<'de> Visitor<'de> for TextOrValue {
            type Value = Kept;

            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                out.write_str("a warning")
            }

            fn visit_str<E: Error>(self, text: &str) -> Result<Kept, E> {
                let of_step = Prepared::is_own(text).then(|| Kept::new(Kind::Preparation { text: text.into() }, None));
                Ok(of_step.unwrap_or_else(|| text.into()))
            }

            fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Kept, A::Error> {
                Kept::deserialize(MapAccessDeserializer::new(fields))
            }
        }
        input.deserialize_any(TextOrValue)
    }
}
