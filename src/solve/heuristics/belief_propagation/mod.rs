//! Reinforced belief propagation (Braunstein and Zecchina 2006) on the search's choices, in runs that grow longer.
//!
//! We do not wait for it to converge: each run after the first tries sixteen settings side by side, near those that did
//! best before, and the most promising lanes are repaired into solutions and crossed with the incumbent. The work is
//! about linear in the part, so this is what serves a large one.

mod changes;
mod messages;
mod net;
mod patch;
mod repair;
mod settings;

use std::sync::Arc;

use crate::control::{Control, Stop};
use crate::model::Solution;
use crate::solve::machine::lanes::Wide;
use crate::solve::parameters::belief_propagation::{
    FIRST_SWEEPS, GROWTH, LARGE, MOST_STEPS, MOST_SWEEPS, PATCHED_VERTICES, REPAIR_SHARE,
};
use crate::solve::parameters::{Share, shares};
use crate::solve::part::blackboard::{Blackboard, Fractional};
use crate::solve::part::goal::Goal;
use crate::solve::part::member::{Entry, Member, Outlook, Task};
use crate::solve::technique::Technique;
use changes::Changes;
use messages::{Beliefs, Messages, Verdicts};
use net::Net;
use patch::patch;
use repair::Repairer;
use settings::Settings;

/// For each unit of a net's size, what a sweep takes and laying the net out.
const SWEEP_NANOSECONDS: f64 = 2.4;
const NET_NANOSECONDS: f64 = 10.0;

/// What a lane takes for each edge, beside each step of its repair.
const LANE_NANOSECONDS: f64 = 100.0;
const REPAIR_NANOSECONDS: f64 = 12.0;

/// A step sweeps for about this long.
const STEP_NANOSECONDS: f64 = 2e6;

pub(super) const BELIEF_PROPAGATION: Technique =
    Technique::member("belief-propagation", "reinforced belief propagation, with repair");

pub(super) fn entry(task: Task<'_>) -> Option<Entry<'_>> {
    let is_large =
        f64::from(task.part.vertex_count()) * task.parameters.haste > PATCHED_VERTICES.into();
    let times = (f64::from(task.part.vertex_count()) / LARGE.0).powi(2).clamp(1.0, LARGE.1);
    let share =
        Share { least: times * shares::BELIEF_PROPAGATION.least, ..shares::BELIEF_PROPAGATION };
    let make = move |_: &Control| Ok(BeliefPropagation::new(&task));
    (!task.part.is_connected() || (is_large && !task.is_dense()))
        .then(|| Entry::heuristic(BELIEF_PROPAGATION, share, 0.0, make))
}

struct Run {
    fractional: Arc<Fractional>,
    net: Net,
    stage: Stage,
}

enum Stage {
    Sweeping {
        beliefs: Box<dyn Beliefs>,
        done: u32,
    },
    /// Lanes get their turn until so much time is spent. The best so far has this cost.
    Repairing {
        verdicts: Verdicts,
        until: f64,
        best: Option<u64>,
    },
}

struct BeliefPropagation<'a> {
    task: Task<'a>,
    random: fastrand::Rng,
    run: Option<Run>,
    sweeps: u32,
    favourite: Settings<f32>,
    spent: f64,
}

impl<'a> BeliefPropagation<'a> {
    fn new(task: &Task<'a>) -> Self {
        let (random, favourite) = (fastrand::Rng::with_seed(task.seed), Settings::FIRST);
        Self { task: *task, random, run: None, sweeps: FIRST_SWEEPS, favourite, spent: 0.0 }
    }

    fn is_first_run(&self) -> bool {
        self.sweeps == FIRST_SWEEPS
    }

    /// What a run holds for a net of this size and so many halves.
    fn bytes_of_run(&self, size: f64, halves: usize) -> f64 {
        let messages = if self.is_first_run() { size_of::<f32>() } else { size_of::<Wide>() };
        4.0 * size
            + ((12 + messages) * halves) as f64
            + 50.0 * f64::from(self.task.part.edge_count())
    }

    fn begin(
        &mut self,
        fractional: &Arc<Fractional>,
        control: &Control,
    ) -> Result<Option<Run>, Stop> {
        let Some(choices) = &fractional.choices else { return Ok(None) };
        self.spent += NET_NANOSECONDS * choices.size();
        control.fits(self.bytes_of_run(choices.size(), 2 * choices.slots.len()))?;
        let Some(net) = Net::new(fractional, choices, control)? else { return Ok(None) };
        let beliefs: Box<dyn Beliefs> = if self.is_first_run() {
            Box::new(Messages::new(&net, self.favourite, &mut self.random, control)?)
        } else {
            let settings = self.favourite.varied(&mut self.random);
            Box::new(Messages::new(&net, settings, &mut self.random, control)?)
        };
        Ok(Some(Run {
            fractional: Arc::clone(fractional),
            net,
            stage: Stage::Sweeping { beliefs, done: 0 },
        }))
    }

