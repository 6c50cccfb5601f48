//! Finds out whether all solutions cost an even number of units, or all an odd one.
//!
//! A cycle changes between two colours an even number of times, and a bipartite graph has as many vertices visited on one
//! side as on the other. No relaxation sees that, and it is worth a whole unit of the bound. The proof is a price on each
//! edge, in half units, that makes all choices of a vertex agree modulo 2. Two choices that differ in two edges tie
//! those prices together, so they are found by union and find, and then checked.

use std::io::{self, Write};
use std::sync::Arc;

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::log::TreeProof;
use super::problem::Problem;
use crate::solve::parameters::residue::MOST_CHOICES;
use crate::solve::part::proof::{Proof, write_list};

#[derive(Debug)]
pub(super) struct Residue {
    /// From 0 to 3.
    prices: Vec<u8>,
    /// What every solution costs modulo 2.
    parity: u64,
}

/// A tree whose bound is rounded up.
#[derive(Debug)]
pub(super) struct RoundedProof(pub(super) Arc<Residue>, pub(super) TreeProof);

impl Residue {
    pub(super) fn find(problem: &Problem) -> Option<Self> {
        let part = problem.part;
        // Two arcs in the same direction are no choice, but they are looked at.
        let pairs =
            (0..part.vertex_count()).map(|vertex| f64::from(part.degree(vertex)).powi(2) / 4.0);
        if problem.choices > MOST_CHOICES
            || (part.is_directed() && pairs.sum::<f64>() > MOST_CHOICES)
        {
            return None;
        }
        // Where choices differ by swapping edges, all prices are whole or all are half.
        (0..2).find_map(|half| Self::checked(problem, solve(problem, half)?))
    }

    fn checked(problem: &Problem, prices: Vec<u8>) -> Option<Self> {
        let residue = |vertex| {
            let mut all = choices(problem, vertex, &prices).map(|choice| choice.1);
            all.next().filter(|&first| all.all(|other| other == first))
        };
        let halves: u64 = (0..problem.part.vertex_count()).map(residue).sum::<Option<_>>()?;
        halves.is_multiple_of(2).then_some(Self { prices, parity: halves / 2 % 2 })
    }

    /// The least cost from this one up that a solution can have.
    pub(super) fn round_up(&self, units: u64) -> u64 {
        units + (units + self.parity) % 2
    }

    /// The least positive target whose refutation rounds up to this one.
    pub(super) fn enough_for(&self, target: u64) -> u64 {
        self.round_up(target).saturating_sub(1).max(target.min(1))
    }
}

/// Each choice of a vertex, with its priced cost in half units modulo 4.
fn choices<'a>(
    problem: &'a Problem,
    vertex: u32,
    prices: &'a [u8],
) -> impl Iterator<Item = (Vec<u32>, u64)> {
    let Problem { part, unit, .. } = *problem;
    let paid = move |&edge: &u32| match (part.edge(edge), u64::from(prices[edge as usize])) {
        (ends, price) if ends.u == vertex => ends.weight / unit % 2 * 2 + price,
        (_, price) => 4 - price,
    };
    let sizes = part.rule(vertex).between(0, part.degree(vertex)).iter();
    let sets = move |size: &(u32, u64)| {
        part.edges_at(vertex).iter().copied().combinations(size.0 as usize)
    };
    sizes.flat_map(sets).filter_map(move |edges| {
        let cost = part.cost_of(vertex, &edges).ok()?;
        let priced = cost / unit % 2 * 2 + edges.iter().map(paid).sum::<u64>();
        Some((edges, priced % 4))
    })
}

/// Prices of `half` or `half + 2`, under which each choice that is near its vertex's first agrees with that.
fn solve(problem: &Problem, half: u8) -> Option<Vec<u8>> {
    // Edge `e` is not raised in the set of `2e`, and is in that of `2e + 1`. The edge after the last is never raised.
    let (never, unraised) = (problem.part.edge_count(), vec![half; problem.part.edges().len()]);
    let mut sets = UnionFind::<usize>::new(2 * never as usize + 2);
    for vertex in 0..problem.part.vertex_count() {
        let mut all = choices(problem, vertex, &unraised);
        let (first, residue) = all.next()?;
        for (edges, other) in all {
            let only = |a: &'_ [u32], b: &[u32]| {
                a.iter().filter(|e| !b.contains(e)).copied().collect_vec()
            };
            let [e, f] = match [only(&first, &edges), only(&edges, &first)].concat()[..] {
                _ if (residue + other) % 2 == 1 => return None,
                [e] => [e, never],
                [e, f] => [e, f],
                _ => continue,
            }
            .map(|edge| 2 * edge as usize);
            let differ = usize::from(residue != other);
            sets.union(e, f + differ);
            sets.union(e + 1, f + 1 - differ);
            if sets.equiv(e, e + 1) {
                return None;
            }
        }
    }
    let mut leans =
        |edge: u32| sets.find_mut(2 * edge as usize) > sets.find_mut(2 * edge as usize + 1);
    let zero = leans(never);
    Some((0..never).map(|edge| half + 2 * u8::from(leans(edge) != zero)).collect())
}

impl Proof for RoundedProof {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let Self(residue, tree) = self;
        writeln!(out, "residue {}", 2 * tree.unit)?;
        write_list("m", residue.prices.iter().map(|&price| u64::from(price) * tree.unit), out)?;
        tree.write(out)
    }
}
