//! Comparing the references with the figure's labels, behind the keys, whenever they change.

use super::figure;
use crate::axes::Calibration;
use crate::progress::{Progress, Stopped};
use crate::project::Audit;
use crate::tui::app::{App, Outcome};

const COMPARING: &str = "comparing the references";

/// The calibrations that were last sent to be compared.
#[derive(Default)]
struct Compared(Vec<Calibration>);

pub fn forget(app: &mut App) {
    app.jobs.stop(COMPARING);
    app.state_mut::<Compared>().0.clear();
}

pub fn keep_up(app: &mut App) -> Outcome {
    let calibrations = &app.project().calibrations;
    let is_compared = app.state::<Compared>().is_some_and(|it| it.0 == *calibrations);
    // Under an overlay a change may be a trial.
    if is_compared
        || app.picture.is_none()
        || !app.overlays.is_empty()
        || !calibrations.iter().any(Calibration::has_places)
    {
        return Ok(());
    }
    let (project, figure) = (app.project().clone(), figure(app)?);
    app.state_mut::<Compared>().0.clone_from(&project.calibrations);
    let work = move |progress: &Progress| -> Result<Vec<Audit>, Stopped> {
        (0..project.calibrations.len()).map(|index| project.audit(index, &figure, progress)).collect()
    };
    app.jobs.start(COMPARING, work, |app, audits| {
        take(app, &audits?);
        Ok(())
    });
    Ok(())
}

fn take(app: &mut App, audits: &[Audit]) {
    let (mut project, before) = (app.project().clone(), app.project().own_doubts());
    if app.state_mut::<Compared>().0 != project.calibrations {
        return forget(app);
    }
    audits.iter().for_each(|audit| project.take_audit(audit));
    let after = project.own_doubts();
    if after == before {
        return;
    }
    if let Some(doubt) = after.iter().find(|doubt| !before.contains(doubt)) {
        app.warn(format!("{}{doubt}; {} settles that", project.owner_of(doubt.subject), app.key("doubt")));
    }
    app.document.history.amend(|present| *present = project);
}
