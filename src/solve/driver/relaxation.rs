//! A connected instance without its demand for one piece, as a member of the whole instance's portfolio.
//!
//! That is a relaxation, which falls into parts. It gets one short try: its bound holds, and if its optimum is one
//! piece, as a trip's is, that is the answer.

use std::io::{self, Write};

use super::context::Context;
use super::run::Run;
use crate::control::{Control, Stop};
use crate::solve::parameters::portfolio::{RELAXATION as WORK, TOUR_RELAXATION};
use crate::solve::parameters::shares;
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::member::{Entry, Once, Outlook, Task};
use crate::solve::part::proof::{Blocks, Proof};
use crate::solve::technique::Technique;

pub(super) const RELAXATION: Technique = Technique::member(
    "relaxation",
    "solves a connected instance without connectivity, for a moment",
);

/// The blocks of the relaxation's parts, which stand in place of a block for the whole.
#[derive(Debug)]
pub(super) struct RelaxedProof(pub(super) Blocks);

impl Proof for RelaxedProof {
    fn write(&self, _: &mut dyn Write) -> io::Result<()> {
        Err(io::Error::other("a relaxation's proof has a block for each part"))
    }
}

pub(super) fn entry<'a>(context: &'a Context, task: Task<'a>) -> Entry<'a> {
    let whole = task.part;
    let is_tour = (0..whole.vertex_count()).all(|vertex| whole.rule(vertex).exact() == Some(2));
    let most =
        if is_tour { TOUR_RELAXATION * task.edges() } else { WORK.0 + WORK.1 * task.edges() };
    let step = move |board: &mut Blackboard, _, control: &Control| {
        let control = Control { observer: None, ..control.clone() };
        let nested =
            Context { control, switchboard: context.switchboard.nested(), ..context.clone() };
        let Some(run) = Run::in_parts(whole, nested)? else {
            board.prove(Bound::Infeasible, RelaxedProof(Vec::new()));
            return Ok(0.0);
        };
        let (mut boards, mut spent) = (run.first_boards(), 0.0);
        let ending = run.solve_parts(&mut boards, most, &mut spent);
        run.edges(&boards).into_iter().for_each(|edges| board.try_offer(whole, edges));
        board.prove(run.bound(&boards), RelaxedProof(run.blocks(boards)));
        // The limit of the whole run is for its own portfolio to notice.
        ending.or_else(|stop| {
            if matches!(stop, Stop::Time | Stop::Cancelled) { Err(stop) } else { Ok(()) }
        })?;
        Ok(spent)
    };
    let setup = TOUR_RELAXATION * task.edges();
    Entry::heuristic(RELAXATION, shares::RELAXATION, setup, move |_| {
        Ok(Once::new(Outlook::Open, step))
    })
}
