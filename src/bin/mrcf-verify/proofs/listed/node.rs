//! The live choices of a node, always closed under propagation. Work follows what is still live.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::problem::lists::Lists;
use crate::problem::part::{End, Part};

/// Sets of ends, each ascending, and what they cost.
#[derive(Default)]
pub struct Choices {
    pub ends: Lists<End>,
    pub costs: Vec<i128>,
}

impl Choices {
    /// Adds a set of ends as a choice, if the vertex may have it. A weight is paid at the first end.
    pub fn add(
        &mut self,
        part: &Part,
        vertex: usize,
        ends: &[End],
        reduced_cost: i128,
    ) -> Option<Live> {
        let weights =
            ends.iter().filter(|end| end.side() == 0).map(|&end| u128::from(part.weight(end)));
        self.costs.push((part.cost_at(vertex, ends)? + weights.sum::<u128>()) as i128);
        self.ends.push(ends.iter().copied());
        Some(Live { choice: self.costs.len() - 1, reduced_cost })
    }
}

/// A choice that is still possible, and its reduced cost under the last prices.
#[derive(Clone, Copy, Default)]
pub struct Live {
    pub choice: usize,
    pub reduced_cost: i128,
}

#[derive(Clone)]
pub struct Node {
    pub(super) choices: Arc<Choices>,
    pub(super) live: Lists<Live>,
    /// At each vertex, the ends that some of its live choices take and some leave.
    pub(super) free: Lists<End>,
    /// A solution below the target has at most this much reduced cost in all.
    pub(super) slack: i128,
    /// What a unit of cost is in reduced cost.
    pub(super) scale: u32,
    /// Whether the node has no solution below the target. Nothing else matters then.
    pub is_dead: bool,
}

/// Room for one thread's work. Unless it says otherwise, a field is all zero between steps.
pub struct Scratch {
    /// For each end, what the other end has settled on.
    news: Vec<Option<bool>>,
    /// For each end, the live choices that take it. It is reset before use.
    takers: Vec<usize>,
    waiting: VecDeque<usize>,
    is_waiting: Vec<bool>,
    /// For each end, its price; then what its vertex pays at least to leave it and to take it.
    pub(super) prices: Vec<i128>,
    pub(super) least: Vec<[i128; 2]>,
    /// For each edge or vertex, a mark; and for each vertex, a stamp that is never reset, with a cost.
    pub(super) marks: Vec<bool>,
    pub(super) stamps: Vec<(u64, i128)>,
    pub(super) stamp: u64,
}

impl Scratch {
    /// Enough for the part, and so for any region of it.
    pub fn new(part: &Part) -> Self {
        let (vertices, ends) = (part.vertex_count(), 2 * part.edges.len());
        Self {
            news: vec![None; ends],
            takers: vec![0; ends],
            waiting: VecDeque::new(),
            is_waiting: vec![false; vertices],
            prices: vec![0; ends],
            least: vec![[0; 2]; ends],
            marks: vec![false; vertices.max(ends)],
            stamps: vec![(0, 0); vertices],
            stamp: 0,
        }
    }

    /// Notes that a vertex has lost choices, or must.
    pub(super) fn wake(&mut self, vertex: usize) {
        if !std::mem::replace(&mut self.is_waiting[vertex], true) {
            self.waiting.push_back(vertex);
        }
    }
}

impl Node {
    /// A node with these choices, whose costs then count in `unit`s.
    pub fn new(
        part: &Part,
        mut choices: Choices,
        unit: i128,
        live: Lists<Live>,
        (slack, scale): (i128, u32),
        scratch: &mut Scratch,
    ) -> Self {
        choices.costs.iter_mut().for_each(|cost| *cost /= unit);
        let mut free = Lists::default();
        for vertex in 0..live.count() {
            free.push(part.ends_at(vertex).iter().copied());
            scratch.wake(vertex);
        }
        let mut node =
            Self { choices: Arc::new(choices), live, free, slack, scale, is_dead: false };
        node.propagate(part, scratch);
        node
    }

    /// Lowers the target by some units, and the slack with it.
    pub fn lower_target(&mut self, units: u64) {
        self.slack -= i128::from(units) * i128::from(self.scale);
    }

    /// Accounts for reduced cost that every solution has, and that was taken off the choices.
    pub fn lower_slack(&mut self, reduced_cost: u64) {
        self.slack -= i128::from(reduced_cost);
    }

    /// Whether every solution has more reduced cost than one below the target could.
    pub fn lacks_slack(&self) -> bool {
        self.slack < 0
    }

    pub fn is_free(&self, part: &Part, edge: usize) -> bool {
        let first = End::new(edge, 0);
        self.free[part.vertex(first)].binary_search(&first).is_ok()
    }

    /// The free edges, ascending.
    pub fn free_edges(&self) -> Vec<usize> {
        let mut edges = Vec::new();
        for vertex in 0..self.free.count() {
            edges.extend(
                self.free[vertex].iter().filter(|end| end.side() == 0).map(|end| end.edge()),
            );
        }
        edges.sort_unstable();
        edges
    }

    /// The node's two children: with the choices at a vertex that fail a test, and that pass it.
    pub fn split(
        self,
        part: &Part,
        vertex: usize,
        test: &dyn Fn(&[End]) -> bool,
        scratch: &mut Scratch,
    ) -> [Self; 2] {
        let mut children = [self.clone(), self];
        for (child, wanted) in children.iter_mut().zip([false, true]) {
            child.live.retain(vertex, |live| test(&child.choices.ends[live.choice]) == wanted);
            scratch.wake(vertex);
            child.propagate(part, scratch);
        }
        children
    }

    /// Where all choices of a woken vertex take an edge, or all leave it, makes its other end do the same.
    pub(super) fn propagate(&mut self, part: &Part, scratch: &mut Scratch) {
        while let Some(vertex) = scratch.waiting.pop_front() {
            scratch.is_waiting[vertex] = false;
            let (choices, news) = (&self.choices.ends, &scratch.news);
            let told = |take, ends: &[End]| {
                ends.iter().filter(|end| news[end.index()] == Some(take)).count()
            };
            let wanted = told(true, &self.free[vertex]);
            self.live.retain(vertex, |live| {
                told(false, &choices[live.choice]) == 0
                    && told(true, &choices[live.choice]) == wanted
            });
            let live = &self.live[vertex];
            self.is_dead |= live.is_empty();
            self.free[vertex].iter().for_each(|end| scratch.takers[end.index()] = 0);
            for live in live {
                choices[live.choice].iter().for_each(|end| scratch.takers[end.index()] += 1);
            }
            self.free.retain(vertex, |&end| {
                let (takers, was_told) =
                    (scratch.takers[end.index()], scratch.news[end.index()].take());
                let is_free = 0 < takers && takers < live.len();
                if !is_free && was_told.is_none() && !self.is_dead {
                    scratch.news[end.opposite().index()] = Some(takers > 0);
                    scratch.wake(part.neighbour(end));
                }
                is_free
            });
        }
    }
}
