//! The search as one of the driver's methods: it takes its cap from the findings, and hands them what it finds.

use std::sync::Arc;

use super::prover::Prover;
use super::residue::{Residue, RoundedProof};
use super::worker::Worker;
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::part::findings::{Bound, Findings};
use crate::solve::part::goal::Goal;
use crate::solve::part::method::{Method, Task};

/// The claim while the bound is 0, unless the best solution is within so many times the costs' spread of that.
const BLIND_CLAIM: f64 = 0.25;
const NEAR_ZERO: f64 = 3.0;

/// What the first round at the root takes for each edge.
const FIRST_ROUND: f64 = 1e3;

pub(crate) struct Search<'a> {
    prover: Prover<'a>,
    threads: &'a Threads,
    proof_bytes: usize,
    residue: Option<Arc<Residue>>,
}

impl<'a> Search<'a> {
    pub(crate) fn new(task: &Task<'a>) -> Self {
        // Counting the first round ahead lets quicker methods go first on a large part.
        let worker =
            Worker { spent: FIRST_ROUND * f64::from(task.part.edge_count()), ..Worker::new(task) };
        let residue = task
            .tactics
            .rounds_bounds
            .then(|| Residue::find(&worker.problem))
            .flatten()
            .map(Arc::new);
        Self { prover: Prover::for_part(worker), threads: task.threads, proof_bytes: 0, residue }
    }
}

impl Method for Search<'_> {
    fn spent(&self) -> f64 {
        self.prover.worker.spent
    }

    fn bytes(&self) -> f64 {
        (self.prover.bytes() + self.proof_bytes) as f64
    }

    /// Where the relaxation shows nothing at all, the optimum is often 0, and what is missing is a solution.
    fn claim(&self, _: &Findings) -> f64 {
        let Prover { floor, cap, worker, .. } = &self.prover;
        if *floor == 0 && *cap as f64 > NEAR_ZERO * worker.problem.spread {
            BLIND_CLAIM
        } else {
            1.0
        }
    }

    fn advance(
        &mut self,
        findings: &mut Findings,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        let (problem, prover) = (self.prover.worker.problem, &mut self.prover);
        prover.worker.control = control.clone();
        let (is_at_root, cap) = (prover.is_at_root(), problem.cap(goal.enough(findings)));
        let below_ceiling = |units: u64| self.residue.as_ref().filter(|_| units < problem.ceiling);
        prover.cap = below_ceiling(cap).map_or(cap, |residue| residue.enough_for(cap));
        let ending = prover.advance(self.threads);
        if let Some(edges) = prover.solution.take() {
            findings.offer(problem.part, edges);
        }
        if let Some(proof) = prover.proof.take() {
            self.proof_bytes = proof.log.bytes();
            let floor = prover.floor;
            if let Some(residue) = below_ceiling(floor).filter(|it| it.round_up(floor) > floor) {
                prover.floor += 1;
                let bound = Bound::AtLeast(prover.floor * problem.unit);
                findings.prove(bound, RoundedProof(Arc::clone(residue), proof));
            } else if floor > problem.ceiling {
                findings.prove(Bound::Infeasible, proof);
            } else {
                findings.prove(Bound::AtLeast(floor * problem.unit), proof);
            }
        }
        findings.remoteness = prover.remoteness();
        if is_at_root
            && ending.is_ok()
            && let Some(guide) = prover.root.guide(&problem)
        {
            findings.guide_by(guide);
        }
        ending
    }
}
