//! Stopping a run and watching it.
//!
//! Long loops call [`Control::check`] at least every few milliseconds and unwind with the [`Stop`]
//! that it returns. The library installs no signal handler and prints nothing.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A handle that stops a run from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A handle that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that holds this handle to stop and report what it knows.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Why a run ended before the question was answered.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Stop {
    /// The [`Cancel`] handle was used.
    #[error("interrupted")]
    Cancelled,
    /// The time limit was reached.
    #[error("the time limit is reached")]
    Time,
    /// Going on would pass the memory limit.
    #[error("the memory limit is reached")]
    Memory,
    /// The limit on counted work was reached.
    #[error("the work limit is reached")]
    Work,
    /// Every technique that could answer the question is turned off, and the others have stopped gaining.
    #[error("no technique that is left can answer the question")]
    NoMethod,
    /// The dense tables were predicted not to fit, and nothing else was allowed.
    #[error(
        "the plan has width {width} and needs about {}, but the memory limit is {}",
        show_size(*bytes), show_size(*limit as f64)
    )]
    PlanTooLarge {
        /// The width of the plan.
        width: u32,
        /// The predicted memory.
        bytes: f64,
        /// The memory limit.
        limit: u64,
    },
}

/// A number of bytes for people to read.
pub fn show_size(bytes: f64) -> String {
    match (bytes.log2() / 10.0) as usize {
        0 => format!("{bytes:.0} bytes"),
        power @ 1..=4 => {
            format!(
                "{:.1} {}iB",
                bytes / 1024f64.powi(power as i32),
                ['K', 'M', 'G', 'T'][power - 1]
            )
        }
        _ => format!("{bytes:.1e} bytes"),
    }
}

/// What the solver is busy with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phase {
    /// Decomposing the graph and refining the plan.
    Planning,
    /// Solving a matching problem.
    Matching,
    /// Filling dense tables and recovering the edges.
    Tables,
    /// Closing the gap between a solution and a bound from prices.
    Searching,
}

/// News from a running solver.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A phase begins.
    Phase(Phase),
    /// This share of the phase's predicted work, from 0 to 1, is done.
    Progress(f64),
    /// The best cost or the bound of the whole instance has improved.
    Gap {
        /// The cost of the best solution so far.
        cost: Option<u64>,
        /// The proven lower bound so far.
        bound: u64,
    },
    /// Something that the user should be told, as a sentence.
    Notice(String),
}

/// Receives [`Event`]s, possibly many thousands a second and from any thread.
pub type Observer = Arc<dyn Fn(&Event) + Send + Sync>;

/// The limits and the observer of one run. The default has no limit.
#[derive(Clone, Default)]
pub(crate) struct Control {
    pub(crate) cancel: Cancel,
    pub(crate) deadline: Option<Instant>,
    /// The bytes that are left for the work at hand.
    pub(crate) memory: Option<u64>,
    pub(crate) observer: Option<Observer>,
}

impl Control {
    pub(crate) fn deadline_after(limit: Option<Duration>) -> Option<Instant> {
        limit.and_then(|limit| Instant::now().checked_add(limit))
    }

    /// Costs about 30 ns, so tight loops call it every few thousand steps.
    pub(crate) fn check(&self) -> Result<(), Stop> {
        if self.cancel.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        match self.deadline {
            Some(deadline) if Instant::now() >= deadline => Err(Stop::Time),
            _ => Ok(()),
        }
    }

    /// Calls [`check`](Self::check) on every 1024th step of a loop.
    #[inline]
    pub(crate) fn check_step(&self, step: usize) -> Result<(), Stop> {
        if step % 1024 == 1023 { self.check() } else { Ok(()) }
    }

    /// Refuses work that would hold `bytes` at once.
    pub(crate) fn fits(&self, bytes: f64) -> Result<(), Stop> {
        if bytes > self.free_bytes() { Err(Stop::Memory) } else { Ok(()) }
    }

    /// Sets memory aside for the rest of the work.
    pub(crate) fn reserve(&mut self, bytes: f64) -> Result<(), Stop> {
        self.fits(bytes).map(|()| self.memory = self.memory.map(|free| free - bytes as u64))
    }

    pub(crate) fn free_bytes(&self) -> f64 {
        self.memory.unwrap_or(1 << 46) as f64
    }

    pub(crate) fn report(&self, event: Event) {
        if let Some(observer) = &self.observer {
            observer(&event);
        }
    }
}
