//! What is known about an instance: a status, the best solution and a lower bound.

use std::fmt;

use super::solution::Solution;

/// How far the question is answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The solution is a cheapest one.
    Optimal,
    /// There is no solution, and no budget was set.
    Infeasible,
    /// The solution is within the budget.
    Yes,
    /// No solution is within the budget.
    No,
    /// Stopped early, with a solution.
    Feasible,
    /// Stopped early, without a solution.
    Unknown,
}

impl Status {
    /// Whether the question is answered.
    pub fn is_final(self) -> bool {
        !matches!(self, Self::Feasible | Self::Unknown)
    }

    pub(crate) fn has_solution(self) -> bool {
        matches!(self, Self::Optimal | Self::Yes | Self::Feasible)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Optimal => "OPTIMAL",
            Self::Infeasible => "INFEASIBLE",
            Self::Yes => "YES",
            Self::No => "NO",
            Self::Feasible => "FEASIBLE",
            Self::Unknown => "UNKNOWN",
        })
    }
}

/// The answer to an instance.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// How far the question is answered.
    pub status: Status,
    /// Present when the status is `Optimal`, `Yes` or `Feasible`.
    pub solution: Option<Solution>,
    /// A proven lower bound on every solution's cost, present when the solver stopped early.
    pub bound: Option<u64>,
}

impl Answer {
    /// An answer from its parts.
    pub fn new(status: Status, solution: Option<Solution>, bound: Option<u64>) -> Self {
        Self { status, solution, bound }
    }
}
