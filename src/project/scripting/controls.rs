//! Sliders, check boxes, fields and buttons, and the variables that they are tied to.

use std::mem::discriminant;

use super::host::Host;
use super::{Control, Setting};
use crate::dtc::{Call, Error, Machine, Value, is_name};

const MOST_CONTROLS: usize = 50;
const LONGEST_NAME: usize = 40;
const LONGEST_TEXT: usize = 4_096;

impl Control {
    /// Gives its variable the value that it shows.
    pub(super) fn impose(&self, machine: &mut Machine) -> Value {
        let value = match &self.setting {
            Setting::Slider { value, .. } | Setting::Number(value) => Value::Float(*value),
            Setting::Checkbox(is_on) => Value::Int((*is_on).into()),
            Setting::Text(text) => machine.new_string(text),
            Setting::Button(_) => return Value::Nothing,
        };
        machine.set_global(&self.name, value);
        value
    }

    /// Shows the value of its variable, and tells whether it can.
    pub(super) fn follow(&mut self, machine: &mut Machine) -> bool {
        match (machine.global(&self.name), &mut self.setting) {
            (Some(value @ Value::String(_)), Setting::Text(text)) => {
                *text = format!("{:.LONGEST_TEXT$}", machine.text(value).unwrap_or_default());
            }
            (_, Setting::Button(_)) => {}
            (value, setting) => match value.and_then(Value::as_number).filter(|_| setting.number().is_some()) {
                Some(number) => setting.set_number(number),
                None => return false,
            },
        }
        true
    }
}

/// Its name, and where it starts: at the argument of this index, or else at the value that the variable has.
fn variable(call: &mut Call, start: usize) -> Result<(String, Option<Value>), Error> {
    let name = call.string(0)?;
    if !is_name(&name) || name.len() > LONGEST_NAME {
        return Err(format!("{}() needs the name of a variable, like \"rate\", not \"{name:.40}\"", call.name()).into());
    }
    let start = if call.has(start) { Some(call.value(start)) } else { call.machine.global(&name) };
    Ok((name, start))
}

fn declare(call: &mut Call, name: String, mut setting: Setting) -> Result<Value, Error> {
    let host = Host::of(call.machine)?;
    let controls = &mut host.board.controls;
    let is_button = |setting: &Setting| matches!(setting, Setting::Button(_));
    let place = controls.iter().position(|old| old.name == name && is_button(&old.setting) == is_button(&setting));
    let kept = place.map(|place| &controls[place].setting);
    match kept.filter(|kept| host.is_repeat && discriminant(*kept) == discriminant(&setting)) {
        Some(kept @ Setting::Text(_)) => setting = kept.clone(),
        kept => kept.and_then(Setting::number).into_iter().for_each(|number| setting.set_number(number)),
    }
    let control = Control { name: name.clone(), setting, by: host.script.clone() };
    match place {
        Some(place) => controls[place] = control.clone(),
        None if controls.len() < MOST_CONTROLS => controls.push(control.clone()),
        None => return Err(format!("there may be {MOST_CONTROLS} controls").into()),
    }
    if !host.declared.contains(&name) {
        host.declared.push(name);
    }
    Ok(control.impose(call.machine))
}

pub fn slider(call: &mut Call) -> Result<Value, Error> {
    let ((name, start), from, to) = (variable(call, 3)?, call.number(1)?, call.number(2)?);
    // From 32 to 320 steps.
    let step = call.number_or(4, 10_f64.powf(((to - from).log10() - 2.0).round()))?;
    if !(from < to && step > 0.0 && step.is_normal() && (to - from).is_finite()) {
        return Err("slider() needs a lower end, then a higher one, and a step above zero".into());
    }
    let value =
        call.number_or(3, start.and_then(Value::as_number).map_or(from.midpoint(to), |it| it.clamp(from, to)))?;
    declare(call, name, Setting::Slider { value, from, to, step })
}

pub fn checkbox(call: &mut Call) -> Result<Value, Error> {
    let (name, start) = variable(call, 1)?;
    let is_on = call.number_or(1, start.and_then(Value::as_number).unwrap_or(0.0))? != 0.0;
    declare(call, name, Setting::Checkbox(is_on))
}

pub fn field(call: &mut Call) -> Result<Value, Error> {
    let (name, start) = variable(call, 1)?;
    let setting = match start.unwrap_or(Value::Int(0)) {
        text @ Value::String(_) => Setting::Text(format!("{:.LONGEST_TEXT$}", call.machine.text(text)?)),
        other => Setting::Number(other.as_number().ok_or("field() needs a number or a string to start with")?),
    };
    declare(call, name, setting)
}

pub fn button(call: &mut Call) -> Result<Value, Error> {
    let (label, action) = (format!("{:.LONGEST_NAME$}", call.string(0)?), call.function(1)?);
    declare(call, label, Setting::Button(action))?;
    hold_actions(call.machine)?;
    Ok(Value::Nothing)
}

/// Keeps the functions of the buttons from being freed.
fn hold_actions(machine: &mut Machine) -> Result<(), Error> {
    let settings: Vec<_> = Host::of(machine)?.board.controls.iter().map(|control| control.setting.clone()).collect();
    machine.release_held();
    for setting in settings {
        if let Setting::Button(action) = setting {
            machine.hold(action);
        }
    }
    Ok(())
}
