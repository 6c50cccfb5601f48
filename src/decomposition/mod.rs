//! Tree decompositions: their validation, built-in heuristics, outside programs and the nice form.

mod elimination;
mod external;
mod greedy;
mod nice;
mod process;
mod sweep;
mod tree;
mod validate;

pub(crate) use elimination::{from_order, ranks, to_order};
pub use external::{DecomposerError, DecomposerLog, run_decomposer};
pub(crate) use greedy::{Score, eliminate};
pub(crate) use nice::{NiceNode, nice_form};
pub(crate) use sweep::{Growth, far_vertex, sweep};
pub use tree::TreeDecomposition;
pub use validate::DecompositionError;
