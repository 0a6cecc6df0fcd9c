//! The sections of the preferences, and what each row shows and changes.

use strum::{Display, EnumString, VariantArray};

use crate::settings::preferences::Preferences;
use crate::settings::profiles::{LAST, NONE};
use crate::trace::{Choice, Control};
use crate::tui::app::{App, Outcome};
use crate::tui::commands;
use crate::tui::keys;
use crate::tui::workbench::menus::Entry;
use crate::tui::workbench::profiles;

/// Each command that edits a list of definitions, with its label.
const DEFINITIONS: [(&str, &str); 4] = [
    ("library constants", "constants"),
    ("library functions", "functions"),
    ("library translators", "translators"),
    ("library axes", "axes systems"),
];

#[derive(Clone, Copy, PartialEq, Eq, Display, EnumString, VariantArray)]
#[strum(ascii_case_insensitive)]
pub enum Section {
    General,
    #[strum(to_string = "Colours", serialize = "colors")]
    Colors,
    Keys,
    Mouse,
    Data,
    Trace,
    #[strum(to_string = "DTC")]
    Dtc,
}

#[derive(Clone, PartialEq)]
pub enum Subject {
    Preference(&'static str),
    Control(Control),
    Choice,
    Precision,
    /// The keys of a command line.
    Keys(String),
    /// Runs a command line.
    Link(&'static str),
}

pub struct Row {
    pub subject: Subject,
    pub label: String,
    pub value: String,
    pub help: String,
}

fn section_of(preference: &str) -> Section {
    match preference {
        "error_tracing" => Section::Trace,
        "mouse" | "dump" => Section::Mouse,
        name if name.ends_with("_click") => Section::Mouse,
        name if name.ends_with("_color") => Section::Colors,
        _ => Section::General,
    }
}

pub fn of(app: &App, section: Section) -> Vec<Row> {
    let row = |subject, label: &str, value: String, help: &str| Row {
        subject,
        label: label.into(),
        value,
        help: help.into(),
    };
    let link = |&(line, label): &(&'static str, &str)| {
        row(Subject::Link(line), label, "›".into(), commands::parse(line).map_or("", |(command, _)| command.help))
    };
    let mut rows = match section {
        Section::Keys => key_rows(app),
        Section::Trace => Vec::from(Control::ALL.map(|control| {
            row(
                Subject::Control(control),
                control.name(),
                app.series().controls.get(control).to_string(),
                control.effect(),
            )
        })),
        Section::Data => {
            let (choice, precision) = (app.series().choice.to_string(), app.project().text_form.precision.to_string());
            let own = [
                row(
                    Subject::Choice,
                    "points of a trace",
                    choice,
                    "Which points of a trace become data: all, output=0.5, count=20",
                ),
                row(Subject::Precision, "precision", precision, "The decimals of the text export"),
            ];
            own.into_iter().chain([link(&("output", "output definition"))]).collect()
        }
        Section::Dtc => DEFINITIONS.iter().map(link).collect(),
        _ => Vec::new(),
    };
    for (name, value, help) in app.preferences.list().into_iter().filter(|(name, ..)| section_of(name) == section) {
        let label =
            name.trim_end_matches("_color").trim_end_matches("_click").replace('_', " ").replace("color", "colour");
        rows.push(row(Subject::Preference(name), &label, value, help));
    }
    rows
}

fn key_rows(app: &App) -> Vec<Row> {
    let entries =
        commands::menus().into_iter().flat_map(|(_, commands)| commands).flat_map(|it| Entry::all_of(app, it));
    let mut lines: Vec<_> = entries.map(|entry| entry.line).collect();
    for (_, line) in &app.keymap.bindings {
        lines.extend((!lines.contains(line)).then(|| line.clone()));
    }
    let row = |line: String| {
        let keys: Vec<_> = app.keymap.bindings.iter().filter(|it| it.1 == line).map(|it| keys::name(it.0)).collect();
        let help = commands::parse(&line).map_or("", |(command, _)| command.help).into();
        Row { label: line.clone(), value: keys.join(" "), help, subject: Subject::Keys(line) }
    };
    lines.into_iter().map(row).collect()
}

impl Subject {
    /// What Left and Right go through.
    pub fn offers(&self, app: &App) -> Vec<String> {
        let up_to = |most: u8| (0..=most).map(|number| number.to_string()).collect();
        match self {
            Self::Preference("start_profile") => {
                [NONE, LAST].map(String::from).into_iter().chain(profiles::names(app)).collect()
            }
            Self::Preference(name) => Preferences::offers(name),
            Self::Control(_) => up_to(Control::MOST),
            Self::Precision => up_to(crate::formats::MOST_PRECISION),
            Self::Choice | Self::Keys(_) | Self::Link(_) => Vec::new(),
        }
    }

    /// It takes effect at once, as a preview.
    pub fn set(&self, app: &mut App, typed: &str) -> Outcome {
        let offers = self.offers(app);
        let offered = offers.iter().position(|offer| offer == typed);
        let number =
            || offered.map(|index| index as u8).ok_or(format!("give a whole number from 0 to {}", offers.len() - 1));
        match self {
            Self::Preference("start_profile") if offered.is_none() => {
                return Err(format!("there is no profile `{typed}`: choose from {}", offers.join(", ")).into());
            }
            Self::Preference(name) => app.preferences.set(name, typed)?.into_iter().for_each(|told| app.warn(told)),
            Self::Control(control) => {
                let controls = app.series().controls.with(*control, number()?);
                app.edit_series("change the trace controls", |series| series.controls = controls);
            }
            Self::Precision => {
                let precision = number()?;
                app.edit("change the precision", |project| project.text_form.precision = precision);
            }
            Self::Choice => crate::tui::tracing::set_choice(app, typed.parse::<Choice>()?)?,
            Self::Keys(_) | Self::Link(_) => {}
        }
        Ok(())
    }
}
