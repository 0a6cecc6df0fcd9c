//! The doubts as a queue, the gravest first.

use crossterm::event::{KeyCode, KeyEvent};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::answers::{self, Answer};
use super::lettering;
use crate::axes::Axis;
use crate::doubt::{Doubt, Subject};
use crate::project::{Data, Point, Rows};
use crate::text::counted;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::file::is_exported;
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::overlays::{Flow, Overlay};
use crate::tui::view::{CloseUp, Pin, Scene};
use crate::tui::workbench::{points, series};
use crate::tui::{keys, theme};

/// Of more doubts than this, only the gravest are marked in the picture.
const MOST_PINS: usize = 60;

pub const COMMANDS: &[Command] = &[Command::new(Menu::Action, "doubt", "Go to the next doubt, to settle it", doubt)
    .takes("[next|previous|accept]")
    .keys(&["!"])
    .completes(|_, start| starting(start, ["next", "previous", "accept"]))];

#[derive(Default)]
struct Queue {
    /// As of the last change.
    doubts: Vec<Doubt>,
    /// The one that was last shown, with the index that it had.
    present: Option<(usize, Doubt)>,
    is_open: bool,
}

pub fn opened(app: &mut App) -> Outcome {
    *app.state_mut() = Queue::default();
    count(app)
}

pub fn count(app: &mut App) -> Outcome {
    app.state_mut::<Queue>().doubts = app.project().queue();
    Ok(())
}

fn counted_doubts(app: &App) -> &[Doubt] {
    app.state::<Queue>().map_or(&[], |queue| &queue.doubts)
}

/// The doubt that was last shown, with its index now, if it is still open.
fn present(app: &App) -> Option<(usize, Doubt)> {
    let (_, shown) = app.state::<Queue>()?.present.as_ref()?;
    app.project().queue().into_iter().enumerate().find(|(_, doubt)| doubt == shown)
}

fn doubt(app: &mut App, typed: &str) -> Outcome {
    match typed {
        "" | "next" => step(app, 1),
        "previous" => step(app, -1),
        "accept" => {
            let first = || app.project().queue().into_iter().next();
            let doubt = present(app).map(|(_, doubt)| doubt).or_else(first).ok_or("there are no doubts")?;
            let told = words(app, &doubt);
            Answer::Right.give(app, &doubt)?;
            app.say(format!("accepted: {told}"));
            Ok(())
        }
        _ => Err("go to the `next` doubt or the `previous`, or `accept` the present one".into()),
    }
}

/// Where the present one has gone, the next is the one that took its place.
fn step(app: &mut App, by: isize) -> Outcome {
    let all = app.project().queue();
    if all.is_empty() {
        return Err("there are no doubts".into());
    }
    let last = app.state_mut::<Queue>().present.as_ref().map_or(0, |(index, _)| *index);
    let index = present(app).map_or(last as isize + by.min(0), |(index, _)| index as isize + by);
    let index = index.rem_euclid(all.len() as isize) as usize;
    show(app, &all[index]);
    let queue = app.state_mut::<Queue>();
    queue.present = Some((index, all[index].clone()));
    if !std::mem::replace(&mut queue.is_open, true) {
        app.open(Review::default());
    }
    Ok(())
}

fn show(app: &mut App, doubt: &Doubt) {
    let all = &app.project().series;
    let user = |calibration| {
        Some(app.series_index()).into_iter().chain(0..all.len()).find(|&it| all[it].calibration == calibration)
    };
    app.selected_series =
        doubt.subject.series().or(doubt.subject.calibration().and_then(user)).unwrap_or(app.series_index());
    points::tick(app);
    let middle = || doubt.subject.series().map(|_| app.series().places()).and_then(|it| it.get(it.len() / 2).copied());
    if let Some(at) = doubt.at.or_else(middle) {
        app.reveal(at);
    }
    if let Subject::Point(_, index) = doubt.subject {
        points::select(app, index);
    }
}

/// With its place in the figure's own words and values, where it lies in a plot.
pub fn words(app: &App, doubt: &Doubt) -> String {
    let is_word = app.project().word_in_doubt(doubt).is_some();
    let in_values = doubt.at.filter(|_| !is_word).and_then(|at| {
        let series = match doubt.subject {
            Subject::Calibration(index) => {
                let plot = &app.project().calibrations[index].plot;
                let is_in_legend = plot.legends.iter().any(|legend| legend.contains(at));
                plot.frame.as_ref().filter(|frame| frame.contains(at) && !is_in_legend)?;
                app.project().users_of(index).next()?
            }
            subject => &app.project().series[subject.series()?],
        };
        let mapping = app.mapping_of(series).ok()?;
        let row = Rows::new(series, app.project().calibration_of(series), Some(&mapping))
            .of(0, &Point::new(at), None)
            .ok()?;
        let values = mapping.describe(at).ok()?;
        let told = |axis: Axis| {
            row.label(axis).map_or(format!("{} {}", ["x", "y"][axis as usize], values[axis as usize]), String::from)
        };
        Some(format!("{}, {}", told(Axis::X), told(Axis::Y)))
    });
    let words = in_values.map_or_else(|| doubt.to_string(), |place| doubt.kind.words(&place));
    format!("{}{words}", app.project().owner_of(doubt.subject))
}

