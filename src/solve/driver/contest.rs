//! Lets several methods take turns on one part, each as often as it claims.
//!
//! Every method has a clock, which a step moves on by its counted time over the method's claim. The one that is
//! furthest behind goes next. Once the contest has lasted a while, all that are due within a *round* go side by side,
//! each with its own fork of the findings. The forks are joined in order, so threads change nothing but the speed.
//! A method that runs out of memory leaves, and the others go on.

use std::time::Duration;

use super::methods::Recruit;
use crate::control::{Control, Stop};
use crate::solve::part::findings::Findings;
use crate::solve::part::goal::Goal;
use crate::solve::part::method::{IDLE, Method, Task, URGENT};

/// The time that a method is charged at least for a step.
const LEAST_STEP: f64 = 1e3;

/// Rounds begin after so many nanoseconds. Each takes this share of the time so far, up to a limit.
const FIRST_ROUND: f64 = 1e8;
const ROUND_SHARE: f64 = 0.03;
const LONGEST_ROUND: f64 = 2e8;

/// In rounds, this much memory or a quarter of all is left for what several steps need at once.
const SPARE_BYTES: f64 = 6e7;

/// A contest stops this much before its time limit for each edge, as a large one takes a while to notice and to let go.
const UNWINDING: Duration = Duration::from_nanos(150);

struct Entrant<'a> {
    method: Box<dyn Method + 'a>,
    /// When it last had a turn, and what it has spent since then.
    clock: f64,
    debt: f64,
    claim: f64,
}

impl Entrant<'_> {
    /// How far a step like the last moves the clock.
    fn stride(&self) -> f64 {
        self.debt / self.claim
    }

    fn due(&self) -> f64 {
        if self.claim > 0.0 { self.clock + self.stride() } else { f64::INFINITY }
    }

    /// Whether most of the next step lies before the end of a round.
    fn is_due_by(&self, end: f64) -> bool {
        self.due() + self.stride() / 2.0 <= end
    }

    /// Takes a step, and more for as long as they are due in the round.
    fn play(
        &mut self,
        findings: &mut Findings,
        goal: Goal,
        (start, end): (f64, f64),
        control: &Control,
    ) -> Result<(), Stop> {
        loop {
            let before = self.method.spent();
            self.clock = self.due().max(start);
            let ending = self.method.advance(findings, goal, control);
            self.debt = (self.method.spent() - before).max(LEAST_STEP);
            ending?;
            self.claim = self.method.claim(findings);
            if !self.is_due_by(end) || findings.is_settled() || goal.is_met(findings) {
                return Ok(());
            }
            control.check()?;
        }
    }
}

pub(super) struct Contest<'a> {
    task: Task<'a>,
    /// The next one last.
    recruits: Vec<Recruit<'a>>,
    entrants: Vec<Entrant<'a>>,
    now: f64,
    /// The nanoseconds that all methods are counted to have taken.
    pub(super) spent: f64,
    pub(super) peak_bytes: f64,
}

impl<'a> Contest<'a> {
    pub(super) fn new(task: Task<'a>, mut recruits: Vec<Recruit<'a>>) -> Self {
        recruits.reverse();
        Self { task, recruits, entrants: Vec::new(), now: 0.0, spent: 0.0, peak_bytes: 0.0 }
    }

    /// Whether a method asks to go on before anything else is begun.
    pub(super) fn is_urgent(&self, findings: &Findings) -> bool {
        self.entrants.iter().any(|entrant| entrant.method.claim(findings) >= URGENT)
    }

