//! One run over all parts of an instance, the smallest first.
//!
//! The answer is read off the parts' findings, wherever the run ends: the bounds add up to a bound,
//! and the solutions, if every part has one, to a solution.

use itertools::Itertools;

use super::attempt::Attempt;
use super::options::{Method, Options};
use super::outcome::{Outcome, SolveError, without_solution};
use super::setting::Setting;
use crate::control::{Control, Event, Stop};
use crate::decomposition::{ranks, to_order};
use crate::model::{Answer, Instance, Solution, Status};
use crate::solve::machine::threads::Threads;
use crate::solve::matching;
use crate::solve::part::findings::{Bound, Findings};
use crate::solve::part::goal::Goal;
use crate::solve::part::reduce::{Part, Reduction, reduce};

pub(super) struct Run<'a> {
    instance: &'a Instance,
    pub(super) reduction: Reduction,
    pub(super) setting: Setting<'a>,
    /// What the reduction and a planner hold.
    pub(super) held_bytes: f64,
}

/// The sums of the parts' findings.
#[derive(Clone, Copy)]
pub(super) struct Totals {
    bound: u64,
    cost: u64,
    without_solution: usize,
}

impl Totals {
    pub(super) fn with(self, findings: &Findings) -> Self {
        Self {
            bound: self.bound + findings.floor(),
            cost: self.cost + findings.cost().unwrap_or(0),
            without_solution: self.without_solution + usize::from(findings.solution.is_none()),
        }
    }

    fn without(self, findings: &Findings) -> Self {
        Self {
            bound: self.bound - findings.floor(),
            cost: self.cost - findings.cost().unwrap_or(0),
            without_solution: self.without_solution - usize::from(findings.solution.is_none()),
        }
    }

    fn cost(self) -> Option<u64> {
        (self.without_solution == 0).then_some(self.cost)
    }

    pub(super) fn report(self, control: &Control) {
        control.report(Event::Gap { cost: self.cost(), bound: self.bound });
    }

    /// What one more part must reach to decide the question of a budget.
    fn goal(self, budget: Option<u64>) -> Goal {
        Goal {
            too_dear: budget.map(|budget| budget.saturating_add(1).saturating_sub(self.bound)),
            cheap_enough: budget
                .zip(self.cost())
                .and_then(|(budget, cost)| budget.checked_sub(cost)),
        }
    }
}

impl<'a> Run<'a> {
    /// Checks the options and removes forced edges. `None` is an instance that this shows to be infeasible.
    pub(super) fn new(
        instance: &'a Instance,
        options: &'a Options,
    ) -> Result<Result<Option<Self>, Stop>, SolveError> {
        /// What the reduction and a planner hold for each vertex and edge.
        const BYTES_EACH: f64 = 120.0;
        let mut control = options.control();
        if let Some(tree) = &options.decomposition {
            tree.validate(instance)?;
        }
        let held =
            BYTES_EACH * (f64::from(instance.vertex_count()) + f64::from(instance.edge_count()));
        let reduction = match control.fits(held).and_then(|()| reduce(instance, &control)) {
            Ok(Some(reduction)) => reduction,
            other => return Ok(other.map(|_| None)),
        };
        control.memory = control.memory.map(|free| free - held as u64);
        if options.method == Method::Matching {
            let mut parts = reduction.parts.iter();
            parts
                .try_for_each(|part| matching::applies(&part.instance))
                .map_err(SolveError::NotMatching)?;
        }
        let ranks = options.decomposition.as_ref().map(|tree| ranks(&to_order(tree)));
        let setting = Setting { options, control, threads: Threads::new(options.threads), ranks };
        Ok(Ok(Some(Self { instance, reduction, setting, held_bytes: held })))
    }

