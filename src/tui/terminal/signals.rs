//! Signals and finished jobs, which both wake the event loop through one pipe.

use std::io::{self, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
use signal_hook::{flag, low_level};

#[derive(Clone, Copy)]
pub enum Signal {
    End(i32),
    Stop,
    Continued,
    Resized,
}

pub struct Signals {
    reader: UnixStream,
    writer: UnixStream,
    raised: Vec<(i32, Arc<AtomicBool>)>,
}

impl Signals {
    pub fn new() -> io::Result<Self> {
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
        Ok(Self { reader, writer, raised })
    }

    pub fn waker(&self) -> io::Result<impl Fn() + Send + Sync + 'static> {
        let writer = self.writer.try_clone()?;
        Ok(move || _ = (&writer).write(&[0]))
    }

    pub fn pipe(&self) -> BorrowedFd<'_> {
        self.reader.as_fd()
    }

    /// Whether anything was in the pipe.
    pub fn drain(&mut self) -> bool {
        self.reader.read(&mut [0; 256]).is_ok()
    }

    pub fn take(&self) -> Option<Signal> {
        Some(match self.raised.iter().find(|(_, is_raised)| is_raised.swap(false, SeqCst))?.0 {
            SIGTSTP => Signal::Stop,
            SIGCONT => Signal::Continued,
            SIGWINCH => Signal::Resized,
            number => Signal::End(number),
        })
    }

    /// Ctrl-C in an editor was meant for the editor.
    pub fn forget_typed(&self) {
        let typed = self.raised.iter().filter(|(number, _)| [SIGINT, SIGQUIT].contains(number));
        typed.for_each(|(_, is_raised)| is_raised.store(false, SeqCst));
    }
}

/// Ends the process as this signal usually does.
pub fn obey(signal: i32) -> io::Result<()> {
    low_level::emulate_default_handler(signal)
}

/// Stops this process until it is continued.
pub fn stop() -> io::Result<()> {
    obey(SIGTSTP)
}

/// Does what Ctrl-Z would outside raw mode: a script that started this process stops with it.
pub fn stop_job(is_foreground: bool) -> io::Result<()> {
    if is_foreground {
        return Ok(rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?);
    }
    low_level::raise(SIGTSTP)
}
