//! What the members of a portfolio share about one part: the incumbent, the dual bound with its proof, and the latest
//! fractional solution.
//!
//! The incumbent is always a solution and the bound always proven, so a run can be stopped at any moment and still report.

use std::sync::Arc;

use super::domain::Domain;
use super::partition_crossover::partition_crossover;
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
pub(crate) struct Fractional {
    /// The cost to move to the edge's first end from its second.
    pub(crate) prices: Vec<f64>,
    /// The probability that it is taken.
    pub(crate) marginals: Vec<f32>,
    /// The choices that the search has looked at last, and what a cost of 1 among them is in the part.
    pub(crate) choices: Option<Arc<Domain>>,
    pub(crate) unit: f64,
    /// How much dearer than its best choice a middling choice of a middling vertex is.
    pub(crate) spread: f64,
}

#[derive(Default)]
pub(crate) struct Blackboard {
    /// The latest fractional solution, and how many there have been.
    pub(crate) fractional: Option<Arc<Fractional>>,
    pub(crate) fractionals: u32,
    /// The edges that the latest linear program uses, ascending, with their values.
    pub(crate) support: Arc<Vec<(u32, f32)>>,

    pub(crate) incumbent: Option<Solution>,
    pub(crate) bound: Bound,
    /// `None` while the bound is 0, or is proven elsewhere.
    pub(crate) proof: Option<Box<dyn Proof>>,
}

/// The incumbent's cost and the dual bound at some moment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Standing(Option<u64>, Bound);

impl Standing {
    /// The part of the gap that has closed, from 0 to 1. Without an incumbent, the gap is taken to be the bound.
    pub(crate) fn closed_since(self, before: Self) -> f64 {
        match (before, self) {
            _ if before == self => 0.0,
            (Self(Some(old), Bound::AtLeast(low)), Self(Some(new), Bound::AtLeast(high))) => {
                (old.saturating_sub(new) + (high - low)) as f64
                    / old.saturating_sub(low).max(1) as f64
            }
            (Self(None, Bound::AtLeast(low)), Self(None, Bound::AtLeast(high))) => {
                (high - low) as f64 / high as f64
            }
            _ => 1.0,
        }
    }
}

impl Blackboard {
    /// What the degree rules show at a glance: a least cost at each vertex, and that no edge is needed or that the
    /// degrees cannot add up.
    pub(crate) fn at_a_glance(part: &Instance) -> Self {
        let rules = || (0..part.vertex_count()).map(|vertex| part.rule(vertex));
        let mut board = Self::default();
        if part.is_connected() {
            board.try_offer(part, Vec::new());
            return board;
        }
        board.prove(Bound::AtLeast(part.trivial_bound()), Word("minima"));
        if rules().all(|rule| rule.price(0).is_some()) {
            board.offer(part, Vec::new());
        } else if rules().try_fold(0, |sum, rule| Some(sum ^ rule.parity()?)) == Some(1) {
            board.prove(Bound::Infeasible, Word("parity"));
        }
        board
    }

    pub(crate) fn cost(&self) -> Option<u64> {
        self.incumbent.as_ref().map(Solution::cost)
    }

    pub(crate) fn standing(&self) -> Standing {
        Standing(self.cost(), self.bound)
    }

    /// The bound as a number; 0 for an infeasible part.
    pub(crate) fn dual_bound(&self) -> u64 {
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
            self.incumbent = Some(solution);
        }
        cost
    }

    /// As [`offer`](Self::offer), for edges that may be no solution.
    pub(crate) fn try_offer(&mut self, part: &Instance, edges: Vec<u32>) {
        Solution::new(part, edges).into_iter().for_each(|solution| self.keep(solution));
    }

    /// Keeps a solution if it is the cheapest so far.
    pub(crate) fn keep(&mut self, solution: Solution) {
        if self.cost().is_none_or(|best| solution.cost() < best) {
            self.incumbent = Some(solution);
        }
    }

    /// Takes from some edges, which may be no solution, whatever places they do better in.
    pub(crate) fn blend(&mut self, part: &Instance, edges: Vec<u32>) {
        let Some(old) = &self.incumbent else { return self.try_offer(part, edges) };
        match partition_crossover(part, old, &edges).map(|offspring| Solution::new(part, offspring))
        {
            Some(Ok(offspring)) => {
                debug_assert!(Some(offspring.cost()) <= self.cost());
                self.incumbent = Some(offspring);
            }
            // The two together are in several pieces.
            Some(Err(_)) => self.try_offer(part, edges),
            None => {}
        }
    }

    /// A copy without the proof, for a member that works beside others.
    pub(crate) fn fork(&self) -> Self {
        let (fractional, support) = (self.fractional.clone(), Arc::clone(&self.support));
        Self { fractional, support, incumbent: self.incumbent.clone(), proof: None, ..*self }
    }

    /// Takes what a fork has found since it was like `origin`.
    pub(crate) fn join(&mut self, part: &Instance, origin: &Self, fork: Self) {
        if fork.fractionals != origin.fractionals {
            (self.fractional, self.fractionals) = (fork.fractional, fork.fractionals);
        }

        if !Arc::ptr_eq(&fork.support, &origin.support) {
            self.support = fork.support;
        }
        if fork.bound > self.bound {
            (self.bound, self.proof) = (fork.bound, fork.proof);
        }
        match fork.incumbent.filter(|new| Some(new) != origin.incumbent.as_ref()) {
            Some(solution) if self.incumbent == origin.incumbent => self.incumbent = Some(solution),
            Some(walk) if part.walk().is_some() => self.keep(walk),
            Some(solution) => self.blend(part, solution.edges().to_vec()),
            None => {}
        }
    }

    pub(crate) fn publish(&mut self, fractional: Fractional) {
        (self.fractional, self.fractionals) = (Some(Arc::new(fractional)), self.fractionals + 1);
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
        self.incumbent = None;
        let bound =
            edges.map_or(Bound::Infeasible, |edges| Bound::AtLeast(self.offer(part, edges)));
        self.prove(bound, proof);
    }
}
