//! The root of the search, whose prices and cuts are improved round by round.
//!
//! It begins with column generation. Once listed, it holds the choices that a solution below its *horizon* can have.
//! That is the cutoff if so many choices fit, and else lower; when the dual bound reaches it, they are listed again.

mod listing;

use std::sync::Arc;

use super::ascent::Ascent;
use super::column_generation::ColumnGeneration;
use super::listed::{self, Listed};
use super::log::TreeProof;
use super::marginals::Marginals;
use super::node::Node;
use super::prices::Prices;
use super::problem::Problem;
use super::proof_path::ProofPath;
use super::rows::Rows;
use super::selection::Selection;
use super::separate::separate;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::root::{FEW_PASSES, IDLE_ROUNDS, WORTH_FIXING};
use crate::solve::part::blackboard::Fractional;
use crate::solve::part::domain::Domain;

pub(super) struct Root {
    generating: ColumnGeneration,
    pub(super) listed: Option<Listed>,
    /// The choices of the last ascent.
    seen: Option<Arc<Domain>>,
    /// The target at the head of the listed root's proof.
    pub(super) horizon: u64,
    pub(super) most_listed: usize,
    pub(super) bound: f64,
    /// What the last ascent saw on its choices: the bound, and what cooling would add.
    pub(super) working_bound: f64,
    pub(super) smoothing_gap: f64,
    /// Those of the last round.
    pub(super) temperature: f64,
    pub(super) scale: u64,
    /// The probability of each edge, when it was last free.
    pub(super) marginals: Vec<f32>,
}

/// A proof that no solution costs less than so many units.
pub(super) type ProvenBound = (u64, TreeProof);

