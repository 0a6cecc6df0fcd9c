//! Holding results against the list of known misses.

use rayon::prelude::*;

use crate::desk::in_repository;

const KNOWN: &str = include_str!("known-misses.txt");

/// Judges each folder within `folder`, by its path. `fault` says what is wrong with one, if anything.
pub fn judge_all(group: &str, folder: &str, fault: &(dyn Fn(&str) -> Option<String> + Sync)) {
    let folder = in_repository(folder);
    let entries = std::fs::read_dir(&folder).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_dir());
    let mut names: Vec<_> = entries.map(|entry| entry.file_name().into_string().unwrap()).collect();
    names.sort();
    assert!(!names.is_empty());
    let surprise = |name: &String| surprise(&format!("{group}/{name}"), fault(&format!("{folder}/{name}")));
    let surprises: Vec<_> = names.par_iter().filter_map(surprise).collect();
    assert!(surprises.is_empty(), "\n{}", surprises.join("\n"));
}

pub fn surprise(name: &str, fault: Option<String>) -> Option<String> {
    match (KNOWN.lines().any(|line| line == name), fault) {
        (false, Some(fault)) => Some(format!("{name} is wrong: {fault}")),
        (true, None) => Some(format!("{name} is right now: take it off known-misses.txt")),
        _ => None,
    }
}

/// How many rows can each have a column of their own that fits them.
pub fn paired(rows: usize, columns: usize, fits: &dyn Fn(usize, usize) -> bool) -> usize {
    fn assign(row: usize, fits: &[Vec<usize>], owners: &mut [Option<usize>], tried: &mut [bool]) -> bool {
        fits[row].iter().any(|&column| {
            let is_free = !std::mem::replace(&mut tried[column], true)
                && owners[column].is_none_or(|owner| assign(owner, fits, owners, tried));
            owners[column] = if is_free { Some(row) } else { owners[column] };
            is_free
        })
    }
    let fits: Vec<Vec<_>> = (0..rows).map(|row| (0..columns).filter(|&column| fits(row, column)).collect()).collect();
    let mut owners = vec![None; columns];
    (0..rows).filter(|&row| assign(row, &fits, &mut owners, &mut vec![false; columns])).count()
}

#[test]
fn a_row_gives_way_to_one_that_has_no_other_column() {
    assert_eq!(paired(2, 2, &|row, column| row == 0 || column == 0), 2);
    assert_eq!(paired(3, 2, &|_, column| column == 1), 1);
}
