//! The steps of the ascent on one block, for all lanes at once.
//!
//! A pass multiplies the weights of choices by factors. Only a commit turns those into prices and reduced costs.

use std::f32::consts::{LN_2, LOG2_E};
use std::ops::{Index, IndexMut, Range};

use super::Prices;
use crate::solve::machine::lanes::{Lanes, exp2, log2, rough_power};
use crate::solve::part::domain::Domain;
use crate::solve::search::rows::Rows;

/// An edge's factor is its odds to the power of so many sixteenths. Eight would make its ends agree, and going
/// further converges several times faster.
const SIXTEENTHS: i32 = 13;

/// The odds that one update acts on are cut off here.
const MOST_ODDS: f32 = 200.0;

/// A choice that is alive starts with at least this power of 2 as its weight, so that it can come back.
const FAINTEST: f32 = -70.0;

/// A factor that may be this great is not confined.
pub(super) const ANY_RADIUS: f32 = 1e30;

pub(super) struct Block<L> {
    /// The vertices that it may touch, and those with a free edge that it looks after.
    pub(super) range: Range<u32>,
    pub(super) vertices: Vec<u32>,
    /// Its edges and its rows that may fail, each with the factor that is not yet in its price. A commit leaves the
    /// change of the price in place of that.
    pub(super) slots: Vec<u32>,
    pub(super) rows: Vec<u32>,
    pub(super) edge_factors: Vec<L>,
    pub(super) row_factors: Vec<L>,
    /// What it has added to the bound.
    pub(super) gains: L,
}

/// What no block changes during a run.
pub(super) struct Setting<'a, L> {
    pub(super) domain: &'a Domain,
    pub(super) rows: &'a Rows,
    pub(super) start: &'a Prices,
    /// How far the price of each row has moved.
    pub(super) row_moves: &'a [L],
    pub(super) temperature: f32,
    /// The greatest factor on an edge, for a single lane.
    pub(super) radius: f32,
}

/// The items of a list from some number on, under the numbers that they have in the list.
pub(super) struct Window<'a, L> {
    first: usize,
    items: &'a mut [L],
}

impl<'a, L> Window<'a, L> {
    pub(super) fn new(items: &'a mut [L]) -> Self {
        Self { first: 0, items }
    }

    /// Gives away some items, and keeps those after them.
    pub(super) fn split_off(&mut self, range: Range<usize>) -> Self {
        let (items, rest) = std::mem::take(&mut self.items).split_at_mut(range.end - self.first);
        let items = &mut items[range.start - self.first..];
        *self = Self { first: range.end, items: rest };
        Self { first: range.start, items }
    }

    /// A copy that the compiler can keep in registers.
    #[inline(always)]
    fn reborrow(&mut self) -> Window<'_, L> {
        Window { first: self.first, items: self.items }
    }

    #[inline(always)]
    fn at(&mut self, range: Range<usize>) -> &mut [L] {
        &mut self.items[range.start - self.first..range.end - self.first]
    }
}

impl<L> Index<u32> for Window<'_, L> {
    type Output = L;

    #[inline(always)]
    fn index(&self, number: u32) -> &L {
        &self.items[number as usize - self.first]
    }
}

impl<L> IndexMut<u32> for Window<'_, L> {
    #[inline(always)]
    fn index_mut(&mut self, number: u32) -> &mut L {
        &mut self.items[number as usize - self.first]
    }
}

/// A block with the numbers of its range.
pub(super) struct Kernel<'a, L> {
    pub(super) setting: &'a Setting<'a, L>,
    pub(super) block: &'a mut Block<L>,
    pub(super) reduced_cost: Window<'a, L>,
    pub(super) weights: Window<'a, L>,
    pub(super) totals: Window<'a, L>,
}

