//! Patching (Karp 1979): two pieces become one where an edge of each can be exchanged for two edges between them.

use itertools::Itertools;
use petgraph::unionfind::UnionFind;

use crate::model::Instance;

/// Some edges, as a list for each vertex, and the pieces that they form.
pub(super) struct Cover<'a> {
    part: &'a Instance,
    chosen: Vec<Vec<u32>>,
    pieces: UnionFind<u32>,
    pub(super) looks: usize,
}

impl<'a> Cover<'a> {
    /// Leaves out the pieces that have no required vertex.
    pub(super) fn new(part: &'a Instance, edges: &[u32]) -> Self {
        let count = part.vertex_count() as usize;
        let mut pieces = UnionFind::new(count);
        edges.iter().for_each(|&edge| _ = pieces.union(part.edge(edge).u, part.edge(edge).v));
        let (mut is_needed, mut chosen) = (vec![false; count], vec![Vec::new(); count]);
        for vertex in (0..part.vertex_count()).filter(|&it| part.rule(it).price(0).is_none()) {
            is_needed[pieces.find_mut(vertex) as usize] = true;
        }
        for &edge in edges.iter().filter(|&&it| is_needed[pieces.find(part.edge(it).u) as usize]) {
            part.edge(edge).ends().iter().for_each(|&end| chosen[end as usize].push(edge));
        }
        Self { part, chosen, pieces, looks: 20 * count }
    }

    pub(super) fn edges(&self) -> Vec<u32> {
        self.chosen.iter().flatten().copied().sorted_unstable().dedup().collect()
    }

    /// The vertices of each piece, ascending.
    pub(super) fn pieces(&self) -> Vec<Vec<u32>> {
        let used = (0..self.part.vertex_count()).filter(|&it| !self.chosen[it as usize].is_empty());
        let labelled =
            used.map(|vertex| (self.pieces.find(vertex), vertex)).sorted_unstable().collect_vec();
        labelled
            .chunk_by(|a, b| a.0 == b.0)
            .map(|piece| piece.iter().map(|it| it.1).collect())
            .collect()
    }

    /// Joins pieces by these edges for as long as it can. Two bridges leave two pieces, which pass for one.
    pub(super) fn patch(&mut self, mut edges: Vec<u32>) {
        // Cycles of arcs that run side by side join only once one of them is reversed.
        let (mut idle, is_directed) = (0, self.part.is_directed());
        while idle <= usize::from(is_directed) {
            let before = edges.len();
            self.looks += 2 * before;
            edges.retain(|&edge| {
                let [a, b] = self.part.edge(edge).ends();
                !(self.pieces.equiv(a, b) || self.exchange(edge) && self.pieces.union(a, b))
            });
            idle = if edges.len() < before { 0 } else { idle + 1 };
            if is_directed && idle == 1 {
                let pieces = self.pieces().into_iter().sorted_by_key(Vec::len).rev();
                pieces.skip(1).for_each(|piece| _ = self.reverse(&piece));
            }
        }
    }

    /// Replaces each arc of a piece by an opposite one, if the rules allow that.
    fn reverse(&mut self, piece: &[u32]) -> Option<()> {
        let (part, mut lists) = (self.part, Vec::new());
        for &vertex in piece {
            self.looks += 20 + 2 * part.edges_at(vertex).len();
            let opposite = |&arc: &u32| {
                let [u, v] = part.edge(arc).ends();
                part.edges_at(vertex).iter().copied().find(|&it| part.edge(it).ends() == [v, u])
            };
            let arcs = self.chosen[vertex as usize].iter().map(opposite);
            let arcs = arcs.sorted_unstable().collect::<Option<Vec<_>>>()?;
            part.cost_of(vertex, &arcs).ok()?;
            lists.push(arcs);
        }
        piece.iter().zip(lists).for_each(|(&vertex, arcs)| self.chosen[vertex as usize] = arcs);
        Some(())
    }

    /// Takes an edge, drops one at each of its ends, and joins the ends that this frees.
    fn exchange(&mut self, edge: u32) -> bool {
        let (part, [a, b]) = (self.part, self.part.edge(edge).ends());
        let [at_a, at_b] = [a, b].map(|end| self.chosen[end as usize].clone());
        for (from_a, from_b) in at_a.into_iter().cartesian_product(at_b) {
            let [s, t] = [part.edge(from_a).other(a), part.edge(from_b).other(b)];
            let [near, far] = if part.degree(s) < part.degree(t) { [s, t] } else { [t, s] };
            self.looks += 4 + part.edges_at(near).len();
            for &closing in
                part.edges_at(near).iter().filter(|&&it| part.edge(it).other(near) == far)
            {
                let swaps = [
                    (a, from_a, edge),
                    (b, from_b, edge),
                    (s, from_a, closing),
                    (t, from_b, closing),
                ];
                let lists = swaps.map(|(vertex, old, new)| {
                    let kept = self.chosen[vertex as usize].iter().copied().filter(|&it| it != old);
                    (vertex, kept.chain([new]).sorted_unstable().collect_vec())
                });
                if lists.iter().all(|(vertex, edges)| part.cost_of(*vertex, edges).is_ok()) {
                    lists
                        .into_iter()
                        .for_each(|(vertex, edges)| self.chosen[vertex as usize] = edges);
                    return true;
                }
            }
        }
        false
    }
}
