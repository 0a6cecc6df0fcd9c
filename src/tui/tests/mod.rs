//! Tests that type keys into the interface, without a terminal.

mod aiming;
mod calibrating;
mod files;
mod screens;
mod tracing;
mod typing;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use tempfile::TempDir;

use super::app::{App, Folders};
use super::dispatch::Input;
use super::view::Renderer;
use super::{Options, keys, screen};
use crate::geometry::Pixel;
use crate::project::Data;

pub const CALIBRATE: &str = ":goto 100.5,480.5<Enter>:x-ref 1 0<Enter>:y-ref 1 0<Enter>\
    :goto 760.5,480.5<Enter>:x-ref 2 10<Enter>:goto 100.5,40.5<Enter>:y-ref 2 100<Enter>";
pub const MARK: &str = ":goto 133.5,410.5<Enter>s:goto 727.5,225.3<Enter>e";

/// The interface at 80 x 24, working in a folder of its own that holds a copy of `samples/example.png`.
pub struct Driver {
    pub app: App,
    pub renderer: Renderer,
    folder: TempDir,
}

impl Driver {
    pub fn new() -> Self {
        Self::start(Some("example.png"), &[])
    }

    /// Calibrated, with the red curve traced.
    pub fn traced() -> Self {
        let mut driver = Self::new();
        driver.keys(CALIBRATE).keys(MARK).keys("t");
        driver
    }

    /// `files` are written first, by name and text. The person's configuration is in `config/`.
    pub fn start(file: Option<&str>, files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::create_dir(folder.path().join("config")).unwrap();
        std::fs::copy(sample("example.png"), folder.path().join("example.png")).unwrap();
        // Each test of another area would wait for the reading.
        std::fs::write(folder.path().join("config/preferences.ron"), "(\n    read_on_open: false,\n)\n").unwrap();
        files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        let options = Options { file: file.map(|name| folder.path().join(name)), ..Options::default() };
        let mut driver = Self { app: app_in(folder.path(), options), renderer: Renderer::default(), folder };
        driver.settle();
        driver
    }

    /// Ends this run, as a hang-up does unless it has quit, and starts another in the same folder.
    pub fn restart(&mut self, file: &str, profile: Option<&str>) -> &mut Self {
        super::extension::EXTENSIONS.iter().for_each(|extension| (extension.ending)(&mut self.app));
        let options = Options { file: Some(self.path(file)), profile: profile.map(String::from), ..Options::default() };
        self.app = app_in(self.folder.path(), options);
        self.settle()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.app.screen = Rect::new(0, 0, width, height);
        self.settle()
    }

    /// Types keys such as `x10<Enter><Ctrl-s>`, and after each lets all work end. It draws after each but a letter of a text.
    pub fn keys(&mut self, keys: &str) -> &mut Self {
        for input in inputs(keys) {
            let is_text =
                matches!(input, Input::Key(key) if keys::typed(key).is_some()) && !self.app.overlays.is_empty();
            self.app.input(input);
            if is_text { self.finish_work() } else { _ = self.settle() }
        }
        self.settle()
    }

    /// Types keys without waiting for anything.
    pub fn burst(&mut self, keys: &str) -> &mut Self {
        inputs(keys).into_iter().for_each(|input| self.app.input(input));
        self
    }

    pub fn settle(&mut self) -> &mut Self {
        self.finish_work();
        self.frame();
        self
    }

    fn finish_work(&mut self) {
        let deadline = Instant::now() + Duration::from_secs(120);
        self.app.advance();
        while !self.app.jobs.is_idle() {
            assert!(Instant::now() < deadline, "a job does not end");
            std::thread::sleep(Duration::from_millis(2));
            self.app.advance();
        }
    }

    pub fn frame(&mut self) -> Buffer {
        screen::draw(&mut self.app, &mut self.renderer)
    }

    /// The text on the screen.
    pub fn screen(&mut self) -> String {
        let frame = self.frame();
        let line = |cells: &[ratatui::buffer::Cell]| cells.iter().map(|cell| cell.symbol()).collect::<String>();
        let lines = frame.content.chunks(frame.area.width.max(1).into());
        lines.map(|cells| line(cells).trim_end().to_owned() + "\n").collect()
    }

    /// Asserts that this is on the screen or in the message, which may be wrapped.
    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        let is_told = self.app.message.as_ref().is_some_and(|message| message.1.contains(text));
        assert!(is_told || screen.contains(text), "`{text}` is not on the screen:\n{screen}");
        self
    }

    /// The traced path of the series at hand.
    pub fn path_traced(&self) -> Vec<Pixel> {
        if let Data::Traced(traced) = &self.app.series().data { traced.path.clone() } else { Vec::new() }
    }
}

fn app_in(folder: &Path, options: Options) -> App {
    let [config, state] = ["config", ".state"].map(|name| Some(folder.join(name)));
    App::start(options, Folders { config, state, working: folder.into() }).unwrap()
}

pub fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("samples").join(name)
}

pub fn inputs(mut keys: &str) -> Vec<Input> {
    let mut inputs = Vec::new();
    while let Some(first) = keys.chars().next() {
        let named = keys.strip_prefix('<').and_then(|rest| rest.split_once('>'));
        let (name, rest) = named.unwrap_or(keys.split_at(first.len_utf8()));
        inputs.push(Input::Key(keys::parse(name).unwrap()));
        keys = rest;
    }
    inputs
}

#[track_caller]
pub fn assert_near(found: Option<Pixel>, (x, y): (f64, f64), tolerance: f64) {
    assert!(found.is_some_and(|at| at.distance(Pixel::new(x, y)) <= tolerance), "{found:?} is not near {x},{y}");
}
