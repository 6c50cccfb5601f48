//! Lagrangian branch and cut, for parts that are too wide for dense tables.
//!
//! Each vertex picks one of its *choices*, and the two ends of an edge must agree. Relaxing that agreement is
//! Lagrangian decomposition (Guignard and Kim 1987). Its multipliers, and those of the cuts, are called *prices* here
//! and in certificates. We depart from a usual branch and cut in solving no linear program: the prices come from
//! coordinate ascent on a smoothed dual, and are rounded, so that every bound is exact.
//!
//! First the root is priced, with cuts, at falling temperatures. Then trees refute one target after another, until one
//! meets the incumbent. The search has a proven dual bound after each of its steps.

mod ascent;
mod candidate;
mod column_generation;
mod cooling;
mod cubes;
mod cut;
mod listed;
mod log;
mod marginals;
mod member;
mod node;
mod prices;
mod problem;
mod proof_path;
mod prover;
mod pruned_tables;
mod pseudo_costs;
mod replay;
mod residue;
mod root;
mod rows;
mod selection;
mod separate;
mod step;
mod stride;
mod strong_branching;
mod switches;
mod tree;
mod tree_worker;
mod worker;

pub(crate) use cubes::Cubes;
pub(crate) use cut::Inequality;
pub(crate) use log::TreeProof;
pub(crate) use member::entry;

pub(crate) use problem::count_choices;

pub(crate) use step::Step;
pub(crate) use switches::{BEYOND_PLAIN_TREES, SEARCH, TECHNIQUES};
