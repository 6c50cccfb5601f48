//! When the work on a part may end early, because the question of a budget is decided.

use super::findings::{Bound, Findings};

/// What decides the question of a budget before a part is solved.
#[derive(Clone, Copy, Default)]
pub(crate) struct Goal {
    /// A bound that puts the whole past the budget.
    pub(crate) too_dear: Option<u64>,
    /// A cost that keeps the whole within the budget.
    pub(crate) cheap_enough: Option<u64>,
}

impl Goal {
    /// The least bound that would end the work on a part.
    pub(crate) fn enough(self, findings: &Findings) -> Option<u64> {
        findings.cost().into_iter().chain(self.too_dear).min()
    }

    pub(crate) fn is_met(self, findings: &Findings) -> bool {
        self.too_dear.is_some_and(|bound| findings.bound >= Bound::AtLeast(bound))
            || self.cheap_enough.zip(findings.cost()).is_some_and(|(enough, cost)| cost <= enough)
    }
}
