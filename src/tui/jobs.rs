//! Slow work, off the drawing thread.

use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};

use super::app::{Action, App, Outcome};
use crate::dtc::Allowance;
use crate::fault::contained;
use crate::progress::Progress;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);

type Waker = Box<dyn Fn() + Send + Sync>;

/// How much of a job the person notices.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Presence {
    Hidden,
    /// Its progress shows, and Esc stops it.
    Shown,
    /// Keys wait for it too.
    Awaited,
}

pub struct Job {
    /// What it is doing, such as "tracing". A new job replaces one of the same name.
    pub name: &'static str,
    pub progress: Progress,
    presence: Presence,
    result: Box<dyn FnMut() -> Option<Action>>,
}

#[derive(Default)]
pub struct Jobs {
    running: Vec<Job>,
    waker: Arc<OnceLock<Waker>>,
}

impl Jobs {
    /// `waker` is called, on the job's thread, whenever one ends.
    pub fn wake_with(&self, waker: impl Fn() + Send + Sync + 'static) {
        self.waker.get_or_init(|| Box::new(waker));
    }

    /// For another thread that has news for the screen.
    pub fn waker(&self) -> impl Fn() + Send + 'static {
        let waker = self.waker.clone();
        move || waker.get().into_iter().for_each(|wake| wake())
    }

    /// Runs `work` while keys go on acting, and then `finish` on the drawing thread, unless it was stopped.
    pub fn start<T: Send + 'static>(
        &mut self,
        name: &'static str,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        finish: impl FnOnce(&mut App, T) -> Outcome + 'static,
    ) {
        self.stop(name);
        let (progress, (sender, receiver)) = (Progress::default(), mpsc::channel());
        let (shared, wake) = (progress.clone(), self.waker());
        // A thread that cannot start drops the sender, which is reported below like a panic.
        let _ = std::thread::Builder::new().name(name.into()).stack_size(16 << 20).spawn(move || {
            shared.adopt();
            let _allowance = Allowance::until_stopped(&shared);
            let _ = sender.send(contained(|| work(&shared)).ok());
            wake();
        });
        let mut finish = Some(finish);
        let result = move || -> Option<Action> {
            let value = match receiver.try_recv() {
                Err(mpsc::TryRecvError::Empty) => return None,
                received => received.ok().flatten(),
            };
            let (finish, fault) = (finish.take()?, format!("{name} failed by a fault in unplot; your work is kept"));
            Some(Box::new(move |app| finish(app, value.ok_or(fault)?)))
        };
        self.running.push(Job { name, progress, presence: Presence::Hidden, result: Box::new(result) });
    }

    /// Like [`Jobs::start`], but keys wait for it, its progress shows, and Esc stops it.
    pub fn run<T: Send + 'static>(
        &mut self,
        name: &'static str,
        work: impl FnOnce(&Progress) -> T + Send + 'static,
        finish: impl FnOnce(&mut App, T) -> Outcome + 'static,
    ) {
        self.start(name, work, finish);
        self.wait_for(name);
    }

    /// Makes keys wait for this job, if it is running.
    pub fn wait_for(&mut self, name: &str) {
        self.raise(name, Presence::Awaited);
    }

    /// Shows this job's progress and lets Esc stop it, while keys go on acting.
    pub fn show(&mut self, name: &str) {
        self.raise(name, Presence::Shown);
    }

    fn raise(&mut self, name: &str, to: Presence) {
        self.running.iter_mut().filter(|job| job.name == name).for_each(|job| job.presence = job.presence.max(to));
    }

    pub fn is_running(&self, name: &str) -> bool {
        self.running.iter().any(|job| job.name == name)
    }

    #[cfg(test)]
    pub fn is_idle(&self) -> bool {
        self.running.is_empty()
    }

    pub fn awaited(&self) -> Option<&Job> {
        self.running.iter().find(|job| job.presence == Presence::Awaited)
    }

    pub fn shown(&self) -> Option<&Job> {
        self.running.iter().find(|job| job.presence == Presence::Shown)
    }

    pub fn stop(&mut self, name: &str) {
        self.stop_where(|job| job.name == name);
    }

    pub fn stop_all(&mut self) {
        self.stop_where(|_| true);
    }

    /// Stops what keys wait for, or else what shows. Gives the names of what was stopped.
    pub fn stop_foremost(&mut self) -> String {
        let foremost = if self.awaited().is_some() { Presence::Awaited } else { Presence::Shown };
        self.stop_where(|job| job.presence == foremost).join(" and ")
    }

    fn stop_where(&mut self, is_meant: impl Fn(&Job) -> bool) -> Vec<&'static str> {
        let stopped = self.running.extract_if(.., |job| is_meant(job));
        stopped.inspect(|job| job.progress.stop()).map(|job| job.name).collect()
    }

    pub(super) fn wake_at(&self) -> Option<Instant> {
        self.awaited().or(self.shown()).map(|_| Instant::now() + PROGRESS_INTERVAL)
    }

    pub(super) fn take_finished(&mut self) -> Option<Action> {
        let (index, finish) = self.running.iter_mut().enumerate().find_map(|(i, job)| Some((i, (job.result)()?)))?;
        self.running.remove(index);
        Some(finish)
    }
}
