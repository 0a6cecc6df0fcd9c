//! What is fitted: a ready-made model, a formula in `x`, or a function.

use super::ready::Ready;
use super::search::{self, Minimum};
use super::traps::traps_in;
use super::{MOST_PARAMETERS, Observations, READY_MODELS, listed};
use crate::dtc::{Call, Error, ErrorKind, Function, Program, Token, TokenKind, Value, is_name, tokens};
use crate::number;

/// Parameters with their starting values.
pub type Start = Vec<(String, f64)>;

const USUAL_START: f64 = 1.0;

pub struct Model {
    pub formula: String,
    pub names: Vec<String>,
    pub warnings: Vec<String>,
    start: Start,
    kind: Kind,
}

enum Kind {
    Ready(Ready),
    Formula(Function),
    Function(Value),
}

impl Model {
    /// Without `start`, the parameters of a formula are its names that have no value.
    pub fn from_text(call: &mut Call, text: &str, start: Start) -> Result<Self, Error> {
        if let Some(ready) = Ready::named(text)? {
            return Self::new(ready.formula(), ready.names(), start, Kind::Ready(ready));
        }
        let program = Program::parse("the model", text)?;
        let used = variables(text)?;
        let value_of = |name: &str| call.machine.global(name);
        let (known, free): (Vec<_>, Vec<_>) = used.iter().cloned().partition(|name| value_of(name).is_some());
        let held = known.iter().filter(|name| start.is_empty() && !["pi", "e"].contains(&name.as_str()));
        let held = held.filter_map(|name| {
            Some(format!(
                "`{name}` is not fitted, since it has the value {}",
                number::text(value_of(name)?.as_number()?)
            ))
        });
        let mut warnings: Vec<_> = traps_in(text).into_iter().chain(held).collect();
        let free: Vec<_> = free
            .into_iter()
            .filter(|name| call.machine.function_named(name).is_none() || !is_argument(text, name))
            .collect();
        let names = if start.is_empty() { free.clone() } else { start.iter().map(|(name, _)| name.clone()).collect() };
        if is_name(text.trim()) && text.trim().len() > 3 && start.is_empty() {
            return Err(format!(
                "there is no model `{}`: write a formula in x, or one of {}",
                text.trim(),
                READY_MODELS.map(|(name, _)| name).join(", ")
            )
            .into());
        }
        if let Some(name) = free.iter().find(|name| !names.contains(name)) {
            return Err(format!("the model uses `{name}`, which has no starting value").into());
        }
        if let Some(name) = names.iter().find(|name| !used.contains(name)) {
            return Err(match name.as_str() {
                "x" => "`x` is the variable of the model, and cannot be a parameter".into(),
                _ => format!("the model does not use `{name}`, so it is not determined").into(),
            });
        }
        let code = code_of(text);
        let is_bare_e = |index: usize| code[index].text == "e" && text_at(&code, index + 1) != "**";
        if used.iter().any(|name| name == "e")
            && !names.iter().any(|name| name == "e")
            && (0..code.len()).any(is_bare_e)
        {
            warnings.push("`e` is 2.71828, and is not fitted unless it has a starting value".into());
        }
        let function = call.machine.compile(&program, &[&["x".into()], &names[..]].concat());
        Ok(Self {
            warnings,
            ..Self::new(
                text.trim().trim_start_matches("y =").trim_start_matches("y=").trim().into(),
                names,
                start,
                Kind::Formula(function),
            )?
        })
    }

    /// Its first parameter is X, and the others are fitted.
    pub fn from_function(call: &mut Call, function: Value, start: Start) -> Result<Self, Error> {
        let all = call.machine.parameter_names(function);
        Self::new(format!("f({})", all.join(", ")), all.into_iter().skip(1).collect(), start, Kind::Function(function))
    }

    fn new(formula: String, names: Vec<String>, start: Start, kind: Kind) -> Result<Self, Error> {
        if names.is_empty() {
            return Err("the model has no parameter to fit".into());
        }
        for (index, (name, _)) in start.iter().enumerate() {
            if !names.contains(name) {
                return Err(format!("the model has no parameter `{name}`; it has {}", listed(&names)).into());
            }
            if start[..index].iter().any(|(earlier, _)| earlier == name) {
                return Err(format!("`{name}` has two starting values").into());
            }
        }
        Ok(Self { formula, names, warnings: Vec::new(), start, kind })
    }

