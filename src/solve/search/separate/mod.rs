//! Finds cuts that the soft minimum violates.

mod ball;
mod corner;
mod offers;
mod parity;
mod reach;

use super::cut::Cut;
use super::support::Support;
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
    let (part, mut cuts, mut claims) = (worker.problem.part, Vec::new(), Vec::new());
    if part.is_connected() {
        (cuts, claims) = (reach::violated(worker, support), corner::violated(worker, support));
    }
    cuts.extend(claims.into_iter().map(|claim| Cut::new(claim, part, &support.domain.slots)));
    if let Some((size, threads)) = ball {
        cuts.extend(parity::violated(worker, support, size, threads)?);
    }
    Ok(cuts)
}
