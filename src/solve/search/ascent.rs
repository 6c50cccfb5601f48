//! Chooses prices by coordinate ascent on a soft minimum.
//!
//! Each choice has the weight exp(-cost / temperature), which makes each vertex a probability
//! distribution. An edge's price is set so that its two ends agree on the odds of taking it, and a cut's
//! so that at least one broken label is expected. As the temperature falls the prices approach those of
//! the linear relaxation. Nothing here is trusted: any prices give a valid bound.

use std::ops::Range;

use super::choices::Choices;
use super::domain::Domain;
use super::prices::Prices;
use crate::control::{Control, Stop};
use crate::solve::machine::vectors::Vectors;

const LANES: usize = 8;
type Block = [f64; LANES];

/// Each byte as a block of zeros and ones.
static MASKS: [Block; 256] = {
    let mut masks = [[0.0; LANES]; 256];
    let mut bit = 0;
    while bit < 256 * LANES {
        masks[bit / LANES][bit % LANES] = ((bit / LANES) >> (bit % LANES) & 1) as f64;
        bit += 1;
    }
    masks
};

/// Some of the live choices of one vertex: a mask for each of its blocks.
#[derive(Clone, Copy)]
struct Subset {
    first_block: u32,
    first_mask: u32,
    blocks: u32,
}

/// The live choices of a domain, laid out for the ascent.
pub(super) struct Ascent {
    /// The priced cost of each live choice; infinite in lanes that hold none.
    costs: Vec<Block>,
    weights: Vec<Block>,
    /// The first block of each vertex.
    firsts: Vec<u32>,
    masks: Vec<u8>,
    /// Each free edge, with the choices that take it at either end.
    edges: Vec<(u32, [Subset; 2])>,
    /// Each cut that can still be violated: its place in the prices, and its range of `breaking`.
    cuts: Vec<(usize, Range<usize>)>,
    breaking: Vec<Subset>,
    vectors: Vectors,
}

impl Ascent {
    /// Also drops the cuts that every solution in the domain satisfies. `dear` is a cost past the target.
    pub(super) fn new(
        choices: &Choices,
        domain: &Domain,
        prices: &mut Prices<f64>,
        dear: f64,
        vectors: Vectors,
    ) -> Self {
        let part = choices.part;
        let mut ascent = Self {
            costs: Vec::new(),
            weights: Vec::new(),
            firsts: vec![0],
            masks: Vec::new(),
            edges: Vec::new(),
            cuts: Vec::new(),
            breaking: Vec::new(),
            vectors,
        };
        let mut lane_of = vec![u32::MAX; choices.count()];
        let mut takers = vec![[None; 2]; part.edges().len()];
        let mut subsets = Vec::new();
        for vertex in 0..part.vertex_count() {
            let (live, first) = (domain.at(vertex), ascent.costs.len());
            ascent.costs.resize(first + live.len().div_ceil(LANES), [f64::INFINITY; LANES]);
            ascent.firsts.push(ascent.costs.len() as u32);
            subsets.clear();
            for &edge in part.edges_at(vertex) {
                subsets.push(domain.is_free(edge).then(|| ascent.new_subset(vertex)));
                takers[edge as usize][usize::from(part.edge(edge).v == vertex)] =
                    subsets[subsets.len() - 1];
            }
            for (lane, &choice) in live.iter().enumerate() {
                lane_of[choice as usize] = lane as u32;
                ascent.costs[first..].as_flattened_mut()[lane] = choices.cost(choice) as f64;
                for subset in choices
                    .members(choice)
                    .iter()
                    .filter_map(|&position| subsets[position as usize])
                {
                    ascent.insert(subset, lane);
                }
            }
        }
        // Neighbours in this order seldom share a vertex, so the processor overlaps their updates.
        for edge in (0..7).flat_map(|start| (start..part.edge_count()).step_by(7)) {
            if let [Some(first), Some(second)] = takers[edge as usize] {
                ascent.edges.push((edge, [first, second]));
                ascent.charge(first, prices.edges[edge as usize]);
                ascent.charge(second, -prices.edges[edge as usize]);
            }
        }
        let mut place = 0;
        prices.cuts.retain_mut(|(cut, price)| {
            let (start, masks) = (ascent.breaking.len(), ascent.masks.len());
            for (vertex, breaking) in cut.terms() {
                let lanes = breaking
                    .iter()
                    .map(|&choice| lane_of[choice as usize])
                    .filter(|&lane| lane != u32::MAX);
                match lanes.clone().count() {
                    0 => {}
                    all if all == domain.at(vertex).len() => {
                        ascent.breaking.truncate(start);
                        ascent.masks.truncate(masks);
                        return false;
                    }
                    _ => {
                        let subset = ascent.new_subset(vertex);
                        lanes.for_each(|lane| ascent.insert(subset, lane as usize));
                        ascent.breaking.push(subset);
                    }
                }
            }
            if ascent.breaking.len() == start {
                *price = dear;
            } else {
                (start..ascent.breaking.len())
                    .for_each(|term| ascent.charge(ascent.breaking[term], -*price));
                ascent.cuts.push((place, start..ascent.breaking.len()));
            }
            place += 1;
            true
        });
        ascent.weights = ascent.costs.clone();
        ascent
    }

