//! Choosing a page of a paper, and a figure on it.

#[cfg(test)]
mod tests;

use std::collections::HashSet;

use super::app::{App, Outcome};
use super::commands::file::keeping_work;
use super::commands::{Command, Menu};
use super::extension::Extension;
use super::opened::Opened;
use super::overlays::{Chooser, Item};
use crate::picture::{Figure, Selection};

pub const EXTENSION: Extension = Extension { commands: &[COMMANDS], ..Extension::NONE };

const COMMANDS: &[Command] = &[
    Command::new(Menu::File, "page", "Go to another page or figure of a PDF or a TIFF", page).takes("[N]"),
    Command::new(Menu::File, "figure", "Take one figure of this page, or all of the page", figure).takes("[N|all]"),
    Command::new(Menu::File, "next-figure", "Go on to the next figure of the paper", next_figure).keys(&["Ctrl-f"]),
];

fn present_page(app: &App) -> u32 {
    app.project().picture.selection.page.unwrap_or(1)
}

fn page(app: &mut App, typed: &str) -> Outcome {
    if typed.is_empty() { list(app, None) } else { take(app, Selection::of(Some(Selection::read_page(typed)?), None)) }
}

fn figure(app: &mut App, typed: &str) -> Outcome {
    let page = Some(present_page(app));
    if typed.is_empty() {
        list(app, page)
    } else {
        take(app, Selection::of(page, Some(Selection::read_figure(typed)?)))
    }
}

fn next_figure(app: &mut App, _: &str) -> Outcome {
    app.pyramid()?;
    let project = app.project().clone();
    let work = move |_: &_| -> Outcome<_> {
        let Selection { page, figure, .. } = project.picture.selection;
        // All of a page holds each of its figures.
        let present = (page.unwrap_or(1), figure.filter(|&it| it != Selection::WHOLE_PAGE).unwrap_or(u32::MAX));
        let next = project.picture_file()?.figures()?.into_iter().find(|it| (it.page, it.number) > present);
        Ok(next.ok_or("this is the last figure of the file")?)
    };
    app.jobs.run("looking for figures", work, |app, next| take(app, next?.selection()));
    Ok(())
}

/// Of one page, or of all.
fn list(app: &mut App, page: Option<u32>) -> Outcome {
    app.pyramid()?;
    let project = app.project().clone();
    let work = move |_: &_| -> Outcome<_> { Ok(project.picture_file()?.choices(page)?) };
    app.jobs.run("looking for figures", work, |app, choices| {
        offer(app, choices?);
        Ok(())
    });
    Ok(())
}

pub fn offer(app: &mut App, mut choices: Vec<Figure>) {
    // A page without a figure holds only text.
    let pictured: HashSet<_> = choices.iter().filter(|it| !it.is_bare_page()).map(|it| it.page).collect();
    choices.retain(|figure| pictured.is_empty() || pictured.contains(&figure.page));
    app.say(format!("this is page {}, and {} takes another", present_page(app), app.key("page")));
    let items = choices.iter().map(|figure| Item::new(figure.name(), figure.to_string())).collect();
    let chosen = move |app: &mut App, name: &str| {
        let figure = choices.iter().find(|figure| figure.name() == name).ok_or("there is no such page or figure")?;
        take(app, figure.selection())
    };
    app.open(Chooser::of("Choose a figure", items, chosen));
}

/// Starts a new project on another part of the same file.
fn take(app: &mut App, wish: Selection) -> Outcome {
    app.pyramid()?;
    let project = app.project().clone();
    let work = move |_: &_| -> Outcome<_> {
        Opened::part_of(&project.picture_file()?, wish, project.picture.embedded.is_some())
    };
    app.jobs.run("opening", work, |app, opened| {
        let opened = opened?;
        let show = |app: &mut App| {
            app.show(opened);
            Ok(())
        };
        keeping_work(app, Box::new(show))
    });
    Ok(())
}
