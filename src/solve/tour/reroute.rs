//! Routes through a few required vertices, the *stops*, in a graph whose other vertices are optional.
//!
//! A move takes out a few legs between stops, and joins the fragments again by shortest paths that avoid the rest: ruin
//! and recreate, with paths for links. A leg that finds no way is a fault. Moves are accepted as in annealing. The
//! weights are blurred and a vertex keeps only a few ways to reach it, so a path is cheap but need not be the cheapest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::graph::{Graph, Hop, MISSING, edges_of};
use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::parameters::reroute::*;
use crate::solve::part::blackboard::Blackboard;
use crate::solve::part::goal::Goal;
use crate::solve::part::member::Member;

/// What a look at an edge takes, and what a search and the rings hold for each vertex.
const LOOK_NANOSECONDS: f64 = 8.0;
const VERTEX_BYTES: f64 = 400.0;

/// A stretch of the ring that begins and ends at stops. The link of its first hop is not settled.
type Fragment = Vec<Hop>;

/// What a search knows of a vertex.
#[derive(Clone, Copy, Default)]
struct Mark {
    search: u64,
    /// The labels that were made for it and that went on from it, and their least and greatest cost.
    made: u32,
    settled: u32,
    least: f64,
    most: f64,
}

pub(super) struct Rerouter<'a> {
    graph: Graph<'a>,
    random: Rng,
    ring: Vec<Hop>,
    /// The faults of the ring and its cost, and the same of the best ring.
    price: (usize, f64),
    best: (usize, f64),
    /// The incumbent's cost when it was last looked at.
    known: Option<u64>,
    is_taken: Vec<bool>,
    marks: Vec<Mark>,
    searches: u64,
    looks: usize,
    spent: f64,
}

impl<'a> Rerouter<'a> {
    /// Whether there are stops and optional vertices, and the route is a cycle or has both of its ends given.
    pub(super) fn suits(part: &Instance) -> bool {
        let rules = (0..part.vertex_count()).map(|vertex| part.rule(vertex));
        let stops = rules.filter(|rule| rule.price(0).is_none());
        let ends = stops.clone().filter(|rule| rule.price(2).is_none()).count();
        (2..part.vertex_count() as usize).contains(&stops.count()) && [0, 2].contains(&ends)
    }

    pub(super) fn new(graph: Graph<'a>, seed: u64) -> Self {
        let worst = (usize::MAX, f64::INFINITY);
        Self {
            random: Rng::with_seed(seed),
            ring: Vec::new(),
            price: worst,
            best: worst,
            known: None,
            is_taken: vec![false; graph.count()],
            marks: vec![Mark::default(); graph.count()],
            searches: 0,
            looks: 0,
            spent: graph.setup_nanoseconds(),
            graph,
        }
    }

    /// Each stop alone, but for the ends of a path, which the depot joins.
    fn stops(&self) -> Vec<Fragment> {
        let (graph, alone) = (&self.graph, |stop| self.graph.stand_in(stop));
        let stops = (0..graph.depot).filter(|&vertex| graph.is_required(vertex));
        let (mut ends, inner): (Vec<_>, Vec<_>) = stops.partition(|&stop| graph.is_end(stop));
        ends.sort_by_key(|&end| graph.link(end, graph.depot, false).edge == MISSING);
        let joined = ends.into_iter().collect_tuple().map(|(last, first)| {
            vec![
                alone(last),
                graph.link(last, graph.depot, false),
                graph.link(graph.depot, first, false),
            ]
        });
        inner.into_iter().map(|stop| vec![alone(stop)]).chain(joined).collect()
    }

