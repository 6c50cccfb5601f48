//! What one thread of a search carries from node to node.

use std::time::Instant;

use super::ascent::{Ascent, MOST_PASSES};
use super::problem::Problem;
use crate::control::{Control, Stop};
use crate::solve::machine::lanes::Lanes;
use crate::solve::parameters::Parameters;
use crate::solve::part::member::Task;
use crate::solve::technique::{Switchboard, Technique};

pub(super) struct Worker<'a> {
    pub(super) problem: Problem<'a>,
    pub(super) control: Control,
    pub(super) parameters: Parameters,
    pub(super) switchboard: &'a Switchboard,
    pub(super) keeps_proof: bool,
    pub(super) random: fastrand::Rng,
    /// The nanoseconds that the work is counted to have taken.
    pub(super) spent: f64,
}

impl<'a> Worker<'a> {
    pub(super) fn new(task: &Task<'a>, control: &Control) -> Result<Self, Stop> {
        let Task { part, seed, parameters, switchboard, keeps_proof, .. } = *task;
        let (problem, random) =
            (Problem::new(part, task.classes(control)?), fastrand::Rng::with_seed(seed));
        Ok(Self {
            problem,
            control: control.clone(),
            parameters,
            switchboard,
            keeps_proof,
            random,
            spent: 0.0,
        })
    }

    pub(super) fn uses(&self, technique: Technique) -> bool {
        self.switchboard.is_on(technique)
    }

    /// Counts a call of a technique that is on. It began at this time, and after this much work.
    pub(super) fn count(
        &self,
        technique: Technique,
        (start, before): (Instant, f64),
        gains: usize,
    ) {
        if self.uses(technique) {
            self.switchboard.count(technique, start, self.spent - before, gains);
        }
    }

    /// Runs a call of a technique, and counts it with the gains in its result.
    pub(super) fn counted<R>(
        &mut self,
        technique: Technique,
        call: impl FnOnce(&mut Self) -> Result<R, Stop>,
        gains: impl FnOnce(&R) -> usize,
    ) -> Result<R, Stop> {
        let began = (Instant::now(), self.spent);
        let result = call(self);
        self.count(technique, began, result.as_ref().map_or(0, gains));
        result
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
        let passes = (f64::from(passes) * self.parameters.ascent) as u32;
        for done in (0..passes.max(1)).step_by(MOST_PASSES as usize) {
            let now = MOST_PASSES.min(passes - done);
            self.spent += (f64::from(now) + OVERHEAD) * ascent.pass_nanoseconds();
            ascent.run(temperature, now, &self.control)?;
        }
        Ok(())
    }
}
