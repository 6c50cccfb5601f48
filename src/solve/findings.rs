//! What is known about one part: its best solution, and a lower bound with the proof of it.
//!
//! Every method improves these as it goes, so a run can be stopped at any moment and still report.

use super::matching::{Matched, MatchingProof};
use super::plan::Plan;
use super::search::SearchProof;
use crate::model::{DegreeRule, Instance, Solution, pairs};

/// A lower bound on the cost of every solution. A greater one says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bound {
    AtLeast(u64),
    Infeasible,
}

/// Why a part has the bound that it has.
#[derive(Debug)]
pub(crate) enum PartProof {
    /// The degrees would sum to an odd number.
    Parity,
    /// Each vertex pays at least its cheapest degree, with the cheapest pairs.
    Minima,
    Matching(MatchingProof),
    /// Replaying this plan gives the optimum.
    Plan(Plan),
    Search(SearchProof),
}

pub(super) struct Findings {
    pub(super) solution: Option<Solution>,
    pub(super) bound: Bound,
    /// `None` while the bound is 0.
    pub(super) proof: Option<PartProof>,
    /// Whether a first solution has been looked for.
    pub(super) is_opened: bool,
}

impl Findings {
    /// What the degree rules show at a glance: a least cost at each vertex, and that no edge is needed or that the
    /// degrees cannot add up.
    pub(super) fn at_a_glance(part: &Instance) -> Self {
        let rules = || (0..part.vertex_count()).map(|vertex| part.rule(vertex));
        let mut findings =
            Self { solution: None, bound: Bound::AtLeast(0), proof: None, is_opened: false };
        let least = |rule: &DegreeRule| {
            let costs = rule
                .choices()
                .iter()
                .map(|&(degree, price)| price + pairs(degree) * part.costs().least());
            costs.min().unwrap_or(0)
        };
        findings.prove(Bound::AtLeast(rules().map(least).sum()), PartProof::Minima);
        if rules().all(|rule| rule.price(0).is_some()) {
            findings.offer(part, Vec::new());
        } else if rules().try_fold(0, |sum, rule| Some(sum ^ rule.parity()?)) == Some(1) {
            findings.prove(Bound::Infeasible, PartProof::Parity);
        }
        findings
    }

    pub(super) fn cost(&self) -> Option<u64> {
        self.solution.as_ref().map(Solution::cost)
    }

    /// The bound as a number; 0 for an infeasible part.
    pub(super) fn floor(&self) -> u64 {
        if let Bound::AtLeast(bound) = self.bound { bound } else { 0 }
    }

    /// Whether the part is solved, one way or the other.
    pub(super) fn is_settled(&self) -> bool {
        self.bound >= self.cost().map_or(Bound::Infeasible, Bound::AtLeast)
    }

    /// Keeps a solution unless a cheaper one is known, and returns its cost.
    pub(super) fn offer(&mut self, part: &Instance, edges: Vec<u32>) -> u64 {
        let solution = Solution::new(part, edges).expect("a method yields only solutions");
        let cost = solution.cost();
        if self.cost().is_none_or(|best| cost <= best) {
            self.solution = Some(solution);
        }
        cost
    }

    /// Keeps a bound if it is the best so far.
    pub(super) fn prove(&mut self, bound: Bound, proof: PartProof) {
        if bound > self.bound {
            (self.bound, self.proof) = (bound, Some(proof));
        }
    }

    /// Takes the result of an exact method: a cheapest solution, or `None` if there is none.
    pub(super) fn settle(&mut self, part: &Instance, edges: Option<Vec<u32>>, proof: PartProof) {
        // Which optimal solution is reported must not depend on what was found on the side.
        self.solution = None;
        let bound =
            edges.map_or(Bound::Infeasible, |edges| Bound::AtLeast(self.offer(part, edges)));
        self.prove(bound, proof);
    }

    /// Takes the result of looking for any solution at all.
    pub(super) fn take_factor(&mut self, part: &Instance, factor: Matched) {
        match factor.edges {
            Some(edges) => _ = self.offer(part, edges),
            None => self.prove(Bound::Infeasible, PartProof::Matching(factor.proof)),
        }
    }
}
