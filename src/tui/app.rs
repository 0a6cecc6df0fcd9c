//! The state of the interface.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::{HashMap, VecDeque};
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use ratatui::layout::Rect;

use super::Options;
use super::aim::Aim;
use super::dispatch::Input;
use super::extension::opener_of;
use super::jobs::Jobs;
use super::keymap::Keymap;
use super::opened::Opened;
use super::overlays::Overlay;
use super::terminal::Abilities;
use crate::axes::{Calibration, CalibrationError, Mapping};
use crate::picture::Pyramid;
use crate::project::{Document, Project, Series, TableError};
use crate::settings::config::{config_folder, state_folder};
use crate::settings::preferences::Preferences;

/// Why something could not be done, in words for the person. Any error converts with `?`.
#[derive(Debug)]
pub struct Failure(pub String);

impl<E: Display> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(error.to_string())
    }
}

pub type Outcome<T = ()> = Result<T, Failure>;
pub type Action = Box<dyn FnOnce(&mut App) -> Outcome>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tone {
    Plain,
    Warning,
    Error,
}

/// What only the terminal can do.
pub enum Request {
    /// Gives the terminal back for as long as this runs, as an editor needs.
    Suspend(Action),
    /// Stops the process, as Ctrl-Z does in a shell.
    Background,
    /// Paints the whole screen anew.
    Repaint,
    /// Sends an escape sequence that leaves the screen alone.
    Send(Vec<u8>),
}

/// Where the person's files are. Tests have their own.
#[derive(Clone, Default)]
pub struct Folders {
    pub config: Option<PathBuf>,
    /// For unsaved work, recent files and the last settings.
    pub state: Option<PathBuf>,
    /// What typed paths are relative to. Empty for the current folder.
    pub working: PathBuf,
}

impl Folders {
    pub fn of_user() -> Self {
        Self { config: config_folder(), state: state_folder(), working: PathBuf::new() }
    }

    /// A path as typed, with `~` for the home folder, and perhaps in the quotes that dropping a file adds.
    pub fn resolve(&self, typed: &str) -> PathBuf {
        let unquoted = ['"', '\''].into_iter().find_map(|quote| typed.strip_prefix(quote)?.strip_suffix(quote));
        let path = Path::new(unquoted.unwrap_or(typed));
        match (path.strip_prefix("~"), std::env::home_dir()) {
            (Ok(rest), Some(home)) => home.join(rest),
            _ => self.working.join(path),
        }
    }
}

type SharedMapping = Result<Rc<Mapping>, CalibrationError>;

pub struct App {
    /// A blank one until a file is opened.
    pub document: Document,
    /// The picture or project that was opened, whatever the document has been saved as since.
    pub opened_file: Option<PathBuf>,
    pub picture: Option<Arc<Pyramid>>,
    /// Which series is being worked on. Read it through [`App::series_index`].
    pub selected_series: usize,
    pub preferences: Preferences,
    pub keymap: Keymap,
    pub folders: Folders,
    pub aim: Aim,
    /// The title of the side pane's tab.
    pub tab: &'static str,
    /// The last is on top.
    pub overlays: Vec<Box<dyn Overlay>>,
    pub jobs: Jobs,
    /// Shown until the next key.
    pub message: Option<(Tone, String)>,
    pub screen: Rect,
    pub abilities: Abilities,
    pub captures_mouse: bool,
    pub requests: VecDeque<Request>,
    pub has_quit: bool,
    /// The widest side pane that an overlay asks for.
    pub(super) asked_side_width: u16,
    pub(super) waiting: VecDeque<Input>,
    pub(super) announced_revision: u64,
    mappings: RefCell<(u64, HashMap<usize, SharedMapping>)>,
    states: HashMap<TypeId, Box<dyn Any>>,
}

impl App {
    pub fn start(options: Options, folders: Folders) -> Outcome<Self> {
        let mut app = Self {
            document: Document::blank(),
            opened_file: None,
            picture: None,
            selected_series: 0,
            preferences: Preferences::default(),
            keymap: Keymap::default(),
            folders,
            aim: Aim::default(),
            tab: "",
            overlays: Vec::new(),
            jobs: Jobs::default(),
            message: None,
            screen: Rect::new(0, 0, 80, 24),
            abilities: Abilities::default(),
            captures_mouse: false,
            requests: VecDeque::new(),
            has_quit: false,
            asked_side_width: 0,
            waiting: VecDeque::new(),
            announced_revision: 0,
            mappings: RefCell::default(),
            states: HashMap::new(),
        };
        app.read_configuration();
        app.notify(|extension, app| (extension.started)(app));
        app.preferences.display = options.display.unwrap_or(app.preferences.display);
        app.preferences.colors = options.colors.unwrap_or(app.preferences.colors);
        options.profile.map(|name| super::workbench::profiles::ask_for(&mut app, name)).transpose()?;
        match (options.file, options.piped) {
            (_, Some(file)) => app.show(Opened::part_of(&file, options.selection, true)?),
            (Some(path), _) => match opener_of(&path) {
                Some(command) => app.execute(&format!("{command} {}", path.display()))?,
                None => app.show(Opened::read(&path, options.selection)?),
            },
            (None, _) => app.execute("open")?,
        }
        super::preparing::add(&mut app, options.steps);
        Ok(app)
    }

