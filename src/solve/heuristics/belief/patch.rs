//! Joins the pieces of a solution into one, by closed trails that each take an edge between two pieces.
//!
//! The cheapest go first, as in Kruskal's method. A trail is kept only if all of its vertices are connected after it.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::mend::Mender;
use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::heuristics::pieces::Pieces;

/// The visits after which the search for a trail gives up: at first, and in the later passes.
const FEW_VISITS: usize = 40;
const MANY_VISITS: usize = 500;
const PASSES: u8 = 24;

/// The noise that each pass adds, over the costs' spread. The cheapest trail may only move a small piece elsewhere.
const NOISE: f32 = 0.25;

/// The edges of the largest piece, after as many others have joined it as can within so many steps.
pub(super) fn patch(
    part: &Instance,
    mender: &mut Mender,
    most_steps: usize,
    control: &Control,
) -> Result<Vec<u32>, Stop> {
    let count = part.vertex_count() as usize;
    let (mut sets, mut pieces) = (UnionFind::<u32>::new(count), Pieces::default());
    mender.edges().for_each(|edge| _ = sets.union(part.edge(edge).u, part.edge(edge).v));
    let crosses = |edge: u32, sets: &mut UnionFind<u32>, mender: &Mender| {
        let [u, v] = part.edge(edge).ends();
        sets.find_mut(u) != sets.find_mut(v)
            && [u, v].iter().all(|&end| mender.neighbours(end).next().is_some())
    };
    let mut rated = Vec::new();
    for edge in 0..part.edge_count() {
        if crosses(edge, &mut sets, mender) {
            let trail = mender.closed_trail(edge, FEW_VISITS, control)?;
            rated.push((trail.map_or(f32::MAX, |trail| trail.cost), edge));
        }
    }
    rated.sort_by(|a, b| a.0.total_cmp(&b.0));
    for pass in 0..PASSES {
        mender.noise = NOISE * f32::from(pass.saturating_sub(1));
        let most_visits = if pass == 0 { FEW_VISITS } else { MANY_VISITS };
        rated.retain(|&(_, edge)| crosses(edge, &mut sets, mender));
        for &(_, edge) in &rated {
            if mender.changes.steps <= most_steps
                && crosses(edge, &mut sets, mender)
                && let Some(trail) = mender.closed_trail(edge, most_visits, control)?
            {
                let (flipped, stuck) = mender.follow(&trail);
                let ends =
                    flipped.iter().map(|&half| part.edge(half / 2).ends()[half as usize % 2]);
                let neighbours = |vertex| mender.neighbours(vertex);
                if stuck.is_none() && pieces.through(count, ends.clone(), neighbours) == 1 {
                    ends.for_each(|vertex| _ = sets.union(part.edge(edge).u, vertex));
                } else {
                    mender.undo(&flipped);
                }
                mender.changes.steps += std::mem::take(&mut pieces.steps);
            }
        }
    }
    let mut piece = |edge: &u32| sets.find_mut(part.edge(*edge).u);
    let mut sizes = vec![0; count];
    mender.edges().for_each(|edge| sizes[piece(&edge) as usize] += 1);
    let largest = sizes.iter().position_max();
    Ok(mender.edges().filter(|edge| Some(piece(edge) as usize) == largest).collect())
}
