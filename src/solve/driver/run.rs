//! One run over all parts of an instance.
//!
//! The answer is read off the parts' blackboards, wherever the run ends: the dual bounds add up to a bound,
//! and the incumbents, if every part has one, to a solution.

use std::any::Any;
use std::time::Instant;

use super::context::Context;
use super::options::{Method, Options};
use super::outcome::{Outcome, SolveError};
use super::relaxation::{RELAXATION, RelaxedProof};
use super::totals::Totals;
use crate::control::Stop;
use crate::model::{Answer, Instance, Solution, Status};
use crate::solve::matching;
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::goal::Goal;
use crate::solve::part::proof::Blocks;
use crate::solve::part::reduce::{Part, Reduction, reduce};
use crate::solve::part::renumber::RENUMBER;

/// What the parts and a planner hold for each vertex and edge.
const BYTES_EACH: f64 = 120.0;

pub(crate) struct Run<'a> {
    pub(super) instance: &'a Instance,
    pub(super) reduction: Reduction,
    pub(crate) context: Context<'a>,
}

impl<'a> Run<'a> {
    /// Checks the options and removes forced edges. `None` is an instance that this shows to be infeasible.
    /// A connected instance cannot be taken apart, and is its own one part.
    pub(crate) fn new(
        instance: &'a Instance,
        options: &'a Options,
    ) -> Result<Result<Option<Self>, Stop>, SolveError> {
        let context = Context::new(instance, options)?;
        let run = match instance.walk().is_some()
            || (instance.is_connected() && !instance.edges().is_empty())
        {
            true => Self::whole(instance, context).map(Some),
            false => Self::in_parts(instance, context),
        };
        if let (Ok(Some(run)), Method::Matching) = (&run, options.method) {
            if instance.is_connected() {
                return Err(SolveError::NotMatching("the solution must be connected".into()));
            }
            let mut parts = run.parts().iter();
            parts
                .try_for_each(|part| matching::applies(&part.instance))
                .map_err(SolveError::NotMatching)?;
        }
        Ok(run)
    }

    pub(super) fn held_bytes(instance: &Instance) -> f64 {
        BYTES_EACH * (f64::from(instance.vertex_count()) + f64::from(instance.edge_count()))
    }

    /// A run that makes no demand for one piece.
    pub(super) fn in_parts(
        instance: &'a Instance,
        mut context: Context<'a>,
    ) -> Result<Option<Self>, Stop> {
        context.control.reserve(Self::held_bytes(instance))?;
        Ok(reduce(instance, &context.control)?.map(|reduction| Self {
            instance,
            reduction,
            context,
        }))
    }

    fn whole(instance: &'a Instance, mut context: Context<'a>) -> Result<Self, Stop> {
        context.control.reserve(Self::held_bytes(instance) / 2.0)?;
        let parts = vec![Part::whole(instance.clone())];
        let reduction = Reduction { taken: Vec::new(), forced: 0, constant: 0, parts };
        Ok(Self { instance, reduction, context })
    }

    /// Whether its solutions are those of the instance, and not of a relaxation.
    pub(super) fn is_the_question(&self) -> bool {
        self.parts()
            .iter()
            .take(1)
            .all(|part| part.instance.is_connected() == self.instance.is_connected())
            && (!self.instance.is_connected() || self.reduction.taken.is_empty())
    }

    /// For jobs, whose files have one proof for each part.
    pub(crate) fn without_relaxation(mut self) -> Self {
        self.context.switchboard.turn_off(RELAXATION);
        self
    }

    /// Renumbers the large parts on which members will take turns. A stop leaves the rest as they are.
    pub(super) fn renumbered(mut self) -> Self {
        let context @ Context { options, control, switchboard, .. } = &self.context;
        let is_allowed =
            !options.needs_trees && !self.instance.is_connected() && switchboard.is_on(RENUMBER);
        for part in self.reduction.parts.iter_mut().filter(|_| is_allowed) {
            if part.instance.vertex_count() >= options.parameters.renumbered_vertices
                && !context.is_quick(part)
            {
                let start = Instant::now();
                if part.renumber(control).is_err() {
                    break;
                }
                switchboard.count(RENUMBER, start, 0.0, 1);
            }
        }
        self
    }

    pub(crate) fn parts(&self) -> &[Part] {
        &self.reduction.parts
    }

