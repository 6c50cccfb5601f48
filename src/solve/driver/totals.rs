//! Adds up the parts' blackboards, and reads the status off them.

use super::outcome::without_solution;
use crate::control::{Control, Event};
use crate::model::{Instance, Status};
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;

/// The sums of the parts' blackboards.
#[derive(Clone, Copy)]
pub(super) struct Totals {
    pub(super) bound: u64,
    pub(super) cost: u64,
    pub(super) without_solution: usize,
}

impl Totals {
    /// The totals of no part, beside what forced edges cost.
    pub(super) fn of(constant: u64) -> Self {
        Self { bound: constant, cost: constant, without_solution: 0 }
    }

    /// The status of an instance whose parts add up to this.
    pub(super) fn status(self, instance: &Instance, is_infeasible: bool) -> Status {
        match (self.cost(), instance.budget()) {
            _ if is_infeasible => without_solution(instance),
            (_, Some(budget)) if self.bound > budget => Status::No,
            (Some(cost), Some(budget)) if cost <= budget => Status::Yes,
            (Some(cost), None) if cost == self.bound => Status::Optimal,
            (Some(_), _) => Status::Feasible,
            (None, _) => Status::Unknown,
        }
    }

    pub(super) fn with(self, board: &Blackboard) -> Self {
        Self {
            bound: self.bound + board.dual_bound(),
            cost: self.cost + board.cost().unwrap_or(0),
            without_solution: self.without_solution + usize::from(board.incumbent.is_none()),
        }
    }

    pub(super) fn without(self, board: &Blackboard) -> Self {
        Self {
            bound: self.bound - board.dual_bound(),
            cost: self.cost - board.cost().unwrap_or(0),
            without_solution: self.without_solution - usize::from(board.incumbent.is_none()),
        }
    }

    pub(super) fn cost(self) -> Option<u64> {
        (self.without_solution == 0).then_some(self.cost)
    }

    pub(super) fn report(self, control: &Control) {
        control.report(Event::Gap { cost: self.cost(), bound: self.bound });
    }

    /// What one more part must reach to decide the question of a budget.
    pub(super) fn goal(self, budget: Option<u64>) -> Goal {
        Goal {
            too_dear: budget.map(|budget| budget.saturating_add(1).saturating_sub(self.bound)),
            cheap_enough: budget
                .zip(self.cost())
                .and_then(|(budget, cost)| budget.checked_sub(cost)),
        }
    }
}