// A function that is passed by name is called through a shim, which need not be inlined into the vector code.
#[allow(clippy::redundant_closure)]
impl<L: Lanes> Kernel<'_, L> {
    /// Moves each vertex's least reduced cost into the bound.
    #[inline(always)]
    pub(super) fn settle(&mut self) {
        let mut gains = L::splat(0.0);
        for &vertex in &self.block.vertices {
            let at = self.reduced_cost.at(self.setting.domain.at(vertex));
            let mut least = L::splat(f32::MAX);
            for reduced_cost in at.iter() {
                least = reduced_cost.at_most(least);
            }
            for reduced_cost in at {
                *reduced_cost = reduced_cost.minus(least);
            }
            gains = gains.plus(least);
        }
        self.block.gains = self.block.gains.plus(gains);
    }

    #[inline(always)]
    pub(super) fn weigh(&mut self) {
        let rate = -LOG2_E / self.setting.temperature;
        for (weight, reduced_cost) in self.weights.items.iter_mut().zip(&*self.reduced_cost.items) {
            let faint = reduced_cost.scaled(rate).within(FAINTEST, 0.0).map(
                #[inline(always)]
                |power| exp2(power),
            );
            *weight = faint.zip(
                *reduced_cost,
                #[inline(always)]
                |weight, reduced_cost| if reduced_cost < f32::MAX { weight } else { 0.0 },
            );
        }
    }

    /// Scales each vertex's weights to a sum of about 1, once they have drifted from it.
    #[inline(always)]
    pub(super) fn add_up(&mut self) {
        for &vertex in &self.block.vertices {
            let at = self.weights.at(self.setting.domain.at(vertex));
            let mut total = L::splat(1e-30);
            for weight in at.iter() {
                total = total.plus(*weight);
            }
            if !is_zero(total.minus(total.within(1e-3, 1e3))) {
                let factor = L::splat(1.0).over(total);
                for weight in at {
                    *weight = weight.times(factor);
                }
                total = L::splat(1.0);
            }
            self.totals[vertex] = total;
        }
    }

    #[inline(always)]
    pub(super) fn pass_over_edges(&mut self) {
        let (Setting { domain, radius, .. }, block) = (self.setting, &mut *self.block);
        let (weights, totals) = (&mut self.weights.reborrow(), &mut self.totals.reborrow());
        for (&slot, so_far) in block.slots.iter().zip(&mut block.edge_factors) {
            let [u, v] = domain.slots.ends(slot as usize);
            let (at_u, at_v) = (domain.takers(2 * slot), domain.takers(2 * slot + 1));
            let (leave_u, take_u) = split(weights, at_u, totals[u]);
            let (leave_v, take_v) = split(weights, at_v, totals[v]);
            let odds = take_v
                .times(leave_u)
                .over(take_u.times(leave_v))
                .within(1.0 / MOST_ODDS, MOST_ODDS);
            let mut factor = odds.map(
                #[inline(always)]
                |odds| rough_power(odds, SIXTEENTHS),
            );
            if L::COUNT == 1 {
                factor =
                    factor.at_most(so_far.scaled(*radius)).at_least(so_far.scaled(1.0 / radius));
            }
            let inverse = L::splat(1.0).over(factor);
            scale(weights, at_u, factor);
            scale(weights, at_v, inverse);
            totals[u] = leave_u.plus(take_u.times(factor));
            totals[v] = leave_v.plus(take_v.times(inverse));
            *so_far = so_far.times(inverse);
        }
    }

    /// One step of Newton's method for each row, which stops where its price is 0.
    #[inline(always)]
    pub(super) fn pass_over_rows(&mut self) {
        let (&Setting { rows, temperature, .. }, one) = (self.setting, L::splat(1.0));
        let (weights, totals) = (&mut self.weights.reborrow(), &mut self.totals.reborrow());
        for (&number, so_far) in self.block.rows.iter().zip(&mut self.block.row_factors) {
            let row = &rows.rows[number as usize];
            let (mut lack, mut variance) = (L::splat(row.right as f32), L::splat(1e-6));
            for group in row.groups.clone() {
                let (vertex, coefficient, choices) = rows.group(group);
                let marginal = sum(weights, choices).over(totals[vertex]).within(0.0, 1.0);
                lack = lack.minus(marginal.scaled(coefficient as f32));
                variance = variance.plus(
                    marginal.times(one.minus(marginal)).scaled((coefficient * coefficient) as f32),
                );
            }
            let step = lack.over(variance).scaled(1.3 * LOG2_E).within(-2.0, 2.0);
            let price = self.setting.row_price(number);
            let least = price.scaled(-LOG2_E / temperature).within(-100.0, 0.0).map(
                #[inline(always)]
                |power| exp2(power),
            );
            let total = so_far.times(step.map(
                #[inline(always)]
                |power| exp2(power),
            ));

            let total = total.at_least(least);
            let factor = total.over(*so_far);
            if is_zero(factor.minus(one)) {
                continue;
            }
            *so_far = total;
            let inverse = one.over(factor);
            for group in row.groups.clone() {
                let (vertex, coefficient, choices) = rows.group(group);
                let by = if coefficient > 0 { factor } else { inverse };
                let by = if coefficient.abs() > 1 { by.times(by) } else { by };
                let (outside, inside) = split(weights, choices, totals[vertex]);
                scale(weights, choices, by);
                totals[vertex] = outside.plus(inside.times(by));
            }
        }
    }

    /// Turns the factors into changes of the prices and the reduced costs.
    #[inline(always)]
    pub(super) fn commit(&mut self) {
        let (&Setting { domain, rows, temperature, .. }, block) = (self.setting, &mut *self.block);
        for (&slot, factor) in block.slots.iter().zip(&mut block.edge_factors) {
            *factor = change(*factor, temperature);
            charge(&mut self.reduced_cost, domain.takers(2 * slot), *factor);
            charge(&mut self.reduced_cost, domain.takers(2 * slot + 1), factor.scaled(-1.0));
        }
        for (&number, factor) in block.rows.iter().zip(&mut block.row_factors) {
            let (row, price) = (&rows.rows[number as usize], self.setting.row_price(number));
            *factor = change(*factor, temperature).at_least(price.scaled(-1.0));
            for group in row.groups.clone() {
                let (_, coefficient, choices) = rows.group(group);
                charge(&mut self.reduced_cost, choices, factor.scaled(-coefficient as f32));
            }
            block.gains = block.gains.plus(factor.scaled(row.right as f32));
        }
    }
}

