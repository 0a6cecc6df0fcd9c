//! Rebuilding the patients of survival curves.

use ratatui::style::Style;
use ratatui::text::Line;

use super::file::replacing;
use super::{Command, Menu};
use crate::analysis::survival::{parse_table, table_text};
use crate::files;
use crate::formats::patients;
use crate::project::Trial;
use crate::text::{counted, printable};
use crate::tui::app::{App, Outcome};
use crate::tui::overlays::{Prompt, Reader, complete_path};
use crate::tui::theme;

pub const COMMANDS: &[Command] = &[
    Command::new(Menu::Series, "at-risk", "Give the numbers at risk of this survival curve", at_risk)
        .takes("[T=N,T=N,...|none]"),
    Command::new(Menu::Series, "events", "Give the total of events of this survival curve", events).takes("[N|none]"),
    Command::new(
        Menu::Data,
        "survival",
        "Rebuild the patients of the survival curves, and write them to a file",
        survival,
    )
    .takes("[FILE]")
    .completes(complete_path),
];

/// The lines of the last report.
#[derive(Default)]
struct Report(Vec<(String, Style)>);

fn at_risk(app: &mut App, typed: &str) -> Outcome {
    if typed.is_empty() {
        let present = table_text(&app.series().at_risk);
        app.open(Prompt::new("Numbers at risk, as 0=120,6=95: ", set_table).filled(&present));
        return Ok(());
    }
    set_table(app, typed)
}

fn set_table(app: &mut App, typed: &str) -> Outcome {
    let table = if ["", "none"].contains(&typed) { Vec::new() } else { parse_table(typed)? };
    let told = format!("numbers at risk at {}", counted(table.len(), "time"));
    app.edit_series("give the numbers at risk", |series| series.at_risk = table);
    app.say(format!("{told}; {} rebuilds the patients", app.key("survival")));
    Ok(())
}

fn events(app: &mut App, typed: &str) -> Outcome {
    if typed.is_empty() {
        let present = app.series().events.map(|total| total.to_string()).unwrap_or_default();
        app.open(Prompt::new("Total of events: ", set_events).filled(&present));
        return Ok(());
    }
    set_events(app, typed)
}

fn set_events(app: &mut App, typed: &str) -> Outcome {
    let total = (!["", "none"].contains(&typed)).then(|| typed.parse::<u32>()).transpose();
    let total = total.map_err(|_| format!("`{typed}` is not a whole number"))?;
    app.edit_series("give the total of events", |series| series.events = total);
    Ok(())
}

/// Of every series that has numbers at risk. Without a file it only reports.
fn survival(app: &mut App, typed: &str) -> Outcome {
    let project = app.project();
    let has_table = |index: &usize| !project.series[*index].at_risk.is_empty();
    let chosen: Vec<_> = (0..project.series.len()).filter(has_table).collect();
    if chosen.is_empty() {
        return Err(format!("give each arm its numbers at risk first, with {}", app.key("at-risk")).into());
    }
    let mut trial = project.trial(&chosen)?;
    let bare = project.survival_curves().into_iter().filter(|index| !has_table(index));
    trial
        .warnings
        .extend(bare.map(|index| format!("{} has no numbers at risk, and is left out", project.series[index].name)));
    if typed.is_empty() {
        show(app, &trial, format!("{} FILE writes the patients", app.key("survival")));
        return Ok(());
    }
    let (path, name) = (app.folders.resolve(typed), typed.to_owned());
    app.document.guard_export(&path)?;
    let bytes = patients::render(&trial, patients::format(None, Some(&path))?)?;
    let target = path.clone();
    let write = move |app: &mut App| -> Outcome {
        files::write_atomically(&path, &bytes).map_err(|error| files::unwritable(&path, &error))?;
        show(app, &trial, format!("wrote the patients to {name}"));
        Ok(())
    };
    replacing(app, &target, None, Box::new(write))
}

fn show(app: &mut App, trial: &Trial, last: String) {
    let warnings = trial.warnings.iter().map(|warning| (warning.clone(), theme::WARNING));
    let reports = trial.reports().map(|report| (report, Style::new()));
    *app.state_mut() = Report(reports.chain(warnings).chain([(last, theme::FAINT)]).collect());
    app.open(Reader::new("Survival", lines));
}

fn lines(app: &App, width: u16) -> Vec<Line<'static>> {
    let wrapped = |(text, style): &(String, Style)| -> Vec<_> {
        theme::wrapped(&printable(text), width).into_iter().map(|row| Line::styled(row, *style)).collect()
    };
    app.state::<Report>().into_iter().flat_map(|report| &report.0).flat_map(wrapped).collect()
}

#[cfg(test)]
mod tests {
    use crate::tui::tests::{CALIBRATE, Driver};

    #[test]
    fn points_and_numbers_at_risk_become_patients() {
        let mut driver = Driver::new();
        driver.keys(":set snap off<Enter>").keys(CALIBRATE);
        for place in ["100.5,40.5", "232.5,150.5", "430.5,370.5", "760.5,370.5"] {
            driver.keys(&format!(":goto {place}<Enter>:point<Enter>"));
        }
        driver.keys(":survival<Enter>").sees("numbers at risk first");
        driver.keys(":at-risk 0=4,4=5<Enter>").sees("between 0 and 4");
        driver.keys(":at-risk 0=4,4=3<Enter>:events 3<Enter>:survival out.csv<Enter>").sees("3 events, median 5");
        let written = std::fs::read_to_string(driver.path("out.csv")).unwrap();
        assert_eq!(written, "series,time,event\nseries 1,2,1\nseries 1,5,1\nseries 1,5,1\nseries 1,10,0\n");
        assert!(driver.keys("<Esc>uu").app.series().at_risk.is_empty());
    }
}
