//! Finds parity cuts that the soft minimum violates.
//!
//! Take any set of edges. Counting its chosen edges at both their ends gives an even number. So if the
//! vertices are labelled even or odd with an odd sum, every solution *breaks* at least one label. This
//! covers the blossom inequalities of matching and the odd-cycle inequalities of max-cut.
//!
//! Each vertex offers subsets of its edges whose parity it is nearly sure of. Gaussian elimination over
//! GF(2), surest first, finds offers that use each edge twice and add up to odd.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::offers::{Mask, View, bits, views};
use crate::control::Stop;
use crate::solve::search::cut::Claim;
use crate::solve::search::support::Support;
use crate::solve::search::worker::Worker;

/// A cut is passed over if its edges are in this many better ones, on average.
const MOST_OVERLAP: f64 = 1.5;

const NONE: u32 = u32::MAX;

/// A cut is kept if fewer labels than this are expected to break.
const MOST_EXPECTED: f32 = 0.9;

struct Separator<'a> {
    support: &'a Support<'a>,
    views: Vec<View>,
    bits: Vec<Mask>,
    /// The column of each slot in the present ball.
    columns: Vec<u32>,
    /// Each set of slots that was tried, with its expected broken labels and its length.
    found: FxHashMap<Vec<u32>, (f32, usize)>,
    nanoseconds: f64,
}

/// Searches balls of about `size` edges, until each undecided vertex has been near the middle of one.
pub(super) fn violated(
    worker: &mut Worker,
    support: &Support,
    size: usize,
) -> Result<Vec<Claim>, Stop> {
    let (views, bits) = views(&worker.problem, support);
    let mut centres = support
        .domain
        .vertices()
        .filter(|&vertex| views[vertex as usize].is_undecided())
        .collect_vec();
    worker.random.shuffle(&mut centres);
    let mut covered = vec![false; views.len()];
    let (columns, nanoseconds) =
        (vec![NONE; support.edges.len()], 4.0 * support.domain.size() + 200.0 * views.len() as f64);
    let mut separator =
        Separator { support, views, bits, columns, found: FxHashMap::default(), nanoseconds };
    for centre in centres {
        if !covered[centre as usize] {
            worker.control.check()?;
            let (vertices, slots) = separator.ball(centre, size);
            vertices[..vertices.len().div_ceil(3)]
                .iter()
                .for_each(|&vertex| covered[vertex as usize] = true);
            separator.eliminate(&vertices, &slots, &mut worker.random);
            slots.iter().for_each(|&slot| separator.columns[slot as usize] = NONE);
        }
    }
    let claims = separator.best_claims();
    worker.spent += 1.5 * separator.nanoseconds;
    Ok(claims)
}

