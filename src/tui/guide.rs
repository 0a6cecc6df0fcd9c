//! The bottom line, which always names the next step and its key.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Widget};

use super::app::App;
use super::commands::file::is_exported;
use super::extension::EXTENSIONS;
use super::jobs::Job;
use super::marks::Mark;
use super::theme;
use crate::axes::{CalibrationError, Mode};
use crate::project::Data;
use crate::trace::DoubtKind;

pub fn draw(app: &App, area: Rect, buffer: &mut Buffer) {
    let text = match (app.jobs.awaited(), app.overlays.last()) {
        (Some(job), _) => progress_of(job),
        (None, Some(overlay)) => overlay.guide(app),
        (None, None) => format!("Next: {}", next_step(app)),
    };
    let step = with_keys(&format!(" {text}"));
    let offers = [("command-line", "commands"), ("help", "help"), ("menu", "menu")];
    let offers = offers.map(|(line, name)| format!(" `{}` {name} ", app.key(line)));
    let fits = |offers: &Line| app.overlays.is_empty() && step.width() + offers.width() < usize::from(area.width);
    if let Some(offers) = (0..offers.len()).map(|first| with_keys(&offers[first..].concat())).find(fits) {
        offers.right_aligned().render(area, buffer);
    }
    step.render(area, buffer);
}

/// Work that goes on behind the keys.
pub fn draw_background_work(app: &App, area: Rect, buffer: &mut Buffer) {
    if let Some(job) = app.jobs.shown().filter(|_| app.overlays.is_empty() && !app.is_busy()) {
        Clear.render(area, buffer);
        with_keys(&format!(" {}", progress_of(job))).render(area, buffer);
    }
}

fn progress_of(job: &Job) -> String {
    format!("{} {} `Esc` stops", job.name, theme::bar(job.progress.share().into(), 20))
}

/// Text in which keys stand between backticks.
pub fn with_keys(text: &str) -> Line<'static> {
    let span = |(index, part): (usize, &str)| match index % 2 {
        0 => Span::raw(part.to_owned()),
        _ => Span::styled(part.to_owned(), theme::KEY),
    };
    text.split('`').enumerate().map(span).collect()
}

fn next_step(app: &App) -> String {
    let special = EXTENSIONS.iter().find_map(|extension| (extension.next_step)(app));
    special.or_else(|| calibration_step(app)).unwrap_or_else(|| data_step(app))
}

fn go_and_press(app: &App, place: &str, line: &str) -> String {
    format!("go to {place} (arrows or `{}`) and press `{}`", app.key("jump"), app.key(line))
}

fn calibration_step(app: &App) -> Option<String> {
    if app.picture.is_none() && app.series().data == Data::Empty {
        return Some(format!("press `{}` to open a picture", app.key("open")));
    }
    let error = app.mapping().err().filter(|_| app.series().needs_calibration())?;
    let missing = Mark::references(app.calibration()).into_iter().find(|mark| mark.place(app).is_none());
    Some(match (missing, &error) {
        (_, CalibrationError::NeedsThreePoints(_)) => go_and_press(app, "a point of known values", "ref 1"),
        (Some(Mark::X(0)), _) => go_and_press(app, "a tick of the X axis", "x-ref"),
        (Some(Mark::X(_)), _) => go_and_press(app, "a far tick of the X axis", "x-ref"),
        (Some(Mark::Y(0)), _) => go_and_press(app, "a tick of the Y axis", "y-ref"),
        (Some(Mark::Y(_)), _) => go_and_press(app, "a far tick of the Y axis", "y-ref"),
        (Some(Mark::Reference(index)), _) => {
            go_and_press(app, "a point of known values", &format!("ref {}", index + 1))
        }
        _ => {
            let lines: &[_] = match app.calibration().mode {
                Mode::FourPoints => &["x-ref", "y-ref"],
                Mode::ThreePoints => &["ref 1", "ref 2", "ref 3"],
            };
            let keys: Vec<_> = lines.iter().map(|line| format!("`{}`", app.key(line))).collect();
            format!("correct a reference with {}, or the kind of axes with `{}`", keys.join(" "), app.key("axes"))
        }
    })
}

fn data_step(app: &App) -> String {
    let (series, key) = (app.series(), |line| app.key(line));
    match series.data {
        Data::Empty if series.marks.start.is_none() => go_and_press(app, "the curve's start", "start"),
        Data::Empty if series.marks.end.is_none() => go_and_press(app, "the curve's end", "end"),
        Data::Empty => format!("press `{}` to trace the curve", key("trace")),
        _ if series.trace_is_outdated() => format!("press `{}` to trace again", key("trace")),
        _ if is_exported(app) && app.document.is_modified() => {
            format!("press `{}` to save the project, or `{}` to quit", key("write"), key("quit"))
        }
        _ if is_exported(app) => format!("press `{}` to quit, or `{}` to open another", key("quit"), key("open")),
        _ if series.marks.color_at.is_none()
            && series.doubts.iter().any(|it| matches!(it.kind, DoubtKind::Rule | DoubtKind::Hidden(_))) =>
        {
            format!(
                "if it has left the curve, press `{}` on the curve; else export with `{}`",
                key("color"),
                key("export")
            )
        }
        _ if !series.doubts.is_empty() => {
            format!(
                "check each doubt with `{}`, add a hint with `{}`, or export with `{}`",
                key("doubt"),
                key("hint"),
                key("export")
            )
        }
        _ => format!("press `{}` to export, or `{}` to choose fewer points", key("export"), key("choose")),
    }
}
