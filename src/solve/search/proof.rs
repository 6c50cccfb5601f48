//! The record of a search, which is the proof of its bound.

use super::prices::Prices;

/// One step at a node. Nodes are in depth-first order, and each ends with a step other than `Prices`.
#[derive(Clone, Debug)]
pub(crate) enum Step {
    /// Remove the choices that these prices rule out.
    Prices(Prices<i64>),
    /// Two nodes follow: the first with the edge as `take` says, the second with the opposite.
    Branch { edge: u32, take: bool },
    /// A sweep over these edges finds nothing below the target.
    Sweep(Vec<u32>),
    /// Some vertex has no choice left.
    Empty,
}

/// Proof that no solution costs less than `target`, counted in the choices' unit.
#[derive(Clone, Debug)]
pub(crate) struct SearchProof {
    pub(crate) target: u64,
    pub(crate) scale: u64,
    pub(crate) steps: Vec<Step>,
}

impl Step {
    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Prices(prices) => {
                    size_of_val(&prices.edges[..]) + 16 * prices.cuts.capacity()
                }
                Self::Sweep(order) => 4 * order.capacity(),
                Self::Branch { .. } | Self::Empty => 0,
            }
    }
}
