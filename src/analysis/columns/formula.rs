//! The code of one column.

use crate::analysis::fit::negated_base;
use crate::dtc::{Definition, Error, ErrorKind, Program, Token, TokenKind, tokens};

/// Of the names that hold ints.
const COUNTERS: [&str; 3] = ["N", "INLINE", "OUTLINE"];
/// A formula in a file may take so many lines.
const MOST_LINES: usize = 1_000;

pub struct Formula {
    /// From `name = …` or `"any name" = …`.
    pub label: Option<String>,
    /// Without the label.
    pub(super) body: Program,
    /// With it, where it is the name of a variable.
    pub(super) assignment: Option<Program>,
    /// Code that ends in a semicolon is computed, but gives no column.
    pub is_shown: bool,
}

fn code_of(text: &str) -> Vec<Token<'_>> {
    tokens(text).filter(|token| token.kind != TokenKind::Comment).collect()
}

impl Formula {
    pub fn parse(text: &str) -> Result<Self, Error> {
        let (code, parse) = (code_of(text), |text: &str| Program::parse("expression", text.trim()));
        let is_shown = code.last().ok_or("an expression is empty")?.text != ";";
        let (label, body, assignment) = match code[..] {
            [Token { kind: TokenKind::String, text: quoted, .. }, Token { text: "=", span, .. }, _, ..] => {
                let label = quoted[1..quoted.len() - 1].replace("\\\"", "\"");
                (Some(label), parse(&text[span.end as usize..])?, None)
            }
            _ => {
                let whole = parse(text)?;
                match whole.definitions()[..] {
                    [Definition::Constant { name, expression }] => (Some(name.into()), parse(expression)?, Some(whole)),
                    _ => (None, whole, None),
                }
            }
        };
        Ok(Self { label, body, assignment, is_shown })
    }

    /// One on each line, or on as many as it takes to close its brackets. The error names the line.
    pub fn parse_lines(text: &str) -> Result<Vec<Self>, String> {
        let (mut formulas, mut entry, mut first) = (Vec::new(), String::new(), 1);
        let mut lines = (1..).zip(text.lines()).peekable();
        while let Some((number, line)) = lines.next() {
            entry.extend([line, "\n"]);
            if tokens(&entry).any(|token| token.kind != TokenKind::Comment) {
                let may_go_on = lines.peek().is_some() && number - first < MOST_LINES;
                match Self::parse(&entry) {
                    Err(error) if error.kind() == ErrorKind::Unfinished && may_go_on => continue,
                    parsed => formulas.push(parsed.map_err(|error| format!("line {first}: {}", error.report()))?),
                }
            }
            (entry, first) = (String::new(), number + 1);
        }
        Ok(formulas)
    }

    pub fn text(&self) -> &str {
        self.body.text()
    }

    /// What heads its column.
    pub fn name(&self) -> &str {
        self.label.as_deref().unwrap_or(self.text())
    }

    /// Such code is run once, and has no number among the columns.
    pub fn only_defines_functions(&self) -> bool {
        self.body.definitions().iter().all(|definition| matches!(definition, Definition::Function { .. }))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        tokens(self.text()).filter(|token| token.kind == TokenKind::Name).map(|token| token.text)
    }

    /// Whether it has this name by itself, and not as in `x[2]`.
    pub(super) fn reads(&self, name: &str) -> bool {
        let code = code_of(self.text());
        let is_alone = |index: usize| code.get(index + 1).is_none_or(|next| !["[", "("].contains(&next.text));
        (0..code.len()).any(|index| code[index].text == name && is_alone(index))
    }

    /// Whether it is like `c ? INPUT : SKIP`.
    pub(super) fn passes_line_on(&self) -> bool {
        let code = code_of(self.text());
        let is_edge = |index: usize| code.get(index).is_none_or(|token| ["?", ":", ";"].contains(&token.text));
        (0..code.len()).any(|index| code[index].text == "INPUT" && is_edge(index.wrapping_sub(1)) && is_edge(index + 1))
    }

    /// A warning about what means something else in DTC than in any other tool for columns.
    pub fn doubt(&self) -> Option<String> {
        negated_base(self.text()).or_else(|| self.lost_backslash()).or_else(|| self.lost_fraction())
    }

    fn lost_backslash(&self) -> Option<String> {
        let searches =
            self.names().any(|name| ["matches", "match", "matchAll", "replaceAll", "splitAt"].contains(&name));
        let loses = |text: &str| {
            text.replace(r"\\", "").split('\\').skip(1).any(|rest| !rest.starts_with(['n', 'r', 't', '"']))
        };
        let is_lost = searches && tokens(self.text()).any(|token| token.kind == TokenKind::String && loses(token.text));
        is_lost.then(|| r"a pattern needs each backslash twice, as in \\d".into())
    }

    /// As in `5/9 * x1`.
    fn lost_fraction(&self) -> Option<String> {
        let code = code_of(self.text());
        let text = |index: usize| code.get(index).map_or("", |token| token.text);
        let truncates = |slash: &usize| {
            let sides = [text(slash - 1), text(slash + 1)];
            let is_bound = ["*", "/", "%", "**", ")", "."].contains(&text(slash.wrapping_sub(2)))
                || ["**", "(", "["].contains(&text(slash + 2));
            let has_rest = match sides.map(|side| side.parse::<u64>().ok()) {
                [Some(left), Some(right)] => left.checked_rem(right).is_some_and(|rest| rest > 0),
                _ => sides.iter().all(|side| COUNTERS.contains(side) || side.parse::<u64>().is_ok()),
            };
            text(*slash) == "/" && has_rest && !is_bound
        };
        let slash = (1..code.len()).find(truncates)?;
        let (left, right) = (text(slash - 1), text(slash + 1));
        let float = if COUNTERS.contains(&left) { format!("(float){left}") } else { format!("{left}.0") };
        Some(format!("`{left}/{right}` divides two ints, which drops the fraction: `{float}/{right}` keeps it"))
    }
}
