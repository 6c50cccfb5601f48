//! The search as a member of the portfolio: it takes its cutoff from the blackboard, and posts there what it finds.

use std::sync::Arc;
use std::time::Instant;

use super::prover::Prover;
use super::pruned_tables::PrunedTables;
use super::residue::{Residue, RoundedProof};
use super::switches::{PRUNED_TABLES, RESIDUE, SEARCH};
use super::worker::Worker;
use crate::control::{Control, Stop};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::search::{SETUP, SLOW_DEGREE};
use crate::solve::parameters::{portfolio::LEAST_SETUP, shares};
use crate::solve::part::account::Account;
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};

/// What the first round at the root takes for each edge.
const FIRST_ROUND_NANOSECONDS: f64 = 1e3;

struct Search<'a> {
    prover: Prover<'a>,
    /// `None` if they are off, or out of memory.
    tables: Option<PrunedTables>,
    /// Those of the trees and of the tables.
    accounts: [Account; 2],
    /// Which of them last closed some of the gap. It keeps its full priority, as its next target takes longer.
    leader: Option<usize>,
    threads: &'a Threads,
    proof_bytes: usize,
    residue: Option<Arc<Residue>>,
}

pub(crate) fn entry(task: Task<'_>) -> Entry<'_> {
    let degree = 2.0 * task.edges() / f64::from(task.part.vertex_count());
    let setup =
        LEAST_SETUP + SETUP * task.edges() * (degree / SLOW_DEGREE.0).clamp(1.0, SLOW_DEGREE.1);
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
        let edges = task.part.edge_count();
        let mut accounts = [shares::TREES, shares::PRUNED_TABLES].map(|it| Account::new(it, edges));
        accounts[0].wait_until(task.parameters.tables_head_start);
        Ok(Self {
            tables: worker.uses(PRUNED_TABLES).then(PrunedTables::new),
            accounts,
            leader: None,
            prover: Prover::new(worker),
            threads: task.threads,
            proof_bytes: 0,
            residue,
        })
    }

    /// One step at the root, or else of the trees or the tables, which share their time by the portfolio's rule.
    fn step(&mut self) -> Result<(), Stop> {
        let Self { prover, tables, accounts, leader, threads, .. } = self;
        let (began, bounds) =
            ((Instant::now(), prover.worker.spent), [prover.dual_bound, prover.cutoff]);
        let is_ready = !prover.is_at_root() && prover.root.reaches(bounds[0] + 1);
        let Some(own) = tables.as_mut().filter(|_| is_ready) else {
            return prover.advance(threads);
        };
        let priorities =
            [0, 1].map(|it| accounts[it].priority(f64::from(u8::from(*leader == Some(it)))));
        let step = own.next_step(&prover.worker);
        if step.is_infinite() {
            accounts[1].wait_until(accounts[0].due(0.0, 1.0));
        }
        let is_due = accounts[1].due(step, priorities[1]) < accounts[0].due(0.0, priorities[0]);
        let mut ending =
            if is_due { own.advance(prover, threads) } else { prover.advance(threads) };
        let work = prover.worker.spent - began.1;
        let gain = prover.dual_bound - bounds[0] + (bounds[1] - prover.cutoff);
        if is_due {
            prover.charge_trees(work);
            prover.worker.count(PRUNED_TABLES, began, usize::from(gain > 0));
            if ending == Err(Stop::Memory) {
                (*tables, ending) = (None, Ok(()));
            }
        }
        if !prover.is_at_root() {
            let player = usize::from(is_due);
            *leader = (gain > 0).then_some(player).or(*leader);
            accounts[player].charge(
                work,
                priorities[player],
                gain as f64 / bounds[1].saturating_sub(bounds[0]).max(1) as f64,
            );
        }
        ending
    }
}

impl Member for Search<'_> {
    fn spent(&self) -> f64 {
        self.prover.worker.spent
    }

    fn bytes(&self) -> f64 {
        (self.prover.bytes()
            + self.tables.as_ref().map_or(0, PrunedTables::bytes)
            + self.proof_bytes) as f64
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
        let residue = self.residue.clone();
        let below_ceiling = |units: u64| residue.as_ref().filter(|_| units < problem.ceiling);
        prover.cutoff = below_ceiling(cutoff).map_or(cutoff, |residue| residue.enough_for(cutoff));
        let ending = self.step();
        let prover = &mut self.prover;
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
