//! The variable-depth search of Lin and Kernighan (1973), with turn costs, directions and optional vertices.
//!
//! A chain opens the ring into a path, and then again and again links the path's tail to a candidate and cuts a link
//! beside that, while the gain stays positive. One cut reverses the rest of the path. The other splits off a cycle,
//! which the next step takes in again; that reverses nothing, and so suits arcs (Kanellakis and Papadimitriou 1980). A
//! step may also take in a vertex or drop the tail. The path is a list of stretches of the ring, so a chain that fails
//! has changed nothing. A link that was added is never cut.

use fastrand::Rng;
use smallvec::SmallVec;

use super::candidates::Candidates;
use super::ring::{Frame, Ring, Stretch, reverse};
use crate::solve::parameters::lin_kernighan::*;
use crate::solve::tour::graph::{Graph, Hop, OPEN};

/// The first `open` stretches are the path, and the others a cycle.
#[derive(Clone, Default)]
pub(super) struct Path {
    stretches: Vec<Stretch>,
    open: usize,
    len: u32,
}

#[derive(Clone, Copy)]
enum Step {
    /// Links to a place in a stretch, and cuts the link before it or after it.
    Exchange {
        hop: Hop,
        stretch: usize,
        place: u32,
        cuts_after: bool,
    },
    Insert(Hop),
    Drop,
}

/// What chains keep between them: a path for each depth, the best ring so far, and their count of looks at links.
#[derive(Default)]
pub(super) struct Scratch {
    paths: Vec<Path>,
    pub(super) best: Vec<Stretch>,
    pub(super) looks: usize,
}

pub(super) struct Chain<'a> {
    graph: &'a Graph<'a>,
    candidates: &'a Candidates,
    ring: &'a Ring,
    frame: Frame,
    scratch: &'a mut Scratch,
    /// The gain of the best ring so far, or the least that is wanted. No path may have gained less.
    best_gain: f64,
}

