//! Translators: between the numbers of an axis and the form in which people write them.

use serde::{Deserialize, Serialize};

use super::formulas::{Argument, Formula, Formulas};
use super::library::{Kind, Layer};
use super::{Environment, Shown, ValueError};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TranslatorDefinition {
    pub name: String,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub description: String,
    /// From the float `v` to a text or a number.
    pub trans: String,
    /// From the typed text `v` to a number, or to a text that reads as one.
    pub reverse: String,
    /// What the variable `format` holds unless the calibration gives another.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub format: String,
}

pub struct Translator {
    formulas: Formulas,
    format: String,
    environment: Environment,
    is_built_in: bool,
}

/// Splits `NAME` or `NAME:FORMAT`. There is no translator for an empty name, or for `none`.
pub fn name_and_format(choice: &str) -> Option<(&str, Option<&str>)> {
    let (name, format) = choice.split_once(':').map_or((choice, None), |(name, format)| (name, Some(format)));
    Some((name.trim(), format)).filter(|(name, _)| !["", "none"].contains(name))
}

impl Translator {
    pub fn chosen(choice: &str, environment: &Environment) -> Result<Option<Self>, String> {
        let Some((name, format)) = name_and_format(choice) else { return Ok(None) };
        let (definition, layer) = environment.translator(name).ok_or_else(|| {
            let known = environment.layers.names(Kind::Translator).join(", ");
            format!("there is no translator `{name}`; there are none, {known}")
        })?;
        let translator = Self::new(definition, layer, environment)?;
        Ok(Some(Self { format: format.unwrap_or(&definition.format).into(), ..translator }))
    }

    pub fn new(definition: &TranslatorDefinition, layer: Layer, environment: &Environment) -> Result<Self, String> {
        let formulas = [("trans", &definition.trans), ("reverse", &definition.reverse)].map(|(part, code)| Formula {
            name: format!("{part} of {}", definition.name),
            code,
            parameters: vec!["v".into(), "format".into()],
        });
        let formulas = Formulas::new(formulas.into(), layer, environment)?;
        Ok(Self {
            formulas,
            format: definition.format.clone(),
            environment: environment.clone(),
            is_built_in: layer == Layer::BuiltIn,
        })
    }

    /// Whether it shows times or days without their year, which start anew at midnight or at New Year.
    pub fn comes_round(&self) -> bool {
        self.is_built_in && !self.format.contains('y')
    }

    pub fn show(&self, value: f64) -> Result<Shown, ValueError> {
        let shown = self.formulas.call(0, [Argument::Number(value), Argument::Text(&self.format)]);
        shown.map_err(|cause| ValueError(format!("the translator cannot show {}: {cause}", crate::number::text(value))))
    }

    pub fn read(&self, text: &str) -> Result<f64, ValueError> {
        match self.formulas.call(1, [Argument::Text(text.trim()), Argument::Text(&self.format)]).map_err(ValueError)? {
            Shown::Number(number) => Ok(number),
            Shown::Text(text) => self.environment.number(&text),
        }
    }
}