    fn new_subset(&mut self, vertex: u32) -> Subset {
        let [first_block, end] = [vertex, vertex + 1].map(|vertex| self.firsts[vertex as usize]);
        let subset =
            Subset { first_block, first_mask: self.masks.len() as u32, blocks: end - first_block };
        self.masks.resize(self.masks.len() + subset.blocks as usize, 0);
        subset
    }

    fn insert(&mut self, subset: Subset, lane: usize) {
        self.masks[subset.first_mask as usize + lane / LANES] |= 1 << (lane % LANES);
    }

    #[inline(always)]
    fn charge(&mut self, subset: Subset, amount: f64) {
        for (block, &mask) in
            self.costs[subset.blocks()].iter_mut().zip(&self.masks[subset.masks()])
        {
            let mask = MASKS[usize::from(mask)];
            for lane in 0..LANES {
                block[lane] += amount * mask[lane];
            }
        }
    }

    /// The nanoseconds of one pass.
    pub(super) fn pass_nanoseconds(&self) -> f64 {
        (45 * (self.edges.len() + self.cuts.len())
            + 12 * self.breaking.len()
            + 4 * self.masks.len()) as f64
    }

    /// Makes `passes` passes over all prices at one temperature.
    pub(super) fn run(
        &mut self,
        prices: &mut Prices<f64>,
        temperature: f64,
        passes: u32,
        control: &Control,
    ) -> Result<(), Stop> {
        /// The weights are computed afresh this often, before they can drift out of range.
        const BETWEEN_REFRESHES: u32 = 24;
        for done in (0..passes.max(1)).step_by(BETWEEN_REFRESHES as usize) {
            self.refresh(temperature);
            let mut factors = vec![1.0; self.edges.len()];
            let before: Vec<f64> =
                self.cuts.iter().map(|(place, _)| prices.cuts[*place].1 / temperature).collect();
            let mut logs = before.clone();
            for _ in 0..BETWEEN_REFRESHES.min(passes - done) {
                control.check()?;
                self.vectors.run(
                    #[inline(always)]
                    || {
                        self.pass_over_cuts(&mut logs);
                        self.pass_over_edges(&mut factors);
                    },
                );
            }
            for (index, factor) in factors.into_iter().enumerate() {
                let ((edge, [first, second]), change) =
                    (self.edges[index], -temperature * f64::ln(factor));
                prices.edges[edge as usize] += change;
                self.charge(first, change);
                self.charge(second, -change);
            }
            for (index, (before, after)) in
                before.into_iter().zip(logs).enumerate().filter(|(_, (a, b))| a != b)
            {
                let (place, terms) = self.cuts[index].clone();
                prices.cuts[place].1 = temperature * after;
                terms.for_each(|term| {
                    self.charge(self.breaking[term], temperature * (before - after))
                });
            }
        }
        Ok(())
    }

    /// Sets the weights from the costs, with 1 for the cheapest choice of each vertex.
    fn refresh(&mut self, temperature: f64) {
        for ends in self.firsts.windows(2) {
            let blocks = ends[0] as usize..ends[1] as usize;
            let costs = self.costs[blocks.clone()].as_flattened();
            let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
            for (weight, &cost) in self.weights[blocks].as_flattened_mut().iter_mut().zip(costs) {
                *weight = if cost.is_finite() {
                    ((least - cost) / temperature).max(-150.0).exp()
                } else {
                    0.0
                };
            }
        }
    }

