//! Walks: one route that may repeat vertices and edges, and serves tasks.
//!
//! Some cheapest walk repeats no move between two tasks. So it costs no more than every move once for each task,
//! which the builder keeps within [`limits::COST`].

use itertools::Itertools;

use super::instance::Instance;
use super::limits;
use super::solution::SolutionError;

/// Something for a walk to do, such as a stop or a street. Passing any one of its vertices or edges serves it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Task {
    /// Ascending.
    pub vertices: Vec<u32>,
    /// Ascending.
    pub edges: Vec<u32>,
    /// What it costs to leave the task out. `None` if it must be served.
    pub price: Option<u64>,
}

/// What an instance asks of its walk.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Walk {
    /// Where it starts and ends. Without these it is closed, and also pays for its last and first edge.
    pub trip: Option<[u32; 2]>,
    /// In the order that numbers them.
    pub tasks: Vec<Task>,
}

/// An edge in one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Move {
    /// The edge's number.
    pub edge: u32,
    /// Whether it leads from the end `v` to the end `u`, as an arc never does.
    pub is_reversed: bool,
}

impl Move {
    /// The vertex that it leaves, and the one that it reaches. Panics unless the instance has its edge.
    pub fn ends(self, instance: &Instance) -> [u32; 2] {
        let [u, v] = instance.edge(self.edge).ends();
        if self.is_reversed { [v, u] } else { [u, v] }
    }

    /// The end from which it sets out: twice its edge, and one more for the end `v`.
    pub(crate) fn index(self) -> u32 {
        2 * self.edge + u32::from(self.is_reversed)
    }

    pub(crate) fn at(index: u32) -> Self {
        Self { edge: index / 2, is_reversed: index % 2 == 1 }
    }
}

impl Instance {
    /// What is asked of the walk, if the answer is to be one. Degree rules then do not apply.
    pub fn walk(&self) -> Option<&Walk> {
        self.walk.as_ref()
    }

    /// What a walk pays between two consecutive moves, or `None` if it may not turn so.
    pub fn move_cost(&self, first: Move, second: Move) -> Option<u64> {
        let (vertex, [e, f]) = (first.ends(self)[1], [first.edge, second.edge]);
        let rounds_a_loop = !self.is_directed && first == second;
        let edges = if self.is_directed || e < f { [e, f] } else { [f, e] };
        if let Some(turn) = self.turns.get(vertex, edges).filter(|_| !rounds_a_loop) {
            return turn.cost;
        }
        let heading = |edge, is_at_v| self.heading_at_side(edge, usize::from(is_at_v));
        let angle = self.turn_rate.map_or(0, |rate| {
            rate.between(heading(e, !first.is_reversed), heading(f, second.is_reversed))
        });
        Some(self.costs.pair(self.edge(e).colour, self.edge(f).colour)? + angle)
    }

    /// Checks and prices a walk from the problem's definition.
    pub(super) fn cost_of_walk(&self, moves: &[Move]) -> Result<u64, SolutionError> {
        let walk = self.walk().ok_or(SolutionError::NoWalkWanted)?;
        let mut cost = 0u128;
        for &Move { edge, is_reversed } in moves {
            let found = self.edges.get(edge as usize).ok_or(SolutionError::NoSuchEdge { edge })?;
            if is_reversed && self.is_directed {
                return Err(SolutionError::WrongWay { edge });
            }
            cost += u128::from(found.weight);
        }
        let mut vertex = self.start_of(moves).unwrap_or(0);
        let end = walk.trip.map_or(vertex, |[_, to]| to);
        for step in moves {
            let [from, to] = step.ends(self);
            if from != std::mem::replace(&mut vertex, to) {
                return Err(SolutionError::Gap { edge: step.edge });
            }
        }
        if vertex != end {
            return Err(SolutionError::WrongEnd { vertex: end });
        }
        for (vertex, turn) in self.turns_of_walk(moves) {
            cost += u128::from(turn.ok_or(SolutionError::Forbidden { vertex })?);
        }
        for (number, (task, served)) in walk.tasks.iter().zip(self.services(moves)).enumerate() {
            let price = if served.is_some() { Some(0) } else { task.price };
            cost += u128::from(price.ok_or(SolutionError::Unserved { task: number as u32 })?);
        }
        u64::try_from(cost).ok().filter(|&cost| cost <= limits::COST).ok_or(SolutionError::TooDear)
    }

    /// Where a walk starts. A closed one without moves is nowhere.
    pub(crate) fn start_of(&self, moves: &[Move]) -> Option<u32> {
        let first = || Some(moves.first()?.ends(self)[0]);
        self.walk()?.trip.map(|[from, _]| from).or_else(first)
    }

    /// The vertex and the cost of each turn that a walk takes.
    pub(crate) fn turns_of_walk(&self, moves: &[Move]) -> impl Iterator<Item = (u32, Option<u64>)> {
        let again = moves.first().filter(|_| self.walk().is_some_and(|walk| walk.trip.is_none()));
        let pairs = moves.iter().chain(again).tuple_windows();
        pairs.map(|(&first, &second)| (first.ends(self)[1], self.move_cost(first, second)))
    }

    /// For each task, after how many moves a walk has served it.
    pub(crate) fn services(&self, moves: &[Move]) -> Vec<Option<usize>> {
        let mut at_vertex = vec![None; self.vertex_count as usize];
        let mut at_edge = vec![None; self.edges.len()];
        if let Some(start) = self.start_of(moves) {
            at_vertex[start as usize] = Some(0);
        }
        for (count, step) in (1..).zip(moves) {
            at_vertex[step.ends(self)[1] as usize].get_or_insert(count);
            at_edge[step.edge as usize].get_or_insert(count);
        }
        let first = |task: &Task| {
            let vertices = task.vertices.iter().map(|&vertex| at_vertex[vertex as usize]);
            vertices.chain(task.edges.iter().map(|&edge| at_edge[edge as usize])).flatten().min()
        };
        self.walk().iter().flat_map(|walk| &walk.tasks).map(first).collect()
    }

    /// All prices, and for each task and once more, each edge both ways with the dearest turn.
    pub(super) fn walk_ceiling(&self, walk: &Walk) -> u64 {
        let each = self.edges.iter().map(|edge| edge.weight + self.pair_range.1);
        let legs =
            each.fold(0, u64::saturating_add).saturating_mul(2 * walk.tasks.len() as u64 + 2);
        walk.tasks.iter().filter_map(|task| task.price).fold(legs, u64::saturating_add)
    }
}
