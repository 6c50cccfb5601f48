//! A table has a row for each state of its open vertices.

use super::column::Column;
use crate::proofs::pieces::State;

#[derive(Clone, Default)]
pub(super) struct Row {
    /// The partial choice at each open vertex, and the count of each open cut.
    pub partials: Vec<u32>,
    pub counts: Vec<u8>,
    pub cost: i128,
    pub charge: i128,
}

pub(super) struct Table {
    pub columns: Vec<Column>,
    /// Ascending, each with the number of its vertices that are closed.
    pub cuts: Vec<(usize, usize)>,
    pub rows: Vec<(State, Row)>,
}
