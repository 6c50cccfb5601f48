//! A part as the search sees it.
//!
//! A *choice* is a set of edges that one vertex may have. A solution is a choice at each vertex such that
//! the two ends of every edge agree, and it costs the sum of its choices. An edge's weight is paid at its
//! first end. Costs count in a unit that divides them all, so that bounds round up as far as they can.

use itertools::Itertools;

use crate::model::{Classes, Instance, limits};
use crate::solve::parameters::search::{SAMPLES, VERTICES};
use crate::solve::part::unit::unit;

#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub(super) part: &'a Instance,
    pub(super) classes: &'a Classes,
    /// What a cost of 1 here is in the part.
    pub(super) unit: u64,
    /// No solution costs more.
    pub(super) ceiling: u64,
    /// How much dearer than its best choice a middling choice of a middling vertex is; at least 1.
    pub(super) spread: f64,
    /// The number of choices, forbidden ones included unless directions forbid them.
    pub(super) choices: f64,
    pub(super) has_parallel_edges: bool,
}

impl<'a> Problem<'a> {
    pub(super) fn new(part: &'a Instance, classes: &'a Classes) -> Self {
        let unit = unit(part);
        Self {
            part,
            classes,
            unit,
            ceiling: part.cost_ceiling().min(limits::COST) / unit,
            spread: (typical_spread(part) / unit).max(1) as f64,
            choices: (0..part.vertex_count()).map(|vertex| count_choices(part, vertex)).sum(),
            has_parallel_edges: has_parallel_edges(part),
        }
    }

    /// The least target that leaves only solutions below `cutoff`, which is in the part's costs.
    pub(super) fn cutoff(&self, cutoff: Option<u64>) -> u64 {
        cutoff.map_or(u64::MAX, |cost| cost.div_ceil(self.unit)).min(self.ceiling + 1)
    }

    /// Integer prices count in this many parts of a unit, so that rounding them is small beside `temperature`.
    pub(super) fn scale(&self, temperature: f64) -> u64 {
        let most = ((1 << 60) / self.ceiling.max(1)).clamp(1, u32::MAX.into());
        ((6.0 / temperature).ceil() as u64).clamp(1, most)
    }
}

fn has_parallel_edges(part: &Instance) -> bool {
    let mut last_met = vec![u32::MAX; part.vertex_count() as usize];
    (0..part.vertex_count()).any(|vertex| {
        let mut others = part.edges_at(vertex).iter().map(|&edge| part.edge(edge).other(vertex));
        others.any(|other| std::mem::replace(&mut last_met[other as usize], vertex) == vertex)
    })
}

pub(crate) fn count_choices(part: &Instance, vertex: u32) -> f64 {
    let degree = part.degree(vertex);
    let arcs_in =
        part.edges_at(vertex).iter().filter(|&&edge| part.enters(edge, vertex)).count() as f64;
    let ways = |&(taken, _): &(u32, u64)| match taken {
        2 if part.is_directed() => arcs_in * (f64::from(degree) - arcs_in),
        // A hundred factors are already past every limit.
        _ => (0..taken.min(degree - taken).min(100))
            .map(|k| f64::from(degree - k) / f64::from(k + 1))
            .product(),
    };
    part.rule(vertex).between(0, degree).iter().map(ways).sum()
}

/// Judged from a few random choices at a few hundred vertices.
fn typical_spread(part: &Instance) -> u64 {
    let mut random = fastrand::Rng::with_seed(0);
    let spread = |vertex| {
        let (edges, rule) =
            (part.edges_at(vertex), part.rule(vertex).between(0, part.degree(vertex)));
        let sample = |_| {
            let degree = random.choice(rule)?.0 as usize;
            let mut chosen = random.choose_multiple(edges.iter().copied(), degree);
            chosen.sort_unstable();
            let weights = chosen.iter().map(|&edge| part.edge(edge).weight / 2).sum::<u64>();
            Some(part.cost_of(vertex, &chosen).ok()? + weights)
        };
        let costs = (0..SAMPLES).filter_map(sample).sorted_unstable().dedup().collect_vec();
        (costs.len() > 1).then(|| costs[(costs.len() - 1).div_ceil(3)] - costs[0])
    };
    let step = (part.vertex_count() as usize / VERTICES).max(1);
    let spreads =
        (0..part.vertex_count()).step_by(step).filter_map(spread).sorted_unstable().collect_vec();
    spreads.get(spreads.len() / 2).copied().unwrap_or(1)
}
