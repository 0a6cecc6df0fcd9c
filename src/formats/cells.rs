//! Text in a cell, kept from being taken for a formula or for several cells.

use std::borrow::Cow;

/// Whether a spreadsheet would run this as a formula. A signed amount such as `-5 °C` is none.
fn is_formula(text: &str) -> bool {
    let is_amount = |rest: &str| {
        rest.starts_with(|c: char| c.is_ascii_digit())
            && !rest.contains(['(', '|', '!', '+', '-', '*', '/', '^', '&', '='])
    };
    let text = text.trim_start();
    text.starts_with(['=', '@']) || text.strip_prefix(['+', '-']).is_some_and(|rest| !is_amount(rest))
}

/// With the apostrophe before it that makes a spreadsheet take it as text, if it needs one.
pub fn guarded(text: &str) -> Cow<'_, str> {
    if is_formula(text.trim_start_matches('\'')) { format!("'{text}").into() } else { text.into() }
}

/// The same for a value, in which a sign is no cause: `-1.5e-3 V` must stay as it is.
pub fn guarded_value(text: &str) -> Cow<'_, str> {
    let is_signed = text.starts_with(['+', '-']) && !text.contains(['(', '|', '!']);
    if is_signed { text.into() } else { guarded(text) }
}

pub fn unguarded(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| is_formula(rest.trim_start_matches('\''))).unwrap_or(text)
}

/// In quotes, if it holds the separator or anything else that a reader would trip over, or might guess to be one.
pub fn quoted<'a>(text: &'a str, separator: &str) -> Cow<'a, str> {
    let is_plain = !text.contains(['"', '\n', '\r', '\t', ';'])
        && (separator.is_empty() || !text.contains(separator))
        && !text.starts_with('#')
        && text.trim() == text;
    if is_plain { text.into() } else { format!("\"{}\"", text.replace('"', "\"\"")).into() }
}
