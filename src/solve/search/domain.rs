//! The choices that are still possible at one node of the search.
//!
//! After each change the domain is closed under one rule: when all choices at a vertex take an edge,
//! or all leave it, the other end must do the same. A vertex without a choice empties the domain.

use super::choices::Choices;

#[derive(Clone)]
pub(super) struct Domain {
    /// The live choices of a vertex are the first `lengths[vertex]` from `starts[vertex]`.
    live: Vec<u32>,
    starts: Vec<u32>,
    lengths: Vec<u32>,
    decided: Vec<Option<bool>>,
    is_empty: bool,
}

impl Domain {
    pub(super) fn new(choices: &Choices) -> Self {
        let vertices = 0..choices.part.vertex_count();
        Self {
            live: (0..choices.count() as u32).collect(),
            starts: vertices.clone().map(|vertex| choices.at(vertex).start).collect(),
            lengths: vertices.map(|vertex| choices.at(vertex).len() as u32).collect(),
            decided: vec![None; choices.part.edges().len()],
            is_empty: false,
        }
    }

    /// The live choices of a vertex, ascending.
    #[inline]
    pub(super) fn at(&self, vertex: u32) -> &[u32] {
        &self.live[self.starts[vertex as usize] as usize..]
            [..self.lengths[vertex as usize] as usize]
    }

    pub(super) fn is_empty(&self) -> bool {
        self.is_empty
    }

    pub(super) fn live_count(&self) -> usize {
        self.lengths.iter().map(|&length| length as usize).sum()
    }

    pub(super) fn is_free(&self, edge: u32) -> bool {
        self.decided[edge as usize].is_none()
    }

    pub(super) fn free_edges(&self) -> impl Iterator<Item = u32> {
        (0..self.decided.len() as u32).filter(|&edge| self.is_free(edge))
    }

    pub(super) fn taken_edges(&self) -> impl Iterator<Item = u32> {
        (0..)
            .zip(&self.decided)
            .filter(|&(_, &decided)| decided == Some(true))
            .map(|(edge, _)| edge)
    }

    /// Takes or leaves a free edge.
    pub(super) fn decide(&mut self, choices: &Choices, edge: u32, take: bool) {
        let mut changed = Vec::new();
        self.enforce(choices, edge, take, &mut changed);
        self.propagate(choices, changed);
    }

    /// Keeps the choices that `keep` accepts.
    pub(super) fn retain(&mut self, choices: &Choices, keep: impl Fn(u32) -> bool) {
        let changed =
            (0..self.starts.len() as u32).filter(|&vertex| self.retain_at(vertex, &keep)).collect();
        self.propagate(choices, changed);
    }

    /// Whether any choice went.
    fn retain_at(&mut self, vertex: u32, keep: impl Fn(u32) -> bool) -> bool {
        let length = &mut self.lengths[vertex as usize];
        let live = &mut self.live[self.starts[vertex as usize] as usize..][..*length as usize];
        let mut kept = 0;
        for index in 0..live.len() {
            live[kept] = live[index];
            kept += usize::from(keep(live[index]));
        }
        self.is_empty |= kept == 0;
        *length = kept as u32;
        kept < live.len()
    }

    fn enforce(&mut self, choices: &Choices, edge: u32, take: bool, changed: &mut Vec<u32>) {
        self.decided[edge as usize] = Some(take);
        for (vertex, position) in choices.ends(edge) {
            if self.retain_at(vertex, |choice| choices.members(choice).contains(&position) == take)
            {
                changed.push(vertex);
            }
        }
    }

    fn propagate(&mut self, choices: &Choices, mut changed: Vec<u32>) {
        let mut takers = Vec::new();
        while let Some(vertex) = changed.pop().filter(|_| !self.is_empty) {
            let (edges, live) = (choices.part.edges_at(vertex), self.at(vertex).len());
            takers.clear();
            takers.resize(edges.len(), 0);
            for &position in self.at(vertex).iter().flat_map(|&choice| choices.members(choice)) {
                takers[position as usize] += 1;
            }
            for (&edge, &takers) in edges.iter().zip(&takers) {
                if self.is_free(edge) && (takers == 0 || takers == live) {
                    self.enforce(choices, edge, takers > 0, &mut changed);
                }
            }
        }
    }
}
