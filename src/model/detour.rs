//! Whether a trip would be cheaper if it could pass a vertex twice, as one must to go round a block.
//!
//! This is advice and no part of an answer: Dijkstra's algorithm on moves and sets of stops, for a bounded time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::instance::Instance;
use super::rule::DegreeRule;
use super::walk::Move;

/// With stops, the most sets of them times moves and vertices.
const MOST_STATES: f64 = 8e6;
/// The search gives up after so many turns, and so many more for each edge.
const MOST_TURNS: (usize, usize) = (400_000, 40);
/// Beside a solution the advice must not hold up the answer. Without one it may take so many times as long.
const PATIENCE: usize = 10;

impl Instance {
    /// The start and the end, if the rules ask for a path and allow nothing else but passing a vertex or not.
    pub(crate) fn trip_ends(&self) -> Option<[u32; 2]> {
        let ends = self.own_rules().filter(|(_, rule)| rule.choices() == [(1, 0)]);
        let [(a, first), (b, second)] = ends.collect_array()?;
        let is_passed = |rule: &DegreeRule| matches!(rule.choices(), [(2, 0)] | [(0, 0), (2, 0)]);
        let mut others = (0..self.vertex_count).filter(|vertex| ![a, b].contains(vertex));
        let ends = match (first.one_way(), second.one_way()) {
            ([None, None], _) | ([None, _], [_, None]) => [a, b],
            ([_, None], [None, _]) => [b, a],
            _ => return None,
        };
        others.all(|vertex| is_passed(self.rule(vertex))).then_some(ends)
    }

    /// For a trip: the cost of the cheapest walk with its ends and stops, if that is found to be less than `cost`.
    #[doc(hidden)]
    pub fn walk_below(&self, cost: u64) -> Option<u64> {
        let [from, to] = self.trip_ends()?;
        let stops = (0..self.vertex_count).filter(|&vertex| self.rule(vertex).exact() == Some(2));
        let (stops, moves, vertices) =
            (stops.collect_vec(), 2 * self.edges.len(), self.vertex_count as usize);
        // Where all turns cost the same, a walk gains nothing by coming back.
        let is_plain = !self.has_turns()
            && !self.costs.has_forbidden()
            && self.pair_range.0 == self.pair_range.1;
        let patience = if cost > self.cost_ceiling() { PATIENCE } else { 1 };
        let mut room = patience * MOST_TURNS.0 + MOST_TURNS.1 * self.edges.len();
        let most_states = MOST_STATES.min(2.0 * room as f64);
        let states = (moves + vertices) as f64 * (stops.len() as f64).exp2();
        if (stops.is_empty() && is_plain) || (!stops.is_empty() && states > most_states) {
            return None;
        }
        let leaving = |vertex| {
            let each = self.edges_at(vertex).iter();
            let each =
                each.map(move |&edge| Move { edge, is_reversed: self.edge(edge).v == vertex });
            each.filter(|step| !(step.is_reversed && self.is_directed))
        };
        let mut queue: BinaryHeap<_> = leaving(from)
            .map(|step| Reverse((self.edge(step.edge).weight, 0, step.index())))
            .collect();
        // The least cost of each move, and that at which any turn from each vertex is known to be no dearer.
        let [mut least, mut enough] =
            [moves, vertices].map(|count| vec![cost; count << stops.len()]);
        while let Some(Reverse((so_far, before, index))) =
            queue.pop().filter(|next| next.0.0 < cost)
        {
            let (step, vertex) = (Move::at(index), Move::at(index).ends(self)[1]);
            let served: u32 = before | stops.binary_search(&vertex).map_or(0, |stop| 1 << stop);
            if vertex == to && served.count_ones() as usize == stops.len() {
                return Some(so_far);
            }
            let enough = &mut enough[served as usize * vertices + vertex as usize];
            if so_far >= *enough || least[before as usize * moves + index as usize] < so_far {
                continue;
            }
            room = room.checked_sub(self.degree(vertex) as usize)?;
            let mut dearest = 0;
            for next in leaving(vertex) {
                let turn =
                    self.move_cost(step, next).map_or(u64::MAX, |turn| so_far.saturating_add(turn));
                let total = turn.saturating_add(self.edge(next.edge).weight);
                dearest = dearest.max(turn);
                let least = &mut least[served as usize * moves + next.index() as usize];
                if total < *least {
                    *least = total;
                    queue.push(Reverse((total, served, next.index())));
                }
            }
            *enough = dearest.min(*enough);
        }
        None
    }
}
