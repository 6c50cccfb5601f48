//! The turns of a walk, or those of its closure.
//!
//! Edge `e` has the ends `2e` and `2e + 1`. A move has the number of the end from which it sets out. Every walk is
//! closed: a trip by one more edge, the return.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use crate::problem::lists::Lists;
use crate::problem::part::{End, Part};
use crate::problem::walk::Walk;

const MOST_IN_A_CLOSURE: usize = 10_000;

pub struct Task {
    /// Both ascend. A walk has one of the moves just if it takes a turn at one of the ends.
    moves: Vec<u32>,
    pub ends: Vec<u32>,
    pub price: Option<u64>,
    /// Whether the walks that a proof is about take at most one such turn.
    pub is_once: bool,
}

pub struct Graph {
    /// Two ends, the lower one first, and the cost. Ascending.
    pub turns: Vec<([u32; 2], u64)>,
    pub turns_at: Lists<u32>,
    pub tasks: Vec<Task>,
    returning: Option<u32>,
    /// For each end: its vertex, its weight, and its dearest turn without weights, which is `u64::MAX` if one is forbidden.
    corners: Vec<(usize, u64, u64)>,
    /// The walks that a proof is about take no turn more often.
    most: i128,
}

impl Graph {
    fn of(
        edges: usize,
        turns: Vec<([u32; 2], u64)>,
        tasks: Vec<Task>,
        returning: Option<u32>,
        most: usize,
    ) -> Self {
        let at = turns.iter().zip(0..).flat_map(|((ends, _), turn)| {
            ends.iter().dedup().map(move |&end| (end as usize, turn))
        });
        Self {
            turns_at: Lists::new(2 * edges, at),
            turns,
            tasks,
            returning,
            corners: Vec::new(),
            most: most as i128,
        }
    }

    pub fn new(whole: &Part, walk: &Walk) -> Self {
        let real = 2 * whole.edges.len() as u32;
        let vertices =
            whole.edges.iter().flat_map(|edge| edge.vertices.map(|vertex| vertex as usize));
        let vertices =
            vertices.chain(walk.trip.into_iter().flat_map(|[from, to]| [to, from])).collect_vec();
        let ends_at = Lists::new(whole.vertex_count(), vertices.iter().copied().zip(0..));
        let end = |end: u32| End::new(end as usize / 2, end as usize % 2);
        let weight =
            |a: u32| if a < real && a.is_multiple_of(2) { whole.weight(end(a)) } else { 0 };
        let mut corners =
            (0..).zip(&vertices).map(|(a, &vertex)| (vertex, weight(a), 0)).collect_vec();
        let mut turns = Vec::new();
        for (a, &vertex) in (0..).zip(&vertices) {
            for &b in ends_at[vertex]
                .iter()
                .filter(|&&b| a <= b && !(whole.is_directed && a % 2 == b % 2))
            {
                let cost =
                    if b < real { whole.pair(end(a), end(b)) } else { (a != b).then_some(0) };
                for end in [a as usize, b as usize] {
                    corners[end].2 = cost.unwrap_or(u64::MAX).max(corners[end].2);
                }
                turns.extend(cost.map(|cost| ([a, b], cost + weight(a) + weight(b))));
            }
        }
        let mut tasks = Vec::new();
        for task in &walk.tasks {
            let at_vertices = task.vertices.iter().flat_map(|&vertex| &ends_at[vertex]).copied();
            let firsts = task.edges.iter().map(|&edge| 2 * edge as u32);
            let ends =
                at_vertices.clone().chain(firsts.clone()).sorted_unstable().dedup().collect_vec();
            let moves = at_vertices.map(|end| end ^ 1).chain(firsts.flat_map(|end| [end, end + 1]));
            let moves = moves
                .filter(|step| !whole.is_directed || step % 2 == 0)
                .sorted_unstable()
                .dedup()
                .collect();
            if ends.iter().all(|&end| end < real) {
                tasks.push(Task { moves, ends, price: task.price, is_once: false });
            }
        }
        let returning = walk.trip.map(|_| real);
        tasks.extend(returning.map(|step| Task {
            moves: vec![step],
            ends: vec![step],
            price: None,
            is_once: true,
        }));
        let most = 2 * tasks.len();
        Self { corners, ..Self::of(vertices.len() / 2, turns, tasks, returning, most) }
    }

