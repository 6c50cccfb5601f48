//! The choices of a *counted* vertex, by how many edges of each colour they have.
//!
//! Without turns, those counts settle what a choice costs apart from its ends. So a cheapest choice has the cheapest
//! ends of each colour, and one pass over the table of *patterns* finds it, at any degree.

use itertools::Itertools;

use super::choices::{Costs, NEVER};
use super::cut::Term;
use super::ends::{End, Ends, degrees};
use crate::model::{Instance, pairs};
use crate::solve::parameters::branch_cut::MOST_COUNTS;

/// The most edges that a counted vertex may have in a solution.
const MOST_DEGREE: u32 = u8::MAX as u32;

pub(super) struct Patterns {
    /// Ascending. A *group* is a place in this list.
    pub(super) colours: Vec<u32>,
    /// For each pattern, one for each group.
    counts: Vec<u8>,
    /// For each pattern its degree, ascending, and its cost.
    costs: Vec<(u32, u64)>,
}

/// Each colour at a vertex, ascending, with the number of its edges.
fn groups(part: &Instance, vertex: u32) -> Vec<(u32, u32)> {
    let colours = part.edges_at(vertex).iter().map(|&edge| part.edge(edge).colour);
    colours.sorted_unstable().dedup_with_count().map(|(edges, it)| (it, edges as u32)).collect()
}

impl Patterns {
    /// The numbers in a vertex's table at most, if it can have one.
    pub(super) fn size(part: &Instance, vertex: u32) -> Option<f64> {
        let most = degrees(part, vertex).last()?.count;
        let has_turn = || part.edges_at(vertex).iter().any(|&edge| part.has_turn(edge, vertex));
        if part.is_directed() || most > MOST_DEGREE || has_turn() {
            return None;
        }
        let colours = groups(part, vertex).len() as f64;
        let multisets = |count| (1..=count).map(|k| (colours - 1.0) / f64::from(k) + 1.0);
        let patterns: f64 =
            degrees(part, vertex).map(|it| multisets(it.count).product::<f64>()).sum();
        Some(colours * patterns).filter(|&size| size <= MOST_COUNTS && colours > 0.0)
    }

    /// For a vertex that has a [`size`](Self::size).
    pub(super) fn new(part: &Instance, vertex: u32) -> Self {
        let groups = groups(part, vertex);
        let colours = groups.iter().map(|group| group.0).collect_vec();
        let mut all = Self { colours, counts: Vec::new(), costs: Vec::new() };
        for degree in degrees(part, vertex) {
            let mut counts = vec![0u8; groups.len()];
            counts[0] = degree.count as u8;
            loop {
                let is_there = counts.iter().zip(&groups).all(|(&k, it)| u32::from(k) <= it.1);
                if let Some(cost) = is_there.then(|| all.pairs_cost(part, &counts)).flatten() {
                    all.counts.extend(&counts);
                    all.costs.push((degree.count, degree.price + cost));
                }
                // The next composition: the first count that is not 0 passes one on, and the rest of it goes home.
                let first = counts.iter().position(|&count| count > 0);
                let Some(first) = first.filter(|first| first + 1 < counts.len()) else { break };
                let rest = std::mem::take(&mut counts[first]) - 1;
                (counts[0], counts[first + 1]) = (rest, counts[first + 1] + 1);
            }
        }
        all
    }

    fn pairs_cost(&self, part: &Instance, counts: &[u8]) -> Option<u64> {
        let used = self.colours.iter().zip(counts).filter(|it| *it.1 > 0);
        let mut cost = 0;
        for (place, (&a, &k)) in used.clone().enumerate() {
            cost += if k > 1 { pairs(k.into()) * part.costs().pair(a, a)? } else { 0 };
            for (&b, &l) in used.clone().take(place) {
                cost += u64::from(k) * u64::from(l) * part.costs().pair(b, a)?;
            }
        }
        Some(cost)
    }

    pub(super) fn len(&self) -> usize {
        self.costs.len()
    }

    pub(super) fn counts(&self, pattern: usize) -> &[u8] {
        &self.counts[pattern * self.colours.len()..][..self.colours.len()]
    }

    /// Its degree and its cost.
    pub(super) fn cost(&self, pattern: usize) -> (u32, u64) {
        self.costs[pattern]
    }

