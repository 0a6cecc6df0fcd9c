//! The manual is true: its examples print what it shows, and its links lead somewhere.
//!
//! A `console` block holds `$ command` lines, each followed by its standard output. A line `...` stands for any lines.
//! The blocks of a page run in order, in a folder that holds a copy of `samples/`.

use std::fs;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use crate::desk::{Desk, in_repository};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths =
        docs.filter(|path| path.extension().is_some_and(|it| it == "md")).chain([in_repository("README.md").into()]);
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap())).collect()
}

fn examples(page: &str) -> Vec<(String, Vec<&str>)> {
    let mut examples: Vec<(String, Vec<&str>)> = Vec::new();
    let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    for line in blocks.flat_map(str::lines) {
        match (line.strip_prefix("$ "), examples.last_mut()) {
            (Some(command), _) => examples.push((command.into(), Vec::new())),
            (None, Some((command, _))) if command.ends_with(['\\', '|']) || command.matches('\'').count() % 2 == 1 => {
                *command += &format!("\n{line}");
            }
            (None, last) => last.unwrap().1.push(line),
        }
    }
    examples
}

fn agrees(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| agrees(rest, &printed[skipped..])),
        ([first, rest @ ..], [line, others @ ..]) => first.trim_end() == line.trim_end() && agrees(rest, others),
        _ => shown.is_empty() && printed.is_empty(),
    }
}

fn faults_in(page: &str) -> Vec<String> {
    let desk = Desk::new();
    fs::create_dir(desk.path("samples")).unwrap();
    for entry in fs::read_dir(in_repository("samples")).unwrap().map(Result::unwrap).filter(|it| it.path().is_file()) {
        fs::copy(entry.path(), desk.path("samples").join(entry.file_name())).unwrap();
    }
    let fault = |(command, shown): (String, Vec<&str>)| {
        let outcome = desk.shell(&command);
        let printed: Vec<_> = outcome.out.lines().collect();
        let is_right = agrees(&shown, &printed) && (outcome.status == 0 || shown.iter().any(|line| *line != "..."));
        let start = printed[..printed.len().min(30)].join("\n");
        (!is_right).then(|| format!("$ {command}\n{start}\n{}status {}\n", outcome.errors, outcome.status))
    };
    examples(page).into_iter().filter_map(fault).collect()
}

#[cfg(unix)]
#[test]
fn examples_print_what_is_shown() {
    let pages = pages();
    assert!(pages.iter().map(|(_, page)| examples(page).len()).sum::<usize>() > 10);
    let faults: Vec<_> = pages.par_iter().flat_map(|(_, page)| faults_in(page)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn has_heading(path: &Path, anchor: &str) -> bool {
    let slug = |heading: &str| {
        heading.trim().to_lowercase().replace(' ', "-").replace(|c: char| !c.is_alphanumeric() && c != '-', "")
    };
    let page = fs::read_to_string(path).unwrap();
    page.lines().any(|line| line.starts_with('#') && slug(line.trim_start_matches('#')) == anchor)
}

#[test]
fn links_lead_somewhere() {
    let link = regex_lite::Regex::new(r"\]\(([\w./-]*)(?:#([\w-]+))?\)").unwrap();
    let readme = fs::read_to_string(in_repository("README.md")).unwrap();
    for (path, page) in pages() {
        for found in link.captures_iter(&page) {
            let target = if found[1].is_empty() { path.clone() } else { path.with_file_name(&found[1]) };
            let is_there = target.exists() && found.get(2).is_none_or(|anchor| has_heading(&target, anchor.as_str()));
            assert!(is_there, "{} has a link to {}", path.display(), &found[0]);
        }
        let name = path.file_name().unwrap().to_str().unwrap();
        assert!(name == "README.md" || readme.contains(&format!("(docs/{name})")), "the README leaves out {name}");
    }
}
