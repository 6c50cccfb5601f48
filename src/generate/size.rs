//! The size of a graph, which is checked against the limits before it is built.

use super::error::{GenerateError, at_most};
use crate::model::limits;

/// The counts of a graph that is yet to be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Size {
    pub(super) vertices: u128,
    pub(super) edges: u128,
}

impl Size {
    /// That of the graph of a formula, before its degree is raised.
    pub(super) fn of_formula(variables: u32, clauses: usize) -> Self {
        let (n, m) = (u128::from(variables), clauses as u128);
        Self { vertices: 18 * n + 24 * m, edges: 28 * n + 41 * m }
    }

    pub(super) fn checked(self) -> Result<Self, GenerateError> {
        at_most("vertices", self.vertices, limits::VERTICES)?;
        at_most("edges", self.edges, limits::EDGES)?;
        Ok(self)
    }
}

pub(super) fn pairs(count: u128) -> u128 {
    count * count.saturating_sub(1) / 2
}