    pub(super) fn group_of(&self, part: &Instance, end: End) -> usize {
        self.colours.partition_point(|&colour| colour < part.edge(end / 2).colour)
    }

    /// The pattern of a choice.
    pub(super) fn of_ends(&self, part: &Instance, ends: &[End]) -> usize {
        let mut counts = vec![0; self.colours.len()];
        ends.iter().for_each(|&end| counts[self.group_of(part, end)] += 1);
        (0..self.len()).find(|&it| self.counts(it) == counts).expect("a choice is allowed")
    }

    pub(super) fn bytes(&self) -> usize {
        self.counts.len() + 16 * self.len()
    }
}

/// The patterns of one vertex under multipliers, among some of its ends.
pub(super) struct PricedPatterns<'a> {
    costs: &'a Costs<'a>,
    patterns: &'a Patterns,
    /// For each group, its cheapest ends after what they pay, ascending.
    heads: Vec<Vec<(i64, End)>>,
    /// What the cheapest choice of each pattern costs.
    pub(super) values: Vec<i64>,
}

impl<'a> PricedPatterns<'a> {
    pub(super) fn new(
        costs: &'a Costs,
        patterns: &'a Patterns,
        vertex: u32,
        ends: impl Iterator<Item = End>,
    ) -> Self {
        let most = patterns.costs.last().map_or(0, |last| last.0 as usize);
        let mut heads = vec![Vec::new(); patterns.colours.len()];
        for end in ends {
            heads[patterns.group_of(costs.part, end)].push((costs.shares[end as usize], end));
        }
        // For each group, what its first so many ends pay.
        let mut sums = vec![NEVER; heads.len() * (most + 1)];
        for ((ends, sums), &colour) in
            heads.iter_mut().zip(sums.chunks_mut(most + 1)).zip(&patterns.colours)
        {
            costs.spend(100 + 16 * ends.len() + 10 * most);
            if ends.len() > most {
                ends.select_nth_unstable(most);
                ends.truncate(most);
            }
            ends.sort_unstable();
            sums[0] = 0;
            for (count, end) in (1..).zip(&*ends) {
                sums[count] =
                    sums[count - 1] + end.0 + costs.added(Term::Count(vertex, colour, count as u8));
            }
        }
        let added = (0..=most as u32).map(|k| costs.added(Term::Degree(vertex, k))).collect_vec();
        let value = |pattern: usize| {
            let (degree, cost) = patterns.cost(pattern);
            let paid = patterns.counts(pattern).iter().zip(sums.chunks(most + 1));
            let paid =
                paid.map(|(&count, sums)| Some(sums[usize::from(count)]).filter(|&it| it < NEVER));
            paid.sum::<Option<i64>>()
                .map_or(NEVER, |paid| paid + costs.scale * cost as i64 + added[degree as usize])
        };
        costs.spend(200 + 2 * patterns.counts.len());
        Self { costs, patterns, heads, values: (0..patterns.len()).map(value).collect() }
    }

    /// The least priced cost of a choice, perhaps with a given end, which then stands in for the dearest of its colour.
    pub(super) fn least(&self, with: Option<End>) -> i64 {
        let Some(end) = with else { return self.values.iter().copied().fold(NEVER, i64::min) };
        let group = self.patterns.group_of(self.costs.part, end);
        let with_end = |(pattern, &value): (usize, &i64)| {
            let last = usize::from(self.patterns.counts(pattern)[group]).checked_sub(1)?;
            let more = self.costs.shares[end as usize] - self.heads[group].get(last)?.0;
            (value < NEVER).then_some(value + more.max(0))
        };
        self.costs.spend(3 * self.values.len());
        self.values.iter().enumerate().filter_map(with_end).fold(NEVER, i64::min)
    }

    /// The cheapest choices of so many patterns below a limit, the cheapest first. Their ends ascend.
    pub(super) fn cheapest(&self, wanted: usize, limit: i64) -> Vec<(i64, Ends)> {
        let choice = |(value, pattern): (i64, usize)| {
            let groups = self.heads.iter().zip(self.patterns.counts(pattern));
            let ends = groups.flat_map(|(ends, &count)| &ends[..count.into()]);
            (value, ends.map(|end| end.1).sorted_unstable().collect())
        };
        let below = self.values.iter().copied().zip(0..).filter(|it| it.0 < limit);
        below.k_smallest(wanted).map(choice).collect()
    }
}
