//! Checks that bags and tree edges decompose a graph, in near-linear time.
//!
//! Once the tree is rooted, a vertex's bags are connected exactly if only one of them, its *top*,
//! has no parent that holds the vertex too. Two subtrees meet exactly if one holds the other's top,
//! so an edge needs two binary searches, however many bags hold its ends.

use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::unionfind::UnionFind;
use petgraph::visit::Bfs;

use super::TreeDecomposition;
use crate::Instance;

/// Why a claimed decomposition is none. Fields count from 0; messages from 1, as files do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum DecompositionError {
    #[error("the decomposition is for {claimed} vertices, but the graph has {actual}")]
    VertexCount { claimed: u32, actual: u32 },
    #[error("bag {} holds vertex {}, which the graph lacks", shown(bag), shown(vertex))]
    NoSuchVertex { bag: u32, vertex: u32 },
    #[error("a tree edge names bag {}, which does not exist", shown(bag))]
    NoSuchBag { bag: u32 },
    #[error("the bags form no tree: tree edge {} {} closes a cycle", shown(a), shown(b))]
    Cycle { a: u32, b: u32 },
    #[error("the bags form no tree: no path joins bag {} to bag 1", shown(bag))]
    Disconnected { bag: u32 },
    #[error("vertex {} is in no bag", shown(vertex))]
    UncoveredVertex { vertex: u32 },
    #[error(
        "vertex {} is in bags {} and {}, but not in bag {} between them",
        shown(vertex),
        shown(a),
        shown(b),
        shown(between)
    )]
    SplitVertex { vertex: u32, a: u32, b: u32, between: u32 },
    #[error(
        "no bag holds both ends of edge {}, vertices {} and {}",
        shown(edge),
        shown(u),
        shown(v)
    )]
    UncoveredEdge { edge: u32, u: u32, v: u32 },
}

fn shown(index: &u32) -> u64 {
    u64::from(*index) + 1
}

impl TreeDecomposition {
    /// Checks that this is a tree decomposition of the instance's graph.
    pub fn validate(&self, instance: &Instance) -> Result<(), DecompositionError> {
        let (claimed, actual) = (self.vertex_count(), instance.vertex_count());
        if claimed != actual {
            return Err(DecompositionError::VertexCount { claimed, actual });
        }
        for (bag, members) in (0..).zip(self.bags()) {
            if let Some(&vertex) = members.last().filter(|&&vertex| vertex >= actual) {
                return Err(DecompositionError::NoSuchVertex { bag, vertex });
            }
        }
        self.check_tree()?;
        let tops = self.tops()?;
        let top_holds =
            |of: u32, other: u32| self.bag(tops[of as usize]).binary_search(&other).is_ok();
        let mut edges = (0..).zip(instance.edges());
        match edges.find(|(_, edge)| !top_holds(edge.u, edge.v) && !top_holds(edge.v, edge.u)) {
            Some((edge, ends)) => {
                Err(DecompositionError::UncoveredEdge { edge, u: ends.u, v: ends.v })
            }
            None => Ok(()),
        }
    }

    fn check_tree(&self) -> Result<(), DecompositionError> {
        let mut joined = UnionFind::<u32>::new(self.bag_count() as usize);
        for &(a, b) in self.tree_edges() {
            match joined.try_union(a, b) {
                Ok(true) => {}
                // A loop is reported as already joined, before its range is checked.
                Ok(false) if a < self.bag_count() => {
                    return Err(DecompositionError::Cycle { a, b });
                }
                Ok(false) => return Err(DecompositionError::NoSuchBag { bag: a }),
                Err(bag) => return Err(DecompositionError::NoSuchBag { bag }),
            }
        }
        match (1..self.bag_count()).find(|&bag| joined.find_mut(bag) != joined.find_mut(0)) {
            Some(bag) => Err(DecompositionError::Disconnected { bag }),
            None => Ok(()),
        }
    }

    /// For each vertex, the bag nearest to the first one that holds it. The bags form a tree.
    fn tops(&self) -> Result<Vec<u32>, DecompositionError> {
        let mut tops = vec![None; self.vertex_count() as usize];
        if self.bag_count() > 0 {
            let mut tree = UnGraph::<(), ()>::from_edges(self.tree_edges());
            if tree.node_count() == 0 {
                tree.add_node(());
            }
            self.bag(0).iter().for_each(|&vertex| tops[vertex as usize] = Some(0));
            let mut last_held_by = vec![None; tops.len()];
            let mut was_parent = vec![false; tree.node_count()];
            let mut walk = Bfs::new(&tree, NodeIndex::new(0));
            while let Some(node) = walk.next(&tree) {
                let parent = node.index() as u32;
                was_parent[node.index()] = true;
                for &vertex in self.bag(parent) {
                    last_held_by[vertex as usize] = Some(parent);
                }
                for child in tree.neighbors(node).filter(|child| !was_parent[child.index()]) {
                    let child = child.index() as u32;
                    let members = self.bag(child).iter();
                    for &vertex in members.filter(|&&v| last_held_by[v as usize] != Some(parent)) {
                        // The earlier top is no deeper, so the path to it leads through the parent.
                        if let Some(earlier) = tops[vertex as usize].replace(child) {
                            let (a, b, between) = (child.min(earlier), child.max(earlier), parent);
                            return Err(DecompositionError::SplitVertex { vertex, a, b, between });
                        }
                    }
                }
            }
        }
        let found = (0..).zip(tops);
        found
            .map(|(vertex, top)| top.ok_or(DecompositionError::UncoveredVertex { vertex }))
            .collect()
    }
}
