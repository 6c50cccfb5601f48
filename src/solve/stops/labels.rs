//! A* for the shortest walk through the stops that repeats no vertex which it still remembers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::legs::Legs;
use super::question::{End, FAR, Question};

const NONE: u32 = u32::MAX;

/// A set of the vertices in [`Memory::watched`].
type Watched = u128;

/// Which vertices a walk remembers where.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    pub(super) watched: Vec<u32>,
    /// For each vertex, its own bit if it is watched, and those that are not forgotten there.
    pub(super) at: Vec<(Watched, Watched)>,
}

impl Memory {
    /// Rules out a loop from its first vertex back to that. Returns false if too many are watched already.
    pub(super) fn forbid(&mut self, vertices: &[u32]) -> bool {
        let own = &mut self.at[vertices[0] as usize].0;
        if *own == 0 {
            let Some(bit) = Watched::checked_shl(1, self.watched.len() as u32) else {
                return false;
            };
            *own = bit;
            self.watched.push(vertices[0]);
        }
        let own = *own;
        vertices.iter().for_each(|&vertex| self.at[vertex as usize].1 |= own);
        true
    }
}

/// A walk that has arrived by an end, with some stops still to visit. In a cycle it has left the start by `first`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    arrival: End,
    stops: u32,
    first: End,
}

#[derive(Clone, Copy)]
struct Label {
    state: State,
    length: u64,
    remembered: Watched,
    before: u32,
    /// An older label of the same state.
    rival: u32,
}

#[derive(Default)]
pub(super) struct Labels {
    labels: Vec<Label>,
    latest: FxHashMap<State, u32>,
    /// Labels after their estimates. Of equal ones the newest goes first.
    queue: BinaryHeap<(Reverse<u64>, u32)>,
    /// Only shorter walks are looked for. `beyond` is the least estimate that was passed over.
    limit: u64,
    beyond: u64,
    pub(super) nanoseconds: f64,
}

impl Labels {
    pub(super) fn start(&mut self, limit: u64, question: &Question, legs: &Legs, memory: &Memory) {
        self.labels.clear();
        self.latest.clear();
        self.queue.clear();
        (self.limit, self.beyond) = (limit, FAR);
        for end in question.ends_at(question.start) {
            let first = if question.start == question.goal { end } else { NONE };
            let state = State { arrival: NONE, stops: (1 << question.stops.len()) - 1, first };
            let from = Label { state, length: 0, remembered: 0, before: NONE, rival: NONE };
            self.leave(from, end, question, legs, memory);
        }
    }

    /// No walk is shorter.
    pub(super) fn least(&self) -> u64 {
        self.queue.peek().map_or(self.beyond, |next| next.0.0)
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.queue.is_empty()
    }

    pub(super) fn bytes(&self) -> usize {
        140 * self.labels.capacity()
    }

    /// Extends the best label. If that is a whole walk it stays, and its arrivals are returned, the last first.
    pub(super) fn advance(
        &mut self,
        question: &Question,
        legs: &Legs,
        memory: &Memory,
    ) -> Option<Vec<End>> {
        let before = self.queue.peek()?.1;
        let label = self.labels[before as usize];
        let vertex = question.vertex(label.state.arrival);
        if vertex == question.goal {
            let walk =
                std::iter::successors(Some(&label), |label| self.labels.get(label.before as usize));
            return Some(walk.map(|label| label.state.arrival).collect());
        }
        self.queue.pop();
        self.nanoseconds += 500.0;
        if self
            .rivals(label.state)
            .take_while(|rival| rival.0 > before)
            .any(|rival| rival.1.beats(&label))
        {
            return None;
        }
        for end in question.ends_at(vertex) {
            self.nanoseconds += 10.0 + legs.port_count() as f64;
            let least = label.length + legs.estimate(end, label.state.stops);
            if least >= self.limit {
                self.beyond = self.beyond.min(least);
            } else if let Some(turn) = question.turn(label.state.arrival, end) {
                self.leave(
                    Label { length: label.length + turn, before, ..label },
                    end,
                    question,
                    legs,
                    memory,
                );
            }
        }
        None
    }

    /// The labels of a state, the newest first.
    fn rivals(&self, state: State) -> impl Iterator<Item = (u32, &Label)> {
        let get = |index: u32| Some((index, self.labels.get(index as usize)?));
        std::iter::successors(self.latest.get(&state).and_then(|&index| get(index)), move |last| {
            get(last.1.rival)
        })
    }

    /// `label` has paid for its turn into `end`.
    fn leave(
        &mut self,
        mut label: Label,
        end: End,
        question: &Question,
        legs: &Legs,
        memory: &Memory,
    ) -> Option<()> {
        self.nanoseconds += 120.0;
        let (vertex, State { stops, first, .. }) = (question.vertex(end ^ 1), label.state);
        let mut estimate = label.length + legs.estimate(end, stops);
        let (own, kept) = memory.at[vertex as usize];
        if vertex == question.goal && first != NONE {
            estimate += question.turn(end ^ 1, first)?;
        } else if let Ok(stop) = question.stops.binary_search(&vertex) {
            label.state.stops &= !(1 << stop);
        }
        if estimate >= self.limit || label.remembered & own != 0 {
            self.beyond = self.beyond.min(if label.remembered & own == 0 { estimate } else { FAR });
            return None;
        }
        (label.state.arrival, label.length) = (end ^ 1, label.length + question.length(end));
        label.remembered = label.remembered & kept | own;
        let mut compared = 0.0;
        let is_beaten = self
            .rivals(label.state)
            .inspect(|_| compared += 25.0)
            .any(|rival| rival.1.beats(&label));
        self.nanoseconds += compared + if is_beaten { 0.0 } else { 100.0 };
        if !is_beaten {
            label.rival = self.latest.insert(label.state, self.labels.len() as u32).unwrap_or(NONE);
            self.queue.push((Reverse(estimate), self.labels.len() as u32));
            self.labels.push(label);
        }
        Some(())
    }
}

impl Label {
    fn beats(&self, other: &Self) -> bool {
        self.length <= other.length && self.remembered & !other.remembered == 0
    }
}
