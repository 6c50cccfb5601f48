//! Looks for odd sets of edges within one ball of vertices.
//!
//! Each vertex offers subsets of its edges whose parity it is nearly sure of. Gaussian elimination over
//! GF(2), surest first, finds offers that use each edge twice and add up to odd.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::offers::{Mask, View, bits};
use crate::solve::parameters::parity_cuts::MOST_EXPECTED;
use crate::solve::part::domain::Slots;

pub(super) struct Ball {
    /// By their distance from the centre.
    pub(super) vertices: Vec<u32>,
    /// The slot in each column, and the column of each slot.
    slots: Vec<u32>,
    columns: FxHashMap<u32, u32>,
    /// The places among `vertices` of each column's first and second end.
    ends: Vec<[u32; 2]>,
}

/// Ascending slots that make a violated cut, and its violation over the root of its length.
pub(super) struct OddSet {
    pub(super) slots: Vec<u32>,
    pub(super) depth: f32,
}

impl Ball {
    /// The ball of about `size` likely edges.
    pub(super) fn new(all: &Slots, views: &[View], centre: u32, size: usize) -> Self {
        let room = (size + size / 2).min(all.len());
        let (mut vertices, mut slots) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let [mut places, mut columns] =
            [(); 2].map(|()| FxHashMap::with_capacity_and_hasher(room, Default::default()));
        let mut ends = Vec::with_capacity(room);
        vertices.push(centre);
        places.insert(centre, 0);
        let mut next = 0;
        while let Some(&vertex) = vertices.get(next as usize) {
            for &half in &views[vertex as usize].halves {
                let other = all.vertex(half ^ 1);
                if (slots.len() < size || places.contains_key(&other))
                    && let Entry::Vacant(column) = columns.entry(half / 2)
                {
                    column.insert(slots.len() as u32);
                    slots.push(half / 2);
                    let place = *places.entry(other).or_insert_with(|| {
                        vertices.push(other);
                        vertices.len() as u32 - 1
                    });
                    ends.push(if half % 2 == 0 { [next, place] } else { [place, next] });
                }
            }
            next += 1;
        }
        Self { vertices, slots, columns, ends }
    }

    /// The violated sets, and the nanoseconds that finding them took. `masks` has the bit of each half in its view.
    pub(super) fn search(
        &self,
        views: &[View],
        masks: &[Mask],
        mut random: fastrand::Rng,
    ) -> (Vec<OddSet>, f64) {
        let mut offers = Vec::with_capacity(2 * self.slots.len() + 32);
        let (mut found, mut nanoseconds) = (Vec::new(), 0.0);
        for &vertex in &self.vertices {
            let view = &views[vertex as usize];
            let inside = view.halves.iter().filter(|&&half| self.columns.contains_key(&(half / 2)));
            let within = inside.fold(0, |mask, &half| mask | masks[half as usize]);
            nanoseconds += view.offer(vertex, within, &mut random, &mut offers);
        }
        // Positive numbers are ordered as their bits are.
        let mut order: Vec<(u32, u32)> =
            offers.iter().map(|offer| offer.uncertainty.to_bits()).zip(0..).collect();
        order.sort_unstable();
        // A row is the edges used an odd number of times, the edges used at their first end, and the parity.
        let words = self.slots.len().div_ceil(64);
        let mut row = vec![0u64; 2 * words + 1];
        let mut pivots = vec![0u64; self.slots.len() * row.len()];
        let (mut subsets, mut columns) = (vec![0; self.vertices.len()], Vec::new());
        for offer in order.iter().map(|&(_, offer)| &offers[offer as usize]) {
            row.fill(0);
            row[2 * words] = u64::from(offer.odd);
            for bit in bits(offer.subset) {
                let half = views[offer.vertex as usize].halves[bit.trailing_zeros() as usize];
                let column = self.columns[&(half / 2)] as usize;
                row[column / 64] |= 1 << (column % 64);
                row[words + column / 64] |= u64::from(half.is_multiple_of(2)) << (column % 64);
            }
            let mut top = words;
            while let Some(word) = row[..top].iter().rposition(|&word| word != 0) {
                let pivot = &mut pivots[(64 * word + row[word].ilog2() as usize) * row.len()..]
                    [..row.len()];
                if pivot[word] == 0 {
                    pivot.copy_from_slice(&row);
                }
                row.iter_mut().zip(pivot).for_each(|(word, pivot)| *word ^= *pivot);
                (top, nanoseconds) = (word + 1, nanoseconds + (8 + words) as f64);
            }
            if row[2 * words] == 1 {
                columns.clear();
                for (first, &word) in (0..).step_by(64).zip(&row[words..2 * words]) {
                    columns.extend(bits(word.into()).map(|bit| first + bit.trailing_zeros()));
                }
                nanoseconds += 20.0 * columns.len() as f64;
                found.extend(self.rate(&columns, views, masks, &mut subsets));
            }
        }
        (found, nanoseconds)
    }

    /// The set of some columns, if its likeliest labelling of odd sum is violated. `subsets` is all 0, before and after.
    fn rate(
        &self,
        columns: &[u32],
        views: &[View],
        masks: &[Mask],
        subsets: &mut [Mask],
    ) -> Option<OddSet> {
        let ends = || columns.iter().flat_map(|&column| self.ends[column as usize]);
        for &column in columns {
            for (side, place) in self.ends[column as usize].into_iter().enumerate() {
                subsets[place as usize] |= masks[2 * self.slots[column as usize] as usize + side];
            }
        }
        let (mut expected, mut greatest, mut length, mut is_odd) = (0.0, 0.0f32, 0, false);
        for place in ends() {
            let subset = std::mem::take(&mut subsets[place as usize]);
            if subset != 0 && expected < MOST_EXPECTED {
                let marginal =
                    views[self.vertices[place as usize] as usize].odd_probability(subset);
                let uncertainty = marginal.min(1.0 - marginal);
                (expected, greatest) = (expected + uncertainty, greatest.max(uncertainty));
                (length, is_odd) = (length + 1, is_odd ^ (marginal > 0.5));
            }
        }
        if !is_odd {
            expected += 1.0 - 2.0 * greatest;
        }
        (expected < MOST_EXPECTED && length > 0).then(|| {
            let mut slots: Vec<u32> = columns.iter().map(|&it| self.slots[it as usize]).collect();
            slots.sort_unstable();
            OddSet { slots, depth: (1.0 - expected) / (length as f32).sqrt() }
        })
    }
}
