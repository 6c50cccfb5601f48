//! What the angle between two edges costs, in whole numbers.

/// Headings and angles count in this many parts of a full turn.
pub const FULL_TURN: u64 = 1 << 52;
pub const HALF_TURN: u64 = FULL_TURN / 2;
/// Stands for an end without a heading.
pub const NO_HEADING: u64 = u64::MAX;

/// The numbers of the `r` line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Rate {
    units: u64,
    shift: u32,
}

impl Rate {
    /// `None` unless the shift is at most 120, and turning back costs at most 2^62.
    pub fn new(units: u64, shift: u32) -> Option<Self> {
        let rate = Self { units, shift };
        (shift <= 120 && rate.wide_cost(HALF_TURN) <= 1 << 62).then_some(rate)
    }

    /// The cost of an angle up to half a turn. It is never less for a greater one.
    #[inline]
    pub fn cost(self, angle: u64) -> u64 {
        self.wide_cost(angle) as u64
    }

    #[inline]
    fn wide_cost(self, angle: u64) -> u128 {
        (u128::from(angle) * u128::from(self.units) + (1 << self.shift >> 1)) >> self.shift
    }

    /// The cost of turning between two ends that leave their vertex with these headings.
    #[inline]
    pub fn between(self, a: Option<u64>, b: Option<u64>) -> u64 {
        a.zip(b).map_or(0, |(a, b)| self.cost((a.wrapping_sub(b) % FULL_TURN).abs_diff(HALF_TURN)))
    }
}
