//! What edges cost where they meet, straight from the problem's definition.
//!
//! `None` is a forbidden pair, which two arcs into a vertex and two arcs out of it always are.

use itertools::Itertools;
use smallvec::SmallVec;

use super::instance::{Instance, pairs};

/// Up to this many edges, trying every pair is quicker than counting colours.
const FEW_EDGES: usize = 6;

impl Instance {
    /// What two different edges at `vertex` cost there, in either order, or `None` if no solution may have both.
    #[inline]
    pub fn pair_cost(&self, vertex: u32, e: u32, f: u32) -> Option<u64> {
        if self.is_directed && self.enters(e, vertex) == self.enters(f, vertex) {
            return None;
        }
        let edges = self.in_turn_order(vertex, e, f);
        match self.turns.get(vertex, edges) {
            Some(turn) => turn.cost,
            None => {
                let [a, b] = edges.map(|edge| self.edge(edge).colour);
                Some(self.costs.pair(a, b)? + self.angle_cost(vertex, e, f))
            }
        }
    }

    /// The price of a vertex's degree with these edges, if its rule allows that degree.
    pub(crate) fn degree_price(&self, vertex: u32, edges: &[u32]) -> Option<u64> {
        match *edges {
            [only] => self.rule(vertex).price_of_one(self.enters(only, vertex)),
            _ => self.rule(vertex).price(edges.len() as u32),
        }
    }

    /// The cost of all pairs among ascending edges at a vertex, which are no more than its rule allows.
    pub(crate) fn pairs_cost(&self, vertex: u32, edges: &[u32]) -> Option<u64> {
        if edges.len() <= FEW_EDGES || self.is_directed || self.turn_rate.is_some() {
            let all = edges.iter().array_combinations();
            return all.map(|[&e, &f]| self.pair_cost(vertex, e, f)).sum();
        }
        let mut colours: SmallVec<[u32; 16]> = edges.iter().map(|&e| self.edge(e).colour).collect();
        colours.sort_unstable();
        let groups: SmallVec<[_; 8]> = colours.into_iter().dedup_with_count().collect();
        let (mut sum, mut forbidden) = (0i128, 0i128);
        let mut add = |count: i128, cost: Option<u64>| match cost {
            Some(cost) => sum += count * i128::from(cost),
            None => forbidden += count,
        };
        for (index, &(count, a)) in groups.iter().enumerate() {
            add(pairs(count as u32).into(), self.costs.pair(a, a));
            for &(others, b) in &groups[..index] {
                add(count as i128 * others as i128, self.costs.pair(a, b));
            }
        }
        for turn in self.turns.at(vertex) {
            if turn.edges.iter().all(|edge| edges.binary_search(edge).is_ok()) {
                let [a, b] = turn.edges.map(|edge| self.edge(edge).colour);
                add(-1, self.costs.pair(a, b));
                add(1, turn.cost);
            }
        }
        (forbidden == 0).then_some(sum as u64)
    }

    /// Whether an edge is an arc into `vertex`.
    #[inline]
    pub(crate) fn enters(&self, edge: u32, vertex: u32) -> bool {
        self.is_directed && self.edge(edge).v == vertex
    }

    /// Whether this edge has a heading at `vertex`, or some turn there names it.
    pub(crate) fn has_turn(&self, edge: u32, vertex: u32) -> bool {
        let side = self.edge(edge).side(vertex);
        self.turns.names(edge, side) || self.heading_at_side(edge, side).is_some()
    }

    #[inline]
    pub(super) fn in_turn_order(&self, vertex: u32, e: u32, f: u32) -> [u32; 2] {
        let is_in_order = if self.is_directed { self.enters(e, vertex) } else { e < f };
        if is_in_order { [e, f] } else { [f, e] }
    }
}
