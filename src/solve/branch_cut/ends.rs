//! The ends of edges, and the degrees that a vertex can have.

use itertools::Itertools;
use smallvec::SmallVec;

use crate::model::Instance;

/// `2e` is the first end of edge `e`, where an arc goes out, and `2e + 1` the second.
pub(super) type End = u32;

/// The ends of a choice.
pub(super) type Ends = SmallVec<[End; 4]>;

#[inline]
pub(super) fn vertex_of(part: &Instance, end: End) -> u32 {
    part.edge(end / 2).ends()[end as usize % 2]
}

pub(super) fn end_of(part: &Instance, edge: u32, vertex: u32) -> End {
    2 * edge + part.edge(edge).side(vertex) as u32
}

#[derive(Clone, Copy)]
pub(super) struct Degree {
    pub(super) count: u32,
    /// For the degrees `out` and `in`, the side of their one end.
    pub(super) side: Option<u32>,
    pub(super) price: u64,
}

/// Those that the vertex has enough edges for, ascending.
pub(super) fn degrees(part: &Instance, vertex: u32) -> impl Iterator<Item = Degree> {
    let rule = part.rule(vertex);
    rule.between(0, part.degree(vertex))
        .iter()
        .flat_map(move |&(count, price)| {
            let one_way = |side| {
                Some(Degree { count, side: Some(side), price: rule.price_of_one(side == 1)? })
            };
            match count == 1 && part.is_directed() {
                true => [one_way(0), one_way(1)],
                false => [Some(Degree { count, side: None, price }), None],
            }
        })
        .flatten()
}

/// Whether two ends at a vertex are a cycle that no other edge can meet, and so a whole solution or none.
#[inline]
pub(super) fn is_digon(part: &Instance, a: End, b: End) -> bool {
    let is_narrow = |end| degrees(part, vertex_of(part, end)).all(|degree| degree.count <= 2);
    part.is_connected()
        && vertex_of(part, a ^ 1) == vertex_of(part, b ^ 1)
        && is_narrow(a)
        && is_narrow(a ^ 1)
}

/// The cheapest solution that is two edges between the same two vertices, after its cost.
pub(super) fn cheapest_digon(part: &Instance) -> Option<(u64, [u32; 2])> {
    let absence = |vertex| part.rule(vertex).price(0).map_or(1 << 64, i128::from);
    let all_absent: i128 = (0..part.vertex_count()).map(absence).sum();
    let cost = |ends: [u32; 2], edges: [u32; 2]| {
        let at = |vertex| Some(i128::from(part.cost_of(vertex, &edges).ok()?) - absence(vertex));
        let weights = edges.iter().map(|&edge| i128::from(part.edge(edge).weight));
        Some((
            u64::try_from(all_absent + at(ends[0])? + at(ends[1])? + weights.sum::<i128>()).ok()?,
            edges,
        ))
    };
    let at = |vertex: u32| {
        let edges = part.edges_at(vertex).iter().map(|&edge| (part.edge(edge).other(vertex), edge));
        let edges = edges.filter(|edge| edge.0 > vertex).sorted_unstable().collect_vec();
        let pairs =
            edges.chunk_by(|a, b| a.0 == b.0).flat_map(|run| run.iter().array_combinations());
        pairs.filter_map(|[a, b]| cost([vertex, a.0], [a.1, b.1])).min()
    };
    (0..part.vertex_count())
        .filter(|_| part.is_connected() && all_absent < 3 << 64)
        .filter_map(at)
        .min()
}
