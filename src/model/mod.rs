//! The problem and its answers, with no input or output.
//!
//! Vertices, edges and colours count from 0 here and from 1 in every file and message.

mod answer;
mod builder;
mod costs;
mod incidence;
mod instance;
mod rule;
mod solution;

pub use answer::{Answer, Status};
pub use builder::{InstanceBuilder, ModelError};
pub use costs::Costs;
pub(crate) use incidence::Incidence;
pub(crate) use instance::pairs;
pub use instance::{Edge, Instance};
pub use rule::DegreeRule;
pub use solution::{Solution, SolutionError};

/// The largest instance that is accepted.
pub mod limits {
    /// The most vertices.
    pub const VERTICES: u64 = 50_000_000;
    /// The most edges.
    pub const EDGES: u64 = 200_000_000;
    /// The most colours.
    pub const COLOURS: u64 = 200_000_000;
    /// The greatest degree in a header or a degree rule.
    pub const DEGREE: u64 = EDGES;
    /// No single cost, and no instance's [`cost_ceiling`](crate::Instance::cost_ceiling), may pass this.
    pub const COST: u64 = 1 << 62;
}
