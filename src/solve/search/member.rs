//! The search as one of the driver's methods: it takes its cap from the board, and hands them what it finds.

use std::sync::Arc;

use super::prover::Prover;
use super::residue::{Residue, RoundedProof};
use super::switches::{RESIDUE, SEARCH};
use super::worker::Worker;
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::{shares, tune};
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Solved, Task};

/// What the first round at the root takes for each edge.
const FIRST_ROUND: f64 = 1e3;

struct Search<'a> {
    prover: Prover<'a>,
    threads: &'a Threads,
    proof_bytes: usize,
    residue: Option<Arc<Residue>>,
}

pub(crate) fn entry(task: Task<'_>) -> Entry<'_> {
    let setup = tune("s0", 1e6) + tune("s1", 4e3) * task.edges();
    Entry::exact(SEARCH, shares::SEARCH, setup, move |control| Search::new(&task, control))
}

/// Looks for a cheaper solution than these edges, for about so many nanoseconds.
pub(crate) fn solve_briefly(
    mut task: Task,
    edges: Vec<u32>,
    allowed: f64,
    control: &Control,
) -> Result<Solved, Stop> {
    (task.parameters.root_haste, task.parameters.region_size) = (3.0, f64::INFINITY);
    let (mut search, mut board) = (Search::new(&task, control)?, Blackboard::default());
    board.offer(task.part, edges);
    while !board.is_settled() && search.spent() < allowed {
        search.advance(&mut board, Goal::default(), control)?;
    }
    let edges =
        board.incumbent.as_ref().map(|solution| solution.edges().to_vec()).unwrap_or_default();
    Ok(Solved { edges, is_best: board.is_settled(), nanoseconds: search.spent() })
}

impl<'a> Search<'a> {
    fn new(task: &Task<'a>, control: &Control) -> Result<Self, Stop> {
        let mut worker =
            Worker { spent: FIRST_ROUND * task.edges(), ..Worker::new(task, control)? };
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
        let (is_at_root, cap) = (prover.is_at_root(), problem.cap(goal.cutoff(board)));
        let below_ceiling = |units: u64| self.residue.as_ref().filter(|_| units < problem.ceiling);
        prover.cap = below_ceiling(cap).map_or(cap, |residue| residue.enough_for(cap));
        let ending = prover.advance(self.threads);
        if let Some(edges) = prover.solution.take() {
            board.offer(problem.part, edges);
        }
        if let Some(proof) = prover.proof.take() {
            self.proof_bytes = proof.log.bytes();
            let floor = prover.floor;
            if let Some(residue) = below_ceiling(floor).filter(|it| it.round_up(floor) > floor) {
                prover.floor += 1;
                let bound = Bound::AtLeast(prover.floor * problem.unit);
                board.prove(bound, RoundedProof(Arc::clone(residue), proof));
            } else if floor > problem.ceiling {
                board.prove(Bound::Infeasible, proof);
            } else {
                board.prove(Bound::AtLeast(floor * problem.unit), proof);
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
