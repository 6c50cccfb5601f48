//! Trips: two vertices of degree 1, and degree 0 or 2 everywhere else.
//!
//! If a visit is never cheaper than staying away, spare cycles cannot help, and the cheapest *walk* between the two
//! ends is a lower bound. Usually it repeats no vertex, and is optimal. Otherwise the problem is NP-hard. A path enters
//! a vertex once, so the search branches on how, cheapest case first, and finds each case's walk by A* on the root's
//! distances.
//!
//! Costs on pairs of edges become costs on arcs by searching the line graph (Caldwell 1961), which is never built here.

mod proof;
mod walk;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::control::{Control, Stop};
use crate::model::{Classes, Instance, limits};
use crate::solve::parameters::shares;
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Task};
use crate::solve::technique::Technique;
use proof::{Case, WalkProof};
use walk::{FAR, Walker, head};

pub(crate) const TRIP: Technique = Technique::member(
    "trip",
    "shortest paths between the two ends of a trip, with branching on repeats",
);

/// A case that is not yet divided: its bound, its number, and a move into a vertex that its walk repeats.
type Open = Reverse<(u64, usize, Option<u32>)>;

struct Trip<'a> {
    part: &'a Instance,
    ends: [u32; 2],
    /// What every solution pays for its degrees, beside its visits.
    base: u64,
    walker: Walker<'a>,
    distances: Arc<[u64]>,
    cases: Vec<Case>,
    parents: Vec<usize>,
    open: BinaryHeap<Open>,
    raised: usize,
}

/// The two ends of a part that is a trip.
pub(crate) fn ends(part: &Instance) -> Option<[u32; 2]> {
    let is_end = |&vertex: &u32| !matches!(*part.rule(vertex).choices(), [(0, away), (2, visit)] if away <= visit);
    let ends = (0..part.vertex_count()).filter(is_end).collect_array()?;
    (!part.is_connected() && ends.iter().all(|&end| part.rule(end).exact() == Some(1)))
        .then_some(ends)
}

