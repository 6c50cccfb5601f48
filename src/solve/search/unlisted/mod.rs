//! A node whose choices are too many to list, or not yet worth listing.
//!
//! Its bound comes from each vertex's cheapest choice, which a [`Menu`] finds exactly. The ascent runs on *columns*:
//! a few good choices for each edge, renewed as the prices move. Once the prices are good, the choices within the
//! slack are few, and are listed. Where even the cheapest choice is too hard to find, the vertex is *loose*: each edge
//! pays half of its cheapest pairs in place of the true ones.

mod doubt;
mod menu;
mod plain;

pub(super) use doubt::{About, Doubt};

use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::ascent::{Ascent, excesses};
use super::focus::focus;
use super::log::Log;
use super::prices::{Priced, Prices, Rounded, ScaledBound};
use super::problem::Problem;
use super::rows::Rows;
use super::selection::Selection;
use super::step::Step;
use super::support::Support;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::part::domain::{Choices, Domain, Slots};
use menu::{Demand, Menu, TooMany};

/// The temperatures by which a price may move in one run. Further off, other columns would matter.
const REACH: f64 = 2.0;

/// Choices within so many temperatures of a vertex's best become columns too.
const NEAR: f64 = 4.0;

/// What a step of a menu takes, and a column that comes of it.
const STEP_NANOSECONDS: f64 = 10.0;
const COLUMN_NANOSECONDS: f64 = 120.0;

type Halves = SmallVec<[u32; 6]>;

#[derive(Clone)]
pub(super) struct Unlisted {
    pub(super) slots: Slots,
    pub(super) prices: Prices,
    pub(super) columns: Option<Arc<Domain>>,
    is_loose: Vec<bool>,
    /// The least and the greatest degree that branches have left to each vertex.
    degrees: Vec<(u32, u32)>,
    /// What the last ascent saw on its columns: the bound, and what cooling would add.
    pub(super) hope: f64,
    pub(super) blur: f64,
}

/// The exact result of an unlisted node's prices.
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

