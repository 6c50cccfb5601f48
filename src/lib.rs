//! An exact solver for minimum reload cost r-factors.

pub mod certificate;
mod control;
pub mod decomposition;
pub mod generate;
pub mod io;
mod model;
mod solve;

pub use control::{Cancel, Event, Observer, Phase, Stop};
pub use model::{
    Answer, Costs, DegreeRule, Edge, Instance, InstanceBuilder, ModelError, Solution,
    SolutionError, Status, limits,
};
pub use solve::{
    Forecast, Method, Options, Outcome, SolveError, Tables, decompose, forecast, solve,
};
