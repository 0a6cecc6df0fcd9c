//! A terminal for the tests: it runs unplot, types, and reads the screen.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

const UNPLOT: &str = env!("CARGO_BIN_EXE_unplot");
const PATIENCE: Duration = Duration::from_secs(120);

pub fn sample(name: &str) -> String {
    format!("{}/samples/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn modes(master: &dyn MasterPty) -> String {
    format!("{:?}", master.get_termios().map(|modes| (modes.input_flags, modes.output_flags, modes.local_flags)))
}

pub struct Terminal {
    /// The working folder, and the home of every file that unplot keeps.
    folder: Rc<TempDir>,
    master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    first_modes: String,
    pub emulator: vt100::Parser,
    /// All that unplot has written.
    pub bytes: Vec<u8>,
}

impl Terminal {
    /// At 80 x 24, in true colour, and answering no questions.
    pub fn start(arguments: &[&str]) -> Self {
        Self::start_in(tempfile::tempdir().unwrap(), arguments, &[])
    }

    pub fn start_in(folder: TempDir, arguments: &[&str], environment: &[(&str, &str)]) -> Self {
        Self::spawn(Rc::new(folder), CommandBuilder::new(UNPLOT), arguments, environment)
    }

    /// Another run in the same folder.
    pub fn again(&self, arguments: &[&str]) -> Self {
        Self::spawn(self.folder.clone(), CommandBuilder::new(UNPLOT), arguments, &[])
    }

    /// The same, from a shell that first runs these commands.
    pub fn again_after(&self, commands: &str, arguments: &[&str]) -> Self {
        let mut shell = CommandBuilder::new("/bin/sh");
        shell.args(["-c", &format!("{commands}; exec \"$0\" \"$@\""), UNPLOT]);
        Self::spawn(self.folder.clone(), shell, arguments, &[])
    }

    fn spawn(
        folder: Rc<TempDir>,
        mut command: CommandBuilder,
        arguments: &[&str],
        environment: &[(&str, &str)],
    ) -> Self {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let first_modes = modes(&*pair.master);
        command.args(arguments);
        command.cwd(folder.path());
        command.env_clear();
        command.env("HOME", folder.path());
        for (name, value) in [("TERM", "xterm-256color"), ("COLORTERM", "truecolor")].iter().chain(environment) {
            command.env(name, value);
        }
        let child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, (sender, output)) = (pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut chunk = [0; 65536];
            while let Ok(count @ 1..) = reader.read(&mut chunk) {
                let _ = sender.send(chunk[..count].to_vec());
            }
        });
        let (keyboard, emulator) = (pair.master.take_writer().unwrap(), vt100::Parser::default());
        Self { folder, master: pair.master, child, keyboard, output, first_modes, emulator, bytes: Vec::new() }
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Self {
        kill_process(Pid::from_raw(self.child.process_id().unwrap() as i32).unwrap(), signal).unwrap();
        self
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.emulator.screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut holds: impl FnMut(&mut Self) -> bool) -> &mut Self {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            assert!(Instant::now() < deadline, "waited in vain for {what}:\n{}", self.emulator.screen().contents());
            match self.output.recv_timeout(Duration::from_millis(20)) {
                Ok(chunk) => {
                    self.emulator.process(&chunk);
                    self.bytes.extend(chunk);
                }
                Err(_) => std::thread::sleep(Duration::from_millis(5)),
            }
        }
        self
    }

    #[track_caller]
    pub fn sees(&mut self, text: &str) -> &mut Self {
        self.until(text, |terminal| terminal.emulator.screen().contents().contains(text))
    }

    /// Waits until the screen and the modes are as a shell left them.
    #[track_caller]
    pub fn is_restored(&mut self) -> &mut Self {
        self.until("the terminal to be restored", |terminal| {
            let screen = terminal.emulator.screen();
            let is_cooked = modes(&*terminal.master) == terminal.first_modes;
            is_cooked && !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste())
        })
    }

    #[track_caller]
    pub fn exit(&mut self) -> ExitStatus {
        self.until("the exit", |terminal| terminal.child.try_wait().unwrap().is_some()).child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if matches!(self.child.try_wait(), Ok(None)) {
            self.signal(Signal::KILL);
            let _ = self.child.wait();
        }
    }
}
