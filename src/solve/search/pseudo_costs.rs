//! Pseudo-costs (Bénichou and others 1971): what assuming each answer to a candidate has gained before.
//!
//! Here they only pick the candidates that strong branching tries, and old observations fade.

use super::problem::Problem;
use crate::solve::parameters::pseudo_costs::{MEMORY, RECORDS_EACH, UNTRIED_BONUS};

/// A gain in the bound, for each unit of probability that had to move.
#[derive(Clone, Copy)]
pub(super) struct Observation {
    pub(super) record: usize,
    pub(super) answer: bool,
    pub(super) rate: f32,
}

/// What is learned in one tree and still holds in the next.
#[derive(Clone)]
pub(super) struct PseudoCosts {
    /// For each candidate and answer: the sum of its recent rates, and their number.
    rates: Vec<[(f32, f32); 2]>,
    all_rates: [(f32, f32); 2],
}

impl PseudoCosts {
    pub(super) fn new(problem: &Problem) -> Self {
        let records =
            problem.part.edges().len() + RECORDS_EACH * problem.part.vertex_count() as usize;
        Self { rates: vec![[(0.0, 0.0); 2]; records], all_rates: [(problem.spread as f32, 1.0); 2] }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.rates[..])
    }

    pub(super) fn learn(&mut self, observation: Observation) {
        for (rates, kept) in
            [(&mut self.rates[observation.record], MEMORY.0), (&mut self.all_rates, MEMORY.1)]
        {
            let (sum, count) = &mut rates[usize::from(observation.answer)];
            (*sum, *count) = (kept * *sum + observation.rate, kept * *count + 1.0);
        }
    }

    /// The product of the gains expected of both answers.
    pub(super) fn score(&self, record: usize, marginal: f32) -> f32 {
        let expected = |answer: usize| {
            let ((sum, count), (all, all_count)) =
                (self.rates[record][answer], self.all_rates[answer]);
            (sum + UNTRIED_BONUS * all / all_count) / (count + 1.0)
        };
        expected(0) * marginal * expected(1) * (1.0 - marginal)
    }
}
