//! A run on an instance whose solution must be one piece.
//!
//! Its parts cannot be solved apart. But without that demand they are a relaxation, which gets a short try first: its
//! bound holds, and if its optimum is one piece, as a trip's is, that is the answer. Otherwise the whole instance is one part.

use super::outcome::Outcome;
use super::run::Run;
use crate::solve::part::findings::{Bound, Findings};

/// The relaxation may take this many nanoseconds, and as many again for each 2,000 edges.
const RELAXATION: f64 = 4e7;

pub(super) fn solve(run: Run) -> Outcome {
    let instance = run.instance;
    // A cheapest cycle cover is seldom one cycle, so it is worth no more than a look at whether there is any.
    let is_tour =
        (0..instance.vertex_count()).all(|vertex| instance.rule(vertex).exact() == Some(2));
    let most =
        if is_tour { 0.0 } else { RELAXATION * (1.0 + f64::from(instance.edge_count()) / 2e3) };
    let relaxed = run.solve(run.first_findings(), most);
    let mut findings = Findings::at_a_glance(instance);
    if let Some(solution) = &relaxed.answer.solution {
        if relaxed.answer.status.is_final() && instance.is_one_piece(solution.edges()) {
            return relaxed;
        }
        findings.try_offer(instance, solution.edges().to_vec());
    } else if relaxed.answer.status.is_final() {
        return relaxed;
    }
    findings.bound = Bound::AtLeast(relaxed.floor);
    let run = run.whole();
    let mut outcome = match relaxed.stopped {
        Some(stop) => run.conclude(vec![findings], Some(stop)),
        None => run.solve(vec![findings], f64::INFINITY),
    };
    if outcome.proof.is_empty() {
        outcome.proof = relaxed.proof;
    }
    outcome
}
