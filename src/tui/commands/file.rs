//! Opening, saving, exporting and quitting, none of which loses work unasked.

use std::path::{Path, PathBuf};

use super::{Command, Menu, csv, starting};
use crate::files::folder_of;
use crate::formats::Format;
use crate::progress::Progress;
use crate::project::{Project, TableError, absolute};
use crate::settings::recent;
use crate::tui::app::{Action, App, Outcome};
use crate::tui::extension::opener_of;
use crate::tui::opened::Opened;
use crate::tui::overlays::{Chooser, Item, Prompt, Question, complete_path, file_picker, recent_files};

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::File, "open", "Open a picture or a project", open)
        .takes("[FILE]")
        .keys(&["o"])
        .completes(complete_path),
    Command::new(Menu::File, "recent", "Open a file that was opened or saved lately", recent).keys(&["Ctrl-o"]),
    Command::new(Menu::File, "write", "Save the project", |app, typed| write(app, typed, Box::new(|_| Ok(()))))
        .takes("[FILE]")
        .keys(&["Ctrl-s"])
        .aliases(&["w"])
        .completes(complete_path),
    Command::new(Menu::File, "save-as", "Save the project under another name", |app, typed| {
        if typed.is_empty() {
            ask_name(app, Box::new(|_| Ok(())))
        } else {
            write(app, &with_ending(typed), Box::new(|_| Ok(())))
        }
    })
    .takes("[FILE]")
    .completes(complete_path),
    Command::new(Menu::File, "export", "Write the values, in the format of the file's extension", export)
        .takes("[FILE]")
        .keys(&["E"])
        .completes(complete_path),
    Command::new(Menu::File, "export-as", "Choose a format, and write the values in it", export_as)
        .takes("[FORMAT]")
        .completes(|_, start| starting(start, Format::ALL.map(|(_, name, _)| name))),
    Command::new(Menu::File, "csv", "Choose the separator, the decimal mark and the layout of tables", csv::choose)
        .takes("[SETTING]...")
        .completes(csv::complete),
    Command::new(Menu::File, "quit", "Quit, after asking about unsaved work", |app, _| {
        keeping_work(app, Box::new(quit))
    })
    .keys(&["q", "Ctrl-c"])
    .aliases(&["q"]),
    Command::new(Menu::File, "quit!", "Quit without saving", |app, _| quit(app)).aliases(&["q!"]),
    Command::new(Menu::File, "write-quit", "Save the project and quit", |app, typed| write(app, typed, Box::new(quit)))
        .takes("[FILE]")
        .aliases(&["wq"])
        .completes(complete_path),
];

/// The last export: where it went, and of what.
#[derive(Default)]
struct Exported(Option<(PathBuf, Project)>);

fn last_export(app: &App) -> Option<&(PathBuf, Project)> {
    app.state::<Exported>()?.0.as_ref()
}

pub fn is_exported(app: &App) -> bool {
    last_export(app).is_some_and(|(_, project)| project == app.project())
}

pub fn opened(app: &mut App) -> Outcome {
    app.state_mut::<Exported>().0 = None;
    app.opened_file.clone().inspect(|file| note_recent(app, file));
    Ok(())
}

/// The list is a convenience, so a failure to keep it is not worth a message.
fn note_recent(app: &App, file: &Path) {
    app.folders.state.as_deref().inspect(|folder| _ = recent::note(folder, file));
}

fn recent(app: &mut App, _: &str) -> Outcome {
    match recent_files(app) {
        items if items.is_empty() => return Err("no file has been opened yet".into()),
        items => app.open(Chooser::of("Open a recent file", items, open)),
    }
    Ok(())
}

fn quit(app: &mut App) -> Outcome {
    app.has_quit = true;
    Ok(())
}

