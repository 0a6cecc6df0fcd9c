//! The terminal's bytes as keys, mouse events and replies.
//!
//! Crossterm's reader gives replies that it does not know as keys, and cannot be woken by a job. Here every
//! escape sequence is read to its end, however late and in however many pieces it comes.

use std::time::{Duration, Instant};

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use crate::tui::dispatch::Input;

const ESC: u8 = 0x1b;
const PASTE_END: &[u8] = b"\x1b[201~";
/// How long a lone Esc waits for more, which would make it the start of a sequence.
const ESCAPE_DELAY: Duration = Duration::from_millis(30);
const ESCAPE_DELAY_BEFORE_ANSWERS: Duration = Duration::from_millis(150);
/// A sequence that breaks off is dropped after this long, so that it cannot swallow keys for ever.
const LONGEST_PAUSE: Duration = Duration::from_secs(3);
/// How replies begin after their Esc, which may have been taken for a key already.
const REPLY_STARTS: [&[u8]; 7] = [b"[?", b"[0n", b"[6;", b"_G", b"P>|", b"P1$r", b"P0$r"];

#[derive(Clone, Debug, PartialEq)]
pub enum Reply {
    /// The answer to a status request, which follows those to all earlier questions.
    Status,
    Attributes(Vec<u16>),
    CellSize(u16, u16),
    /// Kitty's graphics accept the test image with this number.
    Kitty(u32),
    Name(String),
    /// The present style, in the parameters that set it.
    Style(String),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    Input(Input),
    Reply(Reply),
    /// The window has come to the front.
    Focus,
}

#[derive(Default)]
pub struct Parser {
    pending: Vec<u8>,
    last_fed: Option<Instant>,
    /// The start of a sequence that was last given up as keys.
    given_up: Vec<u8>,
}

/// The length of a whole sequence and what it means, or `None` if more must come.
type Parsed = Option<(usize, Option<Event>)>;

impl Parser {
    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Event> {
        if bytes.is_empty() {
            return Vec::new();
        }
        let given_up = std::mem::take(&mut self.given_up);
        let resumed = [&given_up, bytes].concat();
        let goes_on = |start: &&[u8]| given_up.len() <= start.len() && resumed[1..].starts_with(start);
        let is_reply = given_up.first() == Some(&ESC) && REPLY_STARTS.iter().any(goes_on);
        self.pending.extend(if is_reply { &resumed } else { bytes });
        self.last_fed = Some(Instant::now());
        let (mut events, mut used) = (Vec::new(), 0);
        while let Some((length, event)) = parse(&self.pending[used..]) {
            used += length;
            events.extend(event);
        }
        self.pending.drain(..used);
        events
    }

    /// When to call [`Parser::give_up`] if nothing more comes.
    pub fn deadline(&self, awaits_answer: bool) -> Option<Instant> {
        let delay = match self.pending[..] {
            [] => return None,
            [ESC] if !awaits_answer => ESCAPE_DELAY,
            [ESC] => ESCAPE_DELAY_BEFORE_ANSWERS,
            [ESC, _] if !awaits_answer => ESCAPE_DELAY_BEFORE_ANSWERS,
            _ => LONGEST_PAUSE,
        };
        Some(self.last_fed? + delay)
    }

    pub fn give_up(&mut self) -> Vec<Event> {
        self.given_up = std::mem::take(&mut self.pending);
        match self.given_up[..] {
            [ESC] => key(KeyCode::Esc, KeyModifiers::NONE),
            [ESC, letter] => key(KeyCode::Char(letter.into()), KeyModifiers::ALT),
            _ => None,
        }
        .into_iter()
        .collect()
    }
}

fn key(code: KeyCode, modifiers: KeyModifiers) -> Option<Event> {
    Some(Event::Input(Input::Key(KeyEvent::new(code, modifiers))))
}

