//! A bound for a large part, from regions that are searched one by one.
//!
//! One tree would multiply troubles that have nothing to do with each other. A survey divides the vertices into
//! regions, along edges that the relaxation is sure of, and prices only what crosses between them. The regions'
//! floors add up, so the gap that is left follows the borders and not the area.

use std::sync::Arc;

use petgraph::unionfind::UnionFind;

use super::listed::Listed;
use super::log::TreeProof;
use super::prices::{Prices, ScaledBound};
use super::region::{DEAREST, Plot, Region, home};
use super::root::{Floor, Root};
use super::selection::Selection;
use super::step::Step;
use super::worker::Worker;
use crate::control::Stop;
use crate::solve::machine::threads::Threads;
use crate::solve::parameters::Parameters;

/// A survey takes at most this many times what all earlier work beside the trees did.
const TIME_SHARE: f64 = 1.0;

/// What a cut's price, over the costs' spread, adds to the doubt about each of its edges.
const CUT_TIE: f64 = 0.5;

/// A region is searched up to this many times its share of the gap.
const GAP_SHARES: f64 = 2.0;

/// If all regions were solved, the next are larger by about this factor.
const GROWTH: f64 = 2.4;

/// A part is surveyed once its search has taken this many nanoseconds over the number of regions. Trees finish most
/// small ones before.
const FIRST_SURVEY: f64 = 1e10;

/// A survey has paid if it closes this share of the root's gap.
const WORTHWHILE: f64 = 0.02;

/// The regions of one step, which threads share.
const AT_ONCE: usize = 8;

/// What lasts from one survey to the next.
pub(super) struct Surveyor {
    /// The most vertices in a region. It grows while most regions are solved in their time.
    size: f64,
    /// The surveys in a row that gained little, and the chances that are passed up before the next.
    failures: u32,
    rest: u32,
}

pub(super) struct Survey {
    /// The root under the prices of what crosses, and the head of its proof.
    node: Listed,
    head: u64,
    root_bound: f64,
    waiting: Vec<Plot>,
    temperature: f64,
    /// For each vertex: the nanoseconds that it brings to its region, and its share of the gap.
    time_each: f64,
    gap_each: f64,
    gained: i128,
    /// The vertices in regions that were searched, and in those that were solved.
    searched: usize,
    settled: usize,
}

impl Surveyor {
    pub(super) fn new(parameters: &Parameters) -> Self {
        Self { size: parameters.region_size, failures: 0, rest: 0 }
    }

    /// A survey that takes about so many nanoseconds, if the root is large enough for several regions.
    pub(super) fn begin(
        &mut self,
        worker: &mut Worker,
        root: &Root,
        nanoseconds: f64,
    ) -> Option<Survey> {
        let listed = root.listed.as_ref()?;
        let (domain, slots) = (&listed.domain, &listed.domain.slots);
        let open = slots.open_vertices();
        let regions = open as f64 / worker.parameters.region_size;
        if regions < 2.0 || worker.spent * regions * worker.parameters.haste < FIRST_SURVEY {
            return None;
        }
        if self.rest > 0 {
            self.rest -= 1;
            return None;
        }
        let region_of =
            self.divide(worker, root, listed, self.size.min(open as f64 / 2.0) as usize);
        let mut plots = vec![Plot::default(); region_of.iter().flatten().max()? + 1];
        for vertex in domain.vertices() {
            region_of[vertex as usize].inspect(|&region| plots[region].vertices.push(vertex));
        }
        let mut crossing = listed.prices.clone();
        for (held, price) in listed.trail.cuts.iter().zip(&mut crossing.cuts) {
            if let Some(region) = home(&held.cut, |vertex| region_of[vertex as usize]) {
                plots[region].cuts.push((Arc::clone(&held.cut), std::mem::take(price)));
            }
        }
        let (rows, rounded) = (listed.priced_rows(worker, &crossing), crossing.rounded(root.scale));
        let rest = Prices { edges: vec![0.0; slots.len()], cuts: vec![0.0; crossing.cuts.len()] };
        let node = Listed::filtered(
            worker,
            Selection::new(domain),
            &rows,
            (&rounded, &rest),
            listed.trail.clone(),
        )
        .ok()?;
        plots.retain(|plot| plot.vertices.len() > 1);
        plots.sort_by_key(|plot| plot.vertices.len());
        Some(Survey {
            gap_each: (node.trail.target as f64 - root.bound) / open as f64,
            time_each: TIME_SHARE * nanoseconds / open as f64,
            node,
            head: root.horizon,
            root_bound: root.bound,
            waiting: plots,
            temperature: root.temperature,
            gained: 0,
            searched: 0,
            settled: 0,
        })
    }

