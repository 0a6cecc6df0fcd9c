//! The user's library while the interface runs: reading it, adding to it and removing from it.

use std::sync::Arc;

use crate::axes::{Kind, Library};
use crate::tui::app::{Action, App, Outcome};
use crate::tui::overlays::{Prompt, Question, complete_path};

/// It outlives each document.
#[derive(Default)]
struct Users(Arc<Library>);

pub fn load(app: &mut App) -> Outcome {
    let Some(folder) = app.folders.config.clone() else { return Ok(()) };
    app.state_mut::<Users>().0 = Library::of_user(&folder)?.into();
    attach(app)
}

pub fn attach(app: &mut App) -> Outcome {
    let library = app.state_mut::<Users>().0.clone();
    app.project().surroundings.set_library(library);
    // The project is the same, but what was worked out from it is stale.
    app.document.history.amend(|_| ());
    Ok(())
}

fn change_users(app: &mut App, change: impl FnOnce(&mut Library)) -> Outcome {
    let folder = app.folders.config.clone().ok_or("there is no home folder to keep a library in")?;
    app.state_mut::<Users>().0 = Library::change_users(&folder, change)?.into();
    attach(app)
}

/// Keeps definitions, after asking if that would replace any of the user's but the one being `edited`.
pub fn keep(app: &mut App, definitions: Library, edited: &str, then: Action) -> Outcome {
    definitions.check_names()?;
    let users = app.project().surroundings.library();
    let is_replaced = |&(kind, name): &(Kind, &str)| {
        name != edited && users.has(kind, name) && !users.agrees(&definitions, kind, name)
    };
    let replaced: Vec<_> =
        definitions.entries().filter(is_replaced).map(|(kind, name)| format!("the {kind} {name}")).collect();
    let store = move |app: &mut App| store(app, &definitions).and_then(|()| then(app));
    if replaced.is_empty() {
        return store(app);
    }
    let text = format!("Your library has {:.200} already. Replace?", replaced.join(", "));
    let answers = &[('y', "replaces"), ('n', "keeps yours")];
    app.open(Question::new(text, answers, |app, answer| if answer == 'y' { store(app) } else { Ok(()) }));
    Ok(())
}

/// Where this changes the project's numbers it is an edit, and undoing that brings back the old definitions for the project.
fn store(app: &mut App, definitions: &Library) -> Outcome {
    let used = app.project().used_library();
    change_users(app, |library| library.merge(definitions))?;
    let is_carried = definitions.entries().any(|(kind, name)| app.project().library.has(kind, name));
    if is_carried || app.project().used_library() != used {
        app.document.history.amend(|project| project.library = used.into());
        app.edit("change a definition", |project| project.take_up(definitions));
    }
    app.say(format!("kept {} in your library", definitions.summary()));
    Ok(())
}

pub fn delete(app: &mut App, kind: Kind, name: &str) -> Outcome {
    let (is_users, name) = (app.project().surroundings.library().has(kind, name), name.to_owned());
    if !is_users
        && (!app.project().library.has(kind, &name) || app.project().library.agrees(Library::built_in(), kind, &name))
    {
        return Err(format!("the {kind} {name} is built in, and cannot be deleted").into());
    }
    let text = format!("Delete the {kind} {name} from {}?", if is_users { "your library" } else { "this project" });
    app.open(Question::new(text, &[('y', "deletes"), ('n', "keeps it")], move |app, answer| match answer {
        'y' if is_users => delete_users(app, kind, &name),
        'y' => {
            app.edit("delete a definition", |project| Arc::make_mut(&mut project.library).remove(kind, &name));
            Ok(())
        }
        _ => Ok(()),
    }));
    Ok(())
}

fn delete_users(app: &mut App, kind: Kind, name: &str) -> Outcome {
    let used = app.project().used_library();
    change_users(app, |library| library.remove(kind, name))?;
    let is_used = used.has(kind, name);
    if is_used || app.project().library.has(kind, name) {
        app.document.history.amend(|project| project.library = used.into());
    }
    app.say(if is_used {
        format!("deleted {name}; this project uses it, and keeps a copy")
    } else {
        format!("deleted {name}")
    });
    Ok(())
}

pub fn add_file(app: &mut App, typed: &str) -> Outcome {
    if typed.is_empty() {
        app.open(Prompt::new("Add to your library: ", add_file).completes(complete_path));
        return Ok(());
    }
    let (path, environment) = (app.folders.resolve(typed), app.project().environment());
    app.jobs.run(
        "reading",
        move |_| Library::read(&path, &environment),
        |app, read| keep(app, read?, "", Box::new(|_| Ok(()))),
    );
    Ok(())
}
