//! Finds a cheap order in which to merge the edges' tables.
//!
//! Planning is paid for out of the work that it saves: it goes on in doubling steps until it has used
//! a fixed share of the best plan's predicted time. Both sides of that comparison are counted, not
//! timed, so the plan depends only on the instance and the seed.

mod anneal;
mod estimate;
mod tree;
mod work;

pub(crate) use tree::Plan;
pub(crate) use work::{JoinSize, OVERHEAD};

use crate::control::{Control, Event, Stop};
use crate::decomposition::{Growth, Score, eliminate, far_vertex, from_order, sweep};
use crate::model::Classes;
use crate::model::Instance;
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::planning::{DOUBTFUL, HOPELESS, MOST_PLANNING, WORTH_CENTRING};
use crate::solve::technique::Technique;
use anneal::{Annealer, ROTATION_NANOSECONDS};
use estimate::Estimator;
pub(crate) use estimate::WIDEST;

#[derive(Clone, Copy, Debug)]
enum Heuristic {
    Sweep(Growth),
    Greedy(Score),
}

/// The heuristics in the order that they are tried, each with its nanoseconds for a vertex or edge.
const HEURISTICS: [(Heuristic, f64); 6] = [
    (Heuristic::Sweep(Growth::SmallCut), 600.0),
    (Heuristic::Greedy(Score::Degree), 1000.0),
    (Heuristic::Greedy(Score::Fill), 3000.0),
    (Heuristic::Sweep(Growth::Surrounded), 600.0),
    (Heuristic::Greedy(Score::Fill), 3000.0),
    (Heuristic::Sweep(Growth::Breadth), 600.0),
];

pub(crate) const PLANNING: Technique = Technique {
    name: "planning",
    about: "anneals the plan of the tables; gains are cheaper plans",
    within: Some("tables"),
};

/// What the options say about planning.
pub(crate) struct PlanStart {
    /// The elimination order of a supplied decomposition.
    pub(crate) order: Option<Vec<u32>>,
    /// Whether the plan may leave the bags of its decomposition.
    pub(crate) refines: bool,
}

/// An elimination order and the plan that grew from it.
pub(crate) struct Candidate {
    pub(crate) order: Vec<u32>,
    /// The width of the order's decomposition, or `None` if it is too wide to be worth finding.
    pub(crate) width: Option<u32>,
    /// `None` if no table of it could fit.
    plan: Option<Plan>,
    /// The plan's predicted time; infinite without a plan.
    pub(crate) nanoseconds: f64,
}

pub(crate) struct Planner<'a> {
    instance: &'a Instance,
    estimator: Estimator<'a>,
    threads: &'a Threads,
    control: &'a Control,
    random: fastrand::Rng,
    pub(crate) best: Candidate,
    /// The nanoseconds that planning is counted to have taken.
    pub(crate) spent: f64,
    refines: bool,
    /// The factor by which the last annealing cut the predicted time.
    shrinkage: Option<f64>,
}

impl<'a> Planner<'a> {
    /// A planner without a plan, for an instance that has an edge.
    pub(crate) fn new(
        instance: &'a Instance,
        classes: &Classes,
        seed: u64,
        threads: &'a Threads,
        control: &'a Control,
    ) -> Self {
        Self {
            instance,
            estimator: Estimator::new(instance, classes),
            threads,
            control,
            random: fastrand::Rng::with_seed(seed),
            best: Candidate {
                order: Vec::new(),
                width: None,
                plan: None,
                nanoseconds: f64::INFINITY,
            },
            spent: 0.0,
            refines: true,
            shrinkage: None,
        }
    }

    /// A planner with its first plan, from the supplied decomposition or the heuristics.
    pub(crate) fn start(
        instance: &'a Instance,
        classes: &Classes,
        start: &PlanStart,
        seed: u64,
        threads: &'a Threads,
        control: &'a Control,
    ) -> Result<Self, Stop> {
        let new = || Self {
            refines: start.refines,
            ..Self::new(instance, classes, seed, threads, control)
        };
        let mut planner = new();
        let Some(order) = start.order.clone() else {
            return planner.try_heuristics().map(|()| planner);
        };
        planner.best = planner.candidate(order)?;
        if start.refines && planner.best.nanoseconds > DOUBTFUL.0 {
            let mut built_in = new();
            built_in.try_heuristics()?;
            if DOUBTFUL.1 * built_in.best.nanoseconds < planner.best.nanoseconds {
                control.report(Event::Notice(format!(
                    "the supplied decomposition would take {}; going on with the built-in one, which should take {}",
                    show_work(planner.best.nanoseconds),
                    show_work(built_in.best.nanoseconds),
                )));
                return Ok(built_in);
            }
        }
        Ok(planner)
    }

