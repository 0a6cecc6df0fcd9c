//! Whether the DTC that a project carries compiles. None of it is run here.

use serde::Serialize;

use crate::dtc::Program;
use crate::project::Project;

#[derive(Debug, Serialize)]
pub struct CodeReport {
    /// Functions, constants, translators, axes systems and pages of the calculator.
    pub definitions: usize,
    pub compiles: bool,
}

/// With a text for each fault.
pub fn check(project: &Project) -> (CodeReport, Vec<String>) {
    let library = &project.library;
    let carried = library.entries().map(|(kind, name)| (format!("{kind} `{name}`"), library.code_of(kind, name)));
    let pages = project.pages.iter().map(|(name, code)| (format!("page `{name}`"), Some(vec![code.as_str()])));
    let definitions: Vec<_> = carried.chain(pages).collect();
    let fault = |(name, codes): &(String, Option<Vec<&str>>)| {
        let error = codes.iter().flatten().find_map(|code| Program::parse(name, code).err())?;
        let place = error.position().map(|(line, column)| format!("line {line}, column {column}: "));
        Some(format!("the {name} does not compile: {}{}", place.unwrap_or_default(), error.message()))
    };
    let faults: Vec<_> = definitions.iter().filter_map(fault).collect();
    (CodeReport { definitions: definitions.len(), compiles: faults.is_empty() }, faults)
}