    /// Takes out a leg, one with a fault if there is any, and some that follow it or that random walks from it meet.
    fn ruin(&mut self) -> Vec<Fragment> {
        let (graph, ring, random) = (&self.graph, &mut self.ring, &mut self.random);
        let is_stop = |hop: &Hop| graph.is_required(hop.to);
        let last_stop = ring.iter().rposition(is_stop).unwrap_or(0);
        ring.rotate_left(last_stop + 1);
        let legs = ring.split_inclusive(is_stop).collect_vec();
        let leg_of: FxHashMap<_, _> = legs
            .iter()
            .enumerate()
            .flat_map(|(at, leg)| leg.iter().map(move |hop| (hop.to, at)))
            .collect();
        let faulty = legs.iter().positions(|leg| leg[0].edge == MISSING).collect_vec();
        let first = random
            .choice(faulty)
            .filter(|_| random.bool())
            .unwrap_or_else(|| random.usize(..legs.len()));
        let mut ruined = vec![first];
        for _ in 0..random.usize(..MOST_LEGS) {
            let leg = ruined[random.usize(..ruined.len())];
            let neighbours = [leg + 1, leg + legs.len() - 1].map(|at| at % legs.len());
            let starts = [legs[neighbours[1]].last(), random.choice(legs[leg])];
            let mut at = starts[random.usize(..2)].map_or(0, |hop| hop.to);
            let is_walked = random.bool() && at != graph.depot;
            let mut walk = (0..LONGEST_WALK).filter(|_| is_walked).filter_map(|_| {
                at = graph.part.edge(*random.choice(graph.part.edges_at(at))?).other(at);
                leg_of.get(&at).copied()
            });
            let met = walk.find(|leg| !ruined.contains(leg));
            ruined.push(met.unwrap_or_else(|| neighbours[random.usize(..2)]));
        }
        // The way through the depot stays, if the path's ends are given.
        ruined.retain(|&leg| {
            legs[leg][0].to != graph.depot || !graph.is_end(legs[leg][legs[leg].len() - 1].to)
        });
        let Some(&first) = ruined.first() else { return Vec::new() };
        let mut fragments: Vec<Fragment> = Vec::new();
        for at in (first..legs.len()).chain(0..first) {
            match fragments.last_mut().filter(|_| !ruined.contains(&at)) {
                Some(fragment) => fragment.extend(legs[at]),
                None => fragments.push(legs[at][legs[at].len() - 1..].to_vec()),
            }
        }
        fragments
    }

    /// Goes from one fragment to the nearest that is left, or to a random one, and at last back.
    fn recreate(
        &mut self,
        mut fragments: Vec<Fragment>,
        control: &Control,
    ) -> Result<Vec<Hop>, Stop> {
        self.is_taken.fill(false);
        fragments.iter().flatten().for_each(|hop| self.is_taken[hop.to as usize] = true);
        self.looks += self.is_taken.len() / 100 + 3 * self.ring.len();
        self.random.shuffle(&mut fragments);
        let is_shuffled = !self.ring.is_empty() && self.random.f64() < SHUFFLED;
        let mut ring = fragments.pop().unwrap_or_default();
        let inner_edge = |fragment: &[Hop], at: usize| {
            fragment.get(at).filter(|_| at > 0).map_or(MISSING, |hop| hop.edge)
        };
        while !fragments.is_empty() {
            control.check()?;
            let mut goals = FxHashMap::default();
            for (at, fragment) in
                fragments.iter().enumerate().take(if is_shuffled { 1 } else { usize::MAX })
            {
                if !self.graph.part.is_directed() {
                    goals.insert(
                        fragment[fragment.len() - 1].to,
                        (inner_edge(fragment, fragment.len() - 1), at),
                    );
                }
                goals.insert(fragment[0].to, (inner_edge(fragment, 1), at));
            }
            self.looks += goals.len();
            let from = Hop { edge: inner_edge(&ring, ring.len() - 1), ..ring[ring.len() - 1] };
            let mut leg = self.shortest_path(from, |vertex| goals.get(&vertex).map(|goal| goal.0));
            let arrival = leg.pop().unwrap_or(self.graph.stand_in(fragments[0][0].to));
            let next = fragments.swap_remove(goals[&arrival.to].1);
            ring.extend(leg.into_iter().chain([arrival]));
            if next[0].to == arrival.to {
                ring.extend(&next[1..]);
            } else {
                ring.extend(next.windows(2).rev().map(|pair| Hop { to: pair[0].to, ..pair[1] }));
            }
        }
        let (start, onward) = (ring[0].to, inner_edge(&ring, 1));
        let mut leg =
            self.shortest_path(ring[ring.len() - 1], |vertex| (vertex == start).then_some(onward));
        ring[0] = leg.pop().unwrap_or(self.graph.stand_in(start));
        ring.extend(leg);
        Ok(ring)
    }

