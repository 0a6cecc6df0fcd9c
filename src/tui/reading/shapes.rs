//! Markers, error bars and bars.

use super::{add_series, warnings};
use crate::axes::Calibration;
use crate::detect::shapes::{Scope, bars, marker_radius, markers};
use crate::detect::{Want, plot_around};
use crate::geometry::Pixel;
use crate::picture::Picture;
use crate::progress::Progress;
use crate::project::preferences::{ErrorTracing, Setting};
use crate::project::shapes::{Reading, lone_axis, number_categories, plot_middle};
use crate::project::{Data, Series};
use crate::trace::Marks;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::workbench::points;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Action, "markers", "Find all markers like the one here, as a series", find_markers).keys(&["M"]),
    Command::new(Menu::Action, "bars", "Find the bars and name their categories; one value axis is enough", find_bars)
        .takes("[NAME,NAME,...]"),
    Command::new(Menu::Action, "trace-error-bars", "Give each point of this series its error bar along Y", error_bars)
        .takes("[none|min|mean|max|asymmetric]")
        .completes(|_, start| starting(start, ErrorTracing::offers())),
];

/// The plot at a place, as the person's regions narrow it.
fn scope(picture: &Picture, at: Pixel, marks: Marks, progress: &Progress) -> Outcome<Scope> {
    let plot = plot_around(picture, at, progress)?;
    Ok(Scope { within: marks.within.or(plot.within), ignore: [marks.ignore, plot.ignore].concat() })
}

/// For where error bars are wanted even if single points do not get them.
fn some_tracing(app: &App) -> ErrorTracing {
    match app.preferences.error_tracing {
        ErrorTracing::None => ErrorTracing::Asymmetric,
        tracing => tracing,
    }
}

fn find_markers(app: &mut App, _: &str) -> Outcome {
    let picture = app.pyramid()?.picture().clone();
    app.calibrated()?;
    let like = app.aim_at(Want::Marker, "the example")?;
    let (project, calibration) = (app.project().clone(), app.calibration().clone());
    let (marks, tracing) = (app.series().marks.clone(), app.preferences.error_tracing);
    let work = move |progress: &Progress| -> Outcome<_> {
        let found = markers(&picture, like, &scope(&picture, like, marks, progress)?, progress)?;
        Ok((Reading::of_markers(&picture, found, tracing, &project.mapping(&calibration)?)?, calibration))
    };
    app.jobs.run("finding markers", work, |app, found| take(app, "marker", found?));
    Ok(())
}

fn find_bars(app: &mut App, names: &str) -> Outcome {
    let picture = app.pyramid()?.picture().clone();
    let (project, mut calibration) = (app.project().clone(), app.calibration().clone());
    let (middle, right) = plot_middle(&project, &calibration)
        .map_err(|cause| format!("bars need the two references of their value axis, or both axes: {cause}"))?;
    if !names.is_empty() && lone_axis(&calibration).is_none() {
        return Err("names are for numbered categories: place the references of the value axis only".into());
    }
    let (names, marks, tracing) = (names.to_owned(), app.series().marks.clone(), some_tracing(app));
    let work = move |progress: &Progress| -> Outcome<_> {
        let mut found =
            bars(&picture, &scope(&picture, middle, marks, progress)?, right).ok_or("no bars were found")?;
        number_categories(&mut found, &mut calibration, &names)?;
        Ok((Reading::of_bars(found, tracing, &project.mapping(&calibration)?)?, calibration))
    };
    app.jobs.run("finding bars", work, |app, found| take(app, "bar", found?));
    Ok(())
}

/// The new series keep the regions, so that the next search has them too.
fn take(app: &mut App, noun: &str, (mut reading, calibration): (Reading, Calibration)) -> Outcome {
    let size = |series: &Series| if let Data::Points(points) = &series.data { points.len() } else { 0 };
    let (count, series_count) = (reading.series.iter().map(size).sum::<usize>(), reading.series.len());
    let Marks { within, ignore, .. } = app.series().marks.clone();
    let regions = Marks { within, ignore, ..Marks::default() };
    for series in &mut reading.series {
        (series.marks, series.controls) = (regions.clone(), app.series().controls);
    }
    let mut project = app.project().clone();
    project.calibrations[app.series().calibration] = calibration;
    app.selected_series = add_series(&mut project, app.series_index(), reading.series)?;
    app.edit(&format!("find {noun}s"), |present| *present = project);
    let home = if series_count == 1 { app.series().name.clone() } else { format!("{series_count} series") };
    app.say(format!("found {}, as {home}", crate::text::counted(count, noun)));

    warnings::tell(app);
    Ok(())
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
            let radius = marker_radius(&picture, point.at).unwrap_or(0.0);
            let (traced, doubt) = point.with_traced_bar(&picture, radius, tracing, &mapping)?;
            doubts.extend(doubt);
            match traced.y_error {
                Some(_) => (*point, seen) = (traced, seen + 1),
                None => doubts.push(format!("no error bar is seen on point {} at {}", index + 1, point.at)),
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
            series.warnings.retain(|warning| !warning.contains("error bar"));
            series.warnings.extend(doubts);
        });
        warnings::tell(app);
        Ok(())
    });
    Ok(())
}
