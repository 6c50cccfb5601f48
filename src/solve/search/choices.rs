//! Every set of edges that a vertex may have, with its cost.
//!
//! A solution is a choice at each vertex such that the two ends of every edge agree, and it costs the
//! sum of its choices. An edge's weight is paid at its first end. Costs are divided by their greatest
//! common divisor, so that bounds round up as far as they can.

use std::ops::Range;

use itertools::Itertools;

use crate::control::{Control, Stop};
use crate::model::Instance;

pub(super) struct Choices<'a> {
    pub(super) part: &'a Instance,
    /// The first choice of each vertex.
    firsts: Vec<u32>,
    costs: Vec<u64>,
    member_starts: Vec<u32>,
    /// The edges of each choice, as ascending positions in its vertex's list of edges.
    members: Vec<u32>,
    /// The position of each edge at its two ends.
    positions: Vec<[u32; 2]>,
    /// What a cost of 1 here is in the part.
    pub(super) unit: u64,
    /// No solution costs more.
    pub(super) ceiling: u64,
}

impl<'a> Choices<'a> {
    /// The sum over the vertices of their choices times their degree, which a pass over all choices takes.
    pub(super) fn size(part: &Instance) -> f64 {
        let at_vertex = |vertex| {
            let degree = part.degree(vertex);
            let ways = |&(taken, _): &(u32, u64)| {
                let factors = (0..taken.min(degree - taken).min(100))
                    .map(|k| f64::from(degree - k) / f64::from(k + 1));
                factors.product::<f64>()
            };
            f64::from(degree) * part.rule(vertex).choices().iter().map(ways).sum::<f64>()
        };
        (0..part.vertex_count()).map(at_vertex).sum()
    }

    pub(super) fn new(part: &'a Instance, control: &Control) -> Result<Self, Stop> {
        let mut all = Self {
            part,
            firsts: vec![0],
            costs: Vec::new(),
            member_starts: vec![0],
            members: Vec::new(),
            positions: vec![[0; 2]; part.edges().len()],
            unit: 0,
            ceiling: 0,
        };
        let mut colours = Vec::new();
        for vertex in 0..part.vertex_count() {
            let edges = part.edges_at(vertex);
            for (position, &edge) in (0..).zip(edges) {
                all.positions[edge as usize][usize::from(part.edge(edge).v == vertex)] = position;
            }
            for &(degree, price) in part.rule(vertex).choices() {
                for members in (0..edges.len() as u32).combinations(degree as usize) {
                    control.check_step(all.costs.len())?;
                    let chosen =
                        members.iter().map(|&position| part.edge(edges[position as usize]));
                    colours.clear();
                    colours.extend(chosen.clone().map(|edge| edge.colour));
                    let weight: u64 =
                        chosen.filter(|edge| edge.u == vertex).map(|edge| edge.weight).sum();
                    all.costs.push(price + weight + part.reload_cost(&mut colours));
                    all.members.extend(members);
                    all.member_starts.push(all.members.len() as u32);
                }
            }
            all.firsts.push(all.costs.len() as u32);
        }
        all.unit =
            all.costs.iter().fold(0, |divisor, cost| num_integer::gcd(divisor, *cost)).max(1);
        all.costs.iter_mut().for_each(|cost| *cost /= all.unit);
        let dearest = |vertex| all.at(vertex).map(|choice| all.cost(choice)).max().unwrap_or(0);
        let sum = (0..part.vertex_count()).map(dearest).fold(0, u64::saturating_add);
        all.ceiling = sum.min(crate::limits::COST / all.unit);
        Ok(all)
    }

    pub(super) fn count(&self) -> usize {
        self.costs.len()
    }

    pub(super) fn at(&self, vertex: u32) -> Range<u32> {
        self.firsts[vertex as usize]..self.firsts[vertex as usize + 1]
    }

    #[inline]
    pub(super) fn cost(&self, choice: u32) -> u64 {
        self.costs[choice as usize]
    }

    #[inline]
    pub(super) fn members(&self, choice: u32) -> &[u32] {
        &self.members[self.member_starts[choice as usize] as usize
            ..self.member_starts[choice as usize + 1] as usize]
    }

    /// The two ends of an edge, each with the edge's position there.
    #[inline]
    pub(super) fn ends(&self, edge: u32) -> [(u32, u32); 2] {
        let (ends, positions) = (self.part.edge(edge).ends(), self.positions[edge as usize]);
        [0, 1].map(|end| (ends[end], positions[end]))
    }

    /// How much dearer than its best choice a middling choice of a middling vertex is; at least 1.
    pub(super) fn typical_spread(&self) -> f64 {
        let spread = |vertex| {
            let costs = self
                .at(vertex)
                .map(|choice| self.cost(choice))
                .sorted_unstable()
                .dedup()
                .collect_vec();
            (costs.len() > 1).then(|| costs[(costs.len() - 1).div_ceil(3)] - costs[0])
        };
        let step = (self.part.vertex_count() as usize / 1000).max(1);
        let spreads = (0..self.part.vertex_count())
            .step_by(step)
            .filter_map(spread)
            .sorted_unstable()
            .collect_vec();
        spreads.get(spreads.len() / 2).map_or(1.0, |&spread| spread as f64)
    }
}
