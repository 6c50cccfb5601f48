//! A node whose live choices are listed.

use std::sync::Arc;

use super::column_generation::{ColumnGeneration, Quote};
use super::cut::Cut;
use super::log::Log;
use super::prices::{Priced, Prices, Rounded};
use super::proof_path::{Held, ProofPath};
use super::rows::Rows;
use super::selection::Selection;
use super::step::Step;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::threads::Threads;
use crate::solve::part::domain::Domain;

/// What exact prices take for each unit of a domain's size, and reduced-cost fixing with them.
const PRICE_NANOSECONDS: f64 = 2.5;
const FIXING_NANOSECONDS: f64 = 9.0;

/// What the row of a middling cut takes.
const ROW_NANOSECONDS: f64 = 1e3;

/// A stop is looked for after so many rows.
const ROWS_AT_ONCE: usize = 1 << 14;

#[derive(Clone)]
pub(super) struct Listed {
    pub(super) domain: Arc<Domain>,
    /// Where the next ascent starts. It has a price for each of the path's cuts.
    pub(super) prices: Prices,
    /// What the last prices in the proof gave.
    pub(super) priced: Priced,
    pub(super) path: ProofPath,
}

impl Listed {
    /// The node after a `list` step, or the finished log if that leaves no solution.
    pub(super) fn new(
        worker: &mut Worker,
        node: &ColumnGeneration,
        quote: &Quote,
        choices: Domain,
        mut path: ProofPath,
    ) -> Result<Self, Log> {
        path.log.push(&quote.step);
        path.log.push(&Step::List);
        let priced = price(worker, &Selection::new(&choices), &Rows::default(), &quote.prices);
        let closed = Selection::closing(&choices);
        if !closed.is_dead() && closed.decided.iter().all(Option::is_none) {
            let (domain, prices) = (Arc::new(choices), node.prices.clone());
            return Ok(Self { domain, prices, priced, path });
        }
        Self::of(worker, &closed, &priced, &node.prices, path)
    }

    /// The node that prices leave of a selection, or the finished log if they leave nothing.
    pub(super) fn fixed(
        worker: &mut Worker,
        mut selection: Selection,
        rows: &Rows,
        (proving, starting): (&Rounded, &Prices),
        mut path: ProofPath,
    ) -> Result<Self, Log> {
        if selection.is_dead() {
            return Err(path.close(&Step::Empty));
        }
        path.record_prices(&selection, proving);
        let priced = price(worker, &selection, rows, proving);
        fix_by_reduced_cost(worker, &mut selection, &priced, path.target);
        Self::of(worker, &selection, &priced, starting, path)
    }

    pub(super) fn of(
        worker: &mut Worker,
        selection: &Selection,
        priced: &Priced,
        prices: &Prices,
        path: ProofPath,
    ) -> Result<Self, Log> {
        if selection.is_dead() {
            return Err(path.close(&Step::Empty));
        }
        let domain = Arc::new(selection.to_domain());
        worker.spent += 6.0 * domain.size() + selection.domain.size();
        Ok(Self {
            domain,
            prices: prices.after(&selection.decided),
            priced: priced.narrowed(&selection.alive),
            path,
        })
    }

    /// The rows of all cuts on a domain with this node's slots.
    pub(super) fn rows(
        &self,
        worker: &mut Worker,
        domain: &Domain,
        threads: &Threads,
    ) -> Result<Rows, Stop> {
        let (cuts, time) = (&self.path.cuts, ROW_NANOSECONDS * self.path.cuts.len() as f64);
        let marginals = threads.pool(time).map_or(1, |pool| 2 * pool.current_num_threads());
        let of = |cuts: &[Held]| {
            worker.control.check()?;
            Ok(Rows::new(domain, cuts.iter().map(|held| Some(&*held.cut))))
        };
        let at_once = (cuts.len() / marginals + 1).min(ROWS_AT_ONCE);
        let mut all = threads.map(cuts.chunks(at_once), time, of).into_iter();
        let mut rows = all.next().transpose()?.unwrap_or_default();
        all.try_for_each(|later| later.map(|later| rows.append(later)))?;
        worker.spent += 6.0 * rows.work as f64;
        Ok(rows)
    }

    /// The rows of the cuts that have a price.
    pub(super) fn priced_rows(&self, worker: &mut Worker, prices: &Prices) -> Rows {
        let rows = self.path.priced_rows(&self.domain, prices);
        worker.spent += 6.0 * rows.work as f64;
        rows
    }

    pub(super) fn add_cuts(&mut self, cuts: impl IntoIterator<Item = Cut>) {
        self.path.cuts.extend(cuts.into_iter().map(|cut| Held {
            cut: Arc::new(cut),
            number: 0,
            idle: 0,
        }));
        self.prices.cuts.resize(self.path.cuts.len(), 0.0);
    }

    /// Drops the cuts that have had no price at more than `patience` calls in a row.
    pub(super) fn drop_idle_cuts(&mut self, patience: u8) {
        let mut prices = std::mem::take(&mut self.prices.cuts).into_iter();
        self.path.cuts.retain_mut(|held| {
            let price = prices.next().unwrap_or(0.0);
            held.idle = if price > 1e-5 { 0 } else { held.idle + 1 };
            self.prices.cuts.extend((held.idle <= patience).then_some(price));
            held.idle <= patience
        });
    }

    /// In units of cost.
    pub(super) fn slack(&self, target: u64) -> f64 {
        self.priced.bound.slack(self.path.target.min(target)) as f64
            / self.priced.bound.scale as f64
    }

    pub(super) fn bytes(&self) -> usize {
        self.domain.bytes() + 24 * self.path.cuts.len() + self.path.log.bytes()
    }
}

pub(super) fn price(
    worker: &mut Worker,
    selection: &Selection,
    rows: &Rows,
    prices: &Rounded,
) -> Priced {
    worker.spent += PRICE_NANOSECONDS * (selection.domain.size() + rows.size() / 2.0);
    Priced::new(selection, rows, prices)
}

pub(super) fn fix_by_reduced_cost(
    worker: &mut Worker,
    selection: &mut Selection,
    priced: &Priced,
    target: u64,
) {
    worker.spent += FIXING_NANOSECONDS * selection.domain.size();
    priced.fix_by_reduced_cost(selection, priced.bound.slack(target));
}
