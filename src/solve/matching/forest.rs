//! The state of the search: edges, duals, and the groups that alternating trees are made of.
//!
//! A *group* is a lone vertex or an outermost blossom, and is stored in one of its vertices, its
//! head. Each half that leaves a group has a *polarity*. At a lone vertex it is -1 if the edge is
//! chosen and +1 if not. At a blossom it is -1 for the base and +1 for all others. Flipping two
//! halves of opposite polarity at a group keeps its degrees right.
//!
//! A group in a tree has a *label*, +1 or -1, which is the speed at which its dual changes with the
//! clock. The halves whose polarity equals the label are *active*: they lose slack, and the tree
//! grows through them. The others are *passive*, as is the half that leads to the parent.
//!
//! Invariants: no slack is negative, tree and blossom edges have none, and every edge that is losing
//! slack is queued for a time no later than that at which it runs out.

use super::blossom::Blossom;
use super::graph::{Graph, NONE};
use super::number::Number;
use super::queue::Queue;
use super::tree::Tree;
use crate::Stop;
use crate::control::Control;

/// A vertex. The fields from `dual` on describe its group, and count only in a head.
#[derive(Clone)]
pub(super) struct Node<N> {
    /// The vertex's own dual. While it is alone, `dual` adds to this.
    pub(super) price: N,
    /// The duals of all blossoms around the vertex, less those around its head.
    pub(super) offset: N,
    pub(super) head: u32,
    /// The next vertex of the group, whose list starts at the head.
    pub(super) next: u32,
    /// With `label` times the clock, the duals of all blossoms around the head.
    pub(super) dual: N,
    pub(super) blossom: u32,
    /// The base half of a blossom; `NONE` at a root.
    pub(super) base: u32,
    /// The group's half of the edge to its parent; `NONE` at a root.
    pub(super) parent: u32,
    pub(super) tree: u32,
    /// 0 outside the trees.
    pub(super) label: i8,
    /// Whether this is a root whose tree is taken down for now.
    pub(super) resting: bool,
    pub(super) marked: bool,
}

pub(super) struct Link<N> {
    pub(super) ends: [u32; 2],
    /// Doubled, so that two ends which close in on each other meet at a whole time.
    pub(super) cost: N,
    /// The earliest time for which the edge is queued, or `N::MAX`.
    pub(super) queued: N,
    /// -1 if chosen, else +1. Out of date inside a blossom, until that is split.
    pub(super) sign: i8,
}

/// A group as it was at some moment, enough to list its halves after it has been merged.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub(super) head: u32,
    pub(super) size: u32,
    pub(super) blossom: u32,
    pub(super) base: u32,
    pub(super) label: i8,
}

pub(super) struct Forest<'a, N> {
    pub(super) graph: &'a Graph,
    pub(super) control: &'a Control,
    pub(super) nodes: Vec<Node<N>>,
    pub(super) links: Vec<Link<N>>,
    pub(super) trees: Vec<Tree<N>>,
    /// The number of roots whose degree is still wrong.
    pub(super) unfinished: u32,
    pub(super) blossoms: Vec<Blossom<N>>,
    pub(super) unused_blossoms: Vec<u32>,
    /// An event is an edge's number, or the edge count plus a head to expand or wake.
    pub(super) queue: Queue<N>,
    pub(super) steps: usize,
}

