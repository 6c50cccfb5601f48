//! Branch and cut on a connected instance, with the dual simplex method.
//!
//! `tree` and `log` suit any integer program. The rest is the one of a route: `program` holds it, `separate` finds its
//! cuts, and `pricing` its edges and choices. Floating point never prunes: `lagrangian` computes each bound in integers
//! from rounded duals, over all edges and choices, as the verifier will.

mod choices;
mod cut;
mod ends;
mod flow;
mod lagrangian;
mod log;
mod pricing;
mod program;
mod route;
mod separate;
mod thinning;
mod tree;

use std::sync::Arc;

use crate::control::{Control, Stop};
use crate::solve::parameters::{branch_cut::SETUP, shares};
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};
use crate::solve::part::spool::Store;
use crate::solve::technique::Technique;
use route::{BLOSSOMS, BRANCH_CUT, ELIMINATION, FLIPS, PROBES, Route};
pub(crate) use {
    log::Log,
    tree::{Case, Priced, Relaxation, Tree},
};

pub(crate) const TECHNIQUES: &[Technique] = &[BRANCH_CUT, FLIPS, BLOSSOMS, PROBES, ELIMINATION];

struct BranchCut<'a> {
    task: Task<'a>,
    route: Route<'a>,
    tree: Tree,
    /// The cost of the last incumbent that the route was given.
    seen: Option<u64>,
    /// The work and the bound at two moments, between a quarter and a half of the work ago and after that.
    marks: [(f64, u64); 2],
}

/// The member, if it suits the part.
pub(crate) fn entry(task: Task<'_>) -> Option<Entry<'_>> {
    let make = move |control: &Control| {
        let route = Route::new(task.part, task.seed, task.switchboard, control)?;
        let mut log = Log::new(Store::new(task.keeps_proof, task.parameters.held_proof_bytes));
        log.line(format_args!("cuts {}", route.unit));
        Ok(BranchCut {
            task,
            tree: Tree::new(route.unit, log),
            route,
            seen: None,
            marks: [(0.0, 0); 2],
        })
    };
    let setup =
        SETUP.0 + SETUP.1 * task.edges() + SETUP.2 * f64::from(task.part.vertex_count()).powf(1.5);
    Route::suits(task.part).then(|| Entry::exact(BRANCH_CUT, shares::BRANCH_CUT, setup, make))
}

impl Member for BranchCut<'_> {
    fn spent(&self) -> f64 {
        self.route.spent()
    }

    fn bytes(&self) -> f64 {
        (self.route.bytes() + self.tree.bytes()) as f64
    }

    /// While its bound is the best, it expects the work to grow with the square of what is left to gain.
    fn outlook(&self, board: &Blackboard) -> Outlook {
        let bound = self.tree.bound();
        if self.tree.is_finished() {
            return Outlook::Done;
        }
        let left = board
            .cost()
            .filter(|_| bound >= board.dual_bound())
            .map(|cost| cost.saturating_sub(bound));
        let finish =
            |left: u64| self.spent() * (left as f64 / (bound - self.marks[0].1) as f64).powi(2);
        Outlook::Predicts {
            step: None,
            finish: left.filter(|_| bound > self.marks[0].1).map(finish),
        }
    }

    fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        let Self { task, route, tree, seen, marks } = self;
        control.fits(route.bytes_to_grow() as f64)?;
        if let Some(incumbent) =
            board.incumbent.as_ref().filter(|it| seen.replace(it.cost()) != Some(it.cost()))
        {
            route.offered = incumbent.edges().to_vec();
        }
        let cutoff = goal.cutoff(board).map_or(route.beyond, |cost| cost.min(route.beyond));
        let ending = tree.step(route, cutoff.next_multiple_of(route.unit), control);
        route.found.drain(..).for_each(|edges| board.try_offer(task.part, edges));
        if route.spent() > 2.0 * marks[1].0 {
            *marks = [marks[1], (route.spent(), tree.bound())];
        }
        if tree.is_at_root() && !route.support.is_empty() {
            board.support = Arc::new(
                route.support.drain(..).map(|(edge, value)| (edge, value as f32)).collect(),
            );
        }
        let bound = if tree.bound() < route.beyond {
            Bound::AtLeast(tree.bound())
        } else {
            Bound::Infeasible
        };
        if bound > board.bound {
            board.prove(bound, tree.log.proof());
        }
        ending
    }
}
