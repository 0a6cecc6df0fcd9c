//! What separates the cells of a table, and how its numbers are written.

use std::borrow::Cow;

/// So many rows tell the separator.
const SNIFFED_ROWS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    /// A space stands for any run of blanks.
    pub separator: char,
    /// `None` where no number tells a decimal comma from one between thousands.
    pub decimal_mark: Option<char>,
}

pub struct Record<'a> {
    /// The line on which it starts, from 1.
    pub line: usize,
    pub cells: Vec<Cow<'a, str>>,
}

impl Dialect {
    /// Works out the dialect from a table, or from its first lines.
    pub fn sniff(text: &str) -> Self {
        let declared = text.lines().next().and_then(|first| first.strip_prefix("sep=")?.parse().ok());
        let separator = declared.unwrap_or_else(|| separator_of(text));
        let (mut has_points, mut has_commas) = (false, false);
        for cell in records(text, separator).filter(|record| !record.is_comment()).flat_map(|record| record.cells) {
            match [',', '.'].map(|mark| cell.contains([',', '.']) && with_mark(&cell, mark).is_some()) {
                [true, false] if cell.contains(',') => return Self { separator, decimal_mark: Some(',') },
                [_, true] if !cell.contains(',') => has_points = true,
                [false, true] => has_points = true,
                [true, true] => has_commas = true,
                _ => {}
            }
        }
        let decimal_mark = match (has_points, has_commas) {
            (_, true) if separator == ';' => Some(','),
            (false, true) => None,
            _ => Some('.'),
        };
        Self { separator, decimal_mark }
    }

    /// The number in a cell. The error says what is wrong with it.
    pub fn number(self, cell: &str) -> Result<f64, String> {
        let [by_comma, by_point] = [',', '.'].map(|mark| with_mark(cell, mark));
        match (by_comma, by_point, self.decimal_mark) {
            (None, None, _) => Err(format!("`{cell:.40}` is not a number")),
            (Some(number), None, _) | (None, Some(number), _) | (_, Some(number), Some('.')) => Ok(number),
            (Some(number), Some(other), mark) if number == other || (mark.is_some() && cell.contains(',')) => {
                Ok(number)
            }
            (.., None) => Err(format!("`{cell}` can be read in two ways: its comma may mark decimals or thousands")),
            _ => Err(format!("`{cell}` can be read in two ways, since other numbers here have a decimal comma")),
        }
    }
}

impl Record<'_> {
    pub fn is_comment(&self) -> bool {
        // A spreadsheet's errors start so too, as `#DIV/0!` does.
        let is_error = |rest: &str| rest == "N/A" || rest.ends_with(['!', '?']) && !rest.contains(char::is_lowercase);
        self.cells[0].strip_prefix('#').is_some_and(|rest| !is_error(rest))
    }
}

/// Whether a cell is a number in any dialect.
pub fn is_number(cell: &str) -> bool {
    with_mark(cell, '.').or_else(|| with_mark(cell, ',')).is_some()
}

/// Reads a number with this decimal mark. The other mark, or a blank, may stand between thousands.
fn with_mark(cell: &str, mark: char) -> Option<f64> {
    let finite = |text: &str| text.parse().ok().filter(|number: &f64| number.is_finite());
    if cell.bytes().all(|byte| byte.is_ascii_digit() || b"+-eE".contains(&byte) || (mark == '.' && byte == b'.')) {
        return finite(cell);
    }
    let cell = cell.replace('−', "-");
    let (whole, fraction) = cell.split_once(mark).unwrap_or((&cell, "0"));
    let (sign, digits) = whole.split_at(usize::from(whole.starts_with(['+', '-'])));
    let groups: Vec<_> = digits.split(['.', ',', ' ', '\u{a0}', '\u{202f}']).collect();
    match &groups[..] {
        _ if fraction.is_empty() => None,
        [_] => finite(&cell.replace(mark, ".")),
        [first, rest @ ..] => {
            let leads = (1..=3).contains(&first.len()) && !first.starts_with('0');
            let is_grouped = leads && rest.iter().all(|group| group.len() == 3);
            finite(&format!("{sign}{}.{fraction}", groups.concat())).filter(|_| is_grouped)
        }
        [] => None,
    }
}

