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
mod parameters;
mod pricing;
mod program;
mod route;
mod separate;
mod tree;

use crate::control::{Control, Stop};
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};
use crate::solve::part::spool::Store;
use crate::solve::technique::Technique;
use parameters::*;
use route::{BLOSSOMS, BRANCH_CUT, CORNERS, ELIMINATION, FLIPS, Route};
#[allow(unused_imports)]
pub(crate) use {
    flow::Network,
    log::Log,
    tree::{Case, Priced, Relaxation, Tree},
};

pub(crate) const TECHNIQUES: &[Technique] = &[BRANCH_CUT, FLIPS, CORNERS, BLOSSOMS, ELIMINATION];

struct BranchCut<'a> {
    task: Task<'a>,
    route: Route<'a>,
    tree: Tree,
    /// The cost of the last incumbent that the route was given.
    seen: Option<u64>,
}

/// The member, if it suits the part.
pub(crate) fn entry(task: Task<'_>) -> Option<Entry<'_>> {
    let make = move |control: &Control| {
        let route = Route::new(task.part, task.seed, task.switchboard, control)?;
        let mut log = Log::new(Store::new(task.keeps_proof, task.parameters.held_proof_bytes));
        log.line(format_args!("cuts {}", route.unit));
        Ok(BranchCut { task, tree: Tree::new(route.unit, log), route, seen: None })
    };
    let setup = SETUP.0 + SETUP.1 * task.edges();
    Route::suits(task.part).then(|| Entry::exact(BRANCH_CUT, SHARE, setup, make))
}

impl Member for BranchCut<'_> {
    fn spent(&self) -> f64 {
        self.route.spent()
    }

    fn bytes(&self) -> f64 {
        (self.route.bytes() + self.tree.bytes()) as f64
    }

    fn outlook(&self, _: &Blackboard) -> Outlook {
        if self.tree.is_finished() { Outlook::Done } else { Outlook::Open }
    }

    fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        let Self { task, route, tree, seen } = self;
        control.fits(route.bytes_to_grow() as f64)?;
        if let Some(incumbent) =
            board.incumbent.as_ref().filter(|it| seen.replace(it.cost()) != Some(it.cost()))
        {
            route.offered = incumbent.edges().to_vec();
        }
        let cutoff = goal.cutoff(board).map_or(route.beyond, |cost| cost.min(route.beyond));
        let ending = tree.step(route, cutoff.next_multiple_of(route.unit), control);
        route.found.drain(..).for_each(|edges| board.try_offer(task.part, edges));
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
