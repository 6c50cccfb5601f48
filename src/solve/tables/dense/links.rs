//! The moves of the vertices that two tables share, as offsets into those tables.
//!
//! A *combination* picks a merged state for each shared vertex. Its *pairs* are the product of the
//! moves that give those states: each is an offset into either table and a cost. There can be far more
//! pairs than entries, so they are handed out in batches and never all stored.

use std::ops::Range;

use smallvec::SmallVec;

use super::schedule::{Meeting, Schedule};

/// No more pairs than this are listed at once, unless one vertex alone has more.
const BATCH: usize = 2048;

#[derive(Clone, Copy, Default)]
pub(super) struct Pair {
    pub(super) offsets: [usize; 2],
    pub(super) cost: u64,
}

impl Pair {
    #[inline]
    pub(super) fn plus(self, other: Self) -> Self {
        let offsets = [self.offsets[0] + other.offsets[0], self.offsets[1] + other.offsets[1]];
        Self { offsets, cost: self.cost + other.cost }
    }
}

#[derive(Default)]
pub(super) struct Links {
    moves: Vec<Pair>,
    /// Into `moves`, for each merged state of each vertex.
    states: Vec<Range<usize>>,
    /// Into `states`, for each vertex.
    vertices: Vec<Range<usize>>,
    /// No pair costs more.
    pub(super) greatest_cost: u64,
    pub(super) pair_count: f64,
}

impl Links {
    pub(super) fn clear(&mut self) {
        self.moves.clear();
        self.states.clear();
        self.vertices.clear();
        (self.greatest_cost, self.pair_count) = (0, 1.0);
    }

    /// Adds a vertex with the given merged states. `strides` and `inputs` give, for each offset of a
    /// pair, the vertex's stride in that table and whether it is the left (0) or right (1) one.
    pub(super) fn push(
        &mut self,
        schedule: &Schedule,
        meeting: &Meeting,
        merged: Range<u32>,
        strides: [usize; 2],
        inputs: [usize; 2],
    ) {
        let catalogue = &schedule.catalogue;
        let moves = catalogue.moves(meeting.junction);
        let costs = catalogue.classes.cost(catalogue.instance, meeting.vertex);
        let (first_move, first_state) = (self.moves.len(), self.states.len());
        for state in merged {
            let start = self.moves.len();
            self.moves.extend(moves.giving(state).iter().filter_map(|step| {
                Some(Pair {
                    offsets: [0, 1].map(|side| step.from[inputs[side]] as usize * strides[side]),
                    cost: moves.cost(step, &costs)?,
                })
            }));
            self.states.push(start..self.moves.len());
        }
        self.vertices.push(first_state..self.states.len());
        self.greatest_cost +=
            self.moves[first_move..].iter().map(|pair| pair.cost).max().unwrap_or(0);
        self.pair_count *= (self.moves.len() - first_move) as f64;
    }

    fn moves(&self, state: usize) -> &[Pair] {
        &self.moves[self.states[state].clone()]
    }
}

/// Lists the pairs of one combination after another, keeping the products that they have in common.
#[derive(Default)]
pub(super) struct Pairs {
    /// The selected state of each vertex, as an index into `Links::states`.
    selected: SmallVec<[usize; 16]>,
    /// Level `k` is the product of the first `k` vertices' moves.
    levels: Vec<Vec<Pair>>,
    /// The last level that is up to date.
    ready: usize,
}

impl Pairs {
    /// Goes to a combination by its mixed-radix number.
    pub(super) fn select(&mut self, links: &Links, mut combination: usize) {
        self.selected.clear();
        for states in links.vertices.iter().rev() {
            self.selected.push(states.start + combination % states.len());
            combination /= states.len();
        }
        self.selected.reverse();
        if self.levels.len() <= self.selected.len() {
            self.levels.resize(self.selected.len() + 1, vec![Pair::default()]);
        }
        self.ready = 0;
        self.multiply(links);
    }

    /// Goes to the next combination.
    pub(super) fn advance(&mut self, links: &Links) {
        for (vertex, states) in links.vertices.iter().enumerate().rev() {
            self.ready = self.ready.min(vertex);
            self.selected[vertex] += 1;
            if self.selected[vertex] < states.end {
                break;
            }
            self.selected[vertex] = states.start;
        }
        self.multiply(links);
    }

    fn multiply(&mut self, links: &Links) {
        while let Some(&state) = self.selected.get(self.ready) {
            let moves = links.moves(state);
            let [known, next, ..] = &mut self.levels[self.ready..] else { break };
            if known.len() > 1 && known.len() * moves.len() > BATCH {
                break;
            }
            next.clear();
            for &step in moves {
                next.extend(known.iter().map(|pair| pair.plus(step)));
            }
            self.ready += 1;
        }
    }

    /// Shows `visit` every pair of the combination, as lists with something to add to each pair. There is
    /// at least one list, and the order depends on the plan alone.
    #[inline]
    pub(super) fn each_batch<E>(
        &self,
        links: &Links,
        mut visit: impl FnMut(Pair, &[Pair]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (listed, unlisted) = (&self.levels[self.ready], &self.selected[self.ready..]);
        if unlisted.is_empty() {
            return visit(Pair::default(), listed);
        }
        let batches: usize = unlisted.iter().map(|&state| links.moves(state).len()).product();
        if batches == 0 {
            return visit(Pair::default(), &[]);
        }
        (0..batches).try_for_each(|mut batch| {
            let mut shift = Pair::default();
            for moves in unlisted.iter().map(|&state| links.moves(state)) {
                shift = shift.plus(moves[batch % moves.len()]);
                batch /= moves.len();
            }
            visit(shift, listed)
        })
    }
}
