//! Settles the edges on which the two ends' choices disagree, along cheap trails.
//!
//! One end gives way by changing that edge and at most one more. That moves the dispute on, until it meets another
//! or a vertex takes it up. Every vertex has a choice that it may have at all times. Short searches go first, so that
//! no dispute loses its near partner.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::changes::{Changes, NONE};
use crate::control::{Control, Stop};
use crate::model::Instance;
use crate::solve::parameters::repair::{
    CAREFUL_VISITS, HUB_DEGREE, MEMORY, MOST_VISITS, STEP_COST, TRIES,
};

/// Costs count from here and stay positive, so that they are ordered as their bits are.
const ORIGIN: f32 = 64.0;

/// How a search has reached a half that its vertex is asked to flip.
#[derive(Clone, Copy, Default)]
struct Label {
    search: u32,
    /// Negative once the search has gone on from it.
    cost: f32,
    before: u32,
    vertex: u32,
}

pub(super) struct Trail {
    pub(super) cost: f32,
    /// Those at which it enters its vertices, and what it ends in.
    halves: Vec<u32>,
}

/// Each entry is a cost above a half.
type Queue = BinaryHeap<Reverse<u64>>;

impl Label {
    #[inline]
    fn offer(&mut self, half: u32, cost: f32, before: u32, search: u32, queue: &mut Queue) {
        if self.search != search || cost < self.cost {
            *self = Self { search, cost, before, ..*self };
            queue.push(Reverse(u64::from(cost.to_bits()) << 32 | u64::from(half)));
        }
    }
}

pub(super) struct Repairer<'a> {
    part: &'a Instance,
    pub(super) changes: Changes<'a>,
    /// Whether its vertex has each half.
    has: Vec<bool>,
    labels: Vec<Label>,
    /// For each vertex, the last search that has asked it to take a half, and to leave one.
    asked: Vec<[u32; 2]>,
    /// The number of the present search, and the halves that it has reached.
    search: u32,
    queue: Queue,
    /// What chance adds to a step at most.
    pub(super) noise: f32,
    random: fastrand::Rng,
}

impl<'a> Repairer<'a> {
    pub(super) fn new(part: &'a Instance, changes: Changes<'a>, has: Vec<bool>) -> Self {
        let ends = part.edges().iter().flat_map(|edge| edge.ends());
        let labels = ends.map(|vertex| Label { vertex, ..Label::default() }).collect();
        let asked = vec![[0; 2]; part.vertex_count() as usize];
        let (queue, random) = (Queue::new(), fastrand::Rng::with_seed(0));
        Self { part, changes, has, labels, asked, search: 0, queue, noise: 0.0, random }
    }

    /// The edges that both ends have.
    pub(super) fn edges(&self) -> impl Iterator<Item = u32> {
        (0..self.part.edge_count()).filter(|&edge| self.is_agreed(edge))
    }

    /// Where those lead from a vertex.
    pub(super) fn neighbours(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let edges = self.part.edges_at(vertex).iter().filter(|&&edge| self.is_agreed(edge));
        edges.map(move |&edge| self.part.edge(edge).other(vertex))
    }

    fn is_agreed(&self, edge: u32) -> bool {
        self.has[2 * edge as usize] && self.has[2 * edge as usize + 1]
    }

    /// Settles all that can be within so many steps, and says whether that was all.
    pub(super) fn repair(&mut self, most_steps: usize, control: &Control) -> Result<bool, Stop> {
        let halves = (0..self.has.len() as u32).step_by(2);
        let mut disputed: Vec<u32> = halves.filter(|&it| is_disputed(&self.has, it)).collect();
        for most_visits in MOST_VISITS {
            for half in &mut disputed {
                for attempt in 0..TRIES {
                    if !is_disputed(&self.has, *half) || self.changes.steps > most_steps {
                        break;
                    }
                    let Some(trail) = self.trail(*half, attempt, most_visits, control)? else {
                        break;
                    };
                    *half = self.follow(&trail).1.unwrap_or(*half);
                }
            }
        }
        Ok(disputed.iter().all(|&half| !is_disputed(&self.has, half)))
    }

    /// A trail that flips an edge on which the ends agree, and returns to it.
    pub(super) fn closed_trail(
        &mut self,
        edge: u32,
        most_visits: usize,
        control: &Control,
    ) -> Result<Option<Trail>, Stop> {
        self.trail(2 * edge, 0, most_visits, control)
    }

