//! The threads of one run, started only when a job is large enough to repay them.
//!
//! Callers split their work the same way at any thread count, and results come back in order.

use std::sync::OnceLock;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// Jobs of fewer nanoseconds stay on the calling thread.
const WORTH_SHARING: f64 = 2e5;

/// More threads than this are never started.
const MOST_THREADS: usize = 256;

pub(crate) struct Threads {
    wanted: usize,
    pool: OnceLock<Option<ThreadPool>>,
}

impl Threads {
    /// At most `wanted` threads, or one for each core if that is 0.
    pub(crate) fn new(wanted: usize) -> Self {
        Self { wanted, pool: OnceLock::new() }
    }

    /// The pool, if a job of this length should use one. Where threads cannot be started there is none.
    pub(crate) fn pool(&self, nanoseconds: f64) -> Option<&ThreadPool> {
        if self.wanted == 1 || nanoseconds < WORTH_SHARING {
            return None;
        }
        let start = || {
            let cores = || std::thread::available_parallelism().map_or(1, usize::from);
            let count = if self.wanted == 0 { cores() } else { self.wanted }.min(MOST_THREADS);
            (count > 1).then(|| ThreadPoolBuilder::new().num_threads(count).build().ok()).flatten()
        };
        self.pool.get_or_init(start).as_ref()
    }

    /// Applies `task` to each item, where all of them together take about `nanoseconds`. Items are begun
    /// in order, so the longest should come first.
    pub(crate) fn map<I, R: Send>(
        &self,
        items: I,
        nanoseconds: f64,
        task: impl Fn(I::Item) -> R + Sync,
    ) -> Vec<R>
    where
        I: IntoIterator<Item: Send, IntoIter: ExactSizeIterator + Send>,
    {
        let items = items.into_iter();
        let Some(pool) = self.pool(nanoseconds).filter(|_| items.len() > 1) else {
            return items.map(task).collect();
        };
        let numbered = items.enumerate().par_bridge().map(|(number, item)| (number, task(item)));
        let mut results: Vec<_> = pool.install(|| numbered.collect());
        results.sort_unstable_by_key(|&(number, _)| number);
        results.into_iter().map(|(_, result)| result).collect()
    }

    /// Runs two tasks that together take about `nanoseconds`.
    pub(crate) fn join<A: Send, B: Send>(
        &self,
        nanoseconds: f64,
        first: impl FnOnce() -> A + Send,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        match self.pool(nanoseconds) {
            Some(pool) => pool.join(first, second),
            None => (first(), second()),
        }
    }

    /// Runs `task` on a few short items. Within the pool that costs only microseconds, so only there is it shared.
    pub(crate) fn each<T: Send>(&self, items: Vec<T>, task: impl Fn(T) + Send + Sync) {
        match self.pool.get().and_then(|pool| pool.as_ref()?.current_thread_index()) {
            Some(_) => items.into_par_iter().with_max_len(1).for_each(task),
            None => items.into_iter().for_each(task),
        }
    }

    /// Runs `task` on many short items until one fails. Other threads make their own `scratch`.
    pub(crate) fn try_each<T: Send, S: Default, E: Send>(
        &self,
        items: Vec<T>,
        nanoseconds: f64,
        scratch: &mut S,
        task: impl Fn(&mut S, T) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        match self.pool(nanoseconds) {
            Some(pool) => {
                pool.install(|| items.into_par_iter().try_for_each_init(S::default, &task))
            }
            None => items.into_iter().try_for_each(|item| task(scratch, item)),
        }
    }

    /// Runs `task` on `first`, and on every item that a task hands to its second argument, until one fails.
    pub(crate) fn drain<T: Send, E: Send>(
        &self,
        first: Vec<T>,
        nanoseconds: f64,
        task: impl Fn(T, &mut Vec<T>) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let Some(pool) = self.pool(nanoseconds) else {
            let mut waiting = first;
            while let Some(item) = waiting.pop() {
                task(item, &mut waiting)?;
            }
            return Ok(());
        };
        let failure = std::sync::Mutex::new(None);
        pool.scope(|scope| spawn_each(scope, first, &task, &failure));
        failure.into_inner().expect("no panic while held").map_or(Ok(()), Err)
    }
}

fn spawn_each<'s, T: Send + 's, E: Send>(
    scope: &rayon::Scope<'s>,
    items: Vec<T>,
    task: &'s (impl Fn(T, &mut Vec<T>) -> Result<(), E> + Sync),
    failure: &'s std::sync::Mutex<Option<E>>,
) {
    for item in items {
        scope.spawn(move |scope| {
            let failure_slot = || failure.lock().expect("no panic while held");
            // A task goes on with one of its successors itself, which keeps a chain in one cache.
            let mut next = Some(item);
            while let Some(item) = next.filter(|_| failure_slot().is_none()) {
                let mut more = Vec::new();
                if let Err(error) = task(item, &mut more) {
                    failure_slot().get_or_insert(error);
                }
                next = more.pop();
                spawn_each(scope, more, task, failure);
            }
        });
    }
}
