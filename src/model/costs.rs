//! The table of reload costs: two defaults and a sparse list of exceptions.
//!
//! Memory follows the exceptions, not the square of the colour count. A cost of `None` is a forbidden pair.

use itertools::Itertools;
use rustc_hash::FxHashMap;

/// Up to this many colours the table is also kept as a matrix, for fast look-up.
const MATRIX_COLOURS: u32 = 128;

/// What each pair of colours costs where two chosen edges meet.
///
/// The table is symmetric, except in a directed instance, where the colour of the arc in comes first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Costs {
    colours: u32,
    is_ordered: bool,
    same: Option<u64>,
    different: Option<u64>,
    listed: FxHashMap<(u32, u32), Option<u64>>,
    matrix: Vec<Option<u64>>,
    range: Option<(u64, u64)>,
    has_forbidden: bool,
}

impl Costs {
    /// Unless the table is ordered, each key of `listed` has its smaller colour first.
    pub(super) fn new(
        colours: u32,
        is_ordered: bool,
        (same, different): (Option<u64>, Option<u64>),
        listed: FxHashMap<(u32, u32), Option<u64>>,
    ) -> Self {
        let mut costs = Self {
            colours,
            is_ordered,
            same,
            different,
            listed,
            matrix: Vec::new(),
            range: None,
            has_forbidden: false,
        };
        if colours <= MATRIX_COLOURS {
            let pairs = (0..colours).cartesian_product(0..colours);
            costs.matrix = pairs.map(|(a, b)| costs.pair(a, b)).collect();
        }
        costs.range = costs.values().flatten().minmax().into_option();
        let has_forbidden = costs.values().any(|cost| cost.is_none());
        Self { has_forbidden, ..costs }
    }

    /// The cost of colour `a` meeting colour `b`, or `None` if that is forbidden.
    #[inline]
    pub fn pair(&self, a: u32, b: u32) -> Option<u64> {
        if let Some(&cost) = self.matrix.get(a as usize * self.colours as usize + b as usize) {
            return cost;
        }
        let default = if a == b { self.same } else { self.different };
        if self.listed.is_empty() {
            return default;
        }
        let key = if self.is_ordered { (a, b) } else { (a.min(b), a.max(b)) };
        self.listed.get(&key).copied().unwrap_or(default)
    }

    /// As [`pair`](Self::pair), for tables that forbid nothing. A forbidden pair is never paid for, and gives 0.
    #[inline]
    pub fn get(&self, a: u32, b: u32) -> u64 {
        self.pair(a, b).unwrap_or(0)
    }

    /// The costs of unlisted pairs: of equal colours, then of different ones. `None` is forbidden.
    pub fn default_pairs(&self) -> (Option<u64>, Option<u64>) {
        (self.same, self.different)
    }

    /// As [`default_pairs`](Self::default_pairs), with 0 for a forbidden pair.
    pub fn defaults(&self) -> (u64, u64) {
        (self.same.unwrap_or(0), self.different.unwrap_or(0))
    }

    /// The listed pairs `(a, b, cost)` in order, with `a <= b` unless the instance is directed. `None` is forbidden.
    pub fn listed_pairs(&self) -> impl Iterator<Item = (u32, u32, Option<u64>)> {
        self.listed.iter().map(|(&(a, b), &cost)| (a, b, cost)).sorted_unstable()
    }

    /// As [`listed_pairs`](Self::listed_pairs), without the forbidden ones.
    pub fn listed(&self) -> impl Iterator<Item = (u32, u32, u64)> {
        self.listed_pairs().filter_map(|(a, b, cost)| Some((a, b, cost?)))
    }

    /// The costs that some allowed pair of colours has, ascending and without repeats.
    pub fn distinct(&self) -> Vec<u64> {
        self.values().flatten().sorted_unstable().dedup().collect()
    }

    /// The least cost of any allowed pair, or 0 without one.
    pub fn least(&self) -> u64 {
        self.range.map_or(0, |range| range.0)
    }

    /// The greatest cost of any allowed pair, or 0 without one.
    pub fn greatest(&self) -> u64 {
        self.range.map_or(0, |range| range.1)
    }

    pub(super) fn range(&self) -> Option<(u64, u64)> {
        self.range
    }

    pub(crate) fn has_forbidden(&self) -> bool {
        self.has_forbidden
    }

    pub(crate) fn has_only_defaults(&self) -> bool {
        self.listed.is_empty()
    }

    /// The listed costs, and each default that some pair falls back to.
    fn values(&self) -> impl Iterator<Item = Option<u64>> {
        let colours = u64::from(self.colours);
        let diagonal = self.listed.keys().filter(|(a, b)| a == b).count() as u64;
        let off_diagonal = self.listed.len() as u64 - diagonal;
        let cells = colours * colours.saturating_sub(1) / if self.is_ordered { 1 } else { 2 };
        let same = (diagonal < colours).then_some(self.same);
        let different = (off_diagonal < cells).then_some(self.different);
        self.listed.values().copied().chain(same).chain(different)
    }
}
