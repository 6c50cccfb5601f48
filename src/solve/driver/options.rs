//! What a caller can ask of the solver.

use std::sync::Arc;
use std::time::Duration;

use crate::control::{Cancel, Control, Observer};
use crate::decomposition::TreeDecomposition;
use crate::model::Solution;
use crate::solve::machine::vectors::Vectors;
use crate::solve::parameters::Parameters;
use crate::solve::search;
use crate::solve::technique::Statistics;

/// Which exact methods may solve a component.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Matching where it applies, and else a portfolio of all that suit the component.
    #[default]
    Auto,
    /// The dynamic program and the search, as far as [`Tables`] allows them.
    Dp,
    /// Matching, or an error where it does not apply.
    Matching,
    /// The Lagrangian branch and cut with the primal heuristics, whatever [`Tables`] says.
    Search,
}

/// Whether the dynamic program's tables are used, or the search, or both.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Tables {
    /// Both, by their predicted and observed work.
    #[default]
    Auto,
    /// Tables and no search. A plan that does not fit in memory is refused before it starts.
    Dense,
    /// The search and no tables: [`Method::Search`], except that [`Method::Auto`] still uses matching.
    Sparse,
}

/// Receives each better solution of the whole instance, on the thread that called [`solve`](crate::solve).
pub type SolutionObserver = Arc<dyn Fn(&Solution) + Send + Sync>;

/// Settings for [`solve`](crate::solve). Start from `Options::default()` and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Options {
    /// The exact methods.
    pub method: Method,
    /// Tables, the search, or both.
    pub tables: Tables,
    /// Where planning starts, in place of the built-in heuristics. It is always validated.
    pub decomposition: Option<TreeDecomposition>,
    /// Whether the plan may leave the bags of its decomposition. On by default.
    pub refine: bool,
    /// The most threads to use; 0 means one for each core. The answer does not depend on it.
    pub threads: usize,
    /// Seeds every random choice: in planning, the search and the heuristics. It may change which optimal solution is found.
    pub seed: u64,
    /// Stop after this long.
    pub time_limit: Option<Duration>,
    /// The bytes that the solver may hold, beyond the instance. `None` means no limit.
    pub memory_limit: Option<u64>,
    /// Stops the run from another thread.
    pub cancel: Cancel,
    /// Receives progress.
    pub observer: Option<Observer>,
    /// Stop after this much counted work, which is roughly the time on one thread. Unlike the time limit,
    /// it stops a run at the same point on any machine and at any thread count.
    pub work_limit: Option<Duration>,
    /// The names of [`techniques`](crate::techniques) to turn off.
    pub disabled: Vec<String>,
    /// Receives each technique's counts.
    pub statistics: Statistics,
    /// A warm start: no dearer solution is returned.
    pub start: Option<Solution>,
    /// Receives the incumbent as it improves. Of many that follow each other quickly, some are left out.
    pub on_solution: Option<SolutionObserver>,
    /// Whether the outcome has the proof that a certificate needs. On by default; a long proof waits in a temporary file.
    pub keep_proof: bool,
    pub(super) parameters: Parameters,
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
            work_limit: None,
            disabled: Vec::new(),
            statistics: Statistics::default(),
            start: None,
            on_solution: None,
            keep_proof: true,
            parameters: Parameters::default(),
            needs_trees: false,
        }
    }
}

impl Options {
    /// For this crate's own tests, and no part of its interface: makes the solver slow in random ways.
    #[doc(hidden)]
    pub fn scramble_tactics(&mut self, seed: u64) {
        self.parameters = Parameters::random(seed);
    }

    /// Makes every bound come from a search that uses only its simplest steps, for export to other checkers.
    pub(crate) fn prove_by_plain_trees(&mut self) {
        (self.method, self.needs_trees, self.keep_proof) = (Method::Search, true, true);
        self.disabled.extend(search::BEYOND_PLAIN_TREES.map(|technique| technique.name.to_owned()));
    }

    /// For this crate's own tests too: sets the work limit in nanoseconds.
    #[doc(hidden)]
    pub fn stop_after_work(&mut self, nanoseconds: f64) {
        self.work_limit = Duration::try_from_secs_f64(nanoseconds / 1e9).ok();
    }

    /// For this crate's own tests too: uses the instruction set at this place among the machine's, if it has so many.
    #[doc(hidden)]
    pub fn use_instruction_set(&mut self, place: usize) -> bool {
        Vectors::available().get(place).map(|&vectors| self.parameters.vectors = vectors).is_some()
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
