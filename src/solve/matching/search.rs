//! The primal-dual search for a cheapest set of edges with given degrees.
//!
//! Every vertex with a wrong degree is the root of a tree, labelled +1 if it lacks edges and -1 if it
//! has too many. All trees grow at once as one clock runs. An edge that runs out of slack extends a
//! tree, closes a blossom, or completes a trail between two roots; that trail is flipped, and only
//! those two trees are taken down. The terms are defined in [`super::forest`].

use super::forest::{Forest, Group, Link, Node, Tree};
use super::graph::{Graph, NONE};
use super::number::Number;
use super::queue::Queue;
use super::start::Start;
use crate::Stop;
use crate::control::Control;

impl<'a, N: Number> Forest<'a, N> {
    /// Plants a tree at every vertex that the greedy start leaves with a wrong degree.
    pub(super) fn new(graph: &'a Graph, costs: Vec<N>, control: &'a Control) -> Result<Self, Stop> {
        let start = Start::new(graph, &costs, control)?;
        let mut forest = Self {
            graph,
            control,
            nodes: Vec::with_capacity(start.prices.len()),
            links: Vec::with_capacity(costs.len()),
            trees: Vec::new(),
            blossoms: Vec::new(),
            unused_blossoms: Vec::new(),
            queue: Queue::new(),
            steps: 0,
        };
        // With even prices and costs, the duals at all vertices of all trees keep the same parity.
        for (vertex, price) in (0..).zip(start.prices) {
            forest.tick()?;
            forest.nodes.push(Node::alone(vertex, price.times(2)));
        }
        for ((&ends, cost), chosen) in graph.ends.as_chunks().0.iter().zip(costs).zip(start.chosen)
        {
            forest.tick()?;
            let sign = if chosen { -1 } else { 1 };
            forest.links.push(Link { ends, cost: cost.times(2), queued: N::MAX, sign });
        }
        for (root, missing) in (0..).zip(start.missing).filter(|&(_, missing)| missing != 0) {
            let label = missing.signum() as i8;
            forest.node_mut(root).tree = forest.trees.len() as u32;
            forest.trees.push(Tree { missing: missing.unsigned_abs(), heads: vec![root] });
            forest.relabel(root, label);
            forest.watch(forest.group(root), label)?;
        }
        Ok(forest)
    }

    /// Runs until nothing more can happen, and tells whether all degrees are then right.
    pub(super) fn search(&mut self) -> Result<bool, Stop> {
        let edges = self.links.len() as u32;
        let mut missing: u64 = self.trees.iter().map(|tree| u64::from(tree.missing)).sum();
        let mut crowded = self.links.len();
        while missing > 0 {
            self.tick()?;
            let Some(event) = self.queue.pop() else { return Ok(false) };
            match event.checked_sub(edges) {
                Some(head) => self.expand_if_due(head)?,
                None => missing -= 2 * u64::from(self.follow_if_due(event)?),
            }
            if self.queue.waiting() > 2 * crowded {
                let links = &self.links;
                self.queue.retain(|time, event| {
                    links.get(event as usize).is_none_or(|link| link.queued == time)
                });
                crowded = crowded.max(self.queue.waiting());
            }
        }
        Ok(true)
    }

    /// Acts on a queued edge if it is tight, and tells whether that led to an augmentation.
    fn follow_if_due(&mut self, edge: u32) -> Result<bool, Stop> {
        let now = self.queue.now();
        let queued = &mut self.links[edge as usize].queued;
        if *queued != now {
            return Ok(false);
        }
        *queued = N::MAX;
        let Some((time, joins_trees)) = self.tight_at(edge) else { return Ok(false) };
        if time > now {
            self.watch_edge(edge);
            return Ok(false);
        }
        let half = 2 * edge;
        if let Some(outside) =
            [half, half + 1].into_iter().find(|&half| self.node(self.head_at(half)).label == 0)
        {
            self.grow(outside, self.node(self.head_at(outside ^ 1)).tree)?;
            return Ok(false);
        }
        if !joins_trees {
            let top = self.common_ancestor(half);
            let &Node { parent, tree, .. } = self.node(top);
            // A cycle through a root that is two edges off mends both.
            if parent != NONE || self.trees[tree as usize].missing == 1 {
                self.shrink(half, top)?;
                return Ok(false);
            }
        }
        self.augment(half)?;
        Ok(true)
    }

    /// Hangs the group at `half` into a tree by that half.
    pub(super) fn grow(&mut self, half: u32, tree: u32) -> Result<(), Stop> {
        let (head, label) = (self.head_at(half), -self.polarity(half));
        self.relabel(head, label);
        let node = self.node_mut(head);
        (node.parent, node.tree) = (half, tree);
        self.trees[tree as usize].heads.push(head);
        if let Some(time) = self.spent_at(head) {
            self.queue.push(time, self.links.len() as u32 + head);
        }
        self.watch(self.group(head), label)
    }

    fn parent_of(&self, head: u32) -> Option<u32> {
        let half = self.node(head).parent;
        (half != NONE).then(|| self.head_at(half ^ 1))
    }

    /// Climbs from both ends of an edge by turns, so that the work follows the cycle's length.
    fn common_ancestor(&mut self, half: u32) -> u32 {
        let starts = [half, half ^ 1].map(|half| Some(self.head_at(half)));
        let [mut climber, mut other] = starts;
        let top = loop {
            if let Some(head) = climber {
                if std::mem::replace(&mut self.node_mut(head).marked, true) {
                    break head;
                }
                climber = self.parent_of(head);
            }
            std::mem::swap(&mut climber, &mut other);
        };
        for mut climber in starts {
            while let Some(head) = climber.filter(|&head| self.node(head).marked) {
                self.node_mut(head).marked = false;
                climber = self.parent_of(head);
            }
        }
        top
    }

    /// Flips the trail from root to root through an edge, and takes their trees down.
    fn augment(&mut self, half: u32) -> Result<(), Stop> {
        self.flip(half);
        let trees = [half, half ^ 1].map(|half| self.flip_to_root(half));
        let mut freed = Vec::new();
        for tree in trees {
            self.take_down(tree, &mut freed)?;
        }
        for &group in &freed {
            self.watch(group, -group.label)?;
        }
        // A blossom without a dual would only make the next tree that meets it large.
        while let Some(group) = freed.pop() {
            if group.blossom != NONE && self.blossom_dual(group.head) == N::ZERO {
                let members = self.split(group.head)?;
                freed.extend(members.iter().map(|member| member.group));
            }
        }
        Ok(())
    }

    /// Flips the tree edges above an active half, and returns the tree.
    fn flip_to_root(&mut self, mut half: u32) -> u32 {
        loop {
            let node = self.node_mut(self.head_at(half));
            let (parent, tree) = (node.parent, node.tree);
            node.base = if node.label > 0 { half } else { parent };
            if parent == NONE {
                self.trees[tree as usize].missing -= 1;
                return tree;
            }
            self.flip(parent);
            half = parent ^ 1;
        }
    }

    /// Frees the groups of a tree, except a root whose degree is still wrong.
    fn take_down(&mut self, tree: u32, freed: &mut Vec<Group>) -> Result<(), Stop> {
        let Tree { missing, heads } = &mut self.trees[tree as usize];
        // Such a root has never been in a blossom, so it is still listed first.
        let heads = if *missing > 0 { heads.split_off(1) } else { std::mem::take(heads) };
        for head in heads {
            self.tick()?;
            let node = self.node(head);
            if node.head == head && node.label != 0 && node.tree == tree {
                freed.push(self.group(head));
                self.relabel(head, 0);
            }
        }
        Ok(())
    }
}
