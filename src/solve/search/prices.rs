//! Prices, and the exact lower bound that they give.
//!
//! An edge's price is added to the choices that take it at its first end, and subtracted at its second. A cut's price
//! is paid for its right side and refunded by its coefficients. No solution gets dearer, so the sum of each vertex's
//! cheapest choice is a lower bound. Prices are chosen in floating point and then rounded; everything that removes a
//! choice is computed here, in integers.
//!
//! Prices are the Lagrange multipliers. What a choice costs above the cheapest of its vertex is its *reduced cost*.
//! Reduced-cost fixing here also counts the least that a choice forces on its neighbours.

use super::rows::Rows;
use super::selection::Selection;
use crate::solve::part::domain::Domain;

/// By slot and by cut, in units of cost.
#[derive(Clone, Default)]
pub(super) struct Prices {
    pub(super) edges: Vec<f64>,
    pub(super) cuts: Vec<f64>,
}

/// The same in integers, which count in parts of `1 / scale`.
pub(super) struct Rounded {
    pub(super) scale: u64,
    pub(super) edges: Vec<i64>,
    pub(super) cuts: Vec<i64>,
}

impl Prices {
    pub(super) fn rounded(&self, scale: u64) -> Rounded {
        let round = |price: &f64| (price * scale as f64 + 0.5f64.copysign(*price)) as i64;
        Rounded {
            scale,
            edges: self.edges.iter().map(round).collect(),
            cuts: self.cuts.iter().map(|price| round(price).max(0)).collect(),
        }
    }

    /// The prices of the slots that are left after some decisions.
    pub(super) fn after(&self, decided: &[Option<bool>]) -> Self {
        let free = self.edges.iter().zip(decided).filter(|(_, decision)| decision.is_none());
        Self { edges: free.map(|(&price, _)| price).collect(), cuts: self.cuts.clone() }
    }
}

impl Rounded {
    /// What a choice pays for having a half.
    #[inline]
    pub(super) fn of_half(&self, half: u32) -> i128 {
        let price = i128::from(self.edges[half as usize / 2]);
        if half.is_multiple_of(2) { price } else { -price }
    }
}

/// A lower bound, in parts of `1 / scale`.
#[derive(Clone, Copy)]
pub(super) struct ScaledBound {
    pub(super) value: i128,
    pub(super) scale: u64,
}

impl ScaledBound {
    /// The scaled reduced cost that a solution below `target` can have; negative if there is none.
    pub(super) fn slack(self, target: u64) -> i128 {
        (i128::from(target) - 1) * i128::from(self.scale) - self.value
    }

    pub(super) fn in_units(self) -> f64 {
        self.value as f64 / self.scale as f64
    }

    /// The highest target that this bound refutes.
    pub(super) fn refuted_target(self) -> u64 {
        (self.value.max(0) as u128).div_ceil(self.scale.into()).try_into().unwrap_or(u64::MAX)
    }
}

/// A lower bound, and what each choice adds to it.
#[derive(Clone)]
pub(super) struct Priced {
    pub(super) bound: ScaledBound,
    /// By choice, and [`DEAD`] for one that is not alive.
    pub(super) reduced_cost: Vec<i128>,
}

/// Past every slack, and far from overflow.
const DEAD: i128 = 1 << 124;

