//! Min-degree and min-fill: orders that always eliminate the vertex that looks cheapest now.
//!
//! Neighbourhoods are hash sets and a vertex with many neighbours is never scored, so a hub costs
//! only its edges. Min-fill rescoring is limited to the eliminated vertex's neighbours, and a score is
//! checked again when it reaches the front.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::control::{Control, Stop};
use crate::model::Instance;

/// Past this many neighbours, the fill of a vertex is taken to be all their pairs.
const SCORED_NEIGHBOURS: usize = 32;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Score {
    Degree,
    Fill,
}

/// An order of all vertices. Once every vertex has `largest` neighbours or more, the rest follow as they are.
pub(crate) fn eliminate(
    instance: &Instance,
    score: Score,
    largest: usize,
    random: &mut fastrand::Rng,
    control: &Control,
) -> Result<Vec<u32>, Stop> {
    let count = instance.vertex_count();
    control.fits(100.0 * f64::from(count) + 40.0 * f64::from(instance.edge_count()))?;
    let mut around: Vec<FxHashSet<u32>> = (0..count)
        .map(|v| instance.edges_at(v).iter().map(|&e| instance.edge(e).other(v)).collect())
        .collect();
    let ties = (0..count).map(|_| random.u32(..)).collect_vec();
    let entry = |around: &[FxHashSet<u32>], vertex: u32| {
        let degree = around[vertex as usize].len();
        Reverse((score.of(around, vertex), degree, ties[vertex as usize], vertex))
    };
    let mut queue = BinaryHeap::new();
    for vertex in 0..count {
        control.check_step(vertex as usize)?;
        queue.push(entry(&around, vertex));
    }
    let mut done = vec![false; count as usize];
    let mut order = Vec::with_capacity(count as usize);
    while let Some(Reverse((promised, degree, _, vertex))) = queue.pop() {
        if done[vertex as usize] || degree != around[vertex as usize].len() {
            continue;
        }
        if score.of(&around, vertex) > promised {
            queue.push(entry(&around, vertex));
            continue;
        }
        if degree >= largest {
            break;
        }
        if degree > 8 || order.len() % 256 == 0 {
            control.check()?;
        }
        done[vertex as usize] = true;
        order.push(vertex);
        let clique = std::mem::take(&mut around[vertex as usize]).into_iter().collect_vec();
        for &member in &clique {
            around[member as usize].remove(&vertex);
            around[member as usize].extend(clique.iter().filter(|&&other| other != member));
        }
        queue.extend(clique.iter().map(|&member| entry(&around, member)));
    }
    order.extend((0..count).filter(|&vertex| !done[vertex as usize]));
    Ok(order)
}

impl Score {
    fn of(self, around: &[FxHashSet<u32>], vertex: u32) -> usize {
        let neighbours = &around[vertex as usize];
        match self {
            Self::Degree => 0,
            Self::Fill if neighbours.len() > SCORED_NEIGHBOURS => {
                neighbours.len() * (neighbours.len() - 1) / 2
            }
            Self::Fill => {
                let list: smallvec::SmallVec<[u32; SCORED_NEIGHBOURS]> =
                    neighbours.iter().copied().collect();
                let missing = |(index, &a): (usize, &u32)| {
                    list[..index].iter().filter(|b| !around[a as usize].contains(b)).count()
                };
                list.iter().enumerate().map(missing).sum()
            }
        }
    }
}
