//! Solves an instance part by part, and puts the answers together.
//!
//! Forced edges go first. Each remaining component is a *part*, for which the driver chooses among the
//! methods. A method is one folder, and imports only from the layers below it.

mod driver;
mod improve;
pub mod jobs;
mod machine;
mod matching;
mod part;
mod route;
mod search;
#[allow(dead_code)]
mod simplex;
mod tables;
mod trip;

pub use driver::{
    Forecast, Method, Options, Outcome, SolveError, Tables, decompose, forecast, solve,
};
pub(crate) use part::proof::Word;
pub(crate) use part::reduce::reduce;
pub(crate) use search::{Claim, Step, TreeProof};
