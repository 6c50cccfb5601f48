//! Finds cuts that the solution of the linear program violates, all by minimum cuts.
//!
//! - *Reach* cuts join the most visited vertex, the root, to each other one. An odd degree counts as an edge to the
//!   root, which closes a path to a cycle.
//! - With *flips*, the flow must follow the pairs that each vertex has chosen, and so cannot turn for free.
//! - *Blossoms* are odd cuts where each edge weighs its distance from a whole number (Letchford, Reinelt and Theis
//!   2008), among the cuts that Gusfield's method (1990) meets.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::cut::{Cut, is_always_odd};
use super::ends::{End, degrees, vertex_of};
use super::flow::Network;
use super::program::{Program, ZERO};
use crate::model::Instance;
use crate::solve::parameters::branch_cut::*;

/// The solution, as far as it is not 0.
pub(super) struct Support<'a> {
    part: &'a Instance,
    /// Ascending.
    pub(super) edges: Vec<(u32, f64)>,
    /// How much each vertex is visited, and how much with an odd degree.
    visits: Vec<f64>,
    odd: Vec<f64>,
    root: u32,
    /// The edges that a set needs: 2 unless odd degrees abound.
    need: i16,
}

impl<'a> Support<'a> {
    pub(super) fn new(program: &mut Program<'a>) -> Self {
        let Program { part, simplex, vertices, .. } = &*program;
        let edges = program.edges.iter().map(|(&edge, core)| (edge, simplex.value(core.column)));
        let edges =
            edges.filter(|edge| edge.1 > ZERO).sorted_unstable_by_key(|edge| edge.0).collect();
        let visits = vertices
            .iter()
            .map(|at| 1.0 - at.absence().map_or(0.0, |id| simplex.value(id)))
            .collect_vec();
        let odd = vertices.iter().map(|at| {
            at.choices
                .iter()
                .filter(|it| it.count % 2 == 1)
                .map(|it| simplex.value(it.column))
                .sum()
        });
        let odd: Vec<f64> = odd.collect();
        // A vertex that must be visited makes cuts that hold in every node.
        let rank =
            |v: usize| visits[v] + 0.1 * f64::from(vertices[v].absence().is_none()) + 1e-3 * odd[v];
        let ranks = (0..visits.len()).map(|v| (1e4 * rank(v)).round());
        let root = ranks.position_max_by(f64::total_cmp).unwrap_or(0) as u32;
        let need = if odd.iter().sum::<f64>() < 2.5 { 2 } else { 1 };
        let support = Self { part, edges, visits, odd, root, need };
        program.nanoseconds += 150.0 * (program.edges.len() + program.vertices.len()) as f64;
        support
    }

    /// The flow that a vertex must get from the root, less a violation that is not worth a cut.
    fn demand(&self, vertex: u32) -> f64 {
        let both = self.visits[vertex as usize] + self.visits[self.root as usize] - 1.0;
        f64::from(self.need) * both - LEAST_VIOLATION
    }

    /// A network on the vertices and some more nodes, with the links for odd degrees.
    fn network(&self, more: usize) -> Network {
        let mut network = Network::new(self.visits.len() + more);
        for (vertex, &odd) in
            (0..).zip(&self.odd).filter(|&(v, _)| self.need == 2 && v != self.root)
        {
            network.link([vertex, self.root], odd);
        }
        network.is_source[self.root as usize] = true;
        network
    }

    /// States the cut by its other side, where that is the same and shorter.
    fn reach(&self, target: u32, mut set: Vec<u32>, flips: Vec<End>) -> Cut {
        set.sort_unstable();
        let (part, mut anchors) = (self.part, [self.root, target]);
        let is_even = |vertex| degrees(part, vertex).all(|degree| degree.count % 2 == 0);
        if 2 * set.len() > self.visits.len()
            && (self.need == 1 || (0..part.vertex_count()).all(is_even))
        {
            set = (0..part.vertex_count())
                .filter(|vertex| set.binary_search(vertex).is_err())
                .collect();
            anchors.reverse();
        }
        Cut::reach(part, anchors, self.need, set, flips)
    }

