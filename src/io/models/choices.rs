//! What one vertex may choose. Its edges fall into groups of one colour each, and a choice says how
//! many edges it takes from each group. With one edge in every group a choice is an edge set, which
//! gives the tightest model; a vertex with too many of those has a group for each colour instead.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::ModelFormat;
use crate::model::{Instance, pairs};

/// A vertex with more edge sets than this is grouped by colour.
const MOST_EDGE_SETS: u64 = 1000;

/// Groups by index, ascending, each with the number of its edges that are taken, never 0.
type Counts = [(usize, u32)];

pub(super) struct Choice {
    pub(super) counts: Vec<(usize, u32)>,
    /// The reload cost and the degree's price.
    pub(super) cost: u64,
}

pub(super) struct Menu<'a> {
    instance: &'a Instance,
    /// The allowed degrees that are within reach, with their prices.
    degrees: &'a [(u32, u64)],
    /// Edge numbers.
    pub(super) groups: Vec<Vec<u32>>,
}

impl<'a> Menu<'a> {
    pub(super) fn new(instance: &'a Instance, vertex: u32) -> Self {
        let edges = instance.edges_at(vertex);
        let degrees = instance.rule(vertex).between(0, edges.len() as u32);
        let edge_sets =
            degrees.iter().map(|&(degree, _)| edge_sets(edges.len() as u64, degree.into()));
        let groups = if edge_sets.sum::<u64>() <= MOST_EDGE_SETS {
            edges.iter().map(|&edge| vec![edge]).collect()
        } else {
            let colour = |edge: &u32| instance.edge(*edge).colour;
            let sorted = edges.iter().copied().sorted_by_key(colour).collect_vec();
            sorted.chunk_by(|a, b| colour(a) == colour(b)).map(<[u32]>::to_vec).collect()
        };
        Self { instance, degrees, groups }
    }

    /// The most edges that any choice takes from a group.
    pub(super) fn most_from(&self, group: &[u32]) -> u32 {
        self.degrees.last().map_or(0, |&(most, _)| most.min(group.len() as u32))
    }

    /// About how many terms the vertex adds to a model, unless that is more than `room`.
    pub(super) fn size(&self, format: ModelFormat, room: u64) -> Option<u64> {
        let counter = |group: &Vec<u32>| match format {
            ModelFormat::Lp | ModelFormat::Opb => group.len() as u64,
            _ => group.len() as u64 * (u64::from(self.most_from(group)) + 1) * 2,
        };
        let mut size: u64 = self.groups.iter().map(counter).sum();
        let walk = self.each_choice(|counts, _| {
            let taken = counts.len() as u64;
            let terms = if format == ModelFormat::Wcsp { self.groups.len() as u64 } else { taken };
            // The last summand stands for the work of pricing every pair of groups.
            size += 2 + terms + taken * taken / 64;
            if size > room { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        (walk.is_continue() && size <= room).then_some(size)
    }

    /// Every choice, which is none if no allowed degree is within reach.
    pub(super) fn choices(&self) -> Vec<Choice> {
        let mut choices = Vec::new();
        let _ = self.each_choice(|counts, price| {
            choices
                .push(Choice { counts: counts.to_vec(), cost: price + self.reload_cost(counts) });
            ControlFlow::Continue(())
        });
        choices
    }

    /// For each group, the choices that take from it, by index, each with how many edges it takes.
    pub(super) fn takers(&self, choices: &[Choice]) -> Vec<Vec<(usize, u32)>> {
        let mut takers = vec![Vec::new(); self.groups.len()];
        for (index, choice) in choices.iter().enumerate() {
            for &(group, count) in &choice.counts {
                takers[group].push((index, count));
            }
        }
        takers
    }

    fn reload_cost(&self, counts: &Counts) -> u64 {
        let colour = |group: usize| self.instance.edge(self.groups[group][0]).colour;
        let cost = |a, b| self.instance.costs().get(colour(a), colour(b));
        let within = counts.iter().map(|&(group, count)| pairs(count) * cost(group, group));
        let between = counts.iter().enumerate().flat_map(|(index, &(a, m))| {
            counts[..index].iter().map(move |&(b, n)| u64::from(m) * u64::from(n) * cost(a, b))
        });
        within.chain(between).sum()
    }

    /// Visits each choice with its degree's price. No step is taken that leads to no choice.
    fn each_choice(
        &self,
        mut visit: impl FnMut(&Counts, u64) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut edges_from = vec![0; self.groups.len() + 1];
        for (index, group) in self.groups.iter().enumerate().rev() {
            edges_from[index] = edges_from[index + 1] + group.len() as u32;
        }
        for &(degree, price) in self.degrees {
            let mut counts: Vec<(usize, u32)> = Vec::new();
            let (mut next, mut missing) = (0, degree);
            'choices: loop {
                while missing > 0 {
                    let count = missing.min(self.groups[next].len() as u32);
                    counts.push((next, count));
                    (next, missing) = (next + 1, missing - count);
                }
                visit(&counts, price)?;
                // Take one edge fewer from the last group whose successors can make up for it.
                while let Some((group, count)) = counts.pop() {
                    if missing < edges_from[group + 1] {
                        counts.extend((count > 1).then_some((group, count - 1)));
                        (next, missing) = (group + 1, missing + 1);
                        continue 'choices;
                    }
                    missing += count;
                }
                break;
            }
        }
        ControlFlow::Continue(())
    }
}

/// The ways to choose `taken` of `edges`, or some number past [`MOST_EDGE_SETS`].
fn edge_sets(edges: u64, taken: u64) -> u64 {
    let mut ways = 1;
    for step in 0..taken.min(edges - taken) {
        ways = ways * (edges - step) / (step + 1);
        if ways > MOST_EDGE_SETS {
            break;
        }
    }
    ways
}
