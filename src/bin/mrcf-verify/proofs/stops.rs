//! The proof `stops`: no walk through a few stops is cheap, unless it repeats a vertex that it still remembers.
//!
//! The verifier searches for such a walk itself. Dijkstra's algorithm gives the legs to each stop, Held and Karp's
//! recurrence their best orders, and the two together are the estimate that keeps an A* search small.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::input::cursor::Cursor;
use crate::problem::costs::MOST_COST;
use crate::problem::part::{End, Part};
use crate::verdict::{Bound, Failure};

const MOST_STOPS: usize = 20;

/// More than any length that matters. A length is a cost times `scale`, and 1 more for each edge.
const FAR: u128 = 1 << 100;

struct Route<'a> {
    part: &'a Part,
    start: usize,
    goal: usize,
    stops: Vec<usize>,
    scale: u128,
    /// By ports and ends, the length from leaving by the end to arriving at the port.
    legs: Vec<Vec<u128>>,
    /// By sets of stops and ports, the length from the port, which comes next, through those to the goal.
    orders: Vec<Vec<u128>>,
}

/// Looks for a walk below the bound.
pub fn check(part: &Part, lines: &mut Cursor) -> Result<Bound, Failure> {
    let count = part.vertex_count();
    let (start, bound) = (lines.index("vertex", count)?, lines.number::<u64>()?);
    let (split, mut ends, mut stops) = (lines.number::<usize>()?, Vec::new(), Vec::new());
    for vertex in 0..count {
        match part.rule(vertex) {
            [away, visit] if (away.count, visit.count) == (0, 2) && away.price <= visit.price => {}
            [only] if only.count == 1 => ends.push(vertex),
            [only] if only.count == 2 => stops.push(vertex),
            _ => {
                return Err(
                    lines.reject(format_args!("vertex {} has the wrong degrees", vertex + 1))
                );
            }
        }
    }
    let goal = match ends[..] {
        [first, second] if ends.contains(&start) => first + second - start,
        [] if stops.contains(&start) => start,
        _ => return Err(lines.reject("the start must be one of two ends, or a stop of a cycle")),
    };
    stops.retain(|&stop| stop != start);
    lines.require(
        stops.len() <= MOST_STOPS,
        format_args!("there are more than {MOST_STOPS} stops"),
    )?;
    // For each vertex, a bit for each `once` step that is about it, and for each that lists it.
    let (mut memory, mut steps) = (vec![(0, 0); count], 0);
    while lines.take_if("once")? {
        let bit = 1u128
            .checked_shl(steps)
            .ok_or_else(|| lines.reject("more than 128 vertices are watched"))?;
        memory[lines.index("vertex", count)?].0 |= bit;
        lines.set("at", "vertex", count)?.into_iter().for_each(|vertex| memory[vertex].1 |= bit);
        steps += 1;
    }
    let (scale, legs, orders) = (count as u128 + 1, Vec::new(), Vec::new());
    let mut route = Route { part, start, goal, stops, scale, legs, orders };
    route.prepare(split);
    let base: u128 = (0..count).map(|vertex| u128::from(part.rule(vertex)[0].price)).sum();
    let limit = u128::from(bound).saturating_sub(base) * scale;
    lines.require(
        !route.has_walk_below(limit, &memory),
        format_args!("a walk costs less than {bound}"),
    )?;
    Ok(Bound::within(bound.into(), part.cost_ceiling().min(MOST_COST.into()) as u64))
}

