//! Finds violated {0, 1/2}-cuts by Gaussian elimination modulo 2 (Koster, Zymolka and Kutschka 2009).
//!
//! They say, for example, that a closed walk crosses a cut with three streets four times. The elimination takes rows
//! breadth first from one duty and stops at the first violated sum, so that cuts are small and there are many.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::rows::{Row, at_edge, served_by, serving};
use super::support::{Support, is_whole};
use crate::solve::parameters::walk::*;

const UNSEEN: u32 = u32::MAX;

/// A sum of rows modulo 2, as bits: the rows in it, and the used turns that it has an odd number of times.
struct Sum {
    rows: Vec<u64>,
    turns: Vec<u64>,
    is_odd: bool,
}

fn ones(bits: &[u64]) -> impl Iterator<Item = usize> {
    bits.iter().enumerate().flat_map(|(index, &word)| {
        let rest = std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)));
        rest.take_while(|&word| word != 0)
            .map(move |word| 64 * index + word.trailing_zeros() as usize)
    })
}

pub(super) struct Separator<'a> {
    support: &'a Support<'a>,
    /// The edges and then the duties are the rows. Both arrays are cleared between searches.
    is_queued: Vec<bool>,
    bit_of_turn: Vec<u32>,
    pub(super) nanoseconds: f64,
}

impl<'a> Separator<'a> {
    pub(super) fn new(support: &'a Support<'a>) -> Self {
        let is_queued = vec![false; support.graph.edges as usize + support.served.len()];
        Self { support, is_queued, bit_of_turn: vec![UNSEEN; support.used.len()], nanoseconds: 0.0 }
    }

    /// Cuts of at most `size` rows each, within about so many nanoseconds.
    pub(super) fn cuts(&mut self, size: usize, work: f64, random: &mut fastrand::Rng) -> Vec<Row> {
        let (support, until) = (self.support, self.nanoseconds + work);
        let is_fractional = |&duty: &u32| {
            support
                .at_duty
                .at(duty)
                .iter()
                .any(|&place| !is_whole(support.used[place as usize].value))
        };
        let duties = (0..support.served.len() as u32).filter(|&duty| self.slack(duty) < MOST_SLACK);
        let mut seeds = duties.filter(is_fractional).collect_vec();
        random.shuffle(&mut seeds);
        let (mut is_done, mut cuts) = (vec![false; support.served.len()], Vec::new());
        for seed in seeds {
            if self.nanoseconds < until && !is_done[seed as usize] {
                let (rows, is_violated) = self.eliminate(seed, size);
                let duties = rows
                    .iter()
                    .filter_map(|row| row.checked_sub(support.graph.edges))
                    .collect_vec();
                // After a failure, the duties nearest to the seed would fail too.
                let done = if is_violated { duties.len() } else { duties.len() / 4 };
                duties[..done].iter().for_each(|&duty| is_done[duty as usize] = true);
                if is_violated {
                    let edges = rows.into_iter().filter(|&row| row < support.graph.edges).collect();
                    let edges = self.lift(&duties, edges);
                    cuts.push(Row::Parity {
                        duties: duties.into_iter().sorted_unstable().collect(),
                        edges,
                    });
                }
            }
        }
        cuts
    }

    /// What a duty in a sum takes from its violation.
    fn slack(&self, duty: u32) -> f64 {
        self.support.served[duty as usize] + 2.0 * self.support.absent[duty as usize] - 1.0
    }