    /// Takes a step of a run, and returns it unless it is over.
    fn go_on(
        &mut self,
        mut run: Run,
        board: &mut Blackboard,
        control: &Control,
    ) -> Result<Option<Run>, Stop> {
        let (net, vectors) = (&run.net, self.task.parameters.vectors);
        let sweep = SWEEP_NANOSECONDS * (net.size() + 20.0);
        match &mut run.stage {
            Stage::Sweeping { beliefs, done } if *done < self.sweeps => {
                for _ in 0..(1 + (STEP_NANOSECONDS / sweep) as u32).min(self.sweeps - *done) {
                    (*done, self.spent) = (*done + 1, self.spent + sweep);
                    beliefs.sweep(net, *done as f32 / self.sweeps as f32, vectors, control)?;
                }
            }
            Stage::Sweeping { beliefs, .. } => {
                let verdicts = beliefs.verdicts(net, vectors, control)?;
                self.spent += 3.0 * sweep;
                let until = self.spent + REPAIR_SHARE * f64::from(self.sweeps) * sweep;
                run.stage = Stage::Repairing { verdicts, until, best: None };
            }
            Stage::Repairing { verdicts, until, best } => {
                let (lane, settings) = verdicts.lanes.pop().expect("a run ends with its last lane");
                let is_taken = verdicts.has.iter().map(|lanes| lanes >> lane & 1 == 1);
                let has = net.in_part(self.task.part.edges().len(), is_taken);
                let cost = self.harvest(&run.fractional, has, board, control)?;
                if best.is_none_or(|best| cost < best) {
                    (*best, self.favourite) = (Some(cost), settings);
                }
                if verdicts.lanes.is_empty() || self.spent >= *until {
                    return Ok(None);
                }
            }
        }
        Ok(Some(run))
    }

    /// Repairs the vertices' choices, and crosses them with the incumbent. Returns their own cost, the greatest if they have none.
    fn harvest(
        &mut self,
        fractional: &Fractional,
        has: Vec<bool>,
        board: &mut Blackboard,
        control: &Control,
    ) -> Result<u64, Stop> {
        let (part, before) = (self.task.part, board.cost());
        let mut repairer =
            Repairer::new(part, Changes::new(part, self.task.classes(control)?, fractional), has);
        let choices = fractional.choices.as_ref().map_or(0, |choices| choices.len());
        let most_steps = MOST_STEPS * (2 * part.edges().len() + choices);
        let edges = if repairer.repair(most_steps, control)? && part.is_connected() {
            patch(part, &mut repairer, 3 * most_steps, control)?
        } else {
            repairer.edges().collect()
        };
        self.spent += LANE_NANOSECONDS * f64::from(part.edge_count())
            + REPAIR_NANOSECONDS * repairer.changes.steps as f64;
        let solution = Solution::new(part, edges.clone()).ok();
        let cost = solution.as_ref().map_or(u64::MAX, Solution::cost);
        // A solution that is far worse has next to nothing to add.
        match solution.filter(|_| before.is_none_or(|old| cost < old / 4 * 3)) {
            None => board.blend(part, edges),
            far_better => board.incumbent = far_better,
        }

        Ok(cost)
    }
}

impl Member for BeliefPropagation<'_> {
    fn spent(&self) -> f64 {
        self.spent
    }

    fn bytes(&self) -> f64 {
        self.run.as_ref().map_or(0.0, |run| self.bytes_of_run(run.net.size(), run.net.mates.len()))
    }

    fn outlook(&self, board: &Blackboard) -> Outlook {
        let has_choices = board.fractional.as_ref().is_some_and(|it| it.choices.is_some());
        if has_choices || self.run.is_some() { Outlook::Open } else { Outlook::Waiting }
    }

    fn advance(&mut self, board: &mut Blackboard, _: Goal, control: &Control) -> Result<(), Stop> {
        self.run = match (self.run.take(), &board.fractional) {
            (Some(run), _) => self.go_on(run, board, control)?,
            (None, Some(fractional)) => self.begin(fractional, control)?,
            (None, None) => return Ok(()),
        };
        if self.run.is_none() {
            self.sweeps = (GROWTH * self.sweeps).min(MOST_SWEEPS);
        }
        Ok(())
    }
}
