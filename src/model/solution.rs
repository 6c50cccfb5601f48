//! A set of edges with allowed degrees, or a walk, priced from the problem's definition.
//!
//! A solution is checked when it is made, or put together from checked solutions of its parts.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::instance::Instance;
use super::walk::Move;

/// Why a set of edges is no solution. Messages count from 1, as files do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum SolutionError {
    #[error("there is no edge {}", u64::from(*edge) + 1)]
    NoSuchEdge { edge: u32 },
    #[error("edge {} is chosen twice", edge + 1)]
    RepeatedEdge { edge: u32 },
    #[error("vertex {} has degree {degree}, which its rule does not allow", vertex + 1)]
    Degree { vertex: u32, degree: u32 },
    #[error("two chosen edges are a forbidden pair at vertex {}", vertex + 1)]
    Forbidden { vertex: u32 },
    #[error("the chosen edges are not one connected piece")]
    Disconnected,
    #[error("the instance asks for a walk, and not for a set of edges")]
    WalkWanted,
    #[error("the instance does not ask for a walk")]
    NoWalkWanted,
    #[error("arc {} is taken against its direction", edge + 1)]
    WrongWay { edge: u32 },
    #[error("a move along edge {} does not start where the walk is", edge + 1)]
    Gap { edge: u32 },
    #[error("the walk does not end at vertex {}", vertex + 1)]
    WrongEnd { vertex: u32 },
    #[error("task {} is not served", task + 1)]
    Unserved { task: u32 },
    #[error("the walk costs more than 2^62")]
    TooDear,
}

/// Chosen edges that give every vertex an allowed degree, or a walk, and the cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    edges: Vec<u32>,
    moves: Vec<Move>,
    cost: u64,
}

impl Solution {
    /// Checks and prices a set of edge numbers, given in any order.
    pub fn new(instance: &Instance, mut edges: Vec<u32>) -> Result<Self, SolutionError> {
        if instance.walk().is_some() {
            return Err(SolutionError::WalkWanted);
        }
        edges.sort_unstable();
        let mut chosen = vec![false; instance.edges().len()];
        for &edge in &edges {
            let mark = chosen.get_mut(edge as usize).ok_or(SolutionError::NoSuchEdge { edge })?;
            if std::mem::replace(mark, true) {
                return Err(SolutionError::RepeatedEdge { edge });
            }
        }
        let mut cost = edges.iter().map(|&edge| instance.edge(edge).weight).sum();
        let mut met = Vec::new();
        for vertex in 0..instance.vertex_count() {
            cost += instance.cost_among(vertex, |edge| chosen[edge as usize], &mut met)?;
        }
        if instance.is_connected() && !instance.is_one_piece(&edges) {
            return Err(SolutionError::Disconnected);
        }
        Ok(Self { edges, moves: Vec::new(), cost })
    }

    /// Checks and prices the moves of a walk, in order.
    pub fn of_walk(instance: &Instance, moves: Vec<Move>) -> Result<Self, SolutionError> {
        let cost = instance.cost_of_walk(&moves)?;
        Ok(Self {
            edges: moves.iter().map(|step| step.edge).sorted_unstable().dedup().collect(),
            moves,
            cost,
        })
    }

    /// The same edges or moves, checked and priced as a solution of `instance`.
    pub(crate) fn checked_for(&self, instance: &Instance) -> Result<Self, SolutionError> {
        match !self.moves.is_empty() || (instance.walk().is_some() && self.edges.is_empty()) {
            true => Self::of_walk(instance, self.moves.clone()),
            false => Self::new(instance, self.edges.clone()),
        }
    }

    /// The union of checked solutions of an instance's parts and its forced edges, which cost `cost` together.
    pub(crate) fn from_parts(
        instance: &Instance,
        edges: impl Iterator<Item = u32>,
        cost: u64,
    ) -> Self {
        let mut chosen = vec![false; instance.edges().len()];
        edges.for_each(|edge| chosen[edge as usize] = true);
        Self {
            edges: chosen.into_iter().positions(|chosen| chosen).map(|edge| edge as u32).collect(),
            moves: Vec::new(),
            cost,
        }
    }

    /// The moves in order, if this is a walk.
    pub fn moves(&self) -> &[Move] {
        &self.moves
    }

    /// The numbers of the chosen edges, ascending, each once.
    pub fn edges(&self) -> &[u32] {
        &self.edges
    }

    /// Reload costs, degree prices and weights together.
    pub fn cost(&self) -> u64 {
        self.cost
    }

    /// Whether an edge is chosen.
    pub fn contains(&self, edge: u32) -> bool {
        self.edges.binary_search(&edge).is_ok()
    }

    /// The reload cost and degree price at one vertex, or a walk's turns there. Panics unless this solves `instance`.
    pub fn cost_at(&self, instance: &Instance, vertex: u32) -> u64 {
        if instance.walk().is_some() {
            let turns = instance.turns_of_walk(&self.moves).filter(|turn| turn.0 == vertex);
            return turns.filter_map(|(_, cost)| cost).sum();
        }
        instance
            .cost_among(vertex, |edge| self.contains(edge), &mut Vec::new())
            .expect("a solution of this instance")
    }
}

impl Instance {
    /// The degree price and the pairs of the chosen edges at a vertex. They are left in `edges`.
    pub(crate) fn cost_among(
        &self,
        vertex: u32,
        is_chosen: impl Fn(u32) -> bool,
        edges: &mut Vec<u32>,
    ) -> Result<u64, SolutionError> {
        edges.clear();
        edges.extend(self.edges_at(vertex).iter().filter(|&&edge| is_chosen(edge)));
        self.cost_of(vertex, edges)
    }

    /// The degree price and the pairs of some ascending edges at a vertex.
    pub(crate) fn cost_of(&self, vertex: u32, edges: &[u32]) -> Result<u64, SolutionError> {
        let degree = edges.len() as u32;
        let price =
            self.degree_price(vertex, edges).ok_or(SolutionError::Degree { vertex, degree })?;
        Ok(price + self.pairs_cost(vertex, edges).ok_or(SolutionError::Forbidden { vertex })?)
    }

    /// Whether these edges form one connected piece, or none.
    pub(crate) fn is_one_piece(&self, edges: &[u32]) -> bool {
        let mut pieces = UnionFind::new(self.vertex_count as usize);
        edges.iter().for_each(|&edge| _ = pieces.union(self.edge(edge).u, self.edge(edge).v));
        edges.iter().map(|&edge| pieces.find_mut(self.edge(edge).u)).all_equal()
    }
}
