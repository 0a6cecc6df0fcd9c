//! The likely answers to a doubt, each on one key.

use super::{adjusting, wholes, words};
use crate::doubt::{Doubt, Kind, Subject};
use crate::project::{Point, Word};
use crate::tui::app::{App, Outcome};
use crate::tui::keys::MOST_INDICES;
use crate::tui::workbench::{points, series};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Right,
    /// The point, or else the series.
    Remove,
    /// The point belongs to this series, or else its whole series does.
    BelongsTo(usize),
    OtherAxis(usize),
    /// The correction that the figure offers for a calibration.
    Correct,
    TypeValues,
    Retype(Word),
    AdjustBar,
    Adjust,
    /// A bar where none was seen.
    InsertBar,
    ShowMissed,
}

/// Each with its key and its words, but for those that name a series.
fn lettered(app: &App, doubt: &Doubt) -> Vec<(char, &'static str, Answer)> {
    let (project, mut all) = (app.project(), vec![('y', "it is right", Answer::Right)]);
    if let Some(word) = project.word_in_doubt(doubt) {
        all.push(('r', "retype it", Answer::Retype(word)));
        return all;
    }
    match (&doubt.kind, doubt.subject) {
        (Kind::ContradictedReference { .. }, _) => all.push(('v', "take the label's value", Answer::Correct)),
        _ if project.corrected(doubt).is_some() => all.push(('v', "correct it so", Answer::Correct)),
        (Kind::UnreadAxis { .. }, _) => all.push(('v', "type the values", Answer::TypeValues)),
        (kind, Subject::Point(..)) if kind.is_about_error_bars() => all.push(('e', "error bar", Answer::AdjustBar)),
        (_, Subject::Point(..)) => all.push(('m', "move it", Answer::Adjust)),
        (Kind::MissingBar, Subject::Series(_)) if doubt.at.is_some() => all.push(('i', "insert it", Answer::InsertBar)),
        (
            Kind::LeftOver
            | Kind::MissedMarker
            | Kind::UnmatchedEntry { .. }
            | Kind::MissingBar
            | Kind::MissedBar
            | Kind::MissingBox,
            _,
        ) => all.push(('i', "insert it", Answer::ShowMissed)),
        _ => {}
    }
    match doubt.subject {
        Subject::Point(..) => all.push(('d', "remove it", Answer::Remove)),
        Subject::Series(index) => {
            all.extend(project.other_axis_for(index).map(|other| ('a', "other axis", Answer::OtherAxis(other))));
            all.push(('d', "drop series", Answer::Remove));
        }
        _ => {}
    }
    all
}

/// How many series a digit can name.
fn homes(app: &App, doubt: &Doubt) -> usize {
    let count = app.project().series.len().min(MOST_INDICES);
    let may_move = doubt.subject.series().is_some() && app.project().word_in_doubt(doubt).is_none();
    if may_move && count > 1 { count } else { 0 }
}

pub fn by_key(app: &App, doubt: &Doubt, key: char) -> Option<Answer> {
    let home = (key.to_digit(10).unwrap_or(0) as usize).checked_sub(1).filter(|&index| index < homes(app, doubt));
    let home =
        home.map(|index| if Some(index) == doubt.subject.series() { Answer::Right } else { Answer::BelongsTo(index) });
    home.or_else(|| lettered(app, doubt).into_iter().find(|answer| answer.0 == key).map(|answer| answer.2))
}

/// For the bottom line.
pub fn offered(app: &App, doubt: &Doubt) -> String {
    let mut text: String = lettered(app, doubt).iter().map(|(key, words, _)| format!("`{key}` {words}  ")).collect();
    let verb = if matches!(doubt.subject, Subject::Point(..)) { "to series" } else { "merge" };
    text.extend(Some(homes(app, doubt)).filter(|&count| count > 0).map(|count| format!("`1`-`{count}` {verb}  ")));
    text
}

impl Answer {
    /// Whether it goes on with keys of its own, in the place of the queue.
    pub fn is_a_mode(self) -> bool {
        matches!(self, Self::Adjust | Self::InsertBar | Self::ShowMissed)
    }

    pub fn give(self, app: &mut App, doubt: &Doubt) -> Outcome {
        match (self, doubt.subject) {
            (Self::Right, _) => app.edit("accept a doubt", |project| project.accept(doubt)),
            (Self::Remove, Subject::Point(series, index)) => {
                app.edit("remove a point", |project| project.change_points(series, |points| _ = points.remove(index)))?;
            }
            (Self::Remove, Subject::Series(index)) => series::delete(app, index)?,
            (Self::BelongsTo(home), Subject::Point(series, index)) => {
                series::try_edit(app, "move a point", |project| project.move_point(series, index, home))?;
            }
            (Self::BelongsTo(home), Subject::Series(index)) => {
                let checkpoint = app.document.history.checkpoint();
                app.edit("merge two series", |project| project.dismiss(doubt));
                wholes::merge(app, index, home).inspect_err(|_| app.document.history.roll_back(checkpoint))?;
                app.document.history.join_since(checkpoint, "merge two series");
            }
            (Self::OtherAxis(other), Subject::Series(index)) => app.edit("use the other axis", |project| {
                project.dismiss(doubt);
                project.give_calibration(index, other);
            }),
            (Self::Correct, _) => app.edit("correct the calibration", |project| project.correct(doubt)),
            (Self::Adjust, _) => adjusting::open(app)?,
            (Self::InsertBar, Subject::Series(series)) => {
                let bar = Point::new(doubt.at.unwrap_or(app.aim.cursor));
                let index = series::try_edit(app, "add a bar", |project| {
                    project.dismiss(doubt);
                    project.insert_point(series, bar)
                })?;
                adjusting::open_at(app, series, index)?;
            }
            (Self::ShowMissed, _) => app.execute("missed")?,
            (Self::TypeValues, _) => app.execute("auto")?,
            (Self::Retype(word), _) => words::ask(app, word, Some(doubt.clone())),
            (Self::AdjustBar, Subject::Point(series, index)) => {
                let is_lying = app.project().series[series].is_lying;
                points::select(app, index);
                app.execute(if is_lying { "x-error-bar" } else { "error-bar" })?;
            }
            _ => {}
        }
        Ok(())
    }
}
