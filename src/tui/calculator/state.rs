//! What the calculator keeps while it is closed, and the job that runs its scripts.

use std::sync::Arc;

use crossterm::event::KeyCode;

use super::{calculation, figure};
use crate::geometry::Pixel;
use crate::project::Project;
use crate::project::scripting::{Board, Control, Deed, Place, Printer, Session, Situation, Voice};
use crate::tui::app::{App, Outcome};
use crate::tui::dispatch::Input;

const JOB: &str = "calculating";
const MOST_ENTRIES: usize = 1_000;

#[derive(Default)]
pub struct Calculation {
    pub session: Option<Arc<Session>>,
    pub printer: Printer,
    /// What was typed in the console, oldest first.
    pub entries: Vec<String>,
    /// The page that is open.
    pub page: Option<String>,
    /// Which is shown where there is room for only one.
    pub shown: Place,
    /// The controls as the person has set them, until the scripts have followed.
    turned: Option<Vec<Control>>,
    must_follow: bool,
    /// The revision of the project after a script last changed it.
    edited: Option<u64>,
    /// Counts the finished runs.
    pub runs: usize,
    pub measured: Vec<Pixel>,
}

impl Calculation {
    pub fn board(&self) -> Option<&Board> {
        self.session.as_ref().map(|session| &session.board)
    }

    pub fn controls(&self) -> &[Control] {
        self.turned.as_deref().or(self.board().map(|board| &board.controls[..])).unwrap_or_default()
    }

    pub fn turn(&mut self, index: usize, change: impl FnOnce(&mut Control)) {
        let mut controls = self.controls().to_vec();
        let before = controls.get(index).map(|control| control.setting.clone());
        controls.get_mut(index).map(change);
        if before.as_ref() != controls.get(index).map(|control| &control.setting) {
            (self.turned, self.must_follow) = (Some(controls), true);
        }
    }
}

/// Another project gets a calculator of its own. Its pages wait to be run.
pub fn forget(app: &mut App) -> Outcome {
    let entries = std::mem::take(&mut calculation(app).entries);
    *calculation(app) = Calculation { entries, ..Calculation::default() };
    figure::place_anew(app)
}

/// While arrow keys wait their turn, the scripts do not follow each of them.
pub fn tick(app: &mut App) -> Outcome {
    let is_turning =
        matches!(app.waiting.front(), Some(Input::Key(key)) if matches!(key.code, KeyCode::Left | KeyCode::Right));
    let (is_running, state) = (app.jobs.is_running(JOB), calculation(app));
    match (&state.turned, state.must_follow) {
        (Some(controls), true) if !is_turning => {
            let deed = Deed::Turn(controls.clone());
            state.must_follow = false;
            start(app, deed);
        }
        (_, false) if !is_running => state.turned = None,
        _ => {}
    }
    Ok(())
}

pub fn enter(app: &mut App, code: &str) {
    let (code, state) = (code.trim(), calculation(app));
    if code.is_empty() {
        return;
    }
    state.entries.retain(|entry| entry != code);
    state.entries.drain(..state.entries.len().saturating_sub(MOST_ENTRIES));
    state.entries.push(code.into());
    state.printer.note(Voice::Entry, &format!("> {}", code.replace('\n', "\n  ")));
    start(app, Deed::Enter(code.into()));
}

pub fn start(app: &mut App, deed: Deed) {
    let (project, series, cursor) = (app.project().clone(), app.series_index(), app.aim.cursor);
    let (revision, is_turn, state) = (app.document.history.revision(), matches!(deed, Deed::Turn(_)), calculation(app));
    let (session, printer, before) = (state.session.clone(), state.printer.clone(), project.clone());
    let situation = Situation { project, series, cursor, measured: state.measured.clone() };
    let work = move |_: &_| {
        let mut session = session.map_or_else(|| Session::new(&before.environment()), Arc::unwrap_or_clone);
        let changed = session.act(deed, situation, &printer).ok().filter(|project| *project != before);
        (session, changed)
    };
    app.jobs.run(JOB, work, move |app, (session, changed)| {
        let state = calculation(app);
        let by = |board: &Board| board.plots(board.latest).map(|plots| plots.by.number);
        if state.board().and_then(by) != by(&session.board) {
            state.shown = session.board.latest;
        }
        (state.session, state.runs) = (Some(Arc::new(session)), state.runs + 1);
        figure::place_anew(app)?;
        match changed {
            Some(_) if app.document.history.revision() != revision => {
                Err("the project changed while the script ran, so its series are not kept: run it again".into())
            }
            Some(project) => {
                keep(app, project, is_turn);
                Ok(())
            }
            None => Ok(()),
        }
    });
}

/// A series that follows a slider is one step to undo, however far the slider goes.
fn keep(app: &mut App, changed: Project, is_turn: bool) {
    let revision = app.document.history.revision();
    if is_turn && calculation(app).edited == Some(revision) {
        app.document.history.amend(|project| *project = changed);
    } else {
        app.edit("compute a series", |project| *project = changed);
    }
    calculation(app).edited = Some(app.document.history.revision());
}
