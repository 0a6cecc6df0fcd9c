//! Built-ins on regular expressions.

use std::cell::RefCell;
use std::rc::Rc;

use regex_lite::{Captures, Regex, RegexBuilder};

use super::{Builtin, truth};
use crate::dtc::error::Error;
use crate::dtc::machine::{Call, Value};

const LONGEST_PATTERN: usize = 2_000;
/// In bytes, once compiled.
const LARGEST_PATTERN: usize = 64 << 10;
/// One search cannot be interrupted, so the characters of its text times the weight of its pattern are limited.
const LARGEST_SEARCH: usize = 1 << 27;
const REMEMBERED_PATTERNS: usize = 16;

pub static TABLE: &[Builtin] = &[
    Builtin::new(
        "matches",
        &["text", "pattern"],
        r#"Whether the pattern is found in the text. Write each backslash twice, as in `"\\d+"`."#,
        |call| truth(Search::of(call)?.next(call)?.is_some()),
    ),
    Builtin::new("match", &["text", "pattern"], "The first match and then its groups, or an empty array.", first),
    Builtin::new("matchAll", &["text", "pattern"], "An array of all matches, each as match gives it.", all),
    Builtin::new(
        "replaceAll",
        &["text", "pattern", "new"],
        "The text with every match replaced. In the new text ${1} is the first group, and $$ a dollar.",
        replace,
    ),
    Builtin::new("splitAt", &["text", "pattern"], "The parts of the text between the matches.", split),
];

struct Pattern {
    regex: Regex,
    /// About the most steps that one character of a text can take.
    weight: usize,
}

thread_local! {
    /// The latest first. A pattern is often used on every row of a table.
    static COMPILED: RefCell<Vec<Rc<Pattern>>> = const { RefCell::new(Vec::new()) };
}

fn compiled(text: &str) -> Result<Rc<Pattern>, Error> {
    if let Some(known) = COMPILED.with_borrow(|all| all.iter().find(|known| known.regex.as_str() == text).cloned()) {
        return Ok(known);
    }
    if text.len() > LONGEST_PATTERN {
        return Err(format!("a pattern can be {LONGEST_PATTERN} characters long at most").into());
    }
    // The least limit under which it compiles tells its size, which its length does not: `a{900}` is large.
    let build = |limit: usize| RegexBuilder::new(text).size_limit(limit).build().map(|regex| (regex, limit));
    let built =
        build(LARGEST_PATTERN >> 6).or_else(|_| build(LARGEST_PATTERN >> 3)).or_else(|_| build(LARGEST_PATTERN));
    let (regex, size) = built.map_err(|error| format!("`{text:.60}` is no regular expression: {error}"))?;
    let pattern = Rc::new(Pattern { weight: size / 64 * regex.captures_len().div_ceil(8), regex });
    COMPILED.with_borrow_mut(|all| {
        all.truncate(REMEMBERED_PATTERNS - 1);
        all.insert(0, pattern.clone());
    });
    Ok(pattern)
}

/// The text and the pattern of a call.
struct Search {
    text: String,
    pattern: Rc<Pattern>,
}

impl Search {
    fn of(call: &mut Call) -> Result<Self, Error> {
        let (text, pattern) = (call.string(0)?, compiled(&call.string(1)?)?);
        if text.len().saturating_mul(pattern.weight) > LARGEST_SEARCH {
            return Err(format!(
                "the text is too long for this pattern, which takes {} characters",
                LARGEST_SEARCH / pattern.weight
            )
            .into());
        }
        call.work(pattern.weight * 16)?;
        Ok(Self { text, pattern })
    }

    /// Each search may read all the rest of the text.
    fn charge(&self, call: &mut Call) -> Result<(), Error> {
        call.work(self.text.len() * self.pattern.weight / 4)
    }

    fn next(&self, call: &mut Call) -> Result<Option<Captures<'_>>, Error> {
        self.charge(call).map(|()| self.pattern.regex.captures(&self.text))
    }

    fn each(
        &self,
        call: &mut Call,
        mut take: impl FnMut(&mut Call, Captures) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.charge(call)?;
        self.pattern
            .regex
            .captures_iter(&self.text)
            .try_for_each(|found| self.charge(call).and_then(|()| take(call, found)))
    }
}

/// Each group, with an empty text for one that took no part.
fn groups<'a>(found: &Captures<'a>) -> Vec<&'a str> {
    found.iter().map(|group| group.map_or("", |group| group.as_str())).collect()
}

/// Makes arrays of strings, and refuses to go beyond the limit on memory with all of them together.
#[derive(Default)]
struct Lists {
    objects: usize,
    characters: usize,
}

impl Lists {
    fn make(&mut self, call: &mut Call, parts: &[&str]) -> Result<Value, Error> {
        self.objects += parts.len() + 1;
        self.characters += parts.iter().map(|part| part.len()).sum::<usize>();
        call.make_room(self.objects, self.characters)?;
        let cells = parts.iter().map(|part| call.machine.new_string(part)).collect();
        Ok(call.machine.new_array(cells))
    }
}

fn first(call: &mut Call) -> Result<Value, Error> {
    let search = Search::of(call)?;
    let parts = search.next(call)?.as_ref().map(groups).unwrap_or_default();
    Lists::default().make(call, &parts)
}

fn all(call: &mut Call) -> Result<Value, Error> {
    let (mut lists, mut matches) = (Lists::default(), Vec::new());
    Search::of(call)?.each(call, |call, found| lists.make(call, &groups(&found)).map(|list| matches.push(list)))?;
    Ok(call.machine.new_array(matches))
}

fn replace(call: &mut Call) -> Result<Value, Error> {
    let (search, new) = (Search::of(call)?, call.string(2)?);
    let (mut out, mut end, references) = (String::new(), 0, new.matches('$').count());
    search.each(call, |call, found| {
        let whole = found.get(0).map_or(end..end, |whole| whole.range());
        call.make_room(1, references.saturating_mul(whole.len()).saturating_add(out.len() + new.len()))?;
        out.push_str(&search.text[end..whole.start]);
        found.expand(&new, &mut out);
        end = whole.end;
        call.work(new.len())
    })?;
    Ok(call.machine.new_string(&(out + &search.text[end..])))
}

fn split(call: &mut Call) -> Result<Value, Error> {
    let search = Search::of(call)?;
    let (mut parts, mut end) = (Vec::new(), 0);
    search.each(call, |call, found| {
        let whole = found.get(0).map_or(end..end, |whole| whole.range());
        parts.push(&search.text[end..whole.start]);
        end = whole.end;
        call.make_room(parts.len(), 0)
    })?;
    parts.push(&search.text[end..]);
    Lists::default().make(call, &parts)
}