    /// With the warm start, if there is one. It has every forced edge, so what it has of a part is a solution there.
    pub(crate) fn first_boards(&self) -> Vec<Blackboard> {
        let first = |part: &Part| {
            let mut board = Blackboard::at_a_glance(&part.instance);
            let start = self.context.options.start.as_ref();
            if self.instance.walk().is_some() {
                board.incumbent = start.and_then(|start| start.checked_for(self.instance).ok());
            } else if let Some(start) = start {
                let is_in =
                    |&edge: &u32| start.edges().binary_search(&part.edges[edge as usize]).is_ok();
                board.try_offer(
                    &part.instance,
                    (0..part.instance.edge_count()).filter(is_in).collect(),
                );
            }
            board
        };
        self.parts().iter().map(first).collect()
    }

    /// What would decide the question of a budget in one part, beside the blackboards of the others.
    pub(crate) fn goal(&self, boards: &[Blackboard], part: usize) -> Goal {
        self.totals(boards).without(&boards[part]).goal(self.instance.budget())
    }

    pub(super) fn solve(&self) -> Outcome {
        let mut boards = self.first_boards();
        let stopped = self.solve_parts(&mut boards, f64::INFINITY, &mut 0.0).err();
        let outcome = self.conclude(boards, stopped);
        let is_explained = outcome.answer.status.is_final() || outcome.stopped.is_some();
        assert!(is_explained, "a run that is not stopped answers the question");
        outcome
    }

    pub(super) fn totals(&self, boards: &[Blackboard]) -> Totals {
        boards.iter().fold(Totals::of(self.reduction.constant), Totals::with)
    }

    pub(super) fn bound(&self, boards: &[Blackboard]) -> Bound {
        let is_infeasible = boards.iter().any(|board| board.bound == Bound::Infeasible);
        if is_infeasible { Bound::Infeasible } else { Bound::AtLeast(self.totals(boards).bound) }
    }

    pub(crate) fn status(&self, boards: &[Blackboard]) -> Status {
        self.totals(boards).status(self.instance, self.bound(boards) == Bound::Infeasible)
    }

    /// The forced edges with those of the incumbents, if every part has one.
    pub(super) fn edges(&self, boards: &[Blackboard]) -> Option<Vec<u32>> {
        let mut edges = self.reduction.taken.clone();
        for (part, board) in self.parts().iter().zip(boards) {
            edges.extend(
                board.incumbent.as_ref()?.edges().iter().map(|&edge| part.edges[edge as usize]),
            );
        }
        Some(edges)
    }

    pub(super) fn solution(&self, boards: &[Blackboard]) -> Option<Solution> {
        if self.instance.walk().is_some() {
            return boards[0].incumbent.clone();
        }
        Some(Solution::from_parts(
            self.instance,
            self.edges(boards)?.into_iter(),
            self.totals(boards).cost,
        ))
    }

    /// The proofs of the [`bound`](Self::bound). One infeasible part needs no others.
    pub(super) fn blocks(&self, boards: Vec<Blackboard>) -> Blocks {
        let infeasible = boards.iter().position(|board| board.bound == Bound::Infeasible);
        let mut blocks = Blocks::new();
        for (index, (part, board)) in self.parts().iter().zip(boards).enumerate() {
            match board.proof.filter(|_| infeasible.is_none_or(|only| only == index)) {
                Some(proof) if (&*proof as &dyn Any).is::<RelaxedProof>() => {
                    let relaxed = (proof as Box<dyn Any>).downcast::<RelaxedProof>();
                    blocks.extend(relaxed.into_iter().flat_map(|proof| proof.0));
                }
                proof => blocks.extend(proof.map(|proof| part.block(proof))),
            }
        }
        blocks
    }

    pub(crate) fn conclude(&self, boards: Vec<Blackboard>, stopped: Option<Stop>) -> Outcome {
        let (status, bound) = (self.status(&boards), self.totals(&boards).bound);
        let solution = self.solution(&boards).filter(|_| status.has_solution());
        // A stopped run has no time to price it again.
        if let Some(solution) = solution.as_ref().filter(|_| status.is_final()) {
            let priced = solution.checked_for(self.instance);
            assert_eq!(priced.as_ref(), Ok(solution), "the parts' solutions add up");
        }
        let blocks = || if status == Status::Yes { Blocks::new() } else { self.blocks(boards) };
        Outcome {
            answer: Answer::new(status, solution, (!status.is_final()).then_some(bound)),
            stopped: stopped.filter(|_| !status.is_final()),
            proof: self.context.options.keep_proof.then(blocks),
        }
    }
}
