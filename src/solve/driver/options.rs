//! What a caller can ask of the solver.

use std::time::Duration;

use crate::control::{Cancel, Control, Observer};
use crate::decomposition::TreeDecomposition;
use crate::solve::machine::tactics::Tactics;

/// Which algorithm solves each component.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Matching where it applies, else the dynamic program.
    #[default]
    Auto,
    /// The dynamic program.
    Dp,
    /// Matching, or an error where it does not apply.
    Matching,
}

/// How the dynamic program stores its tables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tables {
    /// Whichever the predicted and observed work favours.
    #[default]
    Auto,
    /// Arrays over all states. A plan that does not fit in memory is refused before it starts.
    Dense,
    /// Only the states that a bound from prices cannot rule out.
    Sparse,
}

/// Settings for [`solve`](crate::solve). Start from `Options::default()` and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The algorithm.
    pub method: Method,
    /// The kind of tables.
    pub tables: Tables,
    /// Where planning starts, in place of the built-in heuristics. It is always validated.
    pub decomposition: Option<TreeDecomposition>,
    /// Whether the plan may leave the bags of its decomposition. On by default.
    pub refine: bool,
    /// The most threads to use; 0 means one for each core. The answer does not depend on it.
    pub threads: usize,
    /// Seeds the planner. It may change which optimal solution is found.
    pub seed: u64,
    /// Stop after this long.
    pub time_limit: Option<Duration>,
    /// The bytes that the solver may hold, beyond the instance. `None` means no limit.
    pub memory_limit: Option<u64>,
    /// Stops the run from another thread.
    pub cancel: Cancel,
    /// Receives progress.
    pub observer: Option<Observer>,
    pub(super) tactics: Tactics,
    /// Whether every proof must be a tree.
    pub(super) needs_trees: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            method: Method::Auto,
            tables: Tables::Auto,
            decomposition: None,
            refine: true,
            threads: 0,
            seed: 0,
            time_limit: None,
            memory_limit: None,
            cancel: Cancel::new(),
            observer: None,
            tactics: Tactics::default(),
            needs_trees: false,
        }
    }
}

impl Options {
    /// For this crate's own tests, and no part of its interface: makes the solver slow in random ways.
    #[doc(hidden)]
    pub fn scramble_tactics(&mut self, seed: u64) {
        self.tactics = Tactics::random(seed);
    }

    /// Makes every bound come from a search that uses only its simplest steps, for export to other checkers.
    pub(crate) fn prove_by_plain_trees(&mut self) {
        (self.method, self.tables, self.needs_trees) = (Method::Dp, Tables::Sparse, true);
        (self.tactics.region_size, self.tactics.component_edges) = (f64::INFINITY, usize::MAX);
    }

    /// For this crate's own tests too: a time limit in counted nanoseconds, which is the same on any machine.
    #[doc(hidden)]
    pub fn stop_after_work(&mut self, nanoseconds: f64) {
        self.tactics.most_work = nanoseconds;
    }

    /// Starts the clock.
    pub(super) fn control(&self) -> Control {
        Control {
            cancel: self.cancel.clone(),
            deadline: Control::deadline_after(self.time_limit),
            memory: self.memory_limit,
            observer: self.observer.clone(),
        }
    }
}
