//! Branch and cut with the dual simplex method, for connected instances and for high degrees.
//!
//! `tree` and `log` suit any integer program. The rest is the one of a factor: `program` and `counted` hold it,
//! `separate` finds its cuts, and `pricing` its edges and choices. Floating point never prunes: `lagrangian` computes each
//! bound in integers from rounded duals, over all edges and choices, as the verifier will.

mod choices;
mod counted;
mod cut;
mod ends;
mod flow;
mod formulation;
mod lagrangian;
mod log;
mod patterns;
mod pricing;
mod program;
mod separate;
mod suitability;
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
use formulation::{BLOSSOMS, BRANCH_CUT, COUNTS, ELIMINATION, FLIPS, Formulation, PROBES};

pub(crate) use {
    log::Log,
    suitability::Suitability,
    tree::{Case, Priced, Relaxation, Tree},
};

pub(crate) const TECHNIQUES: &[Technique] =
    &[BRANCH_CUT, FLIPS, BLOSSOMS, COUNTS, PROBES, ELIMINATION];

struct BranchCut<'a> {
    task: Task<'a>,
    formulation: Formulation<'a>,
    tree: Tree,
    /// The cost of the last incumbent that the formulation was given.
    seen: Option<u64>,
    /// The work and the bound at two moments, between a quarter and a half of the work ago and after that.
    marks: [(f64, u64); 2],
}

/// The member, for a part that it suits.
pub(crate) fn entry(task: Task<'_>) -> Entry<'_> {
    let make = move |control: &Control| {
        let formulation = Formulation::new(task.part, task.seed, task.switchboard, control)?;
        let mut log = Log::new(Store::new(task.keeps_proof, task.parameters.held_proof_bytes));
        log.line(format_args!("cuts {}", formulation.unit));
        let counted = (1..).zip(formulation.program.patterns.iter()).filter(|it| it.1.is_some());
        log.list("counted", counted.map(|(vertex, _): (u32, _)| vertex));
        Ok(BranchCut {
            task,
            tree: Tree::new(formulation.unit, log),
            formulation,
            seen: None,
            marks: [(0.0, 0); 2],
        })
    };
    let setup =
        SETUP.0 + SETUP.1 * task.edges() + SETUP.2 * f64::from(task.part.vertex_count()).powf(1.5);
    let share =
        if task.part.is_connected() { shares::BRANCH_CUT } else { shares::BRANCH_CUT_SECOND };
    Entry::exact(BRANCH_CUT, share, setup, make)
}

impl Member for BranchCut<'_> {
    fn spent(&self) -> f64 {
        self.formulation.spent()
    }

    fn bytes(&self) -> f64 {
        (self.formulation.bytes() + self.tree.bytes()) as f64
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
        let Self { task, formulation, tree, seen, marks } = self;
        control.fits(formulation.bytes_to_grow() as f64)?;
        if let Some(incumbent) =
            board.incumbent.as_ref().filter(|it| seen.replace(it.cost()) != Some(it.cost()))
        {
            formulation.offered = incumbent.edges().to_vec();
        }
        let cutoff =
            goal.cutoff(board).map_or(formulation.beyond, |cost| cost.min(formulation.beyond));
        let ending = tree.step(formulation, cutoff.next_multiple_of(formulation.unit), control);
        formulation.found.drain(..).for_each(|edges| board.try_offer(task.part, edges));
        if formulation.spent() > 2.0 * marks[1].0 {
            *marks = [marks[1], (formulation.spent(), tree.bound())];
        }
        if tree.is_at_root() && !formulation.support.is_empty() {
            if !task.part.is_connected() && tree.bound() > board.dual_bound() {
                board.publish(formulation.fractional(board.fractional.as_deref()));
            }
            board.support = Arc::new(
                formulation.support.drain(..).map(|(edge, value)| (edge, value as f32)).collect(),
            );
        }
        let bound = if tree.bound() < formulation.beyond {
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
