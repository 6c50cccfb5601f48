//! What a node knows of the proof above it, and the steps that it has added.
//!
//! A cut enters the proof when it first has a price, and is numbered along the path from the root.

use std::sync::Arc;

use super::cut::Cut;
use super::log::Log;
use super::prices::{Prices, Rounded};
use super::rows::Rows;
use super::selection::Selection;
use super::step::Step;
use crate::solve::part::domain::Domain;

#[derive(Clone)]
pub(super) struct Held {
    pub(super) cut: Arc<Cut>,
    /// Its number in the proof, or 0 before it has one.
    pub(super) number: u32,
    /// How often in a row it was seen without a price.
    pub(super) idle: u8,
}

#[derive(Clone)]
pub(super) struct ProofPath {
    /// The steps that come after those of all earlier nodes.
    pub(super) log: Log,
    pub(super) target: u64,
    pub(super) cuts: Vec<Held>,
    pub(super) numbered: u32,
}

impl ProofPath {
    pub(super) fn new(target: u64) -> Self {
        Self { log: Log::default(), target, cuts: Vec::new(), numbered: 0 }
    }

    /// The path of a node that comes later, and starts from here.
    pub(super) fn fork(&self) -> Self {
        Self { log: Log::default(), cuts: self.cuts.clone(), ..*self }
    }

    /// The rows of the cuts that have a price.
    pub(super) fn priced_rows(&self, domain: &Domain, prices: &Prices) -> Rows {
        let cuts = self.cuts.iter().zip(&prices.cuts);
        Rows::new(domain, cuts.map(|(held, &price)| (price > 0.0).then_some(&*held.cut)))
    }

    pub(super) fn lower_target(&mut self, target: u64) {
        if target < self.target {
            self.target = target;
            self.log.push(&Step::Target(target));
        }
    }

    pub(super) fn record_prices(&mut self, selection: &Selection, prices: &Rounded) {
        let numbers = self.write_prices(selection, prices);
        let priced = self.cuts.iter_mut().zip(&prices.cuts).filter(|&(_, &price)| price > 0);
        for ((held, _), number) in priced.zip(numbers) {
            (held.number, self.numbered) = (number, self.numbered.max(number));
        }
    }

    /// Records prices that leave nothing of a selection. The path goes on with the next node.
    pub(super) fn refute(&mut self, selection: &Selection, prices: &Rounded) {
        self.write_prices(selection, prices);
        self.log.push(&Step::Empty);
    }

    pub(super) fn close(mut self, step: &Step) -> Log {
        self.log.push(step);
        self.log
    }

    /// Returns the numbers of the cuts that have a price.
    fn write_prices(&mut self, selection: &Selection, prices: &Rounded) -> Vec<u32> {
        let (mut cuts, mut numbered) = (Vec::new(), self.numbered);
        for (held, &price) in self.cuts.iter().zip(&prices.cuts).filter(|&(_, &price)| price > 0) {
            if held.number == 0 {
                self.log.push(&Step::Cut(held.cut.inequality.clone()));
                numbered += 1;
            }
            cuts.push((if held.number == 0 { numbered } else { held.number }, price));
        }
        let numbers = cuts.iter().map(|&(number, _)| number).collect();
        let free =
            prices.edges.iter().zip(&selection.decided).filter(|(_, decision)| decision.is_none());
        let edges = free.map(|(&price, _)| price).collect();
        self.log.push(&Step::Prices { scale: prices.scale, edges, cuts, loose: Vec::new() });
        numbers
    }
}
