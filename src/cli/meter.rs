//! The progress of a long run on one picture.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::progress::Progress;

/// A shorter run shows nothing.
const DELAY: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(100);
const STEPS: f32 = 1000.0;

/// Runs `work` with a bar on standard error, if that is a terminal. The bar is gone by the end.
pub fn metered<T>(doing: &'static str, work: impl FnOnce(&Progress) -> T) -> T {
    let progress = &Progress::default();
    std::thread::scope(|scope| {
        let (_running, ended) = channel();
        if io::stderr().is_terminal() {
            // The work needs no bar, should there be no thread for one.
            let _ = std::thread::Builder::new().spawn_scoped(scope, move || show(doing, progress, &ended));
        }
        work(progress)
    })
}

fn show(doing: &'static str, progress: &Progress, ended: &Receiver<()>) {
    let goes_on = |pause| ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
    if !goes_on(DELAY) {
        return;
    }
    let style = ProgressStyle::with_template("{spinner} {msg} [{wide_bar}] {percent}%");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ").tick_chars(r"-\|/ ");
    let bar = ProgressBar::new(STEPS as u64).with_style(style).with_message(doing);
    loop {
        bar.set_position((progress.share() * STEPS) as u64);
        bar.tick();
        if !goes_on(INTERVAL) {
            return bar.finish_and_clear();
        }
    }
}
