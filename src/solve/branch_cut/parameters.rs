//! The tuning parameters. They change how fast branch and cut is, and never what it proves. Work is in counted nanoseconds.

use crate::solve::parameters::Share;

// The member.

pub(super) const SHARE: Share = Share::new(2.0, 0.02, (3e7, 1e3), 0.1);
/// The work that it waits for, in any case, for each edge, and for the vertices to the power 1.5.
pub(super) const SETUP: (f64, f64, f64) = (4e6, 20.0, 500.0);
/// The greatest degree of a vertex whose choices are columns.
pub(super) const MOST_CHOSEN: u32 = 4;

// The tree.

/// The work of the simplex method in one step.
pub(super) const STEP: f64 = 3e6;
/// A node's gap is taken to be at most this share of its objective.
pub(super) const USUAL_GAP: f64 = 0.05;
/// Cutting ends after so many rounds that together close less than this share of the gap.
pub(super) const ROOT_STALLS: u32 = 10;
pub(super) const ROOT_PROGRESS: f64 = 0.003;
pub(super) const NODE_STALLS: u32 = 2;
pub(super) const NODE_PROGRESS: f64 = 0.05;
/// The root is priced after this many times the work of its last pricing: between rounds, and within a solve.
pub(super) const ROOT_PRICING: f64 = 1.0;
pub(super) const UNFINISHED_PRICING: f64 = 10.0;
/// A node is not priced again once its bound is within this share of the gap of its objective.
pub(super) const NEARLY_PRICED: f64 = 0.05;
/// The columns that are compared for a branch: in any case, and this many over the depth.
pub(super) const PROBED: usize = 4;
pub(super) const DEEP_PROBED: usize = 10;
/// Each is probed with so many pivots, unless it has been so many times.
pub(super) const PROBE_PIVOTS: usize = 20;
pub(super) const RELIABLE: f64 = 4.0;
/// A dive goes on within this share of the gap from the best node. One in so many goes on to its end.
pub(super) const DIVE_REACH: f64 = 0.3;
pub(super) const FULL_DIVES: u32 = 16;

// The linear program.

/// The share of a unit of cost that perturbing and rounding may lose.
pub(super) const ROUNDING: f64 = 0.02;
/// The choices that a vertex gets in the first pricing and in each later one, and those that come with a new end.
pub(super) const FIRST_CHOICES: usize = 8;
pub(super) const NEW_CHOICES: usize = 4;
pub(super) const PARTNERS: usize = 4;
/// The edges and choices that are kept for each vertex, and by how much they grow before they are thinned out again.
pub(super) const KEPT_EDGES: f64 = 5.0;
pub(super) const KEPT_CHOICES: f64 = 25.0;
pub(super) const GROWTH: f64 = 1.3;
/// If that takes fewer pricings, more are kept by the same factor.
pub(super) const CALM_PRICINGS: u32 = 8;
/// The first penalty of an artificial column, in usual costs of an edge with its pair, and how it grows while in use.
pub(super) const PENALTY: f64 = 1.0;
pub(super) const VERTEX_PENALTY: f64 = 4.0;
pub(super) const PENALTY_GROWTH: f64 = 2.0;
/// Edges are eliminated once the gap is this share of the cutoff, and again when it has shrunk to this share.
pub(super) const ELIMINATION_GAP: f64 = 0.2;
pub(super) const ELIMINATION_STEP: f64 = 0.7;

// Cuts.

pub(super) const LEAST_VIOLATION: f64 = 0.02;
/// A slack cut stays for at least so many rounds.
pub(super) const IDLE_ROUNDS: u32 = 4;
/// With more subtour cuts for each vertex, a round looks for no others.
pub(super) const MANY_CUTS: f64 = 0.02;
/// The work on each kind of cut in a round, for each edge in use and at most.
pub(super) const ROOT_SEPARATION: f64 = 2e4;
pub(super) const NODE_SEPARATION: f64 = 2e3;
pub(super) const MOST_SEPARATION: f64 = 3e7;
