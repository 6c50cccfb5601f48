//! A plan: the binary tree in which the edges' tables are merged.
//!
//! It is a nice decomposition with all but its introduce-edge and join nodes left implicit: a vertex is
//! introduced with its first edge and forgotten with its last. Each edge is exactly one leaf.

use std::io::{self, Write};

use crate::control::{Control, Stop};
use crate::decomposition::{NiceNode, TreeDecomposition, nice_form};
use crate::model::Instance;
use crate::solve::part::proof::{Proof, write_list};

/// Nodes below the edge count are the leaves; the rest are joins.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    joins: Vec<[u32; 2]>,
    root: u32,
}

impl Plan {
    /// The plan of a valid decomposition of an instance that has an edge.
    pub(super) fn new(
        instance: &Instance,
        tree: &TreeDecomposition,
        control: &Control,
    ) -> Result<Self, Stop> {
        let mut joins = Vec::with_capacity(instance.edges().len());
        let mut subtrees: Vec<Option<u32>> = Vec::new();
        let mut nodes = 0;
        nice_form(instance, tree, |node| {
            nodes += 1;
            let added = match node {
                NiceNode::Leaf => {
                    subtrees.push(None);
                    None
                }
                NiceNode::IntroduceVertex(_) | NiceNode::Forget(_) => None,
                NiceNode::IntroduceEdge(edge) => Some(edge),
                NiceNode::Join => subtrees.pop().flatten(),
            };
            if let (Some(added), Some(subtree)) = (added, subtrees.last_mut()) {
                *subtree = Some(subtree.map_or(added, |earlier| {
                    joins.push([earlier, added]);
                    instance.edge_count() + joins.len() as u32 - 1
                }));
            }
            control.check_step(nodes)
        })?;
        Ok(Self { joins, root: subtrees.pop().flatten().expect("an instance with an edge") })
    }

    /// The same tree for an instance in which each edge has the number that `numbers` gives.
    pub(crate) fn renumbered(mut self, numbers: &[u32]) -> Self {
        for node in self.joins.as_flattened_mut().iter_mut().chain([&mut self.root]) {
            *node = numbers.get(*node as usize).copied().unwrap_or(*node);
        }
        self
    }

    pub(super) fn node_count(&self) -> usize {
        2 * self.joins.len() + 1
    }

    pub(super) fn root(&self) -> u32 {
        self.root
    }

    /// The two children of a join, or `None` for an edge.
    #[inline]
    pub(crate) fn children(&self, node: u32) -> Option<[u32; 2]> {
        (node as usize).checked_sub(self.joins.len() + 1).map(|join| self.joins[join])
    }

    pub(super) fn set_children(&mut self, node: u32, children: [u32; 2]) {
        let join = node as usize - self.joins.len() - 1;
        self.joins[join] = children;
    }

    /// All nodes, each after its first subtree and then its second.
    pub(crate) fn postfix(&self) -> Vec<u32> {
        let mut order = Vec::with_capacity(self.node_count());
        let mut waiting = vec![self.root];
        while let Some(node) = waiting.pop() {
            order.push(node);
            waiting.extend(self.children(node).into_iter().flatten());
        }
        order.reverse();
        order
    }

    /// The sum of `own` over each node's subtree.
    fn subtree_sums(&self, own: impl Fn(u32) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.node_count()];
        for node in self.postfix() {
            let below =
                self.children(node).map_or(0.0, |[a, b]| sums[a as usize] + sums[b as usize]);
            sums[node as usize] = own(node) + below;
        }
        sums
    }

    /// Puts the larger subtree of each join first, so that at most log m tables wait at once.
    pub(super) fn larger_first(&mut self) {
        let sizes = self.subtree_sums(|_| 1.0);
        for join in &mut self.joins {
            if sizes[join[0] as usize] < sizes[join[1] as usize] {
                join.swap(0, 1);
            }
        }
    }

    /// Moves the root to the middle of the work, so that even a path gives two threads a half each.
    pub(super) fn centre(&mut self, work: &[f32]) {
        let sums = self.subtree_sums(|node| work[node as usize].into());
        let heavy_first =
            |[a, b]: [u32; 2]| if sums[a as usize] >= sums[b as usize] { [a, b] } else { [b, a] };
        let Some([mut heavy, mut rest]) = self.children(self.root).map(heavy_first) else { return };
        while let Some([next, light]) = self.children(heavy).map(heavy_first) {
            if sums[heavy as usize] + sums[next as usize] <= sums[self.root as usize] {
                break;
            }
            self.set_children(heavy, [rest, light]);
            (heavy, rest) = (next, heavy);
        }
        self.set_children(self.root, [heavy, rest]);
    }
}

/// The plan alone is the proof.
impl Proof for Plan {
    fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_as("plan", out)
    }
}

impl Plan {
    /// Writes a kind of proof, and the tree in postfix order with 0 for a join.
    pub(crate) fn write_as(&self, kind: &str, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{kind}")?;
        let steps =
            self.postfix().into_iter().map(|node| self.children(node).map_or(node + 1, |_| 0));
        write_list("m", steps, out)
    }
}
