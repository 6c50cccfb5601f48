//! One run over all parts of an instance, the smallest first. Hard ones take turns, so that a stop finds none untouched.
//!
//! The answer is read off the parts' findings, wherever the run ends: the bounds add up to a bound,
//! and the solutions, if every part has one, to a solution.

use itertools::Itertools;

use super::attempt::{Attempt, Workshop};
use super::methods::is_trip;
use super::options::{Method, Options};
use super::outcome::{Outcome, SolveError};
use super::setting::Setting;
use super::totals::Totals;
use crate::control::Stop;
use crate::decomposition::{ranks, to_order};
use crate::model::{Answer, Instance, Solution, Status};
use crate::solve::machine::threads::Threads;
use crate::solve::matching;
use crate::solve::part::findings::{Bound, Findings};
use crate::solve::part::goal::Goal;
use crate::solve::part::reduce::{Part, Reduction, reduce};

/// While several parts are unfinished, each gets so many shares of time in turn, and starts afresh from its findings.
const TURNS: [f64; 5] = [1.0, 8.0, 64.0, 512.0, f64::INFINITY];

/// A share's nanoseconds, and those that it has for each edge.
const SHARE: (f64, f64) = (3e8, 6e3);

pub(crate) struct Run<'a> {
    pub(super) instance: &'a Instance,
    pub(super) reduction: Reduction,
    pub(crate) setting: Setting<'a>,
    /// What the reduction and a planner hold.
    pub(super) held_bytes: f64,
}

