//! Cheapest ways between moves, by Dijkstra's algorithm, and what closed walks cost.
//!
//! A *walk* here is a cyclic list of moves. No way passes through the return, so a walk that has it once keeps it once.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::control::{Control, Stop};
use crate::model::TurnGraph;

const FIRST: u32 = u32::MAX;
/// An end with more turns is at a hub.
const FEW_TURNS: usize = 6;

/// The arrays of a search, which only what it reaches is cleared from.
pub(super) struct Paths<'a> {
    pub(super) graph: &'a TurnGraph,
    /// The cost of the way to each move, and the move before it.
    labels: Vec<(u64, u32)>,
    reached: Vec<u32>,
    /// For some vertices, a cost at which every turn there has been tried. A dearer arrival at a hub is passed over.
    tried: FxHashMap<u32, u64>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    pub(super) nanoseconds: f64,
}

impl<'a> Paths<'a> {
    pub(super) fn new(graph: &'a TurnGraph) -> Self {
        let (labels, queue) =
            (vec![(u64::MAX, FIRST); 2 * graph.edges as usize], BinaryHeap::new());
        Self {
            graph,
            nanoseconds: labels.len() as f64,
            labels,
            reached: Vec::new(),
            tried: FxHashMap::default(),
            queue,
        }
    }

    /// The nearest move after or before `start` that `is_goal`. That may be `start` itself, by way of a cycle.
    pub(super) fn search(
        &mut self,
        start: u32,
        is_after: bool,
        mut is_goal: impl FnMut(u32, u64) -> bool,
    ) -> Option<u32> {
        self.reached.drain(..).for_each(|step| self.labels[step as usize].0 = u64::MAX);
        self.queue.clear();
        self.tried.clear();
        self.relax(start, is_after, (0, FIRST));
        while let Some(Reverse((cost, step))) = self.queue.pop() {
            self.nanoseconds += 50.0;
            if cost > self.labels[step as usize].0 {
                continue;
            } else if is_goal(step, cost) {
                return Some(step);
            } else if Some(step) != self.graph.returning {
                self.relax(step, is_after, (cost, step));
            }
        }
        None
    }

    fn relax(&mut self, step: u32, is_after: bool, (so_far, mark): (u64, u32)) {
        let end = step ^ u32::from(is_after);
        let is_hub = self.graph.turns_at.at(end).len() > FEW_TURNS;
        if let Some(corner) = self.graph.corners.get(end as usize).filter(|_| is_hub) {
            let tried = self.tried.entry(corner.vertex).or_insert(u64::MAX);
            if so_far + corner.least >= *tried {
                return;
            }
            *tried = so_far.saturating_add(corner.most).min(*tried);
        }
        let mut count = 0;
        for (next, cost) in self.graph.beside(step, is_after) {
            let (label, total) = (&mut self.labels[next as usize], so_far.saturating_add(cost));
            if total < label.0 {
                self.reached.extend((label.0 == u64::MAX).then_some(next));
                *label = (total, mark);
                self.queue.push(Reverse((total, next)));
            }
            count += 1;
        }
        self.nanoseconds += 5.0 * f64::from(count);
    }

    /// The cost of some way that the last search found to this move.
    pub(super) fn cost(&self, step: u32) -> Option<u64> {
        Some(self.labels[step as usize].0).filter(|&cost| cost < u64::MAX)
    }

    /// Appends the last search's way to `goal`, without the move from which it set out.
    pub(super) fn append_way(&self, goal: u32, walk: &mut Vec<u32>) {
        let before = |&step: &u32| Some(self.labels[step as usize].1).filter(|&step| step != FIRST);
        let length = walk.len();
        walk.extend(std::iter::successors(Some(goal), before));
        walk[length..].reverse();
    }

    /// Appends the cheapest way from one move to another, if there is one.
    pub(super) fn append_between(&mut self, from: u32, to: u32, walk: &mut Vec<u32>) -> Option<()> {
        self.search(from, true, |step, _| step == to).map(|goal| self.append_way(goal, walk))
    }

    /// The cheapest walk that has these moves in this order.
    pub(super) fn through(
        &mut self,
        moves: &[u32],
        control: &Control,
    ) -> Result<Option<Vec<u32>>, Stop> {
        let mut walk = Vec::new();
        for (&from, &to) in moves.iter().circular_tuple_windows() {
            control.check()?;
            if self.append_between(from, to, &mut walk).is_none() {
                return Ok(None);
            }
        }
        Ok(Some(walk))
    }
}

/// A walk that serves every required duty, with its cost.
#[derive(Clone)]
pub(super) struct Tour {
    pub(super) moves: Vec<u32>,
    pub(super) cost: u64,
}

impl Tour {
    /// `None` unless the moves are such a walk.
    pub(super) fn new(graph: &TurnGraph, mut moves: Vec<u32>) -> Option<Self> {
        if graph.returning.is_some_and(|step| moves.contains(&(step ^ 1))) {
            reverse(&mut moves);
        }
        let mut prices = graph.duties.iter().map(|duty| duty.price).collect_vec();
        for &duty in moves.iter().flat_map(|&step| graph.duties_of_move.at(step)) {
            prices[duty as usize] = Some(0);
        }
        let cost = prices
            .into_iter()
            .try_fold(cost_of_turns(graph, &moves)?, |sum, price| sum.checked_add(price?))?;
        Some(Self { moves, cost })
    }

    /// Whether each move is the first to serve some duty, as the walk goes round from `start`.
    pub(super) fn services(&self, graph: &TurnGraph, start: usize) -> Vec<bool> {
        let (mut is_served, mut is_first) =
            (vec![false; graph.duties.len()], vec![false; self.moves.len()]);
        for place in (start..self.moves.len()).chain(0..start) {
            for &duty in graph.duties_of_move.at(self.moves[place]) {
                is_first[place] |= !std::mem::replace(&mut is_served[duty as usize], true);
            }
        }
        is_first
    }

    /// Keeps the better of two.
    pub(super) fn offer(best: &mut Option<Self>, other: Option<Self>) {
        if let Some(other) =
            other.filter(|other| best.as_ref().is_none_or(|best| other.cost < best.cost))
        {
            *best = Some(other);
        }
    }
}

/// What the turns of a cyclic list of moves cost, if all are allowed.
pub(super) fn cost_of_turns(graph: &TurnGraph, moves: &[u32]) -> Option<u64> {
    moves.iter().circular_tuple_windows().try_fold(0u64, |sum, (&first, &second)| {
        sum.checked_add(graph.cost_between(first, second)?)
    })
}

/// The same walk the other way round.
pub(super) fn reverse(moves: &mut [u32]) {
    moves.reverse();
    moves.iter_mut().for_each(|step| *step ^= 1);
}
