//! A vertex's cheapest choices under multipliers, by a depth-first search over its ends from the cheapest up.
//!
//! No pair costs less than the instance's least, so the search stops after a few ends, and only those are ever sorted.

use std::cell::Cell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cut::Term;
use super::ends::{End, Ends, degrees, is_digon};
use super::patterns::{Patterns, PricedPatterns};
use crate::model::Instance;

/// More than any priced choice.
pub(super) const NEVER: i64 = 1 << 61;

/// The costs under some multipliers, times their scale.
pub(super) struct Costs<'a> {
    pub(super) part: &'a Instance,
    /// For each vertex, if it is counted.
    pub(super) patterns: Arc<[Option<Patterns>]>,
    pub(super) scale: i64,
    /// What each end pays for its edge.
    pub(super) shares: Vec<i64>,
    /// What the rows add. They add nothing negative to a pair.
    pub(super) terms: FxHashMap<Term, i64>,
    /// For each vertex, about how much more its arcs out pay than its arcs in, halved.
    pub(super) tilts: Vec<i64>,
    pub(super) nanoseconds: Cell<f64>,
}

pub(super) struct Choices<'a> {
    costs: &'a Costs<'a>,
    vertex: u32,
    /// For a counted vertex, which needs no search.
    pub(super) counted: Option<PricedPatterns<'a>>,
    /// The ends after what they pay. The first `sorted` are the cheapest, in order.
    ends: Vec<(i64, End)>,
    sorted: usize,
    /// The cheapest choices so far, ascending, how many are wanted, and what another must stay below.
    found: Vec<(i64, Ends)>,
    wanted: usize,
    limit: i64,
}

impl Costs<'_> {
    pub(super) fn spend(&self, nanoseconds: usize) {
        self.nanoseconds.set(self.nanoseconds.get() + nanoseconds as f64);
    }

    pub(super) fn added(&self, term: Term) -> i64 {
        self.terms.get(&term).copied().unwrap_or(0)
    }

    /// The tilt lets one order suit both directions, and cancels in a choice of two arcs.
    fn tilted(&self, vertex: u32, end: End) -> i64 {
        self.shares[end as usize] + self.tilts[vertex as usize] * (2 * i64::from(end % 2) - 1)
    }

    fn pair(&self, vertex: u32, a: End, b: End) -> Option<i64> {
        let cost = (a != b && !is_digon(self.part, a, b))
            .then(|| self.part.pair_cost(vertex, a / 2, b / 2))??;
        Some(self.scale * cost as i64 + self.added(Term::pair(a, b)))
    }

    /// The priced cost of a choice whose own cost is known.
    pub(super) fn of_choice(&self, vertex: u32, ends: &[End], cost: u64) -> i64 {
        let mut sum =
            self.scale * cost as i64 + self.added(Term::Degree(vertex, ends.len() as u32));
        for (place, &end) in ends.iter().enumerate() {
            sum += self.shares[end as usize];
            sum +=
                ends[..place].iter().map(|&other| self.added(Term::pair(other, end))).sum::<i64>();
        }
        sum
    }

    /// The choices of a vertex among some of its ends.
    pub(super) fn among(&self, vertex: u32, mut ends: impl Iterator<Item = End>) -> Choices<'_> {
        let patterns = self.patterns[vertex as usize].as_ref();
        let counted = patterns.map(|it| PricedPatterns::new(self, it, vertex, ends.by_ref()));
        let ends: Vec<_> = ends.map(|end| (self.tilted(vertex, end), end)).collect();
        self.spend(150 + 14 * ends.len());
        Choices {
            costs: self,
            vertex,
            counted,
            ends,
            sorted: 0,
            found: Vec::new(),
            wanted: 0,
            limit: 0,
        }
    }
}

impl Choices<'_> {
    /// The least priced cost of a choice, perhaps with a given end, but at most `limit`.
    pub(super) fn least(&mut self, with: Option<End>, limit: i64) -> i64 {
        match &self.counted {
            Some(counted) => counted.least(with).min(limit),
            None => self.cheapest(with, 1, limit).first().map_or(limit, |choice| choice.0),
        }
    }

    /// So many choices below a limit, the cheapest first. Their ends ascend. A counted vertex takes no `with`.
    pub(super) fn cheapest(
        &mut self,
        with: Option<End>,
        wanted: usize,
        limit: i64,
    ) -> &[(i64, Ends)] {
        if let Some(counted) = &self.counted {
            self.found = counted.cheapest(wanted, limit);
            return &self.found;
        }
        self.found.clear();
        (self.wanted, self.limit) = (wanted, limit);
        let (costs, vertex, mut chosen) = (self.costs, self.vertex, Ends::from_iter(with));
        costs.spend(40);
        for degree in degrees(costs.part, vertex) {
            let cost =
                costs.scale * degree.price as i64 + costs.added(Term::Degree(vertex, degree.count));
            if degree.count == 1 {
                for place in 0..if with.is_some() { 1 } else { self.ends.len() } {
                    let end = with.unwrap_or_else(|| self.ends[place].1);
                    if degree.side.is_none_or(|side| side == end % 2) {
                        self.keep(cost + costs.shares[end as usize], &[end]);
                    }
                }
            } else if let Some(left) = (degree.count as usize).checked_sub(chosen.len()) {
                self.extend(
                    &mut chosen,
                    cost + with.map_or(0, |end| costs.tilted(vertex, end)),
                    left,
                    0,
                );
            }
        }
        &self.found
    }

    fn keep(&mut self, cost: i64, chosen: &[End]) {
        if cost < self.limit {
            let mut ends = Ends::from_slice(chosen);
            ends.sort_unstable();
            self.found.truncate(self.wanted - 1);
            self.found.insert(self.found.partition_point(|old| old.0 <= cost), (cost, ends));
            self.limit = self.found.get(self.wanted - 1).map_or(self.limit, |last| last.0);
        }
    }

    /// Tries the chosen ends with `left` more from a place on.
    fn extend(&mut self, chosen: &mut Ends, cost: i64, left: usize, from: usize) {
        if left == 0 {
            return self.keep(cost, chosen);
        }
        let (costs, pairs) = (self.costs, left * chosen.len() + left * (left - 1) / 2);
        let floor = cost + pairs as i64 * costs.scale * costs.part.pair_range().0 as i64;
        for place in from..(self.ends.len() + 1).saturating_sub(left) {
            self.sort_up_to(place + left);
            if floor + self.ends[place..place + left].iter().map(|end| end.0).sum::<i64>()
                >= self.limit
            {
                break;
            }
            let (share, end) = self.ends[place];
            costs.spend(10 + 20 * chosen.len());
            let pairs = chosen.iter().map(|&other| costs.pair(self.vertex, other, end));
            if let Some(pairs) = pairs.sum::<Option<i64>>() {
                chosen.push(end);
                self.extend(chosen, cost + share + pairs, left - 1, place + 1);
                chosen.pop();
            }
        }
    }

    fn sort_up_to(&mut self, count: usize) {
        if count > self.sorted {
            let rest = &mut self.ends[self.sorted..];
            let more = rest.len().min(4 * count + 16);
            rest.select_nth_unstable(more - 1);
            rest[..more].sort_unstable();
            self.sorted += more;
        }
    }
}
