//! Column generation, for a node whose choices are too many to list, or not yet worth listing.
//!
//! Its bound comes from each vertex's cheapest choice, which its [`Pricing`] problem finds exactly. The ascent runs on
//! *columns*: a few good choices for each edge, renewed as the prices move. Once the prices are good, all choices whose
//! reduced cost is within the gap are listed, as Baldacci, Christofides and Mingozzi (2008) do for routes. Where even
//! the cheapest choice is too hard to find, the vertex gets the Gilmore-Lawler bound (`loose` in a certificate): each
//! edge pays half of its cheapest pairs in place of the true ones.

mod branching;
mod pricing;
mod working_set;

pub(super) use branching::{About, Branching};

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::ascent::{Ascent, reduced_costs};
use super::log::Log;
use super::marginals::Marginals;
use super::prices::{Prices, Rounded, ScaledBound};
use super::problem::Problem;
use super::rows::Rows;
use super::step::Step;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::parameters::column_generation::{NEAR, STEPS_GROWTH, TRUST_RADIUS};
use crate::solve::part::domain::{Choices, Domain, Slots};
use pricing::{Demand, Pricing, TooMany};
use working_set::select;

/// What a step of a pricing problem takes, and a column that comes of it.
const STEP_NANOSECONDS: f64 = 10.0;
const COLUMN_NANOSECONDS: f64 = 120.0;

type Halves = SmallVec<[u32; 6]>;

#[derive(Clone)]
pub(super) struct ColumnGeneration {
    pub(super) slots: Slots,
    pub(super) prices: Prices,
    pub(super) columns: Option<Arc<Domain>>,
    is_gilmore_lawler: Vec<bool>,
    /// How many times the usual steps a vertex gets before that.
    patience: usize,
    /// The least and the greatest degree that branches have left to each vertex.
    degrees: Vec<(u32, u32)>,
    /// What the last ascent saw on its columns: the bound, and what cooling would add.
    pub(super) working_bound: f64,
    pub(super) smoothing_gap: f64,
}

/// The exact result of the prices of column generation.
pub(super) struct Quote {
    pub(super) prices: Rounded,
    /// The least priced cost at each vertex.
    minima: Vec<i128>,
    pub(super) bound: ScaledBound,
    pub(super) step: Step,
}

impl Quote {
    /// The proof of a target that its bound refutes.
    pub(super) fn refutation(&self) -> Log {
        let mut log = Log::default();
        log.push(&self.step);
        log.push(&Step::Empty);
        log
    }
}

impl ColumnGeneration {
    /// The root, with each weight shared between its two ends.
    pub(super) fn new(problem: &Problem) -> Self {
        let halved =
            problem.part.edges().iter().map(|edge| -0.5 * (edge.weight / problem.unit) as f64);
        let degrees = vec![(0, u32::MAX); problem.part.vertex_count() as usize];
        Self::fresh(
            Slots::new(problem.part),
            Prices { edges: halved.collect(), cuts: Vec::new() },
            degrees,
        )
    }

    fn fresh(slots: Slots, prices: Prices, degrees: Vec<(u32, u32)>) -> Self {
        Self {
            is_gilmore_lawler: vec![false; slots.vertices().len()],
            patience: 1,
            slots,
            prices,
            degrees,
            columns: None,
            working_bound: 0.0,
            smoothing_gap: 0.0,
        }
    }

    pub(super) fn assuming(&self, about: About, answer: bool) -> Self {
        let (mut decided, mut degrees) = (vec![None; self.slots.len()], self.degrees.clone());
        match about {
            About::Edge(slot) => decided[slot] = Some(answer),
            About::Degree(vertex, least) if answer => degrees[vertex as usize].0 = least,
            About::Degree(vertex, least) => degrees[vertex as usize].1 = least - 1,
        }
        Self::fresh(self.slots.after(&decided), self.prices.after(&decided), degrees)
    }

    /// The two nodes of a branch, in the order of the proof, with its step.
    pub(super) fn divided(&self, branching: Branching) -> (Step, [Self; 2]) {
        let first = branching.marginal > 0.5;
        let step = match branching.about {
            About::Edge(slot) => Step::Branch { edge: self.slots.edge(slot), take: first },
            About::Degree(vertex, least) => Step::Degree { vertex, least, enough: first },
        };
        (step, [self.assuming(branching.about, first), self.assuming(branching.about, !first)])
    }

    /// Tries again to price all vertices exactly, with more steps.
    pub(super) fn price_harder(&mut self) {
        self.is_gilmore_lawler.fill(false);
        (self.columns, self.patience) = (None, self.patience.saturating_mul(STEPS_GROWTH));
    }

