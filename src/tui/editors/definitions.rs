//! The forms for a constant, a translator and an axes system.

use super::form::{Draft, Entry, Form, Preview, Subject};
use super::grid::Grid;
use super::shelf;
use crate::axes::{
    Environment, Kind, Layer, Library, System, SystemDefinition, Translator, TranslatorDefinition, split_pair,
};
use crate::dtc::Program;
use crate::number;
use crate::tui::app::{App, Outcome};

static CONSTANT: Subject = Subject {
    title: "Constant",
    check: check_constant,
    accept: |app, draft, close| shelf::keep(app, constant(&draft), &draft.edited, close),
    preview_width: None,
};

static TRANSLATOR: Subject = Subject {
    title: "Translator",
    check: check_translator,
    accept: |app, draft, close| shelf::keep(app, translator(&draft), &draft.edited, close),
    preview_width: None,
};

static SYSTEM: Subject = Subject {
    title: "Axes system",
    check: check_system,
    accept: |app, draft, close| shelf::keep(app, system(&draft)?, &draft.edited, close),
    preview_width: Some(37),
};

/// The project's environment as it would be with these definitions kept.
fn trial(draft: &Draft, definitions: &Library) -> Environment {
    let mut project = draft.project.clone();
    project.take_up(definitions);
    project.environment()
}

/// A built-in system or translator is only a starting point, so its name and description are not offered.
fn own(text: &str, layer: Layer) -> &str {
    if layer == Layer::BuiltIn { "" } else { text }
}

pub fn open_constant(app: &mut App, name: &str) -> Outcome {
    let value = app.project().environment().layers.code(Kind::Constant, name).unwrap_or_default();
    let entries = vec![
        Entry::new("Name", name, "Letters, digits and _. Upper and lower case differ."),
        Entry::new("Value", &value, "A DTC expression. Here 1 / 4 is 0, and 1.0 / 4 is 0.25."),
    ];
    app.open(Form::new(&CONSTANT, name, entries));
    Ok(())
}

fn constant(draft: &Draft) -> Library {
    Library { constants: [(draft.texts[0].trim().into(), draft.texts[1].clone())].into(), ..Default::default() }
}

fn check_constant(draft: &Draft, preview: &mut Preview) -> Result<(), String> {
    let library = constant(draft);
    library.check_names()?;
    let (name, mut interpreter) = (draft.texts[0].trim(), trial(draft, &library).interpreter());
    let value = Program::parse("the form", name).and_then(|program| interpreter.run(&program));
    let value = value.map_err(|error| {
        if draft.texts[1].trim().is_empty() { "type its value".into() } else { error.message().to_owned() }
    })?;
    preview
        .lines
        .push(format!("{name} = {:.400}", interpreter.machine.literal(value).map_err(|error| error.to_string())?));
    preview.remark = value.kind();
    Ok(())
}

pub fn open_translator(app: &mut App, name: &str) -> Outcome {
    let environment = app.project().environment();
    let plain = TranslatorDefinition { trans: "v".into(), reverse: "v".into(), ..Default::default() };
    let (definition, layer) = environment.translator(name).unwrap_or((&plain, Layer::BuiltIn));
    let name = own(name, layer);
    let entries = vec![
        Entry::new("Name", name, "By this name an axis chooses it."),
        Entry::new("Description", own(&definition.description, layer), "A few words for the list."),
        Entry::new("Trans", &definition.trans, "From the number v to the text or number that is shown."),
        Entry::new("Reverse", &definition.reverse, "From the typed string v to a number."),
        Entry::new("Format", &definition.format, "What the variable format holds, unless the axis gives another."),
        Entry::new("Try it on", &app.calibration().x_refs[0].value, "A value as you would type it. It is not saved."),
    ];
    app.open(Form::new(&TRANSLATOR, name, entries));
    Ok(())
}

