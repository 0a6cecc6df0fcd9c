//! The terminal's modes, on the device of either system.

use std::io::{self, Write};

use crossterm::event::{DisableBracketedPaste, DisableFocusChange, EnableBracketedPaste, EnableFocusChange};
use crossterm::style::ResetColor;
use crossterm::terminal::{self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::layout::Rect;

use super::device::Device;
use super::input::Event;

/// More cells than this either way are left blank.
const LARGEST_SCREEN: u16 = 1000;

#[derive(Clone, Copy)]
#[cfg_attr(any(not(unix), feature = "portable-terminal"), expect(dead_code, reason = "only Unix has these signals"))]
pub enum Signal {
    End(i32),
    Stop(i32),
    Continued,
    Resized,
}

/// What came during one wait.
#[derive(Default)]
pub struct Heard {
    pub bytes: Vec<u8>,
    /// From a device that reads its own bytes.
    pub events: Vec<Event>,
    /// By a signal or a finished job.
    pub was_woken: bool,
}

pub struct Tty {
    pub device: Device,
    is_entered: bool,
    captures_mouse: bool,
}

impl Tty {
    pub fn open() -> io::Result<Self> {
        Ok(Self { device: Device::open()?, is_entered: false, captures_mouse: false })
    }

    /// Whatever modes a shell may have set since the last time.
    pub fn make_raw(&mut self) -> io::Result<()> {
        terminal::disable_raw_mode()?;
        terminal::enable_raw_mode()
    }

    pub fn enter(&mut self) -> io::Result<()> {
        terminal::enable_raw_mode()?;
        if std::mem::replace(&mut self.is_entered, true) {
            return Ok(());
        }
        execute!(
            self.device.output,
            EnterAlternateScreen,
            cursor::Hide,
            DisableLineWrap,
            EnableBracketedPaste,
            EnableFocusChange
        )
    }

    pub fn leave(&mut self) {
        if std::mem::take(&mut self.is_entered) {
            let _ = self.capture_mouse(false);
            let _ = execute!(self.device.output, DisableFocusChange, DisableBracketedPaste, ResetColor, EnableLineWrap);
            let _ = execute!(
                self.device.output,
                terminal::Clear(terminal::ClearType::All),
                LeaveAlternateScreen,
                cursor::Show
            );
        }
        let _ = terminal::disable_raw_mode();
    }

    pub fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        if std::mem::replace(&mut self.captures_mouse, wanted) == wanted {
            Ok(())
        } else {
            self.device.capture_mouse(wanted)
        }
    }

    /// The screen, and the pixels of a cell if the system knows them.
    pub fn size(&self) -> (Rect, Option<(u16, u16)>) {
        match self.device.size() {
            Some([columns, rows, width, height]) if columns > 0 && rows > 0 => (
                Rect::new(0, 0, columns.min(LARGEST_SCREEN), rows.min(LARGEST_SCREEN)),
                Some((width / columns, height / rows)),
            ),
            _ => (Rect::new(0, 0, 80, 24), None),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.device.output.write_all(bytes).and_then(|()| self.device.output.flush())
    }
}

impl Drop for Tty {
    fn drop(&mut self) {
        self.leave();
    }
}
