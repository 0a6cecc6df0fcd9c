//! The limits on time, depth and memory.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::time::{Duration, Instant};

use crate::dtc::error::{Error, ErrorKind};
use crate::progress::Progress;

pub const MOST_MEMORY: usize = 256 << 20;
pub const DEEPEST_CALLS: usize = 100_000;
/// Of variables and operands, in all calls that are under way.
pub const MOST_STACKED_VALUES: usize = 4 << 20;
/// Of instructions, which bounds what nested `eval`s can pile up.
pub const MOST_CODE: usize = 4 << 20;
/// Of the names that `eval` can bring in, in bytes with their upkeep.
pub const MOST_NAME_BYTES: usize = 64 << 20;

const USUAL_RUNTIME: Duration = Duration::from_secs(5);
/// After an expired run time is caught, it is raised again so much later.
const REPRIEVE: Duration = Duration::from_secs(1);
/// The ceiling on one run in a thread that has no [`Allowance`].
const USUAL_CEILING: Duration = Duration::from_secs(30);
/// Work is counted in fuel, about one an instruction. A run that needs no more than this never reads the clock.
const FREE_FUEL: isize = 2_000;
const FUEL_BETWEEN_CHECKS: isize = 50_000;

pub fn out_of_memory() -> Error {
    Error::new(ErrorKind::Halt, format!("out of memory: code may use {} MB", MOST_MEMORY >> 20))
}

struct Account {
    limit: Duration,
    spent: Duration,
    progress: Progress,
}

thread_local! {
    static ACCOUNT: RefCell<Option<Account>> = const { RefCell::new(None) };
}

/// While it lives, all code that runs on this thread shares one ceiling, which code can neither catch nor lift.
///
/// It belongs to the thread and not to a machine, since one calibration may serve both a thread that draws, and so
/// cannot wait, and one that can.
#[must_use]
pub struct Allowance {
    outer: Option<Account>,
    on_this_thread: PhantomData<std::sync::MutexGuard<'static, ()>>,
}

impl Allowance {
    /// Code halts once it has run for `limit` in all.
    pub fn of(limit: Duration) -> Self {
        Self::stoppable(limit, &Progress::default())
    }

    /// Code halts once the work is told to stop.
    pub fn until_stopped(progress: &Progress) -> Self {
        Self::stoppable(Duration::MAX, progress)
    }

    pub fn stoppable(limit: Duration, progress: &Progress) -> Self {
        let outer = ACCOUNT.replace(Some(Account { limit, spent: Duration::ZERO, progress: progress.clone() }));
        Self { outer, on_this_thread: PhantomData }
    }
}

impl Drop for Allowance {
    fn drop(&mut self) {
        ACCOUNT.set(self.outer.take());
    }
}

#[derive(Clone)]
pub struct Clock {
    pub fuel: isize,
    runtime: Duration,
    /// When the present run was last checked.
    checked: Option<Instant>,
    elapsed: Duration,
    /// The `elapsed` at which the run time is up.
    due: Duration,
}

impl Default for Clock {
    fn default() -> Self {
        Self { fuel: FREE_FUEL, runtime: USUAL_RUNTIME, checked: None, elapsed: Duration::ZERO, due: USUAL_RUNTIME }
    }
}

impl Clock {
    pub fn start(&mut self) {
        *self = Self { runtime: self.runtime, due: self.runtime, ..Self::default() };
    }

    /// Charges the end of a run to the thread's allowance. A run that has finished is not failed for it.
    pub fn finish(&mut self) {
        if self.checked.is_some() {
            let _ = self.account();
        }
    }

    /// Counts anew from now, and gives the previous run time.
    pub fn set_runtime(&mut self, runtime: Duration) -> Duration {
        self.due = self.elapsed.saturating_add(runtime);
        std::mem::replace(&mut self.runtime, runtime)
    }

    #[inline]
    pub fn burn(&mut self, fuel: usize) -> Result<(), Error> {
        self.fuel -= fuel as isize;
        if self.fuel < 0 { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Error> {
        self.fuel = FUEL_BETWEEN_CHECKS;
        self.account()?;
        if self.elapsed > self.due {
            self.due = self.elapsed + REPRIEVE;
            let message = format!("run time exceeded: the code ran for more than {:?} (see setRuntime)", self.runtime);
            return Err(Error::new(ErrorKind::Runtime, message));
        }
        Ok(())
    }

    fn account(&mut self) -> Result<(), Error> {
        let now = Instant::now();
        let passed = self.checked.replace(now).map_or(Duration::ZERO, |checked| now - checked);
        self.elapsed += passed;
        let (spent, limit, stopped) = ACCOUNT.with_borrow_mut(|account| match account {
            Some(account) => {
                account.spent += passed;
                (account.spent, account.limit, account.progress.reach(0.0).is_err())
            }
            None => (self.elapsed, USUAL_CEILING, false),
        });
        if stopped {
            return Err(Error::new(ErrorKind::Halt, "stopped"));
        }
        if spent > limit {
            return Err(Error::new(ErrorKind::Halt, format!("the code ran past the time limit of {limit:?}")));
        }
        Ok(())
    }
}
