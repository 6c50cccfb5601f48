//! Finds solutions and makes them cheaper, on any graph and for any degree rules.
//!
//! Matching gives a first one. Annealing over alternating trails, exact solving of regions and, for one route through
//! a dense graph, reinserting vertices then take turns, each for as long as it gains. Nothing here proves a bound,
//! except that there is no factor at all.

mod anneal;
mod belief;
mod chain;
mod momentum;
mod opening;
mod pieces;
mod region;
mod regions;
mod reinsert;
mod solver;
mod state;

pub(crate) use anneal::Annealer;
pub(crate) use belief::Believer;
pub(crate) use opening::open;
pub(crate) use regions::Regions;
pub(crate) use reinsert::Reinserter;
pub(crate) use solver::{RegionSolver, Solved, by_tables};
