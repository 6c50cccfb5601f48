//! Every technique has one name: for its file or folder, its switch, its counters and the docs.
//!
//! A technique is declared beside its code. Counts are whole numbers, so their sums do not depend on the order in
//! which threads report them.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

/// A way to save time, which can be turned off without making an answer wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Technique {
    /// Its name in [`Options::disabled`](crate::Options::disabled).
    pub name: &'static str,
    /// What it does.
    pub about: &'static str,
    /// The member of the portfolio whose counts include this one's, unless it is a member itself.
    pub within: Option<&'static str>,
}

impl Technique {
    pub(crate) const fn member(name: &'static str, about: &'static str) -> Self {
        Self { name, about, within: None }
    }

    /// A technique that this member uses.
    pub(crate) const fn inner(self, name: &'static str, about: &'static str) -> Self {
        Self { name, about, within: Some(self.name) }
    }
}

/// What one technique did in a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Its steps.
    pub calls: u64,
    /// Its counted work, which is the same on any machine and at any thread count.
    pub work: Duration,
    /// The time that its steps took. Steps that ran side by side each count.
    pub time: Duration,
    /// A member's steps that improved the incumbent or the bound, and for another technique what it found.
    pub gains: u64,
}

/// A handle on the counts of the runs that are given it, which can be read at any time. Clones share them.
#[derive(Clone, Debug, Default)]
pub struct Statistics(Arc<Mutex<BTreeMap<&'static str, Counts>>>);

impl Statistics {
    /// The counts of the technique with this name, or `None` if it was never called.
    pub fn get(&self, name: &str) -> Option<Counts> {
        self.lock().get(name).copied()
    }

    fn lock(&self) -> MutexGuard<'_, BTreeMap<&'static str, Counts>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The switches and counters of one run.
#[derive(Clone)]
pub(crate) struct Switchboard {
    disabled: Vec<&'static str>,
    statistics: Statistics,
}

impl Switchboard {
    pub(crate) fn new(disabled: Vec<&'static str>, statistics: Statistics) -> Self {
        Self { disabled, statistics }
    }

    /// The same switches, for work that is counted as a whole elsewhere.
    pub(crate) fn nested(&self) -> Self {
        Self::new(self.disabled.clone(), Statistics::default())
    }

    pub(crate) fn turn_off(&mut self, technique: Technique) {
        self.disabled.push(technique.name);
    }

    #[inline]
    pub(crate) fn is_on(&self, technique: Technique) -> bool {
        !self.disabled.contains(&technique.name)
    }

    /// Counts a call that began at `start`, and is counted to have taken so many nanoseconds.
    pub(crate) fn count(&self, technique: Technique, start: Instant, work: f64, gains: usize) {
        let mut all = self.statistics.lock();
        let counts = all.entry(technique.name).or_default();
        counts.calls += 1;
        counts.work += Duration::from_nanos(work as u64);
        counts.time += start.elapsed();
        counts.gains += gains as u64;
    }
}
