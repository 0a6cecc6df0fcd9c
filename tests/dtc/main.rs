//! DTC and all that it drives, through the real program.

mod language;
mod prompt;
mod samples;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// A folder to work in, which is also the home of the user's configuration.
struct Desk(tempfile::TempDir);

struct Outcome {
    status: i32,
    out: String,
    errors: String,
}

fn in_repository(path: &str) -> String {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path).to_string_lossy().into_owned()
}

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        std::fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn pipe(&self, input: &str, arguments: &[&str]) -> Outcome {
        let mut command = Command::new(env!("CARGO_BIN_EXE_unplot"));
        command.args(arguments).current_dir(self.0.path()).env("XDG_CONFIG_HOME", self.0.path());
        command.env("TZ", "Asia/Tokyo").env("LC_ALL", "de_DE.UTF-8");
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Outcome { status: output.status.code().unwrap(), out, errors }
    }

    fn run(&self, arguments: &[&str]) -> Outcome {
        self.pipe("", arguments)
    }

    /// The output of a run that must succeed without a word on standard error.
    #[track_caller]
    fn output(&self, arguments: &[&str]) -> String {
        let Outcome { status, out, errors } = self.run(arguments);
        assert_eq!((status, errors.as_str()), (0, ""));
        out
    }

    #[track_caller]
    fn failure(&self, status: i32, arguments: &[&str]) -> String {
        let outcome = self.run(arguments);
        assert_eq!((outcome.status, outcome.out.as_str()), (status, ""), "{}", outcome.errors);
        outcome.errors
    }
}
