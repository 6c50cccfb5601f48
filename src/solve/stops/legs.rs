//! What a route through stops costs at least from any point on, if it may repeat other vertices.
//!
//! Dijkstra's algorithm on the ends of edges finds the *legs* to each stop, and Held and Karp's recurrence (1962) the best
//! order for each set of stops. A leg ends at a *port*: one end of a stop, so that the turn there is paid, or all its ends.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::question::{End, FAR, Question};
use crate::control::{Control, Stop};

/// A stop's place in the list, where the goal comes last, and one of its ends or all.
type Port = (usize, Option<End>);

pub(super) struct Legs {
    ports: Vec<Port>,
    /// By ends and then ports: the cost from leaving by the end to arriving at the port.
    distances: Vec<u64>,
    /// By sets of stops and then ports: the cost from arriving at the port until those are visited and the goal is reached.
    /// It is `FAR` unless the port may come next.
    rest: Vec<u64>,
    pub(super) nanoseconds: f64,
}

impl Legs {
    /// Stops with at most `split` edges have a port for each.
    pub(super) fn ports(question: &Question, split: u32) -> Vec<Port> {
        let mut ports = vec![(question.stops.len(), None)];
        for (place, &stop) in question.stops.iter().enumerate() {
            match question.part.degree(stop) <= split {
                true => ports.extend(question.ends_at(stop).map(|end| (place, Some(end)))),
                false => ports.push((place, None)),
            }
        }
        ports
    }

    pub(super) fn new(question: &Question, split: u32, control: &Control) -> Result<Self, Stop> {
        let (ports, sets) = (Self::ports(question, split), 1usize << question.stops.len());
        let (count, ends) = (ports.len(), 2 * question.part.edges().len());
        control.fits((8 * count * (ends + sets)) as f64)?;
        let mut legs = Self {
            ports,
            distances: vec![FAR; count * ends],
            rest: vec![FAR; count * sets],
            nanoseconds: 0.0,
        };
        for port in 0..count {
            legs.find_distances(question, port, control)?;
        }
        let between = |&(stop, arrival): &Port, to: usize| {
            let turn = |end| arrival.map_or(Some(0), |arrival| question.turn(arrival, end));
            let ends =
                question.stops.get(stop).into_iter().flat_map(|&stop| question.ends_at(stop));
            ends.filter_map(|end| Some(turn(end)? + legs.distances[count * end as usize + to]))
                .fold(FAR, u64::min)
        };
        let between: Vec<u64> =
            legs.ports.iter().flat_map(|from| (0..count).map(|to| between(from, to))).collect();
        legs.rest[0] = 0;
        for set in 1..sets {
            control.check_step(set)?;
            for (port, &(stop, _)) in
                legs.ports.iter().enumerate().filter(|port| set >> port.1.0 & 1 == 1)
            {
                legs.rest[count * set + port] = least_sum(
                    &between[count * port..][..count],
                    &legs.rest[count * (set ^ 1 << stop)..],
                );
            }
        }
        legs.nanoseconds += (sets * count * (count + 10) / 2) as f64;
        Ok(legs)
    }

    /// What it costs at least to leave by an end, visit a set of stops and reach the goal.
    #[inline]
    pub(super) fn estimate(&self, end: End, set: u32) -> u64 {
        let count = self.ports.len();
        least_sum(
            &self.distances[count * end as usize..][..count],
            &self.rest[count * set as usize..],
        )
    }

    pub(super) fn port_count(&self) -> usize {
        self.ports.len()
    }

    pub(super) fn bytes(&self) -> usize {
        8 * (self.distances.len() + self.rest.len())
    }

    fn find_distances(
        &mut self,
        question: &Question,
        port: usize,
        control: &Control,
    ) -> Result<(), Stop> {
        let ((stop, only), part) = (self.ports[port], question.part);
        let (mut distances, mut queue) = (vec![FAR; 2 * part.edges().len()], BinaryHeap::new());
        let target = question.stops.get(stop).copied().unwrap_or(question.goal);
        for end in question.ends_at(target).filter(|&end| only.is_none_or(|only| only == end)) {
            distances[end as usize ^ 1] = question.length(end);
            queue.push(Reverse((question.length(end), end ^ 1)));
        }
        // The ends by which a vertex may yet be reached more cheaply. At a hub they soon run out.
        let mut pending: Vec<Vec<End>> = (0..part.vertex_count())
            .map(|vertex| {
                question.ends_at(vertex).filter(|_| question.is_optional(vertex)).collect()
            })
            .collect();
        for step in 0.. {
            control.check_step(step)?;
            let Some(Reverse((distance, leaving))) = queue.pop() else { break };
            let arrivals = &mut pending[question.vertex(leaving) as usize];
            self.nanoseconds += 120.0;
            if distance > distances[leaving as usize] {
                continue;
            }
            self.nanoseconds += 10.0 * arrivals.len() as f64;
            arrivals.retain(|&arrival| {
                let (least, old) =
                    (distance + question.length(arrival), &mut distances[arrival as usize ^ 1]);
                if least < *old
                    && let Some(turn) =
                        question.turn(arrival, leaving).filter(|turn| least + turn < *old)
                {
                    *old = least + turn;
                    queue.push(Reverse((*old, arrival ^ 1)));
                }
                least < *old
            });
        }
        self.distances
            .iter_mut()
            .skip(port)
            .step_by(self.ports.len())
            .zip(distances)
            .for_each(|(to, from)| *to = from);
        Ok(())
    }
}

#[inline]
fn least_sum(first: &[u64], second: &[u64]) -> u64 {
    first.iter().zip(second).map(|(a, b)| a + b).fold(FAR, u64::min)
}
