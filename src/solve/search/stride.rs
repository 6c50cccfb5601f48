//! Picks rising targets, as in iterative deepening (Korf 1985), such that each costs a few times the last to refute.

use crate::solve::parameters::prover::TARGET_GROWTH;

#[derive(Clone, Copy)]
pub(super) struct Stride {
    /// How far the next target is above the dual bound, in units, and the work on the last one.
    length: f64,
    last_work: f64,
}

impl Stride {
    pub(super) fn new(length: f64) -> Self {
        Self { length, last_work: 0.0 }
    }

    pub(super) fn target(&self, dual_bound: u64, limit: u64) -> u64 {
        let length = self.length.max(1.0);
        // A target just short of the limit would be work done twice.
        if (limit - dual_bound) as f64 <= 1.5 * length { limit } else { dual_bound + length as u64 }
    }

    /// Notes the work that a target took.
    pub(super) fn follow(&mut self, work: f64) {
        if self.last_work > 0.0 {
            let growth = (work / self.last_work).max(1.01);
            self.length = self.length.max(1.0) * (TARGET_GROWTH.ln() / growth.ln()).clamp(0.5, 2.0);
        }
        self.last_work = work.max(1.0);
    }

    /// What the last stride has cost is no guide to one from a higher dual bound.
    pub(super) fn start_again(&mut self) {
        *self = Self::new(self.length / 3.0);
    }

    /// The work that it takes to close a gap, if that is only a target or two away.
    pub(super) fn work_for(&self, gap: u64) -> Option<f64> {
        let targets = gap as f64 / self.length.max(1.0);
        (targets <= 2.5).then(|| self.last_work * TARGET_GROWTH.powf(targets))
    }
}
