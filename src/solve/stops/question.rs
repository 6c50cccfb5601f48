//! A connected instance that asks for one path or cycle through a few stops, seen as a walk along the ends of edges.
//!
//! Lengths are costs times `scale`, and 1 more for each edge. So of the cheapest walks the one with fewest edges is
//! shortest, and it makes no needless loops.

use itertools::Itertools;

use crate::model::Instance;
use crate::solve::parameters::stops::MOST_STOPS;

/// `2e` is the first end of edge `e`, and `2e + 1` the second.
pub(super) type End = u32;

/// Lengths stop here, past that of every solution.
pub(super) const FAR: u64 = 1 << 61;

pub(super) struct Question<'a> {
    pub(super) part: &'a Instance,
    /// They are the same in a cycle.
    pub(super) start: u32,
    pub(super) goal: u32,
    /// The other vertices that must be visited, ascending.
    pub(super) stops: Vec<u32>,
    /// What each vertex that may be left out costs more if it is visited.
    tolls: Vec<Option<u64>>,
    /// What every solution pays for its degrees.
    base: u64,
    scale: u64,
}

impl<'a> Question<'a> {
    pub(super) fn of(part: &'a Instance) -> Option<Self> {
        let (mut ends, mut stops, mut tolls, mut base) = (Vec::new(), Vec::new(), Vec::new(), 0u64);
        for vertex in (0..part.vertex_count()).filter(|_| part.is_connected()) {
            let rule = part.rule(vertex);
            tolls.push(None);
            match *rule.choices() {
                [(0, away), (2, visit)] => tolls[vertex as usize] = Some(visit.checked_sub(away)?),
                [(2, _)] => stops.push(vertex),
                [(1, _)] if rule.one_way().contains(&None) => ends.push(vertex),
                _ => return None,
            }
            base = base.checked_add(rule.choices()[0].1)?;
        }
        let [start, goal] = match ends[..] {
            [start, goal] => [start, goal],
            [] => [stops.remove(stops.iter().map(|&stop| part.degree(stop)).position_min()?); 2],
            _ => return None,
        };
        let scale = u64::from(part.vertex_count()) + 1;
        let greatest = || {
            tolls
                .iter()
                .flatten()
                .copied()
                .fold(part.pair_range().1.max(part.cost_ceiling()), u64::max)
        };
        let fits = stops.len() <= MOST_STOPS && base.max(greatest()) < FAR / 4 / scale;
        fits.then_some(Self { part, start, goal, stops, tolls, base, scale })
    }

    #[inline]
    pub(super) fn vertex(&self, end: End) -> u32 {
        self.part.edge(end / 2).ends()[end as usize % 2]
    }

    /// Those that the vertex's rule allows.
    pub(super) fn ends_at(&self, vertex: u32) -> impl Iterator<Item = End> {
        let (part, is_end) = (self.part, self.part.rule(vertex).most() == 1);
        let is_allowed = move |edge: &&u32| {
            !is_end || part.rule(vertex).price_of_one(part.enters(**edge, vertex)).is_some()
        };
        part.edges_at(vertex)
            .iter()
            .filter(is_allowed)
            .map(move |&edge| 2 * edge + part.edge(edge).side(vertex) as u32)
    }

    pub(super) fn is_optional(&self, vertex: u32) -> bool {
        self.tolls[vertex as usize].is_some()
    }

    #[inline]
    pub(super) fn length(&self, end: End) -> u64 {
        self.part.edge(end / 2).weight * self.scale + 1
    }

    /// Passing a vertex by two ends. No route goes straight back, except to close a cycle.
    #[inline]
    pub(super) fn turn(&self, arrival: End, leaving: End) -> Option<u64> {
        let (vertex, before) = (self.vertex(arrival), self.vertex(arrival ^ 1));
        let is_back = before == self.vertex(leaving ^ 1) && ![vertex, before].contains(&self.start);
        let pair = (arrival != leaving && !is_back)
            .then(|| self.part.pair_cost(vertex, arrival / 2, leaving / 2))??;
        Some((pair + self.tolls[vertex as usize].unwrap_or(0)) * self.scale)
    }

    /// What a solution costs at least if none is shorter than this.
    pub(super) fn cost(&self, length: u64) -> u64 {
        self.base + length / self.scale
    }

    /// The least length that shows a cost.
    pub(super) fn length_of(&self, cost: u64) -> u64 {
        cost.saturating_sub(self.base).saturating_mul(self.scale).min(FAR)
    }
}
