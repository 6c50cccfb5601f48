//! Solves an instance part by part, and puts the answers together.
//!
//! Forced edges go first. Each remaining component is a *part*, for which the driver runs a portfolio of
//! members. A member is one folder, and imports only from the layers below it.

mod branch_cut;
mod connected_tables;
mod driver;
mod heuristics;
pub mod jobs;
mod machine;
mod matching;
mod parameters;
mod part;
mod search;
mod simplex;
mod stops;
mod tables;
mod technique;
mod tour;
mod trip;
mod walk;

pub use driver::{
    Forecast, Method, Options, Outcome, SolutionObserver, SolveError, Tables, decompose, forecast,
    solve, techniques,
};
pub(crate) use part::proof::Word;
pub(crate) use part::reduce::reduce;
pub(crate) use search::{Inequality, Step, TreeProof};
pub use technique::{Counts, Statistics, Technique};
