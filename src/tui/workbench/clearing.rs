//! Clearing data, hints and marks. Like any edit, each can be undone.

use crate::project::{Data, Series};
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Data, "clear-data", "Remove the trace or the points of this series", |app, _| {
        clear(app, "the data", |series| {
            series.data = Data::Empty;
            series.dismiss_warnings();
        })
    }),
    Command::new(Menu::Data, "clear-hints", "Remove every hint of this series", |app, _| {
        clear(app, "the hints", |series| series.marks.hints.clear())
    }),
    Command::new(Menu::Data, "clear-doubts", "Drop the doubts about this series, once they are checked", |app, _| {
        clear(app, "the doubts", Series::dismiss_warnings)
    }),
    Command::new(Menu::Action, "reset-marks", "Take the references and the trace's marks off the picture", reset)
        .takes("[axes|trace]")
        .completes(|_, start| starting(start, ["axes", "trace"])),
];

fn clear(app: &mut App, what: &str, change: fn(&mut Series)) -> Outcome {
    let revision = app.document.history.revision();
    app.edit_series(&format!("clear {what}"), change);
    tell(app, revision, &format!("cleared {what}"))
}

fn reset(app: &mut App, which: &str) -> Outcome {
    if !["", "axes", "trace"].contains(&which) {
        return Err("reset the marks of the axes or of the trace, or with no word both".into());
    }
    let (revision, index) = (app.document.history.revision(), app.series_index());
    app.edit("reset the marks", |project| {
        let series = &mut project.series[index];
        if which != "trace" {
            project.calibrations[series.calibration].forget_places();
        }
        if which != "axes" {
            let marks = &mut series.marks;
            (marks.start, marks.direction, marks.end, marks.color_at) = (None, None, None, None);
        }
    });
    tell(app, revision, "reset the marks")
}

fn tell(app: &mut App, revision: u64, done: &str) -> Outcome {
    if app.document.history.revision() == revision {
        return Err("there is nothing of that to remove".into());
    }
    app.say(format!("{done}; {} undoes that", app.key("undo")));
    Ok(())
}
