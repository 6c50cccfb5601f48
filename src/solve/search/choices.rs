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

/// How many choices a part has, and how many pairs of a choice and an edge at its vertex.
pub(super) struct Size {
    pub(super) choices: f64,
    pub(super) pairs: f64,
}

impl Size {
    /// What a search holds however far it gets.
    pub(super) fn bytes(&self, part: &Instance) -> f64 {
        let most_members = part.rules().iter().map(|rule| rule.most()).max().unwrap_or(0);
        let members = (self.choices * f64::from(most_members)).min(self.pairs);
        150.0 * self.choices
            + 12.0 * members
            + self.pairs / 2.0
            + 400.0 * f64::from(part.edge_count())
    }
}

impl<'a> Choices<'a> {
    pub(super) fn size(part: &Instance) -> Size {
        let mut size = Size { choices: 0.0, pairs: 0.0 };
        for vertex in 0..part.vertex_count() {
            let degree = part.degree(vertex);
            for &(taken, _) in part.rule(vertex).choices() {
                // A hundred factors are already past every limit.
                let factors = 0..taken.min(degree - taken).min(100);
                let ways: f64 = factors.map(|k| f64::from(degree - k) / f64::from(k + 1)).product();
                size.choices += ways;
                size.pairs += ways * f64::from(degree);
            }
        }
        size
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
                    colours.extend(members.iter().map(|&position| edges[position as usize]));
                    let weight: u64 =
                        chosen.filter(|edge| edge.u == vertex).map(|edge| edge.weight).sum();
                    all.costs.push(price + weight + part.pairs_cost(vertex, &colours).unwrap_or(0));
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