impl<'a> Chain<'a> {
    /// A chain that begins by cutting the link that closes a frame.
    pub(super) fn new(
        (graph, candidates): (&'a Graph<'a>, &'a Candidates),
        ring: &'a Ring,
        frame: Frame,
        scratch: &'a mut Scratch,
    ) -> Self {
        scratch.paths.resize_with(DEPTH + 1, Path::default);
        scratch.best.clear();
        let (path, entry) = (&mut scratch.paths[0], ring.link_before(frame, 0));
        path.stretches.clear();
        path.stretches.push(Stretch { first: 0, last: ring.len() - 1, entry });
        (path.open, path.len) = (1, ring.len());
        Self { graph, candidates, ring, frame, scratch, best_gain: 0.0 }
    }

    fn first_gain(&self) -> f64 {
        let (ring, frame) = (self.ring, self.frame);
        ring.link_before(frame, 0).weight + ring.turn(frame, 0) + ring.turn(frame, ring.len() - 1)
    }

    /// Looks for a better ring. Returns its gain, and leaves it in the scratch.
    pub(super) fn improve(mut self) -> Option<f64> {
        // Rounding must not pass for a gain.
        self.best_gain = (1e-12 * self.graph.fault).max(0.5);
        self.extend(0, self.first_gain());
        (!self.scratch.best.is_empty()).then_some(self.best_gain)
    }

    /// As [`improve`](Self::improve), but takes about so many steps at random, whatever they cost.
    pub(super) fn wander(mut self, length: usize, random: &mut Rng) -> Option<f64> {
        let (mut path, mut gain) = (std::mem::take(&mut self.scratch.paths[0]), self.first_gain());
        for depth in 0..2 * length {
            self.best_gain = f64::NEG_INFINITY;
            self.scratch.best.clear();
            let steps = self.steps(&path, 0, gain, false);
            if depth >= length && path.open == path.stretches.len() || steps.is_empty() {
                break;
            }
            let step;
            (gain, step) = steps[random.usize(..steps.len())];
            path.take(step, self.ring.len());
        }
        self.steps(&path, DEPTH, gain, true);
        self.scratch.paths[0] = path;
        (!self.scratch.best.is_empty()).then_some(self.best_gain)
    }

    /// The `gain` is what the ring costs more than the path at this depth.
    fn extend(&mut self, depth: usize, gain: f64) {
        let path = std::mem::take(&mut self.scratch.paths[depth]);
        for (gain, step) in self.steps(&path, depth, gain, true) {
            let next = &mut self.scratch.paths[depth + 1];
            next.stretches.clone_from(&path.stretches);
            (next.open, next.len) = (path.open, path.len);
            next.take(step, self.ring.len());
            self.extend(depth + 1, gain);
            if !self.scratch.best.is_empty() {
                break;
            }
        }
        self.scratch.paths[depth] = path;
    }

    /// Tries to close the path, and lists the best steps from it with the gains after them.
    fn steps(
        &mut self,
        path: &Path,
        depth: usize,
        gain: f64,
        may_close: bool,
    ) -> SmallVec<[(f64, Step); 8]> {
        let (graph, ring, frame) = (self.graph, self.ring, self.frame);
        let end = path.stretches[path.open - 1];
        let (head, tail) = (ring.vertex(frame, 0), ring.vertex(frame, end.last));
        let arrival = self.link_beside(path, path.open - 1, end.last, false);
        let is_whole = path.open == path.stretches.len();
        let breadth = if depth < DEPTH { *BREADTH.get(depth).unwrap_or(&1) } else { 0 };
        let mut steps = SmallVec::<[(f64, Step); 8]>::new();
        let mut offer = |gain: f64, step| {
            let rank = steps.iter().take_while(|other| other.0 >= gain).count();
            if rank < breadth {
                steps.truncate(breadth - 1);
                steps.insert(rank, (gain, step));
            }
        };
        self.scratch.looks += 4 + path.stretches.len() / 2;
        if is_whole && may_close && depth > 0 {
            self.close(path, gain, arrival, graph.link(tail, head, frame.backward));
        }
        let floor = self.best_gain;
        if !graph.is_required(tail) && end.first != end.last && path.len > 3 {
            let before = end.beside(end.last, false);
            if before != 0 {
                let saved = arrival.weight + self.turn_at(path, path.open - 1, before);
                let gain = gain + saved - graph.prize(tail);
                if gain > floor {
                    offer(gain, Step::Drop);
                }
            }
        }
        for &hop in self.candidates.at(tail, frame.backward) {
            let place = ring.place(frame, hop.to);
            let stretch = path.stretches.iter().position(|stretch| stretch.contains(place));
            let mut gain = gain - hop.weight + stretch.map_or(graph.prize(hop.to), |_| 0.0);
            self.scratch.looks += 1;
            if gain <= floor || hop.edge == arrival.edge && hop.edge != OPEN {
                continue;
            }
            if place == 0 {
                if is_whole && may_close {
                    self.close(path, gain + hop.weight, arrival, hop);
                }
                continue;
            }
            gain -= graph.turn(tail, arrival.edge, hop.edge);
            if gain <= floor {
                continue;
            }
            let Some(index) = stretch else {
                // A vertex that this chain has dropped keeps its place, and stays out.
                if place >= ring.len() {
                    offer(gain, Step::Insert(hop));
                }
                continue;
            };
            let (stretch, is_in_path) = (path.stretches[index], index < path.open);
            for cuts_after in [false, true] {
                let is_allowed = match cuts_after {
                    true => !graph.part.is_directed() && (is_whole || !is_in_path),
                    false => !is_in_path || is_whole,
                };
                if !is_allowed || place == if cuts_after { stretch.last } else { stretch.first } {
                    continue;
                }
                let freed = stretch.beside(place, cuts_after);
                if freed == 0 || freed == end.last {
                    continue;
                }
                self.scratch.looks += 2;
                let [cut, kept] = [cuts_after, !cuts_after]
                    .map(|after| self.link_beside(path, index, place, after));
                let saved = self.turn_at(path, index, place) + self.turn_at(path, index, freed);
                let gain = gain + cut.weight + saved - graph.turn(hop.to, hop.edge, kept.edge);
                if gain > floor {
                    offer(gain, Step::Exchange { hop, stretch: index, place, cuts_after });
                }
            }
        }
        steps
    }

    fn close(&mut self, path: &Path, gain: f64, arrival: Hop, hop: Hop) {
        if gain - hop.weight > self.best_gain {
            let tail = self.ring.vertex(self.frame, path.stretches[path.open - 1].last);
            let turns = self.graph.turn(tail, arrival.edge, hop.edge)
                + self.graph.turn(hop.to, hop.edge, self.link_beside(path, 0, 0, true).edge);
            if gain - hop.weight - turns > self.best_gain {
                self.best_gain = gain - hop.weight - turns;
                self.scratch.best.clone_from(&path.stretches);
                self.scratch.best[0].entry = hop;
            }
        }
    }

    /// The link before or after a place in a stretch.
    #[inline]
    fn link_beside(&self, path: &Path, index: usize, place: u32, after: bool) -> Hop {
        let stretch = &path.stretches[index];
        if after && place == stretch.last {
            path.stretches.get(index + 1).unwrap_or_else(|| &path.stretches[path.open]).entry
        } else if !after && place == stretch.first {
            stretch.entry
        } else {
            self.ring.link_before(self.frame, place.max(stretch.beside(place, after)))
        }
    }

    /// What the turn costs at a place that is no end of the path.
    #[inline]
    fn turn_at(&self, path: &Path, index: usize, place: u32) -> f64 {
        let stretch = &path.stretches[index];
        if place != stretch.first && place != stretch.last {
            return self.ring.turn(self.frame, place);
        }
        let [e, f] = [false, true].map(|after| self.link_beside(path, index, place, after).edge);
        self.graph.turn(self.ring.vertex(self.frame, place), e, f)
    }
}

impl Stretch {
    #[inline]
    fn contains(&self, place: u32) -> bool {
        (self.first.min(self.last)..=self.first.max(self.last)).contains(&place)
    }

    #[inline]
    fn beside(&self, place: u32, after: bool) -> u32 {
        if after == (self.first < self.last) { place + 1 } else { place - 1 }
    }
}

impl Path {
    fn take(&mut self, step: Step, ring_len: u32) {
        let Self { stretches, open, len } = self;
        match step {
            Step::Insert(entry) => {
                let place = ring_len + entry.to;
                stretches.insert(*open, Stretch { first: place, last: place, entry });
                (*open, *len) = (*open + 1, *len + 1);
            }
            Step::Drop => {
                let end = &mut stretches[*open - 1];
                (end.last, *len) = (end.beside(end.last, false), *len - 1);
            }
            Step::Exchange { hop, stretch, place, cuts_after } => {
                let (old, cut) = (stretches[stretch], stretch + 1);
                let freed = old.beside(place, cuts_after);
                let [last, first] = if cuts_after { [place, freed] } else { [freed, place] };
                stretches[stretch].last = last;
                stretches.insert(cut, Stretch { first, last: old.last, entry: hop });
                let start = cut.min(*open);
                stretches[start..].rotate_left(cut - start);
                if cuts_after {
                    reverse(&mut stretches[start..], hop);
                }
                *open = if stretch < *open && !cuts_after { cut } else { stretches.len() };
            }
        }
    }
}
