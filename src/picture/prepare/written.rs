//! A step as it is written: switched on or off, and, if it is one call of the table, by its arguments.

use std::fmt;

use super::table::{Places, Step};
use super::warp::{Warp, bounds};
use crate::dtc::{self, Program, Token, TokenKind, tokens};
use crate::geometry::{Pixel, Region};
use crate::sequence::Order;

/// An ellipse that is no longer upright becomes a polygon of so many corners.
const ELLIPSE_CORNERS: u32 = 32;

/// A step for each statement, with its comments. Definitions of functions come first, since code may call them from above.
pub fn split(name: &str, code: &str) -> Result<Vec<String>, dtc::Error> {
    let (program, mut start, mut steps) = (Program::parse(name, code)?, 0, Vec::new());
    for end in program.statement_spans().map(|span| end_of_tail(code, span.end)).chain([code.len()]) {
        let step = code.get(start..end).unwrap_or_default().trim();
        let bare = step.trim_end_matches(';').trim_end();
        // `while(x);` needs its semicolon.
        steps.extend((!bare.is_empty()).then(|| if Program::parse(name, bare).is_ok() { bare } else { step }));
        start = start.max(end);
    }
    // A local variable would end with its step.
    if steps.iter().any(|step| first_word(step) == Some("local")) {
        return Ok(vec![code.trim().into()]);
    }
    steps.order_by_key(|step| first_word(step) != Some("function"));
    Ok(steps.into_iter().map(String::from).collect())
}

/// Past the semicolons and comments that follow a statement on its line.
fn end_of_tail(code: &str, end: usize) -> usize {
    let (rest, mut length) = (&code[end..], 0);
    for token in tokens(rest).take_while(is_filler) {
        if rest[length..token.span.start as usize].contains('\n') {
            break;
        }
        length = token.span.end as usize;
    }
    end + length
}

fn is_filler(token: &Token) -> bool {
    token.kind == TokenKind::Comment || token.text == ";"
}

fn first_word(code: &str) -> Option<&str> {
    tokens(code).find(|token| !is_filler(token)).map(|token| token.text)
}

/// A step that is all comment does nothing.
pub fn is_on(code: &str) -> bool {
    tokens(code).any(|token| token.kind != TokenKind::Comment)
}

pub fn switched(code: &str, on: bool) -> String {
    let line = |line: &str| match on {
        true => line.strip_prefix("// ").or(line.strip_prefix("//")).unwrap_or(line).to_owned(),
        false => format!("// {line}"),
    };
    if is_on(code) == on { code.into() } else { code.lines().map(line).collect::<Vec<_>>().join("\n") }
}

/// Whether it reads and sets no variable, so that its result depends on the picture alone.
pub(super) fn is_self_contained(code: &str) -> bool {
    !is_on(code) || Written::parse(code).is_some() && tokens(code).filter(|it| it.kind == TokenKind::Name).count() == 1
}

#[derive(Clone)]
pub struct Written {
    pub step: &'static Step,
    /// The code of each, as far as they are given.
    arguments: Vec<String>,
    /// The comments before and after the call.
    around: [String; 2],
}

impl Written {
    /// A call without its places yet.
    pub fn new(step: &'static Step) -> Self {
        let example =
            |parameter: &super::Parameter| parameter.default().unwrap_or("[[1, 2, 1], [2, 4, 2], [1, 2, 1]]".into());
        let places = step.places.names().iter().map(|_| String::new());
        let arguments = places.chain(step.parameters.iter().take(1).map(example)).collect();
        Self { step, arguments, around: Default::default() }
    }

    pub fn parse(code: &str) -> Option<Self> {
        let all: Vec<Token> = tokens(code).collect();
        let all = &all[all.iter().position(|it| !is_filler(it))?..=all.iter().rposition(|it| !is_filler(it))?];
        let [name, Token { text: "(", span: opening, .. }, inside @ .., Token { text: ")", span: closing, .. }] = all
        else {
            return None;
        };
        let (step, mut arguments) = (Step::named(name.text)?, Vec::new());
        let (mut start, mut depth) = (opening.end, 0_usize);
        for token in inside {
            match token.text {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.checked_sub(1)?,
                "," if depth == 0 => {
                    arguments.push(code[start as usize..token.span.start as usize].trim().to_owned());
                    start = token.span.end;
                }
                _ if token.kind == TokenKind::Comment => return None,
                _ => {}
            }
        }
        arguments.extend(inside.first().map(|_| code[start as usize..closing.start as usize].trim().to_owned()));
        let first = step.places.names().len();
        let around = [&code[..name.span.start as usize], &code[closing.end as usize..]].map(String::from);
        (first..=first + step.parameters.len()).contains(&arguments.len()).then_some(Self { step, arguments, around })
    }

