//! From a whole-number circulation to one walk: its Euler tours, joined by patching (Karp 1979).

use itertools::Itertools;

use super::greedy::shorten;
use super::paths::{Paths, Tour, cost_of_turns, reverse};
use crate::control::{Control, Stop};
use crate::model::{Lists, TurnGraph};
use crate::solve::parameters::walk::*;

/// A closed walk for each component, by Hierholzer's algorithm. `turns` have their multiplicities.
pub(super) fn euler_tours(graph: &TurnGraph, mut turns: Vec<(u32, u32)>) -> Vec<Vec<u32>> {
    let ends = turns.iter().map(|&(turn, _)| graph.turns[turn as usize].ends).collect_vec();
    let at = Lists::new(
        2 * graph.edges,
        ends.iter().zip(0..).flat_map(|(ends, i)| ends.map(|end| (end, i))),
    );
    let mut tours = Vec::new();
    for first in graph.returning.into_iter().chain((0..graph.edges).map(|edge| 2 * edge)) {
        let (mut path, mut tour) = (vec![first], Vec::new());
        while let Some(&step) = path.last() {
            if let Some(&place) = at.at(step ^ 1).iter().find(|&&place| turns[place as usize].1 > 0)
            {
                turns[place as usize].1 -= 1;
                path.push(ends[place as usize][0] ^ ends[place as usize][1] ^ step ^ 1);
            } else {
                tour.extend(path.pop());
            }
        }
        tour.pop();
        tour.reverse();
        tours.extend((!tour.is_empty()).then_some(tour));
    }
    tours
}

/// Where a cycle joins another: each is left after the move at a place.
struct Exchange {
    change: i128,
    place: usize,
    other: usize,
    other_place: usize,
    /// Whether the other is gone round against its direction.
    is_reversed: bool,
}

/// Joins the shortest cycle to another, or drops it if that is cheaper, until one is left.
pub(super) fn join(
    paths: &mut Paths,
    mut cycles: Vec<Vec<u32>>,
    control: &Control,
) -> Result<Option<Tour>, Stop> {
    let graph = paths.graph;
    let mut backward = Paths::new(graph);
    while cycles.len() > 1 {
        control.check()?;
        let shortest = cycles.iter().position_min_by_key(|cycle| cycle.len());
        let mut cycle = cycles.swap_remove(shortest.unwrap_or(0));
        let mut is_served = vec![false; graph.duties.len()];
        let others = cycles.iter().flatten().flat_map(|&step| graph.duties_of_move.at(step));
        others.for_each(|&duty| is_served[duty as usize] = true);
        let own = cycle.iter().flat_map(|&step| graph.duties_of_move.at(step));
        let own = own.filter(|&&duty| !std::mem::replace(&mut is_served[duty as usize], true));
        let prices: Option<u64> = own.map(|&duty| graph.duties[duty as usize].price).sum();
        let gain = prices.map(|prices| {
            i128::from(prices) - i128::from(cost_of_turns(graph, &cycle).unwrap_or(0))
        });
        if gain.is_some_and(|gain| gain <= 0) {
            continue;
        }
        let found = best_exchange([&mut *paths, &mut backward], &cycle, &cycles, control)?;
        let Some(found) = found.filter(|found| gain.is_none_or(|gain| found.change < gain)) else {
            if gain.is_none() {
                return Ok(None);
            }
            continue;
        };
        let other = &mut cycles[found.other];
        cycle.rotate_left(found.place + 1);
        other.rotate_left(found.other_place + usize::from(!found.is_reversed));
        if found.is_reversed {
            reverse(other);
        }
        let (first, other_first) = (cycle[0], other[0]);
        paths.append_between(cycle[cycle.len() - 1], other_first, &mut cycle);
        paths.append_between(other[other.len() - 1], first, other);
        other.pop();
        other.extend(&cycle[..cycle.len() - 1]);
    }
    paths.nanoseconds += backward.nanoseconds;
    let tour = Tour::new(graph, cycles.pop().unwrap_or_default());
    tour.map(|tour| shorten(paths, tour, control)).transpose()
}

/// The cheapest way to replace a turn of `cycle` and one of another by two ways across.
fn best_exchange<'a>(
    [forward, backward]: [&mut Paths<'a>; 2],
    cycle: &[u32],
    others: &[Vec<u32>],
    control: &Control,
) -> Result<Option<Exchange>, Stop> {
    let graph = forward.graph;
    let places = others
        .iter()
        .enumerate()
        .flat_map(|(other, moves)| (0..moves.len()).map(move |i| (other, i)));
    let places = places.collect_vec();
    let on_edge =
        Lists::new(graph.edges, places.iter().map(|&(other, i)| others[other][i] / 2).zip(0..));
    forward.nanoseconds += 25.0 * places.len() as f64;
    let turn = |a, b| graph.cost_between(a, b).map(i128::from);
    let (mut best, mut near, mut reach) = (None::<Exchange>, Vec::new(), FIRST_REACH);
    while best.is_none() && reach < 8 * FIRST_REACH + 8 * graph.edges as usize {
        for place in (0..cycle.len()).step_by(cycle.len().div_ceil(TRIED_TURNS)) {
            control.check()?;
            let (from, to, mut count) = (cycle[place], cycle[(place + 1) % cycle.len()], 0..reach);
            near.clear();
            forward.search(from, true, |step, cost| {
                near.push((step, cost));
                near.len() >= reach
            });
            backward.search(to, false, |_, _| count.next().is_none());
            for &(step, there) in &near {
                for (other, found) in
                    on_edge.at(step / 2).iter().map(|&index| places[index as usize])
                {
                    let (moves, is_reversed) = (&others[other], others[other][found] != step);
                    let other_place =
                        (found + if is_reversed { 1 } else { moves.len() - 1 }) % moves.len();
                    let before = moves[other_place] ^ u32::from(is_reversed);
                    let added =
                        backward.cost(before).map(|back| i128::from(there) + i128::from(back));
                    let change =
                        added.and_then(|added| Some(added - turn(from, to)? - turn(before, step)?));
                    if let Some(change) =
                        change.filter(|&new| best.as_ref().is_none_or(|best| new < best.change))
                    {
                        best = Some(Exchange { change, place, other, other_place, is_reversed });
                    }
                }
            }
        }
        reach *= 4;
    }
    Ok(best)
}
