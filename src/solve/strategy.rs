//! Chooses how to solve one part, and solves it.

use itertools::Itertools;

use super::dense::{Dense, Vectors};
use super::findings::{Bound, Findings, PartProof};
use super::plan::Planner;
use super::reduce::Part;
use super::run::Totals;
use super::states::Classes;
use super::threads::Threads;
use super::{Method, Options, matching};
use crate::control::{Control, Event, Phase, Stop};

/// A run of more nanoseconds may be stopped, so it first gets something to show.
const EXPENSIVE: f64 = 1e8;

/// What all parts of a run share.
pub(super) struct Setting<'a> {
    pub(super) options: &'a Options,
    pub(super) control: Control,
    pub(super) threads: Threads,
    /// Each vertex's place in the elimination order of the supplied decomposition.
    pub(super) ranks: Option<Vec<u32>>,
}

impl Setting<'_> {
    pub(super) fn uses_matching(&self, part: &Part) -> bool {
        self.options.method != Method::Dp && matching::applies(&part.instance).is_ok()
    }

    /// A planner with its first plan, from the supplied decomposition or the heuristics.
    pub(super) fn planner<'b>(
        &'b self,
        part: &'b Part,
        classes: &Classes,
    ) -> Result<Planner<'b>, Stop> {
        self.control.report(Event::Phase(Phase::Planning));
        let mut planner =
            Planner::new(&part.instance, classes, self.options.seed, &self.threads, &self.control);
        let Some(ranks) = &self.ranks else {
            planner.try_heuristics()?;
            return Ok(planner);
        };
        let vertices = 0..part.instance.vertex_count();
        planner.try_order(
            vertices.sorted_by_key(|&v| ranks[part.vertices[v as usize] as usize]).collect(),
        )?;
        Ok(planner)
    }
}

/// What decides the question of a budget before a part is solved.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    /// A bound that puts the whole past the budget.
    pub(super) too_dear: Option<u64>,
    /// A cost that keeps the whole within the budget.
    pub(super) cheap_enough: Option<u64>,
}

impl Goal {
    pub(super) fn is_met(self, findings: &Findings) -> bool {
        self.too_dear.is_some_and(|bound| findings.bound >= Bound::AtLeast(bound))
            || self.cheap_enough.zip(findings.cost()).is_some_and(|(enough, cost)| cost <= enough)
    }
}

/// The work on one part.
pub(super) struct Attempt<'a> {
    pub(super) setting: &'a Setting<'a>,
    pub(super) part: &'a Part,
    pub(super) findings: &'a mut Findings,
    /// The findings of the rest of the instance.
    pub(super) others: Totals,
    pub(super) goal: Goal,
}

impl Attempt<'_> {
    fn is_done(&self) -> bool {
        self.findings.is_settled() || self.goal.is_met(self.findings)
    }

    /// Where degrees are exact, finds a first solution or proves that there is none, at any width.
    pub(super) fn find_any_factor(&mut self) -> Result<(), Stop> {
        if self.findings.solution.is_none()
            && let Some(factor) = matching::any_factor(&self.part.instance, &self.setting.control)?
        {
            self.findings.take_factor(&self.part.instance, factor);
            self.others.with(self.findings).report(&self.setting.control);
        }
        Ok(())
    }

    pub(super) fn solve(&mut self) -> Result<(), Stop> {
        let (Setting { options, control, threads, .. }, part) = (self.setting, &self.part.instance);
        if self.is_done() {
            return Ok(());
        }
        if self.setting.uses_matching(self.part) {
            control.report(Event::Phase(Phase::Matching));
            let matched = matching::solve(part, control)?;
            self.findings.settle(part, matched.edges, PartProof::Matching(matched.proof));
            return Ok(());
        }
        let classes = Classes::new(part, control)?;
        let mut planner = self.setting.planner(self.part, &classes)?;
        if planner.best.nanoseconds > EXPENSIVE {
            self.find_any_factor()?;
            if self.is_done() {
                return Ok(());
            }
        }
        if options.refine {
            planner.refine(4e9)?;
        }
        let limit = control.free_bytes() as u64;
        let too_large = |width, bytes| Stop::PlanTooLarge { width, bytes, limit };
        let plan = planner.finish()?.ok_or(too_large(100, 1e30))?;
        drop(planner);
        let dense = Dense::new(part, &classes, &plan, control)?;
        control.fits(dense.bytes()).map_err(|_| too_large(dense.width(), dense.bytes()))?;
        control.report(Event::Phase(Phase::Tables));
        let optimum = dense.run(Vectors::best(), threads, control)?;
        let (cost, edges) = optimum.unzip();
        self.findings.settle(part, edges, PartProof::Plan(plan));
        assert_eq!(self.findings.cost(), cost, "the recovered edges cost the optimum");
        Ok(())
    }
}
