//! Lets the members of a portfolio take turns on one part, by the rule of [`Account`].
//!
//! As in CP-SAT's deterministic scheduler, all members that are due within a *round* go side by side, each on its own
//! fork of the blackboard. The forks are joined in order, so threads change nothing but the speed. Rounds begin once
//! the portfolio has run for a while.

use std::time::{Duration, Instant};

use crate::control::{Control, Event, Phase, Stop};
use crate::solve::parameters::portfolio::{
    EARLY_SETUP, FIRST_REACH, FIRST_ROUND, LEAD, LONGEST_ROUND, REACH, ROUND_SHARE,
};
use crate::solve::part::account::Account;
use crate::solve::part::blackboard::{Blackboard, Bound};
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};
use crate::solve::technique::Technique;

/// In rounds, this much memory or a quarter of all is left for what several steps need at once.
const SPARE_BYTES: f64 = 6e7;

/// Members stop this much before the time limit for each edge, as a large part takes a while to let go.
const UNWINDING: Duration = Duration::from_nanos(150);

enum Stage<'a> {
    Entered(Entry<'a>),
    Running(Box<dyn Member + 'a>),
    Left,
}

struct Seat<'a> {
    technique: Technique,
    is_exact: bool,
    stage: Stage<'a>,
    account: Account,
    /// As of the last [`review`](Seat::review).
    outlook: Outlook,
    priority: f64,
    /// Whether it may take a step now, which the limit or a long setup can forbid.
    is_open: bool,
    /// The last dual bound that it raised the blackboard's to.
    proved: Option<Bound>,
    /// Its least priority while that is the best bound.
    lead: f64,
}

/// What holds for all members while they take their steps.
#[derive(Clone, Copy)]
struct Round<'r> {
    task: &'r Task<'r>,
    goal: Goal,
    control: &'r Control,
    /// A finish this many nanoseconds away counts as near.
    reach: f64,
    /// On the members' clocks.
    end: f64,
}

impl Seat<'_> {
    fn review(&mut self, board: &Blackboard, reach: f64) {
        // Its own work brings no finish within reach, or a hopeful guess would feed on itself.
        let reach = (reach - REACH * self.account.work).max(0.0);
        self.outlook = match &self.stage {
            Stage::Entered(entry) => Outlook::Predicts { step: Some(entry.setup), finish: None },
            Stage::Running(member) => member.outlook(board),
            Stage::Left => Outlook::Done,
        };
        self.priority = self.account.priority(match self.outlook {
            Outlook::Predicts { finish: Some(finish), .. } | Outlook::Settles(finish) => {
                (reach / finish).min(1.0)
            }
            _ => 0.0,
        });
        self.priority = self.priority.max(self.lead);
    }

    /// The length of the next step, if the member has foretold it.
    fn foretold(&self) -> Option<f64> {
        match self.outlook {
            Outlook::Predicts { step, .. } => step,
            Outlook::Settles(step) => Some(step),
            Outlook::Open => None,
            Outlook::Waiting | Outlook::Done => Some(f64::INFINITY),
        }
    }

    fn due(&self) -> f64 {
        self.account.due(self.foretold().unwrap_or(self.account.last_step), self.priority)
    }

    fn bytes(&self) -> f64 {
        if let Stage::Running(member) = &self.stage { member.bytes() } else { 0.0 }
    }

    /// Whether its next step belongs to a round that others have begun.
    fn joins(&self, round: Round) -> bool {
        self.is_open && !matches!(self.outlook, Outlook::Settles(_)) && self.due() <= round.end
    }

    /// Takes a step, and more for as long as they are due in the round.
    fn play(&mut self, board: &mut Blackboard, round: Round) -> Result<(), Stop> {
        loop {
            self.step(board, round)?;
            self.review(board, round.reach);
            if !self.joins(round) || round.goal.is_met(board) {
                return Ok(());
            }
            round.control.check()?;
        }
    }

    /// The first step only makes the member, which may then want to wait.
    fn step(&mut self, board: &mut Blackboard, round: Round) -> Result<(), Stop> {
        let (start, before, bound) = (Instant::now(), board.standing(), board.bound);
        let (member, spent, ending) = match std::mem::replace(&mut self.stage, Stage::Left) {
            Stage::Entered(entry) => ((entry.make)(round.control)?, 0.0, Ok(())),
            Stage::Running(mut member) => {
                let spent = member.spent();
                let ending = member.advance(board, round.goal, round.control);
                (member, spent, ending)
            }
            Stage::Left => return Ok(()),
        };
        let (work, closed) = (member.spent() - spent, board.standing().closed_since(before));
        self.account.charge(work, self.priority, closed);
        if board.bound > bound {
            self.proved = Some(board.bound);
        }
        round.task.switchboard.count(
            self.technique,
            start,
            self.account.last_step,
            usize::from(closed > 0.0),
        );
        ending.map(|()| self.stage = Stage::Running(member))
    }
}

