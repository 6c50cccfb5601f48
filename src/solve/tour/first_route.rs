//! A first connected solution on a dense graph, in one pass over the edges and for any degree rules.
//!
//! Each vertex is given a degree. Then the vertex that lacks the fewest edges takes them to those that lack the most. On
//! a complete graph that gives one piece whenever the degrees allow it (Horvát and Modes 2021, after Havel and Hakimi).
//! Ties go to the cheapest edge, so a tour grows as by nearest neighbours. Elsewhere it may fail, and then does so early.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

use itertools::Itertools;

use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::part::blackboard::Blackboard;

/// What an attempt takes for each edge.
const EDGE_NANOSECONDS: f64 = 30.0;

/// Tries the required vertices alone, and then all. Returns the work.
pub(super) fn offer(
    part: &Instance,
    board: &mut Blackboard,
    control: &Control,
) -> Result<f64, Stop> {
    let mut work = 0.0;
    for degrees in
        [false, true].into_iter().filter_map(|with_optional| degrees(part, with_optional)).dedup()
    {
        if board.incumbent.is_none() {
            lay_off(part, &degrees, control)?
                .into_iter()
                .for_each(|edges| board.try_offer(part, edges));
            work += EDGE_NANOSECONDS * f64::from(part.edge_count());
        }
    }
    Ok(work)
}

/// The least degrees, raised one after another until their sum is even and enough for one piece.
fn degrees(part: &Instance, with_optional: bool) -> Option<Vec<u32>> {
    let above = |vertex: usize, degree: u32| {
        let (vertex, rule) = (vertex as u32, part.rule(vertex as u32));
        rule.between(degree, part.degree(vertex)).first().map(|choice| choice.0)
    };
    let least = |vertex| above(vertex, with_optional.into()).or(above(vertex, 0));
    let mut degrees: Vec<u32> =
        (0..part.vertex_count() as usize).map(least).collect::<Option<_>>()?;
    let mut rising: VecDeque<_> =
        (0..degrees.len()).filter(|&vertex| degrees[vertex] > 0).collect();
    let enough = 2 * rising.len().saturating_sub(1) as u64;
    let mut sum: u64 = degrees.iter().map(|&degree| u64::from(degree)).sum();
    while sum < enough || sum % 2 == 1 {
        let vertex = rising.pop_front()?;
        if let Some(degree) = above(vertex, degrees[vertex] + 1) {
            sum += u64::from(degree - std::mem::replace(&mut degrees[vertex], degree));
            rising.push_back(vertex);
        }
    }
    Some(degrees)
}

fn lay_off(part: &Instance, degrees: &[u32], control: &Control) -> Result<Option<Vec<u32>>, Stop> {
    let mut lacks = degrees.to_vec();
    let mut chosen = vec![Vec::new(); degrees.len()];
    let mut waiting: BTreeSet<(u32, u32)> =
        lacks.iter().copied().zip(0..).filter(|it| it.0 > 0).collect();
    let (mut edges, mut offers) = (Vec::new(), Vec::new());
    while let Some((lack, vertex)) = waiting.pop_first() {
        control.check()?;
        lacks[vertex as usize] = 0;
        let cost_at = |chosen: &[Vec<u32>], end: u32, edge: u32| match degrees[end as usize] {
            1 => part.degree_price(end, &[edge]),
            _ => chosen[end as usize].iter().map(|&old| part.pair_cost(end, old, edge)).sum(),
        };
        offers.clear();
        for &edge in part.edges_at(vertex) {
            let other = part.edge(edge).other(vertex);
            if lacks[other as usize] > 0
                && let Some(here) = cost_at(&chosen, vertex, edge)
            {
                let cost = part.edge(edge).weight.saturating_add(here);
                offers.push(Reverse((Reverse(lacks[other as usize]), cost, edge)));
            }
        }
        let mut heap = BinaryHeap::from(std::mem::take(&mut offers));
        for _ in 0..lack {
            // A parallel edge may have changed what the other end lacks.
            let fits = |&Reverse((Reverse(lack), _, edge)): &Reverse<(Reverse<u32>, u64, u32)>| {
                lacks[part.edge(edge).other(vertex) as usize] == lack
                    && part
                        .edge(edge)
                        .ends()
                        .iter()
                        .all(|&end| cost_at(&chosen, end, edge).is_some())
            };
            let Some(Reverse((Reverse(lack), _, edge))) =
                std::iter::from_fn(|| heap.pop()).find(fits)
            else {
                return Ok(None);
            };
            let other = part.edge(edge).other(vertex);
            waiting.remove(&(lack, other));
            waiting.extend((lack > 1).then_some((lack - 1, other)));
            lacks[other as usize] -= 1;
            part.edge(edge).ends().iter().for_each(|&end| chosen[end as usize].push(edge));
            edges.push(edge);
        }
        offers = heap.into_vec();
    }
    Ok(Some(edges))
}
