//! An exact solver for minimum reload cost r-factors.
//!
//! Each edge of a graph has a colour, and each pair of chosen edges that meet costs what a table says for
//! their colours. [`solve`] finds a cheapest set of edges that meets every vertex `r` times, or as its
//! [`DegreeRule`] allows. Vertices, edges and colours count from 0 here, and from 1 in files.
//!
//! ```
//! use mrcf::{InstanceBuilder, Options, Status};
//!
//! // A ring of four railways, with two roads across it. A change between the two costs 5.
//! let (rail, road) = (0, 1);
//! let mut builder = InstanceBuilder::new(4, 2, 2)?;
//! builder.set_cost(rail, road, 5)?;
//! for town in 0..4 {
//!     builder.add_edge(town, (town + 1) % 4, rail, 3)?;
//! }
//! builder.add_edge(0, 2, road, 1)?;
//! builder.add_edge(1, 3, road, 1)?;
//! let instance = builder.build()?;
//!
//! let outcome = mrcf::solve(&instance, &Options::default())?;
//! assert_eq!(outcome.answer.status, Status::Optimal);
//! let solution = outcome.answer.solution.as_ref().ok_or("no solution")?;
//! assert_eq!((solution.cost(), solution.edges()), (12, &[0, 1, 2, 3][..]));
//!
//! // The certificate lets `mrcf-verify` check the answer without trusting this library.
//! let mut certificate = Vec::new();
//! mrcf::certificate::write(&instance, &outcome, &mut certificate)?;
//! assert!(certificate.starts_with(b"s OPTIMAL\no 12\n"));
//!
//! // Instances can also be read, here a triangle with one odd colour.
//! let text = "p mrcf 3 3 2 2\ne 1 2 1\ne 2 3 1\ne 3 1 2\n";
//! let triangle = mrcf::io::read_mrcf("triangle", text.as_bytes())?;
//! let answer = mrcf::solve(&triangle, &Options::default())?.answer;
//! assert_eq!(answer.solution.map(|solution| solution.cost()), Some(2));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The library prints nothing and installs no signal handler: [`Options`] takes limits, a [`Cancel`] handle
//! and an [`Observer`]. It can also give a warm start, receive each better solution, turn [`techniques`] off and
//! collect their [`Statistics`]. With `default-features = false`, the crates of the command line are not compiled.

pub mod certificate;
mod control;
mod decomposer;
pub mod generate;
pub mod io;
mod model;
mod solve;
pub mod veripb;

/// Tree decompositions: their validation, and outside programs that find them.
// Running a program needs `io`, which needs decompositions, so the two meet only here.
pub mod decomposition {
    #[path = "mod.rs"]
    mod trees;

    pub use crate::decomposer::{
        DecomposerError, DecomposerLog, run_decomposer, run_decomposer_within,
    };
    pub use trees::*;
}

#[doc(hidden)]
pub use control::show_size;
pub use control::{Cancel, Event, Observer, Phase, Stop};
pub use model::{
    Answer, Costs, DegreeRule, Edge, Instance, InstanceBuilder, ModelError, Move, Solution,
    SolutionError, Status, Task, Turn, Walk, limits,
};
pub use solve::{
    Counts, Forecast, Method, Options, Outcome, SolutionObserver, SolveError, Statistics, Tables,
    Technique, decompose, forecast, jobs, solve, techniques,
};
