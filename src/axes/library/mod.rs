//! Named definitions: constants, functions, translators and axes systems.

mod needs;
mod storage;

use std::collections::BTreeMap;
use std::sync::LazyLock;

pub use needs::{Layer, Layers, Needs, mentions};
use serde::{Deserialize, Serialize};

use super::{SystemDefinition, TranslatorDefinition};
use crate::dtc::{Definition, Program};
use crate::sequence::Order;

/// The built-in definitions, the user's and those of a project are each one of these.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Library {
    /// Each with the expression for its value.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub constants: BTreeMap<String, String>,
    /// Each with its whole definition.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub functions: BTreeMap<String, String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub translators: Vec<TranslatorDefinition>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub systems: Vec<SystemDefinition>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub enum Kind {
    Constant,
    Function,
    Translator,
    #[strum(serialize = "axes system")]
    System,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Function, Self::Constant, Self::Translator, Self::System];
}

static BUILT_IN: LazyLock<Library> = LazyLock::new(|| {
    let code = Program::parse("library.dtc", include_str!("../../../config/library.dtc")).expect("it is tested");
    Library {
        translators: ron::from_str(include_str!("../../../config/translators.ron")).expect("it is tested"),
        systems: ron::from_str(include_str!("../../../config/axes.ron")).expect("it is tested"),
        ..Library::defined_in(&code)
    }
});

impl Library {
    pub fn built_in() -> &'static Self {
        &BUILT_IN
    }

    /// The functions and the plain assignments at the top level of a program.
    pub fn defined_in(program: &Program) -> Self {
        let mut library = Self::default();
        for definition in program.definitions() {
            match definition {
                Definition::Function { name, code, .. } => library.functions.insert(name.into(), code.into()),
                Definition::Constant { name, expression } => library.constants.insert(name.into(), expression.into()),
                Definition::Other => None,
            };
        }
        library
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn system(&self, name: &str) -> Option<&SystemDefinition> {
        self.systems.iter().find(|system| system.name == name)
    }

    pub fn translator(&self, name: &str) -> Option<&TranslatorDefinition> {
        self.translators.iter().find(|translator| translator.name == name)
    }

    pub fn names(&self, kind: Kind) -> Vec<&str> {
        match kind {
            Kind::Constant => self.constants.keys().map(String::as_str).collect(),
            Kind::Function => self.functions.keys().map(String::as_str).collect(),
            Kind::Translator => self.translators.iter().map(|translator| translator.name.as_str()).collect(),
            Kind::System => self.systems.iter().map(|system| system.name.as_str()).collect(),
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = (Kind, &str)> {
        Kind::ALL.into_iter().flat_map(|kind| self.names(kind).into_iter().map(move |name| (kind, name)))
    }

    /// All the code of one definition, if there is one of that name.
    pub fn code_of(&self, kind: Kind, name: &str) -> Option<Vec<&str>> {
        Some(match kind {
            Kind::Constant => vec![self.constants.get(name)?],
            Kind::Function => vec![self.functions.get(name)?],
            Kind::Translator => self.translator(name).map(|found| vec![&found.trans[..], &found.reverse])?,
            Kind::System => self
                .system(name)
                .map(|found| found.forward.iter().chain(&found.reverse).map(String::as_str).collect())?,
        })
    }

    /// One line on a definition, for lists.
    pub fn outline(&self, kind: Kind, name: &str) -> String {
        let outline = match kind {
            Kind::Constant => self.constants.get(name).map(|value| format!("= {value}")),
            Kind::Function => self.parameters(name).map(|parameters| format!("({})", parameters.join(", "))),
            Kind::Translator => self.translator(name).map(|translator| translator.description.clone()),
            Kind::System => self.system(name).map(|system| system.description.clone()),
        };
        outline.unwrap_or_default().lines().next().unwrap_or_default().into()
    }

    pub fn parameters(&self, function: &str) -> Option<Vec<String>> {
        let program = Program::parse(function, self.functions.get(function)?).ok()?;
        program.definitions().iter().find_map(|definition| match definition {
            Definition::Function { name, parameters, .. } if *name == function => Some(parameters.to_vec()),
            _ => None,
        })
    }

    pub fn has(&self, kind: Kind, name: &str) -> bool {
        self.code_of(kind, name).is_some()
    }

    /// Whether both have this definition, and have it alike.
    pub fn agrees(&self, other: &Self, kind: Kind, name: &str) -> bool {
        self.has(kind, name)
            && match kind {
                Kind::Constant | Kind::Function => self.code_of(kind, name) == other.code_of(kind, name),
                Kind::Translator => self.translator(name) == other.translator(name),
                Kind::System => self.system(name) == other.system(name),
            }
    }

    pub fn remove(&mut self, kind: Kind, name: &str) {
        match kind {
            Kind::Constant => drop(self.constants.remove(name)),
            Kind::Function => drop(self.functions.remove(name)),
            Kind::Translator => self.translators.retain(|translator| translator.name != name),
            Kind::System => self.systems.retain(|system| system.name != name),
        }
    }

    /// Takes one definition of another library, in the place of any of the same name.
    pub fn copy(&mut self, from: &Self, kind: Kind, name: &str) {
        self.remove(kind, name);
        match kind {
            Kind::Constant => self.constants.extend(from.constants.get(name).map(|code| (name.into(), code.clone()))),
            Kind::Function => self.functions.extend(from.functions.get(name).map(|code| (name.into(), code.clone()))),
            Kind::Translator => self.translators.extend(from.translator(name).cloned()),
            Kind::System => self.systems.extend(from.system(name).cloned()),
        }
        self.translators.order_by(|a, b| a.name.cmp(&b.name));
        self.systems.order_by(|a, b| a.name.cmp(&b.name));
    }

    pub fn merge(&mut self, other: &Self) {
        other.entries().for_each(|(kind, name)| self.copy(other, kind, name));
    }

    /// Such as "2 functions and 1 constant".
    pub fn summary(&self) -> String {
        let counted = Kind::ALL.into_iter().filter_map(|kind| match self.names(kind).len() {
            0 => None,
            1 => Some(format!("1 {kind}")),
            count => Some(format!("{count} {kind}s")),
        });
        match &counted.collect::<Vec<_>>()[..] {
            [] => "nothing".into(),
            [only] => only.clone(),
            [first @ .., last] => format!("{} and {last}", first.join(", ")),
        }
    }

    /// Refuses names that could not be typed, and those of the built-in systems and translators.
    pub fn check_names(&self) -> Result<(), String> {
        for (kind, name) in self.entries() {
            let is_code = matches!(kind, Kind::Constant | Kind::Function);
            if is_code && !crate::dtc::is_name(name) {
                return Err(format!("`{name}` cannot name a {kind}: use letters, digits and _, and no reserved word"));
            }
            if !is_code && (name.is_empty() || name.trim() != name || name.contains(':')) {
                return Err(format!("the {kind} needs a name, without a colon"));
            }
            if !is_code && (Self::built_in().has(kind, name) || name == "none") {
                return Err(format!("`{name}` is built in: give the {kind} a name of its own"));
            }
        }
        Ok(())
    }
}