    /// A failure, with what looks wrong in the formula, since that is its likely cause.
    pub(super) fn explained(&self, error: Error) -> Error {
        match error.kind() {
            ErrorKind::Run if !self.warnings.is_empty() => {
                format!("{}; {}", error.message(), self.warnings.join("; ")).into()
            }
            _ => error,
        }
    }

    pub fn is_ready_made(&self) -> bool {
        matches!(self.kind, Kind::Ready(_))
    }

    pub(super) fn is_linear(&self) -> bool {
        matches!(self.kind, Kind::Ready(Ready::Polynomial(_)))
    }

    /// The values that it was made with, in the order of its names.
    pub fn start(&self) -> Vec<f64> {
        let given = |name: &String| self.start.iter().find(|(known, _)| known == name).map(|(_, value)| *value);
        self.names.iter().map(|name| given(name).unwrap_or(USUAL_START)).collect()
    }

    pub fn values(&self, call: &mut Call, parameters: &[f64], places: &[f64]) -> Result<Vec<f64>, Error> {
        if !parameters.iter().all(|value| value.is_finite()) {
            return Err("a parameter is beyond the range of numbers".into());
        }
        call.work(places.len() * (1 + parameters.len()))?;
        let mut arguments: Vec<_> = [0.0].iter().chain(parameters).map(|&value| Value::Float(value)).collect();
        let value_at = |&x: &f64| {
            arguments[0] = Value::Float(x);
            let value = match self.kind {
                Kind::Ready(ready) => Ok(Value::Float(ready.value(x, parameters))),
                Kind::Formula(function) => call.machine.call(function, &arguments),
                Kind::Function(function) => call.apply(function, &arguments),
            };
            let number =
                value.and_then(|value| value.as_number().ok_or_else(|| format!("it gives {}", value.kind()).into()));
            number.map_err(|error| match error.kind() {
                ErrorKind::Run => {
                    format!("the model has no value at x = {}: {}", number::text(x), error.message()).into()
                }
                _ => error,
            })
        };
        places.iter().map(value_at).collect()
    }

    /// Gives the model at each X too.
    pub(super) fn minimize(&self, call: &mut Call, data: &Observations) -> Result<(Minimum, Vec<f64>), Error> {
        if let Kind::Ready(ready) = self.kind {
            return ready.fit(data, &self.start, &mut |steps| call.work(steps));
        }
        let mut evaluate = |parameters: &[f64]| self.values(call, parameters, &data.x);
        evaluate(&self.start()).map_err(|error| match error.kind() {
            ErrorKind::Run => format!("the fit cannot start from these values: {}", error.message()).into(),
            _ => error,
        })?;
        let minimum = search::minimize(&mut evaluate, data, &self.names, self.start())?;
        let fitted = evaluate(&minimum.parameters)?;
        Ok((minimum, fitted))
    }
}

pub(super) fn code_of(text: &str) -> Vec<Token<'_>> {
    tokens(text).filter(|token| token.kind != TokenKind::Comment).collect()
}

pub(super) fn text_at<'a>(code: &[Token<'a>], index: usize) -> &'a str {
    code.get(index).map_or("", |token| token.text)
}

/// Whether the name only stands alone among arguments, as a function does that is passed on.
fn is_argument(text: &str, name: &str) -> bool {
    let code = code_of(text);
    let mut uses = (0..code.len()).filter(|&index| code[index].text == name);
    uses.all(|index| text_at(&code, index.wrapping_sub(1)) == "," && [",", ")"].contains(&text_at(&code, index + 1)))
}

/// The names that a formula reads and never sets, other than `x`, in their order.
fn variables(text: &str) -> Result<Vec<String>, String> {
    let (code, mut found) = (code_of(text), Vec::<String>::new());
    let mut own = vec!["x"];
    for (index, token) in code.iter().enumerate().filter(|(_, token)| token.kind == TokenKind::Name) {
        let (before, after) = (text_at(&code, index.wrapping_sub(1)), text_at(&code, index + 1));
        if after == "(" || before == "." || own.contains(&token.text) || found.iter().any(|name| name == token.text) {
            continue;
        }
        if ["=", "=>"].contains(&after) {
            own.push(token.text)
        } else {
            found.push(token.text.into())
        }
        if own.len() + found.len() > 10 * MOST_PARAMETERS {
            return Err(format!("a model may use {} names", 10 * MOST_PARAMETERS));
        }
    }
    Ok(found)
}