impl Priced {
    /// The selection must not be dead. The prices of its decided edges cancel, so they may be anything.
    pub(super) fn new(selection: &Selection, rows: &Rows, prices: &Rounded) -> Self {
        let domain = selection.domain;
        let own = |choice| {
            let paid: i128 = domain.members(choice).iter().map(|&half| prices.of_half(half)).sum();
            (u128::from(domain.cost(choice)) * u128::from(prices.scale)) as i128 + paid
        };
        let mut reduced_cost: Vec<i128> = (0..domain.len())
            .map(|choice| if selection.alive[choice] { own(choice) } else { DEAD })
            .collect();
        let mut value = 0;
        for (row, &price) in rows.rows.iter().zip(&prices.cuts).filter(|&(_, &price)| price > 0) {
            value += i128::from(price) * i128::from(row.right);
            for (_, coefficient, choices) in row.groups.clone().map(|group| rows.group(group)) {
                let refund = i128::from(price) * i128::from(coefficient);
                choices.iter().for_each(|&choice| reduced_cost[choice as usize] -= refund);
            }
        }
        for vertex in domain.vertices() {
            let at = &mut reduced_cost[domain.at(vertex)];
            let least = at.iter().copied().min().unwrap_or(0);
            at.iter_mut().for_each(|reduced_cost| *reduced_cost -= least);
            value += least;
        }
        Self { bound: ScaledBound { value, scale: prices.scale }, reduced_cost }
    }

    /// The reduced costs of the choices that are `kept`.
    pub(super) fn narrowed(&self, kept: &[bool]) -> Self {
        let reduced_cost = self
            .reduced_cost
            .iter()
            .zip(kept)
            .filter(|&(_, &kept)| kept)
            .map(|(&reduced_cost, _)| reduced_cost);
        Self { bound: self.bound, reduced_cost: reduced_cost.collect() }
    }

    /// Removes each choice whose reduced cost, with the least that it forces on its neighbours, passes `slack`.
    pub(super) fn fix_by_reduced_cost(&self, selection: &mut Selection, slack: i128) {
        let (domain, slots) = (selection.domain, &selection.domain.slots);
        let margins = self.margins(domain);
        let mut keep = vec![false; domain.len()];
        // For each neighbour, the vertex that last met it and the first half between the two.
        let mut first_to = vec![(u32::MAX, 0); domain.vertices().len()];
        let mut on_taking = vec![0; margins.len()];
        let is_free = |&&half: &&u32| selection.decided[half as usize / 2].is_none();
        for vertex in domain.vertices() {
            let (mut on_leaving_all, mut has_parallels) = (0, false);
            for &half in slots.halves_at(vertex).iter().filter(is_free) {
                let first = &mut first_to[slots.vertex(half ^ 1) as usize];
                if first.0 == vertex {
                    has_parallels = true;
                } else {
                    *first = (vertex, half);
                    on_leaving_all += margins[half as usize ^ 1][0];
                }
                on_taking[half as usize] =
                    margins[half as usize ^ 1][1] - margins[first.1 as usize ^ 1][0];
            }
            for choice in domain.at(vertex).filter(|&choice| self.reduced_cost[choice] <= slack) {
                let members = domain.members(choice);
                // Of parallel edges only the first counts, or a neighbour would be charged twice.
                let is_repeat = |index: usize| {
                    let neighbour = slots.vertex(members[index] ^ 1);
                    members[..index]
                        .iter()
                        .filter(is_free)
                        .any(|&half| slots.vertex(half ^ 1) == neighbour)
                };
                let counted =
                    (0..members.len()).filter(|&index| !(has_parallels && is_repeat(index)));
                let taken: i128 = counted.map(|index| on_taking[members[index] as usize]).sum();
                keep[choice] = self.reduced_cost[choice] + on_leaving_all + taken <= slack;
            }
        }
        selection.retain(&keep);
    }

    /// For each half, the least reduced cost of leaving it and of taking it.
    pub(super) fn margins(&self, domain: &Domain) -> Vec<[i128; 2]> {
        let margin = |half: u32| {
            let take =
                domain.takers(half).iter().map(|&choice| self.reduced_cost[choice as usize]).min();
            // Some choice has no reduced cost, and if it does not take the edge it leaves it.
            if take != Some(0) {
                return [0, take.unwrap_or(DEAD)];
            }
            let leaving =
                domain.at(domain.slots.vertex(half)).filter(|&choice| !domain.has(choice, half));
            [leaving.map(|choice| self.reduced_cost[choice]).min().unwrap_or(DEAD), 0]
        };
        (0..2 * domain.slots.len() as u32).map(margin).collect()
    }
}
