//! Tracing a curve: running the tracer, keeping up with its marks, and showing what it found.

mod controls;
mod placing;
mod replay;

use std::sync::Arc;

pub use self::placing::pick_region;
use super::app::{App, Outcome};
use super::commands::{Command, Menu, starting};
use super::extension::Extension;
use super::overlays::{Chooser, Item, Prompt, Question};
use super::view::{Scene, Stroke};
use crate::geometry::Pixel;
use crate::picture::{Color, Pyramid};
use crate::project::{Data, Series};
use crate::trace::{Choice, Controls, Marks, Trace, WAYS, taking_part};

pub const EXTENSION: Extension = Extension {
    commands: &[placing::COMMANDS, COMMANDS, controls::COMMANDS, replay::COMMANDS],
    tabs: &[controls::TAB],
    opened,
    picture_changed,
    tick,
    decorate,
    ..Extension::NONE
};

pub const TRACING: &str = "tracing";
const SIFTING: &str = "finding the pixels that take part";

const COMMANDS: &[Command] = &[
    Command::new(Menu::Action, "trace", "Trace the curve; from then on the trace follows its marks", ask_trace)
        .keys(&["t"]),
    Command::new(Menu::Data, "choose", "Choose which points of the trace become data", choose)
        .takes("[WAY[=AMOUNT]]")
        .keys(&["N"])
        .completes(|_, start| starting(start, WAYS.iter().map(|way| way.name))),
    Command::new(Menu::View, "ink", "Show in black the pixels that take part in the trace", toggle_ink).keys(&["I"]),
];

type Chosen = Result<Vec<Pixel>, String>;

/// All that a trace depends on.
#[derive(Clone, PartialEq)]
struct Order {
    series: usize,
    marks: Marks,
    controls: Controls,
}

impl Order {
    fn of(app: &App) -> Self {
        Self { series: app.series_index(), marks: app.series().marks.clone(), controls: app.series().controls }
    }

    /// The series remembers these marks with the trace, even if its own have moved on since.
    fn deliver(self, series: &mut Series, trace: Trace) {
        let present =
            (std::mem::replace(&mut series.marks, self.marks), std::mem::replace(&mut series.controls, self.controls));
        series.set_trace(trace);
        (series.marks, series.controls) = present;
    }
}

#[derive(Default)]
struct Tracing {
    /// So that a trace that failed or was stopped is not tried again and again.
    tried: Option<Order>,
    /// The black-and-white view while it is on, and what it was last asked for.
    ink: Option<(Option<Arc<Pyramid>>, Option<Order>)>,
    /// The points chosen from the trace, for a revision and a series.
    chosen: Option<((u64, usize), Chosen)>,
}

fn opened(app: &mut App) -> Outcome {
    *app.state_mut() = Tracing { tried: Some(Order::of(app)), ..Tracing::default() };
    Ok(())
}

fn picture_changed(app: &mut App) -> Outcome {
    [TRACING, SIFTING].into_iter().for_each(|job| app.jobs.stop(job));
    let tracing = app.state_mut::<Tracing>();
    (tracing.tried, tracing.ink) = (None, tracing.ink.take().map(|_| (None, None)));
    Ok(())
}

fn tick(app: &mut App) -> Outcome {
    follow_marks(app);
    update_ink(app);
    update_chosen(app);
    Ok(())
}

fn ask_trace(app: &mut App, _: &str) -> Outcome {
    if !matches!(&app.series().data, Data::Points(points) if !points.is_empty()) {
        return run_trace(app);
    }
    let answers = &[('y', "replaces"), ('s', "new series"), ('n', "keeps them")];
    app.open(Question::new("Tracing replaces the single points of this series. Go on?", answers, |app, answer| {
        if answer == 's' {
            let marks = app.series().marks.clone();
            app.execute("series-new")?;
            let index = app.series_index();
            app.document.history.amend(|project| project.series[index].marks = marks);
        }
        if answer == 'n' { Ok(()) } else { run_trace(app) }
    }));
    Ok(())
}

