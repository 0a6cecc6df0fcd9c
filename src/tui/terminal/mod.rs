//! The real terminal: the event loop, and all that reads or writes escape sequences.

mod abilities;
#[cfg_attr(all(unix, not(feature = "portable-terminal")), path = "unix.rs")]
#[cfg_attr(any(not(unix), feature = "portable-terminal"), path = "portable.rs")]
mod device;
mod graphics;
mod host;
mod input;
mod kitty;
mod link;
mod painter;
mod palette;
mod patches;
pub mod probe;
mod tmux;
mod tty;

use std::io;
use std::time::{Duration, Instant};

use signal_hook::low_level::emulate_default_handler;

pub use self::abilities::{Abilities, passed_through};
pub use self::host::System;
use self::input::{Event, Parser, Reply};
use self::link::Link;
pub(super) use self::painter::Painter;
pub use self::tmux::Pane;
use self::tty::{Heard, Signal, Tty};
use super::app::{App, Request};
use super::screen;
use super::view::Renderer;
use crate::fault::contained;

/// How long the first screen waits for the terminal's answers. Later ones still count.
const PATIENCE_AT_START: Duration = Duration::from_millis(200);
/// How long the end waits for answers that are on their way, so that the shell does not get them.
const PATIENCE_AT_END: Duration = Duration::from_millis(500);
/// How long tmux gets to redraw a cleared pane. It would drop or wipe an image that came sooner.
const TMUX_REDRAW: Duration = Duration::from_millis(150);

pub fn run(mut app: App) -> Result<(), String> {
    let mut console = Console::new(&mut app).map_err(|error| format!("cannot use the terminal: {error}"))?;

    let ended = contained(|| console.serve(&mut app));
    let _ = contained(|| super::extension::EXTENSIONS.iter().for_each(|it| (it.ending)(&mut app)));
    console.leave();

    match ended {
        Ok(Ok(None)) => Ok(()),
        Ok(Ok(Some(signal))) => emulate_default_handler(signal).map_err(|error| error.to_string()),
        Ok(Err(error)) => Err(format!("the terminal is gone: {error}")),
        Err(fault) => Err(fault.to_string()),
    }
}

struct Console {
    tty: Tty,
    parser: Parser,
    link: Link,
    painter: Painter,
    renderer: Renderer,
    /// Whether anything has happened since the last frame.
    is_stale: bool,
    /// Whether a key, a click or the focus has come since the last look.
    was_addressed: bool,
    held_until: Option<Instant>,
}

impl Console {
    fn new(app: &mut App) -> io::Result<Self> {
        let tty = Tty::open()?;
        app.jobs.wake_with(tty.device.waker()?);
        app.abilities = Abilities::of_environment(&System);
        let (parser, link, painter, renderer) = Default::default();
        Ok(Self { tty, parser, link, painter, renderer, is_stale: true, was_addressed: false, held_until: None })
    }

    /// Gives the signal that ended it, if one did.
    fn serve(&mut self, app: &mut App) -> io::Result<Option<i32>> {
        if device::HEARS_REPLIES {
            self.enter_asking(app)?;
        } else {
            self.enter(app)?;
        }
        loop {
            app.advance();
            while let Some(request) = app.requests.pop_front() {
                self.grant(request, app)?;
                app.advance();
            }
            if app.has_quit {
                return Ok(None);
            }
            self.ask_late(app)?;
            if self.is_stale && self.next_frame().is_none() {
                self.draw(app)?;
            }
            let frame = self.is_stale.then(|| self.next_frame().unwrap_or_else(Instant::now));
            let escape = self.parser.deadline(self.link.awaits_answer());
            let timer = app.wake_at();
            self.wait(app, [frame, escape, timer].into_iter().flatten().min())?;
            self.is_stale |= timer.is_some_and(|timer| timer <= Instant::now());
            while let Some(signal) = self.tty.device.take_signal() {
                self.is_stale = true;
                match signal {
                    Signal::End(number) => return Ok(Some(number)),
                    Signal::Stop(number) => self.away(app, |_| emulate_default_handler(number))??,
                    Signal::Resized => self.measure(app),
                    Signal::Continued => self.tty.make_raw().and_then(|()| self.enter(app))?,
                }
            }
        }
    }