    pub fn edges(&self) -> usize {
        self.turns_at.count() / 2
    }

    /// The cost of each column, and the most that it can be: the turns, and then whether each task is left out.
    pub fn columns(&self) -> impl Iterator<Item = (u64, i128)> {
        let absences = self.tasks.iter().map(|task| task.price.map_or((0, 0), |price| (price, 1)));
        self.turns.iter().map(|&(_, cost)| (cost, self.most)).chain(absences)
    }

    /// An arc for each task and each of its moves, and a turn for the cheapest way from one to another.
    pub fn closure(&self) -> Option<Self> {
        let each = self.tasks.iter().enumerate();
        let arcs = each
            .flat_map(|(number, task)| task.moves.iter().map(move |&step| (number, step)))
            .collect_vec();
        if arcs.len() > MOST_IN_A_CLOSURE {
            return None;
        }
        let required = self.tasks.iter().positions(|task| task.price.is_none()).collect_vec();
        let mut turns = Vec::new();
        for (from, &(task, step)) in (0..).zip(&arcs) {
            let (costs, may_be_alone) =
                (self.ways_from(step), required.iter().all(|&other| other == task));
            for (to, &(other, next)) in (0..).zip(&arcs) {
                let cost = if step == next && task < other { 0 } else { costs[next as usize] };
                if cost < u64::MAX && (task != other || (from == to && may_be_alone)) {
                    turns.push(([(2 * from + 1).min(2 * to), (2 * from + 1).max(2 * to)], cost));
                }
            }
        }
        turns.sort_unstable();
        let tasks = self.tasks.iter().enumerate().map(|(number, task)| {
            let ends =
                arcs.iter().positions(|arc| arc.0 == number).map(|arc| 2 * arc as u32).collect();
            Task { moves: Vec::new(), ends, price: task.price, is_once: true }
        });
        Some(Self::of(arcs.len(), turns, tasks.collect(), None, 1))
    }

    /// The least cost of one or more turns from `start` to each move, by Dijkstra's algorithm. No way goes on from the
    /// return, or takes it backwards.
    fn ways_from(&self, start: u32) -> Vec<u64> {
        let (mut costs, mut queue) = (vec![u64::MAX; 2 * self.edges()], BinaryHeap::new());
        // At each vertex, a cost at which every turn has been tried. That spares a hub most of its pairs.
        let mut tried =
            vec![u64::MAX; self.corners.iter().map(|corner| corner.0 + 1).max().unwrap_or(0)];
        let mut next = Some((0, start));
        while let Some((so_far, step)) = next {
            let (vertex, weight, dearest) = self.corners[step as usize ^ 1];
            let turns = if so_far + weight < tried[vertex] {
                &self.turns_at[step as usize ^ 1]
            } else {
                &[]
            };
            tried[vertex] = dearest.saturating_add(so_far + weight).min(tried[vertex]);
            for &([a, b], cost) in turns.iter().map(|&turn| &self.turns[turn as usize]) {
                let onward = a ^ b ^ step ^ 1;
                if so_far + cost < costs[onward as usize] {
                    costs[onward as usize] = so_far + cost;
                    queue.extend(
                        (Some(onward & !1) != self.returning)
                            .then_some(Reverse((so_far + cost, onward))),
                    );
                }
            }
            next = std::iter::from_fn(|| queue.pop())
                .map(|it| it.0)
                .find(|&(cost, step)| cost == costs[step as usize]);
        }
        costs
    }
}