    /// For prices that were once exact at every vertex, however many steps that took.
    pub(super) fn price_exactly(&mut self) {
        self.patience = usize::MAX;
    }

    pub(super) fn is_loose(&self) -> bool {
        self.is_gilmore_lawler.contains(&true)
    }

    pub(super) fn bytes(&self) -> usize {
        60 * self.slots.len() + self.columns.as_ref().map_or(0, |columns| columns.bytes())
    }

    /// Renews the columns and moves the prices at one temperature.
    pub(super) fn ascend(
        &mut self,
        worker: &mut Worker,
        temperature: f64,
        passes: u32,
    ) -> Result<Marginals<'_>, Stop> {
        let columns = self.renew_columns(worker, temperature)?;
        let (rows, mut marginals) = (Rows::default(), vec![0.0; columns.len()]);
        if columns.vertices().all(|vertex| !columns.at(vertex).is_empty()) {
            let mut ascent =
                Ascent::<f32>::new(&columns, &rows, &self.prices, worker.parameters.vectors);
            ascent.set_trust_region(TRUST_RADIUS);
            worker.ascend(&mut ascent, temperature, passes)?;
            marginals = ascent.marginals(0);
            (self.smoothing_gap, self.working_bound) =
                (ascent.smoothing_gap(&marginals), ascent.bound(0));
            self.prices = ascent.prices(0);
        }
        Ok(Marginals::new(self.columns.insert(Arc::new(columns)), marginals))
    }

    /// The bound of the prices, which is past every target if some vertex has no choice.
    pub(super) fn quote(&mut self, worker: &mut Worker, scale: u64) -> Result<Quote, Stop> {
        self.quote_for(worker, self.prices.rounded(scale))
    }

    pub(super) fn quote_for(
        &mut self,
        worker: &mut Worker,
        prices: Rounded,
    ) -> Result<Quote, Stop> {
        let (scale, mut best) = (prices.scale, Vec::new());
        let minima = self.slots.vertices().map(|vertex| {
            worker.control.check_step(64 * vertex as usize + 63)?;
            let (pricing, least) = self.cheapest_choice(worker, &prices, vertex, &mut best);
            worker.spent += STEP_NANOSECONDS * pricing.steps as f64;
            Ok(least)
        });
        let minima: Option<Vec<i128>> = minima.collect::<Result<_, Stop>>()?;
        let value = minima.as_ref().map_or(1 << 120, |minima| minima.iter().sum());
        let loose = self
            .slots
            .vertices()
            .filter(|&vertex| self.is_gilmore_lawler[vertex as usize])
            .collect();
        let step = Step::Prices { scale, edges: prices.edges.clone(), cuts: Vec::new(), loose };
        Ok(Quote {
            prices,
            minima: minima.unwrap_or_default(),
            bound: ScaledBound { value, scale },
            step,
        })
    }

    /// The choices that a solution below `target` can have, unless they are larger than `most`. The slack is not negative.
    pub(super) fn list(
        &self,
        worker: &mut Worker,
        quote: &Quote,
        target: u64,
        most: usize,
    ) -> Result<Option<Domain>, Stop> {
        if self.is_loose() {
            return Ok(None);
        }
        let (mut choices, mut halves) = (Choices::with_room(0, 0), Halves::new());
        for vertex in self.slots.vertices() {
            worker.control.check_step(64 * vertex as usize + 63)?;
            let mut pricing = Pricing::new(
                worker.problem,
                &self.slots,
                &quote.prices,
                vertex,
                self.degrees[vertex as usize],
                false,
            );
            let (limit, before) =
                (quote.minima[vertex as usize] + quote.bound.slack(target), choices.size());
            let own = worker.parameters.pricing_steps.saturating_mul(self.patience);
            let most_steps =
                own.saturating_add(8 * most + 4 * pricing.len() * pricing.len().min(1000));
            let listed = pricing.each_choice(limit, most_steps, &mut |pricing, items, value| {
                sorted_halves(pricing, items, &mut halves);
                choices.push(pricing.cost(items, value), halves.iter().copied());
                if choices.size() > most { Err(TooMany) } else { Ok(()) }
            });
            worker.spent +=
                STEP_NANOSECONDS * (pricing.steps + 2 * (choices.size() - before)) as f64;
            if listed.is_err() {
                return Ok(None);
            }
            choices.end_vertex();
        }
        Ok(Some(Domain::new(self.slots.clone(), choices)))
    }

    /// A vertex's pricing problem with its cheapest choice. The vertex becomes loose if that is too hard to find.
    fn cheapest_choice<'a>(
        &mut self,
        worker: &Worker<'a>,
        prices: &Rounded,
        vertex: u32,
        best: &mut Vec<usize>,
    ) -> (Pricing<'a>, Option<i128>) {
        let mut wasted = 0;
        loop {
            let is_gilmore_lawler = self.is_gilmore_lawler[vertex as usize];
            let mut pricing = Pricing::new(
                worker.problem,
                &self.slots,
                prices,
                vertex,
                self.degrees[vertex as usize],
                is_gilmore_lawler,
            );
            // Pairs are never too hard, and nothing is once all edges are decided.
            let is_easy = is_gilmore_lawler
                || worker.problem.part.rule(vertex).most() <= 2
                || pricing.len() == 0;
            pricing.steps += wasted;
            match pricing.cheapest(
                if is_easy {
                    usize::MAX
                } else {
                    worker.parameters.pricing_steps.saturating_mul(self.patience)
                },
                best,
            ) {
                Ok(least) => return (pricing, least),
                Err(TooMany) => {
                    (self.is_gilmore_lawler[vertex as usize], wasted) = (true, pricing.steps)
                }
            }
        }
    }

    /// The old columns that still matter, and the best choice with each edge and without it.
    fn renew_columns(&mut self, worker: &mut Worker, temperature: f64) -> Result<Domain, Stop> {
        let old = self.columns.take().map(|old| {
            let reduced_cost = reduced_costs(&old, &Rows::default(), &self.prices).1;
            let reduced_cost: Vec<f32> = reduced_cost
                .iter()
                .map(|reduced_cost| (reduced_cost / temperature) as f32)
                .collect();
            worker.spent += 12.0 * old.size();
            (select(&old, &reduced_cost, &mut worker.random), old)
        });
        // Noise breaks ties, which would give all edges of a hub the same partner every time.

        let noisy =
            self.prices.edges.iter().map(|price| price + temperature * (worker.random.f64() - 0.5));
        let scale = worker.problem.scale(temperature / 4.0);
        let prices = Prices { edges: noisy.collect(), cuts: Vec::new() }.rounded(scale);
        let (mut choices, mut known) = (Choices::with_room(0, 0), FxHashSet::<Halves>::default());
        let (mut best, mut items, mut halves) = (Vec::new(), Vec::new(), Halves::new());
        for vertex in self.slots.vertices() {
            worker.control.check_step(256 * vertex as usize + 255)?;
            let was_gilmore_lawler = self.is_gilmore_lawler[vertex as usize];
            let (mut pricing, least) = self.cheapest_choice(worker, &prices, vertex, &mut best);
            known.clear();
            if let Some((kept, old)) = old
                .as_ref()
                .filter(|_| was_gilmore_lawler == self.is_gilmore_lawler[vertex as usize])
            {
                for choice in old.at(vertex).filter(|&choice| kept[choice]) {
                    known.insert(old.members(choice).into());
                    choices.push(old.cost(choice), old.members(choice).iter().copied());
                }
            }
            let mut add = |pricing: &Pricing, items: &[usize], value| {
                sorted_halves(pricing, items, &mut halves);
                if known.insert(halves.clone()) {
                    choices.push(pricing.cost(items, value), halves.iter().copied());
                }
            };
            if let Some(least) = least {
                add(&pricing, &best, least);
                let most_steps = worker.parameters.pricing_steps / pricing.len().max(1) + 64;
                let without = best.iter().map(|&item| Demand::Without(item));
                for demand in (0..pricing.len()).map(Demand::With).chain(without) {
                    // A search that is cut short has still found a good choice, as the cheapest edges come first.
                    if let Some(value) = pricing.good(demand, most_steps, &mut items) {
                        add(&pricing, &items, value);
                    }
                }
                let (limit, mut room) =
                    (least + (NEAR * temperature * scale as f64) as i128, 3 * pricing.len());
                _ = pricing.each_choice(
                    limit,
                    worker.parameters.pricing_steps,
                    &mut |pricing, items, value| {
                        add(pricing, items, value);
                        room = room.checked_sub(1).ok_or(TooMany)?;
                        Ok(())
                    },
                );
            }
            worker.spent +=
                STEP_NANOSECONDS * pricing.steps as f64 + COLUMN_NANOSECONDS * known.len() as f64;
            choices.end_vertex();
        }
        Ok(Domain::new(self.slots.clone(), choices))
    }
}

fn sorted_halves(pricing: &Pricing, items: &[usize], halves: &mut Halves) {
    halves.clear();
    halves.extend(items.iter().map(|&item| pricing.half(item)));
    halves.sort_unstable();
}
