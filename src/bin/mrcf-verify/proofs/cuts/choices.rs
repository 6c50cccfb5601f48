//! A vertex's cheapest choice under multipliers, by a depth-first search over its ends from the cheapest up.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::patterns::{Patterns, Priced};
use super::rows::{Term, is_narrow};
use crate::problem::part::{End, Ends, Part};

/// The search recurses as deep as a degree.
pub const MOST_DEGREE: u32 = 16;

pub struct Choices<'a> {
    part: &'a Part,
    vertex: usize,
    scale: i128,
    /// What the rows add to the costs. They add nothing negative to a pair.
    terms: &'a FxHashMap<Term, i128>,
    shares: &'a [i128],
    /// Moves from each arc out to each arc in, so that one order suits both. It cancels in a choice of two arcs.
    tilt: i128,
    /// The ends after what they pay. The first `sorted` are the cheapest, in order.
    ends: Vec<(i128, End)>,
    sorted: usize,
    /// For a counted vertex, which needs no search.
    counted: Option<Priced<'a>>,
}

impl<'a> Choices<'a> {
    pub fn new(
        part: &'a Part,
        (vertex, patterns): (usize, Option<&'a Patterns>),
        scale: i128,
        terms: &'a FxHashMap<Term, i128>,
        live: &[End],
        shares: &'a [i128],
        tilt: i128,
    ) -> Self {
        let mut choices = Self {
            part,
            vertex,
            scale,
            terms,
            shares,
            tilt,
            ends: Vec::new(),
            sorted: 0,
            counted: None,
        };
        let ends = live.iter().map(|&end| (part.colour(end), shares[end.index()]));
        choices.counted =
            patterns.map(|it| it.priced((vertex as u32, scale), ends, |term| choices.added(term)));
        choices.ends = live.iter().map(|&end| (choices.share(end), end)).collect();
        choices
    }

    fn share(&self, end: End) -> i128 {
        self.shares[end.index()] + [-self.tilt, self.tilt][end.side()]
    }

    fn added(&self, term: Term) -> i128 {
        self.terms.get(&term).copied().unwrap_or(0)
    }

    /// The least priced cost of a choice, perhaps with a given end, but at most `limit`.
    pub fn least(&mut self, with: Option<End>, mut limit: i128) -> i128 {
        if let Some(counted) = &self.counted {
            return counted.least(with, self.part, self.shares).min(limit);
        }
        for degree in self.part.possible_degrees(self.vertex) {
            let cost = self.scale * i128::from(degree.price)
                + self.added(Term::Degree(self.vertex as u32, degree.count));
            let mut chosen = Ends::from_iter(with);
            if degree.count == 1 {
                let all =
                    self.ends.iter().map(|end| end.1).take(if with.is_some() { 0 } else { !0 });
                let ends = all.chain(with).filter(|&end| degree.admits(end));
                limit = ends.map(|end| cost + self.shares[end.index()]).fold(limit, i128::min);
            } else if let Some(left) = (degree.count as usize).checked_sub(chosen.len()) {
                let cost = cost + with.map_or(0, |end| self.share(end));
                self.extend(&mut chosen, cost, left, 0, &mut limit);
            }
        }
        limit
    }

    /// Lowers `limit` to the cost of the chosen ends with `left` more from a place on.
    fn extend(
        &mut self,
        chosen: &mut Ends,
        cost: i128,
        left: usize,
        from: usize,
        limit: &mut i128,
    ) {
        if left == 0 {
            return *limit = cost.min(*limit);
        }
        let pairs = (left * chosen.len() + left * (left - 1) / 2) as i128;
        let floor = cost + pairs * self.scale * i128::from(self.part.costs.least);
        for place in from..(self.ends.len() + 1).saturating_sub(left) {
            self.sort_up_to(place + left);
            if floor + self.ends[place..place + left].iter().map(|end| end.0).sum::<i128>()
                >= *limit
            {
                break;
            }
            let (share, end) = self.ends[place];
            let pair = |&other: &End| {
                let cost = (other != end && !is_digon(self.part, other, end))
                    .then(|| self.part.pair(other, end))??;
                Some(self.scale * i128::from(cost) + self.added(Term::pair(other, end)))
            };
            if let Some(pairs) = chosen.iter().map(pair).sum::<Option<i128>>() {
                chosen.push(end);
                self.extend(chosen, cost + share + pairs, left - 1, place + 1, limit);
                chosen.pop();
            }
        }
    }

    fn sort_up_to(&mut self, count: usize) {
        if count > self.sorted {
            let rest = &mut self.ends[self.sorted..];
            let more = rest.len().min(4 * count + 8);
            rest.select_nth_unstable(more - 1);
            rest[..more].sort_unstable();
            self.sorted += more;
        }
    }
}

/// Whether two ends at a vertex are a cycle that no other edge can meet, and so a whole solution or none.
fn is_digon(part: &Part, a: End, b: End) -> bool {
    part.is_connected
        && part.neighbour(a) == part.neighbour(b)
        && [a, a.opposite()].iter().all(|&end| is_narrow(part, part.vertex(end)))
}

/// The least cost of a solution that is two edges between the same two vertices, or else 2^64 or more.
pub fn cheapest_digon(part: &Part) -> u128 {
    let absence = |vertex| part.cost_at(vertex, &[]).unwrap_or(1 << 64);
    let all_absent: u128 = (0..part.vertex_count()).map(absence).sum();
    let cost = |[&a, &b]: [&End; 2]| {
        let at = |a, b| Some(part.cost_at(part.vertex(a), &[a, b])? + u128::from(part.weight(a)));
        let rest = all_absent - absence(part.vertex(a)) - absence(part.neighbour(a));
        Some(rest + at(a, b)? + at(b.opposite(), a.opposite())?)
    };
    let at = |vertex| {
        let ends = part
            .ends_at(vertex)
            .iter()
            .copied()
            .sorted_by_key(|&end| part.neighbour(end))
            .collect_vec();
        let parallel = ends.chunk_by(|&a, &b| part.neighbour(a) == part.neighbour(b));
        parallel.flat_map(|run| run.iter().array_combinations()).filter_map(cost).min()
    };
    (0..part.vertex_count())
        .filter(|_| part.is_connected && all_absent < 3 << 64)
        .filter_map(at)
        .min()
        .unwrap_or(u128::MAX)
}