    pub(super) fn solve(self) -> Outcome {
        let parts = &self.reduction.parts;
        let mut findings =
            parts.iter().map(|part| Findings::at_a_glance(&part.instance)).collect_vec();
        let stopped = self.solve_parts(&mut findings).err();
        let totals = self.totals(&findings);
        let infeasible = findings.iter().position(|found| found.bound == Bound::Infeasible);
        let budget = self.instance.budget();
        let status = match (totals.cost(), budget) {
            _ if infeasible.is_some() => without_solution(self.instance),
            (_, Some(budget)) if totals.bound > budget => Status::No,
            (Some(cost), Some(budget)) if cost <= budget => Status::Yes,
            (Some(cost), None) if cost == totals.bound => Status::Optimal,
            (Some(_), _) => Status::Feasible,
            (None, _) => Status::Unknown,
        };
        assert!(
            status.is_final() || stopped.is_some(),
            "a run that is not stopped answers the question"
        );
        let has_solution = matches!(status, Status::Optimal | Status::Yes | Status::Feasible);
        let solution = has_solution.then(|| self.whole_solution(&findings, totals.cost, status));
        let needed = |part| status != Status::Yes && infeasible.is_none_or(|only| only == part);
        let proofs = parts.iter().zip(findings).enumerate().filter(|&(part, _)| needed(part));
        Outcome {
            answer: Answer::new(status, solution, (!status.is_final()).then_some(totals.bound)),
            stopped: stopped.filter(|_| !status.is_final()),
            proof: proofs
                .filter_map(|(_, (part, found))| Some((part.vertices[0], found.proof?)))
                .collect(),
        }
    }

    fn solve_parts(&self, findings: &mut [Findings]) -> Result<(), Stop> {
        let (parts, control) = (&self.reduction.parts, &self.setting.control);
        let budget = self.instance.budget();
        let mut totals = self.totals(findings);
        if findings.iter().any(|found| found.bound == Bound::Infeasible) {
            return Ok(());
        }
        // With several parts, a run that is stopped in one needs solutions of all the others.
        for (part, found) in parts.iter().zip(&mut *findings).filter(|_| parts.len() > 1) {
            let others = totals.without(found);
            if !self.setting.uses_matching(part) {
                self.attempt(part, found, others).open()?;
            }
            totals = others.with(found);
            if found.bound == Bound::Infeasible {
                return Ok(());
            }
        }
        let effort =
            |&index: &usize| (!self.setting.uses_matching(&parts[index]), parts[index].edges.len());
        for index in (0..parts.len()).sorted_by_cached_key(effort) {
            control.check()?;
            totals.report(control);
            let found = &mut findings[index];
            let others = totals.without(found);
            self.attempt(&parts[index], found, others).solve()?;
            totals = others.with(found);
            if found.bound == Bound::Infeasible || others.goal(budget).is_met(found) {
                break;
            }
        }
        totals.report(control);
        Ok(())
    }

    fn attempt<'b>(
        &'b self,
        part: &'b Part,
        findings: &'b mut Findings,
        others: Totals,
    ) -> Attempt<'b> {
        Attempt {
            setting: &self.setting,
            part,
            findings,
            others,
            goal: others.goal(self.instance.budget()),
        }
    }

    /// An attempt on a part as if nothing were known of the others.
    pub(super) fn attempt_alone<'b>(
        &'b self,
        part: &'b Part,
        findings: &'b mut Findings,
    ) -> Attempt<'b> {
        let without_solution = self.reduction.parts.len() - 1;
        self.attempt(part, findings, Totals { without_solution, ..self.totals(&[]) })
    }

    fn totals(&self, findings: &[Findings]) -> Totals {
        let constant = self.reduction.constant;
        findings
            .iter()
            .fold(Totals { bound: constant, cost: constant, without_solution: 0 }, Totals::with)
    }

    fn whole_solution(&self, findings: &[Findings], cost: u64, status: Status) -> Solution {
        let in_parts = self.reduction.parts.iter().zip(findings).flat_map(|(part, found)| {
            found.solution.iter().flat_map(Solution::edges).map(|&edge| part.edges[edge as usize])
        });
        let solution = Solution::from_parts(
            self.instance,
            in_parts.chain(self.reduction.taken.iter().copied()),
            cost,
        );
        // A stopped run has no time to price it again.
        if status.is_final() {
            let priced = Solution::new(self.instance, solution.edges().to_vec());
            assert_eq!(priced.map(|priced| priced.cost()), Ok(cost), "the parts' solutions add up");
        }
        solution
    }
}