impl<'a> Run<'a> {
    /// Checks the options and removes forced edges. `None` is an instance that this shows to be infeasible.
    pub(crate) fn new(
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
            if instance.is_connected() {
                return Err(SolveError::NotMatching("the solution must be connected".into()));
            }
            let mut parts = reduction.parts.iter();
            parts
                .try_for_each(|part| matching::applies(&part.instance))
                .map_err(SolveError::NotMatching)?;
        }
        let ranks = options.decomposition.as_ref().map(|tree| ranks(&to_order(tree)));
        let setting = Setting {
            options,
            control,
            threads: Threads::new(options.threads),
            ranks,
            budget: instance.budget(),
        };
        Ok(Ok(Some(Self { instance, reduction, setting, held_bytes: held })))
    }

    /// The same run with the whole instance as its one part, for a solution that must be connected.
    pub(crate) fn whole(self) -> Self {
        let parts = vec![Part::whole(self.instance.clone())];
        Self {
            reduction: Reduction { taken: Vec::new(), constant: 0, parts, ..self.reduction },
            ..self
        }
    }

    /// Renumbers the large parts on which methods will take turns. A stop leaves the rest as they are.
    pub(super) fn renumbered(mut self) -> Self {
        let Setting { options, control, .. } = &self.setting;
        for part in self.reduction.parts.iter_mut().filter(|_| !options.needs_trees) {
            if part.instance.vertex_count() >= options.tactics.renumbered_vertices
                && !is_quick(&self.setting, part)
                && part.renumber(control).is_err()
            {
                break;
            }
        }
        self
    }

    pub(crate) fn parts(&self) -> &[Part] {
        &self.reduction.parts
    }

    pub(crate) fn first_findings(&self) -> Vec<Findings> {
        self.parts().iter().map(|part| Findings::at_a_glance(&part.instance)).collect()
    }

    /// What would decide the question of a budget in one part, beside the findings of the others.
    pub(crate) fn goal(&self, findings: &[Findings], part: usize) -> Goal {
        self.totals(findings).without(&findings[part]).goal(self.instance.budget())
    }

    /// Solves the parts, but gives up on one that would take more than about `most` nanoseconds.
    pub(super) fn solve(&self, mut findings: Vec<Findings>, most: f64) -> Outcome {
        let stopped = self.solve_parts(&mut findings, most).err();
        let outcome = self.conclude(findings, stopped);
        let is_explained =
            outcome.answer.status.is_final() || outcome.stopped.is_some() || most.is_finite();
        assert!(is_explained, "a run that is not stopped answers the question");
        outcome
    }

    pub(crate) fn status(&self, findings: &[Findings]) -> Status {
        self.totals(findings)
            .status(self.instance, findings.iter().any(|found| found.bound == Bound::Infeasible))
    }

    pub(crate) fn conclude(&self, findings: Vec<Findings>, stopped: Option<Stop>) -> Outcome {
        let (parts, status) = (self.parts(), self.status(&findings));
        let totals = self.totals(&findings);
        let infeasible = findings.iter().position(|found| found.bound == Bound::Infeasible);
        let solution =
            status.has_solution().then(|| self.whole_solution(&findings, totals.cost, status));
        let needed = |part| status != Status::Yes && infeasible.is_none_or(|only| only == part);
        let proofs = parts.iter().zip(findings).enumerate().filter(|&(part, _)| needed(part));
        Outcome {
            answer: Answer::new(status, solution, (!status.is_final()).then_some(totals.bound)),
            stopped: stopped.filter(|_| !status.is_final()),
            floor: totals.bound,
            proof: proofs.filter_map(|(_, (part, found))| Some(part.block(found.proof?))).collect(),
        }
    }

    pub(crate) fn solve_parts(&self, findings: &mut [Findings], most: f64) -> Result<(), Stop> {
        let (parts, control) = (&self.reduction.parts, &self.setting.control);
        let budget = self.instance.budget();
        let mut totals = self.totals(findings);
        if findings.iter().any(|found| found.bound == Bound::Infeasible) {
            return Ok(());
        }
        // With several parts, a run that is stopped in one needs solutions of all the others.
        for (part, found) in parts.iter().zip(&mut *findings).filter(|_| parts.len() > 1) {
            let others = totals.without(found);
            if !is_quick(&self.setting, part) {
                Attempt::new(&self.setting, part, &Workshop::default(), found, others).open()?;
            }
            totals = others.with(found);
            if found.bound == Bound::Infeasible {
                return Ok(());
            }
        }
        let effort =
            |&index: &usize| (!is_quick(&self.setting, &parts[index]), parts[index].edges.len());
        let mut waiting = (0..parts.len()).sorted_by_cached_key(effort).collect_vec();
        for turn in TURNS.into_iter().filter(|turn| turn.is_infinite() || self.setting.may_search())
        {
            let mut unfinished = Vec::new();
            for (&index, later) in waiting.iter().zip((0..waiting.len()).rev()) {
                control.check()?;
                totals.report(control);
                let (part, found) = (&parts[index], &mut findings[index]);
                let (others, is_alone) =
                    (totals.without(found), later == 0 && unfinished.is_empty());
                let share = turn * (SHARE.0 + SHARE.1 * part.edges.len() as f64);
                let allowed = if is_alone { most } else { most.min(share) };
                Attempt::new(&self.setting, part, &Workshop::default(), found, others)
                    .solve(allowed)?;
                (found.guide, found.votes) = Default::default();
                totals = others.with(found);
                if found.bound == Bound::Infeasible || others.goal(budget).is_met(found) {
                    totals.report(control);
                    return Ok(());
                }
                unfinished.extend((!found.is_settled() && allowed < most).then_some(index));
            }
            waiting = unfinished;
        }
        totals.report(control);
        Ok(())
    }

    pub(super) fn totals(&self, findings: &[Findings]) -> Totals {
        findings.iter().fold(Totals::of(self.reduction.constant), Totals::with)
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
        if status.is_final() && !self.instance.is_connected() {
            let priced = Solution::new(self.instance, solution.edges().to_vec());
            assert_eq!(priced.map(|priced| priced.cost()), Ok(cost), "the parts' solutions add up");
        }
        solution
    }
}

fn is_quick(setting: &Setting, part: &Part) -> bool {
    setting.uses_matching(part) || is_trip(setting, &part.instance)
}
