//! A first walk, which always goes on to the nearest duty that it has not served.
//!
//! A trip may pass through parts that it cannot come back to. So duties are served in the order of the last strong
//! component that has them.

use itertools::Itertools;

use super::paths::{Paths, Tour};
use crate::control::{Control, Stop};
use crate::model::Reach;

pub(super) fn nearest_neighbour(
    paths: &mut Paths,
    control: &Control,
) -> Result<Option<Tour>, Stop> {
    let (graph, reach) = (paths.graph, &Reach::new(paths.graph));
    paths.nanoseconds += 40.0 * graph.turns.len() as f64;
    let mut best = Tour::new(graph, Vec::new());
    let Some(start) = reach.start else { return Ok(best) };
    let (mut is_served, mut deadlines) =
        (vec![false; graph.duties.len()], vec![None; graph.duties.len()]);
    let required = reach.deadlines(graph);
    required.iter().for_each(|&(deadline, duty)| deadlines[duty as usize] = deadline);
    let (mut walk, mut waiting) = (vec![start], required.iter().peekable());
    loop {
        control.check()?;
        while waiting.next_if(|(_, duty)| is_served[*duty as usize]).is_some() {}
        let deadline = waiting.peek().map_or(Some(u32::MAX), |next| next.0);
        let is_goal = |step: u32, cost: u64| {
            let is_due = |&duty: &u32| match graph.duties[duty as usize].price {
                _ if is_served[duty as usize] => false,
                Some(price) => cost < price && Some(reach.ranks[step as usize]) <= deadline,
                None => deadlines[duty as usize] == deadline,
            };
            Some(step) != graph.returning
                && reach.has(step)
                && graph.duties_of_move.at(step).iter().any(is_due)
        };
        let Some(goal) = paths.search(walk[walk.len() - 1], true, is_goal) else { break };
        let length = walk.len();
        paths.append_way(goal, &mut walk);
        let served = walk[length..].iter().flat_map(|&step| graph.duties_of_move.at(step));
        served.for_each(|&duty| is_served[duty as usize] = true);
    }
    if paths.append_between(walk[walk.len() - 1], start, &mut walk).is_some() {
        Tour::offer(&mut best, Tour::new(graph, walk.split_off(1)));
    }
    best.map_or(Ok(None), |tour| shorten(paths, tour, control).map(Some))
}

/// Takes the cheapest ways between the moves that first serve a duty.
pub(super) fn shorten(paths: &mut Paths, tour: Tour, control: &Control) -> Result<Tour, Stop> {
    let services = tour.moves.iter().zip(tour.services(paths.graph, 0));
    let kept = services.filter(|(_, is_first)| *is_first).map(|(&step, _)| step).collect_vec();
    let shorter = paths.through(&kept, control)?.and_then(|moves| Tour::new(paths.graph, moves));
    Ok(shorter.filter(|shorter| shorter.cost <= tour.cost).unwrap_or(tour))
}