    /// Takes a path over free vertices to any vertex with an `onward` edge. It is empty if none is found.
    fn shortest_path(&mut self, from: Hop, onward: impl Fn(u32) -> Option<u32>) -> Vec<Hop> {
        let (graph, random) = (&self.graph, &mut self.random);
        let (most_labels, blur) =
            (1 << random.u32(..=LABEL_DOUBLINGS), BLUR * random.f64().powi(3));
        let spread = if graph.part.forbids_pairs() { graph.fault } else { graph.pair_spread };
        self.searches += 1;
        // Each label has a hop and the label before it. Costs are never negative, and so are ordered as their bits.
        let (mut labels, mut heap) = (vec![(from, 0)], BinaryHeap::from([Reverse((0, 0))]));
        while let Some(Reverse((cost, label))) = heap.pop() {
            let (cost, last): (_, Hop) = (f64::from_bits(cost), labels[label].0);
            let earlier = |label: usize| {
                std::iter::successors(Some(label), |&at| Some(labels[at].1))
                    .take_while(|&at| at > 0)
            };
            if label > 0 && onward(last.to).is_some() {
                let mut path = earlier(label).map(|at| labels[at].0).collect_vec();
                path.iter().for_each(|hop| self.is_taken[hop.to as usize] = true);
                path.reverse();
                return path;
            }
            let mark = &mut self.marks[last.to as usize];
            let mut recent = earlier(labels[label].1).inspect(|_| self.looks += 1);
            if label > 0
                && (mark.settled >= most_labels
                    || mark.settled > 0 && recent.any(|at| labels[at].0.to == last.to))
            {
                continue;
            }
            drop(recent);
            mark.settled += 1;
            for hop in graph.hops(last.to, false).filter(|hop| hop.edge != last.edge) {
                self.looks += 1;
                let next =
                    if self.is_taken[hop.to as usize] { onward(hop.to) } else { Some(MISSING) };
                let Some(next) = next.filter(|&next| next != hop.edge) else { continue };
                let turns =
                    graph.turn(last.to, last.edge, hop.edge) + graph.turn(hop.to, hop.edge, next);
                let added = (hop.weight + turns - graph.prize(hop.to)).max(0.0) + HOP_COST;
                let cost = cost + added * (1.0 + blur * random.f64());
                let mark = &mut self.marks[hop.to as usize];
                if mark.search != self.searches {
                    *mark = Mark {
                        search: self.searches,
                        made: 0,
                        settled: 0,
                        least: cost,
                        most: cost,
                    };
                }
                if turns < graph.fault
                    && cost <= mark.least + spread
                    && (mark.made < most_labels || cost < mark.most)
                {
                    mark.most = if mark.made < most_labels {
                        mark.most.max(cost)
                    } else {
                        (mark.most + cost) / 2.0
                    };
                    (mark.made, mark.least) = (mark.made + 1, mark.least.min(cost));
                    heap.push(Reverse((cost.to_bits(), labels.len())));
                    labels.push((hop, label));
                    self.looks += 6;
                }
            }
        }
        Vec::new()
    }

    fn priced(&self, ring: &[Hop]) -> (usize, f64) {
        let (total, faults) = self.graph.price(ring);
        (faults, total)
    }
}

impl Member for Rerouter<'_> {
    fn spent(&self) -> f64 {
        self.spent
    }

    fn bytes(&self) -> f64 {
        self.graph.bytes() + VERTEX_BYTES * self.graph.count() as f64
    }

    fn advance(&mut self, board: &mut Blackboard, _: Goal, control: &Control) -> Result<(), Stop> {
        let incumbent = board.incumbent.as_ref().filter(|_| self.known != board.cost());
        if let Some(ring) = incumbent.and_then(|solution| self.graph.ring_of(solution.edges()))
            && !self.ring.is_empty()
        {
            (self.price, self.best, self.ring) = (self.priced(&ring), self.priced(&ring), ring);
        }
        let mut best = None;
        while LOOK_NANOSECONDS * (self.looks as f64) < self.graph.step_nanoseconds() {
            self.looks += 100;
            let is_stuck =
                self.price.0 > 0 && self.random.f64() * (self.ring.len() as f64) < RESTARTS;
            let fragments =
                if self.ring.is_empty() || is_stuck { self.stops() } else { self.ruin() };
            if fragments.is_empty() {
                continue;
            }
            let ring = self.recreate(fragments, control)?;
            let (price, stops) = (
                self.priced(&ring),
                ring.iter().filter(|hop| self.graph.is_required(hop.to)).count(),
            );
            let mean_leg = (price.1 - price.0 as f64 * self.graph.fault).abs() / stops as f64;
            let allowance = -HEAT * mean_leg * (1.0 - self.random.f64()).ln();
            if price < self.best {
                (self.best, best) = (price, (price.0 == 0).then(|| edges_of(&ring)));
            }
            if price <= (self.price.0, self.price.1 + allowance)
                || price.0 > 0 && price.0 == self.price.0
            {
                (self.price, self.ring) = (price, ring);
            }
        }
        self.spent += LOOK_NANOSECONDS * std::mem::take(&mut self.looks) as f64;
        if let Some(edges) = best {
            board.blend(self.graph.part, edges);
            self.spent += self.graph.offer_nanoseconds();
        }
        self.known = board.cost();
        Ok(())
    }
}
