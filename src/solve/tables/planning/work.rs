//! Predicts the time of one dense join, in nanoseconds on one thread.
//!
//! The planner steers by this figure, never by a clock, so plans do not depend on the machine's load.
//! The constants are rounded from runs with 16-bit entries and AVX-512.

/// What a join costs before it touches an entry.
pub(crate) const OVERHEAD: f64 = 1000.0;

/// Larger products are cut off here, so that sums of them stay finite in 32 bits.
const HUGE: f64 = 1e30;

/// The dimensions of a join.
#[derive(Clone, Copy)]
pub(crate) struct JoinSize {
    /// The states of the vertices that only the left table has, and only the right.
    pub(crate) own: [f64; 2],
    /// The states of the shared vertices in the left and right table.
    pub(crate) shared: [f64; 2],
    /// Their states in the result.
    pub(crate) merged: f64,
    /// The combinations of their moves.
    pub(crate) moves: f64,
}

impl JoinSize {
    pub(crate) const UNIT: Self = Self { own: [1.0; 2], shared: [1.0; 2], merged: 1.0, moves: 1.0 };

    pub(crate) fn entries(&self) -> f64 {
        (self.own[0] * self.own[1] * self.merged).min(HUGE)
    }

    #[inline]
    pub(crate) fn nanoseconds(&self) -> f64 {
        let (narrow, wide) = (self.own[0].min(self.own[1]), self.own[0].max(self.own[1]));
        let read = self.own[0] * self.shared[0] + self.own[1] * self.shared[1];
        let terms = self.moves * narrow;
        let rows = self.merged * narrow;
        let entries = rows * wide;
        // A large table leaves the cache, and may need memory that has never been touched.
        let uncached = (entries - 1e6).max(0.0);
        let arithmetic = terms * (4.0 + 0.035 * wide) + 25.0 * rows;
        (OVERHEAD + arithmetic + 0.2 * entries + 0.4 * (read + uncached)).min(HUGE)
    }
}
