//! Checking the open project, and linking its picture again.

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use ratatui::style::Style;
use ratatui::text::Line;

use super::app::{App, Outcome};
use super::commands::{Command, Menu};
use super::extension::Extension;
use super::overlays::{Prompt, Question, Reader, complete_path};
use super::theme;
use crate::files::folder_of;
use crate::picture::Pyramid;
use crate::progress::Progress;
use crate::project::check::{Level, Report, Subject};
use crate::project::relink::Candidate;
use crate::text::printable;

pub const EXTENSION: Extension = Extension { commands: &[COMMANDS], opened, next_step, ..Extension::NONE };

const COMMANDS: &[Command] = &[
    Command::new(Menu::Action, "check", "Check the picture, the calibration, the code and the points", check),
    Command::new(Menu::File, "relink", "Link the project to its picture again, by its file or a folder", relink)
        .takes("[FILE]")
        .completes(complete_path),
];

fn opened(app: &mut App) -> Outcome {
    if app.document.picture_moved_from().is_some() {
        let found = app.document.picture_path().display().to_string();
        app.say(format!("the picture has moved to {found}; {} saves its new place", app.key("write")));
    }
    Ok(())
}

fn next_step(app: &App) -> Option<String> {
    let is_lost = app.picture.is_none() && !app.project().picture.path.is_empty() && !app.project().has_picture_file();
    is_lost.then(|| format!("the picture is missing: `{}` links it again", app.key("relink")))
}

fn check(app: &mut App, _: &str) -> Outcome {
    if app.opened_file.is_none() {
        return Err("nothing is open yet".into());
    }
    let subject = Subject::of(&app.document);
    let finish = |app: &mut App, report: Report| {
        // The first place that needs a look is then in the loupe.
        report.first_stray().inspect(|&at| app.reveal(at));
        *app.state_mut() = report;
        app.open(Reader::new("Check", lines));
        Ok(())
    };
    app.jobs.run("checking", move |_| subject.check().0, finish);
    Ok(())
}

fn lines(app: &App, width: u16) -> Vec<Line<'static>> {
    let Some(report) = app.state::<Report>() else { return Vec::new() };
    let style = |level| match level {
        Level::Note => Style::new(),
        Level::Warning => theme::WARNING,
        Level::Error => theme::ERROR,
    };
    let findings = report.findings.iter().map(|finding| (finding.to_string(), style(finding.level)));
    let facts = report.facts().into_iter().map(|fact| (fact, Style::new()));
    let item = |(text, style): (String, Style)| {
        let rows = theme::wrapped(&printable(&text), width.saturating_sub(2)).into_iter().enumerate();
        rows.map(move |(row, text)| Line::styled(format!("{} {text}", if row == 0 { '-' } else { ' ' }), style))
    };
    std::iter::once(Line::styled(report.headline(), theme::HEADING))
        .chain(findings.chain(facts).flat_map(item))
        .collect()
}

/// Without a name it looks beside the project, and asks for one if that finds nothing.
fn relink(app: &mut App, typed: &str) -> Outcome {
    let file = app.document.path().or(app.opened_file.as_deref()).ok_or("nothing is open yet")?;
    let (folder, project) = (folder_of(file).to_owned(), app.project().clone());
    let named: Option<PathBuf> = (!typed.is_empty()).then(|| app.folders.resolve(typed));
    let work = move |_: &Progress| -> Outcome<_> {
        let found = match project.seek_picture(named.as_deref(), &folder) {
            Ok(found) => found.ok_or("the picture is embedded in the project")?,
            Err(_) if named.is_none() => return Ok(None),
            Err(cause) => return Err(cause.into()),
        };
        let candidate = project.consider_picture(&found)?;
        Ok(Some((Arc::new(Pyramid::new(candidate.picture.clone())), candidate)))
    };
    app.jobs.run("looking for the picture", work, |app, found| {
        let Some((pyramid, candidate)) = found? else {
            let name = crate::project::relink::file_name(&app.project().picture);
            let label = printable(&format!("{name} was not found. Its file or folder: "));
            app.open(Prompt::new(label, relink).completes(complete_path));
            return Ok(());
        };
        let Some(difference) = &candidate.difference else { return take(app, &candidate, pyramid) };
        let text = format!("{difference}. All marks and points stay at their pixels. Take it?");
        app.open(Question::new(text, &[('y', "takes it"), ('n', "leaves it")], move |app, answer| {
            if answer == 'y' { take(app, &candidate, pyramid) } else { Ok(()) }
        }));
        Ok(())
    });
    Ok(())
}

fn take(app: &mut App, candidate: &Candidate, pyramid: Arc<Pyramid>) -> Outcome {
    app.edit("link the picture", |project| project.relink(candidate));
    app.picture = Some(pyramid);
    let name = Path::new(&app.project().picture.path).display().to_string();
    app.say(format!("linked to {name}; {} tells whether the points are on its ink", app.key("check")));
    Ok(())
}
