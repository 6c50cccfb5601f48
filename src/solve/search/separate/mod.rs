//! Finds cuts that the soft minimum violates.

mod corner;
mod offers;
mod parity;
mod reach;

use super::cut::Cut;
use super::support::Support;
use super::tune;
use super::worker::Worker;
use crate::control::Stop;

/// How hard to look.
#[derive(Clone, Copy)]
pub(super) enum Effort {
    Root { round: usize, visits: u32 },
    Node,
}

/// Successive rounds at the root look for parity cuts in balls of about so many edges.
const BALLS: [usize; 3] = [24, 64, 200];

pub(super) fn separate(
    worker: &mut Worker,
    support: &Support,
    effort: Effort,
) -> Result<Vec<Cut>, Stop> {
    let part = worker.problem.part;
    let mut cuts = Vec::new();
    if part.is_connected() {
        cuts.extend(reach::violated(worker, support));
    }
    let mut claims = if part.is_connected() && tune!("CORNER", 1.0) > 0.0 {
        corner::violated(worker, support)
    } else {
        Vec::new()
    };
    let ball = match effort {
        Effort::Root { round, visits } => {
            (BALLS[round % BALLS.len()] as f64 * tune!("BALL", 1.0)) as usize * (1 << visits.min(2))
        }
        Effort::Node => tune!("NODEBALL", 0.0) as usize,
    };
    if ball > 0 {
        claims.extend(parity::violated(worker, support, ball)?);
    }
    cuts.extend(claims.into_iter().map(|claim| Cut::new(claim, part, &support.domain.slots)));
    Ok(cuts)
}
