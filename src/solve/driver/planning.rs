//! The dense tables' side of the turns: a plan that keeps shrinking, and what it means for the other methods.

use super::setting::{Layout, Setting};
use crate::control::{Event, Phase, Stop};
use crate::solve::part::reduce::Part;
use crate::solve::tables::dense::Dense;
use crate::solve::tables::plan::{Plan, Planner};

/// The share of the dense tables' predicted time that other methods may use before them. So neither kind of
/// instance pays much for the method that loses.
pub(super) const RIVALS_SHARE: f64 = 0.3;

/// The same while those methods are far from finishing.
const REMOTE_SHARE: f64 = 0.02;

/// From this many nanoseconds on, a run counts as long.
const LONG_RUN: f64 = 2e9;

/// Tables must be predicted to fit in this share of a time limit, since the turns before them take the rest.
const SHARE_OF_LIMIT: f64 = 0.75;

/// A plan that would take this many turns is far out of reach, and annealing it gets only a small share of one.
const FAR_TURNS: f64 = 20.0;
const FAR_SHARE: f64 = 0.125;

pub(super) struct Planning<'a> {
    setting: &'a Setting<'a>,
    layout: &'a Layout,
    pub(super) planner: Planner<'a>,
    /// The predicted time of the last plan that was found not to fit, and why it does not.
    refused: Option<(f64, Stop)>,
}

impl<'a> Planning<'a> {
    pub(super) fn new(setting: &'a Setting, part: &Part, layout: &'a Layout) -> Result<Self, Stop> {
        Ok(Self { setting, layout, planner: setting.planner(part, layout)?, refused: None })
    }

    pub(super) fn is_final(&self) -> bool {
        !self.setting.options.refine || self.planner.is_finished()
    }

    /// The nanoseconds that the tables will take, if annealing goes as well as it may.
    pub(super) fn hoped(&self) -> f64 {
        self.planner.best.nanoseconds
            / if self.is_final() { 1.0 } else { self.planner.likely_shrinkage() }
    }

    /// The nanoseconds that other methods get before the tables run; infinite if those would be in vain.
    pub(super) fn allowance(&self, is_remote: bool) -> f64 {
        let limit = self
            .setting
            .options
            .time_limit
            .map(|limit| (SHARE_OF_LIMIT * 1e9 * limit.as_secs_f64()).max(LONG_RUN));
        let is_in_vain = self.refused.is_some() || limit.is_some_and(|limit| self.hoped() > limit);
        if is_in_vain {
            f64::INFINITY
        } else {
            self.hoped() * if is_remote { REMOTE_SHARE } else { RIVALS_SHARE }
        }
    }

    /// The tables of the best plan, or why they do not fit.
    pub(super) fn tables(&mut self) -> Result<Result<(Plan, Dense<'a>), Stop>, Stop> {
        let predicted = self.planner.best.nanoseconds;
        if let Some((_, refusal)) = self.refused.as_ref().filter(|(before, _)| predicted >= *before)
        {
            return Ok(Err(refusal.clone()));
        }
        let tables = self.setting.dense(self.layout, &self.planner)?;
        self.refused = tables.as_ref().err().map(|refusal| (predicted, refusal.clone()));
        Ok(tables)
    }

    /// Anneals the plan for one turn.
    pub(super) fn refine(&mut self, turn: f64, has_rivals: bool) -> Result<(), Stop> {
        if self.is_final() {
            return Ok(());
        }
        self.setting.control.report(Event::Phase(Phase::Planning));
        let is_far =
            has_rivals && (self.hoped() > FAR_TURNS * turn || self.allowance(false).is_infinite());
        self.planner.refine(if is_far { FAR_SHARE * turn } else { turn })
    }
}
