//! The terminal's device and its modes.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::time::Instant;

use crossterm::event::{DisableBracketedPaste, DisableFocusChange, EnableBracketedPaste, EnableFocusChange};
use crossterm::style::ResetColor;
use crossterm::terminal::{self, DisableLineWrap, EnableLineWrap, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};
use ratatui::layout::Rect;
use rustix::event::{PollFd, PollFlags, Timespec, poll};

/// Presses, drags and the wheel. Crossterm's own sequence would also report every idle movement.
const MOUSE_ON: &[u8] = b"\x1b[?1002h\x1b[?1006h";
const MOUSE_OFF: &[u8] = b"\x1b[?1006l\x1b[?1002l";
/// More cells than this either way are left blank.
const LARGEST_SCREEN: u16 = 1000;

pub struct Tty {
    input: File,
    /// Not through `Stdout`, whose line buffer would split a frame.
    output: File,
    is_entered: bool,
    captures_mouse: bool,
}

impl Tty {
    pub fn open() -> io::Result<Self> {
        let input = if io::stdin().is_terminal() {
            io::stdin().as_fd().try_clone_to_owned()?.into()
        } else {
            File::open("/dev/tty")?
        };
        let output = io::stdout().as_fd().try_clone_to_owned()?.into();
        Ok(Self { input, output, is_entered: false, captures_mouse: false })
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
            self.output,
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
            let _ = execute!(self.output, DisableFocusChange, DisableBracketedPaste, ResetColor, EnableLineWrap);
            let _ =
                execute!(self.output, terminal::Clear(terminal::ClearType::All), LeaveAlternateScreen, cursor::Show);
        }
        let _ = terminal::disable_raw_mode();
    }

    pub fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        match (std::mem::replace(&mut self.captures_mouse, wanted), wanted) {
            (false, true) => self.write(MOUSE_ON),
            (true, false) => self.write(MOUSE_OFF),
            _ => Ok(()),
        }
    }

    pub fn is_foreground(&self) -> bool {
        rustix::termios::tcgetpgrp(&self.input).is_ok_and(|group| group == rustix::process::getpgrp())
    }

    /// The screen, and the pixels of a cell if the system knows them.
    pub fn size(&self) -> (Rect, Option<(u16, u16)>) {
        match rustix::termios::tcgetwinsize(&self.output) {
            Ok(size) if size.ws_col > 0 && size.ws_row > 0 => (
                Rect::new(0, 0, size.ws_col.min(LARGEST_SCREEN), size.ws_row.min(LARGEST_SCREEN)),
                Some((size.ws_xpixel / size.ws_col, size.ws_ypixel / size.ws_row)),
            ),
            _ => (Rect::new(0, 0, 80, 24), None),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.output.write_all(bytes)
    }

    /// Waits for input, for `other` to be readable, or for the deadline. Gives the input, if any.
    pub fn read(&mut self, other: Option<BorrowedFd>, until: Option<Instant>) -> io::Result<Vec<u8>> {
        let timeout = until.and_then(|until| Timespec::try_from(until.saturating_duration_since(Instant::now())).ok());
        let watched = [Some(self.input.as_fd()), other].into_iter().flatten();
        let mut watched: Vec<_> = watched.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
        match poll(&mut watched, timeout.as_ref()) {
            Err(error) if error != rustix::io::Errno::INTR => return Err(error.into()),
            _ if watched[0].revents().is_empty() => return Ok(Vec::new()),
            _ => {}
        }
        let mut bytes = [0; 8192];
        match io::Read::read(&mut self.input, &mut bytes)? {
            0 => Err(io::Error::other("it hung up")),
            count => Ok(bytes[..count].to_vec()),
        }
    }
}

impl Drop for Tty {
    fn drop(&mut self) {
        self.leave();
    }
}