impl<N: Number> Forest<'_, N> {
    #[inline]
    pub(super) fn tick(&mut self) -> Result<(), Stop> {
        self.steps += 1;
        self.control.check_step(self.steps)
    }

    #[inline]
    pub(super) fn node(&self, vertex: u32) -> &Node<N> {
        &self.nodes[vertex as usize]
    }

    #[inline]
    pub(super) fn node_mut(&mut self, vertex: u32) -> &mut Node<N> {
        &mut self.nodes[vertex as usize]
    }

    #[inline]
    pub(super) fn sign(&self, half: u32) -> i8 {
        self.links[half as usize / 2].sign
    }

    #[inline]
    pub(super) fn flip(&mut self, half: u32) {
        self.links[half as usize / 2].sign *= -1;
    }

    /// The head of the group that a half lies in.
    #[inline]
    pub(super) fn head_at(&self, half: u32) -> u32 {
        self.node(self.links[half as usize / 2].ends[half as usize % 2]).head
    }

    #[inline]
    pub(super) fn group(&self, head: u32) -> Group {
        let &Node { blossom, base, label, .. } = self.node(head);
        let size = if blossom == NONE { 1 } else { self.blossoms[blossom as usize].size };
        Group { head, size, blossom, base, label }
    }

    #[inline]
    pub(super) fn polarity(&self, half: u32) -> i8 {
        self.node(self.head_at(half)).polarity(half, self.sign(half))
    }

    #[inline]
    pub(super) fn is_active(&self, half: u32) -> bool {
        self.polarity(half) == self.node(self.head_at(half)).label
    }

    /// Changes the speed of a group's dual, keeping its present value.
    #[inline]
    pub(super) fn relabel(&mut self, head: u32, label: i8) {
        let now = self.queue.now();
        let node = self.node_mut(head);
        node.dual += now.times(node.label - label);
        node.label = label;
    }

    /// When an edge runs out of slack, if it is losing any, and whether it joins two trees.
    #[inline]
    pub(super) fn tight_at(&self, edge: u32) -> Option<(N, bool)> {
        let link = &self.links[edge as usize];
        let (u, v) = (self.node(link.ends[0]), self.node(link.ends[1]));
        if u.head == v.head {
            return None;
        }
        let (a, b) = (self.node(u.head), self.node(v.head));
        let (at_a, at_b) = (a.polarity(2 * edge, link.sign), b.polarity(2 * edge + 1, link.sign));
        let speed = at_a * a.label + at_b * b.label;
        if speed <= 0 {
            return None;
        }
        let slack = (link.cost - u.price - v.price).times(link.sign)
            - (u.offset + a.dual).times(at_a)
            - (v.offset + b.dual).times(at_b);
        Some(if speed == 1 { (slack, false) } else { (slack.half(), a.tree != b.tree) })
    }

    /// Queues an edge if it is losing slack. An augmentation goes first, to keep the trees small.
    #[inline]
    pub(super) fn watch_edge(&mut self, edge: u32) {
        let Some((time, augments)) = self.tight_at(edge) else { return };
        let queued = &mut self.links[edge as usize].queued;
        if augments && time == self.queue.now() {
            *queued = time;
            self.queue.push_urgent(edge);
        } else if time < *queued {
            *queued = time;
            self.queue.push(time, edge);
        }
    }

    /// Watches the edges that have this polarity at a group.
    pub(super) fn watch(&mut self, group: Group, polarity: i8) -> Result<(), Stop> {
        let alone = group.blossom == NONE;
        if !alone && polarity < 0 {
            if group.base != NONE {
                self.watch_edge(group.base / 2);
            }
            return Ok(());
        }
        let mut vertex = group.head;
        for _ in 0..group.size {
            for &half in self.graph.halves_at(vertex) {
                self.tick()?;
                if !alone || self.sign(half) == polarity {
                    self.watch_edge(half / 2);
                }
            }
            vertex = self.node(vertex).next;
        }
        Ok(())
    }
}

impl<N: Number> Node<N> {
    pub(super) fn alone(vertex: u32, price: N) -> Self {
        Self {
            price,
            offset: N::ZERO,
            head: vertex,
            next: NONE,
            dual: N::ZERO,
            blossom: NONE,
            base: NONE,
            parent: NONE,
            tree: NONE,
            label: 0,
            resting: false,
            marked: false,
        }
    }

    /// The polarity, at the group that this node heads, of a half whose edge has this sign.
    #[inline]
    fn polarity(&self, half: u32, sign: i8) -> i8 {
        match (self.blossom == NONE, self.base == half) {
            (true, _) => sign,
            (false, true) => -1,
            (false, false) => 1,
        }
    }
}
