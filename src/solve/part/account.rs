//! The one rule that shares out counted work.
//!
//! It is weighted fair queueing (Demers, Keshav and Shenker 1989), with priorities that adapt. Every competitor has a
//! virtual clock, which work moves on by its amount over the competitor's *priority*. The one whose next step would end
//! first on its clock goes next, so a long step waits until the others have had their share of it.
//!
//! A priority is a weight times the better of two promises, and never below a least share:
//! - *momentum*, which is high while recent work has closed much of the gap, and fades as work goes by in vain;
//! - *nearness*, which is high once a predicted finish is within reach of the work that the others have done.

use crate::solve::parameters::Share;
use crate::solve::parameters::portfolio::{CREDIT, LEAST_STEP};

#[derive(Clone, Copy)]
pub(crate) struct Account {
    share: Share,
    patience: f64,
    clock: f64,
    pub(crate) work: f64,
    /// The part of the work that gains have paid for.
    credit: f64,
    pub(crate) last_step: f64,
}

impl Account {
    pub(crate) fn new(share: Share, edges: u32) -> Self {
        let patience = share.patience.0 + share.patience.1 * f64::from(edges) + LEAST_STEP;
        Self { share, patience, clock: 0.0, work: 0.0, credit: 0.0, last_step: LEAST_STEP }
    }

    /// `nearness` is from 0 to 1.
    pub(crate) fn priority(&self, nearness: f64) -> f64 {
        let momentum = (CREDIT * self.credit + self.patience) / (self.work + self.patience);
        (self.share.weight * nearness.max(momentum * momentum)).max(self.share.least)
    }

    pub(crate) fn has_gained(&self) -> bool {
        self.credit > 0.0
    }

    /// Whether it has fallen to its least share.
    pub(crate) fn has_stalled(&self) -> bool {
        self.share.least < self.share.weight && self.priority(0.0) <= self.share.least
    }

    /// When a step of this length would end on its clock.
    pub(crate) fn due(&self, step: f64, priority: f64) -> f64 {
        self.clock + step / priority
    }

    /// A competitor that has nothing to do saves up no time.
    pub(crate) fn wait_until(&mut self, now: f64) {
        self.clock = self.clock.max(now);
    }

    /// Books a step that closed this part of the gap.
    pub(crate) fn charge(&mut self, step: f64, priority: f64, closed: f64) {
        self.last_step = step.max(LEAST_STEP);
        self.clock = self.due(self.last_step, priority);
        self.work += self.last_step;
        self.credit += (self.work - self.credit) * (closed / self.share.worthwhile).clamp(0.0, 1.0);
    }
}
