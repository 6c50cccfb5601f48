//! Lets several methods take turns on one part, each as often as it claims.
//!
//! Every method has a clock, which a step moves on by its counted time over the method's claim. The one that is
//! furthest behind goes next. A method that runs out of memory leaves, and the others go on.

use super::methods::Recruit;
use crate::control::{Control, Stop};
use crate::solve::part::findings::Findings;
use crate::solve::part::goal::Goal;
use crate::solve::part::method::{IDLE, Method, URGENT};

/// The time that a method is charged at least for a step.
const LEAST_STEP: f64 = 1e3;

struct Entrant<'a> {
    method: Box<dyn Method + 'a>,
    /// When it last had a turn, and what it has spent since then.
    clock: f64,
    debt: f64,
}

pub(super) struct Contest<'a> {
    /// The next one last.
    recruits: Vec<Recruit<'a>>,
    entrants: Vec<Entrant<'a>>,
    now: f64,
    /// The nanoseconds that all methods are counted to have taken.
    pub(super) spent: f64,
    pub(super) peak_bytes: f64,
}

impl<'a> Contest<'a> {
    pub(super) fn new(mut recruits: Vec<Recruit<'a>>) -> Self {
        recruits.reverse();
        Self { recruits, entrants: Vec::new(), now: 0.0, spent: 0.0, peak_bytes: 0.0 }
    }

    /// Whether a method asks to go on before anything else is begun.
    pub(super) fn is_urgent(&self, findings: &Findings) -> bool {
        self.entrants.iter().any(|entrant| entrant.method.claim(findings) >= URGENT)
    }

    /// Gives one method a step. Fails for want of memory only if none that is left is worth running.
    pub(super) fn advance(
        &mut self,
        findings: &mut Findings,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        control.check()?;
        if !self.is_urgent(findings)
            && let Some(recruit) = self.recruits.pop()
        {
            self.entrants.extend(recruit().map(|method| Entrant {
                debt: method.spent(),
                method,
                clock: self.now,
            }));
        }
        let claims: Vec<f64> =
            self.entrants.iter().map(|entrant| entrant.method.claim(findings)).collect();
        if self.recruits.is_empty() && claims.iter().all(|&claim| claim < IDLE) {
            return Err(Stop::Memory);
        }
        let due =
            |index: usize| self.entrants[index].clock + self.entrants[index].debt / claims[index];
        let Some(next) = (0..claims.len())
            .filter(|&index| claims[index] > 0.0)
            .min_by(|&a, &b| due(a).total_cmp(&due(b)))
        else {
            return Ok(());
        };
        self.now = self.now.max(due(next));
        let held: f64 = self.entrants.iter().map(|entrant| entrant.method.bytes()).sum();
        self.peak_bytes = self.peak_bytes.max(held);
        if control.fits(held).is_err() {
            let bytes = |index: usize| self.entrants[index].method.bytes();
            let largest = (0..claims.len()).max_by(|&a, &b| bytes(a).total_cmp(&bytes(b)));
            self.entrants.remove(largest.unwrap_or(next));
            return Ok(());
        }
        let control =
            Control { memory: control.memory.map(|free| free - held as u64), ..control.clone() };
        let entrant = &mut self.entrants[next];
        let before = entrant.method.spent();
        let ending = entrant.method.advance(findings, goal, &control);
        (entrant.clock, entrant.debt) =
            (self.now, (entrant.method.spent() - before).max(LEAST_STEP));
        self.spent += entrant.debt;
        if ending == Err(Stop::Memory) {
            self.entrants.remove(next);
            return Ok(());
        }
        ending
    }
}
