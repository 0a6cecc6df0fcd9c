//! Every function that needs no definition, for completion, help and the reference page.

use super::scripting;
use crate::analysis;
use crate::axes::HOST_FUNCTIONS;
use crate::dtc::{self, Builtin, Signature};
use crate::picture::prepare;

pub const ANALYSIS: &str = "Analysis";
pub const CALCULATOR: &str = "The calculator";
pub const PREPARING: &str = "Preparing the picture";

pub struct Section {
    pub title: &'static str,
    /// Where its functions work, if not in all code.
    pub remark: &'static str,
    pub functions: Vec<Signature>,
}

impl Section {
    fn of(title: &'static str, remark: &'static str, table: &[Builtin]) -> Self {
        Self { title, remark, functions: table.iter().map(|builtin| builtin.signature).collect() }
    }
}

/// Those of the language, then those that its hosts add.
pub fn sections() -> Vec<Section> {
    let mut sections: Vec<_> = dtc::SECTIONS.iter().map(|(title, table)| Section::of(title, "", table)).collect();
    sections.extend([
        Section { title: "The project", remark: "", functions: HOST_FUNCTIONS.into() },
        Section::of(
            ANALYSIS,
            "In the calculator, `unplot dtc`, `unplot columns` and `unplot fit`.",
            analysis::FUNCTIONS,
        ),
        Section::of(CALCULATOR, "Only in the calculator.", scripting::FUNCTIONS),
        Section {
            title: PREPARING,
            remark: "Only in steps that prepare the picture.",
            functions: prepare::signatures().collect(),
        },
    ]);
    sections
}

pub fn signatures() -> impl Iterator<Item = Signature> {
    sections().into_iter().flat_map(|section| section.functions)
}

/// Those that work in all code, and before them those of the sections with these titles.
pub fn signatures_with(titles: &[&str]) -> impl Iterator<Item = Signature> + use<> {
    let (own, others): (Vec<_>, _) = sections().into_iter().partition(|section| titles.contains(&section.title));
    let general = others.into_iter().filter(|section| section.remark.is_empty());
    own.into_iter().chain(general).flat_map(|section| section.functions)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    const INTRODUCTION: &str = "# Built-in functions

<!-- Generated from the tables of built-ins by `UPDATE_DOCS=1 cargo test reference`. -->

These functions of [DTC](dtc.md) need no definition. A function or a variable of your own may take any of their names.
A parameter with `?` or a default may be left out, and `...` stands for any number of arguments.
`unplot dtc --explain WORD` searches this list.
";

    fn page() -> String {
        let mut page = INTRODUCTION.to_owned();
        for Section { title, remark, functions } in sections() {
            page += &format!("\n## {title}\n\n");
            page.extend([remark, "\n\n"].into_iter().filter(|_| !remark.is_empty()));
            page += "| Function | What it does |\n|---|---|\n";
            for function in functions {
                page += &format!("| `{function}` | {} |\n", function.help.replace('|', "\\|").replace('*', "\\*"));
            }
        }
        page
    }

    #[test]
    fn the_reference_page_is_current() {
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/built-ins.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, page()).unwrap();
        }
        let is_current = std::fs::read_to_string(path).unwrap() == page();
        assert!(is_current, "docs/built-ins.md is out of date: run UPDATE_DOCS=1 cargo test reference");
    }

    #[test]
    fn no_host_hides_a_function_of_the_language() {
        let mut seen = HashSet::new();
        assert!(dtc::signatures().all(|function| seen.insert(function.name)));
        let hiding: Vec<_> = signatures().skip(seen.len()).filter(|function| seen.contains(function.name)).collect();
        assert!(hiding.is_empty(), "{hiding:?}");
    }
}
