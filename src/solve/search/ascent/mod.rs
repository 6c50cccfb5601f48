//! Chooses prices by coordinate ascent on a soft minimum, for one domain or for many selections of it at once.
//!
//! Each choice has the weight exp(-cost / temperature), which makes each vertex a probability
//! distribution. An edge's price is set so that its two ends agree on the odds of taking it, and a cut's
//! so that it holds on average. As the temperature falls the prices approach those of the linear
//! relaxation. Nothing here is trusted: any prices give a valid bound.
//!
//! Selections share the domain's lists, and each has a lane of every vector. So trying sixteen branches
//! costs little more than pricing one.

mod blocks;
mod kernel;

use super::prices::Prices;
use super::rows::Rows;
use super::selection::Selection;
use crate::control::{Control, Stop};
use crate::solve::machine::lanes::Lanes;
use crate::solve::machine::threads::Threads;
use crate::solve::machine::vectors::Vectors;
use crate::solve::part::domain::Domain;
use blocks::Phases;
use kernel::{ANY_REACH, Kernel, Setting, Window};

/// Weights are computed afresh after this many passes, before a product of factors can overflow.
pub(super) const MOST_PASSES: u32 = 16;

/// A pass is divided if it takes this many nanoseconds.
const WORTH_DIVIDING: f64 = 1e5;

/// The vertices of a block are at least this many times the root of all. In a plane, most cuts then fit into one.
const BLOCK_WIDTH: f64 = 25.0;

pub(super) struct Ascent<'a, L> {
    domain: &'a Domain,
    rows: &'a Rows,
    start: &'a Prices,
    vectors: Vectors,
    phases: Phases<L>,
    threads: Option<&'a Threads>,
    /// The excess of each choice; infinite where it is not alive.
    excess: Vec<L>,
    weights: Vec<L>,
    /// The sum of each vertex's weights.
    totals: Vec<L>,
    /// For each slot and then each row, how far its price has moved.
    moves: Vec<L>,
    /// The bound at the start.
    bound: f64,
    /// The greatest factor on an edge and on a row in one run, for a single lane.
    reach: [f32; 2],
}

#[derive(Clone, Copy)]
enum Stage {
    Weigh,
    Pass,
    Commit,
}

impl<'a, L: Lanes> Ascent<'a, L> {
    pub(super) fn new(
        domain: &'a Domain,
        rows: &'a Rows,
        start: &'a Prices,
        vectors: Vectors,
    ) -> Self {
        let (bound, excess) = excesses(domain, rows, start);
        let excess: Vec<L> = excess.into_iter().map(|excess| L::splat(excess as f32)).collect();
        Self {
            domain,
            rows,
            start,
            vectors,
            phases: blocks::whole(domain, rows),
            threads: None,
            weights: excess.clone(),
            excess,
            totals: vec![L::splat(1.0); domain.vertices().len()],
            moves: vec![L::splat(0.0); domain.slots.len() + rows.rows.len()],
            bound,
            reach: [ANY_REACH; 2],
        }
    }

    /// Lets threads share each pass, if it is long and neighbours have nearby numbers. More `haste` makes that sooner.
    pub(super) fn share(&mut self, threads: &'a Threads, haste: f64) {
        let pairs = ((self.totals.len() as f64).sqrt() / BLOCK_WIDTH / 2.0) as usize;
        if self.pass_nanoseconds() * haste >= WORTH_DIVIDING
            && let Some(phases) = blocks::divided(self.domain, self.rows, 2 * pairs.max(1))
        {
            (self.phases, self.threads) = (phases, Some(threads));
        }
    }

    /// Lets no price of an edge, or of a row too, move by more than so many temperatures in a run. A domain that is
    /// only a sample of the choices says nothing about prices that are far away.
    pub(super) fn confine(&mut self, temperatures: f64, has_rows: bool) {
        let reach = temperatures.exp() as f32;
        self.reach = [reach, if has_rows { reach } else { ANY_REACH }];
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

    /// Makes up to [`MOST_PASSES`] passes over all prices at one temperature. After a stop the ascent is of no use.
    pub(super) fn run(
        &mut self,
        temperature: f64,
        passes: u32,
        control: &Control,
    ) -> Result<(), Stop> {
        let (threads, nanoseconds) = (self.threads, 4.0 * self.pass_nanoseconds());
        let mut run = || {
            let passes = std::iter::repeat_n(Stage::Pass, passes.min(MOST_PASSES) as usize);
            for stage in [Stage::Weigh].into_iter().chain(passes).chain([Stage::Commit]) {
                let first = if let Stage::Weigh = stage { self.phases.len() - 1 } else { 0 };
                for phase in first..self.phases.len() {
                    control.check()?;
                    self.play(stage, phase, temperature as f32);
                }
            }
            Ok(())
        };
        match threads.and_then(|threads| threads.pool(nanoseconds)) {
            Some(pool) => pool.install(run)?,
            None => run()?,
        }
        let (edges, rows) = self.moves.split_at_mut(self.domain.slots.len());
        for block in self.phases.iter_mut().flatten() {
            for (moves, numbers, changes) in [
                (&mut *edges, &block.slots, &mut block.edge_factors),
                (&mut *rows, &block.rows, &mut block.row_factors),
            ] {
                for (&number, change) in numbers.iter().zip(changes) {
                    let moved = &mut moves[number as usize];
                    *moved = moved.plus(std::mem::replace(change, L::splat(1.0)));
                }
            }
        }
        Ok(())
    }

    /// Takes the blocks of one phase through a stage.
    fn play(&mut self, stage: Stage, phase: usize, temperature: f32) {
        let Self { domain, rows, start, reach, vectors, .. } = *self;
        let row_moves = &self.moves[domain.slots.len()..];
        let setting = &Setting { domain, rows, start, row_moves, temperature, reach };
        let [mut excess, mut weights, mut totals] =
            [&mut self.excess, &mut self.weights, &mut self.totals].map(|all| Window::new(all));
        let kernels = self.phases[phase].iter_mut().map(|block| Kernel {
            excess: excess.split_off(domain.among(block.range.clone())),
            weights: weights.split_off(domain.among(block.range.clone())),
            totals: totals.split_off(block.range.start as usize..block.range.end as usize),
            setting,
            block,
        });
        let play = |mut kernel: Kernel<L>| {
            vectors.run(
                #[inline(always)]
                || match stage {
                    Stage::Weigh => {
                        kernel.settle();
                        kernel.weigh();
                        kernel.add_up();
                    }
                    Stage::Pass => {
                        kernel.pass_over_rows();
                        kernel.pass_over_edges();
                        kernel.add_up();
                    }
                    Stage::Commit => {
                        kernel.commit();
                        kernel.settle();
                    }
                },
            )
        };
        match self.threads {
            Some(threads) => threads.each(kernels.collect(), play),
            None => kernels.for_each(play),
        }
    }

    /// Where the prices are now.
    pub(super) fn mark(&self) -> Vec<L> {
        self.moves.clone()
    }

    pub(super) fn bound(&self, lane: usize) -> f64 {
        let gains = self.phases.iter().flatten().map(|block| f64::from(block.gains.lanes()[lane]));
        self.bound + gains.sum::<f64>()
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
        for &vertex in self.phases.iter().flatten().flat_map(|block| &block.vertices) {
            let total = self.totals[vertex as usize].lanes()[lane];
            self.domain.at(vertex).for_each(|choice| {
                shares[choice] = (self.weights[choice].lanes()[lane] / total).max(0.0)
            });
        }
        shares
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
