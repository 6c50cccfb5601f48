//! The root of the search, whose prices and cuts are improved round by round.
//!
//! It begins unlisted. Once listed, it holds the choices that a solution below its *horizon* can have. That is the
//! best known cost if so many choices fit, and else lower; when the bound reaches it, they are listed again.

use super::ascent::Ascent;
use super::cut::Cut;
use super::domain::Domain;
use super::focus::focus;
use super::listed::{self, Listed};
use super::log::{Log, TreeProof};
use super::node::Node;
use super::prices::{Priced, Prices};
use super::prover::FEW_CHOICES;
use super::rows::Rows;
use super::selection::Selection;
use super::separate::separate;
use super::step::Step;
use super::support::Support;
use super::trail::Trail;
use super::unlisted::Unlisted;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::threads::Threads;
use crate::solve::part::findings::Guide;

/// The temperatures by which a price may move in one run on a selection of the choices.
const SAMPLE_REACH: f64 = 3.0;

/// A sample has led astray if it promised this many times the blur and the costs' spread too much.
const ASTRAY: f64 = 2.0;
const MOST_WARINESS: u32 = 5;

/// Filtering enters the proof only if it removes this share of the choices.
const WORTH_FILTERING: f64 = 0.15;

/// A list grows each time that it is outgrown, up to this size for each edge. Nodes would be too slow with more.
const MOST_FOR_AN_EDGE: usize = 4000;

/// A sample serves one round for each so many times that it fits into all choices, up to a limit. Pricing all costs more than a round.
const SAMPLE_SHARE: usize = 3;
const MOST_SAMPLE_ROUNDS: usize = 3;

/// With more choices than this for each free edge, the ascent runs on a selection of them.
const CHOICES_AN_EDGE: usize = 12;

