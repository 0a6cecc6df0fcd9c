//! The references of one axis: two, or more where it is in pieces.

use std::fmt;
use std::ops::{Deref, DerefMut};

use serde::de::{Error, SeqAccess, Visitor};
use serde::ser::SerializeTuple;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::AxisReference;

/// Never fewer than two.
#[derive(Clone, Debug, PartialEq)]
pub struct References(Vec<AxisReference>);

impl References {
    pub const MOST: usize = 200;

    /// In the place of the one at `index`, or after the last.
    pub fn put(&mut self, index: usize, reference: AxisReference) {
        match self.0.get_mut(index) {
            Some(own) => *own = reference,
            None => self.0.push(reference),
        }
    }

    /// One of the last two only loses its place.
    pub fn remove(&mut self, index: usize) {
        match self.0.len() {
            count if index >= count => {}
            2 => self.0[index].at = None,
            _ => drop(self.0.remove(index)),
        }
    }

    /// Two stay, with their values.
    pub fn forget_places(&mut self) {
        self.0.truncate(2);
        self.0.iter_mut().for_each(|reference| reference.at = None);
    }
}

impl Default for References {
    fn default() -> Self {
        Vec::new().into()
    }
}

/// What is missing to two is left blank.
impl From<Vec<AxisReference>> for References {
    fn from(mut references: Vec<AxisReference>) -> Self {
        references.resize(references.len().max(2), AxisReference::default());
        Self(references)
    }
}

impl From<[AxisReference; 2]> for References {
    fn from(pair: [AxisReference; 2]) -> Self {
        Self(pair.into())
    }
}

impl Deref for References {
    type Target = [AxisReference];
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for References {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<'a> IntoIterator for &'a References {
    type Item = &'a AxisReference;
    type IntoIter = std::slice::Iter<'a, AxisReference>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a> IntoIterator for &'a mut References {
    type Item = &'a mut AxisReference;
    type IntoIter = std::slice::IterMut<'a, AxisReference>;
    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}

/// As a tuple, which is how the first format version has its pair. RON reads one of any length.
impl Serialize for References {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let mut tuple = output.serialize_tuple(self.len())?;
        self.iter().try_for_each(|reference| tuple.serialize_element(reference))?;
        tuple.end()
    }
}

impl<'de> Deserialize<'de> for References {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        struct Tuple;
        impl<'de> Visitor<'de> for Tuple {
            type Value = References;
            fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
                write!(out, "from 2 to {} references", References::MOST)
            }
            fn visit_seq<A: SeqAccess<'de>>(self, mut entries: A) -> Result<References, A::Error> {
                let entries = std::iter::from_fn(|| entries.next_element().transpose());
                let all = entries.take(References::MOST + 1).collect::<Result<Vec<_>, _>>()?;
                match all.len() {
                    2..=References::MOST => Ok(References(all)),
                    count => Err(A::Error::invalid_length(count, &self)),
                }
            }
        }
        input.deserialize_tuple(2, Tuple)
    }
}
