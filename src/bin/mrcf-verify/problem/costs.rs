//! Reload costs, for a pair of colours and for many edges that meet.
//!
//! Sums are 128 bits wide: under 2^56 pairs of at most 2^62 each cannot overflow them.

use std::collections::BTreeMap;

use itertools::Itertools;

/// Up to this many colours the table is also kept as a matrix.
const MATRIX_COLOURS: usize = 512;

/// The cost of each pair of colours.
pub struct Costs {
    colours: usize,
    same: u64,
    different: u64,
    /// Each listed pair, in both orders.
    listed: BTreeMap<(u32, u32), u64>,
    matrix: Vec<u64>,
    /// The least and the greatest cost that some pair of colours has.
    pub range: (u64, u64),
}

impl Costs {
    /// `listed` holds each of its pairs in both orders.
    pub fn new(colours: usize, defaults: (u64, u64), listed: BTreeMap<(u32, u32), u64>) -> Self {
        let (same, different) = defaults;
        let mut costs =
            Self { colours, same, different, listed, matrix: Vec::new(), range: (0, 0) };
        costs.range = costs.values().minmax().into_option().unwrap_or((0, 0));
        let side = if colours <= MATRIX_COLOURS { colours as u32 } else { 0 };
        costs.matrix = (0..side * side).map(|cell| costs.get(cell / side, cell % side)).collect();
        costs
    }

    /// What colour `a` costs where it meets colour `b`.
    pub fn get(&self, a: u32, b: u32) -> u64 {
        let cell = self.matrix.get(a as usize * self.colours + b as usize);
        let default = if a == b { self.same } else { self.different };
        cell.or_else(|| self.listed.get(&(a, b))).copied().unwrap_or(default)
    }

    /// The listed costs, and each default that some pair falls back to.
    fn values(&self) -> impl Iterator<Item = u64> {
        let diagonal = self.listed.keys().filter(|(a, b)| a == b).count();
        let same = (diagonal < self.colours).then_some(self.same);
        let unlisted = self.listed.len() - diagonal < self.colours * self.colours - self.colours;
        let listed = self.listed.values().copied();
        listed.chain(same).chain(unlisted.then_some(self.different))
    }

    /// What an edge of colour `a` costs against edges of the ascending `colours`.
    pub fn against(&self, a: u32, colours: &[u32]) -> u128 {
        self.against_by(a, colours, |cost| cost)
    }

    /// The sum of `of` each such cost. Walks the colours or the pairs listed for `a`, whichever
    /// are fewer, so that hubs stay cheap.
    pub fn against_by(&self, a: u32, colours: &[u32], of: impl Fn(u64) -> u64) -> u128 {
        let row = || self.listed.range((a, 0)..=(a, u32::MAX));
        if colours.len() < 16 || row().nth(colours.len()).is_some() {
            return colours.iter().map(|&b| u128::from(of(self.get(a, b)))).sum();
        }
        let (mut sum, mut unlisted) = (0, colours.len() as u128);
        for b in row().map(|(&(_, b), _)| b).filter(|&b| b != a).chain([a]) {
            let count = colours.partition_point(|&c| c <= b) - colours.partition_point(|&c| c < b);
            sum += count as u128 * u128::from(of(self.get(a, b)));
            unlisted -= count as u128;
        }
        sum + unlisted * u128::from(of(self.different))
    }

    /// The cost of all pairs among edges of the ascending `colours`.
    pub fn among(&self, colours: &[u32]) -> u128 {
        let to_others = |a| self.against(a, colours) - u128::from(self.get(a, a));
        let runs = colours.chunk_by(|a, b| a == b);
        runs.map(|run| run.len() as u128 * to_others(run[0])).sum::<u128>() / 2
    }
}
