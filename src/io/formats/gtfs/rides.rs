//! The rides that a passenger can take, as arcs.
//!
//! Trips of one route that make the same calls are a *pattern*, as in RAPTOR (Delling, Pajor and
//! Werneck, 2012), and each pattern has arcs of its own. Every arc starts where one may board and ends
//! where one may alight, so it passes over calls that allow only one of these. Two arcs in a row are a
//! change unless a connection says that one stays aboard.

use std::collections::HashMap;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::feed::Feed;
use super::times::{Call, Halt, clock, elapsed};
use super::transfers::Side;
use crate::io::network::{Connection, MOST_TURNS};
use crate::model::Edge;

/// The most arcs. A trip that first only picks up and then only sets down has one for each two calls.
const MOST_ARCS: usize = 20_000_000;

pub(super) struct Rides<'a> {
    pub(super) feed: &'a Feed,
    pub(super) edges: Vec<Edge>,
    /// The start and the end of each arc that is a ride. Walks come after those.
    pub(super) sides: Vec<[Side; 2]>,
    pub(super) connections: FxHashMap<[u32; 2], Connection>,
    pub(super) pattern_of: Vec<u32>,
    /// For each pattern, the arcs from its first call and those to its last.
    termini: Vec<[Vec<u32>; 2]>,
    /// How many links have no running time.
    pub(super) untimed: usize,
}

impl<'a> Rides<'a> {
    pub(super) fn new(feed: &'a Feed) -> Result<Self, String> {
        let (mut numbers, mut patterns) = (HashMap::new(), Vec::<Vec<&[Call]>>::new());
        let mut pattern_of = vec![u32::MAX; feed.trips.routes.len()];
        let singled_out = feed.transfers.singled_out();
        for calls in feed.trips.each() {
            let (trip, halts) = (calls[0].trip, calls.iter().map(|call| call.halt).collect_vec());
            let key = (feed.trips.routes[trip as usize], halts, singled_out.get(&trip));
            let pattern = *numbers.entry(key).or_insert(patterns.len());
            patterns.resize(numbers.len(), Vec::new());
            patterns[pattern].push(calls);
            pattern_of[trip as usize] = pattern as u32;
        }
        let (edges, sides, connections, termini) = Default::default();
        let mut rides = Self { feed, edges, sides, connections, pattern_of, termini, untimed: 0 };
        patterns.iter().try_for_each(|trips| rides.add_pattern(trips))?;
        Ok(rides)
    }

    fn add_pattern(&mut self, trips: &[&[Call]]) -> Result<(), String> {
        let (feed, pattern) = (self.feed, self.termini.len() as u32);
        let route = feed.trips.routes[trips[0][0].trip as usize];
        let halts = trips[0].iter().map(|call| call.halt).collect_vec();
        let (times, untimed) = clock(trips);
        let mut arriving = vec![Vec::new(); halts.len()];
        let mut leaving: Vec<Range<u32>> = Vec::new();
        let mut steps = 0;
        for (from, start) in halts.iter().enumerate() {
            let first = self.edges.len() as u32;
            let onward = halts.iter().enumerate().skip(from + 1).take_while(|_| start.boards);
            for (to, end) in onward.take_while_inclusive(|(_, end)| !(end.boards && end.alights)) {
                steps += 1;
                if self.edges.len().max(steps) == MOST_ARCS {
                    return Err(format!("the rides are past the limit of {MOST_ARCS} arcs"));
                }
                let ends = feed.vertex(start.stop).zip(feed.vertex(end.stop));
                if let Some((u, v)) = ends.filter(|(u, v)| u != v && end.alights) {
                    arriving[to].push(self.edges.len() as u32);
                    let weight = times[to][0] - times[from][1];
                    self.edges.push(Edge { u, v, colour: feed.colour(route), weight });
                    self.sides.push([start, end].map(|&Halt { stop, .. }| Side {
                        stop,
                        route,
                        pattern,
                    }));
                }
            }
            leaving.push(first..self.edges.len() as u32);
        }
        // A factor passes a station once, so staying aboard round a loop is one connection too.
        let mut arrivals: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (to, halt) in halts.iter().enumerate() {
            let earlier = arrivals.entry(feed.vertex(halt.stop)).or_default();
            earlier.extend((!arriving[to].is_empty()).then_some(to));
            for &from in earlier.iter().filter(|_| !leaving[to].is_empty()) {
                for (&e, f) in arriving[from].iter().cartesian_product(leaving[to].clone()) {
                    let connection = self.connection([e, f])?;
                    connection.aboard = Some(times[to][1] - times[from][0]);
                    // Stepping out does not make the vehicle leave sooner.
                    connection.change = connection.change.filter(|_| from != to);
                }
            }
        }
        self.untimed += untimed;
        self.termini.push([leaving.swap_remove(0).collect(), arriving.pop().unwrap_or_default()]);
        Ok(())
    }

    /// What holds for two arcs in a row, which at first is a plain change.
    pub(super) fn connection(&mut self, arcs: [u32; 2]) -> Result<&mut Connection, String> {
        if self.connections.len() as u64 == MOST_TURNS {
            return Err(format!("the connections are past the limit of {MOST_TURNS}"));
        }
        Ok(self.connections.entry(arcs).or_insert(Connection::CHANGE))
    }

    /// Lets passengers stay aboard from the end of a trip to the start of another. Returns for how
    /// many such pairs of trips that is not at one station.
    pub(super) fn link_trips(&mut self) -> Result<usize, String> {
        let (feed, mut apart) = (self.feed, 0);
        for &[before, after] in &feed.transfers.in_seat {
            let calls = feed.trips.calls_of(before).last().zip(feed.trips.calls_of(after).first());
            let Some((last, first)) =
                calls.filter(|(a, b)| feed.vertex(a.halt.stop) == feed.vertex(b.halt.stop))
            else {
                apart += 1;
                continue;
            };
            let times = last.times.zip(first.times);
            let wait =
                times.and_then(|([arrival, _], [_, left])| elapsed(arrival, left)).unwrap_or(0);
            let termini = |trip: u32| &self.termini[self.pattern_of[trip as usize] as usize];
            let (arriving, leaving) = (termini(before)[1].clone(), termini(after)[0].clone());
            for (e, f) in arriving.into_iter().cartesian_product(leaving) {
                let aboard = &mut self.connection([e, f])?.aboard;
                *aboard = Some(aboard.map_or(wait, |other| other.min(wait)));
            }
        }
        Ok(apart)
    }
}
