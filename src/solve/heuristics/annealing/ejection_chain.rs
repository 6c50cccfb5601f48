//! One move of the annealing: flipping the edges of a trail.
//!
//! The first flip upsets two vertices, the *tail* and the *head*. Each further flip mends the head and makes the edge's
//! other end the head, until it meets the tail, or both can stay as they are. So a trail takes and leaves edges by
//! turns, and may add a vertex or drop one. On a tour that includes 2-opt, Or-opt and patching. The next edge is the
//! one with the best outlook, with noise, and the trail is given up once even its outlook is too dear.
//!
//! This is an ejection chain (Glover 1996), for any degree rules.

use super::state::State;
use crate::solve::heuristics::pieces::Pieces;
use crate::solve::parameters::ejection_chain::{HOPE, NOISE, WINDOW};

/// The halves at each vertex that a trail may take.
#[derive(Clone, Default)]
pub(super) struct Candidates {
    pub(super) starts: Vec<usize>,
    pub(super) halves: Vec<u32>,
}

impl Candidates {
    pub(super) fn at(&self, vertex: u32) -> &[u32] {
        &self.halves[self.starts[vertex as usize]..self.starts[vertex as usize + 1]]
    }
}

#[derive(Clone)]
pub(super) struct EjectionChain {
    pub(super) random: fastrand::Rng,
    /// The edges that are flipped so far.
    pub(super) edges: Vec<u32>,
    is_flipped: Vec<bool>,
    /// For each vertex, the last tail that it was seen next to, and its half towards it.
    to_tail: Vec<(u32, u32)>,
    counter: Pieces,
    /// The pieces of the state, and what each beyond the first costs; `None` if they do not matter.
    pub(super) pieces: Option<(usize, f64)>,
    pub(super) steps: usize,
}

/// What a trail may do.
#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub(super) temperature: f64,
    pub(super) longest: usize,
}

impl EjectionChain {
    pub(super) fn new(state: &State, random: fastrand::Rng) -> Self {
        Self {
            random,
            edges: Vec::new(),
            is_flipped: vec![false; state.is_chosen.len()],
            to_tail: vec![(u32::MAX, 0); state.vertices.len()],
            counter: Pieces::default(),
            pieces: None,
            steps: 0,
        }
    }

    pub(super) fn count_pieces(&mut self, state: &State) -> usize {
        self.pieces_through(state, 0..state.vertices.len() as u32)
    }

    fn pieces_through(&mut self, state: &State, vertices: impl Iterator<Item = u32>) -> usize {
        self.counter.through(state.vertices.len(), vertices, |vertex| {
            let chosen = state.vertices[vertex as usize].chosen.iter();
            chosen.map(|&half| state.halves[half as usize ^ 1].vertex)
        })
    }

    /// Tries a trail from a vertex. If it is accepted, `edges` are its flips.
    pub(super) fn try_from(
        &mut self,
        state: &mut State,
        candidates: &Candidates,
        mut tail: u32,
        limits: Limits,
    ) -> bool {
        let before = state.total;
        let limit =
            before - limits.temperature * (1.0 - self.random.f64()).ln() + 1e-12 * state.fault;
        let reward = self.pieces.filter(|&(count, _)| count > 1).map_or(0.0, |(_, price)| price);
        let was_faulty = state.is_faulty(state.vertices[tail as usize].value);
        self.edges.clear();
        let mut next = if was_faulty {
            self.best_step(state, candidates, tail, u32::MAX, f64::MIN, f64::MAX, limits)
        } else {
            self.kick(state, candidates, tail)
        };
        if candidates.at(tail).len() <= 8 * WINDOW {
            for &half in candidates.at(tail) {
                let mark = &mut self.to_tail[state.halves[half as usize ^ 1].vertex as usize];
                if mark.0 != tail || self.random.bool() {
                    *mark = (tail, half ^ 1);
                }
            }
            self.steps += candidates.at(tail).len() / 4;
        }
        let mut is_accepted = false;
        while let Some(half) = next {
            state.flip(half / 2);
            self.edges.push(half / 2);
            self.is_flipped[half as usize / 2] = true;
            self.steps += 6;
            let mut head = state.halves[half as usize ^ 1].vertex;
            // Moving a fault is no progress.
            let is_idle = was_faulty
                && state.total > before - state.fault / 2.0
                && self.edges.len() < limits.longest;
            if state.total <= limit + reward && !is_idle && self.keeps_pieces(state, limit) {
                is_accepted = true;
                break;
            }
            if !state.is_faulty(state.vertices[head as usize].value)
                && state.is_faulty(state.vertices[tail as usize].value)
            {
                std::mem::swap(&mut head, &mut tail);
            }
            let hope = limit + reward + HOPE * limits.temperature;
            let closing = if was_faulty { before - state.fault / 2.0 } else { limit + reward };
            next = (self.edges.len() < limits.longest)
                .then(|| self.best_step(state, candidates, head, tail, closing, hope, limits))
                .flatten();
        }
        for &edge in self.edges.iter().rev() {
            self.is_flipped[edge as usize] = false;
            if !is_accepted {
                state.flip(edge);
            }
        }
        if !is_accepted {
            state.total = before;
        }
        is_accepted
    }