/// Does something that ends the document, once its changes are saved or given up.
pub fn keeping_work(app: &mut App, then: Action) -> Outcome {
    if !app.document.is_modified() {
        return then(app);
    }
    let answers = &[('y', "saves"), ('n', "discards")];
    app.open(Question::new("The project has unsaved changes. Save them?", answers, |app, answer| match answer {
        'y' => write(app, "", then),
        _ => then(app),
    }));
    Ok(())
}

fn open(app: &mut App, typed: &str) -> Outcome {
    if typed.is_empty() {
        app.open(file_picker(open));
        return Ok(());
    }
    let path = app.folders.resolve(typed);
    if let Some(command) = opener_of(&path) {
        return app.execute(&format!("{command} {typed}"));
    }
    app.jobs.run(
        "opening",
        move |_| Opened::read(&path, Default::default()),
        |app, opened| {
            let opened = opened?;
            keeping_work(
                app,
                Box::new(|app| {
                    app.show(opened);
                    Ok(())
                }),
            )
        },
    );
    Ok(())
}

/// A name in the working folder like that of the project or the picture.
fn suggestion(app: &App, extension: &str) -> Outcome<String> {
    let name = app.document.path().or(app.document.origin()).unwrap_or(app.document.picture_path()).file_stem();
    let stem = name.ok_or("nothing is open yet")?.to_string_lossy();
    let is_taken = app.document.guard_export(&app.folders.resolve(&format!("{stem}.{extension}"))).is_err();
    Ok(format!("{stem}{}.{extension}", if is_taken && extension != "ron" { "-result" } else { "" }))
}

/// From the working folder, if it lies in that.
fn as_typed(app: &App, path: &Path) -> String {
    let (whole, working) = (absolute(path), app.folders.working.join(".").canonicalize().unwrap_or_default());
    whole.strip_prefix(working).unwrap_or(&whole).display().to_string()
}

/// Like the list of recent files, this is a convenience.
fn note_export(app: &App, path: &Path) {
    if let (Some(folder), Some(project)) = (&app.folders.state, app.document.path()) {
        _ = recent::note_export(folder, project, path);
    }
}

fn is_same_file(path: &Path, other: Option<&Path>) -> bool {
    path.canonicalize().is_ok_and(|real| other.and_then(|other| other.canonicalize().ok()) == Some(real))
}

/// Does something that writes `path`, after asking if that would replace a file that is not `own`.
pub(super) fn replacing(app: &mut App, path: &Path, own: Option<PathBuf>, then: Action) -> Outcome {
    if !path.is_file() || is_same_file(path, own.as_deref()) {
        return then(app);
    }
    let text = format!("{} exists. Replace it?", path.display());
    let answers = &[('y', "replaces"), ('n', "keeps it")];
    app.open(Question::new(text, answers, |app, answer| if answer == 'y' { then(app) } else { Ok(()) }));
    Ok(())
}

fn with_ending(typed: &str) -> String {
    if Path::new(typed).extension().is_none() && !typed.ends_with(['/', '"', '\'']) {
        format!("{typed}.ron")
    } else {
        typed.into()
    }
}

fn ask_name(app: &mut App, then: Action) -> Outcome {
    let mut then = Some(then);
    let prompt = Prompt::new("Save the project as: ", move |app, typed| {
        let outcome = then.take().map_or(Ok(()), |then| write(app, &with_ending(typed), then));
        app.report(outcome);
        Ok(())
    });
    app.open(prompt.suggests(suggestion(app, "ron")?).completes(complete_path));
    Ok(())
}

fn write(app: &mut App, typed: &str, then: Action) -> Outcome {
    suggestion(app, "ron")?;
    let own = app.document.path().map(Path::to_owned);
    let path = match &own {
        _ if !typed.is_empty() => app.folders.resolve(typed),
        Some(own) => own.clone(),
        None => return ask_name(app, then),
    };
    if is_same_file(&path, app.document.origin()) || is_same_file(&path, Some(app.document.picture_path())) {
        // It is refused there, so there is nothing to ask.
        return save(app, &path, then);
    }
    if !(is_same_file(&path, own.as_deref()) && app.document.has_changed_on_disk()) {
        return replacing(app, &path.clone(), own, Box::new(move |app| save(app, &path, then)));
    }
    let text = format!("{} has changed on disk since you opened or saved it. Replace it?", path.display());
    let answers = &[('y', "replaces"), ('a', "saves as"), ('n', "keeps it")];
    app.open(Question::new(text, answers, move |app, answer| match answer {
        'y' => save(app, &path, then),
        'a' => ask_name(app, then),
        _ => Ok(()),
    }));
    Ok(())
}

