//! Values from a file, laid over the figure.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use super::app::{App, Outcome};
use super::commands::{Command, Menu};
use super::extension::Extension;
use super::overlays::{Prompt, complete_path};
use super::view::Scene;
use crate::axes::{Calibration, Library};
use crate::formats::comparison::{Placed, place};
use crate::formats::values::Values;
use crate::project::{Project, Series};

/// So many series are summed up in the message.
const MOST_TOLD: usize = 3;

pub const EXTENSION: Extension = Extension {
    commands: &[&[
        Command::new(Menu::Data, "compare", "Lay a table of values over the figure", compare)
            .takes("[FILE]")
            .completes(complete_path),
        Command::new(Menu::Data, "compare-off", "Take the compared values away", |app, _| forget(app)),
    ]],
    opens: &[("csv", "compare"), ("tsv", "compare")],
    opened: forget,
    changed,
    decorate,
    ..Extension::NONE
};

#[derive(Default)]
struct Compared {
    /// With the series whose axes it takes where its own names match none.
    table: Option<(Arc<Values>, usize)>,
    placed: Vec<Placed>,
    basis: Basis,
}

/// All of a project that decides where values lie.
#[derive(Clone, Default, PartialEq)]
struct Basis {
    calibrations: Vec<Calibration>,
    users: Vec<(String, usize)>,
    library: Arc<Library>,
    time_zone: String,
}

impl Basis {
    fn of(project: &Project) -> Self {
        Self {
            calibrations: project.calibrations.clone(),
            users: project.series.iter().map(|series| (series.name.clone(), series.calibration)).collect(),
            library: project.library.clone(),
            time_zone: project.time_zone.clone(),
        }
    }
}

fn compare(app: &mut App, typed: &str) -> Outcome {
    app.pyramid()?;
    app.calibrated()?;
    if typed.is_empty() {
        app.open(Prompt::new("Compare with the table: ", compare).completes(complete_path));
        return Ok(());
    }
    let (path, project, usual) = (app.folders.resolve(typed), app.project().clone(), app.series_index());
    let work = move |_: &_| -> Outcome<_> {
        let values = Values::read(&path)?;
        let placed = place(&values, &project, usual).map_err(|cause| format!("{}: {cause}", path.display()))?;
        let told: Vec<_> =
            placed.iter().take(MOST_TOLD).map(|placed| placed.summary(&project)).chain(values.warnings()).collect();
        Ok((Compared { table: Some((Arc::new(values), usual)), placed, basis: Basis::of(&project) }, told.join("; ")))
    };
    app.jobs.run("comparing", work, |app, result| {
        let (compared, told) = result?;
        if compared.placed.iter().any(|placed| placed.outside > 0) {
            app.warn(told)
        } else {
            app.say(told)
        }
        *app.state_mut() = compared;
        Ok(())
    });
    Ok(())
}

fn forget(app: &mut App) -> Outcome {
    *app.state_mut() = Compared::default();
    Ok(())
}

/// The values follow a corrected calibration, and are hidden while it gives them no place.
fn changed(app: &mut App) -> Outcome {
    let Some(Compared { table: Some((values, usual)), basis: old, .. }) = app.state() else { return Ok(()) };
    let (project, basis) = (app.project().clone(), Basis::of(app.project()));
    if basis == *old {
        return Ok(());
    }
    let (values, usual) = (values.clone(), (*usual).min(project.series.len() - 1));
    let compared = app.state_mut::<Compared>();
    (compared.basis, compared.placed) = (basis.clone(), Vec::new());
    let own = values.clone();
    app.jobs.start(
        "comparing",
        move |_| place(&values, &project, usual).unwrap_or_default(),
        move |app, placed| {
            let compared = app.state_mut::<Compared>();
            if compared.basis == basis && compared.table.as_ref().is_some_and(|(now, _)| Arc::ptr_eq(now, &own)) {
                compared.placed = placed;
            }
            Ok(())
        },
    );
    Ok(())
}

fn placed(app: &App) -> impl Iterator<Item = &Placed> {
    app.state::<Compared>().into_iter().flat_map(|compared| &compared.placed)
}

fn decorate(app: &App, scene: &mut Scene) {
    scene.dots.extend(placed(app).flat_map(|placed| placed.points.iter().map(|&at| (at, placed.color))));
}

/// For a picture of the result.
pub fn as_series(app: &App) -> Vec<Series> {
    placed(app).map(|placed| placed.as_series(app.project())).collect()
}
