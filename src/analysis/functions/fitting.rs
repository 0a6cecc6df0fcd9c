//! `fit` and `predict`. A fit is a plain map, which holds its model and so can be evaluated again.

use super::{Arguments, finite};
use crate::analysis::fit::{Fit, Model, OF_A_TRACE, OF_X_ERRORS, Observations, Start};
use crate::dtc::{Call, Error, Value};

fn numbers_by_name(call: &mut Call, map: Value) -> Result<Start, Error> {
    let number = |(name, value): (String, Value)| match value.as_number() {
        Some(number) => Ok((name, number)),
        None => Err(format!("the parameter `{name:.40}` needs a number, not {}", value.kind()).into()),
    };
    call.machine.entries(map)?.into_iter().map(number).collect()
}

fn model(call: &mut Call, given: Value, start: Start) -> Result<Model, Error> {
    match given {
        Value::Function(_) => Model::from_function(call, given, start),
        Value::String(_) => {
            let text = call.machine.text(given)?;
            Model::from_text(call, &text, start)
        }
        _ => Err(format!("a model is a formula in a string, or a function, not {}", given.kind()).into()),
    }
}

/// If this is a fit, its model, which starts from the fitted values.
pub fn model_of(call: &mut Call, fit: Value) -> Result<Option<Model>, Error> {
    let (Some(given), Some(values)) = (call.machine.field(fit, "model"), call.machine.field(fit, "values")) else {
        return Ok(None);
    };
    let values = numbers_by_name(call, values)?;
    let model = model(call, given, values)?;
    if let (Some(x), Some(y), false) =
        (call.machine.field(fit, "x"), call.machine.field(fit, "y"), model.is_ready_made())
    {
        let (x, y) = (call.machine.numbers(x)?, call.machine.numbers(y)?);
        let (x, y): (Vec<f64>, Vec<f64>) = x.iter().zip(&y).step_by(1 + x.len() / 8).unzip();
        if model.values(call, &model.start(), &x)? != y {
            return Err("a variable of the model has changed since the fit: fit again".into());
        }
    }
    Ok(Some(model))
}

pub fn fit(call: &mut Call) -> Result<Value, Error> {
    let mut arguments = Arguments::of(call);
    let points = arguments.points()?;
    let (mut bars, inherited) = (arguments.errors_of(&points)?, arguments.warnings_of(&points)?);
    let given = arguments.take("a model").map(|index| arguments.call.value(index))?;
    let start = match arguments.optional().map(|index| (index, arguments.call.value(index))) {
        Some((_, map @ Value::Map(_))) => numbers_by_name(arguments.call, map)?,
        Some((index, _)) => return Err(arguments.call.wrong(index, "starting values like {a: 1}")),
        None => Start::new(),
    };
    let mut data = Observations { x: points.x, y: points.y, ..Default::default() };
    let options = arguments.optional().map(|index| arguments.call.entries(index)).transpose()?;
    let mut is_weighted = true;
    for (option, value) in options.unwrap_or_default() {
        let is_on = || value.as_number().map(|number| number != 0.0).ok_or_else(|| format!("`{option}` is 0 or 1"));
        match option.as_str() {
            "absolute" => data.is_absolute = is_on()?,
            "weighted" => is_weighted = is_on()?,
            "errors" => {
                let errors = arguments.call.machine.numbers(value)?;
                arguments.as_many(&data.x, &errors, "errors")?;
                bars = Some([errors.clone(), errors]);
            }
            _ => return Err(format!("fit() has no option `{option:.40}`; it has errors, weighted and absolute").into()),
        }
    }
    arguments.end()?;
    let mut warnings: Vec<_> =
        bars.filter(|_| is_weighted).and_then(|[up, down]| data.weigh_by(&up, &down)).into_iter().collect();
    if points.map.and_then(|map| call.machine.field(map, "traced")) == Some(Value::Int(1)) {
        warnings.push(OF_A_TRACE.into());
    }
    warnings.extend(points.map.and_then(|map| call.machine.field(map, "xe1")).map(|_| OF_X_ERRORS.into()));
    warnings.extend(inherited);
    let model = model(call, given, start)?;
    let mut fit = Fit::new(call, &model, data)?;
    fit.warnings.extend(warnings);
    if let Some(message) = call.machine.function_named("message") {
        for warning in &fit.warnings {
            let text = call.machine.new_string(warning);
            call.machine.apply(message, &[text])?;
        }
    }
    as_map(call, &fit, given)
}

fn as_map(call: &mut Call, fit: &Fit, model: Value) -> Result<Value, Error> {
    let chi_square = finite(call, fit.chi_square)?;
    let machine = &mut call.machine;
    let warnings = fit.warnings.iter().map(|warning| machine.new_string(warning)).collect();
    let mut entries = vec![
        ("model", model),
        ("values", machine.new_map(fit.parameters.iter().map(|it| (&it.name, Value::Float(it.value))))),
        ("errors", machine.new_map(fit.parameters.iter().map(|it| (&it.name, Value::Float(it.error))))),
        ("covariance", machine.new_rows(&fit.covariance)?),
        ("chiSquare", chi_square),
        ("degreesOfFreedom", Value::Int(fit.degrees_of_freedom() as i64)),
        ("x", machine.new_numbers(&fit.data.x)?),
        ("y", machine.new_numbers(&fit.fitted)?),
        ("residuals", machine.new_numbers(&fit.residuals())?),
        ("warnings", machine.new_array(warnings)),
        ("report", machine.new_string(&fit.to_string())),
    ];
    entries.extend(fit.r_squared.filter(|share| share.is_finite()).map(|share| ("rSquared", Value::Float(share))));
    Ok(machine.new_map(entries))
}

pub fn predict(call: &mut Call) -> Result<Value, Error> {
    let model = model_of(call, call.value(0))?.ok_or_else(|| call.wrong(0, "the result of fit()"))?;
    if let Some(x) = call.value(1).as_number() {
        let y = model.values(call, &model.start(), &[x])?[0];
        return finite(call, y);
    }
    let x = call.numbers(1)?;
    let y = model.values(call, &model.start(), &x)?;
    call.machine.new_numbers(&y)
}
