//! Tree decompositions: their validation, built-in heuristics, outside programs and the nice form.

mod tree;
mod validate;

pub use tree::TreeDecomposition;
pub use validate::DecompositionError;
