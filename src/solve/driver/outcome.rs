//! What a run gives back.

use crate::control::Stop;
use crate::decomposition::DecompositionError;
use crate::model::{Answer, Instance, SolutionError, Status};
use crate::solve::part::proof::Blocks;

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
    /// The warm start is not a solution of this instance.
    #[error("the start is no solution: {0}")]
    Start(#[from] SolutionError),
    /// A name in [`Options::disabled`](crate::Options::disabled) is not one of the [`techniques`](crate::techniques).
    #[error("there is no technique `{0}`")]
    UnknownTechnique(String),
    /// A method, tables or a decomposition were chosen, but the instance asks for a walk.
    #[error("a walk has a search of its own, and takes no method, tables or decomposition")]
    NotForWalks,
}

/// An answer with its proof, which [`certificate::write`](crate::certificate::write) writes.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What is known about the instance.
    pub answer: Answer,
    /// Why the run ended early, if the status is not final.
    pub stopped: Option<Stop>,
    /// `None` unless [`Options::keep_proof`](crate::Options::keep_proof) was set.
    pub(crate) proof: Option<Blocks>,
}

impl Outcome {
    pub(crate) fn blocks(&self) -> std::io::Result<&Blocks> {
        let why = "the outcome has no proof, since `Options::keep_proof` was off";
        self.proof
            .as_ref()
            .ok_or_else(|| std::io::Error::new(std::io::ErrorKind::InvalidInput, why))
    }
}

/// The status that says that no solution will do.
pub(super) fn without_solution(instance: &Instance) -> Status {
    if instance.budget().is_some() { Status::No } else { Status::Infeasible }
}
