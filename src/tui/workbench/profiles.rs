//! Saving and loading profiles, and the one that a picture starts with.

use ratatui::text::{Line, Span};

use super::list::{self, Kind, with_name};
use crate::axes::Calibration;
use crate::settings::profiles::{LAST, NONE, Profile, ProfileError, Profiles};
use crate::text::printable;
use crate::tui::app::{App, Outcome};
use crate::tui::commands::{Command, Menu, starting};
use crate::tui::overlays::{Chooser, Item, Question};
use crate::tui::theme;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Profiles, "profile", "List the profiles, or load one", |app, name| {
        if name.is_empty() {
            store(app).all()?;
            list::open(app, &LIST)
        } else {
            load(app, name)
        }
    })
    .takes("[NAME|last]")
    .keys(&["@"])
    .completes(complete),
    Command::new(Menu::Profiles, "profile-save", "Keep the present settings as a profile", save).takes("[NAME]"),
    Command::new(
        Menu::Profiles,
        "profile-renew",
        "Put the present settings in the place of a profile's",
        |app, name| with_profile(app, name, renew),
    )
    .takes("[NAME]")
    .completes(complete),
    Command::new(Menu::Profiles, "profile-rename", "Give a profile another name", |app, name| {
        with_profile(app, name, rename)
    })
    .takes("[NAME]")
    .completes(complete),
    Command::new(Menu::Profiles, "profile-delete", "Delete a profile", |app, name| with_profile(app, name, delete))
        .takes("[NAME]")
        .completes(complete),
];

const LIST: Kind = Kind {
    title: "Profiles",
    rows,
    current: |_| 0,
    choose: ("loads", |app, row| load(app, &name_in(app, row)?)),
    deeds: &[
        ('n', "new", |app, _| save(app, "")),
        ('w', "renew", |app, row| renew(app, &name_in(app, row)?)),
        ('r', "rename", |app, row| rename(app, &name_in(app, row)?)),
        ('d', "delete", |app, row| delete(app, &name_in(app, row)?)),
        ('s', "at start", |app, row| {
            let name = name_in(app, row)?;
            start_with(app, if app.preferences.start_profile == name { NONE } else { &name })
        }),
    ],
};

/// The profile that the command line names. It holds for this run, and for the project named with it too.
#[derive(Default)]
struct Asked {
    name: Option<String>,
    is_pending: bool,
}

fn store(app: &App) -> Profiles<'_> {
    Profiles { config_folder: app.folders.config.as_deref(), state_folder: app.folders.state.as_deref() }
}

pub fn names(app: &App) -> Vec<String> {
    store(app).all().unwrap_or_default().into_keys().collect()
}

fn complete(app: &App, start: &str) -> Vec<String> {
    starting(start, names(app))
}

fn none_yet() -> &'static str {
    "there are no profiles yet: keep the present settings as one first"
}

fn name_in(app: &App, row: usize) -> Outcome<String> {
    Ok(store(app).all()?.into_keys().nth(row).ok_or(none_yet())?)
}

fn rows(app: &App) -> Vec<Line<'static>> {
    let row = |(name, profile): (String, Profile)| {
        let start = if app.preferences.start_profile == name { "at start, " } else { "" };
        let facts = printable(&format!("  {start}{}, {}", profile.calibration.axes, profile.choice));
        Line::from(vec![Span::raw(format!(" {}", printable(&name))), Span::styled(facts, theme::FAINT)])
    };
    store(app).all().unwrap_or_default().into_iter().map(row).collect()
}

fn with_profile(app: &mut App, name: &str, then: fn(&mut App, &str) -> Outcome) -> Outcome {
    let names: Vec<_> = store(app).all()?.into_keys().collect();
    match name {
        _ if names.is_empty() => return Err(none_yet().into()),
        "" => app.open(Chooser::of(
            "Which profile",
            names.iter().map(|name| Item::new(name, "")).collect(),
            move |app, name| with_profile(app, name, then),
        )),
        _ if names.iter().any(|known| known == name) => return then(app, name),
        _ => return Err(ProfileError::Unknown { name: name.into(), known: names }.into()),
    }
    Ok(())
}

