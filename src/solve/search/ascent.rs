//! Chooses prices by coordinate ascent on a soft minimum, for one domain or for many selections of it at once.
//!
//! Each choice has the weight exp(-cost / temperature), which makes each vertex a probability
//! distribution. An edge's price is set so that its two ends agree on the odds of taking it, and a cut's
//! so that it holds on average. As the temperature falls the prices approach those of the linear
//! relaxation. Nothing here is trusted: any prices give a valid bound.
//!
//! Selections share the domain's lists, and each has a lane of every vector. So trying sixteen branches
//! costs little more than pricing one.

use std::f32::consts::{LN_2, LOG2_E};

use super::domain::Domain;
use super::lanes::{Lanes, exp2, log2, rough_power};
use super::prices::Prices;
use super::rows::Rows;
use super::selection::Selection;
use crate::solve::machine::vectors::Vectors;

/// An edge's factor is its odds to the power of so many sixteenths. Eight would make its ends agree, and going
/// further converges several times faster.
const SIXTEENTHS: i32 = 13;

/// Weights are computed afresh after this many passes, before a product of factors can overflow.
pub(super) const MOST_PASSES: u32 = 16;

/// The odds that one update acts on are cut off here.
const MOST_ODDS: f32 = 200.0;

/// A choice that is alive starts with at least this power of 2 as its weight, so that it can come back.
const FAINTEST: f32 = -70.0;

pub(super) struct Ascent<'a, L> {
    domain: &'a Domain,
    rows: &'a Rows,
    start: &'a Prices,
    vectors: Vectors,
    /// The vertices that have a free edge, and the rows that may fail.
    vertices: Vec<u32>,
    open_rows: Vec<usize>,
    /// The excess of each choice; infinite where it is not alive.
    excess: Vec<L>,
    weights: Vec<L>,
    /// The sum of each vertex's weights.
    totals: Vec<L>,
    /// For each slot and then each row: how far its price has moved, and the factor that is not yet in that.
    moves: Vec<L>,
    factors: Vec<L>,
    /// The bound at the start, and what it has gained.
    bound: f64,
    gains: L,
    /// The greatest factor on an edge and on a row in one run, for a single lane.
    reach: f32,
    row_reach: f32,
}

// A function that is passed by name is called through a shim, which need not be inlined into the vector code.
#[allow(clippy::redundant_closure)]
impl<'a, L: Lanes> Ascent<'a, L> {
    pub(super) fn new(
        domain: &'a Domain,
        rows: &'a Rows,
        start: &'a Prices,
        vectors: Vectors,
    ) -> Self {
        let (bound, excess) = excesses(domain, rows, start);
        let prices = domain.slots.len() + rows.rows.len();
        let excess: Vec<L> = excess.into_iter().map(|excess| L::splat(excess as f32)).collect();
        Self {
            domain,
            rows,
            start,
            vectors,
            vertices: domain
                .vertices()
                .filter(|&vertex| !domain.slots.halves_at(vertex).is_empty())
                .collect(),
            open_rows: (0..rows.rows.len())
                .filter(|&row| !rows.rows[row].groups.is_empty())
                .collect(),
            weights: excess.clone(),
            excess,
            totals: vec![L::splat(1.0); domain.vertices().len()],
            moves: vec![L::splat(0.0); prices],
            factors: vec![L::splat(1.0); prices],
            bound,
            gains: L::splat(0.0),
            reach: 1e30,
            row_reach: 1e30,
        }
    }

    /// Lets no edge's price move by more than so many temperatures in a run. A domain that is only a sample
    /// of the choices says nothing about prices that are far away.
    pub(super) fn confine(&mut self, temperatures: f64) {
        self.reach = temperatures.exp() as f32;
    }

    /// The same for the prices of the cuts.
    pub(super) fn confine_rows(&mut self, temperatures: f64) {
        self.row_reach = temperatures.exp() as f32;
    }

