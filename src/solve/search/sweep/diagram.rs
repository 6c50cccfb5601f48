//! The live choices of one vertex as a decision diagram over its free edges, in a sweep's order.
//!
//! Excess and cost are paid as early as they are certain, so a path's sum so far is the least that any
//! completion pays. Nodes with the same future are one, which merges states that differ only in the past.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::solve::search::domain::Domain;
use crate::solve::search::prices::Priced;

/// Leaving or taking one edge from one node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Arc {
    pub(super) to: u32,
    pub(super) excess: u64,
    pub(super) cost: u64,
}

impl Arc {
    /// Past every slack, and still far from overflow when three are added.
    pub(super) const MISSING: Self = Self { to: 0, excess: u64::MAX / 3, cost: 0 };
}

/// The diagrams of all vertices.
#[derive(Default)]
pub(super) struct Diagrams {
    nodes: Vec<[Arc; 2]>,
    /// For each step of the sweep and each end of its edge, the nodes that decide the edge there.
    levels: Vec<[Range<usize>; 2]>,
    /// The sum of each vertex's least cost.
    pub(super) cost: u64,
    /// The sum of each vertex's least excess.
    pub(super) excess: i128,
}

impl Diagrams {
    /// `order` holds every slot. No live choice may have an excess past `u64::MAX / 3`.
    pub(super) fn new(domain: &Domain, priced: &Priced, order: &[u32]) -> Self {
        let mut step_of = vec![u32::MAX; order.len()];
        (0..).zip(order).for_each(|(step, &edge)| step_of[edge as usize] = step);
        let mut all = Self { levels: vec![Default::default(); order.len()], ..Self::default() };
        let (mut steps, mut taken, mut known) = (Vec::new(), Vec::new(), FxHashMap::default());
        for vertex in domain.vertices() {
            // Each path is the steps that it takes among those not yet built, and an arc to what follows.
            taken.clear();
            let mut paths: Vec<(Range<usize>, Arc)> = Vec::new();
            let least = domain.at(vertex).map(|choice| priced.excess[choice]).min().unwrap_or(0);
            all.excess += least;
            for choice in domain.at(vertex) {
                let start = taken.len();
                taken.extend(domain.members(choice).iter().map(|&half| step_of[half as usize / 2]));
                taken[start..].sort_unstable();
                let arc = Arc {
                    to: 0,
                    excess: (priced.excess[choice] - least) as u64,
                    cost: domain.cost(choice),
                };
                paths.push((start..taken.len(), arc));
            }
            let padded = |range: &Range<usize>| taken[range.clone()].iter().chain([&u32::MAX]);
            paths.sort_unstable_by(|a, b| padded(&a.0).cmp(padded(&b.0)));
            steps.clear();
            steps.extend(
                domain.slots.halves_at(vertex).iter().map(|&half| step_of[half as usize / 2]),
            );
            steps.sort_unstable();
            for &step in steps.iter().rev() {
                let first = all.nodes.len();
                known.clear();
                all.build_level(step, &mut paths, &taken, &mut known);
                let end = domain.slots.half(order[step as usize] as usize, vertex) as usize % 2;
                all.levels[step as usize][end] = first..all.nodes.len();
            }
            all.cost = all.cost.saturating_add(paths[0].1.cost);
        }
        all
    }

    /// Joins each two paths that differ only in their last step. The one that takes it comes first.
    fn build_level(
        &mut self,
        step: u32,
        paths: &mut Vec<(Range<usize>, Arc)>,
        taken: &[u32],
        known: &mut FxHashMap<[Arc; 2], u32>,
    ) {
        let (mut read, mut written) = (0, 0);
        while let Some((mut prefix, arc)) = paths.get(read).cloned() {
            read += 1;
            let mut node = [arc, Arc::MISSING];
            if taken[prefix.clone()].last() == Some(&step) {
                prefix.end -= 1;
                let sibling = paths
                    .get(read)
                    .filter(|(other, _)| taken[other.clone()] == taken[prefix.clone()]);
                read += usize::from(sibling.is_some());
                node = [sibling.map_or(Arc::MISSING, |&(_, arc)| arc), arc];
            }
            let present = |arc: &Arc| *arc != Arc::MISSING;
            let excess = node[0].excess.min(node[1].excess);
            let cost = node.into_iter().filter(present).map(|arc| arc.cost).min().unwrap_or(0);
            for arc in node.iter_mut().filter(|arc| present(arc)) {
                (arc.excess, arc.cost) = (arc.excess - excess, arc.cost - cost);
            }
            let count = known.len() as u32;
            let to = *known.entry(node).or_insert(count);
            self.nodes.extend((to == count).then_some(node));
            paths[written] = (prefix, Arc { to, excess, cost });
            written += 1;
        }
        paths.truncate(written);
    }

    /// The nodes of both ends at a step.
    pub(super) fn level(&self, step: usize) -> [&[[Arc; 2]]; 2] {
        self.levels[step].clone().map(|nodes| &self.nodes[nodes])
    }
}