/// A cut without a price is kept for so many rounds, unless choices are so many that rows are dear.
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
    domain: Domain,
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

    /// The size of the first list: the tactics' for a thousand edges, and little more for more.
    /// A part with few choices may list them all, since only listed roots see parity.
    pub(super) fn first_list(worker: &Worker) -> usize {
        let edges = f64::from(worker.problem.part.edge_count());
        let least = if worker.problem.choices < FEW_CHOICES { 0.5 } else { 0.0 };
        let share = (edges / 1e3).min(1.0 + edges / 4e4).max(least);
        (worker.tactics.listed_size as f64 * share + 4.0 * edges) as usize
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

    pub(super) fn guide(&self, unit: u64) -> Guide {
        let mut prices =
            self.unlisted.as_ref().map_or_else(Vec::new, |node| node.prices.edges.clone());
        if let Some(node) = &self.listed {
            for (slot, &price) in node.prices.edges.iter().enumerate() {
                prices[node.domain.slots.edge(slot) as usize] = price;
            }
        }
        prices.iter_mut().for_each(|price| *price *= unit as f64);
        Guide { prices, shares: self.shares.clone() }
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
        let ascended = self.ascend(worker, &mut node, passes, ball, threads);
        let floor = ascended.as_ref().ok().and_then(|(rows, _)| match &self.sample {
            None => Some(self.prove(worker, &mut node, rows)),
            Some(Sample { rounds_left: 0, .. }) => {
                let rows = node.priced_rows(worker, &node.prices);
                Some(self.prove(worker, &mut node, &rows))
            }
            Some(_) => None,
        });
        let node = self.listed.insert(node);
        let (_, cuts) = ascended?;
        if ball.is_some() {
            node.drop_idle_cuts(if self.sample.is_some() { 1 } else { IDLE_ROUNDS });
            node.add_cuts(cuts);
        }
        Ok(floor)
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
        (self.hope, self.blur, self.shares, self.bound) =
            (node.hope, node.blur, shares, quote.bound.in_units());
        let (floor, mut log) = (quote.bound.floor().min(cap), Log::default());
        log.push(&quote.step);
        log.push(&Step::Empty);
        Ok((floor, TreeProof { target: floor, unit: worker.problem.unit, log }))
    }

    /// Moves the prices, on a sample of the choices if they are many. Returns the rows on those, and the cuts that are then violated.
    fn ascend(
        &mut self,
        worker: &mut Worker,
        node: &mut Listed,
        passes: u32,
        ball: Option<usize>,
        threads: &Threads,
    ) -> Result<(Rows, Vec<Cut>), Stop> {
        if self.sample.is_none() && node.domain.len() > CHOICES_AN_EDGE * node.domain.slots.len() {
            let priced = self.priced.as_ref().unwrap_or(&node.priced);
            let rate = (1.0 / (priced.bound.scale as f64 * self.temperature)) as f32;
            let in_temperatures = |&excess: &i128| excess.min(i64::MAX.into()) as i64 as f32 * rate;
            let excess: Vec<f32> = priced.excess.iter().map(in_temperatures).collect();
            worker.spent += 6.0 * node.domain.size();
            let domain = node.domain.sample(&focus(&node.domain, &excess, &mut worker.random));
            self.sample = Some(Sample {
                rounds_left: (node.domain.len() / (SAMPLE_SHARE * domain.len()))
                    .clamp(1, MOST_SAMPLE_ROUNDS),
                domain,
            });
        }
        let domain = self.sample.as_ref().map_or(&node.domain, |sample| &sample.domain);
        let rows = node.rows(worker, domain, threads);
        let mut ascent = Ascent::<f32>::new(domain, &rows, &node.prices, worker.tactics.vectors);
        if self.sample.is_some() {
            let reach = SAMPLE_REACH / f64::from(1 << self.wariness);
            ascent.confine(reach);
            if self.wariness > 0 {
                ascent.confine_rows(reach);
            }
        }
        let late = if ball.is_some() && passes > FEW_PASSES { passes / 2 } else { 0 };
        worker.ascend(&mut ascent, self.temperature, passes - late)?;
        let (mut support, mut cuts) = (Support::new(domain, ascent.shares(0)), Vec::new());
        if let Some(size) = ball {
            let (mut helper, temperature) = (worker.fork(), self.temperature);
            let (ascended, separated) = threads.join(
                f64::from(late) * ascent.pass_nanoseconds(),
                || (late > 0).then(|| helper.ascend(&mut ascent, temperature, late)).transpose(),
                || separate(worker, &support, Some((size, threads))),
            );
            (cuts, worker.spent) = (separated?, worker.spent + helper.spent);
            if ascended?.is_some() {
                support = Support::new(domain, ascent.shares(0));
            }
        }
        // Until there are exact prices again, the sample is taken to mislead as much as it did.
        self.bound += ascent.bound(0) - self.hope;
        (self.hope, self.blur) = (ascent.bound(0), ascent.blur(&support.choices));
        for (edge, share) in (0..).zip(&mut self.shares) {
            *share = domain
                .slots
                .of_edge(edge)
                .map_or_else(|taken| f32::from(u8::from(taken)), |slot| support.edges[slot]);
        }
        node.prices = ascent.prices(0);
        self.sample.iter_mut().for_each(|sample| sample.rounds_left -= 1);
        Ok((rows, cuts))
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

    /// Lists the choices for the highest horizon up to `cap` at which they fit, if that is above `floor`.
    /// Returns a floor if the list itself shows one.
    pub(super) fn list(
        &mut self,
        worker: &mut Worker,
        floor: u64,
        cap: u64,
    ) -> Result<Option<Floor>, Stop> {
        if self.listed.is_some() {
            self.most_listed = (3 * self.most_listed).min(MOST_FOR_AN_EDGE * self.shares.len());
        }
        let Some(unlisted) = &mut self.unlisted else { return Ok(None) };
        let quote = unlisted.quote(worker, self.scale.max(1))?;
        let (unit, old) = (worker.problem.unit, self.listed.take());
        let proof = |target, log| Ok(Some((target, TreeProof { target, unit, log })));
        (self.priced, self.sample) = (None, None);
        if quote.bound.floor() >= cap {
            let mut log = Log::default();
            log.push(&quote.step);
            log.push(&Step::Empty);
            return proof(cap, log);
        }
        let floor = floor.max(quote.bound.floor());
        let most = self.most_listed.min(worker.control.free_bytes() as usize / 200);
        self.horizon = cap;
        let choices = loop {
            if let Some(choices) = unlisted.list(worker, &quote, self.horizon, most)? {
                break choices;
            }
            let far = (self.horizon - floor).min(8 * worker.problem.spread as u64);
            self.horizon = floor + far / 2;
            if self.horizon <= floor {
                return Ok(None);
            }
        };
        match Listed::new(worker, unlisted, &quote, choices, Trail::new(self.horizon)) {
            Ok(node) => self.listed = Some(inherit(worker, node, old)),
            Err(log) => return proof(self.horizon, log),
        }
        Ok(None)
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

/// Gives a freshly listed root the cuts and prices of the one that it replaces.
fn inherit(worker: &Worker, mut node: Listed, old: Option<Listed>) -> Listed {
    let Some(old) = old else { return node };
    let slots = node.domain.slots.clone();
    node.add_cuts(
        old.trail
            .cuts
            .iter()
            .map(|held| Cut::new(held.cut.claim.clone(), worker.problem.part, &slots)),
    );
    node.prices.cuts = old.prices.cuts;
    for (slot, price) in node.prices.edges.iter_mut().enumerate() {
        *price = old
            .domain
            .slots
            .of_edge(slots.edge(slot))
            .map_or(*price, |slot| old.prices.edges[slot]);
    }
    node
}