impl Unlisted {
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
            is_loose: vec![false; slots.vertices().len()],
            slots,
            prices,
            degrees,
            columns: None,
            hope: 0.0,
            blur: 0.0,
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
    pub(super) fn divided(&self, doubt: Doubt) -> (Step, [Self; 2]) {
        let first = doubt.share > 0.5;
        let step = match doubt.about {
            About::Edge(slot) => Step::Branch { edge: self.slots.edge(slot), take: first },
            About::Degree(vertex, least) => Step::Degree { vertex, least, enough: first },
        };
        (step, [self.assuming(doubt.about, first), self.assuming(doubt.about, !first)])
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
    ) -> Result<Support<'_>, Stop> {
        let columns = self.renew_columns(worker, temperature)?;
        let (rows, mut shares) = (Rows::default(), vec![0.0; columns.len()]);
        if columns.vertices().all(|vertex| !columns.at(vertex).is_empty()) {
            let mut ascent =
                Ascent::<f32>::new(&columns, &rows, &self.prices, worker.parameters.vectors);
            ascent.confine(REACH, false);
            worker.ascend(&mut ascent, temperature, passes)?;
            shares = ascent.shares(0);
            (self.blur, self.hope) = (ascent.blur(&shares), ascent.bound(0));
            self.prices = ascent.prices(0);
        }
        Ok(Support::new(self.columns.insert(Arc::new(columns)), shares))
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
            let (menu, least) = self.open_menu(worker, &prices, vertex, &mut best);
            worker.spent += STEP_NANOSECONDS * menu.steps as f64;
            Ok(least)
        });
        let minima: Option<Vec<i128>> = minima.collect::<Result<_, Stop>>()?;
        let value = minima.as_ref().map_or(1 << 120, |minima| minima.iter().sum());
        let loose =
            self.slots.vertices().filter(|&vertex| self.is_loose[vertex as usize]).collect();
        let step = Step::Prices { scale, edges: prices.edges.clone(), cuts: Vec::new(), loose };
        Ok(Quote {
            prices,
            minima: minima.unwrap_or_default(),
            bound: ScaledBound { value, scale },
            step,
        })
    }

    /// The quote of a root and the choices that a solution below `target` can have, if they are quick to find.
    pub(super) fn list_plainly(
        &self,
        worker: &mut Worker,
        scale: u64,
        target: u64,
    ) -> Result<Option<(Quote, Domain)>, Stop> {
        let Some(choices) = plain::all_choices(worker, &self.slots)? else { return Ok(None) };
        let (all, prices) = (Domain::new(self.slots.clone(), choices), self.prices.rounded(scale));
        worker.control.check()?;
        worker.spent += 10.0 * all.size();
        let Priced { bound, excess } =
            Priced::new(&Selection::new(&all), &Rows::default(), &prices);
        let kept: Vec<bool> = excess.iter().map(|&excess| excess <= bound.slack(target)).collect();
        let choices = if kept.contains(&false) { all.sample(&kept) } else { all };
        let edges = prices.edges.clone();
        let step = Step::Prices { scale, edges, cuts: Vec::new(), loose: Vec::new() };
        Ok(Some((Quote { prices, minima: Vec::new(), bound, step }, choices)))
    }

    /// The choices that a solution below `target` can have, unless they are larger than `most`. The slack is not negative.
    pub(super) fn list(
        &self,
        worker: &mut Worker,
        quote: &Quote,
        target: u64,
        most: usize,
    ) -> Result<Option<Domain>, Stop> {
        if self.is_loose.contains(&true) {
            return Ok(None);
        }
        let (mut choices, mut halves) = (Choices::with_room(0, 0), Halves::new());
        for vertex in self.slots.vertices() {
            worker.control.check_step(64 * vertex as usize + 63)?;
            let mut menu = Menu::new(
                worker.problem,
                &self.slots,
                &quote.prices,
                vertex,
                self.degrees[vertex as usize],
                false,
            );
            let (limit, before) =
                (quote.minima[vertex as usize] + quote.bound.slack(target), choices.size());
            let most_steps =
                8 * most + worker.parameters.menu_steps + 4 * menu.len() * menu.len().min(1000);
            let listed = menu.each_choice(limit, most_steps, &mut |menu, items, value| {
                sorted_halves(menu, items, &mut halves);
                choices.push(menu.cost(items, value), halves.iter().copied());
                if choices.size() > most { Err(TooMany) } else { Ok(()) }
            });
            worker.spent += STEP_NANOSECONDS * (menu.steps + 2 * (choices.size() - before)) as f64;
            if listed.is_err() {
                return Ok(None);
            }
            choices.end_vertex();
        }
        Ok(Some(Domain::new(self.slots.clone(), choices)))
    }

    /// A vertex's menu with its cheapest choice. The vertex becomes loose if that is too hard to find.
    fn open_menu<'a>(
        &mut self,
        worker: &Worker<'a>,
        prices: &Rounded,
        vertex: u32,
        best: &mut Vec<usize>,
    ) -> (Menu<'a>, Option<i128>) {
        let mut wasted = 0;
        loop {
            let is_loose = self.is_loose[vertex as usize];
            let mut menu = Menu::new(
                worker.problem,
                &self.slots,
                prices,
                vertex,
                self.degrees[vertex as usize],
                is_loose,
            );
            // Pairs are never too hard, and nothing is once all edges are decided.
            let is_easy =
                is_loose || worker.problem.part.rule(vertex).most() <= 2 || menu.len() == 0;
            menu.steps += wasted;
            match menu
                .cheapest(if is_easy { usize::MAX } else { worker.parameters.menu_steps }, best)
            {
                Ok(least) => return (menu, least),
                Err(TooMany) => (self.is_loose[vertex as usize], wasted) = (true, menu.steps),
            }
        }
    }

    /// The old columns that still matter, and the best choice with each edge and without it.
    fn renew_columns(&mut self, worker: &mut Worker, temperature: f64) -> Result<Domain, Stop> {
        let old = self.columns.take().map(|old| {
            let excess = excesses(&old, &Rows::default(), &self.prices).1;
            let excess: Vec<f32> =
                excess.iter().map(|excess| (excess / temperature) as f32).collect();
            worker.spent += 12.0 * old.size();
            (focus(&old, &excess, &mut worker.random), old)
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
            let was_loose = self.is_loose[vertex as usize];
            let (mut menu, least) = self.open_menu(worker, &prices, vertex, &mut best);
            known.clear();
            if let Some((kept, old)) =
                old.as_ref().filter(|_| was_loose == self.is_loose[vertex as usize])
            {
                for choice in old.at(vertex).filter(|&choice| kept[choice]) {
                    known.insert(old.members(choice).into());
                    choices.push(old.cost(choice), old.members(choice).iter().copied());
                }
            }
            let mut add = |menu: &Menu, items: &[usize], value| {
                sorted_halves(menu, items, &mut halves);
                if known.insert(halves.clone()) {
                    choices.push(menu.cost(items, value), halves.iter().copied());
                }
            };
            if let Some(least) = least {
                add(&menu, &best, least);
                let most_steps = worker.parameters.menu_steps / menu.len().max(1) + 64;
                let without = best.iter().map(|&item| Demand::Without(item));
                for demand in (0..menu.len()).map(Demand::With).chain(without) {
                    // A search that is cut short has still found a good choice, as the cheapest edges come first.
                    if let Some(value) = menu.good(demand, most_steps, &mut items) {
                        add(&menu, &items, value);
                    }
                }
                let (limit, mut room) =
                    (least + (NEAR * temperature * scale as f64) as i128, 3 * menu.len());
                _ = menu.each_choice(
                    limit,
                    worker.parameters.menu_steps,
                    &mut |menu, items, value| {
                        add(menu, items, value);
                        room = room.checked_sub(1).ok_or(TooMany)?;
                        Ok(())
                    },
                );
            }
            worker.spent +=
                STEP_NANOSECONDS * menu.steps as f64 + COLUMN_NANOSECONDS * known.len() as f64;
            choices.end_vertex();
        }
        Ok(Domain::new(self.slots.clone(), choices))
    }
}

fn sorted_halves(menu: &Menu, items: &[usize], halves: &mut Halves) {
    halves.clear();
    halves.extend(items.iter().map(|&item| menu.half(item)));
    halves.sort_unstable();
}
