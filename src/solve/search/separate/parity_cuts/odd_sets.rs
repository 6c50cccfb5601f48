//! Rates sets of a ball's edges by the samples, and collects those that make a violated cut.

use rustc_hash::FxHashSet;

use super::ball::Ball;
use super::samples::{Bits, SAMPLES};
use crate::solve::parameters::parity_cuts::MOST_BROKEN;

/// What it takes to rate an edge of a set, and to keep a set.
const EDGE_NANOSECONDS: f64 = 20.0;
const SET_NANOSECONDS: f64 = 300.0;

/// Slots that make a violated cut.
pub(super) struct OddSet {
    /// They ascend.
    pub(super) slots: Vec<u32>,
    /// The violation over the root of the number of vertices.
    pub(super) depth: f32,
}

#[derive(Default)]
pub(super) struct OddSets {
    /// By place, the samples that have an odd number of a set's edges. It is blank between sets.
    parities: Vec<Option<Bits>>,
    touched: Vec<u32>,
    slots: Vec<u32>,
    seen: FxHashSet<Vec<u32>>,
    pub(super) found: Vec<OddSet>,
    pub(super) nanoseconds: f64,
}

impl OddSets {
    /// Keeps the set that has a bit for each of its columns, if it is violated and new.
    #[inline(always)]
    pub(super) fn consider(&mut self, ball: &Ball, columns: &[u64]) {
        self.parities.resize(self.parities.len().max(ball.len()), None);
        self.slots.clear();
        for (first, &(mut word)) in (0..).step_by(64).zip(columns) {
            while word != 0 {
                self.add(ball, first + word.trailing_zeros());
                word &= word - 1;
            }
        }
        self.nanoseconds += EDGE_NANOSECONDS * self.slots.len() as f64;
        let (length, broken) = (self.touched.len() as f32, self.take_broken());
        if broken < MOST_BROKEN {
            self.nanoseconds += SET_NANOSECONDS;
            self.slots.sort_unstable();
            if !self.seen.contains(&self.slots) {
                self.seen.insert(self.slots.clone());
                let depth = (1.0 - broken) / length.sqrt();
                self.found.push(OddSet { slots: self.slots.clone(), depth });
            }
        }
    }

    #[inline(always)]
    fn add(&mut self, ball: &Ball, column: u32) {
        for (end, place) in (2 * column..).zip(ball.columns[column as usize].places) {
            let parity = &mut self.parities[place as usize];
            if parity.is_none() {
                self.touched.push(place);
            }
            *parity = Some(parity.unwrap_or_default().xor(ball.link(end).bits));
        }
        self.slots.push(ball.link(2 * column).half / 2);
    }

    /// How many of the likeliest labels of odd sum are expected to break. Forgets the parities.
    #[inline(always)]
    fn take_broken(&mut self) -> f32 {
        let (mut broken, mut is_odd, mut least_sure) = (0, false, 0);
        for place in self.touched.drain(..) {
            let bits = self.parities[place as usize].take().unwrap_or_default();
            (broken, is_odd) = (broken + bits.minority(), is_odd ^ (2 * bits.count() > SAMPLES));
            least_sure = least_sure.max(bits.minority());
        }
        let relabelled = if is_odd { 0 } else { SAMPLES - 2 * least_sure };
        (broken + relabelled) as f32 / SAMPLES as f32
    }
}
