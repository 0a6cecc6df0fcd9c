//! What the system says of the terminal, before the terminal itself is asked.

use std::process::{Command, Stdio};

/// Tests have their own.
pub trait Host {
    fn variable(&self, name: &str) -> Option<String>;

    /// What a program prints, if it is there and succeeds.
    fn output(&self, program: &str, arguments: &[&str]) -> Option<String>;

    /// Whether standard output is known to be another device than this.
    fn writes_elsewhere_than(&self, device: &str) -> bool;
}

pub struct System;

impl Host for System {
    fn variable(&self, name: &str) -> Option<String> {
        std::env::var(name).ok().filter(|value| !value.is_empty())
    }

    fn output(&self, program: &str, arguments: &[&str]) -> Option<String> {
        let ended = Command::new(program).args(arguments).stdin(Stdio::null()).output().ok()?;
        ended.status.success().then(|| String::from_utf8_lossy(&ended.stdout).trim().to_owned())
    }

    #[cfg(unix)]
    fn writes_elsewhere_than(&self, device: &str) -> bool {
        use std::os::unix::fs::MetadataExt;
        let number = |path| std::fs::metadata(path).ok().map(|facts| facts.rdev());
        number(device).zip(number("/dev/stdout")).is_some_and(|(theirs, own)| theirs != own)
    }

    #[cfg(not(unix))]
    fn writes_elsewhere_than(&self, _: &str) -> bool {
        false
    }
}

/// A system in a line such as `TERM=xterm tput=256`, where a program's name gives its output. It writes to `/dev/own`.
#[cfg(test)]
impl Host for &str {
    fn variable(&self, name: &str) -> Option<String> {
        self.split(' ').find_map(|pair| pair.strip_prefix(name)?.strip_prefix('=')).map(String::from)
    }

    fn output(&self, program: &str, _: &[&str]) -> Option<String> {
        self.variable(program)
    }

    fn writes_elsewhere_than(&self, device: &str) -> bool {
        device != "/dev/own"
    }
}
