//! Puts a portfolio together for each part, runs them, and adds up what they find.

mod context;
mod forecast;
mod members;
mod options;
mod outcome;
mod parts;
mod portfolio;
mod relaxation;
mod run;
mod totals;

pub(crate) use context::Workshop;
pub use forecast::{Forecast, decompose, forecast};
pub use members::techniques;
pub use options::{Method, Options, SolutionObserver, Tables};
pub use outcome::{Outcome, SolveError};
pub(crate) use portfolio::{Allowance, Portfolio};
pub(crate) use run::Run;

use crate::model::{Answer, Instance, Status};
use outcome::without_solution;

/// Solves an instance, or goes as far as the limits allow.
pub fn solve(instance: &Instance, options: &Options) -> Result<Outcome, SolveError> {
    let (answer, stopped) = match Run::new(instance, options)? {
        Ok(Some(run)) => return Ok(run.renumbered().solve()),
        Ok(None) => (Answer::new(without_solution(instance), None, None), None),
        Err(stop) => (Answer::new(Status::Unknown, None, Some(0)), Some(stop)),
    };
    Ok(Outcome { answer, stopped, proof: Some(Vec::new()) })
}
