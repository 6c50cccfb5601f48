//! A tree worker, and its work at one node: ending it if it can be ended, cutting, and branching.

use std::time::Instant;

use super::ascent::Ascent;
use super::candidate::{Candidate, most_promising};
use super::column_generation::{Branching, ColumnGeneration};
use super::listed::Listed;
use super::marginals::Marginals;
use super::node::Node;
use super::prices::Rounded;
use super::proof_path::ProofPath;
use super::pseudo_costs::{Observation, PseudoCosts};
use super::rows::Rows;
use super::selection::Selection;
use super::separate::separate;
use super::step::Step;
use super::strong_branching::branch;
use super::switches::{GROUP_BRANCHING, PSEUDO_COSTS, STRONG_BRANCHING};
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::lanes::{Lanes, Wide};
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::tree_worker::{
    LEAST_TEMPERATURE, MOST_ROUNDS, PASSES, TEMPERATURE, TEMPERATURES, TREE_SLACK,
};

/// The nodes that replace one, in the order of the proof.
type Children = Vec<Node>;

/// One depth-first walk through a part of the tree.
pub(super) struct TreeWorker<'a> {
    pub(super) worker: Worker<'a>,
    pub(super) pseudo_costs: PseudoCosts,
    pub(super) observations: Vec<Observation>,
    /// Only solutions below this matter. Each one found lowers it.
    pub(super) target: u64,
    pub(super) solution: Option<Vec<u32>>,
    /// The slack at the root of the tree.
    full_slack: f64,
    /// The size up to which choices are listed.
    most_listed: usize,
}

impl<'a> TreeWorker<'a> {
    pub(super) fn new(
        worker: Worker<'a>,
        pseudo_costs: PseudoCosts,
        target: u64,
        full_slack: f64,
        most_listed: usize,
    ) -> Self {
        Self {
            worker,
            pseudo_costs,
            observations: Vec::new(),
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
        pseudo_costs: &mut PseudoCosts,
    ) {
        if self.target < *target {
            (*target, *solution) = (self.target, self.solution);
        }
        self.observations.into_iter().for_each(|observation| pseudo_costs.learn(observation));
    }

    pub(super) fn expand(&mut self, node: Node) -> Result<Children, Stop> {
        match node {
            Node::Listed(node) => self.expand_listed(*node),
            Node::Generating(node) => self.expand_generating(node.0, node.1),
            Node::Closed(_) => Ok(vec![node]),
        }
    }

    fn expand_generating(
        &mut self,
        mut node: ColumnGeneration,
        mut path: ProofPath,
    ) -> Result<Children, Stop> {
        let (worker, mut branching) = (&mut self.worker, None);
        path.lower_target(self.target);
        let (limit, mut share, mut before) = (path.target as f64, TEMPERATURES.0, f64::MIN);
        for _ in 0..MOST_ROUNDS {
            branching =
                Branching::greatest(&node.ascend(worker, share * worker.problem.spread, 16)?);
            // Prices that are on their way to refuting the node keep their pace.
            if node.working_bound - before < 0.05 * (limit - node.working_bound).abs() {
                share /= 2.0;
            }
            before = node.working_bound;
            if share < TEMPERATURES.1 {
                break;
            }
        }
        let quote = node.quote(worker, worker.problem.scale(0.005 * worker.problem.spread))?;
        if quote.bound.slack(path.target) < 0 {
            path.log.push(&quote.step);
            return Ok(vec![Node::Closed(path.close(&Step::Empty))]);
        }
        let most = if branching.is_none() { usize::MAX / 16 } else { self.most_listed / 4 };
        if let Some(choices) = node.list(worker, &quote, path.target, most)? {
            return Ok(vec![Node::of(Listed::new(worker, &node, &quote, choices, path))]);
        }
        let ((step, children), later) =
            (node.divided(branching.expect("one choice a vertex can be listed")), path.fork());
        path.log.push(&step);
        Ok(children
            .into_iter()
            .zip([path, later])
            .map(|child| Node::Generating(Box::new(child)))
            .collect())
    }

    fn expand_listed(&mut self, mut node: Listed) -> Result<Children, Stop> {
        node.path.lower_target(self.target);
        if node.priced.bound.slack(node.path.target) < 0 {
            return Ok(vec![Node::Closed(node.path.close(&Step::Empty))]);
        }
        if node.domain.slots.len() == 0 {
            node = match self.settle(node) {
                Ok(closed) => return Ok(vec![closed]),
                Err(node) => *node,
            };
        }
        let temperature = self.temperature(&node);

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
            let (marginals, prices) =
                (Marginals::new(&node.domain, ascent.marginals(0)), ascent.prices(0));
            marginals.consensus().map(|(cost, edges)| self.offer(cost, edges));
            let cuts = if std::mem::take(&mut may_cut) {
                separate(&mut self.worker, &marginals, None)?
            } else {
                Vec::new()
            };
            if cuts.is_empty() {
                let candidates = self.candidates(&marginals);
                node.prices = prices;
                node.path.lower_target(self.target);
                return self.branch(node, &rows, &candidates, temperature);
            }
            node.prices = prices;
            node.add_cuts(cuts);
        }
    }

    /// One for each pair of lanes, or just the best if they are not to be tried.
    fn candidates(&self, marginals: &Marginals) -> Vec<Candidate> {
        let (worker, began) = (&self.worker, (Instant::now(), self.worker.spent));
        let count = if worker.uses(STRONG_BRANCHING) { Wide::COUNT / 2 } else { 1 };
        let has_groups = worker.uses(GROUP_BRANCHING);
        let candidates =
            most_promising(&self.pseudo_costs, &worker.problem, marginals, count, has_groups);
        worker.count(GROUP_BRANCHING, began, candidates.iter().filter(|it| it.is_group()).count());
        candidates
    }

    fn branch(
        &mut self,
        node: Listed,
        rows: &Rows,
        candidates: &[Candidate],
        temperature: f64,
    ) -> Result<Children, Stop> {
        let began = (Instant::now(), self.worker.spent);
        let (children, observations) =
            branch(&mut self.worker, node, rows, candidates, temperature)?;
        self.worker.count(STRONG_BRANCHING, began, usize::from(children.len() == 1));
        if self.worker.uses(PSEUDO_COSTS) {
            let began = (Instant::now(), self.worker.spent);
            observations.iter().for_each(|&observation| self.pseudo_costs.learn(observation));
            self.worker.count(PSEUDO_COSTS, began, observations.len());
            self.observations.extend(observations);
        }
        Ok(children)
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
        node.path.lower_target(self.target);
        node.path.refute(
            &Selection::new(&node.domain),
            &Rounded { scale: 1, edges: Vec::new(), cuts: Vec::new() },
        );
        Ok(Node::Closed(node.path.log))
    }
}

/// Ends a node in which a cut cannot hold: no cost is negative, so that cut's price alone is the bound.
fn refute_by_cut(mut node: Listed, row: usize) -> Node {
    let mut prices = Rounded {
        scale: 1,
        edges: vec![0; node.domain.slots.len()],
        cuts: vec![0; node.path.cuts.len()],
    };
    prices.cuts[row] = node.path.target.max(1) as i64;
    node.path.refute(&Selection::new(&node.domain), &prices);
    Node::Closed(node.path.log)
}
