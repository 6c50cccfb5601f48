//! Primal heuristics for any graph and any degree rules.
//!
//! Matching gives a first solution, and the others make it cheaper. Nothing here proves a bound, except that there is
//! no factor at all.

mod annealing;
mod belief_propagation;
mod first_factor;
mod pieces;

pub(crate) use first_factor::{factor, first_factor};

use crate::solve::part::member::{Entry, Task};
use crate::solve::technique::Technique;

pub(crate) const TECHNIQUES: &[Technique] =
    &[first_factor::FIRST_FACTOR, annealing::ANNEALING, belief_propagation::BELIEF_PROPAGATION];

pub(crate) fn entries(task: Task<'_>) -> Vec<Entry<'_>> {
    [annealing::entry(task)].into_iter().chain(belief_propagation::entry(task)).collect()
}
