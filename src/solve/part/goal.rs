//! When the work on a part ends: once it is settled, or the question of a budget is decided.

use super::blackboard::{Blackboard, Bound};

/// What decides the question of a budget before a part is solved.
#[derive(Clone, Copy, Default)]
pub(crate) struct Goal {
    /// A bound that puts the whole past the budget.
    pub(crate) too_dear: Option<u64>,
    /// A cost that keeps the whole within the budget.
    pub(crate) cheap_enough: Option<u64>,
}

impl Goal {
    /// The least bound that would end the work on a part. Only solutions below it are wanted.
    pub(crate) fn cutoff(self, board: &Blackboard) -> Option<u64> {
        board.cost().into_iter().chain(self.too_dear).min()
    }

    pub(crate) fn is_met(self, board: &Blackboard) -> bool {
        board.is_settled() || self.is_decided(board)
    }

    pub(crate) fn is_decided(self, board: &Blackboard) -> bool {
        self.too_dear.is_some_and(|bound| board.bound >= Bound::AtLeast(bound))
            || self.cheap_enough.zip(board.cost()).is_some_and(|(enough, cost)| cost <= enough)
    }
}
