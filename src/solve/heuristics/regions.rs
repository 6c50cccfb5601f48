//! Improves a solution by solving regions of it anew, with everything outside them held fixed.
//!
//! A region is a random ball of vertices along plausible edges, around one where the relaxation disagrees with the
//! solution. Its size follows what the solver copes with, and the work allowed grows while regions fail to improve, so
//! the solution never stays in one local optimum for good. Several are solved side by side, and one that another
//! has changed meanwhile is dropped.

use super::region::{Region, Scene};
use super::solver::RegionSolver;
use crate::control::{Control, Stop};
use crate::model::Solution;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Member, Outlook, Task};

/// A step has at most this many regions, which cover at most this share of the vertices.
const MOST_AT_ONCE: usize = 64;
const MOST_COVERED: f64 = 0.3;

/// If all regions of a step take less than this share of their time, the next are twice as large.
const EASY: f64 = 0.1;

pub(crate) struct Regions<'a> {
    task: Task<'a>,
    solver: RegionSolver,
    random: fastrand::Rng,
    /// The vertices in the next region.
    size: f64,
    /// The vertices of the regions since the last improvement.
    tried_in_vain: f64,
    spent: f64,
}

impl<'a> Regions<'a> {
    pub(crate) fn new(task: &Task<'a>, solver: RegionSolver) -> Self {
        let random = fastrand::Rng::with_seed(task.seed);
        Self { task: *task, solver, random, size: 16.0, tried_in_vain: 0.0, spent: 0.0 }
    }
}

impl Member for Regions<'_> {
    fn spent(&self) -> f64 {
        self.spent
    }

    fn bytes(&self) -> f64 {
        8.0 * f64::from(self.task.part.edge_count())
    }

    fn outlook(&self, board: &Blackboard) -> Outlook {
        if board.incumbent.is_some() { Outlook::Open } else { Outlook::Waiting }
    }

    fn advance(&mut self, board: &mut Blackboard, _: Goal, control: &Control) -> Result<(), Stop> {
        let (part, solver, before) = (self.task.part, self.solver, board.cost());
        let (mut chosen, count) = (vec![false; part.edges().len()], f64::from(part.vertex_count()));
        board
            .incumbent
            .iter()
            .flat_map(Solution::edges)
            .for_each(|&edge| chosen[edge as usize] = true);
        let edges = |chosen: &[bool]| {
            (0..part.edge_count()).filter(|&edge| chosen[edge as usize]).collect::<Vec<_>>()
        };
        let quiet = Control {
            observer: None,
            memory: control.memory.map(|free| free / 8),
            ..control.clone()
        };
        // Enough regions that pricing the whole solution afterwards is a small share.
        let until = self.spent + 1e3 * f64::from(part.edge_count()).min(4.0 * count);
        let mut ending = Ok(());
        while ending.is_ok() && self.spent < until {
            let (mut is_changed, shares) = (
                vec![false; count as usize],
                board.fractional.as_ref().map(|fractional| &fractional.marginals[..]),
            );
            let at_once =
                ((MOST_COVERED * count / self.size) as usize).clamp(2, MOST_AT_ONCE) / 2 * 2;
            let scene = Scene { part, chosen: &chosen, shares, votes: &board.votes };
            let grow = |_| {
                (
                    Region::grow(scene, self.size as usize, solver.edges_each, &mut self.random),
                    self.random.u64(..),
                )
            };
            let regions: Vec<(Region, u64)> = (0..at_once).map(grow).collect();
            let allowed =
                solver.least_work * (1.0 + (self.tried_in_vain / count / solver.patience).powi(2));
            let solve = |(region, seed): &(Region, u64)| {
                region.solve(scene, solver, Task { seed: *seed, ..self.task }, allowed, &quiet)
            };
            let results = self.task.threads.map(&regions, allowed * at_once as f64, solve);
            let gentle = |growth: f64| growth.powf(1.0 / (at_once as f64).sqrt());
            for ((region, _), solved) in regions.iter().zip(results) {
                let Ok(mut solved) = solved.map_err(|stop| ending = Err(stop)) else { break };
                if region.ball.iter().any(|&vertex| is_changed[vertex as usize]) {
                    solved.edges.clear();
                }
                solved
                    .edges
                    .iter()
                    .flat_map(|&edge| part.edge(edge).ends())
                    .for_each(|end| is_changed[end as usize] = true);
                let flip = |chosen: &mut [bool]| {
                    solved.edges.iter().for_each(|&edge| chosen[edge as usize] ^= true)
                };
                flip(&mut chosen);
                if part.is_connected() && !solved.edges.is_empty() {
                    self.spent += 10.0 * f64::from(part.edge_count());
                    if !part.is_one_piece(&edges(&chosen)) {
                        flip(&mut chosen);
                    }
                }
                (self.spent, self.tried_in_vain) =
                    (self.spent + solved.nanoseconds, self.tried_in_vain + self.size);
                let growth = match solved.is_best {
                    true if solved.nanoseconds < EASY * allowed => 2f64.powf(1.0 / at_once as f64),
                    true => gentle(1.06),
                    false => gentle(0.88),
                };
                self.size = (self.size * growth).clamp(3.0, count.max(3.0));
            }
        }
        board.offer(part, edges(&chosen));
        if board.cost() < before {
            self.tried_in_vain /= 2.0;
        }
        ending
    }
}