fn parse(bytes: &[u8]) -> Parsed {
    match *bytes {
        [] | [ESC] | [ESC, b'O' | b'P' | b'_' | b']'] | [ESC, b'[', b'['] => None,
        // The Linux console's F1 to F5.
        [ESC, b'[', b'[', letter @ b'A'..=b'E', ..] => {
            Some((4, key(KeyCode::F(letter - b'A' + 1), KeyModifiers::NONE)))
        }
        // The old form of a mouse report, from a terminal that does not know the new.
        [ESC, b'[', b'M', ..] => {
            let [code, column, row] = bytes.get(3..6)?.first_chunk()?.map(|byte| u16::from(byte.wrapping_sub(32)));
            let is_release = code & 0x63 == 3;
            Some((6, mouse(if is_release { code - 3 } else { code }, column, row, !is_release)))
        }
        [ESC, b'[', ..] => rxvt_key(bytes).or_else(|| control_sequence(bytes)),
        [ESC, b'O', last @ b'a'..=b'd', ..] => Some((3, rxvt_arrow(last, KeyModifiers::CONTROL))),
        [ESC, b'O', last, ..] => Some((3, final_key(last).and_then(|code| key(code, KeyModifiers::NONE)))),
        [ESC, b'_', b'G', ..] | [ESC, b'P', b'>' | b'0' | b'1' | b'!', ..] | [ESC, b']', b'0'..=b'9', ..] => {
            string(bytes)
        }
        [ESC, ESC, b'[' | b'O', ..] => with_alt(bytes),
        [ESC, ESC, ..] => Some((1, key(KeyCode::Esc, KeyModifiers::NONE))),
        [ESC, ..] => with_alt(bytes),
        [b'\r', b'\n', ..] => Some((2, key(KeyCode::Enter, KeyModifiers::NONE))),
        [b'\r' | b'\n', ..] => Some((1, key(KeyCode::Enter, KeyModifiers::NONE))),
        [b'\t', ..] => Some((1, key(KeyCode::Tab, KeyModifiers::NONE))),
        [0x7f | 0x08, ..] => Some((1, key(KeyCode::Backspace, KeyModifiers::NONE))),
        [letter @ 1..=26, ..] => Some((1, key(KeyCode::Char((letter - 1 + b'a').into()), KeyModifiers::CONTROL))),
        _ => character(bytes),
    }
}

/// Alt sends an Esc before the key's own bytes. Before anything else, that is the key Esc.
fn with_alt(bytes: &[u8]) -> Parsed {
    match parse(&bytes[1..]) {
        Some((length, Some(Event::Input(Input::Key(own))))) => {
            Some((1 + length, key(own.code, own.modifiers | KeyModifiers::ALT)))
        }
        _ => Some((1, key(KeyCode::Esc, KeyModifiers::NONE))),
    }
}

fn character(bytes: &[u8]) -> Parsed {
    let head = &bytes[..bytes.len().min(4)];
    match head.utf8_chunks().next()?.valid().chars().next() {
        Some(c) => Some((c.len_utf8(), key(KeyCode::Char(c), KeyModifiers::NONE).filter(|_| !c.is_control()))),
        None => Some((str::from_utf8(head).err()?.error_len()?, None)),
    }
}

fn final_key(last: u8) -> Option<KeyCode> {
    Some(match last {
        b'A' => KeyCode::Up,
        b'B' => KeyCode::Down,
        b'C' => KeyCode::Right,
        b'D' => KeyCode::Left,
        b'H' => KeyCode::Home,
        b'F' => KeyCode::End,
        b'M' => KeyCode::Enter,
        b'Z' => KeyCode::BackTab,
        b'P'..=b'S' => KeyCode::F(last - b'P' + 1),
        _ => return None,
    })
}

fn numbered_key(number: u16) -> Option<KeyCode> {
    const FUNCTION_KEYS: [u16; 12] = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];
    Some(match number {
        1 | 7 => KeyCode::Home,
        2 => KeyCode::Insert,
        3 => KeyCode::Delete,
        4 | 8 => KeyCode::End,
        5 => KeyCode::PageUp,
        6 => KeyCode::PageDown,
        _ => KeyCode::F(FUNCTION_KEYS.iter().position(|&known| known == number)? as u8 + 1),
    })
}

fn modifiers(bits: u16) -> KeyModifiers {
    let all = [KeyModifiers::SHIFT, KeyModifiers::ALT, KeyModifiers::CONTROL].into_iter().enumerate();
    all.filter(|(bit, _)| bits >> bit & 1 == 1).map(|(_, modifier)| modifier).collect()
}

fn rxvt_arrow(last: u8, held: KeyModifiers) -> Option<Event> {
    key(final_key(last.to_ascii_uppercase())?, held)
}

