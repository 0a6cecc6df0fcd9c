//! Axes systems: how values are spread over a plane that is evenly divided.

use serde::{Deserialize, Serialize};

use super::formulas::{Argument, Formula, Formulas};
use super::library::{Layer, mentions};
use super::{Environment, Shown, Value, ValueError};
use crate::number;

/// A point of the evenly divided plane, which differs from the picture only by shift, scale, turn and shear.
pub type Plane = [f64; 2];

/// The inverse test tries so many values on each axis, and allows this share of the range.
const TRIED_VALUES: usize = 9;
const INVERSE_TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SystemDefinition {
    pub name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub description: String,
    /// The names of the two values.
    #[serde(default = "usual_axes")]
    pub axes: [String; 2],
    /// The plane's x and y, from the values.
    pub forward: [String; 2],
    /// The values, from the plane's x and y.
    pub reverse: [String; 2],
    /// The range of values for the preview and the inverse test.
    #[serde(default = "usual_from")]
    pub from: [f64; 2],
    #[serde(default = "usual_to")]
    pub to: [f64; 2],
    /// Which values the system has, in words for errors.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub limits: String,
    /// The picture is expected not to stretch the plane, so references that do get a warning.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub equal_scales: bool,
    /// The two X references alone can calibrate it, as the ends of a scale bar.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub scale_bar: bool,
}

fn usual_axes() -> [String; 2] {
    ["x".into(), "y".into()]
}

fn usual_from() -> [f64; 2] {
    [1.0; 2]
}

fn usual_to() -> [f64; 2] {
    [10.0; 2]
}

/// The name of the built-in system in which X and Y are logarithmic or linear.
pub fn log_system(is_log: [bool; 2]) -> &'static str {
    ["linear", "logx", "logy", "loglog"][usize::from(is_log[0]) + 2 * usize::from(is_log[1])]
}

impl SystemDefinition {
    /// Whether each coordinate of the plane comes from one value alone.
    pub fn has_independent_axes(&self) -> bool {
        [0, 1]
            .into_iter()
            .all(|axis| mentions(&self.forward[axis]).iter().all(|(name, _)| *name != self.axes[1 - axis]))
    }
}

pub struct System {
    pub definition: SystemDefinition,
    pub is_built_in: bool,
    /// The values of the first reference.
    pub first: Value,
    /// Whether a radius that starts at the first reference falls toward the rim, as the elevation in a sky plot does.
    falls: bool,
    formulas: Formulas,
}

impl System {
    pub fn new(definition: &SystemDefinition, layer: Layer, environment: &Environment) -> Result<Self, String> {
        let SystemDefinition { name, axes, forward, reverse, from, .. } = definition;
        let firsts = axes.clone().map(|axis| axis + "1");
        if !axes.iter().all(|axis| crate::dtc::is_name(axis) && !firsts.contains(axis)) || axes[0] == axes[1] {
            return Err(format!("the axes of `{name}` need two different names, of letters, digits and _"));
        }
        let mut formulas = Vec::new();
        for (way, codes, given, found) in
            [("forward", forward, axes, &usual_axes()), ("reverse", reverse, &usual_axes(), axes)]
        {
            formulas.extend(codes.iter().zip(found).map(|(code, result)| Formula {
                name: format!("{way} {result} of {name}"),
                code,
                parameters: given.iter().chain(&firsts).cloned().collect(),
            }));
        }
        let formulas = Formulas::new(formulas, layer, environment)?;
        let first = Value { x: from[0], y: from[1] };
        Ok(Self { definition: definition.clone(), is_built_in: layer == Layer::BuiltIn, first, falls: false, formulas })
    }

