//! A date that is typed as a reference's value makes its axis one of dates.

use crate::axes::{Axis, Translator, dated_translator};
use crate::tui::app::{App, Outcome};
use crate::tui::marks::Mark;

/// Fails for a date that the new translator could not read, such as one whose day and month could be swapped.
pub fn take_up(app: &mut App, mark: Mark, value: &str) -> Outcome {
    let (axis, present) = match mark {
        Mark::X(_) => (Axis::X, &app.calibration().x_translator),
        Mark::Y(_) => (Axis::Y, &app.calibration().y_translator),
        _ => return Ok(()),
    };
    let Some(name) = dated_translator(value).filter(|_| present.is_empty()) else { return Ok(()) };
    Translator::chosen(name, &app.project().environment())?.map(|translator| translator.read(value)).transpose()?;
    app.edit_calibration("choose a translator", |calibration| {
        *(if axis == Axis::X { &mut calibration.x_translator } else { &mut calibration.y_translator }) = name.into();
    });
    let command = if axis == Axis::X { "x-translator" } else { "y-translator" };
    app.say(format!("the {axis:?} axis now has the translator {name}; {} changes that", app.key(command)));
    Ok(())
}