    fn enter_asking(&mut self, app: &mut App) -> io::Result<()> {
        self.tty.make_raw()?;
        // Tmux passes nothing on while it redraws for a change of screen. Elsewhere that screen hides stray text.
        if !app.abilities.in_tmux {
            self.enter(app)?;
        }
        if !app.abilities.is_in_idle_pane {
            self.tty.write(&app.abilities.questions())?;
        }
        self.enter(app)?;
        self.tty.write(&self.link.greet())?;
        self.held_until = Some(Instant::now() + PATIENCE_AT_START);
        Ok(())
    }

    /// Input is a sign that an idle pane of tmux has become the active one, which may ask.
    fn ask_late(&mut self, app: &mut App) -> io::Result<()> {
        let may_be_active = std::mem::take(&mut self.was_addressed) && app.abilities.is_in_idle_pane;
        if device::HEARS_REPLIES && may_be_active && Pane::of(&System).is_some_and(|pane| pane.is_active) {
            app.abilities.is_in_idle_pane = false;
            self.tty.write(&app.abilities.questions())?;
        }
        Ok(())
    }

    /// `None` if it may be drawn now.
    fn next_frame(&mut self) -> Option<Instant> {
        self.held_until.take_if(|until| *until <= Instant::now());
        self.held_until.or(self.link.held_until())
    }

    /// Sleeps until something happens, and then takes all input that there is: a held key costs one frame.
    fn wait(&mut self, app: &mut App, until: Option<Instant>) -> io::Result<()> {
        let Heard { bytes, events: read, was_woken } = self.tty.device.listen(until)?;
        self.is_stale |= was_woken;
        let is_overdue = self.parser.deadline(self.link.awaits_answer()).is_some_and(|due| due <= Instant::now());
        let events = if bytes.is_empty() && is_overdue { self.parser.give_up() } else { self.parser.feed(&bytes) };
        for event in events.into_iter().chain(read) {
            self.is_stale |= event != Event::Reply(Reply::Status);
            self.was_addressed |= !matches!(event, Event::Reply(_));
            match event {
                Event::Input(input) => app.input(input),
                Event::Reply(Reply::Status) => {
                    // The first one says that all questions are answered.
                    self.held_until.take_if(|_| !self.link.answers());
                    self.link.answered();
                }
                Event::Reply(reply) => app.abilities.learn(reply),
                Event::Focus => self.painter.forget_images(),
            }
        }
        Ok(())
    }

    fn draw(&mut self, app: &mut App) -> io::Result<()> {
        self.tty.capture_mouse(app.captures_mouse)?;
        let frame = screen::draw(app, &mut self.renderer);
        let mut bytes = self.painter.paint(frame, &self.renderer.images, app.look());
        bytes.extend(self.link.sent(bytes.len()));
        self.is_stale = self.painter.owes_images();
        self.held_until = self.is_stale.then(|| Instant::now() + TMUX_REDRAW);
        self.tty.write(&bytes)
    }

    fn grant(&mut self, request: Request, app: &mut App) -> io::Result<()> {
        self.is_stale = true;
        match request {
            Request::Suspend(action) => {
                let outcome = self.away(app, action)?;
                self.tty.device.forget_typed_signals();
                app.report(outcome);
            }
            Request::Background => self.tty.device.stop_job()?,
            Request::Repaint => self.painter.forget(),
            Request::Send(bytes) => self.tty.write(&bytes)?,
        }
        Ok(())
    }

    fn away<T>(&mut self, app: &mut App, action: impl FnOnce(&mut App) -> T) -> io::Result<T> {
        self.leave();
        let result = action(app);
        self.enter(app)?;
        Ok(result)
    }

    fn enter(&mut self, app: &mut App) -> io::Result<()> {
        self.tty.enter()?;
        self.measure(app);
        Ok(())
    }

    fn measure(&mut self, app: &mut App) {
        let (screen, cell) = self.tty.size();
        app.screen = screen;
        app.abilities.measured_cell = cell;
        self.painter.forget();
    }

    /// Errors are of no use here: the terminal may be gone.
    fn leave(&mut self) {
        let until = Instant::now() + PATIENCE_AT_END;
        while self.link.expects_answer() && Instant::now() < until {
            let Ok(Heard { bytes, .. }) = self.tty.device.listen(Some(until)) else { break };
            let events = self.parser.feed(&bytes);
            events.iter().filter(|&event| *event == Event::Reply(Reply::Status)).for_each(|_| self.link.answered());
        }
        let _ = self.tty.write(&self.painter.farewell());
        self.tty.leave();
    }
}
