//! What separates the cells of a line, and how its numbers are written.
//!
//! Only the first line decides, so that the result does not depend on how much of a stream has arrived.

use std::ops::Range;

const MINUS: char = '−';
/// So many digits make an int that a float holds exactly.
const EXACT_DIGITS: usize = 15;
const POWERS: [f64; EXACT_DIGITS + 1] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// What the user has said about a table.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wishes {
    /// A space stands for any run of blanks.
    pub separator: Option<u8>,
    pub decimal_mark: Option<u8>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    pub separator: u8,
    /// Tabs that were only guessed at: numbers may have spaces between them too.
    is_loose: bool,
    decimal_mark: Option<u8>,
}

/// Where a cell is in its line, without its padding and its quotes.
#[derive(Clone, Debug)]
pub struct Place {
    pub range: Range<usize>,
    pub is_quoted: bool,
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn parts(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(is_blank).filter(|part| !part.is_empty())
}

/// The number in a cell with this decimal mark.
#[inline]
pub fn number(cell: &[u8], mark: u8) -> Option<f64> {
    let digits = cell.strip_prefix(b"-").unwrap_or(cell);
    if digits.len() > EXACT_DIGITS || !digits.first().is_some_and(u8::is_ascii_digit) {
        return any_number(cell, mark);
    }
    let (mut whole, mut decimals) = (0_i64, None);
    for (index, &byte) in digits.iter().enumerate() {
        match byte {
            b'0'..=b'9' => whole = whole * 10 + i64::from(byte - b'0'),
            _ if byte == mark && decimals.is_none() => decimals = Some(digits.len() - 1 - index),
            _ => return any_number(cell, mark),
        }
    }
    // Both are exact, so the quotient is rounded as a parser would round it.
    let size = whole as f64 / POWERS[decimals.unwrap_or(0)];
    Some(if digits.len() < cell.len() { -size } else { size })
}

fn any_number(cell: &[u8], mark: u8) -> Option<f64> {
    let text = str::from_utf8(cell).ok()?.trim();
    let parsed = match mark {
        b'.' if text.is_ascii() => text.parse(),
        b',' if text.contains('.') => return None,
        _ => text.replace(char::from(mark), ".").replace(MINUS, "-").parse(),
    };
    parsed.ok().filter(|number: &f64| number.is_finite())
}

/// Whether this mark may stand between thousands here, as the comma does in `1,234.5`.
fn is_grouped(cell: &[u8], mark: u8) -> bool {
    let digits = cell.strip_prefix(b"-").or(cell.strip_prefix(b"+")).unwrap_or(cell);
    let whole = digits.split(|&byte| byte != mark && matches!(byte, b'.' | b',')).next().unwrap_or_default();
    let mut groups = whole.split(|&byte| byte == mark);
    let is_group = |group: &[u8], least| (least..=3).contains(&group.len()) && group.iter().all(u8::is_ascii_digit);
    let leads = groups.next().is_some_and(|first| is_group(first, 1) && first[0] != b'0' && first.len() < whole.len());
    leads && groups.all(|group| is_group(group, 3))
}

/// Whether a cell with a comma in it may be one number.
fn is_comma_number(cell: &[u8]) -> bool {
    let is_inside = cell.contains(&b',') && !cell.ends_with(b",") && !cell.starts_with(b",");
    let has_one_fraction = || cell.splitn(2, |&byte| byte == b',').skip(1).flatten().all(u8::is_ascii_digit);
    is_inside
        && (number(cell, b',').is_some() || is_grouped(cell, b',') || (is_grouped(cell, b'.') && has_one_fraction()))
}

impl Layout {
    /// A line like `1,5` is two cells if the formulas need a second one, and is otherwise not cut.
    pub fn of(first_line: &[u8], wishes: Wishes, needs_second: bool) -> Self {
        let unquoted: Vec<_> = first_line.split(|&byte| byte == b'"').step_by(2).flatten().copied().collect();
        let has_commas_between = || {
            let must_be_cut = needs_second && parts(&unquoted).count() == 1 && wishes.decimal_mark != Some(b',');
            parts(&unquoted).any(|part| part.contains(&b',') && (must_be_cut || !is_comma_number(part)))
        };
        let separator = wishes.separator.unwrap_or_else(|| match () {
            () if unquoted.contains(&b'\t') => b'\t',
            () if unquoted.contains(&b';') => b';',
            () if has_commas_between() => b',',
            () => b' ',
        });
        Self {
            separator,
            is_loose: separator == b'\t' && wishes.separator.is_none(),
            decimal_mark: wishes.decimal_mark,
        }
    }

    /// Whether a line holds nothing, as the empty row of a spreadsheet does.
    pub fn is_empty_row(line: &[u8]) -> bool {
        line.iter().all(|byte| matches!(byte, b' ' | b'\t' | b',' | b';' | b'"' | 0x1a))
    }

