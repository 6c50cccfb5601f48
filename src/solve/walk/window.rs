//! Large neighbourhood search: the walk is solved anew within a window of edges, by a small branch and cut.
//!
//! Each stretch of the walk outside the window becomes one edge that must be taken once. So the window is a graph of the
//! same kind, and the stretches may come back in any order, and without directions either way round.

use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::paths::{Paths, Tour, reverse};
use super::search::Search;
use crate::control::{Control, Stop};
use crate::model::{Duty, Link, TurnGraph};
use crate::solve::parameters::walk::*;
use crate::solve::technique::Switchboard;

pub(super) struct Windows {
    /// For windows that are balls of few turns, and of small cost: their edges, which follow what can be solved.
    sizes: [f64; 2],
    effort: f64,
    /// The edges of all windows since the last gain.
    in_vain: f64,
    /// How many windows each edge has been in.
    visits: Vec<u32>,
    random: fastrand::Rng,
    is_closure: bool,
    switchboard: Switchboard,
    pub(super) nanoseconds: f64,
}

/// A window's graph, with the moves that each of its edges stands for.
struct Window {
    graph: TurnGraph,
    meanings: Vec<Vec<u32>>,
    moves: Vec<u32>,
}

impl Windows {
    pub(super) fn new(
        graph: &TurnGraph,
        is_closure: bool,
        seed: u64,
        switchboard: Switchboard,
    ) -> Self {
        let (random, visits) = (fastrand::Rng::with_seed(seed), vec![0; graph.edges as usize]);
        Self {
            sizes: [FIRST_SIZE; 2],
            effort: FIRST_EFFORT,
            in_vain: 0.0,
            visits,
            random,
            is_closure,
            switchboard,
            nanoseconds: 0.0,
        }
    }

    /// Solves one window, and returns a walk that is no worse.
    pub(super) fn improve(
        &mut self,
        graph: &TurnGraph,
        tour: &Tour,
        control: &Control,
    ) -> Result<Option<Tour>, Stop> {
        self.nanoseconds += 1e4 + 80.0 * tour.moves.len() as f64;
        let kind = usize::from(self.is_closure || self.random.bool());
        let edges = self.choose_edges(graph, tour, kind);
        self.in_vain += edges.len().max(1) as f64;
        let Some(Window { graph: small, meanings, moves }) = Window::new(graph, tour, &edges)
        else {
            self.sizes[kind] = (0.8 * self.sizes[kind]).max(LEAST_SIZE);
            return Ok(None);
        };
        self.nanoseconds += 100.0 * small.turns.len() as f64;
        let Some(mut start) = Tour::new(&small, moves) else { return Ok(None) };
        let (cost, mut search) = (
            start.cost,
            Search::new(
                Arc::new(small),
                self.is_closure,
                self.random.u64(..),
                &self.switchboard,
                None,
            ),
        );
        // A walk of the same cost is welcome, as it gives the next windows something new.
        start.cost += 1;
        search.offer(start);
        let best =
            |search: &Search| search.circulation.best.as_ref().map_or(cost, |best| best.cost);
        let is_solved = |search: &Search| {
            search.tree.is_finished() || search.tree.bound() >= best(search).min(cost + 1)
        };
        while !is_solved(&search) && search.spent() < self.effort {
            control.check()?;
            search.step(u64::MAX, control)?;
        }
        self.nanoseconds += search.spent();
        let is_easy = is_solved(&search) && search.spent() < self.effort / 2.0;
        self.sizes[kind] = (self.sizes[kind] * if is_easy { 1.04 } else { 0.92 }).max(LEAST_SIZE);
        if best(&search) < cost {
            self.in_vain = 0.0;
        } else if self.in_vain > SWEEPS_IN_VAIN * f64::from(graph.edges) {
            (self.effort, self.in_vain) = (2.0 * self.effort, 0.0);
        }
        let mut moves = Vec::new();
        for &step in search.circulation.best.iter().flat_map(|best| &best.moves) {
            let length = moves.len();
            moves.extend(&meanings[step as usize / 2]);
            if step % 2 == 1 {
                reverse(&mut moves[length..]);
            }
        }
        Ok(Tour::new(graph, moves).filter(|new| new.cost <= tour.cost))
    }