fn translator(draft: &Draft) -> Library {
    let [name, description, trans, reverse, format] = std::array::from_fn(|index| draft.texts[index].trim().to_owned());
    Library {
        translators: vec![TranslatorDefinition { name, description, trans, reverse, format }],
        ..Default::default()
    }
}

fn check_translator(draft: &Draft, preview: &mut Preview) -> Result<(), String> {
    let library = translator(draft);
    let translator = Translator::new(&library.translators[0], Layer::User, &trial(draft, &library))?;
    if let Some(typed) = draft.texts.last().map(|typed| typed.trim()).filter(|typed| !typed.is_empty()) {
        let mut steps = || {
            let value = translator.read(typed)?;
            preview.lines.push(format!("{typed} is read as {}", number::text(value)));
            translator.show(value).map(|shown| format!("which is shown as {:.400}", shown.to_string()))
        };
        let last = steps().unwrap_or_else(|error| error.0);
        preview.lines.push(last);
    }
    preview.remark = "both expressions are valid".into();
    library.check_names()
}

pub fn open_system(app: &mut App, name: &str) -> Outcome {
    let environment = app.project().environment();
    let (definition, layer) = environment.system(name).ok_or_else(|| format!("there is no axes system `{name}`"))?;
    let (SystemDefinition { axes, forward, reverse, .. }, name) = (definition, own(name, layer));
    let pair = |values: [f64; 2]| values.map(number::text).join(", ");
    let entries = vec![
        Entry::new("Name", name, "By this name :axes chooses it."),
        Entry::new("Description", own(&definition.description, layer), "A few words for the list."),
        Entry::new("First axis", &axes[0], "What the forward expressions call the first value."),
        Entry::new("Second axis", &axes[1], "What the forward expressions call the second value."),
        Entry::new("Forward x", &forward[0], "The x of an evenly divided plane, from the two values."),
        Entry::new("Forward y", &forward[1], "The y of an evenly divided plane, from the two values."),
        Entry::new("Reverse {2}", &reverse[0], "The first value, from the plane's x and y."),
        Entry::new("Reverse {3}", &reverse[1], "The second value, from the plane's x and y."),
        Entry::new("From", &pair(definition.from), "The two values at which the preview and the test start."),
        Entry::new("To", &pair(definition.to), "The two values at which the preview and the test end."),
        Entry::new("Limits", &definition.limits, "What to say when a value has no place on these axes."),
        Entry::switch(
            "Equal scales",
            definition.equal_scales,
            "Warn if the references stretch the plane, as for polar axes.",
        ),
        Entry::switch("Scale bar", definition.scale_bar, "Two X references alone can calibrate it."),
    ];
    app.open(Form::new(&SYSTEM, name, entries));
    Ok(())
}

fn system(draft: &Draft) -> Result<Library, String> {
    let [name, description, first, second, x, y, to_first, to_second, from, to, limits, equal_scales, scale_bar] =
        std::array::from_fn(|index| draft.texts[index].trim().to_owned());
    let environment = draft.project.environment();
    let pair = |text: &str| {
        let (first, second) = split_pair(text)?;
        let read = |typed: &str| environment.number(typed).map_err(|error| error.0);
        Ok::<_, String>([read(&first)?, read(&second)?])
    };
    let definition = SystemDefinition {
        name,
        description,
        axes: [first, second],
        forward: [x, y],
        reverse: [to_first, to_second],
        from: pair(&from)?,
        to: pair(&to)?,
        limits,
        equal_scales: equal_scales == "on",
        scale_bar: scale_bar == "on",
    };
    Ok(Library { systems: vec![definition], ..Default::default() })
}

fn check_system(draft: &Draft, preview: &mut Preview) -> Result<(), String> {
    let library = system(draft)?;
    let system = System::new(&library.systems[0], Layer::User, &trial(draft, &library))?;
    preview.grid = Some(Grid::of(&system));
    system.test()?;
    let references = if system.definition.has_independent_axes() { "three or four" } else { "three" };
    preview.remark = format!("the expressions are each other's inverse; it takes {references} references");
    library.check_names()
}