    /// Gives one method a step, or several a round. Fails for want of memory only if none that is left is worth running.
    pub(super) fn advance(
        &mut self,
        findings: &mut Findings,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        let early = UNWINDING * self.task.part.edge_count();
        let deadline = control.deadline.map(|end| end.checked_sub(early).unwrap_or(end));
        let control = &Control { deadline, ..control.clone() };
        control.check()?;
        let is_idle = self.entrants.iter().all(|entrant| entrant.method.claim(findings) < IDLE);
        if !self.is_urgent(findings)
            && let Some(recruit) = self.recruits.pop_if(|it| is_idle || it.delay <= self.spent)
        {
            self.entrants.extend((recruit.make)().map(|method| Entrant {
                debt: method.spent(),
                method,
                clock: self.now,
                claim: 0.0,
            }));
        }
        self.entrants.iter_mut().for_each(|entrant| entrant.claim = entrant.method.claim(findings));
        if self.recruits.is_empty() && self.entrants.iter().all(|entrant| entrant.claim < IDLE) {
            return Err(Stop::Memory);
        }
        let next = self.greatest(|entrant| -entrant.due());
        let Some(next) = next.filter(|&next| self.entrants[next].claim > 0.0) else {
            return Ok(());
        };
        self.now = self.now.max(self.entrants[next].due());
        let held: f64 = self.entrants.iter().map(|entrant| entrant.method.bytes()).sum();
        self.peak_bytes = self.peak_bytes.max(held);
        let spare =
            if self.has_rounds() { SPARE_BYTES.min(control.free_bytes() / 4.0) } else { 0.0 };
        let held = held + spare;
        if control.fits(held).is_err() {
            self.entrants.remove(self.greatest(|entrant| entrant.method.bytes()).unwrap_or(next));
            return Ok(());
        }
        let memory = control.memory.map(|free| free - held as u64);
        let control = Control { memory, ..control.clone() };
        let mut ending = Ok(());
        for (index, played) in self.play(next, findings, goal, &control).into_iter().rev() {
            match played {
                Ok(()) => {}
                Err(Stop::Memory) => _ = self.entrants.remove(index),
                Err(stop) => ending = Err(stop),
            }
        }
        ending
    }

    /// The first entrant with the greatest key.
    fn greatest(&self, key: fn(&Entrant) -> f64) -> Option<usize> {
        let keys = self.entrants.iter().map(key).enumerate().rev();
        keys.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(index, _)| index)
    }

    fn has_rounds(&self) -> bool {
        self.spent * self.task.tactics.strand_haste >= FIRST_ROUND
    }

    /// When a round that begins now ends. It lasts for a step of the method that claims most, or the others would wait.
    fn end_of_round(&self) -> f64 {
        if !self.has_rounds() {
            return self.now;
        }
        let claims: f64 = self.entrants.iter().map(|entrant| entrant.claim).sum();
        let leader = self.greatest(|entrant| entrant.claim).map(|index| &self.entrants[index]);
        let end = self.now + (ROUND_SHARE * self.spent).min(LONGEST_ROUND) / claims;
        leader.map_or(end, |leader| end.max(leader.due().max(self.now) + leader.stride()))
    }

    /// Lets `next` play, and all that are due in its round. Returns how each of them ended, by ascending index.
    fn play(
        &mut self,
        next: usize,
        findings: &mut Findings,
        goal: Goal,
        control: &Control,
    ) -> Vec<(usize, Result<(), Stop>)> {
        let round = (self.now, self.end_of_round());
        let entrants = self.entrants.iter_mut().enumerate();
        let mut players: Vec<_> =
            entrants.filter(|(index, it)| *index == next || it.is_due_by(round.1)).collect();
        let play = |entrant: &mut Entrant, findings: &mut Findings| {
            let before = entrant.method.spent();
            let ending = entrant.play(findings, goal, round, control);
            (ending, (entrant.method.spent() - before).max(LEAST_STEP))
        };
        if let [(_, only)] = &mut players[..] {
            let (ending, spent) = play(only, findings);
            self.spent += spent;
            return vec![(next, ending)];
        }
        let origin = findings.fork();
        let played = self.task.threads.map(players, round.1 - round.0, |(index, entrant)| {
            let mut fork = origin.fork();
            (index, play(entrant, &mut fork), fork)
        });
        let join = |(index, (ending, spent), fork)| {
            findings.join(self.task.part, &origin, fork);
            self.spent += spent;
            (index, ending)
        };
        played.into_iter().map(join).collect()
    }
}
