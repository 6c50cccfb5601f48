//! The few links that a chain tries at each vertex.
//!
//! They are its lightest, those that a relaxation favours, and its relative neighbours (Toussaint 1980): the vertices
//! that are nearer to it than to any lighter one of them. Those lie in all directions, and so join clusters, without
//! the need for coordinates.

use fastrand::Rng;
use itertools::Itertools;

use crate::control::{Control, Stop};
use crate::solve::parameters::lin_kernighan::*;
use crate::solve::tour::graph::{Graph, Hop, OPEN};

pub(super) struct Candidates {
    /// Forward for each vertex, and then backward if links have a direction. Each list is by ascending weight.
    lists: Vec<Vec<Hop>>,
    backward_start: usize,
    pub(super) bytes: usize,
}

impl Candidates {
    pub(super) fn new(graph: &Graph, random: &mut Rng, control: &Control) -> Result<Self, Stop> {
        let (mut lists, mut hops) = (Vec::new(), Vec::new());
        for backward in [false, true].into_iter().take(1 + usize::from(graph.part.is_directed())) {
            for vertex in 0..=graph.depot {
                control.check()?;
                hops.clear();
                if vertex == graph.depot {
                    let links = (0..vertex).map(|end| graph.link(vertex, end, backward));
                    hops.extend(links.filter(|hop| hop.edge == OPEN));
                } else {
                    hops.extend(graph.hops(vertex, backward));
                }
                let mut list = select(graph, &mut hops, random.u32(..) | 1);
                let open =
                    (vertex < graph.depot).then(|| graph.link(vertex, graph.depot, backward));
                list.extend(open.filter(|hop| hop.edge == OPEN));
                list.sort_by(|a, b| a.weight.total_cmp(&b.weight));
                lists.push(list);
            }
        }
        let bytes =
            lists.iter().map(|list| size_of_val(list) + size_of::<Hop>() * list.capacity()).sum();
        Ok(Self { backward_start: lists.len() - graph.count(), lists, bytes })
    }

    #[inline]
    pub(super) fn at(&self, vertex: u32, backward: bool) -> &[Hop] {
        &self.lists[vertex as usize + usize::from(backward) * self.backward_start]
    }

    /// Adds an edge at both of its ends, where there is room.
    pub(super) fn admit(&mut self, graph: &Graph, edge: u32) {
        for (end, start) in graph.part.edge(edge).ends().into_iter().zip([0, self.backward_start]) {
            let (list, hop) = (&mut self.lists[start + end as usize], graph.along(end, edge));
            if list.len() < MOST_CANDIDATES && list.iter().all(|old| old.edge != edge) {
                list.insert(list.partition_point(|old| old.weight < hop.weight), hop);
            }
        }
    }
}

/// The `salt` breaks ties, so that equal edges do not all lead to the same few vertices.
fn select(graph: &Graph, hops: &mut Vec<Hop>, salt: u32) -> Vec<Hop> {
    let order = |a: &Hop, b: &Hop| {
        let tie = |hop: &Hop| (hop.to.wrapping_mul(salt), hop.edge);
        a.weight.total_cmp(&b.weight).then_with(|| tie(a).cmp(&tie(b)))
    };
    let (least, most) = LIGHTEST;
    if hops.len() <= 2 * least {
        return hops.clone();
    }
    let mut list = hops.iter().copied().k_smallest_by(most, order).collect_vec();
    // A heavier edge may save as much in turns.
    let reach = list[least].weight + TURN_REACH * graph.pair_spread;
    list.truncate(list.partition_point(|hop| hop.weight < reach).max(least));
    for _ in 0..NEIGHBOUR_LAYERS.0 {
        let mut rest = hops.clone();
        for _ in 0..NEIGHBOUR_LAYERS.1 {
            let Some(next) = rest.iter().copied().min_by(order) else { break };
            rest.retain(|hop| {
                hop.to != next.to && graph.link(next.to, hop.to, false).weight > hop.weight
            });
            hops.retain(|hop| hop.to != next.to);
            list.push(next);
        }
    }
    list.sort_unstable_by(order);
    list.dedup_by_key(|hop| (hop.to, hop.edge));
    list
}