    /// A half that the last search has reached, and those before it.
    fn way_to(&self, half: u32) -> impl Iterator<Item = u32> {
        let earlier =
            |&half: &u32| Some(self.labels[half as usize].before).filter(|&it| it != NONE);
        std::iter::successors(Some(half), earlier)
    }

    /// A trail that settles an edge, or is closed if that has no dispute, by Dijkstra's method. Some steps save cost, so
    /// it is only likely to be the cheapest.
    fn trail(
        &mut self,
        start: u32,
        attempt: u32,
        most_visits: usize,
        control: &Control,
    ) -> Result<Option<Trail>, Stop> {
        let is_closed = !is_disputed(&self.has, start);
        self.search += 1;
        self.queue.clear();
        for half in [start, start ^ 1].into_iter().take(if is_closed { 1 } else { 2 }) {
            self.labels[half as usize].offer(half, ORIGIN, NONE, self.search, &mut self.queue);
        }
        // The cost of the best trail so far, and its last two halves.
        let (mut best, mut visits) = ((f32::MAX, [NONE; 2]), 0);
        while let Some(Reverse(key)) = self.queue.pop().filter(|_| visits < most_visits) {
            let (cost, half) = (f32::from_bits((key >> 32) as u32), key as u32);
            if cost >= best.0 {
                break;
            } else if !self.admits(half, visits > CAREFUL_VISITS, attempt) {
                continue;
            }
            control.check_step(visits + 1023)?;
            visits += 1;
            let Self { changes, has, labels, queue, search, noise, random, .. } = self;
            let step = STEP_COST + *noise * random.f32();
            changes.each(has, half, |other, added| {
                let cost = (cost + added + step).max(0.0);
                match other {
                    _ if cost >= best.0 => {}
                    _ if is_closed && other == start ^ 1 => best = (cost, [start, half]),
                    _ if other / 2 == start / 2 || (is_closed && other == NONE) => {}
                    NONE => best = (cost, [NONE, half]),
                    _ if is_disputed(has, other) => best = (cost, [other ^ 1, half]),
                    _ => labels[other as usize ^ 1].offer(other ^ 1, cost, half, *search, queue),
                }
            });
        }
        let [end, last] = best.1;
        Ok((last != NONE).then(|| {
            let mut halves: Vec<u32> = [end].into_iter().chain(self.way_to(last)).collect();
            halves.reverse();
            Trail { cost: best.0, halves }
        }))
    }

    /// Whether the search goes on from a half that it has reached. It never does so twice.
    fn admits(&mut self, half: u32, is_late: bool, attempt: u32) -> bool {
        let Label { vertex, cost, .. } = self.labels[half as usize];
        self.labels[half as usize].cost = -1.0;
        let (before, kind) = (self.asked[vertex as usize], usize::from(self.has[half as usize]));
        self.asked[vertex as usize][kind] = self.search;
        let mut earlier = self.way_to(half).skip(1).take(MEMORY << (2 * attempt));
        let is_hub = self.part.degree(vertex) > HUB_DEGREE;
        cost >= 0.0
            && if attempt == 0 && (is_late || is_hub) {
                before[kind] != self.search
            } else {
                !before.contains(&self.search)
                    || earlier.all(|it| self.labels[it as usize].vertex != vertex)
            }
    }

    /// Changes the choices along a trail. Returns the halves that it has flipped, and the one at which it got stuck.
    pub(super) fn follow(&mut self, trail: &Trail) -> (Vec<u32>, Option<u32>) {
        let mut flipped = Vec::new();
        for step in trail.halves.windows(2) {
            let (wanted, mut is_possible) =
                (if step[1] == NONE { NONE } else { step[1] ^ 1 }, false);
            self.changes.each(&self.has, step[0], |other, _| is_possible |= other == wanted);
            if !is_possible || !(flipped.is_empty() || is_disputed(&self.has, step[0])) {
                return (flipped, Some(step[0]));
            }
            for half in [step[0], wanted].into_iter().filter(|&half| half != NONE) {
                self.has[half as usize] ^= true;
                flipped.push(half);
            }
        }
        (flipped, None)
    }

    pub(super) fn undo(&mut self, flipped: &[u32]) {
        flipped.iter().for_each(|&half| self.has[half as usize] ^= true);
    }
}

fn is_disputed(has: &[bool], half: u32) -> bool {
    has[half as usize] != has[half as usize ^ 1]
}
