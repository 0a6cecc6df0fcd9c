//! Letting the figure be read by itself: its axes and series, its markers, error bars and bars.

mod auto;
mod offer;
mod shapes;
#[cfg(test)]
mod tests;
mod values;
mod warnings;

use ratatui::buffer::Buffer;
use ratatui::widgets::Widget;

use super::app::{App, Outcome};
use super::extension::Extension;
use super::guide::with_keys;
use crate::project::{Project, Series};

pub const EXTENSION: Extension = Extension {
    commands: &[auto::COMMANDS, shapes::COMMANDS, warnings::COMMANDS],
    opened,
    picture_changed,
    decorate: offer::decorate,
    draw,
    next_step: |app| offer::next_step(app).or_else(|| values::next_step(app)),
    ..Extension::NONE
};

fn opened(app: &mut App) -> Outcome {
    auto::forget(app);
    warnings::announce(app);
    // Each test of another area would wait for it.
    if cfg!(test) { Ok(()) } else { auto::read_unasked(app) }
}

fn picture_changed(app: &mut App) -> Outcome {
    auto::forget(app);
    // Under an overlay the picture is a preview, and soon changes again.
    if cfg!(test) || !app.overlays.is_empty() { Ok(()) } else { auto::read_unasked(app) }
}

/// Unlike a message, this stays while the cursor moves.
fn draw(app: &App, buffer: &mut Buffer) {
    if let Some(text) = offer::notice(app).or_else(|| warnings::notice(app)).filter(|_| app.overlays.is_empty()) {
        with_keys(&format!(" {text}")).render(app.areas().message, buffer);
    }
}

/// Puts what was found in the series at `index` if that is empty, and else in new ones with its calibration and
/// settings. Gives the index of the first.
fn add_series(project: &mut Project, index: usize, found: Vec<Series>) -> Result<usize, String> {
    let mut first = None;
    for Series { name, color, marks, doubts, warnings, data, controls, .. } in found {
        let is_free = first.is_none() && !project.series[index].has_data();
        let target = if is_free { index } else { project.add_series("", index)? };
        let series = &mut project.series[target];
        *series = Series { color, marks, doubts, warnings, data, controls, visible: true, ..series.clone() };
        if !name.starts_with("series ") {
            // It keeps its number if the legend's name is taken.
            _ = project.rename_series(target, &name).ok();
        }
        first.get_or_insert(target);
    }
    Ok(first.unwrap_or(index))
}
