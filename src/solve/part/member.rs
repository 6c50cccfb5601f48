//! What the portfolio asks of a method: it works in steps, and may be stopped after any of them.

use std::sync::OnceLock;

use super::blackboard::Blackboard;
use super::goal::Goal;
use crate::control::{Control, Stop};
use crate::model::{Classes, Instance};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::{Parameters, Share};
use crate::solve::technique::{Switchboard, Technique};

/// What a member starts from.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    /// If it is connected, it is the whole instance and no edge has been forced.
    pub(crate) part: &'a Instance,
    /// Filled by the first member that needs them.
    pub(crate) lazy_classes: &'a OnceLock<Classes>,
    pub(crate) seed: u64,
    pub(crate) parameters: Parameters,
    pub(crate) threads: &'a Threads,
    pub(crate) switchboard: &'a Switchboard,
    /// Whether anybody will read the proof. If not, a long one need not be kept.
    pub(crate) keeps_proof: bool,
}

impl<'a> Task<'a> {
    pub(crate) fn classes(&self, control: &Control) -> Result<&'a Classes, Stop> {
        if let Some(classes) = self.lazy_classes.get() {
            return Ok(classes);
        }
        let classes = Classes::new(self.part, control)?;
        Ok(self.lazy_classes.get_or_init(|| classes))
    }

    /// Whether a vertex has more than ten edges on average.
    pub(crate) fn is_dense(&self) -> bool {
        self.part.edge_count() / 5 > self.part.vertex_count()
    }

    pub(crate) fn edges(&self) -> f64 {
        f64::from(self.part.edge_count())
    }
}

/// What a member expects of its next steps. All amounts are counted nanoseconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outlook {
    /// It needs something that is not on the blackboard yet.
    Waiting,
    /// It can take a step like its last, and cannot tell when it would finish.
    Open,
    /// It can tell how long its next step is, or how much it still needs to settle the part, or both.
    Predicts { step: Option<f64>, finish: Option<f64> },
    /// Its next step is this long and settles the part. The other members make room for it.
    Settles(f64),
    /// It has no more to give.
    Done,
}

pub(crate) trait Member: Send {
    /// The nanoseconds that the member is counted to have taken.
    fn spent(&self) -> f64;

    /// The memory that it holds between steps.
    fn bytes(&self) -> f64;

    fn outlook(&self, _: &Blackboard) -> Outlook {
        Outlook::Open
    }

    /// Takes one step, of a few milliseconds where it can. The blackboard neither settles the part nor meets the goal.
    /// A member that runs out of memory leaves, and the others go on.
    fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop>;
}

/// So that a caller can lend a member, and look at it afterwards.
impl<M: Member> Member for &mut M {
    fn spent(&self) -> f64 {
        (**self).spent()
    }

    fn bytes(&self) -> f64 {
        (**self).bytes()
    }

    fn outlook(&self, board: &Blackboard) -> Outlook {
        (**self).outlook(board)
    }

    fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        (**self).advance(board, goal, control)
    }
}

type Make<'a> = Box<dyn FnOnce(&Control) -> Result<Box<dyn Member + 'a>, Stop> + Send + 'a>;

/// A member before its first turn, which most runs are over without.
pub(crate) struct Entry<'a> {
    pub(crate) technique: Technique,
    pub(crate) share: Share,
    /// Whether it would settle the part, given time and memory.
    pub(crate) is_exact: bool,
    /// The nanoseconds that it needs before it has anything to show. It starts when it has earned them.
    pub(crate) setup: f64,
    pub(crate) make: Make<'a>,
}

impl<'a> Entry<'a> {
    pub(crate) fn heuristic<M: Member + 'a>(
        technique: Technique,
        share: Share,
        setup: f64,
        make: impl FnOnce(&Control) -> Result<M, Stop> + Send + 'a,
    ) -> Self {
        let make: Make = Box::new(|control| Ok(Box::new(make(control)?)));
        Self { technique, share, is_exact: false, setup, make }
    }

    pub(crate) fn exact<M: Member + 'a>(
        technique: Technique,
        share: Share,
        setup: f64,
        make: impl FnOnce(&Control) -> Result<M, Stop> + Send + 'a,
    ) -> Self {
        Self { is_exact: true, ..Self::heuristic(technique, share, setup, make) }
    }
}

/// A member that has one step, of a length that is known ahead.
pub(crate) struct Once<F> {
    step: Option<F>,
    outlook: Outlook,
    spent: f64,
}

impl<F> Once<F>
where
    F: FnOnce(&mut Blackboard, Goal, &Control) -> Result<f64, Stop> + Send,
{
    /// The step returns the nanoseconds that it is counted to have taken.
    pub(crate) fn new(outlook: Outlook, step: F) -> Self {
        Self { step: Some(step), outlook, spent: 0.0 }
    }
}

impl<F> Member for Once<F>
where
    F: FnOnce(&mut Blackboard, Goal, &Control) -> Result<f64, Stop> + Send,
{
    fn spent(&self) -> f64 {
        self.spent
    }

    fn bytes(&self) -> f64 {
        0.0
    }

    fn outlook(&self, _: &Blackboard) -> Outlook {
        if self.step.is_some() { self.outlook } else { Outlook::Done }
    }

    fn advance(
        &mut self,
        board: &mut Blackboard,
        goal: Goal,
        control: &Control,
    ) -> Result<(), Stop> {
        self.spent = self.step.take().map_or(Ok(0.0), |step| step(board, goal, control))?;
        Ok(())
    }
}
