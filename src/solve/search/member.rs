//! The search as a member of the portfolio: it takes its cutoff from the blackboard, and posts there what it finds.

use std::sync::Arc;

use super::prover::Prover;
use super::residue::{Residue, RoundedProof};
use super::switches::{RESIDUE, SEARCH};
use super::worker::Worker;
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::search::SETUP;
use crate::solve::parameters::{portfolio::LEAST_SETUP, shares};
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};

/// What the first round at the root takes for each edge.
const FIRST_ROUND_NANOSECONDS: f64 = 1e3;

struct Search<'a> {
    prover: Prover<'a>,
    threads: &'a Threads,
    proof_bytes: usize,
    residue: Option<Arc<Residue>>,
}

pub(crate) fn entry(task: Task<'_>) -> Entry<'_> {
    let setup = LEAST_SETUP + SETUP * task.edges();
    Entry::exact(SEARCH, shares::SEARCH, setup, move |control| Search::new(&task, control))
}

impl<'a> Search<'a> {
    fn new(task: &Task<'a>, control: &Control) -> Result<Self, Stop> {
        let mut worker =
            Worker { spent: FIRST_ROUND_NANOSECONDS * task.edges(), ..Worker::new(task, control)? };
        let find = |worker: &mut Worker| Ok(Residue::find(&worker.problem).map(Arc::new));
        let residue = if worker.uses(RESIDUE) {
            worker.counted(RESIDUE, find, |found| found.iter().count())?
        } else {
            None
        };
        Ok(Self {
            prover: Prover::for_part(worker),
            threads: task.threads,
            proof_bytes: 0,
            residue,
        })
    }
}

impl Member for Search<'_> {
    fn spent(&self) -> f64 {
        self.prover.worker.spent
    }

    fn bytes(&self) -> f64 {
        (self.prover.bytes() + self.proof_bytes) as f64
    }

    fn outlook(&self, _: &Blackboard) -> Outlook {
        Outlook::Predicts { step: None, finish: self.prover.predicted_finish() }
    }

    fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        let (problem, prover) = (self.prover.worker.problem, &mut self.prover);
        prover.worker.control = control.clone();
        let (is_at_root, cutoff) = (prover.is_at_root(), problem.cutoff(goal.cutoff(board)));
        let below_ceiling = |units: u64| self.residue.as_ref().filter(|_| units < problem.ceiling);
        prover.cutoff = below_ceiling(cutoff).map_or(cutoff, |residue| residue.enough_for(cutoff));
        let ending = prover.advance(self.threads);
        if let Some(edges) = prover.solution.take() {
            board.offer(problem.part, edges);
        }
        if let Some(proof) = prover.proof.take() {
            self.proof_bytes = proof.log.bytes();
            let dual_bound = prover.dual_bound;
            if let Some(residue) =
                below_ceiling(dual_bound).filter(|it| it.round_up(dual_bound) > dual_bound)
            {
                prover.dual_bound += 1;
                let bound = Bound::AtLeast(prover.dual_bound * problem.unit);
                board.prove(bound, RoundedProof(Arc::clone(residue), proof));
            } else if dual_bound > problem.ceiling {
                board.prove(Bound::Infeasible, proof);
            } else {
                board.prove(Bound::AtLeast(dual_bound * problem.unit), proof);
            }
        }

        if is_at_root
            && ending.is_ok()
            && let Some(fractional) = prover.root.fractional(&problem)
        {
            board.publish(fractional);
        }
        ending
    }
}