    fn read_configuration(&mut self) {
        let Some(folder) = self.folders.config.clone() else { return };
        let outcome = Preferences::load(&folder).map(|preferences| self.preferences = preferences);
        self.report(outcome.map_err(Failure::from));
        let outcome = Keymap::load(&folder).map(|keymap| self.keymap = keymap);
        self.report(outcome);
    }

    /// Puts a file in the place of the present one.
    pub fn show(&mut self, opened: Opened) {
        self.jobs.stop_all();
        (self.document, self.picture, self.selected_series) = (opened.document, opened.picture, 0);
        self.opened_file = Some(opened.file);
        self.announced_revision = self.document.history.revision();
        self.mappings.take();
        if let Some(warning) = opened.warning {
            self.warn(warning);
        }
        self.notify(|extension, app| (extension.opened)(app));
        if !opened.choices.is_empty() {
            super::pages::offer(self, opened.choices);
        }
    }

    /// The state of an extension, found by its type.
    pub fn state<T: Any>(&self) -> Option<&T> {
        self.states.get(&TypeId::of::<T>())?.downcast_ref()
    }

    pub fn state_mut<T: Any + Default>(&mut self) -> &mut T {
        let state = self.states.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        state.downcast_mut().expect("each state is kept under its own type")
    }

    pub fn project(&self) -> &Project {
        self.document.project()
    }

    pub fn pyramid(&self) -> Outcome<&Arc<Pyramid>> {
        self.picture.as_ref().ok_or_else(|| format!("there is no picture: open one with {}", self.key("open")).into())
    }

    pub fn series_index(&self) -> usize {
        self.selected_series.min(self.project().series.len() - 1)
    }

    pub fn series(&self) -> &Series {
        &self.project().series[self.series_index()]
    }

    pub fn calibration(&self) -> &Calibration {
        self.project().calibration_of(self.series())
    }

    pub fn mapping(&self) -> SharedMapping {
        self.mapping_of(self.series())
    }

    pub fn calibrated(&self) -> Outcome<Rc<Mapping>> {
        Ok(self.mapping().map_err(TableError::from)?)
    }

    /// Worked out once for each version of the project.
    pub fn mapping_of(&self, series: &Series) -> SharedMapping {
        let (mut cache, revision) = (self.mappings.borrow_mut(), self.document.history.revision());
        if cache.0 != revision {
            *cache = (revision, HashMap::new());
        }
        let work_out = || self.project().mapping(self.project().calibration_of(series)).map(Rc::new);
        cache.1.entry(series.calibration).or_insert_with(work_out).clone()
    }

    pub fn edit<T>(&mut self, label: &str, change: impl FnOnce(&mut Project) -> T) -> T {
        self.document.history.edit(label, change)
    }

    pub fn edit_series<T>(&mut self, label: &str, change: impl FnOnce(&mut Series) -> T) -> T {
        let index = self.series_index();
        self.edit(label, |project| change(&mut project.series[index]))
    }

    pub fn edit_calibration<T>(&mut self, label: &str, change: impl FnOnce(&mut Calibration) -> T) -> T {
        let index = self.series().calibration;
        self.edit(label, |project| change(&mut project.calibrations[index]))
    }

    pub fn open(&mut self, overlay: impl Overlay + 'static) {
        self.overlays.push(Box::new(overlay));
    }

    pub fn say(&mut self, text: impl Into<String>) {
        self.tell(Tone::Plain, text.into());
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.tell(Tone::Warning, text.into());
    }

    pub fn report(&mut self, outcome: Outcome) {
        if let Err(Failure(text)) = outcome {
            self.tell(Tone::Error, text);
        }
    }

    /// All that one key brings about is told together.
    fn tell(&mut self, tone: Tone, text: String) {
        self.message = Some(match self.message.take() {
            Some((before, told)) if told.ends_with(&text) => (before.max(tone), told),
            Some((before, told)) => (before.max(tone), format!("{told}; {text}")),
            None => (tone, text),
        });
    }
}
