//! Markers, error bars and bars.

use super::{Order, warnings};
use crate::detect::Want;
use crate::detect::reading::{Request, SeriesKind};
use crate::doubt::Kind;
use crate::progress::Progress;
use crate::project::{Data, ErrorTracing, Kept, Place, Taking};
use crate::settings::preferences::Setting;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::workbench::points;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Action, "markers", "Find all markers like the one here, as a series", find_markers).keys(&["M"]),
    Command::new(
        Menu::Action,
        "bars",
        "Find the bars and name their categories; one value axis is enough",
        |app, names| find_columns(app, names, SeriesKind::Bars, ["finding bars", "find bars"], "bar"),
    )
    .takes("[NAME,NAME,...]"),
    Command::new(Menu::Action, "boxes", "Find the boxes of a box plot, as `bars` finds bars", |app, names| {
        find_columns(app, names, SeriesKind::Boxes, ["finding boxes", "find boxes"], "box")
    })
    .takes("[NAME,NAME,...]"),
    Command::new(Menu::Action, "trace-error-bars", "Give each point of this series its error bar along Y", error_bars)
        .takes("[none|min|mean|max|asymmetric]")
        .completes(|_, start| starting(start, ErrorTracing::offers())),
];

/// For where error bars are wanted even if single points do not get them.
fn some_tracing(app: &App) -> ErrorTracing {
    match app.preferences.error_tracing {
        ErrorTracing::None => ErrorTracing::Asymmetric,
        tracing => tracing,
    }
}

fn find_markers(app: &mut App, _: &str) -> Outcome {
    app.pyramid()?;
    app.calibrated()?;
    let (like, place) = (Some(app.aim_at(Want::Marker, "the example")?), Place::Beside(app.series_index()));
    let request = Request { like, kind: Some(SeriesKind::Markers), ..app.project().request(&place) };
    let taking = Taking { error_bars: Some(app.preferences.error_tracing), ..place.into() };
    Order { names: ["finding markers", "find markers"], request, taking, nothing: "no markers were found".into() }
        .run(app, |app, new| tell(app, new, ["marker", "markers"]))
}

fn find_columns(app: &mut App, names: &str, kind: SeriesKind, job: [&'static str; 2], one: &'static str) -> Outcome {
    app.pyramid()?;
    (app.project().check_for_reading(app.calibration()))
        .map_err(|cause| format!("{kind} need the two references of their value axis, or both axes: {cause}"))?;
    if !names.is_empty() && app.calibration().lone_axis().is_none() {
        return Err("names are for numbered categories: place the references of the value axis only".into());
    }
    let (place, tracing) = (Place::Beside(app.series_index()), app.preferences.error_tracing);
    let request = Request { kind: Some(kind), ..app.project().request(&place) };
    let taking = Taking { place, error_bars: (tracing != ErrorTracing::None).then_some(tracing), names: names.into() };
    Order { names: job, request, taking, nothing: format!("no {kind} were found") }
        .run(app, move |app, new| tell(app, new, [one, &kind.to_string()]))
}

fn tell(app: &mut App, new: &[usize], [one, many]: [&str; 2]) {
    let kind = app.series().kind();
    let found = new.iter().map(|&index| &app.project().series[index]).filter(|series| series.kind() == kind);
    let count: usize = found.map(|series| series.places().len()).sum();
    let home = if new.len() == 1 { app.series().name.clone() } else { format!("{} series", new.len()) };
    app.say(format!("found {count} {}, as {home}", if count == 1 { one } else { many }));
}

/// A point on which none is seen keeps the one that it has.
fn error_bars(app: &mut App, typed: &str) -> Outcome {
    let tracing = if typed.is_empty() { some_tracing(app) } else { ErrorTracing::read(typed)? };
    let mut all = match &app.series().data {
        Data::Points(points) if !points.is_empty() => points.clone(),
        _ => return Err(format!("this series has no single points: find them with {}", app.key("markers")).into()),
    };
    if tracing == ErrorTracing::None {
        points::edit(app, "remove the error bars", |all| all.iter_mut().for_each(|point| point.y_error = None))?;
        app.say("removed the error bars along Y");
        return Ok(());
    }
    app.calibrated()?;
    let (picture, project, calibration) =
        (app.pyramid()?.picture().clone(), app.project().clone(), app.calibration().clone());
    let work = move |progress: &Progress| -> Outcome<_> {
        let (mapping, count) = (project.mapping(&calibration)?, all.len());
        let (mut doubts, mut seen) = (Vec::new(), 0);
        for (index, point) in all.iter_mut().enumerate() {
            progress.reach(index as f32 / count as f32)?;
            let (traced, doubt) = point.with_traced_bar(&picture, tracing, &mapping)?;
            doubts.extend(doubt);
            match traced.y_error {
                Some(_) => (*point, seen) = (traced, seen + 1),
                None => doubts.push(Kept::about_point(Kind::MissingErrorBar, point.at)),
            }
        }
        Ok((all, seen, doubts))
    };
    app.jobs.run("tracing error bars", work, |app, traced| {
        let (all, seen, doubts) = traced?;
        if seen == 0 {
            return Err("no error bar is seen on any point of this series".into());
        }
        app.say(format!("traced the error bars of {seen} of {}", points::counted(all.len())));
        app.edit_series("trace the error bars", |series| {
            series.data = Data::Points(all);
            series.warnings.retain(|kept| !kept.kind.is_about_error_bars());
            series.warnings.extend(doubts);
        });
        warnings::tell(app);
        Ok(())
    });
    Ok(())
}