    /// A ball around an edge that has been in few windows, with the other edges of its duties. Ascending.
    fn choose_edges(&mut self, graph: &TurnGraph, tour: &Tour, kind: usize) -> Vec<u32> {
        let drawn = (0..4).filter_map(|_| self.random.choice(&tour.moves));
        let Some(&seed) = drawn.min_by_key(|&&step| self.visits[step as usize / 2]) else {
            return Vec::new();
        };
        let (size, mut edges) = (self.sizes[kind] as usize, FxHashSet::default());
        let mut add = |step: u32, most: usize| {
            let duties =
                graph.duties_of_move.at(step).iter().map(|&duty| &graph.duties[duty as usize].ends);
            edges.extend(
                duties
                    .filter(|ends| ends.len() <= size)
                    .flatten()
                    .chain([&step])
                    .map(|end| end / 2),
            );
            edges.len() >= most
        };
        if kind == 0 {
            let (mut ball, mut done, mut seen) =
                (vec![seed / 2], 0, FxHashSet::from_iter([seed / 2]));
            while let Some(&edge) = ball.get(done).filter(|&&edge| !add(2 * edge, size)) {
                let ends = graph.joined(2 * edge).chain(graph.joined(2 * edge + 1));
                ball.extend(ends.map(|(end, _)| end / 2).filter(|&next| seen.insert(next)));
                done += 1;
            }
        } else {
            let mut paths = Paths::new(graph);
            add(seed, size);
            paths.search(seed, true, |step, _| add(step, 2 * size / 3));
            paths.search(seed, false, |step, _| add(step, size));
            self.nanoseconds += paths.nanoseconds;
        }
        let edges =
            edges.into_iter().filter(|&edge| Some(2 * edge) != graph.returning).sorted_unstable();
        edges.inspect(|&edge| self.visits[edge as usize] += 1).collect()
    }
}

impl Window {
    /// `None` unless the walk has moves both inside and outside.
    fn new(graph: &TurnGraph, tour: &Tour, edges: &[u32]) -> Option<Self> {
        let inner = |step: u32| {
            edges.binary_search(&(step / 2)).ok().map(|edge| 2 * edge as u32 + step % 2)
        };
        let mut walk = tour.moves.clone();
        let first = walk.iter().position(|&step| inner(step).is_some())?;
        walk.rotate_left(first);
        let (mut meanings, mut moves) =
            (edges.iter().map(|edge| vec![2 * edge]).collect_vec(), Vec::new());
        let (mut is_served, mut duties, mut returning) =
            (vec![false; graph.duties.len()], Vec::new(), None);
        for run in walk.chunk_by(|&a, &b| inner(a).is_none() && inner(b).is_none()) {
            let edge = meanings.len() as u32;
            moves.push(inner(run[0]).unwrap_or(2 * edge));
            if inner(run[0]).is_none() {
                let served = run
                    .iter()
                    .flat_map(|&step| [step, step ^ 1])
                    .flat_map(|end| graph.duties_at.at(end));
                served.for_each(|&duty| is_served[duty as usize] = true);
                let returns = graph.returning.is_some_and(|step| run.contains(&step));
                returning = returning.or(returns.then_some(2 * edge));
                duties.push(Duty::once(edge, if graph.is_directed || returns { 1 } else { 2 }));
                meanings.push(run.to_vec());
            }
        }
        duties.first()?;
        let touched = edges
            .iter()
            .flat_map(|&edge| [2 * edge, 2 * edge + 1])
            .flat_map(|end| graph.duties_at.at(end));
        for duty in touched.filter(|&&duty| !std::mem::replace(&mut is_served[duty as usize], true))
        {
            let old = &graph.duties[*duty as usize];
            let [moves, ends] =
                [&old.moves, &old.ends].map(|it| it.iter().filter_map(|&it| inner(it)).collect());
            duties.push(Duty { moves, ends, ..*old });
        }
        let turns = turns(graph, &meanings, edges.len())?;
        let graph =
            TurnGraph::new(meanings.len() as u32, graph.is_directed, returning, turns, duties);
        Some(Self { graph, meanings, moves })
    }
}

/// The turns between the ends of edges that stand for these moves. From `stretches` on, none turns back.
fn turns(graph: &TurnGraph, meanings: &[Vec<u32>], stretches: usize) -> Option<Vec<Link>> {
    let old_ends =
        meanings.iter().flat_map(|moves| [moves[0], moves[moves.len() - 1] ^ 1]).collect_vec();
    let mut new_ends = FxHashMap::<u32, Vec<u32>>::default();
    (0..).zip(&old_ends).for_each(|(new, &old)| new_ends.entry(old).or_default().push(new));
    let within =
        |moves: &Vec<u32>| moves.windows(2).map(|pair| graph.cost_between(pair[0], pair[1])).sum();
    let weights: Vec<u64> = meanings.iter().map(within).collect::<Option<_>>()?;
    let weight = |end: u32| if end.is_multiple_of(2) { weights[end as usize / 2] } else { 0 };
    let mut turns = Vec::new();
    for (a, &old) in (0..).zip(&old_ends) {
        for (other, cost) in graph.joined(old) {
            let ends = new_ends.get(&other).into_iter().flatten();
            let ends = ends.filter(|&&b| a < b || (a == b && (a as usize) < 2 * stretches));
            turns.extend(ends.map(|&b| Link { ends: [a, b], cost: cost + weight(a) + weight(b) }));
        }
    }
    turns.sort_unstable_by_key(|turn| turn.ends);
    Some(turns)
}