    /// The rows of a violated sum, or else all that were tried.
    fn eliminate(&mut self, seed: u32, size: usize) -> (Vec<u32>, bool) {
        let (support, edges) = (self.support, self.support.graph.edges);
        let (mut rows, mut turns, mut found) = (vec![edges + seed], Vec::<u32>::new(), None);
        let mut basis = Vec::<(usize, Sum)>::new();
        self.is_queued[rows[0] as usize] = true;
        for index in 0..size {
            let Some(&row) = rows.get(index) else { break };
            let places = row
                .checked_sub(edges)
                .map_or_else(|| support.at_edge.at(row), |d| support.at_duty.at(d));
            let words = (turns.len() + places.len()) / 64 + 1;
            let words = basis.last().map_or(words, |last| words.max(last.1.turns.len()));
            let mut sum =
                Sum { rows: vec![0; index / 64 + 1], turns: vec![0; words], is_odd: row >= edges };
            sum.rows[index / 64] = 1 << (index % 64);
            for (&place, used) in places.iter().map(|place| (place, &support.used[*place as usize]))
            {
                if self.bit_of_turn[place as usize] == UNSEEN {
                    self.bit_of_turn[place as usize] = turns.len() as u32;
                    turns.push(place);
                    let duties = served_by(support.graph, used.turn)
                        .filter(|&duty| self.slack(duty) < MOST_SLACK);
                    for next in duties.map(|duty| edges + duty).chain(used.edges).collect_vec() {
                        rows.extend(
                            (!std::mem::replace(&mut self.is_queued[next as usize], true))
                                .then_some(next),
                        );
                    }
                }
                let bit = self.bit_of_turn[place as usize] as usize;
                sum.turns[bit / 64] ^=
                    u64::from(row >= edges || used.edges[0] != used.edges[1]) << (bit % 64);
            }
            for (pivot, other) in &basis {
                if sum.turns[pivot / 64] >> (pivot % 64) & 1 == 1 {
                    sum.turns.iter_mut().zip(&other.turns).for_each(|(word, other)| *word ^= other);
                    sum.rows.iter_mut().zip(&other.rows).for_each(|(word, other)| *word ^= other);
                    sum.is_odd ^= other.is_odd;
                    self.nanoseconds += 10.0 + words as f64;
                }
            }
            self.nanoseconds += 350.0 + 1.5 * basis.len() as f64;
            let value = |bit: usize| support.used[turns[bit] as usize].value;
            let slack = |bit: usize| Some(self.slack(rows[bit].checked_sub(edges)?));
            let spend = |left: f64, amount: f64| {
                Some(left - amount).filter(|&left| left > LEAST_PARITY_VIOLATION)
            };
            if sum.is_odd
                && ones(&sum.turns)
                    .map(value)
                    .chain(ones(&sum.rows).filter_map(slack))
                    .try_fold(1.0, spend)
                    .is_some()
            {
                found = Some(ones(&sum.rows).map(|bit| rows[bit]).collect());
                break;
            }
            let pivot = ones(&sum.turns).max_by(|&a, &b| value(a).total_cmp(&value(b)));
            basis.extend(pivot.map(|pivot| (pivot, sum)));
        }
        rows.iter().for_each(|&row| self.is_queued[row as usize] = false);
        turns.iter().for_each(|&place| self.bit_of_turn[place as usize] = UNSEEN);
        found.map_or((rows, false), |rows| (rows, true))
    }

    /// Adds the balances of edges out of use where that leaves fewer odd turns, which makes the cut stronger.
    fn lift(&mut self, duties: &[u32], mut edges: FxHashSet<u32>) -> Vec<u32> {
        let (support, graph) = (self.support, self.support.graph);
        let edges_of = |turn: u32| graph.turns[turn as usize].ends.map(|end| end / 2);
        let balance = |edge: u32| {
            at_edge(graph, edge).copied().filter(|&turn| edges_of(turn)[0] != edges_of(turn)[1])
        };
        let toggle =
            |set: &mut FxHashSet<u32>, item: u32| _ = set.insert(item) || set.remove(&item);
        let mut odd = FxHashSet::default();
        let turns = duties.iter().flat_map(|&duty| serving(graph, duty));
        turns
            .chain(edges.iter().flat_map(|&edge| balance(edge)))
            .for_each(|turn| toggle(&mut odd, turn));
        let is_unused = |edge: &u32| support.at_edge.at(*edge).is_empty();
        let mut waiting =
            odd.iter().flat_map(|&turn| edges_of(turn)).filter(is_unused).unique().collect_vec();
        self.nanoseconds += 200.0 * (duties.len() + edges.len() + odd.len()) as f64;
        while let Some(edge) = waiting.pop() {
            self.nanoseconds += 20.0 * balance(edge).count() as f64;
            if balance(edge).map(|turn| if odd.contains(&turn) { 1 } else { -1 }).sum::<i32>() > 0 {
                toggle(&mut edges, edge);
                balance(edge).for_each(|turn| toggle(&mut odd, turn));
                waiting.extend(
                    balance(edge)
                        .flat_map(edges_of)
                        .filter(|other| *other != edge && is_unused(other)),
                );
            }
        }
        edges.into_iter().sorted_unstable().collect()
    }
}