impl Separator<'_> {
    /// The vertices of a ball by their distance from its centre, and the slot in each of its columns.
    fn ball(&mut self, centre: u32, size: usize) -> (Vec<u32>, Vec<u32>) {
        let (mut vertices, mut slots) = (vec![centre], Vec::new());
        let mut reached = rustc_hash::FxHashSet::from_iter([centre]);
        let mut next = 0;
        while let Some(&vertex) = vertices.get(next) {
            next += 1;
            for &half in &self.views[vertex as usize].halves {
                let (other, column) = (
                    self.support.domain.slots.vertex(half ^ 1),
                    &mut self.columns[half as usize / 2],
                );
                if *column == NONE && (slots.len() < size || reached.contains(&other)) {
                    *column = slots.len() as u32;
                    slots.push(half / 2);
                    vertices.extend(reached.insert(other).then_some(other));
                }
            }
        }
        (vertices, slots)
    }

    fn eliminate(&mut self, vertices: &[u32], slots: &[u32], random: &mut fastrand::Rng) {
        let mut offers = Vec::new();
        for &vertex in vertices {
            let view = &self.views[vertex as usize];
            let inside =
                view.halves.iter().filter(|&&half| self.columns[half as usize / 2] != NONE);
            let within = inside.fold(0, |mask, &half| mask | self.bits[half as usize]);
            self.nanoseconds += view.offer(vertex, within, random, &mut offers);
        }
        offers.sort_by(|a, b| a.doubt.total_cmp(&b.doubt));
        // A row is the edges used an odd number of times, the edges used at their first end, and the parity.
        let words = slots.len().div_ceil(64);
        let mut row = vec![0u64; 2 * words + 1];
        let mut pivots = vec![0u64; slots.len() * row.len()];
        for offer in offers {
            row.fill(0);
            row[2 * words] = u64::from(offer.odd);
            for half in bits(offer.subset)
                .map(|bit| self.views[offer.vertex as usize].halves[bit.trailing_zeros() as usize])
            {
                let column = self.columns[half as usize / 2] as usize;
                row[column / 64] |= 1 << (column % 64);
                row[words + column / 64] |= u64::from(half % 2 == 0) << (column % 64);
            }
            while let Some(word) = row[..words].iter().rposition(|&word| word != 0) {
                let pivot = &mut pivots[(64 * word + row[word].ilog2() as usize) * row.len()..]
                    [..row.len()];
                if pivot[word] == 0 {
                    pivot.copy_from_slice(&row);
                }
                row.iter_mut().zip(pivot).for_each(|(word, pivot)| *word ^= *pivot);
                self.nanoseconds += (8 + words) as f64;
            }
            if row[2 * words] == 1 {
                let in_word = |w: usize| {
                    bits(row[words + w].into())
                        .map(move |b| slots[64 * w + b.trailing_zeros() as usize])
                };
                self.consider((0..words).flat_map(in_word).sorted_unstable().collect());
            }
        }
    }

    /// Each end of some edges with its label, in the likeliest labelling of odd sum, and the broken labels expected of that.
    fn label(&self, slots: &[u32]) -> (Vec<(u32, bool)>, f32) {
        let halves = slots.iter().flat_map(|&slot| [2 * slot, 2 * slot + 1]);
        let ends =
            halves.map(|half| (self.support.domain.slots.vertex(half), self.bits[half as usize]));
        let subsets = ends
            .sorted_unstable_by_key(|end| end.0)
            .coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 | b.1)) } else { Err((a, b)) });
        let (mut labels, mut expected, mut least_sure) = (Vec::new(), 0.0, (0, -1.0));
        for (vertex, subset) in subsets {
            let share = self.views[vertex as usize].odd_share(subset);
            let doubt = share.min(1.0 - share);
            if doubt > least_sure.1 {
                least_sure = (labels.len(), doubt);
            }
            expected += doubt;
            labels.push((vertex, share > 0.5));
        }
        if labels.iter().filter(|label| label.1).count() % 2 == 0 && !labels.is_empty() {
            labels[least_sure.0].1 ^= true;
            expected += 1.0 - 2.0 * least_sure.1;
        }
        (labels, expected)
    }

    fn consider(&mut self, slots: Vec<u32>) {
        self.nanoseconds += 80.0 * slots.len() as f64;
        if !slots.is_empty() && !self.found.contains_key(&slots) {
            let (labels, expected) = self.label(&slots);
            self.found.insert(slots, (expected, labels.len()));
        }
    }

    /// The best cuts found, and few on any one edge.
    fn best_claims(&mut self) -> Vec<Claim> {
        let depth = |&(expected, length): &(f32, usize)| (1.0 - expected) / (length as f32).sqrt();
        let violated = std::mem::take(&mut self.found)
            .into_iter()
            .filter(|(_, found)| found.0 < MOST_EXPECTED);
        let best = violated
            .map(|(slots, found)| (depth(&found), slots))
            .sorted_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut uses = vec![0; self.columns.len()];
        let is_fresh = |(_, slots): &(f32, Vec<u32>)| {
            let overlap: usize = slots.iter().map(|&slot| uses[slot as usize]).sum();
            let is_fresh = (overlap as f64) < MOST_OVERLAP * slots.len() as f64;
            slots.iter().for_each(|&slot| uses[slot as usize] += usize::from(is_fresh));
            is_fresh
        };
        let most = self.views.len();
        best.filter(is_fresh).take(most).map(|(_, slots)| self.claim(slots)).collect()
    }

    /// The cut on some slots, with every other edge between their ends that makes fewer labels break.
    fn claim(&mut self, mut slots: Vec<u32>) -> Claim {
        let (domain, labels) = (self.support.domain, self.label(&slots).0);
        let label = |vertex| {
            labels.binary_search_by_key(&vertex, |label| label.0).ok().map(|index| labels[index].1)
        };
        slots.iter().for_each(|&slot| self.columns[slot as usize] = 0);
        for &(vertex, _) in &labels {
            for &half in domain.slots.halves_at(vertex).iter().filter(|&&half| half % 2 == 0) {
                self.nanoseconds += 8.0;
                if self.columns[half as usize / 2] != NONE
                    || label(domain.slots.vertex(half ^ 1)).is_none()
                {
                    continue;
                }
                let (mut mended, mut total) = (0.0, 0.0);
                for end in [half, half ^ 1] {
                    let (odd, takers) =
                        (label(domain.slots.vertex(end)) == Some(true), domain.takers(end));
                    for &choice in takers {
                        let marked = domain
                            .members(choice as usize)
                            .iter()
                            .filter(|&&half| self.columns[half as usize / 2] != NONE);
                        let share = self.support.choices[choice as usize];
                        mended += if (marked.count() % 2 == 1) != odd { share } else { -share };
                        total += share;
                    }
                    self.nanoseconds += 6.0 * takers.len() as f64;
                }
                if mended > 0.1 * total {
                    self.columns[half as usize / 2] = 0;
                    slots.push(half / 2);
                }
            }
        }
        slots.iter().for_each(|&slot| self.columns[slot as usize] = NONE);
        let edges =
            slots.iter().map(|&slot| domain.slots.edge(slot as usize)).sorted_unstable().collect();
        Claim::Odd {
            edges,
            odd: labels.iter().filter(|label| label.1).map(|label| label.0).collect(),
        }
    }
}
