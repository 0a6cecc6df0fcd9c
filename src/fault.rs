//! A panic as an ordinary error. None should happen, but the decoders are other people's, and files are anyone's.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, PoisonError};

static LAST: Mutex<String> = Mutex::new(String::new());

#[derive(Debug, thiserror::Error)]
#[error("a fault in unplot ({0})")]
pub struct Fault(String);

/// From now on a panic prints nothing, which would garble the screen. What it says goes into its [`Fault`].
pub fn keep_quiet() {
    panic::set_hook(Box::new(|panic| {
        *LAST.lock().unwrap_or_else(PoisonError::into_inner) = panic.to_string().replace('\n', " ");
    }));
}

pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, Fault> {
    panic::catch_unwind(AssertUnwindSafe(work))
        .map_err(|_| Fault(LAST.lock().unwrap_or_else(PoisonError::into_inner).clone()))
}
