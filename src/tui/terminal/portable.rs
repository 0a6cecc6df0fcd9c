//! The terminal's device where there is no Unix, through crossterm's reader.
//!
//! That reader passes on no replies, so the terminal is asked nothing. It cannot be woken, so it is polled.

use std::io::{self, Stdout};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::{Duration, Instant};

use crossterm::event::{self, DisableMouseCapture, EnableMouseCapture, KeyEventKind, MouseEventKind};
use crossterm::execute;

use super::input::Event;
use super::tty::{Heard, Signal};
use crate::tui::dispatch::Input;

pub const HEARS_REPLIES: bool = false;
/// How late a finished job may be noticed.
const POLL: Duration = Duration::from_millis(40);

pub struct Device {
    pub output: Stdout,
    was_woken: Arc<AtomicBool>,
    was_resized: bool,
}

impl Device {
    pub fn open() -> io::Result<Self> {
        Ok(Self { output: io::stdout(), was_woken: Arc::default(), was_resized: false })
    }

    pub fn waker(&self) -> io::Result<impl Fn() + Send + Sync + 'static> {
        let was_woken = self.was_woken.clone();
        Ok(move || was_woken.store(true, SeqCst))
    }

    pub fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        if wanted { execute!(self.output, EnableMouseCapture) } else { execute!(self.output, DisableMouseCapture) }
    }

    /// Columns and rows, and then the pixels across and down, which may be 0.
    pub fn size(&self) -> Option<[u16; 4]> {
        crossterm::terminal::size().ok().map(|(columns, rows)| [columns, rows, 0, 0])
    }

    /// Waits for input, the waker or the deadline.
    pub fn listen(&mut self, until: Option<Instant>) -> io::Result<Heard> {
        let mut heard = Heard::default();
        loop {
            let left = until.map_or(POLL, |until| until.saturating_duration_since(Instant::now()));
            let mut patience = left.min(POLL);
            while event::poll(std::mem::take(&mut patience))? {
                heard.events.extend(self.understood(event::read()?));
            }
            heard.was_woken = self.was_woken.swap(false, SeqCst) || self.was_resized;
            if heard.was_woken || !heard.events.is_empty() || left < POLL {
                return Ok(heard);
            }
        }
    }

    fn understood(&mut self, event: event::Event) -> Option<Event> {
        self.was_resized |= matches!(event, event::Event::Resize(..));
        Some(match event {
            event::Event::Key(key) if key.kind != KeyEventKind::Release => Event::Input(Input::Key(key)),
            event::Event::Mouse(mouse) if mouse.kind != MouseEventKind::Moved => Event::Input(Input::Mouse(mouse)),
            event::Event::Paste(text) => Event::Input(Input::Paste(text)),
            event::Event::FocusGained => Event::Focus,
            _ => return None,
        })
    }

    pub fn take_signal(&mut self) -> Option<Signal> {
        std::mem::take(&mut self.was_resized).then_some(Signal::Resized)
    }

    pub fn release_signals(&self) {}

    pub fn forget_typed_signals(&self) {}

    /// There is no job control.
    pub fn stop_job(&self) -> io::Result<()> {
        Ok(())
    }
}