fn run_trace(app: &mut App) -> Outcome {
    start(app, |app, order, trace| {
        app.edit_series("trace", |series| order.deliver(series, trace));
        app.tab = controls::TAB.title;
        summarize(app);
    })?;
    app.jobs.wait_for(TRACING);
    Ok(())
}

fn start(app: &mut App, finish: fn(&mut App, Order, Trace)) -> Outcome {
    let (figure, order) = (super::reading::figure(app)?, Order::of(app));
    app.state_mut::<Tracing>().tried = Some(order.clone());
    let work = move |progress: &_| {
        crate::detect::follow(&figure, &order.marks, order.controls, progress).map(|trace| (order, trace))
    };
    app.jobs.start(TRACING, work, move |app, result| {
        let (order, trace) = result?;
        finish(app, order, trace);
        Ok(())
    });
    Ok(())
}

/// While an overlay moves a mark or a control, keys do not wait, and each trace that ends starts the next.
fn follow_marks(app: &mut App) {
    let series = app.series();
    if !series.trace_is_outdated() {
        app.state_mut::<Tracing>().tried = None;
    } else if series.marks.start.and(series.marks.end).is_some() && !app.jobs.is_running(TRACING) {
        let order = Some(Order::of(app));
        if app.picture.is_some() && app.state_mut::<Tracing>().tried != order {
            let outcome = start(app, take_retrace);
            app.report(outcome);
        }
    }
    if app.overlays.is_empty() {
        app.jobs.wait_for(TRACING);
    }
}

fn take_retrace(app: &mut App, order: Order, trace: Trace) {
    if app.project().series.get(order.series).is_some_and(Series::trace_is_outdated) {
        let index = order.series;
        app.document.history.amend(|project| order.deliver(&mut project.series[index], trace));
        if app.overlays.is_empty() && !app.series().trace_is_outdated() {
            summarize(app);
        }
    }
}

fn summarize(app: &mut App) {
    let (Data::Traced(traced), doubts) = (&app.series().data, &app.series().doubts) else { return };
    let traced = format!("traced {} points", traced.path.len());
    match &doubts[..] {
        [] => app.say(traced),
        [only] => app.warn(format!("{traced}, but {only}")),
        [first, ..] => app.warn(format!("{traced}, with {} doubts; first, {first}", doubts.len())),
    }
}

fn choose(app: &mut App, typed: &str) -> Outcome {
    if typed.is_empty() {
        let items = WAYS.iter().map(|way| Item::new(way.name, way.help)).collect();
        app.open(Chooser::of("Which points", items, choose));
        return Ok(());
    }
    let Some(way) = WAYS.iter().find(|way| way.name == typed && (way.make)(String::new()) != Choice::All) else {
        return set_choice(app, typed.parse()?);
    };
    let (make, (name, amount)) = (way.make, app.series().choice.parts());
    let prompt = Prompt::new(format!("{}: ", way.help), move |app, amount| set_choice(app, make(amount.into())));
    app.open(prompt.suggests(if name == way.name { amount.into() } else { String::new() }));
    Ok(())
}

pub fn set_choice(app: &mut App, choice: Choice) -> Outcome {
    match (&app.series().data, app.mapping()) {
        (Data::Traced(traced), Ok(mapping)) => {
            let selection = choice.apply(&traced.path, &mapping)?;
            app.say(format!("{choice} gives {} points", selection.points.len()));
            selection.warning.into_iter().for_each(|warning| app.warn(warning));
        }
        _ => app.say(format!("a trace will give the points {choice}")),
    }
    app.edit_series("choose points", |series| series.choice = choice);
    app.tab = controls::TAB.title;
    Ok(())
}

