//! The step `sweep` of a search: a dynamic program over some edges that drops states past the slack.
//!
//! The state of a vertex is its *future*: the choices that agree with the edges swept so far, less
//! those edges. Their least excess and least cost are paid at once, so equal futures are one state.
//! Edges that are not swept need not agree at their ends, which can only lower the result.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::search::Domain;
use crate::input::memory::Memory;
use crate::problem::part::Part;
use crate::verdict::Failure;

/// For each choice: the steps still to come at which it takes the edge, its excess and its cost.
type Future<'a> = Vec<(&'a [usize], i128, i128)>;

/// Takes the least excess and the least cost out of a future, unless it is empty.
fn pay(future: &mut Future) -> Option<(i128, i128)> {
    let least = (future.iter().map(|f| f.1).min()?, future.iter().map(|f| f.2).min()?);
    future.iter_mut().for_each(|f| (f.1, f.2) = (f.1 - least.0, f.2 - least.1));
    future.sort_unstable();
    Some(least)
}

/// A lower bound on the cost of every solution in the domain with an excess within the slack, or
/// `None` if there is no such solution.
pub fn least_cost(
    part: &Part,
    domain: &Domain,
    slack: i128,
    order: &[u32],
    memory: Memory,
) -> Result<Option<i128>, Failure> {
    let step_of: FxHashMap<u32, usize> = order.iter().copied().zip(0..).collect();
    let steps = |edges: &[u32]| {
        edges.iter().filter_map(|edge| step_of.get(edge).copied()).sorted().collect_vec()
    };
    let taken_at = domain
        .iter()
        .map(|live| live.iter().map(|l| steps(&l.0.edges)).collect_vec())
        .collect_vec();
    let (mut futures, mut paid): (Vec<Vec<Future>>, _) = (Vec::new(), (0, 0));
    for (live, taken_at) in domain.iter().zip(&taken_at) {
        let mut future =
            live.iter().zip(taken_at).map(|(l, steps)| (&steps[..], l.1, l.0.cost)).collect();
        let Some((excess, cost)) = pay(&mut future) else { return Ok(None) };
        paid = (paid.0 + excess, paid.1 + cost);
        futures.push(vec![future]);
    }

    // A state holds the number of a future in each slot, and an open vertex has a slot.
    let mut slots: Vec<Option<usize>> = Vec::new();
    let mut table = FxHashMap::from_iter([(SmallVec::<[u16; 32]>::new(), paid)]);
    for (step, &edge) in order.iter().enumerate() {
        let ends = part.edges[edge as usize].ends.map(|end| end as usize);
        let mut moves = Vec::new();
        for vertex in ends {
            let slot = slots.iter().position(|&open| open == Some(vertex));
            let slot = slot.or(slots.iter().position(Option::is_none)).unwrap_or(slots.len());
            slots.resize(slots.len().max(slot + 1), None);
            slots[slot] = Some(vertex);
            let closes = part.edges_at(vertex).iter().all(|edge| step_of.get(edge) <= Some(&step));
            let mut numbers = FxHashMap::default();
            let mut decide = |future: usize, take: usize| {
                let agreeing = futures[vertex][future]
                    .iter()
                    .filter(|f| usize::from(f.0.first() == Some(&step)) == take);
                let mut rest = agreeing.map(|f| (&f.0[take..], f.1, f.2)).collect();
                let (least, unused) = (pay(&mut rest)?, numbers.len());
                Some((
                    if closes { 0 } else { *numbers.entry(rest).or_insert(unused) as u16 },
                    least,
                ))
            };
            let arcs = (0..futures[vertex].len())
                .map(|future| [0, 1].map(|take| decide(future, take)))
                .collect_vec();
            if numbers.len() > u16::MAX.into() {
                return Err(Failure::OutOfMemory);
            }
            futures[vertex] = numbers.into_iter().sorted_by_key(|n| n.1).map(|n| n.0).collect();
            moves.push((slot, closes, arcs));
        }
        memory.less(table.len() as u128 * (1000 + 8 * slots.len() as u128))?;
        let mut next: FxHashMap<_, (i128, i128)> =
            FxHashMap::with_capacity_and_hasher(table.len(), Default::default());
        for (mut state, (excess, cost)) in table {
            state.resize(slots.len(), 0);
            let [first, second] = [0, 1].map(|end| &moves[end].2[usize::from(state[moves[end].0])]);
            for ((u, at_u), (v, at_v)) in (0..2).filter_map(|take| first[take].zip(second[take])) {
                let (excess, cost) = (excess + at_u.0 + at_v.0, cost + at_u.1 + at_v.1);
                if excess <= slack {
                    (state[moves[0].0], state[moves[1].0]) = (u, v);
                    let least = next.entry(SmallVec::from_slice(&state)).or_insert((excess, cost));
                    *least = (least.0.min(excess), least.1.min(cost));
                }
            }
        }
        table = next;
        moves.iter().filter(|end| end.1).for_each(|end| slots[end.0] = None);
    }
    Ok(table.into_values().filter(|&(excess, _)| excess <= slack).map(|(_, cost)| cost).min())
}
