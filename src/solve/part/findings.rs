//! What is known about one part: its best solution, and a lower bound with the proof of it.
//!
//! Every method improves these as it goes, so a run can be stopped at any moment and still report.

use std::sync::Arc;

use super::domain::Domain;
use super::fuse::fuse;
use super::proof::{Proof, Word};
use crate::model::{Instance, Solution};

/// A lower bound on the cost of every solution. A greater one says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Bound {
    AtLeast(u64),
    Infeasible,
}

impl Default for Bound {
    fn default() -> Self {
        Self::AtLeast(0)
    }
}

/// What a relaxation suggests about each edge.
pub(crate) struct Guide {
    /// The cost to move to the edge's first end from its second.
    pub(crate) prices: Vec<f64>,
    /// The probability that it is taken.
    pub(crate) shares: Vec<f32>,
    /// The choices that it has looked at last, and what a cost of 1 among them is in the part.
    pub(crate) choices: Arc<Domain>,
    pub(crate) unit: f64,
    /// How much dearer than its best choice a middling choice of a middling vertex is.
    pub(crate) spread: f64,
}

#[derive(Default)]
pub(crate) struct Findings {
    /// The latest guide, and how many there have been.
    pub(crate) guide: Option<Arc<Guide>>,
    pub(crate) guides: u32,
    /// How unlikely the bound is to reach the solution soon, from 0 to 1. A better one is then worth more time.
    pub(crate) remoteness: f64,
    /// For each edge, how often recent good solutions have had it, from 0 to 1. Empty before the first.
    pub(crate) votes: Arc<Vec<f32>>,
    pub(crate) solution: Option<Solution>,
    pub(crate) bound: Bound,
    /// `None` while the bound is 0, or is proven elsewhere.
    pub(crate) proof: Option<Box<dyn Proof>>,
    /// Whether a first solution has been looked for.
    pub(crate) is_opened: bool,
}

impl Findings {
    /// What the degree rules show at a glance: a least cost at each vertex, and that no edge is needed or that the
    /// degrees cannot add up.
    pub(crate) fn at_a_glance(part: &Instance) -> Self {
        let rules = || (0..part.vertex_count()).map(|vertex| part.rule(vertex));
        let mut findings = Self::default();
        if part.is_connected() {
            findings.try_offer(part, Vec::new());
            return findings;
        }
        findings.prove(Bound::AtLeast(part.trivial_bound()), Word("minima"));
        if rules().all(|rule| rule.price(0).is_some()) {
            findings.offer(part, Vec::new());
        } else if rules().try_fold(0, |sum, rule| Some(sum ^ rule.parity()?)) == Some(1) {
            findings.prove(Bound::Infeasible, Word("parity"));
        }
        findings
    }

    pub(crate) fn cost(&self) -> Option<u64> {
        self.solution.as_ref().map(Solution::cost)
    }

    /// The bound as a number; 0 for an infeasible part.
    pub(crate) fn floor(&self) -> u64 {
        if let Bound::AtLeast(bound) = self.bound { bound } else { 0 }
    }

    /// Whether the part is solved, one way or the other.
    pub(crate) fn is_settled(&self) -> bool {
        self.bound >= self.cost().map_or(Bound::Infeasible, Bound::AtLeast)
    }

    /// Keeps a solution unless a cheaper one is known, and returns its cost.
    pub(crate) fn offer(&mut self, part: &Instance, edges: Vec<u32>) -> u64 {
        let solution = Solution::new(part, edges).expect("a method yields only solutions");
        let cost = solution.cost();
        if self.cost().is_none_or(|best| cost <= best) {
            self.solution = Some(solution);
        }
        cost
    }

    /// As [`offer`](Self::offer), for edges that may be no solution.
    pub(crate) fn try_offer(&mut self, part: &Instance, edges: Vec<u32>) {
        let is_cheaper =
            |solution: &Solution| self.cost().is_none_or(|best| solution.cost() < best);
        if let Some(solution) = Solution::new(part, edges).ok().filter(is_cheaper) {
            self.solution = Some(solution);
        }
    }

    /// Takes from some edges, which may be no solution, whatever places they do better in.
    pub(crate) fn blend(&mut self, part: &Instance, edges: Vec<u32>) {
        let Some(old) = &self.solution else { return self.try_offer(part, edges) };
        match fuse(part, old, &edges).map(|fused| Solution::new(part, fused)) {
            Some(Ok(fused)) => {
                debug_assert!(Some(fused.cost()) <= self.cost());
                self.solution = Some(fused);
            }
            // The two together are in several pieces.
            Some(Err(_)) => self.try_offer(part, edges),
            None => {}
        }
    }

    /// A copy without the proof, for a method that works beside others.
    pub(crate) fn fork(&self) -> Self {
        let (guide, votes) = (self.guide.clone(), Arc::clone(&self.votes));
        Self { guide, votes, solution: self.solution.clone(), proof: None, ..*self }
    }

    /// Takes what a fork has found since it was like `origin`.
    pub(crate) fn join(&mut self, part: &Instance, origin: &Self, fork: Self) {
        if fork.guides != origin.guides {
            (self.guide, self.guides) = (fork.guide, fork.guides);
        }
        if fork.remoteness != origin.remoteness {
            self.remoteness = fork.remoteness;
        }
        if !Arc::ptr_eq(&fork.votes, &origin.votes) {
            self.votes = fork.votes;
        }
        if fork.bound > self.bound {
            (self.bound, self.proof) = (fork.bound, fork.proof);
        }
        match fork.solution.filter(|new| Some(new) != origin.solution.as_ref()) {
            Some(solution) if self.solution == origin.solution => self.solution = Some(solution),
            Some(solution) => self.blend(part, solution.edges().to_vec()),
            None => {}
        }
    }

    pub(crate) fn guide_by(&mut self, guide: Guide) {
        (self.guide, self.guides) = (Some(Arc::new(guide)), self.guides + 1);
    }

    /// Keeps a bound if it is the best so far.
    pub(crate) fn prove(&mut self, bound: Bound, proof: impl Proof + 'static) {
        if bound > self.bound {
            self.bound = bound;
            self.proof = Some(Box::new(proof));
        }
    }

    /// Takes the result of an exact method: a cheapest solution, or `None` if there is none.
    pub(crate) fn settle(
        &mut self,
        part: &Instance,
        edges: Option<Vec<u32>>,
        proof: impl Proof + 'static,
    ) {
        // Which optimal solution is reported must not depend on what was found on the side.
        self.solution = None;
        let bound =
            edges.map_or(Bound::Infeasible, |edges| Bound::AtLeast(self.offer(part, edges)));
        self.prove(bound, proof);
    }
}
