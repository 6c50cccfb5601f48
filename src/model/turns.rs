//! Costs for single pairs of edges, which replace what their colours cost.
//!
//! They are kept sorted in one list, so memory follows their number. Without any, nothing is allocated.

use super::edge::Edge;

/// What two edges cost where they meet at a vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Turn {
    /// Where the edges meet.
    pub vertex: u32,
    /// The arc in and the arc out; without directions, the lower number first.
    pub edges: [u32; 2],
    /// `None` if the pair is forbidden.
    pub cost: Option<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Turns {
    all: Vec<Turn>,
    /// The first turn of each vertex, up to the last vertex that has one.
    starts: Vec<usize>,
    /// Whether a turn names each edge at its ends `u` and `v`.
    is_named: Vec<[bool; 2]>,
}

impl Turns {
    pub(super) fn new(mut all: Vec<Turn>, edges: &[Edge]) -> Self {
        if all.is_empty() {
            return Self::default();
        }
        all.sort_unstable();
        let (mut starts, mut is_named) = (Vec::new(), vec![[false; 2]; edges.len()]);
        for (index, turn) in all.iter().enumerate() {
            starts.resize(turn.vertex as usize + 1, index);
            for edge in turn.edges.map(|edge| edge as usize) {
                is_named[edge][edges[edge].side(turn.vertex)] = true;
            }
        }
        starts.push(all.len());
        Self { all, starts, is_named }
    }

    pub(super) fn all(&self) -> &[Turn] {
        &self.all
    }

    #[inline]
    pub(super) fn at(&self, vertex: u32) -> &[Turn] {
        match self.starts.get(vertex as usize..vertex as usize + 2) {
            Some(&[start, end]) => &self.all[start..end],
            _ => &[],
        }
    }

    #[inline]
    pub(super) fn get(&self, vertex: u32, edges: [u32; 2]) -> Option<&Turn> {
        let turns = self.at(vertex);
        turns.binary_search_by_key(&edges, |turn| turn.edges).ok().map(|index| &turns[index])
    }

    pub(super) fn names(&self, edge: u32, side: usize) -> bool {
        self.is_named.get(edge as usize).is_some_and(|ends| ends[side])
    }
}
