//! The primal-dual search for a cheapest set of edges with given degrees.
//!
//! Every vertex with a wrong degree is the root of a tree, labelled +1 if it lacks edges and -1 if it
//! has too many. All trees grow at once as one clock runs. An edge that runs out of slack extends a
//! tree, closes a blossom, or completes a trail between two roots; that trail is flipped, and only
//! those two trees are taken down. The terms are defined in [`super::forest`].

use super::forest::{Forest, Link, Node};
use super::graph::{Graph, NONE};
use super::number::Number;
use super::queue::Queue;
use super::start::Start;
use crate::Stop;
use crate::control::Control;

pub(super) enum Ending {
    /// All degrees are right.
    Solved,
    /// The trees can grow for ever without an event, so there is no solution.
    Stuck,
    /// The clock has passed [`Number::HORIZON`].
    PastHorizon,
}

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
            unfinished: 0,
            steps: 0,
        };
        // Costs are even and all duals start with one parity, so those in the trees always share one.
        for (vertex, price) in (0..).zip(start.prices) {
            forest.tick()?;
            forest.nodes.push(Node::alone(vertex, price.times(2) + start.usual));
        }
        for ((&ends, cost), chosen) in graph.ends.as_chunks().0.iter().zip(costs).zip(start.chosen)
        {
            forest.tick()?;
            let sign = if chosen { -1 } else { 1 };
            forest.links.push(Link { ends, cost: cost.times(2), queued: N::MAX, sign });
        }
        for (root, missing) in (0..).zip(start.missing).filter(|&(_, missing)| missing != 0) {
            forest.add_root(root, missing)?;
        }
        Ok(forest)
    }

    /// Runs until nothing more can happen.
    pub(super) fn search(&mut self) -> Result<Ending, Stop> {
        let edges = self.links.len() as u32;
        let mut crowded = self.links.len();
        while self.unfinished > 0 {
            self.tick()?;
            match self.queue.pop() {
                None if self.call_resting_roots() => {}
                None => return Ok(Ending::Stuck),
                Some(_) if self.queue.now() > N::HORIZON => return Ok(Ending::PastHorizon),
                Some(edge) if edge < edges => self.follow_if_due(edge)?,
                Some(event) if self.node(event - edges).resting => self.wake(event - edges)?,
                Some(event) => self.expand_if_due(event - edges)?,
            }
            if self.queue.waiting() > 2 * crowded {
                let links = &self.links;
                self.queue.retain(|time, event| {
                    links.get(event as usize).is_none_or(|link| link.queued == time)
                });
                crowded = crowded.max(self.queue.waiting());
            }
        }
        Ok(Ending::Solved)
    }

    /// Acts on a queued edge if it is tight.
    fn follow_if_due(&mut self, edge: u32) -> Result<(), Stop> {
        let now = self.queue.now();
        let queued = &mut self.links[edge as usize].queued;
        if *queued != now {
            return Ok(());
        }
        *queued = N::MAX;
        let Some((time, joins_trees)) = self.tight_at(edge) else { return Ok(()) };
        if time > now {
            self.watch_edge(edge);
            return Ok(());
        }
        let half = 2 * edge + u32::from(self.node(self.head_at(2 * edge)).label != 0);
        let (head, tree) = (self.head_at(half), self.node(self.head_at(half ^ 1)).tree);
        if self.node(head).resting {
            return self.wake(head);
        }
        if self.node(head).label == 0 {
            self.grow(half, tree)?;
            return self.rest_if_large(tree);
        }
        if !joins_trees {
            let top = self.common_ancestor(half);
            // A cycle through a root that is two edges off mends both.
            if self.node(top).parent != NONE || self.trees[tree as usize].missing == 1 {
                return self.shrink(half, top);
            }
        }
        self.augment(half)
    }

    /// Hangs the group at `half` into a tree by that half.
    pub(super) fn grow(&mut self, half: u32, tree: u32) -> Result<(), Stop> {
        let (head, label) = (self.head_at(half), -self.polarity(half));
        self.relabel(head, label);
        let node = self.node_mut(head);
        (node.parent, node.tree) = (half, tree);
        let group = self.group(head);
        self.trees[tree as usize].add(group);
        if let Some(time) = self.spent_at(head) {
            self.queue.push(time, self.links.len() as u32 + head);
        }
        self.watch(group, label)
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
}
