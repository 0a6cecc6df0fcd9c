//! The names that code can use, for completion and for help.

use std::collections::HashSet;

use crate::axes::{Kind, Layer, Layers};
use crate::dtc::{KEYWORDS, SOFT_KEYWORDS, Token, TokenKind, tokens};
use crate::project::built_ins;
use crate::sequence::Order;

const KEYWORD_HELP: [(&str, &str); 14] = [
    ("function", "function name(a, b) { … } defines a function."),
    ("local", "local name = value; makes a variable of this block, hiding any other."),
    ("return", "return value; ends the function with this result."),
    ("if", "if(condition) … else …  A condition is true unless it is zero."),
    ("while", "while(condition) … repeats as long as the condition is not zero."),
    ("for", "for(start; condition; change) …  New names in it belong to the loop."),
    ("in", "for(item in items) …, for(key, value in items) … or for(i in 1..9) …"),
    ("do", "do … while(condition); runs once, and then as long as the condition is not zero."),
    ("switch", "switch(value) { case 1: … break; default: … }"),
    ("try", "try … catch(text) … goes on after an error, with its message in text."),
    ("break", "break; leaves the innermost loop or switch."),
    ("continue", "continue; goes on with the next round of the loop."),
    ("sizeof", "sizeof value gives the length of a string, an array or a map."),
    ("typeof", "typeof value gives \"int\", \"float\", \"char\", \"string\", \"array\", \"map\" or \"function\"."),
];

#[derive(Clone)]
pub struct Name {
    pub name: String,
    /// None unless it is a function.
    pub parameters: Option<String>,
    pub help: String,
}

impl Name {
    pub fn plain(name: &str, help: &str) -> Self {
        Self { name: name.into(), parameters: None, help: help.into() }
    }

    /// Such as `atan2(x, y)`.
    pub fn signature(&self) -> String {
        self.parameters.as_ref().map_or_else(|| self.name.clone(), |parameters| format!("{}({parameters})", self.name))
    }
}

/// Those of the libraries and of the language. Of two alike, the first is the one that counts.
/// `sections` are the titles of the built-ins that only this kind of code has.
pub fn known(layers: &Layers, sections: &[&str]) -> Vec<Name> {
    let library = |kind, name: &str| layers.library(layers.find(kind, name, Layer::User).unwrap_or(Layer::BuiltIn));
    let functions = layers.names(Kind::Function).into_iter().map(|name| {
        let code = layers.code(Kind::Function, name).unwrap_or_default();
        let comment = tokens(&code).next().filter(|token| token.kind == TokenKind::Comment);
        let help = comment.map_or("", |comment| comment.text.trim_matches(['/', '*', ' ']));
        let parameters = library(Kind::Function, name).parameters(name).unwrap_or_default().join(", ");
        Name { parameters: Some(parameters), ..Name::plain(name, help) }
    });
    let predefined = built_ins::signatures_with(sections).map(|function| Name {
        parameters: Some(function.parameters.join(", ")),
        ..Name::plain(function.name, function.help)
    });
    let constants = layers.names(Kind::Constant).into_iter();
    let constants =
        constants.map(|name| Name::plain(name, &library(Kind::Constant, name).outline(Kind::Constant, name)));
    let numbers = [Name::plain("pi", "= 3.14159…"), Name::plain("e", "= 2.71828…")];
    let help =
        |keyword| KEYWORD_HELP.iter().find(|(known, _)| *known == keyword).map_or("A reserved word.", |(_, help)| help);
    let keywords = KEYWORDS.into_iter().chain(SOFT_KEYWORDS).map(|keyword| Name::plain(keyword, help(keyword)));
    functions.chain(predefined).chain(constants).chain(numbers).chain(keywords).collect()
}

/// The functions that a text defines, finished or not.
pub fn defined_in(text: &str) -> Vec<Name> {
    let code: Vec<_> = tokens(text).collect();
    let starts =
        (1..code.len()).filter(|&index| code[index - 1].text == "function" && code[index].kind == TokenKind::Name);
    let function = |index: usize| {
        let inside = code[index + 1..]
            .iter()
            .take_while(|token| token.kind == TokenKind::Name || ["(", ","].contains(&token.text));
        let parameters: Vec<_> = inside.filter(|token| token.kind == TokenKind::Name).map(|token| token.text).collect();
        Name { parameters: Some(parameters.join(", ")), ..Name::plain(code[index].text, "") }
    };
    starts.map(function).collect()
}

/// What could be meant by the start of a name: the known names, and the variables of the text.
pub fn completions(start: &str, text: &str, known: &[Name]) -> Vec<Name> {
    let variables = tokens(text).filter(|token| token.kind == TokenKind::Name && token.text != start);
    let all = defined_in(text)
        .into_iter()
        .chain(known.iter().cloned())
        .chain(variables.map(|token| Name::plain(token.text, "")));
    let mut seen = HashSet::new();
    let mut found: Vec<_> = all.filter(|name| name.name.starts_with(start) && seen.insert(name.name.clone())).collect();
    found.order_by(|a, b| a.name.cmp(&b.name));
    found
}

/// The name at this byte of the text, or else the function whose arguments are being typed there.
pub fn explained(text: &str, place: usize, known: &[Name]) -> Option<Name> {
    let defined = defined_in(text);
    let find = |token: &Token, is_call: bool| {
        let is_meant = |name: &&Name| {
            name.name == token.text && (token.kind == TokenKind::Keyword || name.parameters.is_some() == is_call)
        };
        defined.iter().chain(known).find(is_meant).cloned()
    };
    let before: Vec<_> = tokens(text).take_while(|token| token.span.start as usize <= place).collect();
    let touching = before.iter().rev().take_while(|token| token.span.end as usize >= place).find_map(|token| {
        let is_call = text[token.span.end as usize..].trim_start().starts_with('(');
        find(token, is_call).or_else(|| find(token, true))
    });
    let mut open = Vec::new();
    for pair in before.windows(2).filter(|pair| (pair[1].span.start as usize) < place) {
        match pair[1].text {
            "(" => open.push(pair[0]),
            ")" => drop(open.pop()),
            _ => {}
        }
    }
    touching.or_else(|| open.iter().rev().find_map(|token| find(token, true)))
}

/// The bracket of a text that starts with `function(`. That is valid, but defines nothing.
pub fn nameless_function(text: &str) -> Option<Token<'_>> {
    let mut code = tokens(text).filter(|token| token.kind != TokenKind::Comment);
    code.next().filter(|token| token.text == "function").and(code.next()).filter(|token| token.text == "(")
}

/// The first function that the text calls and that nothing defines.
pub fn first_unknown_call<'a>(text: &'a str, known: &[Name]) -> Option<Token<'a>> {
    let (code, defined): (Vec<_>, _) = (tokens(text).collect(), defined_in(text));
    let functions: HashSet<_> =
        defined.iter().chain(known).filter(|name| name.parameters.is_some()).map(|name| &*name.name).collect();
    // A variable or a key may hold a function.
    let may_be_variable = |pair: &&[Token]| pair[1].text != "(";
    let variables: HashSet<_> = code.windows(2).filter(may_be_variable).map(|pair| pair[0].text).collect();
    let is_known = |name: &str| functions.contains(name) || variables.contains(name) || SOFT_KEYWORDS.contains(&name);
    let mut calls = code.windows(2).filter(|pair| pair[0].kind == TokenKind::Name && pair[1].text == "(");
    calls.find(|pair| !is_known(pair[0].text)).map(|pair| pair[0])
}