impl Root {
    pub(super) fn new(worker: &Worker) -> Self {
        let marginals = vec![0.5; worker.problem.part.edges().len()];
        Self {
            generating: ColumnGeneration::new(&worker.problem),
            listed: None,
            seen: None,
            horizon: 0,
            most_listed: Self::first_list(worker),
            bound: 0.0,
            working_bound: 0.0,
            smoothing_gap: 0.0,
            temperature: 0.0,
            scale: 0,
            marginals,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let cuts =
            |node: &Listed| node.path.cuts.iter().map(|held| 3 * held.cut.bytes()).sum::<usize>();
        3 * self.generating.bytes()
            + self.listed.as_ref().map_or(0, |node| 3 * node.bytes() + cuts(node))
    }

    /// Whether some vertex has only the Gilmore-Lawler bound.
    pub(super) fn is_loose(&self) -> bool {
        self.listed.is_none() && self.generating.is_loose()
    }

    /// Gives the vertices whose pricing was too hard another chance.
    pub(super) fn price_harder(&mut self) {
        self.generating.price_harder();
    }

    /// Whether every target up to this one can be tried from the listed root.
    pub(super) fn reaches(&self, target: u64) -> bool {
        self.listed.as_ref().is_some_and(|node| target <= node.path.target)
    }

    /// `None` before the first round.
    pub(super) fn fractional(&self, problem: &Problem) -> Option<Fractional> {
        let choices = self.seen.clone()?;
        let mut prices = self.generating.prices.edges.clone();
        if let Some(node) = &self.listed {
            for (slot, &price) in node.prices.edges.iter().enumerate() {
                prices[node.domain.slots.edge(slot) as usize] = price;
            }
        }
        let unit = problem.unit as f64;
        prices.iter_mut().for_each(|price| *price *= unit);
        let (marginals, spread) = (self.marginals.clone(), unit * problem.spread);
        Some(Fractional { prices, marginals, choices: Some(choices), unit, spread })
    }

    /// Improves the prices at one temperature, and then looks for cuts if there is a size of ball for that.
    /// No dual bound is higher than `cutoff`.
    pub(super) fn round(
        &mut self,
        worker: &mut Worker,
        cutoff: u64,
        temperature: f64,
        passes: u32,
        ball: Option<usize>,
        threads: &Threads,
    ) -> Result<ProvenBound, Stop> {
        (self.temperature, self.scale) = (temperature, worker.problem.scale(temperature / 8.0));
        let Some(mut node) = self.listed.take() else {
            return self.generating_round(worker, cutoff, passes);
        };
        node.path.lower_target(cutoff);
        let dual_bound = self.listed_round(worker, &mut node, passes, ball, threads);
        self.listed = Some(node);
        dual_bound
    }

    fn generating_round(
        &mut self,
        worker: &mut Worker,
        cutoff: u64,
        passes: u32,
    ) -> Result<ProvenBound, Stop> {
        let (temperature, scale, node) = (self.temperature, self.scale, &mut self.generating);
        let marginals = node.ascend(worker, temperature, passes)?.edges;
        let quote = node.quote(worker, scale)?;
        (self.working_bound, self.smoothing_gap, self.seen) =
            (node.working_bound, node.smoothing_gap, node.columns.clone());
        (self.marginals, self.bound) = (marginals, quote.bound.in_units());
        let (dual_bound, log) = (quote.bound.refuted_target().min(cutoff), quote.refutation());
        Ok((dual_bound, TreeProof { target: dual_bound, unit: worker.problem.unit, log }))
    }

    /// Moves the prices. The search for cuts runs beside the last passes and the proof.
    fn listed_round(
        &mut self,
        worker: &mut Worker,
        node: &mut Listed,
        passes: u32,
        ball: Option<usize>,
        threads: &Threads,
    ) -> Result<ProvenBound, Stop> {
        worker.control.check()?;
        let (domain, start) =
            (&*Arc::clone(self.seen.insert(Arc::clone(&node.domain))), node.prices.clone());
        let rows = node.rows(worker, domain, threads)?;
        let mut ascent = Ascent::<f32>::new(domain, &rows, &start, worker.parameters.vectors);
        ascent.divide_among(threads, worker.parameters.haste);

        let late = if ball.is_some() && passes > FEW_PASSES { passes / 2 } else { 0 };
        worker.ascend(&mut ascent, self.temperature, passes - late)?;
        let (early, mut helper) = (Marginals::new(domain, ascent.marginals(0)), worker.fork());
        let nanoseconds = ball.map_or(0.0, |_| f64::from(passes) * ascent.pass_nanoseconds());
        let finish = || {
            let mut later = None;
            if late > 0 {
                helper.ascend(&mut ascent, self.temperature, late)?;
                later = Some(Marginals::new(domain, ascent.marginals(0)));
            }
            self.observe(&ascent, later.as_ref().unwrap_or(&early));
            node.prices = ascent.prices(0);
            Ok(self.prove(&mut helper, node, &rows))
        };
        let find = || ball.map(|size| separate(worker, &early, Some((size, threads)))).transpose();
        let (dual_bound, cuts) = threads.join(nanoseconds, finish, find);
        worker.spent += helper.spent;
        // A stop in the search for cuts is noticed again at the next step, and should not cost the dual bound.
        if let Ok(Some(cuts)) = cuts {
            node.drop_idle_cuts(IDLE_ROUNDS);
            node.add_cuts(cuts);
        }
        dual_bound
    }

    fn observe(&mut self, ascent: &Ascent<f32>, marginals: &Marginals) {
        (self.working_bound, self.smoothing_gap) =
            (ascent.bound(0), ascent.smoothing_gap(&marginals.choices));
        for (edge, share) in (0..).zip(&mut self.marginals) {
            let slot = marginals.domain.slots.of_edge(edge);
            *share =
                slot.map_or_else(|taken| f32::from(u8::from(taken)), |slot| marginals.edges[slot]);
        }
    }

    /// The dual bound of the present prices. Choices are fixed by them if that removes enough.
    fn prove(&mut self, worker: &mut Worker, node: &mut Listed, rows: &Rows) -> ProvenBound {
        for (row, price) in rows.rows.iter().zip(&mut node.prices.cuts) {
            if row.never_holds() {
                *price += node.path.target as f64;
            } else if row.always_holds() {
                *price = 0.0;
            }
        }
        let (rounded, mut selection) =
            (node.prices.rounded(self.scale), Selection::new(&node.domain));
        let priced = listed::price(worker, &selection, rows, &rounded);
        self.bound = priced.bound.in_units();
        let (mut dual_bound, mut path) =
            (priced.bound.refuted_target().min(node.path.target), node.path.clone());
        path.lower_target(dual_bound);
        path.refute(&selection, &rounded);
        let (mut log, enough) = (path.log, (WORTH_FIXING * node.domain.len() as f64) as usize);
        // A choice and what it forces on its neighbours are seldom more than three times its reduced cost.
        let likely_out = priced.bound.slack(node.path.target) / 3;
        if priced.reduced_cost.iter().filter(|&&reduced_cost| reduced_cost > likely_out).count()
            >= enough
        {
            listed::fix_by_reduced_cost(worker, &mut selection, &priced, node.path.target);
        }
        if selection.is_dead() || node.domain.len() - selection.alive_count() > enough {
            let mut path = node.path.clone();
            path.record_prices(&Selection::new(&node.domain), &rounded);
            match Listed::of(worker, &selection, &priced, &node.prices, path) {
                Ok(fixed) => *node = fixed,
                Err(refutation) => (dual_bound, log) = (node.path.target, refutation),
            }
        }
        (dual_bound, TreeProof { target: self.horizon, unit: worker.problem.unit, log })
    }

    /// The root of a tree for a target, and the target at the head of that tree's proof.
    pub(super) fn node(&mut self, worker: &mut Worker, target: u64) -> (Node, u64) {
        let Some(node) = self.listed.as_ref().filter(|_| self.reaches(target)) else {
            return (
                Node::Generating(Box::new((self.generating.clone(), ProofPath::new(target)))),
                target,
            );
        };
        let (rows, mut path) = (node.priced_rows(worker, &node.prices), node.path.clone());
        path.lower_target(target);
        let prices: (_, &Prices) = (&node.prices.rounded(self.scale), &node.prices);
        (
            Node::of(Listed::fixed(worker, Selection::new(&node.domain), &rows, prices, path)),
            self.horizon,
        )
    }
}
