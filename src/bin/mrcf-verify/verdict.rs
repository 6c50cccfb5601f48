//! The ways in which a check can end.

use std::fmt;

/// What has been proven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The edges are a solution of this cost, and none is cheaper.
    Optimal(u64),
    /// There is no solution.
    Infeasible,
    /// The edges are a solution of this cost, which is within the budget.
    Yes(u64),
    /// No solution is within the budget.
    No,
    /// The edges are a solution of this cost.
    Feasible(u64),
    /// No solution costs less than the first number, and the edges cost the second.
    Bounds(u64, u64),
    /// No solution costs less than this.
    Bound(u64),
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Optimal(cost) => write!(f, "OPTIMAL {cost}"),
            Self::Infeasible => write!(f, "INFEASIBLE"),
            Self::Yes(cost) => write!(f, "YES {cost}"),
            Self::No => write!(f, "NO"),
            Self::Feasible(cost) => write!(f, "FEASIBLE {cost}"),
            Self::Bounds(bound, cost) => write!(f, "BOUNDS {bound} {cost}"),
            Self::Bound(bound) => write!(f, "BOUND {bound}"),
        }
    }
}

/// Why nothing has been proven.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The certificate does not prove its claim.
    Rejected { line: usize, reason: String },
    /// The instance is malformed.
    BadInstance { line: usize, reason: String },
    /// A file cannot be read at all.
    Unreadable(String),
    /// The system cannot provide a table that the proof asks for.
    OutOfMemory,
}

impl Failure {
    /// A rejection.
    #[cold]
    pub fn at(line: usize, reason: impl fmt::Display) -> Self {
        Self::Rejected { line, reason: reason.to_string() }
    }
}

/// A lower bound on the cost of every solution. A greater one says more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Bound {
    /// No solution costs less.
    AtLeast(u64),
    /// There is no solution.
    Infeasible,
}

impl Bound {
    /// What `bound` says where no solution can cost more than `ceiling`.
    pub fn within(bound: u128, ceiling: u64) -> Self {
        if bound > ceiling.into() { Self::Infeasible } else { Self::AtLeast(bound as u64) }
    }
}
