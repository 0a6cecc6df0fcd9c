//! Finding the header among the first lines of a stream, under any title and above any row of units.

use super::layout::{Layout, Wishes};
use crate::analysis::headings::{are_units, is_meant_as_number, is_missing};

/// A line with its number.
pub type Line = (usize, Vec<u8>);

/// Cuts lines as the last of them shows.
fn cells(lines: &[Line], wishes: Wishes) -> Vec<Vec<String>> {
    let layout = Layout::of(lines.last().map_or(&[], |line| &line.1), wishes, true);
    let cut = |(_, line): &Line| {
        let mut places = Vec::new();
        // A title may have a stray quote, and is then as many cells as came before that.
        let _ = layout.split(line, &mut places);
        let mut cells: Vec<_> =
            places.into_iter().map(|it| String::from_utf8_lossy(&line[it.range]).into_owned()).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    };
    lines.iter().map(cut).collect()
}

/// If the last line is the first of the data, leaves only the header and the data, and tells so.
pub fn settle(lines: &mut Vec<Line>, wishes: Wishes) -> bool {
    let rows = cells(lines, wishes);
    let [earlier @ .., above, data] = &rows[..] else { return false };
    let is_number = |cell: &String| is_meant_as_number(cell);
    let is_all_numbers = data.iter().all(is_number);
    let fits = |row: &Vec<String>| row.len() == data.len();
    if !data.iter().any(is_number) || !is_all_numbers && (!fits(above) || above.iter().any(is_number)) {
        return false;
    }
    let is_row = |row: &Vec<String>| !is_all_numbers || row.iter().skip(1).any(|cell| is_missing(cell));
    let is_prose = |index: usize| lines[index].1.windows(2).any(|pair| pair == b", ");
    let header = match earlier.last() {
        Some(names) if fits(names) && are_units(above.iter().map(String::as_str)) => {
            lines.remove(earlier.len());
            earlier.len() - 1
        }
        // Among words, a row of the table may well come without a number.
        Some(_) if fits(above) && is_row(above) => {
            let start = earlier.iter().rposition(|row| !fits(row)).map_or(0, |title| title + 1);
            (start..earlier.len()).find(|&index| !is_prose(index) || is_prose(earlier.len())).unwrap_or(earlier.len())
        }
        _ if fits(above) && (data.len() > 1 || lines[0].1.contains(&b' ')) => earlier.len(),
        _ => first_cut(lines),
    };
    lines.drain(..header);
    true
}

/// Without numbers to go by, the header is the first line of several cells, if there is one.
pub fn first_cut(lines: &[Line]) -> usize {
    let is_cut = |(_, line): &Line| {
        let mut cells = line.split(|byte| b",;\t".contains(byte)).filter(|cell| !cell.trim_ascii().is_empty());
        cells.nth(1).is_some() && !line.starts_with(b"#")
    };
    let has_number = |index: &usize| {
        lines[*index].1.split(|byte| b",;\t".contains(byte)).any(|cell| {
            cell.trim_ascii().strip_prefix(b"-").unwrap_or(cell.trim_ascii()).first().is_some_and(u8::is_ascii_digit)
        })
    };
    lines.iter().position(is_cut).filter(|index| !has_number(index)).unwrap_or(0)
}
