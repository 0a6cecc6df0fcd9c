//! All that a project's code can see: definitions, settings, and somewhere to leave messages.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::library::{Kind, Layer, Layers, Library, Needs, mentions};
use super::{SystemDefinition, TranslatorDefinition, ValueError, typed};
use crate::dtc::{self, Machine, Program, Signature, Value};
use crate::sequence::Order;

pub const USUAL_PRECISION: u8 = 4;
/// The constants of the language itself.
const NUMBERS: [&str; 2] = ["pi", "e"];
/// Further messages are dropped until these are taken.
const MOST_MESSAGES: usize = 20;
const LONGEST_MESSAGE: usize = 2_000;

/// The functions that [`Environment::interpreter`] adds to the language.
pub const HOST_FUNCTIONS: [Signature; 3] = [
    Signature { name: "message", parameters: &["text"], help: "Shows a text to the user." },
    Signature { name: "precision", parameters: &[], help: "The number of decimals of the text export." },
    Signature {
        name: "parameter",
        parameters: &["which"],
        help: "A trace control such as \"box size\", or the picture's path for \"imagefile\".",
    },
];

/// Every function that needs no definition.
fn predefined_functions() -> impl Iterator<Item = Signature> {
    dtc::signatures().chain(HOST_FUNCTIONS)
}

/// What a front end shares with every version of a project. It is neither saved nor compared.
#[derive(Clone, Default)]
pub struct Surroundings(Arc<Mutex<Shared>>);

#[derive(Default)]
struct Shared {
    library: Arc<Library>,
    messages: Vec<String>,
}

impl Surroundings {
    fn shared(&self) -> MutexGuard<'_, Shared> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The user's.
    pub fn library(&self) -> Arc<Library> {
        self.shared().library.clone()
    }

    pub fn set_library(&self, library: Arc<Library>) {
        self.shared().library = library;
    }

    /// What `message()` was given since the last time, each text once.
    pub fn take_messages(&self) -> Vec<String> {
        std::mem::take(&mut self.shared().messages)
    }

    fn note(&self, message: &str) {
        let messages = &mut self.shared().messages;
        if messages.len() < MOST_MESSAGES && !messages.iter().any(|known| known == message) {
            messages.push(message.into());
        }
    }
}

impl PartialEq for Surroundings {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Surroundings {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Surroundings")
    }
}

#[derive(Clone)]
pub struct Environment {
    pub layers: Layers,
    pub surroundings: Surroundings,
    pub precision: u8,
    /// Empty for UTC.
    pub time_zone: String,
    pub picture_path: String,
    /// By their names in lower case.
    pub controls: Vec<(String, u8)>,
}

/// Only what is built in.
impl Default for Environment {
    fn default() -> Self {
        Self {
            layers: Layers::default(),
            surroundings: Surroundings::default(),
            precision: USUAL_PRECISION,
            time_zone: String::new(),
            picture_path: String::new(),
            controls: Vec::new(),
        }
    }
}

impl Environment {
    pub fn system(&self, name: &str) -> Option<(&SystemDefinition, Layer)> {
        let layer = self.layers.find(Kind::System, name, Layer::User)?;
        Some((self.layers.library(layer).system(name)?, layer))
    }

    pub fn systems(&self) -> Vec<&SystemDefinition> {
        self.layers.names(Kind::System).into_iter().filter_map(|name| Some(self.system(name)?.0)).collect()
    }

    pub fn translator(&self, name: &str) -> Option<(&TranslatorDefinition, Layer)> {
        let layer = self.layers.find(Kind::Translator, name, Layer::User)?;
        Some((self.layers.library(layer).translator(name)?, layer))
    }

    /// Reads a number or an expression as a person typed it.
    pub fn number(&self, text: &str) -> Result<f64, ValueError> {
        let code = typed::arithmetic(text).map_err(ValueError)?;
        if let Some(plain) = code.parse().ok().filter(|plain: &f64| plain.is_finite()) {
            return Ok(plain);
        }
        let not_a_number = |cause: &str| ValueError(format!("`{}` is not a number: {cause}", text.trim()));
        let value =
            Program::parse_arithmetic("the value", &code).and_then(|program| self.interpreter().run_typed(&program));
        let value = match value {
            Ok(value) => value,
            Err(error) => return typed::suffixed(&code).ok_or_else(|| not_a_number(error.message())),
        };
        value.as_number().ok_or_else(|| not_a_number(&format!("it gives {}", value.kind())))
    }

    /// What `exportHeader()` gives.
    pub fn export_header(&self) -> Result<String, dtc::Error> {
        let mut interpreter = self.interpreter();
        let header = interpreter.run(&Program::parse("the export", "exportHeader()")?)?;
        interpreter.machine.text(header)
    }

