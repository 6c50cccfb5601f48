//! Lists all choices of a part whose vertices have only a few edges each.
//!
//! There a menu costs several times what its choices do, and on a large part it would hold up the first bound.

use smallvec::SmallVec;

use crate::control::Stop;
use crate::solve::part::domain::{Choices, Slots};
use crate::solve::search::worker::Worker;

/// Every subset of a vertex's edges is looked at, so it has no more than this.
const MOST_EDGES: usize = 5;

/// What a subset takes.
const SUBSET_NANOSECONDS: f64 = 12.0;

/// `None` if some vertex has too many edges, or no choice. No edge is decided in the slots.
pub(super) fn all_choices(worker: &mut Worker, slots: &Slots) -> Result<Option<Choices>, Stop> {
    let (problem, part) = (worker.problem, worker.problem.part);
    if slots.vertices().any(|vertex| slots.halves_at(vertex).len() > MOST_EDGES) {
        return Ok(None);
    }
    let room = problem.choices as usize;
    let (mut choices, mut edges) =
        (Choices::with_room(room, 2 * room), SmallVec::<[u32; 8]>::new());
    for vertex in slots.vertices() {
        worker.control.check_step(vertex as usize)?;
        let (halves, rule) = (slots.halves_at(vertex), part.rule(vertex).choices());
        let is_allowed =
            |subset: &u32| rule.iter().any(|&(degree, _)| degree == subset.count_ones());
        let before = choices.size();
        for subset in (0..1u32 << halves.len()).filter(is_allowed) {
            let members = halves.iter().zip(0..).filter(|(_, place)| subset >> place & 1 == 1);
            let members = members.map(|(&half, _)| half);
            edges.clear();
            members.clone().for_each(|half| edges.push(half / 2));
            if let Ok(cost) = part.cost_of(vertex, &edges) {
                let firsts = members.clone().filter(|half| half.is_multiple_of(2));
                let weights: u64 = firsts.map(|half| part.edge(half / 2).weight).sum();
                choices.push((cost + weights) / problem.unit, members);
            }
        }
        if choices.size() == before {
            return Ok(None);
        }
        choices.end_vertex();
        worker.spent += SUBSET_NANOSECONDS * f64::from(1 << halves.len());
    }
    Ok(Some(choices))
}