/// The member, if the part is a trip.
pub(crate) fn entry(task: Task<'_>) -> Option<Entry<'_>> {
    let ends = ends(task.part)?;
    Some(Entry::exact(TRIP, shares::TRIP, 0.0, move |control| {
        Ok(Trip::new(task.part, task.classes(control)?, ends))
    }))
}

impl<'a> Trip<'a> {
    fn new(part: &'a Instance, classes: &'a Classes, ends: [u32; 2]) -> Self {
        Self {
            part,
            ends,
            base: (0..part.vertex_count()).map(|vertex| part.rule(vertex).choices()[0].1).sum(),
            walker: Walker::new(part, classes),
            distances: Arc::default(),
            cases: Vec::new(),
            parents: vec![0],
            open: BinaryHeap::new(),
            raised: 0,
        }
    }

    /// Finds the distances by walking back from the end. Only a walk that is no path needs all of them.
    fn solve_root(&mut self, board: &mut Blackboard, control: &Control) -> Result<(), Stop> {
        let anywhere = |_| Some(0);
        self.walker.start([self.ends[1], self.ends[0]], &anywhere);
        let (last, cost) = self.walker.next_arrival(FAR, &anywhere, control)?;
        let walk =
            last.map(|last| self.walker.back_from(last).iter().map(|step| step ^ 1).collect_vec());
        let repeat = walk.and_then(|walk| self.offer(&walk, board));
        while repeat.is_some() && self.walker.next_arrival(FAR, &anywhere, control)?.0.is_some() {}
        let horizon = if repeat.is_some() { FAR } else { cost };
        self.distances = (0..self.walker.costs.len())
            .map(|step| self.walker.costs[step ^ 1].min(horizon))
            .collect();
        self.cases.push(Case::Leaf(Arc::default()));
        self.open.push(Reverse((cost, 0, repeat)));
        Ok(())
    }

    /// Finds the walk of the case after the last, unless it costs `limit` or more.
    fn solve_case(
        &mut self,
        limit: u64,
        board: &mut Blackboard,
        control: &Control,
    ) -> Result<(), Stop> {
        let (part, case) = (self.part, self.cases.len());
        let (mut closed, mut only) = (FxHashSet::default(), FxHashMap::default());
        let mut child = case;
        while child > 0
            && let Case::Enter { step, first } = self.cases[self.parents[child]]
        {
            if child == first {
                closed.insert(step);
            } else {
                only.insert(head(part, step), step);
            }
            child = self.parents[child];
        }
        let weight = |step: u32| part.edge(step / 2).weight;
        let distances = Arc::clone(&self.distances);
        let beyond = |step| {
            let is_open = !closed.contains(&step)
                && only.get(&head(part, step)).is_none_or(|&only| only == step);
            is_open.then(|| distances[step as usize] - weight(step))
        };
        self.walker.start(self.ends, &beyond);
        let (last, cost) = self.walker.next_arrival(limit, &beyond, control)?;
        let from_here = |&step: &u32| {
            (step, (cost + weight(step)).saturating_sub(self.walker.costs[step as usize]))
        };
        let raised: Arc<[_]> = self
            .walker
            .reached
            .iter()
            .map(from_here)
            .filter(|&(step, to)| to > distances[step as usize])
            .collect();
        let walk = last.map(|last| self.walker.back_from(last).into_iter().rev().collect_vec());
        let repeat = walk.and_then(|walk| self.offer(&walk, board));
        self.walker.nanoseconds += 1e3 + 50.0 * (closed.len() + only.len()) as f64;
        self.raised += raised.len();
        self.cases.push(Case::Leaf(raised));
        self.open.push(Reverse((cost, case, repeat)));
        Ok(())
    }

    /// Offers a walk without its loops, if that is a better solution. Returns a move into a vertex that it repeats.
    fn offer(&self, walk: &[u32], board: &mut Blackboard) -> Option<u32> {
        let part = self.part;
        let (mut path, mut places, mut repeat) =
            (Vec::<u32>::new(), FxHashMap::<u32, usize>::default(), None);
        for &step in walk {
            match places.get(&head(part, step)) {
                Some(&place) => {
                    repeat = repeat.or(Some(path[place]));
                    path.drain(place + 1..).for_each(|step| _ = places.remove(&head(part, step)));
                }
                None => {
                    places.insert(head(part, step), path.len());
                    path.push(step);
                }
            }
        }
        let visit = |pair: &[u32]| {
            let (vertex, rule) = (head(part, pair[0]), part.rule(head(part, pair[0])).choices());
            Some(part.pair_cost(vertex, pair[0] / 2, pair[1] / 2)? + rule[1].1 - rule[0].1)
        };
        let weights = path.iter().map(|step| Some(part.edge(step / 2).weight));
        let cost: Option<u64> = path.windows(2).map(visit).chain(weights).sum();
        if cost.is_some_and(|cost| board.cost().is_none_or(|best| self.base + cost < best)) {
            board.offer(part, path.iter().map(|step| step / 2).collect());
        }
        repeat
    }
}

impl Member for Trip<'_> {
    fn spent(&self) -> f64 {
        self.walker.nanoseconds
    }

    fn bytes(&self) -> f64 {
        (32 * self.walker.costs.len() + 32 * self.raised + 150 * self.cases.len()) as f64
    }

    fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        if self.cases.is_empty() {
            self.solve_root(board, control)?;
        }
        // The proof is copied after each step, so steps grow with it.
        let until = self.spent() + 1e5 + 300.0 * self.cases.len() as f64;
        while let Some(&Reverse((bound, case, Some(step)))) = self.open.peek() {
            let enough = goal.cutoff(board);
            let limit = enough.map_or(FAR, |cost| cost.saturating_sub(self.base).min(FAR));
            if bound >= limit || self.spent() > until {
                break;
            }
            self.open.pop();
            self.cases[case] = Case::Enter { step, first: self.cases.len() };
            self.parents.extend([case; 2]);
            (0..2).try_for_each(|_| self.solve_case(limit, board, control))?;
        }
        let least = self.base + self.open.peek().map_or(FAR, |open| open.0.0);
        let proof = WalkProof {
            start: self.ends[0],
            distances: Arc::clone(&self.distances),
            cases: self.cases.clone(),
        };
        board.prove(
            if least > limits::COST { Bound::Infeasible } else { Bound::AtLeast(least) },
            proof,
        );
        Ok(())
    }
}
