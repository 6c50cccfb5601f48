//! The fractional solution as a fixed number of sampled choices at each vertex.
//!
//! An edge has a bit for each sample at each of its ends. The parity of a set of edges is then the exclusive or of
//! their bits, and its probability a count of ones, whatever the vertex's degree. The samples are systematic
//! (Kitagawa 1996): a choice is drawn as often as it is expected, rounded up or down.

use std::ops::Range;

use crate::solve::search::marginals::Marginals;

const WORDS: usize = 4;

/// The samples of a vertex.
pub(super) const SAMPLES: u32 = 64 * WORDS as u32;

/// A set of a vertex's links, by their places among its own.
pub(super) type Mask = u128;

/// A set of a vertex's samples.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Bits([u64; WORDS]);

/// A half of an edge that some samples take and some leave, at one end or the other.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub(super) bits: Bits,
    pub(super) half: u32,
    /// The vertex and the link at the other end.
    pub(super) other: u32,
    pub(super) twin: u32,
}

pub(super) struct Samples {
    pub(super) links: Vec<Link>,
    firsts: Vec<u32>,
}

impl Bits {
    const ALL: Self = Self([u64::MAX; WORDS]);

    #[inline(always)]
    pub(super) fn xor(self, other: Self) -> Self {
        let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
        Self([a ^ e, b ^ f, c ^ g, d ^ h])
    }

    #[inline(always)]
    pub(super) fn count(self) -> u32 {
        let [a, b, c, d] = self.0;
        a.count_ones() + b.count_ones() + c.count_ones() + d.count_ones()
    }

    /// The size of the set or of its complement, whichever is less.
    #[inline(always)]
    pub(super) fn minority(self) -> u32 {
        self.count().min(SAMPLES - self.count())
    }

    #[inline(always)]
    pub(super) fn has(self, sample: u32) -> bool {
        self.0[sample as usize / 64 % WORDS] >> (sample % 64) & 1 == 1
    }

    /// The first sample that is in the set if the very first is not, or the other way round.
    #[inline(always)]
    pub(super) fn first_change(self) -> Option<u32> {
        let Self(changes) = if self.has(0) { self.xor(Self::ALL) } else { self };
        let place = changes.iter().position(|&word| word != 0)?;
        Some(64 * place as u32 + changes[place].trailing_zeros())
    }

    fn insert(&mut self, samples: Range<u32>) {
        for (first, word) in (0..).step_by(64).zip(&mut self.0) {
            let below = |end: u32| ((1u128 << end.saturating_sub(first).min(64)) - 1) as u64;
            *word |= below(samples.end) & !below(samples.start);
        }
    }
}

impl Samples {
    pub(super) fn new(marginals: &Marginals, random: &mut fastrand::Rng) -> Self {
        let (bits, slots) = (sample(marginals, random), &marginals.domain.slots);
        let varies = |ends: &[Bits]| ends != [Bits::ALL; 2] && ends != [Bits::default(); 2];
        let mut is_in: Vec<bool> = bits.chunks(2).map(varies).collect();
        for halves in slots.vertices().map(|vertex| slots.halves_at(vertex)) {
            if halves.len() > Mask::BITS as usize {
                let mut ranked = halves.to_vec();
                ranked.sort_by_cached_key(|&half| !bits[half as usize].count());
                let surplus = &ranked[Mask::BITS as usize..];
                surplus.iter().for_each(|&half| is_in[half as usize / 2] = false);
            }
        }
        let (mut links, mut firsts, mut link_of) = (Vec::new(), vec![0], vec![0; bits.len()]);
        for vertex in slots.vertices() {
            for &half in slots.halves_at(vertex).iter().filter(|&&half| is_in[half as usize / 2]) {
                link_of[half as usize] = links.len() as u32;
                let other = slots.vertex(half ^ 1);
                links.push(Link { bits: bits[half as usize], half, other, twin: 0 });
            }
            firsts.push(links.len() as u32);
        }
        links.iter_mut().for_each(|link| link.twin = link_of[link.half as usize ^ 1]);
        Self { links, firsts }
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.firsts.len() - 1
    }

    #[inline(always)]
    pub(super) fn at(&self, vertex: u32) -> Range<usize> {
        self.firsts[vertex as usize] as usize..self.firsts[vertex as usize + 1] as usize
    }
}

/// The samples that have each half. Those of a likelier choice come first.
fn sample(marginals: &Marginals, random: &mut fastrand::Rng) -> Vec<Bits> {
    let domain = marginals.domain;
    let (mut bits, mut drawn) = (vec![Bits::default(); 2 * domain.slots.len()], Vec::new());
    for vertex in domain.vertices() {
        let own = &marginals.choices[domain.at(vertex)];
        let (rate, mut sum) = (SAMPLES as f32 / own.iter().sum::<f32>(), random.f32());
        for (choice, marginal) in domain.at(vertex).zip(own) {
            let before = sum as u32;
            sum += rate * marginal;
            drawn.extend((sum as u32 > before).then_some((sum as u32 - before, choice)));
        }
        drawn.sort_unstable();
        let mut first = 0;
        for (count, choice) in drawn.drain(..).rev() {
            let members = domain.members(choice).iter();
            members.for_each(|&half| bits[half as usize].insert(first..first + count));
            first += count;
        }
    }
    bits
}
