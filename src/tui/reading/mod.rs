//! Letting the figure be read by itself: its axes and series, its markers, error bars and bars.

mod audit;
mod auto;
mod offer;
mod shapes;
#[cfg(test)]
mod tests;
mod values;
mod warnings;

use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::widgets::Widget;

use super::app::{App, Outcome};
use super::extension::Extension;
use super::guide::with_keys;
use crate::detect::reading::{Reading, Request};
use crate::detect::{self, Figure};
use crate::picture::Picture;
use crate::progress::Progress;
use crate::project::Taking;

pub const EXTENSION: Extension = Extension {
    commands: &[auto::COMMANDS, shapes::COMMANDS, warnings::COMMANDS],
    opened,
    picture_changed,
    tick: audit::keep_up,
    decorate: offer::decorate,
    draw,
    next_step: |app| offer::next_step(app).or_else(|| values::next_step(app)),
    ..Extension::NONE
};

fn opened(app: &mut App) -> Outcome {
    auto::forget(app);
    audit::forget(app);
    warnings::announce(app);
    auto::read_unasked(app)
}

fn picture_changed(app: &mut App) -> Outcome {
    auto::forget(app);
    audit::forget(app);
    // Under an overlay the picture is a preview, and soon changes again.
    if app.overlays.is_empty() { auto::read_unasked(app) } else { Ok(()) }
}

/// Unlike a message, this stays while the cursor moves.
fn draw(app: &App, buffer: &mut Buffer) {
    if let Some(text) = offer::notice(app).or_else(|| warnings::notice(app)).filter(|_| app.overlays.is_empty()) {
        with_keys(&format!(" {text}")).render(app.areas().message, buffer);
    }
}

/// It remembers what it has seen, so each picture has one.
#[derive(Default)]
struct Seen(Option<(Arc<Picture>, Arc<Figure>)>);

pub fn figure(app: &mut App) -> Outcome<Arc<Figure>> {
    let picture = app.pyramid()?.picture().clone();
    let Seen(seen) = app.state_mut();
    seen.take_if(|(own, _)| !Arc::ptr_eq(own, &picture));
    Ok(seen.get_or_insert_with(|| (picture.clone(), Arc::new(Figure::new(picture)))).1.clone())
}

/// One reading, and how it goes into the project.
struct Order {
    /// Of the job, and of the step of undo.
    names: [&'static str; 2],
    request: Request,
    taking: Taking,
    /// What is said if it has no series, and does not tell why.
    nothing: String,
}

impl Order {
    /// `done` gets the indices of the new series.
    fn run(self, app: &mut App, done: impl FnOnce(&mut App, &[usize]) + 'static) -> Outcome {
        let (Self { names: [job, label], request, taking, nothing }, figure) = (self, figure(app)?);
        let work = move |progress: &Progress| detect::read(&figure, &request, progress);
        app.jobs.run(job, work, move |app, reading| {
            let reading: Reading = reading?;
            if reading.series.is_empty() {
                return Err(reading.cause_of_emptiness().unwrap_or(nothing).into());
            }
            let (mut project, calibration) = (app.project().clone(), app.series().calibration);
            let new = project.take(reading, &taking)?;
            let kept = project.series.iter().position(|series| series.calibration == calibration);
            app.selected_series = new.first().copied().or(kept).unwrap_or(0);
            app.edit(label, |present| *present = project);
            done(app, &new);
            warnings::tell(app);
            Ok(())
        });
        Ok(())
    }
}
