//! The min-plus loop, compiled once for each instruction set and chosen when the program runs.
//!
//! All versions come from the same safe code over fixed-size blocks, which the compiler turns into
//! vector instructions.

use std::fmt::Debug;

use crate::solve::machine::vectors::Vectors;

/// An unsigned table entry. Its greatest value marks a state that cannot be reached, and saturating
/// addition keeps the mark; tables see to it that reachable entries never add up that far.
pub(super) trait Entry:
    Copy + Ord + Default + Debug + Send + Sync + Into<u64> + 'static
{
    const UNREACHED: Self;
    /// `cost` must be below `UNREACHED`.
    fn from_cost(cost: u64) -> Self;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
}

macro_rules! entry {
    ($($integer:ty),*) => {$(
        impl Entry for $integer {
            const UNREACHED: Self = Self::MAX;
            #[inline(always)]
            fn from_cost(cost: u64) -> Self {
                cost as Self
            }
            #[inline(always)]
            fn plus(self, other: Self) -> Self {
                self.saturating_add(other)
            }
            #[inline(always)]
            fn minus(self, other: Self) -> Self {
                self - other
            }
        }
    )*};
}
entry!(u16, u32, u64);

/// One row of a join: entry `i` of run `k` is the least of `source[starts[k] + offset + i] + cost`
/// over the terms `(offset, cost)`.
#[derive(Clone, Copy)]
pub(super) struct Row<'a, T> {
    pub(super) source: &'a [T],
    pub(super) starts: &'a [usize],
    pub(super) terms: &'a [(usize, T)],
    /// Whether the entries that the row holds already take part in the minimum.
    pub(super) accumulate: bool,
}

impl Vectors {
    /// Fills `target`, which is one run of equal length for each start.
    #[inline]
    pub(super) fn relax<T: Entry>(self, target: &mut [T], row: Row<T>) {
        self.run(
            #[inline(always)]
            || match target.len() / row.starts.len() {
                128.. if size_of::<T>() == 2 => relax::<T, 128>(target, row),
                32.. => relax::<T, 32>(target, row),
                16.. => relax::<T, 16>(target, row),
                8.. => relax::<T, 8>(target, row),
                4.. => relax::<T, 4>(target, row),
                2.. => relax::<T, 2>(target, row),
                _ => relax::<T, 1>(target, row),
            },
        );
    }
}

/// Runs are at least `N` long. The last block of a run overlaps the one before, which a minimum allows.
#[inline(always)]
fn relax<T: Entry, const N: usize>(target: &mut [T], row: Row<T>) {
    let length = target.len() / row.starts.len();
    for (run, &start) in target.chunks_exact_mut(length).zip(row.starts) {
        let mut done = 0;
        while done < length {
            let at = done.min(length - N);
            let block: &mut [T; N] = run[at..].first_chunk_mut().expect("a block fits in the run");
            let mut least = if row.accumulate { *block } else { [T::UNREACHED; N] };
            for &(offset, cost) in row.terms {
                let from = start + offset + at;
                let source: &[T; N] =
                    row.source[from..].first_chunk().expect("a term lies in its table");
                for lane in 0..N {
                    least[lane] = least[lane].min(source[lane].plus(cost));
                }
            }
            *block = least;
            done += N;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agrees_with_the_definition<T: Entry>() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in 1..300 {
            let mut entry = || {
                if random.u8(..5) == 0 { T::UNREACHED } else { T::from_cost(random.u64(..30_000)) }
            };
            let source: Vec<T> = (0..1000).map(|_| entry()).collect();
            let before: Vec<T> = (0..2 * length).map(|_| entry()).collect();
            let terms: Vec<_> = (0..length % 5).map(|term| (term * 77, entry())).collect();
            let row = Row {
                source: &source,
                starts: &[310, 3],
                terms: &terms,
                accumulate: length % 2 == 0,
            };
            let expected: Vec<T> = (0..2 * length)
                .map(|index| {
                    let at = row.starts[index / length] + index % length;
                    let sums = terms.iter().map(|&(offset, cost)| source[at + offset].plus(cost));
                    sums.fold(if row.accumulate { before[index] } else { T::UNREACHED }, T::min)
                })
                .collect();
            for vectors in Vectors::available() {
                let mut target = before.clone();
                vectors.relax(&mut target, row);
                assert_eq!(target, expected, "{vectors:?}, runs of {length}");
            }
        }
    }

    #[test]
    fn every_instruction_set_and_entry_width_agrees_with_the_definition() {
        agrees_with_the_definition::<u16>();
        agrees_with_the_definition::<u32>();
        agrees_with_the_definition::<u64>();
    }
}