    /// The code of a parameter, which may be its default.
    pub fn value(&self, parameter: usize) -> String {
        let given = self.arguments.get(self.step.places.names().len() + parameter).cloned();
        given.or_else(|| self.step.parameters[parameter].default()).unwrap_or_default()
    }

    pub fn set(&mut self, parameter: usize, code: String) {
        let first = self.step.places.names().len();
        while self.arguments.len() <= first + parameter {
            self.arguments.push(self.value(self.arguments.len() - first));
        }
        self.arguments[first + parameter] = code;
    }

    /// `None` unless they are plain numbers.
    pub fn places(&self) -> Option<Vec<Pixel>> {
        let code = self.arguments[..self.step.places.names().len()].join(",");
        let numbers = code.split(',').map(|text| plain_number(text.trim_matches(['[', ']', ' ', '\n', '\t'])));
        let numbers = numbers.collect::<Option<Vec<_>>>()?;
        let (pairs, []) = numbers.as_chunks() else { return None };
        let places = pairs.iter().map(|&[x, y]| (x, y).try_into().ok()).collect::<Option<Vec<_>>>()?;
        (self.step.places == Places::Polygon || 2 * places.len() == self.step.places.names().len()).then_some(places)
    }

    pub fn set_places(&mut self, places: &[Pixel]) {
        let scale = if self.step.name == "crop" { 1.0 } else { 100.0 };
        let pairs =
            places.iter().map(|at| [at.x, at.y].map(|value| ((value * scale).round() / scale + 0.0).to_string()));
        let code: Vec<_> = match self.step.places {
            Places::Polygon => {
                vec![format!("[{}]", pairs.map(|[x, y]| format!("[{x}, {y}]")).collect::<Vec<_>>().join(", "))]
            }
            _ => pairs.flatten().collect(),
        };
        self.arguments.splice(..self.step.places.names().len(), code);
    }

    /// The line around what these places of this step mean.
    pub fn outline(&self, places: &[Pixel]) -> Vec<Pixel> {
        match (self.step.name, self.step.places, places) {
            ("selectEllipse", _, &[a, b]) => {
                let on_edge = |index: u32| {
                    let (sin, cos) =
                        libm::sincos(std::f64::consts::TAU * f64::from(index) / f64::from(ELLIPSE_CORNERS));
                    a.lerp(b, 0.5) + Pixel::new((b.x - a.x) * cos, (b.y - a.y) * sin) * 0.5
                };
                (0..ELLIPSE_CORNERS).map(on_edge).collect()
            }
            (_, Places::Box, &[a, b]) => Region::Rectangle(a, b).outline(),
            _ => places.to_vec(),
        }
    }

    /// The same step on the same ink, after the picture has moved under it.
    fn carried(mut self, change: &Warp) -> Option<Self> {
        let moved = |places: &[Pixel]| places.iter().map(|&at| change.apply(at)).collect::<Option<Vec<_>>>();
        let places = self.places()?;
        let places = match (self.step.places, &places[..]) {
            (Places::Box, &[a, b]) => match change.region(&Region::Rectangle(a, b))? {
                Region::Polygon(_) if self.step.name != "crop" => {
                    let corners = moved(&self.outline(&places))?;
                    self = Self { around: self.around, ..Self::new(Step::named("selectPolygon")?) };
                    corners
                }
                region => bounds(&region.outline()).into(),
            },
            _ => moved(&places)?,
        };
        self.set_places(&places);
        Some(self)
    }
}

/// A decimal number that DTC reads the same way, which it does not for `010`.
pub fn plain_number(code: &str) -> Option<f64> {
    let digits = code.strip_prefix('-').unwrap_or(code);
    let is_octal = digits.len() > 1 && digits.starts_with('0') && !digits.contains('.');
    code.parse().ok().filter(|_| !is_octal && digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))
}

/// A step whose places are plain numbers follows its ink. `None` for any other.
pub(super) fn carried(code: &str, change: &Warp) -> Option<String> {
    let written = Written::parse(&switched(code, true))?.carried(change)?;
    Some(switched(&written.to_string(), is_on(code)))
}

impl fmt::Display for Written {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [before, after] = &self.around;
        write!(out, "{before}{}({}){after}", self.step.name, self.arguments.join(", "))
    }
}
