//! Turns a set of edges into a cut, by the exact probabilities.
//!
//! Samples miss unlikely edges, by which the ascent would soon get round the cut. So every edge between the set's
//! vertices joins it, if that makes fewer labels break.

use itertools::Itertools;

use crate::solve::parameters::parity_cuts::{LIFTING_SHARE, MOST_BROKEN};
use crate::solve::search::cut::Inequality;
use crate::solve::search::marginals::Marginals;

/// What it takes to look at an edge, and at a choice.
const EDGE_NANOSECONDS: f64 = 6.0;
const CHOICE_NANOSECONDS: f64 = 6.0;

pub(super) struct Lifting<'a> {
    marginals: &'a Marginals<'a>,
    /// By slot, and by vertex. Both are blank between sets.
    is_marked: Vec<bool>,
    labels: Vec<Option<bool>>,
    pub(super) nanoseconds: f64,
}

impl<'a> Lifting<'a> {
    pub(super) fn new(marginals: &'a Marginals) -> Self {
        let slots = &marginals.domain.slots;
        let (is_marked, labels) = (vec![false; slots.len()], vec![None; slots.vertices().len()]);
        Self { marginals, is_marked, labels, nanoseconds: 0.0 }
    }

    /// `None` unless it is violated enough.
    pub(super) fn inequality(&mut self, set: &[u32]) -> Option<Inequality> {
        let slots = &self.marginals.domain.slots;
        let mut marked = set.to_vec();
        marked.iter().for_each(|&slot| self.is_marked[slot as usize] = true);
        let (vertices, mut broken) = self.label(set);
        for &vertex in &vertices {
            for &half in slots.halves_at(vertex) {
                if half % 2 == 0
                    && !self.is_marked[half as usize / 2]
                    && self.labels[slots.vertex(half ^ 1) as usize].is_some()
                    && let Some(mended) = self.mended(half / 2)
                {
                    self.is_marked[half as usize / 2] = true;
                    marked.push(half / 2);
                    broken -= mended;
                }
            }
            self.nanoseconds += EDGE_NANOSECONDS * slots.halves_at(vertex).len() as f64;
        }
        marked.iter().for_each(|&slot| self.is_marked[slot as usize] = false);
        let is_odd = |&vertex: &u32| self.labels[vertex as usize].take() == Some(true);
        let odd = vertices.into_iter().filter(is_odd).collect();
        let edges = marked.iter().map(|&slot| slots.edge(slot as usize)).sorted_unstable();
        (broken < MOST_BROKEN).then(|| Inequality::Odd { edges: edges.collect(), odd })
    }

    /// The probability of each choice with a half, and its marked edges.
    fn takers(&mut self, half: u32) -> impl Iterator<Item = (f32, usize)> {
        let Marginals { domain, choices, .. } = self.marginals;
        self.nanoseconds += CHOICE_NANOSECONDS * domain.takers(half).len() as f64;
        domain.takers(half).iter().map(|&choice| {
            let members = domain.members(choice as usize).iter();
            let marked = members.filter(|&&half| self.is_marked[half as usize / 2]);
            (choices[choice as usize], marked.count())
        })
    }

    /// Gives the ends of some slots their likeliest labels of odd sum. Returns them in order, and how many would break.
    fn label(&mut self, set: &[u32]) -> (Vec<u32>, f32) {
        let halves = set.iter().flat_map(|&slot| [2 * slot, 2 * slot + 1]);
        let ends = halves.map(|half| (self.marginals.domain.slots.vertex(half), half));
        let (mut vertices, mut broken, mut is_odd) = (Vec::new(), 0.0, false);
        let mut least_sure = (-1.0, 0);
        for at in ends.sorted_unstable().as_slice().chunk_by(|a, b| a.0 == b.0) {
            let (vertex, mut odd) = (at[0].0, 0.0);
            for &(_, half) in at {
                // A choice is met once for each of its marked edges.
                let share = |(marginal, count)| marginal * (count % 2) as f32 / count as f32;
                odd += self.takers(half).map(share).sum::<f32>();
            }
            let unsure = odd.min(1.0 - odd);
            if unsure > least_sure.0 || vertices.is_empty() {
                least_sure = (unsure, vertex);
            }
            (broken, is_odd) = (broken + unsure, is_odd ^ (odd > 0.5));
            self.labels[vertex as usize] = Some(odd > 0.5);
            vertices.push(vertex);
        }
        if !is_odd && let Some(label) = &mut self.labels[least_sure.1 as usize] {
            (*label, broken) = (!*label, broken + 1.0 - 2.0 * least_sure.0);
        }
        (vertices, broken)
    }

    /// By how much fewer labels would break if a slot were marked, if that is a fair share of its probability.
    fn mended(&mut self, slot: u32) -> Option<f32> {
        let (mut mended, mut total) = (0.0, 0.0);
        for half in [2 * slot, 2 * slot + 1] {
            let is_odd = self.labels[self.marginals.domain.slots.vertex(half) as usize]?;
            for (marginal, count) in self.takers(half) {
                mended += if (count % 2 == 1) != is_odd { marginal } else { -marginal };
                total += marginal;
            }
        }
        (mended > LIFTING_SHARE * total).then_some(mended)
    }
}
