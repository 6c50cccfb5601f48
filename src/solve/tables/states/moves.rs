//! The moves of a junction: which states of two merged sides give which state, and at what cost.
//!
//! A move holds the pairs of classes that it pays for, not their cost, so vertices with other colours
//! but the same shapes share one list.

use std::ops::Range;

use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

use super::shape::State;
use super::{Shape, add_counts};
use crate::model::{DegreeRule, VertexCost};

pub(crate) struct Move {
    /// The states of the left and right table.
    pub(crate) from: [u32; 2],
    to: u32,
    price: u64,
    /// The class of the only edge, where the price of degree 1 may depend on it.
    alone: Option<u32>,
    pairs: Range<usize>,
}

/// The moves, ordered by the state that they give.
pub(crate) struct Moves {
    moves: Vec<Move>,
    starts: Vec<usize>,
    /// Two classes, and how many pairs of their edges meet.
    pairs: Vec<(u32, u32, u64)>,
}

type Numbered = (u32, State);

impl Moves {
    /// `shapes` are the left, right and merged side; `sum` is as for [`count_moves`](super::count_moves).
    pub(super) fn new(shapes: [&Shape; 3], sum: Option<usize>, rule: &DegreeRule) -> Self {
        let states = shapes.map(|shape| (0..).zip(shape.states()).collect_vec());
        let last = sum.unwrap_or(2);
        let roles = [1, 2, 0].map(|turn| (last + turn) % 3);
        let [xs, ys, zs] = roles.map(|role| by_size(&states[role]));
        let mut all = Self { moves: Vec::new(), starts: Vec::new(), pairs: Vec::new() };
        let numbers: FxHashMap<_, _> = states[last].iter().map(|(n, state)| (state, *n)).collect();
        for (xs, ys) in iproduct!(xs, ys) {
            let size = xs[0].1.size + ys[0].1.size;
            if sum.is_none() {
                for zs in &zs {
                    let Some(price) = rule.price(size + zs[0].1.size) else { continue };
                    for (x, y, z) in iproduct!(xs, ys, *zs) {
                        all.add(roles, [x.0, y.0, z.0], price, &[&x.1, &y.1, &z.1]);
                    }
                }
            } else if shapes[last].has_size(size) {
                for (x, y) in iproduct!(xs, ys) {
                    let both = shapes[last].state(size, || add_counts(&x.1.counts, &y.1.counts));
                    all.add(roles, [x.0, y.0, numbers[&both]], 0, &[&x.1, &y.1]);
                }
            }
        }
        all.moves.sort_by_key(|step| step.to);
        let start = |state| all.moves.partition_point(|step| step.to < state);
        all.starts = (0..=states[2].len() as u32).map(start).collect();
        all
    }

    fn add(&mut self, roles: [usize; 3], numbers: [u32; 3], price: u64, paying: &[&State]) {
        let start = self.pairs.len();
        for (index, first) in paying.iter().enumerate() {
            for second in &paying[..index] {
                let pairs = iproduct!(&first.counts, &second.counts);
                self.pairs.extend(pairs.map(|(a, b)| (a.0, b.0, u64::from(a.1) * u64::from(b.1))));
            }
        }
        let mut states = [0; 3];
        for (role, number) in roles.into_iter().zip(numbers) {
            states[role] = number;
        }
        let pairs = start..self.pairs.len();
        let is_alone = paying.len() == 3 && paying.iter().map(|state| state.size).sum::<u32>() == 1;
        let alone = paying
            .iter()
            .flat_map(|state| &state.counts)
            .map(|&(class, _)| class)
            .next()
            .filter(|_| is_alone);
        self.moves.push(Move { from: [states[0], states[1]], to: states[2], price, alone, pairs });
    }

    /// The number of states of the merged side.
    pub(crate) fn state_count(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    pub(crate) fn giving(&self, state: u32) -> &[Move] {
        &self.moves[self.starts[state as usize]..self.starts[state as usize + 1]]
    }

    /// The cost of a move at this vertex, or `None` if it is forbidden there.
    #[inline]
    pub(crate) fn cost(&self, step: &Move, vertex: &VertexCost) -> Option<u64> {
        let price = step.alone.map_or(Some(step.price), |class| vertex.alone(class))?;
        let mut pairs = self.pairs[step.pairs.clone()].iter();
        pairs.try_fold(price, |sum, &(a, b, count)| Some(sum + count * vertex.pair(a, b)?))
    }
}

fn by_size(states: &[Numbered]) -> Vec<&[Numbered]> {
    states.chunk_by(|a, b| a.1.size == b.1.size).collect()
}