impl<L: Lanes> Setting<'_, L> {
    #[inline(always)]
    fn row_price(&self, row: u32) -> L {
        self.row_moves[row as usize].plus(L::splat(self.start.cuts[row as usize] as f32))
    }
}

#[inline(always)]
#[allow(clippy::redundant_closure)]
fn change<L: Lanes>(factor: L, temperature: f32) -> L {
    let power = factor.map(
        #[inline(always)]
        |factor| log2(factor),
    );
    power.scaled(temperature * LN_2)
}

#[inline(always)]
fn is_zero<L: Lanes>(number: L) -> bool {
    let mut bits = 0;
    for lane in number.lanes() {
        bits |= lane.to_bits();
    }
    bits == 0
}

#[inline(always)]
fn sum<L: Lanes>(weights: &Window<L>, choices: &[u32]) -> L {
    let mut sum = L::splat(1e-26);
    for &choice in choices {
        sum = sum.plus(weights[choice]);
    }
    sum
}

/// The weight outside some choices and inside them. Subtraction cannot show less than a millionth of the total.
#[inline(always)]
fn split<L: Lanes>(weights: &Window<L>, choices: &[u32], total: L) -> (L, L) {
    let inside = sum(weights, choices);
    (total.minus(inside).at_least(inside.scaled(1e-6)), inside)
}

#[inline(always)]
fn scale<L: Lanes>(weights: &mut Window<L>, choices: &[u32], factor: L) {
    for &choice in choices {
        weights[choice] = weights[choice].times(factor);
    }
}

#[inline(always)]
fn charge<L: Lanes>(reduced_cost: &mut Window<L>, choices: &[u32], amount: L) {
    for &choice in choices {
        reduced_cost[choice] = reduced_cost[choice].plus(amount);
    }
}
