//! What a script sees of a project, and what it leaves behind: output, plots, controls and series.

mod board;
mod controls;
mod figure;
mod host;
mod measures;
mod output;
mod plots;
mod series;
mod session;
#[cfg(test)]
mod tests;

pub use board::{Board, Control, Look, Place, Plot, Plots, Script, Setting};
pub use figure::Figure;
pub use host::Situation;
pub use measures::measures;
pub use output::{Printed, Printer, Voice};
pub use session::{Deed, Session};

use crate::dtc::Builtin;

/// What only the calculator has.
pub static FUNCTIONS: &[Builtin] = &[
    Builtin::new("print", &["values..."], "Prints a line in the console.", output::print),
    Builtin::new(
        "series",
        &["which?"],
        "A series by name or number, or the one at hand: a map of x, y, px, py and any e1 and e2.",
        series::series,
    ),
    Builtin::new("seriesNames", &[], "The names of all series.", series::names),
    Builtin::new(
        "addSeries",
        &["name", "x", "y?", "errors?"],
        "Makes a series of these points, or renews one that was made this way.",
        series::add,
    ),
    Builtin::new("cursor", &[], "The place of the cursor in the picture, as [px, py].", host::cursor),
    Builtin::new("measured", &[], "The corners of the last measurement, each as [px, py].", host::measured),
    Builtin::new("toValue", &["place"], "The [x, y] of a place [px, py] in the picture.", host::to_value),
    Builtin::new("toPixel", &["point"], "The place [px, py] in the picture of a point [x, y].", host::to_pixel),
    Builtin::new(
        "plot",
        &["what", "more..."],
        "Plots a series, x and y, or a fit, function or formula from an X to an X. Options may follow.",
        |call| plots::plot(call, Place::Pane),
    ),
    Builtin::new("overlay", &["what", "more..."], "Like plot, but over the figure, through its calibration.", |call| {
        plots::plot(call, Place::Figure)
    }),
    Builtin::new("clear", &[], "Removes all plots and controls.", host::clear),
    Builtin::new(
        "slider",
        &["name", "from", "to", "start?", "step?"],
        "Ties a slider to the variable of this name, and gives its value.",
        controls::slider,
    ),
    Builtin::new(
        "checkbox",
        &["name", "start?"],
        "Ties a check box to the variable of this name, and gives 0 or 1.",
        controls::checkbox,
    ),
    Builtin::new(
        "field",
        &["name", "start?"],
        "Ties a field for a number or a string to the variable of this name, and gives its value.",
        controls::field,
    ),
    Builtin::new("button", &["label", "action"], "A button that calls a function.", controls::button),
];
