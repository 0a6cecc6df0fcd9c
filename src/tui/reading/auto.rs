//! Reading the whole figure, and taking what was read.

use strum::VariantNames;

use super::{Order, figure, offer, values};
use crate::detect;
use crate::detect::reading::{Reading, Request, SeriesKind};
use crate::progress::Progress;
use crate::project::{Place, Series};
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::overlays::{Chooser, Item, Question};
use crate::tui::tabs;
use crate::tui::tracing::pick_region;

const READING: &str = "reading the figure";
const READING_SERIES: &str = "reading the series";

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Action, "auto", "Read the axes and the series; with axes of your own, only the series", auto)
        .keys(&["&"]),
    Command::new(Menu::Action, "read-as", "Say what kind of chart this panel is, and read it again", read_as)
        .takes("[KIND]")
        .keys(&["Ctrl-x"])
        .completes(|_, start| starting(start, SeriesKind::VARIANTS.iter().copied())),
    Command::new(Menu::Action, "read-region", "Read the series in a region again", |app, typed| {
        app.calibrated()?;
        pick_region(app, typed, |app, region| take_series(app, Place::Region(app.series_index(), region), None))
    })
    .takes("[PX,PY:PX,PY...]"),
];

/// What the whole picture says, and what was asked.
#[derive(Default)]
struct Read {
    answer: Option<(Request, Reading)>,
    asked: Request,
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
    if is_fresh && app.preferences.read_on_open { start(app, Request::default()) } else { Ok(()) }
}

fn start(app: &mut App, request: Request) -> Outcome {
    let figure = figure(app)?;
    app.state_mut::<Read>().asked = request.clone();
    let work = move |progress: &Progress| detect::read(&figure, &request, progress).map(|reading| (request, reading));
    app.jobs.start(READING, work, |app, answer| {
        let (request, reading) = answer?;
        offer::make(app, reading.clone());
        let read = app.state_mut::<Read>();
        read.answer = Some((request.clone(), reading));
        if std::mem::take(&mut read.is_wanted) { take_all(app, request.kind) } else { Ok(()) }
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
    if app.mapping().is_err() {
        let question = offer::has_work(project).then_some("What is read replaces all references and series. Go on?");
        return asking(app, question, |app| take_all(app, None));
    }
    let is_by_hand = |series: &Series| series.has_data() && series.as_read.is_none();
    let has_own = project.users_of(app.series().calibration).any(is_by_hand);
    let question = has_own.then_some("What is read replaces the series on these axes. Go on?");
    asking(app, question, |app| take_series(app, Place::Plot(app.series_index()), None))
}

fn read_as(app: &mut App, typed: &str) -> Outcome {
    if typed.is_empty() {
        let items = SeriesKind::VARIANTS.iter().map(|&kind| Item::new(kind, "")).collect();
        app.open(Chooser::of("Read this panel as", items, read_as));
        return Ok(());
    }
    let kind = typed.parse().map_err(|_| format!("the kinds are {}", SeriesKind::VARIANTS.join(", ")))?;
    match app.project().check_for_reading(app.calibration()) {
        Ok(()) => take_series(app, Place::PlotAnew(app.series_index()), Some(kind)),
        Err(_) => take_all(app, Some(kind)),
    }
}

fn asking(app: &mut App, question: Option<&str>, take: fn(&mut App) -> Outcome) -> Outcome {
    let Some(question) = question else { return take(app) };
    let answered = move |app: &mut App, answer| if answer == 'y' { take(app) } else { Ok(()) };
    app.open(Question::new(question, &[('y', "replaces"), ('n', "keeps them")], answered));
    Ok(())
}

fn take_all(app: &mut App, kind: Option<SeriesKind>) -> Outcome {
    let place = Place::Whole(app.series_index());
    let request = Request { kind, ..app.project().request(&place) };
    let Some((_, reading)) = app.state_mut::<Read>().answer.clone().filter(|(asked, _)| *asked == request) else {
        if !app.jobs.is_running(READING) || app.state_mut::<Read>().asked != request {
            start(app, request)?;
        }
        app.state_mut::<Read>().is_wanted = true;
        app.jobs.wait_for(READING);
        return Ok(());
    };
    if reading.axes.is_empty() && reading.series.is_empty() {
        let [x, y, auto] = ["x-ref", "y-ref", "auto"].map(|line| app.key(line));
        let cause = reading.cause_of_emptiness().unwrap_or("no axes were found".into());
        return Err(format!("{cause}: mark the axes with {x} and {y}, and {auto} then reads the series").into());
    }
    let (checkpoint, mut project) = (app.document.history.checkpoint(), app.project().clone());
    project.take(reading, &place.into())?;
    app.edit("read the figure", |present| *present = project);
    (app.selected_series, app.tab) = (0, tabs::AXES.title);
    values::ask(app, checkpoint);
    Ok(())
}

/// Other panels keep their series.
fn take_series(app: &mut App, place: Place, kind: Option<SeriesKind>) -> Outcome {
    let [start, end, markers] = ["start", "end", "markers"].map(|line| app.key(line));
    let nothing = format!("no series was found: mark a curve with {start} and {end}, or a marker with {markers}");
    let request = Request { kind, ..app.project().request(&place) };
    Order { names: [READING_SERIES, "read the series"], request, taking: place.into(), nothing }.run(app, |app, new| {
        app.say(format!("read {} series on your axes", new.len()));
        match app.project().users_of(app.series().calibration).filter(|series| series.is_corrected()).count() {
            0 => {}
            count => app.say(format!("kept {count} that you have corrected")),
        }
    })
}
