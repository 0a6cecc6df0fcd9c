//! Doing one piece of work for each of many items, on all cores.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::sync_channel;
use std::thread;

use crate::cli::failure::Failure;
use crate::fault::contained;

const STACK: usize = 16 << 20;
const MOST_JOBS: usize = 1024;

#[derive(clap::Args, Default)]
pub struct Workers {
    /// How many files to work on at once [default: one for each core]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl Workers {
    /// Hands each result to `take` with the index of its item, as it is ready. An error of `take` ends all work.
    ///
    /// These are threads of their own. One of rayon's would start on another item whenever it waits within one, and
    /// so hold any number of pictures at once.
    pub fn run<T: Sync, R: Send>(
        &self,
        items: &[T],
        work: impl Fn(&T) -> Result<R, Failure> + Sync,
        mut take: impl FnMut(usize, Result<R, Failure>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let count = self.jobs.or(thread::available_parallelism().ok()).map_or(1, |count| count.get().min(MOST_JOBS));
        if self.jobs.is_some() {
            let _ = rayon::ThreadPoolBuilder::new().num_threads(count).build_global();
        }
        let (next, work) = (&AtomicUsize::new(0), &work);
        thread::scope(|scope| {
            let (sender, results) = sync_channel(count);
            for _ in 0..count.min(items.len()) {
                let sender = sender.clone();
                let serve = move || {
                    loop {
                        let index = next.fetch_add(1, Relaxed);
                        let Some(item) = items.get(index) else { break };
                        let result = contained(|| work(item)).unwrap_or_else(|fault| Err(Failure::failed(fault)));
                        if sender.send((index, result)).is_err() {
                            break;
                        }
                    }
                };
                let started = thread::Builder::new().stack_size(STACK).spawn_scoped(scope, serve);
                started.map_err(|error| Failure::Failed(format!("cannot start a thread: {error}")))?;
            }
            drop(sender);
            results.into_iter().try_for_each(|(index, result)| take(index, result))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_in_one_item_spares_the_others() {
        let mut results = [None; 5];
        let take = |index: usize, result: Result<u32, _>| {
            results[index] = result.ok();
            Ok(())
        };
        Workers::default().run(&[1, 2, 0, 3, 6], |divisor| Ok(6 / divisor), take).unwrap();
        assert_eq!(results, [Some(6), Some(3), None, Some(2), Some(1)]);
    }
}