    pub fn split(&self, line: &[u8], cells: &mut Vec<Place>) -> Result<(), String> {
        let (by_blanks, mut start) = (self.separator == b' ', 0);
        let is_padding = |byte: &u8| is_blank(byte) && (by_blanks || *byte != self.separator);
        loop {
            while line.get(start).is_some_and(is_padding) {
                start += 1;
            }
            if by_blanks && start == line.len() {
                return Ok(());
            }
            let close = if line.get(start) == Some(&b'"') { self.closing_quote(line, start)? } else { None };
            let end = match close {
                Some(close) => {
                    cells.push(Place { range: start + 1..close, is_quoted: true });
                    close + 1 + line[close + 1..].iter().take_while(|&byte| !by_blanks && is_padding(byte)).count()
                }
                None => self.plain_cell(line, start, cells),
            };
            if end == line.len() {
                return Ok(());
            }
            start = end + 1;
        }
    }

    /// Gives the place of the separator after it.
    #[inline]
    fn plain_cell(&self, line: &[u8], start: usize, cells: &mut Vec<Place>) -> usize {
        let other = if self.separator == b' ' { b'\t' } else { self.separator };
        let rest = &line[start..];
        let length = rest.iter().position(|&byte| byte == self.separator || byte == other).unwrap_or(rest.len());
        let cell = rest[..length].trim_ascii_end();
        if self.is_loose && cell.iter().any(is_blank) && is_row_of_numbers(cell) {
            let mut from = start;
            for part in cell.split(is_blank) {
                cells.extend((!part.is_empty()).then(|| Place { range: from..from + part.len(), is_quoted: false }));
                from += part.len() + 1;
            }
        } else {
            cells.push(Place { range: start..start + cell.len(), is_quoted: false });
        }
        start + length
    }

    /// None if the quote is only part of the cell's text.
    fn closing_quote(&self, line: &[u8], open: usize) -> Result<Option<usize>, String> {
        let mut from = open + 1;
        while let Some(quote) = line[from..].iter().position(|&byte| byte == b'"').map(|offset| from + offset) {
            let ends_cell = match (&line[quote + 1..], self.separator) {
                ([b'"', ..], _) => {
                    from = quote + 2;
                    continue;
                }
                (rest, b' ') => rest.first().is_none_or(is_blank),
                (rest, separator) => rest
                    .iter()
                    .find(|&byte| *byte == separator || !is_blank(byte))
                    .is_none_or(|&byte| byte == separator),
            };
            return Ok(ends_cell.then_some(quote));
        }
        match self.separator {
            b' ' => Ok(None),
            _ => Err("a quote is not closed, and a cell cannot go on in the next line".into()),
        }
    }

    /// The number in one of the cells of a line. The error says what is wrong with it.
    #[inline]
    pub fn number(&self, line: &[u8], cells: &[Place], index: usize) -> Result<f64, &'static str> {
        let cell = &line[cells[index].range.clone()];
        match number(cell, self.decimal_mark.unwrap_or(b'.')) {
            Some(_) if self.may_be_thousands(cell, line, cells) => Err(
                "whose point may stand between thousands, since the line has a decimal comma: --decimal-point overrules that",
            ),
            Some(number) => Ok(number),
            None => self.other_number(cell),
        }
    }

    #[inline]
    fn may_be_thousands(&self, cell: &[u8], line: &[u8], cells: &[Place]) -> bool {
        let has_shape = matches!(cell, [.., b'.', _, _, _]) && self.decimal_mark.is_none() && self.separator != b',';
        let has_commas =
            || line.contains(&b',') && cells.iter().any(|place| is_comma_number(&line[place.range.clone()]));
        has_shape && has_commas() && is_grouped(cell, b'.')
    }

    fn other_number(&self, cell: &[u8]) -> Result<f64, &'static str> {
        let by_comma = number(cell, b',').filter(|_| self.decimal_mark.is_none());
        match (by_comma, self.separator) {
            (Some(number), b';') => Ok(number),
            (Some(_), b' ') => {
                Err("which needs --decimal-comma if it is one number, or --separator comma if it is two")
            }
            (Some(_), _) => Err("which needs --decimal-comma, if its comma marks the decimals"),
            _ if number(cell, b'.').is_some() => Err("which has a point, though --decimal-comma was given"),
            _ if [b',', b'.', b' '].iter().any(|&mark| is_grouped(cell, mark)) => {
                Err("which is not a number: save it with no mark between thousands, or give the right --separator")
            }

            _ if cell.contains(&b',') || cell.contains(&b';') || cell.iter().any(is_blank) => {
                Err("which is not a number: if it is several cells, give their --separator")
            }
            _ => Err("which is not a number"),
        }
    }
}

/// As opposed to a text with spaces in it, or to one number with a space between its thousands.
fn is_row_of_numbers(cell: &[u8]) -> bool {
    parts(cell).all(|part| number(part, b'.').is_some()) && !is_grouped(cell, b' ')
}