/// Rxvt tells Shift and Ctrl by the last byte, and `$` would not end any other sequence.
fn rxvt_key(bytes: &[u8]) -> Parsed {
    let end = 2 + bytes[2..].iter().position(|byte| !byte.is_ascii_digit())?;
    let held = match bytes[end] {
        last @ b'a'..=b'd' if end == 2 => return Some((3, rxvt_arrow(last, KeyModifiers::SHIFT))),
        b'$' => KeyModifiers::SHIFT,
        b'^' => KeyModifiers::CONTROL,
        b'@' => KeyModifiers::CONTROL | KeyModifiers::SHIFT,
        _ => return None,
    };
    let number = str::from_utf8(&bytes[2..end]).ok()?.parse().ok()?;
    Some((end + 1, numbered_key(number).and_then(|code| key(code, held))))
}

fn control_sequence(bytes: &[u8]) -> Parsed {
    let end = 2 + bytes[2..].iter().position(|byte| !(b' '..=b'?').contains(byte))?;
    if !(b'@'..=b'~').contains(&bytes[end]) {
        return Some((end, None));
    }
    let parameters = String::from_utf8_lossy(&bytes[2..end]);
    let prefix = parameters.chars().next().filter(|first| "<=>?".contains(*first));
    let numbers = parameters[usize::from(prefix.is_some())..].split_terminator(';');
    let numbers: Vec<u16> = numbers.map(|number| number.parse().unwrap_or(0)).collect();
    let held = modifiers(numbers.get(1).map_or(0, |number| number.saturating_sub(1)));
    let event = match (prefix, &numbers[..], bytes[end]) {
        (None, [200], b'~') => {
            let length = bytes[end + 1..].windows(PASTE_END.len()).position(|window| window == PASTE_END)?;
            let text = String::from_utf8_lossy(&bytes[end + 1..][..length]).replace("\r\n", "\n").replace('\r', "\n");
            return Some((end + 1 + length + PASTE_END.len(), Some(Event::Input(Input::Paste(text)))));
        }
        (None, [0], b'n') => Some(Event::Reply(Reply::Status)),
        (None, &[6, height, width], b't') => Some(Event::Reply(Reply::CellSize(width, height))),
        (Some('?'), _, b'c') => Some(Event::Reply(Reply::Attributes(numbers))),
        (Some('<'), &[code, column, row], last @ (b'M' | b'm')) => mouse(code, column, row, last == b'M'),
        (None, [], b'I') => Some(Event::Focus),
        (None, &[number] | &[number, _], b'~') => numbered_key(number).and_then(|code| key(code, held)),
        (None, [] | [1, _], last) => final_key(last).and_then(|code| key(code, held)),
        _ => None,
    };
    Some((end + 1, event))
}

fn mouse(code: u16, column: u16, row: u16, is_press: bool) -> Option<Event> {
    let button = [MouseButton::Left, MouseButton::Middle, MouseButton::Right].get(usize::from(code & 3)).copied();
    let wheel =
        [MouseEventKind::ScrollUp, MouseEventKind::ScrollDown, MouseEventKind::ScrollLeft, MouseEventKind::ScrollRight];
    let kind = match code >> 5 {
        0 if is_press => MouseEventKind::Down(button?),
        0 => MouseEventKind::Up(button?),
        1 => MouseEventKind::Drag(button?),
        2 => wheel[usize::from(code & 3)],
        _ => return None,
    };
    let (column, row) = (column.checked_sub(1)?, row.checked_sub(1)?);
    Some(Event::Input(Input::Mouse(MouseEvent { kind, column, row, modifiers: modifiers(code >> 2) })))
}

