//! The terminal's device on Unix. Signals and finished jobs both wake the event loop through one pipe.

use std::fs::File;
use std::io::{self, IsTerminal, Read, Write};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Instant;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::{flag, low_level};

use super::tty::{Heard, Signal};

pub const HEARS_REPLIES: bool = true;

pub struct Device {
    input: File,
    /// Not through `Stdout`, whose line buffer would split a frame.
    pub output: File,
    reader: UnixStream,
    writer: UnixStream,
    raised: Vec<(i32, Arc<AtomicBool>)>,
}

impl Device {
    pub fn open() -> io::Result<Self> {
        let input = if io::stdin().is_terminal() {
            io::stdin().as_fd().try_clone_to_owned()?.into()
        } else {
            File::open("/dev/tty")?
        };
        let output = io::stdout().as_fd().try_clone_to_owned()?.into();
        let (reader, writer) = UnixStream::pair()?;
        reader.set_nonblocking(true)?;
        writer.set_nonblocking(true)?;
        let mut raised = Vec::new();
        for number in [SIGHUP, SIGTERM, SIGINT, SIGQUIT, SIGTSTP, SIGCONT, SIGWINCH] {
            let is_raised = Arc::new(AtomicBool::new(false));
            if number == SIGTERM {
                // A second one ends the process even if it is stuck on a terminal that takes no output.
                flag::register_conditional_default(number, is_raised.clone())?;
            }
            flag::register(number, is_raised.clone())?;
            low_level::pipe::register(number, writer.try_clone()?)?;
            raised.push((number, is_raised));
        }
        Ok(Self { input, output, reader, writer, raised })
    }

    pub fn waker(&self) -> io::Result<impl Fn() + Send + Sync + 'static> {
        let writer = self.writer.try_clone()?;
        Ok(move || _ = (&writer).write(&[0]))
    }

    /// Presses, drags and the wheel. Crossterm's own sequence would also report every idle movement.
    pub fn capture_mouse(&mut self, wanted: bool) -> io::Result<()> {
        self.output.write_all(if wanted { b"\x1b[?1002h\x1b[?1006h" } else { b"\x1b[?1006l\x1b[?1002l" })
    }

    /// Columns and rows, and then the pixels across and down, which may be 0.
    pub fn size(&self) -> Option<[u16; 4]> {
        let size = rustix::termios::tcgetwinsize(&self.output).ok()?;
        Some([size.ws_col, size.ws_row, size.ws_xpixel, size.ws_ypixel])
    }

    /// Waits for input, a signal, the waker or the deadline.
    pub fn listen(&mut self, until: Option<Instant>) -> io::Result<Heard> {
        let timeout = until.and_then(|until| Timespec::try_from(until.saturating_duration_since(Instant::now())).ok());
        let mut watched =
            [self.input.as_fd(), self.reader.as_fd()].map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN));
        match poll(&mut watched, timeout.as_ref()) {
            Err(error) if error != rustix::io::Errno::INTR => return Err(error.into()),
            _ => {}
        }
        let has_input = !watched[0].revents().is_empty();
        let mut bytes = [0; 8192];
        let was_woken = self.reader.read(&mut bytes).is_ok();
        match if has_input { Some(self.input.read(&mut bytes)?) } else { None } {
            Some(0) => Err(io::Error::other("it hung up")),
            count => Ok(Heard { bytes: bytes[..count.unwrap_or(0)].to_vec(), events: Vec::new(), was_woken }),
        }
    }

    pub fn take_signal(&self) -> Option<Signal> {
        Some(match self.raised.iter().find(|(_, is_raised)| is_raised.swap(false, SeqCst))?.0 {
            SIGTSTP => Signal::Stop(SIGTSTP),
            SIGCONT => Signal::Continued,
            SIGWINCH => Signal::Resized,
            number => Signal::End(number),
        })
    }

    /// Gives the signals their usual effect again, for a program that goes on without an event loop.
    pub fn release_signals(&self) {
        for number in [SIGHUP, SIGTERM, SIGINT, SIGQUIT, SIGTSTP] {
            let _ = flag::register_conditional_default(number, Arc::new(AtomicBool::new(true)));
        }
    }

    /// Ctrl-C in an editor was meant for the editor.
    pub fn forget_typed_signals(&self) {
        let typed = self.raised.iter().filter(|(number, _)| [SIGINT, SIGQUIT].contains(number));
        typed.for_each(|(_, is_raised)| is_raised.store(false, SeqCst));
    }

    /// Does what Ctrl-Z would outside raw mode: a script that started this process stops with it.
    pub fn stop_job(&self) -> io::Result<()> {
        if rustix::termios::tcgetpgrp(&self.input).is_ok_and(|group| group == rustix::process::getpgrp()) {
            return Ok(rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?);
        }
        low_level::raise(SIGTSTP)
    }
}
