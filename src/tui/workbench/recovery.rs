//! Keeping unsaved work on disk, and offering what another run left there.

use std::path::PathBuf;
use std::time::SystemTime;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::{Clear, Widget};

use crate::project::recovery::{Journal, LostWork};
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::theme;

pub const COMMANDS: &[Command] =
    &[Command::new(Menu::File, "recover", "Take back the work that a lost run left unsaved, or discard it", recover)
        .takes("[discard]")
        .completes(|_, start| starting(start, ["discard"]))];

#[derive(Default)]
struct State {
    journal: Option<Journal>,
    /// The revision, the stamp and the file of the document when the journal last heard of it.
    told: Option<(u64, Option<u64>, Option<PathBuf>)>,
    offer: Option<Offer>,
    /// Why the journal cannot be written.
    failure: Option<String>,
}

struct Offer {
    work: LostWork,
    text: String,
    /// It shows until the first edit. `:recover` still works after that.
    checkpoint: usize,
}

fn journal(app: &App) -> Option<&Journal> {
    app.state::<State>()?.journal.as_ref()
}

pub fn started(app: &mut App) -> Outcome {
    let folder = app.folders.state.as_deref().ok_or("there is no home folder, so unsaved work cannot be recovered")?;
    app.state_mut::<State>().journal = Some(Journal::new(folder, app.jobs.waker())?);
    Ok(())
}

pub fn opened(app: &mut App) -> Outcome {
    let state = app.state_mut::<State>();
    (state.told, state.offer) = (None, None);
    let (Some(journal), Some(file)) = (journal(app), &app.opened_file) else { return Ok(()) };
    let Some(work) = journal.lost_work(file, app.project())? else { return Ok(()) };
    let mut text = format!("Found unsaved work from {}.", ago(work.written));
    if file.metadata().and_then(|it| it.modified()).is_ok_and(|modified| modified > work.written) {
        text += " The file has changed since.";
    }
    app.state_mut::<State>().offer = Some(Offer { work, text, checkpoint: app.document.history.checkpoint() });
    Ok(())
}

fn ago(time: SystemTime) -> String {
    match time.elapsed().unwrap_or_default().as_secs() / 60 {
        0..2 => "a moment ago".into(),
        minutes @ ..120 => format!("{minutes} minutes ago"),
        minutes @ ..2880 => format!("{} hours ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}

pub fn tick(app: &mut App) {
    let document = &app.document;
    let now = Some((document.history.revision(), document.stamp(), document.path().map(PathBuf::from)));
    let is_news = std::mem::replace(&mut app.state_mut::<State>().told, now.clone()) != now;
    if is_news {
        let files: Vec<_> = app.opened_file.iter().cloned().chain(app.document.path().map(PathBuf::from)).collect();
        if let Some(journal) = &mut app.state_mut::<State>().journal {
            files.iter().for_each(|file| journal.notice(file));
        }
        match journal(app) {
            Some(journal) if app.document.is_modified() => journal.keep(&files, app.project()),
            Some(journal) => journal.clear(),
            None => {}
        }
    }
    let failure = journal(app).and_then(Journal::failure);
    let known = std::mem::replace(&mut app.state_mut::<State>().failure, failure.clone());
    if let Some(cause) = failure.filter(|_| known.is_none()) {
        app.warn(format!("unsaved work would not outlive a hang-up, so save often: {cause}"));
    }
}

pub fn ending(app: &mut App) {
    tick(app);
    if let Some(journal) = app.state_mut::<State>().journal.take().filter(|_| app.has_quit) {
        journal.clear();
    }
}

fn recover(app: &mut App, typed: &str) -> Outcome {
    if !["", "discard"].contains(&typed) {
        return Err("type :recover to take the work back, or :recover discard".into());
    }
    let work = app.state_mut::<State>().offer.take().ok_or("there is no unsaved work to recover for this file")?.work;
    if typed == "discard" {
        work.discard()?;
        app.say("discarded the unsaved work");
        return opened(app);
    }
    journal(app).inspect(|journal| journal.adopt(&work));
    let mut recovered = work.project;
    recovered.surroundings = app.project().surroundings.clone();
    let has_other_picture = recovered.picture.hash != app.project().picture.hash;
    app.edit("recover", |project| *project = recovered);
    app.say(format!("recovered the unsaved work; {} saves it", app.key("write")));
    if has_other_picture {
        app.warn("the picture has changed since: check the marks");
    }
    Ok(())
}

fn shown_offer(app: &App) -> Option<&Offer> {
    app.state::<State>()?.offer.as_ref().filter(|offer| offer.checkpoint == app.document.history.checkpoint())
}

pub fn next_step(app: &App) -> Option<String> {
    let [take, drop] = ["recover", "recover discard"].map(|line| app.key(line));
    shown_offer(app).map(|_| format!("type `{take}` to take the unsaved work back, or `{drop}`"))
}

/// It lies on the panes' top edge and is no overlay, so the picture shows and every key and command works.
pub fn draw_notice(app: &App, buffer: &mut Buffer) {
    let text = match (shown_offer(app), app.state::<State>().and_then(|state| state.failure.as_ref())) {
        (Some(offer), _) => offer.text.clone(),
        (None, Some(cause)) => printable(&format!("No autosave, so save often: {cause}")),
        (None, None) => return,
    };
    let (row, line) =
        (Rect { height: 1, ..app.areas().body }, Line::styled(text, theme::WARNING.patch(theme::SELECTED)));
    Clear.render(row, buffer);
    if line.width() < row.width.into() { line.centered() } else { line }.render(row, buffer);
}
