//! Style sheets, the cascade and variables. The renderer's own reader stops at the first value of newer CSS.

use std::collections::BTreeMap;
use std::rc::Rc;

use regex_lite::Regex;
use roxmltree::{Document, Node};
use simplecss::{AttributeOperator, PseudoClass, Selector};

use super::values::{calls, split};

/// Variables may name each other, and so grow without end.
const LONGEST_VALUE: usize = 1 << 12;
const MOST_SUBSTITUTIONS: usize = 64;
const DEEPEST_RULE: usize = 8;

pub type Variables = Rc<BTreeMap<String, String>>;

#[derive(Clone)]
struct Declaration {
    name: String,
    value: String,
    is_important: bool,
}

/// The rules of a document as they are written, each a selector and a block.
pub struct Rules(Vec<(String, Rc<[Declaration]>)>);

/// The least specific rule first.
pub struct Sheet<'a>(Vec<(Selector<'a>, &'a [Declaration])>);

/// What an element's own rules and style say, by rising precedence, with the variables put in.
pub struct Style {
    pub properties: Vec<(String, String)>,
    pub variables: Variables,
}

impl Rules {
    pub fn of(document: &Document) -> Self {
        let is_css = |node: &Node| {
            node.has_tag_name("style")
                && node.attribute("type").is_none_or(|it| it.is_empty() || it.eq_ignore_ascii_case("text/css"))
        };
        let mut rules = Self(Vec::new());
        for sheet in document.descendants().filter(is_css) {
            let text: String = sheet.children().filter(Node::is_text).filter_map(|node| node.text()).collect();
            rules.add(&without_comments(&text), 0);
        }
        // The matcher knows few pseudo-classes, so these become attributes that `Element` makes up.
        if let Ok(pattern) = Regex::new(r":(root|last-child|nth-child|nth-of-type)(?:\(\s*(\d+)\s*\))?") {
            for (selector, _) in rules.0.iter_mut().filter(|rule| rule.0.contains(':')) {
                *selector = pattern.replace_all(selector, "[pseudo-$1='$2']").into_owned();
            }
        }
        rules
    }

    fn add(&mut self, text: &str, depth: usize) {
        for (opening, block) in split(text, '}').filter_map(|rule| rule.split_once('{')) {
            let opening = split(opening, ';').last().unwrap_or_default();
            if !opening.starts_with('@') {
                let declarations: Rc<[_]> = declarations(block).collect();
                self.0.extend(split(opening, ',').map(|selector| (selector.to_owned(), declarations.clone())));
            } else if depth < DEEPEST_RULE && applies(opening) {
                self.add(block, depth + 1);
            }
        }
    }

    pub fn sheet(&self) -> Sheet<'_> {
        let rules = self.0.iter().filter_map(|(selector, block)| Some((Selector::parse(selector)?, &block[..])));
        let mut rules: Vec<_> = rules.collect();
        rules.sort_by_key(|(selector, _)| selector.specificity());
        Sheet(rules)
    }
}

/// Whether the rules within an at-rule hold on a light screen of any size.
fn applies(at_rule: &str) -> bool {
    let words: String = at_rule.split_whitespace().collect();
    let media = ["all", "screen", "onlyscreen", "(prefers-color-scheme:light)"];
    words.starts_with("@layer")
        || words.starts_with("@supports(")
        || words.strip_prefix("@media").is_some_and(|kinds| kinds.split(',').any(|kind| media.contains(&kind)))
}

fn without_comments(text: &str) -> String {
    let (mut kept, mut rest) = (String::new(), text);
    while let Some((before, comment)) = rest.split_once("/*") {
        kept += before;
        rest = comment.split_once("*/").unwrap_or_default().1;
    }
    kept + rest
}

fn declarations(block: &str) -> impl Iterator<Item = Declaration> {
    split(block, ';').filter_map(|declaration| declaration.split_once(':')).map(|(name, value)| {
        let plain = value.strip_suffix("important").and_then(|rest| rest.trim_end().strip_suffix('!'));
        Declaration {
            name: if name.starts_with("--") { name.trim().into() } else { name.trim().to_ascii_lowercase() },
            value: plain.unwrap_or(value).trim().into(),
            is_important: plain.is_some(),
        }
    })
}

impl Sheet<'_> {
    pub fn style(&self, node: Node, inherited: &Variables) -> Style {
        let matching = self.0.iter().filter(|(selector, _)| selector.matches(&Element(node)));
        let mut all: Vec<_> = matching.flat_map(|rule| rule.1).cloned().collect();
        all.extend(declarations(&without_comments(node.attribute("style").unwrap_or_default())));
        all.sort_by_key(|declaration| declaration.is_important);
        let (own, usual): (Vec<_>, Vec<_>) = all.into_iter().partition(|it| it.name.starts_with("--"));
        let mut variables = inherited.clone();
        for Declaration { name, value, .. } in own {
            // A rule for all elements would otherwise copy the variables for each.
            if variables.get(&name) != Some(&value) {
                Rc::make_mut(&mut variables).insert(name, value);
            }
        }
        let resolved = |it: Declaration| Some((it.name, substituted(&it.value, &variables)?));
        Style { properties: usual.into_iter().filter_map(resolved).collect(), variables }
    }
}

impl Style {
    pub fn get(&self, name: &str) -> Option<&str> {
        self.properties.iter().rfind(|(own, _)| own == name).map(|(_, value)| value.as_str())
    }
}

/// `None` if a variable has no value, which makes the declaration void.
pub fn substituted(value: &str, variables: &Variables) -> Option<String> {
    let mut value = value.to_owned();
    for _ in 0..MOST_SUBSTITUTIONS {
        let Some(start) = value.find("var(") else { return Some(value) };
        let (_, inside) = calls(&value[start..]).next()??;
        let (name, fallback) = inside.split_once(',').map_or((inside, None), |(name, rest)| (name, Some(rest)));
        let meant = variables.get(name.trim()).map(String::as_str).or(fallback)?.trim().to_owned();
        value.replace_range(start..start + "var()".len() + inside.len(), &meant);
        if value.len() > LONGEST_VALUE {
            break;
        }
    }
    None
}

struct Element<'a, 'text>(Node<'a, 'text>);

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.0.parent_element().map(Self)
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.0.prev_sibling_element().map(Self)
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator) -> bool {
        let is_at = |counts: &dyn Fn(&Node) -> bool| {
            let AttributeOperator::Matches(rank) = operator else { return false };
            let ranked =
                |rank: usize| self.0.prev_siblings().filter(counts).take(rank.saturating_add(1)).count() == rank;
            rank.parse().is_ok_and(ranked)
        };
        match name {
            "pseudo-root" => self.0.parent_element().is_none(),
            "pseudo-last-child" => self.0.next_sibling_element().is_none(),
            "pseudo-nth-child" => is_at(&|node| node.is_element()),
            "pseudo-nth-of-type" => is_at(&|node| node.tag_name() == self.0.tag_name()),
            _ => self.0.attribute(name).is_some_and(|value| operator.matches(value)),
        }
    }

    fn pseudo_class_matches(&self, class: PseudoClass) -> bool {
        class == PseudoClass::FirstChild && self.0.prev_sibling_element().is_none()
    }
}
