//! The calculator's interpreter, with all that it keeps from one script to the next.

use std::sync::Arc;

use super::host::Host;
use super::{Board, Control, FUNCTIONS, Printer, Script, Setting, Situation, Voice, output};
use crate::analysis;
use crate::axes::{Environment, Interpreter, Kind, Layers};
use crate::dtc::{self, Error, Program, Value};
use crate::project::Project;

/// Whoever runs a script can stop it, so it needs no limit on its time.
const NO_LIMIT: &str = "setRuntime(1e9)";

/// What the person asks for.
pub enum Deed {
    Enter(String),
    RunPage {
        name: String,
        text: String,
    },
    /// The controls of the board, with new settings.
    Turn(Vec<Control>),
    Press(Control),
}

/// Work is done on a clone, so a script that is stopped changes nothing.
#[derive(Clone)]
pub struct Session {
    interpreter: Interpreter,
    /// The libraries as the interpreter knows them.
    layers: Layers,
    pub board: Board,
    scripts: usize,
}

impl Session {
    pub fn new(environment: &Environment) -> Self {
        let mut interpreter = environment.interpreter();
        interpreter.machine.add_table(analysis::FUNCTIONS);
        interpreter.machine.add_table(FUNCTIONS);
        interpreter.machine.add_function("message", 1, output::message);
        let _ = Program::parse("the calculator", NO_LIMIT).and_then(|program| interpreter.machine.run(&program));
        Self { interpreter, layers: environment.layers.clone(), board: Board::default(), scripts: 0 }
    }

    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.interpreter.machine.globals().map(|(name, _)| name)
    }

    /// Gives the project as the scripts have left it. An error has been printed already, and drops any new series.
    pub fn act(&mut self, deed: Deed, situation: Situation, printer: &Printer) -> Result<Project, Error> {
        let environment = situation.project.environment();
        self.scripts += 1;
        let (page, text) = match &deed {
            Deed::Enter(text) => (None, Some(text.clone())),
            Deed::RunPage { name, text } => (Some(name.clone()), Some(text.clone())),
            Deed::Turn(_) | Deed::Press(_) => (None, None),
        };
        let script = Arc::new(Script { number: self.scripts, page, text });
        let (board, printer) = (self.board.clone(), printer.clone());
        let host = Host { situation, board, printer, script, is_repeat: false, declared: Vec::new(), figure: None };
        self.interpreter.machine.seat(host);
        self.interpreter.machine.set_time_zone(dtc::dates::time_zone(&environment.time_zone));
        let followed = self.follow_libraries(environment.layers);
        let outcome = self.told(followed).and_then(|()| self.carry_out(deed));
        self.board = self.host()?.board.clone();
        outcome.and(Ok(self.host()?.situation.project.clone()))
    }

    fn host(&mut self) -> Result<&mut Host, Error> {
        Host::of(&mut self.interpreter.machine)
    }

    fn carry_out(&mut self, deed: Deed) -> Result<(), Error> {
        // The last script may have changed a variable after it tied a control to it.
        self.impose_controls()?;
        let must_repeat = match deed {
            Deed::Enter(_) => {
                self.run_script()?;
                self.follow_variables()?
            }
            Deed::RunPage { .. } => self.run_page().map(|()| false)?,
            Deed::Turn(controls) => {
                self.host()?.board.controls = controls;
                true
            }
            Deed::Press(control) => {
                let Setting::Button(action) = control.setting else { return Ok(()) };
                let outcome = self.interpreter.machine.apply(action, &[]);
                self.told(outcome)?;
                let host = self.host()?;
                let has_drawn = host.board.owners().iter().any(|owner| owner.number == host.script.number);
                self.follow_variables()? || !has_drawn
            }
        };
        if must_repeat { self.repeat_scripts() } else { Ok(()) }
    }

    /// Prints the error, if there is one.
    fn told<T>(&mut self, outcome: Result<T, Error>) -> Result<T, Error> {
        let host = self.host()?;
        outcome.inspect_err(|error| match error.source_name() {
            Some("the console") => host.print(Voice::Error, error.message()),
            _ => host.print(Voice::Error, &error.to_string()),
        })
    }

    /// Shows the value of its last expression, unless a semicolon follows that.
    fn run_script(&mut self) -> Result<(), Error> {
        let script = self.host()?.script.clone();
        let name = script.page.as_ref().map_or("the console".into(), |page| format!("page {page}"));
        let text = script.text.as_deref().unwrap_or_default();
        let last = dtc::tokens(text).filter(|token| token.kind != dtc::TokenKind::Comment).last();
        let outcome =
            Program::parse(&name, text).and_then(|program| self.interpreter.run(&program)).and_then(|value| {
                if value != Value::Nothing && last.is_some_and(|token| token.text != ";") {
                    self.interpreter.machine.set_global("ans", value);
                    let summary = output::summary(&mut self.interpreter.machine, value)?;
                    self.host()?.print(Voice::Plain, &summary);
                }
                Ok(())
            });
        self.told(outcome)
    }

    /// It starts on an empty board. If it puts up nothing, what other scripts had put up comes back.
    fn run_page(&mut self) -> Result<(), Error> {
        let before = std::mem::take(&mut self.host()?.board);
        let outcome = self.run_script();
        let host = self.host()?;
        let is_of_others = before.owners().iter().all(|owner| owner.page != host.script.page);
        if host.board.is_empty() && host.declared.is_empty() && is_of_others {
            host.board = before;
            outcome?;
            return if self.follow_variables()? { self.repeat_scripts() } else { Ok(()) };
        }
        outcome
    }

    /// Makes the controls of earlier scripts show what this one has done to their variables. Tells if any changed.
    fn follow_variables(&mut self) -> Result<bool, Error> {
        let host = self.host()?;
        let (mut controls, script) = (host.board.controls.clone(), host.script.number);
        let mut has_changed = false;
        // A variable that has been given another kind of value is in use for something else.
        controls.retain_mut(|control| {
            let before = control.setting.clone();
            let is_tied = control.by.number == script || control.follow(&mut self.interpreter.machine);
            has_changed |= control.setting != before;
            is_tied
        });
        self.host()?.board.controls = controls;
        Ok(has_changed)
    }

    /// Runs each script again that has put up a plot or a control, with the controls as they stand.
    fn repeat_scripts(&mut self) -> Result<(), Error> {
        let host = self.host()?;
        let (printer, latest, mut outcome) = (host.printer.clone(), host.board.latest, Ok(()));
        for script in host.board.owners().into_iter().filter(|script| script.text.is_some()) {
            self.impose_controls()?;
            let host = self.host()?;
            // It keeps its places though they are empty, since it may draw again at another setting.
            let own = host.board.plots.iter_mut().flatten().filter(|plots| plots.by.number == script.number);
            own.for_each(|plots| (plots.all, plots.is_logarithmic) = Default::default());
            (host.script, host.printer) = (script.clone(), Printer::default());
            (host.is_repeat, host.declared) = (true, Vec::new());
            let ran = self.run_script();
            let host = self.host()?;
            match &ran {
                Err(error) if error.kind() == dtc::ErrorKind::Halt && error.message() == "stopped" => return ran,
                // Its controls stay, so that the setting at which it fails can be taken back.
                Err(_) => {}
                Ok(()) => {
                    host.board.controls.retain(|it| it.by.number != script.number || host.declared.contains(&it.name))
                }
            }
            printer.renew(script.number, &host.printer);
            outcome = outcome.and(ran);
        }
        self.host()?.board.latest = latest;
        self.impose_controls().and(outcome)
    }

    fn impose_controls(&mut self) -> Result<(), Error> {
        let controls = self.host()?.board.controls.clone();
        controls.iter().for_each(|control| _ = control.impose(&mut self.interpreter.machine));
        Ok(())
    }

    /// The interpreter loads a definition once, so those that are new or have changed are run here.
    fn follow_libraries(&mut self, layers: Layers) -> Result<(), Error> {
        let before = std::mem::replace(&mut self.layers, layers.clone());
        for kind in [Kind::Function, Kind::Constant] {
            for name in layers.names(kind) {
                if let Some(code) =
                    layers.code(kind, name).filter(|code| before.code(kind, name).as_ref() != Some(code))
                {
                    let code = if kind == Kind::Constant { format!("{name} = {code}") } else { code };
                    self.interpreter.run(&Program::parse(&format!("{kind} {name}"), &code)?)?;
                }
            }
        }
        Ok(())
    }
}