    /// Takes the values of the references, of which the first may be the centre.
    pub fn refer_to(&mut self, given: &[Value]) {
        let Some((&first, others)) = given.split_first() else { return };
        let starts_there =
            self.is_built_in && mentions(&self.definition.reverse[0]).iter().any(|(name, _)| *name == "r1");
        let is_less = |other: &Value| if self.has_log_radius() { other.x / first.x < 1.0 } else { other.x < first.x };
        (self.falls, self.first) = (starts_there && others.iter().all(is_less), first);
    }

    fn has_log_radius(&self) -> bool {
        self.definition.forward[0].starts_with("log")
    }

    /// Between a falling radius and the rising one that the expressions know, either way.
    fn mirrored(&self, value: Value) -> Value {
        let x = match self.falls {
            true if self.has_log_radius() => self.first.x * self.first.x / value.x,
            true => 2.0 * self.first.x - value.x,
            false => value.x,
        };
        Value { x, ..value }
    }

    fn pair(&self, first_formula: usize, given: [f64; 2]) -> Result<[f64; 2], String> {
        let arguments = [given[0], given[1], self.first.x, self.first.y].map(Argument::Number);
        let result = |index| match self.formulas.call(index, arguments)? {
            Shown::Number(number) => Ok(number),
            Shown::Text(_) => Err("an expression gives a string, not a number".to_owned()),
        };
        Ok([result(first_formula)?, result(first_formula + 1)?])
    }

    pub fn to_plane(&self, value: Value) -> Result<Plane, ValueError> {
        self.pair(0, [self.mirrored(value).x, value.y]).map_err(|cause| {
            let SystemDefinition { name, limits, .. } = &self.definition;
            let reason = if limits.is_empty() || self.formulas.has_halted() { &cause } else { limits };
            ValueError(format!("{} has no place on the axes `{name}`: {reason}", self.named(value)))
        })
    }

    pub fn to_value(&self, plane: Plane) -> Result<Value, ValueError> {
        let found = self.pair(2, plane).map(|[x, y]| self.mirrored(Value { x, y }));
        found.map_err(|cause| ValueError(format!("the axes `{}` give no value here: {cause}", self.definition.name)))
    }

    /// Such as "r = 2, phi = 90".
    pub fn named(&self, value: Value) -> String {
        let [x, y] = [value.x, value.y].map(|part| number::text(number::rounded(part, part.abs() * 1e-6)));
        format!("{} = {x}, {} = {y}", self.definition.axes[0], self.definition.axes[1])
    }

    /// The values at these shares of the definition's range.
    pub fn within_range(&self, shares: [f64; 2]) -> Value {
        let SystemDefinition { from, to, .. } = self.definition;
        let [x, y] = [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * shares[axis]);
        Value { x, y }
    }

    /// Says where the expressions are not each other's inverse. It keeps off the range's edges, where angles wrap.
    pub fn test(&self) -> Result<(), String> {
        let SystemDefinition { from, to, axes, .. } = &self.definition;
        let spans = [0, 1].map(|axis| (to[axis] - from[axis]).abs());
        if !spans.iter().all(|span| span.is_normal()) {
            return Err("the range of the test is empty: `from` and `to` must differ on both axes".into());
        }
        for index in 0..TRIED_VALUES * TRIED_VALUES {
            let shares =
                [index / TRIED_VALUES, index % TRIED_VALUES].map(|step| (step + 1) as f64 / (TRIED_VALUES + 1) as f64);
            let value = self.within_range(shares);
            let plane = self.to_plane(value).map_err(|error| error.0)?;
            let back = self.to_value(plane).map_err(|error| format!("at {}: {error}", self.named(value)))?;
            let misses = [back.x - value.x, back.y - value.y];
            if let Some(axis) = (0..2).find(|&axis| misses[axis].abs() > spans[axis] * INVERSE_TOLERANCE) {
                let (tried, back) = (self.named(value), self.named(back));
                return Err(format!(
                    "the reverse of {} does not undo the forward: {tried} comes back as {back}",
                    axes[axis]
                ));
            }
        }
        Ok(())
    }
}
