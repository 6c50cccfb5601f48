//! What the options allow for a part: which methods, where its plan starts, and whether its tables fit.

use itertools::Itertools;

use super::options::{Method, Options, Tables};
use crate::control::{Control, Event, Phase, Stop};
use crate::model::Classes;
use crate::model::Instance;
use crate::solve::machine::tactics::Tactics;
use crate::solve::machine::threads::Threads;
use crate::solve::matching;
use crate::solve::part::method::Task;
use crate::solve::part::reduce::Part;
use crate::solve::part::renumber::Renumbered;
use crate::solve::tables::dense::Dense;
use crate::solve::tables::plan::{Plan, Planner, WIDEST};

/// A part as planning and dense tables see it.
pub(super) struct Layout {
    pub(super) copy: Renumbered,
    classes: Classes,
}

impl Layout {
    pub(super) fn new(part: &Instance, control: &Control) -> Result<Self, Stop> {
        let copy = Renumbered::new(part, 0, control)?;
        Ok(Self { classes: Classes::new(&copy.instance, control)?, copy })
    }
}

/// What all parts of a run share.
pub(crate) struct Setting<'a> {
    pub(super) options: &'a Options,
    pub(crate) control: Control,
    pub(super) threads: Threads,
    /// Each vertex's place in the elimination order of the supplied decomposition.
    pub(super) ranks: Option<Vec<u32>>,
    pub(super) budget: Option<u64>,
}

impl Setting<'_> {
    pub(super) fn uses_matching(&self, part: &Part) -> bool {
        self.options.method != Method::Dp
            && !part.instance.is_connected()
            && matching::applies(&part.instance).is_ok()
    }

    /// A planner with its first plan, from the supplied decomposition or the heuristics.
    pub(super) fn planner<'b>(
        &'b self,
        part: &Part,
        layout: &'b Layout,
    ) -> Result<Planner<'b>, Stop> {
        self.control.report(Event::Phase(Phase::Planning));
        let new_planner = || {
            Planner::new(
                &layout.copy.instance,
                &layout.classes,
                self.options.seed,
                &self.threads,
                &self.control,
            )
        };
        let mut planner = new_planner();
        let Some(ranks) = &self.ranks else {
            planner.try_heuristics()?;
            return Ok(planner);
        };
        let rank = |&vertex: &u32| {
            ranks[part.vertices[layout.copy.vertices[vertex as usize] as usize] as usize]
        };
        planner
            .try_order((0..part.instance.vertex_count()).sorted_by_cached_key(rank).collect())?;
        if self.options.refine && planner.best.nanoseconds > 1e10 {
            let mut built_in = new_planner();
            built_in.try_heuristics()?;
            if 1e3 * built_in.best.nanoseconds < planner.best.nanoseconds {
                self.control.report(Event::Notice(format!(
                    "the supplied decomposition would take {}; going on with the built-in one, which should take {}",
                    work(planner.best.nanoseconds),
                    work(built_in.best.nanoseconds),
                )));
                return Ok(built_in);
            }
        }
        Ok(planner)
    }

    /// The elimination order of the supplied decomposition, for the whole instance.
    pub(super) fn order(&self) -> Option<Vec<u32>> {
        let ranks = self.ranks.as_ref()?;
        Some((0..ranks.len() as u32).sorted_by_key(|&vertex| ranks[vertex as usize]).collect())
    }

    pub(crate) fn task<'b>(&'b self, part: &'b Instance, classes: &'b Classes) -> Task<'b> {
        Task {
            part,
            classes,
            seed: self.options.seed,
            tactics: Tactics { rounds_bounds: !self.options.needs_trees, ..self.options.tactics },
            threads: &self.threads,
        }
    }

    pub(super) fn may_search(&self) -> bool {
        match self.options.tables {
            Tables::Auto => self.options.refine,
            Tables::Dense => false,
            Tables::Sparse => true,
        }
    }

    /// The best plan with its tables laid out, or else why they cannot fit.
    pub(super) fn dense<'b>(
        &self,
        layout: &'b Layout,
        planner: &Planner,
    ) -> Result<Result<(Plan, Dense<'b>), Stop>, Stop> {
        let limit = self.control.free_bytes() as u64;
        let too_large = |width, bytes| Ok(Err(Stop::PlanTooLarge { width, bytes, limit }));
        let Some(plan) = planner.finish()? else {
            return too_large(WIDEST as u32, 2f64.powi(WIDEST as i32));
        };
        let dense = Dense::new(
            &layout.copy.instance,
            &layout.classes,
            &plan,
            self.options.tactics,
            &self.control,
        )?;
        match self.control.fits(dense.bytes()) {
            Ok(()) => Ok(Ok((plan, dense))),
            Err(_) => too_large(dense.width(), dense.bytes()),
        }
    }
}

/// A predicted time, for people to read.
fn work(nanoseconds: f64) -> String {
    match nanoseconds / 1e9 {
        ..1.0 => "under a second".into(),
        seconds @ ..1e6 => format!("about {seconds:.0} s"),
        seconds @ ..1e18 => format!("about {seconds:.0e} s"),
        _ => "too long to predict".into(),
    }
}
