//! The largest instance that is accepted.

/// The most vertices.
pub const VERTICES: u64 = 50_000_000;
/// The most edges.
pub const EDGES: u64 = 200_000_000;
/// The most colours.
pub const COLOURS: u64 = 200_000_000;
/// The most turns, which are costs for single pairs of edges.
pub const TURNS: u64 = 200_000_000;
/// The greatest degree in a header or a degree rule.
pub const DEGREE: u64 = EDGES;
/// No single cost, and no instance's [`cost_ceiling`](crate::Instance::cost_ceiling), may pass this.
pub const COST: u64 = 1 << 62;
/// The most pairs of edges that meet, in an instance that asks for a walk.
pub const WALK_TURNS: u64 = 50_000_000;
/// The most tasks of a walk, and the most edges of all its tasks, where a vertex counts those that it has.
pub const TASKS: u64 = 50_000_000;