fn update_chosen(app: &mut App) {
    let key = (app.document.history.revision(), app.series_index());
    if app.state_mut::<Tracing>().chosen.as_ref().is_some_and(|chosen| chosen.0 == key) {
        return;
    }
    let points = match (&app.series().data, app.mapping()) {
        (Data::Traced(traced), Ok(mapping)) if app.series().choice != Choice::All => {
            let selection = app.series().choice.apply(&traced.path, &mapping).map_err(|error| error.to_string());
            Some(selection.map(|selection| selection.points.iter().map(|point| point.at).collect()))
        }
        _ => None,
    };
    app.state_mut::<Tracing>().chosen = points.map(|points| (key, points));
}

fn chosen(app: &App) -> Option<&Chosen> {
    app.state::<Tracing>()?.chosen.as_ref().map(|chosen| &chosen.1)
}

fn toggle_ink(app: &mut App, _: &str) -> Outcome {
    if app.state_mut::<Tracing>().ink.take().is_some() {
        app.jobs.stop(SIFTING);
        return Ok(());
    }
    let marks = &app.series().marks;
    marks.color_at.or(marks.start).ok_or("place the start or the colour mark first, to tell which ink is meant")?;
    app.say(format!("black pixels take part in the trace; {} shows the picture again", app.key("ink")));
    app.state_mut::<Tracing>().ink = Some((None, None));
    Ok(())
}

fn update_ink(app: &mut App) {
    if app.state_mut::<Tracing>().ink.is_none() || app.jobs.is_running(SIFTING) {
        return;
    }
    let (order, picture) = (Order::of(app), app.picture.as_ref().map(|pyramid| pyramid.picture().clone()));
    let (Some(picture), Some((_, asked))) = (picture, &mut app.state_mut::<Tracing>().ink) else { return };
    if asked.replace(order.clone()).as_ref() == Some(&order) {
        return;
    }
    let work = move |progress: &_| {
        taking_part(&picture, &order.marks, order.controls, progress).map(|view| Arc::new(Pyramid::new(Arc::new(view))))
    };
    app.jobs.start(SIFTING, work, |app, view| {
        if let Some((shown, _)) = &mut app.state_mut::<Tracing>().ink {
            *shown = view.as_ref().ok().cloned();
        }
        Ok(view.map(drop)?)
    });
}

/// The preferred colour, unless it would be lost on this ink.
fn trace_color(app: &App, ink: Option<Color>) -> Color {
    let color = app.preferences.trace_color;
    if ink.is_some_and(|ink| ink.difference(color) < 110) { Color(color.0.map(|channel| !channel)) } else { color }
}

fn decorate(app: &App, scene: &mut Scene) {
    let (preferences, marks) = (&app.preferences, &app.series().marks);
    scene.picture = app.state::<Tracing>().and_then(|tracing| tracing.ink.as_ref()?.0.clone());
    for (_, series) in app.shown_series() {
        if let Data::Traced(traced) = &series.data {
            scene.strokes.push(Stroke::new(
                traced.path.clone(),
                series.mark_color.unwrap_or_else(|| trace_color(app, series.color)),
                '*',
            ));
        }
    }
    let points = chosen(app).and_then(|points| points.as_ref().ok()).filter(|_| app.series().visible);
    scene.dots.extend(points.into_iter().flatten().map(|&at| (at, preferences.point_color)));
    let regions = marks.within.iter().chain(&marks.ignore).filter(|_| preferences.indicators);
    scene.strokes.extend(regions.map(|region| Stroke::closed(region.outline(), preferences.region_color, ':')));
    scene.strokes.extend(
        marks
            .hints
            .iter()
            .filter(|_| preferences.indicators)
            .map(|hint| Stroke::new(vec![hint.from, hint.to], preferences.hint_color, '~')),
    );
    if let Some((start, degrees)) = marks.start.zip(marks.direction).filter(|_| preferences.indicators) {
        let tip = start + Pixel::toward(degrees) * (2.5 * app.viewport().cell.y);
        scene.strokes.push(Stroke::new(vec![start, tip], preferences.start_color, '~'));
    }
}
