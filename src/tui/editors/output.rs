//! The definition of the output: the text export's form, the translators and the time zone.

use super::form::{Draft, Entry, Form, Preview, Subject};
use crate::axes::{Axis, Calibration, CalibrationError, Kind, Layer, Translator, Value};
use crate::dtc::dates;
use crate::formats::{Format, LINE_ENDINGS, MOST_PRECISION};
use crate::project::{Project, Row, SeriesTable, Table};
use crate::tui::app::{App, Outcome};
use crate::tui::overlays::{Chooser, Item};

const PREVIEWED_ROWS: usize = 12;
const ESCAPES: &str = r"Escapes: \s space, \t tab, \n, \r, \b, \\ and octal like \073.";
const TRANSLATORS: &str = "Empty for none; date, datetime, time, date:d/M/yyyy, or your own.";

static OUTPUT: Subject = Subject {
    title: "Output",
    check,
    accept: |app, draft, close| {
        let changed = defined(&draft)?;
        app.edit("define the output", |project| {
            (project.text_form, project.time_zone) = (changed.text_form, changed.time_zone);
            project.calibrations = changed.calibrations;
        });
        review(app);
        close(app)
    },
    preview_width: Some(55),
};

pub fn open(app: &mut App, _: &str) -> Outcome {
    let (project, calibration) = (app.project(), app.calibration());
    let form = &project.text_form;
    let labels = ["Before X", "Before Y", "Before E1", "Before E2", "After values"];
    let mut entries: Vec<_> =
        labels.into_iter().zip(&form.fields).map(|(label, text)| Entry::new(label, text, ESCAPES)).collect();
    let ending =
        LINE_ENDINGS.iter().find(|(_, text)| *text == form.line_ending).map_or(&*form.line_ending, |(name, _)| name);
    entries.extend([
        Entry::new("Line ending", ending, "lf for Unix and macOS, crlf for Windows.")
            .among(&LINE_ENDINGS.map(|(name, _)| name)),
        Entry::new(
            "Precision",
            &form.precision.to_string(),
            "Decimals in the text export. CSV and JSON keep all that count.",
        ),
        Entry::switch("Header", form.header, "The first line is what the function exportHeader() gives."),
        Entry::new("X translator", &calibration.x_translator, TRANSLATORS),
        Entry::new("Y translator", &calibration.y_translator, TRANSLATORS),
        Entry::new(
            "Time zone",
            &project.time_zone,
            "Empty for UTC; a name like Europe/Paris, or an offset like +02:00.",
        ),
    ]);
    app.open(Form::new(&OUTPUT, &app.series().calibration.to_string(), entries));
    Ok(())
}

/// The project as the form would leave it. What is being edited is the number of a calibration.
fn defined(draft: &Draft) -> Result<Project, String> {
    let mut project = draft.project.clone();
    let [ending, precision, header, x_translator, y_translator, zone] =
        std::array::from_fn(|index| draft.texts[5 + index].trim());
    let form = &mut project.text_form;
    form.fields = std::array::from_fn(|index| draft.texts[index].clone());
    form.line_ending = LINE_ENDINGS.iter().find(|(name, _)| *name == ending).map_or(ending, |(_, text)| text).into();
    let precision = precision.parse().ok().filter(|&precision| precision <= MOST_PRECISION);
    form.precision = precision.ok_or_else(|| format!("the precision is a whole number from 0 to {MOST_PRECISION}"))?;
    form.header = header == "on";
    project.time_zone = dates::time_zone(zone).map(|_| zone.into())?;
    for (axis, choice) in [(Axis::X, x_translator), (Axis::Y, y_translator)] {
        Translator::chosen(choice, &project.environment())?;
        let calibration = draft.edited.parse().ok().and_then(|index: usize| project.calibrations.get_mut(index));
        calibration.into_iter().for_each(|calibration| set_translator(calibration, axis, choice));
    }
    Ok(project)
}

fn check(draft: &Draft, preview: &mut Preview) -> Result<(), String> {
    let project = defined(draft)?;
    let (mut table, remark) = match project.table() {
        Ok(table) => {
            let doubt = Format::Text.doubts(&project, &table);
            (table, doubt.unwrap_or_else(|| "the first rows of an export to a .txt file".into()))
        }
        Err(error) => (example(), format!("made-up rows, since {error}")),
    };
    // The rows that are cut off still decide how many values each line has.
    let fullest: Vec<_> = [Axis::X, Axis::Y].into_iter().filter_map(|axis| table.fullest_row(axis).cloned()).collect();
    table.series.iter_mut().for_each(|series| series.rows.truncate(PREVIEWED_ROWS));
    let shown = table.rows().count().min(PREVIEWED_ROWS) + usize::from(project.text_form.header);
    table.series.push(SeriesTable { rows: fullest, ..SeriesTable::default() });
    let text = Format::Text.render(&project, &table).map_err(|error| error.to_string())?;
    let text = String::from_utf8_lossy(&text).replace('\t', "→").replace("\r\n", "␍\n").replace('\r', "␍\n");
    preview.lines = text.lines().take(shown).map(|line| format!("{line:.400}")).collect();
    preview.remark = remark;
    Ok(())
}

fn example() -> Table {
    let rows = [(0.5, 12.345_678), (1.0, 123_456.78)].map(|(x, y)| Row::plain(Value { x, y })).into();
    Table { series: vec![SeriesTable { rows, ..SeriesTable::default() }], ..Default::default() }
}

fn set_translator(calibration: &mut Calibration, axis: Axis, choice: &str) {
    let choice = if choice == "none" { String::new() } else { choice.into() };
    match axis {
        Axis::X => calibration.x_translator = choice,
        Axis::Y => calibration.y_translator = choice,
    }
}

pub fn choose_translator(app: &mut App, axis: Axis, choice: &str) -> Outcome {
    let environment = app.project().environment();
    if choice.is_empty() {
        let layers = &environment.layers;
        let item = |name: &str| {
            let layer = layers.find(Kind::Translator, name, Layer::User).unwrap_or(Layer::BuiltIn);
            Item::new(name, crate::text::printable(&layers.library(layer).outline(Kind::Translator, name)))
        };
        let items = layers.names(Kind::Translator).into_iter().map(item).chain([Item::new("none", "Plain numbers")]);
        let title = format!("Translator of {axis:?}");
        app.open(Chooser::of(&title, items.collect(), move |app, choice| choose_translator(app, axis, choice)));
        return Ok(());
    }
    Translator::chosen(choice, &environment)?;
    app.edit_calibration("choose a translator", |calibration| set_translator(calibration, axis, choice));
    app.say(format!("the translator of {axis:?} is {choice}"));
    review(app);
    Ok(())
}

/// References that were typed for another translator may no longer be read.
fn review(app: &mut App) {
    if let Err(error @ CalibrationError::BadValue { .. }) = app.mapping() {
        app.warn(error.to_string());
    }
}
