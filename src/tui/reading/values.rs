//! Asking for the values of the ticks whose labels could not be read.

use super::{offer, warnings};
use crate::axes::Mode;
use crate::geometry::Pixel;
use crate::project::Project;
use crate::tui::aim::Precision;
use crate::tui::app::{App, Outcome};
use crate::tui::marks::Mark;
use crate::tui::overlays::Prompt;

/// The first reference that has a place and no value, with a series that needs it.
fn first_missing(project: &Project) -> Option<(usize, Mark, Pixel)> {
    project.series.iter().enumerate().filter(|(_, series)| series.needs_calibration()).find_map(|(index, series)| {
        let calibration = Some(project.calibration_of(series)).filter(|it| it.mode == Mode::FourPoints)?;
        let mut blank = offer::references(calibration).filter(|(_, reference)| reference.value.is_empty());
        blank.find_map(|(mark, reference)| Some((index, mark, reference.at?)))
    })
}

pub fn are_missing(project: &Project) -> bool {
    first_missing(project).is_some()
}

pub fn next_step(app: &App) -> Option<String> {
    are_missing(app.project()).then(|| format!("press `{}` to type the values that were not read", app.key("auto")))
}

/// Asks for each in turn, and then tells what the project holds. All since `checkpoint` is one step of undo.
pub fn ask(app: &mut App, checkpoint: usize) {
    let Some((series, mark, at)) = first_missing(app.project()) else { return conclude(app) };
    app.selected_series = series;
    app.move_cursor(at, Precision::Exact);
    let accept = move |app: &mut App, value: &str| {
        fill(app, mark, at, value)?;
        app.document.history.join_since(checkpoint, "read the figure");
        ask(app, checkpoint);
        Ok(())
    };
    app.open(
        Prompt::new(format!("This label was not read. Value at {}: ", mark.label()), accept).shows_label_of(mark, at),
    );
}

/// A second Y axis shares the ticks of X, and so gets their values too.
fn fill(app: &mut App, mark: Mark, at: Pixel, value: &str) -> Outcome {
    if value.is_empty() {
        return Err("type the value that the axis has here".into());
    }
    crate::tui::commands::dates::take_up(app, mark, value)?;
    app.edit("type a value", |project| {
        for calibration in &mut project.calibrations {
            let pair = if matches!(mark, Mark::X(_)) { &mut calibration.x_refs } else { &mut calibration.y_refs };
            let blank = pair.iter_mut().filter(|reference| reference.at == Some(at) && reference.value.is_empty());
            blank.for_each(|reference| reference.value = value.into());
        }
    });
    Ok(())
}

fn conclude(app: &mut App) {
    app.say(format!("read {}", offer::summary(app.project())));
    let size = app.project().picture.size;
    let fault =
        |series| app.mapping_of(series).map_or_else(|error| Some(error.to_string()), |it| it.quality(size).warning);
    let mut faults: Vec<_> =
        app.project().series.iter().filter(|it| it.needs_calibration()).filter_map(fault).collect();
    faults.dedup();
    faults.into_iter().for_each(|fault| app.warn(fault));
    warnings::tell(app);
}
