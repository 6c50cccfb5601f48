//! Tree decompositions: their validation, built-in heuristics, outside programs and the nice form.

mod external;
mod process;
mod tree;
mod validate;

pub use external::{DecomposerError, DecomposerLog, run_decomposer};
pub use tree::TreeDecomposition;
pub use validate::DecompositionError;
