//! Finds cuts that the soft minimum violates.

mod ball;
mod corner;
mod offers;
mod parity;
mod reach;

use super::cut::Cut;
use super::support::Support;
use super::switches::{PARITY_CUTS, SUBTOUR_CUTS, TRIANGLE_CUTS};
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::threads::Threads;

/// Successive rounds at the root look for parity cuts in balls of about so many edges.
const BALLS: [usize; 3] = [24, 64, 200];

/// The size of the balls in a round at the root. They double with each of the first visits.
pub(super) fn ball(round: usize, visits: u32) -> usize {
    BALLS[round % BALLS.len()] << visits.min(4)
}

/// The cuts that keep a solution connected, and with a size of ball parity cuts too. Within the tree those cost more than they gain.
pub(super) fn separate(
    worker: &mut Worker,
    support: &Support,
    ball: Option<(usize, &Threads)>,
) -> Result<Vec<Cut>, Stop> {
    let (part, mut cuts) = (worker.problem.part, Vec::new());
    // Without a free edge, nothing else would refute a node that is in several pieces.
    if part.is_connected() && (worker.uses(SUBTOUR_CUTS) || support.edges.is_empty()) {
        cuts = worker.counted(
            SUBTOUR_CUTS,
            |worker| Ok(reach::violated(worker, support)),
            Vec::len,
        )?;
    }
    if part.is_connected() && worker.uses(TRIANGLE_CUTS) {
        let claims = worker.counted(
            TRIANGLE_CUTS,
            |worker| Ok(corner::violated(worker, support)),
            Vec::len,
        )?;
        cuts.extend(claims.into_iter().map(|claim| Cut::new(claim, part, &support.domain.slots)));
    }
    if let Some((size, threads)) = ball.filter(|_| worker.uses(PARITY_CUTS)) {
        cuts.extend(worker.counted(
            PARITY_CUTS,
            |worker| parity::violated(worker, support, size, threads),
            Vec::len,
        )?);
    }
    Ok(cuts)
}
