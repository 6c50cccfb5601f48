//! What the driver asks of a method that works in short steps and may be stopped after any of them.

use super::findings::Findings;
use super::goal::Goal;
use crate::control::{Control, Stop};
use crate::model::{Classes, Instance};
use crate::solve::machine::tactics::Tactics;
use crate::solve::machine::threads::Threads;

/// What a method starts from.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    /// If it is connected, it is the whole instance and no edge has been forced.
    pub(crate) part: &'a Instance,
    pub(crate) classes: &'a Classes,
    pub(crate) seed: u64,
    pub(crate) tactics: Tactics,
    pub(crate) threads: &'a Threads,
}

impl Task<'_> {
    /// The same for a finder of solutions that should ask for this share of its usual time.
    pub(crate) fn with_finder_share(mut self, share: f64) -> Self {
        self.tactics.finder_share *= share;
        self
    }
}

pub(crate) trait Method: Send {
    /// The nanoseconds that the method is counted to have taken. Every step adds to them.
    fn spent(&self) -> f64;

    /// The memory that it holds between steps.
    fn bytes(&self) -> f64;

    /// The time that it asks for, beside 1 for a method that is sure to finish the part. Less than
    /// [`IDLE`] says that it is not worth running on its own.
    fn claim(&self, findings: &Findings) -> f64;

    /// Takes one short step. The findings neither settle the part nor meet the goal.
    fn advance(
        &mut self,
        findings: &mut Findings,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop>;
}

/// The claim of a method that has stopped getting anywhere.
pub(crate) const IDLE: f64 = 0.03;

/// The claim of a method that is likely to finish the part alone, and at once.
pub(crate) const URGENT: f64 = 100.0;