fn present(app: &App) -> Profile {
    Profile::of(app.project(), app.series_index(), app.preferences.error_tracing)
}

fn tell_loaded(app: &mut App, name: &str, profile: &Profile, remark: Option<String>) {
    app.preferences.error_tracing = profile.error_tracing;
    app.say(format!("loaded the profile {name}"));
    remark.into_iter().for_each(|remark| app.warn(remark));
}

fn load(app: &mut App, name: &str) -> Outcome {
    app.pyramid()?;
    let (profile, series) = (store(app).get(name)?.ok_or("there are no such settings to load")?, app.series_index());
    let remark = app.edit(&format!("load the profile {name}"), |project| profile.apply(project, series));
    tell_loaded(app, name, &profile, remark);
    Ok(())
}

fn confirm(app: &mut App, text: String, then: impl FnOnce(&mut App) -> Outcome + 'static) -> Outcome {
    let answers = &[('y', "does it"), ('n', "keeps it")];
    app.open(Question::new(text, answers, |app, answer| if answer == 'y' { then(app) } else { Ok(()) }));
    Ok(())
}

fn save(app: &mut App, typed: &str) -> Outcome {
    with_name(app, typed, ("Name of the profile: ", ""), |app, name| match store(app).add(name, present(app)) {
        Err(ProfileError::Taken(_)) => renew(app, name),
        added => Ok(added.map(|()| app.say(format!("saved the profile {name}")))?),
    })
}

fn renew(app: &mut App, name: &str) -> Outcome {
    let name = name.to_owned();
    confirm(app, format!("Replace the settings of the profile {name} by the present ones?"), move |app| {
        store(app).renew(&name, present(app))?;
        app.say(format!("renewed the profile {name}"));
        Ok(())
    })
}

fn rename(app: &mut App, old: &str) -> Outcome {
    let kept = old.to_owned();
    with_name(app, "", ("New name of the profile: ", old), move |app, new| {
        store(app).rename(&kept, new)?;
        app.say(format!("the profile {kept} is now {new}"));
        if app.preferences.start_profile == kept { start_with(app, new) } else { Ok(()) }
    })
}

fn delete(app: &mut App, name: &str) -> Outcome {
    let name = name.to_owned();
    confirm(app, format!("Delete the profile {name}? That cannot be undone."), move |app| {
        store(app).delete(&name)?;
        app.say(format!("deleted the profile {name}"));
        if app.preferences.start_profile == name { start_with(app, NONE) } else { Ok(()) }
    })
}

fn start_with(app: &mut App, name: &str) -> Outcome {
    let before = app.preferences.clone();
    app.preferences.start_profile = name.into();
    app.preferences.save_changes(&before, app.folders.config.as_deref().ok_or(ProfileError::NoFolder)?)?;
    app.say(format!("the profile at start is {name}"));
    Ok(())
}

/// Fails for a profile that is not there.
pub fn ask_for(app: &mut App, name: String) -> Outcome {
    store(app).get(&name)?;
    *app.state_mut() = Asked { name: Some(name), is_pending: true };
    Ok(())
}

pub fn opened(app: &mut App) -> Outcome {
    let asked = app.state_mut::<Asked>();
    let (is_asked, name) = (std::mem::take(&mut asked.is_pending), asked.name.clone());
    let name = name.unwrap_or_else(|| app.preferences.start_profile.clone());
    let is_new =
        app.document.path().is_none() && !app.series().has_data() && *app.calibration() == Calibration::default();
    let Some(profile) = (is_new || is_asked).then(|| store(app).get(&name)).transpose()?.flatten() else {
        return Ok(());
    };
    if !is_new {
        return load(app, &name);
    }
    let mut remark = None;
    app.document.start_with(|project| remark = profile.apply(project, 0));
    tell_loaded(app, if name == LAST { "of the last settings" } else { &name }, &profile, remark);
    Ok(())
}

/// There is no screen left to tell a failure on, and no work is in them.
pub fn ending(app: &mut App) {
    if app.picture.is_some() {
        let _ = store(app).keep_as_last(&present(app));
    }
}
