//! Chooses and schedules the methods, and puts their findings together.

mod attempt;
mod connected;
mod contest;
mod forecast;
mod methods;
mod options;
mod outcome;
mod planning;
mod run;
mod setting;
mod totals;

pub use forecast::{Forecast, decompose, forecast};
pub use options::{Method, Options, Tables};
pub use outcome::{Outcome, SolveError};

use crate::model::{Answer, Instance, Status};
use outcome::without_solution;
pub(crate) use run::Run;

/// Solves an instance, or goes as far as the limits allow.
pub fn solve(instance: &Instance, options: &Options) -> Result<Outcome, SolveError> {
    let (answer, stopped) = match Run::new(instance, options)? {
        Ok(Some(run)) if instance.is_connected() => return Ok(connected::solve(run)),
        Ok(Some(run)) => {
            let run = run.renumbered();
            return Ok(run.solve(run.first_findings(), f64::INFINITY));
        }
        Ok(None) => (Answer::new(without_solution(instance), None, None), None),
        Err(stop) => (Answer::new(Status::Unknown, None, Some(0)), Some(stop)),
    };
    Ok(Outcome { answer, stopped, floor: 0, proof: Vec::new() })
}
