//! The search with prices, for parts that are too wide for dense tables.
//!
//! First the root is priced, with cuts, at falling temperatures; that gives a bound. Then a branch-and-bound
//! tree refutes one target after another, each a little higher, until one meets the best solution. On a
//! large part, regions are searched apart and their bounds added. The search moves in short steps whose
//! cost is counted, not timed, and has a proven bound after each.

mod ascent;
mod branch;
mod cases;
mod components;
mod cooling;
mod cut;
mod expand;
mod focus;
mod listed;
mod log;
mod member;
mod node;
mod prices;
mod problem;
mod prover;
mod question;
mod region;
mod replay;
mod residue;
mod root;
mod rows;
mod selection;
mod separate;
mod step;
mod support;
mod survey;
mod switches;
mod trail;
mod tree;
mod unlisted;
mod worker;

pub(crate) use cases::Cases;
pub(crate) use cut::Claim;
pub(crate) use log::TreeProof;
pub(crate) use member::{entry, solve_briefly};
pub(crate) use step::Step;
pub(crate) use switches::{BEYOND_PLAIN_TREES, SEARCH, TECHNIQUES};
