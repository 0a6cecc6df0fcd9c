//! Reading the whole figure, and taking what was read.

use super::{add_series, offer, values, warnings};
use crate::detect::{Proposal, propose, propose_series};
use crate::progress::Progress;
use crate::project::{Data, Project, Series};
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu};
use crate::tui::overlays::Question;
use crate::tui::tabs;

const READING: &str = "reading the figure";
const READING_SERIES: &str = "reading the series";

pub const COMMANDS: &[Command] =
    &[Command::new(Menu::Action, "auto", "Read the axes and the series; with axes of your own, only the series", auto)
        .keys(&["&"])];

/// What the picture says, whatever the project holds.
#[derive(Default)]
struct Read {
    proposal: Option<Proposal>,
    /// Whether to take it as soon as it is there.
    is_wanted: bool,
}

pub fn forget(app: &mut App) {
    app.jobs.stop(READING);
    *app.state_mut() = Read::default();
    offer::withdraw(app);
}

/// Reads a figure that has no work on it yet, while the keys go on acting.
pub fn read_unasked(app: &mut App) -> Outcome {
    let is_fresh = app.picture.is_some() && !offer::has_work(app.project());
    if is_fresh && app.preferences.read_on_open { start(app) } else { Ok(()) }
}

fn start(app: &mut App) -> Outcome {
    let picture = app.pyramid()?.picture().clone();
    let work = move |progress: &Progress| propose(&picture, progress);
    app.jobs.start(READING, work, |app, proposal| {
        let proposal = proposal?;
        offer::make(app, proposal.clone());
        let read = app.state_mut::<Read>();
        read.proposal = Some(proposal);
        if std::mem::take(&mut read.is_wanted) { take_all(app) } else { Ok(()) }
    });
    app.jobs.show(READING);
    Ok(())
}

fn auto(app: &mut App, _: &str) -> Outcome {
    app.pyramid()?;
    if values::are_missing(app.project()) {
        values::ask(app, app.document.history.checkpoint());
        return Ok(());
    }
    let project = app.project();
    let (take, question): (fn(&mut App) -> Outcome, _) = if app.mapping().is_ok() {
        let has_data = project.users_of(app.series().calibration).any(Series::has_data);
        (take_series, has_data.then_some("What is read replaces the series on these axes. Go on?"))
    } else {
        (take_all, offer::has_work(project).then_some("What is read replaces all references and series. Go on?"))
    };
    let Some(question) = question else { return take(app) };
    let answered = move |app: &mut App, answer| if answer == 'y' { take(app) } else { Ok(()) };
    app.open(Question::new(question, &[('y', "replaces"), ('n', "keeps them")], answered));
    Ok(())
}

fn take_all(app: &mut App) -> Outcome {
    let Some(proposal) = app.state_mut::<Read>().proposal.clone() else {
        if !app.jobs.is_running(READING) {
            start(app)?;
        }
        app.state_mut::<Read>().is_wanted = true;
        app.jobs.wait_for(READING);
        return Ok(());
    };
    if proposal.calibrations.is_empty() {
        let [x, y, auto] = ["x-ref", "y-ref", "auto"].map(|line| app.key(line));
        return Err(format!("no axes were found: mark them with {x} and {y}, and {auto} then reads the series").into());
    }
    let checkpoint = app.document.history.checkpoint();
    let read = accepted(app.project(), proposal);
    let mut project = read.clone();
    project.series = vec![Series { choice: app.series().choice.clone(), ..Series::default() }];
    add_series(&mut project, 0, read.series.clone())?;
    project.series.iter_mut().zip(&read.series).for_each(|(series, read)| series.calibration = read.calibration);

    app.edit("read the figure", |present| *present = project);
    (app.selected_series, app.tab) = (0, tabs::AXES.title);
    values::ask(app, checkpoint);
    Ok(())
}

/// Other calibrations keep their series.
fn take_series(app: &mut App) -> Outcome {
    let (picture, calibration) = (app.pyramid()?.picture().clone(), app.calibration().clone());
    let work = move |progress: &Progress| propose_series(&picture, calibration, progress);
    app.jobs.run(READING_SERIES, work, |app, proposal| {
        let read = accepted(app.project(), proposal?);
        let count = read.series.iter().filter(|series| series.has_data()).count();
        if count == 0 {
            let [start, end, markers] = ["start", "end", "markers"].map(|line| app.key(line));
            let advice = format!("mark a curve with {start} and {end}, or a marker with {markers}");
            return Err(format!("no series was found: {advice}").into());
        }
        let (mut project, calibration) = (app.project().clone(), app.series().calibration);
        project.series.retain(|series| series.calibration != calibration);
        let emptied = project.series.len();
        project.series.push(Series { data: Data::Empty, ..app.series().clone() });
        app.selected_series = add_series(&mut project, emptied, read.series)?;
        project.warnings = read.warnings;
        app.edit("read the series", |present| *present = project);
        app.say(format!("read {count} series on your axes"));

        warnings::tell(app);
        Ok(())
    });
    Ok(())
}

/// The project with nothing but the proposal in it.
pub fn accepted(project: &Project, proposal: Proposal) -> Project {
    let mut project = project.clone();
    project.accept(proposal);
    project
}
