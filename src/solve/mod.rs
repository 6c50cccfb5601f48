//! Solves an instance part by part, and puts the answers together.
//!
//! Forced edges go first ([`reduce`]). Each remaining component is a *part*, for which [`strategy`]
//! chooses among matching, dense tables and a search with prices.

mod dense;
mod findings;
mod forecast;
mod matching;
mod opening;
mod options;
mod plan;
mod reduce;
mod regions;
mod renumber;
mod run;
mod search;
mod setting;
mod states;
mod strategy;
mod tactics;
mod threads;

pub(crate) use findings::PartProof;
pub use forecast::{Forecast, decompose, forecast};
pub use options::{Method, Options, Tables};
pub(crate) use plan::Plan;
pub(crate) use search::{Cut, SearchProof, Step};

use crate::decomposition::DecompositionError;
use crate::{Answer, Instance, Status, Stop};
use run::Run;

/// Why an instance was not attempted.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// [`Method::Matching`] was asked for outside the polynomial cases.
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
    /// The proof of each part that has one, by ascending least vertex.
    pub(crate) proof: Vec<(u32, PartProof)>,
}

/// Solves an instance, or goes as far as the limits allow.
pub fn solve(instance: &Instance, options: &Options) -> Result<Outcome, SolveError> {
    let (answer, stopped) = match Run::new(instance, options)? {
        Ok(Some(run)) => return Ok(run.solve()),
        Ok(None) => (Answer::new(without_solution(instance), None, None), None),
        Err(stop) => (Answer::new(Status::Unknown, None, Some(0)), Some(stop)),
    };
    Ok(Outcome { answer, stopped, proof: Vec::new() })
}

/// The status that says that no solution will do.
fn without_solution(instance: &Instance) -> Status {
    if instance.budget().is_some() { Status::No } else { Status::Infeasible }
}
