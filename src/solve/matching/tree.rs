//! The life of a tree: planted at a root, taken down after an augmentation, or put to rest.
//!
//! Where many edges are tight at once, the first tree to arrive would take them all, lose them at
//! its augmentation, and leave the next tree to do the same. So a tree that grows far past its share
//! of the graph is taken down, and its root rests until another tree touches it or nothing else is
//! left to do. The roots that wake together then divide such a region between them.

use super::forest::{Forest, Group, Node};
use super::graph::NONE;
use super::number::Number;
use crate::Stop;

/// How many times its share of the vertices a tree may hold before its first rest.
const SHARES: u64 = 4;

pub(super) struct Tree<N> {
    /// How far the root's degree is from the wanted one.
    pub(super) missing: u32,
    /// The vertex where it was planted, and that vertex's label.
    root: (u32, i8),
    /// The heads of its groups, from the root, among some that have left it.
    heads: Vec<u32>,
    /// The vertices that have joined it.
    size: u64,
    /// Doubles with each rest, so that there are few.
    shares: u64,
    rested_at: N,
}

impl<N> Tree<N> {
    pub(super) fn add(&mut self, group: Group) {
        self.heads.push(group.head);
        self.size += u64::from(group.size);
    }
}

impl<N: Number> Forest<'_, N> {
    /// Plants a tree at a vertex that lacks `missing` edges, or has too many if that is negative.
    pub(super) fn add_root(&mut self, vertex: u32, missing: i32) -> Result<(), Stop> {
        self.node_mut(vertex).tree = self.trees.len() as u32;
        self.trees.push(Tree {
            missing: missing.unsigned_abs(),
            root: (vertex, missing.signum() as i8),
            heads: Vec::new(),
            size: 0,
            shares: SHARES,
            rested_at: N::ZERO,
        });
        self.unfinished += 1;
        self.wake(vertex)
    }

    /// The first time from now at which a resting root's dual has the parity of those in the trees.
    fn in_step(&self, tree: &Tree<N>) -> N {
        let rested = self.queue.now() - tree.rested_at;
        self.queue.now() + rested - rested.half().times(2)
    }

    /// Starts the tree of a root, unless its dual is out of step. A tight edge from a tree rules that out.
    pub(super) fn wake(&mut self, head: u32) -> Result<(), Stop> {
        let (group, tree) = (self.group(head), self.node(head).tree as usize);
        if self.in_step(&self.trees[tree]) != self.queue.now() {
            return Ok(());
        }
        let label = if group.blossom == NONE { self.trees[tree].root.1 } else { 1 };
        self.trees[tree].add(group);
        self.node_mut(head).resting = false;
        self.relabel(head, label);
        self.watch(group, label)
    }

    /// Queues every resting root to wake, and tells whether there is one.
    pub(super) fn call_resting_roots(&mut self) -> bool {
        let mut any = false;
        for tree in self.trees.iter().filter(|tree| tree.missing > 0 && tree.heads.is_empty()) {
            let event = self.links.len() as u32 + self.node(tree.root.0).head;
            self.queue.push(self.in_step(tree), event);
            any = true;
        }
        any
    }

    pub(super) fn rest_if_large(&mut self, tree: u32) -> Result<(), Stop> {
        let Tree { size, shares, root, rested_at, .. } = &mut self.trees[tree as usize];
        if *size * u64::from(self.unfinished) / *shares <= self.nodes.len() as u64 {
            return Ok(());
        }
        (*shares, *rested_at) = (2 * *shares, self.queue.now());
        let head = self.nodes[root.0 as usize].head;
        self.node_mut(head).resting = true;
        let mut freed = Vec::new();
        self.take_down(tree, 0, &mut freed)?;
        self.release(freed)
    }

    /// Flips the trail from root to root through an edge, and takes their trees down.
    pub(super) fn augment(&mut self, half: u32) -> Result<(), Stop> {
        self.flip(half);
        let mut freed = Vec::new();
        for tree in [half, half ^ 1].map(|half| self.flip_to_root(half)) {
            // A root whose degree is still wrong stays. It has never been in a blossom.
            let kept = usize::from(self.trees[tree as usize].missing > 0);
            self.take_down(tree, kept, &mut freed)?;
        }
        self.release(freed)
    }

    /// Flips the tree edges above an active half, and returns the tree.
    fn flip_to_root(&mut self, mut half: u32) -> u32 {
        loop {
            let node = self.node_mut(self.head_at(half));
            let Node { parent, tree, .. } = *node;
            node.base = if node.label > 0 { half } else { parent };
            if parent == NONE {
                let missing = &mut self.trees[tree as usize].missing;
                *missing -= 1;
                self.unfinished -= u32::from(*missing == 0);
                return tree;
            }
            self.flip(parent);
            half = parent ^ 1;
        }
    }

    /// Frees the groups of a tree, except the first `kept`.
    fn take_down(&mut self, tree: u32, kept: usize, freed: &mut Vec<Group>) -> Result<(), Stop> {
        let Tree { heads, size, .. } = &mut self.trees[tree as usize];
        let staying = heads[..kept].to_vec();
        let heads = std::mem::replace(heads, staying);
        *size = kept as u64;
        for &head in &heads[kept..] {
            self.tick()?;
            let node = self.node(head);
            if node.head == head && node.label != 0 && node.tree == tree {
                freed.push(self.group(head));
                self.relabel(head, 0);
            }
        }
        Ok(())
    }

    /// Lets other trees see groups that have left theirs.
    fn release(&mut self, mut freed: Vec<Group>) -> Result<(), Stop> {
        for &group in &freed {
            self.watch(group, -group.label)?;
        }
        // A blossom without a dual would only make the next tree that meets it large.
        while let Some(Group { head, blossom, .. }) = freed.pop() {
            if blossom != NONE && !self.node(head).resting && self.blossom_dual(head) == N::ZERO {
                freed.extend(self.split(head)?.iter().map(|member| member.group));
            }
        }
        Ok(())
    }
}
