//! The work at one node of the tree: ending it if it can be ended, cutting, and picking the questions to branch on.

use super::ascent::Ascent;
use super::branch::branch;
use super::components::{Divided, divide};
use super::listed::Listed;
use super::node::Node;
use super::prices::Rounded;
use super::question::{Experience, Lesson};
use super::selection::Selection;
use super::separate::separate;
use super::step::Step;
use super::support::Support;
use super::switches::*;
use super::trail::Trail;
use super::unlisted::{Doubt, Unlisted};
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::lanes::{Lanes, Wide};
use crate::solve::machine::threads::Threads;

/// A node's temperature is this share of its slack, over the root of its open vertices. Some of the tree's slack counts
/// too, and there is a least temperature over the costs' spread.
const TEMPERATURE: f64 = 0.13;
const TREE_SLACK: f64 = 0.2;
const LEAST_TEMPERATURE: f64 = 0.005;

/// The passes that settle the probabilities before questions are picked.
const PASSES: u32 = 4;

/// The nodes that replace one, in the order of the proof.
type Children = Vec<Node>;

/// One depth-first walk through a part of the tree.
pub(super) struct Explorer<'a> {
    pub(super) worker: Worker<'a>,
    pub(super) experience: Experience,
    pub(super) lessons: Vec<Lesson>,
    /// Only solutions below this matter. Each one found lowers it.
    pub(super) target: u64,
    pub(super) solution: Option<Vec<u32>>,
    /// The slack at the root of the tree.
    full_slack: f64,
    /// The size up to which choices are listed.
    most_listed: usize,
}

impl<'a> Explorer<'a> {
    pub(super) fn new(
        worker: Worker<'a>,
        experience: Experience,
        target: u64,
        full_slack: f64,
        most_listed: usize,
    ) -> Self {
        Self {
            worker,
            experience,
            lessons: Vec::new(),
            target,
            solution: None,
            full_slack,
            most_listed,
        }
    }

    /// Shares what it has learnt, and its solution if that lowers the target.
    pub(super) fn hand_in(
        self,
        target: &mut u64,
        solution: &mut Option<Vec<u32>>,
        experience: &mut Experience,
    ) {
        if self.target < *target {
            (*target, *solution) = (self.target, self.solution);
        }
        self.lessons.into_iter().for_each(|lesson| experience.learn(lesson));
    }

    pub(super) fn expand(&mut self, node: Node) -> Result<Children, Stop> {
        match node {
            Node::Listed(node) => self.expand_listed(*node),
            Node::Unlisted(node) => self.expand_unlisted(node.0, node.1),
            Node::Closed(_) => Ok(vec![node]),
        }
    }

    fn expand_unlisted(&mut self, mut node: Unlisted, mut trail: Trail) -> Result<Children, Stop> {
        /// The first and the last temperature as shares of the costs' spread, and the most rounds between them.
        const TEMPERATURES: (f64, f64) = (0.16, 0.005);
        const MOST_ROUNDS: usize = 40;
        let (worker, mut doubt) = (&mut self.worker, None);
        trail.lower_target(self.target);
        let (limit, mut share, mut before) = (trail.target as f64, TEMPERATURES.0, f64::MIN);
        for _ in 0..MOST_ROUNDS {
            doubt = Doubt::greatest(&node.ascend(worker, share * worker.problem.spread, 16)?);
            // Prices that are on their way to refuting the node keep their pace.
            if node.hope - before < 0.05 * (limit - node.hope).abs() {
                share /= 2.0;
            }
            before = node.hope;
            if share < TEMPERATURES.1 {
                break;
            }
        }
        let quote = node.quote(worker, worker.problem.scale(0.005 * worker.problem.spread))?;
        if quote.bound.slack(trail.target) < 0 {
            trail.log.push(&quote.step);
            return Ok(vec![Node::Closed(trail.close(&Step::Empty))]);
        }
        let most = if doubt.is_none() { usize::MAX / 16 } else { self.most_listed / 4 };
        if let Some(choices) = node.list(worker, &quote, trail.target, most)? {
            return Ok(vec![Node::of(Listed::new(worker, &node, &quote, choices, trail))]);
        }
        let ((step, children), later) =
            (node.divided(doubt.expect("one choice a vertex can be listed")), trail.fork());
        trail.log.push(&step);
        Ok(children
            .into_iter()
            .zip([trail, later])
            .map(|child| Node::Unlisted(Box::new(child)))
            .collect())
    }