    /// Joins the ends of doubtful edges and of priced cuts first, as long as no region passes `most` vertices.
    fn divide(
        &self,
        worker: &mut Worker,
        root: &Root,
        listed: &Listed,
        most: usize,
    ) -> Vec<Option<usize>> {
        let slots = &listed.domain.slots;
        let doubt = |slot| {
            root.shares[slots.edge(slot) as usize].min(1.0 - root.shares[slots.edge(slot) as usize])
        };
        let mut ties: Vec<f32> = (0..slots.len()).map(|slot| doubt(slot).max(1e-9)).collect();
        for (held, &price) in listed.trail.cuts.iter().zip(&listed.prices.cuts) {
            for slot in held
                .cut
                .terms()
                .flat_map(|(_, _, marks)| marks)
                .filter_map(|&edge| slots.of_edge(edge).ok())
            {
                ties[slot] += (CUT_TIE * price / worker.problem.spread) as f32;
            }
        }
        // Positive numbers are ordered as their bits are.
        let mut order: Vec<(u32, u32)> =
            ties.iter().map(|tie| (tie * (1.0 + worker.random.f32())).to_bits()).zip(0..).collect();
        order.sort_unstable();
        let (mut regions, mut sizes) =
            (UnionFind::<u32>::new(slots.vertices().len()), vec![1; slots.vertices().len()]);
        // Small regions form first, or the first few would take all that is doubtful and be long and thin.
        for limit in [most / 16, most / 4, most / 2, most] {
            for &(_, slot) in order.iter().rev() {
                let [u, v] = slots.ends(slot as usize).map(|end| regions.find_mut(end));
                let size = sizes[u as usize] + sizes[v as usize];
                if size <= limit && regions.union(u, v) {
                    sizes[regions.find_mut(u) as usize] = size;
                }
            }
        }
        worker.spent += 300.0 * slots.len() as f64;
        let (mut numbers, mut count) = (vec![None; sizes.len()], 0);
        let number = |vertex| {
            let number = &mut numbers[regions.find_mut(vertex) as usize];
            if number.is_none() && !slots.halves_at(vertex).is_empty() {
                (*number, count) = (Some(count), count + 1);
            }
            *number
        };
        slots.vertices().map(number).collect()
    }
}

impl Survey {
    pub(super) fn bytes(&self) -> usize {
        self.node.bytes()
    }

    /// Searches some regions. After the last, returns the floor that all of them give.
    pub(super) fn advance(
        &mut self,
        worker: &mut Worker,
        surveyor: &mut Surveyor,
        threads: &Threads,
    ) -> Result<Option<Floor>, Stop> {
        let plots = self.waiting.split_off(self.waiting.len().saturating_sub(AT_ONCE));
        let tasks: Vec<_> = plots.iter().rev().map(|plot| (plot, worker.fork())).collect();
        let (node, time) = (
            &self.node,
            self.time_each * plots.iter().map(|plot| plot.vertices.len()).sum::<usize>() as f64,
        );
        let verdicts = threads.map(tasks, time, |(plot, mut worker)| {
            worker.control.memory = worker.control.memory.map(|free| free / AT_ONCE as u64);
            let (region, size) = (Region::new(&mut worker, node, plot), plot.vertices.len() as f64);
            // Far more than the region's share of the gap is not worth proving, and a cap lets prices filter.
            let hope = (GAP_SHARES * self.gap_each * size + worker.problem.spread)
                * node.priced.bound.scale as f64;
            let cap = ((region.estimate.max(0.0) + hope) as u64).clamp(1, DEAREST);
            region.search(worker, cap, self.temperature, self.time_each * size)
        });
        for (plot, verdict) in plots.iter().rev().zip(verdicts) {
            let verdict = verdict?;
            self.node.trail.log.append(verdict.log);
            self.gained += i128::from(verdict.floor);
            self.searched += plot.vertices.len();
            self.settled += plot.vertices.len() * usize::from(verdict.is_settled);
            worker.spent += verdict.spent;
        }
        if !self.waiting.is_empty() {
            return Ok(None);
        }
        let mut trail = self.node.trail.clone();
        let bound = ScaledBound {
            value: self.node.priced.bound.value + self.gained,
            ..self.node.priced.bound
        };
        let share = self.settled as f64 / self.searched.max(1) as f64;
        surveyor.size *= 0.8 + (GROWTH - 0.8) * share;
        let gap = trail.target as f64 - self.root_bound;
        let has_paid = bound.in_units() - self.root_bound > WORTHWHILE * gap;
        surveyor.failures = if has_paid { 0 } else { surveyor.failures + 1 };
        surveyor.rest = surveyor.failures;
        trail.lower_target(bound.floor());
        Ok(Some((
            trail.target,
            TreeProof {
                target: self.head,
                unit: worker.problem.unit,
                log: trail.close(&Step::Empty),
            },
        )))
    }
}
