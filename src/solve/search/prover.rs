//! Raises a dual bound towards a cutoff, by rounds at the root and by trees.
//!
//! Trees refute one target after another, each a little higher, as in iterative deepening (Korf 1985). So a stopped
//! search has the bound of its last finished tree. The root and the trees share the work by the portfolio's rule: each
//! visit to the root takes more care than the last, and comes sooner if that one closed much of the gap.

use super::cooling::{Cooling, Reading};
use super::log::TreeProof;
use super::problem::Problem;
use super::pseudo_costs::PseudoCosts;
use super::root::{ProvenBound, Root};
use super::separate::ball;
use super::stride::Stride;
use super::switches::{HARDER_PRICING, PLATEAU, REVISITS, TARGETS};
use super::tree::Tree;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::cooling::COLDEST;
use crate::solve::parameters::prover::{
    CUTTING_TEMPERATURE, FIRST_STRIDE, FIRST_TEMPERATURE, LARGE_TEMPERATURE, LARGE_VERTICES,
    LOOSE_VISITS, PASSES, PLATEAU_SHARE, QUICK_VISITS, STALE, TREE_VERTICES,
};
use crate::solve::parameters::shares;
use crate::solve::part::account::Account;
use std::time::Instant;

pub(super) struct Prover<'a> {
    pub(super) worker: Worker<'a>,
    pub(super) root: Root,
    pub(super) pseudo_costs: PseudoCosts,
    /// No solution costs less than the dual bound, and none of the cutoff or more is wanted. Both are in units.
    pub(super) dual_bound: u64,
    pub(super) cutoff: u64,
    /// The latest proof and solution, until they are taken.
    pub(super) proof: Option<TreeProof>,
    pub(super) solution: Option<Vec<u32>>,
    /// The root while it is priced, and how often it has been.
    cooling: Option<Cooling>,
    visits: u32,
    /// The temperature of the last patient visit.
    plateau: f64,
    has_tried_listing: bool,
    /// The tree, with the target at the head of its proof.
    tree: Option<(Tree, u64)>,
    stride: Stride,
    /// The root's account, and the trees' clock.
    account: Account,
    tree_clock: f64,
    /// When the present visit began: the work so far, the root's bound and the dual bound.
    before: (f64, f64, u64),
}

impl<'a> Prover<'a> {
    pub(super) fn new(worker: Worker<'a>) -> Self {
        let (problem, root) = (worker.problem, Root::new(&worker));
        let is_large = f64::from(problem.part.vertex_count()) >= LARGE_VERTICES;
        // The first bound may be the only one, and listed prices have no reach to keep within.
        let haste = if is_large && root.has_few_choices(&problem) { 2.5 } else { 1.0 };
        Self {
            pseudo_costs: PseudoCosts::new(&problem),
            dual_bound: 0,
            cutoff: problem.ceiling + 1,
            proof: None,
            solution: None,
            cooling: Some(Cooling::new(FIRST_TEMPERATURE * problem.spread / haste)),
            visits: 0,
            plateau: 0.0,
            has_tried_listing: false,
            tree: None,
            stride: Stride::new(problem.spread * FIRST_STRIDE),
            account: Account::new(shares::ROOT, 0),
            tree_clock: 0.0,
            before: (worker.spent, 0.0, 0),
            root,
            worker,
        }
    }

    pub(super) fn is_at_root(&self) -> bool {
        self.cooling.is_some()
    }

    /// The work that is left, once the cutoff is only a tree or two away.
    pub(super) fn predicted_finish(&self) -> Option<f64> {
        self.stride.work_for(self.cutoff.saturating_sub(self.dual_bound))
    }

    pub(super) fn bytes(&self) -> usize {
        let tree = self.tree.as_ref().map_or(0, |(tree, _)| tree.bytes());
        self.root.bytes() + 2 * self.pseudo_costs.bytes() + tree
    }

    /// Takes one short step. The dual bound is below the cutoff.
    pub(super) fn advance(&mut self, threads: &Threads) -> Result<(), Stop> {
        self.worker.spent += 1e3;
        // A visit takes about as long as all before it.
        let due = self.account.due(self.account.work, self.account.priority(0.0));
        let is_loose =
            self.visits < LOOSE_VISITS && self.root.is_loose() && self.worker.uses(HARDER_PRICING);
        let is_due = is_loose || (due < self.tree_clock && self.worker.uses(REVISITS));
        if self.cooling.is_none() && (is_due || self.is_outgrown()) {
            self.back_to_root();
        }
        let (start, before, dual_bound) = (Instant::now(), self.worker.spent, self.dual_bound);
        let Some(cooling) = self.cooling else {
            let ending = self.branch(threads);
            self.charge_trees(self.worker.spent - before);
            self.worker.count(TARGETS, (start, before), usize::from(self.dual_bound > dual_bound));
            return ending;
        };
        self.price_root(cooling, threads)?;
        for (technique, applies) in
            [(REVISITS, self.account.work > 0.0), (PLATEAU, cooling.is_on_plateau())]
        {
            if applies {
                self.worker.count(
                    technique,
                    (start, before),
                    usize::from(self.dual_bound > dual_bound),
                );
            }
        }
        if self.cooling.is_none() {
            self.back_to_trees();
        }
        Ok(())
    }

    /// Books work away from the root, which brings the next visit there nearer.
    pub(super) fn charge_trees(&mut self, work: f64) {
        let size = (f64::from(self.worker.problem.part.vertex_count()) / TREE_VERTICES).max(1.0);
        self.tree_clock += work * size / self.worker.parameters.tree_weight;
    }

    fn is_outgrown(&self) -> bool {
        self.root.listed.is_some() && !self.root.reaches(self.dual_bound + 1)
    }