fn separator_of(text: &str) -> char {
    // For each: the rows that it cuts into cells with a number among them, and those with numbers only.
    let [tabs, semicolons, bars, commas, blanks] = ['\t', ';', '|', ',', ' '].map(|separator| {
        let rows = records(text, separator).filter(|record| !record.is_comment()).take(SNIFFED_ROWS);
        let cut = rows.filter(|row| row.cells.len() > 1 && !row.cells.iter().any(|cell| cell.ends_with([',', ';'])));
        cut.fold((0, 0), |(some, all), row| {
            let numbers = row.cells.iter().filter(|cell| is_number(cell)).count();
            (some + usize::from(numbers > 0), all + usize::from(numbers == row.cells.len()))
        })
    });
    let most = [tabs, semicolons, bars, commas, blanks].iter().map(|counts| counts.0).max().unwrap_or(0);
    let serves = |(some, _): (usize, usize)| some > 0 && 2 * some >= most;
    match () {
        // Tabs and spaces mixed.
        () if tabs.0 > 0 && blanks.1 > tabs.0 => ' ',
        () if serves(tabs) => '\t',
        () if serves(semicolons) => ';',
        () if serves(bars) => '|',
        () if blanks.1 > commas.1 || (blanks.1 > 0 && !serves(commas)) => ' ',
        // A single column, under a title that holds a number, is not cut at blanks.
        () if commas.0 == 0 && blanks.0 > 1 => ' ',
        () => ',',
    }
}

/// The rows that hold anything, with their cells unquoted and trimmed.
pub fn records(text: &str, separator: char) -> impl Iterator<Item = Record<'_>> {
    let (mut rest, mut line) = (text, 1);
    let rows = std::iter::from_fn(move || {
        let (start, mut cells) = (rest, Vec::new());
        while !rest.is_empty() && cells.len() <= super::MOST_COLUMNS {
            let (cell, after) = first_cell(rest, separator);
            let mut following = after.chars();
            let end = following.next();
            if separator != ' ' || !cell.is_empty() {
                cells.push(cell);
            }
            rest = after.strip_prefix("\r\n").unwrap_or(following.as_str());
            if matches!(end, Some('\r' | '\n')) {
                break;
            }
        }
        let (taken, first_line) = (&start[..start.len() - rest.len()], line);
        line += taken.matches('\n').count() + usize::from(taken.ends_with('\r'));
        (!taken.is_empty()).then_some(Record { line: first_line, cells })
    });
    rows.filter(|record| record.cells.iter().any(|cell| !cell.is_empty()))
}

/// A cell, and the text from the separator or line break after it.
fn first_cell(text: &str, separator: char) -> (Cow<'_, str>, &str) {
    let ends = |c: char| c == separator || c == '\n' || c == '\r' || (separator == ' ' && c == '\t');
    let is_padding = |c: char| c == ' ' || c == '\t' && c != separator;
    let text = text.trim_start_matches(is_padding);
    if let Some(quoted) = text.strip_prefix('"') {
        let mut from = 0;
        while let Some(quote) = quoted[from..].find('"').map(|offset| from + offset) {
            let after = &quoted[quote + 1..];
            if after.starts_with('"') {
                from = quote + 2;
                continue;
            }
            let after = after.trim_start_matches(|c| is_padding(c) && !ends(c));
            if after.is_empty() || after.starts_with(ends) {
                return (quoted[..quote].replace("\"\"", "\"").into(), after);
            }
            break;
        }
    }
    let (cell, after) = text.split_at(text.find(ends).unwrap_or(text.len()));
    (cell.trim_end().into(), after)
}