    /// A first flip at a vertex without a fault.
    fn kick(&mut self, state: &State, candidates: &Candidates, vertex: u32) -> Option<u32> {
        let chosen = &state.vertices[vertex as usize].chosen;
        let takes = chosen.is_empty() || (state.may_move(vertex)[0] && self.random.bool());
        self.random.choice(if takes { candidates.at(vertex) } else { chosen }).copied()
    }

    /// The flip at the head that brings the total within `closing`, or else the one with the best outlook within `hope`.
    #[allow(clippy::too_many_arguments)]
    fn best_step(
        &mut self,
        state: &State,
        candidates: &Candidates,
        head: u32,
        tail: u32,
        closing: f64,
        hope: f64,
        limits: Limits,
    ) -> Option<u32> {
        let (at, all) = (&state.vertices[head as usize], candidates.at(head));
        let [may_take, may_leave] = state.may_move(head);
        let start = if all.len() > WINDOW { self.random.usize(..=all.len() - WINDOW) } else { 0 };
        let window = if may_take { &all[start..all.len().min(start + WINDOW)] } else { &[] };
        let towards = Some(self.to_tail[head as usize])
            .filter(|mark| mark.0 == tail && may_take && all.len() > WINDOW)
            .map(|mark| mark.1);
        let taking = window
            .iter()
            .copied()
            .chain(towards)
            .filter(|&half| !state.is_chosen[half as usize / 2]);
        let leaving = at.chosen.iter().copied().filter(|_| may_leave || state.is_faulty(at.value));
        // What a vertex that is still to be mended may save.
        let saving =
            |vertex: u32| state.vertices.get(vertex as usize).map_or(0.0, |at| at.value - at.least);
        let at_tail = if tail == head { 0.0 } else { saving(tail) };
        let noise = NOISE * limits.temperature;
        let (mut best, mut closed) = ((f64::MAX, None), (closing, None));
        for half in taking.chain(leaving).filter(|&half| !self.is_flipped[half as usize / 2]) {
            self.steps += 1;
            let value = state.flipped(half).1;
            let (total, other) =
                (state.total + value - at.value, state.halves[half as usize ^ 1].vertex);
            let beyond = if other == tail { 0.0 } else { saving(other) };
            if state.is_faulty(value) && value > at.value - state.fault / 2.0
                || total - at_tail - beyond > hope + 4.0 * noise
            {
                continue;
            }
            self.steps += 3;
            let (there, (sum, value)) = (state.at(half ^ 1), state.flipped(half ^ 1));
            if total + value - there.value <= closed.0 {
                closed = (total + value - there.value, Some(half));
            }
            let mut outlook = there.least;
            if !state.is_chosen[half as usize / 2] && !state.may_move(other)[0] {
                let given_up =
                    there.chosen.iter().filter(|&&half| !self.is_flipped[half as usize / 2]);
                let after = |&out: &u32| {
                    let next = state.halves[out as usize ^ 1].vertex;
                    let saved = if next == tail || next == head {
                        0.0
                    } else {
                        saving(next).min(state.fault / 4.0)
                    };
                    state.swapped(half ^ 1, sum, out) - saved
                };
                outlook = given_up.map(after).fold(f64::MAX, f64::min);
            }
            let outlook = total + outlook - there.value - if other == tail { 0.0 } else { at_tail };
            let score = outlook + noise * self.random.f64();
            if outlook <= hope && score < best.0 {
                best = (score, Some(half));
            }
        }
        closed.1.or(best.1)
    }

    /// Whether the total is within the limit once the change in the pieces is paid. If so, they are updated.
    fn keeps_pieces(&mut self, state: &mut State, limit: f64) -> bool {
        let Some((count, price)) = self.pieces else { return true };
        let ends: smallvec::SmallVec<[u32; 32]> = self
            .edges
            .iter()
            .flat_map(|&edge| [2 * edge, 2 * edge + 1])
            .map(|half| state.halves[half as usize].vertex)
            .collect();
        let after = self.pieces_through(state, ends.iter().copied());
        self.edges.iter().for_each(|&edge| state.flip(edge));
        let before = match count {
            1 => {
                usize::from(ends.iter().any(|&end| !state.vertices[end as usize].chosen.is_empty()))
            }
            _ => self.pieces_through(state, ends.iter().copied()),
        };
        self.edges.iter().for_each(|&edge| state.flip(edge));
        self.steps += std::mem::take(&mut self.counter.steps) + 6 * self.edges.len();
        let now = count + after - before;
        let is_kept = state.total + price * (now.max(1) as f64 - count.max(1) as f64) <= limit;
        if is_kept {
            self.pieces = Some((now, price));
        }
        is_kept
    }
}
