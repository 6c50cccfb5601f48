//! The symmetric table of reload costs: two defaults and a sparse list of exceptions.
//!
//! Memory follows the exceptions, not the square of the colour count.

use itertools::Itertools;
use rustc_hash::FxHashMap;

/// Up to this many colours the table is also kept as a matrix, for fast look-up.
const MATRIX_COLOURS: u32 = 128;

/// What each pair of colours costs where two chosen edges meet.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Costs {
    colours: u32,
    same: u64,
    different: u64,
    listed: FxHashMap<(u32, u32), u64>,
    matrix: Vec<u64>,
    range: (u64, u64),
}

impl Costs {
    /// Each key of `listed` has its smaller colour first.
    pub(super) fn new(
        colours: u32,
        (same, different): (u64, u64),
        listed: FxHashMap<(u32, u32), u64>,
    ) -> Self {
        let mut costs =
            Self { colours, same, different, listed, matrix: Vec::new(), range: (0, 0) };
        if colours <= MATRIX_COLOURS {
            let pairs = (0..colours).cartesian_product(0..colours);
            costs.matrix = pairs.map(|(a, b)| costs.get(a, b)).collect();
        }
        costs.range = costs.values().minmax().into_option().unwrap_or((0, 0));
        costs
    }

    /// The cost of colour `a` meeting colour `b`.
    #[inline]
    pub fn get(&self, a: u32, b: u32) -> u64 {
        if let Some(&cost) = self.matrix.get(a as usize * self.colours as usize + b as usize) {
            return cost;
        }
        let default = if a == b { self.same } else { self.different };
        self.listed.get(&(a.min(b), a.max(b))).copied().unwrap_or(default)
    }

    /// The costs of unlisted pairs: of equal colours, then of different ones.
    pub fn defaults(&self) -> (u64, u64) {
        (self.same, self.different)
    }

    /// The listed pairs `(a, b, cost)` with `a <= b`, in order.
    pub fn listed(&self) -> impl Iterator<Item = (u32, u32, u64)> {
        self.listed.iter().map(|(&(a, b), &cost)| (a, b, cost)).sorted_unstable()
    }

    /// The costs that some pair of colours has, ascending and without repeats.
    pub fn distinct(&self) -> Vec<u64> {
        self.values().sorted_unstable().dedup().collect()
    }

    /// The least cost of any pair, or 0 without colours.
    pub fn least(&self) -> u64 {
        self.range.0
    }

    /// The greatest cost of any pair, or 0 without colours.
    pub fn greatest(&self) -> u64 {
        self.range.1
    }

    pub(crate) fn has_only_defaults(&self) -> bool {
        self.listed.is_empty()
    }

    /// The listed costs, and each default that some pair falls back to.
    fn values(&self) -> impl Iterator<Item = u64> {
        let colours = u64::from(self.colours);
        let diagonal = self.listed.keys().filter(|(a, b)| a == b).count() as u64;
        let off_diagonal = self.listed.len() as u64 - diagonal;
        let same = (diagonal < colours).then_some(self.same);
        let different =
            (off_diagonal < colours * colours.saturating_sub(1) / 2).then_some(self.different);
        self.listed.values().copied().chain(same).chain(different)
    }
}
