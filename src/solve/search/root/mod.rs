//! The root of the search, whose prices and cuts are improved round by round.
//!
//! It begins unlisted. Once listed, it holds the choices that a solution below its *horizon* can have. That is the
//! best known cost if so many choices fit, and else lower; when the bound reaches it, they are listed again.

mod listing;

use std::sync::Arc;

use super::ascent::Ascent;
use super::focus::focus;
use super::listed::{self, Listed};
use super::log::TreeProof;
use super::node::Node;
use super::prices::{Priced, Prices};
use super::problem::Problem;
use super::rows::Rows;
use super::selection::Selection;
use super::separate::separate;
use super::support::Support;
use super::trail::Trail;
use super::unlisted::Unlisted;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::threads::Threads;
use crate::solve::part::blackboard::Fractional;
use crate::solve::part::domain::Domain;

/// The temperatures by which a price may move in one run on a selection of the choices.
const SAMPLE_REACH: f64 = 3.0;

/// A sample has led astray if it promised this many times the blur and the costs' spread too much.
const ASTRAY: f64 = 2.0;
const MOST_WARINESS: u32 = 5;

/// Filtering enters the proof only if it removes this share of the choices.
const WORTH_FILTERING: f64 = 0.15;

/// A sample serves one round for each so many times that it fits into all choices, up to a limit. Pricing all costs more than a round.
const SAMPLE_SHARE: usize = 3;
const MOST_SAMPLE_ROUNDS: usize = 3;

/// With more choices than this for each free edge, the ascent runs on a selection of them.
const CHOICES_AN_EDGE: usize = 12;

/// A cut without a price is kept for so many rounds. Between the rounds of one sample it goes after the first.
const IDLE_ROUNDS: u8 = 3;

/// In a round of more passes than this, the search for cuts runs beside the second half of them.
const FEW_PASSES: u32 = 16;

#[derive(Default)]
pub(super) struct Root {
    /// `None` for a region.
    unlisted: Option<Unlisted>,
    pub(super) listed: Option<Listed>,
    /// What the listed root's present prices give, which may be later than those in its proof.
    priced: Option<Priced>,
    sample: Option<Sample>,
    /// The choices of the last ascent.
    seen: Option<Arc<Domain>>,
    /// How often the reach on a sample is halved, since samples have led the prices far astray.
    wariness: u32,
    /// The target at the head of the listed root's proof.
    pub(super) horizon: u64,
    pub(super) most_listed: usize,
    pub(super) bound: f64,
    /// What the last ascent saw on its choices: the bound, and what cooling would add.
    pub(super) hope: f64,
    pub(super) blur: f64,
    /// Those of the last round.
    pub(super) temperature: f64,
    pub(super) scale: u64,
    /// The probability of each edge, when it was last free.
    pub(super) shares: Vec<f32>,
}

/// The choices of a crowded root that matter, and the rounds that they still serve.
struct Sample {
    domain: Arc<Domain>,
    rounds_left: usize,
}

/// A proof that no solution costs less than so many units.
pub(super) type Floor = (u64, TreeProof);

impl Root {
    pub(super) fn new(worker: &Worker) -> Self {
        let shares = vec![0.5; worker.problem.part.edges().len()];
        Self {
            unlisted: Some(Unlisted::new(&worker.problem)),
            most_listed: Self::first_list(worker),
            shares,
            ..Self::default()
        }
    }

