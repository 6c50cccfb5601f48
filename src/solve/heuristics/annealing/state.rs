//! A set of edges that need not be a solution, with what it costs at each vertex.
//!
//! A wrong degree and a forbidden pair are *faults*, which cost far more than anything else. Edge `e` has the halves
//! `2e` and `2e + 1`, and they share its weight in any way that adds up. With prices from a relaxation as those shares,
//! what a vertex costs above its least says how much it is to blame. Values are floating point and only guide.

use smallvec::SmallVec;

use crate::model::{Classes, Instance, VertexCost, pairs};
use crate::solve::parameters::annealing::STARTS;
use crate::solve::part::blackboard::Fractional;

/// One end of an edge.
#[derive(Clone, Copy)]
pub(super) struct Half {
    pub(super) vertex: u32,
    class: u32,
    term: f64,
}

#[derive(Clone)]
pub(super) struct Vertex<'a> {
    costs: VertexCost<'a>,
    /// Its allowed degrees with their prices.
    rule: &'a [(u32, u64)],
    pub(super) chosen: SmallVec<[u32; 4]>,
    /// Its halves' terms and their pairs.
    sum: f64,
    /// That with the price of its degree, and the least value without faults that it has been seen to have.
    pub(super) value: f64,
    pub(super) least: f64,
}

impl Vertex<'_> {
    #[inline(always)]
    pub(super) fn reduced_cost(&self) -> f64 {
        self.value - self.least
    }
}

#[derive(Clone)]
pub(super) struct State<'a> {
    part: &'a Instance,
    pub(super) halves: Vec<Half>,
    pub(super) vertices: Vec<Vertex<'a>>,
    pub(super) is_chosen: Vec<bool>,
    /// What a fault costs.
    pub(super) fault: f64,
    pub(super) total: f64,
}

impl<'a> State<'a> {
    pub(super) fn new(part: &'a Instance, classes: &'a Classes) -> Self {
        let halves = (0..2 * part.edge_count()).map(|half| {
            let (edge, side) = (part.edge(half / 2), half as usize % 2);
            Half {
                vertex: edge.ends()[side],
                class: classes.of_edge(half / 2)[side],
                term: edge.weight as f64 / 2.0,
            }
        });
        let vertex = |vertex| Vertex {
            costs: classes.cost(part, vertex),
            rule: part.rule(vertex).choices(),
            chosen: SmallVec::new(),
            sum: 0.0,
            value: 0.0,
            least: 0.0,
        };
        let heaviest = part.edges().iter().map(|edge| edge.weight).max().unwrap_or(0) as f64;
        let dearest = part.rules().iter().flat_map(|rule| {
            let price = |&(degree, price): &(u32, u64)| {
                price as f64
                    + f64::from(degree) * heaviest
                    + pairs(degree + 1) as f64 * part.pair_range().1 as f64
            };
            rule.between(0, part.edge_count())
                .iter()
                .map(price)
                .chain(rule.one_way().into_iter().flatten().map(|price| price as f64))
        });
        Self {
            part,
            halves: halves.collect(),
            vertices: (0..part.vertex_count()).map(vertex).collect(),
            is_chosen: vec![false; part.edges().len()],
            fault: 4096.0 * dearest.fold(1.0, f64::max),
            total: 0.0,
        }
    }

    /// Shares the weights as a fractional says. The state must be reset next.
    pub(super) fn follow(&mut self, fractional: &Fractional) {
        for ((ends, edge), price) in
            self.halves.chunks_exact_mut(2).zip(self.part.edges()).zip(&fractional.prices)
        {
            let price = price.clamp(-self.fault / 256.0, self.fault / 256.0);
            (ends[0].term, ends[1].term) = (edge.weight as f64 + price, -price);
        }
    }

    pub(super) fn reset(&mut self, edges: impl Iterator<Item = u32>) {
        self.is_chosen.fill(false);
        self.vertices.iter_mut().for_each(|vertex| vertex.chosen.clear());
        for edge in edges {
            self.is_chosen[edge as usize] = true;
            for half in [2 * edge, 2 * edge + 1] {
                self.vertices[self.halves[half as usize].vertex as usize].chosen.push(half);
            }
        }
        self.total = 0.0;
        for vertex in 0..self.vertices.len() {
            let at = &self.vertices[vertex];
            let sum = (0..at.chosen.len())
                .map(|index| self.against(at, at.chosen[index], &at.chosen[..index]))
                .sum();
            let value = sum + self.price(at, at.chosen.len(), || at.chosen[0]);
            (self.vertices[vertex].sum, self.vertices[vertex].value) = (sum, value);
            self.total += value;
        }
    }

