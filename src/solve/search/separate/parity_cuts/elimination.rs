//! Finds sets of a ball's edges on whose parity all vertices are nearly sure.
//!
//! Each vertex *offers* a basis of the subsets of its edges, as sure as it can make it. Gaussian elimination modulo 2,
//! surest offer first, finds offers that use each edge at both ends or at neither. That is ordered statistics decoding
//! (Fossorier and Lin 1995), with noise on the order.

use super::ball::Ball;
use super::samples::{Bits, Mask, SAMPLES};
use crate::solve::parameters::parity_cuts::{LENGTH_PENALTY, NOISE, UNSURE};

/// What an offer takes, a comparison of two, and a word of a row operation.
const OFFER_NANOSECONDS: f64 = 60.0;
const PAIR_NANOSECONDS: f64 = 6.0;
const WORD_NANOSECONDS: f64 = 0.8;

#[derive(Clone, Copy)]
struct Offer {
    place: u32,
    /// Of the ends at that place.
    subset: Mask,
    /// The samples that have an odd number of them.
    bits: Bits,
}

#[derive(Default)]
pub(super) struct Elimination {
    offers: Vec<Offer>,
    /// The offers' numbers, after their keys.
    order: Vec<u64>,
    /// A row is the columns used an odd number of times, those used at their second end, and the likelier parity.
    row: Vec<u64>,
    pivots: Vec<u64>,
    pub(super) nanoseconds: f64,
}

impl Elimination {
    /// Shows `visit` each set that may be violated, with a bit for each column.
    #[inline(always)]
    pub(super) fn run(
        &mut self,
        ball: &Ball,
        random: &mut fastrand::Rng,
        mut visit: impl FnMut(&[u64]),
    ) {
        self.offers.clear();
        for place in 0..ball.len() {
            self.offer(ball, place);
        }
        self.order.clear();
        for (number, offer) in (0..).zip(&self.offers) {
            let key =
                (offer.bits.minority() as f32 + LENGTH_PENALTY) * (1.0 + NOISE * random.f32());
            // Positive numbers are ordered as their bits are.
            self.order.push(u64::from(key.to_bits()) << 32 | number);
        }
        self.order.sort_unstable();
        let words = ball.columns.len().div_ceil(64);
        let (row, width) = (&mut self.row, 2 * words + 1);
        row.resize(width, 0);
        self.pivots.clear();
        self.pivots.resize(ball.columns.len() * width, 0);
        let mut operations = 0;
        'offers: for &key in &self.order {
            let offer = &self.offers[key as u32 as usize];
            row.fill(0);
            row[2 * words] = u64::from(2 * offer.bits.count() > SAMPLES);
            let (ends, mut subset) = (&ball.ends_at[offer.place as usize], offer.subset);
            while subset != 0 {
                let end = ends[subset.trailing_zeros() as usize] as usize;
                row[end / 128] |= 1 << (end / 2 % 64);
                row[words + end / 128] |= (end as u64 % 2) << (end / 2 % 64);
                subset &= subset - 1;
            }
            for word in (0..words).rev() {
                while row[word] != 0 {
                    let column = 64 * word + row[word].ilog2() as usize;
                    let pivot = &mut self.pivots[column * width..][..width];
                    if pivot[word] == 0 {
                        pivot.copy_from_slice(row);
                        continue 'offers;
                    }
                    row.iter_mut().zip(pivot).for_each(|(word, pivot)| *word ^= *pivot);
                    operations += 1;
                }
            }
            // An even sum needs a wrong label, which pays only at a vertex that is unsure.
            if row[2 * words] == 1 || offer.bits.minority() > UNSURE {
                visit(&row[words..2 * words]);
            }
        }
        self.nanoseconds += OFFER_NANOSECONDS * self.offers.len() as f64
            + WORD_NANOSECONDS * ((operations + self.offers.len()) * (width + 12)) as f64;
    }

    /// Adds the offers of one vertex.
    #[inline(always)]
    fn offer(&mut self, ball: &Ball, place: usize) {
        let first = self.offers.len();
        self.offers.extend(ball.ends_at[place].iter().enumerate().map(|(number, &end)| Offer {
            place: place as u32,
            subset: 1 << number,
            bits: ball.link(end).bits,
        }));
        let own = &mut self.offers[first..];
        self.nanoseconds += PAIR_NANOSECONDS * 2.0 * (own.len() * (own.len().max(1) - 1)) as f64;
        eliminate_samples(own);
        improve_by_pairs(own);
    }
}

impl Offer {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self { subset: self.subset ^ other.subset, bits: self.bits.xor(other.bits), ..self }
    }
}

/// Makes each of a vertex's offers right on more of the likeliest samples than the one before.
#[inline(always)]
fn eliminate_samples(offers: &mut [Offer]) {
    for done in 1..offers.len() {
        let (mut pivot, mut sample) = (done - 1, u32::MAX);
        for (number, offer) in offers.iter().enumerate().skip(done - 1) {
            let first = offer.bits.first_change().unwrap_or(u32::MAX);
            if first < sample {
                (pivot, sample) = (number, first);
            }
        }
        if sample == u32::MAX {
            break;
        }
        offers.swap(done - 1, pivot);
        let pivot = offers[done - 1];
        for offer in &mut offers[done..] {
            if offer.bits.has(sample) != offer.bits.has(0) {
                *offer = offer.plus(pivot);
            }
        }
    }
}

/// Adds one offer to another wherever that makes it surer.
#[inline(always)]
fn improve_by_pairs(offers: &mut [Offer]) {
    for a in (0..offers.len()).rev() {
        let mut least = offers[a].bits.minority();
        for b in (0..offers.len()).rev() {
            let sum = offers[a].plus(offers[b]);
            if a != b && sum.bits.minority() < least {
                (offers[a], least) = (sum, sum.bits.minority());
            }
        }
    }
}
