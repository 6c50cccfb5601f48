//! The search with prices, for parts that are too wide for dense tables.
//!
//! First the root is priced, with cuts, at falling temperatures; that gives a bound. Then a
//! branch-and-bound tree refutes one target after another, each a little higher, until one meets the
//! best solution. Beams supply solutions on the side. The search moves in short steps whose cost is
//! counted, not timed, and has a proven bound after each.

mod ascent;
mod cooling;
mod cut;
mod domain;
mod expand;
mod focus;
mod lanes;
mod listed;
mod log;
mod node;
mod prices;
mod problem;
mod question;
mod root;
mod rows;
mod schedule;
mod selection;
mod separate;
mod step;
mod support;
mod sweep;
mod trail;
mod tree;
mod unlisted;
mod worker;

use crate::solve::machine::tactics::tune;
pub(crate) use cut::Claim;
pub(crate) use log::TreeProof;
pub(crate) use schedule::Search;
pub(crate) use step::Step;
