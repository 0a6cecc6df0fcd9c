//! Text as it comes out of files, and as it may go to a terminal.

/// Decodes UTF-8 or UTF-16. Anything else is read as Windows-1252.
pub fn decode(bytes: &[u8]) -> String {
    // Without a byte-order mark, UTF-16 shows in the zero bytes of the ASCII that every such file starts with.
    match bytes {
        [1..0x80, 0, 1..0x80, 0, ..] => return encoding_rs::UTF_16LE.decode(bytes).0.into_owned(),
        [0, 1..0x80, 0, 1..0x80, ..] => return encoding_rs::UTF_16BE.decode(bytes).0.into_owned(),
        _ => {}
    }
    let (text, _, malformed) = encoding_rs::UTF_8.decode(bytes);
    if malformed && encoding_rs::Encoding::for_bom(bytes).is_none() {
        return encoding_rs::WINDOWS_1252.decode(bytes).0.into_owned();
    }
    text.into_owned()
}

/// Replaces control characters, so that text from a file cannot steer the terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() && c != '\n' && c != '\t' { '\u{fffd}' } else { c }).collect()
}

/// Such as "1 point" or "3 points".
pub fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

const LEVEL: &str = "0123456789-+−–";
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺⁻⁻";
const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉";

fn translated(symbol: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.chars().position(|known| known == symbol)?)
}

/// A digit or a sign as part of an exponent.
pub fn raised(symbol: char) -> Option<char> {
    translated(symbol, LEVEL, RAISED)
}

pub fn unraised(symbol: char) -> Option<char> {
    translated(symbol, RAISED, LEVEL)
}

pub fn lowered(symbol: char) -> Option<char> {
    translated(symbol, LEVEL, LOWERED)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_encoding_gives_the_same_text() {
        for bytes in [&b"5 \xc2\xb5m"[..], b"\xef\xbb\xbf5 \xc2\xb5m", b"5 \xb5m", b"\xff\xfe5\0 \0\xb5\0m\0"] {
            assert_eq!(decode(bytes), "5 µm");
        }
    }

    #[test]
    fn escape_sequences_are_disarmed() {
        assert_eq!(printable("a\x1b[2J\u{9b}b\n"), "a\u{fffd}[2J\u{fffd}b\n");
    }
}
