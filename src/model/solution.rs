//! A set of edges with allowed degrees, priced from the problem's definition.
//!
//! A solution is checked when it is made, or put together from checked solutions of its parts.

use itertools::Itertools;

use super::{Instance, pairs};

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
        let mut colours = Vec::new();
        for vertex in 0..instance.vertex_count() {
            cost += vertex_cost(instance, vertex, |edge| chosen[edge as usize], &mut colours)?;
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
        vertex_cost(instance, vertex, |edge| self.contains(edge), &mut Vec::new())
            .expect("a solution of this instance")
    }
}

fn vertex_cost(
    instance: &Instance,
    vertex: u32,
    chosen: impl Fn(u32) -> bool,
    colours: &mut Vec<u32>,
) -> Result<u64, SolutionError> {
    colours.clear();
    let edges = instance.edges_at(vertex).iter().filter(|&&edge| chosen(edge));
    colours.extend(edges.map(|&edge| instance.edge(edge).colour));
    let degree = colours.len() as u32;
    let price =
        instance.rule(vertex).price(degree).ok_or(SolutionError::Degree { vertex, degree })?;
    Ok(price + instance.reload_cost(colours))
}

impl Instance {
    /// The reload cost of edges with these colours meeting at one vertex. Sorts `colours`.
    pub(crate) fn reload_cost(&self, colours: &mut [u32]) -> u64 {
        colours.sort_unstable();
        let groups: smallvec::SmallVec<[_; 8]> =
            colours.iter().copied().dedup_with_count().collect();
        let mut cost = 0;
        for (index, &(count, a)) in groups.iter().enumerate() {
            cost += pairs(count as u32) * self.costs().get(a, a);
            for &(others, b) in &groups[..index] {
                cost += (count * others) as u64 * self.costs().get(a, b);
            }
        }
        cost
    }
}
