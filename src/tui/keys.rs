//! The names of keys, as in `keys.ron` and on the screen.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

const NAMED: [(&str, KeyCode); 15] = [
    ("Space", KeyCode::Char(' ')),
    ("Enter", KeyCode::Enter),
    ("Esc", KeyCode::Esc),
    ("Tab", KeyCode::Tab),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
    ("Insert", KeyCode::Insert),
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
];

const MODIFIERS: [(&str, KeyModifiers); 3] =
    [("Ctrl-", KeyModifiers::CONTROL), ("Alt-", KeyModifiers::ALT), ("Shift-", KeyModifiers::SHIFT)];

pub const fn control(letter: char) -> KeyEvent {
    KeyEvent::new(KeyCode::Char(letter), KeyModifiers::CONTROL)
}

/// The character that a key types, if it types one.
pub fn typed(key: KeyEvent) -> Option<char> {
    key.code.as_char().filter(|_| (key.modifiers - KeyModifiers::SHIFT).is_empty())
}

pub const fn alt(letter: char) -> KeyEvent {
    KeyEvent::new(KeyCode::Char(letter), KeyModifiers::ALT)
}

/// What a key with Alt does in a text, spelt as readline has it.
pub fn word_key(key: KeyEvent) -> Option<KeyEvent> {
    match key.code {
        _ if key.modifiers != KeyModifiers::ALT => None,
        KeyCode::Char('b') | KeyCode::Left => Some(alt('b')),
        KeyCode::Char('f') | KeyCode::Right => Some(alt('f')),
        KeyCode::Char('d') | KeyCode::Delete => Some(alt('d')),
        KeyCode::Backspace => Some(key),
        _ => None,
    }
}

pub fn parse(name: &str) -> Result<KeyEvent, String> {
    let (mut rest, mut modifiers) = (name, KeyModifiers::NONE);
    let leads = |text: &str, prefix: &str| text.get(..prefix.len()).is_some_and(|it| it.eq_ignore_ascii_case(prefix));
    while let Some((prefix, modifier)) = MODIFIERS.iter().find(|(prefix, _)| leads(rest, prefix)) {
        (rest, modifiers) = (&rest[prefix.len()..], modifiers | *modifier);
    }
    let named = NAMED.iter().find(|(known, _)| known.eq_ignore_ascii_case(rest)).map(|(_, code)| *code);
    let function = || rest.strip_prefix(['F', 'f'])?.parse().ok().filter(|n| (1..=12).contains(n)).map(KeyCode::F);
    let code = named.or_else(function).or_else(|| rest.parse().ok().map(KeyCode::Char));
    let (shifted, others) = (modifiers.contains(KeyModifiers::SHIFT), modifiers - KeyModifiers::SHIFT);
    Ok(match code.ok_or_else(|| format!("`{name}` is not a key: write it like x, X, Ctrl-s, Shift-Left or F5"))? {
        KeyCode::Char(c) if others.contains(KeyModifiers::CONTROL) => {
            KeyEvent::new(KeyCode::Char(c.to_ascii_lowercase()), others)
        }
        KeyCode::Char(c) if shifted => KeyEvent::new(KeyCode::Char(c.to_ascii_uppercase()), others),
        KeyCode::Tab if shifted => KeyEvent::new(KeyCode::BackTab, others),
        code => KeyEvent::new(code, modifiers),
    })
}

pub fn name(key: KeyEvent) -> String {
    let held = MODIFIERS.iter().filter(|(_, modifier)| key.modifiers.contains(*modifier));
    let base = match (NAMED.iter().find(|(_, code)| *code == key.code), key.code) {
        (Some((name, _)), _) => name.to_string(),
        (None, KeyCode::BackTab) => "Shift-Tab".into(),
        (None, code) => code.to_string(),
    };
    held.map(|(prefix, _)| *prefix).collect::<String>() + &base
}

/// So many rows of a list have a digit.
pub const MOST_INDICES: usize = 9;

/// The index that a digit from 1 stands for.
pub fn index_of(key: KeyEvent) -> Option<usize> {
    (typed(key)?.to_digit(10)? as usize).checked_sub(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_read_back_as_they_are_shown() {
        for text in ["x", "X", "-", "f", "F5", "Ctrl-s", "Alt--", "Shift-Left", "Shift-Tab", "Space", "é"] {
            assert_eq!(name(parse(text).unwrap()), text);
        }
        assert_eq!(parse("ctrl-S"), Ok(control('s')));
        assert!(parse("Ctrl-").is_err() && parse("F13").is_err() && parse("").is_err());
    }
}
