//! A set of edges with allowed degrees, priced from the problem's definition.
//!
//! A solution is checked when it is made, or put together from checked solutions of its parts.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use super::instance::Instance;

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
}

/// Chosen edges that give every vertex an allowed degree, and their cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    edges: Vec<u32>,
    cost: u64,
}

impl Solution {
    /// Checks and prices a set of edge numbers, given in any order.
    pub fn new(instance: &Instance, mut edges: Vec<u32>) -> Result<Self, SolutionError> {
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
        Ok(Self { edges, cost })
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
            cost,
        }
    }

    /// The numbers of the chosen edges, ascending.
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

    /// The reload cost and degree price at one vertex. Panics unless this solves `instance`.
    pub fn cost_at(&self, instance: &Instance, vertex: u32) -> u64 {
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
