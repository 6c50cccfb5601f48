//! Joins the pieces of a solution into one, by closed trails that each take an edge between two pieces.
//!
//! The cheapest go first, as in Kruskal's method. A trail is kept only if all of its vertices are connected after it.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::repair::Repairer;
use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::heuristics::pieces::Pieces;
use crate::solve::parameters::patch::{FEW_VISITS, MANY_VISITS, NOISE, PASSES};

/// The edges of the largest piece, after as many others have joined it as can within so many steps.
pub(super) fn patch(
    part: &Instance,
    repairer: &mut Repairer,
    most_steps: usize,
    control: &Control,
) -> Result<Vec<u32>, Stop> {
    let count = part.vertex_count() as usize;
    let (mut sets, mut pieces) = (UnionFind::<u32>::new(count), Pieces::default());
    repairer.edges().for_each(|edge| _ = sets.union(part.edge(edge).u, part.edge(edge).v));
    let crosses = |edge: u32, sets: &mut UnionFind<u32>, repairer: &Repairer| {
        let [u, v] = part.edge(edge).ends();
        sets.find_mut(u) != sets.find_mut(v)
            && [u, v].iter().all(|&end| repairer.neighbours(end).next().is_some())
    };
    let mut rated = Vec::new();
    for edge in 0..part.edge_count() {
        if crosses(edge, &mut sets, repairer) {
            let trail = repairer.closed_trail(edge, FEW_VISITS, control)?;
            rated.push((trail.map_or(f32::MAX, |trail| trail.cost), edge));
        }
    }
    rated.sort_by(|a, b| a.0.total_cmp(&b.0));
    for pass in 0..PASSES {
        repairer.noise = NOISE * f32::from(pass.saturating_sub(1));
        let most_visits = if pass == 0 { FEW_VISITS } else { MANY_VISITS };
        rated.retain(|&(_, edge)| crosses(edge, &mut sets, repairer));
        for &(_, edge) in &rated {
            if repairer.changes.steps <= most_steps
                && crosses(edge, &mut sets, repairer)
                && let Some(trail) = repairer.closed_trail(edge, most_visits, control)?
            {
                let (flipped, stuck) = repairer.follow(&trail);
                let ends =
                    flipped.iter().map(|&half| part.edge(half / 2).ends()[half as usize % 2]);
                let neighbours = |vertex| repairer.neighbours(vertex);
                if stuck.is_none() && pieces.through(count, ends.clone(), neighbours) == 1 {
                    ends.for_each(|vertex| _ = sets.union(part.edge(edge).u, vertex));
                } else {
                    repairer.undo(&flipped);
                }
                repairer.changes.steps += std::mem::take(&mut pieces.steps);
            }
        }
    }
    let mut piece = |edge: &u32| sets.find_mut(part.edge(*edge).u);
    let mut sizes = vec![0; count];
    repairer.edges().for_each(|edge| sizes[piece(&edge) as usize] += 1);
    let largest = sizes.iter().position_max();
    Ok(repairer.edges().filter(|edge| Some(piece(edge) as usize) == largest).collect())
}
