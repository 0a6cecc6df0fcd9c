//! Finding the definitions that a piece of code uses.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Kind, Library};
use crate::dtc::{Token, TokenKind, tokens};

/// The functions that are given code in a string.
const TAKE_CODE: [&str; 4] = ["eval", "fit", "plot", "overlay"];

/// Where a definition comes from. A name is looked for in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display)]
pub enum Layer {
    #[strum(serialize = "project")]
    Project,
    #[strum(serialize = "yours")]
    User,
    #[strum(serialize = "built in")]
    BuiltIn,
}

#[derive(Clone, Default)]
pub struct Layers {
    pub project: Arc<Library>,
    pub user: Arc<Library>,
}

impl Layers {
    pub fn library(&self, layer: Layer) -> &Library {
        match layer {
            Layer::Project => &self.project,
            Layer::User => &self.user,
            Layer::BuiltIn => Library::built_in(),
        }
    }

    /// Looks on behalf of code from the layer `asker`. What a person types now asks as the user.
    ///
    /// A project's code never sees the user's library, so it means the same on every machine.
    pub fn find(&self, kind: Kind, name: &str, asker: Layer) -> Option<Layer> {
        let order: &[Layer] = match asker {
            Layer::Project => &[Layer::Project, Layer::BuiltIn],
            Layer::User => &[Layer::Project, Layer::User, Layer::BuiltIn],
            Layer::BuiltIn => &[Layer::BuiltIn],
        };
        order.iter().copied().find(|&layer| self.library(layer).has(kind, name))
    }

    /// Where the definition that counts comes from, looking past a project's unchanged copy.
    pub fn origin(&self, kind: Kind, name: &str) -> Option<Layer> {
        let found = self.library(self.find(kind, name, Layer::User)?);
        [Layer::User, Layer::BuiltIn, Layer::Project]
            .into_iter()
            .find(|&layer| found.agrees(self.library(layer), kind, name))
    }

    /// The text of the function or the constant that counts.
    pub fn code(&self, kind: Kind, name: &str) -> Option<String> {
        Some(self.library(self.find(kind, name, Layer::User)?).code_of(kind, name)?.concat())
    }

    /// Every name of this kind that can be used, the built-in ones first.
    pub fn names(&self, kind: Kind) -> Vec<&str> {
        let mut seen = HashSet::new();
        let all = [Layer::BuiltIn, Layer::User, Layer::Project].map(|layer| self.library(layer).names(kind));
        all.into_iter().flatten().filter(|name| seen.insert(*name)).collect()
    }
}

/// Definitions, each after those that it uses.
#[derive(Clone, Default)]
pub struct Needs {
    pub found: Vec<(Kind, String, Layer)>,
    /// Code that calls `eval` can make up names that no search finds.
    pub uses_eval: bool,
    seen: HashSet<(Kind, String)>,
}

enum Step {
    Look(Kind, String, Layer),
    Add(Kind, String, Layer),
}

impl Needs {
    pub fn add_code(&mut self, layers: &Layers, code: &str, asker: Layer) {
        let steps = self.steps_for(layers, code, asker);
        self.follow(layers, steps);
    }

    pub fn add(&mut self, layers: &Layers, kind: Kind, name: &str) {
        self.follow(layers, vec![Step::Look(kind, name.into(), Layer::User)]);
    }

    /// Takes a name as dealt with, because the caller has defined it.
    pub fn skip(&mut self, kind: Kind, name: &str) {
        self.seen.insert((kind, name.into()));
    }

    fn follow(&mut self, layers: &Layers, mut steps: Vec<Step>) {
        while let Some(step) = steps.pop() {
            match step {
                Step::Add(kind, name, layer) => self.found.push((kind, name, layer)),
                Step::Look(kind, name, asker) => {
                    let Some(layer) = layers.find(kind, &name, asker) else { continue };
                    if self.seen.insert((kind, name.clone())) {
                        let code = layers.library(layer).code_of(kind, &name).unwrap_or_default();
                        steps.push(Step::Add(kind, name, layer));
                        code.into_iter().for_each(|code| steps.extend(self.steps_for(layers, code, layer)));
                    }
                }
            }
        }
    }

    fn steps_for(&mut self, layers: &Layers, code: &str, asker: Layer) -> Vec<Step> {
        let mentions = mentions(code);
        let assigned: HashSet<_> = mentions.iter().filter(|(_, next)| *next == "=").map(|(name, _)| *name).collect();
        let mut steps = Vec::new();
        for (name, next) in mentions {
            // A function can also be passed as a value.
            let is_known = |kind| layers.find(kind, name, asker).is_some();
            let is_passed = matches!(next, ")" | "," | ";" | "]" | "}" | ":" | "") && !assigned.contains(name);
            let is_function = match next {
                // A constant can hold a function.
                "(" => is_known(Kind::Function) || !is_known(Kind::Constant),
                _ => is_passed && !is_known(Kind::Constant) && is_known(Kind::Function),
            };
            let kind = if is_function { Kind::Function } else { Kind::Constant };
            self.uses_eval |= name == "eval";
            // A function with a variable `day` of its own must not start to write to the built-in constant.
            if !(assigned.contains(name) && layers.find(kind, name, asker) == Some(Layer::BuiltIn)) {
                steps.push(Step::Look(kind, name.into(), asker));
            }
        }
        steps
    }
}

/// Each name in the code with the token after it. With a function about that takes code, those in strings count too.
pub fn mentions(code: &str) -> Vec<(&str, &str)> {
    fn names<'a>(tokens: &[Token<'a>]) -> Vec<(&'a str, &'a str)> {
        let following = tokens.iter().skip(1).map(|token| token.text).chain([""]);
        let pairs = tokens.iter().zip(following).filter(|(token, _)| token.kind == TokenKind::Name);
        pairs.map(|(token, next)| (token.text, next)).collect()
    }
    let code: Vec<_> = tokens(code).filter(|token| token.kind != TokenKind::Comment).collect();
    let mut found = names(&code);
    if found.iter().any(|(name, _)| TAKE_CODE.contains(name)) {
        for string in code.iter().filter(|token| token.kind == TokenKind::String) {
            found.extend(names(&tokens(&string.text[1..string.text.len() - 1]).collect::<Vec<_>>()));
        }
    }
    found
}