    fn expand_listed(&mut self, mut node: Listed) -> Result<Children, Stop> {
        node.trail.lower_target(self.target);
        if node.priced.bound.slack(node.trail.target) < 0 {
            return Ok(vec![Node::Closed(node.trail.close(&Step::Empty))]);
        }
        if node.domain.slots.len() == 0 {
            node = match self.settle(node) {
                Ok(closed) => return Ok(vec![closed]),
                Err(node) => *node,
            };
        }
        let temperature = self.temperature(&node);
        if let Some(Divided { mut trail, solution }) = divide(&mut self.worker, &node, temperature)?
        {
            solution.map(|(cost, edges)| self.offer(cost, edges));
            trail.lower_target(self.target);
            return Ok(vec![Node::Closed(trail.close(&Step::Empty))]);
        }
        node.drop_idle_cuts(1);
        let mut may_cut = self.worker.problem.part.is_connected();
        loop {
            let rows = node.rows(&mut self.worker, &node.domain, &Threads::new(1))?;
            if let Some(row) = rows.rows.iter().position(|row| row.never_holds()) {
                return Ok(vec![refute_by_cut(node, row)]);
            }
            let mut ascent = Ascent::<f32>::new(
                &node.domain,
                &rows,
                &node.prices,
                self.worker.parameters.vectors,
            );
            self.worker.spent += 6.0 * node.domain.size();
            self.worker.ascend(&mut ascent, temperature, PASSES)?;
            let (support, prices) =
                (Support::new(&node.domain, ascent.shares(0)), ascent.prices(0));
            support.consensus().map(|(cost, edges)| self.offer(cost, edges));
            let cuts = if std::mem::take(&mut may_cut) {
                separate(&mut self.worker, &support, None)?
            } else {
                Vec::new()
            };
            if cuts.is_empty() {
                let questions = self.experience.questions(
                    &self.worker.problem,
                    &support,
                    if self.worker.uses(STRONG_BRANCHING) { Wide::COUNT / 2 } else { 1 },
                    self.worker.uses(GROUP_BRANCHING),
                );
                node.prices = prices;
                node.trail.lower_target(self.target);
                let (children, lessons) =
                    branch(&mut self.worker, node, &rows, &questions, temperature)?;
                if self.worker.uses(PSEUDO_COSTS) {
                    lessons.iter().for_each(|&lesson| self.experience.learn(lesson));
                    self.lessons.extend(lessons);
                }
                return Ok(children);
            }
            node.prices = prices;
            node.add_cuts(cuts);
        }
    }

    /// The bound need only be sharp beside the slack, and a warmer ascent converges sooner.
    fn temperature(&self, node: &Listed) -> f64 {
        let open = node.domain.slots.open_vertices();
        let slack = node.slack(self.target) + TREE_SLACK * self.full_slack;
        let spread = self.worker.problem.spread;
        (TEMPERATURE * slack / (open.max(1) as f64).sqrt()).max(LEAST_TEMPERATURE * spread)
    }

    /// Whether the edges are a solution, whatever they cost.
    fn offer(&mut self, cost: u64, edges: Vec<u32>) -> bool {
        let part = self.worker.problem.part;
        if cost < self.target && part.is_connected() && !part.is_one_piece(&edges) {
            return false;
        }
        if cost < self.target {
            (self.target, self.solution) = (cost, Some(edges));
        }
        true
    }

    /// Ends a node without a free edge, unless its edges are in several pieces where they must not be.
    fn settle(&mut self, mut node: Listed) -> Result<Node, Box<Listed>> {
        assert_eq!(
            node.domain.len(),
            node.domain.vertices().len(),
            "choices differ in their edges"
        );
        let cost = (0..node.domain.len())
            .map(|choice| node.domain.cost(choice))
            .fold(0, u64::saturating_add);
        if !self.offer(cost, node.domain.slots.taken_edges().collect()) {
            return Err(Box::new(node));
        }
        node.trail.lower_target(self.target);
        node.trail.refute(
            &Selection::new(&node.domain),
            &Rounded { scale: 1, edges: Vec::new(), cuts: Vec::new() },
        );
        Ok(Node::Closed(node.trail.log))
    }
}

/// Ends a node in which a cut cannot hold: no cost is negative, so that cut's price alone is the bound.
fn refute_by_cut(mut node: Listed, row: usize) -> Node {
    let mut prices = Rounded {
        scale: 1,
        edges: vec![0; node.domain.slots.len()],
        cuts: vec![0; node.trail.cuts.len()],
    };
    prices.cuts[row] = node.trail.target.max(1) as i64;
    node.trail.refute(&Selection::new(&node.domain), &prices);
    Node::Closed(node.trail.log)
}
