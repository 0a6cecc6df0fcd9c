//! Typing the figure's words, and what it does not print: what its error bars are, and its sample sizes.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use strum::VariantNames;

use super::lettering;
use crate::axes::Axis;
use crate::doubt::Doubt;
use crate::project::{ErrorKind, Word};
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::overlays::{Chooser, Flow, Item, Overlay, Prompt};
use crate::tui::view::{CloseUp, Scene};
use crate::tui::workbench::list::with_name;
use crate::tui::workbench::{points, series};

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Axes, "x-title", "Type the title of the X axis", |app, typed| title(app, Axis::X, typed))
        .takes("[TEXT|none]"),
    Command::new(Menu::Axes, "y-title", "Type the title of the Y axis", |app, typed| title(app, Axis::Y, typed))
        .takes("[TEXT|none]"),
    Command::new(Menu::Data, "category", "Name the present point's category, or else the point", |app, typed| {
        reword(app, app.project().name_of_point(app.series_index(), points::present(app)?.0), typed)
    })
    .takes("[NAME]"),
    Command::new(Menu::Series, "panel-rename", "Type this panel's letter", |app, typed| {
        reword(app, Word::Panel(app.series().calibration), typed)
    })
    .takes("[LETTER]"),
    Command::new(Menu::File, "caption", "Type the figure's caption", |app, typed| reword(app, Word::Caption, typed))
        .takes("[TEXT|none]"),
    Command::new(Menu::Series, "error-kind", "Say what this series' error bars are", error_kind)
        .takes("[sd|se|ci95|iqr|range|none] [all]")
        .completes(|_, start| starting(start, ErrorKind::VARIANTS.iter().copied())),
    Command::new(
        Menu::Series,
        "sample-size",
        "Give this series' sample size; the table takes a point's own",
        sample_size,
    )
    .takes("[N|none] [all]"),
];

fn title(app: &mut App, axis: Axis, typed: &str) -> Outcome {
    reword(app, Word::Title(app.series().calibration, axis), typed)
}

/// Asks for the word, unless it was typed.
pub fn reword(app: &mut App, word: Word, typed: &str) -> Outcome {
    if typed.is_empty() {
        ask(app, word, None);
        return Ok(());
    }
    put(app, word, typed, None)
}

fn put(app: &mut App, word: Word, typed: &str, doubt: Option<&Doubt>) -> Outcome {
    let text = if typed == "none" && matches!(word, Word::Title(..) | Word::Caption) { "" } else { typed };
    let label = if matches!(word, Word::Name(_)) { "rename a series" } else { "type a word" };
    series::try_edit(app, label, |project| {
        doubt.inspect(|doubt| project.dismiss(doubt));
        project.reword(word, text)
    })
}

/// With the figure's own lettering enlarged beside the prompt.
pub fn ask(app: &mut App, word: Word, doubt: Option<Doubt>) {
    let label = match word {
        Word::Name(_) => "Name of the series: ".into(),
        Word::Label(..) => "Name of the point: ".into(),
        Word::Title(_, axis) => format!("Title of the {axis} axis: "),
        Word::Category(.., index) => format!("Name of category {}: ", index + 1),
        Word::Panel(_) => "Letter of the panel: ".into(),
        Word::Caption => "Caption: ".into(),
    };
    let (old, shown) = (app.project().word(word), lettering::of(app, word, doubt.as_ref().and_then(|it| it.at)));
    let prompt = Prompt::new(label, move |app, typed| put(app, word, typed, doubt.as_ref())).suggests(old);
    app.open(Naming { prompt, shown });
}

struct Naming {
    prompt: Prompt,
    shown: Option<CloseUp>,
}

impl Overlay for Naming {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        match (key.code, &mut self.shown) {
            (KeyCode::Up, Some(shown)) => shown.scrolled = shown.scrolled.saturating_sub(1),
            (KeyCode::Down, Some(shown)) => shown.scrolled = shown.scrolled.saturating_add(1),
            _ => return self.prompt.key(key, app),
        }
        Ok(Flow::Stay)
    }

    fn paste(&mut self, text: &str, app: &mut App) -> Outcome<Flow> {
        self.prompt.paste(text, app)
    }

    fn guide(&self, app: &App) -> String {
        self.prompt.guide(app)
    }

    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        self.prompt.draw(app, buffer);
    }

    fn decorate(&self, _: &App, scene: &mut Scene) {
        scene.lettering.clone_from(&self.shown);
    }
}

/// A value, and the series that it is for: this one, or all.
fn with_scope<'a>(app: &App, typed: &'a str) -> (&'a str, std::ops::Range<usize>) {
    match typed.strip_suffix(" all") {
        Some(value) => (value.trim(), 0..app.project().series.len()),
        None => (typed, app.series_index()..app.series_index() + 1),
    }
}

fn error_kind(app: &mut App, typed: &str) -> Outcome {
    const MEANINGS: [&str; 5] =
        ["standard deviation", "standard error of the mean", "95% confidence interval", "interquartile range", "range"];
    if typed.is_empty() {
        let items = ErrorKind::VARIANTS.iter().zip(MEANINGS).map(|(name, meaning)| Item::new(*name, meaning)).collect();
        app.open(Chooser::of("What the error bars are", items, error_kind));
        return Ok(());
    }
    let (name, indices) = with_scope(app, typed);
    let unknown = |_| format!("error bars are {} or none", ErrorKind::VARIANTS.join(", "));
    let kind = (name != "none").then(|| name.parse()).transpose().map_err(unknown)?;
    app.say(format!("the error bars of {} series are {name}", indices.len()));
    app.edit("say what the error bars are", |project| {
        project.series[indices].iter_mut().for_each(|it| it.error_kind = kind)
    });
    Ok(())
}

pub fn read_sample_size(typed: &str) -> Result<Option<u32>, String> {
    match typed.parse() {
        _ if typed == "none" => Ok(None),
        Ok(size @ 1..) => Ok(Some(size)),
        _ => Err(format!("`{typed}` is not a sample size: type a whole number from 1, or none")),
    }
}

fn sample_size(app: &mut App, typed: &str) -> Outcome {
    let old = app.series().sample_size.map(|size| size.to_string()).unwrap_or_default();
    with_name(app, typed, ("Sample size: ", &old), |app, typed| {
        let (value, indices) = with_scope(app, typed);
        let size = read_sample_size(value)?;
        app.say(format!("the sample size of {} series is {value}", indices.len()));
        app.edit("give a sample size", |project| {
            project.series[indices].iter_mut().for_each(|it| it.sample_size = size)
        });
        Ok(())
    })
}
