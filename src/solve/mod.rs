//! Chooses a method for each component and puts the answers together.

mod matching;
mod options;

pub use options::{Method, Options, Tables};

use crate::decomposition::TreeDecomposition;
use crate::{Answer, Instance, Stop};

/// Why an instance was not attempted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// [`Method::Matching`] was asked for outside the polynomial cases.
    #[error("matching does not apply: {0}")]
    NotMatching(String),
    /// The supplied decomposition is not one of this graph.
    #[error("invalid decomposition: {0}")]
    Decomposition(#[from] crate::decomposition::DecompositionError),
}

/// An answer with its proof.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What is known about the instance.
    pub answer: Answer,
    /// Why the run ended early, if the status is not final.
    pub stopped: Option<Stop>,
}

/// What solving an instance would take.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Forecast {
    /// The width of the supplied or built-in decomposition, if any component needs one.
    pub width: Option<u32>,
    /// The edges that the degree rules alone force in or out.
    pub forced_edges: u32,
    /// The components left by that which matching would solve.
    pub matching_parts: u32,
    /// Those that dense tables would solve.
    pub dense_parts: u32,
    /// Those that need a search with prices, whose work cannot be predicted.
    pub search_parts: u32,
    /// Predicted seconds on one thread, without reading; `None` if a search is needed.
    pub seconds: Option<f64>,
    /// Predicted peak bytes, beyond the instance; `None` if a search is needed.
    pub bytes: Option<f64>,
    /// The limit that ended the forecast early, which leaves the rest incomplete.
    pub stopped: Option<Stop>,
}

/// Solves an instance, or goes as far as the limits allow.
pub fn solve(_instance: &Instance, options: &Options) -> Result<Outcome, SolveError> {
    let _ = options.control();
    unimplemented!()
}

/// Plans as [`solve`] would, and predicts the rest.
pub fn forecast(_instance: &Instance, _options: &Options) -> Result<Forecast, SolveError> {
    unimplemented!()
}

/// The built-in decomposition of least predicted work.
pub fn decompose(_instance: &Instance, _options: &Options) -> Result<TreeDecomposition, Stop> {
    unimplemented!()
}
