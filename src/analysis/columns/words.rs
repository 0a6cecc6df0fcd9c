//! The names by which a formula reads its row.

use std::cell::RefCell;

use crate::dtc::{self, Mention, Vocabulary};

/// Columns and formulas count from 0 here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Word {
    Number(usize),
    Text(usize),
    /// These three take a subscript.
    AnyNumber,
    AnyText,
    AnyResult,
    /// A cell that is a formula's whole result, which needs no string of the language.
    ShownText(usize),
    /// Likewise: a number if the cell holds one, and else its text.
    ShownCell(usize),
    Result(usize),
    Input {
        is_result: bool,
    },
    Count,
    Sum,
    InLine,
    OutLine,
    Random,
    Nil,
    Skip,
    Exit,
}

/// Numbers the words as the compiler meets them.
pub struct Words<'a> {
    pub headings: &'a [String],
    pub met: RefCell<Vec<Word>>,
}

/// The index in a name like `x12`.
pub fn index_after(letter: char, name: &str) -> Option<usize> {
    let digits = name.strip_prefix(letter).filter(|digits| !digits.starts_with('0'))?;
    digits.parse::<usize>().ok()?.checked_sub(1)
}

fn fixed(Mention { name, has_subscript, is_result }: Mention) -> Option<Word> {
    Some(match (name, has_subscript) {
        ("x", true) => Word::AnyNumber,
        ("s", true) => Word::AnyText,
        ("y", true) => Word::AnyResult,
        (_, true) => return None,
        ("INPUT", _) => Word::Input { is_result },
        ("N", _) => Word::Count,
        ("SUM", _) => Word::Sum,
        ("INLINE", _) => Word::InLine,
        ("OUTLINE", _) => Word::OutLine,
        ("RAND", _) => Word::Random,
        ("NIL", _) => Word::Nil,
        ("SKIP" | "NEXT" | "KILL", _) => Word::Skip,
        ("EXIT", _) => Word::Exit,
        _ => match ['x', 's', 'y'].map(|letter| index_after(letter, name)) {
            [Some(index), ..] => Word::Number(index),
            [_, Some(index), _] if is_result => Word::ShownText(index),
            [_, Some(index), _] => Word::Text(index),
            [.., index] => Word::Result(index?),
        },
    })
}

impl Words<'_> {
    pub fn find(&self, mention: Mention) -> Option<Word> {
        fixed(mention).or_else(|| {
            let index =
                self.headings.iter().position(|name| name == mention.name).filter(|_| !mention.has_subscript)?;
            Some(if mention.is_result { Word::ShownCell(index) } else { Word::Number(index) })
        })
    }

    /// What a name means as the whole of a formula.
    pub fn alone(&self, name: &str) -> Option<Word> {
        self.find(Mention { name, has_subscript: false, is_result: true })
    }

    /// Says so if a formula uses a name that could mean two things.
    pub fn clash(&self, name: &str) -> Option<String> {
        let mut named = (0..self.headings.len()).filter(|&index| self.headings[index] == name);
        let index = named.next()?;
        if named.next().is_some() {
            return Some(format!("two columns are named `{name}`: use their numbers, like x{}", index + 1));
        }
        let word = fixed(Mention { name, has_subscript: false, is_result: false })?;
        (word != Word::Number(index))
            .then(|| format!("`{name}` has a meaning of its own, and also names a column, which is x[\"{name}\"]"))
    }
}

impl Vocabulary for Words<'_> {
    fn word(&self, mention: Mention) -> Option<dtc::Word> {
        let (word, mut met) = (self.find(mention)?, self.met.borrow_mut());
        met.push(word);
        Some(dtc::Word { number: met.len() as u32 - 1, ends_run: matches!(word, Word::Nil | Word::Skip | Word::Exit) })
    }
}
