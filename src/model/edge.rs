//! An edge or an arc.

/// An edge between two vertices, which differ unless the answer is a walk. In a directed instance it is an arc from `u` to `v`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    /// One end.
    pub u: u32,
    /// The other end.
    pub v: u32,
    /// The colour.
    pub colour: u32,
    /// Paid once if the edge is chosen.
    pub weight: u64,
}

impl Edge {
    /// Both ends, `u` first.
    pub fn ends(&self) -> [u32; 2] {
        [self.u, self.v]
    }

    /// Whether `end` is the first end, 0, or the second, 1.
    #[inline]
    pub(crate) fn side(&self, end: u32) -> usize {
        usize::from(self.v == end)
    }

    /// The end that is not `end`.
    pub(crate) fn other(&self, end: u32) -> u32 {
        self.u ^ self.v ^ end
    }
}
