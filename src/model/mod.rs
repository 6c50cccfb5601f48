//! The problem and its answers, with no input or output.
//!
//! Vertices, edges and colours count from 0 here and from 1 in every file and message.

mod answer;
mod builder;
mod costs;
mod derive;
mod detour;
mod edge;
mod error;
mod headings;
mod incidence;
mod instance;
pub mod limits;
mod meeting;
mod minima;
mod reach;
mod rule;
mod solution;
mod turn_graph;
mod turns;
mod vertex_cost;
mod walk;

pub use answer::{Answer, Status};
pub use builder::InstanceBuilder;
pub use costs::Costs;
pub(crate) use derive::Outline;
pub use edge::Edge;
pub use error::ModelError;
pub(crate) use headings::{FULL_TURN, HALF_TURN, NO_HEADING, TurnRate, heading_of};
pub use instance::Instance;
pub(crate) use instance::pairs;
pub(crate) use reach::Reach;
pub use rule::DegreeRule;
pub use solution::{Solution, SolutionError};
pub(crate) use turn_graph::{Duty, Link, Lists, TurnGraph};
pub use turns::Turn;
pub(crate) use vertex_cost::{Classes, VertexCost};
pub use walk::{Move, Task, Walk};