    /// Sets each vertex's least value to the best that a few greedy choices among some of its halves reach.
    pub(super) fn guess_least(&mut self, vertex: u32, halves: &[u32]) {
        let at = &self.vertices[vertex as usize];
        let mut least = self.price(at, 0, || 0).min(at.value);
        for &first in halves.iter().take(STARTS) {
            let (mut chosen, mut sum) =
                (SmallVec::<[u32; 8]>::from_slice(&[first]), self.halves[first as usize].term);
            loop {
                least = least.min(sum + self.price(at, chosen.len(), || first));
                let others = halves
                    .iter()
                    .filter(|half| !chosen.contains(half))
                    .map(|&half| (self.against(at, half, &chosen), half));
                let best = (chosen.len() < at.costs.rule().most().min(8) as usize)
                    .then(|| others.min_by(|a, b| a.0.total_cmp(&b.0)));
                let Some((added, half)) = best.flatten() else { break };
                sum += added;
                chosen.push(half);
            }
        }
        self.vertices[vertex as usize].least = if self.is_faulty(least) { 0.0 } else { least };
    }

    #[inline(always)]
    pub(super) fn is_faulty(&self, value: f64) -> bool {
        value > self.fault / 2.0
    }

    #[inline(always)]
    pub(super) fn at(&self, half: u32) -> &Vertex<'a> {
        &self.vertices[self.halves[half as usize].vertex as usize]
    }

    /// What a half costs with its pairs among others.
    #[inline(always)]
    fn against(&self, at: &Vertex, half: u32, others: &[u32]) -> f64 {
        let Half { class, mut term, .. } = self.halves[half as usize];
        for &other in others {
            if other != half {
                term += self.pair(at, class, other);
            }
        }
        term
    }

    #[inline(always)]
    fn pair(&self, at: &Vertex, class: u32, other: u32) -> f64 {
        at.costs
            .pair(class, self.halves[other as usize].class)
            .map_or(self.fault, |cost| cost as i64 as f64)
    }

    /// The price of a degree; `only` gives the half if there is just one.
    #[inline(always)]
    fn price(&self, at: &Vertex, degree: usize, only: impl FnOnce() -> u32) -> f64 {
        let mut distance = usize::MAX;
        for &(allowed, price) in at.rule {
            if allowed as usize == degree && degree == 1 && self.part.is_directed() {
                return at
                    .costs
                    .alone(self.halves[only() as usize].class)
                    .map_or(self.fault, |price| price as f64);
            } else if allowed as usize == degree {
                return price as i64 as f64;
            }
            distance = distance.min(degree.abs_diff(allowed as usize));
        }
        self.fault * distance as f64
    }

    /// The sum and the value of a half's vertex if its edge were flipped.
    #[inline(always)]
    pub(super) fn flipped(&self, half: u32) -> (f64, f64) {
        let (at, own) = (self.at(half), self.against(self.at(half), half, &self.at(half).chosen));
        if self.is_chosen[half as usize / 2] {
            (
                at.sum - own,
                at.sum - own
                    + self.price(at, at.chosen.len() - 1, || at.chosen[0] ^ at.chosen[1] ^ half),
            )
        } else {
            (at.sum + own, at.sum + own + self.price(at, at.chosen.len() + 1, || half))
        }
    }

    /// The value of a vertex if it took `half`, which would make its sum `sum`, and gave up `other`.
    #[inline(always)]
    pub(super) fn swapped(&self, half: u32, sum: f64, other: u32) -> f64 {
        let at = self.at(half);
        sum - self.against(at, other, &at.chosen)
            - self.pair(at, self.halves[half as usize].class, other)
            + self.price(at, at.chosen.len(), || half)
    }

    /// Whether one more edge brings a vertex no further from an allowed degree, or one fewer.
    #[inline(always)]
    pub(super) fn may_move(&self, vertex: u32) -> [bool; 2] {
        let at = &self.vertices[vertex as usize];
        let degree = at.chosen.len() as u32;
        [degree < at.rule[at.rule.len() - 1].0, degree > at.rule[0].0]
    }

    pub(super) fn flip(&mut self, edge: u32) {
        for half in [2 * edge, 2 * edge + 1] {
            let (sum, value) = self.flipped(half);
            let at = &mut self.vertices[self.halves[half as usize].vertex as usize];
            self.total += value - at.value;
            (at.sum, at.value, at.least) = (sum, value, at.least.min(value));
            match at.chosen.iter().position(|&other| other == half) {
                Some(place) => _ = at.chosen.swap_remove(place),
                None => at.chosen.push(half),
            }
        }
        self.is_chosen[edge as usize] ^= true;
    }
}