    /// By how much the expected cost in the first lane passes its bound: about what cooling would still gain.
    pub(super) fn blur(&self, shares: &[f32]) -> f64 {
        self.excess
            .iter()
            .zip(shares)
            .map(|(excess, share)| f64::from(excess.lanes()[0] * share))
            .sum()
    }

    /// Gives a lane to a selection that is not dead.
    pub(super) fn select(&mut self, lane: usize, selection: &Selection) {
        for (excess, _) in
            self.excess.iter_mut().zip(&selection.alive).filter(|&(_, &alive)| !alive)
        {
            excess.lanes_mut()[lane] = f32::INFINITY;
        }
    }

    /// The nanoseconds of one pass.
    pub(super) fn pass_nanoseconds(&self) -> f64 {
        L::EFFORT
            * (1.1 * self.domain.size()
                + 6.0 * self.domain.slots.len() as f64
                + 1.6 * self.rows.size())
    }

    /// Makes up to [`MOST_PASSES`] passes over all prices at one temperature.
    pub(super) fn run(&mut self, temperature: f64, passes: u32) {
        let temperature = temperature as f32;
        self.vectors.run(
            #[inline(always)]
            || {
                self.settle();
                self.weigh(temperature);
                for _ in 0..passes.min(MOST_PASSES) {
                    self.pass_over_rows(temperature);
                    self.pass_over_edges();
                    self.add_up();
                }
                self.commit(temperature);
                self.settle();
            },
        );
    }

    /// Where the prices are now.
    pub(super) fn mark(&self) -> Vec<L> {
        self.moves.clone()
    }

    pub(super) fn bound(&self, lane: usize) -> f64 {
        self.bound + f64::from(self.gains.lanes()[lane])
    }

    pub(super) fn prices(&self, lane: usize) -> Prices {
        self.prices_at(&self.moves, lane)
    }

    pub(super) fn prices_at(&self, mark: &[L], lane: usize) -> Prices {
        let moved = |(price, by): (&f64, &L)| price + f64::from(by.lanes()[lane]);
        let (edges, cuts) = mark.split_at(self.domain.slots.len());
        Prices {
            edges: self.start.edges.iter().zip(edges).map(moved).collect(),
            cuts: self.start.cuts.iter().zip(cuts).map(moved).map(|price| price.max(0.0)).collect(),
        }
    }

    /// The probability of each choice in one lane, after the last pass.
    pub(super) fn shares(&self, lane: usize) -> Vec<f32> {
        let mut shares = vec![1.0; self.domain.len()];
        for &vertex in &self.vertices {
            let total = self.totals[vertex as usize].lanes()[lane];
            self.domain.at(vertex).for_each(|choice| {
                shares[choice] = (self.weights[choice].lanes()[lane] / total).max(0.0)
            });
        }
        shares
    }

    /// Moves each vertex's least excess into the bound.
    #[inline(always)]
    fn settle(&mut self) {
        for &vertex in &self.vertices {
            let at = &mut self.excess[self.domain.at(vertex)];
            let mut least = L::splat(f32::MAX);
            for excess in at.iter() {
                least = excess.at_most(least);
            }
            for excess in at {
                *excess = excess.minus(least);
            }
            self.gains = self.gains.plus(least);
        }
    }

    #[inline(always)]
    fn weigh(&mut self, temperature: f32) {
        let rate = -LOG2_E / temperature;
        for (weight, excess) in self.weights.iter_mut().zip(&self.excess) {
            let faint = excess.scaled(rate).within(FAINTEST, 0.0).map(
                #[inline(always)]
                |power| exp2(power),
            );
            *weight = faint.zip(
                *excess,
                #[inline(always)]
                |weight, excess| if excess < f32::MAX { weight } else { 0.0 },
            );
        }
        self.add_up();
    }

