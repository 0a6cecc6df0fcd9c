//! A fit for people to read, and for programs.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::json;

use super::Fit;
use crate::number;

/// With so many significant digits.
fn digits(value: f64, count: i32) -> String {
    number::text(number::rounded(value, value.abs() / 10_f64.powi(count - 1)))
}

impl Fit {
    /// How much a parameter may be rounded: where parameters make up for each other, far less than their errors suggest.
    fn resolution(&self, index: usize) -> f64 {
        let parameter = &self.parameters[index];
        let correlation = |other: usize| self.covariance[index][other] / parameter.error / self.parameters[other].error;
        let others = (0..self.parameters.len()).filter(|&other| other != index);
        let is_tied = others.map(correlation).any(|correlation| correlation.abs() > 0.999);
        if is_tied {
            0.0
        } else {
            (parameter.value.abs() / 1e6).min(parameter.error / 100.0).max(parameter.value.abs() / 1e11)
        }
    }

    pub fn json(&self) -> String {
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(serialize_with = "in_order")]
            parameters: &'a Fit,
            #[serde(flatten)]
            rest: serde_json::Value,
        }
        fn in_order<S: Serializer>(fit: &&Fit, out: S) -> Result<S::Ok, S::Error> {
            out.collect_map(fit.parameters.iter().map(|it| (&it.name, json!({"value": it.value, "error": it.error}))))
        }
        let rest = json!({
            "model": self.formula,
            "converged": true,
            "weighted": self.data.errors.is_some(),
            "errors": if self.data.is_absolute { "absolute" } else { "scaled" },
            "points": self.fitted.len(),
            "degrees_of_freedom": self.degrees_of_freedom(),
            "chi_square": self.chi_square,
            "r_squared": self.r_squared,
            "covariance": self.covariance,
            "residuals": self.residuals(),
            "warnings": self.warnings,
        });
        serde_json::to_string(&Whole { parameters: self, rest }).unwrap_or_default() + "\n"
    }

    /// A row for each point.
    pub fn residuals_as_csv(&self) -> String {
        let row = |(index, residual): (usize, f64)| {
            [self.data.x[index], self.data.y[index], self.fitted[index], residual].map(number::text).join(",") + "\n"
        };
        ["x,y,fit,residual\n".into()].into_iter().chain(self.residuals().into_iter().enumerate().map(row)).collect()
    }
}

/// Without the warnings.
impl fmt::Display for Fit {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "y = {}", self.formula)?;
        let value = |index: usize| number::text(number::rounded(self.parameters[index].value, self.resolution(index)));
        let values: Vec<_> = (0..self.parameters.len()).map(value).collect();
        let name_width = self.parameters.iter().map(|parameter| parameter.name.len()).max().unwrap_or(0);
        let value_width = values.iter().map(String::len).max().unwrap_or(0);
        for (parameter, value) in self.parameters.iter().zip(values) {
            writeln!(out, "  {:name_width$} = {value:value_width$} ± {}", parameter.name, digits(parameter.error, 6))?;
        }
        let freedom = self.degrees_of_freedom();
        let weighting = if self.data.errors.is_some() { "weighted by their errors" } else { "not weighted" };
        writeln!(out, "{} points, {weighting}; {freedom} degrees of freedom", self.fitted.len())?;
        let reduced = self.chi_square / freedom.max(1) as f64;
        match self.data.errors {
            Some(_) => write!(out, "chi² {}, reduced {}", digits(self.chi_square, 5), digits(reduced, 4))?,
            None => write!(out, "scatter {}", digits(reduced.sqrt(), 4))?,
        }
        self.r_squared.map_or(Ok(()), |share| write!(out, ", R² {share:.6}"))?;
        match self.data.is_absolute {
            true => write!(out, "\nstandard errors are absolute"),
            false => write!(out, "\nstandard errors are scaled by the scatter"),
        }
    }
}
