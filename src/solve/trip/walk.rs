//! Cheapest walks between the two ends of a trip, by Dijkstra's algorithm on moves along edges.
//!
//! Move `2e` goes along edge `e` from its first end to its second, and `2e + 1` back. A walk may repeat a vertex, but
//! never turns back along the edge that it came by. At a hub only the two cheapest arrivals of each class matter, and
//! a class is left again only when that has become cheaper, so the work there follows the pairs of classes.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::control::{Control, Stop};
use crate::model::{Classes, Instance, limits};

/// Distances stop here, past the cost of every solution.
pub(super) const FAR: u64 = limits::COST + 1;

/// A vertex with more edges is handled by classes.
const HUB_DEGREE: usize = 12;

const NONE: u32 = u32::MAX;

pub(super) fn head(part: &Instance, step: u32) -> u32 {
    part.edge(step / 2).ends()[1 - step as usize % 2]
}

/// What one search has seen of a class at a hub.
struct Gate {
    edges: Vec<u32>,
    arrivals: [u64; 2],
    departure: u64,
}

/// One search from `source`. It keeps its arrays from one use to the next.
pub(super) struct Walker<'a> {
    part: &'a Instance,
    classes: &'a Classes,
    source: u32,
    sink: u32,
    /// For each move, the least cost of a walk that ends with it, and the move before.
    pub(super) costs: Vec<u64>,
    before: Vec<u32>,
    pub(super) reached: Vec<u32>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    gates: FxHashMap<u32, Vec<Gate>>,
    pub(super) nanoseconds: f64,
}

impl<'a> Walker<'a> {
    pub(super) fn new(part: &'a Instance, classes: &'a Classes) -> Self {
        let moves = 2 * part.edges().len();
        Self {
            part,
            classes,
            source: 0,
            sink: 0,
            costs: vec![FAR; moves],
            before: vec![NONE; moves],
            reached: Vec::new(),
            queue: BinaryHeap::new(),
            gates: FxHashMap::default(),
            nanoseconds: 0.0,
        }
    }

    /// `beyond` gives a consistent lower bound on the cost after a move, or `None` for a move that is closed.
    pub(super) fn start(&mut self, [source, sink]: [u32; 2], beyond: &impl Fn(u32) -> Option<u64>) {
        self.reached.drain(..).for_each(|step| self.costs[step as usize] = FAR);
        self.queue.clear();
        self.gates.clear();
        (self.source, self.sink) = (source, sink);
        for &edge in self.part.edges_at(source) {
            self.relax(edge, source, (0, NONE), beyond);
        }
    }

    /// Goes on to the next move into the sink, and returns it with its cost. Without one below `limit`,
    /// returns what every further walk costs at least.
    pub(super) fn next_arrival(
        &mut self,
        limit: u64,
        beyond: &impl Fn(u32) -> Option<u64>,
        control: &Control,
    ) -> Result<(Option<u32>, u64), Stop> {
        for count in 0.. {
            control.check_step(count)?;
            let Some(Reverse((estimate, step))) = self.queue.pop() else { break };
            let (cost, vertex) = (self.costs[step as usize], head(self.part, step));
            self.nanoseconds += 150.0;
            if estimate >= limit {
                return Ok((None, estimate.min(FAR)));
            } else if Some(estimate - cost) != beyond(step) {
                continue;
            } else if vertex == self.sink {
                return Ok((Some(step), estimate));
            }
            let rule = self.part.rule(vertex).choices();
            self.pass(vertex, (cost + rule[1].1 - rule[0].1, step), beyond);
        }
        Ok((None, FAR))
    }

    /// The moves of the walk that ends with this one, from the last to the first.
    pub(super) fn back_from(&self, step: u32) -> Vec<u32> {
        std::iter::successors(Some(step), |&step| {
            Some(self.before[step as usize]).filter(|&step| step != NONE)
        })
        .collect()
    }

    /// Goes on from a vertex, where `cost` has been paid on arriving by `step`.
    fn pass(
        &mut self,
        vertex: u32,
        (cost, step): (u64, u32),
        beyond: &impl Fn(u32) -> Option<u64>,
    ) {
        let (part, classes) = (self.part, self.classes);
        let (costs, edges) = (classes.cost(part, vertex), part.edges_at(vertex));
        let class = |edge| classes.of_end(part, edge, vertex);
        let arriving = class(step / 2);
        if edges.len() <= HUB_DEGREE {
            for &edge in edges.iter().filter(|&&edge| edge != step / 2) {
                if let Some(pair) = costs.pair(arriving, class(edge)) {
                    self.relax(edge, vertex, (cost + pair, step), beyond);
                }
            }
            return;
        }
        let mut gates = self.gates.remove(&vertex).unwrap_or_else(|| {
            let gate = |_| Gate { edges: Vec::new(), arrivals: [u64::MAX; 2], departure: u64::MAX };
            let mut gates: Vec<Gate> = costs.classes.iter().map(gate).collect();
            edges.iter().for_each(|&edge| gates[class(edge) as usize].edges.push(edge));
            gates
        });
        let [best, second] = gates[arriving as usize].arrivals;
        if cost < second {
            gates[arriving as usize].arrivals = [cost.min(best), cost.max(best)];
            for leaving in if cost < best { 0..gates.len() as u32 } else { arriving..arriving + 1 }
            {
                let gate = &mut gates[leaving as usize];
                self.nanoseconds += 5.0;
                let Some(cost) = costs
                    .pair(arriving, leaving)
                    .map(|pair| cost + pair)
                    .filter(|&cost| cost < gate.departure)
                else {
                    continue;
                };
                if leaving != arriving {
                    gate.departure = cost;
                }
                for &edge in gate.edges.iter().filter(|&&edge| edge != step / 2) {
                    self.relax(edge, vertex, (cost, step), beyond);
                }
            }
        }
        self.gates.insert(vertex, gates);
    }

    #[inline]
    fn relax(
        &mut self,
        edge: u32,
        tail: u32,
        (cost, before): (u64, u32),
        beyond: &impl Fn(u32) -> Option<u64>,
    ) {
        let along = self.part.edge(edge);
        let (step, cost) = (2 * edge + along.side(tail) as u32, cost.saturating_add(along.weight));
        if cost < self.costs[step as usize]
            && along.other(tail) != self.source
            && let Some(rest) = beyond(step)
        {
            if self.costs[step as usize] == FAR {
                self.reached.push(step);
            }
            (self.costs[step as usize], self.before[step as usize]) = (cost, before);
            self.queue.push(Reverse((cost + rest, step)));
        }
    }
}
