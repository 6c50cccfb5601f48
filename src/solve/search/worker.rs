//! What one thread of a search carries from node to node.

use super::ascent::{Ascent, MOST_PASSES};
use super::problem::Problem;
use crate::control::{Control, Stop};
use crate::solve::machine::lanes::Lanes;
use crate::solve::machine::tactics::Tactics;
use crate::solve::part::method::Task;

pub(super) struct Worker<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) control: Control,
    pub(super) tactics: Tactics,
    pub(super) random: fastrand::Rng,
    /// The nanoseconds that the work is counted to have taken.
    pub(super) spent: f64,
}

impl<'a> Worker<'a> {
    pub(super) fn new(task: &Task<'a>) -> Self {
        let (problem, random) =
            (Problem::new(task.part, task.classes), fastrand::Rng::with_seed(task.seed));
        Self { problem, control: Control::default(), tactics: task.tactics, random, spent: 0.0 }
    }

    /// A worker with its own random numbers, that has spent nothing.
    pub(super) fn fork(&mut self) -> Self {
        Self { control: self.control.clone(), random: self.random.fork(), spent: 0.0, ..*self }
    }

    pub(super) fn ascend<L: Lanes>(
        &mut self,
        ascent: &mut Ascent<L>,
        temperature: f64,
        passes: u32,
    ) -> Result<(), Stop> {
        /// Weighing the choices and moving the prices, beside a pass.
        const OVERHEAD: f64 = 2.0;
        let passes = (f64::from(passes) * self.tactics.ascent) as u32;
        for done in (0..passes.max(1)).step_by(MOST_PASSES as usize) {
            let now = MOST_PASSES.min(passes - done);
            self.spent += (f64::from(now) + OVERHEAD) * ascent.pass_nanoseconds();
            ascent.run(temperature, now, &self.control)?;
        }
        Ok(())
    }
}