/// A sequence that runs up to a string terminator or a bell.
fn string(bytes: &[u8]) -> Parsed {
    let end = 2 + bytes[2..].iter().position(|&byte| byte == ESC || byte == 7)?;
    let length = if bytes[end] == 7 {
        end + 1
    } else if *bytes.get(end + 1)? == b'\\' {
        end + 2
    } else {
        end
    };
    let text = String::from_utf8_lossy(&bytes[1..end]);
    let kitty = || text.strip_prefix("_Gi=")?.strip_suffix(";OK")?.parse().ok().map(Reply::Kitty);
    let name = || text.strip_prefix("P>|").map(|name| Reply::Name(name.into()));
    let style = || text.strip_prefix("P1$r").map(|style| Reply::Style(style.into()));
    Some((length, kitty().or_else(name).or_else(style).map(Event::Reply)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::keys;

    const REPLIES: &[u8] =
        b"\x1b_Gi=31;OK\x1b\\\x1b_Gi=32;EINVAL:bad\x1b\\\x1bP>|kitty(0.26)\x1b\\\x1b[?62;4c\x1b[6;20;10t\
        \x1b]11;rgb:00/00/00\x07\x1b[12;40R\x1b[0n";

    fn key_names(events: &[Event]) -> Vec<String> {
        let name =
            |event: &Event| if let Event::Input(Input::Key(key)) = event { Some(keys::name(*key)) } else { None };
        events.iter().filter_map(name).collect()
    }

    #[test]
    fn keys_are_read_in_each_common_spelling() {
        let bytes = "aé\r\x13\x7f\x1b[A\x1bOB\x1b[1;5C\x1b[3~\x1b[Z\x1b[15~\x1b[[A\x1b:\x1b\x1b[H".as_bytes();
        let expected = "a é Enter Ctrl-s Backspace Up Down Ctrl-Right Delete Shift-Tab F5 F1 Alt-: Alt-Home";
        assert_eq!(key_names(&Parser::default().feed(bytes)).join(" "), expected);
    }

    #[test]
    fn replies_are_never_keys_wherever_they_are_cut() {
        for cut in 0..REPLIES.len() {
            let mut parser = Parser::default();
            let events =
                [parser.feed(b"a"), parser.feed(&REPLIES[..cut]), parser.feed(&REPLIES[cut..]), parser.feed(b"b")];
            assert_eq!((key_names(&events.concat()), events.concat().len()), (vec!["a".into(), "b".into()], 7));
        }
    }

    #[test]
    fn a_reply_whose_escape_came_long_before_is_still_a_reply() {
        let mut parser = Parser::default();
        parser.feed(b"\x1b");
        assert_eq!(key_names(&parser.give_up()), ["Esc"]);
        assert_eq!(parser.feed(b"[?62;4c"), [Event::Reply(Reply::Attributes(vec![62, 4]))]);
    }

    #[test]
    fn a_paste_and_a_click_are_one_event_each() {
        let kind = MouseEventKind::Down(MouseButton::Left);
        let click = Input::Mouse(MouseEvent { kind, column: 4, row: 6, modifiers: KeyModifiers::CONTROL });
        let expected = [Input::Paste("q\nq".into()), click].map(Event::Input);
        assert_eq!(Parser::default().feed(b"\x1b[200~q\rq\x1b[201~\x1b[<16;5;7M"), expected);
        assert_eq!(Parser::default().feed(b"\x1b[M0%'"), expected[1..]);
    }

    proptest::proptest! {
        #[test]
        fn keys_work_again_after_any_bytes(noise in r"(\x1b|\[|_G|P>|[0-9;<~Mmc]|\PC){0,30}", cut in 0..60_usize) {
            let mut parser = Parser::default();
            parser.feed(&noise.as_bytes()[..cut.min(noise.len())]);
            parser.give_up();
            proptest::prop_assert_eq!(key_names(&parser.feed(b"\x13")), ["Ctrl-s"]);
        }
    }

    #[test]
    fn alt_goes_with_any_key_but_not_with_esc_or_a_reply() {
        let events = Parser::default().feed("\x1b\x7f\x1b\x08\x1bé\x1b\r\x1b\x1b[0n\x1b\x1b\x1bb".as_bytes());
        assert_eq!(key_names(&events).join(" "), "Alt-Backspace Alt-Backspace Alt-é Alt-Enter Esc Esc Esc Alt-b");
        assert!(events.contains(&Event::Reply(Reply::Status)));
    }

    #[test]
    fn rxvt_spells_shift_and_ctrl_its_own_way() {
        let events = Parser::default().feed(b"\x1b[d\x1b[a\x1bOd\x1b[3$h\x1b[7^\x1b[?2026;2$yl");
        assert_eq!(key_names(&events).join(" "), "Shift-Left Shift-Up Ctrl-Left Shift-Delete h Ctrl-Home l");
    }
}