    /// Finds a violated cut if there is any. A set that separates two vertices is violated for the more visited one too,
    /// so each vertex becomes a source once it is served.
    pub(super) fn reach_cuts(&self, program: &mut Program) -> usize {
        let mut network = self.network(0);
        self.edges
            .iter()
            .for_each(|&(edge, value)| network.link(self.part.edge(edge).ends(), value));
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.visits.len()]);
        let mut waiting = (0..self.visits.len() as u32).chain([self.root]).collect_vec();
        while let Some(vertex) = waiting.pop() {
            if !std::mem::replace(&mut is_seen[vertex as usize], true) {
                order.push(vertex);
                waiting.extend(network.neighbours(vertex));
            }
        }
        order.sort_by_key(|&vertex| (-1e3 * self.visits[vertex as usize]).round() as i32);
        let mut added = 0;
        for target in order.into_iter().filter(|&vertex| vertex != self.root) {
            if let Some(set) = network.cut(&[target], self.demand(target)) {
                added += usize::from(
                    program.add_cut(self.reach(target, set.to_vec(), Vec::new()), ZERO),
                );
            }
            network.is_source[target as usize] = true;
        }
        program.nanoseconds += network.nanoseconds;
        added
    }

    /// Tries the vertices in a random order, those that must be visited first, for so many nanoseconds.
    pub(super) fn flip_cuts(
        &self,
        program: &mut Program,
        work: f64,
        random: &mut fastrand::Rng,
    ) -> usize {
        let (part, count) = (self.part, self.visits.len() as u32);
        let may_flip =
            |v: u32| program.vertices[v as usize].is_listed() && part.rule(v).most() <= 2;
        // The ends that may flip are nodes of their own, after the vertices.
        let ends = self.edges.iter().flat_map(|&(edge, _)| [2 * edge, 2 * edge + 1]);
        let ends = ends
            .filter(|&end| may_flip(vertex_of(part, end)) && vertex_of(part, end) != self.root)
            .collect_vec();
        let nodes: FxHashMap<End, u32> = ends.iter().copied().zip(count..).collect();
        let node = |end: End| nodes.get(&end).copied().unwrap_or_else(|| vertex_of(part, end));
        let (mut network, mut nodes_at) =
            (self.network(ends.len()), vec![Vec::new(); count as usize]);
        self.edges
            .iter()
            .for_each(|&(edge, value)| network.link([node(2 * edge), node(2 * edge + 1)], value));
        ends.iter().for_each(|&end| nodes_at[vertex_of(part, end) as usize].push(node(end)));
        for (vertex, at) in
            (0..).zip(&program.vertices).filter(|&(v, _)| !nodes_at[v as usize].is_empty())
        {
            for choice in at
                .choices
                .iter()
                .filter(|it| it.count > 0 && program.simplex.value(it.column) > ZERO)
            {
                let other = choice.ends.get(1).map_or(vertex, |&end| node(end));
                network.link([node(choice.ends[0]), other], program.simplex.value(choice.column));
            }
        }
        let mut targets = (0..count)
            .filter(|&v| v != self.root && self.demand(v) > 0.0 && !ends.is_empty())
            .collect_vec();
        random.shuffle(&mut targets);
        targets.sort_by_key(|&vertex| program.vertices[vertex as usize].absence().is_some());
        let (mut added, mut is_served) = (0, vec![false; count as usize]);
        for target in targets {
            if network.nanoseconds > work {
                break;
            } else if is_served[target as usize] {
                continue;
            }
            network.clear();
            let sinks = nodes_at[target as usize].iter().copied().chain([target]).collect_vec();
            let Some(inside) = network.cut(&sinks, self.demand(target)) else { continue };
            let inside: FxHashSet<u32> = inside.iter().copied().collect();
            let vertex_at = |node: u32| {
                node.checked_sub(count).map_or(node, |i| vertex_of(part, ends[i as usize]))
            };
            let (mut set, mut flips) = (Vec::new(), Vec::new());
            for vertex in inside.iter().map(|&node| vertex_at(node)).sorted_unstable().dedup() {
                let own = &nodes_at[vertex as usize];
                let within = own.iter().filter(|node| inside.contains(node)).count();
                // Without an odd degree nothing ties the vertex itself to a side.
                let is_inside = inside.contains(&vertex)
                    || (self.odd[vertex as usize] <= ZERO && 2 * within > own.len());
                set.extend(is_inside.then_some(vertex));
                let flipped = own.iter().filter(|node| inside.contains(node) != is_inside);
                flips.extend(flipped.map(|&node| ends[(node - count) as usize]));
                is_served[vertex as usize] |=
                    within == own.len() && program.vertices[vertex as usize].absence().is_some();
            }
            flips.sort_unstable();
            program.nanoseconds += 100.0 * inside.len() as f64;
            added += usize::from(program.add_cut(self.reach(target, set, flips), ZERO));
        }
        program.nanoseconds += network.nanoseconds + 100.0 * ends.len() as f64;
        added
    }

    pub(super) fn blossoms(&self, program: &mut Program, work: f64) -> usize {
        let (part, count) = (self.part, self.visits.len());
        let (mut network, mut edges_at) = (Network::new(count), vec![Vec::new(); count]);
        for &(edge, value) in &self.edges {
            network.link(part.edge(edge).ends(), value.min(1.0 - value));
            part.edge(edge)
                .ends()
                .iter()
                .for_each(|&end| edges_at[end as usize].push((edge, value)));
        }
        let (mut added, mut is_inside, mut seen) = (0, vec![false; count], FxHashSet::default());
        let mut try_set = |set: &[u32]| {
            set.iter().for_each(|&vertex| is_inside[vertex as usize] = true);
            let leaving =
                set.iter().flat_map(|&v| edges_at[v as usize].iter().map(move |edge| (v, edge)));
            let leaving =
                leaving.filter(|(v, edge)| !is_inside[part.edge(edge.0).other(*v) as usize]);
            let leaving = leaving.map(|(_, &edge)| edge).collect_vec();
            set.iter().for_each(|&vertex| is_inside[vertex as usize] = false);
            program.nanoseconds += 200.0 + 60.0 * set.len() as f64;
            let odd = set.iter().filter(|&&vertex| is_always_odd(part, vertex)).count();
            if let Some(teeth) = teeth(&leaving, odd).filter(|teeth| seen.insert(teeth.clone())) {
                let cut =
                    Cut::blossom(part, set.iter().copied().sorted_unstable().collect(), teeth);
                added += usize::from(program.add_cut(cut, LEAST_VIOLATION));
            }
        };
        // Each vertex is cut from its parent, which at first is the first vertex of its component.
        let (mut parents, mut fractional) = (vec![None; count], Vec::new());
        for vertex in 0..count as u32 {
            if parents[vertex as usize].is_none() && network.neighbours(vertex).next().is_some() {
                let component = network.cut(&[vertex], 1.0).expect("there is no source");
                component.iter().for_each(|&member| parents[member as usize] = Some(vertex));
                fractional.extend(&component[1..]);
                try_set(component);
            }
        }
        for vertex in fractional {
            let (vertex, parent): (u32, _) = (vertex, parents[vertex as usize]);
            let source = parent.expect("it is in a component") as usize;
            if network.nanoseconds > work {
                break;
            }
            network.clear();
            network.is_source[source] = true;
            if let Some(set) = network.cut(&[vertex], 1.0 - LEAST_VIOLATION) {
                for &member in set.iter().filter(|&&member| member != vertex) {
                    let old = &mut parents[member as usize];
                    *old = if *old == parent { Some(vertex) } else { *old };
                }
                try_set(set);
            }
            network.is_source[source] = false;
        }
        program.nanoseconds += network.nanoseconds;
        added
    }
}

/// The best teeth among the edges that leave a set with so many odd vertices, if their blossom is violated.
fn teeth(leaving: &[(u32, f64)], odd: usize) -> Option<Vec<u32>> {
    let distance = |edge: &(u32, f64)| edge.1.min(1.0 - edge.1);
    let mut teeth = leaving.iter().filter(|edge| edge.1 > 0.5).map(|edge| edge.0).collect_vec();
    let mut sum: f64 = leaving.iter().map(distance).sum();
    if (teeth.len() + odd).is_multiple_of(2) {
        let nearest = leaving.iter().max_by(|a, b| distance(a).total_cmp(&distance(b)))?;
        sum += 1.0 - 2.0 * distance(nearest);
        if nearest.1 > 0.5 {
            teeth.retain(|&edge| edge != nearest.0)
        } else {
            teeth.push(nearest.0)
        }
    }
    teeth.sort_unstable();
    (sum < 1.0 - LEAST_VIOLATION).then_some(teeth)
}
