//! Copying the data to the clipboard of the machine at which the person sits, by OSC 52.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::points::counted;
use crate::formats::Format;
use crate::tui::app::{App, Outcome, Request};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::terminal::{Pane, System, passed_through};

/// Some terminals drop a longer sequence without a word.
const SAFE_LENGTH: usize = 100_000;
/// A longer one would hold up a slow link, and few terminals take it.
const MOST_LENGTH: usize = 8 << 20;
const TMUX_ADVICE: &str = "tmux needs `set -g set-clipboard on` or `set -g allow-passthrough on`";

pub const COMMANDS: &[Command] =
    &[Command::new(Menu::Edit, "copy", "Copy the values to your own clipboard, through SSH too", copy)
        .takes("[FORMAT]")
        .keys(&["Ctrl-y"])
        .completes(|_, start| starting(start, ["tsv", "csv", "json", "text"]))];

/// With tabs unless told otherwise, since that is what a spreadsheet pastes.
fn copy(app: &mut App, format: &str) -> Outcome {
    let (format, project) = (if format.is_empty() { Format::Tsv } else { format.parse()? }, app.project().clone());
    let in_tmux = app.abilities.in_tmux;
    let work = move |_: &_| -> Outcome<_> {
        let passes = if in_tmux { Pane::of(&System).map(|pane| pane.reaches_clipboard) } else { Some(true) };
        if passes == Some(false) {
            return Err(format!("nothing was copied: {TMUX_ADVICE}").into());
        }
        let table = format.table_of(&project)?;
        let text = String::from_utf8(format.render(&project, &table)?).map_err(|_| "that format is not text")?;
        Ok((BASE64_STANDARD.encode(text), table, passes.is_none()))
    };
    app.jobs.run("copying", work, |app, result| {
        let (encoded, table, may_be_blocked) = result?;
        if encoded.len() > MOST_LENGTH {
            return Err(format!("that is too much for a clipboard: export it with {}", app.key("export")).into());
        }
        let sequence = format!("\x1b]52;c;{encoded}\x07");
        // tmux takes the plain sequence with set-clipboard on, and hands on the other with allow-passthrough on.
        let wrapped = if app.abilities.in_tmux { passed_through(&sequence, true) } else { String::new() };
        app.requests.push_back(Request::Send((sequence + &wrapped).into_bytes()));
        // A terminal does not answer, whether it takes the text or not.
        let points = counted(table.rows().count());
        app.say(format!("asked the terminal to put {points} on its clipboard: paste to see if it did"));
        if may_be_blocked {
            app.say(TMUX_ADVICE);
        }
        if encoded.len() > SAFE_LENGTH {
            app.warn("some terminals drop or cut so long a text: check what you paste");
        }
        table.warnings.into_iter().for_each(|warning| app.warn(warning.text));
        Ok(())
    });
    Ok(())
}