    /// Scales each vertex's weights to a sum of about 1, once they have drifted from it.
    #[inline(always)]
    fn add_up(&mut self) {
        for &vertex in &self.vertices {
            let at = &mut self.weights[self.domain.at(vertex)];
            let mut total = L::splat(1e-30);
            for weight in at.iter() {
                total = total.plus(*weight);
            }
            let drift = total.minus(total.within(1e-3, 1e3));
            let mut bits = 0;
            for lane in drift.lanes() {
                bits |= lane.to_bits();
            }
            if bits != 0 {
                let factor = L::splat(1.0).over(total);
                for weight in at {
                    *weight = weight.times(factor);
                }
                total = L::splat(1.0);
            }
            self.totals[vertex as usize] = total;
        }
    }

    #[inline(always)]
    fn pass_over_edges(&mut self) {
        /// Edges this far apart seldom share a vertex, so the processor overlaps their updates.
        const STRIDE: usize = 7;
        let (domain, weights, totals) = (self.domain, &mut self.weights[..], &mut self.totals[..]);
        let reach = self.reach;
        for first in 0..STRIDE {
            let mut slot = first;
            while slot < domain.slots.len() {
                let [u, v] = domain.slots.ends(slot);
                let (at_u, at_v) =
                    (domain.takers(2 * slot as u32), domain.takers(2 * slot as u32 + 1));
                let (leave_u, take_u) = split(weights, at_u, totals[u as usize]);
                let (leave_v, take_v) = split(weights, at_v, totals[v as usize]);
                let odds = take_v
                    .times(leave_u)
                    .over(take_u.times(leave_v))
                    .within(1.0 / MOST_ODDS, MOST_ODDS);

                let mut factor = odds.map(
                    #[inline(always)]
                    |odds| rough_power(odds, SIXTEENTHS),
                );
                if L::COUNT == 1 {
                    factor = factor
                        .at_most(self.factors[slot].scaled(reach))
                        .at_least(self.factors[slot].scaled(1.0 / reach));
                }
                let inverse = L::splat(1.0).over(factor);
                scale(weights, at_u, factor);
                scale(weights, at_v, inverse);
                totals[u as usize] = leave_u.plus(take_u.times(factor));
                totals[v as usize] = leave_v.plus(take_v.times(inverse));
                self.factors[slot] = self.factors[slot].times(inverse);
                slot += STRIDE;
            }
        }
    }

    /// One step of Newton's method for each row, which stops where its price is 0.
    #[inline(always)]
    fn pass_over_rows(&mut self, temperature: f32) {
        let (rows, weights, totals) = (self.rows, &mut self.weights[..], &mut self.totals[..]);
        let one = L::splat(1.0);
        for &number in &self.open_rows {
            let (row, index) = (&rows.rows[number], self.domain.slots.len() + number);
            let (mut lack, mut variance) = (L::splat(row.right as f32), L::splat(1e-6));
            for group in row.groups.clone() {
                let (vertex, coefficient, choices) = rows.group(group);
                let share = sum(weights, choices).over(totals[vertex as usize]).within(0.0, 1.0);
                lack = lack.minus(share.scaled(coefficient as f32));
                variance = variance
                    .plus(share.times(one.minus(share)).scaled((coefficient * coefficient) as f32));
            }
            let step = lack.over(variance).scaled(1.3 * LOG2_E).within(-2.0, 2.0);
            let price = self.moves[index].plus(L::splat(self.start.cuts[number] as f32));
            let least = price.scaled(-LOG2_E / temperature).within(-100.0, 0.0).map(
                #[inline(always)]
                |power| exp2(power),
            );
            let mut total = self.factors[index].times(step.map(
                #[inline(always)]
                |power| exp2(power),
            ));
            if L::COUNT == 1 && self.row_reach < 1e30 {
                total = total.within(1.0 / self.row_reach, self.row_reach);
            }
            let total = total.at_least(least);
            let factor = total.over(self.factors[index]);
            let mut bits = 0;
            for lane in factor.minus(one).lanes() {
                bits |= lane.to_bits();
            }
            if bits == 0 {
                continue;
            }
            self.factors[index] = total;
            let inverse = one.over(factor);
            for group in row.groups.clone() {
                let (vertex, coefficient, choices) = rows.group(group);
                let by = if coefficient > 0 { factor } else { inverse };
                let by = if coefficient.abs() > 1 { by.times(by) } else { by };
                let (outside, inside) = split(weights, choices, totals[vertex as usize]);
                scale(weights, choices, by);
                totals[vertex as usize] = outside.plus(inside.times(by));
            }
        }
    }

