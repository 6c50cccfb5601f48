//! The work at one node of the search: pricing, cutting, filtering and sweeping, with its cost counted.

use std::sync::Arc;

use super::ascent::Ascent;
use super::choices::Choices;
use super::cuts::Separator;
use super::diagram::Diagrams;
use super::domain::Domain;
use super::order::{EDGE_NANOSECONDS, sweep_order};
use super::prices::{Priced, Prices};
use super::sparse::{Limit, STATE_NANOSECONDS, Sweep, Swept};
use crate::control::{Control, Stop};
use crate::solve::machine::tactics::Tactics;

#[derive(Clone)]
pub(super) struct Node {
    pub(super) domain: Domain,
    pub(super) prices: Prices<f64>,
}

/// What all nodes of a search share.
pub(super) struct Worker<'a> {
    pub(super) choices: Choices<'a>,
    pub(super) control: Control,
    pub(super) tactics: Tactics,
    pub(super) random: fastrand::Rng,
    /// Integer prices count in this many parts of a unit of cost.
    pub(super) scale: u64,
    /// The choices' typical spread, by which temperatures are measured.
    pub(super) spread: f64,
    /// The nanoseconds that the search is counted to have taken.
    pub(super) spent: f64,
}

impl Worker<'_> {
    /// The scaled excess that a solution below `target` can have; negative if there is none.
    pub(super) fn slack(&self, priced: &Priced, target: u64) -> i128 {
        (i128::from(target) - 1) * i128::from(self.scale) - priced.bound
    }

    pub(super) fn ascent(&mut self, node: &mut Node, target: u64) -> Ascent {
        let ascent = Ascent::new(
            &self.choices,
            &node.domain,
            &mut node.prices,
            target as f64,
            self.tactics.vectors,
        );
        self.spent += 5.0 * ascent.pass_nanoseconds() + self.choices.count() as f64;
        ascent
    }

    pub(super) fn ascend(
        &mut self,
        ascent: &mut Ascent,
        node: &mut Node,
        temperature: f64,
        passes: u32,
    ) -> Result<(), Stop> {
        let passes = (f64::from(passes) * self.tactics.ascent) as u32;
        self.spent += f64::from(passes + 3) * ascent.pass_nanoseconds();
        ascent.run(&mut node.prices, temperature, passes, &self.control)
    }

    /// Replaces the cuts without a price by violated ones from balls of about `size` edges.
    pub(super) fn renew_cuts(
        &mut self,
        ascent: Ascent,
        node: &mut Node,
        size: usize,
    ) -> Result<(), Stop> {
        let mut separator = Separator::new(&self.choices, &node.domain, &ascent);
        separator.search(size, &mut self.random, &self.control)?;
        self.spent += 2.0 * separator.nanoseconds;
        node.prices.cuts.retain(|&(_, price)| price > 0.0);
        let cuts = separator.into_cuts();
        node.prices.cuts.extend(cuts.into_iter().map(|cut| (Arc::new(cut), 0.0)));
        Ok(())
    }

    /// The node's prices as integers, and their exact bound.
    pub(super) fn price(&mut self, node: &Node) -> (Prices<i64>, Priced) {
        self.spent +=
            60.0 * node.domain.live_count() as f64 + 100.0 * node.prices.cuts.len() as f64;
        let prices = node.prices.rounded(&node.domain, self.scale);
        let priced = Priced::new(&self.choices, &node.domain, &prices, self.scale);
        (prices, priced)
    }

    /// Sweeps a domain that was filtered with this slack, which is at most 2^62 if any edge is free. The best solution lists all its edges.
    pub(super) fn sweep(
        &mut self,
        domain: &Domain,
        priced: &Priced,
        slack: i128,
        limit: Limit,
    ) -> Result<(Vec<u32>, Swept), Stop> {
        let free = domain.free_edges().count().max(1) as f64;
        let (states, softness) = match limit {
            Limit::Total(states) => (states as f64, slack as f64 / 4.0),
            Limit::Beam(width) => (
                width as f64 * free,
                (slack as f64 / 4.0).min(self.spread * self.scale as f64 / 4.0),
            ),
        };
        // Ordering gets a few hundredths of the time that the sweep may take.
        let tries =
            (0.03 * states * STATE_NANOSECONDS / (free * EDGE_NANOSECONDS)).clamp(1.0, 500.0);
        let order = sweep_order(
            &self.choices,
            domain,
            priced,
            softness.max(1.0),
            tries as usize,
            &mut self.random,
        );
        let sweep =
            Sweep::new(&self.choices, Diagrams::new(&self.choices, domain, priced, &order), &order);
        let mut swept = sweep.run(slack, limit, &self.control)?;
        self.spent += tries * free * EDGE_NANOSECONDS
            + 300.0 * domain.live_count() as f64
            + swept.states as f64 * STATE_NANOSECONDS;
        swept.best.iter_mut().for_each(|(_, edges)| edges.extend(domain.taken_edges()));
        Ok((order, swept))
    }
}