    pub(super) fn back_to_root(&mut self) {
        self.has_tried_listing &= self.root.listed.is_some();
        if self.root.is_loose() && self.worker.uses(HARDER_PRICING) {
            self.root.price_harder();
            self.worker.count(HARDER_PRICING, (Instant::now(), self.worker.spent), 1);
        }
        self.before = (self.worker.spent, self.root.bound, self.dual_bound);
        let Problem { part, spread, .. } = self.worker.problem;
        let size = (f64::from(part.vertex_count()) / LARGE_VERTICES).min(1.0);
        let coldest = spread * COLDEST.max(LARGE_TEMPERATURE * size * size);
        let within =
            |temperature: f64| temperature.clamp(coldest, spread * CUTTING_TEMPERATURE / 4.0);
        self.cooling = Some(
            if self.visits >= QUICK_VISITS
                && self.worker.uses(PLATEAU)
                && self.root.listed.is_some()
            {
                let gap = self.cutoff as f64 - self.root.bound;
                let until = self.worker.spent + PLATEAU_SHARE * self.account.work;
                Cooling::patient(
                    within(self.root.temperature.max(self.plateau)),
                    coldest,
                    gap,
                    until,
                )
            } else {
                Cooling::again(within(self.root.temperature))
            },
        );
    }

    fn back_to_trees(&mut self) {
        let (spent, bound, dual_bound) = self.before;
        let gain = (self.root.bound - bound).max((self.dual_bound - dual_bound) as f64 - 1.0);
        let closed = gain / (self.cutoff as f64 - dual_bound as f64).max(1.0);
        // The first visit is owed in any case, and says nothing about what later ones would gain.
        let (priority, closed) = match self.visits {
            1 => (f64::INFINITY, shares::ROOT.worthwhile / 2.0),
            _ => (self.account.priority(0.0), closed),
        };
        self.account.charge(self.worker.spent - spent, priority, closed);
        let is_stale = |tree: &Tree| {
            tree.target <= self.dual_bound || self.root.bound - bound > STALE * tree.full_slack
        };
        if self.tree.take_if(|(tree, _)| is_stale(tree)).is_some() {
            self.stride.start_again();
        }
    }

    fn price_root(&mut self, mut cooling: Cooling, threads: &Threads) -> Result<(), Stop> {
        let problem = self.worker.problem;
        let is_small = self.root.has_few_choices(&problem);
        if self.is_outgrown() || (!self.has_tried_listing && (is_small || cooling.is_ready_to_list))
        {
            self.has_tried_listing = true;
            if let Some(dual_bound) =
                self.root.list(&mut self.worker, self.dual_bound, self.cutoff)?
            {
                self.raise_bound(dual_bound);
                self.has_tried_listing = false;
                return Ok(());
            }
        }

        let passes = PASSES << self.visits.min(if cooling.is_closing { 2 } else { 1 });
        let cuts = cooling.temperature < CUTTING_TEMPERATURE * problem.spread;
        let ball = ball(cooling.cutting_rounds, if cooling.is_closing { 0 } else { self.visits });
        let dual_bound = self.root.round(
            &mut self.worker,
            self.cutoff,
            cooling.temperature,
            passes,
            cuts.then_some(ball),
            threads,
        )?;
        self.raise_bound(dual_bound);
        let Root { bound, working_bound, smoothing_gap, .. } = self.root;
        let reading = Reading {
            bound,
            working_bound,
            smoothing_gap,
            cutoff: self.cutoff as f64,
            spent: self.worker.spent,
            is_cutting: cuts && self.root.listed.is_some(),
        };
        let care = f64::from(1 << self.visits.min(10)) / self.worker.parameters.root_haste;
        self.cooling = (!cooling.follow(reading, problem.spread, care)).then_some(cooling);
        if self.cooling.is_none() {
            (self.visits, self.plateau) = (self.visits + 1, cooling.plateau_temperature);
        }
        Ok(())
    }

    /// The highest target that is worth trying from the root as it is.
    pub(super) fn limit(&self) -> u64 {
        self.root.listed.as_ref().map_or(self.cutoff, |node| node.path.target.min(self.cutoff))
    }

    fn next_tree(&mut self) -> (Tree, u64) {
        let target = match self.worker.uses(TARGETS) {
            true => self.stride.target(self.dual_bound, self.limit()),
            false => self.limit(),
        };
        let (node, head) = self.root.node(&mut self.worker, target);
        (
            Tree::new(
                &self.worker,
                node,
                target,
                (target as f64 - 1.0 - self.root.bound).max(0.0),
                self.root.most_listed,
            ),
            head,
        )
    }

    fn branch(&mut self, threads: &Threads) -> Result<(), Stop> {
        let tree = self.tree.take().filter(|(tree, _)| tree.target > self.dual_bound);
        let (mut tree, head) = tree.unwrap_or_else(|| self.next_tree());
        tree.target = tree.target.min(self.cutoff);
        let control = self.worker.control.clone();
        let ending = tree.advance(&mut self.worker, &mut self.pseudo_costs, threads, &control);
        if let Some(edges) = tree.solution.take() {
            (self.cutoff, self.solution) = (tree.target, Some(edges));
        }
        ending?;
        let Some(log) = tree.finished() else {
            self.tree = Some((tree, head));
            return Ok(());
        };
        self.stride.follow(tree.spent);
        self.raise_bound((
            tree.target,
            TreeProof { target: head, unit: self.worker.problem.unit, log },
        ));
        Ok(())
    }

    pub(super) fn raise_bound(&mut self, (dual_bound, proof): ProvenBound) {
        if dual_bound > self.dual_bound {
            (self.dual_bound, self.proof) = (dual_bound, Some(proof));
        }
    }
}