    /// Turns the factors into changes of the prices and the excesses.
    #[inline(always)]
    fn commit(&mut self, temperature: f32) {
        for index in 0..self.factors.len() {
            let factor = std::mem::replace(&mut self.factors[index], L::splat(1.0));
            self.shift(
                index,
                factor
                    .map(
                        #[inline(always)]
                        |factor| log2(factor),
                    )
                    .scaled(temperature * LN_2),
            );
        }
    }

    #[inline(always)]
    fn shift(&mut self, index: usize, mut change: L) {
        if let Some(number) = index.checked_sub(self.domain.slots.len()) {
            let row = &self.rows.rows[number];
            change =
                change.at_least(L::splat(-self.start.cuts[number] as f32).minus(self.moves[index]));
            for group in row.groups.clone() {
                let (_, coefficient, choices) = self.rows.group(group);
                charge(&mut self.excess, choices, change.scaled(-coefficient as f32));
            }
            self.gains = self.gains.plus(change.scaled(row.right as f32));
        } else {
            charge(&mut self.excess, self.domain.takers(2 * index as u32), change);
            charge(&mut self.excess, self.domain.takers(2 * index as u32 + 1), change.scaled(-1.0));
        }
        self.moves[index] = self.moves[index].plus(change);
    }
}

/// The bound that prices give, and each choice's excess, in floating point.
pub(super) fn excesses(domain: &Domain, rows: &Rows, prices: &Prices) -> (f64, Vec<f64>) {
    let paid = |&half: &u32| prices.edges[half as usize / 2] * (1.0 - 2.0 * f64::from(half % 2));
    let own =
        |choice| domain.cost(choice) as f64 + domain.members(choice).iter().map(paid).sum::<f64>();
    let (mut bound, mut excess) = (0.0, (0..domain.len()).map(own).collect::<Vec<_>>());
    for (row, &price) in rows.rows.iter().zip(&prices.cuts).filter(|&(_, &price)| price > 0.0) {
        bound += price * f64::from(row.right);
        for (_, coefficient, choices) in row.groups.clone().map(|group| rows.group(group)) {
            choices
                .iter()
                .for_each(|&choice| excess[choice as usize] -= price * f64::from(coefficient));
        }
    }
    for vertex in domain.vertices() {
        let at = &mut excess[domain.at(vertex)];
        let least = at.iter().copied().fold(f64::MAX, f64::min);
        at.iter_mut().for_each(|excess| *excess -= least);
        bound += least;
    }
    (bound, excess)
}

#[inline(always)]
fn sum<L: Lanes>(weights: &[L], choices: &[u32]) -> L {
    let mut sum = L::splat(1e-26);
    for &choice in choices {
        sum = sum.plus(weights[choice as usize]);
    }
    sum
}

/// The weight outside some choices and inside them. Subtraction cannot show less than a millionth of the total.
#[inline(always)]
fn split<L: Lanes>(weights: &[L], choices: &[u32], total: L) -> (L, L) {
    let inside = sum(weights, choices);
    (total.minus(inside).at_least(inside.scaled(1e-6)), inside)
}

#[inline(always)]
fn scale<L: Lanes>(weights: &mut [L], choices: &[u32], factor: L) {
    for &choice in choices {
        weights[choice as usize] = weights[choice as usize].times(factor);
    }
}

#[inline(always)]
fn charge<L: Lanes>(excess: &mut [L], choices: &[u32], amount: L) {
    for &choice in choices {
        excess[choice as usize] = excess[choice as usize].plus(amount);
    }
}
