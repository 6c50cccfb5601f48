//! What a run gives back.

use crate::control::Stop;
use crate::decomposition::DecompositionError;
use crate::model::{Answer, Instance, Status};
use crate::solve::part::proof::Proof;

/// Why an instance was not attempted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// [`Method::Matching`](crate::Method::Matching) was asked for outside the polynomial cases.
    #[error("matching does not apply: {0}")]
    NotMatching(String),
    /// The supplied decomposition is not one of this graph.
    #[error("invalid decomposition: {0}")]
    Decomposition(#[from] DecompositionError),
}

/// An answer with its proof, which [`certificate::write`](crate::certificate::write) writes.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What is known about the instance.
    pub answer: Answer,
    /// Why the run ended early, if the status is not final.
    pub stopped: Option<Stop>,
    /// The bound that the proofs add up to, unless they show that there is no solution.
    pub(super) floor: u64,
    /// The proof of each part that has one, by ascending least vertex; or one of the whole instance, without a vertex.
    pub(crate) proof: Vec<(Option<u32>, Box<dyn Proof>)>,
}

/// The status that says that no solution will do.
pub(super) fn without_solution(instance: &Instance) -> Status {
    if instance.budget().is_some() { Status::No } else { Status::Infeasible }
}
