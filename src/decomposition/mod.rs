//! Tree decompositions: their validation, built-in heuristics, outside programs and the nice form.

mod tree;

pub use tree::TreeDecomposition;
