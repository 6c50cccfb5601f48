//! Runs the portfolios of all parts, the smallest first.
//!
//! They have equal shares: each in turn gets a slice of work, and the slices grow. So a stop finds no part untouched.

use itertools::Itertools;

use super::context::Workshop;
use super::portfolio::{Allowance, Portfolio};
use super::run::Run;
use super::totals::Totals;
use crate::control::{Control, Stop};
use crate::solve::parameters::portfolio::{FIRST_SLICE, LEAST_SLICE, SLICE, SLICE_GROWTH};
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::reduce::Part;
use crate::solve::tables::TableMember;

/// Portfolios that wait for their next slice hold at most this many bytes, or a quarter of all. Others start again.
const WAITING_BYTES: f64 = 1e9;

/// What putting a whole solution together takes for each edge.
const SOLUTION_NANOSECONDS: f64 = 10.0;

/// What a run has come to, and what its caller has been told.
struct Progress<'r> {
    run: &'r Run<'r>,
    boards: &'r mut [Blackboard],
    totals: Totals,
    spent: &'r mut f64,
    /// The cost of the last solution that was shown, and the work by then.
    shown: (Option<u64>, f64),
}

impl Run<'_> {
    /// Solves the parts, but gives up on one that would take more than about `most` nanoseconds. Adds to `spent`.
    pub(crate) fn solve_parts(
        &self,
        boards: &mut [Blackboard],
        most: f64,
        spent: &mut f64,
    ) -> Result<(), Stop> {
        let totals = self.totals(boards);
        let mut progress = Progress { run: self, boards, totals, spent, shown: (None, f64::MIN) };
        let ending = progress.take_turns(most);
        progress.report(0.0);
        ending
    }

    fn portfolio<'a>(&'a self, part: &'a Part, workshop: &'a Workshop) -> Portfolio<'a> {
        let task = self.context.task(&part.instance, workshop);
        let mut entries = self.context.entries(part, task);
        let tables =
            self.context.tables(part, workshop).filter(|_| !self.context.uses_matching(part));
        entries.extend(tables.map(|tables| TableMember::entry(task, tables)));
        Portfolio::new(task, entries)
    }
}

impl Progress<'_> {
    fn take_turns(&mut self, most: f64) -> Result<(), Stop> {
        let (run, parts) = (self.run, self.run.parts());
        if self.boards.iter().any(|board| board.bound == Bound::Infeasible) {
            return Ok(());
        }
        let effort =
            |&index: &usize| (!run.context.is_quick(&parts[index]), parts[index].edges.len());
        let workshops = parts.iter().map(|_| Workshop::default()).collect_vec();
        let order = (0..parts.len()).sorted_by_cached_key(effort);
        let mut waiting = order.map(|index| (index, None)).collect::<Vec<(_, Option<Portfolio>)>>();
        let (room, mut held) = (WAITING_BYTES.min(run.context.control.free_bytes() / 4.0), 0.0);
        for pass in 0.. {
            let mut unfinished = Vec::new();
            for (later, (index, paused)) in (0..waiting.len()).rev().zip(waiting) {
                let edges = parts[index].edges.len() as f64;
                let slice = match pass {
                    _ if later == 0 && unfinished.is_empty() => most,
                    0 => most.min(FIRST_SLICE.0 + FIRST_SLICE.1 * edges),
                    _ => most.min((SLICE.0 + SLICE.1 * edges) * SLICE_GROWTH.powi(pass - 1)),
                };
                held -= paused.as_ref().map_or(0.0, Portfolio::bytes);
                let mut portfolio =
                    paused.unwrap_or_else(|| run.portfolio(&parts[index], &workshops[index]));
                self.play(index, &mut portfolio, slice.max(LEAST_SLICE), held)?;
                // A run that is stopped in another part needs a solution of this one.
                if pass == 0 && self.boards[index].incumbent.is_none() {
                    let task = run.context.task(&parts[index].instance, &workshops[index]);
                    self.play(
                        index,
                        &mut Portfolio::new(task, vec![run.context.first_factor(task)]),
                        f64::MAX,
                        held,
                    )?;
                }
                let board = &mut self.boards[index];
                let others = self.totals.without(board);
                if board.bound == Bound::Infeasible
                    || others.goal(run.instance.budget()).is_decided(board)
                {
                    return Ok(());
                } else if board.is_settled() {
                    board.fractional = None;
                } else if slice < most {
                    let kept = Some(portfolio).filter(|it| pass > 0 && held + it.bytes() < room);
                    held += kept.as_ref().map_or(0.0, Portfolio::bytes);
                    unfinished.push((index, kept));
                }
            }
            waiting = unfinished;
            if waiting.is_empty() {
                break;
            }
        }
        Ok(())
    }

    /// Runs a portfolio until it has taken `slice` nanoseconds in all. Other portfolios hold `held` bytes.
    fn play(
        &mut self,
        index: usize,
        portfolio: &mut Portfolio,
        slice: f64,
        held: f64,
    ) -> Result<(), Stop> {
        let context = &self.run.context;
        let memory = context.control.memory.map(|free| free.saturating_sub(held as u64));
        let control = Control { memory, ..context.control.clone() };
        let others = self.totals.without(&self.boards[index]);
        let goal = others.goal(self.run.instance.budget());
        self.report(SOLUTION_NANOSECONDS);
        while !goal.is_met(&self.boards[index]) {
            let (board, before) = (&mut self.boards[index], portfolio.spent);
            let allowance =
                Allowance { slice: slice - before, limit: context.work_limit() - *self.spent };
            let standing = board.standing();
            let ending = portfolio.advance(board, goal, allowance, &control);
            (*self.spent, self.totals) =
                (*self.spent + portfolio.spent - before, others.with(board));
            if board.standing() != standing {
                self.report(SOLUTION_NANOSECONDS);
            }
            match ending {
                Ok(true) => {}
                Ok(false) => break,
                // A part that cannot be finished does not cost the others their turn.
                Err(Stop::Memory | Stop::PlanTooLarge { .. } | Stop::NoMethod)
                    if slice.is_finite() =>
                {
                    break;
                }
                Err(stop) => return Err(stop),
            }
        }
        Ok(())
    }

    /// Shows a better solution too, unless less than `pause` nanoseconds for each edge have passed since the last.
    fn report(&mut self, pause: f64) {
        let (run, cost) = (self.run, self.totals.cost());
        self.totals.report(&run.context.control);
        if let Some(show) =
            run.context.options.on_solution.as_ref().filter(|_| run.is_the_question())
            && cost.is_some_and(|cost| self.shown.0.is_none_or(|shown| cost < shown))
            && *self.spent - self.shown.1 >= pause * f64::from(run.instance.edge_count())
        {
            self.shown = (cost, *self.spent);
            run.solution(self.boards).iter().for_each(|solution| show(solution));
        }
    }
}
