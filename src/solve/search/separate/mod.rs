//! Finds cuts that the soft minimum violates.

mod parity_cuts;
mod subtour_cuts;

use super::cut::Cut;
use super::marginals::Marginals;
use super::switches::{PARITY_CUTS, SUBTOUR_CUTS};
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::parity_cuts::BALLS;

/// The size of the balls in a round at the root. They double with each of the first visits.
pub(super) fn ball(round: usize, visits: u32) -> usize {
    BALLS[round % BALLS.len()] << visits.min(4)
}

/// The cuts that keep a solution connected, and with a size of ball parity cuts too. Within the tree those cost more than they gain.
pub(super) fn separate(
    worker: &mut Worker,
    marginals: &Marginals,
    ball: Option<(usize, &Threads)>,
) -> Result<Vec<Cut>, Stop> {
    let (part, mut cuts) = (worker.problem.part, Vec::new());
    // Without a free edge, nothing else would refute a node that is in several pieces.
    if part.is_connected() && (worker.uses(SUBTOUR_CUTS) || marginals.edges.is_empty()) {
        cuts = worker.counted(
            SUBTOUR_CUTS,
            |worker| Ok(subtour_cuts::violated(worker, marginals)),
            Vec::len,
        )?;
    }
    if let Some((size, threads)) = ball.filter(|_| worker.uses(PARITY_CUTS)) {
        cuts.extend(worker.counted(
            PARITY_CUTS,
            |worker| parity_cuts::violated(worker, marginals, size, threads),
            Vec::len,
        )?);
    }
    Ok(cuts)
}