pub fn next_step(app: &App) -> Option<String> {
    // The tracer's own doubts have their own advice.
    let is_of_trace = matches!(app.series().data, Data::Traced(_)) && !app.series().doubts.is_empty();
    let has_values = app.mapping().is_ok() || !app.series().needs_calibration();
    if is_of_trace || !has_values || !app.series().has_data() || is_exported(app) {
        return None;
    }
    let [doubt, missed, pick, export] = ["doubt", "missed", "pick", "export"].map(|line| app.key(line));
    let (mend, export) = (format!("`{missed}` adds  `{pick}` corrects"), format!("`{export}` exports"));
    match counted_doubts(app).len() {
        0 => (app.series().as_read.is_some() && !app.series().trace_is_outdated()).then(|| format!("{export}  {mend}")),
        count => Some(format!("settle {} with `{doubt}`  {mend}  {export}", counted(count, "doubt"))),
    }
}

pub fn decorate(app: &App, scene: &mut Scene) {
    let shown: Vec<_> = app.shown_series().map(|(index, _)| index).collect();
    let doubts = counted_doubts(app).iter().filter(|it| it.subject.series().is_none_or(|it| shown.contains(&it)));
    let places = doubts.filter(|doubt| !matches!(doubt.subject, Subject::Axis(..))).filter_map(|doubt| doubt.at);
    scene.pins.extend(places.take(MOST_PINS).map(|at| Pin::new(at, "?", app.preferences.doubt_color)));
}

/// On the lower edge of the panes.
pub fn draw_count(app: &App, buffer: &mut Buffer) {
    let (body, count) = (app.areas().body, counted_doubts(app).len());
    if count > 0 && body.height > 0 {
        let edge = Rect::new(body.x, body.bottom() - 1, body.width.saturating_sub(2), 1);
        let text = Span::styled(format!(" {} ", counted(count, "doubt")), theme::WARNING.not_dim());
        Line::from(text).right_aligned().render(edge, buffer);
    }
}

/// Shows the present doubt, and takes its answers. Any other key that is more than a look ends it, and acts.
#[derive(Default)]
struct Review {
    /// The doubt that it shows, and its word if it is about one.
    shown: Option<(Doubt, Option<CloseUp>)>,
}

impl Review {
    fn close(app: &mut App) -> Outcome<Flow> {
        app.state_mut::<Queue>().is_open = false;
        Ok(Flow::Close)
    }
}

impl Overlay for Review {
    fn key(&mut self, key: KeyEvent, app: &mut App) -> Outcome<Flow> {
        let (Some((_, doubt)), letter) = (present(app), keys::typed(key)) else { return Self::close(app) };
        let letter = letter.or((key.code == KeyCode::Enter).then_some('y'));
        match (letter.and_then(|letter| answers::by_key(app, &doubt, letter)), app.keymap.line(key)) {
            (Some(answer), _) if answer.is_a_mode() => {
                answer.give(app, &doubt)?;
                return Self::close(app);
            }
            (Some(answer), _) => answer.give(app, &doubt)?,
            _ if key.code == KeyCode::Esc => return Self::close(app),
            (_, Some("doubt" | "next")) => step(app, 1)?,
            (_, Some("previous")) => step(app, -1)?,
            (_, line) if app.keymap.only_looks(key) || matches!(line, Some("undo" | "redo")) => return Ok(Flow::Pass),
            _ => {
                let flow = Self::close(app);
                let outcome = app.press(key);
                app.report(outcome);
                return flow;
            }
        }
        Ok(Flow::Stay)
    }

    fn tick(&mut self, app: &mut App) -> Outcome<Flow> {
        // An answer may still be asking for more.
        if !app.overlays.is_empty() {
            self.shown = None;
            return Ok(Flow::Stay);
        }
        if present(app).is_none() && step(app, 1).is_err() {
            app.say("no doubts are left");
            return Self::close(app);
        }
        let Some((index, doubt)) = present(app) else { return Self::close(app) };
        let told = format!("doubt {} of {}: {}", index + 1, app.project().queue().len(), words(app, &doubt));
        if app.message.as_ref().is_none_or(|(_, said)| !said.ends_with(&told)) {
            app.say(told);
        }
        if self.shown.as_ref().is_none_or(|(shown, _)| *shown != doubt) {
            let word = app.project().word_in_doubt(&doubt).and_then(|word| lettering::of(app, word, doubt.at));
            self.shown = Some((doubt, word));
        }
        Ok(Flow::Stay)
    }

    fn guide(&self, app: &App) -> String {
        let answers = self.shown.iter().map(|(doubt, _)| answers::offered(app, doubt)).collect::<String>();
        format!("{answers}`{}` next  `Esc` leaves", app.key("doubt"))
    }

    fn decorate(&self, _: &App, scene: &mut Scene) {
        scene.lettering = self.shown.as_ref().and_then(|(_, word)| word.clone());
    }

    /// The series have their numbers there.
    fn draw(&mut self, app: &App, buffer: &mut Buffer) {
        let is_of_series =
            self.shown.as_ref().is_some_and(|(doubt, word)| doubt.subject.series().is_some() && word.is_none());
        if is_of_series && app.project().series.len() > 1 {
            series::draw_numbered(app, buffer);
            draw_count(app, buffer);
        }
    }
}