    /// A machine of its own, which loads definitions as code comes to name them.
    pub fn interpreter(&self) -> Interpreter {
        let mut machine = Machine::default();
        let last_message = Arc::new(Mutex::new(None));
        let (surroundings, last) = (self.surroundings.clone(), last_message.clone());
        machine.add_function("message", 1, move |call| {
            let text = format!("{:.LONGEST_MESSAGE$}", call.machine.text(call.value(0))?);
            surroundings.note(&text);
            *last.lock().unwrap_or_else(PoisonError::into_inner) = Some(text);
            Ok(Value::Nothing)
        });
        let precision = Value::Int(self.precision.into());
        machine.add_function("precision", 0, move |_| Ok(precision));
        let (picture_path, controls) = (self.picture_path.clone(), self.controls.clone());
        machine.add_function("parameter", 1, move |call| {
            let which = call.string(0)?.to_lowercase();
            match controls.iter().find(|(name, _)| *name == which) {
                Some(&(_, setting)) => Ok(Value::Int(setting.into())),
                None if which == "imagefile" => Ok(call.machine.new_string(&picture_path)),
                None => {
                    let names: String = controls.iter().map(|(name, _)| format!("{name}, ")).collect();
                    Err(format!("there is no parameter `{which:.40}`; there are {names}imagefile").into())
                }
            }
        });
        machine.set_time_zone(dtc::dates::time_zone(&self.time_zone));
        Interpreter { machine, layers: self.layers.clone(), needs: Needs::default(), last_message }
    }
}

#[derive(Clone)]
pub struct Interpreter {
    pub machine: Machine,
    layers: Layers,
    needs: Needs,
    last_message: Arc<Mutex<Option<String>>>,
}

impl crate::picture::prepare::Runner for Interpreter {
    fn machine(&mut self) -> &mut Machine {
        &mut self.machine
    }

    fn run(&mut self, program: &dtc::Program) -> Result<(), dtc::Error> {
        Interpreter::run(self, program).map(drop)
    }
}

impl Interpreter {
    /// Runs what a person gave, at the top level.
    pub fn run(&mut self, program: &Program) -> Result<Value, dtc::Error> {
        self.load_for(program)?;
        self.machine.run(program)
    }

    /// A typed `sqrt(2)` or `pi` is saved as it stands, so the library of whoever opens it later must not change it.
    fn run_typed(&mut self, program: &Program) -> Result<Value, dtc::Error> {
        let is_predefined = |name: &str, next: &str| match next {
            "(" => predefined_functions().any(|function| function.name == name),
            _ => NUMBERS.contains(&name),
        };
        for (name, next) in mentions(program.text()).into_iter().filter(|(name, next)| !is_predefined(name, next)) {
            self.load(&format!("{name} {next}"), Layer::User)?;
        }
        self.machine.run(program)
    }

    pub fn load_for(&mut self, program: &Program) -> Result<(), dtc::Error> {
        for definition in program.definitions() {
            if let dtc::Definition::Function { name, .. } = definition {
                self.needs.skip(Kind::Function, name);
            }
        }
        for (name, _) in self.machine.globals().filter(|(name, _)| !NUMBERS.contains(name)) {
            self.needs.skip(Kind::Constant, name);
        }
        self.load(program.text(), Layer::User)
    }

    /// Loads the functions and constants that this code uses.
    pub(super) fn load(&mut self, code: &str, asker: Layer) -> Result<(), dtc::Error> {
        self.needs.add_code(&self.layers, code, asker);
        let mut found = std::mem::take(&mut self.needs.found);
        // Functions first, and the constants in their order.
        found.order_by_key(|(kind, ..)| *kind != Kind::Function);
        for (kind, name, layer) in found {
            let code = self.layers.library(layer).code_of(kind, &name).unwrap_or_default().concat();
            let value = self.machine.evaluate(&Program::parse(&format!("{kind} {name}"), &code)?)?;
            if kind == Kind::Constant {
                self.machine.set_global(&name, value);
            }
        }
        Ok(())
    }

    /// Every global with the code for its value.
    pub(super) fn constants(&mut self) -> Result<BTreeMap<String, String>, dtc::Error> {
        let globals: Vec<_> = self.machine.globals().map(|(name, value)| (name.to_owned(), value)).collect();
        globals.into_iter().map(|(name, value)| Ok((name, self.machine.literal(value)?))).collect()
    }

    /// Code that gives up usually says why in a message, and then returns nothing.
    pub(super) fn take_last_message(&self) -> Option<String> {
        self.last_message.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}