    /// Tries the built-in heuristics, while each costs little beside the best plan so far.
    pub(crate) fn try_heuristics(&mut self) -> Result<(), Stop> {
        let size = f64::from(self.instance.vertex_count() + self.instance.edge_count());
        // On a large graph the second is tried only if the first leaves room for it to pay.
        let alone = if size > 1e4 { 1 } else { 0 };
        for (number, batch) in
            [0..alone, alone..2, 2..4, 4..6].map(|range| &HEURISTICS[range]).into_iter().enumerate()
        {
            let cost: f64 = batch.iter().map(|&(_, nanoseconds)| nanoseconds * size).sum();
            // A large graph on which two kinds of order are hopeless is wide, and the others would be slow to agree.
            let is_wide = size > 1e4 && number == 2 && self.best.nanoseconds.is_infinite();
            if is_wide || self.best.nanoseconds < 4.0 * cost {
                break;
            }
            self.spent += cost;
            let seeded: Vec<_> =
                batch.iter().map(|&(heuristic, _)| (heuristic, self.random.u64(..))).collect();
            let run = |&(heuristic, seed): &(Heuristic, u64)| {
                self.candidate(self.order(heuristic, seed)?)
            };
            for candidate in self.threads.map(&seeded, cost, run) {
                let candidate = candidate?;
                self.keep_if_better(candidate);
            }
        }
        Ok(())
    }

    /// The nanoseconds of the next annealing, if one is likely to pay.
    pub(crate) fn next_effort(&self) -> Option<f64> {
        let sweep = f64::from(self.instance.edge_count()) * ROTATION_NANOSECONDS;
        let unavoidable = f64::from(self.instance.edge_count()) * OVERHEAD;
        let share = if self.has_stalled() { 0.1 } else { 0.6 };
        let worthwhile = share * (self.best.nanoseconds - unavoidable) - self.spent;
        let effort = self.spent.max(12.0 * sweep).min(worthwhile);
        (self.refines
            && self.best.nanoseconds < HOPELESS
            && self.spent < MOST_PLANNING
            && effort >= (6.0 * sweep).max(0.3 * self.spent))
        .then_some(effort)
    }

    /// A hopeful guess at the factor by which more annealing will cut the predicted time.
    pub(crate) fn likely_shrinkage(&self) -> f64 {
        match self.shrinkage {
            None => self.best.nanoseconds.min(HOPELESS).cbrt().max(300.0),
            Some(_) if self.has_stalled() => 1.5,
            Some(last) => last.powf(0.6).max(3.0),
        }
    }

    fn has_stalled(&self) -> bool {
        self.shrinkage.is_some_and(|last| 0.75 * last < 1.0)
    }

    /// Anneals for as long as that is likely to pay, but not once `limit` nanoseconds are spent.
    pub(crate) fn refine(&mut self, limit: f64) -> Result<(), Stop> {
        while let Some((plan, effort)) =
            self.best.plan.as_ref().zip(self.next_effort()).filter(|_| self.spent < limit)
        {
            let mut plan = plan.clone();
            let annealer = Annealer {
                estimator: &self.estimator,
                threads: self.threads,
                control: self.control,
            };
            annealer.anneal(&mut plan, effort / ROTATION_NANOSECONDS, &mut self.random)?;
            self.spent += effort;
            let nanoseconds = self.estimator.estimate(&plan, self.control)?.nanoseconds;
            self.shrinkage = Some(self.best.nanoseconds / nanoseconds);
            if nanoseconds < self.best.nanoseconds {
                (self.best.plan, self.best.nanoseconds) = (Some(plan), nanoseconds);
            }
        }
        Ok(())
    }

    /// The best plan, arranged for running.
    pub(crate) fn finish(&self) -> Result<Option<Plan>, Stop> {
        let Some(mut plan) = self.best.plan.clone() else { return Ok(None) };
        if self.best.nanoseconds > WORTH_CENTRING {
            let mut centred = plan.clone();
            centred.centre(&self.estimator.estimate(&plan, self.control)?.at_node);
            if self.estimator.estimate(&centred, self.control)?.nanoseconds
                < 1.15 * self.best.nanoseconds
            {
                plan = centred;
            }
        }
        plan.larger_first();
        Ok(Some(plan))
    }

    fn order(&self, heuristic: Heuristic, seed: u64) -> Result<Vec<u32>, Stop> {
        let mut random = fastrand::Rng::with_seed(seed);
        match heuristic {
            Heuristic::Sweep(growth) => {
                let anywhere = self.instance.edge(random.u32(..self.instance.edge_count())).u;
                sweep(self.instance, far_vertex(self.instance, anywhere), growth, self.control)
            }
            Heuristic::Greedy(score) => {
                eliminate(self.instance, score, WIDEST, &mut random, self.control)
            }
        }
    }

    fn candidate(&self, order: Vec<u32>) -> Result<Candidate, Stop> {
        let tree = from_order(self.instance, &order, WIDEST, self.control)?;
        let width = Some(tree.width()).filter(|&width| (width as usize) < WIDEST);
        let plan = Plan::new(self.instance, &tree, self.control)?;
        drop(tree);
        let nanoseconds = self.estimator.estimate(&plan, self.control)?.nanoseconds;
        Ok(Candidate { order, width, plan: nanoseconds.is_finite().then_some(plan), nanoseconds })
    }

    fn keep_if_better(&mut self, candidate: Candidate) {
        if self.best.order.is_empty() || candidate.nanoseconds < self.best.nanoseconds {
            self.best = candidate;
        }
    }
}

/// A predicted time, for people to read.
fn show_work(nanoseconds: f64) -> String {
    match nanoseconds / 1e9 {
        ..1.0 => "under a second".into(),
        seconds @ ..1e6 => format!("about {seconds:.0} s"),
        seconds @ ..1e18 => format!("about {seconds:.0e} s"),
        _ => "too long to predict".into(),
    }
}
