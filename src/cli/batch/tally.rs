//! The progress bar of a batch, and its summary.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal};
use std::path::Path;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::failure::{Failure, tell};
use crate::text::counted;

pub struct Tally {
    total: usize,
    bar: ProgressBar,
    skipped: usize,
    warned: usize,
    /// By the index of the picture.
    failures: BTreeMap<usize, String>,
}

impl Tally {
    /// The bar shows only where standard error is a terminal.
    pub fn new(total: usize) -> Self {
        let style = ProgressStyle::with_template("[{wide_bar}] {pos}/{len} pictures, {eta} left{msg}");
        let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
        let bar = ProgressBar::new(total as u64).with_style(style).with_finish(ProgressFinish::AndClear);
        bar.tick();
        Self { total, bar, skipped: 0, warned: 0, failures: BTreeMap::new() }
    }

    pub fn done(&mut self, was_skipped: bool, has_warnings: bool) {
        self.skipped += usize::from(was_skipped);
        self.warned += usize::from(has_warnings);
        self.bar.inc(1);
    }

    /// Wrong usage is wrong for every picture, and so ends the batch.
    pub fn failed(&mut self, index: usize, path: &Path, failure: Failure) -> Result<(), Failure> {
        let Failure::Failed(cause) = failure else { return Err(failure) };
        self.failures.insert(index, format!("{} was left out: {cause}", path.display()));
        self.bar.set_message(format!(", {} failed", self.failures.len()));
        self.bar.inc(1);
        Ok(())
    }

    /// Above the bar.
    pub fn tell(&self, kind: &str, path: &Path, texts: &[String]) {
        if !texts.is_empty() {
            self.bar.suspend(|| texts.iter().for_each(|text| tell(kind, &format!("{}: {text}", path.display()))));
        }
    }

    /// Takes the bar away, and gives a text for each picture that failed.
    pub fn finish(&self) -> impl Iterator<Item = &String> {
        self.bar.finish_and_clear();
        self.failures.values()
    }

    /// Unless it `is_wanted`, a batch without failures is summed up only for a person to read.
    pub fn summarize(self, is_wanted: bool) -> Result<(), Failure> {
        self.finish().for_each(|failure| tell("error", failure));
        let failed = self.failures.len();
        if is_wanted || failed > 0 || io::stderr().is_terminal() {
            let others = [(self.skipped, "skipped"), (self.warned, "with warnings"), (failed, "failed")];
            let others = others.iter().filter(|part| part.0 > 0).map(|(count, what)| format!(", {count} {what}"));
            let read = self.total - failed - self.skipped;
            tell(&counted(self.total, "picture"), &format!("{read} read{}", others.collect::<String>()));
        }
        if failed == 0 { Ok(()) } else { Err(Failure::Reported) }
    }
}
