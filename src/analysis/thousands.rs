//! Where semicolons separate the cells, `1.000` is as likely to be a thousand as to be one.

use std::collections::BTreeSet;

/// What the numbers of a table have shown so far.
#[derive(Debug, Default)]
pub struct Thousands {
    /// The first cell that can be read both ways, with its line.
    first: Option<(usize, String)>,
    grouped_columns: BTreeSet<usize>,
    whole_columns: BTreeSet<usize>,
    /// By a number such as `0.125` or `1.5`, whose point can only mark decimals.
    is_settled: bool,
}

impl Thousands {
    pub fn is_settled(&self) -> bool {
        self.is_settled
    }

    pub fn note<'a>(&mut self, line: usize, cells: impl IntoIterator<Item = &'a str>) {
        let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        for (column, cell) in cells.into_iter().enumerate() {
            let number = cell.trim_matches([' ', '"']).trim_start_matches(['-', '+', '−']);
            match number.split_once('.') {
                None if are_digits(number.split(',').next().unwrap_or_default()) => {
                    _ = self.whole_columns.insert(column)
                }
                Some((whole, part)) if are_digits(whole) && are_digits(part) => {
                    self.is_settled |= part.len() != 3 || whole.len() > 3 || whole.starts_with('0');
                    self.first.get_or_insert_with(|| (line, cell.trim().into()));
                    self.grouped_columns.insert(column);
                }
                _ => {}
            }
        }
    }

    /// Whether the column has numbers like `1.000` among ones like `950`.
    pub fn is_mixed(&self, column: usize) -> bool {
        !self.is_settled && self.grouped_columns.contains(&column) && self.whole_columns.contains(&column)
    }

    pub fn doubt(&self) -> Option<String> {
        let (line, cell) = self.first.as_ref().filter(|_| !self.is_settled && !self.whole_columns.is_empty())?;
        Some(format!(
            "`{cell}` in line {line} is ambiguous: its point was taken for a decimal one, but may mark thousands"
        ))
    }
}
