//! Running the real program in a folder of its own.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const UNPLOT: &str = env!("CARGO_BIN_EXE_unplot");

/// A folder to work in, which is also the home of the user's configuration.
pub struct Desk(tempfile::TempDir);

pub struct Outcome {
    pub status: i32,
    pub out: String,
    pub errors: String,
}

pub fn in_repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_string_lossy().into_owned()
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn pipe(&self, input: impl AsRef<[u8]>, arguments: &[&str]) -> Outcome {
        self.outcome_of(Command::new(UNPLOT).args(arguments), input.as_ref())
    }

    /// Runs a line of `sh`, which finds the program by its name.
    #[allow(dead_code, reason = "not every suite that shares this file needs a shell")]
    pub fn shell(&self, line: &str) -> Outcome {
        let path = format!("{}:{}", Path::new(UNPLOT).parent().unwrap().display(), std::env::var("PATH").unwrap());
        self.outcome_of(Command::new("sh").args(["-c", line]).env("PATH", path), &[])
    }

    fn outcome_of(&self, command: &mut Command, input: &[u8]) -> Outcome {
        command.current_dir(self.0.path()).env("XDG_CONFIG_HOME", self.0.path()).env("XDG_STATE_HOME", self.0.path());
        command.env("TZ", "Asia/Tokyo").env("LC_ALL", "de_DE.UTF-8");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code().unwrap(), out, errors }
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        self.pipe("", arguments)
    }

    /// The output of a run that must succeed without a word on standard error.
    #[track_caller]
    pub fn output(&self, arguments: &[&str]) -> String {
        let Outcome { status, out, errors } = self.run(arguments);
        assert_eq!((status, errors.as_str()), (0, ""));
        out
    }

    #[track_caller]
    pub fn failure(&self, status: i32, arguments: &[&str]) -> String {
        let outcome = self.run(arguments);
        assert_eq!((outcome.status, outcome.out.as_str()), (status, ""), "{}", outcome.errors);
        outcome.errors
    }
}