pub(crate) struct Portfolio<'a> {
    task: Task<'a>,
    seats: Vec<Seat<'a>>,
    /// The time on the members' clocks.
    now: f64,
    /// Why the last exact member left.
    failure: Stop,
    /// Whether the last step was of a length that was not foretold.
    is_searching: bool,
    /// If not, it pauses before the one long step of a member that [settles](Outlook::Settles) the part.
    pub(super) may_settle: bool,
    /// The nanoseconds that all members are counted to have taken.
    pub(crate) spent: f64,
    pub(crate) peak_bytes: f64,
}

/// How far a portfolio may go, in nanoseconds from now.
#[derive(Clone, Copy)]
pub(crate) struct Allowance {
    /// It pauses when the step that is due would pass this.
    pub(crate) slice: f64,
    /// A step that would pass this is never taken, and it stops when no other is left.
    pub(crate) limit: f64,
}

impl<'a> Portfolio<'a> {
    /// Of members that are due together, the earlier entry goes first.
    pub(crate) fn new(task: Task<'a>, entries: Vec<Entry<'a>>) -> Self {
        let seat = |entry: Entry<'a>| Seat {
            technique: entry.technique,
            is_exact: entry.is_exact,
            account: Account::new(entry.share, task.part.edge_count()),
            stage: Stage::Entered(entry),
            outlook: Outlook::Open,
            priority: 0.0,
            is_open: true,
            proved: None,
            lead: 0.0,
        };
        let allowed = entries.into_iter().filter(|entry| task.switchboard.is_on(entry.technique));
        Self {
            task,
            seats: allowed.map(seat).collect(),
            now: 0.0,
            failure: Stop::NoMethod,
            is_searching: false,
            may_settle: true,
            spent: 0.0,
            peak_bytes: 0.0,
        }
    }

    pub(crate) fn bytes(&self) -> f64 {
        self.seats.iter().map(Seat::bytes).sum()
    }

    /// Fails, with the reason why the last one left, unless some exact member has more to do.
    pub(crate) fn has_exact(&self) -> Result<(), Stop> {
        let is_exact = |seat: &Seat| seat.is_exact && seat.outlook != Outlook::Done;
        if self.seats.iter().any(is_exact) { Ok(()) } else { Err(self.failure.clone()) }
    }

    /// Gives one member a step, or several a round. Returns false if it pauses instead.
    pub(crate) fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        allowance: Allowance,
        control: &Control,
    ) -> Result<bool, Stop> {
        control.check()?;
        let reach = REACH * self.spent + FIRST_REACH.0 + FIRST_REACH.1 * self.task.edges();
        let next = self.choose(board, reach, allowance.limit)?;
        let settles = matches!(self.seats[next].outlook, Outlook::Settles(_));
        if self.seats[next].foretold().unwrap_or(0.0) >= allowance.slice
            || (settles && !self.may_settle)
        {
            return Ok(false);
        }
        if settles {
            self.seats = vec![self.seats.swap_remove(next)];
            let round = Round { task: &self.task.clone(), goal, control, reach, end: 0.0 };
            return self.play(0, board, round).map(|()| true);
        }
        let Some(control) = self.make_room(control) else { return Ok(true) };

        let is_searching = self.seats[next].foretold().is_none();
        if !std::mem::replace(&mut self.is_searching, is_searching) && is_searching {
            control.report(Event::Phase(Phase::Searching));
        }
        self.now = self.now.max(self.seats[next].account.due(0.0, 1.0));
        let end = self.end_of_round(next, allowance.limit);
        let round = Round { task: &self.task.clone(), goal, control: &control, reach, end };
        self.play(next, board, round).map(|()| true)
    }

    /// The seat whose step is due first.
    fn choose(&mut self, board: &Blackboard, reach: f64, limit: f64) -> Result<usize, Stop> {
        let leads = |seat: &Seat| seat.is_exact && seat.proved == Some(board.bound);
        let rivals = self.seats.iter().filter(|seat| seat.is_exact && !leads(seat));
        let lead = (LEAD * rivals.map(|seat| seat.priority).fold(0.0, f64::max)).min(1.0);
        for seat in &mut self.seats {
            seat.lead = if leads(seat) { lead } else { 0.0 };
            seat.review(board, reach);
            if seat.outlook == Outlook::Waiting {
                seat.account.wait_until(self.now);
            }
        }
        self.seats.retain(|seat| seat.outlook != Outlook::Done);
        let is_hopeful =
            |seat: &Seat| seat.due().is_finite() && (seat.is_exact || !seat.account.has_stalled());
        if !self.seats.iter().any(is_hopeful) {
            return Err(self.failure.clone());
        }
        // The clocks run fast while all priorities are low. That must not start a long setup beside a member that gains.
        let is_gaining =
            |seat: &Seat| seat.is_exact && seat.account.has_gained() && seat.due().is_finite();
        let earned = if self.seats.iter().any(is_gaining) { self.spent } else { f64::INFINITY };
        for seat in &mut self.seats {
            let is_new = matches!(seat.stage, Stage::Entered(_));
            let most = if is_new { limit.min(earned * seat.priority + EARLY_SETUP) } else { limit };
            seat.is_open = seat.foretold().unwrap_or(0.0) < most;
        }
        let open = self.seats.iter().enumerate().filter(|(_, seat)| seat.is_open);
        let first = open.min_by(|a, b| a.1.due().total_cmp(&b.1.due()));
        first.map(|(index, _)| index).ok_or(Stop::Work)
    }

    /// The limits for the next steps, or `None` if the largest member had to leave first.
    fn make_room(&mut self, control: &Control) -> Option<Control> {
        self.peak_bytes = self.peak_bytes.max(self.bytes());
        let spare =
            if self.has_rounds() { SPARE_BYTES.min(control.free_bytes() / 4.0) } else { 0.0 };
        let held = self.bytes() + spare;
        if let Err(stop) = control.fits(held) {
            let largest = self.seats.iter_mut().max_by(|a, b| a.bytes().total_cmp(&b.bytes()))?;
            (largest.stage, self.failure) = (Stage::Left, stop);
            return None;
        }
        let early = UNWINDING * self.task.part.edge_count();
        Some(Control {
            deadline: control.deadline.map(|end| end.checked_sub(early).unwrap_or(end)),
            memory: control.memory.map(|free| free - held as u64),
            ..control.clone()
        })
    }

    fn has_rounds(&self) -> bool {
        self.spent * self.task.parameters.haste >= FIRST_ROUND
    }

    /// A round lasts for at least a step of the member with the highest priority, or the others would wait.
    fn end_of_round(&self, next: usize, limit: f64) -> f64 {
        let running = || self.seats.iter().filter(|seat| seat.foretold().is_none());
        let leader = running().max_by(|a, b| a.priority.total_cmp(&b.priority));
        let Some(leader) = leader.filter(|_| self.has_rounds()) else { return 0.0 };
        let work = (ROUND_SHARE * self.spent).min(LONGEST_ROUND).min(limit);
        let length = work / running().map(|seat| seat.priority).sum::<f64>();
        (self.seats[next].due() + length).max(leader.due())
    }

    /// Lets `next` play, and all that are due in its round.
    fn play(&mut self, next: usize, board: &mut Blackboard, round: Round) -> Result<(), Stop> {
        let seats = self.seats.iter_mut().enumerate();
        let mut players: Vec<&mut Seat> = seats
            .filter(|(index, seat)| *index == next || seat.joins(round))
            .map(|(_, seat)| seat)
            .collect();
        let play = |seat: &mut Seat, board: &mut Blackboard| {
            let before = seat.account.work;
            (seat.play(board, round), seat.account.work - before, seat.is_exact)
        };
        let played = if let [only] = &mut players[..] {
            vec![play(only, board)]
        } else {
            let origin = board.fork();
            let forks = self.task.threads.map(players, f64::INFINITY, |seat| {
                let mut fork = origin.fork();
                (play(seat, &mut fork), fork)
            });
            let join = |(played, fork)| {
                board.join(round.task.part, &origin, fork);
                played
            };
            forks.into_iter().map(join).collect()
        };
        let mut ending = Ok(());
        for (played, work, is_exact) in played {
            self.spent += work;
            match played {
                Err(stop @ (Stop::Memory | Stop::PlanTooLarge { .. }))
                    if is_exact && self.failure != Stop::Memory =>
                {
                    self.failure = stop
                }
                Ok(()) | Err(Stop::Memory | Stop::PlanTooLarge { .. }) => {}
                Err(stop) => ending = Err(stop),
            }
        }
        ending
    }
}