    /// The root of a region.
    pub(super) fn of(node: Listed) -> Self {
        Self {
            horizon: node.trail.target,
            shares: vec![0.5; node.domain.slots.len()],
            listed: Some(node),
            ..Self::default()
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let cuts =
            |node: &Listed| node.trail.cuts.iter().map(|held| 3 * held.cut.bytes()).sum::<usize>();
        3 * self.unlisted.as_ref().map_or(0, Unlisted::bytes)
            + self.listed.as_ref().map_or(0, |node| 3 * node.bytes() + cuts(node))
    }

    fn unlisted(&mut self) -> &mut Unlisted {
        self.unlisted.as_mut().expect("a region's list reaches its cap")
    }

    /// Whether the bound is that of exact prices.
    pub(super) fn is_proven(&self) -> bool {
        self.sample.is_none()
    }

    /// Whether every target up to this one can be tried from the listed root.
    pub(super) fn reaches(&self, target: u64) -> bool {
        self.listed.as_ref().is_some_and(|node| target <= node.trail.target)
    }

    /// `None` before the first round.
    pub(super) fn fractional(&self, problem: &Problem) -> Option<Fractional> {
        let choices = self.seen.clone()?;
        let mut prices =
            self.unlisted.as_ref().map_or_else(Vec::new, |node| node.prices.edges.clone());
        if let Some(node) = &self.listed {
            for (slot, &price) in node.prices.edges.iter().enumerate() {
                prices[node.domain.slots.edge(slot) as usize] = price;
            }
        }
        let unit = problem.unit as f64;
        prices.iter_mut().for_each(|price| *price *= unit);
        let (shares, spread) = (self.shares.clone(), unit * problem.spread);
        Some(Fractional { prices, marginals: shares, choices, unit, spread })
    }

    /// Improves the prices at one temperature, and then looks for cuts if there is a size of ball for that.
    /// No floor is higher than `cap`.
    pub(super) fn round(
        &mut self,
        worker: &mut Worker,
        cap: u64,
        temperature: f64,
        passes: u32,
        ball: Option<usize>,
        threads: &Threads,
    ) -> Result<Option<Floor>, Stop> {
        (self.temperature, self.scale) = (temperature, worker.problem.scale(temperature / 8.0));
        let Some(mut node) = self.listed.take() else {
            return self.unlisted_round(worker, cap, passes).map(Some);
        };
        node.trail.lower_target(cap);
        let floor = self.listed_round(worker, &mut node, passes, ball, threads);
        self.listed = Some(node);
        floor
    }

    fn unlisted_round(
        &mut self,
        worker: &mut Worker,
        cap: u64,
        passes: u32,
    ) -> Result<Floor, Stop> {
        let (temperature, scale, node) = (self.temperature, self.scale, self.unlisted());
        let shares = node.ascend(worker, temperature, passes)?.edges;
        let quote = node.quote(worker, scale)?;
        (self.hope, self.blur, self.seen) = (node.hope, node.blur, node.columns.clone());
        (self.shares, self.bound) = (shares, quote.bound.in_units());
        let (floor, log) = (quote.bound.floor().min(cap), quote.refutation());
        Ok((floor, TreeProof { target: floor, unit: worker.problem.unit, log }))
    }

    /// The choices that the ascent runs on: a sample if they are many.
    fn choices(&mut self, worker: &mut Worker, node: &Listed) -> Arc<Domain> {
        if self.sample.is_none()
            && worker.uses(super::switches::WORKING_SET)
            && node.domain.len() > CHOICES_AN_EDGE * node.domain.slots.len()
        {
            let priced = self.priced.as_ref().unwrap_or(&node.priced);
            let rate = (1.0 / (priced.bound.scale as f64 * self.temperature)) as f32;
            let in_temperatures = |&excess: &i128| excess.min(i64::MAX.into()) as i64 as f32 * rate;
            let excess: Vec<f32> = priced.excess.iter().map(in_temperatures).collect();
            worker.spent += 6.0 * node.domain.size();
            let domain = node.domain.sample(&focus(&node.domain, &excess, &mut worker.random));
            self.sample = Some(Sample {
                rounds_left: (node.domain.len() / (SAMPLE_SHARE * domain.len()))
                    .clamp(1, MOST_SAMPLE_ROUNDS),
                domain: Arc::new(domain),
            });
        }
        let domain = self.sample.as_ref().map_or(&node.domain, |sample| &sample.domain);
        Arc::clone(self.seen.insert(Arc::clone(domain)))
    }

    /// Moves the prices. The search for cuts runs beside the last passes and the proof.
    fn listed_round(
        &mut self,
        worker: &mut Worker,
        node: &mut Listed,
        passes: u32,
        ball: Option<usize>,
        threads: &Threads,
    ) -> Result<Option<Floor>, Stop> {
        worker.control.check()?;
        let (domain, start) = (&*self.choices(worker, node), node.prices.clone());
        let rows = node.rows(worker, domain, threads)?;
        let mut ascent = Ascent::<f32>::new(domain, &rows, &start, worker.parameters.vectors);
        ascent.share(threads, worker.parameters.haste);
        if self.sample.is_some() {
            ascent.confine(SAMPLE_REACH / f64::from(1 << self.wariness), self.wariness > 0);
        }
        let late = if ball.is_some() && passes > FEW_PASSES { passes / 2 } else { 0 };
        worker.ascend(&mut ascent, self.temperature, passes - late)?;
        let (early, mut helper) = (Support::new(domain, ascent.shares(0)), worker.fork());
        let nanoseconds = ball.map_or(0.0, |_| f64::from(passes) * ascent.pass_nanoseconds());
        let finish = || {
            let mut later = None;
            if late > 0 {
                helper.ascend(&mut ascent, self.temperature, late)?;
                later = Some(Support::new(domain, ascent.shares(0)));
            }
            self.observe(&ascent, later.as_ref().unwrap_or(&early));
            node.prices = ascent.prices(0);
            Ok(match self.sample.as_mut().map(|sample| &mut sample.rounds_left) {
                None => Some(self.prove(&mut helper, node, &rows)),
                Some(1) => {
                    let rows = node.priced_rows(&mut helper, &node.prices);
                    Some(self.prove(&mut helper, node, &rows))
                }
                Some(rounds_left) => {
                    *rounds_left -= 1;
                    None
                }
            })
        };
        let find = || ball.map(|size| separate(worker, &early, Some((size, threads)))).transpose();
        let (floor, cuts) = threads.join(nanoseconds, finish, find);
        worker.spent += helper.spent;
        // A stop in the search for cuts is noticed again at the next step, and should not cost the floor.
        if let Ok(Some(cuts)) = cuts {
            node.drop_idle_cuts(if self.is_proven() { IDLE_ROUNDS } else { 1 });
            node.add_cuts(cuts);
        }
        floor
    }

    fn observe(&mut self, ascent: &Ascent<f32>, support: &Support) {
        // Until there are exact prices again, the sample is taken to mislead as much as it did.
        self.bound += ascent.bound(0) - self.hope;
        (self.hope, self.blur) = (ascent.bound(0), ascent.blur(&support.choices));
        for (edge, share) in (0..).zip(&mut self.shares) {
            let slot = support.domain.slots.of_edge(edge);
            *share =
                slot.map_or_else(|taken| f32::from(u8::from(taken)), |slot| support.edges[slot]);
        }
    }

    /// The floor of the present prices on all choices. The node is filtered with them if that removes enough.
    fn prove(&mut self, worker: &mut Worker, node: &mut Listed, rows: &Rows) -> Floor {
        for (row, price) in rows.rows.iter().zip(&mut node.prices.cuts) {
            if row.never_holds() {
                *price += node.trail.target as f64;
            } else if row.always_holds() {
                *price = 0.0;
            }
        }
        let (rounded, mut selection) =
            (node.prices.rounded(self.scale), Selection::new(&node.domain));
        let priced = listed::price(worker, &selection, rows, &rounded);
        let error = self.hope - priced.bound.in_units();
        if self.sample.is_some() && error > ASTRAY * (self.blur + worker.problem.spread) {
            self.wariness = (self.wariness + 2).min(MOST_WARINESS);
        } else if self.wariness > 1 && error < self.blur / 2.0 {
            self.wariness -= 1;
        }
        (self.bound, self.sample, self.priced) = (priced.bound.in_units(), None, None);
        let (mut floor, mut trail) =
            (priced.bound.floor().min(node.trail.target), node.trail.clone());
        trail.lower_target(floor);
        trail.refute(&selection, &rounded);
        let (mut log, enough) = (trail.log, (WORTH_FILTERING * node.domain.len() as f64) as usize);
        // A choice and what it forces on its neighbours are seldom more than three times its excess.
        let likely_out = priced.bound.slack(node.trail.target) / 3;
        if priced.excess.iter().filter(|&&excess| excess > likely_out).count() >= enough {
            listed::filter(worker, &mut selection, &priced, node.trail.target);
        }
        if selection.is_dead() || node.domain.len() - selection.alive_count() > enough {
            let mut trail = node.trail.clone();
            trail.record_prices(&Selection::new(&node.domain), &rounded);
            match Listed::of(worker, &selection, &priced, &node.prices, trail) {
                Ok(filtered) => *node = filtered,
                Err(refutation) => (floor, log) = (node.trail.target, refutation),
            }
        } else {
            self.priced = Some(priced);
        }
        (floor, TreeProof { target: self.horizon, unit: worker.problem.unit, log })
    }

    /// The root of a tree for a target, and the target at the head of that tree's proof.
    pub(super) fn node(&mut self, worker: &mut Worker, target: u64) -> (Node, u64) {
        let Some(node) = self.listed.as_ref().filter(|_| self.reaches(target)) else {
            return (
                Node::Unlisted(Box::new((self.unlisted().clone(), Trail::new(target)))),
                target,
            );
        };
        let (rows, mut trail) = (node.priced_rows(worker, &node.prices), node.trail.clone());
        trail.lower_target(target);
        let prices: (_, &Prices) = (&node.prices.rounded(self.scale), &node.prices);
        (
            Node::of(Listed::filtered(worker, Selection::new(&node.domain), &rows, prices, trail)),
            self.horizon,
        )
    }
}