    #[inline(always)]
    fn pass_over_edges(&mut self, factors: &mut [f64]) {
        for (&(_, [first, second]), total) in self.edges.iter().zip(factors) {
            let [leave_first, take_first] = split(&self.weights, &self.masks, first);
            let [leave_second, take_second] = split(&self.weights, &self.masks, second);
            let odds = within(take_second * leave_first / (take_first * leave_second), 1e-4, 1e4);
            // The square root would make the ends agree. Going further converges several times faster.
            let root = (odds as f32).sqrt();
            let factor = f64::from(odds as f32 / root.sqrt().sqrt());
            scale(&mut self.weights, &self.masks, first, factor);
            scale(&mut self.weights, &self.masks, second, 1.0 / factor);
            *total *= factor;
        }
    }

    /// `logs` are the cuts' prices over the temperature.
    #[inline(always)]
    fn pass_over_cuts(&mut self, logs: &mut [f64]) {
        for ((_, terms), log) in self.cuts.iter().zip(logs) {
            let (mut expected, mut variance) = (0.0, 1e-9);
            for &subset in &self.breaking[terms.clone()] {
                let [keep, broken] = split(&self.weights, &self.masks, subset);
                let probability = broken / (keep + broken);
                expected += probability;
                variance += probability * (1.0 - probability);
            }
            let step = within(1.3 * (1.0 - expected) / variance, -log.min(1.5), 1.5);
            if step != 0.0 {
                *log += step;
                let factor = step.exp();
                for &subset in &self.breaking[terms.clone()] {
                    scale(&mut self.weights, &self.masks, subset, factor);
                }
            }
        }
    }

    /// The weights of a vertex's live choices, in their order.
    pub(super) fn weights(&self, vertex: u32) -> &[f64] {
        self.weights
            [self.firsts[vertex as usize] as usize..self.firsts[vertex as usize + 1] as usize]
            .as_flattened()
    }

    /// Each free edge with the probability that it is taken.
    pub(super) fn probabilities(&self) -> impl Iterator<Item = (u32, f64)> {
        self.edges.iter().map(|&(edge, ends)| {
            let share = |[leave, take]: [f64; 2]| take / (leave + take) / 2.0;
            (edge, ends.map(|subset| share(split(&self.weights, &self.masks, subset))).iter().sum())
        })
    }
}

/// Unlike `clamp`, this never lets a NaN through.
#[inline(always)]
fn within(value: f64, least: f64, greatest: f64) -> f64 {
    value.max(least).min(greatest)
}

impl Subset {
    #[inline(always)]
    fn blocks(self) -> Range<usize> {
        self.first_block as usize..self.first_block as usize + self.blocks as usize
    }

    #[inline(always)]
    fn masks(self) -> Range<usize> {
        self.first_mask as usize..self.first_mask as usize + self.blocks as usize
    }
}

/// The weight outside a subset and inside it. Both are summed, as either can be too small to get by subtraction.
#[inline(always)]
fn split(weights: &[Block], masks: &[u8], subset: Subset) -> [f64; 2] {
    let (mut outside, mut inside) = ([0.0; LANES], [0.0; LANES]);
    for (block, &mask) in weights[subset.blocks()].iter().zip(&masks[subset.masks()]) {
        let mask = MASKS[usize::from(mask)];
        for lane in 0..LANES {
            let taken = block[lane] * mask[lane];
            inside[lane] += taken;
            outside[lane] += block[lane] - taken;
        }
    }
    // Without this the compiler works on the two sums side by side, two lanes at a time.
    let [outside, inside] = std::hint::black_box([outside, inside]);
    let total = |s: Block| ((s[0] + s[4]) + (s[2] + s[6])) + ((s[1] + s[5]) + (s[3] + s[7]));
    [total(outside), total(inside)]
}

#[inline(always)]
fn scale(weights: &mut [Block], masks: &[u8], subset: Subset, factor: f64) {
    for (block, &mask) in weights[subset.blocks()].iter_mut().zip(&masks[subset.masks()]) {
        let mask = MASKS[usize::from(mask)];
        let before = *block;
        for lane in 0..LANES {
            block[lane] = before[lane] * (1.0 + (factor - 1.0) * mask[lane]);
        }
    }
}
