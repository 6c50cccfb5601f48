//! Branch and bound on edges, depth first, to show that nothing costs less than a target.
//!
//! Each node prices its domain afresh, removes what the prices rule out, and is finished by a sweep
//! once its slack is as small as sweeps have lately coped with. A solution lowers the target; every
//! step recorded before stays valid, since it held for a higher one.

use super::node::{Node, Worker};
use super::prices::Priced;
use super::proof::Step;
use super::sparse::Limit;
use crate::control::Stop;

/// A node's prices are cooled through these multiples of the costs' spread, with this many passes at each.
const TEMPERATURES: [f64; 4] = [0.04, 0.02, 0.01, 0.005];
const PASSES: u32 = 12;

/// An edge that was never branched on is expected to gain this many times the mean.
const UNTRIED_BONUS: f64 = 1.5;

/// Each free edge with the probability that it is taken.
type Probabilities = Vec<(u32, f64)>;

/// A node that waits, with the branch that made it.
struct Pending {
    node: Node,
    branch: Option<Branch>,
}

#[derive(Clone, Copy)]
struct Branch {
    edge: u32,
    take: bool,
    /// How far the edge's probability had to move.
    shift: f64,
    bound_before: f64,
}

/// What is learned at one target and still holds at the next.
pub(super) struct Experience {
    /// For leaving and taking each edge: the summed gain in bound for each unit of shift, and how often.
    gains: Vec<[(f64, f64); 2]>,
    all_gains: [(f64, f64); 2],
    /// The slack, in units of cost, up to which a sweep is tried.
    sweepable: f64,
}

impl Experience {
    pub(super) fn new(worker: &Worker) -> Self {
        let gains = vec![[(0.0, 0.0); 2]; worker.choices.part.edges().len()];
        Self { gains, all_gains: [(worker.spread, 1.0); 2], sweepable: worker.spread }
    }

    fn learn(&mut self, branch: Branch, bound: f64) {
        let gain = (bound - branch.bound_before).max(0.0) / branch.shift.max(0.05);
        for gains in [&mut self.gains[branch.edge as usize], &mut self.all_gains] {
            let (sum, count) = &mut gains[usize::from(branch.take)];
            (*sum, *count) = (*sum + gain, *count + 1.0);
        }
    }

    /// The product of the gains expected on both sides.
    fn score(&self, edge: u32, probability: f64) -> f64 {
        let expected = |take: usize| {
            let ((sum, count), (all, all_count)) =
                (self.gains[edge as usize][take], self.all_gains[take]);
            (sum + UNTRIED_BONUS * all / all_count) / (count + 1.0)
        };
        expected(0) * probability * expected(1) * (1.0 - probability)
    }
}

pub(super) struct Tree {
    pub(super) target: u64,
    pub(super) steps: Vec<Step>,
    waiting: Vec<Pending>,
    /// The memory of the steps.
    step_bytes: usize,
}

impl Tree {
    pub(super) fn new(root: Node, target: u64) -> Self {
        Self {
            target,
            steps: Vec::new(),
            waiting: vec![Pending { node: root, branch: None }],
            step_bytes: 0,
        }
    }

    pub(super) fn is_finished(&self) -> bool {
        self.waiting.is_empty()
    }

    pub(super) fn bytes(&self, worker: &Worker) -> usize {
        let part = worker.choices.part;
        self.step_bytes
            + self.waiting.len() * (4 * worker.choices.count() + 17 * part.edges().len())
    }

    /// Works on one node, and returns any solution below the target that it has.
    pub(super) fn advance(
        &mut self,
        worker: &mut Worker,
        experience: &mut Experience,
    ) -> Result<Option<Vec<u32>>, Stop> {
        let Some(Pending { mut node, branch }) = self.waiting.pop() else { return Ok(None) };
        if branch.is_none() {
            self.filter(worker, &mut node);
        }
        let Some((priced, probabilities)) = self.bound(worker, &mut node)? else {
            branch.inspect(|&branch| experience.learn(branch, self.target as f64));
            self.record(Step::Empty);
            return Ok(None);
        };
        let bound = priced.bound as f64 / worker.scale as f64;
        branch.inspect(|&branch| experience.learn(branch, bound));

        let slack = worker.slack(&priced, self.target);
        let free = probabilities.into_iter().filter(|&(edge, _)| node.domain.is_free(edge));
        let scored = free
            .map(|(edge, probability)| (experience.score(edge, probability), edge, probability));
        let best = scored.max_by(|a, b| a.0.total_cmp(&b.0));
        let slack_cost = slack as f64 / worker.scale as f64;
        if best.is_none() || (slack_cost <= experience.sweepable && slack < 1 << 62) {
            let most = (worker.tactics.sweep_states * node.domain.live_count() as f64) as usize;
            let (order, swept) = worker.sweep(&node.domain, &priced, slack, Limit::Total(most))?;
            if swept.is_complete {
                if swept.states < most / 2 {
                    experience.sweepable = experience.sweepable.max(slack_cost * 1.05);
                }
                self.record(Step::Sweep(order));
                let better = swept.best.filter(|&(cost, _)| cost < self.target);
                return Ok(better.map(|(cost, edges)| {
                    self.target = cost;
                    edges
                }));
            }
            experience.sweepable = slack_cost.min(experience.sweepable) * 0.95;
        } else {
            experience.sweepable *= 1.002;
        }

        // With no edge free, a sweep fails only for want of memory.
        let (_, edge, probability) = best.ok_or(Stop::Memory)?;
        let likelier = probability > 0.5;
        self.record(Step::Branch { edge, take: likelier });
        for (mut node, take) in [(node.clone(), !likelier), (node, likelier)] {
            node.domain.decide(&worker.choices, edge, take);
            let shift = if take { 1.0 - probability } else { probability };
            self.waiting.push(Pending {
                node,
                branch: Some(Branch { edge, take, shift, bound_before: bound }),
            });
        }
        Ok(None)
    }

    /// Prices a node anew and filters it, unless that leaves it empty.
    fn bound(
        &mut self,
        worker: &mut Worker,
        node: &mut Node,
    ) -> Result<Option<(Priced, Probabilities)>, Stop> {
        if node.domain.is_empty() {
            return Ok(None);
        }
        let mut ascent = worker.ascent(node, self.target);
        let mut probabilities = Vec::new();
        for (level, temperature) in TEMPERATURES.into_iter().enumerate() {
            worker.ascend(&mut ascent, node, temperature * worker.spread, PASSES)?;
            // Colder probabilities have not settled in so few passes.
            if level == 1 {
                probabilities = ascent.probabilities().collect();
            }
        }
        let priced = self.filter(worker, node);
        Ok((!node.domain.is_empty()).then_some((priced, probabilities)))
    }

    fn filter(&mut self, worker: &mut Worker, node: &mut Node) -> Priced {
        let (prices, priced) = worker.price(node);
        priced.filter(&worker.choices, &mut node.domain, worker.slack(&priced, self.target));
        self.record(Step::Prices(prices));
        priced
    }

    fn record(&mut self, step: Step) {
        self.step_bytes += step.bytes();
        self.steps.push(step);
    }
}