fn save(app: &mut App, path: &Path, then: Action) -> Outcome {
    let saved = app.document.save_as(path);
    saved
        .map_err(|error| format!("{error}; your work is still here, and {} saves it elsewhere", app.key("save-as")))?;
    note_recent(app, path);
    last_export(app).inspect(|(exported, _)| note_export(app, exported));
    app.say(format!("saved {}", path.display()));
    then(app)
}

fn export_as(app: &mut App, name: &str) -> Outcome {
    if name.is_empty() {
        let items = Format::ALL.map(|(format, name, _)| Item::new(name, format.description()));
        app.open(Chooser::of("Export as", items.into(), export_as));
        return Ok(());
    }
    let format: Format = name.parse()?;
    let extension = Format::ALL.iter().find(|(own, ..)| *own == format).map_or("", |(.., extension)| extension);
    let suggested = suggestion(app, extension)?;
    let prompt = Prompt::new("Export to: ", move |app, typed| export_in(app, typed, Some(format)));
    app.open(prompt.suggests(suggested).completes(complete_path));
    Ok(())
}

fn export(app: &mut App, typed: &str) -> Outcome {
    export_in(app, typed, None)
}

/// Without a format, the file's extension tells it.
fn export_in(app: &mut App, typed: &str, format: Option<Format>) -> Outcome {
    if app.project().series.iter().all(|series| !series.has_data()) {
        return Err(TableError::NoData.into());
    }
    let last = last_export(app)
        .map(|(path, _)| path.clone())
        .or_else(|| recent::export_of(app.folders.state.as_ref()?, app.document.path()?));
    if typed.is_empty() {
        let beside =
            || Some(app.document.path()?.with_extension("csv")).filter(|it| app.document.guard_export(it).is_ok());
        let suggested = last.or_else(beside).map_or_else(|| suggestion(app, "csv"), |path| Ok(as_typed(app, &path)))?;
        app.open(Prompt::new("Export to: ", export).suggests(suggested).completes(complete_path));
        return Ok(());
    }
    let (path, name) = (app.folders.resolve(typed), typed.to_owned());
    app.document.guard_export(&path)?;
    let format = format.map_or_else(|| Format::for_path(&path), Ok)?;
    if !folder_of(&path).is_dir() {
        return Err(format!("cannot write {typed}: there is no such folder").into());
    }
    replacing(
        app,
        &path.clone(),
        last,
        Box::new(move |app| {
            start_export(app, format, path, name);
            Ok(())
        }),
    )
}

fn start_export(app: &mut App, format: Format, path: PathBuf, name: String) {
    let project = app.project().clone();
    let compared = if format == Format::Png { crate::tui::compare::as_series(app) } else { Vec::new() };
    let work = move |progress: &Progress| -> Outcome<_> {
        let table = format.table_of(&project)?;
        progress.reach(0.5)?;
        let mut drawn = project.clone();
        drawn.series.extend(compared);
        format.export(&drawn, &table, &path)?;
        Ok((table, path, project))
    };
    app.jobs.run("exporting", work, move |app, result| {
        let (table, path, project) = result?;
        let count: usize = table.series.iter().map(|series| series.rows.len()).sum();
        app.say(format!("exported {count} points to {name}"));
        table.warnings.into_iter().for_each(|warning| app.warn(warning.text));
        note_export(app, &path);
        app.state_mut::<Exported>().0 = Some((path, project));
        Ok(())
    });
}
