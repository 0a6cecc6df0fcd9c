//! What slow work shares with whoever waits for it.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

/// Clones share one state.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    stopped: Arc<AtomicBool>,
    share: Arc<AtomicU32>,
    /// How many more times the work may report, if that is limited.
    patience: Option<Arc<AtomicU32>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("stopped")]
pub struct Stopped;

thread_local! {
    static OF_THREAD: RefCell<Progress> = RefCell::default();
}

impl Progress {
    /// Makes this the progress of all that the thread does from now on.
    pub fn adopt(&self) {
        OF_THREAD.set(self.clone());
    }

    /// For slow work deep within other work, which stops when the thread's does.
    pub fn of_thread() -> Self {
        OF_THREAD.with_borrow(Self::part)
    }

    pub fn is_stopped(&self) -> bool {
        self.stopped.load(Relaxed)
    }

    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// Makes Ctrl-C stop the work and not the program, while `work` runs.
    pub fn stop_on_interrupt<T>(&self, work: impl FnOnce() -> T) -> std::io::Result<T> {
        let handler = signal_hook::flag::register(signal_hook::consts::SIGINT, self.stopped.clone())?;
        let result = work();
        signal_hook::low_level::unregister(handler);
        Ok(result)
    }

    /// For a piece of the work: it stops with the whole, and its share is its own.
    pub fn part(&self) -> Self {
        Self { stopped: self.stopped.clone(), ..Self::default() }
    }

    /// For a piece that is worth only so many steps. It stops alike on every machine, and the whole goes on.
    pub fn limited_part(&self, steps: u32) -> Self {
        Self { patience: Some(Arc::new(steps.into())), ..self.part() }
    }

    /// How much of the work is done, from 0 to 1.
    pub fn share(&self) -> f32 {
        f32::from_bits(self.share.load(Relaxed))
    }

    /// Called by the work now and then, which ends on the error. The share never goes back.
    pub fn reach(&self, share: f32) -> Result<(), Stopped> {
        // Floats from zero up are ordered as their bits are.
        self.share.fetch_max(share.clamp(0.0, 1.0).abs().to_bits(), Relaxed);
        let is_spent = |left: &Arc<AtomicU32>| left.fetch_update(Relaxed, Relaxed, |it| it.checked_sub(1)).is_err();
        if self.is_stopped() || self.patience.as_ref().is_some_and(is_spent) { Err(Stopped) } else { Ok(()) }
    }
}
