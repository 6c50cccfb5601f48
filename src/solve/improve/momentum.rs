//! How much time a finder of solutions deserves: much while it gains, and little once it has long stopped.

use crate::solve::part::findings::Findings;
use crate::solve::part::method::IDLE;

pub(super) struct Momentum {
    /// The nanoseconds that the finder is counted to have taken.
    pub(super) spent: f64,
    last_gain: f64,
    /// The time that it may take to gain anything.
    grace: f64,
}

impl Momentum {
    pub(super) fn new(grace: f64) -> Self {
        Self { spent: 0.0, last_gain: 0.0, grace }
    }

    pub(super) fn gain(&mut self) {
        self.last_gain = self.spent;
    }

    /// From 1, falling with the square of the time since the last gain, but less so while the bound is far off.
    /// It is halved while the bound may yet arrive soon.
    pub(super) fn claim(&self, findings: &Findings) -> f64 {
        let recent = (0.8 * self.last_gain + self.grace) / (self.spent + self.grace);
        let is_needed = findings.floor() == 0 || findings.remoteness > 0.05;
        (recent * recent * if is_needed { 1.0 } else { 0.5 })
            .max(findings.remoteness * recent.sqrt())
            .max(0.9 * IDLE)
    }
}