impl Route<'_> {
    /// Those that the vertex's rule admits.
    fn ends_at(&self, vertex: usize) -> impl Iterator<Item = End> {
        let degree = self.part.rule(vertex)[0];
        self.part.ends_at(vertex).iter().copied().filter(move |&end| degree.admits(end))
    }

    fn length(&self, end: End) -> u128 {
        u128::from(self.part.weight(end)) * self.scale + 1
    }

    /// Passing a vertex by two ends. No route goes straight back, except to close a cycle.
    fn turn(&self, arrival: End, leaving: End) -> u128 {
        let (vertex, before) = (self.part.vertex(arrival), self.part.neighbour(arrival));
        let is_back =
            before == self.part.neighbour(leaving) && ![vertex, before].contains(&self.start);
        let rule = self.part.rule(vertex);
        let toll = rule[rule.len() - 1].price - rule[0].price;
        let pair =
            (arrival != leaving && !is_back).then(|| self.part.pair(arrival, leaving)).flatten();
        pair.map_or(FAR, |pair| u128::from(pair + toll) * self.scale)
    }

    /// A *port* is the goal, a stop with more than `split` edges, or an end of another stop.
    fn prepare(&mut self, split: usize) {
        let mut ports = vec![(0, self.goal, None)];
        for (place, &stop) in self.stops.iter().enumerate() {
            match self.part.ends_at(stop) {
                ends if ends.len() <= split => {
                    ports.extend(ends.iter().map(|&end| (1 << place, stop, Some(end))))
                }
                _ => ports.push((1 << place, stop, None)),
            }
        }
        self.legs = ports.iter().map(|&(_, vertex, only)| self.legs_to(vertex, only)).collect();
        let between = |&(_, stop, arrival): &(usize, usize, Option<End>), legs: &Vec<u128>| {
            let turn = |end| arrival.map_or(0, |arrival| self.turn(arrival, end));
            self.ends_at(stop).map(|end| turn(end) + legs[end.index()]).fold(FAR, u128::min)
        };
        let between = ports
            .iter()
            .map(|from| self.legs.iter().map(|to| between(from, to)).collect_vec())
            .collect_vec();
        self.orders = vec![vec![FAR; ports.len()]; 1 << self.stops.len()];
        self.orders[0][0] = 0;
        for set in 1..self.orders.len() {
            for (port, &(bit, ..)) in ports.iter().enumerate().filter(|port| set & port.1.0 != 0) {
                let lengths = between[port].iter().zip(&self.orders[set ^ bit]);
                self.orders[set][port] = lengths.map(|(leg, rest)| leg + rest).fold(FAR, u128::min);
            }
        }
    }

    /// A leg passes only vertices that may be left out.
    fn legs_to(&self, target: usize, only: Option<End>) -> Vec<u128> {
        let (mut legs, mut queue) = (vec![FAR; 2 * self.part.edges.len()], BinaryHeap::new());
        for end in self.ends_at(target).filter(|&end| only.is_none_or(|only| only == end)) {
            legs[end.opposite().index()] = self.length(end);
            queue.push(Reverse((self.length(end), end.opposite())));
        }
        // The arrivals at each vertex whose legs may yet get shorter.
        let arrivals = |vertex| {
            self.ends_at(vertex).filter(|_| self.part.rule(vertex).len() == 2).collect_vec()
        };
        let mut pending = (0..self.part.vertex_count()).map(arrivals).collect_vec();
        while let Some(Reverse((length, leaving))) = queue.pop() {
            if length > legs[leaving.index()] {
                continue;
            }
            pending[self.part.vertex(leaving)].retain(|&arrival| {
                let (least, old) =
                    (length + self.length(arrival), &mut legs[arrival.opposite().index()]);
                if least < *old
                    && let new = least + self.turn(arrival, leaving)
                    && new < *old
                {
                    *old = new;
                    queue.push(Reverse((new, arrival.opposite())));
                }
                least < *old
            });
        }
        legs
    }

    /// It is `FAR` if the end leads to a stop that is not in the set, or to the goal too soon.
    fn estimate(&self, leaving: End, set: usize) -> u128 {
        let lengths = self.legs.iter().zip(&self.orders[set]);
        lengths.map(|(legs, rest)| legs[leaving.index()] + rest).fold(FAR, u128::min)
    }

    fn has_walk_below(&self, limit: u128, memory: &[(u128, u128)]) -> bool {
        // A state is the end that a walk leaves by, the stops that are left, and in a cycle the end that it began with.
        // Each has the lengths and memories of the walks that no earlier one beats.
        let (mut queue, mut seen) =
            (BinaryHeap::new(), FxHashMap::<_, Vec<(u128, u128)>>::default());
        let mut offer = |state: (End, usize, Option<End>),
                         length: u128,
                         remembered: u128,
                         queue: &mut BinaryHeap<_>| {
            let estimate = length + self.estimate(state.0, state.1);
            if estimate < limit
                && let rivals = seen.entry(state).or_default()
                && !rivals.iter().any(|rival| rival.0 <= length && rival.1 & !remembered == 0)
            {
                rivals.push((length, remembered));
                queue.push(Reverse((estimate, state, length, remembered)));
            }
        };
        for end in self.ends_at(self.start) {
            offer(
                (end, self.orders.len() - 1, Some(end).filter(|_| self.start == self.goal)),
                0,
                0,
                &mut queue,
            );
        }
        while let Some(Reverse((_, (leaving, mut set, first), length, remembered))) = queue.pop() {
            let (arrival, vertex) = (leaving.opposite(), self.part.neighbour(leaving));
            let (length, (own, kept)) = (length + self.length(leaving), memory[vertex]);
            if vertex == self.goal
                && length + first.map_or(0, |first| self.turn(arrival, first)) < limit
            {
                return true;
            } else if vertex == self.goal || remembered & own != 0 {
                continue;
            }
            set &= !self.stops.binary_search(&vertex).map_or(0, |place| 1 << place);
            for end in self.ends_at(vertex).filter(|&end| length + self.estimate(end, set) < limit)
            {
                offer(
                    (end, set, first),
                    length + self.turn(arrival, end),
                    remembered & kept | own,
                    &mut queue,
                );
            }
        }
        false
    }
}
