//! The dynamic program on what reduced-cost fixing leaves of the root, with states dropped by their bound.
//!
//! This is bucket elimination with filtering (Sánchez, Larrosa and Meseguer 2005), on reduced costs. Each state keeps its
//! cheapest partial solution, and only while that is within the slack. Swapping the kept one into a solution below the
//! target gives another, so if there is any, one survives. That holds at the root alone, where no branch forbids the swap.
//!
//! Like the trees, runs refute rising targets, since their work grows steeply with the slack.

mod column;
mod join;
mod projection;
mod run;
mod surplus;
mod table;

use itertools::Itertools;

use super::listed::Listed;
use super::log::TreeProof;
use super::node::Node;
use super::prover::Prover;
use super::stride::Stride;
use super::worker::Worker;
use crate::control::Stop;
use crate::model::{Classes, Edge, Outline};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::pruned_tables::*;
use crate::solve::tables::planning::{Plan, PlanStart, Planner};
use run::{Ending, Run};

/// Sums of reduced costs within this fit in 64 bits.
const MOST_SLACK: i128 = 1 << 46;

pub(super) struct PrunedTables {
    /// The run, with the target at the head of its proof.
    run: Option<(Run, u64)>,
    stride: Stride,
    /// The work on this run, and on all.
    spent: f64,
    total: f64,
    /// What this run took before its first join.
    setup: f64,
}

impl PrunedTables {
    pub(super) fn new() -> Self {
        Self { run: None, stride: Stride::new(1.0), spent: 0.0, total: 0.0, setup: 0.0 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.run.as_ref().map_or(0, |(run, _)| run.bytes())
    }

    /// The work that its next step waits for.
    pub(super) fn next_step(&self, worker: &Worker) -> f64 {
        let edges = f64::from(worker.problem.part.edge_count());
        if self.bytes() as f64 > MOST_BYTES.0 + MOST_BYTES.1 * worker.spent {
            f64::INFINITY
        } else if self.total > 0.0 {
            0.0
        } else {
            SETUP.0 + SETUP.1 * edges
        }
    }

    /// Takes one short step. The prover's root reaches past its dual bound.
    pub(super) fn advance(&mut self, prover: &mut Prover, threads: &Threads) -> Result<(), Stop> {
        let before = prover.worker.spent;
        prover.worker.spent += 1e3;
        if self.run.take_if(|(run, _)| run.target() <= prover.dual_bound).is_some() {
            self.spent = 0.0;
        }
        let is_new = self.run.is_none();
        let ending = match self.run.take() {
            None => self.begin(prover, threads),
            Some((mut run, head)) => {
                run.advance(&mut prover.worker, prover.cutoff).map(|is_over| {
                    if is_over {
                        return Some((run.finish(), head));
                    }
                    self.run = Some((run, head));
                    None
                })
            }
        };
        self.spent += prover.worker.spent - before;
        if is_new {
            self.setup = self.spent;
        }
        self.total += prover.worker.spent - before;
        if let Some((Ending { target, log, solution }, head)) = ending? {
            self.stride.follow(std::mem::take(&mut self.spent) - SETUP_IGNORED * self.setup);
            if solution.is_some() && target < prover.cutoff {
                (prover.cutoff, prover.solution) = (target, solution);
            }
            let unit = prover.worker.problem.unit;
            prover.raise_bound((target, TreeProof { target: head, unit, log }));
        }
        Ok(())
    }

    fn begin(
        &mut self,
        prover: &mut Prover,
        threads: &Threads,
    ) -> Result<Option<(Ending, u64)>, Stop> {
        let target = self.stride.target(prover.dual_bound, prover.limit());
        let Prover { worker, root, .. } = prover;
        let (node, head) = match root.node(worker, target) {
            (Node::Listed(node), head) => (*node, head),
            (Node::Closed(log), head) => {
                return Ok(Some((Ending { target, log, solution: None }, head)));
            }
            (Node::Generating(_), _) => unreachable!("the root reaches the target"),
        };
        let effort = PLANNING * self.total;
        if node.priced.bound.slack(target) < MOST_SLACK
            && let Some(plan) = plan(worker, &node, effort, threads)?
        {
            let cut_prices = node.prices.rounded(root.scale).cuts;
            self.run = Some((Run::new(worker, node, &cut_prices, plan), head));
        }
        Ok(None)
    }
}

/// A plan over the edges that a node has left, unless they are too few or too wide, and the edge of each leaf.
fn plan(
    worker: &mut Worker,
    node: &Listed,
    effort: f64,
    threads: &Threads,
) -> Result<Option<(Plan, Vec<u32>)>, Stop> {
    let (part, slots) = (worker.problem.part, &node.domain.slots);
    let free = (0..slots.len()).map(|slot| slots.edge(slot));
    let edges = free.merge(slots.taken_edges().filter(|_| part.is_connected())).collect_vec();
    if edges.len() < 2 {
        return Ok(None);
    }
    // Pruning leaves few of a vertex's states, however many colours it has.
    let outline = Outline {
        edges: edges.iter().map(|&edge| Edge { colour: 0, ..*part.edge(edge) }).collect(),
        rules: part.rules().to_vec(),
        rule_of: (0..part.vertex_count()).map(|vertex| part.rule_number(vertex)).collect(),
        ..Outline::default()
    };
    let (graph, control) = (part.derive(outline, &[], Some), worker.control.clone());
    let (classes, start) =
        (Classes::new(&graph, &control)?, PlanStart { order: None, refines: true });
    let mut planner =
        Planner::start(&graph, &classes, &start, worker.random.u64(..), threads, &control)?;
    planner.refine(effort)?;
    worker.spent += planner.spent;
    Ok(planner.finish()?.map(|plan| (plan, edges)))
}
