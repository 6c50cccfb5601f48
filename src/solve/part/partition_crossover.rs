//! Partition crossover (Whitley, Hains and Howe 2009) of a solution and another set of edges.
//!
//! The edges in which they differ fall into components. No vertex is in two of those, so each can follow either set,
//! whatever the others do. Unlike the original, the other set need not be a solution: on a large graph one that is
//! worse, or has faults, is the better one in many places.

use petgraph::unionfind::UnionFind;

use crate::model::{Instance, Solution};

/// The edges of `old`, but those of `new` in each component where that is no dearer. They may be in several pieces.
/// `None` if nothing would change.
pub(super) fn partition_crossover(
    part: &Instance,
    old: &Solution,
    new: &[u32],
) -> Option<Vec<u32>> {
    const OLD: u8 = 1;
    const NEW: u8 = 2;
    const FAULT: i128 = 1 << 90;
    let mut owners = vec![0; part.edges().len()];
    old.edges().iter().for_each(|&edge| owners[edge as usize] |= OLD);
    new.iter().for_each(|&edge| owners[edge as usize] |= NEW);
    let count = part.vertex_count() as usize;
    let (mut components, mut savings) = (UnionFind::<u32>::new(count), vec![None; count]);
    let all = || old.edges().iter().chain(new).copied();
    for number in all().filter(|&edge| owners[edge as usize] != OLD | NEW) {
        let edge = part.edge(number);
        components.union(edge.u, edge.v);
        let sign = if owners[number as usize] == OLD { 1 } else { -1 };
        *savings[edge.u as usize].get_or_insert(0) += sign * i128::from(edge.weight);
        savings[edge.v as usize].get_or_insert(0);
    }
    let (mut totals, mut chosen) = (vec![0; count], Vec::new());
    for (vertex, saving) in (0..).zip(savings).filter_map(|(vertex, it)| Some((vertex, it?))) {
        let mut cost = |owner: u8| {
            let is_chosen = |edge| owners[edge as usize] & owner != 0;
            part.cost_among(vertex, is_chosen, &mut chosen).map_or(FAULT, i128::from)
        };
        totals[components.find_mut(vertex) as usize] += saving + cost(OLD) - cost(NEW);
    }
    let mut follows_new = |edge: u32| totals[components.find_mut(part.edge(edge).u) as usize] >= 0;
    all().find(|&edge| owners[edge as usize] != OLD | NEW && follows_new(edge))?;
    let is_in = |&edge: &u32| match owners[edge as usize] {
        OLD => !follows_new(edge),
        NEW => follows_new(edge),
        both_or_none => both_or_none != 0,
    };
    Some((0..part.edge_count()).filter(is_in).collect())
}
