//! Tree decompositions: their validation, built-in heuristics, and the nice form.

mod elimination;
mod greedy;
mod nice;
mod sweep;
mod tree;
mod validate;

pub(crate) use elimination::{from_order, ranks, to_order};
pub(crate) use greedy::{Score, eliminate};
pub(crate) use nice::{NiceNode, nice_form};
pub(crate) use sweep::{Growth, far_vertex, sweep};
pub use tree::TreeDecomposition;
pub use validate::DecompositionError;
