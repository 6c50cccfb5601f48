//! Chooses prices by coordinate ascent on a soft minimum, for one domain or for many selections of it at once.
//!
//! Each choice has the weight exp(-cost / temperature), which makes each vertex a probability distribution. An edge's
//! price is set so that its two ends agree on the odds of taking it, and a cut's so that it holds on average. As the
//! temperature falls the prices approach those of the linear relaxation. Nothing here is trusted: any prices give a
//! valid bound.
//!
//! Selections share the domain's lists, and each has a lane of every vector. So trying sixteen branches costs little
//! more than pricing one.
//!
//! This is entropy-smoothed dual block-coordinate ascent, as in MPLP (Globerson and Jaakkola 2007) and in Sinkhorn
//! scaling. We add rows for cuts, and a trust region for runs on a working set.

mod blocks;
mod kernel;

use super::prices::Prices;
use super::rows::Rows;
use super::selection::Selection;
use crate::control::{Control, Stop};
use crate::solve::machine::lanes::Lanes;
use crate::solve::machine::threads::Threads;
use crate::solve::machine::vectors::Vectors;
use crate::solve::parameters::ascent::{BLOCK_WIDTH, WORTH_DIVIDING};
use crate::solve::part::domain::Domain;
use blocks::Phases;
use kernel::{ANY_RADIUS, Kernel, Setting, Window};

/// Weights are computed afresh after this many passes, before a product of factors can overflow.
pub(super) const MOST_PASSES: u32 = 16;

/// With weights of so many bytes, a pass takes twice as long.
const CACHE_BYTES: f64 = 2e7;

pub(super) struct Ascent<'a, L> {
    domain: &'a Domain,
    rows: &'a Rows,
    start: &'a Prices,
    vectors: Vectors,
    phases: Phases<L>,
    threads: Option<&'a Threads>,
    /// The reduced cost of each choice; infinite where it is not alive.
    reduced_cost: Vec<L>,
    weights: Vec<L>,
    /// The sum of each vertex's weights.
    totals: Vec<L>,
    /// For each slot and then each row, how far its price has moved.
    moves: Vec<L>,
    /// The bound at the start.
    bound: f64,
    /// The greatest factor on an edge in one run, for a single lane.
    radius: f32,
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
        let (bound, reduced_cost) = reduced_costs(domain, rows, start);
        let reduced_cost: Vec<L> =
            reduced_cost.into_iter().map(|reduced_cost| L::splat(reduced_cost as f32)).collect();
        Self {
            domain,
            rows,
            start,
            vectors,
            phases: blocks::whole(domain, rows),
            threads: None,
            weights: reduced_cost.clone(),
            reduced_cost,
            totals: vec![L::splat(1.0); domain.vertices().len()],
            moves: vec![L::splat(0.0); domain.slots.len() + rows.rows.len()],
            bound,
            radius: ANY_RADIUS,
        }
    }

    /// Lets threads share each pass, if it is long and neighbours have nearby numbers. More `haste` makes that sooner.
    pub(super) fn divide_among(&mut self, threads: &'a Threads, haste: f64) {
        let pairs = ((self.totals.len() as f64).sqrt() / BLOCK_WIDTH / 2.0) as usize;
        if self.pass_nanoseconds() * haste >= WORTH_DIVIDING
            && let Some(phases) = blocks::divided(self.domain, self.rows, 2 * pairs.max(1))
        {
            (self.phases, self.threads) = (phases, Some(threads));
        }
    }

    /// Lets no price of an edge move by more than so many temperatures in a run. A domain that is
    /// only a working set of the choices says nothing about prices that are far away.
    pub(super) fn set_trust_region(&mut self, temperatures: f64) {
        self.radius = temperatures.exp() as f32;
    }

    /// By how much the expected cost in the first lane passes its bound: about what cooling would still gain.
    pub(super) fn smoothing_gap(&self, marginals: &[f32]) -> f64 {
        self.reduced_cost
            .iter()
            .zip(marginals)
            .map(|(reduced_cost, share)| f64::from(reduced_cost.lanes()[0] * share))
            .sum()
    }

    /// Gives a lane to a selection that is not dead.
    pub(super) fn select(&mut self, lane: usize, selection: &Selection) {
        for (reduced_cost, _) in
            self.reduced_cost.iter_mut().zip(&selection.alive).filter(|&(_, &alive)| !alive)
        {
            reduced_cost.lanes_mut()[lane] = f32::INFINITY;
        }
    }

    /// The nanoseconds of one pass.
    pub(super) fn pass_nanoseconds(&self) -> f64 {
        // Many lanes of a large domain do not fit in the cache.
        let misses = 1.0 + ((self.domain.len() * size_of::<L>()) as f64 / CACHE_BYTES).min(1.0);
        L::EFFORT
            * misses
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
        let Self { domain, rows, start, radius, vectors, .. } = *self;
        let row_moves = &self.moves[domain.slots.len()..];
        let setting = &Setting { domain, rows, start, row_moves, temperature, radius };
        let [mut reduced_cost, mut weights, mut totals] =
            [&mut self.reduced_cost, &mut self.weights, &mut self.totals]
                .map(|all| Window::new(all));
        let kernels = self.phases[phase].iter_mut().map(|block| Kernel {
            reduced_cost: reduced_cost.split_off(domain.among(block.range.clone())),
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
    pub(super) fn marginals(&self, lane: usize) -> Vec<f32> {
        let mut marginals = vec![1.0; self.domain.len()];
        for &vertex in self.phases.iter().flatten().flat_map(|block| &block.vertices) {
            let total = self.totals[vertex as usize].lanes()[lane];
            self.domain.at(vertex).for_each(|choice| {
                marginals[choice] = (self.weights[choice].lanes()[lane] / total).max(0.0)
            });
        }
        marginals
    }
}

/// The bound that prices give, and each choice's reduced cost, in floating point.
pub(super) fn reduced_costs(domain: &Domain, rows: &Rows, prices: &Prices) -> (f64, Vec<f64>) {
    let paid = |&half: &u32| prices.edges[half as usize / 2] * (1.0 - 2.0 * f64::from(half % 2));
    let own =
        |choice| domain.cost(choice) as f64 + domain.members(choice).iter().map(paid).sum::<f64>();
    let (mut bound, mut reduced_cost) = (0.0, (0..domain.len()).map(own).collect::<Vec<_>>());
    for (row, &price) in rows.rows.iter().zip(&prices.cuts).filter(|&(_, &price)| price > 0.0) {
        bound += price * f64::from(row.right);
        for (_, coefficient, choices) in row.groups.clone().map(|group| rows.group(group)) {
            choices.iter().for_each(|&choice| {
                reduced_cost[choice as usize] -= price * f64::from(coefficient)
            });
        }
    }
    for vertex in domain.vertices() {
        let at = &mut reduced_cost[domain.at(vertex)];
        let least = at.iter().copied().fold(f64::MAX, f64::min);
        at.iter_mut().for_each(|reduced_cost| *reduced_cost -= least);
        bound += least;
    }
    (bound, reduced_cost)
}
